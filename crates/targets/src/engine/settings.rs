//! Warns of the settings in a model that its engine will not heed.

use std::collections::BTreeSet;

use unbraid_bpmn::code::{Phases, is_camunda7, thrown_errors};
use unbraid_bpmn::ns;
use unbraid_bpmn::wording::quote;
use unbraid_bpmn::write::markup::{BPMN, PLAIN, child_elements, text_of};
use unbraid_model::{AnyStep, Foreign, NodeId, SubProcess, Task, TaskKind, XmlName};

use super::lower::Lowering;
use super::warning::describe;

/// Settings that change how an engine works, and not what a case does.
const HARMLESS: &str = "async asyncAfter asyncBefore diagramRelationId exclusive \
    failedJobRetryTimeCycle historyTimeToLive isStartableInTasklist jobPriority modelerTemplate \
    modelerTemplateIcon modelerTemplateVersion properties taskPriority userTask userTaskForm \
    versionTag";

const FLOWABLE: &str = "http://flowable.org/bpmn";
const JBPM: &str = "http://www.jboss.org/drools";

/// The attributes and extensions in some content that tell any engine what to do.
pub(super) fn settings(content: &Foreign) -> impl Iterator<Item = &XmlName> {
    let attributes = content.attributes.iter().filter(|it| !it.value.is_empty());
    let names = attributes
        .map(|it| &it.name)
        .chain(content.extensions.iter().map(|it| &it.name));
    names.filter(|name| match name.namespace.as_str() {
        JBPM => {
            name.local.ends_with("-script") || matches!(&*name.local, "ruleFlowGroup" | "taskName")
        }
        space if is_camunda7(name) || space == ns::ZEEBE || space == FLOWABLE => {
            !HARMLESS.split(' ').any(|it| it == name.local)
        }
        _ => false,
    })
}

fn noun(task: &Task) -> &'static str {
    match task.kind {
        TaskKind::Wait => "wait",
        TaskKind::FirstEvent => "first event",
        _ => "task",
    }
}

impl Lowering<'_> {
    /// `carried` are the settings for another engine that have been translated.
    pub(super) fn report_task_settings(&mut self, task: &Task, carried: &[&str]) {
        let Some(content) = task.foreign.as_deref() else {
            return;
        };
        let mut unheeded = self.unheeded(content);
        if !self.platform.runs_scripts() {
            let is_setting = |name: &str| {
                name == "script" || name.ends_with("erformer") || name == "potentialOwner"
            };
            let children = content.children.iter().filter(|it| !it.children.is_empty());
            unheeded.extend(
                children
                    .map(|it| it.name.local.as_str())
                    .filter(|it| is_setting(it)),
            );
        }
        unheeded.retain(|name| !carried.contains(name));
        self.report_unheeded(&task.id, &describe(noun(task), task.label()), unheeded);
        let uses = Phases::of(Some(content), None).whole();
        if uses.throws_error && !self.catches_errors_of(content) {
            let message = format!(
                "The task {} can throw a BPMN error that no event of its party catches. That ends only its party's instance, and the others wait for ever.",
                quote(task.label())
            );
            self.warnings.add("error-not-caught", &task.id, message);
        }
        if uses.reads_business_key {
            let message = format!(
                "The task {} uses the business key, which is now the id of the case.",
                quote(task.label())
            );
            self.warnings.add("business-key", &task.id, message);
        }
    }

    fn catches_errors_of(&self, task: &Foreign) -> bool {
        let is_caught = |code: &str| self.caught.iter().any(|it| it == code);
        let thrown = thrown_errors(task, self.roots);
        is_caught("") || (!thrown.is_empty() && thrown.iter().all(|it| it.is_some_and(is_caught)))
    }

    pub(super) fn report_settings(
        &mut self,
        id: &NodeId,
        element: &str,
        content: Option<&Foreign>,
    ) {
        if let Some(content) = content {
            self.report_unheeded(id, element, self.unheeded(content));
        }
    }

    fn unheeded<'c>(&self, content: &'c Foreign) -> BTreeSet<&'c str> {
        let others = settings(content).filter(|it| !self.platform.is_own(it));
        others.map(|it| it.local.as_str()).collect()
    }

    fn report_unheeded(&mut self, id: &NodeId, element: &str, names: BTreeSet<&str>) {
        if names.is_empty() {
            return;
        }
        let names: Vec<String> = names.into_iter().map(quote).collect();
        let message = format!(
            "{} ignores {} on the {element}, so what that does in another engine does not happen.",
            self.platform.name(),
            names.join(", "),
        );
        self.warnings.add("setting-not-run", id, message);
    }

    /// A lowered loop keeps no count of its rounds.
    pub(super) fn report_loop(&mut self, sub: &SubProcess<AnyStep>) {
        let mut children = sub.foreign.iter().flat_map(|it| &it.children);
        let Some(marker) = children.find(|it| BPMN.names(&it.name, "standardLoopCharacteristics"))
        else {
            return;
        };
        let looped = describe("loop", &sub.name);
        if let Some(most) = PLAIN.value(&marker.attributes, "loopMaximum") {
            let message = format!(
                "The {looped} does not stop at its maximum of {}.",
                quote(most)
            );
            self.warnings.add("loop-count", &sub.id, message);
        }
        if child_elements(marker).any(|it| text_of(it).contains("loopCounter")) {
            let message =
                format!("The condition of the {looped} uses “loopCounter”, which is not set.");
            self.warnings.add("loop-count", &sub.id, message);
        }
    }
}
