//! Renaming.

use super::{Edited, Result};
use crate::text::to_name;
use crate::{Element, Item, NodeId};

impl Edited {
    pub(super) fn rename(&mut self, element: &Element, name: &str) -> Result {
        match element {
            Element::Actor(actor) => self.rename_actor(actor, name),
            Element::Data(object) => self.rename_data(object, name),
            Element::Node(node) => self.name_mut(node).map(|it| *it = to_name(name)),
        }
    }

    fn name_mut(&mut self, node: &NodeId) -> Result<&mut String> {
        if *node == self.model.id {
            return Ok(&mut self.model.name);
        } else if *node == self.model.start.id {
            return Ok(&mut self.model.start.name);
        } else if *node == self.model.end.id {
            return Ok(&mut self.model.end.name);
        }
        Ok(match self.item_mut(node)? {
            Item::Leaf(task) => &mut task.name,
            Item::Block(block) => {
                if *node == block.split.id {
                    &mut block.split.name
                } else {
                    &mut block.join.name
                }
            }
            Item::Sub(sub) => {
                if *node == sub.start.id {
                    &mut sub.start.name
                } else if *node == sub.end.id {
                    &mut sub.end.name
                } else {
                    &mut sub.name
                }
            }
        })
    }
}
