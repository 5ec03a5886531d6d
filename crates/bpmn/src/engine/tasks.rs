//! Decides how each of the user's tasks runs.

use unbraid_model::{
    Decision, DecisionId, Foreign, Generated, GeneratedKind, NodeId, Outcome, Task, TaskKind,
};

use super::form::Form;
use super::lower::Lowering;
use super::names::is_open_decision;
use crate::write::markup::{BPMN, PLAIN, UB, edit};

impl Lowering<'_> {
    /// Returns a step to follow the task, if its outcome has yet to be worked out.
    pub(super) fn task(&mut self, task: &mut Task) -> Option<Task> {
        let content = edit(&mut task.foreign);
        if task.kind == TaskKind::Call || self.platform.runs_code(content) {
            self.platform.isolate(content);
        }
        if let Some(decision) = task.decision.clone() {
            return self.rule_task(task, &decision);
        }
        let id = task.id.as_str();
        match task.kind {
            // Engines pass a manual task without stopping, so nobody could enter what it writes.
            TaskKind::Manual if task.writes.is_empty() => {}
            TaskKind::Plain if self.platform.is_implemented(content) => {
                task.kind = self.platform.worker(TaskKind::Service, content, id);
            }
            TaskKind::Plain | TaskKind::User | TaskKind::Manual => self.user_task(task, None),
            TaskKind::Service | TaskKind::Script | TaskKind::Send | TaskKind::BusinessRule => {
                task.kind = self.platform.worker(task.kind, content, id);
            }
            TaskKind::Receive => self.await_message(&task.id, content),
            TaskKind::Call => self.platform.call(content, id),
        }
        None
    }

    fn rule_task(&mut self, task: &mut Task, decision: &Decision) -> Option<Task> {
        let (platform, catalogue) = (self.platform, self.catalogue);
        let variable = catalogue.outcome_variable(&decision.id);
        let conditions = is_open_decision(task).then(|| self.adopt_conditions(&decision.id));
        let conditions = conditions.flatten();
        let content = edit(&mut task.foreign);

        let still_to_compute = if platform.is_implemented(content) {
            task.kind = platform.worker(task.kind, content, task.id.as_str());
            let result = platform.result_variable(content, variable);
            let result = result.filter(|it| it != variable);
            conditions.or(result.map(|it| platform.as_text(&it)))
        } else if let Some(repeat) = &decision.repeats {
            let earlier = catalogue.outcome_variable(&repeat.decision);
            let (yes, no) = (Outcome::of(true), Outcome::of(false));
            let cases = repeat.when.iter();
            let cases: Vec<_> =
                (cases.map(|it| (platform.is_outcome(earlier, it), &yes))).collect();
            let expression = platform.first_of(&cases, Some(&no));
            task.kind = platform.compute(content, &expression, variable);
            None
        } else if decision.table.is_some() {
            platform.consult_table(content, catalogue.names.table(&decision.id)?, variable);
            None
        } else if let (Some(expression), false) = (&conditions, platform.is_for_people(content)) {
            task.kind = platform.compute(content, expression, variable);
            platform.isolate(content);
            None
        } else {
            self.user_task(task, conditions.is_none().then_some(&decision.id));
            conditions
        };

        let expression = still_to_compute?;
        let id = self.ids.fresh(&format!("{}_outcome", task.id));
        let mut step = helper(id, "outcome", task);
        step.name = format!("Outcome of “{}”", task.label());
        step.kind = platform.compute(edit(&mut step.foreign), &expression, variable);
        Some(step)
    }

    /// The user task that asks for the arguments of the transaction that `sign` sends.
    pub(super) fn argument_form(&mut self, sign: &Generated) -> Option<Task> {
        let GeneratedKind::Sign { target } = &sign.kind else {
            return None;
        };
        let id = self.catalogue.names.form(&sign.id)?;
        let on_chain = self.catalogue.task(target)?;
        self.ids.reserve(id.clone());
        let mut form = helper(id.clone(), "form", on_chain);
        form.name = on_chain.label().to_owned();
        form.writes = on_chain.writes.clone();
        if let Some(own) = &on_chain.foreign {
            let content = edit(&mut form.foreign);
            content.documentation = own.documentation.clone();
            if self.platform.is_for_people(own) {
                content.attributes.extend(own.attributes.iter().cloned());
                content.extensions = own.extensions.clone();
                content.children = own.children.clone();
                if self.platform.runs_code(content) {
                    self.platform.isolate(content);
                }
            }
        }
        let asked = on_chain
            .decision_id()
            .filter(|_| is_open_decision(on_chain));
        self.user_task(&mut form, asked);
        // The objects are the chain's, and have no place in this model's diagram.
        form.writes.clear();
        Some(form)
    }

    fn user_task(&mut self, task: &mut Task, asked: Option<&DecisionId>) {
        let form = Form::of(task, asked, self.catalogue);
        let content = edit(&mut task.foreign);
        let file = self.platform.user_task(&mut task.name, content, form);
        self.forms.extend(file);
        task.kind = TaskKind::User;
    }

    /// Gives a receive task a message, unless it has one with a name.
    fn await_message(&mut self, task: &NodeId, content: &mut Foreign) {
        let own = PLAIN.value(&content.attributes, "messageRef").filter(|id| {
            let mut messages = self.roots.iter().map(|root| &root.attributes);
            let message = messages.find(|it| PLAIN.value(it, "id") == Some(id));
            message.is_some_and(|it| PLAIN.value(it, "name").is_some_and(|name| !name.is_empty()))
        });
        if let Some(id) = own {
            self.awaited.insert(id.to_owned());
            return;
        }
        let id: NodeId = self.ids.fresh(&format!("{task}_message"));
        let attributes = [("id", id.as_str()), ("name", task.as_str())];
        self.roots.push(BPMN.element("message", &attributes));
        PLAIN.remove(&mut content.attributes, "messageRef");
        PLAIN.set_default(&mut content.attributes, "messageRef", id.as_str());
        self.awaited.insert(id.to_string());
    }
}

/// A task that only engines need, on behalf of `served`.
fn helper(id: NodeId, kind: &str, served: &Task) -> Task {
    let mut task = Task::new(id, "", served.actor.clone());
    edit(&mut task.foreign).attributes = vec![
        UB.attribute("kind", kind),
        UB.attribute("ref", served.id.as_str()),
    ];
    task
}
