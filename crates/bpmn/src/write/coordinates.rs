//! Writes the computed layout as BPMN's diagram interchange.

use std::sync::Arc;

use unbraid_diagram::{
    DataReference, Diagram, Label, Options, Point, Rect, Shape, ShapeKind, layout,
};

use super::document::Document;
use crate::ns;

/// Modellers put the origin in their window's corner, under the palette.
const ORIGIN: Point = Point::new(140, 60);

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
            self.shape(shape);
        }
        for reference in &diagram.data {
            self.data_shape(reference);
        }
        for flow in &diagram.flows {
            if let Some(ids) = self.part_ids.remove(&flow.key()) {
                self.edge(&ids.id, &flow.waypoints, flow.label.as_ref());
            }
        }
    }

    pub(super) fn open_drawing(&mut self, tag: &'static str, element: &str) {
        let mut id = [element, DRAWING].concat();
        if self.drawings_may_clash {
            id = self.ids.fresh::<Arc<str>>(&id).to_string();
        }
        self.xml.open(tag).attribute("id", &id);
        self.xml.attribute("bpmnElement", element);
    }

    fn shape(&mut self, shape: &Shape) {
        let kind = shape.kind;
        let is_exclusive = matches!(kind, ShapeKind::ExclusiveSplit | ShapeKind::ExclusiveJoin);
        self.open_drawing("bpmndi:BPMNShape", shape.id.as_str());
        self.xml
            .optional("isExpanded", kind.is_frame().then_some("true"))
            .optional("isMarkerVisible", is_exclusive.then_some("true"));
        self.bounds(shape.bounds);
        if kind.is_event() || kind.is_gateway() {
            self.label(shape.label.as_ref());
        }
        self.xml.close();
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

    pub(super) fn bounds(&mut self, bounds: Rect) {
        self.position("dc:Bounds", bounds.origin());
        self.xml.number("width", bounds.width);
        self.xml.number("height", bounds.height).close();
    }

    fn position(&mut self, tag: &'static str, point: Point) {
        self.xml.open(tag).number("x", ORIGIN.x + point.x);
        self.xml.number("y", ORIGIN.y + point.y);
    }
}
