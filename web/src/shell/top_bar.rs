//! The bar at the top of the window.

use leptos::prelude::*;

use super::theme::ThemeSwitch;
use crate::features::editor::actions;
use crate::features::{export, help, import, library, verdict};
use crate::state::{View, use_app};
use crate::views;
use crate::widgets::{Icon, IconButton, MenuItem, icons};

#[component]
pub(super) fn TopBar() -> impl IntoView {
    let app = use_app();
    let document = app.document;
    let tab = move |&view: &View| {
        view! {
            <button
                type="button"
                hidden=move || !views::is_offered(view)
                aria-pressed=move || (app.view.get() == view).to_string()
                on:click=move |_| app.view.set(view)
            >
                {view.title()}
            </button>
        }
    };
    view! {
        <header class="top-bar">
            <div class="top-bar-side">
                <h1 class="brand">
                    <Icon icon=icons::BRAND />
                    <span>"Unbraid"</span>
                </h1>
                <library::ModelMenu>
                    <import::ReportMenuItem />
                </library::ModelMenu>
                <IconButton
                    icon=icons::UNDO
                    label=actions::UNDO.tooltip()
                    disabled=Signal::derive(move || !document.can_undo.get())
                    on_press=move || document.undo()
                />
                <IconButton
                    icon=icons::REDO
                    label=actions::REDO.tooltip()
                    disabled=Signal::derive(move || !document.can_redo.get())
                    on_press=move || document.redo()
                />
            </div>
            <nav class="segments" aria-label="Views">{View::ALL.iter().map(tab).collect_view()}</nav>
            <div class="top-bar-side end">
                <verdict::VerdictButton />
                <ThemeSwitch />
                <help::HelpMenu>
                    <MenuItem icon=icons::LEGEND label="Shortcuts" hint=actions::SHORTCUTS.shortcut() on_press=|| actions::SHORTCUTS.run() />
                </help::HelpMenu>
                <library::OpenMenu />
                <export::ExportMenu />
            </div>
        </header>
    }
}
