//! Where the context pad goes.

use unbraid_diagram::{Diagram, Point, Rect};

use crate::camera::{Camera, Pixels};

/// Between the pad and the selection, or the edge of the canvas, in pixels.
const GAP: i32 = 6;
/// To hide less, the pad moves away from the selection by up to so many steps of so many pixels.
const STEPS: i32 = 4;
const STEP: i32 = 10;

/// What hiding something costs, counted in steps.
const PRESSABLE: i32 = 3;
const TITLE: i32 = 100;

/// The corner of a pad of `size`, in pixels on the canvas: above or below the `selection`, wherever
/// it hides the least.
pub fn corner(
    diagram: &Diagram,
    selection: Rect,
    size: Point,
    camera: Camera,
    canvas: Pixels,
) -> Point {
    let on_canvas = |area: Rect| {
        let [from, to] = [area.origin(), Point::new(area.right(), area.bottom())].map(|point| {
            let (x, y) = camera.to_canvas(point);
            Point::new(x.round() as i32, y.round() as i32)
        });
        Rect::spanning(from, to)
    };
    let selection = on_canvas(selection);
    let (left, right) = (selection.x, selection.right() - size.x);
    let places = (0..=STEPS).flat_map(|steps| {
        let away = GAP + steps * STEP;
        let tops = [selection.y - away - size.y, selection.bottom() + away];
        tops.into_iter().flat_map(move |y| {
            [(left + right) / 2, left, right].map(|x| {
                let x = x.min(canvas.0 as i32 - size.x - GAP).max(GAP);
                let y = y.min(canvas.1 as i32 - size.y).max(0);
                (Rect::new(x, y, size.x, size.y), steps)
            })
        })
    });
    let reach = places
        .clone()
        .fold(selection, |reach, (pad, _)| reach.union(pad));
    let obstacles = obstacles(diagram).map(|(area, cost)| (on_canvas(area), cost));
    let obstacles: Vec<_> = obstacles
        .filter(|(area, _)| area.intersects(reach))
        .collect();
    let best = places.min_by_key(|(pad, steps)| {
        let hidden = obstacles.iter().filter(|(area, _)| area.intersects(*pad));
        // At the edge of the canvas, it is pushed back over the selection.
        (
            selection.intersects(*pad),
            steps + hidden.map(|(_, cost)| cost).sum::<i32>(),
        )
    });
    best.map(|(pad, _)| pad.origin()).unwrap_or_default()
}

/// What the user may want to press or read next.
fn obstacles(diagram: &Diagram) -> impl Iterator<Item = (Rect, i32)> {
    let frames = diagram.shapes.iter().filter(|it| it.kind.is_frame());
    let titles = frames
        .flat_map(|it| it.labels())
        .map(|it| (it.bounds, TITLE));
    let shapes = diagram.shapes.iter().filter(|it| !it.kind.is_frame());
    let pluses = diagram
        .gaps()
        .map(|it| Rect::spanning(it.handle, it.handle).grown(6));
    let pressable = (shapes.map(|it| it.bounds))
        .chain(diagram.data.iter().map(|it| it.bounds))
        .chain(diagram.notes.iter().map(|it| it.bounds))
        .chain(pluses);
    titles.chain(pressable.map(|area| (area, PRESSABLE)))
}

#[cfg(test)]
mod tests {
    use unbraid_diagram::{Options, layout};
    use unbraid_testkit::parse;

    use super::*;

    #[test]
    fn it_hides_neither_the_selection_nor_a_loops_title() {
        let model = parse("A[p1 w:d]; loop[p1]{ B[p1 r:d]; R[p1 again] }; C[p1 r:d]");
        let diagram = layout(&model, &Options::default());
        let titles = obstacles(&diagram).filter(|(_, cost)| *cost == TITLE);
        let titles: Vec<_> = titles.map(|(area, _)| area).collect();
        assert!(!titles.is_empty());
        let camera = Camera {
            y: 30.0,
            ..Camera::default()
        };
        for shape in &diagram.shapes {
            let at = corner(
                &diagram,
                shape.extent(),
                Point::new(370, 35),
                camera,
                (1200.0, 600.0),
            );
            let pad = Rect::new(at.x, at.y - 30, 370, 35);
            let mut kept_free = titles.iter().chain([&shape.bounds]);
            assert!(!kept_free.any(|it| it.intersects(pad)), "{}", shape.id);
            assert!(shape.extent().grown(GAP + STEPS * STEP + 1).intersects(pad));
        }
    }
}
