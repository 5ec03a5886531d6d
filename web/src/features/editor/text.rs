//! The texts of a model that a user can type.

use std::sync::Arc;

use leptos::prelude::*;
use unbraid_model::{Block, Branch, DepositId, Edit, Element, Foreign, Global, Item, NodeId, Task};

use super::command::dispatch;
use super::events::{self, Sort};
use crate::state::use_app;

#[derive(Clone, PartialEq)]
pub(super) enum Text {
    Name(Element),
    Documentation(Element),
    /// By its split and position.
    BranchName(NodeId, usize),
    Outcome(NodeId, usize),
    /// By its rule task, first event or frame.
    Decision(NodeId),
    /// The time, name, condition or code that a wait, an event or a reminder's start waits for.
    Awaited(NodeId, Sort),
    Deposit(DepositId),
}

impl Text {
    /// Empty if the model lacks it.
    pub(super) fn value(&self, model: &Global) -> String {
        let value = match self {
            Self::Name(element) => texts(model, element).map(|(name, _)| name),
            Self::Documentation(element) => {
                let foreign = texts(model, element).and_then(|(_, foreign)| foreign);
                return foreign
                    .map(|it| it.documentation.join("\n\n"))
                    .unwrap_or_default();
            }
            Self::BranchName(split, index) => {
                branch(model, split, *index).map(|it| it.name.as_str())
            }
            Self::Outcome(split, index) => {
                branch(model, split, *index).and_then(|it| Some(it.outcome.as_ref()?.as_str()))
            }
            Self::Awaited(node, _) => {
                let trigger = events::trigger(model, node);
                return trigger.map(|it| it.words()).unwrap_or_default();
            }
            Self::Decision(node) => {
                let decider = model.item_of(node).and_then(Item::decider);
                decider.map(|it| it.decision.as_str())
            }
            Self::Deposit(deposit) => Some(deposit.as_str()),
        };
        value.unwrap_or_default().to_owned()
    }

    /// What a screen reader calls its box.
    pub(super) fn label(&self) -> String {
        match self {
            Self::Name(_) => "Name".to_owned(),
            Self::Documentation(_) => "Documentation".to_owned(),
            Self::BranchName(_, index) => format!("Name of branch {}", index + 1),
            Self::Outcome(_, index) => format!("Outcome of branch {}", index + 1),
            Self::Decision(_) => "Decision".to_owned(),
            Self::Awaited(_, sort) => sort.label().to_owned(),
            Self::Deposit(_) => "Deposit".to_owned(),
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
            Self::Documentation(element) => Edit::SetDocumentation {
                element,
                text: name,
            },
            Self::BranchName(block, index) => Edit::RenameBranch { block, index, name },
            Self::Outcome(block, index) => Edit::SetOutcome {
                block,
                index,
                outcome: name.into(),
            },
            Self::Decision(task) => Edit::RenameDecision { task, name },
            Self::Awaited(node, Sort::Time) => Edit::SetTime { node, text: name },
            Self::Awaited(node, sort) => Edit::SetTrigger {
                node,
                trigger: sort.trigger(name),
            },
            Self::Deposit(deposit) => Edit::RenameDeposit { deposit, name },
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

/// An element's name, and what holds its documentation.
fn texts<'a>(model: &'a Global, element: &Element) -> Option<(&'a str, Option<&'a Foreign>)> {
    let (name, foreign) = match element {
        Element::Actor(id) => (&model.actors.iter().find(|it| it.id == *id)?.name, &None),
        Element::Data(id) => {
            let object = model.data.iter().find(|it| it.id == *id)?;
            (&object.name, &object.foreign)
        }
        Element::Node(id) if *id == model.id => (&model.name, &model.foreign),
        Element::Node(id) if *id == model.start.id => (&model.start.name, &model.start.foreign),
        Element::Node(id) if *id == model.end.id => (&model.end.name, &model.end.foreign),
        Element::Node(id) => node_texts(model, id)?,
    };
    Some((name, foreign.as_deref()))
}

fn node_texts<'a>(
    model: &'a Global,
    id: &NodeId,
) -> Option<(&'a String, &'a Option<Arc<Foreign>>)> {
    let item = model.item_of(id)?;
    if let Some(event) = item.events().iter().find(|it| it.id == *id) {
        return Some((&event.name, &event.foreign));
    }
    Some(match (item, events::reminder(model, id)) {
        (_, Some(it)) if *id == it.start.id => (&it.start.name, &it.start.foreign),
        (_, Some(it)) if *id == it.end.id => (&it.end.name, &it.end.foreign),
        (_, Some(it)) => (&it.name, &it.foreign),
        (Item::Leaf(task), _) => (&task.name, &task.foreign),
        (Item::Block(Block { split, .. }), _) if *id == split.id => (&split.name, &split.foreign),
        (Item::Block(Block { join, .. }), _) => (&join.name, &join.foreign),
        (Item::Sub(sub), _) if *id == sub.start.id => (&sub.start.name, &sub.start.foreign),
        (Item::Sub(sub), _) if *id == sub.end.id => (&sub.end.name, &sub.end.foreign),
        (Item::Sub(sub), _) => (&sub.name, &sub.foreign),
    })
}
