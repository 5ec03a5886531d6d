//! Every id is well-formed and used once, and every reference leads somewhere.

use rustc_hash::FxHashSet;

use super::Subject;
use crate::text::is_xml_id;
use crate::{Access, ActorId, Edit, Element, Finding, Item, NodeId, Task};

pub(super) fn check(subject: &Subject, findings: &mut Vec<Finding>) {
    let model = subject.model;
    let mut pass = Pass {
        subject,
        findings,
        seen: FxHashSet::default(),
    };
    for actor in &model.actors {
        pass.declare(actor.id.as_str(), || (&actor.id).into());
        if actor.id.is_chain() {
            let message = "The id “chain” is reserved for the blockchain.".to_owned();
            let finding = Finding::error("invalid-id", &actor.id, message);
            pass.findings.push(finding);
        }
    }
    // Actors have a namespace of their own.
    pass.seen.clear();
    pass.node(&model.id);
    for object in &model.data {
        pass.declare(object.id.as_str(), || (&object.id).into());
    }
    for event in [&model.start, &model.end] {
        pass.node(&event.id);
        if !event.derived {
            pass.actor(&event.id, &event.id.to_string(), &event.actor);
        }
    }
    model.items().for_each(|item| pass.item(item));
}

struct Pass<'a> {
    subject: &'a Subject<'a>,
    findings: &'a mut Vec<Finding>,
    seen: FxHashSet<&'a str>,
}

impl<'a> Pass<'a> {
    fn item(&mut self, item: &'a Item<Task>) {
        item.node_ids().for_each(|id| self.node(id));
        match item {
            Item::Leaf(task) => {
                self.actor(&task.id, task.label(), &task.actor);
                self.data(task);
            }
            Item::Block(block) => {
                for gateway in [&block.split, &block.join] {
                    self.actor(&gateway.id, gateway.id.as_str(), &gateway.actor);
                }
            }
            Item::Sub(sub) => self.actor(&sub.id, sub.label(), &sub.actor),
        }
    }

    fn node(&mut self, id: &'a NodeId) {
        self.declare(id.as_str(), || id.into());
    }

    fn declare(&mut self, id: &'a str, element: impl Fn() -> Element) {
        if !is_xml_id(id) {
            let finding =
                Finding::error("invalid-id", element(), format!("“{id}” is no valid id."));
            self.findings.push(finding.hint(
                "An id begins with a letter or “_”, and goes on with letters, digits, “_”, “-” or “.”.",
            ));
        }
        if !self.seen.insert(id) {
            let message = format!("Two elements have the id “{id}”.");
            let finding = Finding::error("duplicate-id", element(), message);
            self.findings.push(finding);
        }
    }

    fn actor(&mut self, node: &NodeId, label: &str, actor: &ActorId) {
        if self.subject.knows_actor(actor) {
            return;
        }
        let message = format!("“{label}” belongs to “{actor}”, who is no actor of this process.");
        let mut finding = Finding::error("unknown-actor", node, message);
        if let [only] = self.subject.model.actors.as_slice() {
            let label = format!("Give it to {}", self.subject.actor_name(&only.id));
            finding = finding.fix(label, Edit::set_actor(node, &only.id));
        }
        self.findings.push(finding);
    }

    fn data(&mut self, task: &Task) {
        for (access, object) in Access::all_of(task) {
            if self.subject.object(object).is_none() {
                let message = format!(
                    "“{}” {} “{object}”, which is no data object of this process.",
                    task.label(),
                    access.verb(),
                );
                let finding = Finding::error("unknown-data", &task.id, message);
                let edit = Edit::revoke(task, object, access);
                self.findings.push(finding.fix("Remove the access", edit));
            }
        }
    }
}
