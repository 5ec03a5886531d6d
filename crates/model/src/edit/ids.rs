//! Ids that users type, and those that new elements get from their first names.

use super::locate::unit_at;
use super::shapes::{DEADLINE, Factory, STAND_IN_DECISIONS};
use super::visit::each_item;
use super::{EditError, Edited, Result, private};
use crate::marks::Mark;
use crate::markup::for_each_id;
use crate::romanise::id_for;
use crate::text::{is_xml_id, stem, to_name};
use crate::{DecisionId, IdPool, Item, NodeId, Task, TaskKind};

/// Leaves room for what exports add, within the 255 characters of Camunda 7's database.
const LONGEST: usize = 100;

fn node_ids_mut(item: &mut Item<Task>, visit: &mut dyn FnMut(&mut NodeId)) {
    for event in item.events_mut().into_iter().flatten() {
        visit(&mut event.id);
    }
    match item {
        Item::Leaf(task) => visit(&mut task.id),
        Item::Block(block) => [&mut block.split.id, &mut block.join.id]
            .into_iter()
            .for_each(visit),
        Item::Sub(sub) => {
            let reminders = (sub.reminders.iter_mut())
                .flat_map(|it| [&mut it.id, &mut it.start.id, &mut it.end.id]);
            let own = [&mut sub.id, &mut sub.start.id, &mut sub.end.id];
            own.into_iter().chain(reminders).for_each(visit);
        }
    }
}

impl Item<Task> {
    /// Whether it is a task or sub-process that an edit has added, and that has had no name since.
    pub fn awaits_name(&self) -> bool {
        let content = match self {
            Self::Leaf(task) => task.foreign.as_deref(),
            Self::Sub(sub) => sub.foreign.as_deref(),
            Self::Block(_) => None,
        };
        content.is_some_and(|it| Mark::ProvisionalId.is_in(it))
    }
}

impl Edited {
    pub(super) fn set_id(&mut self, node: &NodeId, text: &str) -> Result {
        let id = to_name(text);
        if id == node.as_str() {
            return Ok(());
        } else if !is_xml_id(&id) || !id.is_ascii() || id.len() > LONGEST {
            return Err(EditError::Invalid(format!(
                "An id begins with a letter from A to Z, and goes on with such letters, digits, \
                 “_”, “-” or “.”, up to {LONGEST} in all. “{}” would do.",
                id_for(&id, node.as_str())
            )));
        } else if self.ids_in_use().contains(&id) {
            return Err(EditError::Taken(id));
        }
        Mark::ProvisionalId.take_from(self.texts_mut(node)?.1);
        let id = NodeId::from(id);
        if *node != self.model.id {
            self.created.push((&id).into());
        }
        self.change_id(node, id);
        Ok(())
    }

    /// A new element's first name gives ids to it, to the nodes that came with it, and to its decision.
    pub(super) fn derive_ids(&mut self, old: &NodeId, name: &str) -> Result {
        if name.is_empty() || !Mark::ProvisionalId.take_from(self.texts_mut(old)?.1) {
            return Ok(());
        }
        let wanted = id_for(name, stem(old.as_str()));
        if wanted == stem(old.as_str()) {
            return Ok(());
        }
        let mut pool = self.ids_in_use();
        let new: NodeId = pool.fresh(&wanted);
        let unit = self.unit_of(old)?;
        let mut changes = vec![(old.clone(), new.clone())];
        for id in unit.iter().flat_map(Item::node_ids) {
            let role = (id.as_str().strip_prefix(old.as_str())).and_then(|it| it.strip_prefix('_'));
            // A number tells apart two of a kind, such as two reminders.
            if let Some(role) = role.filter(|it| it.starts_with(char::is_alphabetic)) {
                changes.push((id.clone(), pool.fresh(&format!("{new}_{role}"))));
            }
        }
        let decider = unit[0].decider().filter(|it| {
            let is_named = it.id == old || unit[0].host().is_some_and(|it| it.id() == old);
            is_named && STAND_IN_DECISIONS.contains(&stem(it.decision.as_str()))
        });
        let decider = decider.map(|it| (it.id.clone(), !matches!(unit[0], Item::Leaf(_))));
        let gateways = match unit {
            [.., Item::Block(block)] if unit[0].id() == old && unit[0].events().is_empty() => {
                Some([block.split.id.clone(), block.join.id.clone()])
            }
            _ => None,
        };
        if let Some([split, join]) = gateways
            && (split == *old || Mark::ProvisionalId.take_from(self.texts_mut(&split)?.1))
        {
            for (id, role) in [(split, "split"), (join, "join")] {
                if id != *old && stem(id.as_str()) == role {
                    changes.push((id, pool.fresh(&format!("{new}_{role}"))));
                }
            }
        }
        if let Some((decider, is_frame)) = decider {
            let wanted = match is_frame {
                true => format!("{wanted}_{DEADLINE}"),
                false => wanted,
            };
            let decision: DecisionId = Factory::new(&self.model).decisions.fresh(&wanted);
            self.rename_decision(&decider, decision.as_str())?;
        }
        for (old, new) in changes {
            self.change_id(&old, new);
        }
        self.created.push((&new).into());
        Ok(())
    }

    /// The item of a node, or the frame on that, together with the block that it decides.
    fn unit_of(&self, node: &NodeId) -> Result<&[Item<Task>]> {
        let mut items = self.model.items();
        let frame = items.find(|it| it.host().is_some_and(|host| host.id() == node));
        let slot = self.model.slot_of(frame.map_or(node, Item::id));
        let slot = slot.ok_or_else(|| EditError::missing("element", node))?;
        let items = (self.model.sequence(&slot.sequence)).ok_or(EditError::NoSuchFlow)?;
        Ok(&items[unit_at(items, slot.index)])
    }

    /// With those of the messages, errors and private parts that came from another tool.
    fn ids_in_use(&self) -> IdPool {
        let mut pool = self.model.id_pool();
        let contents = self.model.leaves().map(|it| &it.foreign);
        for content in contents.chain([&self.model.foreign]).flatten() {
            for element in &content.children {
                for_each_id(element, &mut |id| _ = pool.reserve(id));
            }
        }
        pool
    }

    fn change_id(&mut self, old: &NodeId, new: NodeId) {
        let mut replace = |id: &mut NodeId| {
            if id == old {
                id.clone_from(&new);
            }
        };
        let model = &mut self.model;
        [&mut model.id, &mut model.start.id, &mut model.end.id]
            .into_iter()
            .for_each(&mut replace);
        each_item(&mut model.body, &mut |item| match item {
            Item::Leaf(part) if part.kind == TaskKind::Private && part.id == *old => {
                private::renew_ids(part, new.clone());
            }
            _ => node_ids_mut(item, &mut replace),
        });
    }
}
