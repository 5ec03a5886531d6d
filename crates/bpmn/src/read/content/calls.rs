//! Which calls are of a global task.

use unbraid_model::TaskKind;

use crate::read::context::Context;
use crate::read::xml::Element;

pub(in crate::read) fn kind_of(global: Element<'_>) -> Option<TaskKind> {
    match global.tag() {
        "globalTask" | "globalChoreographyTask" => Some(TaskKind::Plain),
        "globalUserTask" => Some(TaskKind::User),
        "globalManualTask" => Some(TaskKind::Manual),
        "globalScriptTask" => Some(TaskKind::Script),
        "globalBusinessRuleTask" => Some(TaskKind::BusinessRule),
        _ => None,
    }
}

/// The global task that a node of another tool's file calls, if it does.
pub(in crate::read) fn called_by<'d>(cx: &Context<'d>, node: Element<'d>) -> Option<Element<'d>> {
    let attribute = match node.tag() {
        "callActivity" if !cx.is_own => "calledElement",
        "callChoreography" => "calledChoreographyRef",
        _ => return None,
    };
    (cx.references.follow(node, attribute)).filter(|it| kind_of(*it).is_some())
}
