//! One folder for each feature. None imports another: they meet in `state`, or a view or the shell
//! puts them together.

pub(crate) mod editor;
pub(crate) mod export;
pub(crate) mod help;
pub(crate) mod import;
pub(crate) mod library;
mod offline;
pub(crate) mod play;
pub(crate) mod report;
pub(crate) mod stepper;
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
    view! { <library::Layers />
    <import::ImportDialogs />
    <export::ExportDialog />
    <help::Manual />
    <help::Tour />
    <editor::Layers /> }
}
