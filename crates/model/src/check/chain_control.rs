//! The chain coordinates every block that its own model needs.
//!
//! A node is *chained* if it is tracked or on-chain, or belongs to the chain.

use super::Subject;
use super::subject::sub_name;
use crate::{BlockKind, Edit, Exec, Finding, Global, Item, NodeId, Task};

pub(super) fn check(subject: &Subject, findings: &mut Vec<Finding>) {
    let demands = demands(subject.model);
    let label = match demands.len() {
        0 | 1 => "Hand it to the chain".to_owned(),
        2 => "Hand it and one more block to the chain".to_owned(),
        count => format!("Hand it and {} more blocks to the chain", count - 1),
    };
    for demand in demands.iter().filter(|demand| demand.is_present) {
        let (name, reason) = match demand.item {
            Item::Sub(sub) => (sub_name(sub), "inside it"),
            Item::Block(block) if demand.chained_sequences > 1 => {
                (subject.block_name(block), "in more than one branch")
            }
            Item::Block(block) => (subject.block_name(block), "both in a branch and outside"),
            Item::Leaf(_) => continue,
        };
        let (message, hint) = match demand.item {
            Item::Sub(sub) if sub.frame.is_some() => (
                format!(
                    "{} is the arbiter of the {name}, but the chain has steps inside it.",
                    subject.actor_name(&sub.actor)
                ),
                "The contract cannot see a participant's clock. Only its own deadline stops its steps.",
            ),
            _ => (
                format!("The {name} must belong to the chain, which has steps {reason}."),
                "The contract can enforce the order of its steps only if it runs the block too.",
            ),
        };
        let mut finding = Finding::error("chain-control", demand.item.id(), message)
            .hint(hint)
            .fix(label.clone(), Edit::HandBlocksToChain);
        if let Item::Block(block) = demand.item {
            finding = finding.also(&block.join.id);
        }
        findings.push(finding);
    }
}

/// The gateways and sub-processes to hand to the chain so that no further one needs to be.
pub(crate) fn blocks_for_chain(model: &Global) -> Vec<NodeId> {
    let items = demands(model).into_iter().map(|demand| demand.item);
    items
        .flat_map(|item| [item.id().clone(), item.exit_id().clone()])
        .collect()
}

/// A block or sub-process that the chain does not own, and must.
struct Demand<'a> {
    item: &'a Item<Task>,
    chained_sequences: usize,
    /// False if the demand arises only once a block around it has been handed over.
    is_present: bool,
}

/// The chained nodes of one block or sub-process.
#[derive(Clone, Copy, Default)]
struct Tally {
    /// How many, its own gateways included.
    nodes: usize,
    /// How many of its sequences have any.
    sequences: usize,
}

/// Handing over a block chains no branch that was not chained already. All it changes is that the
/// blocks within now have a chained node outside, so one pass from the top reaches the fixed point.
fn demands(model: &Global) -> Vec<Demand<'_>> {
    let mut tallies = Vec::new();
    let total = count(&model.body, &mut tallies) + chained_events(model);
    let mut pass = Pass {
        tallies: tallies.into_iter(),
        total,
        demands: Vec::new(),
    };
    pass.sequence(&model.body, false);
    pass.demands
}

fn chained_events(model: &Global) -> usize {
    let start = model.body.first().filter(|_| model.start.derived);
    let end = model.body.last().filter(|_| model.end.derived);
    usize::from(
        start
            .map_or(&model.start.actor, Item::entry_actor)
            .is_chain(),
    ) + usize::from(end.map_or(&model.end.actor, Item::exit_actor).is_chain())
}

/// Counts the chained nodes of a sequence, and lists a tally per block in the order of reading.
fn count(items: &[Item<Task>], tallies: &mut Vec<Tally>) -> usize {
    let count_item = |item: &Item<Task>| {
        if let Item::Leaf(task) = item {
            return usize::from(task.exec != Exec::OffChain || task.actor.is_chain());
        }
        let position = tallies.len();
        let mut tally = Tally::default();
        tallies.push(tally);
        for sequence in item.sequences() {
            let inside = count(sequence, tallies);
            tally.nodes += inside;
            tally.sequences += usize::from(inside > 0);
        }
        tally.nodes += usize::from(item.entry_actor().is_chain() || item.exit_actor().is_chain());
        tallies[position] = tally;
        tally.nodes
    };
    items.iter().map(count_item).sum()
}

struct Pass<'a> {
    tallies: std::vec::IntoIter<Tally>,
    total: usize,
    demands: Vec<Demand<'a>>,
}

impl<'a> Pass<'a> {
    fn sequence(&mut self, items: &'a [Item<Task>], within_demand: bool) {
        for item in items.iter().filter(|item| item.as_leaf().is_none()) {
            let tally = self.tallies.next().unwrap_or_default();
            let is_owned = item.entry_actor().is_chain() && item.exit_actor().is_chain();
            let is_present = needs_chain(item, tally, self.total > tally.nodes);
            let is_demanded = !is_owned && (is_present || needs_chain(item, tally, within_demand));
            if is_demanded {
                self.demands.push(Demand {
                    item,
                    chained_sequences: tally.sequences,
                    is_present,
                });
            }
            for inner in item.sequences() {
                self.sequence(inner, within_demand || is_demanded);
            }
        }
    }
}

fn needs_chain(item: &Item<Task>, tally: Tally, chained_outside: bool) -> bool {
    match item {
        Item::Block(block) => match block.kind {
            BlockKind::Exclusive(_) => {
                tally.sequences > 1 || (tally.sequences == 1 && chained_outside)
            }
            BlockKind::Parallel => tally.sequences > 1,
        },
        _ => tally.sequences > 0,
    }
}
