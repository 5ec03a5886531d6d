//! The contract: its source for the pane, and its files for download.

mod listing;

use std::rc::Rc;

use serde::{Deserialize, Serialize};
use unbraid_model::Finding;
use unbraid_solidity::{Contract, Error, Options, generate};

pub use listing::Passage;

use super::Exported;
use crate::{Job, Session, Transformed, examples};

/// The contract of the latest state without errors, if there has been one.
struct Generated(Option<Result<Contract, Error>>);

fn generated(session: &mut Session) -> Rc<Generated> {
    session.cached(|session| Generated(session.last_good().map(|it| with_hooks(&it))))
}

fn with_hooks(transformed: &Transformed) -> Result<Contract, Error> {
    let parts = &transformed.transformation.derived.parts;
    let mut contract = generate(parts, &Options::default())?;
    if let Some(hooks) = examples::hooks(&transformed.model) {
        hooks.clone_into(&mut contract.hooks);
    }
    Ok(contract)
}

fn sentence(error: &Error) -> String {
    let mut text = format!("{error}.");
    text[..1].make_ascii_uppercase();
    text
}

/// One file of the contract, ready to show.
#[derive(Serialize, Deserialize)]
pub struct ShowContract {
    /// Its position among [`Listing::files`].
    pub file: usize,
}

/// What the contract's pane shows.
#[derive(Serialize, Deserialize)]
pub struct Listing {
    /// The names of all files.
    pub files: Vec<String>,
    /// The chosen one.
    pub passages: Vec<Passage>,
    /// How much of the code that Ethereum allows it compiles to, in words.
    pub size: String,
    /// Whether it is too big, or could spin.
    pub findings: Vec<Finding>,
    /// The tasks of the chain whose hooks must be written before deploying.
    pub required_hooks: Vec<String>,
}

impl Job for ShowContract {
    /// The listing, or a sentence on why there is none.
    type Answer = Result<Listing, String>;

    fn run(self, session: &mut Session) -> Self::Answer {
        let generated = generated(session);
        let contract = generated.0.as_ref().ok_or(super::export::HAS_ERRORS)?;
        let contract = contract.as_ref().map_err(sentence)?;
        let (files, interface) = (contract.files(), &contract.interface);
        let (size, limit) = (contract.estimated_size, Options::default().max_size);
        Ok(Listing {
            passages: listing::passages(&files[self.file % files.len()].1, interface),
            files: files.iter().map(|(name, _)| (*name).to_owned()).collect(),
            size: format!("about {}% of the size limit", (size * 100).div_ceil(limit)),
            findings: contract.findings.clone(),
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
    /// The name of the one file that is wanted. Without it, all come as a zip archive.
    pub only: Option<String>,
}

impl Job for ExportContract {
    type Answer = Exported;

    fn run(self, session: &mut Session) -> Exported {
        session.transformed().ok_or(super::export::HAS_ERRORS)?;
        let generated = generated(session);
        let contract = generated.0.as_ref().ok_or(super::export::HAS_ERRORS)?;
        let contract = contract.as_ref().map_err(sentence)?;
        if let Some(error) = contract.findings.iter().find(|finding| finding.is_error()) {
            return Err(error.message.clone());
        }
        let mut files = contract
            .files()
            .into_iter()
            .map(|(name, text)| (name.to_owned(), text.into_bytes()));
        match self.only {
            Some(wanted) => files
                .find(|(name, _)| *name == wanted)
                .map(|(_, bytes)| bytes)
                .ok_or(format!("There is no {wanted}.")),
            None => unbraid_targets::zip(&files.collect::<Vec<_>>())
                .map_err(|error| format!("The archive could not be written: {error}.")),
        }
    }
}
