//! All of a browser's models as one file.
//!
//! It is JSON and not a zip archive, which Safari would unpack as it downloads it. Each model is a
//! BPMN file within it, so that opening one meets the same limits and checks as any other file.

use serde::{Deserialize, Serialize};
use unbraid_bpmn::{Note, ReadOptions, read, write_global};
use unbraid_model::Global;

use crate::stored::{self, Header};
use crate::{Job, Session};

const FORMAT: &str = "unbraid-models";
const VERSION: u32 = 1;
/// A browser's storage has no room for more.
const MOST_MODELS: usize = 5000;

/// What every version begins with.
#[derive(Deserialize)]
struct Preamble {
    format: String,
    version: u32,
}

#[derive(Serialize, Deserialize)]
struct Backup {
    format: String,
    version: u32,
    models: Vec<Entry>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Entry {
    name: String,
    saved: u64,
    import_warnings: Vec<Note>,
    bpmn: String,
}

/// Writes the file.
#[derive(Serialize, Deserialize)]
pub struct PackModels {
    /// The texts in the browser's storage.
    pub stored: Vec<String>,
}

/// The file with all models.
#[derive(Serialize, Deserialize)]
pub struct PackedModels {
    /// Its content.
    #[serde(with = "serde_bytes")]
    pub bytes: Vec<u8>,
    /// The positions of the texts that this release cannot read, and so left out.
    pub left_out: Vec<usize>,
}

impl Job for PackModels {
    type Answer = Option<PackedModels>;

    fn run(self, _: &mut Session) -> Self::Answer {
        let (mut models, mut left_out) = (Vec::new(), Vec::new());
        for (position, text) in self.stored.iter().enumerate() {
            match stored::decode(text) {
                Ok((Header { name, saved, .. }, model)) => models.push(Entry {
                    name,
                    saved,
                    import_warnings: stored::import_warnings(text),
                    bpmn: write_global(&model),
                }),
                Err(_) => left_out.push(position),
            }
        }
        let backup = Backup {
            format: FORMAT.to_owned(),
            version: VERSION,
            models,
        };
        let bytes = serde_json::to_vec_pretty(&backup).ok()?;
        Some(PackedModels { bytes, left_out })
    }
}

/// Reads the file.
#[derive(Serialize, Deserialize)]
pub struct UnpackModels {
    /// Its content.
    #[serde(with = "serde_bytes")]
    pub bytes: Vec<u8>,
}

/// One model of the file.
#[derive(Debug, Serialize, Deserialize)]
pub struct UnpackedModel {
    /// It may have errors.
    pub model: Global,
    /// When it was last edited, in milliseconds since 1970.
    pub saved: u64,
    /// Those of the import that it came from.
    pub import_warnings: Vec<Note>,
}

impl Job for UnpackModels {
    /// Each model, or the name of one that does not open. Or a sentence on why there are none.
    type Answer = Result<Vec<Result<UnpackedModel, String>>, String>;

    fn run(self, _: &mut Session) -> Self::Answer {
        const OTHER: &str =
            "This file is not one that “Download all models” wrote, or it is cut off.";
        let preamble: Preamble = serde_json::from_slice(&self.bytes).map_err(|_| OTHER)?;
        if preamble.format != FORMAT {
            return Err(OTHER.to_owned());
        }
        if preamble.version > VERSION {
            let advice = "Reload the page while online to open it.";
            return Err(format!(
                "A later release of Unbraid wrote this file. {advice}"
            ));
        }
        let backup: Backup = serde_json::from_slice(&self.bytes).map_err(|_| OTHER)?;
        if backup.models.len() > MOST_MODELS {
            return Err(format!("This file has more than {MOST_MODELS} models."));
        }
        Ok(backup.models.into_iter().map(unpack).collect())
    }
}

fn unpack(entry: Entry) -> Result<UnpackedModel, String> {
    match read(entry.bpmn.as_bytes(), &ReadOptions::default()) {
        Ok(import) => {
            let mut import_warnings = entry.import_warnings;
            import_warnings.extend(import.notes.into_iter().filter(Note::changes_behaviour));
            Ok(UnpackedModel {
                model: import.model,
                saved: entry.saved,
                import_warnings,
            })
        }
        Err(_) => Err(entry.name),
    }
}
