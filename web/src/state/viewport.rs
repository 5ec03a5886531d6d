//! Which part of a diagram a canvas shows.

use leptos::prelude::*;
use unbraid_diagram::{Key, Point, Rect};
use web_sys::Element;

use crate::browser;

const SMALLEST_ZOOM: f64 = 0.002;
const LARGEST_ZOOM: f64 = 4.0;
/// No diagram opens smaller than this.
const READABLE_ZOOM: f64 = 0.7;
/// How much of a diagram stays in sight however far it is panned, in pixels.
const KEPT_IN_SIGHT: f64 = 60.0;

/// A point of the diagram appears at `point * zoom + (x, y)`, in pixels from the canvas's corner.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Camera {
    pub(crate) x: f64,
    pub(crate) y: f64,
    pub(crate) zoom: f64,
}

/// The pan and zoom of one canvas.
#[derive(Clone, Copy)]
pub(crate) struct Viewport {
    pub(crate) camera: RwSignal<Camera>,
    /// The canvas's width and height in pixels, which are zero until it has been measured.
    pub(crate) size: RwSignal<(f64, f64)>,
    /// How wide a layout's rows may be to fit the canvas at a readable zoom.
    pub(crate) row_width: Memo<Option<i32>>,
    /// The part that the user last went to. An object is drawn once for each task, so the selection
    /// alone does not tell.
    pub(crate) visited: RwSignal<Option<Key>>,
    content: StoredValue<(f64, f64)>,
    /// The opened model for which the camera was set up, and whether it has moved since.
    placed: StoredValue<Option<(u32, bool)>>,
    surface: StoredValue<Option<Element>, LocalStorage>,
}

impl Viewport {
    pub(crate) fn new() -> Self {
        let size = RwSignal::new((0.0, 0.0));
        // Rounded, so that dragging a window's edge does not lay out for every pixel.
        let row_width = Memo::new(move |_| {
            let (width, _): (f64, f64) = size.get();
            (width > 0.0).then(|| (width / opening_zoom(width)) as i32 / 20 * 20)
        });
        Self {
            camera: RwSignal::new(Camera {
                x: 0.0,
                y: 0.0,
                zoom: 1.0,
            }),
            size,
            row_width,
            visited: RwSignal::new(None),
            content: StoredValue::new((0.0, 0.0)),
            placed: StoredValue::new(None),
            surface: StoredValue::new_local(None),
        }
    }

    pub(crate) fn attach(self, surface: Element) {
        self.surface.set_value(Some(surface));
    }

    pub(crate) fn is_shown(self) -> bool {
        let surface = self.surface.try_get_value().flatten();
        surface.is_some_and(|surface| surface.is_connected())
    }

    pub(crate) fn has_focus(self) -> bool {
        document().active_element() == self.surface.get_value()
    }

    /// Gives the canvas the keyboard.
    pub(crate) fn focus(self) {
        if let Some(surface) = self.surface.try_get_value().flatten() {
            browser::focus(&surface);
        }
    }

    /// A point of the window, in pixels from the canvas's corner.
    pub(crate) fn within(self, client_x: f64, client_y: f64) -> (f64, f64) {
        let corner = self
            .surface
            .get_value()
            .map(|it| it.get_bounding_client_rect());
        let (left, top) = corner.map_or((0.0, 0.0), |it| (it.left(), it.top()));
        (client_x - left, client_y - top)
    }

    /// The point of the diagram that lies under a point of the window.
    pub(crate) fn to_diagram(self, client_x: f64, client_y: f64) -> Point {
        let (Camera { x, y, zoom }, at) =
            (self.camera.get_untracked(), self.within(client_x, client_y));
        Point::new(
            ((at.0 - x) / zoom).round() as i32,
            ((at.1 - y) / zoom).round() as i32,
        )
    }

    /// Where a point of the diagram appears, in pixels from the canvas's corner. Tracked.
    pub(crate) fn to_canvas(self, point: Point) -> (f64, f64) {
        let Camera { x, y, zoom } = self.camera.get();
        (f64::from(point.x) * zoom + x, f64::from(point.y) * zoom + y)
    }

    /// The part of the diagram that is in sight. Tracked.
    pub(crate) fn sight(self) -> Rect {
        let (Camera { x, y, zoom }, (width, height)) = (self.camera.get(), self.size.get());
        let scaled = |pixels: f64| (pixels / zoom) as i32;
        Rect::new(scaled(-x), scaled(-y), scaled(width), scaled(height))
    }

    pub(crate) fn pan_by(self, right: f64, down: f64) {
        let Camera { x, y, zoom } = self.camera.get_untracked();
        self.move_to(x + right, y + down, zoom);
    }

    /// Zooms about the middle of the canvas.
    pub(crate) fn zoom_by(self, factor: f64) {
        let (width, height) = self.size.get_untracked();
        self.zoom_about(factor, (width / 2.0, height / 2.0));
    }

