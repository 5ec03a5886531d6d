//! Which lane each node is in.

use rustc_hash::FxHashMap;

use crate::read::NoteKind;
use crate::read::context::Context;
use crate::read::drawing::Drawing;
use crate::read::shapes::{Bounds, bounds_by_id};
use crate::read::vocabulary::label;
use crate::read::xml::Element;

/// Placing a node by its coordinates tries every lane.
pub(super) const MOST_LANES_TRIED: usize = 200;

pub(in crate::read) struct Lane<'d> {
    pub(in crate::read) element: Element<'d>,
    /// The lane that it divides. That one comes earlier in the list.
    pub(in crate::read) parent: Option<usize>,
    /// How many lanes are inside it.
    pub(in crate::read) inner: usize,
    depth: usize,
}

/// The lanes of all scopes, from the top down.
pub(in crate::read) fn lanes<'d>(drawing: &Drawing<'d>) -> Vec<Lane<'d>> {
    let mut lanes = Vec::new();
    for scope in &drawing.scopes {
        for set in scope.element.all("laneSet") {
            collect(set, None, &mut lanes);
        }
    }
    lanes
}

fn collect<'d>(set: Element<'d>, parent: Option<usize>, lanes: &mut Vec<Lane<'d>>) {
    for element in set.all("lane") {
        let position = lanes.len();
        lanes.push(Lane {
            element,
            parent,
            inner: 0,
            depth: parent.map_or(0, |parent| lanes[parent].depth + 1),
        });
        for inner in element.all("childLaneSet") {
            collect(inner, Some(position), lanes);
        }
        lanes[position].inner = lanes.len() - position - 1;
    }
}

/// For each node, the innermost lane that lists it, or else the one that it is drawn in.
pub(in crate::read) fn membership<'d>(
    cx: &mut Context<'d>,
    drawing: &Drawing<'d>,
    lanes: &[Lane<'d>],
) -> Vec<Option<usize>> {
    let mut listed: FxHashMap<&str, (usize, bool)> = FxHashMap::default();
    for (position, lane) in lanes.iter().enumerate() {
        for reference in lane.element.all("flowNodeRef") {
            let id = cx.references.id(reference.text());
            let (best, is_contested) = listed.entry(id).or_insert((position, false));
            if lane.depth > lanes[*best].depth {
                (*best, *is_contested) = (position, false);
            } else if lane.depth == lanes[*best].depth && *best != position {
                *is_contested = true;
            }
        }
    }
    let bounds = match lanes.len() {
        1..=MOST_LANES_TRIED => bounds_by_id(cx.root, &cx.references),
        _ => FxHashMap::default(),
    };
    let bounds_of = |element: Element| bounds.get(element.id()?).copied();
    let frames: Vec<(usize, Bounds)> = (lanes.iter().enumerate())
        .filter_map(|(position, lane)| Some((position, bounds_of(lane.element)?)))
        .collect();

    let mut membership = Vec::new();
    for node in &drawing.nodes {
        let listing = node.element.id().and_then(|id| listed.get(id)).copied();
        let is_clear =
            listing.is_some_and(|(lane, contested)| !contested && lanes[lane].inner == 0);
        // The content of a collapsed sub-process has coordinates of its own.
        let shape = bounds_of(node.element).filter(|_| !is_clear && node.scope == 0);
        let around = shape.and_then(|shape| {
            let around = frames
                .iter()
                .filter(|(_, frame)| frame.holds_centre_of(shape));
            around
                .map(|(lane, _)| *lane)
                .max_by_key(|lane| lanes[*lane].depth)
        });
        let lane = around.or(listing.map(|(lane, _)| lane));
        let sentence = match (listing, around) {
            (Some((_, true)), None) => Some("Nodes in several lanes were given to the first"),
            (None | Some((_, true)), Some(_)) => {
                Some("Nodes that no one lane lists were given to the lane they are drawn in")
            }
            _ => None,
        };
        if let Some(sentence) = sentence {
            cx.notes
                .tally(NoteKind::Assumed, "lane", sentence, label(node.element));
        }
        membership.push(lane);
    }
    membership
}
