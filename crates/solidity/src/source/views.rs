//! What anyone may ask the contract.

use unbraid_onchain::{Plan, StepKind};

use super::code::{Code, parameter, quoted};
use super::spelling::{StepSpelling, actor, located};
use super::{marking, timers};

pub(super) fn print(plan: &Plan, code: &mut Code) {
    let length = 32 * (1 + plan.words.parties.len());
    let fillings = [
        ("marking", &*marking::type_name(plan)),
        ("length", &length.to_string()),
        ("fingerprint", &plan.interface.fingerprint),
        ("callable by id", &timers::callable(plan, "caseId")),
        ("callable by case", &timers::callable(plan, "caseIdOf(c)")),
    ];
    code.template(include_str!("templates/views.sol"), &fillings);
    tracked_tasks(plan, code);
    for stored in &plan.words.objects {
        let (label, field) = (quoted(stored.object.label()), &stored.name);
        let parameters = ["bytes32 caseId".to_owned()];
        code.gap();
        if stored.is_digest() {
            code.doc(
                "notice",
                format!("The latest hash of {label}, and who has the value."),
            );
            let attributes = "public view returns (bytes32 hash, address writer, Actor actor)";
            code.function(&stored.getter, &parameters, attributes, |code| {
                code.line(format!("Digest storage data = _data[caseId].{field};"));
                code.line("return (data.hash, data.writer, data.actor);");
            });
        } else {
            code.doc("notice", format!("The present value of {label}."));
            let attributes = format!("public view returns ({})", located(stored.abi_type()));
            code.function(&stored.getter, &parameters, &attributes, |code| {
                code.line(format!("return _data[caseId].{field};"));
            });
        }
    }
}

fn tracked_tasks(plan: &Plan, code: &mut Code) {
    let starts: Vec<_> = plan
        .steps
        .iter()
        .filter(|step| step.kind == StepKind::Start)
        .collect();
    code.gap();
    code.doc(
        "dev",
        "Whether a step is the start of a tracked task, and whose task that is.",
    );
    let parameters = [parameter("uint32", "step", !starts.is_empty())];
    code.function(
        "_trackedBy",
        &parameters,
        "private pure returns (bool, Actor)",
        |code| {
            for party in 0..plan.words.parties.len() {
                let actor = actor(plan, party);
                let own = starts.iter().filter(|step| step.caller == Some(party));
                let tests: Vec<_> = own
                    .map(|step| format!("step == {}", step.constant()))
                    .collect();
                if !tests.is_empty() {
                    code.list("if (", &tests, " ||", &format!(") return (true, {actor});"));
                }
            }
            code.line("return (false, type(Actor).min);");
        },
    );
}
