//! Finds what makes a diagram unreadable, by comparing every part with every other.

use std::collections::BTreeMap;

use unbraid_diagram::{Diagram, FlowRole, Label, Point, Rect, Shape};

/// The first fault of a diagram, in words.
pub(crate) fn first_clash(diagram: &Diagram) -> Option<String> {
    let solids = solids(diagram);
    outside_the_page(diagram, &solids)
        .or_else(|| overlapping(&solids))
        .or_else(|| text_out_of_its_box(diagram))
        .or_else(|| across_a_frame(diagram, &solids))
        .or_else(|| crossed(diagram, &solids))
        .or_else(|| loose_flow(diagram))
        .or_else(|| misplaced_boundary_event(diagram))
}

/// Something that nothing else may touch.
struct Solid {
    name: String,
    bounds: Rect,
    /// The shape whose border it may lie on.
    host: Option<String>,
}

fn holds_its_text(shape: &Shape) -> bool {
    !(shape.kind.is_event() || shape.kind.is_gateway())
}

/// Shapes and labels, without frames and without the text inside tasks.
fn solids(diagram: &Diagram) -> Vec<Solid> {
    let text = |label: &Label| Solid {
        name: format!("the label {:?}", label.text),
        bounds: label.bounds,
        host: None,
    };
    let mut solids = Vec::new();
    for shape in &diagram.shapes {
        if !shape.kind.is_frame() {
            solids.push(Solid {
                name: shape.id.to_string(),
                bounds: shape.bounds,
                host: shape.host.as_ref().map(ToString::to_string),
            });
        }
        if shape.kind.is_frame() || !holds_its_text(shape) {
            solids.extend(shape.labels().map(text));
        }
    }
    for reference in &diagram.data {
        solids.push(Solid {
            name: reference.key().to_string(),
            bounds: reference.bounds,
            host: None,
        });
        solids.push(text(&reference.label));
    }
    solids.extend(diagram.notes.iter().map(|note| Solid {
        name: note.key().to_string(),
        bounds: note.bounds,
        host: None,
    }));
    let labels = diagram.flows.iter().flat_map(|flow| &flow.label);
    solids.extend(labels.map(text));
    solids
}

fn outside_the_page(diagram: &Diagram, solids: &[Solid]) -> Option<String> {
    let page = Rect::new(0, 0, diagram.width, diagram.height);
    let flows = diagram.flows.iter().map(|flow| flow.extent());
    let shapes = diagram.shapes.iter().map(|shape| shape.bounds);
    let mut parts = (solids.iter().map(|solid| solid.bounds)).chain(flows.chain(shapes));
    let outside = parts.find(|&bounds| !page.contains(bounds))?;
    Some(format!("{outside:?} is off the page"))
}

fn overlapping(solids: &[Solid]) -> Option<String> {
    solids.iter().enumerate().find_map(|(position, one)| {
        let earlier = solids[..position].iter();
        let mut earlier = earlier.filter(|other| one.host.as_ref() != Some(&other.name));
        let other = earlier.find(|other| other.bounds.intersects(one.bounds))?;
        Some(format!("{} overlaps {}", one.name, other.name))
    })
}

fn text_out_of_its_box(diagram: &Diagram) -> Option<String> {
    let mut boxes = diagram.shapes.iter().filter(|shape| holds_its_text(shape));
    let shape = boxes.find(|shape| {
        let labels: Vec<Rect> = shape.labels().map(|label| label.bounds).collect();
        labels.iter().enumerate().any(|(position, &label)| {
            !shape.bounds.contains(label)
                || labels[..position]
                    .iter()
                    .any(|other| other.intersects(label))
        })
    })?;
    Some(format!("the text of {} does not fit", shape.id))
}

/// A frame holds exactly its own shapes, and nothing lies on its border.
fn across_a_frame(diagram: &Diagram, solids: &[Solid]) -> Option<String> {
    let parents: BTreeMap<_, _> = (diagram.shapes.iter())
        .map(|shape| (&shape.id, shape.parent.as_ref()))
        .collect();
    for frame in diagram.shapes.iter().filter(|shape| shape.kind.is_frame()) {
        let straddles = |bounds| frame.bounds.intersects(bounds) && !frame.bounds.contains(bounds);
        let mut others = (solids.iter()).filter(|it| it.host.as_deref() != Some(frame.id.as_str()));
        if let Some(solid) = others.find(|solid| straddles(solid.bounds)) {
            return Some(format!("{} is on the border of {}", solid.name, frame.id));
        }
        let lies_in = |inner: &Shape, outer: &Shape| {
            std::iter::successors(Some(&inner.id), |id| parents[id]).any(|id| *id == outer.id)
        };
        let is_around = |it: &Shape| lies_in(frame, it) || it.host.as_ref() == Some(&frame.id);
        for shape in diagram.shapes.iter().filter(|shape| !is_around(shape)) {
            let is_misplaced = match lies_in(shape, frame) {
                true => !frame.bounds.contains(shape.bounds),
                false => frame.bounds.intersects(shape.bounds),
            };
            if is_misplaced {
                return Some(format!("{} is on the wrong side of {}", shape.id, frame.id));
            }
        }
        for flow in (diagram.flows.iter()).filter(|it| it.role != FlowRole::Message) {
            let mut ancestors = std::iter::successors(parents[&flow.source], |id| parents[id]);
            let is_misplaced = match ancestors.any(|id| *id == frame.id) {
                true => !frame.bounds.contains(flow.extent()),
                false => runs_through(&flow.waypoints, frame.bounds),
            };
            if is_misplaced {
                return Some(format!("{} crosses {}", flow.key(), frame.id));
            }
        }
    }
    None
}

