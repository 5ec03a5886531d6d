//! A diagram as the tree that a screen reader hears.

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_diagram::{Diagram, Key, Point, ShapeKind};

use super::part::Part;

/// Each shape's level, its position among its siblings and their number, by its corner. These must
/// be spelled out, since the document holds only the shapes in sight.
pub(super) struct Outline {
    places: FxHashMap<Point, [usize; 3]>,
    /// What is said of the notes of a part, after the part itself.
    notes: FxHashMap<Key, String>,
}

impl Outline {
    /// What lies in a frame, or between a split and its join, is one level down. So are the events
    /// and ways of a frame or first event.
    pub(super) fn of(diagram: &Diagram) -> Self {
        let hosts: FxHashSet<_> = diagram.shapes.iter().flat_map(|it| &it.host).collect();
        let mut places = Vec::with_capacity(diagram.shapes.len());
        let mut sizes = vec![0];
        // The groups that are open: each one's index in `sizes`, its level, and the frame that it lies in.
        let mut open = vec![(0, 1, None)];
        for shape in &diagram.shapes {
            let frame = shape.parent.as_ref();
            while open.len() > 1 && open.last().is_some_and(|(.., it)| *it != frame) {
                open.pop();
            }
            if matches!(
                shape.kind,
                ShapeKind::ExclusiveJoin | ShapeKind::ParallelJoin
            ) {
                open.pop();
            }
            let (group, level, _) = open.last().copied().unwrap_or((0, 1, None));
            sizes[group] += 1;
            places.push((shape.bounds.origin(), level, sizes[group], group));
            let has_ways = hosts.contains(&shape.id)
                || matches!(
                    shape.kind,
                    ShapeKind::ExclusiveSplit | ShapeKind::ParallelSplit | ShapeKind::FirstEvent
                );
            if has_ways {
                open.push((sizes.len(), level + 1, frame));
            }
            if shape.kind.is_frame() {
                open.push((sizes.len(), level + 1, Some(&shape.id)));
            }
            if has_ways || shape.kind.is_frame() {
                sizes.push(0);
            }
        }
        let places = places.into_iter();
        let places = places.map(|(corner, level, at, group)| (corner, [level, at, sizes[group]]));
        let mut notes = FxHashMap::<Key, String>::default();
        for note in &diagram.notes {
            if let Some((part, _)) = &note.association {
                let spoken = notes.entry(part.clone()).or_default();
                spoken.extend([". ", &note.description()]);
            }
        }
        Self {
            places: places.collect(),
            notes,
        }
    }

    /// What is said of a part, and its place in the tree. Data follows the shapes, at the top level.
    pub(super) fn spoken(&self, part: Part<'_>) -> Option<(String, [usize; 3])> {
        let (description, place) = match part {
            Part::Shape(shape) => (
                shape.description(),
                *self.places.get(&shape.bounds.origin())?,
            ),
            Part::Data(data) => (data.description(), [1, 1, 1]),
            Part::Flow(_) => return None,
        };
        let notes = self.notes.get(&part.key()).map_or("", String::as_str);
        Some((description + notes, place))
    }
}
