//! Writes the tree as a graph: gateways, sub-processes and the flows between nodes.

use std::sync::Arc;

use unbraid_diagram::{Key, figures};
use unbraid_model::{
    AnyStep, Block, BlockKind, BodyEvent, Branch, Foreign, Item, NodeId, Outcome, SubProcess, Task,
    XmlElement, ub,
};

use super::document::{Document, PartIds};
use super::draft::LoweredLoop;
use super::markup::{BPMN, UB};
use super::schema::Place;
use super::xml::{Spacing, Xml};

const CONDITION: &str = "conditionExpression";
const LOOP_MARKER: &str = "standardLoopCharacteristics";

/// A flow that has left its source and not yet been written.
pub(super) struct Flow<'a> {
    pub(super) id: Arc<str>,
    source: &'a NodeId,
    name: &'a str,
    outcome: Option<&'a str>,
    foreign: Option<&'a Foreign>,
    /// The condition that the task before it keeps for it.
    guard: Option<&'a XmlElement>,
}

impl<'a> Flow<'a> {
    /// The same flow as the one that opens `branch`, whose outcome is on its event.
    pub(super) fn opening(self, branch: &'a Branch<AnyStep>) -> Self {
        let foreign = branch.foreign.as_deref();
        let has_condition = |it: &Foreign| BPMN.find(&it.children, CONDITION).is_some();
        Self {
            name: &branch.name,
            foreign,
            guard: self.guard.filter(|_| !foreign.is_some_and(has_condition)),
            ..self
        }
    }
}

impl<'a> Document<'a> {
    /// The only flow out of a node. Its id does not depend on what follows.
    pub(super) fn flow_from(&mut self, source: &'a NodeId) -> Flow<'a> {
        self.flow_out(source, 0, &[source.as_str(), "out"])
    }

    /// One of the flows out of a split.
    pub(super) fn flow_between(
        &mut self,
        split: &'a NodeId,
        exit: usize,
        target: &NodeId,
    ) -> Flow<'a> {
        self.flow_out(split, exit, &[split.as_str(), "to", target.as_str()])
    }

