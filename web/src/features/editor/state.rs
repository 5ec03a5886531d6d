//! What the user is in the middle of. None of it is part of the document.

use leptos::prelude::*;
use rustc_hash::FxHashSet;
use unbraid_diagram::Key;
use unbraid_model::{Fragment, Slot};

use super::command::Command;
use super::gestures::{Aim, Dragged, Position, Press};
use super::name_box::Renaming;
use super::popup::Opened;
use crate::canvas::{DiagramSignal, global_diagram};
use crate::state::{feature_state, use_app};

#[derive(Clone, Copy)]
pub(super) struct Editor {
    pub(super) diagram: DiagramSignal,
    /// The flows that take what is being moved, or else something new.
    pub(super) open_slots: Memo<FxHashSet<Slot>>,
    /// The pointer that is down.
    pub(super) press: StoredValue<Option<Press>>,
    /// Takes the place of the click that follows a release.
    pub(super) instead_of_click: StoredValue<Option<Command>>,
    /// What is being dragged.
    pub(super) dragged: RwSignal<Option<Dragged>>,
    /// Where it is, in the window.
    pub(super) pointer: RwSignal<Position>,
    /// What dropping it there would do.
    pub(super) aim: RwSignal<Aim>,
    /// The flow whose plus is under the pointer.
    pub(super) hovered_flow: RwSignal<Option<Key>>,
    /// Whether the next drag selects an area.
    pub(super) is_lasso_armed: RwSignal<bool>,
    /// While Space is held, a drag pans wherever it starts.
    pub(super) is_space_held: RwSignal<bool>,
    /// Whether the last input came from a finger.
    pub(super) is_touched: StoredValue<bool>,
    pub(super) renaming: RwSignal<Option<Renaming>>,
    /// How many name boxes have been opened.
    pub(super) renamings: StoredValue<u32>,
    pub(super) popup: RwSignal<Option<Opened>>,
    pub(super) shows_shortcuts: RwSignal<bool>,
    /// Outlasts the open model, so that items can be carried into another.
    pub(super) clipboard: RwSignal<Option<Fragment>>,
    /// Read out by screen readers.
    pub(super) announcement: RwSignal<String>,
}

pub(super) fn use_editor() -> Editor {
    feature_state(Editor::new)
}

impl Editor {
    fn new() -> Self {
        let app = use_app();
        let dragged = RwSignal::new(None::<Dragged>);
        let open_slots = Memo::new(move |_| {
            let dragged = dragged.read();
            let moving = dragged.as_ref().map_or(&[][..], Dragged::moving);
            let slots = app.document.model.read().drop_targets(moving);
            slots.into_iter().collect()
        });
        let editor = Self {
            diagram: global_diagram(app.editing),
            open_slots,
            press: StoredValue::new(None),
            instead_of_click: StoredValue::new(None),
            dragged,
            pointer: RwSignal::default(),
            aim: RwSignal::default(),
            hovered_flow: RwSignal::default(),
            is_lasso_armed: RwSignal::default(),
            is_space_held: RwSignal::default(),
            is_touched: StoredValue::new(false),
            renaming: RwSignal::default(),
            renamings: StoredValue::new(0),
            popup: RwSignal::default(),
            shows_shortcuts: RwSignal::default(),
            clipboard: RwSignal::default(),
            announcement: RwSignal::default(),
        };
        Effect::new(move || {
            app.document.opened.track();
            app.view.track();
            editor.dragged.set(None);
            editor.renaming.set(None);
            editor.popup.set(None);
        });
        editor
    }
}
