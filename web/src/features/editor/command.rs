//! What a gesture, key or button does.

use leptos::prelude::*;
use unbraid_model::{
    Access, ActorId, DataType, Edit, EditError, Element, Exec, Fix, Global, Item, NodeId, Shape,
    Slot, Storage, Task, apply, items_in,
};

use super::actions::Action;
use super::events::{self, Way};
use super::name_box::Renaming;
use super::picked::{Place, ends_early, owned_nodes};
use super::popup::{Anchor, Popup};
use super::state::use_editor;
use super::text::Text;
use crate::state::use_app;

#[derive(Clone, Default, PartialEq)]
pub(super) enum Command {
    #[default]
    Nothing,
    Action(&'static Action),
    /// One step of the history.
    Edit(Vec<Edit>),
    /// One step, after which what it added is selected, and perhaps open for its name.
    Create {
        edits: Vec<Edit>,
        asks_name: bool,
    },
    /// One step, after which the timer that it added is selected, and open for its time.
    CreateTimer(Vec<Edit>),
    /// Adds an actor and gives it the nodes. Without a name, it asks for one.
    AddActor {
        name: String,
        nodes: Vec<NodeId>,
    },
    /// Adds a data object, which a task may use. Without a name, it asks for one.
    AddData {
        name: String,
        user: Option<(NodeId, Access)>,
    },
    /// Lets a branch end the process, by its split and position.
    EndBranch(NodeId, usize),
    Move(Vec<NodeId>, Slot),
    Delete(Vec<NodeId>),
    Copy(Vec<NodeId>),
    Cut(Vec<NodeId>),
    Paste(Place),
    Select(Vec<Element>),
    /// Folds a block or sub-process, or unfolds it, and selects it.
    Fold(NodeId),
    UnfoldAll,
    Rename(Text),
    Open(Popup),
}

impl From<Edit> for Command {
    fn from(edit: Edit) -> Self {
        Self::Edit(vec![edit])
    }
}

impl Command {
    pub(super) fn insert(place: &Place, shape: Shape) -> Self {
        Self::create(
            place.edits(Edit::Insert {
                at: place.slot.clone(),
                shape,
            }),
            shape,
        )
    }

    /// Likewise, and gives all that is new to an actor.
    pub(super) fn insert_for(model: &Global, at: &Slot, shape: Shape, actor: &ActorId) -> Self {
        let mut edits = vec![Edit::Insert {
            at: at.clone(),
            shape,
        }];
        if let Ok(trial) = apply(model, &edits[0]) {
            let known = model.id_pool();
            let new = owned_nodes(&trial.model).filter(|(node, _)| !known.contains(node.as_str()));
            let others = new.filter(|(_, owner)| *owner != actor);
            let nodes: Vec<_> = others.map(|(node, _)| node.clone()).collect();
            let actor = actor.clone();
            edits.extend((!nodes.is_empty()).then_some(Edit::SetActor { nodes, actor }));
        }
        Self::create(edits, shape)
    }

    pub(super) fn wrap(nodes: Vec<NodeId>, shape: Shape) -> Self {
        Self::create(vec![Edit::Wrap { nodes, shape }], shape)
    }

    /// Lets a branch end the process, or else go on again. Asks with what, if there is a choice.
    pub(super) fn toggle_end(
        model: &Global,
        block: NodeId,
        index: usize,
    ) -> Result<Self, EditError> {
        if !ends_early(model, &block, index) {
            model.can_end(&block, index)?;
            Ok(Self::EndBranch(block, index))
        } else if model.resumptions(&block, index).is_empty() {
            let with = None;
            Ok(Edit::ResumeBranch { block, index, with }.into())
        } else {
            Ok(Self::Open(Popup::Resume(block, index)))
        }
    }

    pub(super) fn fix(fix: &Fix) -> Self {
        match fix.edits[..] {
            [Edit::Insert { shape, .. }] => Self::create(fix.edits.clone(), shape),
            _ => Self::Edit(fix.edits.clone()),
        }
    }

