//! Lets rule tasks repeat decisions that are made on some ways only.
//!
//! Before the block that may skip such a decision, a task resets it to `false`. So the repetition
//! finds neither nothing nor the outcome of an earlier round.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use unbraid_model::{
    ActorId, BlockKind, DecisionId, IdPool, Item, NodeId, Outcome, Repeat, Task, each_item,
};

use super::{Test, forms};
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

/// Where the decisions are made, and where they are repeated.
#[derive(Default)]
struct Survey {
    made: FxHashMap<DecisionId, (Vec<Level>, ActorId)>,
    repeated: Vec<(NodeId, Repeat, Vec<Level>)>,
}

#[derive(Default)]
struct Additions {
    /// By the split of the block that they precede.
    resets: FxHashMap<NodeId, BTreeMap<DecisionId, ActorId>>,
    /// By the decision whose block they follow.
    copies: FxHashMap<DecisionId, Vec<Item<Task>>>,
    /// The tasks that now repeat such a copy.
    redirected: FxHashMap<NodeId, DecisionId>,
    renamed: BTreeSet<DecisionId>,
}

pub(in crate::read) fn provide(cx: &mut Context<'_>, items: &mut Vec<Item<Task>>) {
    if cx.recalled.tasks.is_empty() {
        return;
    }
    let mut survey = Survey::default();
    survey.walk(cx, items, &mut Vec::new());
    let mut additions = Additions::default();
    for (task, repeat, levels) in &survey.repeated {
        let Some((made_in, decider)) = survey.made.get(&repeat.decision) else {
            continue;
        };
        let shared = made_in
            .iter()
            .zip(levels)
            .take_while(|(a, b)| a == b)
            .count();
        let skipping = made_in[shared..].iter().find(|it| it.is_exclusive);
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

impl Survey {
    fn walk(&mut self, cx: &Context<'_>, items: &[Item<Task>], levels: &mut Vec<Level>) {
        for item in items {
            if let Some(it) = item.decider() {
                self.made
                    .insert(it.decision.clone(), (levels.clone(), it.actor.clone()));
            }
            if let Item::Leaf(task) = item {
                let repeat = task.decision.as_ref().and_then(|it| it.repeats.clone());
                if let Some(repeat) = repeat.filter(|_| cx.recalled.tasks.contains(&task.id)) {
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
        let Repeat { decision, when } = repeat;
        if !cx.recalled.fixed.contains(decision) {
            self.renamed.insert(decision.clone());
            return decision.clone();
        }
        let test = Test {
            decision: decision.clone(),
            decider: decider.clone(),
            when: when.clone(),
            label: String::new(),
        };
        let (
            Test {
                decision: copied, ..
            },
            items,
        ) = forms::copy(cx, task, &test);
        self.copies
            .entry(decision.clone())
            .or_default()
            .extend(items.into_items());
        self.redirected.insert(task.clone(), copied.clone());
        copied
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
