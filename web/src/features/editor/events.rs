//! Waits, events and reminders: where they are in the model, and what can be chosen for them.

use unbraid_model::{
    Block, CatchEvent, Edit, Global, Item, NodeId, Outcome, Reminder, SubProcess, Task, Timer,
    Trigger,
};

use super::choice::Choice;
use super::command::Command;
use super::glyphs::Glyph;
use super::text::Text;

/// What a new timer waits for.
const A_WEEK: &str = "P7D";

/// An event of a frame or first event, and the branch that it leads to.
pub(super) struct Way<'a> {
    /// The frame or first event.
    pub(super) owner: &'a Item<Task>,
    pub(super) event: &'a CatchEvent,
    pub(super) block: &'a Block<Task>,
    pub(super) position: usize,
}

impl<'a> Way<'a> {
    pub(super) fn of(model: &'a Global, node: &NodeId) -> Option<Self> {
        let owner = model.item_of(node)?;
        let event = owner.events().iter().find(|it| it.id == *node)?;
        let block = ways_of(model, owner)?;
        Some(Self {
            owner,
            event,
            block,
            position: position_of(block, &event.outcome)?,
        })
    }

    pub(super) fn is_on_frame(&self) -> bool {
        matches!(self.owner, Item::Sub(_))
    }
}

pub(super) fn position_of(block: &Block<Task>, outcome: &Outcome) -> Option<usize> {
    let mut branches = block.branches.iter();
    branches.position(|it| it.outcome.as_ref() == Some(outcome))
}

/// The block whose branches are the ways of a frame or first event.
pub(super) fn ways_of<'a>(model: &'a Global, owner: &Item<Task>) -> Option<&'a Block<Task>> {
    let slot = model.slot_of(owner.id())?;
    let items = model.sequence(&slot.sequence)?.get(slot.index..)?;
    unbraid_diagram::figures(items).next()?.ways
}

/// The frame or first event whose ways are the branches of a block.
pub(super) fn owner_of<'a>(model: &'a Global, block: &Block<Task>) -> Option<&'a Item<Task>> {
    let slot = model.slot_of(&block.split.id)?;
    let items = model.sequence(&slot.sequence)?;
    let figure = unbraid_diagram::figures(items.get(slot.index.checked_sub(1)?..)?).next()?;
    figure.ways.map(|_| figure.item)
}

/// The frame whose events are drawn on this task, loop or sub-process.
pub(super) fn frame_on<'a>(model: &'a Global, node: &NodeId) -> Option<&'a Item<Task>> {
    model.items().find(|item| match item {
        Item::Sub(sub @ SubProcess { frame: Some(_), .. }) => {
            sub.host().map_or(&sub.id, Item::id) == node
        }
        _ => false,
    })
}

/// The reminder with this id, or with this start or end.
pub(super) fn reminder<'a>(model: &'a Global, node: &NodeId) -> Option<&'a Reminder<Task>> {
    let mut reminders = model.item_of(node)?.reminders().iter();
    reminders.find(|it| [&it.id, &it.start.id, &it.end.id].contains(&node))
}

/// What a wait, an event, a reminder or its start waits for.
pub(super) fn trigger(model: &Global, node: &NodeId) -> Option<Trigger> {
    if let Some(reminder) = reminder(model, node).filter(|it| it.end.id != *node) {
        return Some(Trigger::Timer(reminder.timer.clone()));
    }
    let item = model.item_of(node)?;
    match item.events().iter().find(|it| it.id == *node) {
        Some(event) => Some(event.trigger.clone()),
        None => item.as_leaf()?.trigger.clone(),
    }
}

/// Whether a wait or event has a definition from another tool, which says more than its trigger.
pub(super) fn has_foreign_definition(model: &Global, node: &NodeId) -> bool {
    let foreign =
        model.item_of(node).and_then(
            |item| match item.events().iter().find(|it| it.id == *node) {
                Some(event) => event.foreign.as_ref(),
                None => item.as_leaf()?.foreign.as_ref(),
            },
        );
    let mut children = foreign.into_iter().flat_map(|it| &it.children);
    children.any(|it| it.name.local.ends_with("EventDefinition"))
}

/// The text that says what a node waits for, if it waits.
pub(super) fn awaited(model: &Global, node: &NodeId) -> Option<Text> {
    let node = reminder(model, node)
        .filter(|it| it.id == *node)
        .map_or(node, |it| &it.start.id);
    Some(Text::Awaited(
        node.clone(),
        Sort::of(&trigger(model, node)?),
    ))
}

