//! The pools' nodes and flows, as they are drawn. A sub-process is looked into only if messages
//! reach inside it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cast::Cast;
use crate::read::Problem;
use crate::read::vocabulary::{
    describe, event_definitions, is_flow_node, is_sub_process, name_of, trigger,
};
use crate::read::xml::Element;

#[derive(Default)]
pub(super) struct Sketch<'d> {
    pub(super) shapes: Vec<Shape<'d>>,
    pub(super) arrows: Vec<Arrow<'d>>,
    /// The pools' processes first, in their order, and each sub-process after the area that it is in.
    pub(super) areas: Vec<Area<'d>>,
    positions: FxHashMap<u32, usize>,
}

pub(super) struct Shape<'d> {
    pub(super) element: Element<'d>,
    pub(super) area: usize,
    /// `timer`, `message` and so on.
    pub(super) triggers: Vec<&'d str>,
    pub(super) ins: Vec<usize>,
    pub(super) outs: Vec<usize>,
    pub(super) takes: Vec<usize>,
    pub(super) sends: Vec<usize>,
    pub(super) boundaries: Vec<usize>,
    /// Its body, if it is a sub-process that is looked into.
    pub(super) inner: Option<usize>,
}

pub(super) struct Arrow<'d> {
    /// None between two link events.
    pub(super) element: Option<Element<'d>>,
    pub(super) from: usize,
    pub(super) to: usize,
}

/// A process, or a sub-process that is looked into.
pub(super) struct Area<'d> {
    pub(super) element: Element<'d>,
    pub(super) pool: usize,
    pub(super) owner: Option<usize>,
    pub(super) shapes: Vec<usize>,
}

impl<'d> Shape<'d> {
    pub(super) fn tag(&self) -> &'d str {
        self.element.tag()
    }

    pub(super) fn has(&self, trigger: &str) -> bool {
        self.triggers.contains(&trigger)
    }

    /// Whether a message between the pools begins or ends at it, or inside it.
    pub(super) fn talks(&self) -> bool {
        !self.takes.is_empty() || !self.sends.is_empty() || self.inner.is_some()
    }

    pub(super) fn interrupts(&self) -> bool {
        (self.element.get("cancelActivity")).is_none_or(crate::read::xml::is_true)
    }

    /// The trigger by which an end event leaves a sub-process, or a boundary event catches that.
    pub(super) fn escape(&self) -> Option<&'static str> {
        ["error", "escalation", "cancel"]
            .into_iter()
            .find(|it| self.has(it))
    }
}

impl<'d> Sketch<'d> {
    pub(super) fn of(cast: &Cast<'d>) -> Result<Self, Problem> {
        let ends = cast.messages.iter().flat_map(|it| [it.source, it.target]);
        let around = ends.flat_map(|it| std::iter::successors(it.parent(), |it| it.parent()));
        let looked_into: FxHashSet<u32> = around.map(Element::key).collect();
        let mut sketch = Self::default();
        for (pool, it) in cast.pools.iter().enumerate() {
            sketch.add_area(it.process, pool, None);
        }
        let mut area = 0;
        while let Some(&Area { element, pool, .. }) = sketch.areas.get(area) {
            for element in element.children().filter(|it| is_flow_node(it.tag())) {
                let shape = sketch.shapes.len();
                let is_open = is_sub_process(element.tag()) && looked_into.contains(&element.key());
                let inner = is_open.then(|| sketch.add_area(element, pool, Some(shape)));
                let definitions = event_definitions(element, &cast.references);
                sketch.positions.insert(element.key(), shape);
                sketch.areas[area].shapes.push(shape);
                sketch.shapes.push(Shape {
                    element,
                    area,
                    triggers: definitions.into_iter().map(trigger).collect(),
                    ins: Vec::new(),
                    outs: Vec::new(),
                    takes: Vec::new(),
                    sends: Vec::new(),
                    boundaries: Vec::new(),
                    inner,
                });
            }
            sketch.connect(cast, area)?;
            area += 1;
        }
        for (number, message) in cast.messages.iter().enumerate() {
            let ends = [message.source, message.target].map(|it| sketch.position(it));
            let [Some(source), Some(target)] = ends else {
                return Err(loose(message.flow));
            };
            sketch.shapes[source].sends.push(number);
            sketch.shapes[target].takes.push(number);
        }
        Ok(sketch)
    }

