//! The import report: all that was assumed, rewritten or left out.

use std::sync::Arc;

use leptos::prelude::*;
use unbraid_bpmn::{Note, NoteKind};
use unbraid_model::Element;

use crate::browser;
use crate::state::use_app;
use crate::views::View;
use crate::widgets::{Dialog, Icon, icons};

/// The dialog lists this many notes of a kind, and this many characters of each. The download has all.
const MOST_NOTES: usize = 200;
const LONGEST_NOTE: usize = 2000;

pub(super) struct Report {
    pub(super) file_name: String,
    pub(super) notes: Vec<Note>,
}

struct Section {
    kind: NoteKind,
    title: &'static str,
    meaning: &'static str,
    class: &'static str,
}

/// What needs the user's attention comes first.
const SECTIONS: [Section; 3] = [
    Section {
        kind: NoteKind::Assumed,
        title: "Assumed",
        meaning: "The file does not say, so please check.",
        class: "tag warning",
    },
    Section {
        kind: NoteKind::Rewritten,
        title: "Rewritten",
        meaning: "Another form, with the same behaviour.",
        class: "tag accent",
    },
    Section {
        kind: NoteKind::LeftOut,
        title: "Left out",
        meaning: "Only your original file has this.",
        class: "tag",
    },
];

impl Report {
    /// The sections that have notes.
    fn sections(&self) -> impl Iterator<Item = (&'static Section, Vec<&Note>)> {
        let notes = |kind| {
            self.notes
                .iter()
                .filter(|it| it.kind == kind)
                .collect::<Vec<_>>()
        };
        let all = SECTIONS.iter().map(move |it| (it, notes(it.kind)));
        all.filter(|(_, notes)| !notes.is_empty())
    }

    fn download(&self) {
        let mut text = format!("Import report for {}\n", self.file_name);
        for (section, notes) in self.sections() {
            text.extend(["\n", section.title, "\n"]);
            text.extend(notes.iter().flat_map(|it| ["- ", &it.message, "\n"]));
        }
        let stem = browser::file_stem(&self.file_name);
        browser::download(&format!("{stem}-import-report.txt"), text.as_bytes());
    }
}

#[component]
pub(super) fn ReportDialog(report: Arc<Report>, on_close: Callback<()>) -> impl IntoView {
    let lead = match report.notes.is_empty() {
        true => "Nothing had to be assumed, rewritten or left out.",
        false => "This is how the model differs from the file.",
    };
    let lead = format!("{lead} The file itself is not changed.");
    let sections = report
        .sections()
        .map(|(it, notes)| section(it, &notes, on_close))
        .collect_view();
    view! {
        <Dialog title=format!("Imported {}", report.file_name) on_close>
            <p class="import-lead">{lead}</p>
            <div class="import-report" role="group" aria-label="Import report" tabindex="0">{sections}</div>
            <div class="dialog-actions">
                <button type="button" class="button" on:click=move |_| report.download()>
                    <Icon icon=icons::DOWNLOAD />
                    "Download the report"
                </button>
                <button type="button" class="button primary" autofocus on:click=move |_| on_close.run(())>
                    "Continue"
                </button>
            </div>
        </Dialog>
    }
}

fn section(section: &'static Section, notes: &[&Note], on_close: Callback<()>) -> AnyView {
    let ids = use_app().document.model.read_untracked().id_pool();
    let row = |note: &&Note| {
        let element = note.element.clone().filter(|id| ids.contains(id));
        view! {
            <li>
                <span>{shortened(&note.message)}</span>
                {element.map(|id| show_button(id, on_close))}
            </li>
        }
    };
    let unlisted = notes.len().saturating_sub(MOST_NOTES);
    view! {
        <section aria-label=section.title>
            <div class="row">
                <h3>{section.title}</h3>
                <span class=section.class>{notes.len()}</span>
                <span class="muted">{section.meaning}</span>
            </div>
            <ul>
                {notes.iter().take(MOST_NOTES).map(row).collect_view()}
                {(unlisted > 0).then(|| view! { <li class="muted">{format!("The download lists {unlisted} more.")}</li> })}
            </ul>
        </section>
    }
    .into_any()
}

fn show_button(id: String, on_close: Callback<()>) -> impl IntoView {
    let show = move |_| {
        let app = use_app();
        app.view.set(View::Model);
        app.selection.set(vec![Element::Node(id.as_str().into())]);
        on_close.run(());
    };
    view! { <button type="button" class="button quiet small" title="Select it in the model" on:click=show>"Show"</button> }
}

fn shortened(message: &str) -> String {
    match message.char_indices().nth(LONGEST_NOTE) {
        Some((end, _)) => format!("{}… The download has the rest.", &message[..end]),
        None => message.to_owned(),
    }
}
