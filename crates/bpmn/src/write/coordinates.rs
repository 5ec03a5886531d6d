//! Writes the computed layout as BPMN's diagram interchange.

use std::sync::Arc;

use unbraid_diagram::svg::{Theme, ink_and_tint};
use unbraid_diagram::{
    DataReference, Diagram, Label, Note, Options, Point, Rect, Shape, ShapeKind, layout,
};

use super::document::Document;
use super::markup::Vocabulary;
use crate::ns;

/// Modellers put the origin in their window's corner, under the palette.
const ORIGIN: Point = Point::new(140, 60);

const COLOR: Vocabulary = Vocabulary::new("color", ns::COLOR);
const BPMN_IO: Vocabulary = Vocabulary::new("bioc", ns::BPMN_IO_COLOR);

/// Follows an element's id in the id of its drawing.
const DRAWING: &str = "_di";

impl Document<'_> {
    pub(super) fn coordinates(&mut self) {
        let process = &self.draft.process;
        let mut options = Options::default();
        let loops = self.draft.lowered_loops.iter();
        options.loop_gateways = loops
            .map(|(id, lowered)| (id.clone(), lowered.gateways.clone()))
            .collect();
        options.events.clone_from(&self.draft.throw_events);
        self.open_plane(process.id.as_str());
        self.drawings(&layout(process, &options));
        self.xml.close().close();
    }

    /// Opens a diagram and its plane, which shows a process or a collaboration.
    pub(super) fn open_plane(&mut self, element: &str) {
        for (prefix, uri) in [("bpmndi", ns::BPMN_DI), ("dc", ns::DC), ("di", ns::DI)] {
            self.namespaces.bind(prefix, uri);
        }
        let id = self.fresh_id(&[element, "diagram"]);
        self.xml.open("bpmndi:BPMNDiagram").attribute("id", &id);
        self.drawings_may_clash = self.ids.has_ending(DRAWING);
        self.open_drawing("bpmndi:BPMNPlane", element);
    }

    pub(super) fn drawings(&mut self, diagram: &Diagram) {
        for shape in &diagram.shapes {
            self.shape(shape, !diagram.lanes.is_empty());
        }
        for reference in &diagram.data {
            self.data_shape(reference);
        }
        for flow in &diagram.flows {
            if let Some(ids) = self.part_ids.remove(&flow.key()) {
                self.edge(&ids.id, &flow.waypoints, flow.label.as_ref());
            }
        }
        for note in &diagram.notes {
            self.note(note);
        }
    }

    /// The shape of a pool or a lane.
    pub(super) fn strip(&mut self, element: &str, bounds: Rect) {
        self.open_drawing("bpmndi:BPMNShape", element);
        self.xml.attribute("isHorizontal", "true");
        self.bounds(bounds);
        self.xml.close();
    }

    fn open_drawing(&mut self, tag: &'static str, element: &str) {
        let mut id = [element, DRAWING].concat();
        if self.drawings_may_clash {
            id = self.ids.fresh::<Arc<str>>(&id).to_string();
        }
        self.xml.open(tag).attribute("id", &id);
        self.xml.attribute("bpmnElement", element);
    }

    fn shape(&mut self, shape: &Shape, is_coloured: bool) {
        let kind = shape.kind;
        let is_exclusive = matches!(kind, ShapeKind::ExclusiveSplit | ShapeKind::ExclusiveJoin);
        self.open_drawing("bpmndi:BPMNShape", shape.id.as_str());
        self.xml
            .optional("isExpanded", kind.is_frame().then_some("true"))
            .optional("isMarkerVisible", is_exclusive.then_some("true"));
        if is_coloured {
            self.colours(shape);
        }
        self.bounds(shape.bounds);
        if kind.is_event() || kind.is_gateway() {
            self.label(shape.label.as_ref());
        }
        self.xml.close();
    }

    /// Those of its actor, as the specification “BPMN in Color” has them.
    fn colours(&mut self, shape: &Shape) {
        let actor = shape.actor.as_ref();
        let Some([ink, tint]) = actor.and_then(|it| ink_and_tint(it.colour, Theme::Light)) else {
            return;
        };
        let fill = match shape.kind.is_frame() {
            // Otherwise bpmn-js paints over the lanes behind it. The specification has no such value.
            true => BPMN_IO.attribute("fill", "none"),
            false => COLOR.attribute("background-color", &tint),
        };
        self.foreign_attribute(&fill, false);
        self.foreign_attribute(&COLOR.attribute("border-color", &ink), false);
    }

    fn note(&mut self, note: &Note) {
        let Some(ids) = self.part_ids.remove(&note.key()) else {
            return;
        };
        self.open_drawing("bpmndi:BPMNShape", &ids.id);
        self.bounds(note.bounds);
        self.xml.close();
        if let (Some(id), Some((_, line))) = (ids.write, &note.association) {
            self.edge(&id, line, None);
        }
    }

    fn data_shape(&mut self, reference: &DataReference) {
        let Some(ids) = self.part_ids.remove(&reference.key()) else {
            return;
        };
        self.open_drawing("bpmndi:BPMNShape", &ids.id);
        self.bounds(reference.bounds);
        self.label(Some(&reference.label));
        self.xml.close();
        for association in [(ids.read, &reference.read), (ids.write, &reference.write)] {
            if let (Some(id), Some(waypoints)) = association {
                self.edge(&id, waypoints, None);
            }
        }
    }

    pub(super) fn edge(&mut self, element: &str, waypoints: &[Point], label: Option<&Label>) {
        self.open_drawing("bpmndi:BPMNEdge", element);
        for point in waypoints {
            self.position("di:waypoint", *point);
            self.xml.close();
        }
        self.label(label);
        self.xml.close();
    }

    fn label(&mut self, label: Option<&Label>) {
        if let Some(label) = label {
            self.xml.open("bpmndi:BPMNLabel");
            self.bounds(label.bounds);
            self.xml.close();
        }
    }

    fn bounds(&mut self, bounds: Rect) {
        self.position("dc:Bounds", bounds.origin());
        self.xml.number("width", bounds.width);
        self.xml.number("height", bounds.height).close();
    }

    fn position(&mut self, tag: &'static str, point: Point) {
        self.xml.open(tag).number("x", ORIGIN.x + point.x);
        self.xml.number("y", ORIGIN.y + point.y);
    }
}
