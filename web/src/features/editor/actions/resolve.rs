//! What an action means for the selection.

use leptos::prelude::*;
use unbraid_model::{Access, Actor, DataObject, Edit, EditError, Element, Item, NodeId};
use unbraid_page_logic::folding;

use super::Refusal;
use crate::features::editor::command::Command;
use crate::features::editor::picked::{Picked, actors_of, ends_early, only_waits, owned_nodes};
use crate::features::editor::popup::Popup;
use crate::features::editor::state::use_editor;
use crate::features::editor::text::{Text, notes};
use crate::features::editor::{events, options};
use crate::state::use_app;

type Resolved = Result<Command, Refusal>;

const NO_BRANCH: &str = "Select something inside a branch first.";

/// The selected nodes, if there is an item among them that can leave its place.
pub(super) fn items(picked: &Picked) -> Result<Vec<NodeId>, Refusal> {
    picked.model.picked_items(&picked.nodes)?;
    Ok(picked.nodes.clone())
}

fn open_if(applies: bool, popup: Popup, otherwise: &str) -> Resolved {
    if applies {
        Ok(Command::Open(popup))
    } else {
        Err(otherwise.into())
    }
}

pub(super) fn wrap(picked: &Picked) -> Resolved {
    picked.model.run_of(&picked.nodes)?;
    Ok(Command::Open(Popup::Wrap))
}

/// The selected nodes, unless they are a lone event or join, which is no work.
fn work(picked: &Picked) -> Result<Vec<NodeId>, Refusal> {
    let is_join =
        matches!(picked.item(), Some(Item::Block(it)) if picked.node() == Some(&it.join.id));
    match is_join || picked.way().is_some() {
        true => Err(EditError::NoItems.into()),
        false => Ok(picked.nodes.clone()),
    }
}

pub(super) fn deadline(picked: &Picked) -> Resolved {
    Ok(Command::deadline(&picked.model, work(picked)?)?)
}

pub(super) fn reminder(picked: &Picked) -> Resolved {
    let nodes = work(picked)?;
    Command::reminder(&picked.model, nodes).map_err(Refusal)
}

pub(super) fn set_time(picked: &Picked) -> Resolved {
    let text = (picked.node()).and_then(|node| events::awaited(&picked.model, node));
    let text = text.ok_or("Select a wait, an event or a reminder first.")?;
    Ok(Command::Rename(text))
}

pub(super) fn cut(picked: &Picked) -> Resolved {
    // Copying takes an event for its whole frame, and deleting does not.
    let items = picked.model.picked_items(&picked.nodes)?;
    Ok(Command::Cut(
        items.iter().map(|it| it.id().clone()).collect(),
    ))
}

pub(super) fn unwrap(picked: &Picked) -> Resolved {
    let items = picked.model.picked_items(&picked.nodes)?;
    if items.iter().any(|it| !it.events().is_empty()) {
        return Err("Delete the events instead, one by one.".into());
    }
    // An exclusive block comes with its rule task.
    let rule_tasks = items
        .iter()
        .filter_map(|item| item.as_leaf()?.decision_id())
        .count();
    let block = items
        .last()
        .filter(|it| it.as_leaf().is_none() && items.len() == rule_tasks + 1);
    let node = block
        .ok_or("Select one block, loop or sub-process first.")?
        .id()
        .clone();
    Ok(Edit::Unwrap { node }.into())
}

pub(super) fn add_branch(picked: &Picked) -> Resolved {
    let block = picked.block().map(|block| block.split.id.clone());
    let block = block.ok_or("Select the split or the join of a block first.")?;
    let edits = vec![Edit::AddBranch { block }];
    let ways = picked
        .block()
        .and_then(|it| events::owner_of(&picked.model, it));
    match ways {
        Some(owner) if owner.entry_actor().is_chain() => {
            Err("The chain keeps one deadline. For another, give the same work a new one.".into())
        }
        Some(_) => Ok(Command::CreateTimer(edits)),
        None => Ok(Command::Edit(edits)),
    }
}

pub(super) fn rename(picked: &Picked) -> Resolved {
    let element = picked.only().ok_or("Select one element first.")?;
    Ok(Command::Rename(Text::Name(element.clone())))
}

/// Without a selection, the note is on the whole model.
pub(super) fn add_note(picked: &Picked) -> Resolved {
    let element = match &picked.elements[..] {
        [] => Element::from(&picked.model.id),
        [element @ (Element::Node(_) | Element::Data(_))] => element.clone(),
        _ => return Err("Select one shape or data object first.".into()),
    };
    let index = notes(&picked.model, &element).len();
    Ok(Command::Rename(Text::Note(element, index)))
}

pub(super) fn fold(picked: &Picked) -> Resolved {
    let item = (picked.node()).and_then(|node| folding::nearest(&picked.model, node));
    let item = item.ok_or("Select a block, loop or sub-process first, or a step in one.")?;
    Ok(Command::Fold(item.clone()))
}

pub(super) fn unfold_all(_: &Picked) -> Resolved {
    match use_app().presentation.folded.read().is_empty() {
        true => Err("Nothing is folded.".into()),
        false => Ok(Command::UnfoldAll),
    }
}

pub(super) fn rename_branch(picked: &Picked) -> Resolved {
    let (split, position, _) = picked.branch().ok_or(NO_BRANCH)?;
    Ok(Command::Rename(Text::BranchName(split, position)))
}

pub(super) fn shift_branch(picked: &Picked, by: isize) -> Resolved {
    let (block, from, count) = picked.branch().ok_or(NO_BRANCH)?;
    let to = from.checked_add_signed(by).filter(|to| *to < count);
    let to = to.ok_or("The branch can go no further.")?;
    Ok(Edit::MoveBranch { block, from, to }.into())
}

