//! The texts of a model that a user can type.

use std::sync::Arc;

use leptos::prelude::*;
use unbraid_bpmn::code::{ConditionOf, rename_variable};
use unbraid_model::markup::text_of;
use unbraid_model::text::list;
use unbraid_model::{
    Block, Branch, Condition, DataId, DepositId, Edit, Element, Foreign, Global, Item, NodeId,
    Setting, Task,
};
use unbraid_page_logic::naming;

use super::command::try_dispatch;
use super::events::{self, Sort};
use crate::state::use_app;

#[derive(Clone, PartialEq)]
pub(super) enum Text {
    Name(Element),
    Documentation(Element),
    /// By its position among those of its element. One past them is a new note.
    Note(Element, usize),
    /// By its split and position.
    BranchName(NodeId, usize),
    Outcome(NodeId, usize),
    /// By its rule task, first event or frame.
    Decision(NodeId),
    /// The time, name, condition or code that a wait, an event or a reminder's start waits for.
    Awaited(NodeId, Sort),
    Deposit(DepositId),
    /// That of the process or of a node.
    Id(NodeId),
    Setting(NodeId, Setting),
    /// With what its box is called.
    Condition(Condition, String),
    Variable(DataId),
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
            Self::Note(element, index) => notes(model, element).get(*index).map(String::as_str),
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
            Self::Id(node) => Some(node.as_str()),
            Self::Setting(id, setting) => task(model, id).and_then(|it| setting.of(it)),
            Self::Condition(place, _) => place.element(model).map(text_of),
            Self::Variable(id) => {
                let object = model.data.iter().find(|it| it.id == *id);
                return object.map(|it| it.variable_name()).unwrap_or_default();
            }
        };
        value.unwrap_or_default().to_owned()
    }

    /// What a screen reader calls its box.
    pub(super) fn label(&self) -> String {
        match self {
            Self::Name(_) => "Name".to_owned(),
            Self::Documentation(_) => "Documentation".to_owned(),
            Self::Note(_, index) => format!("Note {}", index + 1),
            Self::BranchName(_, index) => format!("Name of branch {}", index + 1),
            Self::Outcome(_, index) => format!("Outcome of branch {}", index + 1),
            Self::Decision(_) => "Decision".to_owned(),
            Self::Awaited(_, sort) => sort.label().to_owned(),
            Self::Deposit(_) => "Deposit".to_owned(),
            Self::Id(_) => "Id".to_owned(),
            Self::Setting(_, setting) => match setting {
                Setting::Assignee => "Assignee",
                Setting::CandidateGroups => "Candidate groups",
                Setting::CandidateUsers => "Candidate users",
                Setting::Form => "Form",
                Setting::Topic => "Topic or job type",
                Setting::CalledProcess => "Called process",
                Setting::ResultVariable => "Result variable",
            }
            .to_owned(),
            Self::Condition(_, label) => label.clone(),
            Self::Variable(_) => "Variable".to_owned(),
        }
    }

    /// What stands in its empty box: the value that then counts, or an example.
    pub(super) fn placeholder(&self, model: &Global) -> Option<String> {
        let words = match self {
            Self::Name(Element::Node(node)) if naming::takes_actor(model, node) => "Name @Actor",
            Self::BranchName(..) => "Label",
            Self::Outcome(..) => "Outcome",
            Self::Condition(place, _) => {
                let all = ConditionOf::at(model, place).map(|it| ConditionOf::task(model, it.task));
                let others = all.iter().flatten().filter(|it| it.place != *place);
                match Vec::from_iter(others.map(|it| it.text().is_empty()))[..] {
                    ref others if !others.is_empty() && !others.contains(&true) => "Otherwise",
                    _ => "Such as price > 100",
                }
            }
            Self::Setting(id, setting) => match (setting, task(model, id)?) {
                (Setting::Form, _) => "Generated from its data",
                (Setting::Topic, task) if task.decision.is_some() => return None,
                (Setting::Topic | Setting::CalledProcess, _) => id.as_str(),
                _ => return None,
            },
            _ => return None,
        };
        Some(words.to_owned())
    }

    /// Whether an engine reads it, so that a slip is worth mending and not typing again.
    pub(super) fn is_technical(&self) -> bool {
        matches!(
            self,
            Self::Id(_) | Self::Setting(..) | Self::Condition(..) | Self::Variable(_)
        )
    }

    /// Tells the user if it is refused.
    pub(super) fn set(&self, typed: String) {
        if let Err(refusal) = self.try_set(typed) {
            use_app().toasts.info(refusal);
        }
    }

    /// Otherwise gives a sentence for the user.
    pub(super) fn try_set(&self, typed: String) -> Result<(), String> {
        let app = use_app();
        let model = app.document.model.get_untracked();
        if typed == self.value(&model) {
            return Ok(());
        }
        let subject = match self {
            Self::Name(element) => Some(element.clone()),
            Self::Id(node) => Some(node.into()),
            _ => None,
        };
        let was_selected =
            subject.is_some_and(|it| app.selection.elements.read_untracked().contains(&it));
        let (edits, notice) = self.edits(&model, typed)?;
        let mut created = try_dispatch(&edits).map_err(|it| it.to_string())?;
        if matches!(self, Self::Name(Element::Node(_))) {
            // A name may have declared an actor too.
            created.retain(|it| matches!(it, Element::Node(_)));
        }
        // A first name also gives an element its id.
        if was_selected && !created.is_empty() {
            app.selection.set(created);
        }
        if let Some(notice) = notice {
            app.toasts.info(notice);
        }
        Ok(())
    }

    /// With what the user should know once they are made.
    fn edits(&self, model: &Global, name: String) -> Result<(Vec<Edit>, Option<String>), String> {
        let edit = match self.clone() {
            Self::Name(Element::Node(node)) => {
                return Ok((naming::edits(model, &node, &name), None));
            }
            Self::Name(element) => Edit::Rename { element, name },
            Self::Documentation(element) => Edit::SetDocumentation {
                element,
                text: name,
            },
            Self::Note(element, index) => Edit::SetNote {
                element,
                index,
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
            Self::Id(node) => Edit::SetId { node, id: name },
            Self::Setting(task, setting) => Edit::SetSetting {
                task,
                setting,
                value: name,
            },
            Self::Condition(place, _) => {
                let edits = ConditionOf::at(model, &place).map(|it| it.edits(&name));
                return Ok((edits.transpose()?.unwrap_or_default(), None));
            }
            Self::Variable(object) => {
                let (edits, left) = rename_variable(model, &object, &name);
                let labels =
                    Vec::from_iter(left.iter().take(3).map(|it| format!("“{}”", it.label())));
                let notice = (!left.is_empty()).then(|| {
                    let (old, more) = (self.value(model), if left.len() > 3 { ", among others," } else { "" });
                    format!("The forms or code of {}{more} still name “{old}”. Change them too, or undo.", list(&labels))
                });
                return Ok((edits, notice));
            }
        };
        Ok((vec![edit], None))
    }
}

fn task<'a>(model: &'a Global, id: &NodeId) -> Option<&'a Task> {
    model.item_of(id)?.as_leaf()
}

fn branch<'a>(model: &'a Global, split: &NodeId, index: usize) -> Option<&'a Branch<Task>> {
    let Item::Block(block) = model.item_of(split)? else {
        return None;
    };
    block.branches.get(index)
}

pub(super) fn notes<'a>(model: &'a Global, element: &Element) -> &'a [String] {
    let foreign = texts(model, element).and_then(|(_, foreign)| foreign);
    foreign.map_or(&[], |it| &it.notes)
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
