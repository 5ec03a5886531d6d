//! Gives what several generated models share an id of its own in each, so that one file can hold
//! them all.

use std::borrow::Borrow;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use unbraid_model::{ActorId, AnyStep, IdPool, Item, NodeId, Process, each_item};

/// The new ids in one model, by the old.
#[derive(Default)]
pub(super) struct Renaming(FxHashMap<Arc<str>, Arc<str>>);

impl Renaming {
    /// Adds the owner's id to each id that has been `seen`, and notes the others as seen.
    pub(super) fn apply(
        process: &mut Process<AnyStep>,
        owner: &ActorId,
        seen: &mut IdPool,
        ids: &mut IdPool,
    ) -> Self {
        let mut renaming = Self::default();
        let mut claim = |id: Arc<str>| {
            if seen.reserve(id.clone()) {
                return id;
            }
            let own: Arc<str> = ids.fresh(&format!("{id}_{owner}"));
            renaming.0.insert(id, own.clone());
            own
        };
        for object in &mut process.data {
            object.name = object.label().to_owned();
            object.id = claim(object.id.clone().into()).into();
        }
        let mut claim = |id: &mut NodeId| *id = claim(id.clone().into()).into();
        claim(&mut process.id);
        claim(&mut process.end.id);
        if process.trigger.is_none() {
            claim(&mut process.start.id);
        }
        each_item(&mut process.body, &mut |item| match item {
            Item::Leaf(_) => {}
            Item::Block(block) => {
                claim(&mut block.split.id);
                claim(&mut block.join.id);
            }
            Item::Sub(sub) => {
                let merge = sub.frame.as_mut().and_then(|it| it.merge.as_mut());
                let own = [&mut sub.id, &mut sub.start.id, &mut sub.end.id];
                own.into_iter().chain(merge).for_each(&mut claim);
            }
        });
        process
            .trigger
            .iter_mut()
            .for_each(|it| renaming.follow(it));
        each_item(&mut process.body, &mut |item| {
            if let Item::Leaf(step) = item {
                renaming.follow(step);
            }
        });
        renaming
    }

    /// What an id has become.
    pub(super) fn of<Id: Clone + Borrow<str> + From<Arc<str>>>(&self, id: &Id) -> Id {
        let new = self.0.get(id.borrow());
        new.map_or_else(|| id.clone(), |new| new.clone().into())
    }

    /// Lets a step use its own pool's data objects.
    fn follow(&self, step: &mut AnyStep) {
        let (reads, writes) = match step {
            AnyStep::Task(task) => (&mut task.reads, &mut task.writes),
            AnyStep::Generated(generated) => (&mut generated.reads, &mut generated.writes),
            AnyStep::Communication(_) => return,
        };
        for object in reads.iter_mut().chain(writes) {
            *object = self.of(object);
        }
    }
}
