//! The size of a minimap: a strip along the diagram's longer side.

use unbraid_diagram::{Point, Rect};

use crate::camera::{Pixels, Sizes};

/// What the strip leaves free of the canvas's height, for its margins and the zoom buttons.
const FREE_HEIGHT: f64 = 60.0;
/// Beside the strip: its margins, and the scroll bar.
const MARGINS: f64 = 12.0;
/// A narrower canvas needs all its width for the diagram, so the strip lies on top.
const NARROWEST_WITH_GUTTER: f64 = 400.0;

fn thickness(canvas_width: f64) -> f64 {
    (canvas_width / 14.0).clamp(36.0, 100.0).round()
}

/// How much of a canvas's width the rows leave to the minimap.
pub fn gutter(canvas_width: f64) -> f64 {
    match canvas_width < NARROWEST_WITH_GUTTER {
        true => 0.0,
        false => thickness(canvas_width) + MARGINS,
    }
}

/// A long diagram is squeezed, since at one scale it would be a line.
pub fn size(Sizes { canvas, diagram }: Sizes) -> Pixels {
    let (thickness, ratio) = (thickness(canvas.0), diagram.1.max(1.0) / diagram.0.max(1.0));
    if ratio >= 0.5 {
        (
            thickness,
            (thickness * ratio)
                .min(canvas.1 - FREE_HEIGHT)
                .max(thickness / 2.0),
        )
    } else {
        (
            (thickness / 2.0 / ratio).min(canvas.0 / 3.0),
            thickness / 2.0 + 14.0,
        )
    }
}

/// The point of the diagram that a place on its minimap stands for.
pub fn to_diagram(sizes: Sizes, (x, y): Pixels) -> Point {
    let (map, diagram) = (size(sizes), sizes.diagram);
    Point::new(
        (x / map.0 * diagram.0) as i32,
        (y / map.1 * diagram.1) as i32,
    )
}

/// Where a part of the diagram is on its minimap, in whole pixels. It is never too small to see.
pub fn to_map(sizes: Sizes, part: Rect) -> Rect {
    const SMALLEST: f64 = 4.0;
    let along = |start: i32, end: i32, map: f64, diagram: f64| {
        let [start, end] = [start, end].map(|at| (f64::from(at) / diagram).clamp(0.0, 1.0) * map);
        let length = (end - start).max(SMALLEST);
        (
            start.min(map - length).round() as i32,
            length.round() as i32,
        )
    };
    let (map, diagram) = (size(sizes), sizes.diagram);
    let (x, width) = along(part.x, part.right(), map.0, diagram.0);
    let (y, height) = along(part.y, part.bottom(), map.1, diagram.1);
    Rect::new(x, y, width, height)
}

#[cfg(test)]
mod tests {
    use super::*;

    const CANVAS: Pixels = (450.0, 200.0);

    #[test]
    fn it_stays_a_usable_strip_however_long_the_diagram() {
        let of = |diagram| {
            size(Sizes {
                canvas: CANVAS,
                diagram,
            })
        };
        assert_eq!(of((500.0, 1000.0)), (36.0, 72.0));
        assert_eq!(of((500.0, 90_000.0)), (36.0, 140.0));
        assert_eq!(of((90_000.0, 500.0)), (150.0, 32.0));
    }

    #[test]
    fn places_go_there_and_back() {
        let sizes = Sizes {
            canvas: CANVAS,
            diagram: (500.0, 14_000.0),
        };
        assert_eq!(to_diagram(sizes, (18.0, 70.0)), Point::new(250, 7000));
        assert_eq!(
            to_map(sizes, Rect::new(-99, 7000, 900, 1000)),
            Rect::new(0, 70, 36, 10)
        );
        assert_eq!(
            to_map(sizes, Rect::new(490, 13_990, 10, 10)),
            Rect::new(32, 136, 4, 4)
        );
    }
}