    fn create(edits: Vec<Edit>, shape: Shape) -> Self {
        let asks_name = match shape {
            Shape::Wait | Shape::Frame => return Self::CreateTimer(edits),
            // Parallel gateways are rarely named.
            Shape::Parallel => false,
            Shape::Task
            | Shape::Exclusive
            | Shape::Loop
            | Shape::SubProcess
            | Shape::FirstEvent => true,
        };
        Self::Create { edits, asks_name }
    }

    /// Work that has events of a participant gets one more. The chain keeps one for each frame.
    pub(super) fn deadline(model: &Global, nodes: Vec<NodeId>) -> Result<Self, EditError> {
        let ways = match &nodes[..] {
            [node] => events::frame_on(model, node)
                .filter(|frame| !frame.entry_actor().is_chain())
                .and_then(|frame| events::ways_of(model, frame)),
            _ => None,
        };
        if let Some(block) = ways.map(|it| it.split.id.clone()) {
            return Ok(Self::CreateTimer(vec![Edit::AddBranch { block }]));
        }
        model.run_of(&nodes)?;
        Ok(Self::wrap(nodes, Shape::Frame))
    }

    /// Otherwise says why the work can have none.
    pub(super) fn reminder(model: &Global, nodes: Vec<NodeId>) -> Result<Self, String> {
        let run = model.run_of(&nodes).map_err(|it| it.to_string())?;
        let items = model
            .sequence(&run.sequence)
            .and_then(|it| it.get(run.range));
        let is_chained = |it: &Item<Task>| {
            let is_seen = it.as_leaf().is_some_and(|it| it.exec != Exec::OffChain);
            is_seen || it.entry_actor().is_chain() || it.exit_actor().is_chain()
        };
        // A frame takes it itself, whatever is on its ways.
        let work = match items.unwrap_or_default() {
            [Item::Sub(sub), ..] if sub.frame.is_some() && nodes.len() == 1 => {
                items.map(|it| &it[..1])
            }
            _ => items,
        };
        if items_in(work.unwrap_or_default()).any(is_chained) {
            return Err(
                "Work that the chain sees can have a deadline, but no reminder.".to_owned(),
            );
        }
        Ok(Self::CreateTimer(vec![Edit::AddReminder { nodes }]))
    }

    /// A pop-up opens at `anchor`, or else at the selection.
    pub(super) fn run(self, anchor: Option<Anchor>) {
        untrack(|| self.perform(anchor));
        request_animation_frame(recover_focus);
    }

