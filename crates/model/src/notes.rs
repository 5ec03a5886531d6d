//! Notes: remarks on elements, which diagrams show beside them. The method ignores them.

use std::collections::BTreeMap;
use std::sync::Arc;

use crate::{Boundary, Element, Foreign, Item, Leaf, LeafRef, NodeId, Process, Task, each_item};

type Content = Option<Arc<Foreign>>;

impl<L: Leaf> Process<L> {
    /// The notes of every element that has any. Those on the whole model are under its own id.
    pub fn notes(&self) -> BTreeMap<Element, Vec<String>> {
        let texts = |content: &Content| {
            let content = content.as_ref().filter(|it| !it.notes.is_empty())?;
            Some(content.notes.clone())
        };
        let mut notes = BTreeMap::new();
        let mut add = |id: &NodeId, content: &Content| {
            if let Some(texts) = texts(content) {
                notes.insert(Element::Node(id.clone()), texts);
            }
        };
        add(&self.id, &self.foreign);
        add(&self.start.id, &self.start.foreign);
        add(&self.end.id, &self.end.foreign);
        for item in self.items() {
            for event in item.events() {
                add(&event.id, &event.foreign);
            }
            for reminder in item.reminders() {
                add(&reminder.id, &reminder.foreign);
                add(&reminder.start.id, &reminder.start.foreign);
                add(&reminder.end.id, &reminder.end.foreign);
            }
            match item {
                Item::Leaf(leaf) => {
                    if let LeafRef::Task(task) = leaf.view() {
                        add(&task.id, &task.foreign);
                    }
                }
                Item::Block(block) => {
                    add(&block.split.id, &block.split.foreign);
                    add(&block.join.id, &block.join.foreign);
                }
                Item::Sub(sub) => {
                    add(&sub.id, &sub.foreign);
                    add(&sub.start.id, &sub.start.foreign);
                    add(&sub.end.id, &sub.end.foreign);
                }
            }
        }
        for object in &self.data {
            if let Some(texts) = texts(&object.foreign) {
                notes.insert(Element::Data(object.id.clone()), texts);
            }
        }
        notes
    }
}

impl<L> Process<L> {
    /// Visits the id and content of all that can have notes, the process last. `as_task` finds the
    /// user's task in a leaf.
    pub fn each_content(
        &mut self,
        as_task: fn(&mut L) -> Option<&mut Task>,
        visit: &mut dyn FnMut(&str, &mut Content),
    ) {
        for event in [&mut self.start, &mut self.end] {
            visit(event.id.as_str(), &mut event.foreign);
        }
        each_item(&mut self.body, &mut |item| match item {
            Item::Leaf(leaf) => {
                let Some(task) = as_task(leaf) else { return };
                visit(task.id.as_str(), &mut task.foreign);
                for event in task.first_event.iter_mut().flat_map(|it| &mut it.events) {
                    visit(event.id.as_str(), &mut event.foreign);
                }
            }
            Item::Block(block) => {
                for gateway in [&mut block.split, &mut block.join] {
                    visit(gateway.id.as_str(), &mut gateway.foreign);
                }
            }
            Item::Sub(sub) => {
                visit(sub.id.as_str(), &mut sub.foreign);
                for event in [&mut sub.start, &mut sub.end] {
                    visit(event.id.as_str(), &mut event.foreign);
                }
                if let Some(Boundary::Events(events)) =
                    sub.frame.as_mut().map(|it| &mut it.boundary)
                {
                    for event in events {
                        visit(event.id.as_str(), &mut event.foreign);
                    }
                }
                for reminder in &mut sub.reminders {
                    visit(reminder.id.as_str(), &mut reminder.foreign);
                    for event in [&mut reminder.start, &mut reminder.end] {
                        visit(event.id.as_str(), &mut event.foreign);
                    }
                }
            }
        });
        for object in &mut self.data {
            visit(object.id.as_str(), &mut object.foreign);
        }
        visit(self.id.as_str(), &mut self.foreign);
    }
}
