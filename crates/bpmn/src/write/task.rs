//! Writes tasks, with the data references beside them.

use std::sync::Arc;

use unbraid_diagram::Key;
use unbraid_model::table::DecisionTable;
use unbraid_model::{
    AnyStep, Communication, DataId, Exec, Foreign, Generated, GeneratedKind, Leaf, LeafRef, NodeId,
    Origin, Outcome, Payment, Task, TaskKind, Trigger, ub,
};

use super::control_flow::Flow;
use super::document::{Document, PartIds};
use super::schema::Place;
use super::triggers::event_name;
use super::xml::Xml;

/// BPMN wants a target for each input association. bpmn-js knows a property of this name as its
/// own stand-in for one, and removes it with the last association.
const PLACEHOLDER: &str = "__targetRef_placeholder";

impl<'a> Document<'a> {
    pub(super) fn task(&mut self, step: &'a AnyStep, incoming: &str, outgoing: &[&str]) {
        let leaf = step.view();
        let element = match self.draft.throw_events.contains(leaf.id()) {
            true => "intermediateThrowEvent",
            false => self.kind_and_content(leaf).0.keyword(),
        };
        self.step(element, leaf, leaf.reads(), &[incoming], outgoing);
    }

    /// Writes the step that starts a local model as its message start event.
    pub(super) fn trigger(&mut self, step: &'a AnyStep) -> Flow<'a> {
        let flow = self.flow_from(step.view().id());
        self.step("startEvent", step.view(), &[], &[], &[&flow.id]);
        flow
    }

    fn kind_and_content(&self, leaf: LeafRef<'a>) -> (TaskKind, Option<&'a Foreign>) {
        match (leaf, self.draft.bindings.get(leaf.id())) {
            (LeafRef::Task(task), _) => (task.kind, task.foreign.as_deref()),
            (_, Some(binding)) => (binding.kind, Some(&binding.foreign)),
            (_, None) => (TaskKind::Plain, None),
        }
    }

    fn step(
        &mut self,
        element: &str,
        leaf: LeafRef<'a>,
        reads: &[DataId],
        incoming: &[&str],
        outgoing: &[&str],
    ) {
        let foreign = self.kind_and_content(leaf).1;
        self.data_references(leaf.id(), reads.iter().chain(leaf.writes()));
        self.xml.open(format!("bpmn:{element}"));
        step_attributes(&mut self.xml, leaf);
        match table_of(leaf) {
            Some(table) => {
                self.foreign_head_with(element, foreign, Some(&|xml| write_table(xml, table)));
            }
            None => self.foreign_head(element, foreign),
        }
        self.links(incoming, outgoing);
        self.input_associations(leaf.id(), reads);
        self.output_associations(leaf.id(), leaf.writes());
        self.roots.enter(foreign);
        self.foreign_children(element, foreign, Place::AfterData);
        self.roots.enter(None);
        if let LeafRef::Task(task) = leaf
            && task.kind == TaskKind::Wait
        {
            let trigger = task.trigger.as_ref().unwrap_or(&Trigger::Timer(None));
            self.definition(&task.id, trigger, foreign);
        }
        self.xml.close();
    }

    fn data_references<'d>(&mut self, task: &NodeId, used: impl Iterator<Item = &'d DataId>) {
        for id in used {
            let key = Key::Data(task.clone(), id.clone());
            let (Some(&object), None) = (self.objects.get(id), self.part_ids.get(&key)) else {
                continue;
            };
            let reference = self.fresh_id(&[id.as_str(), "at", task.as_str()]);
            self.xml.open("bpmn:dataObjectReference");
            self.xml.attribute("id", &reference).name(object.label());
            self.xml.attribute("dataObjectRef", id.as_str()).close();
            self.part_ids.insert(key, PartIds::new(reference));
        }
    }

    fn input_associations(&mut self, task: &NodeId, reads: &[DataId]) {
        if !reads.iter().any(|id| self.objects.contains_key(id)) {
            return;
        }
        let target = self.fresh_id(&[task.as_str(), "in"]);
        self.xml.open("bpmn:property").attribute("id", &target);
        self.xml.name(PLACEHOLDER).close();
        for object in reads {
            let id = self.fresh_id(&[task.as_str(), "reads", object.as_str()]);
            if let Some(reference) = self.associate(task, object, |ids| ids.read = Some(id.clone()))
            {
                self.xml.open("bpmn:dataInputAssociation");
                self.xml.attribute("id", &id);
                self.xml.text_element("bpmn:sourceRef", &reference);
                self.xml.text_element("bpmn:targetRef", &target).close();
            }
        }
    }

    fn output_associations(&mut self, task: &NodeId, writes: &[DataId]) {
        for object in writes {
            let id = self.fresh_id(&[task.as_str(), "writes", object.as_str()]);
            let note = |ids: &mut PartIds| ids.write = Some(id.clone());
            if let Some(reference) = self.associate(task, object, note) {
                self.xml.open("bpmn:dataOutputAssociation");
                self.xml.attribute("id", &id);
                self.xml.text_element("bpmn:targetRef", &reference).close();
            }
        }
    }

