//! Makes the net of a sketch.

use rustc_hash::FxHashMap;

use super::cast::Cast;
use super::net::{Event, Guard, Kind, Link, Look, Mail, Net, Node, Pick, Scope};
use super::regions::Region;
use super::sketch::{Shape, Sketch};
use super::{looks, waits};
use crate::read::Problem;
use crate::read::vocabulary::{describe, label};
use crate::read::xml::Element;

/// Each set of them is a way of its own.
const MOST_CONDITIONAL_FLOWS: usize = 4;

/// How a drawing is understood where its plain meaning cannot work.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Reading {
    /// A message to a start event goes on with the case, although its pool has begun in another way.
    pub(super) restarts: bool,
    /// An activity with a marker sends and takes its messages once, not in each round.
    pub(super) talks_once: bool,
    /// Of the conditional flows out of an activity, just one is taken.
    pub(super) is_exclusive: bool,
    /// The ids of the exclusive gateways that take the way whose message comes.
    pub(super) follow: Vec<String>,
}

impl Reading {
    /// The other readings that would make a difference, the mildest first.
    pub(super) fn leniencies(&self, sketch: &Sketch<'_>) -> Vec<Self> {
        let any = |is: &dyn Fn(&Shape) -> bool| sketch.shapes.iter().any(is);
        let has_condition = |it: &usize| {
            sketch.arrows[*it]
                .element
                .is_some_and(|it| it.child("conditionExpression").is_some())
        };
        let applies = [
            any(&|it| it.ins.is_empty() && !it.takes.is_empty()),
            any(&|it| it.talks() && marker(it.element).is_some()),
            any(&|it| {
                !it.tag().ends_with("Gateway")
                    && it.outs.len() > 1
                    && it.outs.iter().any(has_condition)
            }),
        ];
        let sets = [1, 2, 4, 3, 5, 6, 7].map(|set| [0, 1, 2].map(|bit| set >> bit & 1 == 1));
        let sets = sets.into_iter().filter(|set| {
            set.iter()
                .zip(applies)
                .all(|(is_set, applies)| applies || !is_set)
        });
        let reading = |[restarts, talks_once, is_exclusive]: [bool; 3]| Self {
            restarts,
            talks_once,
            is_exclusive,
            follow: self.follow.clone(),
        };
        sets.map(reading).collect()
    }
}

pub(super) fn marker(activity: Element<'_>) -> Option<Element<'_>> {
    activity
        .children()
        .find(|it| it.tag().ends_with("LoopCharacteristics"))
}

pub(super) fn net<'d>(
    cast: &Cast<'d>,
    sketch: &Sketch<'d>,
    regions: &[Region],
    reading: &Reading,
) -> Result<Net<'d>, Problem> {
    let mut wiring = Wiring {
        cast,
        sketch,
        reading,
        net: Net::default(),
        inlets: vec![None; sketch.shapes.len()],
        outlets: vec![0; sketch.shapes.len()],
        scopes: (0..cast.pools.len()).map(|it| (it, it)).collect(),
        leaves: FxHashMap::default(),
        pending: Vec::new(),
    };
    for _ in &cast.pools {
        wiring.scope(None);
    }
    let mut region_of = vec![None; sketch.shapes.len()];
    for (number, region) in regions.iter().enumerate() {
        region
            .shapes
            .iter()
            .for_each(|it| region_of[*it] = Some(number));
    }
    for area in &sketch.areas {
        let single = || {
            area.shapes
                .iter()
                .copied()
                .filter(|it| region_of[*it].is_none())
        };
        for shape in single() {
            wiring.outlets[shape] = wiring.outlet(shape)?;
        }
        for shape in single() {
            wiring.inlets[shape] = Some(wiring.core(shape)?);
        }
    }
    for (number, region) in regions.iter().enumerate() {
        wiring.region(number, region);
    }
    wiring.net.mail = vec![Mail::default(); cast.messages.len()];
    for area in 0..sketch.areas.len() {
        wiring.begin(area);
    }
    let mut net = wiring.finish();
    waits::resolve(&mut net);
    looks::show_relays(&mut net);
    Ok(net)
}

