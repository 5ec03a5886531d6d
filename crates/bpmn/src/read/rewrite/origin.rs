//! Which engine a file was made for, where that changes what its elements mean.

use unbraid_model::text::has_juel;
use unbraid_model::{Task, TaskKind};

use crate::code::{Phases, Uses, is_camunda7_namespace};
use crate::ns;
use crate::read::NoteKind;
use crate::read::context::Context;
use crate::read::vocabulary::label;
use crate::read::xml::Element;
use crate::write::marks::Mark;

/// What tells an engine how to run a task, or whom to give it to.
const SETTINGS: &str = "assignee assignmentDefinition calledDecision candidateGroups \
    candidateUsers class connector decisionRef delegateExpression executionListener expression \
    formData formDefinition formKey formRef inputOutput ioMapping resultVariable script \
    taskDefinition topic";

#[derive(Clone, Copy, Default)]
pub(in crate::read) struct Origin {
    pub(in crate::read) is_camunda7: bool,
    /// Whether it runs on an engine as it is. Modellers call a mere sketch executable too.
    pub(in crate::read) runs: bool,
}

impl Origin {
    pub(in crate::read) fn of(cx: &Context<'_>, process: Element<'_>) -> Self {
        let mut origin = Self::default();
        if cx.is_own || !process.flag("isExecutable") {
            return origin;
        }
        for element in std::iter::once(process).chain(process.descendants()) {
            for name in element.attributes().map(|it| it.0).chain([element.name()]) {
                let is_camunda7 = is_camunda7_namespace(name.namespace);
                origin.is_camunda7 |= is_camunda7;
                origin.runs |= (is_camunda7 || name.namespace == ns::ZEEBE)
                    && SETTINGS.split(' ').any(|it| it == name.local);
            }
        }
        origin
    }

    /// Marks what the file's engine does with a task, and an export would not by itself.
    pub(in crate::read) fn mark(self, cx: &mut Context<'_>, element: Element<'_>, task: &mut Task) {
        let is_idle = match element.tag() {
            "task" | "subProcess" => true,
            // A message that nothing is implemented for is not sent.
            "intermediateThrowEvent" | "endEvent" if task.kind == TaskKind::Send => {
                Phases::of(task.foreign.as_deref(), None).work == Uses::default()
            }
            _ => false,
        };
        if self.runs && is_idle && task.decision.is_none() {
            Mark::Passed.put_on(task);
            let sentence = "As in the file, engines pass these without waiting for anybody";
            cx.notes
                .tally(NoteKind::Rewritten, "passed", sentence, label(element));
        }
        let texts = task.foreign.iter().flat_map(|it| &it.documentation);
        let evaluates = texts.chain([&task.name]).any(|it| has_juel(it));
        if self.is_camunda7 && task.kind == TaskKind::User && evaluates {
            Mark::Evaluated.put_on(task);
        }
    }
}