    fn perform(self, anchor: Option<Anchor>) {
        let (app, editor) = (use_app(), use_editor());
        match self {
            Self::Nothing => {}
            Self::Action(action) => action.run_at(anchor),
            Self::Edit(edits) => _ = dispatch(&edits),
            Self::Create { edits, asks_name } => create(&edits, asks_name),
            Self::CreateTimer(edits) => create_timer(&edits),
            Self::AddActor { name, nodes } => add_actor(name, nodes),
            Self::AddData { name, user } => add_data(name, user),
            Self::EndBranch(block, index) => end_branch(block, index),
            Self::Move(nodes, to) => move_items(nodes, to),
            Self::Delete(nodes) => delete(nodes),
            Self::Copy(nodes) => copy(&nodes),
            Self::Cut(nodes) => {
                copy(&nodes);
                delete(nodes);
            }
            Self::Paste(place) => {
                if let Some(fragment) = editor.clipboard.get() {
                    create(
                        &place.edits(Edit::Paste {
                            at: place.slot.clone(),
                            fragment,
                        }),
                        false,
                    );
                }
            }
            Self::Select(elements) => app.selection.set(elements),
            Self::Fold(item) => {
                app.selection.set(vec![Element::from(&item)]);
                app.presentation.toggle(item);
            }
            Self::UnfoldAll => app.presentation.unfold_all(),
            Self::Rename(text) => Renaming::start(text),
            Self::Open(popup) => popup.open(anchor),
        }
    }
}

/// Applies edits and returns what they created, or tells the user why not.
pub(super) fn dispatch(edits: &[Edit]) -> Option<Vec<Element>> {
    let outcome = try_dispatch(edits);
    outcome
        .map_err(|refusal| use_app().toasts.info(refusal.to_string()))
        .ok()
}

pub(super) fn try_dispatch(edits: &[Edit]) -> Result<Vec<Element>, EditError> {
    let app = use_app();
    let has_settings = |edit: &Edit| match edit {
        Edit::SetTrigger { node, .. } => {
            events::has_foreign_definition(&app.document.model.read_untracked(), node)
        }
        _ => false,
    };
    let had_settings = edits.iter().any(has_settings);
    let created = app.document.dispatch(edits);
    if had_settings && !edits.iter().any(has_settings) {
        app.toasts.info("What another tool had set for the old trigger, such as a correlation key, went with it. Undo brings it back.");
    }
    created
}

/// An edit may remove the button that made it, and the keyboard would then be nowhere.
fn recover_focus() {
    if document().active_element() == document().body().map(Into::into) {
        use_app().editing.focus();
    }
}

fn create(edits: &[Edit], asks_name: bool) {
    let Some(mut created) = dispatch(edits) else {
        return;
    };
    // A new way of a first event brings its event along, which is not what was asked for.
    if let [Edit::AddBranch { .. }, _] = edits {
        let model = use_app().document.model.get();
        created.retain(|it| !matches!(it, Element::Node(id) if Way::of(&model, id).is_some()));
    }
    if asks_name {
        created.truncate(1);
        if let Some(first) = created.first() {
            Renaming::start(Text::Name(first.clone()));
        }
    }
    let app = use_app();
    app.document.ties.read().show(&mut created);
    app.selection.set(created);
    app.editing.focus();
}

fn create_timer(edits: &[Edit]) {
    let Some(created) = dispatch(edits) else {
        return;
    };
    let app = use_app();
    let model = app.document.model.get();
    // An edit that first makes a branch has created the event of that before.
    let timer = created.iter().rev().find_map(|element| match element {
        Element::Node(node) => events::awaited(&model, node)
            .or_else(|| events::awaited(&model, &model.item_of(node)?.events().last()?.id)),
        _ => None,
    });
    if let Some(text @ Text::Awaited(node, _)) = &timer {
        Renaming::start(text.clone());
        app.selection.set(vec![node.into()]);
    }
    app.editing.focus();
}

/// Declares an actor or object and uses it, in one step. `usage` is told its id.
fn declare(declaration: Edit, asks_name: bool, usage: &dyn Fn(Element) -> Option<Edit>) {
    let trial = apply(&use_app().document.model.read(), &declaration);
    let usage = trial.ok().and_then(|mut trial| usage(trial.created.pop()?));
    let edits: Vec<_> = [declaration].into_iter().chain(usage).collect();
    if asks_name {
        create(&edits, true);
    } else {
        dispatch(&edits);
    }
}

fn add_actor(name: String, nodes: Vec<NodeId>) {
    let (asks_name, model) = (name.is_empty(), use_app().document.model.get());
    let (number, nodes) = (model.actors.len() + 1, events::with_joins(&model, &nodes));
    let name = if asks_name {
        format!("Participant {number}")
    } else {
        name
    };
    declare(
        Edit::AddActor { name },
        asks_name,
        &|declared| match declared {
            Element::Actor(actor) => Some(Edit::SetActor {
                nodes: nodes.clone(),
                actor,
            }),
            _ => None,
        },
    );
}

fn add_data(name: String, user: Option<(NodeId, Access)>) {
    let asks_name = name.is_empty();
    let number = use_app().document.model.read().data.len() + 1;
    let name = if asks_name {
        format!("Data {number}")
    } else {
        name
    };
    let declaration = Edit::AddData {
        name,
        storage: Storage::default(),
        data_type: DataType::default(),
    };
    declare(
        declaration,
        asks_name,
        &|declared| match (declared, user.clone()) {
            (Element::Data(object), Some((task, access))) => Some(Edit::SetAccess {
                task,
                object,
                access,
                granted: true,
            }),
            _ => None,
        },
    );
}

fn end_branch(block: NodeId, index: usize) {
    let app = use_app();
    let count = || app.document.model.read().items().count();
    let before = count();
    if dispatch(&[Edit::EndBranch { block, index }]).is_some() && count() > before {
        app.toasts.info("Several branches go on. So the end lies where they have met, after a step that repeats the decision by itself.");
    }
}

/// Selecting them afresh scrolls to their new place.
fn move_items(nodes: Vec<NodeId>, to: Slot) {
    let moved = nodes.iter().map(Element::from).collect();
    if dispatch(&[Edit::Move { nodes, to }]).is_some() {
        use_app().selection.set(moved);
    }
}

/// Selects what came before the gap, so that the keyboard carries on from there.
fn delete(nodes: Vec<NodeId>) {
    let app = use_app();
    let model = app.document.model.get();
    let is_part =
        |node| Way::of(&model, node).is_some() || events::reminder(&model, node).is_some();
    let (next, surprise) = match nodes.first().filter(|_| nodes.iter().all(is_part)) {
        Some(part) => after_deleting_part(&model, part),
        None => after_deleting_items(&model, &nodes),
    };
    if dispatch(&[Edit::Delete { nodes }]).is_some() {
        let ids = app.document.model.read().id_pool();
        let next = next.into_iter().find(|it| ids.contains(it.as_str()));
        app.selection.set(next.iter().map(Element::from).collect());
        surprise.inspect(|sentence| app.toasts.info(*sentence));
    }
}

/// What to select, the best first, and what to say if more goes than was selected.
type Aftermath = (Vec<NodeId>, Option<&'static str>);

fn after_deleting_items(model: &Global, nodes: &[NodeId]) -> Aftermath {
    let items = model.picked_items(nodes).unwrap_or_default();
    let first = items.first().and_then(|item| model.slot_of(item.id()));
    let surprise = items.windows(2).find_map(|pair| match pair {
        [_, Item::Block(it)] if nodes.contains(&it.split.id) || nodes.contains(&it.join.id) => None,
        [owner, Item::Block(_)] if !owner.events().is_empty() => {
            Some("Its events and their ways went with it. Undo brings them back.")
        }
        [_, Item::Block(_)] => {
            Some("The rule task went with its whole block. Undo brings both back.")
        }
        _ => None,
    });
    let before = use_editor().diagram.get().and_then(|diagram| {
        let flow = diagram
            .gaps()
            .find(|flow| Some(&flow.slot) == first.as_ref())?;
        Some(flow.source.clone())
    });
    (Vec::from_iter(before), surprise)
}

/// An event or a reminder leaves behind what it was part of.
fn after_deleting_part(model: &Global, node: &NodeId) -> Aftermath {
    let left = model.item_of(node).into_iter().flat_map(|item| {
        let host = match item {
            Item::Sub(sub) => sub.host(),
            _ => None,
        };
        let events = item.events().iter().map(|it| it.id.clone());
        [host.unwrap_or(item).id().clone()]
            .into_iter()
            .chain(events)
    });
    let way = Way::of(model, node).filter(|way| !way.block.branches[way.position].items.is_empty());
    let surprise = way.map(|_| "The event went with the steps on its way. Undo brings them back.");
    (left.collect(), surprise)
}

fn copy(nodes: &[NodeId]) {
    if let Ok(fragment) = use_app().document.model.read().copy(nodes) {
        use_editor().clipboard.set(Some(fragment));
    }
}
