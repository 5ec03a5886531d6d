//! Reading BPMN files: bytes, text, XML, a graph of nodes and flows, and at last the tree.
//!
//! Unbraid's own files take the same way as those of other tools. Nothing here recurses deeper
//! than the limits allow. All of it is linear in the size of the file, but for playing pools
//! together, which has a budget.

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
mod pools;
mod provenance;
mod refusal;
mod rewrite;
mod shapes;
mod signals;
mod spelling;
mod structure;
mod telling;
mod vocabulary;
mod xml;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use unbraid_model::{Global, ub};

pub use self::decode::{Decoded, decode};
pub use self::graph::read_graph;
use self::notes::Notes;
pub use self::notes::{Note, NoteKind};
pub use self::original::{Moment, Original, Spot, SpotKind, draw_elements, draw_original};
pub use self::provenance::Provenance;
pub use self::refusal::{Problem, ProcessChoice, ReadError, Remedy, Span};

/// The size of the largest file that is read.
pub const MAX_FILE_BYTES: usize = 50 << 20;

/// What the user chose about a file.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The id or name of the process, pool or choreography to take.
    pub process: Option<String>,
    /// Whether the lanes of pools that exchange messages become actors, and not candidate groups.
    #[serde(default)]
    pub lanes_as_actors: bool,
    /// The ids of exclusive gateways that follow another pool's choice, as a [`Remedy`] offers.
    #[serde(default)]
    pub follow: Vec<String>,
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
    /// What the model's elements come from. Empty for a file of Unbraid's own.
    pub provenance: Provenance,
}

/// Reads a global model, or makes one of another tool's BPMN file.
pub fn read(bytes: &[u8], options: &ReadOptions) -> Result<Import, ReadError> {
    let decoded = decode(bytes)?;
    let document = xml::parse(&decoded.text)?;
    let root = vocabulary::definitions(&document)?;
    let doubt = decoded.doubt.as_deref();
    let as_it_is = || {
        read_process(
            [root, root],
            false,
            options.process.as_deref(),
            Notes::default(),
            doubt,
        )
    };
    if options.process.is_some() || root.ub(ub::STAGE).is_some() {
        return as_it_is();
    }
    let mut notes = Notes::default();
    let attached = pools::attach(root, &mut notes);
    let drawn = attached.as_ref().map_or(root, |it| it.root());
    let Some(merged) = pools::merge(drawn, options, notes)? else {
        return as_it_is();
    };
    let roots = [root, merged.document.root()];
    let mut import = read_process(roots, true, Some(&merged.process), merged.notes, doubt)
        .map_err(|error| error.with_runs_in(root))?;
    merged.extras.add_to(&mut import);
    Ok(import)
}

/// Reads one process of the document `drawn`, which is that of the `file` or was made of it.
fn read_process(
    [file, drawn]: [xml::Element<'_>; 2],
    is_merged: bool,
    wanted: Option<&str>,
    notes: Notes,
    doubt: Option<&str>,
) -> Result<Import, ReadError> {
    let mut context = context::Context::new(drawn);
    context.notes = notes;
    context.is_merged = is_merged;
    if let Some(doubt) = doubt {
        context.notes.assumed("encoding", None, doubt.to_owned());
    }
    let process = pick::process(&mut context, wanted)?;
    let model = import::model(&mut context, process);
    let rows = std::mem::take(&mut context.rows.pairs);
    let mut import = context.finish(model)?;
    if import.foreign {
        import.provenance = Provenance::of(file, &import.spans, drawn, &rows);
    }
    Ok(import)
}
