//! The table of steps that the engine runs. Each entry is one line, so `gofmt` aligns nothing.

use unbraid_model::Outcome;
use unbraid_onchain::{Carried, Plan, Planned, Role, StepKind, Time, one_line};

use super::GoType;
use crate::code::{Code, literal, quoted, slice};
use crate::names::{self, Names};

pub(super) fn print(plan: &Plan, names: &Names, code: &mut Code) {
    let (words, opener) = (&plan.words, plan.interface.opener.as_ref());
    let parties = words.parties.iter().map(|(id, _)| literal(id.as_str()));
    code.declare(
        "newModel lists the steps at their numbers, by which events, refusals and views name them.",
    );
    code.block("func newModel(hooks allHooks) *engine.Model", |code| {
        let opener = party(names, opener.and_then(|it| words.party(it)));
        code.line(format!(
            "model := &engine.Model{{Fingerprint: Fingerprint, Opener: {opener}}}"
        ));
        code.line(format!("model.Parties = {}", slice("string", parties)));
        for hook in ["OnOpen", "OnFinish"] {
            code.returning(
                format!("model.{hook} = func(tx *engine.Tx) error"),
                format!("hooks.{hook}(Tx{{tx}})"),
            );
        }
        if !words.objects.is_empty() {
            code.between("model.Objects = []engine.Object{", "}", |code| {
                objects(plan, code)
            });
        }
        code.between("model.Steps = []engine.Step{", "}", |code| {
            for (number, step) in plan.steps.iter().enumerate() {
                code.line(format!("// {number}: {}", quoted(&step.node.label)));
                let fields = [
                    flow(names, number, step),
                    work(plan, names, step),
                    time(plan, names, step),
                ];
                code.line(format!("{{{}}},", fields.concat().join(", ")));
            }
        });
        code.line("return model");
    });
}

fn party(names: &Names, position: Option<usize>) -> &str {
    position.map_or("engine.Chain", |it| &names.parties[it])
}

fn objects(plan: &Plan, code: &mut Code) {
    for stored in &plan.words.objects {
        code.line(format!(
            "{{ID: {}, Type: engine.{}, Getter: {}}},",
            literal(stored.object.id.as_str()),
            GoType::of(stored).constant,
            literal(&names::method(&stored.getter))
        ));
    }
}

fn kind(step: &Planned) -> &'static str {
    match step.kind {
        StepKind::ProcessStart => "Start",
        StepKind::Task | StepKind::End | StepKind::Oracle | StepKind::Milestone => "Plain",
        StepKind::Start => "TrackedStart",
        StepKind::ExclusiveSplit | StepKind::LoopEnd => "Choice",
        StepKind::ParallelSplit => "Fork",
        StepKind::ParallelJoin => "Join",
        StepKind::ProcessEnd => "End",
        StepKind::FrameStart => "FrameStart",
        StepKind::FrameEnd => "FrameEnd",
        StepKind::Frame => "Frame",
        StepKind::WaitStart => "WaitStart",
        StepKind::Wait => "Wait",
    }
}

/// A field that lists numbers, unless there are none.
fn numbers(field: &str, numbers: &[usize]) -> Option<String> {
    (!numbers.is_empty()).then(|| format!("{field}: {}", slice("int", numbers)))
}

/// The fields that say where a step stands.
fn flow(names: &Names, number: usize, step: &Planned) -> Vec<String> {
    let node = &step.node;
    let mut fields = vec![
        format!("Name: {}", literal(&one_line(&node.label))),
        format!("Kind: engine.{}", kind(step)),
        format!("Actor: {}", party(names, step.caller)),
    ];
    fields.extend(numbers("Next", &node.next));
    fields.extend((node.announcer == Some(number)).then(|| "Announced: true".to_owned()));
    fields.extend(numbers("Frames", &node.frames));
    if let Role::Join { fork: first } | Role::Frame { start: first, .. } = node.role {
        fields.push(format!("First: {first}"));
    }
    fields
}

/// The fields that say what it writes and decides.
fn work(plan: &Plan, names: &Names, step: &Planned) -> Vec<String> {
    let written = step
        .values
        .members
        .iter()
        .filter_map(|(it, _)| match &it.value {
            Carried::Data(id) | Carried::Hash(id) => plan.words.position(id),
            Carried::Outcome => None,
        });
    let mut fields = Vec::from_iter(numbers("Writes", &written.collect::<Vec<_>>()));
    if step.has_hook() {
        fields.push(format!("Hook: {}(hooks)", names::hook_caller(step)));
    }
    if let Some((id, known)) = step.node.decision().zip(names.outcomes(step)) {
        fields.push(format!("Decision: {}", literal(id.as_str())));
        fields.push(format!("Outcomes: {}", known.members.len()));
        if let Role::Choice { outcomes, .. } = &step.node.role {
            let ways = outcomes.iter().filter_map(|it| known.number(it));
            fields.push(format!("Ways: {}", slice("uint8", ways)));
        }
    }
    if step.decider.is_some() {
        fields.push(format!("Decide: {}", names::decider(step)));
    }
    fields
}

/// The fields of a frame or a wait.
fn time(plan: &Plan, names: &Names, step: &Planned) -> Vec<String> {
    let mut fields = Vec::from_iter(step.node.time().map(|time| match time {
        Time::After(seconds) => format!("After: {seconds}"),
        Time::At(seconds) => format!("At: {seconds}"),
    }));
    if let Role::Frame { late, .. } = step.node.role {
        for (field, outcome) in [("Done", &Outcome::done()), ("Late", late)] {
            let number = names.outcomes(step).and_then(|it| it.number(outcome));
            fields.extend(number.map(|number| format!("{field}: {number}")));
        }
        let resets = plan
            .timers_reset_by(step)
            .into_iter()
            .map(|(number, _)| number);
        fields.extend(numbers("Resets", &resets.collect::<Vec<_>>()));
    }
    fields
}
