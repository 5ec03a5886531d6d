//! Every read has a writer before it on every path, and so has every repeated decision.
//!
//! An interruption takes back what its frame writes off-chain, since the parties may then hold
//! different values.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Subject;
use crate::{
    Access, Block, BlockKind, DataId, DataObject, Decider, DecisionId, Edit, Exec, Finding, Item,
    Outcome, Storage, SubProcess, Task, items_in, leaves_in,
};

pub(super) fn check(subject: &Subject, findings: &mut Vec<Finding>) {
    let model = subject.model;
    let mut pass = Pass {
        subject,
        findings,
        states: FxHashMap::default(),
        history: Vec::new(),
        written_at_all: model.leaves().flat_map(|it| &it.writes).collect(),
        has_frames: model
            .items()
            .any(|it| matches!(it, Item::Sub(sub) if sub.frame.is_some())),
        is_looking_ahead: false,
    };
    pass.sequence(&model.body);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Value<'a> {
    Data(&'a DataId),
    Decision(&'a DecisionId),
}

/// What holds of a value on the worst path to some place.
#[derive(Clone, Copy, Default)]
enum State<'a> {
    #[default]
    Unwritten,
    /// This frame writes it, and may have been interrupted.
    Doubtful(&'a SubProcess<Task>),
    Written,
}

impl State<'_> {
    fn is_written(self) -> bool {
        matches!(self, Self::Written)
    }
}

/// How a part of the model leaves the values that it touches.
type Changes<'a> = Vec<(Value<'a>, State<'a>)>;

struct Pass<'a> {
    subject: &'a Subject<'a>,
    findings: &'a mut Vec<Finding>,
    states: FxHashMap<Value<'a>, State<'a>>,
    /// Each change with the state before it, so that a branch is taken back without a copy.
    history: Changes<'a>,
    written_at_all: FxHashSet<&'a DataId>,
    has_frames: bool,
    /// Set while a loop's body is walked only to see what it leaves to its next round.
    is_looking_ahead: bool,
}

impl<'a> Pass<'a> {
    fn sequence(&mut self, items: &'a [Item<Task>]) {
        let mut rest = items.iter().peekable();
        while let Some(item) = rest.next() {
            match item {
                Item::Leaf(task) => self.task(task),
                Item::Block(block) => self.block(block, None),
                Item::Sub(sub) => {
                    for reminder in &sub.reminders {
                        self.aside(|pass| pass.sequence(&reminder.body));
                    }
                    match rest.next_if(|it| sub.frame.is_some() && matches!(it, Item::Block(_))) {
                        Some(Item::Block(ways)) => self.block(ways, Some(sub)),
                        _ => self.body(sub),
                    }
                }
            }
        }
    }

    fn state(&self, value: Value<'a>) -> State<'a> {
        self.states.get(&value).copied().unwrap_or_default()
    }

    fn set(&mut self, value: Value<'a>, state: State<'a>) {
        let before = self.states.insert(value, state);
        self.history.push((value, before.unwrap_or_default()));
    }

    /// What `walk` changes, after which all is as it was.
    fn aside(&mut self, walk: impl FnOnce(&mut Self)) -> Changes<'a> {
        let before = self.history.len();
        walk(self);
        let (mut changes, mut seen) = (Changes::new(), FxHashSet::default());
        for (value, earlier) in self.history.drain(before..).rev() {
            let later = self.states.insert(value, earlier).unwrap_or_default();
            if seen.insert(value) {
                changes.push((value, later));
            }
        }
        changes
    }

    /// A loop runs at least once. Its first round knows least, but for what interruptions take back.
    fn body(&mut self, sub: &'a SubProcess<Task>) {
        if sub.repeat_on.is_some() && self.has_frames && !self.is_looking_ahead {
            self.is_looking_ahead = true;
            let left = self.aside(|pass| pass.sequence(&sub.body));
            self.is_looking_ahead = false;
            for (value, state) in left {
                if !state.is_written() && self.state(value).is_written() {
                    self.set(value, state);
                }
            }
        }
        self.sequence(&sub.body);
    }

    fn block(&mut self, block: &'a Block<Task>, frame: Option<&'a SubProcess<Task>>) {
        // For each value, how many branches touch it, and the worst that one of them leaves.
        let mut touched = FxHashMap::<Value, (usize, State)>::default();
        let mut order = Vec::new();
        for branch in &block.branches {
            let changes = self.aside(|pass| {
                frame.inspect(|frame| pass.frame(frame, branch.outcome.as_ref()));
                pass.sequence(&branch.items);
            });
            for (value, state) in changes {
                let (count, worst) = touched.entry(value).or_insert((0, state));
                order.extend((*count == 0).then_some(value));
                *count += 1;
                *worst = if worst.is_written() { state } else { *worst };
            }
        }
        let needed = match block.kind {
            BlockKind::Exclusive(_) => block.branches.len(),
            BlockKind::Parallel => 1,
        };
        for value in order {
            let (count, worst) = touched[&value];
            if count >= needed || !worst.is_written() {
                self.set(value, worst);
            }
        }
    }

