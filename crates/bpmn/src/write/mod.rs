//! Writing BPMN files.
//!
//! A model of any stage becomes a [`Draft`], and one writer prints that. Ids that the tree lacks
//! are made of the ids of the elements that they belong to, so that an edit changes few of them.

mod annotations;
mod collaboration;
mod control_flow;
mod coordinates;
mod document;
pub mod draft;
mod events;
mod foreign;
mod global;
mod lanes;
mod namespaces;
pub(crate) mod ownership;
mod renaming;
pub(crate) mod schema;
mod task;
mod triggers;
mod xml;

use unbraid_model::{ActorId, Derived, Process, Stage, Step, ub};
pub use unbraid_model::{marks, markup};

pub use self::collaboration::write_collaboration;
pub(crate) use self::control_flow::is_default;
use self::document::Document;
use self::draft::Draft;
pub use self::global::{write_global, write_global_compact};
use self::markup::{UB, edit};
pub use self::xml::{Spacing, Xml};

/// The draft of a local model or of the on-chain model.
pub fn projection(derived: &Derived, process: &Process<Step>, owner: &ActorId) -> Draft {
    let stage = match owner.is_chain() {
        true => Stage::Chain,
        false => Stage::Local,
    };
    let mut draft = Draft::new(process, stage);
    ownership::keep_only_own(&mut draft.process, owner, &derived.psa);
    let attributes = &mut edit(&mut draft.process.foreign).attributes;
    attributes.push(UB.attribute(ub::ACTOR, owner.as_str()));
    draft
}

/// Writes a draft with generated tasks for no engine in particular.
pub fn plain(mut draft: Draft) -> String {
    draft.bind_for_modellers();
    with_coordinates(&draft)
}

/// Lays a draft out, and writes it as it stands.
pub fn with_coordinates(draft: &Draft) -> String {
    let mut document = Document::begin(draft, Spacing::Indented);
    document.coordinates();
    document.finish()
}
