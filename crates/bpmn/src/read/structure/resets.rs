//! Lets rule tasks repeat decisions that are made on some ways only.
//!
//! Before the block that may skip such a decision, a task resets it to `false`. So the repetition
//! finds neither nothing nor the outcome of an earlier round.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use unbraid_model::{
    ActorId, BlockKind, Branch, DecisionId, IdPool, Item, NodeId, Outcome, Repeat, Task, each_item,
};

use super::{Stretch, Test, forms};
use crate::read::NoteKind;
use crate::read::context::Context;
use crate::read::vocabulary::quote;

/// One of the sequences around a task.
#[derive(Clone, PartialEq)]
struct Level {
    owner: NodeId,
    position: usize,
    is_exclusive: bool,
}

/// A task, what it repeats, and the sequences around it.
type Repetition = (NodeId, Repeat, Vec<Level>);

/// Where the decisions are made, and where they are repeated.
#[derive(Default)]
struct Survey {
    made: FxHashMap<DecisionId, (Vec<Level>, ActorId)>,
    repeated: Vec<Repetition>,
    /// By each frame, the way after it that is taken if nothing interrupts it.
    done_ways: FxHashMap<NodeId, Level>,
}

#[derive(Default)]
struct Additions {
    /// By the split of the block that they precede.
    resets: FxHashMap<NodeId, BTreeMap<DecisionId, ActorId>>,
    /// By the decision whose block they follow.
    copies: FxHashMap<DecisionId, Vec<Item<Task>>>,
    /// By the split of the block whose way `done` they begin.
    lifted: FxHashMap<NodeId, Vec<Item<Task>>>,
    /// The tasks that now repeat such a copy.
    redirected: FxHashMap<NodeId, DecisionId>,
    renamed: BTreeSet<DecisionId>,
}

pub(in crate::read) fn provide(cx: &mut Context<'_>, items: &mut Vec<Item<Task>>) {
    if !cx.is_merged && cx.recalled.tasks.is_empty() {
        return;
    }
    let mut survey = Survey::of(cx, items);
    while lift_out_of_frames(cx, &survey, items) {
        survey = Survey::of(cx, items);
    }
    let mut additions = Additions::default();
    for ((task, repeat, _), unshared, decider) in survey.repetitions() {
        let skipping = unshared.iter().find(|it| it.is_exclusive);
        let mut decision = repeat.decision.clone();
        if skipping.is_some() && repeat.when.contains(&Outcome::of(false)) {
            decision = additions.avoid_false(cx, task, repeat, decider);
        }
        if let Some(block) = skipping {
            let resets = additions.resets.entry(block.owner.clone()).or_default();
            resets.insert(decision, decider.clone());
        }
    }
    additions.insert(cx, items);
    rename_outcomes(items, &additions.renamed);
}

/// An interruption voids the decisions in a frame. So a task beyond the frame's way `done` repeats
/// a copy that is made on that way. Returns whether any task was changed.
fn lift_out_of_frames(cx: &mut Context<'_>, survey: &Survey, items: &mut Vec<Item<Task>>) -> bool {
    let mut additions = Additions::default();
    for ((task, repeat, levels), unshared, decider) in survey.repetitions() {
        let around = unshared.iter().rev();
        let mut ways = around.filter_map(|it| survey.done_ways.get(&it.owner));
        let is_recalled = cx.recalled.tasks.contains(task);
        if let Some(way) = ways.find(|it| is_recalled && !levels.contains(it)) {
            let (_, copy) = additions.redirect(cx, task, repeat, decider);
            cx.recalled.tasks.extend(copy.first_id());
            let lifted = additions.lifted.entry(way.owner.clone()).or_default();
            lifted.extend(copy.into_items());
        }
    }
    let changes = !additions.lifted.is_empty();
    if changes {
        additions.insert(cx, items);
    }
    changes
}

fn is_done(way: &Branch<Task>) -> bool {
    way.outcome.as_ref().is_some_and(Outcome::is_done)
}

impl Survey {
    fn of(cx: &Context<'_>, items: &[Item<Task>]) -> Self {
        let mut survey = Self::default();
        survey.walk(cx, items, &mut Vec::new());
        survey
    }

    /// Each with the sequences that are around its decision and not around itself, and the decider.
    fn repetitions(&self) -> impl Iterator<Item = (&Repetition, &[Level], &ActorId)> {
        self.repeated.iter().filter_map(|repetition| {
            let (_, repeat, levels) = repetition;
            let (made_in, decider) = self.made.get(&repeat.decision)?;
            let shared = made_in.iter().zip(levels).take_while(|(a, b)| a == b);
            Some((repetition, &made_in[shared.count()..], decider))
        })
    }

