//! What a gesture, key or button does.

use leptos::prelude::*;
use unbraid_model::{
    Access, DataType, Edit, Element, Fix, Item, NodeId, Shape, Slot, Storage, Task, apply,
};

use super::actions::Action;
use super::name_box::Renaming;
use super::picked::Place;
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
    Move(Vec<NodeId>, Slot),
    Delete(Vec<NodeId>),
    Copy(Vec<NodeId>),
    Cut(Vec<NodeId>),
    Paste(Place),
    Select(Vec<Element>),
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

    pub(super) fn wrap(nodes: Vec<NodeId>, shape: Shape) -> Self {
        Self::create(vec![Edit::Wrap { nodes, shape }], shape)
    }

    pub(super) fn fix(fix: &Fix) -> Self {
        match fix.edits[..] {
            [Edit::Insert { shape, .. }] => Self::create(fix.edits.clone(), shape),
            _ => Self::Edit(fix.edits.clone()),
        }
    }

    fn create(edits: Vec<Edit>, shape: Shape) -> Self {
        // Parallel gateways are rarely named.
        Self::Create {
            edits,
            asks_name: shape != Shape::Parallel,
        }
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
            Self::AddActor { name, nodes } => add_actor(name, nodes),
            Self::AddData { name, user } => add_data(name, user),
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
            Self::Rename(text) => Renaming::start(text),
            Self::Open(popup) => popup.open(anchor),
        }
    }
}

/// Applies edits and returns what they created, or tells the user why not.
pub(super) fn dispatch(edits: &[Edit]) -> Option<Vec<Element>> {
    let app = use_app();
    let created = app.document.dispatch(edits);
    created
        .map_err(|refusal| app.toasts.info(refusal.to_string()))
        .ok()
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
    if asks_name {
        created.truncate(1);
        if let Some(first) = created.first() {
            Renaming::start(Text::Name(first.clone()));
        }
    }
    let app = use_app();
    app.selection.set(created);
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
    let asks_name = name.is_empty();
    let number = use_app().document.model.read().actors.len() + 1;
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
    let items = model.picked_items(&nodes).unwrap_or_default();
    let first = items.first().and_then(|item| model.slot_of(item.id()));
    let takes_block_along = |item: &&Item<Task>| matches!(item, Item::Block(it) if !nodes.contains(&it.split.id) && !nodes.contains(&it.join.id));
    let is_surprise = items.iter().any(takes_block_along);
    let before = use_editor().diagram.get().and_then(|diagram| {
        let flow = diagram
            .flows
            .iter()
            .find(|flow| Some(&flow.slot) == first.as_ref())?;
        Some(Element::from(&flow.source))
    });
    if dispatch(&[Edit::Delete { nodes }]).is_some() {
        app.selection.set(before.into_iter().collect());
        if is_surprise {
            app.toasts
                .info("The rule task went with its whole block. Undo brings both back.");
        }
    }
}

fn copy(nodes: &[NodeId]) {
    if let Ok(fragment) = use_app().document.model.read().copy(nodes) {
        use_editor().clipboard.set(Some(fragment));
    }
}
