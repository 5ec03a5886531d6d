//! What the tree's types cannot rule out, and the rules rely on.

use rustc_hash::FxHashSet;

use super::Subject;
use super::subject::sub_name;
use crate::text::is_word;
use crate::{
    Access, Block, BlockKind, Decider, Decision, DecisionId, Edit, Exec, Finding, Item, NodeId,
    Outcome, Repeat, SequenceId, Shape, Slot, SubProcess, Task, TaskKind,
};

pub(super) fn check(subject: &Subject, findings: &mut Vec<Finding>) {
    let model = subject.model;
    if model.body.is_empty() {
        let message = "The process has no task yet.".to_owned();
        let finding = Finding::error("empty-process", &model.id, message);
        findings.push(finding.fix("Add a task", add_task(SequenceId::Root)));
    }
    let is_derived = |item: &Item<Task>| item.merge().is_some();
    if model.trigger.is_some()
        || model.items().any(is_derived)
        || model.data.iter().any(|object| object.copy.is_some())
    {
        let message = "The process is a generated model, not a global one.".to_owned();
        findings.push(Finding::error("not-global", &model.id, message));
    }
    Pass { subject, findings }.sequence(&model.body, None);
}

fn add_task(sequence: SequenceId) -> Edit {
    Edit::Insert {
        at: Slot { sequence, index: 0 },
        shape: Shape::Task,
    }
}

fn empty_body(id: &NodeId, name: &str) -> Finding {
    let nodes = vec![id.clone()];
    Finding::error("empty-body", id, format!("The {name} is empty."))
        .fix("Add a task", add_task(SequenceId::Body(id.clone())))
        .fix("Delete it", Edit::Delete { nodes })
}

fn made_by(item: Option<&Item<Task>>) -> Option<&DecisionId> {
    Some(item?.decider()?.decision)
}

struct Pass<'a> {
    subject: &'a Subject<'a>,
    findings: &'a mut Vec<Finding>,
}