struct Wiring<'a, 'd> {
    cast: &'a Cast<'d>,
    sketch: &'a Sketch<'d>,
    reading: &'a Reading,
    net: Net<'d>,
    /// For each shape, the node by which it is entered, and the one by which it is left.
    inlets: Vec<Option<usize>>,
    outlets: Vec<usize>,
    /// By area: its scope; and for a sub-process, the nodes that enter and leave it.
    scopes: FxHashMap<usize, usize>,
    leaves: FxHashMap<usize, [usize; 2]>,
    /// Links to shapes, which may not have their nodes yet.
    pending: Vec<(usize, usize, Option<Element<'d>>)>,
}

impl<'d> Wiring<'_, 'd> {
    fn scope(&mut self, parent: Option<usize>) -> usize {
        self.net.scopes.push(Scope {
            parent,
            remembers: false,
        });
        self.net.scopes.len() - 1
    }

    fn add_in(&mut self, area: usize, element: Element<'d>, kind: Kind) -> usize {
        self.net.nodes.push(Node {
            element,
            pool: self.sketch.areas[area].pool,
            scope: self.scopes[&area],
            kind,
            look: Look::Hidden,
            next: Vec::new(),
            takes: Vec::new(),
            sends: Vec::new(),
            exit: None,
        });
        self.net.nodes.len() - 1
    }

    fn add(&mut self, shape: usize, kind: Kind) -> usize {
        let Shape { area, element, .. } = self.sketch.shapes[shape];
        self.add_in(area, element, kind)
    }

    fn link(&mut self, from: usize, to: usize) {
        self.net.nodes[from].next.push(Link { to, flow: None });
    }

    /// Adds a node that leads to `next`.
    fn add_before(&mut self, shape: usize, kind: Kind, next: usize) -> usize {
        let node = self.add(shape, kind);
        self.link(node, next);
        node
    }

    /// Adds the node that sends and takes the messages of a shape.
    fn add_talker(&mut self, shape: usize, kind: Kind, next: usize) -> usize {
        let (drawn, node) = (
            &self.sketch.shapes[shape],
            self.add_before(shape, kind, next),
        );
        let it = &mut self.net.nodes[node];
        (it.takes, it.sends) = (drawn.takes.clone(), drawn.sends.clone());
        if let [only] = drawn.outs[..] {
            it.exit = self.sketch.arrows[only].element;
        }
        node
    }

    fn follow_arrows(&mut self, node: usize, arrows: &[usize]) {
        let arrows = arrows.iter().map(|it| &self.sketch.arrows[*it]);
        self.pending
            .extend(arrows.map(|it| (node, it.to, it.element)));
    }

    /// The node that takes the flows out of a shape.
    fn outlet(&mut self, position: usize) -> Result<usize, Problem> {
        let shape = &self.sketch.shapes[position];
        let is_followed = || {
            self.reading
                .follow
                .iter()
                .any(|it| Some(it.as_str()) == shape.element.id())
        };
        let kind = match (shape.tag(), shape.outs.len()) {
            (_, 0) => return Ok(self.end(position)),
            (_, 1) => Kind::Pass,
            ("eventBasedGateway", _) => return Ok(self.add(position, Kind::Pass)),
            ("parallelGateway", _) => Kind::Fork,
            ("exclusiveGateway", _) if is_followed() => Kind::Pick(Pick {
                follows: true,
                ..Pick::default()
            }),
            ("exclusiveGateway", count) => Kind::Choice((0..count).map(|it| vec![it]).collect()),
            _ => self.conditional(shape)?,
        };
        let node = self.add(position, kind);
        self.follow_arrows(node, &shape.outs);
        Ok(node)
    }

