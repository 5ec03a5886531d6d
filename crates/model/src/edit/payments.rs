//! Letting tasks pay in and out.

use super::shapes::Factory;
use super::visit::each_task;
use super::{EditError, Edited, Result};
use crate::text::to_name;
use crate::{
    Access, ActorId, DataType, DepositId, Exec, Global, Item, NodeId, Payment, Run, Slot, Storage,
    Task,
};

/// Visits the receiver of every pay-out.
pub(super) fn each_receiver(items: &mut [Item<Task>], visit: &mut dyn FnMut(&mut ActorId)) {
    each_task(items, &mut |task| {
        if let Some(Payment::Out { to, .. }) = &mut task.payment {
            visit(to);
        }
    });
}

fn deposit_mut(payment: &mut Payment) -> &mut DepositId {
    match payment {
        Payment::In { deposit, .. } | Payment::Out { deposit, .. } => deposit,
    }
}

fn deposit_named(name: &str) -> Result<DepositId> {
    let name = to_name(name);
    let words: Vec<&str> = name.split_whitespace().collect();
    match words.is_empty() {
        true => Err(EditError::Blank),
        false => Ok(words.join(" ").into()),
    }
}

impl Global {
    /// Whether a deposit is paid in before some items, and not out again, in the order of reading.
    /// Only a deadline of the chain can free that money.
    pub(super) fn may_hold_money_at(&self, run: &Run) -> bool {
        let first = (self.sequence(&run.sequence)).and_then(|it| it.get(run.range.start));
        let earlier = self
            .items()
            .take_while(|it| Some(it.id()) != first.map(Item::id));
        let mut held = Vec::new();
        for payment in earlier.filter_map(|it| it.as_leaf()?.payment.as_ref()) {
            held.retain(|it| *it != payment.deposit());
            held.extend(payment.is_in().then(|| payment.deposit()));
        }
        !held.is_empty()
    }
}

impl Edited {
    pub(super) fn set_payment(&mut self, id: &NodeId, payment: Option<&Payment>) -> Result {
        let Some(mut payment) = payment.cloned() else {
            return self.task_mut(id).map(|task| task.payment = None);
        };
        *deposit_mut(&mut payment) = deposit_named(payment.deposit().as_str())?;
        if let Some(amount) = payment.amount()
            && !self.task_mut(id)?.writes.contains(amount)
        {
            self.set_access(id, amount, Access::Read, true)?;
        }
        let task = self.task_mut(id)?;
        task.exec = Exec::OnChain;
        task.payment = Some(payment);
        Ok(())
    }

    pub(super) fn rename_deposit(&mut self, old: &DepositId, name: &str) -> Result {
        let new = deposit_named(name)?;
        let mut outcome = Err(EditError::missing("deposit", old));
        each_task(&mut self.model.body, &mut |task| {
            let mention = task.payment.as_mut().map(deposit_mut);
            if let Some(deposit) = mention.filter(|it| **it == *old) {
                *deposit = new.clone();
                outcome = Ok(());
            }
        });
        outcome
    }

    pub(super) fn ask_for_amount(&mut self, id: &NodeId) -> Result {
        let Some(Payment::In { deposit, .. }) = self.task_mut(id)?.payment.clone() else {
            return Err(EditError::WrongKind);
        };
        let name = format!("Amount of {deposit}");
        self.add_data(&name, Storage::OnChain, DataType::Integer)?;
        // The task stays selected.
        self.created.pop();
        let amount = self.model.data.last().map(|object| object.id.clone());
        if let Some(amount) = &amount {
            self.set_access(id, amount, Access::Write, true)?;
        }
        self.set_payment(id, Some(&Payment::In { deposit, amount }))
    }

    pub(super) fn insert_refund(&mut self, at: &Slot, deposit: &DepositId, to: &ActorId) -> Result {
        let name = format!("Refund {deposit}");
        let mut task = Factory::new(&self.model).task("refund", &name, &ActorId::chain());
        task.payment = Some(Payment::Out {
            deposit: deposit.clone(),
            to: to.clone(),
            if_held: true,
        });
        self.add(at, vec![Item::Leaf(task)])
    }
}
