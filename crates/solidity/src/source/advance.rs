//! Gateways and tasks of the chain, which happen within the transaction that enables them.
//!
//! Flows lead forward, so one pass from the top does all there is to do, unless a loop repeats.

use unbraid_onchain::{Plan, Planned, Role};

use super::code::{Code, parameter, quoted};
use super::spelling::{StepSpelling, member};
use super::steps::runner;
use super::{marking, next_of, timers};

pub(super) fn print(plan: &Plan, code: &mut Code) {
    let automatic = plan
        .steps
        .iter()
        .enumerate()
        .filter(|(_, step)| step.node.is_automatic());
    let steps: Vec<_> = automatic.collect();
    let marking = marking::type_name(plan);
    let decides = steps.iter().any(|(_, step)| step.node.decision().is_some());
    let parameters = [
        parameter("Case calldata", "c", true),
        parameter("bytes32", "caseId", true),
        parameter(&marking, "marking", true),
        parameter("uint8", "outcome", decides),
    ];
    let pass = |code: &mut Code| {
        for (number, step) in &steps {
            fire(plan, *number, step, code);
        }
    };
    let restarts = steps.iter().any(|(number, step)| {
        let mut targets = step.node.next.iter();
        targets.any(|target| needs_new_pass(plan, *number, *target))
    });

    code.doc(
        "dev",
        "Does every enabled step that needs no sender, in the order of the model. `outcome` is \
         the latest decision, which the step directly after it follows.",
    );
    code.function(
        "_advance",
        &parameters,
        &format!("private returns ({marking})"),
        |code| {
            if restarts {
                code.block("while (true)", |code| {
                    pass(code);
                    code.line("break;");
                });
            } else {
                pass(code);
            }
            let end = plan.steps.len() - 1;
            if plan.steps[end].node.announcer == Some(end) {
                code.block("if (_has(marking, END))", |code| {
                    code.line("_emitCompleted(caseId, END);");
                    code.line("_onFinish(c, caseId);");
                });
            } else {
                code.line("if (_has(marking, END)) _onFinish(c, caseId);");
            }
            code.line("return marking;");
        },
    );
}

fn needs_new_pass(plan: &Plan, from: usize, to: usize) -> bool {
    to < from && plan.steps[to].node.is_automatic()
}

fn fire(plan: &Plan, number: usize, step: &Planned, code: &mut Code) {
    let this = step.constant();
    let condition = match step.node.role {
        Role::Start | Role::End | Role::Frame { .. } | Role::Wait { .. } => return,
        Role::Join { fork } => {
            let fork = plan.steps[fork].constant();
            format!("_has(marking, {this}) && _isIdle(marking, {fork}, {this})")
        }
        _ => format!("_has(marking, {this})"),
    };
    code.line(format!("// {}", quoted(&step.node.label)));
    code.block(format!("if ({condition})"), |code| {
        let decides = step.node.decision().is_some();
        match step.hook() {
            Some(_) if decides => code.line(format!("outcome = {}(c, caseId);", runner(step))),
            Some(_) if step.has_effects() => code.line(format!("{}(c, caseId);", runner(step))),
            Some(hook) => code.line(format!("{hook}(c, caseId);")),
            None => {}
        }
        match (step.node.announcer == Some(number), decides) {
            (true, true) => code.line(format!("_emitDecided(caseId, {this}, outcome);")),
            (true, false) => code.line(format!("_emitCompleted(caseId, {this});")),
            (false, _) => {}
        }
        match step.node.role {
            Role::Fork => fork(plan, step, code),
            Role::Choice { .. } => choose(plan, number, step, code),
            Role::FrameStart { frame } => timers::enter_frame(plan, step, frame, code),
            Role::FrameEnd => timers::finish_frame(plan, step, code),
            Role::WaitStart => timers::begin_wait(plan, step, code),
            _ => code.line(format!(
                "marking = _move(marking, {this}, {});",
                next_of(plan, step)
            )),
        }
    });
}

fn fork(plan: &Plan, step: &Planned, code: &mut Code) {
    code.line(format!("marking = _without(marking, {});", step.constant()));
    let mut targets = step.node.next.clone();
    targets.sort_unstable();
    targets.dedup();
    for target in targets {
        code.line(format!(
            "marking = _with(marking, {});",
            plan.steps[target].constant()
        ));
    }
}

fn choose(plan: &Plan, number: usize, step: &Planned, code: &mut Code) {
    let Role::Choice {
        decision, outcomes, ..
    } = &step.node.role
    else {
        return;
    };
    let members = outcomes
        .iter()
        .map(|it| member(&plan.words.decisions[decision], it));
    for (member, target) in members.zip(&step.node.next) {
        let member = member.unwrap_or_default();
        let (this, next) = (step.constant(), plan.steps[*target].constant());
        code.block(format!("if (outcome == uint8({member}))"), |code| {
            code.line(format!("marking = _move(marking, {this}, {next});"));
            if needs_new_pass(plan, number, *target) {
                code.line("continue;");
            }
        });
    }
}
