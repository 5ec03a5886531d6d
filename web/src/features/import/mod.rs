//! Opening BPMN files, whichever tool saved them.

mod picker;
mod refusal;
mod report;

use std::cell::OnceCell;
use std::sync::Arc;

use leptos::prelude::*;
use unbraid_bpmn::{MAX_FILE_BYTES, Note, ProcessChoice};
use unbraid_model::Global;
use unbraid_worker::jobs::{Obstacle, OpenFile, Opening, Refusal};
use web_sys::File;

use crate::browser;
use crate::features::library;
use crate::state::use_app;
use crate::widgets::{MenuItem, icons};
use crate::workers::ask;
use picker::Picker;
use refusal::Refused;
use report::{Report, ReportDialog};

/// A larger file takes long enough for the user to wonder.
const LARGE_FILE_BYTES: usize = 2 << 20;

/// A file with several processes, kept until one of them has opened.
struct Offer {
    file_name: String,
    bytes: Vec<u8>,
    processes: Vec<ProcessChoice>,
}

/// The dialog on show.
#[derive(Clone)]
enum Step {
    Picking(Arc<Offer>),
    Refused {
        file_name: String,
        refusal: Refusal,
        offer: Option<Arc<Offer>>,
    },
    Reporting(Arc<Report>),
}

#[derive(Clone, Copy, Default)]
struct Importer {
    step: RwSignal<Option<Step>>,
    /// That of the file imported last, and which of the opened models it gave.
    report: StoredValue<Option<(u32, Arc<Report>)>>,
    /// The imported files' names, in lower case.
    originals: StoredValue<Vec<String>>,
}

fn importer() -> Importer {
    thread_local! {
        static IMPORTER: OnceCell<Importer> = const { OnceCell::new() };
    }
    IMPORTER.with(|importer| *importer.get_or_init(Importer::default))
}

/// Creates the state under the root owner.
pub(super) fn install() {
    importer();
}

/// Opens a file as a further model, or says why not and leaves the open model as it is.
pub(crate) fn open_file(file: &File) {
    let (name, size) = (file.name(), file.size() as usize);
    if size > MAX_FILE_BYTES {
        let limit = MAX_FILE_BYTES >> 20;
        return refuse(
            name,
            format!("The file is larger than the limit of {limit} MiB."),
        );
    }
    if size > LARGE_FILE_BYTES {
        use_app().toasts.info(format!("Opening {name}…"));
    }
    browser::read_bytes(file, move |bytes| match bytes {
        Some(bytes) => read(name, bytes, None),
        None => refuse(name, "The browser could not read the file.".to_owned()),
    });
}

/// `name`, unless a download of that name could take the place of a file that was imported.
pub(crate) fn spare_originals(mut name: String) -> String {
    let originals = importer().originals.read_value();
    while originals.contains(&name.to_lowercase()) {
        name.insert_str(name.rfind('.').unwrap_or(name.len()), "-unbraid");
    }
    name
}

/// Shows the import report again, if the open model has one.
#[component]
pub(crate) fn ReportMenuItem() -> impl IntoView {
    let (model, report) = importer().report.get_value()?;
    let show = move || importer().show(Step::Reporting(report.clone()));
    (model == opened_models())
        .then(|| view! { <MenuItem icon=icons::INFO label="Import report…" on_press=show /> })
}

#[component]
pub(crate) fn ImportDialogs() -> impl IntoView {
    let step = importer().step;
    let on_close = Callback::new(move |()| step.set(None));
    move || {
        step.get().map(|step| match step {
            Step::Picking(offer) => view! { <Picker offer on_close /> }.into_any(),
            Step::Reporting(report) => view! { <ReportDialog report on_close /> }.into_any(),
            Step::Refused {
                file_name,
                refusal,
                offer,
            } => view! { <Refused file_name refusal offer on_close /> }.into_any(),
        })
    }
}

/// `picked` is the file's offer, and the id of the process that the user took from it.
fn read(file_name: String, bytes: Vec<u8>, picked: Option<(Arc<Offer>, String)>) {
    let (offer, process) = picked.unzip();
    let job = OpenFile {
        bytes: bytes.clone(),
        process,
    };
    ask(job, move |opening| match opening {
        Opening::Opened {
            model,
            notes,
            foreign,
        } => importer().accept(file_name, *model, notes, foreign),
        Opening::Several(processes) => importer().show(Step::Picking(Arc::new(Offer {
            file_name,
            bytes,
            processes,
        }))),
        Opening::Refused(refusal) => importer().show(Step::Refused {
            file_name,
            refusal,
            offer,
        }),
    });
}

fn refuse(file_name: String, message: String) {
    let obstacle = Obstacle {
        message,
        ..Obstacle::default()
    };
    importer().show(Step::Refused {
        file_name,
        refusal: Refusal {
            obstacles: vec![obstacle],
            ..Refusal::default()
        },
        offer: None,
    });
}

fn opened_models() -> u32 {
    use_app().document.revision.get_untracked().document
}

impl Importer {
    fn show(self, step: Step) {
        self.step.set(Some(step));
    }

    fn accept(self, file_name: String, model: Global, notes: Vec<Note>, foreign: bool) {
        self.step.set(None);
        let before = opened_models();
        let warnings = notes.iter().filter(|note| note.changes_behaviour());
        library::open_new(model, warnings.cloned().collect());
        // The user may have preferred to stay with a model that could not be saved.
        let is_open = opened_models() != before;
        if is_open && (foreign || !notes.is_empty()) {
            self.originals.write_value().push(file_name.to_lowercase());
            let report = Arc::new(Report { file_name, notes });
            self.report
                .set_value(Some((opened_models(), report.clone())));
            self.show(Step::Reporting(report));
        }
    }
}

/// `1 task`, `2 tasks`
fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
