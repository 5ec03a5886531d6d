//! How large the compiled contract will be, without a compiler at hand.
//!
//! The figures are bytes from solc with the optimizer at 200 runs, rounded up. The tests in
//! `tests/contract` hold the sum against the compiler for every model they build.

use unbraid_model::Finding;
use unbraid_model::table::{Condition, TypedTable, Value};
use unbraid_onchain::{Argument, Decider, Plan, Planned, StepKind, passes_all};

use crate::source::{BITS_PER_WORD, ValuesSpelling, runs_parameter};

pub(crate) fn estimate_size(plan: &Plan) -> usize {
    let (words, steps) = (&plan.words, &plan.steps);
    let anyone_opens = plan.interface.opener.is_none();
    let mut size = 1900 + words.parties.len() * if anyone_opens { 105 } else { 70 };
    // The compiler drops the shared functions that no step uses.
    if steps.iter().any(|step| !step.node.is_automatic()) {
        size += 500;
    }
    if steps.iter().any(|step| step.kind == StepKind::Start) {
        size += 150;
    }
    size += steps.iter().map(step_size).sum::<usize>();
    if let Some(money) = &words.money {
        size += if money.currency.is_token() {
            2900
        } else {
            1500
        };
    }
    size += timers_size(plan);
    if steps.len() > BITS_PER_WORD {
        size += 1500 + 40 * steps.len() / BITS_PER_WORD;
    }
    for stored in &words.objects {
        size += if stored.is_digest() { 115 } else { 85 };
    }
    if words.objects.iter().any(|it| it.abi_type() == "string") {
        size += 750;
    }
    // Steps with the same parameters share the code that decodes them.
    let called = steps.iter().filter(|step| !step.node.is_automatic());
    let types = |step: &Planned| {
        let runs = runs_parameter(step).into_iter();
        runs.chain(step.values.types()).collect::<Vec<_>>()
    };
    let mut lists: Vec<_> = called.map(types).collect();
    lists.sort();
    lists.dedup();
    let decoded = lists.iter().filter(|types| !types.is_empty());
    size + decoded.map(|types| 45 + 30 * types.len()).sum::<usize>()
}

/// What frames and waits need beside their own steps.
fn timers_size(plan: &Plan) -> usize {
    if !plan.interface.has_timers() {
        return 0;
    }
    let called = plan.steps.iter().filter(|step| !step.node.is_automatic());
    let checks: usize = called.map(|step| step.node.frames.len()).sum();
    let resets = plan.steps.iter().map(|it| plan.timers_reset_by(it).len());
    let checking = if checks > 0 { 350 + 28 * checks } else { 0 };
    1000 + checking + 60 * resets.sum::<usize>()
}

fn step_size(step: &Planned) -> usize {
    let ways = step.node.next.len();
    let itself = match step.kind {
        StepKind::ProcessStart | StepKind::ProcessEnd => 0,
        StepKind::Task if step.node.is_automatic() => 50,
        StepKind::Start => 66,
        StepKind::Task | StepKind::End | StepKind::Oracle => 56,
        StepKind::Milestone => 40,
        StepKind::FrameStart | StepKind::WaitStart => 80,
        StepKind::FrameEnd => 65,
        StepKind::Frame => 140,
        StepKind::Wait => 80,
        StepKind::ParallelSplit => 40 + 14 * ways,
        StepKind::ParallelJoin => 65,
        StepKind::ExclusiveSplit | StepKind::LoopEnd => 30 + 30 * ways,
    };
    let per_field = if step.values.bundle.is_some() { 55 } else { 0 };
    let values = step
        .values
        .members
        .iter()
        .map(|(it, _)| value_size(it) + per_field);
    let deciding = match &step.decider {
        Some(Decider::Table(table)) => table_size(table),
        Some(Decider::Repeat(repeat)) => 130 + 50 * repeat.when.len(),
        None => 0,
    };
    let own_body = if step.has_effects() { 30 } else { 0 };
    let paying = if step.transfer.is_some() { 70 } else { 0 };
    itself + own_body + values.sum::<usize>() + deciding + paying
}

fn value_size(argument: &Argument) -> usize {
    match argument.abi_type.as_str() {
        "bytes32" => 150,
        "int64" => 50,
        "uint8" => 25,
        _ => 40,
    }
}

fn table_size(table: &TypedTable) -> usize {
    // A row that passes everything ends the function.
    let rows = table.rows.iter().take_while(|row| !passes_all(row));
    let tests = rows.clone().flat_map(|row| &row.tests);
    let conditions = tests.flat_map(|test| test.conditions());
    let sizes = conditions.map(|condition| match condition {
        Condition::Equals(Value::String(_)) => 58,
        Condition::Range(_) => 76,
        _ => 38,
    });
    100 + 14 * rows.count() + sizes.sum::<usize>()
}

pub(crate) fn check(plan: &Plan, size: usize, limit: usize) -> Option<Finding> {
    let (process, steps) = (&plan.chain.id, plan.steps.len());
    let needs = format!("The contract's {steps} steps need about {size} bytes of code");
    let advice = "Track fewer tasks, keep less on the chain, or split the process.";
    if size > limit {
        let message = format!("{needs}, but a contract may have only {limit}.");
        return Some(Finding::error("contract-too-large", process, message).hint(advice));
    }
    (size > limit - limit / 10).then(|| {
        let message = format!("{needs}, which leaves only {} for hooks.", limit - size);
        Finding::warning("contract-nearly-full", process, message).hint(advice)
    })
}
