//! The top bar's menus for the open model, and for opening another.

use leptos::prelude::*;
use unbraid_model::{Edit, Element};
use unbraid_worker::examples::{EXAMPLES, Example};
use unbraid_worker::stored::Header;
use web_sys::SubmitEvent;

use super::autosave::use_autosave;
use super::manager::{self, when};
use super::share::Share;
use super::{storage, write_back};
use crate::state::use_app;
use crate::widgets::{Dialog, Menu, MenuItem, icons};

const MOST_RECENT: usize = 6;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Asking {
    Name,
    Link,
}

/// Its children are further items about the open model.
#[component]
pub(crate) fn ModelMenu(children: ChildrenFn) -> impl IntoView {
    let model = use_app().document.model;
    let name = Memo::new(move |_| model.read().label().to_owned());
    let asking = RwSignal::new(None);
    let on_close = move || asking.set(None);
    let recent = move || {
        let open = use_autosave().place.get_untracked().map(|place| place.key);
        let entry = |(key, header): (String, Header)| {
            let icon = if Some(&key) == open.as_ref() {
                icons::CHECK
            } else {
                ""
            };
            let open = move || {
                if icon.is_empty() {
                    super::open_stored(&key);
                }
            };
            view! { <MenuItem icon label=header.name hint=when(header.saved) on_press=open /> }
        };
        storage::list()
            .into_iter()
            .take(MOST_RECENT)
            .map(entry)
            .collect_view()
    };
    view! {
        <div class="model-menu">
            <Menu label=name>
                <MenuItem icon=icons::PLUS label="New model" on_press=super::start_blank />
                <MenuItem icon=icons::PENCIL label="Rename…" on_press=move || asking.set(Some(Asking::Name)) />
                <MenuItem icon=icons::COPY label="Make a copy" on_press=move || use_autosave().make_copy() />
                <MenuItem icon=icons::DOWNLOAD label=write_back::label() hint=".bpmn" on_press=write_back::save />
                <MenuItem icon=icons::LINK label="Share a link…" on_press=move || asking.set(Some(Asking::Link)) />
                {children()}
                <hr />
                <p class="section-title">"In this browser"</p>
                {recent()}
                <MenuItem icon=icons::FOLDER label="All models…" on_press=|| manager::show(String::new()) />
            </Menu>
        </div>
        {move || {
            asking.get().map(|asking| match asking {
                Asking::Name => view! { <Rename on_close /> }.into_any(),
                Asking::Link => view! { <Share on_close /> }.into_any(),
            })
        }}
    }
}

#[component]
fn Rename(#[prop(into)] on_close: Callback<()>) -> impl IntoView {
    let document = use_app().document;
    let model = document.model.get_untracked();
    let (name, process) = (model.name.clone(), model.id.clone());
    let input = NodeRef::<leptos::html::Input>::new();
    let rename = move |event: SubmitEvent| {
        event.prevent_default();
        let name = input
            .get_untracked()
            .map(|input| input.value())
            .unwrap_or_default();
        if let Err(error) = document.dispatch(&[Edit::Rename {
            element: Element::from(&process),
            name,
        }]) {
            use_app().toasts.error(error.to_string());
        }
        on_close.run(());
    };
    view! {
        <Dialog title="Rename the model" on_close>
            <form class="stack" on:submit=rename>
                <label class="field">
                    <span>"Name"</span>
                    <input
                        node_ref=input
                        class="input"
                        dir="auto"
                        autofocus
                        value=name
                        on:focus=move |_| _ = input.get_untracked().map(|input| input.select())
                    />
                </label>
                <div class="dialog-actions">
                    <button type="submit" class="button primary">"Rename"</button>
                </div>
            </form>
        </Dialog>
    }
}

#[component]
pub(crate) fn OpenMenu() -> impl IntoView {
    let example = |example: &'static Example| {
        let open = move || super::open_example(example.stem);
        view! { <MenuItem icon=icons::BOOK label=example.name hint=example.shows on_press=open /> }
    };
    view! {
        <Menu label="Open" class="">
            <MenuItem icon=icons::PLUS label="New model" on_press=super::start_blank />
            <MenuItem icon=icons::FILE label="Open a file…" hint=".bpmn" on_press=super::choose_file />
            <hr />
            <p class="section-title">"Examples"</p>
            {EXAMPLES.iter().map(example).collect_view()}
        </Menu>
    }
}
