//! New tasks and blocks, and whose they are.

use std::sync::Arc;

use super::visit::Items;
use crate::marks::Mark;
use crate::romanise::id_for;
use crate::{
    ActorId, Block, BlockKind, BodyEvent, Branch, CatchEvent, DecisionId, Exec, Foreign, Frame,
    Gateway, Global, IdPool, Item, MAX_DEPTH, NodeId, Outcome, Reminder, SequenceId, Shape, Slot,
    SubProcess, Task, Timer, Trigger, hidden, items_in,
};

const DECISION: &str = "decision";
const FIRST: &str = "first";
const AGAIN: &str = "again";
/// How the decision of a new frame ends, after the name of its work.
pub(super) const DEADLINE: &str = "deadline";
/// The stems of the decisions that no name has been given for.
pub(super) const STAND_IN_DECISIONS: [&str; 4] = [DECISION, FIRST, AGAIN, DEADLINE];

/// The content of an element that gets its id from its first name.
fn provisional() -> Option<Arc<Foreign>> {
    let mut content = None;
    Mark::ProvisionalId.put_in(&mut content);
    content
}

/// Makes items under ids that the model does not use.
pub(super) struct Factory {
    pub(super) ids: IdPool,
    pub(super) decisions: IdPool,
}

impl Factory {
    pub(super) fn new(model: &Global) -> Self {
        let mut decisions = IdPool::default();
        for decider in model.deciders() {
            decisions.reserve(decider.decision.clone());
        }
        let ids = model.id_pool();
        Self { ids, decisions }
    }

    /// A shape around `content`, which goes into the first branch. A task has none.
    pub(super) fn shape(&mut self, shape: Shape, actor: &ActorId, mut content: Items) -> Items {
        match shape {
            Shape::Task => vec![Item::Leaf(self.unnamed("task", "", actor))],
            Shape::Exclusive => {
                let decision: DecisionId = self.decisions.fresh(DECISION);
                let task = self.unnamed("decide", "Decide", actor);
                let task = Item::Leaf(task.deciding(decision.clone()));
                vec![
                    task,
                    self.block(BlockKind::Exclusive(decision), actor, content),
                ]
            }
            Shape::Parallel => vec![self.block(BlockKind::Parallel, actor, content)],
            Shape::Loop => {
                let mut sub = self.sub_process("loop", actor, content);
                self.close_loop(&mut sub, actor);
                vec![Item::Sub(sub)]
            }
            Shape::SubProcess => {
                if content.is_empty() {
                    content = self.shape(Shape::Task, actor, content);
                }
                vec![Item::Sub(self.sub_process("subprocess", actor, content))]
            }
            Shape::Wait => {
                let wait = self.unnamed("wait", "", actor);
                vec![Item::Leaf(
                    wait.waiting_for(Trigger::Timer(Timer::read("P1D"))),
                )]
            }
            Shape::FirstEvent => self.first_event(actor, content),
            Shape::Frame => self.frame(actor, content),
        }
    }

    fn first_event(&mut self, actor: &ActorId, content: Items) -> Items {
        let decision: DecisionId = self.decisions.fresh(FIRST);
        let gateway = self.unnamed("first", "", actor);
        let id: NodeId = self.ids.fresh(&format!("{}_received", gateway.id));
        let message = CatchEvent {
            foreign: provisional(),
            ..CatchEvent::new(id, "received", Trigger::Message(String::new()))
        };
        let late = self.timer_event(&gateway.id, "late".into());
        let branches = vec![
            Branch::new(Some(message.outcome.clone()), content),
            Branch::new(Some(late.outcome.clone()), Vec::new()),
        ];
        let ways = self.ways(&gateway.id, &decision, actor, branches);
        vec![
            Item::Leaf(gateway.first_of(decision, vec![message, late])),
            ways,
        ]
    }

    /// The chain is the arbiter of work that it sees, and `actor` that of any other.
    fn frame(&mut self, actor: &ActorId, mut content: Items) -> Items {
        if content.is_empty() {
            content = self.shape(Shape::Task, actor, content);
        }
        let is_chained = actor.is_chain()
            || items_in(&content).any(|item| {
                let is_seen = item.as_leaf().is_some_and(|it| it.exec != Exec::OffChain);
                is_seen || item.entry_actor().is_chain() || item.exit_actor().is_chain()
            });
        let arbiter = if is_chained {
            ActorId::chain()
        } else {
            actor.clone()
        };
        let is_alone = content.len() == 1;
        let plain = content
            .pop_if(|it| is_alone && matches!(it, Item::Sub(sub) if sub.repeat_on.is_none()));
        let (mut sub, implicit) = match plain {
            Some(Item::Sub(sub)) if is_chained => (
                SubProcess {
                    actor: arbiter,
                    ..sub
                },
                false,
            ),
            Some(Item::Sub(sub)) => (sub, false),
            _ => {
                let mut sub = self.sub_process("frame", &arbiter, content);
                let mark = sub.foreign.take();
                let implicit = sub.may_be_implicit();
                sub.foreign = mark.filter(|_| !implicit);
                if implicit {
                    [sub.id, sub.start.id, sub.end.id] =
                        hidden::frame_ids(sub.body[0].id(), &mut self.ids);
                }
                (sub, implicit)
            }
        };
        let work = match sub.body.first() {
            Some(Item::Leaf(task)) if sub.name.is_empty() => &task.name,
            Some(Item::Sub(inner)) if sub.name.is_empty() => &inner.name,
            _ => &sub.name,
        };
        let wanted = match id_for(work, DEADLINE) {
            unnamed if unnamed == DEADLINE => unnamed,
            work => format!("{work}_{DEADLINE}"),
        };
        let decision: DecisionId = self.decisions.fresh(&wanted);
        let late = self.timer_event(&sub.id, "late".into());
        let branches =
            [Outcome::done(), late.outcome.clone()].map(|it| Branch::new(Some(it), Vec::new()));
        let ways = self.ways(&sub.id, &decision, &sub.actor, branches.into());
        sub.frame = Some(Box::new(Frame {
            implicit,
            ..Frame::new(decision, vec![late])
        }));
        vec![Item::Sub(sub), ways]
    }

