//! Frames and waits: the code that keeps their timers, and the lines by which steps heed them.

use unbraid_model::Outcome;
use unbraid_onchain::{Plan, Planned, Role, Time};

use super::code::{Code, quoted};
use super::spelling::{StepSpelling, member};
use super::{marking, next_of};

pub(super) fn print(plan: &Plan, code: &mut Code) {
    code.template(include_str!("templates/timers.sol"), &[]);
    next_timer(plan, code);
    fire_timer(plan, code);
    if plan.has_frames() {
        code.template(include_str!("templates/frames.sol"), &[]);
        without_void(plan, code);
    }
}

/// The frames and waits in the order of their starts, so each frame before what is in it.
fn timers<'a>(plan: &'a Plan) -> impl Iterator<Item = &'a Planned<'a>> {
    plan.steps.iter().filter_map(|step| match step.node.role {
        Role::FrameStart { frame } => Some(&plan.steps[frame]),
        Role::Wait { .. } => Some(step),
        _ => None,
    })
}

fn next_timer(plan: &Plan, code: &mut Code) {
    code.gap();
    code.doc(
        "notice",
        "The running timer that is due first, or two zeros. On a tie, an outer frame goes first.",
    );
    let head = "function nextTimer(bytes32 caseId) public view returns (uint32 step, uint64 due)";
    code.block(head, |code| {
        let marking = marking::type_name(plan);
        code.line(format!("{marking} marking = _states[caseId].marking;"));
        for this in timers(plan).map(Planned::constant) {
            code.line(format!(
                "if (_has(marking, {this})) (step, due) = _earlier(caseId, {this}, step, due);"
            ));
        }
    });
}

fn fire_timer(plan: &Plan, code: &mut Code) {
    code.gap();
    code.doc(
        "notice",
        "Ends the wait or interrupts the frame that `nextTimer` names, once it is due. Sent by \
         anyone. The earliest goes first, so that nobody gains by waiting.",
    );
    code.block("function fireTimer(Case calldata c) external", |code| {
        let marking = marking::type_name(plan);
        code.line("bytes32 caseId = caseIdOf(c);");
        code.line(format!("{marking} marking = _states[caseId].marking;"));
        code.line("if (!_has(marking, START)) revert UnknownCase(caseId);");
        code.line("(uint32 step, uint64 due) = nextTimer(caseId);");
        code.line("if (due == 0 || block.timestamp < due) revert NothingDue(due);");
        code.line("_lock(caseId);");
        for timer in timers(plan) {
            code.block(format!("if (step == {})", timer.constant()), |code| {
                fire(plan, timer, code);
            });
        }
    });
}

fn fire(plan: &Plan, timer: &Planned, code: &mut Code) {
    let mut arguments = ["c", "caseId", "marking", "step"]
        .map(String::from)
        .to_vec();
    arguments.push(next_of(plan, timer));
    if let Role::Frame { start, late, .. } = timer.node.role {
        code.line(clearing(plan, start, timer));
        arguments.push(end_run(plan, timer, late, code));
        code.list("_finishWith(", &arguments, ",", ");");
    } else {
        code.line("marking = _without(marking, step);");
        code.list("_finish(", &arguments, ",", ");");
    }
}

fn clearing(plan: &Plan, start: usize, frame: &Planned) -> String {
    let (first, last) = (plan.steps[start].constant(), frame.constant());
    format!("marking = _withoutAll(marking, {first}, {last});")
}

fn without_void(plan: &Plan, code: &mut Code) {
    let marking = marking::type_name(plan);
    code.gap();
    code.doc(
        "dev",
        "The marking without the frames whose deadlines have passed.",
    );
    let head =
        format!("function _callable(bytes32 caseId) private view returns ({marking} marking)");
    code.block(head, |code| {
        code.line("marking = _states[caseId].marking;");
        for timer in timers(plan) {
            if let Role::Frame { start, .. } = timer.node.role {
                let due = format!("_timers[caseId][{}].due", timer.constant());
                code.block(format!("if (block.timestamp >= {due})"), |code| {
                    code.line(clearing(plan, start, timer));
                });
            }
        }
    });
}