    /// The split of an inclusive gateway, or of the flows out of an activity or event.
    fn conditional(&self, shape: &Shape<'d>) -> Result<Kind, Problem> {
        let default = shape
            .element
            .get("default")
            .map(|it| self.cast.references.id(it));
        let (mut plain, mut guarded, mut otherwise) = (Vec::new(), Vec::new(), Vec::new());
        let is_gateway = shape.tag() == "inclusiveGateway";
        for (link, arrow) in shape.outs.iter().enumerate() {
            let flow = self.sketch.arrows[*arrow].element;
            if default.is_some() && flow.and_then(Element::id) == default {
                otherwise.push(link);
            } else if is_gateway || flow.is_some_and(|it| it.child("conditionExpression").is_some())
            {
                guarded.push(link);
            } else {
                plain.push(link);
            }
        }
        if guarded.is_empty() {
            return Ok(Kind::Fork);
        }
        if self.reading.is_exclusive && !is_gateway {
            return Ok(Kind::Choice(
                (0..shape.outs.len()).map(|it| vec![it]).collect(),
            ));
        }
        if guarded.len() > MOST_CONDITIONAL_FLOWS {
            let message = format!(
                "The {} has more than the limit of {MOST_CONDITIONAL_FLOWS} conditional flows, with messages on their ways.",
                describe(shape.element)
            );
            let hint = "Use a parallel block, with an exclusive gateway in each branch.";
            return Err(Problem::new("inclusive-gateway", message)
                .hint(hint)
                .at(shape.element));
        }
        let way = |set: usize| {
            let chosen = guarded
                .iter()
                .enumerate()
                .filter(|(bit, _)| set >> bit & 1 == 1);
            let chosen: Vec<usize> = chosen.map(|it| *it.1).collect();
            [&plain[..], if set == 0 { &otherwise } else { &chosen }].concat()
        };
        let ways = (1..1 << guarded.len()).chain([0]).map(way);
        Ok(Kind::Choice(ways.filter(|it| !it.is_empty()).collect()))
    }

    /// Where a token ends, and perhaps all others with it.
    fn end(&mut self, position: usize) -> usize {
        let (sketch, shape) = (self.sketch, &self.sketch.shapes[position]);
        let escape = shape.escape().filter(|_| shape.tag() == "endEvent");
        let around = std::iter::successors(Some(shape.area), |it| {
            Some(sketch.shapes[sketch.areas[*it].owner?].area)
        });
        let code = |it: &Shape<'d>| it.element.children().find_map(|it| it.get("errorRef"));
        let catcher = |area: usize| {
            let all = sketch.shapes[sketch.areas[area].owner?]
                .boundaries
                .iter()
                .copied();
            let mut all =
                all.filter(|it| escape.is_some() && sketch.shapes[*it].escape() == escape);
            let same = all
                .clone()
                .find(|it| code(&sketch.shapes[*it]) == code(shape));
            Some((area, same.or(all.next())?))
        };
        if let Some((area, event)) = around.clone().find_map(catcher) {
            let (scope, [_, leave]) = (self.scopes[&area], self.leaves[&area]);
            let stop = self.add(
                position,
                Kind::Stop {
                    scope,
                    leave: Some(leave),
                },
            );
            // The sub-process may lie in the scope of a guard, which the error leaves too.
            let after = self.net.nodes[leave].next[0].to;
            let after = self.net.nodes[after].next[0].to;
            let last = match self.net.nodes[after].kind {
                Kind::Exit(guard) => self.exit(event, guard, Some(stop)),
                _ => stop,
            };
            self.pending.push((last, event, None));
            return stop;
        }
        let stopped = match escape {
            Some("error" | "cancel") => around.last(),
            _ => Some(shape.area).filter(|_| shape.has("terminate")),
        };
        let stop = stopped.map(|area| Kind::Stop {
            scope: self.scopes[&area],
            leave: None,
        });
        self.add(position, stop.unwrap_or(Kind::End))
    }

    /// Adds a way out of a guard's scope.
    fn exit(&mut self, shape: usize, guard: usize, from: Option<usize>) -> usize {
        let exit = self.add(shape, Kind::Exit(guard));
        self.put_under(exit, Some(guard));
        from.inspect(|from| self.link(*from, exit));
        exit
    }

    fn put_under(&mut self, node: usize, guard: Option<usize>) {
        if let Some(guard) = guard.and_then(|it| self.net.nodes[it].guard()) {
            self.net.nodes[node].scope = guard.scope;
        }
    }

