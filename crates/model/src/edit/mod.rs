//! Changes to a global model, as values.

mod actors;
mod branches;
mod clipboard;
mod command;
mod data;
mod decisions;
mod ends;
mod error;
mod events;
mod following;
mod history;
mod ids;
mod items;
mod locate;
mod names;
mod payments;
mod private;
mod settings;
mod shapes;
mod visit;

pub use clipboard::Fragment;
pub use command::{Access, Edit, Shape};
pub use error::EditError;
pub use history::History;
pub use locate::Run;

use crate::check::{blocks_for_chain, exceeded_limit};
use crate::{ActorId, Element, Global};

type Result<T = ()> = std::result::Result<T, EditError>;

/// A model after an edit.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edited {
    /// The new model.
    pub model: Global,
    /// What the edit added or gave a new id, without what lies inside that. An editor selects it.
    pub created: Vec<Element>,
}

/// The model after one edit, or the reason for refusing it.
pub fn apply(model: &Global, edit: &Edit) -> Result<Edited> {
    apply_all(model, std::slice::from_ref(edit))
}

/// The model after several edits. If one is refused, all are.
pub fn apply_all(model: &Global, edits: &[Edit]) -> Result<Edited> {
    let mut edited = Edited {
        model: model.clone(),
        created: Vec::new(),
    };
    for edit in edits {
        edited.perform(edit)?;
        ends::settle(&mut edited.model.body)?;
        if exceeded_limit(&edited.model).is_some() {
            return Err(EditError::PastLimit);
        }
        following::derive_gateway_actors(&mut edited.model);
        events::align(&mut edited.model.body);
        edited.model.derive_event_actors();
    }
    Ok(edited)
}

impl Edited {
    fn perform(&mut self, edit: &Edit) -> Result {
        match edit {
            Edit::Insert { at, shape } => self.insert(at, *shape),
            Edit::Move { nodes, to } => self.move_items(nodes, to),
            Edit::Delete { nodes } => self.delete(nodes),
            Edit::Paste { at, fragment } => self.paste(at, fragment),
            Edit::Duplicate { nodes } => self.duplicate(nodes),
            Edit::Wrap { nodes, shape } => self.wrap(nodes, *shape),
            Edit::Unwrap { node } => self.unwrap(node),
            Edit::SetLooping { node, looping } => self.set_looping(node, *looping),
            Edit::AddBranch { block } => self.add_branch(block),
            Edit::RemoveBranch { block, index } => self.remove_branch(block, *index),
            Edit::MoveBranch { block, from, to } => self.move_branch(block, *from, *to),
            Edit::RenameBranch { block, index, name } => self.rename_branch(block, *index, name),
            Edit::SetOutcome {
                block,
                index,
                outcome,
            } => self.set_outcome(block, *index, outcome),
            Edit::EndBranch { block, index } => self.end_branch(block, *index),
            Edit::ResumeBranch { block, index, with } => {
                self.resume_branch(block, *index, with.as_ref())
            }
            Edit::SetId { node, id } => self.set_id(node, id),
            Edit::SetSetting {
                task,
                setting,
                value,
            } => self.set_setting(task, *setting, value),
            Edit::SetCondition { condition, text } => self.set_condition(condition, text),
            Edit::SetVariable { object, name } => self.set_variable(object, name),
            Edit::Rename { element, name } => self.rename(element, name),
            Edit::SetDocumentation { element, text } => self.set_documentation(element, text),
            Edit::SetNote {
                element,
                index,
                text,
            } => self.set_note(element, *index, text),
            Edit::RenameDecision { task, name } => self.rename_decision(task, name),
            Edit::SetActor { nodes, actor } => self.set_actor(nodes, actor),
            Edit::DeriveActor { event } => self.derive_actor(event),
            Edit::HandBlocksToChain => {
                self.set_actor(&blocks_for_chain(&self.model), &ActorId::chain())
            }
            Edit::SetExec { tasks, exec } => self.set_exec(tasks, *exec),
            Edit::SetKind { task, kind } => self.set_kind(task, *kind),
            Edit::SetTime { node, text } => self.set_time(node, text),
            Edit::SetTrigger { node, trigger } => self.set_trigger(node, trigger),
            Edit::AddReminder { nodes } => self.add_reminder(nodes),
            Edit::AddDeadline {
                nodes,
                time,
                refunds,
            } => self.add_deadline(nodes, time, refunds),
            Edit::SetRepeat { task, repeat } => self.set_repeat(task, repeat.as_ref()),
            Edit::SetTable { task, table } => self.set_table(task, table.as_ref()),
            Edit::AddActor { name } => self.add_actor(name),
            Edit::RecolourActor { actor, colour } => self.recolour_actor(actor, *colour),
            Edit::RemoveActor { actor, heir } => self.remove_actor(actor, heir),
            Edit::AddData {
                name,
                storage,
                data_type,
            } => self.add_data(name, *storage, *data_type),
            Edit::RemoveData { object } => self.remove_data(object),
            Edit::SetStorage { object, storage } => {
                self.object_mut(object).map(|it| it.storage = *storage)
            }
            Edit::SetDataType { object, data_type } => {
                // Whoever chooses a type wants forms that ask for it, and values that keep to it.
                self.object_mut(object)
                    .map(|it| (it.data_type, it.implicit) = (*data_type, false))
            }
            Edit::SetAccess {
                task,
                object,
                access,
                granted,
            } => self.set_access(task, object, *access, *granted),
            Edit::ProvideData { object } => self.provide_data(object),
            Edit::SetPayment { task, payment } => self.set_payment(task, payment.as_ref()),
            Edit::RenameDeposit { deposit, name } => self.rename_deposit(deposit, name),
            Edit::AskForAmount { task } => self.ask_for_amount(task),
            Edit::InsertRefund { at, deposit, to } => self.insert_refund(at, deposit, to),
            Edit::SetCurrency { currency } => {
                self.model.currency = Some(*currency);
                Ok(())
            }
        }
    }
}
