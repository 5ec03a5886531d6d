//! The forms of a block, of a loop, and of a part that may be skipped.

use unbraid_model::{
    ActorId, Block, BlockKind, BodyEvent, Branch, DecisionId, Exec, Gateway, NodeId, Outcome,
    Repeat, SubProcess, Task,
};

use super::Stretch;
use crate::read::context::Context;

/// The decision at an exclusive split.
pub(in crate::read) struct Choice {
    pub(in crate::read) decision: DecisionId,
    pub(in crate::read) decider: ActorId,
    /// Whether no task of the file makes it.
    pub(in crate::read) needs_rule_task: bool,
    /// Whether the file names the outcomes, so that tables may rely on them.
    pub(in crate::read) is_fixed: bool,
}

/// Asks whether a decision has taken one of some ways. It need not have been made at all.
#[derive(Clone)]
pub(in crate::read) struct Test {
    pub(in crate::read) decision: DecisionId,
    pub(in crate::read) decider: ActorId,
    pub(in crate::read) when: Vec<Outcome>,
    /// Such as `“no” at “Approved?”`.
    pub(in crate::read) label: String,
}

/// An empty sub-process that is added because of `cause`.
pub(in crate::read) fn frame(
    cx: &mut Context<'_>,
    cause: &NodeId,
    actor: ActorId,
) -> SubProcess<Task> {
    let id = cx.fresh_id(cause, "loop");
    SubProcess {
        name: String::new(),
        actor,
        repeat_on: None,
        start: BodyEvent::new(cx.fresh_id(&id, "start")),
        body: Vec::new(),
        end: BodyEvent::new(cx.fresh_id(&id, "end")),
        frame: None,
        reminders: Vec::new(),
        foreign: None,
        id,
    }
}

/// Runs `body`, and again while `rule_task` decides `true`.
pub(in crate::read) fn testing_last(
    mut frame: SubProcess<Task>,
    mut body: Stretch,
    rule_task: Task,
) -> Stretch {
    frame.repeat_on = rule_task.decision_id().cloned();
    body.append(Stretch::of_task(rule_task));
    Stretch::of_sub(frame, body)
}

/// Runs `body` while `rule_task` decides `true`, which may be never.
pub(in crate::read) fn testing_first(
    cx: &mut Context<'_>,
    frame: SubProcess<Task>,
    rule_task: Task,
    body: Stretch,
) -> Stretch {
    let id = cx.fresh_id(&rule_task.id, "repeat");
    let mut closing = Task::new(id, "Repeat if it ran", rule_task.actor.clone());
    if let Some(decision) = rule_task.decision_id() {
        closing = repeating(cx, closing, decision, vec![Outcome::of(true)]);
    }
    let body = only_if(cx, rule_task, Branch::new(None, Vec::new()), body);
    testing_last(frame, body, closing)
}

/// The rule task, and a block that takes `flow` to `content` if it decides `true`.
pub(super) fn only_if(
    cx: &mut Context<'_>,
    rule_task: Task,
    mut flow: Branch<Task>,
    content: Stretch,
) -> Stretch {
    let split = Gateway::new(cx.fresh_id(&rule_task.id, "split"), rule_task.actor.clone());
    let decision = rule_task.decision_id().cloned();
    let kind = decision.map_or(BlockKind::Parallel, BlockKind::Exclusive);
    flow.outcome = Some(Outcome::of(true));
    let past = Branch::new(Some(Outcome::of(false)), Vec::new());
    let ways = vec![(flow, content), (past, Stretch::default())];
    let mut stretch = Stretch::of_task(rule_task);
    stretch.append(block(cx, kind, split, ways, None));
    stretch
}

/// Makes `task` the rule task that is true if `decision` had one of the outcomes `when`.
pub(super) fn repeating(
    cx: &mut Context<'_>,
    task: Task,
    decision: &DecisionId,
    when: Vec<Outcome>,
) -> Task {
    let own = cx.fresh_decision("again");
    cx.recalled.fixed.insert(own.clone());
    repeat(task.deciding(own), decision, when)
}

/// Likewise, for a rule task that has its own decision already.
pub(super) fn repeat(mut task: Task, decision: &DecisionId, when: Vec<Outcome>) -> Task {
    if task.actor.is_chain() {
        task.exec = Exec::OnChain;
    }
    if let Some(own) = &mut task.decision {
        own.repeats = Some(Repeat {
            decision: decision.clone(),
            when,
        });
    }
    task
}

pub(in crate::read) fn block(
    cx: &mut Context<'_>,
    kind: BlockKind,
    split: Gateway,
    ways: Vec<(Branch<Task>, Stretch)>,
    join: Option<Gateway>,
) -> Stretch {
    let fresh_join = || Gateway::new(cx.fresh_id(&split.id, "join"), split.actor.clone());
    let is_parallel = kind == BlockKind::Parallel;
    let block = Block {
        kind,
        join: join.unwrap_or_else(fresh_join),
        split,
        branches: Vec::new(),
    };
    let drawn = cx.references.with_id(block.split.id.as_str());
    let mut stretch = Stretch::of_block(block, ways);
    if is_parallel && let Some(problem) = stretch.take_termination() {
        let end = problem
            .element
            .as_deref()
            .and_then(|it| cx.references.with_id(it));
        cx.enclosable.push(drawn.into_iter().chain(end).collect());
        cx.problems.push(problem);
    }
    stretch
}

/// The task that takes back a decision.
pub(super) fn reset(
    cx: &mut Context<'_>,
    cause: &NodeId,
    decision: &DecisionId,
    decider: &ActorId,
) -> Task {
    let name = format!("Reset “{decision}”");
    Task::new(cx.fresh_id(cause, "reset"), name, decider.clone()).resetting(decision.clone())
}

/// A decision of its own that notes whether `test` holds, and the test for that.
pub(super) fn copy(cx: &mut Context<'_>, cause: &NodeId, test: &Test) -> (Test, Stretch) {
    let name = format!("Note the outcome of “{}”", test.decision);
    let task = Task::new(cx.fresh_id(cause, "repeat"), name, test.decider.clone());
    let task = repeating(cx, task, &test.decision, test.when.clone());
    let copy = Test {
        decision: task.decision_id().unwrap_or(&test.decision).clone(),
        when: vec![Outcome::of(true)],
        ..test.clone()
    };
    (
        copy,
        only_if(cx, task, Branch::new(None, Vec::new()), Stretch::default()),
    )
}
