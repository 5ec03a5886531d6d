//! The files that users download. They come from the functions that the command calls.

use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use serde::{Deserialize, Serialize};
use unbraid_bpmn::{Note, write_global};
use unbraid_diagram::Diagram;
use unbraid_diagram::svg::{self, Theme};
use unbraid_export::{Export, Ledger, Warning};
use unbraid_targets::{
    Target, chain_file, collaboration_file, local_files, pia_file, psa_file, zip,
};

use super::ModelId;
use crate::{Job, Session};

/// A file's content, or a sentence on why there is none.
pub type Exported = Result<Vec<u8>, String>;

pub(super) const HAS_ERRORS: &str = "The global model has errors. Fix them first.";
const NO_SUCH_MODEL: &str = "There is no such model.";

/// What to know before deploying an export.
#[derive(Serialize, Deserialize)]
pub struct ListWarnings {
    /// The engine that the local models are for.
    pub target: Target,
    /// What runs the on-chain model.
    pub ledger: Ledger,
    /// Of the model's import.
    pub notes: Vec<Note>,
}

impl Job for ListWarnings {
    /// None for a model that has no export: one with errors, or one that the ledger cannot run.
    type Answer = Vec<Warning>;

    fn run(self, session: &mut Session) -> Vec<Warning> {
        let Some(transformed) = session.transformed() else {
            return Vec::new();
        };
        let derived = &transformed.transformation.derived;
        let export = Export::on_ledger(derived, self.target, self.ledger, &self.notes);
        match export.refusal() {
            Some(_) => Vec::new(),
            None => export.warnings().to_vec(),
        }
    }
}

/// All generated files as a zip archive.
#[derive(Serialize, Deserialize)]
pub struct ExportAll {
    /// The engine that the local models are for.
    pub target: Target,
    /// What runs the on-chain model.
    pub ledger: Ledger,
    /// Of the model's import, for the READMEs.
    pub notes: Vec<Note>,
}

impl Job for ExportAll {
    type Answer = Exported;

    fn run(self, session: &mut Session) -> Exported {
        let transformed = session.transformed().ok_or(HAS_ERRORS)?;
        let derived = &transformed.transformation.derived;
        let export = Export::on_ledger(derived, self.target, self.ledger, &self.notes);
        if let Some(refusal) = export.refusal() {
            return Err(super::contract::sentence(refusal));
        }
        zip(&export.files()).map_err(|error| format!("The archive could not be written: {error}."))
    }
}

/// One model as a BPMN file. The global model may have errors.
#[derive(Serialize, Deserialize)]
pub struct ExportModel {
    /// Which.
    pub model: ModelId,
    /// The engine that a local model is for.
    pub target: Target,
}

impl Job for ExportModel {
    type Answer = Exported;

    fn run(self, session: &mut Session) -> Exported {
        if self.model == ModelId::Global {
            return Ok(write_global(&*session.model().ok_or(NO_SUCH_MODEL)?).into_bytes());
        }
        let transformed = session.transformed().ok_or(HAS_ERRORS)?;
        let derived = &transformed.transformation.derived;
        let file = match &self.model {
            ModelId::Global => None,
            ModelId::Pia => Some(pia_file(derived)),
            ModelId::Psa => Some(psa_file(derived)),
            ModelId::Local(actor) => local_files(derived, actor, self.target).into_iter().next(),
            ModelId::Chain => chain_file(derived),
            ModelId::Collaboration => Some(collaboration_file(derived)),
        };
        Ok(file.ok_or(NO_SUCH_MODEL)?.1)
    }
}

/// One diagram as an SVG file, which brings its font along.
#[derive(Serialize, Deserialize)]
pub struct ExportPicture {
    /// What it shows.
    pub diagram: Arc<Diagram>,
    /// What the picture is called.
    pub title: String,
}

impl Job for ExportPicture {
    type Answer = Vec<u8>;

    fn run(self, _: &mut Session) -> Vec<u8> {
        let font = STANDARD.encode(include_bytes!("../../../static/arimo.woff2"));
        let style = format!(
            "<style>\n@font-face{{font-family:Arimo;src:url(data:font/woff2;base64,{font})}}"
        );
        let picture = svg::document(&self.diagram, &self.title, Theme::Light);
        picture.replacen("<style>", &style, 1).into_bytes()
    }
}
