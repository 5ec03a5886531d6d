//! Traces each value that is read back to the task that made it, one data object at a time.

use std::collections::BTreeSet;

use super::paths::{Finding, Paths, Position, Seen};
use super::{Doubt, order};
use crate::budget::Budget;
use crate::machine::Firing;
use crate::system::{FlowIx, NodeIx, Op, QueueIx, Role, Source, System, VarIx};

/// Where the value that is being traced lies at one moment.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Var(VarIx),
    /// In the message at this position of a queue.
    Queued(QueueIx, usize),
    /// In the message that the firing has taken.
    InHand,
}

/// A place, and the global object that the value belongs to.
type Traced = (Place, VarIx);

/// On every canonical path, what a task reads or an end records is the latest version.
pub(super) fn check_reads(paths: Paths<'_>, budget: &mut Budget) -> Result<(), Doubt> {
    let must_be_current = |_, op: &Op| match op {
        Op::MustBeCurrent(copy) => Some(*copy),
        _ => None,
    };
    check_current(paths, must_be_current, budget)
}

/// What a frame fetches is the latest version, so it does no harm if the frame is interrupted.
pub(super) fn check_refills(paths: Paths<'_>, budget: &mut Budget) -> Result<(), Doubt> {
    let system = paths.machine.system;
    if system.frames.is_empty() {
        return Ok(());
    }
    let refilled =
        |node: NodeIx, op: &Op| refill(system, op).filter(|_| system.nodes[node].within.is_some());
    check_current(paths, refilled, budget)
}

/// The participant's copy that an operation fills from the chain, or by a hash.
pub(super) fn refill(system: &System<'_>, op: &Op) -> Option<VarIx> {
    match *op {
        Op::Assign {
            to,
            from: Source::Var(_),
        } if system.nets[system.vars[to].net].role == Role::Participant => Some(to),
        _ => None,
    }
}

/// The order in which parallel steps use these copies cannot matter: each write stores the latest
/// version, and each read has such a write among its own causes.
pub(super) fn check_contested(
    paths: Paths<'_>,
    contested: &BTreeSet<VarIx>,
    budget: &mut Budget,
) -> Result<(), Doubt> {
    if contested.is_empty() {
        return Ok(());
    }
    let written = |_, op: &Op| match op {
        Op::Assign { to, .. } => contested.get(to).copied(),
        _ => None,
    };
    check_current(paths, written, budget)?;
    for (position, firing) in paths.firings() {
        for copy in order::reads_of(paths.machine.system, firing.step.node) {
            if contested.contains(&copy) {
                check_own_write(paths, (position, firing), copy, budget)?;
            }
        }
    }
    Ok(())
}

/// After each operation for which `subject` names a copy, that copy holds the latest version.
fn check_current(
    paths: Paths<'_>,
    subject: impl Fn(NodeIx, &Op) -> Option<VarIx>,
    budget: &mut Budget,
) -> Result<(), Doubt> {
    let system = paths.machine.system;
    let mut seen = Seen::default();
    for (position, firing) in paths.firings() {
        for (at, op) in system.nodes[firing.step.node].ops.iter().enumerate() {
            let copy = subject(firing.step.node, op);
            let Some((copy, object)) = copy.and_then(|it| Some((it, system.object_of(it)?))) else {
                continue;
            };
            let mut traced = (Place::Var(copy), object);
            match undo_ops(system, &mut traced, firing, at + 1) {
                Finding::Settled => {}
                Finding::Doubtful => return Err(paths.lead_to(position)),
                Finding::GoOn => {
                    let pass = |traced: &mut _, earlier: &_| undo(system, traced, earlier);
                    paths.backwards(position, traced, &mut seen, budget, pass)?;
                }
            }
        }
    }
    Ok(())
}

fn undo(system: &System<'_>, traced: &mut Traced, firing: &Firing) -> Finding {
    let node = firing.step.node;
    if let (Place::Queued(queue, at), object) = *traced
        && firing.pushed.contains(&(queue, at))
    {
        let push = system.pushes_of(node).find(|push| push.queue == queue);
        match push.and_then(|push| system.packed(push, object)) {
            Some(copy) => traced.0 = Place::Var(copy),
            None => return Finding::Doubtful,
        }
    }
    undo_ops(system, traced, firing, system.nodes[node].ops.len())
}

/// Goes back over the first `count` operations of a firing, and over its taking a message.
fn undo_ops(
    system: &System<'_>,
    (place, object): &mut Traced,
    firing: &Firing,
    count: usize,
) -> Finding {
    let node = &system.nodes[firing.step.node];
    for op in node.ops[..count].iter().rev() {
        match *op {
            Op::Renew(renewed) if renewed == *object => return Finding::Doubtful,
            Op::Assign { to, from } if *place == Place::Var(to) => match from {
                Source::New => return Finding::Settled,
                Source::Junk => return Finding::Doubtful,
                Source::Var(copy) => *place = Place::Var(copy),
                Source::Message => *place = Place::InHand,
            },
            _ => {}
        }
    }
    match (*place, node.takes) {
        (Place::InHand, Some(queue)) => *place = Place::Queued(queue, 0),
        (Place::Queued(queue, at), Some(taken)) if taken == queue => {
            *place = Place::Queued(queue, at + 1)
        }
        _ => {}
    }
    Finding::GoOn
}

/// Since its object's latest version, `copy` was written by a step that leads to the reader in its own model.
fn check_own_write(
    paths: Paths<'_>,
    (position, reader): (Position, &Firing),
    copy: VarIx,
    budget: &mut Budget,
) -> Result<(), Doubt> {
    let system = paths.machine.system;
    let pass = |causes: &mut BTreeSet<FlowIx>, earlier: &Firing| {
        let node = &system.nodes[earlier.step.node];
        let given = node.exits[earlier.exit].flows.iter();
        if given.filter(|flow| causes.remove(flow)).count() > 0 {
            if node
                .ops
                .iter()
                .any(|op| matches!(op, Op::Assign { to, .. } if *to == copy))
            {
                return Finding::Settled;
            }
            causes.extend(earlier.inputs(system));
        }
        let renews = |op: &Op| matches!(op, Op::Renew(it) if Some(*it) == system.object_of(copy));
        match node.ops.iter().any(renews) {
            true => Finding::Doubtful,
            false => Finding::GoOn,
        }
    };
    let causes = reader.inputs(system).iter().copied().collect();
    paths.backwards(position, causes, &mut Seen::default(), budget, pass)
}
