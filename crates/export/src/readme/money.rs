//! What a README says and sets if the model has deposits.

use unbraid_model::{ActorId, Currency, Payment};

use super::page::{Page, plain};
use super::time::has_chain_deadlines;
use crate::Export;

fn currency(export: &Export<'_>) -> Option<Currency> {
    export.contract()?.interface().currency
}

fn is_token(export: &Export<'_>) -> bool {
    currency(export).is_some_and(Currency::is_token)
}

/// What one party pays and is paid.
pub(super) fn of_party(page: &mut Page, export: &Export<'_>, actor: &ActorId) {
    let psa = &export.derived.psa;
    let lines = psa.payments().filter_map(|(task, payment)| {
        let (label, deposit) = (plain(task.label()), plain(payment.deposit().as_str()));
        match payment {
            Payment::In { amount, .. } if task.actor == *actor => {
                let object = psa.data.iter().find(|it| amount.as_ref() == Some(&it.id))?;
                let amount = plain(object.label());
                Some(format!(
                    "In “{label}”, you pay in “{deposit}”: as much as “{amount}” says."
                ))
            }
            Payment::Out { to, if_held, .. } if to == actor => {
                let proviso = if *if_held { ", if it is held" } else { "" };
                Some(format!("“{label}” pays “{deposit}” out to you{proviso}."))
            }
            Payment::In { .. } | Payment::Out { .. } => None,
        }
    });
    let lines: Vec<String> = lines.collect();
    let Some(currency) = currency(export).filter(|_| !lines.is_empty()) else {
        return;
    };
    let limit = match has_chain_deadlines(export) {
        true => ", unless a deadline of the chain covers that step",
        false => "",
    };
    page.text("## Your money");
    page.list(lines);
    page.text(format!(
        "Amounts are in {}. What is paid out is credit in the contract until its receiver calls `withdraw`, which Unbraid's connector does by itself. A deposit stays in the contract for as long as any party withholds a step before its pay-out{limit}. `docs/payments.md` in Unbraid's manual has the rest.",
        currency.phrase()
    ));
}

/// The one more thing that a trial needs, and the command that insists on it.
pub(super) fn requirement(export: &Export<'_>) -> Option<(&'static str, String)> {
    is_token(export).then(|| {
        let need = "An ERC-20 token on that chain, the same for all parties. Set `TOKEN` to its address, and `TOKEN_LIMIT` to the most that one step may pay, in its smallest units. Once a party that pays in has its address, send it tokens.";
        (need, r#": "${TOKEN:?}" "${TOKEN_LIMIT:?}""#.to_owned())
    })
}

/// The end of a `connect set` command. The trial's answers make every amount 1.
pub(super) fn settings(export: &Export<'_>, actor: &ActorId) -> String {
    let mut payments = export.derived.psa.payments();
    let pays = payments.any(|(task, payment)| payment.is_in() && task.actor == *actor);
    let settings = match (currency(export), pays) {
        (Some(it), true) if it.is_token() => {
            r#"chain.token="$TOKEN" chain.max_token_payment="$TOKEN_LIMIT""#.to_owned()
        }
        (Some(it), false) if it.is_token() => r#"chain.token="$TOKEN""#.to_owned(),
        (Some(coin), true) => format!("chain.max_payment='1 {}'", coin.keyword()),
        (Some(_), false) | (None, _) => return String::new(),
    };
    format!(" \\\n  {settings}")
}

/// A row for the table of what changes after the first case.
pub(super) fn limit(export: &Export<'_>) -> Option<[&'static str; 2]> {
    let advice = match currency(export)?.is_token() {
        true => "Set `chain.max_token_payment` to the most that one step may pay.",
        false => "Raise `chain.max_payment`. The first case allows an amount of 1.",
    };
    Some(["You pay in real deposits", advice])
}

/// What a worker of the user's has to do besides the generated tasks.
pub(super) fn for_workers(page: &mut Page, export: &Export<'_>) {
    if let Some(currency) = currency(export) {
        let paying = match currency.is_token() {
            true => {
                "The contract's constructor takes the token's address, and a pay-in needs an allowance."
            }
            false => "The call of a pay-in must carry the deposit.",
        };
        page.text(format!(
            "{paying} After a pay-out to you, your worker calls `withdraw`. `docs/payments.md` defines these calls."
        ));
    }
}