/// The expression for those steps of a case that views may report as enabled.
pub(super) fn callable(plan: &Plan, case_id: &str) -> String {
    match plan.has_frames() {
        true => format!("_callable({case_id})"),
        false => format!("_states[{case_id}].marking"),
    }
}

/// Prints what both endings of a frame do, and returns the outcome as an expression.
fn end_run(plan: &Plan, frame: &Planned, outcome: &Outcome, code: &mut Code) -> String {
    for (_, inner) in plan.timers_reset_by(frame) {
        code.line(format!("delete _timers[caseId][{}];", inner.constant()));
    }
    let outcomes = frame.node.decision().map(|id| &plan.words.decisions[id]);
    let member = outcomes.and_then(|it| member(it, outcome));
    let member = member.unwrap_or_default();
    if let Some(field) = outcomes.and_then(|it| it.field.as_ref()) {
        code.line(format!("_data[caseId].{field} = {member};"));
    }
    format!("uint8({member})")
}

fn start_timer(timer: &Planned, code: &mut Code) {
    let this = timer.constant();
    match timer.node.time() {
        Some(Time::After(seconds)) => code.line(format!(
            "_startTimer(caseId, {this}, block.timestamp + {});",
            duration(seconds)
        )),
        Some(Time::At(seconds)) => code.line(format!(
            "_startTimer(caseId, {this}, {seconds}); // a date, the same for every case"
        )),
        None => {}
    }
}

/// In the largest of Solidity's units that gives a whole number.
fn duration(seconds: u64) -> String {
    let mut units = [(86_400, "days"), (3_600, "hours"), (60, "minutes")].into_iter();
    let whole = units.find(|(length, _)| seconds > 0 && seconds.is_multiple_of(*length));
    let (length, unit) = whole.unwrap_or((1, "seconds"));
    format!("{} {unit}", seconds / length)
}

pub(super) fn begin_wait(plan: &Plan, start: &Planned, code: &mut Code) {
    start_timer(&plan.steps[start.node.next[0]], code);
    let (this, wait) = (start.constant(), next_of(plan, start));
    code.line(format!("marking = _move(marking, {this}, {wait});"));
}

pub(super) fn enter_frame(plan: &Plan, start: &Planned, frame: usize, code: &mut Code) {
    let frame = &plan.steps[frame];
    start_timer(frame, code);
    let (this, next) = (start.constant(), next_of(plan, start));
    code.line(format!("marking = _with(marking, {});", frame.constant()));
    code.line(format!("marking = _move(marking, {this}, {next});"));
}

/// The deadline is not looked at: what led here was in time, or was due before it.
pub(super) fn finish_frame(plan: &Plan, end: &Planned, code: &mut Code) {
    let frame = &plan.steps[end.node.next[0]];
    let (this, next) = (frame.constant(), next_of(plan, frame));
    let done = end_run(plan, frame, &Outcome::done(), code);
    code.line(format!("outcome = {done};"));
    code.line(format!("_emitDecided(caseId, {this}, outcome);"));
    code.line(format!("marking = _without(marking, {});", end.constant()));
    code.line(format!("marking = _move(marking, {this}, {next});"));
}

/// What the function of a step inside frames takes after the case.
pub(crate) fn runs_parameter(step: &Planned) -> Option<String> {
    let depth = step.node.frames.len();
    (depth > 0).then(|| format!("uint32[{depth}] calldata runs"))
}

pub(super) fn document_runs(plan: &Plan, step: &Planned, code: &mut Code) {
    let frames = step.node.frames.iter();
    let names: Vec<_> = (frames.map(|it| quoted(&plan.steps[*it].node.label))).collect();
    if !names.is_empty() {
        let names = names.join(", then of ");
        code.doc("param", format!("runs The run, from 1, of {names}."));
    }
}

pub(super) fn require_runs(plan: &Plan, step: &Planned, code: &mut Code) {
    for (depth, frame) in step.node.frames.iter().enumerate() {
        let (this, frame) = (step.constant(), plan.steps[*frame].constant());
        code.line(format!("_requireRun(c, {this}, {frame}, runs[{depth}]);"));
    }
}
