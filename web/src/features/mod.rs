//! One folder for each feature.

pub(crate) mod editor;
pub(crate) mod export;
pub(crate) mod import;
pub(crate) mod library;
mod offline;
pub(crate) mod stepper;

use leptos::prelude::*;

/// Starts what runs for as long as the page is open.
pub(crate) fn install() {
    editor::install();
    import::install();
    library::install();
    offline::install();
}

/// The dialogs and other layers that features put on top of every view.
#[component]
pub(crate) fn Layers() -> impl IntoView {
    view! { <library::FileDrop />
    <import::ImportDialogs />
    <editor::Layers /> }
}
