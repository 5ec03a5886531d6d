//! The decision table of a rule task, in the inspector and, with more room, in a dialog.

mod grid;
mod sheet;

use leptos::prelude::*;
use unbraid_model::{DataId, Edit, NodeId};
use web_sys::KeyboardEvent;

use crate::browser;
use crate::features::editor::actions::undo_or_redo;
use crate::state::use_app;
use crate::widgets::{Dialog, Icon, IconButton, Menu, MenuItem, icons};
use grid::Grid;
use sheet::{Handle, Sheet};

#[component]
pub(super) fn TableEditor(task: NodeId) -> impl IntoView {
    let handle = Handle::new(task);
    let has_table = Memo::new(move |_| handle.sheet.read().is_some());
    let is_large = RwSignal::new(false);
    let root = NodeRef::<leptos::html::Div>::new();
    // The button that was pressed is gone afterwards.
    let set = move |edit: Option<Edit>| {
        sheet::dispatch(edit);
        grid::focus_soon(root.get_untracked().map(Into::into), "input, button");
    };
    let offer = move || {
        view! {
            <button type="button" class="button small" on:click=move |_| set(handle.first_table())>
                <Icon icon=icons::PLUS />
                "Add a table"
            </button>
        }
    };
    let title = move || {
        handle
            .sheet
            .read_untracked()
            .as_ref()
            .map(|it| it.title.clone())
            .unwrap_or_default()
    };
    view! {
        <div node_ref=root class="table-editor" role="group" aria-label="Decision table">
            <div class="row">
                <span class="table-title spacer">"Decision table"</span>
                <Show when=move || has_table.get()>
                    <IconButton icon=icons::MAXIMISE label="Enlarge the table" class="quiet small" on_press=move || is_large.set(true) />
                    <IconButton icon=icons::TRASH label="Remove the table" class="quiet small" on_press=move || set(Some(handle.edit(None))) />
                </Show>
            </div>
            <Show when=move || has_table.get() fallback=offer>
                <Grid handle />
                <Show when=move || is_large.get()>
                    <Dialog title=title() wide=true on_key on_close=move || is_large.set(false)>
                        <Grid handle with_trial=true />
                        <Help />
                    </Dialog>
                </Show>
            </Show>
        </div>
    }
}

/// A box sees to its own keys.
fn on_key(event: &KeyboardEvent) {
    if !browser::happened_in(event, "input") {
        undo_or_redo(event);
    }
}

/// Offers the objects that the table could test as well.
#[component]
fn AddColumn(handle: Handle) -> impl IntoView {
    let item = move |(id, name, type_name): (DataId, String, &'static str)| {
        let add = move || handle.change(|table| Sheet::add_column(table, id.clone()));
        view! { <MenuItem label=name hint=type_name on_press=add /> }
    };
    view! {
        <Menu label="Add column" class="small">
            {
                let unused = handle.unused_objects(&use_app().document.model.read_untracked());
                let excuse = "A column tests a data object that holds text, a whole number or a boolean. There is no other such object.";
                let excuse = unused.is_empty().then(|| view! { <p class="note">{excuse}</p> });
                (excuse, unused.into_iter().map(item).collect_view())
            }
        </Menu>
    }
}

#[component]
fn Help() -> impl IntoView {
    const TESTS: [(&str, &str); 6] = [
        ("-", "anything"),
        ("\"gold\"", "this value"),
        ("< 100", "also <=, >, >="),
        ("[1..10)", "from 1 to below 10"),
        ("1, 2, > 9", "any of these"),
        ("not(1, 2)", "none of these"),
    ];
    let entry = |(test, meaning)| view! { <li><code>{test}</code>{meaning}</li> };
    view! {
        <p class="muted">"The first row whose tests all hold gives the outcome."</p>
        <ul class="table-help">{TESTS.map(entry).collect_view()}</ul>
    }
}
