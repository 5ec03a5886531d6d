//! Counts steps along the cheapest and the dearest way through the PsA.

use unbraid_model::{
    Block, BlockKind, Derived, GeneratedKind, Item, Outcome, Step, SubProcess, TaskKind,
};

use super::{Cost, Span};

const ONE: Span = Span { fewest: 1, most: 1 };

#[derive(Clone, Copy, PartialEq, Eq)]
enum Counted {
    Transactions,
    Messages,
    Fetches,
}

pub(super) fn of(derived: &Derived) -> Cost {
    let body = &derived.psa.body;
    Cost {
        transactions: Counted::Transactions.sequence(body),
        opens_on_chain: derived.parts.chain.is_some(),
        messages: Counted::Messages.sequence(body),
        fetches: Counted::Fetches.sequence(body),
    }
}

impl Counted {
    fn of(step: &Step) -> Option<Self> {
        match step {
            Step::Generated(step) => match step.kind {
                GeneratedKind::Sign { .. } => Some(Self::Transactions),
                GeneratedKind::Send { .. } => Some(Self::Messages),
                GeneratedKind::DataHelper => Some(Self::Fetches),
                _ => None,
            },
            // Somebody must call the contract once its wait is over.
            Step::Task(task) => {
                (task.kind == TaskKind::Wait && task.actor.is_chain()).then_some(Self::Transactions)
            }
        }
    }

    fn sequence(self, items: &[Item<Step>]) -> Span {
        // A frame is counted with the block of its ways, which is the next one.
        let (mut total, mut frame) = (Span::default(), None);
        for item in items {
            let span = match item {
                Item::Leaf(step) if Self::of(step) == Some(self) => ONE,
                Item::Leaf(_) => continue,
                Item::Sub(sub) if sub.frame.is_some() => {
                    frame = Some(self.frame(sub));
                    continue;
                }
                Item::Sub(sub) => self.sequence(&sub.body),
                Item::Block(block) => self.block(block, frame.take().unwrap_or_default()),
            };
            total = both(total, span);
        }
        total
    }

    fn block(self, block: &Block<Step>, [done, interrupted]: [Span; 2]) -> Span {
        let branches = block.branches.iter().map(|branch| {
            let is_done = branch.outcome.as_ref().is_some_and(Outcome::is_done);
            let before = if is_done { done } else { interrupted };
            both(before, self.sequence(&branch.items))
        });
        match block.kind {
            BlockKind::Exclusive(_) => branches.reduce(either).unwrap_or_default(),
            BlockKind::Parallel => branches.fold(Span::default(), both),
        }
    }

    /// If it is done, and if it is interrupted.
    fn frame(self, sub: &SubProcess<Step>) -> [Span; 2] {
        let done = self.sequence(&sub.body);
        // The call that takes the timer's way comes in place of the frame's last transaction, at the latest.
        let fewest = usize::from(self == Self::Transactions && sub.actor.is_chain());
        let most = done.most.max(fewest);
        [done, Span { fewest, most }]
    }
}

fn both(a: Span, b: Span) -> Span {
    Span {
        fewest: a.fewest + b.fewest,
        most: a.most + b.most,
    }
}

fn either(a: Span, b: Span) -> Span {
    Span {
        fewest: a.fewest.min(b.fewest),
        most: a.most.max(b.most),
    }
}
