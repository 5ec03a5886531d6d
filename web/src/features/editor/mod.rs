//! Drawing the global model.
//!
//! Every gesture, key and button comes down to a [`Command`](command::Command), which is plain
//! data. So are the contents of the pad, the pop-ups and the inspector, and a few views show them all.

pub(crate) mod actions;
mod choice;
mod command;
mod drawing;
mod events;
mod gestures;
mod glyphs;
mod inspector;
mod name_box;
mod options;
mod overlay;
mod pad;
mod palette;
mod picked;
mod popup;
mod problems;
mod state;
mod table;
mod text;

use leptos::prelude::*;

pub(crate) use drawing::Drawing;
pub(crate) use inspector::Inspector;
pub(crate) use palette::Palette;
pub(crate) use problems::Problems;

/// Creates the editor's state under the root owner, and starts listening to keys and pointers.
pub(super) fn install() {
    state::use_editor();
    actions::listen();
    gestures::listen();
}

/// What the editor puts on top of every view.
#[component]
pub(super) fn Layers() -> impl IntoView {
    let editor = state::use_editor();
    view! {
        <popup::OpenPopup />
        <gestures::Ghost />
        <actions::ShortcutSheet />
        <p class="visually-hidden" role="status">{editor.announcement}</p>
    }
}
