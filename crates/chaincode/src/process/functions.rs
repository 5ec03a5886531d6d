//! What clients call: a function for each step of a participant, and a view for each object.

use unbraid_onchain::{Plan, StepKind};

use super::actor_in_words;
use crate::code::{Code, quoted};
use crate::names::method;

fn function(name: &str, parameters: &[String]) -> String {
    let parameters = parameters.join(", ");
    format!("func (c *Contract) {name}(ctx engine.Context, {parameters} string) (string, error)")
}

pub(super) fn print_steps(plan: &Plan, code: &mut Code) {
    for step in &plan.interface.steps {
        let Some(call) = &step.call else { continue };
        let sort = match step.kind {
            StepKind::Start => "the start of a tracked task",
            StepKind::End => "the end of a tracked task",
            StepKind::Oracle => "an oracle",
            _ => "an on-chain task",
        };
        let (name, label) = (method(&call.function), quoted(&step.name));
        let actor = actor_in_words(plan, &step.actor);
        code.declare(format!("{name} is {label}, {sort}. Sent by {actor}."));
        let mut parameters = vec!["caseID".to_owned()];
        parameters.extend((!step.frames.is_empty()).then(|| "runs".to_owned()));
        parameters.extend(call.arguments.iter().map(|it| format!("{}Text", it.name)));
        let (number, arguments) = (step.number, parameters.join(", "));
        code.returning(
            function(&name, &parameters),
            format!("engine.Perform(&c.Contract, ctx, {number}, {arguments})"),
        );
    }
}

pub(super) fn print_views(plan: &Plan, code: &mut Code) {
    for (position, stored) in plan.words.objects.iter().enumerate() {
        let (name, label) = (method(&stored.getter), quoted(stored.object.label()));
        code.declare(match stored.is_digest() {
            true => format!("{name} is the latest hash of {label}, and who has the value."),
            false => format!("{name} is the present value of {label}."),
        });
        code.returning(
            function(&name, &["caseID".to_owned()]),
            format!("engine.Get(&c.Contract, ctx, {position}, caseID)"),
        );
    }
}
