//! A deadline around the steps at which a party can lock deposits.
//!
//! Its timer's way pays the deposits out, and so must skip the work that they were to pay for. The
//! rest of the sequence therefore moves onto the way `done`. If that leaves a deposit or an object
//! in doubt, the deadline goes around the block that holds the sequence, and so on outwards.

use unbraid_model::text::list;
use unbraid_model::{
    ActorId, ChainTime, DepositId, Edit, Element, Finding, Fix, Global, Item, NodeId, Outcome,
    Payment, Run, SequenceId, Slot, Task, Timer, apply_all, check, items_in, leaves_in,
};

use super::elements::Elements;
use super::words::quoted;
use crate::wording::{actor_name, one_line};

/// What the work gets, on top of the waits and deadlines in it.
const DAYS_FOR_WORK: u64 = 14;
const SECONDS_A_DAY: u64 = 24 * 60 * 60;

/// Items at which one party's stall keeps deposits in the contract.
pub(super) struct Lock<'a> {
    pub(super) party: &'a ActorId,
    pub(super) run: Run,
    pub(super) deposits: Vec<&'a str>,
}

/// What goes into the frame, and what follows it if it is done.
#[derive(Clone, Copy)]
struct Draft<'a> {
    global: &'a Global,
    inside: &'a [Item<Task>],
    rest: &'a [Item<Task>],
}

type Refunds = Vec<(DepositId, ActorId)>;

/// First the deadline that goes against the silent party; then, if that is another, a plain refund.
pub(super) fn of(global: &Global, elements: &Elements<'_>, lock: &Lock<'_>) -> Vec<Fix> {
    let outwards = |run: &&Run| elements.run(run.sequence.owner()?);
    let runs = std::iter::successors(Some(&lock.run), outwards);
    let mut drafts = runs.flat_map(|run| Draft::all(global, run));
    let fixes = drafts.find_map(|draft| {
        let deposits = draft.deposits();
        let is_paid = |name: &&str| deposits.iter().any(|it| one_line(it.as_str()) == *name);
        lock.deposits.iter().all(is_paid).then_some(())?;
        let mut choices = Vec::from([Some(lock.party), None].map(|shunned| {
            let refund = |it: &&DepositId| Some(((*it).clone(), receiver(global, it, shunned)?));
            deposits.iter().filter_map(refund).collect::<Refunds>()
        }));
        choices.dedup();
        let fixes = choices.into_iter().map(|it| draft.fix(elements, it));
        fixes.collect::<Option<Vec<_>>>()
    });
    fixes.unwrap_or_default()
}

/// The payer, or else somebody whom the model pays it to: the first who is not `shunned`, if any.
fn receiver(global: &Global, deposit: &DepositId, shunned: Option<&ActorId>) -> Option<ActorId> {
    let own = || global.payments().filter(|it| it.1.deposit() == deposit);
    let payers = own().filter(|it| it.1.is_in()).map(|it| &it.0.actor);
    let all: Vec<_> = payers
        .chain(own().filter_map(|it| it.1.receiver()))
        .collect();
    let chosen = all.iter().find(|it| Some(**it) != shunned).or(all.first());
    chosen.map(|it| (*it).clone())
}

fn payments(items: &[Item<Task>]) -> impl Iterator<Item = &Payment> {
    leaves_in(items).filter_map(|it| it.payment.as_ref())
}

fn ids(items: &[Item<Task>]) -> Vec<NodeId> {
    items.iter().map(|it| it.id().clone()).collect()
}