    fn frame(&mut self, sub: &'a SubProcess<Task>, outcome: Option<&Outcome>) {
        if outcome.is_some_and(Outcome::is_done) {
            self.sequence(&sub.body);
        } else {
            let subject = self.subject;
            let is_off_chain = |id: &&DataId| {
                subject
                    .object(id)
                    .is_some_and(|it| it.storage == Storage::OffChain)
            };
            let objects = leaves_in(&sub.body)
                .flat_map(|it| &it.writes)
                .filter(is_off_chain);
            let decisions = items_in(&sub.body).filter_map(Item::decider);
            let decisions = decisions.map(|it| Value::Decision(it.decision));
            for value in objects.map(Value::Data).chain(decisions) {
                self.set(value, State::Doubtful(sub));
            }
        }
        if let Some(frame) = &sub.frame {
            self.set(Value::Decision(&frame.decision), State::Written);
        }
    }

    fn task(&mut self, task: &'a Task) {
        if !self.is_looking_ahead {
            self.needs_of(task);
        }
        let decision = (task.decision_id().or(task.resets.as_ref())).map(Value::Decision);
        for value in task.writes.iter().map(Value::Data).chain(decision) {
            self.set(value, State::Written);
        }
    }

    fn needs_of(&mut self, task: &'a Task) {
        for object in task.reads.iter().filter_map(|id| self.subject.object(id)) {
            match self.state(Value::Data(&object.id)) {
                State::Written => {}
                State::Unwritten => self.findings.push(self.unwritten(task, object)),
                State::Doubtful(frame) => self.findings.push(doubtful(task, object, frame)),
            }
        }
        if let Some(repeat) = task.decision.as_ref().and_then(|it| it.repeats.as_ref())
            && let Some(first) = self.subject.decider(&repeat.decision)
        {
            self.repeat(task, first);
        }
    }

    fn unwritten(&self, task: &Task, object: &DataObject) -> Finding {
        let (reader, name) = (task.label(), object.label());
        let message = if self.written_at_all.contains(&object.id) {
            format!("“{reader}” may read “{name}” before any task has written it.")
        } else {
            format!("“{reader}” reads “{name}”, which no task writes.")
        };
        let provide = Edit::ProvideData {
            object: object.id.clone(),
        };
        let revoke = Edit::revoke(task, &object.id, Access::Read);
        Finding::error("uninitialised-read", &task.id, message)
            .also(&object.id)
            .hint("On every path to a reader, an earlier task must write the object.")
            .fix(format!("Add a first task that provides “{name}”"), provide)
            .fix(format!("Stop reading “{name}”"), revoke)
    }

    fn repeat(&mut self, task: &Task, first: Decider<'a>) {
        let error = |code, flaw: &str| {
            let (label, first_label) = (task.label(), first.label);
            let message = format!("“{label}” repeats the decision of “{first_label}”, {flaw}.");
            Finding::error(code, &task.id, message).also(first.id)
        };
        let flaw = match self.state(Value::Decision(first.decision)) {
            State::Written => None,
            State::Unwritten => Some("which may not have run before it".to_owned()),
            State::Doubtful(frame) => Some(format!(
                "which is void once “{}” is interrupted",
                frame.label()
            )),
        };
        if let Some(flaw) = flaw {
            let finding = error("uninitialised-decision", &flaw);
            let edit = Edit::decide_afresh(task);
            self.findings.push(finding.fix("Decide afresh", edit));
        }
        if task.actor != *first.actor {
            let owner = self.subject.actor_name(first.actor);
            let edit = Edit::set_actor(&task.id, first.actor);
            self.findings.push(
                error("repeat-actor", &format!("which belongs to {owner}"))
                    .hint("Only the actor who made a decision is sure to know it.")
                    .fix(format!("Give “{}” to {owner}", task.label()), edit),
            );
        }
        if task.exec == Exec::OnChain && first.exec != Exec::OnChain {
            let finding = error("repeat-on-chain", "but only the repetition is on-chain")
                .hint("The contract can repeat only what it decided itself.");
            let rule_task = self
                .subject
                .model
                .item_of(first.id)
                .filter(|it| it.events().is_empty());
            self.findings.push(match rule_task.and_then(Item::as_leaf) {
                Some(first) => {
                    let label = format!("Make “{}” on-chain", first.label());
                    finding.fix(label, Edit::set_exec(first, Exec::OnChain))
                }
                None => finding.fix(
                    "Make the repetition tracked",
                    Edit::set_exec(task, Exec::Tracked),
                ),
            });
        }
    }
}

fn doubtful(task: &Task, object: &DataObject, frame: &SubProcess<Task>) -> Finding {
    let (reader, name) = (task.label(), object.label());
    let message = format!(
        "“{reader}” may read “{name}” after an interruption of “{}”, which writes it.",
        frame.label()
    );
    Finding::error("uninitialised-read", &task.id, message)
        .also(&object.id)
        .also(&frame.id)
        .hint("The parties may then hold different values. Write it again on the event's way, or keep it on the chain.")
        .fix(format!("Stop reading “{name}”"), Edit::revoke(task, &object.id, Access::Read))
}
