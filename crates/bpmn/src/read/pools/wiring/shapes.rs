//! What a token does in an event, a gateway or an activity.

use super::Wiring;
use crate::read::Problem;
use crate::read::pools::looks;
use crate::read::pools::net::{Event, Guard, Kind, Link, Look, Pick};
use crate::read::pools::reading::marker;
use crate::read::pools::sketch::Shape;
use crate::read::vocabulary::{describe, label};
use crate::read::xml::Element;

impl<'d> Wiring<'_, 'd> {
    /// Adds the nodes that do what a shape does, and returns the first.
    pub(super) fn core(&mut self, position: usize) -> Result<usize, Problem> {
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
    pub(super) fn guard(&mut self, shape: usize, events: &[usize]) -> usize {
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
