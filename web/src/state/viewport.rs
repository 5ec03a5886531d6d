//! Which part of a diagram a canvas shows.

use std::sync::Arc;

use leptos::prelude::*;
use unbraid_diagram::{Diagram, Key, Point, Rect};
use unbraid_page_logic::camera::{self, Camera, Pixels, Sizes};
use unbraid_page_logic::minimap;
use web_sys::Element;

use crate::browser;

/// What put the camera where it is. That decides where it goes when the diagram or canvas changes.
#[derive(Clone, Copy, PartialEq)]
enum PlacedBy {
    Opening,
    /// The page, to show a selection or to keep an edit in place.
    Scrolling,
    Fit,
    User,
}

/// The pan and zoom of one canvas.
#[derive(Clone, Copy)]
pub(crate) struct Viewport {
    pub(crate) camera: RwSignal<Camera>,
    /// The canvas's width and height in pixels, which are zero until it has been measured.
    pub(crate) size: RwSignal<Pixels>,
    /// How wide a layout's rows may be.
    pub(crate) row_width: Memo<Option<i32>>,
    /// The part that the user last went to. An object is drawn once for each task, so the selection
    /// alone does not tell.
    pub(crate) visited: RwSignal<Option<Key>>,
    /// A pane has a minimap, and Fit wraps its diagram anew.
    pub(crate) is_pane: RwSignal<bool>,
    /// The width of rows that fits the canvas at a readable zoom.
    readable_width: Memo<Option<i32>>,
    /// The one that Fit has asked for instead.
    fitting_width: RwSignal<Option<i32>>,
    content: StoredValue<Pixels>,
    /// The opened model and the readable width for which the camera was set up.
    set_up_for: StoredValue<Option<(u32, Option<i32>)>>,
    placed_by: StoredValue<PlacedBy>,
    /// Whether the user has panned or zoomed since the page last showed them something.
    has_looked_away: StoredValue<bool>,
    surface: StoredValue<Option<Element>, LocalStorage>,
    subject: StoredValue<Option<Subject>>,
}

/// A canvas's diagram, and what that is called.
type Subject = (Signal<Option<Arc<Diagram>>>, Signal<String>);

impl Viewport {
    pub(crate) fn new() -> Self {
        let (size, is_pane) = (RwSignal::new((0.0, 0.0)), RwSignal::new(false));
        let fitting_width = RwSignal::new(None::<i32>);
        let readable_width = Memo::new(move |_| {
            let (width, _) = beside_minimap(size.get(), is_pane.get());
            (width > 0.0).then(|| camera::row_width(width))
        });
        Self {
            camera: RwSignal::default(),
            size,
            row_width: Memo::new(move |_| fitting_width.get().or(readable_width.get())),
            visited: RwSignal::new(None),
            is_pane,
            readable_width,
            fitting_width,
            content: StoredValue::new((0.0, 0.0)),
            set_up_for: StoredValue::new(None),
            placed_by: StoredValue::new(PlacedBy::Opening),
            has_looked_away: StoredValue::new(false),
            surface: StoredValue::new_local(None),
            subject: StoredValue::new(None),
        }
    }

    pub(crate) fn attach(self, surface: Element) {
        self.surface.set_value(Some(surface));
    }

    pub(crate) fn set_subject(self, subject: Subject) {
        self.subject.set_value(Some(subject));
    }

    /// The diagram on its canvas and the name of that, while the canvas is in the page.
    pub(crate) fn shown(self) -> Option<(Arc<Diagram>, String)> {
        let (diagram, name) = self.subject.try_get_value()?.filter(|_| self.is_shown())?;
        Some((diagram.try_get_untracked()??, name.try_get_untracked()?))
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
        self.camera
            .get_untracked()
            .to_diagram(self.within(client_x, client_y))
    }

    /// Where a point of the diagram appears, in pixels from the canvas's corner. Tracked.
    pub(crate) fn to_canvas(self, point: Point) -> Pixels {
        self.camera.get().to_canvas(point)
    }

    /// The part of the diagram that is in sight. Tracked.
    pub(crate) fn sight(self) -> Rect {
        self.camera.get().sight(self.size.get())
    }

    pub(crate) fn has_looked_away(self) -> bool {
        self.has_looked_away.get_value()
    }

    pub(crate) fn pan_by(self, right: f64, down: f64) {
        self.steer(
            self.sizes()
                .panned(self.camera.get_untracked(), (right, down)),
        );
    }

    pub(crate) fn centre_on(self, point: Point) {
        self.steer(self.sizes().centring(self.camera.get_untracked(), point));
    }