fn crossed(diagram: &Diagram, solids: &[Solid]) -> Option<String> {
    let flows = (diagram.flows.iter()).map(|flow| (flow.key(), flow.waypoints.as_slice()));
    let associations = (diagram.data.iter())
        .flat_map(|reference| reference.associations().map(|line| (reference.key(), line)));
    let to_notes = (diagram.notes.iter())
        .filter_map(|note| Some((note.key(), note.association.as_ref()?.1.as_slice())));
    flows
        .chain(associations)
        .chain(to_notes)
        .find_map(|(key, line)| {
            let solid = solids
                .iter()
                .find(|solid| runs_through(line, solid.bounds))?;
            Some(format!("{key} crosses {}", solid.name))
        })
}

/// Whether a line enters a rectangle; touching its border is not entering.
fn runs_through(line: &[Point], bounds: Rect) -> bool {
    line.array_windows().any(|&[from, to]| {
        let side = |x: i32, y: i32| {
            let product = |a: i32, b: i32| i64::from(a) * i64::from(b);
            (product(to.x - from.x, y - from.y) - product(to.y - from.y, x - from.x)).signum()
        };
        let corners = [
            side(bounds.x, bounds.y),
            side(bounds.right(), bounds.y),
            side(bounds.x, bounds.bottom()),
            side(bounds.right(), bounds.bottom()),
        ];
        Rect::spanning(from, to).intersects(bounds) && corners.contains(&1) && corners.contains(&-1)
    })
}

/// A boundary event is centred on its host's lower edge, and covers none of its text.
fn misplaced_boundary_event(diagram: &Diagram) -> Option<String> {
    diagram.shapes.iter().find_map(|event| {
        let id = event.host.as_ref()?;
        let host = diagram.shapes.iter().find(|it| it.id == *id)?;
        let (own, edge) = (event.bounds, host.bounds);
        let is_on_edge =
            own.centre().y == edge.bottom() && edge.x < own.x && own.right() < edge.right();
        let covers_text = host.labels().any(|label| label.bounds.intersects(own));
        (!is_on_edge || covers_text).then(|| format!("{} sits badly on {id}", event.id))
    })
}

fn loose_flow(diagram: &Diagram) -> Option<String> {
    let bounds: BTreeMap<_, _> = (diagram.shapes.iter())
        .map(|shape| (&shape.id, shape.bounds))
        .collect();
    let touches = |bounds: Rect, point: Point| {
        let dot = Rect::spanning(point, point);
        bounds.contains(dot) && !bounds.intersects(dot)
    };
    let flow = diagram.flows.iter().find(|flow| {
        let line = &flow.waypoints;
        let handle = Rect::spanning(flow.handle, flow.handle);
        let legs = || line.array_windows().map(|&[a, b]| Rect::spanning(a, b));
        !(touches(bounds[&flow.source], line[0])
            && touches(bounds[&flow.target], line[line.len() - 1])
            && legs().all(|leg| (leg.width == 0) != (leg.height == 0))
            && legs().any(|leg| leg.contains(handle)))
    })?;
    Some(format!("{} is loose or slanted", flow.key()))
}

mod of_the_finder_itself {
    use unbraid_diagram::{Options, layout};
    use unbraid_testkit::parse;

    use super::*;

    fn clash_after(damage: impl FnOnce(&mut Diagram)) -> String {
        let model = parse("A[p1]; B[p1]; sub[p1]{ C[p1] }");
        let mut diagram = layout(&model, &Options::default());
        assert_eq!(first_clash(&diagram), None);
        damage(&mut diagram);
        first_clash(&diagram).expect("the damage is found")
    }

    #[test]
    fn finds_an_overlap() {
        let clash = clash_after(|diagram| diagram.shapes[1].bounds.width += 50);
        assert_eq!(clash, "B overlaps A");
    }

    #[test]
    fn finds_a_flow_through_a_task() {
        let clash = clash_after(|diagram| diagram.flows[0].waypoints[1].x += 10);
        assert!(clash.ends_with("crosses A"), "{clash}");
    }

    #[test]
    fn finds_a_flow_that_ends_in_the_air() {
        let clash = clash_after(|diagram| diagram.flows[0].waypoints[1].x -= 3);
        assert!(clash.ends_with("is loose or slanted"), "{clash}");
    }

    #[test]
    fn finds_a_shape_that_sticks_out_of_its_frame() {
        let clash = clash_after(|diagram| diagram.shapes[3].bounds.width -= 30);
        assert!(clash.ends_with("is on the border of S"), "{clash}");
    }
}
