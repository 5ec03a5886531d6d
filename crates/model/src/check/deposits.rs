//! On every path, each deposit that is paid in is paid out exactly once.

use super::Subject;
use super::paths::{Clash, Effect, clashes};
use crate::{BlockKind, DepositId, Edit, Finding, Fix, Item, Payment, Task};

pub(super) fn check(subject: &Subject, deposit: &DepositId, findings: &mut Vec<Finding>) {
    let own = || {
        let payments = subject.model.payments();
        payments.filter(|(_, payment)| payment.deposit() == deposit)
    };
    let payers: Vec<&Task> = (own().filter(|(_, it)| it.is_in()).map(|(task, _)| task)).collect();
    if payers.is_empty() {
        findings.extend(own().map(|(task, _)| never_paid_in(task, deposit)));
        return;
    }
    if let Err(tasks) = first_use(&subject.model.body, deposit) {
        findings.push(race(tasks, deposit));
        return;
    }
    let effect = |task: &Task| {
        let payment = task.payment.as_ref().filter(|it| it.deposit() == deposit)?;
        let (needs, leaves) = match payment {
            Payment::In { .. } => (Some(false), true),
            Payment::Out { if_held, .. } => ((!if_held).then_some(true), false),
        };
        Some(Effect { needs, leaves })
    };
    for clash in clashes(subject, &effect, Some(false)) {
        let finding = match (clash.found, clash.from, clash.to) {
            (true, Some(payer), _) => still_held(subject, deposit, &clash, payer, &payers),
            (false, _, Some(task)) => not_held(subject, deposit, &clash, task),
            // Nothing is held at the start, and nothing has to be at the end.
            (true, None, _) | (false, _, None) => continue,
        };
        findings.push(clash.turns().fold(finding, Finding::also));
    }
}

/// The first task that pays the deposit in or out; or else two in different parallel branches.
fn first_use<'a>(
    items: &'a [Item<Task>],
    deposit: &DepositId,
) -> Result<Option<&'a Task>, [&'a Task; 2]> {
    let mut first = None;
    for item in items {
        let pays = |task: &&Task| task.payment.as_ref().map(Payment::deposit) == Some(deposit);
        let mut inside = item.as_leaf().filter(pays);
        let is_concurrent = match item {
            Item::Block(block) => match block.kind {
                BlockKind::Exclusive(_) => false,
                BlockKind::Parallel => true,
            },
            Item::Leaf(_) | Item::Sub(_) => false,
        };
        for sequence in item.sequences() {
            match (inside, first_use(sequence, deposit)?) {
                (Some(one), Some(other)) if is_concurrent => return Err([one, other]),
                (_, other) => inside = inside.or(other),
            }
        }
        first = first.or(inside);
    }
    Ok(first)
}

fn race([one, other]: [&Task; 2], deposit: &DepositId) -> Finding {
    let message = format!(
        "“{}” and “{}” both pay “{deposit}”, in parallel branches.",
        one.label(),
        other.label()
    );
    Finding::error("deposit-race", &other.id, message)
        .also(&one.id)
        .hint("Either could come first. Move one out of the block, or use two deposits.")
}

fn never_paid_in(task: &Task, deposit: &DepositId) -> Finding {
    let label = task.label();
    let message = format!("“{label}” pays out “{deposit}”, which no task pays in.");
    let (task, payment) = (task.id.clone(), None);
    Finding::error("deposit-not-held", &task, message)
        .hint("Let an earlier on-chain task of a participant pay it in.")
        .fix("Remove the payment", Edit::SetPayment { task, payment })
}

fn not_held(subject: &Subject, deposit: &DepositId, clash: &Clash, task: &Task) -> Finding {
    let flaw = match clash.from {
        Some(_) => "a second time",
        None => "before it is paid in",
    };
    let (label, path) = (task.label(), clash.path(subject));
    let message = format!("“{label}” pays out “{deposit}” {flaw} on this path: {path}.");
    let mut payment = task.payment.clone();
    if let Some(Payment::Out { if_held, .. }) = &mut payment {
        *if_held = true;
    }
    let task = task.id.clone();
    Finding::error("deposit-not-held", &task, message)
        .fix("Pay only if it is held", Edit::SetPayment { task, payment })
}

fn still_held(
    subject: &Subject,
    deposit: &DepositId,
    clash: &Clash,
    payer: &Task,
    all_payers: &[&Task],
) -> Finding {
    let path = clash.path(subject);
    let (mut finding, place) = match clash.to {
        None => {
            let message = format!("“{deposit}” is never paid out on this path: {path}.");
            let finding = Finding::error("deposit-stranded", &payer.id, message);
            let hint = "The money would stay in the contract for ever.";
            (finding.hint(hint), "At the end".to_owned())
        }
        Some(task) => {
            let message =
                format!("“{deposit}” is paid in while it is still held on this path: {path}.");
            let finding = Finding::error("deposit-paid-twice", &task.id, message);
            let hint = "Each pay-in needs a pay-out of its own.";
            (finding.hint(hint), format!("Before “{}”", task.label()))
        }
    };
    // With several payers, a refund could go to one who has not paid.
    if !payer.actor.is_chain() && all_payers.iter().all(|it| it.actor == payer.actor) {
        let name = subject.actor_name(&payer.actor);
        let refund = Edit::InsertRefund {
            at: clash.last_flow(subject),
            deposit: deposit.clone(),
            to: payer.actor.clone(),
        };
        finding.fixes.push(Fix {
            label: format!("{place}, refund it to {name} if it is held"),
            edits: vec![refund, Edit::HandBlocksToChain],
        });
    }
    finding
}