/// The nodes, and the joins of their ways that have gone with their arbiter so far. One that
/// follows its neighbours does so by itself.
pub(super) fn with_joins(model: &Global, nodes: &[NodeId]) -> Vec<NodeId> {
    let is_picked = |item: &&Item<Task>| {
        let mut events = item.events().iter().peekable();
        events.peek().is_some()
            && (nodes.contains(item.id()) || events.any(|it| nodes.contains(&it.id)))
    };
    let joins = model.items().filter(is_picked).filter_map(|owner| {
        let join = &ways_of(model, owner)?.join;
        (!join.derived && join.actor == *owner.entry_actor()).then(|| join.id.clone())
    });
    nodes.iter().cloned().chain(joins).collect()
}

/// A kind of trigger.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Sort {
    Time,
    Message,
    Signal,
    Condition,
    Error,
}

impl Sort {
    const ALL: [Self; 5] = [
        Self::Time,
        Self::Message,
        Self::Signal,
        Self::Condition,
        Self::Error,
    ];

    pub(super) fn of(trigger: &Trigger) -> Self {
        match trigger {
            Trigger::Timer(_) => Self::Time,
            Trigger::Message(_) => Self::Message,
            Trigger::Signal(_) => Self::Signal,
            Trigger::Condition(_) => Self::Condition,
            Trigger::Error(_) => Self::Error,
        }
    }

    pub(super) fn trigger(self, text: String) -> Trigger {
        match self {
            Self::Time => Trigger::Timer(Timer::typed(&text)),
            Self::Message => Trigger::Message(text),
            Self::Signal => Trigger::Signal(text),
            Self::Condition => Trigger::Condition(text),
            Self::Error => Trigger::Error(text),
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Time => "Time",
            Self::Message => "Message",
            Self::Signal => "Signal",
            Self::Condition => "Condition",
            Self::Error => "Error",
        }
    }

    /// What its text is called.
    pub(super) fn label(self) -> &'static str {
        match self {
            Self::Time | Self::Condition => self.name(),
            Self::Message => "Message name",
            Self::Signal => "Signal name",
            Self::Error => "Error code",
        }
    }

    /// The outcome of such an event, until the user names one.
    fn outcome(self) -> &'static str {
        match self {
            Self::Time => "late",
            Self::Message => "received",
            Self::Signal => "signalled",
            Self::Condition => "met",
            Self::Error => "failed",
        }
    }
}

/// What a wait or an event can be made to wait for. Empty for anything else.
pub(super) fn triggers(model: &Global, node: &NodeId) -> Vec<Choice> {
    let (Some(current), None) = (trigger(model, node), reminder(model, node)) else {
        return Vec::new();
    };
    let way = Way::of(model, node);
    let on_chain = (model.item_of(node)).is_some_and(|it| it.entry_actor().is_chain());
    let is_possible = |sort: &Sort| match sort {
        _ if *sort == Sort::of(&current) => true,
        Sort::Time => true,
        Sort::Message | Sort::Signal | Sort::Condition => !on_chain,
        Sort::Error => !on_chain && way.as_ref().is_some_and(Way::is_on_frame),
    };
    let choice = |sort: Sort| {
        let is_on = sort == Sort::of(&current);
        let trigger = match sort {
            _ if is_on => current.clone(),
            Sort::Time => sort.trigger(A_WEEK.to_owned()),
            _ => sort.trigger(String::new()),
        };
        let (glyph, node) = (Glyph::Sign((&trigger).into()), node.clone());
        let mut edits = vec![Edit::SetTrigger { node, trigger }];
        let renamed = way.as_ref().filter(|_| !is_on);
        edits.extend(renamed.and_then(|way| fitting_outcome(way, sort)));
        let choice = Choice::new(sort.name(), Command::Edit(edits));
        choice.glyph(glyph).on(is_on)
    };
    Sort::ALL
        .into_iter()
        .filter(is_possible)
        .map(choice)
        .collect()
}

/// A message must not be called "late" only because it was a timer first.
fn fitting_outcome(way: &Way<'_>, sort: Sort) -> Option<Edit> {
    let stem = (way.event.outcome.as_str()).trim_end_matches(|it| matches!(it, '_' | '0'..='9'));
    if stem != Sort::of(&way.event.trigger).outcome() {
        return None;
    }
    let numbered = (2..).map(|number| format!("{}_{number}", sort.outcome()));
    let words = [sort.outcome().to_owned()].into_iter().chain(numbered);
    let mut outcomes = words.map(Outcome::from);
    Some(Edit::SetOutcome {
        block: way.block.split.id.clone(),
        index: way.position,
        outcome: outcomes.find(|it| position_of(way.block, it).is_none())?,
    })
}
