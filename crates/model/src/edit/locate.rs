//! Where things are, and where they may go. Gestures ask here what `apply` will ask.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::{EditError, Result};
use crate::{BlockKind, Global, Item, NodeId, SequenceId, Slot, Task, items_in};

/// Items that follow each other in one sequence.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Run {
    /// The sequence.
    pub sequence: SequenceId,
    /// The positions of the items.
    pub range: Range<usize>,
}

impl Run {
    /// The flow into the first item.
    pub fn before(&self) -> Slot {
        self.slot(self.range.start)
    }

    /// The flow out of the last item.
    pub fn after(&self) -> Slot {
        self.slot(self.range.end)
    }

    fn slot(&self, index: usize) -> Slot {
        let sequence = self.sequence.clone();
        Slot { sequence, index }
    }
}

impl SequenceId {
    /// The sub-process, reminder or split that the sequence lies in.
    pub fn owner(&self) -> Option<&NodeId> {
        match self {
            Self::Root => None,
            Self::Body(owner) | Self::Branch(owner, _) => Some(owner),
        }
    }
}

impl Item<Task> {
    /// Whether `node` is this item, or one of its gateways, events or reminders.
    pub fn has_node(&self, node: &NodeId) -> bool {
        self.node_ids().any(|id| id == node)
    }

    pub(super) fn host(&self) -> Option<&Self> {
        match self {
            Self::Sub(sub) => sub.host(),
            _ => None,
        }
    }
}

/// The positions of the items that stay together from `start` on: one, or a rule task or frame and
/// its block.
pub(super) fn unit_at(items: &[Item<Task>], start: usize) -> Range<usize> {
    let is_pair = match &items[start..] {
        [first, Item::Block(block), ..] => match &block.kind {
            BlockKind::Exclusive(decision) => {
                first.decider().is_some_and(|it| it.decision == decision)
            }
            BlockKind::Parallel => false,
        },
        _ => false,
    };
    start..start + 1 + usize::from(is_pair)
}

/// Whether the item ends the body of a loop, given the item that owns the sequence.
pub(super) fn closes(owner: Option<&Item<Task>>, item: &Item<Task>) -> bool {
    let decision = item.as_leaf().and_then(Task::decision_id);
    matches!(owner, Some(Item::Sub(sub)) if decision.is_some() && sub.repeat_on.as_ref() == decision)
}

fn is_open(items: &[Item<Task>], index: usize) -> bool {
    items[..index].last().and_then(Item::decider).is_none()
}

/// An item, or a rule task and its block, and where it stands.
type Unit<'a> = (Run, &'a [Item<Task>]);

/// The nodes that an edit was given.
pub(super) struct Picked<'a>(FxHashSet<&'a NodeId>);

impl<'a> Picked<'a> {
    pub(super) fn new(nodes: &'a [NodeId]) -> Self {
        Self(nodes.iter().collect())
    }

    pub(super) fn and(mut self, nodes: &'a [NodeId]) -> Self {
        self.0.extend(nodes);
        self
    }

    pub(super) fn has(&self, node: &NodeId) -> bool {
        self.0.contains(node)
    }

    /// Whether it has the item, one of its gateways or one of its events.
    pub(super) fn has_part_of(&self, item: &Item<Task>) -> bool {
        self.has(item.id())
            || self.has(item.exit_id())
            || item.events().iter().any(|it| self.has(&it.id))
    }

    fn touches(&self, unit: &[Item<Task>]) -> bool {
        let hosts = unit.iter().filter_map(Item::host);
        unit.iter().chain(hosts).any(|it| self.has_part_of(it))
    }
}

/// A walk that finds the outermost picked units, and the open slots outside them.
struct Survey<'a> {
    picked: Picked<'a>,
    units: Vec<Unit<'a>>,
    open: Vec<Slot>,
    skipped_rule_task: bool,
}

impl<'a> Survey<'a> {
    fn of(model: &'a Global, nodes: &'a [NodeId]) -> Self {
        let mut survey = Self {
            picked: Picked::new(nodes),
            units: Vec::new(),
            open: Vec::new(),
            skipped_rule_task: false,
        };
        survey.sequence(None, &SequenceId::Root, &model.body);
        survey
    }

