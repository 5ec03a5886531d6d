//! The coordinates that a file has.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::xml::{Element, References};
use crate::ns;

/// A rectangle in a file's diagram.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Bounds {
    pub(super) x: f64,
    pub(super) y: f64,
    pub(super) width: f64,
    pub(super) height: f64,
}

impl Bounds {
    /// The bounds of a shape or label.
    pub(super) fn of(shape: Element<'_>) -> Option<Self> {
        let bounds = shape.children().find(|it| it.name().local == "Bounds")?;
        Some(Self {
            x: coordinate(bounds, "x")?,
            y: coordinate(bounds, "y")?,
            width: coordinate(bounds, "width")?.max(0.0),
            height: coordinate(bounds, "height")?.max(0.0),
        })
    }

    pub(super) fn overlaps(self, other: Self) -> bool {
        self.x < other.x + other.width
            && other.x < self.x + self.width
            && self.y < other.y + other.height
            && other.y < self.y + self.height
    }

    pub(super) fn holds_centre_of(self, other: Self) -> bool {
        (self.x..self.x + self.width).contains(&(other.x + other.width / 2.0))
            && (self.y..self.y + self.height).contains(&(other.y + other.height / 2.0))
    }
}

pub(super) fn coordinate(element: Element<'_>, attribute: &str) -> Option<f64> {
    let number: f64 = element.get(attribute)?.trim().parse().ok()?;
    (number.abs() < 1e9).then_some(number)
}

pub(super) fn diagrams(root: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    root.children()
        .filter(|it| it.is(ns::BPMN_DI, "BPMNDiagram"))
}

/// The bounds of each element's first shape.
pub(super) fn bounds_by_id<'d>(
    root: Element<'d>,
    references: &References<'d>,
) -> FxHashMap<&'d str, Bounds> {
    bounds_in(diagrams(root), references)
}

/// Likewise, in some of the file's diagrams.
pub(super) fn bounds_in<'d>(
    diagrams: impl IntoIterator<Item = Element<'d>>,
    references: &References<'d>,
) -> FxHashMap<&'d str, Bounds> {
    let mut found = FxHashMap::default();
    for shape in diagrams.into_iter().flat_map(Element::descendants) {
        if let (Some(element), Some(bounds)) = (shape.get("bpmnElement"), Bounds::of(shape)) {
            found.entry(references.id(element)).or_insert(bounds);
        }
    }
    found
}