    fn flow_out(&mut self, source: &'a NodeId, exit: usize, id_words: &[&str]) -> Flow<'a> {
        let id = self.fresh_id(id_words);
        let key = Key::Flow(source.clone(), exit);
        self.part_ids.insert(key, PartIds::new(id.clone()));
        Flow {
            id,
            source,
            name: "",
            outcome: None,
            foreign: None,
            guard: None,
        }
    }

    /// Writes `flow` into the first item, the items, and a flow to `end`, whose id it returns.
    pub(super) fn sequence(
        &mut self,
        items: &'a [Item<AnyStep>],
        mut flow: Flow<'a>,
        end: &NodeId,
    ) -> Arc<str> {
        for figure in figures(items) {
            let incoming = self.connect(flow, figure.shown().id());
            flow = match figure.meeting() {
                Some(meeting) => self.ways(&figure, meeting, &incoming),
                None => self.activity(figure.shown(), &incoming),
            };
        }
        self.connect(flow, end)
    }

    /// Writes a task or a sub-process, and returns the flow out of it.
    pub(super) fn activity(&mut self, item: &'a Item<AnyStep>, incoming: &str) -> Flow<'a> {
        let mut flow = self.flow_from(item.exit_id());
        if let Item::Leaf(AnyStep::Task(Task {
            foreign: Some(own), ..
        })) = item
        {
            flow.guard = BPMN.find(&own.children, CONDITION);
        }
        match item {
            Item::Leaf(step) => self.task(step, incoming, &[&flow.id]),
            Item::Block(block) => self.block(block, incoming, &flow.id),
            Item::Sub(sub) => self.sub_process(sub, incoming, &flow.id),
        }
        flow
    }

    pub(super) fn connect(&mut self, flow: Flow<'_>, target: &NodeId) -> Arc<str> {
        // Other modellers show a flow's name, and know nothing of its outcome.
        let stand_in = flow.outcome.filter(|_| flow.name.is_empty());
        self.xml.open("bpmn:sequenceFlow");
        self.xml
            .attribute("id", &flow.id)
            .name(stand_in.unwrap_or(flow.name))
            .attribute("sourceRef", flow.source.as_str())
            .attribute("targetRef", target.as_str())
            .own_optional(ub::OUTCOME, flow.outcome)
            .own_optional(ub::NAMED, stand_in.map(|_| "false"));
        flow.guard
            .inspect(|condition| self.foreign_element(condition, ""));
        self.close_node("bpmn:sequenceFlow", flow.foreign, &[], &[]);
        flow.id
    }

    fn block(&mut self, block: &'a Block<AnyStep>, incoming: &str, outgoing: &str) {
        let Block { split, join, .. } = block;
        let (tag, decision) = match &block.kind {
            BlockKind::Exclusive(decision) => ("bpmn:exclusiveGateway", Some(decision.as_str())),
            BlockKind::Parallel => ("bpmn:parallelGateway", None),
        };
        let is_free = self.draft.free_splits.contains(&split.id);
        let flows = self.branch_flows(block);
        let ids: Vec<&str> = flows.iter().map(|flow| &*flow.id).collect();
        let default = flows.iter().find(|flow| is_default(flow.foreign));
        self.open_node(tag, &split.id, &split.name)
            .attribute("gatewayDirection", "Diverging")
            .optional("default", decision.and(default).map(|flow| &*flow.id))
            .own(ub::ACTOR, split.actor.as_str())
            .own_optional(ub::DERIVED, split.derived.then_some("true"))
            .own_optional(ub::DECISION, decision.filter(|_| !is_free));
        self.close_node(tag, split.foreign.as_deref(), &[incoming], &ids);

        let branches = block.branches.iter().zip(flows);
        let arrivals: Vec<Arc<str>> = branches
            .map(|(branch, flow)| self.sequence(&branch.items, flow, &join.id))
            .collect();
        let arrivals: Vec<&str> = arrivals.iter().map(|id| &**id).collect();
        self.open_node(tag, &join.id, &join.name)
            .attribute("gatewayDirection", "Converging")
            .own(ub::ACTOR, join.actor.as_str())
            .own_optional(ub::DERIVED, join.derived.then_some("true"));
        self.close_node(tag, join.foreign.as_deref(), &arrivals, &[outgoing]);
    }

    fn branch_flows(&mut self, block: &'a Block<AnyStep>) -> Vec<Flow<'a>> {
        let branches = block.branches.iter().enumerate();
        let flows = branches.map(|(exit, branch)| {
            let target = branch.items.first().map_or(&block.join.id, Item::id);
            Flow {
                name: &branch.name,
                outcome: branch.outcome.as_ref().map(Outcome::as_str),
                foreign: branch.foreign.as_deref(),
                ..self.flow_between(&block.split.id, exit, target)
            }
        });
        flows.collect()
    }

    fn sub_process(&mut self, sub: &'a SubProcess<AnyStep>, incoming: &str, outgoing: &str) {
        let foreign = sub.foreign.as_deref();
        let lowered = self.draft.lowered_loops.get(&sub.id);
        self.open_node("bpmn:subProcess", &sub.id, &sub.name)
            .own(ub::ACTOR, sub.actor.as_str())
            .own_optional(ub::DECISION, sub.repeat_on.as_ref().map(|d| d.as_str()));
        self.foreign_head("subProcess", foreign);
        self.links(&[incoming], &[outgoing]);
        self.foreign_children("subProcess", foreign, Place::AfterData);
        if sub.repeat_on.is_some() && lowered.is_none() {
            match foreign.and_then(|own| BPMN.find(&own.children, LOOP_MARKER)) {
                Some(marker) => self.foreign_element(marker, ""),
                None => _ = self.xml.open(format!("bpmn:{LOOP_MARKER}")).close(),
            }
        }
        let first = self.flow_from(&sub.start.id);
        self.body_event("bpmn:startEvent", &sub.start, &[], &[&first.id]);
        let last = match lowered {
            Some(lowered) => self.body_between_gateways(sub, lowered, first),
            None => self.sequence(&sub.body, first, &sub.end.id),
        };
        self.body_event("bpmn:endEvent", &sub.end, &[&last], &[]);
        for reminder in &sub.reminders {
            self.reminder(reminder, &sub.actor);
        }
        self.xml.close();
    }

    fn body_between_gateways(
        &mut self,
        sub: &'a SubProcess<AnyStep>,
        lowered: &'a LoweredLoop,
        entry: Flow<'a>,
    ) -> Arc<str> {
        const TAG: &str = "bpmn:exclusiveGateway";
        let (merge, split) = (&lowered.gateways.merge, &lowered.gateways.split);
        let mut choice = |exit, target, outcome, foreign| Flow {
            outcome: Some(outcome),
            foreign: Some(foreign),
            ..self.flow_between(split, exit, target)
        };
        let leave = choice(0, &sub.end.id, "false", &lowered.leave);
        let again = choice(1, merge, "true", &lowered.again);

        let entry = self.connect(entry, merge);
        let first = self.flow_from(merge);
        self.open_node(TAG, merge, "")
            .attribute("gatewayDirection", "Converging")
            .own(ub::ACTOR, sub.actor.as_str());
        self.close_node(TAG, None, &[&entry, &again.id], &[&first.id]);
        let last = self.sequence(&sub.body, first, split);
        self.open_node(TAG, split, "")
            .attribute("gatewayDirection", "Diverging")
            .own(ub::ACTOR, sub.actor.as_str())
            .own_optional(ub::DECISION, sub.repeat_on.as_ref().map(|d| d.as_str()));
        self.close_node(TAG, None, &[&last], &[&leave.id, &again.id]);
        let leave = self.connect(leave, &sub.end.id);
        self.connect(again, merge);
        leave
    }

    pub(super) fn body_event(
        &mut self,
        tag: &'static str,
        event: &BodyEvent,
        ins: &[&str],
        outs: &[&str],
    ) {
        self.open_node(tag, &event.id, &event.name);
        self.close_node(tag, event.foreign.as_deref(), ins, outs);
    }

    pub(super) fn open_node(&mut self, tag: &'static str, id: &NodeId, name: &str) -> &mut Xml {
        self.xml.open(tag).attribute("id", id.as_str()).name(name)
    }

    /// Ends an element that has no children of the model's but its links.
    pub(super) fn close_node(
        &mut self,
        tag: &str,
        foreign: Option<&Foreign>,
        incoming: &[&str],
        outgoing: &[&str],
    ) {
        let element = tag.trim_start_matches("bpmn:");
        self.foreign_head(element, foreign);
        self.links(incoming, outgoing);
        self.foreign_children(element, foreign, Place::AfterData);
        self.xml.close();
    }

    /// `incoming` and `outgoing`, which only repeat what the flows say.
    pub(super) fn links(&mut self, incoming: &[&str], outgoing: &[&str]) {
        if self.spacing == Spacing::Compact {
            return;
        }
        for (tag, flows) in [("bpmn:incoming", incoming), ("bpmn:outgoing", outgoing)] {
            for flow in flows {
                self.xml.text_element(tag, flow);
            }
        }
    }
}

/// Whether a branch's flow was its gateway's default.
pub(crate) fn is_default(flow: Option<&Foreign>) -> bool {
    flow.is_some_and(|flow| UB.value(&flow.attributes, ub::DEFAULT) == Some("true"))
}
