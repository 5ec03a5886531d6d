//! The virtual functions for business logic, and the file in which users override them.

use unbraid_onchain::{Interface, Plan, Planned, StepKind};

use super::PREAMBLE;
use super::code::{Code, case_parameters, parameter, quoted, tuple};
use super::spelling::{StepSpelling, ValuesSpelling};
use crate::PROCESS_FILE;

pub(super) fn print_defaults(plan: &Plan, code: &mut Code) {
    code.template(include_str!("templates/hooks.sol"), &[]);
    for step in &plan.steps {
        if let Some(hook) = step.hook() {
            code.gap();
            code.doc("dev", purpose(step));
            default(step, &hook, code);
        }
    }
}

/// The name of a step's hook, and what an override consists of up to its body.
pub(crate) fn spell_hook(step: &Planned) -> (String, String) {
    let (function, values) = (step.hook().unwrap_or_default(), &step.values);
    let mut parameters = case_parameters(true);
    if step.hook_takes_values() {
        parameters.extend(values.declarations());
    }
    let parameters = parameters.join(", ");
    let mut header = format!("function {function}({parameters}) internal virtual override");
    if step.hook_gives_values() {
        let returned = match step.hook_takes_values() {
            true => values.types(),
            false => values.declarations(),
        };
        header += &format!(" returns ({})", returned.join(", "));
    }
    (function, header)
}

fn purpose(step: &Planned) -> String {
    let label = quoted(&step.node.label);
    let verb = if step.node.decision().is_some() {
        "decides"
    } else {
        "writes"
    };
    if step.hook_is_required() {
        format!("Must return what {label} {verb}, which the model cannot say.")
    } else if step.hook_gives_values() {
        format!("Returns what {label} {verb}: the sender's arguments, or others in their place.")
    } else if step.kind == StepKind::End {
        format!("May refuse what {label} records.")
    } else {
        format!("Does the work of {label}.")
    }
}

fn default(step: &Planned, hook: &str, code: &mut Code) {
    let (values, before) = (&step.values, format!("function {hook}("));
    if step.hook_is_required() {
        let after = format!(
            ") internal virtual returns ({});",
            values.declarations().join(", ")
        );
        return code.list(&before, &case_parameters(true), ",", &after);
    }
    let mut parameters = case_parameters(!step.hook_gives_values());
    let variables = values.variables().into_iter();
    parameters.extend(variables.map(|(type_name, name)| parameter(&type_name, name, true)));
    if !step.hook_gives_values() {
        return code.list(&before, &parameters, ",", ") internal virtual {}");
    }
    let attributes = format!("internal virtual returns ({})", values.types().join(", "));
    code.function(hook, &parameters, &attributes, |code| {
        code.line(format!("return {};", tuple(&values.names())));
    });
}

/// Abstract while hooks are missing: a stand-in could be deployed by mistake, and never mended.
pub(crate) fn first_hooks(interface: &Interface) -> String {
    let is_complete = interface.required_hooks().next().is_none();
    hooks_file(interface, is_complete, |code| {
        if is_complete {
            code.line(format!(
                "// Override any of the hooks that {PROCESS_FILE} lists, such as this one:"
            ));
            code.line("//");
            code.line(
                "// function _onOpen(Case calldata c, bytes32 caseId) internal virtual override {}",
            );
            return;
        }
        code.line(
            "// The model cannot say what these tasks of the chain write or decide. Write each",
        );
        code.line("// hook, then remove `abstract` above.");
        for (step, hook) in interface.required_hooks() {
            code.gap();
            code.line(format!("// {}", quoted(&step.name)));
            code.line(format!("// {} {{}}", hook.header));
        }
    })
}

pub(crate) fn blank_hooks(interface: &Interface) -> String {
    hooks_file(interface, true, |code| {
        code.line("// For trial runs only: tasks of the chain write blanks, and take their first outcome.");
        for (step, hook) in interface.required_hooks() {
            code.gap();
            code.doc("dev", quoted(&step.name));
            code.line(format!("{} {{}}", hook.header));
        }
    })
}

fn hooks_file(interface: &Interface, is_complete: bool, body: impl FnOnce(&mut Code)) -> String {
    let mut code = Code::default();
    code.line(PREAMBLE);
    code.line(format!("import {{Process}} from \"./{PROCESS_FILE}\";"));
    code.gap();
    code.doc(
        "notice",
        "The contract to deploy. This file is yours: Unbraid never overwrites it.",
    );
    let keyword = if is_complete {
        "contract"
    } else {
        "abstract contract"
    };
    code.block(
        format!("{keyword} {} is Process", interface.contract_name),
        |code| {
            if interface.pays_in_token() {
                code.line("constructor(address tokenAddress) Process(tokenAddress) {}");
                code.gap();
            }
            body(code);
        },
    );
    code.finish()
}
