//! The contract: its source for the pane, and its files for download.

mod listing;

use std::cell::OnceCell;
use std::rc::Rc;

use serde::{Deserialize, Serialize};
use unbraid_export::{Ledger, Sources};
use unbraid_model::Finding;
use unbraid_solidity::{Error, INTERFACE_FILE, Options};
use unbraid_targets::paths::file_name;

pub use listing::Passage;

use super::Exported;
use crate::{Job, Session, Transformed, examples};

/// The contract of the latest state without errors, if there has been one.
type Generated = Option<Result<Sources, Error>>;

/// Each is made when it is first asked for.
#[derive(Default)]
struct ByLedger([OnceCell<Rc<Generated>>; Ledger::ALL.len()]);

fn generated(session: &mut Session, ledger: Ledger) -> Rc<Generated> {
    let all = session.cached(|_| ByLedger::default());
    let generate = || Rc::new(session.last_good().map(|it| with_hooks(&it, ledger)));
    all.0[ledger as usize].get_or_init(generate).clone()
}

fn with_hooks(transformed: &Transformed, ledger: Ledger) -> Result<Sources, Error> {
    let parts = &transformed.transformation.derived.parts;
    let mut sources = Sources::generate(parts, ledger, &Options::default())?;
    if let Sources::Solidity(contract) = &mut sources
        && let Some(hooks) = examples::hooks(&transformed.model)
    {
        hooks.clone_into(&mut contract.hooks);
    }
    Ok(sources)
}

pub(super) fn sentence(error: &Error) -> String {
    let mut text = format!("{error}.");
    text[..1].make_ascii_uppercase();
    text
}

/// One file of the contract, ready to show.
#[derive(Serialize, Deserialize)]
pub struct ShowContract {
    /// What it is to run on.
    pub ledger: Ledger,
    /// Its position among [`Listing::files`].
    pub file: usize,
}

/// What the contract's pane shows.
#[derive(Serialize, Deserialize)]
pub struct Listing {
    /// The names of the files that depend on the model.
    pub files: Vec<String>,
    /// The chosen one.
    pub passages: Vec<Passage>,
    /// How much of the code that Ethereum allows it compiles to, in words. Empty for Fabric.
    pub size: String,
    /// Whether it is too big, or could spin.
    pub findings: Vec<Finding>,
    /// The name of the file for business logic.
    pub hooks_file: String,
    /// The tasks of the chain whose hooks must be written before deploying.
    pub required_hooks: Vec<String>,
}

impl Job for ShowContract {
    /// The listing, or a sentence on why there is none.
    type Answer = Result<Listing, String>;

    fn run(self, session: &mut Session) -> Self::Answer {
        let generated = generated(session, self.ledger);
        let contract = (*generated).as_ref().ok_or(super::export::HAS_ERRORS)?;
        let contract = contract.as_ref().map_err(sentence)?;
        let (mut files, interface) = (contract.files(), contract.interface());
        let (size, language) = match contract {
            Sources::Solidity(contract) => {
                let (size, limit) = (contract.estimated_size, Options::default().max_size);
                let size = format!("about {}% of the size limit", (size * 100).div_ceil(limit));
                (size, &listing::SOLIDITY)
            }
            Sources::Go(_) => {
                // The others are the same for every model.
                files.retain(|(path, _)| path.starts_with("process/") || *path == INTERFACE_FILE);
                (String::new(), &listing::GO)
            }
        };
        let shown = &files[self.file % files.len()].1;
        Ok(Listing {
            passages: listing::passages(shown, interface, language),
            files: files
                .iter()
                .map(|(path, _)| file_name(path).to_owned())
                .collect(),
            size,
            findings: contract.findings().to_vec(),
            hooks_file: file_name(contract.hooks_file()).to_owned(),
            required_hooks: interface
                .required_hooks()
                .map(|(it, _)| it.name.clone())
                .collect(),
        })
    }
}

/// The files that `unbraid contract` writes to an empty folder, or to one with an example's hooks.
#[derive(Serialize, Deserialize)]
pub struct ExportContract {
    /// What it is to run on.
    pub ledger: Ledger,
    /// The name of the one file that is wanted. Without it, all come as a zip archive.
    pub only: Option<String>,
}

impl Job for ExportContract {
    type Answer = Exported;

    fn run(self, session: &mut Session) -> Exported {
        session.transformed().ok_or(super::export::HAS_ERRORS)?;
        let generated = generated(session, self.ledger);
        let contract = (*generated).as_ref().ok_or(super::export::HAS_ERRORS)?;
        let contract = contract.as_ref().map_err(sentence)?;
        if let Some(error) = contract
            .findings()
            .iter()
            .find(|finding| finding.is_error())
        {
            return Err(error.message.clone());
        }
        let mut files = contract
            .files()
            .into_iter()
            .map(|(name, text)| (name.to_owned(), text.into_bytes()));
        match self.only {
            Some(wanted) => files
                .find(|(name, _)| file_name(name) == wanted)
                .map(|(_, bytes)| bytes)
                .ok_or(format!("There is no {wanted}.")),
            None => unbraid_targets::zip(&files.collect::<Vec<_>>())
                .map_err(|error| format!("The archive could not be written: {error}.")),
        }
    }
}
