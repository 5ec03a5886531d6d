//! The content of a private part: its elements as they were drawn, and its diagram.

use rustc_hash::FxHashSet;
use unbraid_model::{IdPool, NodeId, XmlElement, XmlNode};

use crate::ns;
use crate::read::content::foreign::{Content, content_where, copy_where, document};
use crate::read::context::{Context, valid_id};
use crate::read::drawing::{Border, Drawing, Node, Part};
use crate::read::shapes::{Bounds, diagrams};
use crate::read::structure::Place;
use crate::read::vocabulary::{definition_among, is_private, quote};
use crate::read::xml::Element;
use crate::write::markup::{BPMN, PLAIN, Vocabulary, edit, with_children};

const BPMN_DI: Vocabulary = Vocabulary::new("bpmndi", ns::BPMN_DI);
const DC: Vocabulary = Vocabulary::new("dc", ns::DC);
const DI: Vocabulary = Vocabulary::new("di", ns::DI);

/// The size of the start and the end that a part is given, and their distance from the rest.
const EVENT_SIZE: f64 = 36.0;
const GAP: f64 = 50.0;

/// The end in a part that stopped its whole scope, and now stops only the part.
pub(super) fn termination<'d>(cx: &Context<'d>, part: &Part<'d>) -> Option<Place<'d>> {
    let stops = |it: &Element<'d>| {
        it.tag() == "endEvent"
            && definition_among(*it, &cx.references, &["terminate", "error"]).is_some()
    };
    let element = part.border.and(part.content.iter().copied().find(stops))?;
    Some(Place {
        element,
        description: element.into(),
    })
}

pub(super) fn content<'d>(
    cx: &mut Context<'d>,
    drawing: &Drawing<'d>,
    node: &Node<'d>,
    part: &Part<'d>,
) -> Content {
    let mut foreign = match part.border {
        None => content_where(cx, part.element, "subProcess", &|it| {
            !drawing.is_enclosed(it)
        }),
        Some(_) => None,
    };
    for remark in &node.remarks {
        document(&mut foreign, remark.clone());
    }
    let kept = kept(cx, drawing, part);
    let is_kept = |it: Element<'d>| kept.contains(&it.key());
    for id in part
        .elements()
        .filter(|it| is_kept(*it))
        .filter_map(Element::id)
    {
        cx.inner_ids.reserve(valid_id(id));
    }
    let exit = part.border.and_then(|it| it.exit);
    if let Some(target) = exit.and_then(|it| it.get("targetRef")) {
        cx.inner_ids.reserve(valid_id(cx.references.id(target)));
    }
    let elements = part.content.iter().filter(|it| is_kept(**it));
    let mut children: Vec<XmlElement> = elements.map(|it| copy_where(cx, *it, &is_kept)).collect();
    cx.inner_ids = IdPool::default();
    let mut planes = planes(cx, &node.id, &kept);
    if let Some(border) = part.border {
        let mut drawn = Vec::new();
        add_start_and_end(cx, &node.id, border, &mut children, &mut drawn);
        if let Some((_, shapes)) = planes.iter_mut().find(|it| it.0 == node.id.as_str()) {
            let exit = exit.and_then(Element::id).map(valid_id);
            shapes.retain(|it| PLAIN.value(&it.attributes, "bpmnElement") != exit.as_deref());
            shapes.append(&mut drawn);
        }
    }
    children.extend(planes.into_iter().map(diagram));
    edit(&mut foreign).children.append(&mut children);
    if !is_private(part.element) || part.border.is_some() {
        let message = format!(
            "{} holds what blocks cannot express, and one party does it alone. So it is kept as it was \
             drawn, as a private part: it counts as one task, and is not looked into.",
            quote(if node.name.is_empty() {
                node.id.as_str()
            } else {
                &node.name
            })
        );
        cx.notes.rewritten("private-part", Some(&node.id), message);
    }
    foreign
}

/// The keys of the elements that stay in it. The part itself takes over its links to the outside.
fn kept<'d>(cx: &Context<'d>, drawing: &Drawing<'d>, part: &Part<'d>) -> FxHashSet<u32> {
    let references = &cx.references;
    let inside: FxHashSet<u32> = part.elements().map(Element::key).collect();
    let is_outer_data = |it: Element<'d>| drawing.is_outer_data(references, it);
    let is_inner = |it: Option<Element<'d>>| {
        it.is_some_and(|it| inside.contains(&it.key()) && !is_outer_data(it))
    };
    let stays = |element: Element<'d>| match element.tag() {
        "incoming" | "outgoing" => is_inner(references.get(element.text())),
        "association" => ["sourceRef", "targetRef"]
            .iter()
            .all(|it| is_inner(references.follow(element, it))),
        "dataInputAssociation" | "dataOutputAssociation" => {
            let ends = element.children().filter(|it| it.tag().ends_with("Ref"));
            !ends
                .filter_map(|it| references.get(it.text()))
                .any(is_outer_data)
        }
        _ => !is_outer_data(element),
    };
    part.elements()
        .filter(|it| stays(*it))
        .map(Element::key)
        .collect()
}

/// The shapes and edges of the `kept` elements, by the sub-process whose plane they are on.
fn planes(
    cx: &Context<'_>,
    part: &NodeId,
    kept: &FxHashSet<u32>,
) -> Vec<(String, Vec<XmlElement>)> {
    let mut planes: Vec<(String, Vec<XmlElement>)> = Vec::new();
    let mut seen = FxHashSet::default();
    for plane in diagrams(cx.root).flat_map(Element::children) {
        let shown = |it| {
            cx.references
                .follow(it, "bpmnElement")
                .filter(|it| kept.contains(&it.key()))
        };
        let owner = shown(plane)
            .and_then(Element::id)
            .map_or(part.to_string(), valid_id);
        let drawn = plane.children().filter_map(|it| {
            let element = shown(it).filter(|it| seen.insert(it.key()))?;
            drawing_of(it, &valid_id(element.id()?))
        });
        let drawn: Vec<XmlElement> = drawn.collect();
        if !drawn.is_empty() && planes.iter().all(|it| it.0 != owner) {
            planes.push((owner, drawn));
        }
    }
    planes
}

