//! Writes first events, the events of frames, and reminders.

use std::borrow::Cow;
use std::sync::Arc;

use unbraid_diagram::{CANCEL_NAME, Figure};
use unbraid_model::{
    ActorId, AnyStep, CancelEvent, CatchEvent, Foreign, Frame, IdPool, Item, NodeId, Outcome,
    Reminder, SubProcess, Trigger, hidden, ub,
};

use super::control_flow::Flow;
use super::document::Document;
use super::markup::{BPMN, PLAIN};
use super::schema::Place;

const BOUNDARY: &str = "bpmn:boundaryEvent";
const GATEWAY: &str = "bpmn:exclusiveGateway";

/// The flow out of an event or of finished work, with the outcome that it stands for. A cancel
/// event stands for several.
type Way<'a> = (Option<Outcome>, Flow<'a>);

impl<'a> Document<'a> {
    /// Writes a frame or first event up to the gateway in which its ways meet, and returns the flow
    /// out of that.
    pub(super) fn ways(
        &mut self,
        figure: &Figure<'a, AnyStep>,
        meeting: &'a NodeId,
        incoming: &str,
    ) -> Flow<'a> {
        let mut ways = match figure.item {
            Item::Leaf(gateway) => self.first_event(figure.item, gateway, incoming),
            _ => self.frame(figure, incoming),
        };
        let mut arrivals: Vec<Arc<str>> = Vec::new();
        for branch in figure.ways.iter().flat_map(|block| &block.branches) {
            if let Some(position) = ways.iter().position(|way| way.0 == branch.outcome) {
                let flow = ways.remove(position).1.opening(branch);
                arrivals.push(self.sequence(&branch.items, flow, meeting));
            }
        }
        for (_, flow) in ways {
            arrivals.push(self.connect(flow, meeting));
        }

