//! Copying items, and pasting them into this model or another.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::actors::each_actor;
use super::data::each_object;
use super::decisions::each_decision;
use super::payments::each_receiver;
use super::private;
use super::shapes::Factory;
use super::visit::{Items, each_item, each_task};
use super::{EditError, Edited, Result};
use crate::text::stem;
use crate::{
    Actor, ActorId, DataId, DataObject, DecisionId, Foreign, Global, IdPool, Item, NodeId, Slot,
    Task, TaskKind, XmlElement, XmlNode, hidden, items_in,
};

/// Copied items, with the actors and data objects that they need.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fragment {
    items: Items,
    actors: Vec<Actor>,
    data: Vec<DataObject>,
}

impl Global {
    /// A copy of the items that these nodes pick.
    pub fn copy(&self, nodes: &[NodeId]) -> Result<Fragment> {
        let mut items: Items = self.picked_items(nodes)?.into_iter().cloned().collect();
        let (mut actors, mut data) = (FxHashSet::default(), FxHashSet::default());
        each_actor(&mut items, &mut |_, it| _ = actors.insert(it.clone()));
        each_receiver(&mut items, &mut |it| _ = actors.insert(it.clone()));
        each_object(&mut items, &mut |it| _ = data.insert(it.clone()));
        let actors = self.actors.iter().filter(|it| actors.contains(&it.id));
        let data = self.data.iter().filter(|it| data.contains(&it.id));
        Ok(Fragment {
            items,
            actors: actors.cloned().collect(),
            data: data.cloned().collect(),
        })
    }
}

impl Edited {
    pub(super) fn duplicate(&mut self, nodes: &[NodeId]) -> Result {
        let last = self.model.units(nodes)?.pop().ok_or(EditError::NoItems)?.0;
        self.paste(&last.after(), &self.model.copy(nodes)?)
    }

    pub(super) fn paste(&mut self, at: &Slot, fragment: &Fragment) -> Result {
        let mut items = fragment.items.clone();
        let mut factory = Factory::new(&self.model);
        self.bring_actors(&fragment.actors, &mut items);
        self.bring_data(&fragment.data, &mut items, &mut factory.ids);
        renew_decisions(&mut items, &mut factory.decisions);
        each_item(&mut items, &mut |item| renew_ids(item, &mut factory.ids));
        derive_hidden_ids(&mut items, &mut factory.ids);
        self.add(at, items)
    }

    fn bring_actors(&mut self, actors: &[Actor], items: &mut Items) {
        let mut ids = FxHashMap::<&ActorId, ActorId>::default();
        for actor in actors {
            let known = self.model.actors.iter().map(|it| (&it.id, &it.name));
            let id = counterpart(known, &actor.id, &actor.name);
            ids.insert(
                &actor.id,
                id.unwrap_or_else(|| self.declare_actor(&actor.name)),
            );
        }
        let bring = |actor: &mut ActorId| *actor = ids.get(&*actor).unwrap_or(actor).clone();
        each_actor(items, &mut |_, actor| bring(actor));
        each_receiver(items, &mut |actor| bring(actor));
    }

    fn bring_data(&mut self, data: &[DataObject], items: &mut Items, pool: &mut IdPool) {
        let mut ids = FxHashMap::<&DataId, DataId>::default();
        let present = self.model.data.len();
        for object in data {
            let known = self.model.data[..present]
                .iter()
                .map(|it| (&it.id, &it.name));
            let id = counterpart(known, &object.id, &object.name).unwrap_or_else(|| {
                let id: DataId = renewed(pool, object.id.as_str());
                self.model.data.push(DataObject {
                    id: id.clone(),
                    ..object.clone()
                });
                id
            });
            ids.insert(&object.id, id);
        }
        each_object(items, &mut |object| {
            *object = ids.get(&*object).unwrap_or(object).clone();
        });
        // Two objects of one name may have found the same counterpart.
        each_task(items, &mut |task| {
            for objects in [&mut task.reads, &mut task.writes] {
                let mut seen = FxHashSet::default();
                objects.retain(|object| seen.insert(object.clone()));
            }
        });
    }
}

