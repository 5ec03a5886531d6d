//! The arithmetic of panning and zooming.

use unbraid_diagram::{Point, Rect};

const SMALLEST_ZOOM: f64 = 0.002;
const LARGEST_ZOOM: f64 = 4.0;
/// No diagram opens smaller than this.
const READABLE_ZOOM: f64 = 0.7;
/// How much of a diagram stays in sight however far it is panned, in pixels.
const KEPT_IN_SIGHT: f64 = 60.0;
/// Above the first row of a diagram that is edited, for the context pad.
const PAD_ROOM: f64 = 30.0;
/// The same where there is room to spare. An empty model's first row grows upwards with its first task.
const AMPLE_PAD_ROOM: f64 = 50.0;

/// A width and a height, or a place, in pixels.
pub type Pixels = (f64, f64);

/// A point of the diagram appears at `point * zoom + (x, y)`, in pixels from the canvas's corner.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Camera {
    /// Where the diagram's left edge is.
    pub x: f64,
    /// Where its upper edge is.
    pub y: f64,
    /// 1 is its natural size.
    pub zoom: f64,
}

impl Default for Camera {
    fn default() -> Self {
        Self {
            x: 0.0,
            y: 0.0,
            zoom: 1.0,
        }
    }
}

impl Camera {
    /// Where a point of the diagram appears.
    pub fn to_canvas(self, point: Point) -> Pixels {
        (
            f64::from(point.x) * self.zoom + self.x,
            f64::from(point.y) * self.zoom + self.y,
        )
    }

    /// The point of the diagram that appears at a place.
    pub fn to_diagram(self, (x, y): Pixels) -> Point {
        let unscaled = |pixels: f64| (pixels / self.zoom).round() as i32;
        Point::new(unscaled(x - self.x), unscaled(y - self.y))
    }

    /// The part of the diagram that a canvas of this size shows.
    pub fn sight(self, (width, height): Pixels) -> Rect {
        let unscaled = |pixels: f64| (pixels / self.zoom) as i32;
        Rect::new(
            unscaled(-self.x),
            unscaled(-self.y),
            unscaled(width),
            unscaled(height),
        )
    }
}

/// The sizes of a canvas and of the diagram on it, which bound a camera's moves.
#[derive(Debug, Clone, Copy)]
pub struct Sizes {
    /// In pixels.
    pub canvas: Pixels,
    /// At its natural size.
    pub diagram: Pixels,
}

impl Sizes {
    /// The first sight of a diagram: all of it if that can be read, and else its beginning. One
    /// that `is_editable` starts at the left, since it will grow.
    pub fn opening(self, is_editable: bool) -> Camera {
        let (width, fitting) = (self.canvas.0, self.fitting_zoom());
        if fitting >= READABLE_ZOOM && !is_editable {
            return self.fitted();
        }
        // One that must be scrolled sideways anyway may as well fill the canvas's height.
        let upright = if is_editable {
            0.0
        } else {
            self.canvas.1 / self.diagram.1
        };
        let zoom = (width / self.diagram.0)
            .max(upright)
            .clamp(READABLE_ZOOM, opening_zoom(width));
        let (x, y) = match self.spare(zoom) {
            (_, y) if is_editable => (0.0, (y / 2.0).clamp(PAD_ROOM, AMPLE_PAD_ROOM)),
            (x, y) => (x.max(0.0) / 2.0, y.max(0.0) / 2.0),
        };
        Camera { x, y, zoom }
    }

    /// Like `opening`, but scrolled as far as `before` was, where the diagram is large enough.
    pub fn scrolled_like(self, opening: Camera, before: Camera) -> Camera {
        let (spare, scale) = (self.spare(opening.zoom), opening.zoom / before.zoom);
        let along =
            |start: f64, before: f64, spare: f64| (before * scale).clamp(spare.min(start), start);
        Camera {
            x: along(opening.x, before.x, spare.0),
            y: along(opening.y, before.y, spare.1),
            ..opening
        }
    }

