//! What all parts of the page share.

mod document;
mod downloads;
mod jobs;
mod presentation;
mod request;
mod selection;
mod ties;
mod view;
mod viewport;

use std::cell::OnceCell;

use leptos::prelude::*;
use unbraid_worker::jobs::{EditedFile, Ledger};

pub(crate) use document::Document;
pub(crate) use jobs::{ask, query};
pub(crate) use request::{FileId, Medium, Picture, Request};
pub(crate) use selection::{Generated, Selection};
pub(crate) use ties::Ties;
pub(crate) use view::View;
pub(crate) use viewport::Viewport;

use crate::widgets::Toasts;
use crate::workers::Workers;
use downloads::Downloads;
use presentation::Presentation;

/// Handles to the page's state. They stay valid for as long as the page is open.
#[derive(Clone, Copy)]
pub(crate) struct App {
    pub(crate) document: Document,
    /// The key under which the browser keeps the open model. Only the library sets it.
    pub(crate) stored_key: RwSignal<Option<String>>,
    pub(crate) selection: Selection,
    pub(crate) presentation: Presentation,
    pub(crate) view: RwSignal<View>,
    pub(crate) toasts: Toasts,
    /// The viewport of the canvas on which the global model is drawn.
    pub(crate) editing: Viewport,
    pub(crate) downloads: Downloads,
    /// They stand in for generated models in the verdict and in Play: at most one for each owner.
    pub(crate) edited_files: RwSignal<Vec<EditedFile>>,
    /// What the contract is shown and exported for.
    pub(crate) ledger: RwSignal<Ledger>,
    active: StoredValue<Viewport>,
    workers: Workers,
    root: StoredValue<Owner>,
    carry_out: fn(Request),
}

thread_local! {
    // The browser calls timers, window listeners and workers' handlers outside of any reactive
    // owner, where no context can be found. All other lasting state hangs from this one.
    static APP: OnceCell<App> = const { OnceCell::new() };
}

pub(crate) fn use_app() -> App {
    APP.with(|app| *app.get().expect("`main` installs the state first"))
}

/// A feature's own state, which lasts as long as the page and is found by its type. The first call
/// creates it.
pub(crate) fn feature_state<T: Copy + Send + Sync + 'static>(create: fn() -> T) -> T {
    use_app().root.get_value().with(|| {
        use_context().unwrap_or_else(|| {
            let state = untrack(create);
            provide_context(state);
            state
        })
    })
}

impl App {
    /// Creates the state under the current owner, which must last as long as the page.
    pub(crate) fn install(carry_out: fn(Request)) {
        let (selection, toasts) = (Selection::default(), Toasts::default());
        let (document, editing) = (Document::new(selection), Viewport::new());
        let app = Self {
            document,
            stored_key: RwSignal::default(),
            selection,
            presentation: Presentation::new(document, selection),
            view: RwSignal::new(View::Model),
            toasts,
            editing,
            downloads: Downloads::new(toasts),
            edited_files: RwSignal::default(),
            ledger: RwSignal::default(),
            active: StoredValue::new(editing),
            workers: jobs::workers(),
            root: StoredValue::new(Owner::current().unwrap_or_default()),
            carry_out,
        };
        APP.with(|cell| _ = cell.set(app));
    }

    /// Has another feature do something. It starts at once, since a browser opens its file dialogs
    /// only during the user's gesture.
    pub(crate) fn request(self, request: Request) {
        (self.carry_out)(request);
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