    /// Adds the nodes that do what a shape does, and returns the first.
    fn core(&mut self, position: usize) -> Result<usize, Problem> {
        let (shape, outlet) = (&self.sketch.shapes[position], self.outlets[position]);
        refuse_unplayable(shape)?;
        let tag = shape.tag();
        if !tag.ends_with("Event") && !tag.ends_with("Gateway") {
            return self.repeated(position);
        }
        if tag == "eventBasedGateway" && shape.outs.len() > 1 {
            let first = self.first_event(position);
            self.link(outlet, first);
        }
        let node = self.add_talker(position, Kind::Pass, outlet);
        self.net.nodes[node].look = looks::of(self.cast, self.sketch, shape);
        let is_inclusive = tag == "inclusiveGateway";
        if shape.ins.len() < 2 || !(is_inclusive || tag == "parallelGateway") {
            return Ok(node);
        }
        let gates = Vec::new();
        Ok(self.add_before(
            position,
            Kind::Join {
                gates,
                is_inclusive,
            },
            node,
        ))
    }

    /// An activity, in a loop if it has a marker and messages.
    fn repeated(&mut self, position: usize) -> Result<usize, Problem> {
        let (shape, outlet) = (&self.sketch.shapes[position], self.outlets[position]);
        let is_once = !shape.talks() || self.reading.talks_once && shape.inner.is_none();
        let Some(marker) = marker(shape.element).filter(|_| !is_once) else {
            return self.activity(position, outlet);
        };
        let choose = |wiring: &mut Self, look| {
            let node = wiring.add(position, Kind::Choice(vec![vec![0], vec![1]]));
            wiring.net.nodes[node].look = look;
            node
        };
        let again = choose(self, Look::Again);
        let first = self.activity(position, again)?;
        let may_skip = marker.flag("testBefore") || marker.tag().starts_with("multi");
        let whether = may_skip.then(|| choose(self, Look::Whether));
        for choice in std::iter::once(again).chain(whether) {
            self.link(choice, first);
            self.link(choice, outlet);
        }
        Ok(whether.unwrap_or(first))
    }

    fn activity(&mut self, position: usize, mut next: usize) -> Result<usize, Problem> {
        let (sketch, shape) = (self.sketch, &self.sketch.shapes[position]);
        let is_thrown = |it: &usize| {
            let mut ends = shape
                .element
                .descendants()
                .filter(|it| it.tag() == "endEvent");
            let throws =
                |kind| ends.any(|it| it.child(&format!("{kind}EventDefinition")).is_some());
            shape.inner.is_some() && sketch.shapes[*it].escape().is_some_and(throws)
        };
        let events = shape.boundaries.iter().copied().filter(|it| !is_thrown(it));
        let (outside, messages): (Vec<usize>, Vec<usize>) =
            events.partition(|it| sketch.shapes[*it].takes.is_empty());
        let only_waits = !shape.takes.is_empty() && shape.inner.is_none();
        let mut interruptions = messages.iter().map(|it| &sketch.shapes[*it]);
        if let Some(event) = interruptions.find(|it| !only_waits || !it.interrupts()) {
            return Err(interruption(event.element, shape.element));
        }
        let guard = (!outside.is_empty()).then(|| self.guard(position, &outside));
        if let Some(guard) = guard {
            let exit = self.exit(position, guard, None);
            self.link(exit, next);
            next = exit;
        }
        let work = self.add_talker(position, Kind::Work, next);
        self.put_under(work, guard);
        let mut first = work;
        match shape.inner {
            Some(area) => first = self.sub_process(position, area, work, guard),
            None => self.net.nodes[work].look = looks::of(self.cast, self.sketch, shape),
        }
        if !messages.is_empty() {
            first = self.add_before(position, Kind::Pick(Pick::default()), work);
            self.put_under(first, guard);
            for event in messages {
                let from = guard.map_or(first, |guard| self.exit(event, guard, Some(first)));
                self.pending.push((from, event, None));
            }
        }
        if let Some(guard) = guard {
            self.guard_body(guard, first, shape.inner.is_none().then_some(work));
            first = guard;
        }
        if first != work && only_waits && !shape.sends.is_empty() {
            first = self.add_before(position, Kind::Work, first);
            self.net.nodes[first].sends = std::mem::take(&mut self.net.nodes[work].sends);
            self.net.nodes[first].look = Look::Request;
        }
        Ok(first)
    }

