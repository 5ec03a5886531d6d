//! Elements of a file, each with a place.

use unbraid_diagram::{Point, Rect};

use crate::read::xml::Element;

/// Leaves room for the labels and numbers that stand outside their shapes.
const MARGIN: i32 = 56;

#[derive(Default)]
pub(super) struct Sheet<'d> {
    pub(super) figures: Vec<Figure<'d>>,
    pub(super) connectors: Vec<Connector<'d>>,
}

/// A node, pool, lane, data object or annotation.
pub(super) struct Figure<'d> {
    pub(super) element: Element<'d>,
    pub(super) bounds: Rect,
    /// Where a name goes that stands outside the shape.
    pub(super) label: Option<Rect>,
    /// Whether a sub-process shows what is in it.
    pub(super) is_open: bool,
}

/// A flow or association.
pub(super) struct Connector<'d> {
    pub(super) element: Element<'d>,
    /// Two or more.
    pub(super) points: Vec<Point>,
    pub(super) label: Option<Rect>,
}

impl Connector<'_> {
    /// The middle of its middle segment.
    pub(super) fn middle(&self) -> Point {
        let half = self.points.len() / 2;
        Rect::spanning(self.points[half - 1], self.points[half]).centre()
    }

    fn bounds(&self) -> impl Iterator<Item = Rect> {
        let points = self.points.iter().map(|it| Rect::new(it.x, it.y, 1, 1));
        points.chain(self.label)
    }
}

impl<'d> Sheet<'d> {
    /// All in one, each below the one before.
    pub(super) fn stacked(sheets: Vec<Self>) -> Self {
        let (mut all, mut top) = (Self::default(), 0_i32);
        for mut sheet in sheets {
            let extent = sheet.extent();
            sheet.shift(Point::new(0, top) - extent.origin());
            all.figures.append(&mut sheet.figures);
            all.connectors.append(&mut sheet.connectors);
            // Neighbours share a margin.
            top += extent.height - MARGIN;
        }
        all
    }

    pub(super) fn parts(&self) -> usize {
        self.figures.len() + self.connectors.len()
    }

    pub(super) fn elements(&self) -> impl Iterator<Item = Element<'d>> {
        let figures = self.figures.iter().map(|it| it.element);
        figures.chain(self.connectors.iter().map(|it| it.element))
    }

    /// From the origin to the far corner of all that is on it.
    pub(super) fn frame(&self) -> Rect {
        let extent = self.extent();
        Rect::new(0, 0, extent.right(), extent.bottom())
    }

    pub(super) fn extent(&self) -> Rect {
        let figures = (self.figures.iter()).flat_map(|it| it.label.into_iter().chain([it.bounds]));
        let all = figures.chain(self.connectors.iter().flat_map(Connector::bounds));
        all.reduce(Rect::union).unwrap_or_default().grown(MARGIN)
    }

    fn shift(&mut self, by: Point) {
        let shifted = |it: Rect| Rect::new(it.x + by.x, it.y + by.y, it.width, it.height);
        for figure in &mut self.figures {
            figure.bounds = shifted(figure.bounds);
            figure.label = figure.label.map(shifted);
        }
        for connector in &mut self.connectors {
            connector.points.iter_mut().for_each(|it| *it = *it + by);
            connector.label = connector.label.map(shifted);
        }
    }
}
