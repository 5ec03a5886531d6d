//! Outcomes, decision tables, and decisions that repeat an earlier one.

use unbraid_model::table::{Condition, Test, TypedTable, Value};
use unbraid_model::{Outcome, Repeat};
use unbraid_onchain::{Decider, Plan, passes_all};

use crate::code::{Code, literal, quoted};
use crate::names::{Names, Outcomes, decider, exported};

pub(super) fn print_outcomes(plan: &Plan, names: &Names, code: &mut Code) {
    for (id, known) in &plan.words.decisions {
        let Outcomes {
            type_name, members, ..
        } = &names.decisions[*id];
        let listed = known.decision.outcomes.iter().map(|it| quoted(it.as_str()));
        let (id, listed) = (quoted(id.as_str()), listed.collect::<Vec<_>>().join(", "));
        code.declare(format!("{type_name} is an outcome of {id}."));
        code.line(format!("type {type_name} uint8"));
        code.declare(format!("The outcomes {listed}."));
        code.counting(members, Some(type_name));
    }
}

/// Conditions with their outcomes, of which the first that holds decides, and the outcome otherwise.
type Rules = (Vec<(String, Outcome)>, Outcome);

pub(super) fn print_deciders(plan: &Plan, names: &Names, code: &mut Code) {
    for step in &plan.steps {
        let (Some(how), Some(outcomes)) = (&step.decider, names.outcomes(step)) else {
            continue;
        };
        let (name, label) = (decider(step), quoted(&step.node.label));
        let (rules, otherwise) = match how {
            Decider::Table(table) => {
                code.declare(format!(
                    "{name} is the table of {label}: the first row that matches decides."
                ));
                rows(plan, table)
            }
            Decider::Repeat(repeat) => {
                let first = quoted(repeat.decision.as_str());
                code.declare(format!("{name} is {label}, which repeats {first}."));
                repetition(names, repeat)
            }
        };
        let number = |outcome| outcomes.number(outcome).unwrap_or_default();
        code.block(format!("func {name}(tx *engine.Tx) uint8"), |code| {
            if matches!(how, Decider::Table(_)) && !rules.is_empty() {
                code.line("data := Tx{tx}");
            }
            for (condition, outcome) in &rules {
                code.returning(format!("if {condition}"), number(outcome));
            }
            code.line(format!("return {}", number(&otherwise)));
        });
    }
}

fn rows(plan: &Plan, table: &TypedTable) -> Rules {
    let objects = table
        .inputs
        .iter()
        .filter_map(|(id, _)| plan.words.object(id));
    let inputs = objects.map(|stored| format!("data.{}()", exported(&stored.getter)));
    let inputs: Vec<_> = inputs.collect();
    let mut rules = Vec::new();
    for row in &table.rows {
        if passes_all(row) {
            return (rules, row.outcome.clone());
        }
        let tests = row.tests.iter().zip(&inputs);
        let tests: Vec<_> = tests.filter(|(test, _)| **test != Test::Any).collect();
        let is_alone = tests.len() == 1;
        let tests = tests.iter().map(|(it, input)| test(it, input, is_alone));
        rules.push((tests.collect::<Vec<_>>().join(" && "), row.outcome.clone()));
    }
    (rules, table.default.clone())
}

/// `gofmt` would strip brackets around the whole condition of an `if`.
fn test(test: &Test, input: &str, is_alone: bool) -> String {
    let conditions = test.conditions().iter().map(|it| condition(it, input));
    let any = conditions.collect::<Vec<_>>().join(" || ");
    match test {
        Test::NoneOf(_) => format!("!({any})"),
        Test::OneOf(_) if test.conditions().len() > 1 && !is_alone => format!("({any})"),
        Test::OneOf(_) | Test::Any => any,
    }
}

fn condition(condition: &Condition, input: &str) -> String {
    match condition {
        Condition::Equals(Value::String(text)) => format!("{input} == {}", literal(text)),
        Condition::Equals(Value::Boolean(true)) => input.to_owned(),
        Condition::Equals(Value::Boolean(false)) => format!("!{input}"),
        Condition::Equals(Value::Integer(number)) => format!("{input} == {number}"),
        Condition::Compare(comparison, bound) => format!("{input} {} {bound}", comparison.symbol()),
        Condition::Range([(lower, low), (upper, high)]) => {
            let (lower, upper) = (lower.symbol(), upper.symbol());
            format!("{input} {lower} {low} && {input} {upper} {high}")
        }
    }
}

fn repetition(names: &Names, repeat: &Repeat) -> Rules {
    let (first, id) = (
        &names.decisions[&repeat.decision],
        literal(repeat.decision.as_str()),
    );
    let numbers = repeat
        .when
        .iter()
        .filter_map(|outcome| first.number(outcome));
    let rules = numbers.map(|it| (format!("tx.Outcome({id}) == {it}"), Outcome::of(true)));
    (rules.collect(), Outcome::of(false))
}
