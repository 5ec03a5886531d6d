//! Declaring actors, and giving them elements.

use super::locate::Picked;
use super::payments::each_receiver;
use super::visit::{each_item, each_task};
use super::{EditError, Edited, Result};
use crate::romanise::id_for;
use crate::text::{stem, to_name};
use crate::{Actor, ActorId, Exec, IdPool, Item, NodeId, Task, TaskKind};

/// The stems of ids that say nothing about their actor.
const STAND_INS: [&str; 2] = ["actor", "participant"];

/// Visits the actor of every node that has one.
pub(super) fn each_actor(items: &mut [Item<Task>], visit: &mut dyn FnMut(&NodeId, &mut ActorId)) {
    each_item(items, &mut |item| match item {
        Item::Leaf(task) => visit(&task.id, &mut task.actor),
        Item::Sub(sub) => visit(&sub.id, &mut sub.actor),
        Item::Block(block) => {
            visit(&block.split.id, &mut block.split.actor);
            visit(&block.join.id, &mut block.join.actor);
        }
    });
}

/// Whether Windows refuses a file of this name.
fn is_device_name(id: &str) -> bool {
    let port = id.strip_suffix(|last: char| last.is_ascii_digit());
    matches!(id, "con" | "prn" | "aux" | "nul") || matches!(port, Some("com" | "lpt"))
}

impl Edited {
    pub(super) fn set_actor(&mut self, nodes: &[NodeId], actor: &ActorId) -> Result {
        if !actor.is_chain() {
            self.actor_mut(actor)?;
        }
        let picked = Picked::new(nodes);
        for event in [&mut self.model.start, &mut self.model.end] {
            if picked.has(&event.id) {
                event.actor = actor.clone();
                event.derived = false;
            }
        }
        let stand_ins = self.stand_ins(&picked);
        let picked = Picked::new(nodes).and(&stand_ins);
        each_actor(&mut self.model.body, &mut |node, owner| {
            if picked.has(node) {
                *owner = actor.clone();
            }
        });
        self.set_derived(&picked, false);
        each_task(&mut self.model.body, &mut |task| {
            if actor.is_chain() && picked.has(&task.id) {
                task.exec = Exec::OnChain;
            } else if picked.has(&task.id)
                && matches!(task.kind, TaskKind::Wait | TaskKind::FirstEvent)
            {
                task.exec = Exec::OffChain;
            }
        });
        Ok(())
    }

    /// The nodes that hold the actor for picked ones: a frame or first event for its events, and a
    /// join for the split that follows it.
    fn stand_ins(&self, picked: &Picked) -> Vec<NodeId> {
        let inner = self.model.items().flat_map(Item::sequences);
        let pairs = inner
            .chain([&self.model.body[..]])
            .flat_map(|it| it.windows(2));
        let mut nodes = Vec::new();
        for pair in pairs.filter(|pair| !pair[0].events().is_empty()) {
            nodes.extend(picked.has_part_of(&pair[0]).then(|| pair[0].id().clone()));
            nodes.extend(picked.has(pair[1].id()).then(|| pair[1].exit_id().clone()));
        }
        nodes
    }

    pub(super) fn derive_actor(&mut self, id: &NodeId) -> Result {
        for event in [&mut self.model.start, &mut self.model.end] {
            if event.id == *id {
                event.derived = true;
                return Ok(());
            }
        }
        let join = self.block_mut(id)?.join.id.clone();
        // The join of the ways of events stands for their split.
        let gateway = self.owner_of_ways(id).map_or(id.clone(), |_| join);
        self.set_derived(&Picked::new(&[gateway]), true);
        Ok(())
    }

    fn set_derived(&mut self, picked: &Picked, derived: bool) {
        each_item(&mut self.model.body, &mut |item| {
            if let Item::Block(block) = item {
                let gateways = [&mut block.split, &mut block.join].into_iter();
                (gateways.filter(|it| picked.has(&it.id))).for_each(|it| it.derived = derived);
            }
        });
    }

    pub(super) fn add_actor(&mut self, name: &str) -> Result {
        let id = self.declare_actor(name);
        self.created.push((&id).into());
        Ok(())
    }

    pub(super) fn declare_actor(&mut self, name: &str) -> ActorId {
        let id = self.fresh_actor_id(name);
        let actors = &mut self.model.actors;
        let wearers = |colour: &u8| actors.iter().filter(|it| it.colour == *colour).count();
        let colour = (0..Actor::COLOURS).min_by_key(wearers).unwrap_or_default();
        actors.push(Actor::new(id.clone(), to_name(name), colour.into()));
        id
    }

    fn fresh_actor_id(&self, name: &str) -> ActorId {
        let mut pool = IdPool::default();
        pool.reserve(ActorId::CHAIN);
        for actor in &self.model.actors {
            // Some file systems ignore case.
            pool.reserve(actor.id.as_str().to_lowercase());
        }
        let wanted = id_for(name, STAND_INS[0]);
        if is_device_name(&wanted) {
            pool.reserve(wanted.as_str());
        }
        pool.fresh(&wanted)
    }

    pub(super) fn rename_actor(&mut self, old: &ActorId, name: &str) -> Result {
        self.actor_mut(old)?.name = to_name(name);
        let is_stand_in = |id: &str| STAND_INS.contains(&stem(id));
        let new = self.fresh_actor_id(name);
        if is_stand_in(old.as_str()) && !is_stand_in(new.as_str()) {
            self.actor_mut(old)?.id = new.clone();
            self.reassign(old, &new);
            self.created.push((&new).into());
        }
        Ok(())
    }

    pub(super) fn recolour_actor(&mut self, actor: &ActorId, colour: u8) -> Result {
        self.actor_mut(actor)?.colour = colour % Actor::COLOURS;
        Ok(())
    }

    pub(super) fn remove_actor(&mut self, actor: &ActorId, heir: &ActorId) -> Result {
        self.actor_mut(actor)?;
        self.model.actors.retain(|known| known.id != *actor);
        self.actor_mut(heir).map_err(|_| EditError::NoHeir)?;
        self.reassign(actor, heir);
        Ok(())
    }

    fn reassign(&mut self, old: &ActorId, new: &ActorId) {
        let replace = |owner: &mut ActorId| {
            if owner == old {
                *owner = new.clone();
            }
        };
        replace(&mut self.model.start.actor);
        replace(&mut self.model.end.actor);
        each_actor(&mut self.model.body, &mut |_, owner| replace(owner));
        each_receiver(&mut self.model.body, &mut |receiver| replace(receiver));
    }

    fn actor_mut(&mut self, id: &ActorId) -> Result<&mut Actor> {
        let actor = self.model.actors.iter_mut().find(|actor| actor.id == *id);
        actor.ok_or_else(|| EditError::missing("actor", id))
    }
}
