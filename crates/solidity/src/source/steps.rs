//! The functions that open a case and perform its tasks.

use unbraid_onchain::{Argument, Carried, Plan, Planned, Step, StepKind};

use super::code::{Code, case_parameters, quoted, tuple};
use super::spelling::{StepSpelling, ValuesSpelling, caller};
use super::{actor_in_words, decisions, marking, next_of, payments, timers};

pub(super) fn print_calls(plan: &Plan, code: &mut Code) {
    open(plan, code);
    for (step, described) in plan.steps.iter().zip(&plan.interface.steps) {
        if !step.node.is_automatic() {
            code.gap();
            document(plan, step, described, code);
            payments::document(plan, step, code);
            call(plan, step, code);
        }
    }
}

/// The name of the function that does a task of the chain.
pub(super) fn runner(step: &Planned) -> String {
    format!("_run{}", step.name.pascal())
}

pub(super) fn print_chain_tasks(plan: &Plan, code: &mut Code) {
    let tasks = plan.steps.iter().filter(|step| step.node.is_automatic());
    for step in tasks.filter(|step| step.has_effects()) {
        let decides = step.node.decision().is_some();
        let attributes = if decides {
            "private returns (uint8)"
        } else {
            "private"
        };
        code.gap();
        code.doc("dev", quoted(&step.node.label));
        code.function(&runner(step), &case_parameters(true), attributes, |code| {
            effects(plan, step, code);
            if decides {
                code.line("return uint8(outcome);");
            }
        });
    }
}

fn open(plan: &Plan, code: &mut Code) {
    let opener = plan.interface.opener.as_ref();
    let allowed = plan.words.parties.iter();
    let allowed = allowed.filter(|(actor, _)| opener.is_none_or(|it| it == actor));
    let refusals: Vec<_> = allowed
        .map(|(_, it)| format!("msg.sender != _addressOf(c, Actor.{})", it.pascal()))
        .collect();
    let unbound = plan.words.parties.iter();
    let unbound: Vec<_> = unbound
        .map(|(_, it)| format!("_addressOf(c, Actor.{}) == address(0)", it.pascal()))
        .collect();
    let who = opener.map_or("any of its parties".to_owned(), |it| {
        actor_in_words(plan, it)
    });
    let start = &plan.steps[0];

    code.doc("notice", format!("Opens a case. Sent by {who}."));
    code.block(
        "function open(Case calldata c) external returns (bytes32 caseId)",
        |code| {
            code.list(
                "if (",
                &refusals,
                " &&",
                ") revert WrongSender(msg.sender);",
            );
            code.list("if (", &unbound, " ||", ") revert UnboundActor();");
            code.line("caseId = caseIdOf(c);");
            code.line("if (_has(_states[caseId].marking, START)) revert CaseExists(caseId);");
            code.line(format!(
                "{} marking = _lock(caseId);",
                marking::type_name(plan)
            ));
            code.line("emit Opened(caseId, c);");
            code.line("_onOpen(c, caseId);");
            if start.node.announcer.is_some() {
                code.line("emit Completed(caseId, START);");
            }
            code.line(format!(
                "_proceed(c, caseId, marking, {}, 0);",
                next_of(plan, start)
            ));
        },
    );
}

fn document(plan: &Plan, step: &Planned, described: &Step, code: &mut Code) {
    let (label, actor) = (
        quoted(&step.node.label),
        actor_in_words(plan, &described.actor),
    );
    let sort = match step.kind {
        StepKind::Start => "the start of a tracked task",
        StepKind::End => "the end of a tracked task",
        StepKind::Oracle => "an oracle",
        _ => "an on-chain task",
    };
    code.doc("notice", format!("{label}, {sort}. Sent by {actor}."));
    timers::document_runs(plan, step, code);
    if step.values.bundle.is_none() {
        for (argument, _) in &step.values.members {
            let meaning = meaning(plan, argument, described);
            code.doc("param", format!("{} {meaning}", argument.name));
        }
    }
}

fn meaning(plan: &Plan, argument: &Argument, step: &Step) -> String {
    let label = |id| quoted(plan.words.object(id).map_or("", |it| it.object.label()));
    match &argument.value {
        Carried::Data(id) => format!("The new value of {}.", label(id)),
        Carried::Hash(id) => format!("The hash of the new value of {}.", label(id)),
        Carried::Outcome => {
            let decision = step.decision.as_ref().map_or("", |it| it.id.as_str());
            format!("The outcome of {}.", quoted(decision))
        }
    }
}

fn call(plan: &Plan, step: &Planned, code: &mut Code) {
    let mut parameters = vec!["Case calldata c".to_owned()];
    parameters.extend(timers::runs_parameter(step));
    parameters.extend(step.values.declarations());
    parameters.extend(payments::parameter(plan, step));
    let is_task = step.kind == StepKind::Task;
    let attributes = if is_task {
        "external payable"
    } else {
        "external"
    };
    let (caller, this, next) = (caller(plan, step), step.constant(), next_of(plan, step));
    code.function(&step.name.camel(), &parameters, attributes, |code| {
        timers::require_runs(plan, step, code);
        if !step.has_effects() {
            let mut arguments = vec!["c".to_owned(), caller.clone(), this, next];
            arguments.extend(step.hook());
            let helper = if is_task {
                "_performTask("
            } else {
                "_perform("
            };
            return code.list(helper, &arguments, ",", ");");
        }
        let marking = marking::type_name(plan);
        code.line(format!(
            "(bytes32 caseId, {marking} marking) = _begin(c, {caller}, {this});"
        ));
        if is_task {
            code.line(payments::before_hook(plan, step));
        }
        effects(plan, step, code);
        code.line(match step.node.decision() {
            Some(_) => format!("_finishWith(c, caseId, marking, {this}, {next}, uint8(outcome));"),
            None => format!("_finish(c, caseId, marking, {this}, {next});"),
        });
    });
}

/// Calls the hook, decides, stores and pays. A decision is left in the variable `outcome`.
fn effects(plan: &Plan, step: &Planned, code: &mut Code) {
    let values = &step.values;
    if let Some(hook) = step.hook() {
        let mut arguments = vec!["c".to_owned(), "caseId".to_owned()];
        if step.hook_takes_values() {
            arguments.extend(values.names());
        }
        let target = match (step.hook_gives_values(), step.hook_takes_values()) {
            (false, _) => String::new(),
            (true, true) => format!("{} = ", tuple(&values.names())),
            (true, false) => format!("{} = ", tuple(&values.declarations())),
        };
        code.list(&format!("{target}{hook}("), &arguments, ",", ");");
    }
    if let Some(outcomes) = step
        .node
        .decision()
        .and_then(|id| plan.words.decisions.get(id))
    {
        if step.decider.is_some() {
            let (type_name, decider) = (&outcomes.decision.type_name, decisions::decider(step));
            let data = if decisions::reads_data(step) {
                "_data[caseId]"
            } else {
                ""
            };
            code.line(format!("{type_name} outcome = {decider}({data});"));
        }
        if let Some(field) = &outcomes.field {
            code.line(format!("_data[caseId].{field} = outcome;"));
        }
    }
    for (argument, _) in &values.members {
        let value = values.access(argument);
        let stored = match &argument.value {
            Carried::Data(object) => payments::checked(plan, object, value),
            Carried::Hash(_) => format!("Digest({value}, msg.sender, {})", caller(plan, step)),
            Carried::Outcome => continue,
        };
        code.line(format!("_data[caseId].{} = {stored};", argument.name));
    }
    payments::transfer(plan, step, code);
}