    /// Shows all of the diagram.
    pub fn fitted(self) -> Camera {
        let zoom = self.fitting_zoom().clamp(SMALLEST_ZOOM, 1.0);
        let (x, y) = self.spare(zoom);
        Camera {
            x: x / 2.0,
            y: y / 2.0,
            zoom,
        }
    }

    /// For a diagram that is a long column, the width of rows that would give it the canvas's shape.
    pub fn row_width_to_fit(self) -> Option<i32> {
        let (width, height) = self.diagram;
        let wanted = (width * height * self.canvas.0 / self.canvas.1.max(1.0)).sqrt();
        (self.fitting_zoom() < READABLE_ZOOM && wanted > width * 1.25).then_some(wanted as i32)
    }

    /// Pans, but never loses the diagram.
    pub fn panned(self, camera: Camera, (right, down): Pixels) -> Camera {
        let bounded = |offset: f64, canvas: f64, diagram: f64| {
            let kept = KEPT_IN_SIGHT.min(diagram * camera.zoom);
            offset.min(canvas - kept).max(kept - diagram * camera.zoom)
        };
        Camera {
            x: bounded(camera.x + right, self.canvas.0, self.diagram.0),
            y: bounded(camera.y + down, self.canvas.1, self.diagram.1),
            ..camera
        }
    }

    /// Zooms so that what is at `fixed` stays there.
    pub fn zoomed(self, camera: Camera, factor: f64, fixed: Pixels) -> Camera {
        let smallest = (self.fitting_zoom() / 2.0).clamp(SMALLEST_ZOOM, 0.2);
        let zoom = (camera.zoom * factor).clamp(smallest.min(camera.zoom), LARGEST_ZOOM);
        let by = |offset: f64, fixed: f64| (fixed - offset) * (1.0 - zoom / camera.zoom);
        let pan = (by(camera.x, fixed.0), by(camera.y, fixed.1));
        self.panned(Camera { zoom, ..camera }, pan)
    }

    /// Pans as little as it takes to show a part of the diagram, or centres it if it is far away.
    pub fn revealing(self, camera: Camera, part: Rect) -> Camera {
        let sight = camera.sight(self.canvas);
        let margin = 24.min(sight.width / 8).min(sight.height / 8);
        let is_far = !sight
            .grown(sight.width.min(sight.height) / 4)
            .intersects(part);
        let along = |before: i32, after: i32| {
            if before >= 0 && after >= 0 {
                0
            } else if before + after < 2 * margin {
                if sight.intersects(part) {
                    0
                } else {
                    margin - before
                }
            } else if is_far {
                (after - before) / 2
            } else if before < 0 {
                margin - before
            } else {
                after - margin
            }
        };
        let right = along(part.x - sight.x, sight.right() - part.right());
        let down = along(part.y - sight.y, sight.bottom() - part.bottom());
        self.scrolled(camera, Point::new(right, down))
    }

    /// Puts a point of the diagram as near the canvas's middle as the diagram's edges allow.
    pub fn centring(self, camera: Camera, point: Point) -> Camera {
        self.scrolled(camera, camera.sight(self.canvas).centre() - point)
    }

    /// Stops at the diagram's edge, rather than fill the canvas with nothing.
    fn scrolled(self, camera: Camera, by: Point) -> Camera {
        let spare = self.spare(camera.zoom);
        let along = |offset: f64, by: i32, spare: f64| match by {
            0 => offset,
            _ => (offset + f64::from(by) * camera.zoom).clamp(spare.min(0.0), spare.max(0.0)),
        };
        Camera {
            x: along(camera.x, by.x, spare.0),
            y: along(camera.y, by.y, spare.1),
            ..camera
        }
    }

    fn fitting_zoom(self) -> f64 {
        (self.canvas.0 / self.diagram.0.max(1.0)).min(self.canvas.1 / self.diagram.1.max(1.0))
    }