    fn sequence(&mut self, owner: Option<&Item<Task>>, id: &SequenceId, items: &'a [Item<Task>]) {
        let mut index = 0;
        loop {
            // No flow is drawn between an implicit frame and its task.
            if is_open(items, index) && owner.and_then(Item::host).is_none() {
                let sequence = id.clone();
                self.open.push(Slot { sequence, index });
            }
            if index == items.len() {
                return;
            }
            let range = unit_at(items, index);
            index = range.end;
            let unit = &items[range.clone()];
            if !self.picked.touches(unit) {
                unit.iter().for_each(|item| self.enter(item));
            } else if closes(owner, &unit[0]) {
                self.skipped_rule_task = true;
            } else {
                let sequence = id.clone();
                self.units.push((Run { sequence, range }, unit));
            }
        }
    }

    fn enter(&mut self, item: &'a Item<Task>) {
        for (id, items) in item.named_sequences() {
            self.sequence(Some(item), &id, items);
        }
    }
}

impl Global {
    /// The item that a node belongs to.
    pub fn item_of(&self, node: &NodeId) -> Option<&Item<Task>> {
        self.items().find(|item| item.has_node(node))
    }

    /// The flow into the item that a node belongs to.
    pub fn slot_of(&self, node: &NodeId) -> Option<Slot> {
        let inner = self.items().flat_map(Item::named_sequences);
        let mut sequences = std::iter::once((SequenceId::Root, self.body.as_slice())).chain(inner);
        sequences.find_map(|(sequence, items)| {
            let index = items.iter().position(|item| item.has_node(node))?;
            Some(Slot { sequence, index })
        })
    }

    /// The items that an edit of these nodes moves, copies or deletes, in the order of reading.
    pub fn picked_items<'a>(&'a self, nodes: &'a [NodeId]) -> Result<Vec<&'a Item<Task>>> {
        let units = self.units(nodes)?;
        Ok(units.into_iter().flat_map(|(_, items)| items).collect())
    }

    /// The run from the first to the last of these nodes' items, if they share a sequence.
    pub fn run_of(&self, nodes: &[NodeId]) -> Result<Run> {
        let mut runs = self.units(nodes)?.into_iter().map(|(run, _)| run);
        let first = runs.next().ok_or(EditError::NoItems)?;
        runs.try_fold(first, |mut whole, run| {
            whole.range.end = run.range.end;
            let is_same = run.sequence == whole.sequence;
            is_same.then_some(whole).ok_or(EditError::NotOneSequence)
        })
    }

    /// Every flow that takes the `moving` nodes, or something new if there are none, in the order
    /// of reading.
    pub fn drop_targets(&self, moving: &[NodeId]) -> Vec<Slot> {
        let survey = Survey::of(self, moving);
        if survey.units.is_empty() && !moving.is_empty() {
            return Vec::new();
        }
        survey.open
    }

    /// Whether `slot` is among the [`drop_targets`](Self::drop_targets), or why not.
    pub fn can_drop(&self, moving: &[NodeId], slot: &Slot) -> Result {
        let items = self.sequence(&slot.sequence);
        let items = items.filter(|items| slot.index <= items.len());
        if !is_open(items.ok_or(EditError::NoSuchFlow)?, slot.index) {
            return Err(EditError::AfterRuleTask);
        }
        let owner = slot.sequence.owner();
        if owner.and_then(|it| self.item_of(it)?.host()).is_some() {
            return Err(EditError::NoSuchFlow);
        }
        if moving.is_empty() {
            return Ok(());
        }
        let units = self.units(moving)?;
        let mut moved = units.iter().flat_map(|(_, unit)| items_in(unit));
        if moved.any(|item| owner.is_some_and(|it| item.has_node(it))) {
            return Err(EditError::IntoItself);
        }
        Ok(())
    }

    /// The outermost units that the nodes pick, in the order of reading. Never none.
    pub(super) fn units<'a>(&'a self, nodes: &'a [NodeId]) -> Result<Vec<Unit<'a>>> {
        let survey = Survey::of(self, nodes);
        match (survey.units.is_empty(), survey.skipped_rule_task) {
            (true, true) => Err(EditError::ClosesLoop),
            (true, false) => Err(EditError::NoItems),
            (false, _) => Ok(survey.units),
        }
    }
}