impl<'a> Draft<'a> {
    /// Around the run; or, where that cannot be a frame of the chain by itself, with the rest.
    fn all(global: &'a Global, run: &Run) -> Vec<Self> {
        let mut items = global.sequence(&run.sequence).unwrap_or_default();
        let owner = run.sequence.owner().and_then(|it| global.item_of(it));
        // The rule task that closes a loop stays where it is.
        if matches!(owner, Some(Item::Sub(sub)) if sub.repeat_on.is_some()) {
            items = items.split_last().map_or(items, |it| it.1);
        }
        let mut ends = vec![run.range.end, items.len()];
        ends.dedup();
        let draft = |end| {
            let (inside, rest) = (items.get(run.range.start..end)?, items.get(end..)?);
            (end >= run.range.end).then_some(Self {
                global,
                inside,
                rest,
            })
        };
        ends.into_iter().filter_map(draft).collect()
    }

    /// Those that may be held in the frame, and whose pay-outs an expiry would skip.
    fn deposits(self) -> Vec<&'a DepositId> {
        let count = |items, deposit: &DepositId, is_in: bool| {
            let own = payments(items).filter(|it| it.deposit() == deposit);
            own.filter(|it| it.is_in() == is_in).count()
        };
        let mut deposits = self.global.deposits();
        deposits.retain(|it| {
            count(self.inside, it, false) + count(self.rest, it, false) > 0
                && count(&self.global.body, it, true) > count(self.rest, it, true)
        });
        deposits
    }

    fn days(self) -> u64 {
        let events = items_in(self.inside).flat_map(Item::events);
        let timers = events.filter_map(|it| it.trigger.timer());
        let timers = timers.chain(leaves_in(self.inside).filter_map(Task::timer));
        let days = timers.filter_map(Timer::on_chain).map(|time| match time {
            ChainTime::After(seconds) => seconds.div_ceil(SECONDS_A_DAY),
            ChainTime::At(_) => 0,
        });
        days.fold(DAYS_FOR_WORK, u64::saturating_add)
    }

    /// None unless the model then passes the checks.
    fn fix(self, elements: &Elements<'_>, refunds: Refunds) -> Option<Fix> {
        let label = self.label(elements, &refunds)?;
        let mut edits = vec![Edit::AddDeadline {
            nodes: ids(self.inside),
            time: format!("P{}D", self.days()),
            refunds,
        }];
        let framed = apply_all(self.global, &edits).ok()?;
        if !self.rest.is_empty() {
            edits.push(Edit::Move {
                nodes: ids(self.rest),
                to: done_way(&framed.model, framed.created.first()?)?,
            });
        }
        edits.push(Edit::HandBlocksToChain);
        let fixed = apply_all(&framed.model, &edits[1..]).ok()?.model;
        (!check(&fixed).iter().any(Finding::is_error)).then_some(Fix { label, edits })
    }

    fn label(self, elements: &Elements<'_>, refunds: &Refunds) -> Option<String> {
        let name = |item: &Item<Task>| quoted(&elements.name(item.id()).name);
        let last = elements.run(self.inside.last()?.id())?;
        let last = &self.inside[self.inside.len().checked_sub(last.range.len())?];
        let work = match self.inside.first()? {
            only if only.id() == last.id() => name(only),
            first => format!("{} to {}", name(first), name(last)),
        };
        let refunds = refunds.iter().map(|(deposit, to)| {
            let deposit = quoted(&one_line(deposit.as_str()));
            format!("{deposit} to {}", actor_name(self.global, to))
        });
        let (days, refunds) = (self.days(), list(&Vec::from_iter(refunds)));
        Some(format!(
            "Allow {days} days for {work}, or else pay {refunds}"
        ))
    }
}

/// The flow that leaves the frame of this event normally.
fn done_way(model: &Global, event: &Element) -> Option<Slot> {
    let frame = model.slot_of(&event.id().into())?;
    let Item::Block(ways) = model.sequence(&frame.sequence)?.get(frame.index + 1)? else {
        return None;
    };
    let mut outcomes = ways.branches.iter().map(|it| it.outcome.as_ref());
    let position = outcomes.position(|it| it.is_some_and(Outcome::is_done))?;
    Some(Slot {
        sequence: SequenceId::Branch(ways.split.id.clone(), position),
        index: 0,
    })
}