    /// Notes an association of the reference to `object` beside `task`, and returns its id.
    fn associate(
        &mut self,
        task: &NodeId,
        object: &DataId,
        note: impl FnOnce(&mut PartIds),
    ) -> Option<Arc<str>> {
        let key = Key::Data(task.clone(), object.clone());
        let ids = self.part_ids.get_mut(&key)?;
        note(ids);
        Some(ids.id.clone())
    }
}

fn step_attributes(xml: &mut Xml, leaf: LeafRef<'_>) {
    xml.attribute("id", leaf.id().as_str());
    match leaf {
        LeafRef::Task(task) => match &task.trigger {
            Some(trigger) if task.kind == TaskKind::Wait => event_name(xml, &task.name, trigger),
            _ => xml.name(&task.name),
        },
        generated => xml.name(generated.label()),
    };
    xml.own(ub::ACTOR, leaf.actor().as_str());
    match leaf {
        LeafRef::Task(task) => task_attributes(xml, task),
        LeafRef::Communication(step) => communication_attributes(xml, step),
        LeafRef::Generated(step) => generated_attributes(xml, step),
    }
    xml.own_optional(ub::DECISION, leaf.decision().map(|id| id.as_str()));
    if let Some(Origin { rule, cause, .. }) = leaf.origin() {
        xml.own(ub::RULE, rule.keyword());
        xml.own(ub::CAUSE, cause.as_str());
    }
}

fn task_attributes(xml: &mut Xml, task: &Task) {
    xml.own(ub::EXEC, task.exec.keyword());
    if let Some(repeat) = task.decision.as_ref().and_then(|d| d.repeats.as_ref()) {
        let when: Vec<&str> = repeat.when.iter().map(Outcome::as_str).collect();
        xml.own(ub::REPEATS, repeat.decision.as_str());
        xml.own(ub::WHEN, &when.join(" "));
    }
    if let Some(decision) = &task.resets {
        // No outcome makes it true, so it sets the decision to `false`.
        xml.own(ub::DECISION, decision.as_str());
        xml.own(ub::REPEATS, decision.as_str()).own(ub::WHEN, "");
    }
    xml.own_optional(
        ub::PRIVATE,
        (task.kind == TaskKind::Private).then_some("true"),
    );
    match &task.payment {
        None => xml,
        Some(Payment::In { deposit, amount }) => xml
            .own(ub::PAY_IN, deposit.as_str())
            .own_optional(ub::AMOUNT, amount.as_ref().map(DataId::as_str)),
        Some(Payment::Out {
            deposit,
            to,
            if_held,
        }) => xml
            .own(ub::PAY_OUT, deposit.as_str())
            .own(ub::PAY_TO, to.as_str())
            .own_optional(ub::IF_HELD, if_held.then_some("true")),
    };
}

fn communication_attributes(xml: &mut Xml, step: &Communication) {
    xml.own(ub::KIND, "communication")
        .own(ub::TO, step.to.as_str())
        .own(ub::SORT, step.sort.keyword());
}

fn generated_attributes(xml: &mut Xml, step: &Generated) {
    let exec = step.kind.is_on_chain().then_some(Exec::OnChain.keyword());
    xml.own_optional(ub::EXEC, exec);
    xml.own(ub::KIND, step.kind.keyword());
    match &step.kind {
        GeneratedKind::Send { to, .. } => xml.own(ub::TO, to.as_str()),
        GeneratedKind::Receive { from, .. } => xml.own(ub::FROM, from.as_str()),
        GeneratedKind::Sign { target: task }
        | GeneratedKind::Start { task }
        | GeneratedKind::End { task } => xml.own(ub::REF, task.as_str()),
        GeneratedKind::ReverseOracle {
            wait_for: Some(awaited),
        } => xml
            .own(ub::WAIT_FOR, awaited.node.as_str())
            .own_optional(ub::OUTCOME, awaited.outcome.as_ref().map(Outcome::as_str)),
        GeneratedKind::ReverseOracle { wait_for: None }
        | GeneratedKind::Oracle
        | GeneratedKind::DataHelper => xml,
    };
}

fn table_of(leaf: LeafRef<'_>) -> Option<&DecisionTable> {
    match leaf {
        LeafRef::Task(task) => task.decision.as_ref()?.table.as_deref(),
        _ => None,
    }
}

fn write_table(xml: &mut Xml, table: &DecisionTable) {
    xml.open_own(ub::TABLE);
    xml.attribute("default", table.default.as_str());
    for input in &table.inputs {
        xml.open_own(ub::INPUT).attribute("data", input.as_str());
        xml.close();
    }
    for row in &table.rows {
        xml.open_own(ub::ROW)
            .attribute("outcome", row.outcome.as_str());
        for test in &row.tests {
            xml.open_own(ub::TEST).text(test).close();
        }
        xml.close();
    }
    xml.close();
}
