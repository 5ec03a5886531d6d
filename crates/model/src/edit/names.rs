//! Names, documentation and notes.

use std::sync::Arc;

use super::{EditError, Edited, Result};
use crate::text::to_name;
use crate::{Element, Foreign, Item, NodeId, markup};

/// A node's name, and what holds its documentation.
type Texts<'a> = (&'a mut String, &'a mut Option<Arc<Foreign>>);

impl Edited {
    pub(super) fn rename(&mut self, element: &Element, name: &str) -> Result {
        match element {
            Element::Actor(actor) => self.rename_actor(actor, name),
            Element::Data(object) => self.rename_data(object, name),
            Element::Node(node) => {
                let name = to_name(name);
                self.texts_mut(node)?.0.clone_from(&name);
                self.derive_ids(node, &name)
            }
        }
    }

    pub(super) fn set_documentation(&mut self, element: &Element, text: &str) -> Result {
        let text = Some(to_name(text)).filter(|text| !text.is_empty());
        self.change_content(element, |it| it.documentation = Vec::from_iter(text))
    }

    pub(super) fn set_note(&mut self, element: &Element, index: usize, text: &str) -> Result {
        let text = Some(to_name(text)).filter(|text| !text.trim().is_empty());
        self.change_content(element, |content| {
            let count = content.notes.len();
            let replaced = index.min(count)..index.saturating_add(1).min(count);
            content.notes.splice(replaced, text);
        })
    }

    fn change_content(&mut self, element: &Element, change: impl FnOnce(&mut Foreign)) -> Result {
        let foreign = match element {
            Element::Actor(_) => return Err(EditError::WrongKind),
            Element::Data(object) => &mut self.object_mut(object)?.foreign,
            Element::Node(node) => self.texts_mut(node)?.1,
        };
        markup::change(foreign, change);
        Ok(())
    }

    pub(super) fn texts_mut(&mut self, node: &NodeId) -> Result<Texts<'_>> {
        if *node == self.model.id {
            return Ok((&mut self.model.name, &mut self.model.foreign));
        } else if *node == self.model.start.id {
            return Ok((&mut self.model.start.name, &mut self.model.start.foreign));
        } else if *node == self.model.end.id {
            return Ok((&mut self.model.end.name, &mut self.model.end.foreign));
        }
        let is_hidden = self.owner_of_ways(node).is_some();
        let item = self.item_mut(node)?;
        if is_hidden && item.id() == node {
            return Err(EditError::WrongKind);
        }
        if let Some(position) = item.events().iter().position(|it| it.id == *node) {
            let event = &mut item.events_mut().ok_or(EditError::WrongKind)?[position];
            return Ok((&mut event.name, &mut event.foreign));
        }
        Ok(match item {
            Item::Leaf(task) => (&mut task.name, &mut task.foreign),
            Item::Block(block) => {
                if *node == block.split.id {
                    (&mut block.split.name, &mut block.split.foreign)
                } else {
                    (&mut block.join.name, &mut block.join.foreign)
                }
            }
            Item::Sub(sub) => {
                let mut of_reminders = sub.reminders.iter_mut().flat_map(|it| {
                    [
                        (&it.id, (&mut it.name, &mut it.foreign)),
                        (&it.start.id, (&mut it.start.name, &mut it.start.foreign)),
                        (&it.end.id, (&mut it.end.name, &mut it.end.foreign)),
                    ]
                });
                if let Some((_, texts)) = of_reminders.find(|(id, _)| *id == node) {
                    texts
                } else if *node == sub.start.id {
                    (&mut sub.start.name, &mut sub.start.foreign)
                } else if *node == sub.end.id {
                    (&mut sub.end.name, &mut sub.end.foreign)
                } else {
                    (&mut sub.name, &mut sub.foreign)
                }
            }
        })
    }
}
