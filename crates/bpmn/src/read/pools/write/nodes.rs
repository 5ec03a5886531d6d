//! The nodes that each vertex of a chart becomes.

use unbraid_model::text::to_id;
use unbraid_model::{IdPool, ub};

use super::sheet::id_of;
use super::{Port, Ports, Writer, recast};
use crate::read::pools::chart::Act;
use crate::read::pools::looks::has_code;
use crate::read::pools::net::{Guard, Kind, Look};
use crate::read::pools::state::Step;
use crate::read::spelling::in_ascii;
use crate::read::vocabulary::{label, list, name_of};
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
    fn work(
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

    fn activity(&mut self, at: usize, owner: Option<Element<'d>>) -> Draft<'d> {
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
    fn reply(&mut self, at: usize) -> Draft<'d> {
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

    fn choice(&mut self, vertex: usize, at: usize, out: &mut Vec<Draft<'d>>) -> Ports<'d> {
        let (scene, node) = (self.scene, &self.scene.net.nodes[at]);
        let element = node.element;
        let sets: Vec<Vec<usize>> = (self.chart.vertices[vertex].ways.iter())
            .map(|way| match &node.kind {
                Kind::Choice(sets) => sets[way.number].clone(),
                _ => vec![way.number],
            })
            .collect();
        let mut gateway = match element.tag().ends_with("Gateway") {
            true => recast::to(self.sheet.copy(element, None), "exclusiveGateway"),
            false => self
                .sheet
                .add("exclusiveGateway", element, "split", element),
        };
        let question = match (node.look, &node.kind) {
            (Look::Whether, _) => Some(format!("Run {}?", label(element))),
            (Look::Again, _) => Some(format!("Repeat {}?", label(element))),
            (_, Kind::Pick(_)) if element.tag() == "process" => {
                Some("How does it begin?".to_owned())
            }
            (_, Kind::Pick(_)) if !element.is_named() => Some("Which comes first?".to_owned()),
            _ => None,
        };
        question.inspect(|it| gateway.set("name", it));
        let default = element
            .get("default")
            .map(|it| scene.cast.references.id(it));
        let is_plain = sets.iter().all(|it| it.len() == 1) && matches!(node.kind, Kind::Choice(_));
        let mut flows = Vec::new();
        for set in &sets {
            let drawn = node.next[set[0]].flow.filter(|_| is_plain);
            let flow = match drawn {
                Some(drawn) => {
                    let mut flow = self.sheet.copy(drawn, None);
                    // The model has no node for a message, so the way that begins with one is called after it.
                    let first = &scene.net.nodes[node.next[set[0]].to];
                    if !drawn.is_named() && first.look == Look::Message && first.element.is_named()
                    {
                        flow.set("name", name_of(first.element));
                    }
                    flow
                }
                None => {
                    let names: Vec<String> = set.iter().map(|it| self.way_name(at, *it)).collect();
                    Draft::new("sequenceFlow", element).with("name", list(&names))
                }
            };
            if default.is_some() && drawn.and_then(Element::id) == default {
                gateway.set("default", id_of(&flow));
            }
            flows.push(flow);
        }
        let mut entry = id_of(&gateway);
        if self.repeated.contains(&vertex) {
            let question = gateway
                .get("name")
                .filter(|it| !it.trim().is_empty())
                .unwrap_or("Decide")
                .to_owned();
            let (decision, mut taken) = (self.fresh_decision(&question), IdPool::default());
            let mut outcomes = Vec::new();
            for (flow, set) in flows.iter_mut().zip(&sets) {
                let name = self.way_name(at, set[0]);
                let outcome: std::sync::Arc<str> = taken.fresh(&to_id(&in_ascii(&name), "option"));
                *flow = flow.clone().with_ub(ub::OUTCOME, &*outcome);
                outcomes.push((outcome.to_string(), name));
            }
            gateway = gateway.with_ub(ub::DECISION, &decision);
            if !self.follows_rule_task(vertex, element) {
                let rule = self
                    .sheet
                    .add("businessRuleTask", element, "decide", element);
                let rule = Ports::of(
                    rule.with("name", question).with_ub(ub::DECISION, &decision),
                    None,
                    out,
                );
                entry = self.lead(rule, &entry, element, out);
            }
            self.decisions.insert(vertex, (decision, outcomes));
        }
        let exits = flows
            .into_iter()
            .map(|it| Port {
                source: id_of(&gateway),
                flow: Some(it),
            })
            .collect();
        out.push(gateway);
        Ports { entry, exits }
    }

    /// Whether the user's own rule task stands directly before a gateway, and so will decide it.
    fn follows_rule_task(&self, vertex: usize, gateway: Element<'d>) -> bool {
        let [before] = self.arrivals[vertex][..] else {
            return false;
        };
        let Act::Step(Step::Do(node)) = self.chart.vertices[before].act else {
            return false;
        };
        let (node, task) = (
            &self.scene.net.nodes[node],
            self.scene.net.nodes[node].element,
        );
        node.look == Look::Drawn
            && task.tag() == "businessRuleTask"
            && !task.children().any(|it| {
                it.tag() == "dataOutputAssociation" || it.tag().ends_with("Characteristics")
            })
            && self.sheet.party(task) == self.sheet.party(gateway)
    }

    /// What a link out of a choice is called.
    fn way_name(&self, at: usize, link: usize) -> String {
        let (net, node) = (self.scene.net, &self.scene.net.nodes[at]);
        if matches!(node.look, Look::Whether | Look::Again) {
            return ["yes", "no"][link].to_owned();
        }
        let mut target = node.next[link].to;
        if let Kind::Exit(_) = net.nodes[target].kind {
            target = net.nodes[target].next[0].to;
        }
        let messages = net.nodes[target]
            .takes
            .iter()
            .map(|it| self.scene.cast.messages[*it].name.clone());
        let mut names = (node.next[link]
            .flow
            .into_iter()
            .chain([net.nodes[target].element])
            .map(name_of))
        .chain(messages);
        names
            .find(|it| !it.is_empty())
            .unwrap_or_else(|| format!("Way {}", link + 1))
    }

    /// A rule task that repeats a decision of a window, and its split. Both are the decider's.
    pub(super) fn repetition(
        &mut self,
        choice: usize,
        number: usize,
        out: &mut Vec<Draft<'d>>,
    ) -> Ports<'d> {
        let element = self.scene.net.nodes[self.chart.steps(choice)[0].node()].element;
        let position = self.chart.vertices[choice]
            .ways
            .iter()
            .position(|it| it.number == number);
        let (earlier, outcomes) = self.decisions.get(&choice).cloned().unwrap_or_default();
        let (outcome, name) = position
            .and_then(|it| outcomes.get(it).cloned())
            .unwrap_or_default();
        let decision = self.fresh_decision(&format!("was {name}"));
        let rule = self
            .sheet
            .add("businessRuleTask", element, "repeat", element);
        let rule = (rule.with(
            "name",
            format!("Was it {}", crate::read::vocabulary::quote(&name)),
        ))
        .with_ub(ub::DECISION, &decision)
        .with_ub(ub::REPEATS, earlier)
        .with_ub(ub::WHEN, outcome);
        let split = self
            .sheet
            .add("exclusiveGateway", element, "split", element)
            .with_ub(ub::DECISION, decision);
        let source = id_of(&split);
        let rule = Ports::of(rule, None, out);
        let entry = self.lead(rule, &source, element, out);
        out.push(split);
        let port = |outcome, label: &str| Port {
            source: source.clone(),
            flow: Some(
                Draft::new("sequenceFlow", element)
                    .with("name", label)
                    .with_ub(ub::OUTCOME, outcome),
            ),
        };
        Ports {
            entry,
            exits: vec![port("true", &name), port("false", &format!("not {name}"))],
        }
    }

    /// The events of a guard that a vertex has ways for, on the border of `host` or else after a gateway.
    fn catches(
        &mut self,
        vertex: usize,
        guard: &Guard,
        host: Option<&str>,
        owner: Element<'d>,
        out: &mut Vec<Draft<'d>>,
    ) -> Vec<Port<'d>> {
        let numbers = self.chart.vertices[vertex]
            .ways
            .iter()
            .filter_map(|it| it.number.checked_sub(1));
        let mut ports = Vec::new();
        for number in numbers {
            let node = &self.scene.net.nodes[guard.events[number].node];
            let draft = self.sheet.copy(node.element, Some(owner));
            let draft = match host {
                Some(host) => recast::to_catching(draft, node.element, "boundaryEvent")
                    .with("attachedToRef", host),
                None => recast::to_catching(draft, node.element, "intermediateCatchEvent"),
            };
            let flow = node.exit.map(|it| self.sheet.copy(it, None));
            ports.append(&mut Ports::of(draft, flow, out).exits);
        }
        ports
    }

    /// One wait, or a first event.
    fn events(
        &mut self,
        vertex: usize,
        at: usize,
        guard: &Guard,
        out: &mut Vec<Draft<'d>>,
    ) -> Ports<'d> {
        let element = self.scene.net.nodes[at].element;
        let owner = match element.tag() {
            "process" => self.scene.net.nodes[guard.events[0].node].element,
            _ => element,
        };
        let exits = self.catches(vertex, guard, None, owner, out);
        if let [only] = &exits[..] {
            return Ports {
                entry: only.source.clone(),
                exits,
            };
        }
        let gateway = match element.tag() {
            "eventBasedGateway" => self.sheet.copy(element, None),
            _ => self.sheet.add("eventBasedGateway", element, "first", owner),
        };
        let entry = id_of(&gateway);
        out.push(gateway);
        for event in &exits {
            let port = Port {
                source: entry.clone(),
                flow: None,
            };
            out.push(self.flow(port, &event.source, element));
        }
        Ports { entry, exits }
    }

    /// A task with events on its border. Where the user drew only a wait, a person ends it.
    fn confirmation(
        &mut self,
        vertex: usize,
        at: usize,
        guard: &Guard,
        out: &mut Vec<Draft<'d>>,
    ) -> Ports<'d> {
        let element = self.scene.net.nodes[at].element;
        let host = guard.host.filter(|it| guard.body == Some(*it));
        let mut ports = match host.map(|it| (it, self.scene.net.nodes[it].look)) {
            Some((host, Look::Drawn)) if !self.requests.contains(&element.key()) => {
                self.work(host, false, None, out)
            }
            Some((host, look)) if element.is_named() => {
                let draft = if look == Look::Drawn {
                    self.reply(host)
                } else {
                    self.activity(host, None)
                };
                Ports::of(recast::to(draft, "task"), None, out)
            }
            _ => {
                let name = format!("Confirm that {} has come", self.scene.awaited_label(at));
                Ports::of(
                    self.sheet
                        .add("task", element, "confirm", element)
                        .with("name", name),
                    None,
                    out,
                )
            }
        };
        let mut events = self.catches(vertex, guard, Some(&ports.entry), element, out);
        ports.exits.append(&mut events);
        ports
    }

    /// A sub-process around the work that a guard waits for, with its deadlines and reminders.
    pub(super) fn window(
        &mut self,
        vertex: usize,
        at: usize,
        body: usize,
        out: &mut Vec<Draft<'d>>,
    ) -> Ports<'d> {
        let node = &self.scene.net.nodes[at];
        let element = node.element;
        let name = match element.tag() {
            "subProcess" | "eventBasedGateway"
                if element.is_named() && node.guard().is_some_and(|it| it.host.is_none()) =>
            {
                name_of(element)
            }
            _ => format!("Wait for {}", self.scene.awaited_label(at)),
        };
        let mut sub = self
            .sheet
            .add("subProcess", element, "wait", element)
            .with("name", name);
        sub.children = self.body(body, element);
        let events = node.guard().into_iter().flat_map(|it| &it.events);
        for (event, way) in events.filter_map(|it| Some((it, it.reminder.as_ref()?))) {
            let reminder = self.reminder(way, event.interrupts, element);
            sub.children.push(reminder);
        }
        let mut ports = Ports::of(sub, None, out);
        if let Some(guard) = node.guard() {
            let mut events = self.catches(vertex, guard, Some(&ports.entry), element, out);
            ports.exits.append(&mut events);
        }
        ports
    }

    fn reminder(&mut self, way: &[usize], is_set_anew: bool, owner: Element<'d>) -> Draft<'d> {
        let timer = self.scene.net.nodes[way[0]].element;
        let mut sub = self
            .sheet
            .add("subProcess", timer, "reminder", owner)
            .with("triggeredByEvent", "true");
        let mut start = recast::to(self.sheet.copy(timer, Some(owner)), "startEvent")
            .with("isInterrupting", "false");
        if is_set_anew {
            recast::to_cycle(&mut start, timer);
        }
        let out = &mut sub.children;
        let mut last = Ports::of(start, None, out);
        for &node in way[1..]
            .iter()
            .filter(|it| self.scene.net.nodes[**it].look != Look::Hidden)
        {
            let next = self.work(node, false, Some(owner), out);
            self.lead(last, &next.entry, timer, out);
            last = next;
        }
        let end = self.sheet.add("endEvent", timer, "end", owner);
        self.lead(last, &id_of(&end), timer, out);
        out.push(end);
        sub.with("name", "Reminder")
    }
}
