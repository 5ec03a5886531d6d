//! The methods for business logic, and the file in which users write them.

use unbraid_onchain::{Carried, Plan, Planned, StepKind};

use super::GoType;
use crate::code::{Code, quoted};
use crate::names::{Names, exported, hook, hook_caller};

fn hooked<'a>(plan: &'a Plan) -> impl Iterator<Item = (usize, &'a Planned<'a>)> {
    let steps = plan.steps.iter().enumerate();
    steps.filter(|(_, step)| step.has_hook())
}

fn required<'a>(plan: &'a Plan) -> impl Iterator<Item = (usize, &'a Planned<'a>)> {
    hooked(plan).filter(|(_, step)| step.hook_is_required())
}

/// A hook may change values through a pointer, and only look at others.
fn signature(names: &Names, number: usize, step: &Planned) -> String {
    let pointer = if step.hook_gives_values() { "*" } else { "" };
    let values = names.values.get(&number);
    let values = values.map(|it| format!(", values {pointer}{it}"));
    format!("{}(tx Tx{}) error", hook(step), values.unwrap_or_default())
}

/// What a hook consists of up to its body, as a method of `receiver`.
pub(crate) fn hook_header(receiver: &str, names: &Names, number: usize, step: &Planned) -> String {
    format!("func ({receiver}) {}", signature(names, number, step))
}

fn purpose(step: &Planned) -> String {
    let (name, label) = (hook(step), quoted(&step.node.label));
    let verb = match step.node.decision() {
        Some(_) => "decides",
        None => "writes",
    };
    if step.hook_is_required() {
        format!("{name} must set what {label} {verb}, which the model cannot say.")
    } else if step.hook_gives_values() {
        format!("{name} may refuse or change what {label} {verb}.")
    } else if step.kind == StepKind::End {
        format!("{name} may refuse what {label} records.")
    } else {
        format!("{name} does the work of {label}.")
    }
}

/// The name and the type of each field of a step's values.
fn fields(plan: &Plan, names: &Names, step: &Planned) -> Vec<(String, String)> {
    let fields = step.values.members.iter().filter_map(|(argument, _)| {
        let type_name = match &argument.value {
            Carried::Data(id) | Carried::Hash(id) => GoType::of(plan.words.object(id)?).written,
            Carried::Outcome => &names.outcomes(step)?.type_name,
        };
        Some((exported(&argument.name), type_name.to_owned()))
    });
    fields.collect()
}

pub(super) fn print(plan: &Plan, names: &Names, code: &mut Code) {
    code.declare("allHooks is what Hooks must have. An error refuses the whole transaction.");
    code.block("type allHooks interface", |code| {
        code.line("// OnOpen may refuse a case.");
        code.line("OnOpen(tx Tx) error");
        code.line("// OnFinish runs when a case reaches its end.");
        code.line("OnFinish(tx Tx) error");
        for (number, step) in hooked(plan) {
            code.line(format!("// {}", purpose(step)));
            code.line(signature(names, number, step));
        }
    });
    for (number, type_name) in &names.values {
        let step = &plan.steps[*number];
        code.declare(format!(
            "{type_name} has the values of {}.",
            quoted(&step.node.label)
        ));
        code.block(format!("type {type_name} struct"), |code| {
            code.fields(&fields(plan, names, step));
        });
    }
    for (position, stored) in plan.words.objects.iter().enumerate() {
        let (name, GoType { reader, read, .. }) = (exported(&stored.getter), GoType::of(stored));
        let label = quoted(stored.object.label());
        code.declare(format!(
            "{name} is {label}, as the steps before the present one left it."
        ));
        code.returning(
            format!("func (tx Tx) {name}() {read}"),
            format!("tx.{reader}({position})"),
        );
    }
    code.declare("DefaultHooks accepts everything. It lacks the hooks that you must write.");
    code.line("type DefaultHooks struct{}");
    let optional = hooked(plan).filter(|(_, step)| !step.hook_is_required());
    let optional = optional.map(|(number, step)| hook_header("DefaultHooks", names, number, step));
    let always = ["OnOpen", "OnFinish"].map(|it| format!("func (DefaultHooks) {it}(tx Tx) error"));
    for header in always.into_iter().chain(optional) {
        code.declare("");
        code.returning(header, "nil");
    }
}

/// For each hook, a function that gives it the engine's values in its own types, and takes them back.
pub(super) fn print_callers(plan: &Plan, names: &Names, code: &mut Code) {
    const TYPE: &str = "func(tx *engine.Tx, given []any) ([]any, error)";
    for (number, step) in hooked(plan) {
        code.declare("");
        code.block(
            format!("func {}(hooks allHooks) {TYPE}", hook_caller(step)),
            |code| {
                code.block(format!("return {TYPE}"), |code| {
                    call(plan, names, number, step, code)
                });
            },
        );
    }
}

fn call(plan: &Plan, names: &Names, number: usize, step: &Planned, code: &mut Code) {
    let hook = hook(step);
    let Some(values) = names.values.get(&number) else {
        return code.line(format!("return given, hooks.{hook}(Tx{{tx}})"));
    };
    code.line(format!("var values {values}"));
    let mut results = Vec::new();
    let members = step.values.members.iter().map(|(it, _)| &it.value);
    for (position, (carried, (field, type_name))) in
        members.zip(fields(plan, names, step)).enumerate()
    {
        let (taken, result) = match carried {
            Carried::Outcome => (
                format!("{type_name}(given[{position}].(uint8))"),
                format!("uint8(values.{field})"),
            ),
            Carried::Data(_) | Carried::Hash(_) => (
                format!("given[{position}].({type_name})"),
                format!("values.{field}"),
            ),
        };
        code.line(format!("values.{field} = {taken}"));
        results.push(result);
    }
    if step.hook_gives_values() {
        code.line(format!("err := hooks.{hook}(Tx{{tx}}, &values)"));
        code.line(format!("return []any{{{}}}, err", results.join(", ")));
    } else {
        code.line(format!("return given, hooks.{hook}(Tx{{tx}}, values)"));
    }
}

/// Required hooks stay comments: a stand-in could be installed by mistake.
pub(crate) fn first_hooks(plan: &Plan, names: &Names) -> String {
    let mut code = hooks_file();
    let commented = |header: &str| format!("{header} {{ return nil }}");
    if required(plan).next().is_none() {
        let example = commented("func (Hooks) OnOpen(tx Tx) error");
        code.declare(format!("For example:\n{example}"));
    } else {
        code.declare("The chaincode does not start before you have written these.");
    }
    for (number, step) in required(plan) {
        let header = commented(&hook_header("Hooks", names, number, step));
        code.declare(format!("{}\n{header}", purpose(step)));
    }
    code.finish()
}

pub(crate) fn blank_hooks(plan: &Plan, names: &Names) -> String {
    let mut code = hooks_file();
    code.declare(
        "For trial runs only: tasks of the chain write blanks, and take their first outcome.",
    );
    for (number, step) in required(plan) {
        code.declare(purpose(step));
        code.returning(hook_header("Hooks", names, number, step), "nil");
    }
    code.finish()
}

fn hooks_file() -> Code {
    let mut code = Code::default();
    code.verbatim(include_str!("hooks.go.txt"));
    code
}
