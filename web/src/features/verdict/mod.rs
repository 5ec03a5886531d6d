//! The verdict in the top bar, and the dialog behind it.

mod edited;

use std::sync::Arc;

use leptos::prelude::*;
use unbraid_model::Element;
use unbraid_verify::{Counterexample, Gap, Verdict, gaps};
use unbraid_worker::jobs::Verify;

pub(crate) use edited::install;

use crate::remarks;
use crate::state::{Request, query, use_app};
use crate::widgets::{Dialog, Icon, icons};

const ESTABLISHED: [&str; 6] = [
    "Tasks can happen in exactly the orders that the global model allows.",
    "There is no deadlock, and every model that starts also ends.",
    "Every message is received.",
    "The chain rejects no transaction.",
    "Every task reads the value that it reads in the global model.",
    "No private value becomes readable on the chain.",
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
    let edited = use_app().edited_files;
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
    // "Verified" alone would seem to vouch for the conditions and code that came with a file.
    let is_partial = Memo::new(move |_| {
        let document = use_app().document;
        let is_verified = matches!(&*standing.read(), Standing::Known(it) if matches!(**it, Some(Verdict::Verified(_))));
        let has_imported = || {
            gaps(&document.model.read_untracked())
                .iter()
                .any(|it| it.kind.is_imported())
        };
        is_verified && (!document.import_warnings.read().is_empty() || has_imported())
    });
    let files = move || {
        let count = edited.read().len();
        (count > 0)
            .then(|| view! { <span class="verdict-files">{format!("{count} edited")}</span> })
    };
    view! {
        <button
            type="button"
            class=move || format!("button verdict {}", look.get().2)
            title="Do the parties’ processes, run together, follow the global model?"
            aria-haspopup="dialog"
            on:click=move |_| is_open.set(true)
        >
            <Icon icon=Signal::derive(move || look.get().1) />
            <span class="verdict-word">{move || look.get().0}</span>
            {move || is_partial.get().then(|| view! { <span class="verdict-files">"flow only"</span> })}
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
            let summary = "Run together, the parts follow the flow of the global model, whatever is decided and whoever is slow.";
            view! {
                {note("good", summary.to_owned())}
                <ul class="verdict-claims">{claims}</ul>
                {not_covered(is_open)}
            }
            .into_any()
        }
    }
}

fn not_covered(is_open: RwSignal<bool>) -> impl IntoView {
    const ALWAYS: &str = "The verdict does not look at times, conditions, code, the files for an engine or the contract. It tries every outcome of every decision, and every event at any moment.";
    const IMPORT: &str = "Where the import changed what your file does. Export lists these places.";
    let document = use_app().document;
    let on_close = Callback::new(move |()| is_open.set(false));
    let row = |gap: Gap| {
        let elements = gap.elements.into_iter().map(Element::Node).collect();
        view! { <li><span>{gap.message}</span>{remarks::show_button(elements, on_close)}</li> }
    };
    let rows = gaps(&document.model.read_untracked()).into_iter().map(row);
    let import = !document.import_warnings.read_untracked().is_empty();
    view! {
        <section class="note-list verdict-gaps" aria-label="Not covered">
            <h3>"Not covered"</h3>
            <p class="muted">{ALWAYS}</p>
            <ul>{rows.collect_view()}{import.then(|| view! { <li>{IMPORT}</li> })}</ul>
        </section>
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
        use_app().request(Request::PlayCounterexample(Box::new(found.clone())));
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