    fn walk(&mut self, cx: &Context<'_>, items: &[Item<Task>], levels: &mut Vec<Level>) {
        for (item, next) in items.iter().zip(1..) {
            if let (Item::Sub(sub), Some(Item::Block(ways))) = (item, items.get(next))
                && sub.frame.is_some()
                && let Some(position) = ways.branches.iter().position(is_done)
            {
                let level = Level {
                    owner: ways.split.id.clone(),
                    position,
                    is_exclusive: true,
                };
                self.done_ways.insert(sub.id.clone(), level);
            }
            if let Some(it) = item.decider() {
                self.made
                    .insert(it.decision.clone(), (levels.clone(), it.actor.clone()));
            }
            if let Item::Leaf(task) = item {
                let repeat = task.decision.as_ref().and_then(|it| it.repeats.clone());
                // Also those of the stage that plays pools together, which look like a file's own.
                let is_added = cx.recalled.tasks.contains(&task.id) || cx.is_merged;
                if let Some(repeat) = repeat.filter(|_| is_added) {
                    self.repeated
                        .push((task.id.clone(), repeat, levels.clone()));
                }
            }
            let is_exclusive = matches!(item, Item::Block(it) if it.kind != BlockKind::Parallel);
            for (position, inner) in item.sequences().enumerate() {
                let owner = item.id().clone();
                levels.push(Level {
                    owner,
                    position,
                    is_exclusive,
                });
                self.walk(cx, inner, levels);
                levels.pop();
            }
        }
    }
}

impl Additions {
    /// A reset must not pass for the outcome that `task` tests. Returns the decision that it tests now.
    fn avoid_false(
        &mut self,
        cx: &mut Context<'_>,
        task: &NodeId,
        repeat: &Repeat,
        decider: &ActorId,
    ) -> DecisionId {
        let decision = &repeat.decision;
        if !cx.recalled.fixed.contains(decision) {
            self.renamed.insert(decision.clone());
            return decision.clone();
        }
        let (copied, items) = self.redirect(cx, task, repeat, decider);
        let copies = self.copies.entry(decision.clone()).or_default();
        copies.extend(items.into_items());
        copied
    }

    /// Lets `task` repeat a copy of its decision. Returns that, and the items that make it.
    fn redirect(
        &mut self,
        cx: &mut Context<'_>,
        task: &NodeId,
        repeat: &Repeat,
        decider: &ActorId,
    ) -> (DecisionId, Stretch) {
        let test = Test {
            decision: repeat.decision.clone(),
            decider: decider.clone(),
            when: repeat.when.clone(),
            label: String::new(),
        };
        let (copy, items) = forms::copy(cx, task, &test);
        self.redirected.insert(task.clone(), copy.decision.clone());
        (copy.decision, items)
    }

    fn insert(&mut self, cx: &mut Context<'_>, items: &mut Vec<Item<Task>>) {
        for mut item in std::mem::take(items) {
            item.sequences_mut()
                .for_each(|inner| self.insert(cx, inner));
            let mut copies = None;
            match &mut item {
                Item::Leaf(task) => {
                    if let (Some(own), Some(decision)) =
                        (&mut task.decision, self.redirected.remove(&task.id))
                    {
                        let when = vec![Outcome::of(true)];
                        own.repeats = Some(Repeat { decision, when });
                    }
                }
                Item::Block(block) => {
                    for (decision, decider) in
                        self.resets.remove(&block.split.id).unwrap_or_default()
                    {
                        let sentence = "Decisions that are repeated where they may have been skipped are first reset, by a task that runs by itself";
                        cx.notes.tally(
                            NoteKind::Rewritten,
                            "reset",
                            sentence,
                            quote(decision.as_str()),
                        );
                        let reset = forms::reset(cx, &block.split.id, &decision, &decider);
                        // Nothing may come between a block and its rule task.
                        items.insert(items.len().saturating_sub(1), Item::Leaf(reset));
                    }
                    if let Some(lifted) = self.lifted.remove(&block.split.id)
                        && let Some(way) = block.branches.iter_mut().find(|it| is_done(it))
                    {
                        way.items.splice(..0, lifted);
                    }
                    if let BlockKind::Exclusive(decision) = &block.kind {
                        copies = self.copies.remove(decision);
                    }
                }
                Item::Sub(_) => {}
            }
            items.push(item);
            items.extend(copies.unwrap_or_default());
        }
    }
}

/// Makes `yes` and `no` of the outcomes `true` and `false` of these decisions.
fn rename_outcomes(items: &mut [Item<Task>], decisions: &BTreeSet<DecisionId>) {
    let mut names: FxHashMap<DecisionId, [(Outcome, Outcome); 2]> = FxHashMap::default();
    // A block comes before the tasks that repeat its decision.
    each_item(items, &mut |item| match item {
        Item::Block(block) => {
            let BlockKind::Exclusive(decision) = &block.kind else {
                return;
            };
            if decisions.contains(decision) {
                let mut taken = IdPool::default();
                for outcome in block.branches.iter().flat_map(|it| &it.outcome) {
                    taken.reserve(outcome.clone());
                }
                let pairs = [(true, "yes"), (false, "no")]
                    .map(|(old, new)| (Outcome::of(old), taken.fresh(new)));
                let outcomes = block.branches.iter_mut().flat_map(|it| &mut it.outcome);
                outcomes.for_each(|it| rename(it, &pairs));
                names.insert(decision.clone(), pairs);
            }
        }
        Item::Leaf(task) => {
            if let Some(repeat) = task.decision.as_mut().and_then(|it| it.repeats.as_mut())
                && let Some(pairs) = names.get(&repeat.decision)
            {
                repeat.when.iter_mut().for_each(|it| rename(it, pairs));
                for (old, new) in pairs {
                    task.name = task.name.replace(&format!("“{old}”"), &format!("“{new}”"));
                }
            }
        }
        Item::Sub(_) => {}
    });
}

fn rename(outcome: &mut Outcome, pairs: &[(Outcome, Outcome)]) {
    if let Some((_, new)) = pairs.iter().find(|(old, _)| old == outcome) {
        *outcome = new.clone();
    }
}
