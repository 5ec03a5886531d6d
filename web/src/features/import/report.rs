//! The import report: all that was assumed, rewritten or left out.

use std::sync::Arc;

use leptos::prelude::*;
use unbraid_bpmn::{Note, NoteKind};

use crate::browser;
use crate::features::notes::{self, Heading};
use crate::widgets::{Dialog, Icon, icons};

pub(super) struct Report {
    pub(super) file_name: String,
    pub(super) notes: Vec<Note>,
}

/// What needs the user's attention comes first.
const SECTIONS: [(NoteKind, Heading); 3] = [
    (
        NoteKind::Assumed,
        Heading {
            title: "Assumed",
            meaning: "The file does not say, so please check.",
            class: "tag warning",
        },
    ),
    (
        NoteKind::Rewritten,
        Heading {
            title: "Rewritten",
            meaning: "Another form, with the same behaviour.",
            class: "tag accent",
        },
    ),
    (
        NoteKind::LeftOut,
        Heading {
            title: "Left out",
            meaning: "Only your original file has this.",
            class: "tag",
        },
    ),
];

impl Report {
    /// The sections that have notes.
    fn sections(&self) -> impl Iterator<Item = (&'static Heading, Vec<&Note>)> {
        let notes = |kind| {
            self.notes
                .iter()
                .filter(|it| it.kind == kind)
                .collect::<Vec<_>>()
        };
        let all = SECTIONS
            .iter()
            .map(move |(kind, heading)| (heading, notes(*kind)));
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
            <div class="note-list" role="group" aria-label="Import report" tabindex="0">{sections}</div>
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

fn section(heading: &Heading, notes: &[&Note], on_close: Callback<()>) -> AnyView {
    let notes = notes.iter().map(|it| (&*it.message, it.element.as_deref()));
    notes::section(heading, &notes.collect::<Vec<_>>(), on_close)
}
