//! The selection, and what it stands for in the model.

use std::sync::Arc;

use leptos::prelude::*;
use rustc_hash::FxHashSet;
use unbraid_model::{
    Actor, ActorId, Block, BlockKind, DataObject, Decider, Edit, Element, Global, Item, NodeId,
    Outcome, Reminder, SequenceId, Slot, SubProcess, Task, TaskKind, items_in,
};

use super::events::{self, Way};
use crate::state::use_app;

pub(super) struct Picked {
    pub(super) model: Arc<Global>,
    pub(super) elements: Vec<Element>,
    /// The nodes among the elements.
    pub(super) nodes: Vec<NodeId>,
}

/// Where new items go.
#[derive(Clone, PartialEq)]
pub(super) struct Place {
    pub(super) slot: Slot,
    /// Whether the slot lies in a branch that has yet to be added.
    is_new_branch: bool,
}

impl From<Slot> for Place {
    fn from(slot: Slot) -> Self {
        Self {
            slot,
            is_new_branch: false,
        }
    }
}

impl Place {
    pub(super) fn at(sequence: SequenceId, index: usize) -> Self {
        Slot { sequence, index }.into()
    }

    /// An edit at this place, after the one that makes the place if need be.
    pub(super) fn edits(&self, edit: Edit) -> Vec<Edit> {
        let block = self
            .slot
            .sequence
            .owner()
            .filter(|_| self.is_new_branch)
            .cloned();
        block
            .map(|block| Edit::AddBranch { block })
            .into_iter()
            .chain([edit])
            .collect()
    }
}

impl Picked {
    /// Tracks the model and the selection.
    pub(super) fn now() -> Self {
        let app = use_app();
        let mut elements = app.selection.elements.get();
        app.document.ties.read().show(&mut elements);
        let node = |element: &Element| match element {
            Element::Node(id) => Some(id.clone()),
            _ => None,
        };
        let nodes = elements.iter().filter_map(node).collect();
        Self {
            model: app.document.model.get(),
            elements,
            nodes,
        }
    }

    /// The element, if it is the only one.
    pub(super) fn only(&self) -> Option<&Element> {
        self.elements.first().filter(|_| self.elements.len() == 1)
    }

    pub(super) fn node(&self) -> Option<&NodeId> {
        self.only().and(self.nodes.first())
    }

    pub(super) fn item(&self) -> Option<&Item<Task>> {
        self.model.item_of(self.node()?)
    }

    pub(super) fn task(&self) -> Option<&Task> {
        let task = self.item()?.as_leaf()?;
        (Some(&task.id) == self.node()).then_some(task)
    }

    /// The selected event of a frame or first event.
    pub(super) fn way(&self) -> Option<Way<'_>> {
        Way::of(&self.model, self.node()?)
    }

    /// The reminder that is selected, or whose start or end is.
    pub(super) fn reminder(&self) -> Option<&Reminder<Task>> {
        events::reminder(&self.model, self.node()?)
    }

    /// The frame whose events are drawn on the selected work.
    pub(super) fn frame(&self) -> Option<&Item<Task>> {
        events::frame_on(&self.model, self.node()?)
    }

    pub(super) fn sub_process(&self) -> Option<&SubProcess<Task>> {
        match self.item()? {
            Item::Sub(sub) if Some(&sub.id) == self.node() => Some(sub),
            _ => None,
        }
    }

    /// The block whose gateway, rule task or event is selected.
    pub(super) fn block(&self) -> Option<&Block<Task>> {
        match self.item()? {
            Item::Block(block) => Some(block),
            Item::Leaf(task) => block_of(&self.model, task),
            Item::Sub(_) => self.way().map(|way| way.block),
        }
    }

    pub(super) fn object(&self) -> Option<&DataObject> {
        let Element::Data(id) = self.only()? else {
            return None;
        };
        self.model.data.iter().find(|object| object.id == *id)
    }

    pub(super) fn actor(&self) -> Option<&Actor> {
        let Element::Actor(id) = self.only()? else {
            return None;
        };
        self.model.actors.iter().find(|actor| actor.id == *id)
    }

    /// Whether the selection is one folded box.
    pub(super) fn is_folded(&self) -> bool {
        let folded = use_app().presentation.folded.read();
        self.node().is_some_and(|node| folded.contains(node))
    }

    /// Those that do work, and do not just wait.
    pub(super) fn tasks(&self) -> Vec<&Task> {
        let nodes: FxHashSet<_> = self.nodes.iter().collect();
        self.model
            .leaves()
            .filter(|task| nodes.contains(&task.id) && !only_waits(task))
            .collect()
    }

    /// The split, position and number of siblings of the branch that the last node lies in.
    pub(super) fn branch(&self) -> Option<(NodeId, usize, usize)> {
        if let Some(Way {
            block, position, ..
        }) = self.way()
        {
            return Some((block.split.id.clone(), position, block.branches.len()));
        }
        let SequenceId::Branch(split, position) = self.model.slot_of(self.nodes.last()?)?.sequence
        else {
            return None;
        };
        let count = self.model.item_of(&split)?.sequences().count();
        Some((split, position, count))
    }

    /// Whether nothing follows the selection in its branch.
    pub(super) fn is_last_in_branch(&self) -> bool {
        let Slot { sequence, index } = self.place_to_append().slot;
        let is_own = |(split, position, _)| sequence == SequenceId::Branch(split, position);
        self.branch().is_some_and(is_own)
            && self
                .model
                .sequence(&sequence)
                .is_some_and(|it| it.len() == index)
    }

    /// Where appending leads: as in other modellers, a split gets something on a way of its own.
    pub(super) fn place_to_append(&self) -> Place {
        if let Some(place) = self.place_when_done() {
            return place;
        } else if self.is_folded() {
            return self.place_after();
        }
        let opening = self
            .block()
            .filter(|block| self.node() != Some(&block.join.id) && self.way().is_none());
        let Some(Block {
            split, branches, ..
        }) = opening
        else {
            return self.place_after();
        };
        let empty = branches.iter().position(|branch| branch.items.is_empty());
        let sequence = SequenceId::Branch(split.id.clone(), empty.unwrap_or(branches.len()));
        Place {
            is_new_branch: empty.is_none(),
            ..Place::at(sequence, 0)
        }
    }

    /// The flow out of work that has events.
    fn place_when_done(&self) -> Option<Place> {
        let block = events::ways_of(&self.model, self.frame()?)?;
        let done = events::position_of(block, &Outcome::done())?;
        Some(Place::at(
            SequenceId::Branch(block.split.id.clone(), done),
            0,
        ))
    }

    /// The flow after the last node or its block, or else the last flow of the process.
    pub(super) fn place_after(&self) -> Place {
        self.place_beside(true)
    }

    pub(super) fn place_before(&self) -> Place {
        self.place_beside(false)
    }

    fn place_beside(&self, is_after: bool) -> Place {
        let model = &self.model;
        let last_flow = || Place::at(SequenceId::Root, model.body.len());
        let Some(node) = self.nodes.last() else {
            return last_flow();
        };
        if let Some(way) = self.way().filter(|_| is_after) {
            return Place::at(
                SequenceId::Branch(way.block.split.id.clone(), way.position),
                0,
            );
        }
        if let Some(reminder) = self.reminder() {
            let is_first = *node == reminder.start.id || (*node == reminder.id && !is_after);
            let index = if is_first { 0 } else { reminder.body.len() };
            return Place::at(SequenceId::Body(reminder.id.clone()), index);
        }
        let nodes = match model.item_of(node) {
            None if *node == model.start.id => return Place::at(SequenceId::Root, 0),
            Some(Item::Sub(sub)) if *node == sub.start.id => {
                return Place::at(SequenceId::Body(sub.id.clone()), 0);
            }
            Some(Item::Sub(sub)) if *node == sub.end.id => {
                let rule_tasks = usize::from(sub.repeat_on.is_some());
                return Place::at(
                    SequenceId::Body(sub.id.clone()),
                    sub.body.len().saturating_sub(rule_tasks),
                );
            }
            _ => std::slice::from_ref(node),
        };
        match model.run_of(&self.nodes).or_else(|_| model.run_of(nodes)) {
            Ok(run) if is_after => run.after().into(),
            Ok(run) => run.before().into(),
            // Nothing can follow the rule task that ends a loop.
            Err(_) => model.slot_of(node).map_or_else(last_flow, Place::from),
        }
    }
}