    /// Adds what comes before `last`, which sends the messages of a sub-process.
    fn sub_process(
        &mut self,
        shape: usize,
        area: usize,
        last: usize,
        guard: Option<usize>,
    ) -> usize {
        let scope = self.scope(Some(self.net.nodes[last].scope));
        self.net.scopes[scope].remembers = true;
        let leave = self.add_before(shape, Kind::Leave(scope), last);
        let enter = self.add_before(shape, Kind::Fork, leave);
        let first = self.add_before(shape, Kind::Work, enter);
        self.net.nodes[first].takes = std::mem::take(&mut self.net.nodes[last].takes);
        for node in [leave, enter, first] {
            self.put_under(node, guard);
        }
        self.scopes.insert(area, scope);
        self.leaves.insert(area, [enter, leave]);
        first
    }

    /// Adds a guard without a body.
    fn guard(&mut self, shape: usize, events: &[usize]) -> usize {
        let guard = self.add(shape, Kind::Pass);
        let mut all = Vec::new();
        for &event in events {
            let node = self.add_talker(event, Kind::Pass, self.outlets[event]);
            self.link(guard, node);
            all.push(Event {
                node,
                interrupts: self.sketch.shapes[event].interrupts(),
                reminder: None,
            });
        }
        self.net.nodes[guard].kind = Kind::Guard(Guard {
            body: None,
            scope: self.scope(Some(self.net.nodes[guard].scope)),
            host: None,
            awaited: Vec::new(),
            events: all,
        });
        guard
    }

    fn guard_body(&mut self, node: usize, body: usize, host: Option<usize>) {
        self.net.nodes[node].next.insert(
            0,
            Link {
                to: body,
                flow: None,
            },
        );
        if let Kind::Guard(guard) = &mut self.net.nodes[node].kind {
            (guard.body, guard.host) = (Some(body), host);
        }
    }

    /// An event-based gateway.
    fn first_event(&mut self, position: usize) -> usize {
        let (sketch, shape) = (self.sketch, &self.sketch.shapes[position]);
        let target = |arrow: &usize| &sketch.shapes[sketch.arrows[*arrow].to];
        let (messages, others): (Vec<usize>, Vec<usize>) = shape
            .outs
            .iter()
            .partition(|it| !target(it).takes.is_empty());
        let can_race = |arrow: &usize| match target(arrow) {
            it if it.tag() == "receiveTask" => it.boundaries.is_empty(),
            it => it.tag() == "intermediateCatchEvent" && it.triggers.len() == 1,
        };
        if others.is_empty() || !others.iter().all(can_race) {
            let pick = self.add(position, Kind::Pick(Pick::default()));
            self.follow_arrows(pick, &shape.outs);
            return pick;
        }
        let events: Vec<usize> = others.iter().map(|it| sketch.arrows[*it].to).collect();
        let guard = self.guard(position, &events);
        if !messages.is_empty() {
            let pick = self.add(position, Kind::Pick(Pick::default()));
            self.put_under(pick, Some(guard));
            self.guard_body(guard, pick, None);
            for arrow in messages {
                let exit = self.exit(position, guard, Some(pick));
                self.follow_arrows(exit, &[arrow]);
            }
        }
        guard
    }

    fn region(&mut self, number: usize, region: &Region) {
        let first = region.shapes[0];
        let node = self.add(first, Kind::Work);
        self.net.nodes[node].look = Look::Region(number);
        self.inlets[first] = Some(node);
        if let Some(exit) = region.exit {
            self.net.nodes[node].exit = self.sketch.arrows[exit].element;
            return self.follow_arrows(node, &[exit]);
        }
        let mut shapes = region.shapes.iter().copied();
        let end = match shapes.find(|it| self.sketch.shapes[*it].has("terminate")) {
            Some(terminating) => self.end(terminating),
            None => self.add(first, Kind::End),
        };
        self.link(node, end);
    }

