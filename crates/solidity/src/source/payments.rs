//! Deposits: the code that holds them, and the lines by which a step pays one in or out.

use unbraid_model::{Currency, DataId};
use unbraid_onchain::{Money, Plan, Planned, Transfer};

use super::code::{Code, quoted};
use super::spelling::{StepSpelling, actor};

pub(super) fn print(money: &Money, code: &mut Code) {
    let names: Vec<_> = (money.deposits.iter().map(|(id, _)| quoted(id.as_str()))).collect();
    let members: Vec<_> = money.deposits.iter().map(|(_, it)| it.clone()).collect();
    let (names, unit) = (names.join(", "), money.currency.phrase());
    code.doc(
        "notice",
        format!("What a case can hold: {names}. Amounts in the model are in {unit}."),
    );
    code.list("enum Deposit { ", &members, ",", " }");
    code.template(include_str!("templates/deposits.sol"), &[]);
    let (coin, token) = (
        include_str!("templates/coin.sol"),
        include_str!("templates/token.sol"),
    );
    let (template, unit) = match money.currency {
        Currency::Wei => (coin, "1 wei"),
        Currency::Gwei => (coin, "1 gwei"),
        Currency::Ether => (coin, "1 ether"),
        Currency::Token => (token, "_fractionOf(tokenAddress, 0)"),
        Currency::TokenCent => (token, "_fractionOf(tokenAddress, 2)"),
        Currency::TokenUnit => (token, "1"),
    };
    code.template(template, &[("unit", unit)]);
    if matches!(money.currency, Currency::Token | Currency::TokenCent) {
        code.template(include_str!("templates/decimals.sol"), &[]);
    }
}

/// The last parameter of a pay-in of tokens. Like the coin of a call, it binds the payer to a sum.
pub(super) fn parameter(plan: &Plan, step: &Planned) -> Option<String> {
    (step.pays_in() && plan.words.pays_in_token()).then(|| "uint256 payment".to_owned())
}

pub(super) fn document(plan: &Plan, step: &Planned, code: &mut Code) {
    match &step.transfer {
        Some(Transfer::In { deposit, amount }) if plan.words.pays_in_token() => code.doc(
            "param",
            format!(
                "payment `{amount}` times `unit`, which is taken from the sender as Deposit.{deposit}."
            ),
        ),
        Some(Transfer::In { deposit, amount }) => code.doc(
            "dev",
            format!("Must carry `{amount}` times `unit` as Deposit.{deposit}, on top of `paymentDue`."),
        ),
        Some(Transfer::Out { .. }) | None => {}
    }
}

/// What an on-chain task does about the coin of its call, before its hook runs.
pub(super) fn before_hook(plan: &Plan, step: &Planned) -> String {
    let this = step.constant();
    match step.pays_in() && !plan.words.pays_in_token() {
        true => format!("uint256 due = paymentDue(caseId, {this});"),
        false => format!("_requirePayment(caseId, {this});"),
    }
}

/// A negative amount is refused while its writer can still correct it, and not at the pay-in.
pub(super) fn checked(plan: &Plan, object: &DataId, value: String) -> String {
    let mut money = plan.words.money.iter();
    match money.any(|it| it.amounts.contains(&object)) {
        true => format!("_notNegative({value})"),
        false => value,
    }
}

/// Comes after the step has stored what it writes.
pub(super) fn transfer(plan: &Plan, step: &Planned, code: &mut Code) {
    match &step.transfer {
        Some(Transfer::In { deposit, amount }) => {
            let last = match plan.words.pays_in_token() {
                true => "payment",
                false => "due",
            };
            code.line(format!(
                "_payIn(caseId, Deposit.{deposit}, _data[caseId].{amount}, {last});"
            ));
        }
        Some(Transfer::Out { deposit, receiver }) => code.line(format!(
            "_payOut(caseId, Deposit.{deposit}, _addressOf(c, {}));",
            actor(plan, *receiver)
        )),
        None => {}
    }
}
