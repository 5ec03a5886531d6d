//! A split that takes any number of its ways, made of exclusive and parallel blocks.
//!
//! One rule task decides which set of ways is taken. Then, side by side, each way repeats that
//! decision to run or to be skipped.

use unbraid_model::{BlockKind, Branch, Gateway, IdPool, Outcome, Task, ub};

use super::Stretch;
use super::forms::{self, Choice, block, repeating};
use crate::read::context::Context;
use crate::write::marks::Mark;
use crate::write::markup::{UB, edit};

/// The sets of this many ways are as many as a `u64` has bits.
pub(in crate::read) const MOST_GUARDED: usize = 6;

/// When a way is taken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::read) enum Guard {
    Always,
    /// If its condition holds, or a person says so.
    Own,
    /// If no way with a guard of its own is.
    Default,
}

pub(in crate::read) struct Inclusion {
    /// A branch for each set of ways that can be taken.
    sets: Vec<Branch<Task>>,
    ways: Vec<Way>,
}

struct Way {
    label: String,
    /// A bit for each of the sets that it is in.
    sets: u64,
    is_guarded: bool,
}

impl Inclusion {
    /// Takes the guard, label and one word for each way. Nothing if too many have a guard.
    pub(in crate::read) fn of(ways: &[(Guard, String, Outcome)]) -> Option<Self> {
        let guarded: Vec<usize> = (0..ways.len())
            .filter(|it| ways[*it].0 == Guard::Own)
            .collect();
        if guarded.len() > MOST_GUARDED {
            return None;
        }
        let way = |(guard, label, _): &(Guard, String, Outcome)| Way {
            label: label.clone(),
            sets: 0,
            is_guarded: *guard == Guard::Own,
        };
        let mut inclusion = Self {
            sets: Vec::new(),
            ways: ways.iter().map(way).collect(),
        };
        let mut taken = IdPool::default();
        let empty = (guarded.len() < ways.len()).then_some(0);
        for bits in (1..1_usize << guarded.len()).chain(empty) {
            let chosen = guarded
                .iter()
                .enumerate()
                .filter(|(bit, _)| bits >> bit & 1 == 1);
            let mut chosen: Vec<usize> = chosen.map(|(_, way)| *way).collect();
            if chosen.is_empty() {
                chosen.extend(ways.iter().position(|it| it.0 == Guard::Default));
            }
            for (at, way) in inclusion.ways.iter_mut().enumerate() {
                let is_in = chosen.contains(&at) || ways[at].0 == Guard::Always;
                way.sets |= u64::from(is_in) << inclusion.sets.len();
            }
            let words: Vec<&str> = chosen.iter().map(|it| ways[*it].2.as_str()).collect();
            let labels: Vec<&str> = chosen.iter().map(|it| ways[*it].1.as_str()).collect();
            let word = if words.is_empty() {
                "none".to_owned()
            } else {
                words.join("_and_")
            };
            inclusion.sets.push(Branch {
                name: labels.join(" and "),
                ..Branch::new(Some(taken.fresh(&word)), Vec::new())
            });
        }
        Some(inclusion)
    }

    /// The block that follows the rule task. It has nothing to do but to name the outcomes.
    pub(super) fn outcomes(
        &self,
        cx: &mut Context<'_>,
        choice: &Choice,
        split: &Gateway,
    ) -> Stretch {
        let gateway = Gateway::new(cx.fresh_id(&split.id, "choice"), choice.decider.clone());
        let sets = self.sets.iter().map(|it| (it.clone(), Stretch::default()));
        let kind = BlockKind::Exclusive(choice.decision.clone());
        block(cx, kind, gateway, sets.collect(), None)
    }

    /// The parallel branch that runs `content` whenever the split takes this way.
    pub(super) fn branch(
        &self,
        cx: &mut Context<'_>,
        (choice, split): (&Choice, &Gateway),
        way: usize,
        (mut flow, content): (Branch<Task>, Stretch),
    ) -> (Branch<Task>, Stretch) {
        let way = &self.ways[way];
        flow.outcome = None;
        if flow.foreign.is_some() {
            UB.remove(&mut edit(&mut flow.foreign).attributes, ub::DEFAULT);
        }
        let sets = self
            .sets
            .iter()
            .enumerate()
            .filter(|(bit, _)| way.sets >> bit & 1 == 1);
        let when: Vec<Outcome> = sets.filter_map(|(_, set)| set.outcome.clone()).collect();
        if when.len() == self.sets.len() {
            return (flow, content);
        }
        let name = format!("Was “{}” chosen?", way.label);
        let task = Task::new(
            cx.fresh_id(&split.id, "repeat"),
            name,
            choice.decider.clone(),
        );
        let mut task = repeating(cx, task, &choice.decision, when);
        if way.is_guarded {
            Mark::Way.put_on(&mut task);
        }
        flow.name.clone_from(&way.label);
        (
            Branch::new(None, Vec::new()),
            forms::only_if(cx, task, flow, content),
        )
    }

    /// Lets the first of these ways stand for all, which have met.
    pub(super) fn unite(&mut self, ways: &[usize]) {
        let labels: Vec<&str> = ways
            .iter()
            .take(MOST_GUARDED)
            .map(|it| self.ways[*it].label.as_str())
            .collect();
        self.ways[ways[0]] = Way {
            label: labels.join("” or “"),
            sets: ways.iter().fold(0, |sets, it| sets | self.ways[*it].sets),
            is_guarded: false,
        };
    }
}
