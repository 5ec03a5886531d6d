//! Decision tables, and decisions that repeat an earlier one.

use unbraid_model::table::{Condition, Test, TypedTable, Value};
use unbraid_model::{DataType, Outcome, Repeat};
use unbraid_onchain::{Decider, Enum, Plan, Planned, passes_all};

use super::code::{Code, literal, quoted};
use super::spelling::member;

/// The name of the function that decides for a step.
pub(super) fn decider(step: &Planned) -> String {
    format!("_decide{}", step.name.pascal())
}

/// Whether that function looks at the case's data at all.
pub(super) fn reads_data(step: &Planned) -> bool {
    match &step.decider {
        Some(Decider::Table(table)) => table.rows.first().is_some_and(|row| !passes_all(row)),
        Some(Decider::Repeat(repeat)) => !repeat.when.is_empty(),
        None => false,
    }
}

pub(super) fn print(plan: &Plan, code: &mut Code) {
    let mut compares_text = false;
    for step in &plan.steps {
        let (Some(how), Some(decision)) = (&step.decider, step.node.decision()) else {
            continue;
        };
        let outcomes = &plan.words.decisions[decision];
        let (parameters, mutability) = match reads_data(step) {
            true => (vec!["CaseData storage data".to_owned()], "view"),
            false => (Vec::new(), "pure"),
        };
        let attributes = format!(
            "private {mutability} returns ({})",
            outcomes.decision.type_name
        );
        let label = quoted(&step.node.label);
        code.gap();
        code.doc(
            "dev",
            match how {
                Decider::Table(_) => {
                    format!("The table of {label}: the first row that matches decides.")
                }
                Decider::Repeat(it) => format!("{label} repeats {}.", quoted(it.decision.as_str())),
            },
        );
        code.function(&decider(step), &parameters, &attributes, |code| match how {
            Decider::Table(table) => {
                compares_text |= table.inputs.iter().any(|(_, it)| *it == DataType::String);
                rows(plan, table, outcomes, code);
            }
            Decider::Repeat(repeat) => repetition(plan, repeat, outcomes, code),
        });
    }
    if compares_text {
        code.gap();
        code.block(
            "function _hashOf(string storage text) private pure returns (bytes32)",
            |code| {
                code.line("return keccak256(bytes(text));");
            },
        );
    }
}

fn give(outcomes: &Enum, outcome: &Outcome) -> String {
    format!("return {};", member(outcomes, outcome).unwrap_or_default())
}

fn rows(plan: &Plan, table: &TypedTable, outcomes: &Enum, code: &mut Code) {
    let fields = table
        .inputs
        .iter()
        .filter_map(|(id, _)| plan.words.object(id));
    let fields: Vec<_> = fields
        .map(|stored| format!("data.{}", stored.name))
        .collect();
    for row in &table.rows {
        if passes_all(row) {
            // solc would warn that whatever follows is unreachable.
            return code.line(give(outcomes, &row.outcome));
        }
        let tests = row.tests.iter().zip(&fields);
        let tests: Vec<_> = tests.filter_map(|(it, field)| test(it, field)).collect();
        code.list(
            "if (",
            &tests,
            " &&",
            &format!(") {}", give(outcomes, &row.outcome)),
        );
    }
    code.line(give(outcomes, &table.default));
}

fn test(test: &Test, field: &str) -> Option<String> {
    let conditions: Vec<_> = test
        .conditions()
        .iter()
        .map(|it| condition(it, field))
        .collect();
    match (test, conditions.as_slice()) {
        (Test::Any, _) => None,
        (Test::OneOf(_), [only]) => Some(only.clone()),
        (Test::OneOf(_), _) => Some(format!("({})", conditions.join(" || "))),
        (Test::NoneOf(_), _) => Some(format!("!({})", conditions.join(" || "))),
    }
}

fn condition(condition: &Condition, field: &str) -> String {
    match condition {
        Condition::Equals(Value::String(text)) => {
            format!("_hashOf({field}) == keccak256({})", literal(text))
        }
        Condition::Equals(Value::Boolean(true)) => field.to_owned(),
        Condition::Equals(Value::Boolean(false)) => format!("!{field}"),
        Condition::Equals(Value::Integer(number)) => format!("{field} == {number}"),
        Condition::Compare(comparison, bound) => format!("{field} {} {bound}", comparison.symbol()),
        Condition::Range([(lower, low), (upper, high)]) => {
            format!(
                "({field} {} {low} && {field} {} {high})",
                lower.symbol(),
                upper.symbol()
            )
        }
    }
}

fn repetition(plan: &Plan, repeat: &Repeat, outcomes: &Enum, code: &mut Code) {
    let first = &plan.words.decisions[&repeat.decision];
    let field = first.field.as_deref().unwrap_or_default();
    for member in repeat
        .when
        .iter()
        .filter_map(|outcome| member(first, outcome))
    {
        code.line(format!(
            "if (data.{field} == {member}) {}",
            give(outcomes, &Outcome::of(true))
        ));
    }
    code.line(give(outcomes, &Outcome::of(false)));
}