    /// Zooms about the middle of the canvas.
    pub(crate) fn zoom_by(self, factor: f64) {
        let (width, height) = self.size.get_untracked();
        self.zoom_about(factor, (width / 2.0, height / 2.0));
    }

    pub(crate) fn zoom_about(self, factor: f64, fixed: Pixels) {
        self.steer(
            self.sizes()
                .zoomed(self.camera.get_untracked(), factor, fixed),
        );
    }

    /// Shows the diagram at its natural size, in rows that suit that.
    pub(crate) fn reset_zoom(self) {
        self.zoom_by(1.0 / self.camera.get_untracked().zoom);
        if self.fitting_width.get_untracked().is_some() {
            self.fitting_width.set(None);
            self.camera.set(Camera::default());
            self.has_looked_away.set_value(false);
        }
    }

    /// Shows all of the diagram.
    pub(crate) fn fit(self) {
        self.steer(self.sizes().fitted());
        if self.is_pane.get_untracked() {
            self.placed_by.set_value(PlacedBy::Fit);
            if self.fitting_width.get_untracked().is_none() {
                self.fitting_width.set(self.sizes().row_width_to_fit());
            }
        }
    }

    /// Brings a part of the diagram into sight.
    pub(crate) fn reveal(self, part: Rect) {
        self.has_looked_away.set_value(false);
        let before = self.camera.get_untracked();
        let after = match self.placed_by.get_value() {
            PlacedBy::Fit => before,
            _ => self.room().revealing(before, part),
        };
        if after != before {
            self.scroll(after);
        }
    }

    /// Takes note of a new diagram or canvas size. The camera starts afresh on another model, and
    /// when the rows get another width, unless the user has placed it to edit.
    pub(crate) fn follow(self, opened: u32, content: (i32, i32), is_editable: bool) {
        self.content.set_value((content.0.into(), content.1.into()));
        let (before, now) = (
            self.set_up_for.get_value(),
            (opened, self.readable_width.get_untracked()),
        );
        if before != Some(now) {
            let is_users = is_editable && self.placed_by.get_value() == PlacedBy::User;
            if !is_users || before.is_none_or(|it| it.0 != opened) {
                self.placed_by.set_value(PlacedBy::Opening);
            }
            self.set_up_for.set_value(Some(now));
            self.has_looked_away.set_value(false);
            self.fitting_width.maybe_update(|it| it.take().is_some());
        }
        let (sizes, camera) = (self.sizes(), self.camera.get_untracked());
        let room = self.room();
        let opening = room.opening(is_editable);
        self.camera.set(match self.placed_by.get_value() {
            PlacedBy::Opening => opening,
            PlacedBy::Scrolling if is_editable => room.scrolled_like(
                Camera {
                    zoom: camera.zoom,
                    ..opening
                },
                camera,
            ),
            PlacedBy::Scrolling => room.scrolled_like(opening, camera),
            PlacedBy::Fit => sizes.fitted(),
            PlacedBy::User => sizes.panned(camera, (0.0, 0.0)),
        });
    }

    /// Takes note of an edited diagram, in which what must stay in place has moved `by` so much.
    pub(crate) fn follow_edit(self, content: (i32, i32), by: Point) {
        self.content.set_value((content.0.into(), content.1.into()));
        let camera = self.camera.get_untracked();
        let back = |by: i32| -f64::from(by) * camera.zoom;
        self.scroll(self.sizes().panned(camera, (back(by.x), back(by.y))));
    }

    fn sizes(self) -> Sizes {
        Sizes {
            canvas: self.size.get_untracked(),
            diagram: self.content.get_value(),
        }
    }

    /// The sizes, without what the minimap takes.
    fn room(self) -> Sizes {
        let sizes = self.sizes();
        let canvas = beside_minimap(sizes.canvas, self.is_pane.get_untracked());
        Sizes { canvas, ..sizes }
    }

    /// A move of the page's.
    fn scroll(self, camera: Camera) {
        self.camera.set(camera);
        if self.placed_by.get_value() == PlacedBy::Opening {
            self.placed_by.set_value(PlacedBy::Scrolling);
        }
    }

    /// A move of the user's.
    fn steer(self, camera: Camera) {
        self.camera.set(camera);
        self.placed_by.set_value(PlacedBy::User);
        self.has_looked_away.set_value(true);
    }
}

fn beside_minimap((width, height): Pixels, is_pane: bool) -> Pixels {
    let gutter = if is_pane { minimap::gutter(width) } else { 0.0 };
    (width - gutter, height)
}
