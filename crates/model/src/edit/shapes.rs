//! New tasks and blocks, and whose they are.

use super::visit::Items;
use crate::{
    ActorId, Block, BlockKind, BodyEvent, Branch, DecisionId, Exec, Gateway, Global, IdPool, Item,
    MAX_DEPTH, NodeId, Outcome, Shape, Slot, SubProcess, Task,
};

/// The name of a new exclusive block's rule task.
pub(super) const STAND_IN_NAME: &str = "Decide";
/// The stem of its decision.
pub(super) const STAND_IN_DECISION: &str = "decision";

/// Makes items under ids that the model does not use.
pub(super) struct Factory {
    pub(super) ids: IdPool,
    pub(super) decisions: IdPool,
}

impl Factory {
    pub(super) fn new(model: &Global) -> Self {
        let mut decisions = IdPool::default();
        for decision in model.leaves().filter_map(Task::decision_id) {
            decisions.reserve(decision.clone());
        }
        let ids = model.id_pool();
        Self { ids, decisions }
    }

    /// A shape around `content`, which goes into the first branch. A task has none.
    pub(super) fn shape(&mut self, shape: Shape, actor: &ActorId, mut content: Items) -> Items {
        match shape {
            Shape::Task => vec![Item::Leaf(self.task("task", "", actor))],
            Shape::Exclusive => {
                let decision: DecisionId = self.decisions.fresh(STAND_IN_DECISION);
                let task = self.task("decide", STAND_IN_NAME, actor);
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
        }
    }

    pub(super) fn task(&mut self, stem: &str, name: &str, actor: &ActorId) -> Task {
        let mut task = Task::new(self.ids.fresh::<NodeId>(stem), name, actor.clone());
        if actor.is_chain() {
            task.exec = Exec::OnChain;
        }
        task
    }

    pub(super) fn close_loop(&mut self, sub: &mut SubProcess<Task>, actor: &ActorId) {
        let decision: DecisionId = self.decisions.fresh("again");
        let task = self.task("repeat", "Another round?", actor);
        sub.body.push(Item::Leaf(task.deciding(decision.clone())));
        sub.repeat_on = Some(decision);
    }

    fn block(&mut self, kind: BlockKind, actor: &ActorId, content: Items) -> Item<Task> {
        let outcome = |value| (kind != BlockKind::Parallel).then(|| Outcome::of(value));
        let branches = vec![
            Branch::new(outcome(true), content),
            Branch::new(outcome(false), Vec::new()),
        ];
        let [split, join] = ["split", "join"]
            .map(|stem| Gateway::new(self.ids.fresh::<NodeId>(stem), actor.clone()));
        Item::Block(Block {
            kind,
            split,
            branches,
            join,
        })
    }

    fn sub_process(&mut self, stem: &str, actor: &ActorId, body: Items) -> SubProcess<Task> {
        let id: NodeId = self.ids.fresh(stem);
        let [start, end] = ["start", "end"]
            .map(|event| BodyEvent::new(self.ids.fresh::<NodeId>(&format!("{id}_{event}"))));
        SubProcess {
            id,
            name: String::new(),
            actor: actor.clone(),
            repeat_on: None,
            start,
            body,
            end,
            foreign: None,
        }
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