    /// How much larger the canvas is than the diagram.
    fn spare(self, zoom: f64) -> Pixels {
        (
            self.canvas.0 - self.diagram.0 * zoom,
            self.canvas.1 - self.diagram.1 * zoom,
        )
    }
}

/// How wide a layout's rows may be to fit a canvas at a readable zoom. It is rounded, so that
/// dragging a window's edge does not lay out for every pixel.
pub fn row_width(canvas_width: f64) -> i32 {
    (canvas_width / opening_zoom(canvas_width)) as i32 / 20 * 20
}

/// A narrow canvas trades size of text for length of rows.
fn opening_zoom(canvas_width: f64) -> f64 {
    (canvas_width / 1400.0).clamp(READABLE_ZOOM + 0.05, 1.0)
}

#[cfg(test)]
mod tests {
    use super::*;

    const COLUMN: Sizes = Sizes {
        canvas: (450.0, 200.0),
        diagram: (600.0, 6000.0),
    };

    #[test]
    fn a_wide_diagram_opens_as_large_as_its_height_allows() {
        let pools = Sizes {
            canvas: (1900.0, 900.0),
            diagram: (6000.0, 1000.0),
        };
        let Camera { x, y, zoom } = pools.opening(false);
        assert_eq!((x, y, zoom), (0.0, 0.0, 0.9));
    }

    #[test]
    fn a_small_diagram_opens_whole_and_a_large_one_at_its_readable_beginning() {
        let small = Sizes {
            diagram: (250.0, 100.0),
            ..COLUMN
        };
        assert_eq!(
            small.opening(false),
            Camera {
                x: 100.0,
                y: 50.0,
                zoom: 1.0
            }
        );
        assert_eq!(
            COLUMN.opening(false),
            Camera {
                x: 0.0,
                y: 0.0,
                zoom: 0.75
            }
        );
        assert_eq!(row_width(COLUMN.canvas.0), 600);
    }

    #[test]
    fn zooming_keeps_the_point_under_the_pointer() {
        let (before, pointer) = (
            Camera {
                x: -40.0,
                y: -900.0,
                zoom: 0.8,
            },
            (120.0, 70.0),
        );
        let after = COLUMN.zoomed(before, 1.5, pointer);
        assert!(after.zoom > 1.19);
        assert_eq!(after.to_diagram(pointer), before.to_diagram(pointer));
    }

    #[test]
    fn no_pan_loses_the_diagram() {
        let whole = Rect::new(0, 0, 600, 6000);
        for by in [(1e6, 1e6), (-1e6, -1e6)] {
            let camera = COLUMN.panned(Camera::default(), by);
            assert!(camera.sight(COLUMN.canvas).intersects(whole));
        }
    }

    #[test]
    fn a_near_part_is_brought_just_into_sight_and_a_far_one_to_the_middle() {
        let sight = |y| {
            COLUMN
                .revealing(Camera::default(), Rect::new(50, y, 100, 60))
                .sight(COLUMN.canvas)
        };
        assert_eq!(sight(100).y, 0);
        assert_eq!(sight(210).bottom(), 210 + 60 + 24);
        assert_eq!(sight(3000).centre().y, 3030);
        assert_eq!(sight(5940).bottom(), 6000);
    }

    #[test]
    fn a_shorter_diagram_is_not_scrolled_past_its_end() {
        let shorter = Sizes {
            diagram: (600.0, 1000.0),
            ..COLUMN
        };
        let before = Camera {
            x: 80.0,
            y: -3000.0,
            zoom: 0.75,
        };
        let after = shorter.scrolled_like(shorter.opening(false), before);
        assert_eq!(
            after,
            Camera {
                x: 0.0,
                y: -550.0,
                zoom: 0.75
            }
        );
    }

    #[test]
    fn only_a_column_is_wrapped_anew_to_fit() {
        assert_eq!(COLUMN.row_width_to_fit(), Some(2846));
        assert_eq!(
            Sizes {
                diagram: (6000.0, 600.0),
                ..COLUMN
            }
            .row_width_to_fit(),
            None
        );
    }
}
