//! What all parts of the page share.

mod document;
mod selection;
mod ties;

use std::cell::OnceCell;

use leptos::prelude::*;

pub(crate) use document::Document;
pub(crate) use selection::{Generated, Selection};
pub(crate) use ties::Ties;

use crate::canvas::Viewport;
use crate::views::View;
use crate::widgets::Toasts;

/// Handles to the page's state. They stay valid for as long as the page is open.
#[derive(Clone, Copy)]
pub(crate) struct App {
    pub(crate) document: Document,
    pub(crate) selection: Selection,
    pub(crate) view: RwSignal<View>,
    pub(crate) toasts: Toasts,
    /// The viewport of the canvas on which the global model is drawn.
    pub(crate) editing: Viewport,
    active: StoredValue<Viewport>,
}

thread_local! {
    // Not a Leptos context, which callbacks from timers and workers could not reach.
    static APP: OnceCell<App> = const { OnceCell::new() };
}

pub(crate) fn use_app() -> App {
    APP.with(|app| *app.get_or_init(App::new))
}

impl App {
    /// Creates the state under the root owner, before any component can come to own it.
    pub(crate) fn install() {
        use_app();
    }

    fn new() -> Self {
        let selection = Selection::default();
        let editing = Viewport::new();
        Self {
            document: Document::new(selection),
            selection,
            view: RwSignal::new(View::Model),
            toasts: Toasts::default(),
            editing,
            active: StoredValue::new(editing),
        }
    }

    /// The viewport that the zoom keys act on: that of the canvas used last.
    pub(crate) fn active_viewport(self) -> Viewport {
        Some(self.active.get_value())
            .filter(|viewport| viewport.is_shown())
            .unwrap_or(self.editing)
    }

    pub(crate) fn activate(self, viewport: Viewport) {
        self.active.set_value(viewport);
    }
}
