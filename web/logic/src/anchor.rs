//! What must stay where it is on the screen when an edit changes the layout.

use rustc_hash::FxHashMap;
use unbraid_diagram::{Diagram, Point, Rect, Shape};
use unbraid_model::NodeId;

/// How far an edit has moved the place that the user is working on: the selected shape if it has
/// kept its place in the order of reading, else the shape before the change, else any in sight.
pub fn displacement(
    before: &Diagram,
    after: &Diagram,
    selected: Option<&NodeId>,
    sight: Rect,
) -> Point {
    let in_sight = before
        .shapes
        .iter()
        .filter(|it| sight.intersects(it.bounds));
    let was_at: FxHashMap<_, _> = in_sight.map(|it| (&it.id, place(it))).collect();
    let pairs = before.shapes.iter().zip(&after.shapes);
    let (unchanged, changed) = after
        .shapes
        .split_at(pairs.take_while(|(old, new)| old.id == new.id).count());
    let predecessor = changed.first().and_then(|first| {
        let flow = after.flows.iter().find(|it| it.target == first.id)?;
        Some(&flow.source)
    });
    let preferred = [selected, predecessor].into_iter().flatten();
    let preferred = preferred.filter_map(|id| unchanged.iter().find(|it| it.id == *id));
    let mut moves =
        (preferred.chain(&after.shapes)).filter_map(|it| Some(place(it) - *was_at.get(&it.id)?));
    // Following it into another row would push the rest of the diagram off the canvas.
    let is_in_its_row = |moved: &Point| moved.x.abs() < sight.width / 4;
    moves.next().filter(is_in_its_row).unwrap_or_default()
}

/// A task grows about its middle, and a frame away from its title.
fn place(shape: &Shape) -> Point {
    match shape.kind.is_frame() {
        true => shape.bounds.origin(),
        false => Point::new(shape.bounds.x, shape.bounds.centre().y),
    }
}

#[cfg(test)]
mod tests {
    use unbraid_diagram::{Options, layout};
    use unbraid_testkit::parse;

    use super::*;

    fn moved(before: &str, after: &str, selected: &str) -> Point {
        let [before, after] = [before, after].map(|it| layout(&parse(it), &Options::default()));
        let sight = Rect::new(0, 0, 1600, 900);
        displacement(&before, &after, Some(&selected.into()), sight)
    }

    #[test]
    fn a_new_task_moves_only_what_follows_it() {
        assert_eq!(
            moved("A[p1]; B[p1]", "A[p1]; N[p1]; B[p1]", "N"),
            Point::default()
        );
    }

    #[test]
    fn a_taller_neighbour_pushes_the_row_down() {
        let by = moved("A[p1]; B[p1]", "A[p1]; sub[p1]{ B[p1] }", "B");
        assert!(by.x == 0 && by.y > 0, "{by:?}");
    }

    #[test]
    fn the_camera_does_not_follow_into_another_row() {
        let before = "A[p1]; B[p1]; C[p1]; D[p1]; E[p1]; sub[p1]{ F[p1] }";
        let after = "A[p1]; B[p1]; C[p1]; D[p1]; E[p1]; sub[p1]{ F[p1]; G[p1]; H[p1]; I[p1] }";
        assert_eq!(moved(before, after, "G"), Point::default());
    }

    #[test]
    fn the_selection_counts_before_the_rest() {
        let before = "par[p1]{ A[p1] | B[p1] }";
        let after = "par[p1]{ A[p1 w:d] | B[p1] }";
        assert_eq!(moved(before, after, "A"), Point::default());
        assert!(moved(before, after, "B").y > 0);
    }
}