impl Pass<'_> {
    /// `closing` is the decision that must end the sequence, if it is the body of a loop.
    fn sequence(&mut self, items: &[Item<Task>], closing: Option<&DecisionId>) {
        for (index, item) in items.iter().enumerate() {
            let next = items.get(index + 1);
            if let Some(decider) = item.decider() {
                let awaited = match next {
                    Some(Item::Block(block)) => match &block.kind {
                        BlockKind::Exclusive(decision) => Some(decision),
                        BlockKind::Parallel => None,
                    },
                    Some(_) => None,
                    None => {
                        closing.filter(|_| item.as_leaf().is_some() && item.events().is_empty())
                    }
                };
                self.decider(decider, awaited);
                self.events(item, decider, next);
            }
            match item {
                Item::Leaf(task) => {
                    if let Some(decision) = &task.decision {
                        self.rule_task(task, decision);
                    }
                    if let Some(decision) = &task.resets {
                        self.reset(task, decision);
                    }
                    if task.kind == TaskKind::Private {
                        self.private_part(task);
                    }
                }
                Item::Block(block) => self.block(block, made_by(items[..index].last())),
                Item::Sub(sub) => self.sub_process(sub),
            }
        }
    }

    fn decider(&mut self, decider: Decider<'_>, awaited: Option<&DecisionId>) {
        let (label, id) = (decider.label, decider.decision);
        if awaited != Some(id) {
            let message = format!("“{label}” decides “{id}”, but nothing follows that decision.");
            self.findings.push(
                Finding::error("stray-rule-task", decider.id, message).hint(
                    "A rule task stands directly before its exclusive block, or ends its loop.",
                ),
            );
        }
        let first = self.subject.decider(id);
        if let Some(first) = first.filter(|first| !std::ptr::eq(first.id, decider.id)) {
            let message = format!("“{label}” and “{}” both decide “{id}”.", first.label);
            self.findings.push(
                Finding::error("duplicate-decision", decider.id, message)
                    .also(first.id)
                    .hint("Give the later one a decision of its own, which may repeat the first."),
            );
        }
    }

    /// Each event has a way of its own, and so has a frame that is done.
    fn events(&mut self, item: &Item<Task>, decider: Decider<'_>, next: Option<&Item<Task>>) {
        let done = match item {
            Item::Sub(_) => Some(Outcome::done()),
            _ if item
                .as_leaf()
                .is_some_and(|task| task.first_event.is_some()) =>
            {
                None
            }
            _ => return,
        };
        let Some(mut ways) = next.and_then(Item::choice).map(|it| it.outcomes()) else {
            return;
        };
        let mut outcomes: Vec<Outcome> =
            item.events().iter().map(|it| it.outcome.clone()).collect();
        outcomes.extend(done);
        outcomes.sort();
        ways.sort();
        let is_loop = matches!(item, Item::Sub(sub) if sub.repeat_on.is_some());
        if outcomes != ways || is_loop {
            let message = format!(
                "The events of “{}” do not match the ways after it.",
                decider.label
            );
            self.findings
                .push(Finding::error("invalid-outcome", decider.id, message).hint(
                    "Each event needs an outcome of its own, and “done” is that of finished work.",
                ));
        }
    }

    fn rule_task(&mut self, task: &Task, decision: &Decision) {
        let label = task.label();
        for object in task.writes.iter().filter_map(|id| self.subject.object(id)) {
            let message = format!("The rule task “{label}” writes “{}”.", object.label());
            let edit = Edit::revoke(task, &object.id, Access::Write);
            self.findings.push(
                Finding::error("rule-task-writes", &task.id, message)
                    .also(&object.id)
                    .hint("A rule task writes nothing but its decision.")
                    .fix(format!("Stop writing “{}”", object.label()), edit),
            );
        }
        if let Some(repeat) = &decision.repeats
            && let Some(flaw) = self.flaw_of_repeat(decision, repeat)
        {
            let message = format!("“{label}” repeats “{}”, {flaw}.", repeat.decision);
            let finding = Finding::error("invalid-repeat", &task.id, message);
            let edit = Edit::decide_afresh(task);
            self.findings.push(finding.fix("Decide afresh", edit));
        }
    }

    fn reset(&mut self, task: &Task, decision: &DecisionId) {
        let decider = self.subject.decider(decision);
        let delete = Edit::Delete {
            nodes: vec![task.id.clone()],
        };
        let (flaw, fix, edit) = match decider {
            None => ("which nothing decides", "Delete it", delete),
            Some(it) if it.exec == Exec::OnChain => {
                ("which the contract decides", "Delete it", delete)
            }
            Some(it) if *it.actor != task.actor => (
                "which is another actor's decision",
                "Give it to that actor",
                Edit::set_actor(&task.id, it.actor),
            ),
            Some(_) if task.exec != Exec::OffChain => (
                "which only an off-chain task can",
                "Make it off-chain",
                Edit::set_exec(task, Exec::OffChain),
            ),
            Some(_) if !task.writes.is_empty() => (
                "and so cannot write",
                "Stop writing",
                Edit::revoke(task, &task.writes[0], Access::Write),
            ),
            Some(_) => return,
        };
        let message = format!("“{}” resets “{decision}”, {flaw}.", task.label());
        let finding = Finding::error("invalid-reset", &task.id, message);
        self.findings.push(finding.fix(fix, edit));
    }

    fn private_part(&mut self, part: &Task) {
        if part.exec != Exec::OffChain {
            let message = format!("The private part “{}” is not off-chain.", part.label());
            let finding = Finding::error("private-on-chain", &part.id, message)
                .hint("Only its own actor's engine runs it, and the chain sees nothing of it.");
            let edit = Edit::set_exec(part, Exec::OffChain);
            self.findings.push(finding.fix("Make it off-chain", edit));
        }
    }

    fn flaw_of_repeat(&self, decision: &Decision, repeat: &Repeat) -> Option<String> {
        if self.subject.decider(&repeat.decision).is_none() {
            return Some("which no rule task decides".to_owned());
        }
        let known: FxHashSet<_> = self.subject.outcomes(&repeat.decision).iter().collect();
        if let Some(unknown) = repeat.when.iter().find(|it| !known.contains(it)) {
            return Some(format!("which has no outcome “{unknown}”"));
        }
        let own = self.subject.outcomes(&decision.id);
        if own.len() != 2
            || ![true, false]
                .iter()
                .all(|it| own.contains(&Outcome::of(*it)))
        {
            return Some("so its own outcomes must be “true” and “false”".to_owned());
        }
        let has_table = decision.table.is_some();
        has_table.then(|| "but has a decision table as well".to_owned())
    }

    fn block(&mut self, block: &Block<Task>, decided: Option<&DecisionId>) {
        let subject = self.subject;
        let error = |code, flaw: &str| {
            let message = format!("The {} {flaw}.", subject.block_name(block));
            Finding::error(code, &block.split.id, message)
        };
        let lacks_rule_task = match &block.kind {
            BlockKind::Exclusive(decision) => Some(decision) != decided,
            BlockKind::Parallel => false,
        };
        if lacks_rule_task {
            let finding = error("missing-rule-task", "has no rule task directly before it");
            self.findings.push(finding);
        }
        if block.branches.len() < 2 {
            let edit = Edit::AddBranch {
                block: block.split.id.clone(),
            };
            let finding = error("too-few-branches", "has fewer than two branches");
            self.findings.push(finding.fix("Add a branch", edit));
        }
        if let Some(flaw) = flaw_of_outcomes(block) {
            self.findings.push(error("invalid-outcome", &flaw));
        }
        for branch in &block.branches {
            self.sequence(&branch.items, None);
        }
    }

    fn sub_process(&mut self, sub: &SubProcess<Task>) {
        if sub.repeat_on.is_some() && sub.repeat_on.as_ref() != made_by(sub.body.last()) {
            let message = format!("The {} does not end with its rule task.", sub_name(sub));
            let finding = Finding::error("missing-rule-task", &sub.id, message);
            self.findings.push(finding);
        } else if sub.body.is_empty() {
            self.findings.push(empty_body(&sub.id, &sub_name(sub)));
        }
        self.sequence(&sub.body, sub.repeat_on.as_ref());
        for reminder in &sub.reminders {
            if reminder.body.is_empty() {
                let name = format!("reminder “{}”", reminder.label());
                self.findings.push(empty_body(&reminder.id, &name));
            }
            self.sequence(&reminder.body, None);
        }
    }
}

fn flaw_of_outcomes(block: &Block<Task>) -> Option<String> {
    let mut seen = FxHashSet::default();
    let mut outcomes = block.branches.iter().map(|branch| &branch.outcome);
    outcomes.find_map(|outcome| match (&block.kind, outcome) {
        (BlockKind::Parallel, None) => None,
        (BlockKind::Parallel, Some(outcome)) => {
            Some(format!("decides nothing, yet has the outcome “{outcome}”"))
        }
        (BlockKind::Exclusive(_), None) => Some("has a branch without an outcome".to_owned()),
        (BlockKind::Exclusive(_), Some(outcome)) if !is_word(outcome.as_str()) => Some(format!(
            "has the outcome “{outcome}”, which is not one word"
        )),
        (BlockKind::Exclusive(_), Some(outcome)) => {
            (!seen.insert(outcome)).then(|| format!("has two branches for the outcome “{outcome}”"))
        }
    })
}
