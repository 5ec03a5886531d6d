//! Unbraid's attributes for deposits.

use unbraid_model::{ActorId, Currency, Payment, TaskKind, ub};

use crate::read::Problem;
use crate::read::context::Context;
use crate::read::vocabulary::{describe, is_flow_node};
use crate::read::xml::{Element, is_true};

const OF_TASKS: [&str; 5] = [ub::PAY_IN, ub::AMOUNT, ub::PAY_OUT, ub::PAY_TO, ub::IF_HELD];

/// Whether this module reads an attribute. On any other element, it is reported as left out.
pub(in crate::read) fn is_read(element: Element<'_>, written_as: &str, attribute: &str) -> bool {
    match element.tag() {
        "process" | "choreography" => attribute == ub::CURRENCY,
        tag => {
            OF_TASKS.contains(&attribute)
                && is_flow_node(tag)
                && TaskKind::from_keyword(written_as).is_some()
        }
    }
}

pub(in crate::read) fn currency<'d>(
    cx: &mut Context<'d>,
    process: Element<'d>,
) -> Option<Currency> {
    cx.keyword(process, ub::CURRENCY, Currency::ALL, Currency::keyword)
}

/// Attributes that do not fit together refuse the file: a guess could send money astray.
pub(in crate::read) fn of_task<'d>(
    cx: &mut Context<'d>,
    actor_with_id: impl Fn(&str) -> ActorId,
    task: Element<'d>,
) -> Option<Payment> {
    let is_named = |deposit: &str| !deposit.trim().is_empty();
    match OF_TASKS.map(|attribute| task.ub(attribute).map(str::trim)) {
        [None, None, None, None, None] => None,
        [Some(deposit), amount, None, None, None] if is_named(deposit) => Some(Payment::In {
            deposit: deposit.into(),
            amount: amount.map(Into::into),
        }),
        [None, None, Some(deposit), Some(to), if_held]
            if is_named(deposit)
                && matches!(if_held, None | Some("true" | "false" | "1" | "0")) =>
        {
            Some(Payment::Out {
                deposit: deposit.into(),
                to: actor_with_id(to),
                if_held: if_held.is_some_and(is_true),
            })
        }
        _ => {
            let message = format!("The payment of the {} is unclear.", describe(task));
            let hint = "Give a task either ub:payIn and ub:amount, or ub:payOut, ub:payTo and \
                        perhaps ub:ifHeld=\"true\".";
            let problem = Problem::new("invalid-value", message).hint(hint);
            cx.problems.push(problem.at(task));
            None
        }
    }
}