        let next = self.flow_from(meeting);
        let join = figure.ways.map(|block| &block.join);
        let actor = join.map_or(figure.item.entry_actor(), |it| &it.actor);
        let split = figure.ways.map(|block| &block.split.id);
        let split = split.filter(|id| **id != hidden::split_id(meeting, &mut IdPool::default()));
        self.open_node(GATEWAY, meeting, join.map_or("", |it| &it.name))
            .attribute("gatewayDirection", "Converging")
            .own(ub::ACTOR, actor.as_str())
            .own_optional(ub::DERIVED, join.filter(|it| it.derived).map(|_| "true"))
            .own_optional(ub::SPLIT, split.map(NodeId::as_str));
        let arrivals: Vec<&str> = arrivals.iter().map(|id| &**id).collect();
        let foreign = join.and_then(|it| it.foreign.as_deref());
        self.close_node(GATEWAY, foreign, &arrivals, &[&next.id]);
        next
    }

    fn first_event(
        &mut self,
        item: &'a Item<AnyStep>,
        gateway: &'a AnyStep,
        incoming: &str,
    ) -> Vec<Way<'a>> {
        let events = item.events().iter();
        let flows: Vec<Flow<'a>> = (events.clone().enumerate())
            .map(|(exit, event)| self.flow_between(item.id(), exit, &event.id))
            .collect();
        let ids: Vec<&str> = flows.iter().map(|flow| &*flow.id).collect();
        self.task(gateway, incoming, &ids);
        let write = |(event, flow): (&'a CatchEvent, _)| {
            let incoming = self.connect(flow, &event.id);
            self.open_event(
                "bpmn:intermediateCatchEvent",
                &event.id,
                &event.name,
                &event.trigger,
            );
            self.close_event("intermediateCatchEvent", event, &[&incoming])
        };
        events.zip(flows).map(write).collect()
    }

    fn frame(&mut self, figure: &Figure<'a, AnyStep>, incoming: &str) -> Vec<Way<'a>> {
        let host = figure.shown().id();
        let mut ways = vec![(
            Some(Outcome::done()),
            self.activity(figure.shown(), incoming),
        )];
        let Item::Sub(
            sub @ SubProcess {
                frame: Some(frame), ..
            },
        ) = figure.item
        else {
            return ways;
        };
        let mut hidden_ids = hidden_frame(sub, host);
        for event in frame.events() {
            self.open_event(BOUNDARY, &event.id, &event.name, &event.trigger);
            self.attach(host, &sub.actor, frame);
            self.xml
                .own_optional(ub::FRAME, hidden_ids.take().as_deref());
            ways.push(self.close_event("boundaryEvent", event, &[]));
        }
        if let Some(cancel) = frame.cancel() {
            self.open_node(BOUNDARY, &cancel.id, CANCEL_NAME);
            self.attach(host, &sub.actor, frame);
            ways.push(self.close_cancel_event(cancel));
        }
        ways
    }

    fn attach(&mut self, host: &NodeId, arbiter: &ActorId, frame: &Frame) {
        self.xml
            .attribute("attachedToRef", host.as_str())
            .own(ub::ACTOR, arbiter.as_str())
            .own(ub::DECISION, frame.decision.as_str());
    }

    fn close_event(&mut self, element: &str, event: &'a CatchEvent, incoming: &[&str]) -> Way<'a> {
        let (flow, foreign) = (self.flow_from(&event.id), event.foreign.as_deref());
        self.xml.own(ub::OUTCOME, event.outcome.as_str());
        self.foreign_head(element, foreign);
        self.links(incoming, &[&flow.id]);
        self.definition(&event.id, &event.trigger, foreign);
        self.xml.close();
        (Some(event.outcome.clone()), flow)
    }

    fn close_cancel_event(&mut self, cancel: &'a CancelEvent) -> Way<'a> {
        let flow = self.flow_from(&cancel.id);
        self.xml.own(ub::KIND, "cancel");
        self.xml.own(ub::REF, cancel.step.as_str());
        self.links(&[], &[&flow.id]);
        let reference = ("messageRef", cancel.message.as_str());
        self.foreign_element(&BPMN.element("messageEventDefinition", &[reference]), "");
        self.xml.close();
        (None, flow)
    }

    pub(super) fn reminder(&mut self, reminder: &'a Reminder<AnyStep>, actor: &ActorId) {
        let foreign = without(reminder.foreign.as_deref(), "triggeredByEvent");
        self.open_node("bpmn:subProcess", &reminder.id, &reminder.name)
            .attribute("triggeredByEvent", "true")
            .own(ub::ACTOR, actor.as_str());
        self.foreign_head("subProcess", foreign.as_deref());
        self.foreign_children("subProcess", foreign.as_deref(), Place::AfterData);

        let start = &reminder.start;
        let first = self.flow_from(&start.id);
        let foreign = without(start.foreign.as_deref(), "isInterrupting");
        let timer = Trigger::Timer(reminder.timer.clone());
        self.open_event("bpmn:startEvent", &start.id, &start.name, &timer)
            .attribute("isInterrupting", "false");
        self.foreign_head("startEvent", foreign.as_deref());
        self.links(&[], &[&first.id]);
        self.definition(&start.id, &timer, foreign.as_deref());
        self.xml.close();

        let last = self.sequence(&reminder.body, first, &reminder.end.id);
        self.body_event("bpmn:endEvent", &reminder.end, &[&last], &[]);
        self.xml.close();
    }
}

/// The ids of a frame that is not shown, unless they follow from that of its `host`.
fn hidden_frame(sub: &SubProcess<AnyStep>, host: &NodeId) -> Option<String> {
    let ids = [&sub.id, &sub.start.id, &sub.end.id];
    let derived = hidden::frame_ids(host, &mut IdPool::default());
    (sub.id != *host && ids != derived.each_ref()).then(|| ids.map(NodeId::as_str).join(" "))
}

/// Foreign content without an attribute that the model determines.
fn without<'f>(foreign: Option<&'f Foreign>, attribute: &str) -> Option<Cow<'f, Foreign>> {
    let mut content = Cow::Borrowed(foreign?);
    if PLAIN.value(&content.attributes, attribute).is_some() {
        PLAIN.remove(&mut content.to_mut().attributes, attribute);
    }
    Some(content)
}