/// Whether it is a wait or a first event, which use no data and have no chain badge.
pub(super) fn only_waits(task: &Task) -> bool {
    matches!(task.kind, TaskKind::Wait | TaskKind::FirstEvent)
}

/// The rule tasks, first events and frames that come before a task, and are not around it.
pub(super) fn earlier_deciders<'a>(
    model: &'a Global,
    task: &'a Task,
) -> impl Iterator<Item = Decider<'a>> {
    let is_task = |item: &Item<Task>| *item.id() == task.id;
    let earlier = model.items().take_while(move |item| !is_task(item));
    earlier.filter_map(move |item| {
        let is_around = || items_in(std::slice::from_ref(item)).any(is_task);
        item.decider().filter(|_| !is_around())
    })
}

/// Whether a branch ends the process early.
pub(super) fn ends_early(model: &Global, split: &NodeId, index: usize) -> bool {
    matches!(model.item_of(split), Some(Item::Block(block))
        if block.branches.get(index).is_some_and(|it| it.ends_early()))
}

/// Whether the node is a start, end or gateway whose actor follows its neighbours. Nothing for any other.
pub(super) fn is_derived(model: &Global, node: &NodeId) -> Option<bool> {
    let event = [&model.start, &model.end]
        .into_iter()
        .find(|it| it.id == *node);
    event
        .map(|it| it.derived)
        .or_else(|| match model.item_of(node)? {
            Item::Block(block) if block.split.id == *node => Some(block.split.derived),
            Item::Block(block) => Some(block.join.derived),
            _ => None,
        })
}

/// The exclusive block that a rule task decides.
fn block_of<'a>(model: &'a Global, task: &Task) -> Option<&'a Block<Task>> {
    let decision = task.decision_id()?;
    model.items().find_map(|item| match item {
        Item::Block(block) => match &block.kind {
            BlockKind::Exclusive(own) => (own == decision).then_some(block),
            BlockKind::Parallel => None,
        },
        _ => None,
    })
}

/// Every node that has an actor, with that actor.
pub(super) fn owned_nodes(model: &Global) -> impl Iterator<Item = (&NodeId, &ActorId)> {
    let events = [&model.start, &model.end].map(|event| (&event.id, &event.actor));
    let items = model.items().flat_map(|item| {
        let join = matches!(item, Item::Block(_)).then(|| (item.exit_id(), item.exit_actor()));
        let events = item.events().iter().map(|it| &it.id);
        let own = [item.id()].into_iter().chain(events);
        own.map(|id| (id, item.entry_actor())).chain(join)
    });
    events.into_iter().chain(items)
}

/// The actors of some nodes, each once.
pub(super) fn actors_of<'a>(model: &'a Global, nodes: &[NodeId]) -> Vec<&'a ActorId> {
    let nodes: FxHashSet<_> = nodes.iter().collect();
    let mut actors = Vec::new();
    for (node, actor) in owned_nodes(model) {
        if nodes.contains(node) && !actors.contains(&actor) {
            actors.push(actor);
        }
    }
    actors
}
