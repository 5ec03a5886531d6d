//! The measures that layout and drawing must agree on.

use crate::text::{Font, LARGE, NORMAL, SMALL};
use crate::{DataReference, Label, Point, Rect, Shape, ShapeKind};

/// What pictures and files call a cancel event.
pub const CANCEL_NAME: &str = "Cancelled";

/// The side of an icon or of the loop marker.
pub(crate) const ICON_SIZE: i32 = 16;
/// The width of a chain badge, which is as high as an icon.
pub(crate) const BADGE_WIDTH: i32 = 26;
/// Where a task's marks begin: first its icon, then its badge.
pub(crate) const MARKS_ORIGIN: Point = Point::new(6, 5);
/// The lower edge of a task's marks.
pub(crate) const MARKS_BOTTOM: i32 = MARKS_ORIGIN.y + ICON_SIZE;
/// After each mark.
pub(crate) const MARK_GAP: i32 = 4;
/// Around the decision in a rule task's corner.
pub(crate) const CORNER_PADDING: Point = Point::new(6, 4);
/// Around the text on the plate of a task that pays.
pub(crate) const PLATE_PADDING: Point = Point::new(5, 2);
/// Above and below the text in the bands of a communication task.
pub(crate) const BAND_PADDING: i32 = 3;
/// From a frame's lower edge to the top of its loop marker.
pub(crate) const LOOP_MARKER_RISE: i32 = 22;

/// The side of the square that marks a folded box, on its lower edge.
pub(crate) const FOLD_MARKER_SIZE: i32 = 14;

/// From a task's left edge to the end of its marks.
pub(crate) fn marks_width(shape: &Shape) -> i32 {
    MARKS_ORIGIN.x
        + shape.icon.map_or(0, |_| ICON_SIZE + MARK_GAP)
        + shape.badge.map_or(0, |_| BADGE_WIDTH + MARK_GAP)
        + shape.payment.as_ref().map_or(0, |_| ICON_SIZE + MARK_GAP)
}

impl Shape {
    /// Where its chain badge is, if it has one.
    pub fn badge_bounds(&self) -> Option<Rect> {
        let Point { x, y } = self.bounds.origin() + MARKS_ORIGIN;
        let x = x + self.icon.map_or(0, |_| ICON_SIZE + MARK_GAP);
        self.badge.map(|_| Rect::new(x, y, BADGE_WIDTH, ICON_SIZE))
    }

    /// Where the plus of a folded box is.
    pub fn fold_marker_bounds(&self) -> Option<Rect> {
        const SIZE: i32 = FOLD_MARKER_SIZE;
        let (x, y) = (
            self.bounds.centre().x - SIZE / 2,
            self.bounds.bottom() - SIZE,
        );
        (self.kind == ShapeKind::Folded).then(|| Rect::new(x, y, SIZE, SIZE))
    }
}

impl DataReference {
    /// Where its chain badge is, if it has one.
    pub fn badge_bounds(&self) -> Option<Rect> {
        let Point { x, y } = self.bounds.centre() - Point::new(BADGE_WIDTH / 2, ICON_SIZE / 4);
        self.badge.map(|_| Rect::new(x, y, BADGE_WIDTH, ICON_SIZE))
    }
}

/// Moves a decision to the upper right corner of a task that lies at the origin.
pub(crate) fn put_in_corner(decision: &mut Label, task_width: i32) {
    decision.bounds.x = task_width - CORNER_PADDING.x - decision.bounds.width;
    decision.bounds.y = CORNER_PADDING.y;
}

pub(crate) fn name_font(kind: ShapeKind) -> Font {
    if matches!(kind, ShapeKind::Task | ShapeKind::Folded) || kind.is_frame() {
        LARGE
    } else {
        NORMAL
    }
}

pub(crate) fn actor_font(kind: ShapeKind) -> Font {
    if matches!(kind, ShapeKind::Task | ShapeKind::Folded) || kind.is_frame() {
        NORMAL
    } else {
        SMALL
    }
}
