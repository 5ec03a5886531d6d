//! The nodes that each vertex of a chart becomes.

use super::sheet::id_of;
use super::{Port, Ports, Writer, recast};
use crate::read::pools::looks::has_code;
use crate::read::pools::net::Look;
use crate::read::pools::state::Step;
use crate::read::vocabulary::name_of;
use crate::read::xml::{Draft, Element};

impl<'d> Ports<'d> {
    /// Adds one node, with one flow out of it.
    pub(super) fn of(node: Draft<'d>, flow: Option<Draft<'d>>, out: &mut Vec<Draft<'d>>) -> Self {
        let entry = id_of(&node);
        out.push(node);
        let exits = vec![Port {
            source: entry.clone(),
            flow,
        }];
        Self { entry, exits }
    }
}

impl<'d> Writer<'_, 'd> {
    pub(super) fn step(
        &mut self,
        vertex: usize,
        step: Step,
        out: &mut Vec<Draft<'d>>,
    ) -> Ports<'d> {
        let (at, node) = (step.node(), &self.scene.net.nodes[step.node()]);
        match (step, node.guard()) {
            (Step::Choose(_) | Step::Which(_), _) => self.choice(vertex, at, out),
            (Step::Await(_), Some(guard)) => self.events(vertex, at, guard, out),
            (Step::Confirm(_), Some(guard)) => self.confirmation(vertex, at, guard, out),
            (Step::Ask(_), _) => Ports::of(self.request(at), None, out),
            _ => self.work(at, step == Step::Finish(at), None, out),
        }
    }

    /// A task, an event or a region. With an `owner` it is part of a reminder, whose sends stay tasks.
    pub(super) fn work(
        &mut self,
        at: usize,
        has_asked: bool,
        owner: Option<Element<'d>>,
        out: &mut Vec<Draft<'d>>,
    ) -> Ports<'d> {
        let node = &self.scene.net.nodes[at];
        let draft = match node.look {
            Look::Region(region) => return self.region(region, owner, out),
            Look::Request => return Ports::of(self.request(at), None, out),
            _ if has_asked || self.requests.contains(&node.element.key()) => self.reply(at),
            Look::Relay if owner.is_none() => self.relay(at),
            _ if node.element.tag().ends_with("Event") => recast::to_intermediate(
                self.sheet.copy(node.element, owner),
                node.element,
                !node.takes.is_empty(),
            ),
            _ => self.activity(at, owner),
        };
        let flow = node.exit.map(|it| self.sheet.copy(it, None));
        Ports::of(draft, flow, out)
    }

    pub(super) fn activity(&mut self, at: usize, owner: Option<Element<'d>>) -> Draft<'d> {
        let element = self.scene.net.nodes[at].element;
        let mut draft = self.sheet.copy(element, owner);
        self.unmark(&mut draft, element);
        draft
    }

    /// Removes what the chart's own choices now say.
    fn unmark(&self, draft: &mut Draft<'d>, element: Element<'d>) {
        draft.remove("default");
        if self.looped.contains(&element.key()) {
            draft
                .children
                .retain(|it| !it.tag().ends_with("LoopCharacteristics"));
        }
    }

    /// Engines pass a manual task, and nobody has to tick off a message.
    fn relay(&mut self, at: usize) -> Draft<'d> {
        let node = &self.scene.net.nodes[at];
        let mut draft = recast::to_plain(self.activity(at, None), "manualTask");
        if draft
            .children
            .iter()
            .any(|it| it.tag() == "dataOutputAssociation")
        {
            draft = draft.retagged("task");
        }
        if !node.element.is_named() {
            let name = match node.sends.first() {
                Some(message) => format!("Send {}", self.scene.message_label(*message)),
                None => format!("Receive {}", self.scene.awaited_label(at)),
            };
            draft.set("name", name);
        }
        draft
    }

    /// The half of a task that sends its request, with the task's form or implementation.
    fn request(&mut self, at: usize) -> Draft<'d> {
        let element = self.scene.net.nodes[at].element;
        let id = self.sheet.fresh_id(element, "send");
        let mut draft = Draft::of(element);
        draft.visit(&mut |it| it.remove("id"));
        draft.children.retain(|it| match it.tag() {
            "incoming" | "outgoing" | "documentation" | "property" => false,
            "dataOutputAssociation" => has_code(element),
            tag => !tag.ends_with("Event") && tag != "sequenceFlow",
        });
        self.unmark(&mut draft, element);
        if element.tag() == "receiveTask" || element.tag() == "sendTask" && !has_code(element) {
            draft = recast::to(draft, "manualTask");
        } else if element
            .children()
            .any(|it| crate::read::vocabulary::is_flow_node(it.tag()))
        {
            draft = Draft::new("manualTask", element);
        }
        self.sheet.assign(&id, element);
        self.sheet.join_group(&id, element);
        draft
            .with("id", id)
            .with("name", format!("{} (send)", name_of(element)).trim_start())
    }

    /// The half of a task that takes the reply.
    pub(super) fn reply(&mut self, at: usize) -> Draft<'d> {
        let element = self.scene.net.nodes[at].element;
        let whole = self.activity(at, None);
        if element
            .children()
            .any(|it| crate::read::vocabulary::is_flow_node(it.tag()))
        {
            return whole;
        }
        let mut draft = Draft::new("manualTask", element).with("id", id_of(&whole));
        draft.set("name", name_of(element));
        draft.children = whole.children;
        draft.children.retain(|it| match it.tag() {
            "dataOutputAssociation" => !has_code(element),
            tag => tag == "documentation",
        });
        match draft
            .children
            .iter()
            .any(|it| it.tag() == "dataOutputAssociation")
        {
            true => draft.retagged("task"),
            false => draft,
        }
    }

    fn region(
        &mut self,
        region: usize,
        owner: Option<Element<'d>>,
        out: &mut Vec<Draft<'d>>,
    ) -> Ports<'d> {
        let (sketch, region) = (self.scene.sketch, &self.scene.regions[region]);
        let shapes = || region.shapes.iter().map(|it| &sketch.shapes[*it]);
        let arrows = shapes()
            .flat_map(|it| it.outs.iter().copied())
            .filter(|it| Some(*it) != region.exit);
        let flows = arrows
            .chain(region.exit)
            .filter_map(|it| sketch.arrows[it].element);
        let elements: Vec<Element> = shapes().map(|it| it.element).chain(flows).collect();
        let mut drafts = self.sheet.copy_all(&elements, owner);
        let (entry, first) = (id_of(&drafts[0]), elements[0]);
        if let Some(exit) = region.exit {
            let flow = drafts.pop();
            let last = region
                .shapes
                .iter()
                .position(|it| *it == sketch.arrows[exit].from);
            let source = id_of(&drafts[last.unwrap_or(0)]);
            out.append(&mut drafts);
            return Ports {
                entry,
                exits: vec![Port { source, flow }],
            };
        }
        // Its ends must not end the other pools.
        let mut sub = self.sheet.add("subProcess", first, "rest", first);
        let start = self.sheet.add("startEvent", first, "start", first);
        let port = Port {
            source: id_of(&start),
            flow: None,
        };
        sub.children = [vec![start, self.flow(port, &entry, first)], drafts].concat();
        Ports::of(sub, None, out)
    }
}