/// The declaration that a copied one stands for: its namesake, or else the one with its id.
fn counterpart<'a, Id: Clone + PartialEq + 'a>(
    known: impl Iterator<Item = (&'a Id, &'a String)>,
    id: &Id,
    name: &str,
) -> Option<Id> {
    let ranked = known.map(|(other, its_name)| {
        let is_namesake = !name.is_empty() && its_name == name;
        ((is_namesake, other == id), other)
    });
    let (rank, best) = ranked.max_by_key(|(rank, _)| *rank)?;
    (rank != (false, false)).then(|| best.clone())
}

/// The same id if it is free, as after a cut, and otherwise the next with its stem.
fn renewed<Id: From<Arc<str>>>(pool: &mut IdPool, id: &str) -> Id {
    pool.fresh(if pool.contains(id) { stem(id) } else { id })
}

/// A repeat of a decision that was not copied keeps pointing at the original.
fn renew_decisions(items: &mut Items, pool: &mut IdPool) {
    let made = items_in(items).filter_map(|item| Some(item.decider()?.decision));
    let ids: FxHashMap<DecisionId, DecisionId> = made
        .map(|id| (id.clone(), renewed(pool, id.as_str())))
        .collect();
    each_decision(items, &mut |id| *id = ids.get(id).unwrap_or(id).clone());
}

fn renew_ids(item: &mut Item<Task>, pool: &mut IdPool) {
    if let Item::Leaf(part) = item
        && part.kind == TaskKind::Private
    {
        return private::renew_ids(part, renewed(pool, part.id.as_str()));
    }
    let mut renew = |id: &mut NodeId, foreign: &mut Option<Arc<Foreign>>| {
        *id = renewed(pool, id.as_str());
        drop_foreign_ids(foreign);
    };
    for event in item.events_mut().into_iter().flatten() {
        renew(&mut event.id, &mut event.foreign);
    }
    match item {
        Item::Leaf(task) => renew(&mut task.id, &mut task.foreign),
        Item::Block(block) => {
            renew(&mut block.split.id, &mut block.split.foreign);
            renew(&mut block.join.id, &mut block.join.foreign);
            for branch in &mut block.branches {
                drop_foreign_ids(&mut branch.foreign);
            }
        }
        Item::Sub(sub) => {
            renew(&mut sub.id, &mut sub.foreign);
            renew(&mut sub.start.id, &mut sub.start.foreign);
            renew(&mut sub.end.id, &mut sub.end.foreign);
            for reminder in &mut sub.reminders {
                renew(&mut reminder.id, &mut reminder.foreign);
                renew(&mut reminder.start.id, &mut reminder.start.foreign);
                renew(&mut reminder.end.id, &mut reminder.end.foreign);
            }
        }
    }
}

/// Gives the nodes that a file does not show the ids that they will have when it is opened again.
fn derive_hidden_ids(items: &mut [Item<Task>], pool: &mut IdPool) {
    let unused = IdPool::default;
    let mut follows_events = false;
    for item in items {
        match item {
            Item::Block(block)
                if follows_events
                    && block.split.id != hidden::split_id(&block.join.id, &mut unused()) =>
            {
                block.split.id = hidden::split_id(&block.join.id, pool);
            }
            Item::Sub(sub) => {
                if let Some(host) = sub.host().map(|it| it.id().clone())
                    && sub.id != hidden::frame_ids(&host, &mut unused())[0]
                {
                    [sub.id, sub.start.id, sub.end.id] = hidden::frame_ids(&host, pool);
                }
            }
            _ => {}
        }
        follows_events = !item.events().is_empty();
        item.sequences_mut()
            .for_each(|inner| derive_hidden_ids(inner, pool));
    }
}

/// The BPMN children that another tool attached may have ids, which a file must not hold twice.
fn drop_foreign_ids(foreign: &mut Option<Arc<Foreign>>) {
    fn drop_ids(element: &mut XmlElement) {
        (element.attributes).retain(|it| it.name.local != "id" || !it.name.namespace.is_empty());
        for child in &mut element.children {
            if let XmlNode::Element(child) = child {
                drop_ids(child);
            }
        }
    }
    if let Some(foreign) = foreign {
        Arc::make_mut(foreign)
            .children
            .iter_mut()
            .for_each(drop_ids);
    }
}
