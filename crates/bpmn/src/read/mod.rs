//! Reading BPMN files: bytes, text, XML, a graph of nodes and flows, and at last the tree.
//!
//! Unbraid's own files take the same way as those of other tools. Nothing here recurses deeper
//! than the limits allow, and all of it is linear in the size of the file.

// A problem is returned once and ends the read, so boxing it would save nothing.
#![allow(clippy::result_large_err)]

mod blocks;
mod content;
mod context;
mod decode;
mod drawing;
mod finish;
mod graph;
mod import;
mod loose;
mod notes;
mod original;
mod pick;
mod refusal;
mod rewrite;
mod shapes;
mod signals;
mod spelling;
mod structure;
mod vocabulary;
mod xml;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use unbraid_model::Global;

pub use self::decode::{Decoded, decode};
pub use self::graph::read_graph;
pub use self::notes::{Note, NoteKind};
pub use self::original::{Original, draw_original};
pub use self::refusal::{Problem, ProcessChoice, ReadError, Span};

/// The size of the largest file that is read.
pub const MAX_FILE_BYTES: usize = 50 << 20;

/// What the user chose about a file.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The id or name of the process, pool or choreography to take.
    pub process: Option<String>,
}

/// A global model, and how it relates to its file.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Import {
    /// The model. It may have errors.
    pub model: Global,
    /// All that was rewritten, assumed or left out. Empty for a file as Unbraid writes it.
    pub notes: Vec<Note>,
    /// Where each node and data object of the model, by its id, comes from in the decoded text.
    pub spans: BTreeMap<String, Span>,
    /// Whether the file is another tool's, which saving must not replace unasked.
    pub foreign: bool,
}

/// Reads a global model, or makes one of another tool's BPMN file.
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Import, ReadError> {
    let decoded = decode(bytes)?;
    let document = xml::parse(&decoded.text)?;
    let mut context = context::Context::new(vocabulary::definitions(&document)?);
    if let Some(doubt) = &decoded.doubt {
        context.notes.assumed("encoding", None, doubt.clone());
    }
    let process = pick::process(&mut context, options.process.as_deref())?;
    let model = import::model(&mut context, process);
    context.finish(model)
}