    pub(crate) fn zoom_about(self, factor: f64, fixed: (f64, f64)) {
        let before = self.camera.get_untracked();
        let smallest = (self.fitting_zoom() / 2.0)
            .clamp(SMALLEST_ZOOM, 0.2)
            .min(before.zoom);
        let zoom = (before.zoom * factor).clamp(smallest, LARGEST_ZOOM);
        let moved = |offset: f64, fixed: f64| fixed - (fixed - offset) * zoom / before.zoom;
        self.move_to(moved(before.x, fixed.0), moved(before.y, fixed.1), zoom);
    }

    /// Shows the diagram at its natural size.
    pub(crate) fn reset_zoom(self) {
        self.zoom_by(1.0 / self.camera.get_untracked().zoom);
    }

    /// Shows all of the diagram.
    pub(crate) fn fit(self) {
        let zoom = self.fitting_zoom().clamp(SMALLEST_ZOOM, 1.0);
        let (x, y) = self.centred(zoom);
        self.move_to(x, y, zoom);
    }

    /// Pans as little as it takes to show a part of the diagram, or centres it if it was out of sight.
    pub(crate) fn reveal(self, part: Rect) {
        let sight = untrack(|| self.sight());
        let margin = 24.min(sight.width / 8).min(sight.height / 8);
        let is_near = sight.intersects(part);
        let along = |start: i32, length: i32, sight_start: i32, sight_length: i32| {
            let (before, after) = (
                start - sight_start,
                sight_start + sight_length - start - length,
            );
            if before >= 0 && after >= 0 {
                0
            } else if length + 2 * margin > sight_length {
                if is_near { 0 } else { margin - before }
            } else if !is_near {
                (after - before) / 2
            } else if before < 0 {
                margin - before
            } else {
                after - margin
            }
        };
        let right = along(part.x, part.width, sight.x, sight.width);
        let down = along(part.y, part.height, sight.y, sight.height);
        if (right, down) != (0, 0) {
            let Camera { x, y, zoom } = self.camera.get_untracked();
            let ((width, height), content) = (self.size.get_untracked(), self.content.get_value());
            // Centring stops at the diagram's edge, rather than fill the canvas with nothing.
            let shifted = |offset: f64, by: i32, room: f64| match by {
                0 => offset,
                _ => (offset + f64::from(by) * zoom).clamp(room.min(0.0), room.max(0.0)),
            };
            let x = shifted(x, right, width - content.0 * zoom);
            self.move_to(x, shifted(y, down, height - content.1 * zoom), zoom);
        }
    }

    /// Takes note of a new diagram or canvas size. The camera starts afresh on another model, and
    /// keeps the diagram in view until it is first moved. A diagram that `grows` starts at the left.
    pub(crate) fn follow(self, opened: u32, content: (i32, i32), grows: bool) {
        let content = (f64::from(content.0), f64::from(content.1));
        self.content.set_value(content);
        let (width, _) = self.size.get_untracked();
        if self.placed.get_value() == Some((opened, true)) {
            return self.pan_by(0.0, 0.0);
        }
        let zoom = match self.fitting_zoom() {
            _ if grows => opening_zoom(width)
                .min(width / content.0)
                .max(READABLE_ZOOM),
            fitting if fitting >= READABLE_ZOOM => fitting.min(1.0),
            _ => (width / content.0).clamp(READABLE_ZOOM, opening_zoom(width)),
        };
        let (x, y) = if grows {
            // With room for the editor's pad above the first row.
            (0.0, 30.0)
        } else {
            self.centred(zoom)
        };
        self.camera.set(Camera {
            x: x.max(0.0),
            y: y.max(0.0),
            zoom,
        });
        self.placed.set_value(Some((opened, false)));
    }

    fn fitting_zoom(self) -> f64 {
        let (size, content) = (self.size.get_untracked(), self.content.get_value());
        (size.0 / content.0.max(1.0)).min(size.1 / content.1.max(1.0))
    }

    fn centred(self, zoom: f64) -> (f64, f64) {
        let (size, content) = (self.size.get_untracked(), self.content.get_value());
        (
            (size.0 - content.0 * zoom) / 2.0,
            (size.1 - content.1 * zoom) / 2.0,
        )
    }

    fn move_to(self, x: f64, y: f64, zoom: f64) {
        let (size, content) = (self.size.get_untracked(), self.content.get_value());
        let bounded = |offset: f64, size: f64, content: f64| {
            let kept = KEPT_IN_SIGHT.min(content * zoom);
            offset.min(size - kept).max(kept - content * zoom)
        };
        let (x, y) = (bounded(x, size.0, content.0), bounded(y, size.1, content.1));
        self.camera.set(Camera { x, y, zoom });
        self.placed
            .update_value(|placed| *placed = placed.map(|(opened, _)| (opened, true)));
    }
}

/// A narrow canvas trades size of text for length of rows.
fn opening_zoom(canvas_width: f64) -> f64 {
    (canvas_width / 1400.0).clamp(READABLE_ZOOM + 0.05, 1.0)
}
