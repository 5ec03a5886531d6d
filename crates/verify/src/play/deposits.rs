//! The money in a run.

use unbraid_model::Payment;
use unbraid_model::table::Value;

use super::Deposit;
use super::ledger::Ledger;
use crate::system::{NodeIx, System};
use crate::wording::{actor_name, one_line};

/// Carries out the payment of a step that has just happened, if it has one, and says what it did.
pub(super) fn pay(
    deposits: &mut Vec<Deposit>,
    system: &System<'_>,
    ledger: &Ledger,
    step: NodeIx,
) -> Option<String> {
    let task = system.nodes[system.nodes[step].performs?].task?;
    let payment = task.payment.as_ref()?;
    let name = one_line(payment.deposit().as_str());
    match payment {
        Payment::In { deposit, amount } => {
            let mut objects = system.global.data.iter();
            let object = objects.position(|it| Some(&it.id) == amount.as_ref())?;
            let Value::Integer(amount) = ledger.get(object)?.value else {
                return None;
            };
            deposits.push(Deposit {
                name: deposit.clone(),
                amount,
                payer: task.actor.clone(),
                receiver: None,
            });
            Some(format!("{name}: {amount} paid in"))
        }
        Payment::Out { deposit, to, .. } => {
            let is_held = |it: &&mut Deposit| it.name == *deposit && it.receiver.is_none();
            let Some(held) = deposits.iter_mut().find(is_held) else {
                return Some(format!("{name}: nothing is held"));
            };
            held.receiver = Some(to.clone());
            let receiver = actor_name(system.global, to);
            Some(format!("{name}: {} to {receiver}", held.amount))
        }
    }
}
