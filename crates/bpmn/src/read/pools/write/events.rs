//! The frames, first events and reminders of a chart.

use super::sheet::id_of;
use super::{Port, Ports, Writer, recast};
use crate::read::pools::net::{Guard, Look};
use crate::read::vocabulary::name_of;
use crate::read::xml::{Draft, Element};

impl<'d> Writer<'_, 'd> {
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
    pub(super) fn events(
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
    pub(super) fn confirmation(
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