/// A shape or an edge, without the styles that it may refer to.
fn drawing_of(original: Element<'_>, shown: &str) -> Option<XmlElement> {
    let local = Some(original.name().local).filter(|it| matches!(*it, "BPMNShape" | "BPMNEdge"))?;
    let mut drawn = BPMN_DI.element(
        local,
        &[("id", &format!("{shown}_di")), ("bpmnElement", shown)],
    );
    for name in ["isExpanded", "isHorizontal", "isMarkerVisible"] {
        drawn
            .attributes
            .extend(original.get(name).map(|it| PLAIN.attribute(name, it)));
    }
    let parts = original.children().filter_map(|it| match it.name().local {
        "BPMNLabel" => Some(with_children(
            BPMN_DI.element("BPMNLabel", &[]),
            it.children().filter_map(position),
        )),
        _ => position(it),
    });
    Some(with_children(drawn, parts))
}

fn position(original: Element<'_>) -> Option<XmlElement> {
    let (vocabulary, names) = match original.name().local {
        "Bounds" => (DC, &["x", "y", "width", "height"][..]),
        "waypoint" => (DI, &["x", "y"][..]),
        _ => return None,
    };
    let values: Option<Vec<_>> = names
        .iter()
        .map(|it| Some((*it, original.get(it)?)))
        .collect();
    Some(vocabulary.element(original.name().local, &values?))
}

fn diagram((owner, shapes): (String, Vec<XmlElement>)) -> XmlElement {
    let plane = BPMN_DI.element(
        "BPMNPlane",
        &[("id", &format!("{owner}_plane")), ("bpmnElement", &owner)],
    );
    let diagram = BPMN_DI.element("BPMNDiagram", &[("id", &format!("{owner}_inside"))]);
    with_children(diagram, [with_children(plane, shapes)])
}

/// Gives a region the start and end of a sub-process. The flow that left it now leads to that end.
fn add_start_and_end<'d>(
    cx: &mut Context<'d>,
    part: &NodeId,
    border: Border<'d>,
    children: &mut Vec<XmlElement>,
    drawn: &mut Vec<XmlElement>,
) {
    let [start, entry] = ["start", "entry"].map(|role| cx.fresh_id(part, role).to_string());
    let first = valid_id(border.first.id().unwrap_or(""));
    let link = |tag, flow: &str| XmlElement {
        children: vec![XmlNode::Text(flow.to_owned())],
        ..BPMN.element(tag, &[])
    };
    let flow = BPMN.element(
        "sequenceFlow",
        &[("id", &entry), ("sourceRef", &start), ("targetRef", &first)],
    );
    let event = with_children(
        BPMN.element("startEvent", &[("id", &start)]),
        [link("outgoing", &entry)],
    );
    children.splice(..0, [event, flow]);
    if let Some(Bounds { x, y, height, .. }) = bounds_of(cx, border.first) {
        let middle = y + height / 2.0;
        drawn.extend([
            event_shape(&start, x - GAP - EVENT_SIZE, middle),
            edge(&entry, [x - GAP, x], middle),
        ]);
    }
    let Some((exit, id)) = border.exit.and_then(|it| Some((it, valid_id(it.id()?)))) else {
        return;
    };
    let end = cx.fresh_id(part, "end").to_string();
    for flow in children
        .iter_mut()
        .filter(|it| PLAIN.value(&it.attributes, "id") == Some(&id))
    {
        PLAIN.remove(&mut flow.attributes, "targetRef");
        PLAIN.set_default(&mut flow.attributes, "targetRef", &end);
    }
    children.push(with_children(
        BPMN.element("endEvent", &[("id", &end)]),
        [link("incoming", &id)],
    ));
    if let Some(last) = cx
        .references
        .follow(exit, "sourceRef")
        .and_then(|it| bounds_of(cx, it))
    {
        let (right, middle) = (last.x + last.width, last.y + last.height / 2.0);
        drawn.extend([
            event_shape(&end, right + GAP, middle),
            edge(&id, [right, right + GAP], middle),
        ]);
    }
}

fn bounds_of<'d>(cx: &Context<'d>, node: Element<'d>) -> Option<Bounds> {
    let shapes = diagrams(cx.root).flat_map(Element::descendants);
    let mut own = shapes.filter(|it| cx.references.follow(*it, "bpmnElement") == Some(node));
    own.find_map(Bounds::of)
}

fn event_shape(id: &str, left: f64, middle: f64) -> XmlElement {
    let [x, y, size] = [left, middle - EVENT_SIZE / 2.0, EVENT_SIZE].map(|it| it.to_string());
    let bounds = DC.element(
        "Bounds",
        &[("x", &x), ("y", &y), ("width", &size), ("height", &size)],
    );
    with_children(
        BPMN_DI.element(
            "BPMNShape",
            &[("id", &format!("{id}_di")), ("bpmnElement", id)],
        ),
        [bounds],
    )
}

fn edge(id: &str, ends: [f64; 2], y: f64) -> XmlElement {
    let points =
        ends.map(|x| DI.element("waypoint", &[("x", &x.to_string()), ("y", &y.to_string())]));
    with_children(
        BPMN_DI.element(
            "BPMNEdge",
            &[("id", &format!("{id}_di")), ("bpmnElement", id)],
        ),
        points,
    )
}
