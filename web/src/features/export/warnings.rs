//! The dialog before a download that will not do what the user's model or file did.

use std::sync::Arc;

use leptos::prelude::*;
use unbraid_model::ActorId;
use unbraid_targets::Target;
use unbraid_worker::jobs::{Cause, ListWarnings, Warning};

use super::model_stem;
use crate::remarks::{self, Heading};
use crate::state::{ask, feature_state, use_app};
use crate::widgets::{Dialog, Icon, icons};

const SECTIONS: [(Cause, Heading); 4] = [
    (
        Cause::Import,
        Heading {
            title: "From the import",
            meaning: "The model may not do what your file did.",
            class: "tag warning",
        },
    ),
    (
        Cause::Engine,
        Heading {
            title: "On this engine",
            meaning: "Here it will not do what the model says.",
            class: "tag warning",
        },
    ),
    (
        Cause::Contract,
        Heading {
            title: "The contract",
            meaning: "It cannot be deployed as it is.",
            class: "tag warning",
        },
    ),
    (
        Cause::Stall,
        Heading {
            title: "Who can stall",
            meaning: "A silent party can lock money, or gain it.",
            class: "tag warning",
        },
    ),
];

/// A download that waits for the user's word.
struct Pending {
    title: String,
    warnings: Vec<Warning>,
    download: Box<dyn Fn() + Send + Sync>,
}

fn pending() -> RwSignal<Option<Arc<Pending>>> {
    feature_state(RwSignal::default)
}

/// Calls `download` at once, or after the user has seen the warnings for this target. With `only`,
/// those about other participants' models and the contract are left out.
pub(super) fn warn_before(
    title: String,
    target: Target,
    only: Option<ActorId>,
    download: impl Fn() + Send + Sync + 'static,
) {
    let notes = use_app().document.import_warnings.get_untracked().to_vec();
    let ledger = use_app().ledger.get_untracked();
    ask(
        ListWarnings {
            target,
            ledger,
            notes,
        },
        move |mut warnings| {
            if let Some(only) = &only {
                warnings.retain(|it| {
                    it.changes_behaviour() && it.actor.as_ref().is_none_or(|actor| actor == only)
                });
            }
            match warnings.is_empty() {
                true => download(),
                false => pending().set(Some(Arc::new(Pending {
                    title,
                    warnings,
                    download: Box::new(download),
                }))),
            }
        },
    );
}

#[component]
pub(crate) fn ExportDialog() -> impl IntoView {
    move || pending().get().map(dialog)
}

fn dialog(shown: Arc<Pending>) -> impl IntoView {
    let on_close = Callback::new(|()| pending().set(None));
    let sections = SECTIONS.iter().filter_map(|(cause, heading)| {
        let own = shown.warnings.iter().filter(|it| it.cause == *cause);
        let own: Vec<_> = own
            .map(|it| (&*it.message, it.element.as_deref()))
            .collect();
        (!own.is_empty()).then(|| remarks::section(heading, &own, on_close))
    });
    let (sections, title) = (sections.collect_view(), shown.title.clone());
    let lines = shown
        .warnings
        .iter()
        .map(|it| format!("- {}\n", it.message));
    let list = format!("{title}\n\n{}", lines.collect::<String>());
    let save_list = move |_| {
        use_app()
            .downloads
            .start(&format!("{}-warnings.txt", model_stem()), list.as_bytes())
    };
    let go_on = move |_| {
        (shown.download)();
        on_close.run(());
    };
    view! {
        <Dialog title on_close>
            <p class="import-lead">"Read these warnings before you deploy. The verdict does not cover them."</p>
            <div class="note-list" role="group" aria-label="Warnings" tabindex="0">{sections}</div>
            <div class="dialog-actions">
                <button type="button" class="button" on:click=save_list>
                    <Icon icon=icons::DOWNLOAD />
                    "Download the list"
                </button>
                <span class="spacer" />
                <button type="button" class="button" on:click=move |_| on_close.run(())>"Cancel"</button>
                <button type="button" class="button primary" autofocus on:click=go_on>"Export anyway"</button>
            </div>
        </Dialog>
    }
}
