//! The generated models as a collaboration: a pool for each, above each other and aligned in time.
//!
//! Each model is first laid out alone, in one row, which settles all heights (`content`). One walk
//! through the PsA then moves every shape as far to the right as its flows and messages ask for
//! (`timeline`). Last, the pools are stacked, and the message flows drawn between them (`stack`).

mod collaboration;
mod content;
mod links;
mod order;
mod skyline;
mod stack;
mod timeline;

use std::collections::BTreeSet;

use unbraid_model::{ActorId, Derived};

pub use collaboration::{Collaboration, MessageEnd, MessageFlow, Pool, id_in_pool};
use content::Content;
use links::Copies;

/// What a caller can choose about a collaboration.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct PoolOptions {
    /// Whose pools show only their name. Folding moves nothing sideways.
    pub folded: BTreeSet<ActorId>,
    /// Whether data objects are drawn.
    pub shows_data: bool,
    /// Whether other BPMN tools will draw it, with text of their own size and in their own places.
    pub for_modellers: bool,
}

impl Default for PoolOptions {
    fn default() -> Self {
        Self {
            folded: BTreeSet::new(),
            shows_data: true,
            for_modellers: false,
        }
    }
}

/// Lays out the local models and the on-chain model together.
///
/// No two shapes or labels overlap, no flow of any kind crosses either, and no message flow leads
/// to the left.
pub fn collaboration(derived: &Derived, options: &PoolOptions) -> Collaboration {
    let mut pools: Vec<Content> = order::from_the_top(derived)
        .map(|(owner, process)| Content::new(owner, process, options))
        .collect();
    let copies = Copies::of(&pools);
    let links = links::find(&derived.psa, &pools, &copies);
    links::make_way(&links, &mut pools);
    let width = timeline::align(&derived.psa, &mut pools, &copies, &links, options);
    stack::stack(&derived.psa, pools, &links, width, &options.folded)
}
