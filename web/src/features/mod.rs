//! One folder for each feature.

pub(crate) mod contract;
pub(crate) mod editor;
pub(crate) mod export;
pub(crate) mod import;
pub(crate) mod library;
mod notes;
mod offline;
pub(crate) mod play;
pub(crate) mod report;
pub(crate) mod stepper;
pub(crate) mod table;
pub(crate) mod verdict;

use leptos::prelude::*;

/// Starts what runs for as long as the page is open.
pub(crate) fn install() {
    editor::install();
    export::install();
    import::install();
    library::install();
    offline::install();
    play::install();
    report::install();
    verdict::install();
}

/// The dialogs and other layers that features put on top of every view.
#[component]
pub(crate) fn Layers() -> impl IntoView {
    view! { <library::FileDrop />
    <import::ImportDialogs />
    <export::ExportDialog />
    <editor::Layers /> }
}
