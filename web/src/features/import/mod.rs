//! Opening BPMN files, whichever tool saved them.

mod changes;
mod comparison;
mod kept;
mod linker;
mod original;
mod picker;
mod private;
mod refusal;
mod replay;
mod report;

use std::sync::Arc;

use leptos::prelude::*;
use unbraid_bpmn::{MAX_FILE_BYTES, Note, Original, ProcessChoice, ReadOptions};
use unbraid_model::Global;
use unbraid_worker::jobs::{Comparison, Link, Obstacle, OpenFile, Opening, Refusal};
use web_sys::File;

pub(crate) use changes::{ChangeSigns, ImportRemarks, legend, marks};
pub(crate) use comparison::ComparisonView;

use crate::browser;
use crate::state::{FileId, Request, View, ask, feature_state, use_app};
use crate::widgets::{MenuItem, icons};
use picker::Picker;
use private::PrivatePart;
use refusal::Refused;
use report::ReportDialog;

/// A larger file takes long enough for the user to wonder.
const LARGE_FILE_BYTES: usize = 2 << 20;

/// A file, and what the user chose about it. It is kept so that it can be read in another way.
#[derive(Clone, Default)]
struct Source {
    file_name: String,
    /// It has none if it was kept from an earlier visit.
    id: Option<FileId>,
    bytes: Arc<[u8]>,
    options: ReadOptions,
    /// Those to pick from, if it has several.
    processes: Arc<[ProcessChoice]>,
}

impl Source {
    fn job(&self) -> OpenFile {
        OpenFile {
            bytes: self.bytes.to_vec(),
            options: self.options.clone(),
        }
    }
}

/// What came of a file that opened.
struct Imported {
    source: Source,
    /// Which of the opened models it gave.
    model: u32,
    notes: Vec<Note>,
    original: Option<Arc<Original>>,
    links: Vec<Link>,
}

impl Imported {
    /// That of the open model.
    fn new(source: Source, notes: Vec<Note>, comparison: Option<Box<Comparison>>) -> Self {
        let (original, links) = comparison
            .map(|it| (it.original, it.links))
            .unwrap_or_default();
        Self {
            source,
            model: opened_models(),
            notes,
            original: original.map(Arc::new),
            links,
        }
    }
}

/// The dialog on show.
#[derive(Clone)]
enum Step {
    Picking(Source),
    Refused(Source, Refusal),
    Reporting(Arc<Imported>),
    /// A private part.
    Reading {
        name: String,
        actor: String,
        original: Arc<Original>,
    },
}

#[derive(Clone, Copy, Default)]
struct Importer {
    step: RwSignal<Option<Step>>,
    latest: RwSignal<Option<Arc<Imported>>>,
}

fn importer() -> Importer {
    feature_state(Importer::default)
}

/// Keeps originals, and leaves the Original view when a model without an original is opened.
pub(super) fn install() {
    kept::install();
    let view = use_app().view;
    Effect::new(move || {
        if view.get() == View::Original && !has_original() {
            view.set(View::Model);
        }
    });
}

/// Opens a file as a further model, or says why not and leaves the open model as it is.
pub(crate) fn open_file(file: &File, id: FileId) {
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
        Some(bytes) => read(Source {
            file_name: name,
            id: Some(id),
            bytes: bytes.into(),
            ..Source::default()
        }),
        None => refuse(name, "The browser could not read the file.".to_owned()),
    });
}

/// Whether the open model comes from a file whose diagram can be shown. Tracked.
pub(crate) fn has_original() -> bool {
    importer().current().is_some_and(|it| it.original.is_some())
}

/// Shows the import report again, if the open model has one.
#[component]
pub(crate) fn ReportMenuItem() -> impl IntoView {
    let imported = untrack(|| importer().current())?;
    let show = move || importer().show(Step::Reporting(imported.clone()));
    Some(view! { <MenuItem icon=icons::INFO label="Import report…" on_press=show /> })
}

#[component]
pub(crate) fn ImportDialogs() -> impl IntoView {
    let step = importer().step;
    let on_close = Callback::new(move |()| step.set(None));
    move || {
        step.get().map(|step| match step {
            Step::Picking(source) => view! { <Picker source on_close /> }.into_any(),
            Step::Reporting(imported) => view! { <ReportDialog imported on_close /> }.into_any(),
            Step::Refused(source, refusal) => {
                view! { <Refused source refusal on_close /> }.into_any()
            }
            Step::Reading {
                name,
                actor,
                original,
            } => view! { <PrivatePart name actor original on_close /> }.into_any(),
        })
    }
}

fn read(mut source: Source) {
    // The dialog that asked for it must not ask again meanwhile.
    importer().step.set(None);
    ask(source.job(), move |opening| match opening {
        Opening::Opened {
            model,
            notes,
            comparison,
        } => importer().accept(source, *model, notes, comparison),
        Opening::Several(processes) => {
            source.processes = processes.into();
            importer().show(Step::Picking(source));
        }
        Opening::Refused(refusal) => importer().show(Step::Refused(source, refusal)),
    });
}

fn refuse(file_name: String, message: String) {
    let source = Source {
        file_name,
        ..Source::default()
    };
    let obstacle = Obstacle {
        message,
        ..Obstacle::default()
    };
    let refusal = Refusal {
        obstacles: vec![obstacle],
        ..Refusal::default()
    };
    importer().show(Step::Refused(source, refusal));
}

fn opened_models() -> u32 {
    use_app().document.revision.get_untracked().document
}

impl Importer {
    fn show(self, step: Step) {
        self.step.set(Some(step));
    }

    /// The import that gave the open model. Tracked.
    fn current(self) -> Option<Arc<Imported>> {
        let opened = use_app().document.opened.get();
        self.latest.get().filter(|it| it.model == opened)
    }

    fn accept(
        self,
        source: Source,
        model: Global,
        notes: Vec<Note>,
        comparison: Option<Box<Comparison>>,
    ) {
        let before = opened_models();
        let warnings = notes.iter().filter(|note| note.changes_behaviour());
        use_app().request(Request::OpenModel(
            Box::new(model),
            warnings.cloned().collect(),
        ));
        // The user may have preferred to stay with a model that could not be saved.
        if opened_models() == before {
            return;
        }
        let is_original = comparison.is_some() || !notes.is_empty();
        if let Some(file) = source.id {
            // The other processes of a file would be lost too.
            let is_original = is_original || source.options.process.is_some();
            use_app().request(Request::LinkToFile { file, is_original });
        }
        if !is_original {
            return;
        }
        use_app().downloads.protect(&source.file_name);
        let imported = Arc::new(Imported::new(source, notes, comparison));
        if imported.original.is_some() {
            use_app().view.set(View::Original);
        }
        self.latest.set(Some(imported.clone()));
        self.show(Step::Reporting(imported));
    }
}

/// `1 task`, `2 tasks`
fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}