    fn position(&self, element: Element<'_>) -> Option<usize> {
        self.positions.get(&element.key()).copied()
    }

    /// The shapes that control can go to from `shape`, its boundary events included.
    pub(super) fn after(&self, shape: usize) -> impl Iterator<Item = usize> {
        let Shape {
            outs, boundaries, ..
        } = &self.shapes[shape];
        (outs.iter().map(|it| self.arrows[*it].to)).chain(boundaries.iter().copied())
    }

    fn add_area(&mut self, element: Element<'d>, pool: usize, owner: Option<usize>) -> usize {
        self.areas.push(Area {
            element,
            pool,
            owner,
            shapes: Vec::new(),
        });
        self.areas.len() - 1
    }

    fn connect(&mut self, cast: &Cast<'d>, area: usize) -> Result<(), Problem> {
        let shapes = self.areas[area].shapes.clone();
        // Tools give the same id to nodes of different pools.
        let ids = shapes.iter().rev();
        let ids = ids.filter_map(|it| Some((self.shapes[*it].element.id()?, *it)));
        let ids: FxHashMap<&str, usize> = ids.collect();
        let find = |holder: Element<'d>, attribute| {
            let id = cast.references.id(holder.get(attribute)?);
            ids.get(id).copied()
        };
        let mut drawn = FxHashSet::default();
        for flow in self.areas[area].element.all("sequenceFlow") {
            match (find(flow, "sourceRef"), find(flow, "targetRef")) {
                (Some(from), Some(to)) => {
                    if drawn.insert((from, to)) || self.shapes[from].tag().ends_with("Gateway") {
                        self.add_arrow(Some(flow), from, to);
                    }
                }
                (None, None) => {}
                _ => return Err(loose(flow)),
            }
        }
        let link_name = |shape: &Shape<'d>| {
            let definition = shape.element.child("linkEventDefinition").map(name_of);
            let name = definition.filter(|it| !it.is_empty());
            name.unwrap_or_else(|| name_of(shape.element))
        };
        let is_link = |shape: &Shape<'d>, tag| shape.has("link") && shape.tag() == tag;
        let catches = shapes.iter().map(|it| (&self.shapes[*it], *it));
        let catches = catches.filter(|it| is_link(it.0, "intermediateCatchEvent"));
        let catches = catches.flat_map(|(it, at)| [(link_name(it), at), (name_of(it.element), at)]);
        let catches: FxHashMap<String, usize> = catches.collect();
        for &position in &shapes {
            let shape = &self.shapes[position];
            let element = shape.element;
            if shape.tag() == "boundaryEvent" {
                let host = find(element, "attachedToRef");
                let is_activity = |it: &usize| {
                    let tag = self.shapes[*it].tag();
                    !tag.ends_with("Event") && !tag.ends_with("Gateway")
                };
                let host = host.filter(is_activity).filter(|_| shape.ins.is_empty());
                let host = host.ok_or_else(|| unattached(element))?;
                self.shapes[host].boundaries.push(position);
            } else if is_link(shape, "intermediateThrowEvent") {
                let catch = catches
                    .get(&link_name(shape))
                    .or(catches.get(&name_of(element)));
                self.add_arrow(None, position, *catch.ok_or_else(|| loose(element))?);
            }
        }
        Ok(())
    }

    fn add_arrow(&mut self, element: Option<Element<'d>>, from: usize, to: usize) {
        self.shapes[from].outs.push(self.arrows.len());
        self.shapes[to].ins.push(self.arrows.len());
        self.arrows.push(Arrow { element, from, to });
    }
}

fn loose(flow: Element<'_>) -> Problem {
    let message = format!("The {} does not connect two nodes.", describe(flow));
    let hint = "Attach its loose end to a node, or delete it. Only message flows may leave a pool.";
    Problem::new("dangling-flow", message).hint(hint).at(flow)
}

fn unattached(event: Element<'_>) -> Problem {
    let message = format!(
        "The {} is attached to no activity, or has a flow into it.",
        describe(event)
    );
    let hint = "Put it on the border of a task or a sub-process, and lead flows to that.";
    Problem::new("boundary-event", message).hint(hint).at(event)
}
