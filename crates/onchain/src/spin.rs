//! Loops that can go round without a participant.
//!
//! All rounds of such a loop happen in one transaction. If they do not end it fails,
//! and the step before the loop can never be taken. With a wait each round is a transaction of its
//! own, which the case's connectors send.

use rustc_hash::FxHashMap;
use unbraid_model::table::DecisionTable;
use unbraid_model::{
    Block, BlockKind, ChainTime, Decision, DecisionId, Finding, Frame, Item, Leaf, NodeId, Outcome,
    Repeat, Step, SubProcess, Task, TaskKind, Timer, items_in, leaves_in,
};

use crate::Ledger;
use crate::plan::{Plan, Planned};

/// A finding for each loop that could keep a case from ever going on.
pub fn check_loops(plan: &Plan, ledger: Ledger) -> Vec<Finding> {
    let steps = plan.steps.iter().map(|step| (step.node.id, step)).collect();
    let subs = plan.chain.items().filter_map(|item| match item {
        Item::Sub(sub) if sub.repeat_on.is_some() => Some(sub),
        _ => None,
    });
    subs.filter_map(|sub| check_loop(sub, &steps, ledger))
        .collect()
}

/// What a way through a loop has at most, if it has no step of a participant.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Pause {
    None,
    /// A timer of zero, or of a date, which sooner or later has passed.
    DueAtOnce,
    Lasting,
}

impl Pause {
    fn of(timer: Option<&Timer>) -> Self {
        match timer.and_then(Timer::on_chain) {
            Some(ChainTime::After(1..)) => Self::Lasting,
            Some(ChainTime::After(0) | ChainTime::At(_)) | None => Self::DueAtOnce,
        }
    }
}

fn check_loop(
    sub: &SubProcess<Step>,
    steps: &FxHashMap<&NodeId, &Planned>,
    ledger: Ledger,
) -> Option<Finding> {
    let Some(Item::Leaf(Step::Task(closing))) = sub.body.last() else {
        return None;
    };
    let decision = closing.decision.as_ref()?;
    if !may_give(decision, true) {
        return None;
    }
    let repeat = decision.repeats.as_ref();
    let mut pauses = [Pause::None, Pause::DueAtOnce, Pause::Lasting].into_iter();
    let pause = pauses.find(|&most| Way { repeat, most }.leads_through(&sub.body))?;
    let never_changes = leaves_in(&sub.body).all(|leaf| {
        let step = steps.get(leaf.view().id());
        step.is_some_and(|step| step.node.is_automatic() && !step.hook_is_required())
    });
    let never_ends = !may_give(decision, false);
    let finding = if pause == Pause::None {
        in_one_transaction(sub, closing, never_changes || never_ends, ledger)
    } else {
        // Time may change how a frame inside it ends, and a deadline around it cuts it short.
        let has_frames = items_in(&sub.body).any(|item| !item.events().is_empty());
        let has_deadline = !steps.get(&closing.id)?.node.frames.is_empty();
        let is_endless = (never_ends || (never_changes && !has_frames)) && !has_deadline;
        by_timers(sub, closing, is_endless, pause, ledger)?
    };
    Some(finding.also(&closing.id))
}

fn in_one_transaction(
    sub: &SubProcess<Step>,
    closing: &Task,
    is_endless: bool,
    ledger: Ledger,
) -> Finding {
    let (name, rule) = (sub.label(), closing.label());
    if is_endless {
        let message = format!(
            "The chain alone could spin the loop “{name}” forever: no round changes what “{rule}” decides."
        );
        Finding::error("endless-loop", &sub.id, message)
            .hint("Give the loop a step of a participant, or a task that writes what the decision depends on.")
    } else {
        let message = format!(
            "The chain alone could spin the loop “{name}” forever, unless its data or hooks make “{rule}” end it."
        );
        let limit = match ledger {
            Ledger::Ethereum => "runs out of gas",
            Ledger::Fabric => "takes 10,000 steps",
        };
        Finding::warning("unattended-loop", &sub.id, message).hint(format!(
            "All rounds without a participant run in one transaction. If that {limit}, the case is stuck."
        ))
    }
}

