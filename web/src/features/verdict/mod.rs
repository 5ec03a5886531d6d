//! The verdict in the top bar, and the dialog behind it.

mod edited;

use std::sync::Arc;

use leptos::prelude::*;
use unbraid_verify::{Counterexample, Verdict};
use unbraid_worker::jobs::Verify;

pub(crate) use edited::{edited_files, install};

use crate::features::play;
use crate::state::use_app;
use crate::widgets::{Dialog, Icon, icons};
use crate::workers::query;

const ESTABLISHED: [&str; 6] = [
    "Tasks can happen in exactly the orders that the global model allows.",
    "There is no deadlock, and every model that starts also ends.",
    "Every message is received.",
    "The chain rejects no transaction.",
    "Every task reads the value that it reads in the global model.",
    "No digest or off-chain value reaches the chain in clear.",
];

/// Where verification stands for the model as it is now.
#[derive(Clone, PartialEq)]
enum Standing {
    HasErrors,
    Pending,
    Failed(String),
    Known(Arc<Option<Verdict>>),
}

impl Standing {
    /// Its word, its icon and its colour.
    fn look(&self) -> (&'static str, &'static str, &'static str) {
        match self {
            Self::Pending => ("Verifying…", icons::INFO, "pending"),
            Self::Failed(_) => ("No verdict", icons::INFO, "warning"),
            Self::HasErrors => ("Not verified", icons::MINUS, "idle"),
            Self::Known(verdict) => match **verdict {
                Some(Verdict::Verified(_)) => ("Verified", icons::CHECK, "good"),
                Some(Verdict::Counterexample(_)) => ("Counterexample", icons::ALERT, "danger"),
                Some(Verdict::NoVerdict(_)) => ("No verdict", icons::INFO, "warning"),
                None => Self::HasErrors.look(),
            },
        }
    }
}

#[component]
pub(crate) fn VerdictButton() -> impl IntoView {
    let has_errors = use_app().document.has_errors;
    let edited = edited_files();
    let asked = query(move || {
        (!has_errors.get()).then(|| Verify {
            edited: edited.get(),
        })
    });
    let standing = Memo::new(move |_| match (asked.failure.get(), asked.answer.get()) {
        _ if has_errors.get() => Standing::HasErrors,
        _ if asked.pending.get() => Standing::Pending,
        (Some(failure), _) => Standing::Failed(failure.to_string()),
        (None, answer) => answer.map_or(Standing::Pending, Standing::Known),
    });
    let look = Memo::new(move |_| standing.read().look());
    let is_open = RwSignal::new(false);
    let files = move || {
        let count = edited.read().len();
        (count > 0)
            .then(|| view! { <span class="verdict-files">{format!("{count} edited")}</span> })
    };
    view! {
        <button
            type="button"
            class=move || format!("button verdict {}", look.get().2)
            title="Do the parts behave like the whole?"
            aria-haspopup="dialog"
            on:click=move |_| is_open.set(true)
        >
            <Icon icon=Signal::derive(move || look.get().1) />
            <span class="verdict-word">{move || look.get().0}</span>
            {files}
        </button>
        <Show when=move || is_open.get()>
            <Dialog title="Verification" on_close=move || is_open.set(false)>
                <div class="stack" role="status">{move || details(&standing.read(), is_open)}</div>
                <edited::EditedFiles />
            </Dialog>
        </Show>
    }
}

fn note(tone: &str, text: String) -> AnyView {
    view! { <p class=format!("note {tone}") dir="auto">{text}</p> }.into_any()
}

fn details(standing: &Standing, is_open: RwSignal<bool>) -> AnyView {
    let verdict = match standing {
        Standing::Pending => return note("", "Verifying…".to_owned()),
        Standing::Failed(why) => return note("warning", why.clone()),
        Standing::Known(verdict) => verdict.as_ref().as_ref(),
        Standing::HasErrors => None,
    };
    match verdict {
        None => note(
            "",
            "The global model has errors. It is verified as soon as they are fixed.".to_owned(),
        ),
        Some(Verdict::NoVerdict(why)) => note("warning", why.message.clone()),
        Some(Verdict::Counterexample(found)) => counterexample(found, is_open),
        Some(Verdict::Verified(_)) => {
            let claims =
                ESTABLISHED.map(|claim| view! { <li><Icon icon=icons::CHECK />{claim}</li> });
            let summary = "Run together, the parts behave like the global model, whatever is decided and whoever is slow.";
            view! {
                {note("good", summary.to_owned())}
                <ul class="verdict-claims">{claims}</ul>
            }
            .into_any()
        }
    }
}

fn counterexample(found: &Counterexample, is_open: RwSignal<bool>) -> AnyView {
    let lines = found
        .story
        .iter()
        .map(|line| view! { <li dir="auto">{line.clone()}</li> });
    let story = (!found.story.is_empty()).then(|| {
        view! {
            <div class="verdict-story" role="region" aria-label="The run" tabindex="0">
                <ol>{lines.collect_view()}</ol>
            </div>
        }
    });
    let (problem, found) = (note("danger", found.problem.message.clone()), found.clone());
    let open = move |_| {
        play::show_counterexample(&found);
        is_open.set(false);
    };
    view! {
        {problem}
        {story}
        <div class="row">
            <button type="button" class="button primary" on:click=open>
                <Icon icon=icons::PLAY />
                "Open in Play"
            </button>
        </div>
    }
    .into_any()
}
