//! The three kinds of things in a diagram, treated alike.

use leptos::prelude::Set;
use unbraid_diagram::{DataReference, Diagram, Flow, Key, Point, Rect, Shape, svg};
use unbraid_model::Element;

use crate::state::{Generated, Selection};

#[derive(Clone, Copy)]
pub(crate) enum Part<'a> {
    Shape(&'a Shape),
    Data(&'a DataReference),
    Flow(&'a Flow),
}

/// All parts, in the order in which they are painted.
pub(crate) fn parts(diagram: &Diagram) -> impl Iterator<Item = Part<'_>> {
    let shapes = diagram.shapes.iter().map(Part::Shape);
    let data = diagram.data.iter().map(Part::Data);
    shapes
        .chain(data)
        .chain(diagram.flows.iter().map(Part::Flow))
}

/// The data reference or innermost shape at a point, counting the labels beside them.
pub(crate) fn hit(diagram: &Diagram, point: Point) -> Option<Part<'_>> {
    let covers = |area: Rect| area.contains(Rect::spanning(point, point));
    let mut data = diagram.data.iter();
    let data = data.find(|it| covers(it.bounds) || covers(it.label.bounds));
    data.map(Part::Data).or_else(|| {
        let mut shapes = diagram.shapes.iter().filter(|it| !it.kind.is_pool());
        let shape = shapes.rfind(|it| covers(it.bounds) || it.labels().any(|it| covers(it.bounds)));
        shape.map(Part::Shape)
    })
}

impl Part<'_> {
    pub(crate) fn key(self) -> Key {
        match self {
            Self::Shape(shape) => shape.key(),
            Self::Data(data) => data.key(),
            Self::Flow(flow) => flow.key(),
        }
    }

    /// Whether this is the part that a key names.
    pub(super) fn is(self, key: &Key) -> bool {
        match (self, key) {
            (Self::Shape(shape), Key::Shape(id)) => shape.id == *id,
            (Self::Data(data), Key::Data(task, object)) => {
                data.task == *task && data.object == *object
            }
            (Self::Flow(flow), Key::Flow(source, _)) => {
                flow.source == *source && flow.key() == *key
            }
            _ => false,
        }
    }

    pub(crate) fn extent(self) -> Rect {
        match self {
            Self::Shape(shape) => shape.extent(),
            Self::Data(data) => data.extent(),
            Self::Flow(flow) => flow.extent(),
        }
    }

    pub(super) fn origin(self) -> Point {
        match self {
            Self::Shape(shape) => shape.bounds.origin(),
            Self::Data(data) => data.bounds.origin(),
            Self::Flow(flow) => flow.origin(),
        }
    }

    /// Behind a shape or data reference lies a `.halo`, which style sheets show to mark it.
    pub(super) fn markup(self) -> String {
        const GAP: i32 = 5;
        let (bounds, radius, markup) = match self {
            Self::Shape(shape) if shape.kind.is_event() || shape.kind.is_gateway() => {
                (shape.bounds, shape.bounds.width, svg::shape(shape))
            }
            Self::Shape(shape) => (shape.bounds, 14, svg::shape(shape)),
            Self::Data(data) => (data.bounds, 6, svg::data(data)),
            Self::Flow(flow) => return svg::flow(flow),
        };
        let Rect { width, height, .. } = bounds.grown(GAP);
        format!(
            r#"<rect class="halo" x="-{GAP}" y="-{GAP}" width="{width}" height="{height}" rx="{radius}"/>{markup}"#
        )
    }

    /// The element of the global model that it shows, if any.
    pub(crate) fn element(self) -> Option<Element> {
        match self {
            Self::Shape(shape) if shape.origin.is_none() && shape.part_of.is_none() => {
                Some(Element::from(shape.node()))
            }
            Self::Data(data) => Some(Element::from(&data.original)),
            _ => None,
        }
    }

    /// Makes it the whole selection.
    pub(super) fn select(self, selection: Selection) {
        let whole = match self {
            Self::Shape(shape) => shape.part_of.as_ref().map(Element::from),
            _ => None,
        };
        let element = self.element().or(whole);
        selection.elements.set(element.into_iter().collect());
        selection.generated.set(match self {
            Self::Shape(shape) if self.element().is_none() => Some(Generated {
                id: shape.node().to_string(),
                origin: shape.origin.clone(),
            }),
            Self::Data(data) if data.object != data.original => Some(Generated {
                id: data.object.to_string(),
                origin: None,
            }),
            _ => None,
        });
    }
}
