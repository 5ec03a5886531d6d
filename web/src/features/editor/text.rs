//! The texts of a model that a user can type.

use leptos::prelude::*;
use unbraid_model::{Branch, Edit, Element, Global, Item, NodeId, Task};

use super::command::dispatch;
use crate::state::use_app;

#[derive(Clone, PartialEq)]
pub(super) enum Text {
    Name(Element),
    /// By its split and position.
    BranchName(NodeId, usize),
    Outcome(NodeId, usize),
    /// By its rule task.
    Decision(NodeId),
}

impl Text {
    /// Empty if the model lacks it.
    pub(super) fn value<'a>(&self, model: &'a Global) -> &'a str {
        let value = match self {
            Self::Name(element) => name(model, element),
            Self::BranchName(split, index) => {
                branch(model, split, *index).map(|it| it.name.as_str())
            }
            Self::Outcome(split, index) => {
                branch(model, split, *index).and_then(|it| Some(it.outcome.as_ref()?.as_str()))
            }
            Self::Decision(task) => {
                let task = model.item_of(task).and_then(Item::as_leaf);
                task.and_then(|task| Some(task.decision_id()?.as_str()))
            }
        };
        value.unwrap_or_default()
    }

    /// What a screen reader calls its box.
    pub(super) fn label(&self) -> String {
        match self {
            Self::Name(_) => "Name".to_owned(),
            Self::BranchName(_, index) => format!("Name of branch {}", index + 1),
            Self::Outcome(_, index) => format!("Outcome of branch {}", index + 1),
            Self::Decision(_) => "Decision".to_owned(),
        }
    }

    pub(super) fn set(&self, name: String) {
        let app = use_app();
        if name == self.value(&app.document.model.read_untracked()) {
            return;
        }
        let was_selected =
            matches!(self, Self::Name(it) if app.selection.elements.read_untracked().contains(it));
        let edit = match self.clone() {
            Self::Name(element) => Edit::Rename { element, name },
            Self::BranchName(block, index) => Edit::RenameBranch { block, index, name },
            Self::Outcome(block, index) => Edit::SetOutcome {
                block,
                index,
                outcome: name.into(),
            },
            Self::Decision(task) => Edit::RenameDecision { task, name },
        };
        // A first name also gives an actor or object its id.
        if let Some(renamed) = dispatch(&[edit]).filter(|it| was_selected && !it.is_empty()) {
            app.selection.set(renamed);
        }
    }
}

fn branch<'a>(model: &'a Global, split: &NodeId, index: usize) -> Option<&'a Branch<Task>> {
    let Item::Block(block) = model.item_of(split)? else {
        return None;
    };
    block.branches.get(index)
}

fn name<'a>(model: &'a Global, element: &Element) -> Option<&'a str> {
    Some(match element {
        Element::Actor(id) => &model.actors.iter().find(|it| it.id == *id)?.name,
        Element::Data(id) => &model.data.iter().find(|it| it.id == *id)?.name,
        Element::Node(id) if *id == model.id => &model.name,
        Element::Node(id) if *id == model.start.id => &model.start.name,
        Element::Node(id) if *id == model.end.id => &model.end.name,
        Element::Node(id) => match model.item_of(id)? {
            Item::Leaf(task) => &task.name,
            Item::Block(block) if *id == block.split.id => &block.split.name,
            Item::Block(block) => &block.join.name,
            Item::Sub(sub) if *id == sub.start.id => &sub.start.name,
            Item::Sub(sub) if *id == sub.end.id => &sub.end.name,
            Item::Sub(sub) => &sub.name,
        },
    })
}