pub(super) fn end_branch(picked: &Picked) -> Resolved {
    let (block, index, _) = picked.branch().ok_or(NO_BRANCH)?;
    if ends_early(&picked.model, &block, index) {
        return Err("This branch ends the process already.".into());
    }
    Ok(Command::toggle_end(&picked.model, block, index)?)
}

pub(super) fn resume_branch(picked: &Picked) -> Resolved {
    let branch = picked
        .branch()
        .filter(|it| ends_early(&picked.model, &it.0, it.1));
    let (block, index, _) =
        branch.ok_or("Select something in a branch that ends the process first.")?;
    Ok(Command::toggle_end(&picked.model, block, index)?)
}

pub(super) fn assign(picked: &Picked) -> Resolved {
    let applies = !actors_of(&picked.model, &picked.nodes).is_empty();
    open_if(
        applies,
        Popup::Actor(picked.nodes.clone()),
        "Select something that has an actor first.",
    )
}

pub(super) fn chain(picked: &Picked) -> Resolved {
    open_if(
        !options::chain(picked).is_empty(),
        Popup::Chain,
        "Select a task or a data object first.",
    )
}

pub(super) fn retype(picked: &Picked) -> Resolved {
    let otherwise = "Select a plain task, an event, a sub-process or a data object first.";
    open_if(!options::types(picked).is_empty(), Popup::Type, otherwise)
}

pub(super) fn access(picked: &Picked, access: Access) -> Resolved {
    let task = picked.task().filter(|task| !only_waits(task));
    let task = task.ok_or("Select one task first.")?;
    access.allowed_for(task)?;
    Ok(Command::Open(Popup::Access(task.id.clone(), access)))
}

pub(super) fn fix(picked: &Picked) -> Resolved {
    let findings = use_app().document.findings.get();
    let has_finding = |element: &&Element| findings.iter().any(|it| it.elements.contains(element));
    let element = picked.only().filter(has_finding).cloned();
    open_if(
        !findings.is_empty(),
        Popup::Fixes(element),
        "The model has no problems.",
    )
}

pub(super) fn move_to(picked: &Picked) -> Resolved {
    Ok(Command::Open(Popup::Move(items(picked)?)))
}

/// Goes through the flows in the order of reading, and so into blocks and out of them.
pub(super) fn step(picked: &Picked, by: isize) -> Resolved {
    let run = picked.model.run_of(&picked.nodes)?;
    let from = if by < 0 { run.before() } else { run.after() };
    let slots = picked.model.drop_targets(&picked.nodes);
    let at = slots.iter().position(|slot| *slot == from);
    let to = at.and_then(|at| slots.get(at.checked_add_signed(by)?));
    Ok(Command::Move(
        picked.nodes.clone(),
        to.ok_or("It can go no further.")?.clone(),
    ))
}

pub(super) fn paste(picked: &Picked) -> Resolved {
    match *use_editor().clipboard.read() {
        Some(_) => Ok(Command::Paste(picked.place_after())),
        None => Err("Copy or cut something first.".into()),
    }
}

pub(super) fn duplicate(picked: &Picked) -> Resolved {
    let edits = vec![Edit::Duplicate {
        nodes: items(picked)?,
    }];
    Ok(Command::Create {
        edits,
        asks_name: false,
    })
}

pub(super) fn delete(picked: &Picked) -> Resolved {
    match (picked.actor(), picked.object()) {
        (Some(actor), _) => delete_actor(picked, actor),
        (_, Some(object)) => Ok(delete_object(picked, object)),
        _ if picked.reminder().is_some() => Ok(Command::Delete(picked.nodes.clone())),
        _ => Ok(Command::Delete(items(picked)?)),
    }
}

fn delete_actor(picked: &Picked, Actor { id, .. }: &Actor) -> Resolved {
    let other = picked.model.actors.iter().find(|other| other.id != *id);
    let heir = other.ok_or(EditError::NoHeir)?.id.clone();
    let is_paid = (picked.model.payments()).any(|(_, it)| it.receiver() == Some(id));
    Ok(
        if is_paid || owned_nodes(&picked.model).any(|(_, owner)| owner == id) {
            Command::Open(Popup::Heir {
                actor: id.clone(),
                is_merge: false,
            })
        } else {
            Edit::RemoveActor {
                actor: id.clone(),
                heir,
            }
            .into()
        },
    )
}

/// An object is drawn at every task that uses it, so the user may mean only one of those.
fn delete_object(picked: &Picked, DataObject { id, .. }: &DataObject) -> Command {
    let users = picked
        .model
        .leaves()
        .filter(|task| task.reads.contains(id) || task.writes.contains(id));
    match users.count() {
        0 => Edit::RemoveData { object: id.clone() }.into(),
        _ => Command::Open(Popup::RemoveData(id.clone())),
    }
}

pub(super) fn select_all(picked: &Picked) -> Resolved {
    let nodes = owned_nodes(&picked.model).map(|(node, _)| node);
    let events = [&picked.model.start.id, &picked.model.end.id];
    let nodes = nodes.filter(|node| !events.contains(node));
    let mut elements: Vec<_> = nodes.map(Element::from).collect();
    use_app().document.ties.read().show(&mut elements);
    Ok(Command::Select(elements))
}

/// Takes one step back: out of a drag, then to the canvas, then out of the selection.
pub(super) fn cancel() {
    let (app, editor) = (use_app(), use_editor());
    let focused = document().active_element();
    if editor.dragged.read().is_some() || editor.is_lasso_armed.get() {
        editor.dragged.set(None);
        editor.is_lasso_armed.set(false);
    } else if focused.is_some_and(|it| it.class_list().contains("canvas-surface")) {
        app.selection.clear();
    }
    app.editing.focus();
}
