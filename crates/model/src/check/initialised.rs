//! Every read has a writer before it on every path, and so has every repeated decision.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Subject;
use crate::{
    Access, Block, BlockKind, DataId, DataObject, DecisionId, Edit, Exec, Finding, Item, Task,
};

pub(super) fn check(subject: &Subject, findings: &mut Vec<Finding>) {
    let mut pass = Pass {
        subject,
        findings,
        known: FxHashSet::default(),
        learnt: Vec::new(),
        written_at_all: subject.model.leaves().flat_map(|it| &it.writes).collect(),
    };
    pass.sequence(&subject.model.body);
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Value<'a> {
    Data(&'a DataId),
    Decision(&'a DecisionId),
}

struct Pass<'a> {
    subject: &'a Subject<'a>,
    findings: &'a mut Vec<Finding>,
    /// What has been written on every path to here.
    known: FxHashSet<Value<'a>>,
    /// The same in order of arrival, so that a branch is taken back without copying the set.
    learnt: Vec<Value<'a>>,
    written_at_all: FxHashSet<&'a DataId>,
}

impl<'a> Pass<'a> {
    fn sequence(&mut self, items: &'a [Item<Task>]) {
        for item in items {
            match item {
                Item::Leaf(task) => self.task(task),
                Item::Block(block) => self.block(block),
                // A loop runs at least once, and its first round knows least.
                Item::Sub(sub) => self.sequence(&sub.body),
            }
        }
    }

    fn learn(&mut self, value: Value<'a>) {
        if self.known.insert(value) {
            self.learnt.push(value);
        }
    }

    fn block(&mut self, block: &'a Block<Task>) {
        let before = self.learnt.len();
        let mut written = Vec::new();
        for branch in &block.branches {
            self.sequence(&branch.items);
            for value in self.learnt.drain(before..) {
                self.known.remove(&value);
                written.push(value);
            }
        }
        let needed = match block.kind {
            BlockKind::Exclusive(_) => block.branches.len(),
            BlockKind::Parallel => 1,
        };
        let mut branches_writing = FxHashMap::<Value, usize>::default();
        for value in written {
            let count = branches_writing.entry(value).or_default();
            *count += 1;
            if *count == needed {
                self.learn(value);
            }
        }
    }

    fn task(&mut self, task: &'a Task) {
        for object in task.reads.iter().filter_map(|id| self.subject.object(id)) {
            if !self.known.contains(&Value::Data(&object.id)) {
                self.findings.push(self.unwritten(task, object));
            }
        }
        for object in &task.writes {
            self.learn(Value::Data(object));
        }
        if let Some(decision) = &task.decision {
            if let Some(repeat) = &decision.repeats
                && let Some(first) = self.subject.rule_task(&repeat.decision)
            {
                self.repeat(task, first, &repeat.decision);
            }
            self.learn(Value::Decision(&decision.id));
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

    fn repeat(&mut self, task: &Task, first: &Task, decision: &'a DecisionId) {
        let error = |code, flaw: &str| {
            let (label, first_label) = (task.label(), first.label());
            let message = format!("“{label}” repeats the decision of “{first_label}”, {flaw}.");
            Finding::error(code, &task.id, message).also(&first.id)
        };
        if !self.known.contains(&Value::Decision(decision)) {
            let finding = error("uninitialised-decision", "which may not have run before it");
            let edit = Edit::decide_afresh(task);
            self.findings.push(finding.fix("Decide afresh", edit));
        }
        if task.actor != first.actor {
            let owner = self.subject.actor_name(&first.actor);
            let edit = Edit::set_actor(&task.id, &first.actor);
            self.findings.push(
                error("repeat-actor", &format!("which belongs to {owner}"))
                    .hint("Only the actor who made a decision is sure to know it.")
                    .fix(format!("Give “{}” to {owner}", task.label()), edit),
            );
        }
        if task.exec == Exec::OnChain && first.exec != Exec::OnChain {
            let edit = Edit::set_exec(first, Exec::OnChain);
            self.findings.push(
                error("repeat-on-chain", "but only the repetition is on-chain")
                    .hint("The contract can repeat only what it decided itself.")
                    .fix(format!("Make “{}” on-chain", first.label()), edit),
            );
        }
    }
}
