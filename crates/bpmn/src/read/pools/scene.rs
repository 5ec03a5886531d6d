//! The net beside the drawing that it was made of, and the user's names for what is in it.

use super::cast::Cast;
use super::net::{Kind, Net};
use super::regions::Region;
use super::sketch::Sketch;
use crate::read::vocabulary::{name_of, quote};
use crate::read::xml::{Element, Neighbour};

#[derive(Clone, Copy)]
pub(super) struct Scene<'a, 'd> {
    pub(super) cast: &'a Cast<'d>,
    pub(super) sketch: &'a Sketch<'d>,
    pub(super) regions: &'a [Region],
    pub(super) net: &'a Net<'d>,
}

/// The name of the innermost lane with a name that a node is in.
pub(super) fn lane(node: Element<'_>) -> Option<String> {
    let mut around = std::iter::successors(Some(node), |it| it.parent());
    around
        .find_map(|it| it.neighbour(Neighbour::Lane))
        .map(name_of)
}

impl<'d> Scene<'_, 'd> {
    pub(super) fn pool_name(&self, node: usize) -> String {
        self.cast.pools[self.net.nodes[node].pool].name.clone()
    }

    /// In quotation marks, or `a message to Hotel`.
    pub(super) fn message_label(&self, message: usize) -> String {
        match self.cast.messages[message].name.as_str() {
            "" => format!(
                "a message to {}",
                self.pool_name(self.net.mail[message].target)
            ),
            name => quote(name),
        }
    }

    /// The messages that a node waits for.
    pub(super) fn awaited(&self, node: usize) -> Vec<usize> {
        let takers = match &self.net.nodes[node].kind {
            Kind::Pick(pick) => pick.awaited.iter().flatten().copied().collect(),
            Kind::Guard(guard) => guard.awaited.clone(),
            _ => vec![node],
        };
        takers
            .into_iter()
            .flat_map(|it| self.net.nodes[it].takes.clone())
            .collect()
    }

    /// `“Offer” or “Refusal”`, or `the message from Hotel`.
    pub(super) fn awaited_label(&self, node: usize) -> String {
        let awaited = self.awaited(node);
        let names = awaited
            .iter()
            .map(|it| self.cast.messages[*it].name.as_str());
        let mut names: Vec<String> = names.filter(|it| !it.is_empty()).map(quote).collect();
        names.dedup();
        let sender = awaited
            .iter()
            .find_map(|it| self.net.mail[*it].sources.first());
        match (names.len(), sender) {
            (1..=2, _) => names.join(" or "),
            (_, Some(sender)) => format!("the message from {}", self.pool_name(*sender)),
            (_, None) => "the work".to_owned(),
        }
    }

    /// The nodes and flows of a shortest way through a region.
    pub(super) fn way_through(&self, region: usize) -> Vec<Element<'d>> {
        let (sketch, Region { shapes, exit }) = (self.sketch, &self.regions[region]);
        // The shapes are listed in the order in which a breadth-first search has found them.
        let ranks: rustc_hash::FxHashMap<usize, usize> = shapes.iter().copied().zip(0..).collect();
        let last = exit.map(|it| sketch.arrows[it].from);
        let mut at = last.or(shapes
            .iter()
            .copied()
            .find(|it| sketch.shapes[*it].outs.is_empty()));
        let mut way = Vec::new();
        while let Some(shape) = at {
            way.push(sketch.shapes[shape].element);
            let ins = sketch.shapes[shape]
                .ins
                .iter()
                .map(|it| &sketch.arrows[*it]);
            let earlier =
                ins.filter(|it| ranks.get(&it.from).is_some_and(|it| *it < ranks[&shape]));
            let arrow = earlier.min_by_key(|it| ranks[&it.from]);
            way.extend(arrow.and_then(|it| it.element));
            let host = || {
                shapes
                    .iter()
                    .copied()
                    .find(|it| sketch.shapes[*it].boundaries.contains(&shape))
            };
            at = arrow.map(|it| it.from).or_else(host);
        }
        way.reverse();
        way
    }
}