    /// Says where the tokens of an area come from.
    fn begin(&mut self, number: usize) {
        let (sketch, area) = (self.sketch, &self.sketch.areas[number]);
        let those = |wanted: &dyn Fn(&Shape) -> bool| -> Vec<usize> {
            (area
                .shapes
                .iter()
                .copied()
                .filter(|it| wanted(&sketch.shapes[*it])))
            .collect()
        };
        let starts = those(&|it| it.tag() == "startEvent");
        let sources = those(&|it| it.ins.is_empty() && it.tag() != "boundaryEvent");
        let mut firsts = if starts.is_empty() {
            sources.clone()
        } else {
            starts.clone()
        };
        let is_own = |it: &usize| sketch.shapes[*it].takes.is_empty();
        if area.owner.is_none() && (self.reading.restarts || !firsts.iter().any(is_own)) {
            firsts.retain(is_own);
            for source in sources {
                for message in &sketch.shapes[source].takes {
                    self.net.mail[*message].spawn = self.inlets[source];
                }
            }
        }
        if firsts.is_empty() {
            return;
        }
        let has_trigger = |it: &usize| is_own(it) && sketch.shapes[*it].triggers.len() == 1;
        let node = if starts.len() > 1 && firsts.len() > 1 && firsts.iter().all(has_trigger) {
            let guard = self.guard(firsts[0], &firsts);
            self.net.nodes[guard].element = area.element;
            guard
        } else {
            let kind = if starts.is_empty() {
                Kind::Fork
            } else {
                Kind::Pick(Pick::default())
            };
            let node = self.add_in(number, area.element, kind);
            self.pending
                .extend(firsts.iter().map(|it| (node, *it, None)));
            node
        };
        match self.leaves.get(&number) {
            Some(&[enter, _]) => self.link(enter, node),
            None => self.net.beginnings.push(node),
        }
    }

    fn finish(mut self) -> Net<'d> {
        for (from, shape, flow) in std::mem::take(&mut self.pending) {
            let Some(mut to) = self.inlets[shape] else {
                continue;
            };
            if let Kind::Join { .. } = self.net.nodes[to].kind {
                let gate = self.add_before(shape, Kind::Gate, to);
                if let Kind::Join { gates, .. } = &mut self.net.nodes[to].kind {
                    gates.push(gate);
                }
                to = gate;
            }
            self.net.nodes[from].next.push(Link { to, flow });
        }
        let Net {
            nodes,
            mail,
            scopes,
            ..
        } = &mut self.net;
        for (position, node) in nodes.iter().enumerate() {
            node.sends
                .iter()
                .for_each(|it| mail[*it].sources.push(position));
            node.takes.iter().for_each(|it| mail[*it].target = position);
            match node.kind {
                Kind::Join {
                    is_inclusive: true, ..
                } => scopes[node.scope].remembers = true,
                Kind::Stop { scope, .. } => scopes[scope].remembers = true,
                _ => {}
            }
        }
        self.net
    }
}

fn refuse_unplayable(shape: &Shape<'_>) -> Result<(), Problem> {
    let element = shape.element;
    let (code, flaw) = match shape.tag() {
        "complexGateway" => ("complex-gateway", "follows a rule of its own"),
        "adHocSubProcess" if shape.inner.is_some() => ("ad-hoc", "has no fixed order"),
        _ if element.flag("triggeredByEvent") => ("event-sub-process", "can start at any time"),
        "boundaryEvent" if shape.has("compensate") => ("compensation", "undoes earlier work"),
        _ if element.flag("isForCompensation") => ("compensation", "runs only as compensation"),
        _ => return Ok(()),
    };
    let message = format!(
        "The {} {flaw}, amid messages between pools.",
        describe(element)
    );
    let hint =
        "Put it, with the work that it concerns, into a sub-process that no message flow enters.";
    Err(Problem::new(code, message).hint(hint).at(element))
}

fn interruption<'d>(event: Element<'d>, host: Element<'d>) -> Problem {
    let message = format!(
        "A message from another pool can reach the {} at any moment of {}, so the two pools race.",
        describe(event),
        label(host)
    );
    let hint = "Let the work finish, and take the message after it. Or give the work a deadline.";
    Problem::new("pools-race", message)
        .hint(hint)
        .at(event)
        .also([host])
}
