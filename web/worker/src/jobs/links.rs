//! Share links, and the examples: models that reach the page as BPMN without being a file.
//!
//! A link's fragment is `model=`, the version, a dot, and the compact BPMN file, deflated and in
//! URL-safe base64.

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use miniz_oxide::deflate::compress_to_vec;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_with_limit};
use serde::{Deserialize, Serialize};
use unbraid_bpmn::{MAX_FILE_BYTES, ReadOptions, read, write_global_compact};
use unbraid_model::Global;

use crate::stored::{VERSION, version_for};
use crate::{Job, Session, examples};

/// How the fragment of a share link begins.
pub const LINK_PREFIX: &str = "model=";

/// Packs the open model into the fragment of a link, without the `#`.
#[derive(Serialize, Deserialize)]
pub struct PackLink;

impl Job for PackLink {
    type Answer = Option<String>;

    fn run(self, session: &mut Session) -> Self::Answer {
        let model = session.model()?;
        let packed = compress_to_vec(write_global_compact(&model).as_bytes(), 9);
        Some(format!(
            "{LINK_PREFIX}{}.{}",
            version_for(&model),
            URL_SAFE_NO_PAD.encode(packed)
        ))
    }
}

/// Reads a model that is no file.
#[derive(Serialize, Deserialize)]
pub enum Unpack {
    /// The fragment of a share link.
    Link(String),
    /// An example, by its stem.
    Example(String),
}

impl Job for Unpack {
    /// The model, or a sentence on why there is none.
    type Answer = Result<Global, String>;

    fn run(self, _: &mut Session) -> Self::Answer {
        let file = match self {
            Self::Link(fragment) => unpack(&fragment)?,
            Self::Example(stem) => examples::source(&stem)
                .ok_or("There is no such example.")?
                .to_vec(),
        };
        match read(&file, &ReadOptions::default()) {
            Ok(import) => Ok(import.model),
            Err(error) => Err(format!("The model in this link cannot be opened. {error}")),
        }
    }
}

fn unpack(fragment: &str) -> Result<Vec<u8>, &'static str> {
    const DAMAGED: &str =
        "This link is cut off or damaged. Ask for it again, or for the model as a file.";
    let parts = fragment
        .strip_prefix(LINK_PREFIX)
        .and_then(|rest| rest.split_once('.'));
    let (version, payload) = parts.ok_or(DAMAGED)?;
    if version.parse::<u32>().map_err(|_| DAMAGED)? > VERSION {
        return Err(
            "A later release of Unbraid made this link. Reload the page while online to open it.",
        );
    }
    // Mail programs wrap long links, and take the sentence's punctuation along.
    let payload = payload.replace("%20", "").replace("%0A", "");
    let payload = payload.trim_end_matches(['.', ',', ')', '=']);
    let packed = URL_SAFE_NO_PAD.decode(payload).map_err(|_| DAMAGED)?;
    decompress_to_vec_with_limit(&packed, MAX_FILE_BYTES).map_err(|error| match error.status {
        TINFLStatus::HasMoreOutput => "The model in this link is larger than Unbraid can open.",
        _ => DAMAGED,
    })
}