fn by_timers(
    sub: &SubProcess<Step>,
    closing: &Task,
    is_endless: bool,
    pause: Pause,
    ledger: Ledger,
) -> Option<Finding> {
    let (name, rule) = (sub.label(), closing.label());
    if is_endless {
        let message = format!(
            "The loop “{name}” could wait and repeat forever: no round changes what “{rule}” decides."
        );
        let hint = "Give the loop a deadline, a step of a participant, or a task that writes what the decision depends on.";
        return Some(Finding::error("endless-loop", &sub.id, message).hint(hint));
    }
    (pause == Pause::DueAtOnce).then(|| {
        let message = format!(
            "The loop “{name}” could repeat in every block: its timers may be due as soon as they start."
        );
        let cost = match ledger {
            Ledger::Ethereum => "and pay its gas",
            Ledger::Fabric => "and each adds a transaction to the ledger",
        };
        Finding::warning("unattended-loop", &sub.id, message).hint(format!(
            "Connectors fire each timer, {cost}. In a loop, use a duration above zero, and no date."
        ))
    })
}

fn may_give(decision: &Decision, again: bool) -> bool {
    let wanted = Outcome::of(again);
    let gives = |table: &DecisionTable| {
        table.default == wanted || table.rows.iter().any(|row| row.outcome == wanted)
    };
    match (&decision.table, &decision.repeats) {
        (Some(table), _) => gives(table),
        (None, Some(repeat)) => !again || !repeat.when.is_empty(),
        (None, None) => true,
    }
}

/// A way that has no step of a participant, and makes `repeat` come out `true`.
#[derive(Clone, Copy)]
struct Way<'a> {
    repeat: Option<&'a Repeat>,
    most: Pause,
}

impl Way<'_> {
    fn leads_through(self, items: &[Item<Step>]) -> bool {
        let mut rest = items.iter().peekable();
        while let Some(item) = rest.next() {
            let passes = match item {
                Item::Leaf(Step::Task(task)) if task.kind == TaskKind::Wait => {
                    Pause::of(task.timer()) <= self.most
                }
                Item::Leaf(step) => step.view().actor().is_chain(),
                Item::Block(block) => match &block.kind {
                    BlockKind::Exclusive(decision) => {
                        self.ways_on(decision, block).next().is_some()
                    }
                    BlockKind::Parallel => item.sequences().all(|it| self.leads_through(it)),
                },
                Item::Sub(sub) => match &sub.frame {
                    Some(frame) => {
                        let is_ways = |next: &&Item<Step>| {
                            next.choice()
                                .is_some_and(|it| *it.decision == frame.decision)
                        };
                        self.leads_past(sub, frame, rest.next_if(is_ways))
                    }
                    None => self.leads_through(&sub.body),
                },
            };
            if !passes {
                return false;
            }
        }
        true
    }

    fn allows(self, decision: &DecisionId, outcome: &Outcome) -> bool {
        let repeated = self.repeat.filter(|it| it.decision == *decision);
        repeated.is_none_or(|it| it.when.contains(outcome))
    }

    /// The outcomes whose branches it may take.
    fn ways_on<'b>(
        self,
        decision: &DecisionId,
        block: &'b Block<Step>,
    ) -> impl Iterator<Item = &'b Outcome> {
        block.branches.iter().filter_map(move |branch| {
            let outcome = branch.outcome.as_ref()?;
            (self.allows(decision, outcome) && self.leads_through(&branch.items)).then_some(outcome)
        })
    }

    /// The chain's model lacks the block of a frame's `ways` if it has no part in that.
    fn leads_past(self, sub: &SubProcess<Step>, frame: &Frame, ways: Option<&Item<Step>>) -> bool {
        let ends = |outcome: &Outcome| match frame.events().iter().find(|it| it.outcome == *outcome)
        {
            Some(event) => Pause::of(event.trigger.timer()) <= self.most,
            None => self.leads_through(&sub.body),
        };
        if let Some(Item::Block(block)) = ways {
            return self.ways_on(&frame.decision, block).any(ends);
        }
        let late = frame.events().iter().map(|event| &event.outcome);
        (late.chain([&Outcome::done()])).any(|it| self.allows(&frame.decision, it) && ends(it))
    }
}
