//! The rows of an on-chain task that say what it pays.

use unbraid_model::{
    Access, ActorId, Currency, DataId, DataObject, DataType, DepositId, Edit, Exec, Global,
    Payment, Storage, Task,
};

use super::field::{Field, Look};
use crate::features::editor::choice::Choice;
use crate::features::editor::command::Command;
use crate::features::editor::options;
use crate::features::editor::text::Text;
use crate::widgets::icons;

const FIRST_NAME: &str = "Deposit";

pub(super) fn fields(model: &Global, task: &Task) -> Vec<Field> {
    let mut fields = vec![direction(model, task)];
    match &task.payment {
        None => return fields,
        Some(Payment::In { deposit, amount }) => fields.extend([
            Field::text(Text::Deposit(deposit.clone())),
            amounts(model, task, deposit, amount.as_ref()),
        ]),
        Some(Payment::Out {
            deposit,
            to,
            if_held,
        }) => fields.extend(pay_out(model, task, deposit, to, *if_held)),
    }
    fields.push(currency(model));
    fields
}

fn set(task: &Task, payment: Option<Payment>) -> Command {
    let task = task.id.clone();
    Edit::SetPayment { task, payment }.into()
}

fn is_amount(object: &DataObject) -> bool {
    object.storage == Storage::OnChain && object.data_type == DataType::Integer
}

/// The pay-ins of other tasks.
fn pay_ins<'a>(model: &'a Global, task: &'a Task) -> impl Iterator<Item = (&'a Task, &'a Payment)> {
    let payments = model.payments();
    payments.filter(|(other, payment)| payment.is_in() && other.id != task.id)
}

fn direction(model: &Global, task: &Task) -> Field {
    let choice = |label, is_on: bool, payment: Option<Payment>| {
        let command = match (is_on, payment) {
            (true, _) => set(task, task.payment.clone()),
            (false, None) => Command::Nothing,
            (false, payment @ Some(Payment::In { amount: None, .. }))
                if task.decision.is_none() =>
            {
                let task = || task.id.clone();
                let pay = Edit::SetPayment {
                    task: task(),
                    payment,
                };
                Command::Edit(vec![pay, Edit::AskForAmount { task: task() }])
            }
            (false, payment) => set(task, payment),
        };
        Choice::new(label, command).on(is_on)
    };
    let is_in = task.payment.as_ref().map(Payment::is_in);
    let pay_out = new_pay_out(model, task);
    let note = match (is_in, &pay_out) {
        _ if task.exec != Exec::OnChain => "",
        (None, None) if task.actor.is_chain() => "A participant's task must pay in first.",
        (None, _) => "The contract holds a deposit from its pay-in to its pay-out.",
        (Some(_), _) => "",
    };
    let choices = vec![
        Choice::new("None", set(task, None)).on(is_in.is_none()),
        choice("Pay in", is_in == Some(true), new_pay_in(model, task)),
        choice("Pay out", is_in == Some(false), pay_out),
    ];
    Field::new("Payment", Look::Toggles, choices).note(note)
}

/// Of a deposit of its own, and of an integer that the task uses already.
fn new_pay_in(model: &Global, task: &Task) -> Option<Payment> {
    if task.actor.is_chain() {
        return None;
    }
    let taken = model.deposits();
    let numbered = (2..=taken.len() + 1).map(|number| format!("{FIRST_NAME} {number}"));
    let mut names = [FIRST_NAME.to_owned()].into_iter().chain(numbered);
    let name = names.find(|name| taken.iter().all(|it| it.as_str() != name))?;
    let mut used = task.writes.iter().chain(&task.reads);
    let amount = used.find(|id| model.data.iter().any(|it| it.id == **id && is_amount(it)));
    Some(Payment::In {
        deposit: name.into(),
        amount: amount.cloned(),
    })
}

/// A refund of the first deposit: the one choice that gives away nobody's money.
fn new_pay_out(model: &Global, task: &Task) -> Option<Payment> {
    let (payer, payment) = pay_ins(model, task).next()?;
    Some(Payment::Out {
        deposit: payment.deposit().clone(),
        to: payer.actor.clone(),
        if_held: false,
    })
}

fn amounts(model: &Global, task: &Task, deposit: &DepositId, chosen: Option<&DataId>) -> Field {
    let objects = model.data.iter();
    let objects = objects.filter(|it| is_amount(it) || chosen == Some(&it.id));
    let choices = objects.map(|object| {
        let (deposit, amount) = (deposit.clone(), Some(object.id.clone()));
        let command = set(task, Some(Payment::In { deposit, amount }));
        Choice::new(object.label(), command).on(chosen == Some(&object.id))
    });
    let ask = Access::Write.allowed_for(task).ok().map(|()| {
        let task = task.id.clone();
        Choice::new("New amount", Edit::AskForAmount { task })
            .icon(icons::PLUS)
            .tooltip("The payer enters it in this task")
    });
    Field::new("Amount", Look::Toggles, choices.chain(ask).collect())
        .note("A whole number on the chain, which cannot be negative.")
}

fn pay_out(
    model: &Global,
    task: &Task,
    deposit: &DepositId,
    to: &ActorId,
    if_held: bool,
) -> [Field; 3] {
    let with = |deposit: &DepositId, to: &ActorId, if_held| {
        let (deposit, to) = (deposit.clone(), to.clone());
        let payment = Payment::Out {
            deposit,
            to,
            if_held,
        };
        set(task, Some(payment))
    };
    let deposits = model.deposits().into_iter();
    let deposits =
        deposits.map(|it| Choice::new(it.as_str(), with(it, to, if_held)).on(it == deposit));
    let receivers = model.actors.iter().map(|it| &it.id);
    let receivers =
        receivers.map(|it| options::actor(model, it, with(deposit, it, if_held)).on(it == to));
    let when = [("Always", false), ("If held", true)]
        .map(|(label, it)| Choice::new(label, with(deposit, to, it)).on(it == if_held));
    let note = match if_held {
        true => "Where nothing is held, the task pays nothing.",
        false => "The deposit must be held on every path to this task.",
    };
    [
        Field::new("Deposit", Look::Toggles, deposits.collect()),
        Field::new("Paid to", Look::Toggles, receivers.collect()),
        Field::new("When", Look::Toggles, when.into()).note(note),
    ]
}

fn currency(model: &Global) -> Field {
    let choices = Currency::ALL.iter().map(|&currency| {
        let label = match currency {
            Currency::Wei | Currency::Gwei | Currency::Ether => currency.keyword(),
            Currency::Token => "Whole tokens",
            Currency::TokenCent => "Token cents",
            Currency::TokenUnit => "Token units",
        };
        Choice::new(label, Edit::SetCurrency { currency })
            .tooltip(&format!("Amounts are in {}", currency.phrase()))
            .on(model.currency == Some(currency))
    });
    let note = match model.currency.map(Currency::is_token) {
        None => "The chain's coin, or a token such as a digital euro. One ether is a billion gwei.",
        Some(false) => "The whole model pays in the chain's coin.",
        Some(true) => "The whole model pays in the ERC-20 token that is named at deployment.",
    };
    Field::new("Amounts are in", Look::Thirds, choices.collect()).note(note)
}
