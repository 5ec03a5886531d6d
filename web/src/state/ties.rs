//! What the global model's picture shows of frames and first events, and what lies behind that.

use rustc_hash::FxHashMap;
use unbraid_diagram::figures;
use unbraid_model::{Element, Global, Item, NodeId};

#[derive(Default, PartialEq)]
pub(crate) struct Ties {
    /// Each event with its frame or first event, and the join of their ways with its split.
    pub(crate) pairs: Vec<(NodeId, NodeId)>,
    /// For each node that only derived models show, the one that stands in for it.
    stand_ins: FxHashMap<NodeId, NodeId>,
}

impl Ties {
    pub(super) fn of(model: &Global) -> Self {
        let mut ties = Self::default();
        let inner = model.items().flat_map(Item::sequences);
        for figure in inner.chain([&model.body[..]]).flat_map(figures) {
            let (owner, events) = (figure.item.id(), figure.item.events());
            let pairs = events.iter().map(|it| (it.id.clone(), owner.clone()));
            ties.pairs.extend(pairs);
            if let Some(block) = figure.ways {
                let (split, join) = (&block.split.id, &block.join.id);
                ties.pairs.push((join.clone(), split.clone()));
                ties.stand_ins.insert(split.clone(), join.clone());
            }
            if let (Item::Sub(frame), Some(event)) = (figure.item, events.first())
                && figure.shown().id() != owner
            {
                for hidden in [owner, &frame.start.id, &frame.end.id] {
                    ties.stand_ins.insert(hidden.clone(), event.id.clone());
                }
            }
        }
        ties
    }

    /// Puts in the place of hidden nodes what stands in for them.
    pub(crate) fn show(&self, elements: &mut Vec<Element>) {
        let mut has_changed = false;
        for element in elements.iter_mut() {
            if let Element::Node(node) = element
                && let Some(shown) = self.stand_ins.get(node)
            {
                *node = shown.clone();
                has_changed = true;
            }
        }
        if has_changed {
            let mut seen = rustc_hash::FxHashSet::default();
            elements.retain(|element| seen.insert(element.clone()));
        }
    }
}
