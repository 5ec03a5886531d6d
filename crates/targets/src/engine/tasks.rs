//! Decides how each of the user's tasks runs.

use unbraid_bpmn::code::condition_on;
use unbraid_bpmn::write::marks::Mark;
use unbraid_bpmn::write::markup::{BPMN, PLAIN, edit};
use unbraid_model::{
    AnyStep, DecisionId, Foreign, Generated, GeneratedKind, Item, NodeId, Outcome, Task, TaskKind,
    ub,
};

use super::form::Form;
use super::lower::{Lowering, helper, leaf};
use super::names::is_open_decision;
use super::routing::retire_condition;

impl Lowering<'_> {
    /// Returns the steps that must follow the task.
    pub(super) fn task(&mut self, task: &mut Task) -> Vec<Item<AnyStep>> {
        let carried = self
            .platform
            .translate(edit(&mut task.foreign), task.id.as_str());
        self.report_task_settings(task, &carried);
        let mut after: Vec<_> = self
            .guard(task)
            .into_iter()
            .chain(self.throw(task))
            .map(leaf)
            .collect();
        self.instances(task);
        if let Some(decision) = &task.resets {
            let variable = self.catalogue.outcome_variable(decision);
            // A form refuses to show a value that is none of its options.
            let mut outcomes = self.catalogue.options(decision).iter().map(|it| &it.0);
            let no = outcomes.find(|it| **it == Outcome::of(false));
            let no = no.map_or("null".to_owned(), |it| self.platform.outcome(Some(it)));
            task.kind = self
                .platform
                .compute(edit(&mut task.foreign), &no, variable);
            return after;
        }
        let is_passed = self.is_passed(task);
        let content = edit(&mut task.foreign);
        // A worker repeats a request that fails or takes long, and the user's code would run again.
        let can_fail = is_passed && (condition_on(Some(content)).is_some() || !after.is_empty());
        if can_fail || task.kind == TaskKind::Call || self.platform.runs_code(content) {
            self.platform.isolate(content);
        }
        if let Some(decision) = task.decision.clone().filter(|_| task.first_event.is_none()) {
            after.extend(self.rule_task(task, &decision));
            return after;
        }
        let id = task.id.as_str();
        match task.kind {
            TaskKind::Manual if is_passed => {}
            _ if is_passed => task.kind = TaskKind::Plain,
            TaskKind::Plain if self.platform.is_implemented(content) => {
                task.kind = self.platform.worker(TaskKind::Service, content, id);
            }
            TaskKind::Plain | TaskKind::User | TaskKind::Manual => self.user_task(task, None),
            TaskKind::Service | TaskKind::Script | TaskKind::Send | TaskKind::BusinessRule => {
                task.kind = self.platform.worker(task.kind, content, id);
            }
            TaskKind::Receive => self.await_message(&task.id, content),
            TaskKind::Wait => self.wait(task),
            // Its events decide.
            TaskKind::FirstEvent => {}
            TaskKind::Private => self.report_private_part(task),
            TaskKind::Call => self.platform.call(content, id),
        }
        after
    }

    /// Whether the engine goes on at once. It does not where somebody must enter what a task writes.
    fn is_passed(&self, task: &Task) -> bool {
        let is_marked =
            Mark::Passed.is_on(task) && matches!(task.kind, TaskKind::Plain | TaskKind::Send);
        let mut written = task
            .writes
            .iter()
            .filter_map(|id| self.catalogue.original(id));
        let is_implemented = task
            .foreign
            .as_deref()
            .is_some_and(|it| self.platform.is_implemented(it));
        (task.kind == TaskKind::Manual || is_marked && !is_implemented)
            && written.all(|it| it.implicit)
    }

    /// The user task that asks for the arguments of the transaction that `sign` sends.
    pub(super) fn argument_form(&mut self, sign: &Generated) -> Option<Task> {
        let GeneratedKind::Sign { target } = &sign.kind else {
            return None;
        };
        let id = self.catalogue.names.form(&sign.id)?;
        let on_chain = self.catalogue.task(target)?;
        self.ids.reserve(id.clone());
        let mut form = helper(id.clone(), ub::helper::FORM, on_chain);
        form.name = on_chain.label().to_owned();
        form.reads = on_chain.reads.clone();
        form.writes = on_chain.writes.clone();
        if let Some(own) = &on_chain.foreign {
            let mut own = Foreign::clone(own);
            self.platform.translate(&mut own, on_chain.id.as_str());
            let content = edit(&mut form.foreign);
            content.documentation = own.documentation.clone();
            if self.platform.is_for_people(&own) {
                content.attributes.extend(own.attributes);
                content.extensions = own.extensions;
                content.children = own.children;
                retire_condition(content);
                if self.platform.runs_code(content) {
                    self.platform.isolate(content);
                }
            }
        }
        let asked = on_chain
            .decision_id()
            .filter(|_| is_open_decision(on_chain));
        self.user_task(&mut form, asked);
        // The objects are the chain's, which no user task can reach.
        form.reads.clear();
        form.writes.clear();
        Some(form)
    }

    pub(super) fn user_task(&mut self, task: &mut Task, asked: Option<&DecisionId>) {
        let form = Form::of(task, asked, self.catalogue);
        let content = edit(&mut task.foreign);
        let file = self.platform.user_task(&mut task.name, content, form);
        if let Some(message) = file.as_ref().and_then(|it| it.warning.clone()) {
            self.warnings.add("form-field", &task.id, message);
        }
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
