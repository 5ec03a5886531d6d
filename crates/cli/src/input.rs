//! The global model that a command is given.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::ValueHint;
use unbraid_bpmn::{MAX_FILE_BYTES, Note, ReadOptions, Span};
use unbraid_model::{CheckedModel, Finding, Global};
use unbraid_verify::report::{has_stakes, stall_findings};

use crate::console::{self, printable};
use crate::output::Output;
use crate::progress::Progress;
use crate::report::{Diagnostic, Report, Source};
use crate::warnings::Strictness;

/// How many of an import's changes are listed by commands that import on the way.
const CHANGES_SHOWN: usize = 10;

#[derive(clap::Args)]
pub(crate) struct Input {
    /// A global model, or a BPMN file from another tool
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// Which process to take from a file that holds several, by id or name
    #[arg(long, value_name = "ID")]
    process: Option<String>,
    /// Make actors of the lanes of pools that exchange messages, and not candidate groups
    #[arg(long, conflicts_with = "process")]
    lanes_as_actors: bool,
    /// Let this exclusive gateway follow another pool's choice, as a refusal suggests
    #[arg(long, value_name = "ID", conflicts_with = "process")]
    follow: Vec<String>,
}

/// A model that was read, and may have errors.
pub(crate) struct Opened {
    pub(crate) model: Global,
    pub(crate) origin: Origin,
}

/// The file that a model came from, for later messages to point at.
pub(crate) struct Origin {
    /// What importing it changed.
    pub(crate) notes: Vec<Note>,
    /// Where each element is.
    pub(crate) spans: BTreeMap<String, Span>,
    source: Source,
}

impl Input {
    pub(crate) fn path(&self) -> &Path {
        &self.file
    }

    /// The path as it is safe to show.
    pub(crate) fn name(&self) -> String {
        console::path(&self.file)
    }

    /// Whether a path leads to this very file, by whatever links.
    pub(crate) fn is(&self, path: &Path) -> bool {
        // Comparing opens both, and opening a named pipe can block.
        self.file.is_file()
            && path.is_file()
            && same_file::is_same_file(&self.file, path).unwrap_or(false)
    }

    /// Refuses output that would replace or remove this very file.
    pub(crate) fn protect_from(&self, output: &Output) -> Result<(), Report> {
        if output.paths().any(|path| self.is(path)) {
            let message = format!("the output would replace the input, {}", self.name());
            return Err(Report::error(message).hint("Give --out another place."));
        }
        Ok(())
    }

    /// Reads the model, and prints nothing.
    pub(crate) fn open(&self) -> Result<Opened, Report> {
        let _progress = Progress::start("Reading");
        let bytes = read_limited(&self.file)?;
        let mut options = ReadOptions::default();
        options.process.clone_from(&self.process);
        options.lanes_as_actors = self.lanes_as_actors;
        options.follow.clone_from(&self.follow);
        let result = unbraid_bpmn::read(&bytes, &options);
        let source = Source::new(self.name(), bytes);
        match result {
            Ok(import) => Ok(Opened {
                model: import.model,
                origin: Origin {
                    notes: import.notes,
                    spans: import.spans,
                    source,
                },
            }),
            Err(error) => Err(Report::new(Diagnostic::of_refusal(&error), source)),
        }
    }

    /// Reads and checks the model, and prints its warnings and what importing it changed.
    pub(crate) fn checked(&self) -> Result<CheckedModel, Report> {
        let (model, origin) = self.checked_with_origin()?;
        Strictness::default().heed_import(&origin)?;
        Ok(model)
    }

    /// Like [`Input::checked`], but leaves the warnings of changed behaviour to the caller.
    pub(crate) fn checked_with_origin(&self) -> Result<(CheckedModel, Origin), Report> {
        let Opened { model, origin } = self.open()?;
        print_changes(&origin.notes);
        match CheckedModel::new(model) {
            Ok(model) => {
                origin.findings(model.warnings()).print();
                Ok((model, origin))
            }
            Err(findings) => {
                Strictness::default().heed_import(&origin)?;
                Err(origin.findings(&findings))
            }
        }
    }
}

impl Opened {
    /// The model's errors and warnings.
    pub(crate) fn check(&self) -> Report {
        match CheckedModel::new(self.model.clone()) {
            Ok(model) => (self.origin).findings(&[model.warnings(), &stalls(&model)].concat()),
            Err(findings) => self.origin.findings(&findings),
        }
    }
}

impl Origin {
    pub(crate) fn report(&self, diagnostics: Vec<Diagnostic>) -> Report {
        Report::new(diagnostics, self.source.clone())
    }

    pub(crate) fn findings(&self, findings: &[Finding]) -> Report {
        self.report(Diagnostic::of_findings(findings, &self.spans))
    }
}

/// Where a silent party can lock money, or gain it. Only the rules can say who needs whom.
pub(crate) fn stalls(model: &CheckedModel) -> Vec<Finding> {
    if !has_stakes(&**model) {
        return Vec::new();
    }
    let _progress = Progress::start("Looking for stalls");
    stall_findings(model, &unbraid_rules::transform(model).derived.psa)
}

fn print_changes(notes: &[Note]) {
    let notes: Vec<_> = notes.iter().filter(|it| !it.changes_behaviour()).collect();
    for note in notes.iter().take(CHANGES_SHOWN) {
        console::message(format!("note: {}", printable(&note.message)));
    }
    if let more @ 1.. = notes.len().saturating_sub(CHANGES_SHOWN) {
        console::message(format!(
            "note: and {more} more; `unbraid import` lists all changes"
        ));
    }
}

/// A file's bytes. One past the size limit is refused unread; a pipe is read no further than that.
pub(crate) fn read_limited(path: &Path) -> Result<Vec<u8>, Report> {
    let limit = MAX_FILE_BYTES as u64;
    let name = console::path(path);
    let unreadable =
        |error: io::Error| Report::error(format!("cannot read {name}: {error}")).code("unreadable");
    let file = File::open(path).map_err(unreadable)?;
    let size = file.metadata().map_err(unreadable)?.len();
    if size <= limit {
        let mut bytes = Vec::with_capacity(size as usize);
        file.take(limit + 1)
            .read_to_end(&mut bytes)
            .map_err(unreadable)?;
        if bytes.len() <= MAX_FILE_BYTES {
            return Ok(bytes);
        }
    }
    let message = format!("{name} is larger than the limit of {} MiB", limit >> 20);
    Err(Report::error(message).code("too-large"))
}
