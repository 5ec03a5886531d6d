//! Which step shows which value to whom.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use unbraid_model::{
    ActorId, Block, BlockKind, CopyKind, DataId, DataObject, DecisionId, Exec, GeneratedKind,
    Global, Item, Leaf, LeafRef, NodeId, Psa, Step, Storage, Task, leaves_in,
};

use super::{How, Knowledge, Level, Party, StepName, Subject, SubjectKind};
use crate::wording::one_line;

type Key<'a> = (SubjectKind, &'a str, &'a str);
/// The id and the label of a step or a frame.
type Named<'a> = (&'a NodeId, &'a str);

#[derive(Clone, Copy)]
struct Fact<'a> {
    level: Level,
    how: How,
    step: Named<'a>,
}

/// The strongest fact for each subject and party.
struct Facts<'a> {
    objects: FxHashMap<&'a DataId, &'a DataObject>,
    known: FxHashMap<Key<'a>, Fact<'a>>,
}

pub(super) fn subjects(global: &Global, psa: &Psa, parties: &[Party]) -> Vec<Subject> {
    let mut facts = Facts {
        objects: psa.data.iter().map(|it| (&it.id, it)).collect(),
        known: FxHashMap::default(),
    };
    for frame in global.items().filter(|it| it.as_leaf().is_none()) {
        facts.arbiter(frame);
    }
    for item in psa.items() {
        match item {
            Item::Leaf(step) => facts.step(step.view()),
            Item::Block(block) => facts.branches(block),
            Item::Sub(_) => {}
        }
    }
    for task in global.leaves() {
        facts.repetition(task, parties);
    }
    let data = global.data.iter().map(|it| {
        (
            SubjectKind::Data,
            it.id.as_str(),
            it.label(),
            Some(it.storage),
        )
    });
    let decisions =
        (global.deciders()).map(|it| (SubjectKind::Decision, it.decision.as_str(), it.label, None));
    let subject = |(kind, id, name, storage): (_, &str, &str, _)| Subject {
        id: id.to_owned(),
        name: one_line(name),
        kind,
        storage,
        learners: parties
            .iter()
            .map(|it| facts.knowledge(kind, id, &it.id))
            .collect(),
    };
    data.chain(decisions).map(subject).collect()
}

/// Whoever sees a step happen.
fn witness(step: LeafRef<'_>) -> &str {
    match step.exec() {
        Exec::OnChain => ActorId::CHAIN,
        _ => step.actor().as_str(),
    }
}

impl<'a> Facts<'a> {
    fn note(&mut self, key: Key<'a>, level: Level, how: How, step: Named<'a>) {
        let fact = Fact { level, how, step };
        let known = self.known.entry(key).or_insert(fact);
        if (level, how) > (known.level, known.how) {
            *known = fact;
        }
    }

    /// A frame is its own rule task.
    fn arbiter(&mut self, item: &'a Item<Task>) {
        if let Some(frame) = item.decider() {
            let how = match frame.actor.is_chain() {
                true => How::Stores,
                false => How::Makes,
            };
            let (party, named) = (frame.actor.as_str(), (frame.id, frame.label));
            self.note_decision(frame.decision, party, how, named);
        }
    }

    fn step(&mut self, step: LeafRef<'a>) {
        let named = (step.id(), step.label());
        let how = match step {
            _ if step.exec() == Exec::OnChain => How::Stores,
            LeafRef::Generated(generated) => match generated.kind {
                GeneratedKind::Send { .. } => return,
                GeneratedKind::Receive { .. } => How::Receives,
                GeneratedKind::DataHelper => How::Fetches,
                _ => How::Reads,
            },
            _ => How::Makes,
        };
        // What an on-chain task writes, or decides without a table, comes from its actor as an argument.
        let signed = match step {
            LeafRef::Task(task) if task.exec == Exec::OnChain && !task.actor.is_chain() => {
                Some(task)
            }
            _ => None,
        };
        for object in step
            .writes()
            .iter()
            .filter_map(|id| self.objects.get(id).copied())
            .collect::<Vec<_>>()
        {
            let is_hash = match &object.copy {
                Some(copy) => copy.kind == CopyKind::Hash,
                None => object.storage == Storage::Digest,
            };
            let id = object.original().as_str();
            let level = if is_hash { Level::Hash } else { Level::Value };
            self.note((SubjectKind::Data, id, witness(step)), level, how, named);
            if let Some(task) = signed {
                self.note(
                    (SubjectKind::Data, id, task.actor.as_str()),
                    level,
                    How::Makes,
                    named,
                );
            }
        }
        if let Some(decision) = step.decision() {
            self.note_decision(decision, witness(step), how, named);
            if let Some(task) =
                signed.filter(|it| it.decision.as_ref().is_some_and(|it| it.table.is_none()))
            {
                self.note_decision(decision, task.actor.as_str(), How::Makes, named);
            }
        }
    }

    fn note_decision(
        &mut self,
        decision: &'a DecisionId,
        party: &'a str,
        how: How,
        step: Named<'a>,
    ) {
        self.note(
            (SubjectKind::Decision, decision.as_str(), party),
            Level::Value,
            how,
            step,
        );
    }

    /// Whoever gets work in a branch knows that this branch was taken, told or not.
    fn branches(&mut self, block: &'a Block<Step>) {
        let decision = match &block.kind {
            BlockKind::Exclusive(decision) => decision,
            BlockKind::Parallel => return,
        };
        let mut first_steps = BTreeMap::new();
        for step in block
            .branches
            .iter()
            .flat_map(|branch| leaves_in(&branch.items))
        {
            first_steps
                .entry(witness(step.view()))
                .or_insert(step.view());
        }
        for (party, step) in first_steps {
            self.note_decision(decision, party, How::Infers, (step.id(), step.label()));
        }
    }

    /// A decision that repeats another says something about it, and follows from it.
    fn repetition(&mut self, task: &'a Task, parties: &'a [Party]) {
        let Some((later, repeat)) = task
            .decision
            .as_ref()
            .and_then(|it| Some((&it.id, it.repeats.as_ref()?)))
        else {
            return;
        };
        for party in parties.iter().map(|party| party.id.as_str()) {
            for (from, to) in [(later, &repeat.decision), (&repeat.decision, later)] {
                if let Some(fact) = self
                    .known
                    .get(&(SubjectKind::Decision, from.as_str(), party))
                {
                    self.note_decision(to, party, How::Infers, fact.step);
                }
            }
        }
    }

    fn knowledge(&self, kind: SubjectKind, id: &str, party: &ActorId) -> Knowledge {
        let of = |party: &str| self.known.get(&(kind, id, party)).copied();
        let public = of(ActorId::CHAIN).map(|fact| Fact {
            how: How::Public,
            ..fact
        });
        let fact = public
            .into_iter()
            .chain(of(party.as_str()))
            .max_by_key(|it| (it.level, it.how));
        Knowledge {
            party: party.clone(),
            learns: fact.map_or(Level::Nothing, |it| it.level),
            how: fact.map(|it| it.how),
            step: fact.map(|it| StepName::new(it.step.0, it.step.1)),
        }
    }
}