    pub(super) fn timer_event(&mut self, owner: &NodeId, outcome: Outcome) -> CatchEvent {
        let id: NodeId = self.ids.fresh(&format!("{owner}_{outcome}"));
        CatchEvent {
            foreign: provisional(),
            ..CatchEvent::new(id, outcome, Trigger::Timer(Timer::read("P7D")))
        }
    }

    fn ways(
        &mut self,
        owner: &NodeId,
        decision: &DecisionId,
        actor: &ActorId,
        branches: Vec<Branch<Task>>,
    ) -> Item<Task> {
        let join: NodeId = self.ids.fresh(&format!("{owner}_ways_join"));
        Item::Block(Block {
            kind: BlockKind::Exclusive(decision.clone()),
            split: Gateway::new(hidden::split_id(&join, &mut self.ids), actor.clone()),
            branches,
            join: Gateway::derived(join, actor),
        })
    }

    pub(super) fn reminder(&mut self, actor: &ActorId) -> Reminder<Task> {
        let [id, start, end] = self.scope_ids("reminder");
        Reminder {
            id,
            name: String::new(),
            timer: Timer::read("R/P3D"),
            start: BodyEvent::new(start),
            body: vec![Item::Leaf(self.task("remind", "Send a reminder", actor))],
            end: BodyEvent::new(end),
            foreign: provisional(),
        }
    }

    pub(super) fn task(&mut self, stem: &str, name: &str, actor: &ActorId) -> Task {
        let mut task = Task::new(self.ids.fresh::<NodeId>(stem), name, actor.clone());
        if actor.is_chain() {
            task.exec = Exec::OnChain;
        }
        task
    }

    /// A task whose name, if it has one, only stands in for the user's.
    fn unnamed(&mut self, stem: &str, name: &str, actor: &ActorId) -> Task {
        Task {
            foreign: provisional(),
            ..self.task(stem, name, actor)
        }
    }

    pub(super) fn close_loop(&mut self, sub: &mut SubProcess<Task>, actor: &ActorId) {
        let decision: DecisionId = self.decisions.fresh(AGAIN);
        let task = self.unnamed("repeat", "Another round?", actor);
        sub.body.push(Item::Leaf(task.deciding(decision.clone())));
        sub.repeat_on = Some(decision);
    }

    fn block(&mut self, kind: BlockKind, actor: &ActorId, content: Items) -> Item<Task> {
        let outcome = |value| (kind != BlockKind::Parallel).then(|| Outcome::of(value));
        let branches = vec![
            Branch::new(outcome(true), content),
            Branch::new(outcome(false), Vec::new()),
        ];
        let [mut split, join] =
            ["split", "join"].map(|stem| Gateway::derived(self.ids.fresh(stem), actor));
        split.foreign = provisional();
        Item::Block(Block {
            kind,
            split,
            branches,
            join,
        })
    }

    fn sub_process(&mut self, stem: &str, actor: &ActorId, body: Items) -> SubProcess<Task> {
        SubProcess {
            foreign: provisional(),
            ..SubProcess::new(self.scope_ids(stem), actor.clone(), body)
        }
    }

    /// For a sub-process or a reminder, and for its start and end.
    fn scope_ids(&mut self, stem: &str) -> [NodeId; 3] {
        let id: NodeId = self.ids.fresh(stem);
        let [start, end] = ["start", "end"].map(|event| self.ids.fresh(&format!("{id}_{event}")));
        [id, start, end]
    }
}

/// The participant next to a slot: the nearest before it, else after it, else around its block.
/// The chain is passed over, since few new tasks are meant for it.
pub(super) fn neighbour(model: &Global, slot: &Slot) -> ActorId {
    let outwards = |slot: &Slot| model.slot_of(slot.sequence.owner()?);
    let slots = std::iter::successors(Some(slot.clone()), outwards);
    let nearest = (slots.take(MAX_DEPTH + 1)).find_map(|slot| participant_beside(model, &slot));
    let first = model.actors.first().map(|actor| &actor.id);
    nearest.or(first).cloned().unwrap_or_else(ActorId::chain)
}

/// The participant who has control before a slot. At the head of a branch, that is not whoever acts in it.
pub(super) fn predecessor(model: &Global, slot: &Slot) -> ActorId {
    let before_block = match &slot.sequence {
        SequenceId::Branch(split, _) if slot.index == 0 => model.slot_of(split),
        _ => None,
    };
    neighbour(model, before_block.as_ref().unwrap_or(slot))
}

fn participant_beside<'a>(model: &'a Global, slot: &Slot) -> Option<&'a ActorId> {
    let (before, after) = model
        .sequence(&slot.sequence)?
        .split_at_checked(slot.index)?;
    let owner = slot.sequence.owner().and_then(|id| model.item_of(id));
    (before.iter().rev().map(Item::exit_actor))
        .chain(after.iter().map(Item::entry_actor))
        .chain([owner.map_or(&model.start.actor, Item::entry_actor)])
        .find(|actor| !actor.is_chain())
}
