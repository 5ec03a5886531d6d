//! Which elements of its file each element of a model comes from.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use unbraid_model::NodeId;

use super::Span;
use super::context::valid_id;
use super::xml::Element;

/// How the elements of a model relate to those of another tool's file.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Provenance {
    /// By the id of each node and data object, the file's ids: first that of the element which it
    /// is or was added for, then those of the message flows and events that it has absorbed.
    pub sources: BTreeMap<String, Vec<String>>,
    /// The ids of the nodes that Unbraid added.
    pub added: BTreeSet<String>,
    /// Pairs of nodes that could happen side by side, of which the second now waits for the first.
    pub rows: Vec<[String; 2]>,
}

impl Provenance {
    /// `root` is the file, and `drawn` the document that the model was made of.
    pub(super) fn of(
        root: Element<'_>,
        spans: &BTreeMap<String, Span>,
        drawn: Element<'_>,
        rows: &[[NodeId; 2]],
    ) -> Self {
        let ids = root
            .descendants()
            .filter_map(|it| Some((it.span().offset, it.id()?)));
        let ids: FxHashMap<usize, &str> = ids.collect();
        let given: BTreeSet<String> = drawn
            .descendants()
            .filter(|it| !it.tag().is_empty())
            .filter_map(Element::id)
            .map(valid_id)
            .collect();
        let source = |(id, span): (&String, &Span)| {
            Some((id.clone(), vec![(*ids.get(&span.offset)?).to_owned()]))
        };
        Self {
            sources: spans.iter().filter_map(source).collect(),
            added: spans
                .keys()
                .filter(|it| !given.contains(*it))
                .cloned()
                .collect(),
            rows: (rows.iter())
                .map(|pair| pair.each_ref().map(NodeId::to_string))
                .collect(),
        }
    }
}
