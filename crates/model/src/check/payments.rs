//! Each payment is one that the contract can make, of an amount that its payer has seen.

use super::paths::{Effect, clashes};
use super::{Subject, deposits};
use crate::{
    Access, ActorId, Currency, DataId, DataType, Edit, Exec, Finding, Payment, Storage, Task,
    TaskKind,
};

/// Solidity's enums hold no more deposits, and each costs a pass over the model.
const MOST_PAYMENTS: usize = 256;

pub(super) fn check(subject: &Subject, findings: &mut Vec<Finding>) {
    let model = subject.model;
    let payments: Vec<_> = model.payments().collect();
    let Some((first, _)) = payments.first() else {
        return;
    };
    if let Some((task, _)) = payments.get(MOST_PAYMENTS) {
        let message = format!("More than {MOST_PAYMENTS} tasks pay in or out.");
        findings.push(Finding::error("too-many-payments", &task.id, message));
        return;
    }
    if model.currency.is_none() {
        findings.push(no_currency(first));
    }
    for (task, payment) in &payments {
        findings.extend(off_chain(task));
        match payment {
            Payment::In { .. } if task.actor.is_chain() => findings.push(paid_by_chain(task)),
            Payment::In { amount, .. } => findings.extend(bad_amount(subject, task, amount)),
            Payment::Out { to, .. } => findings.extend(bad_receiver(subject, task, to)),
        }
    }
    for deposit in model.deposits() {
        deposits::check(subject, deposit, findings);
    }
    for (task, payment) in &payments {
        findings.extend(payment.amount().and_then(|it| unseen(subject, task, it)));
    }
}

fn no_currency(task: &Task) -> Finding {
    let message = format!(
        "“{}” pays, but the model does not say in what.",
        task.label()
    );
    let finding = Finding::error("no-currency", &task.id, message)
        .hint("Choose the chain's coin or an ERC-20 token, and what an amount of 1 is worth.");
    let usual = [Currency::Gwei, Currency::TokenCent].into_iter();
    usual.fold(finding, |finding, currency| {
        let label = format!("Count amounts in {}", currency.phrase());
        finding.fix(label, Edit::SetCurrency { currency })
    })
}

fn removal(task: &Task) -> Edit {
    Edit::SetPayment {
        task: task.id.clone(),
        payment: None,
    }
}

fn off_chain(task: &Task) -> Option<Finding> {
    (task.exec != Exec::OnChain).then(|| {
        let message = format!("“{}” pays, but is not on-chain.", task.label());
        let mut finding = Finding::error("payment-off-chain", &task.id, message)
            .hint("Only the contract can hold a deposit.");
        if !matches!(task.kind, TaskKind::Wait | TaskKind::FirstEvent) {
            finding = finding.fix("Make it on-chain", Edit::set_exec(task, Exec::OnChain));
        }
        finding.fix("Remove the payment", removal(task))
    })
}

fn paid_by_chain(task: &Task) -> Finding {
    let message = format!("“{}” pays in, but belongs to the chain.", task.label());
    Finding::error("payment-by-chain", &task.id, message)
        .hint("The chain has no money of its own. Give the task to the participant who pays.")
        .fix("Remove the payment", removal(task))
}

fn bad_amount(subject: &Subject, task: &Task, amount: &Option<DataId>) -> Option<Finding> {
    let label = task.label();
    let error = |message| {
        Finding::error("payment-amount", &task.id, message)
            .hint("The amount is an on-chain integer that the task reads or writes.")
    };
    let Some(object) = amount.as_ref().and_then(|id| subject.object(id)) else {
        let finding = error(format!("“{label}” pays in, but no object says how much."));
        let ask = Edit::AskForAmount {
            task: task.id.clone(),
        };
        return Some(match Access::Write.allowed_for(task) {
            Ok(()) => finding.fix("Let the payer enter the amount", ask),
            Err(_) => finding.fix("Remove the payment", removal(task)),
        });
    };
    let (id, name) = (object.id.clone(), object.label());
    let (flaw, remedy, edit) = if object.data_type != DataType::Integer {
        let (object, data_type) = (id, DataType::Integer);
        let edit = Edit::SetDataType { object, data_type };
        ("is no integer", format!("Make “{name}” an integer"), edit)
    } else if object.storage != Storage::OnChain {
        let (object, storage) = (id, Storage::OnChain);
        let remedy = format!("Put “{name}” on-chain, for all to see");
        let edit = Edit::SetStorage { object, storage };
        ("is not on-chain", remedy, edit)
    } else if Access::all_of(task).all(|(_, used)| *used != id) {
        let edit = Edit::SetPayment {
            task: task.id.clone(),
            payment: task.payment.clone(),
        };
        (
            "it neither reads nor writes",
            format!("Read “{name}”"),
            edit,
        )
    } else {
        return None;
    };
    let message = format!("“{label}” takes its amount from “{name}”, which {flaw}.");
    Some(error(message).also(&object.id).fix(remedy, edit))
}

fn bad_receiver(subject: &Subject, task: &Task, to: &ActorId) -> Option<Finding> {
    let flaw = if to.is_chain() {
        "which can fetch no money"
    } else if !subject.knows_actor(to) {
        "who is no actor of this process"
    } else if subject.model.leaves().all(|it| it.actor != *to) {
        "who has no task"
    } else {
        return None;
    };
    let (label, name) = (task.label(), subject.actor_name(to));
    let message = format!("“{label}” pays out to {name}, {flaw}.");
    let hint = "A case has an address only for the participants who take part in it.";
    Some(Finding::error("payment-receiver", &task.id, message).hint(hint))
}

/// A connector signs a task without arguments by itself, whatever the amount has become.
fn unseen(subject: &Subject, paying: &Task, amount: &DataId) -> Option<Finding> {
    let payer = &paying.actor;
    // The fact is that another participant has set the amount, and the payer has not seen it since.
    let effect = |task: &Task| {
        let is_attended = task.exec != Exec::OnChain
            || task.kind == TaskKind::User
            || !task.writes.is_empty()
            || task.decision.is_some();
        let (needs, leaves) = if task.writes.contains(amount) {
            (None, task.actor != *payer && !task.actor.is_chain())
        } else if task.actor == *payer && is_attended && task.reads.contains(amount) {
            (None, false)
        } else if task.id == paying.id {
            (Some(false), false)
        } else {
            return None;
        };
        Some(Effect { needs, leaves })
    };
    let clash = clashes(subject, &effect, None).pop()?;
    let (writer, name) = (clash.from?, subject.object(amount)?.label());
    let (payer, path) = (subject.actor_name(payer), clash.path(subject));
    let message = format!(
        "{payer} pays whatever {} has made “{name}”, without having seen it, on this path: {path}.",
        subject.actor_name(&writer.actor)
    );
    let hint = format!(
        "Only the limit in its connector protects {payer}. Let it read “{name}” in between, in a decision on whether to go on."
    );
    let finding = Finding::warning("amount-unseen", &paying.id, message);
    Some(finding.also(&writer.id).hint(hint))
}
