//! The import report: all that was assumed, rewritten or left out.

use std::sync::Arc;

use leptos::prelude::*;
use unbraid_bpmn::{Note, NoteKind};
use unbraid_page_logic::file_names;

use super::Imported;
use crate::remarks::{self, Heading};
use crate::state::use_app;
use crate::widgets::{Dialog, Icon, icons};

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
            meaning: "Drawn differently, with the same behaviour.",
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

impl Imported {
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
        let mut text = format!("Import report for {}\n", self.source.file_name);
        for (section, notes) in self.sections() {
            text.extend(["\n", section.title, "\n"]);
            text.extend(notes.iter().flat_map(|it| ["- ", &it.message, "\n"]));
        }
        let stem = file_names::stem(&self.source.file_name);
        use_app()
            .downloads
            .start(&format!("{stem}-import-report.txt"), text.as_bytes());
    }
}

#[component]
pub(super) fn ReportDialog(imported: Arc<Imported>, on_close: Callback<()>) -> impl IntoView {
    let lead = match imported.notes.is_empty() {
        true => "Nothing had to be assumed, rewritten or left out.",
        false => "This is how the model differs from the file.",
    };
    let lead = format!("{lead} The file itself is not changed.");
    let sections = imported
        .sections()
        .map(|(it, notes)| section(it, &notes, on_close))
        .collect_view();
    let title = format!("Imported {}", imported.source.file_name);
    let lanes = imported.clone();
    view! {
        <Dialog title on_close>
            <p class="import-lead">{lead}</p>
            <div class="note-list" role="group" aria-label="Import report" tabindex="0">{sections}</div>
            <div class="dialog-actions">
                <LanesAsActors imported=lanes class="button" />
                <button type="button" class="button" on:click=move |_| imported.download()>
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

/// A button, if the lanes of a collaboration became candidate groups.
#[component]
pub(super) fn LanesAsActors(imported: Arc<Imported>, class: &'static str) -> impl IntoView {
    let has_lanes = imported.notes.iter().any(|it| it.code == "candidate-group");
    let mut source = imported.source.clone();
    source.options.lanes_as_actors = true;
    let title = "Opens the file again as a further model, in which each lane is a participant";
    has_lanes.then(|| {
        view! {
            <button type="button" class=class title=title on:click=move |_| super::read(source.clone())>
                "Open with lanes as actors"
            </button>
        }
    })
}

fn section(heading: &Heading, notes: &[&Note], on_close: Callback<()>) -> AnyView {
    let notes = notes.iter().map(|it| (&*it.message, it.element.as_deref()));
    remarks::section(heading, &notes.collect::<Vec<_>>(), on_close)
}
