//! Finds the conditions that make each decision, wherever the model keeps them.

use rustc_hash::FxHashMap;
use unbraid_model::{
    Block, Decision, DecisionId, Foreign, Item, Leaf, LeafRef, Outcome, Process, SubProcess, Task,
    XmlElement, ub,
};

use super::Code;
use super::camunda7_value;
use crate::write::is_default;
use crate::write::marks::Mark;
use crate::write::markup::{BPMN, PLAIN, UB, child_elements, text_of};

/// The conditions of one decision.
pub enum Conditions<'a> {
    /// The first that holds gives the outcome.
    First {
        /// Each condition with its outcome, in their order.
        cases: Vec<(&'a XmlElement, Outcome)>,
        /// The outcomes without a condition.
        others: Vec<Outcome>,
    },
    /// Each says whether one branch of an inclusive block runs.
    Each(Vec<Way<'a>>),
}

/// A branch of an inclusive block.
pub struct Way<'a> {
    /// What users call it.
    pub label: &'a str,
    /// The outcomes with which it runs.
    pub when: &'a [Outcome],
    /// Without one, it always runs.
    pub condition: Option<&'a XmlElement>,
}

/// The condition of a flow, or of the only flow out of a task.
pub fn condition_on(content: Option<&Foreign>) -> Option<&XmlElement> {
    BPMN.find(&content?.children, "conditionExpression")
        .filter(says_something)
}

fn says_something(condition: &&XmlElement) -> bool {
    !text_of(condition).is_empty() || camunda7_value(&condition.attributes, "resource").is_some()
}

impl<'a> Conditions<'a> {
    /// For each decision that has conditions, or is that of an inclusive block.
    pub fn index<L: Leaf>(process: &'a Process<L>) -> FxHashMap<&'a DecisionId, Self> {
        let tasks = process.leaves().filter_map(|leaf| match leaf.view() {
            LeafRef::Task(task) => Some((task.decision_id()?, task)),
            _ => None,
        });
        let rule_tasks: FxHashMap<&DecisionId, &Task> = tasks.collect();
        let mut index = FxHashMap::default();
        for item in process.items() {
            let Some(task) = item
                .choice()
                .and_then(|it| rule_tasks.get(it.decision).copied())
            else {
                continue;
            };
            let Some(Decision { id, repeats, .. }) = &task.decision else {
                continue;
            };
            match (item, repeats) {
                (Item::Block(block), Some(repeat)) if Mark::Way.is_on(task) => {
                    let ways = index
                        .entry(&repeat.decision)
                        .or_insert(Self::Each(Vec::new()));
                    if let Self::Each(ways) = ways {
                        ways.extend(Way::of(block, &repeat.when));
                    }
                }
                (Item::Block(block), None) => {
                    index.extend(Self::of_block(block).map(|it| (id, it)))
                }
                (Item::Sub(sub), None) => index.extend(Self::of_loop(sub).map(|it| (id, it))),
                // A loop that tests first repeats the decision at the top of its body.
                (Item::Sub(sub), Some(repeat)) if repeat.when == [Outcome::of(true)] => {
                    index.extend(Self::of_loop(sub).map(|it| (&repeat.decision, it)));
                }
                _ => {}
            }
        }
        index
    }

    /// Each condition, in the order of evaluation.
    pub fn all(&self) -> Vec<&'a XmlElement> {
        match self {
            Self::First { cases, .. } => cases.iter().map(|it| it.0).collect(),
            Self::Each(ways) => ways.iter().filter_map(|it| it.condition).collect(),
        }
    }

    /// Whether none is in a language that an engine knows.
    pub fn are_prose(&self) -> bool {
        self.all()
            .into_iter()
            .all(|it| Code::of_condition(it).is_prose())
    }

    fn first(ways: impl IntoIterator<Item = (Option<&'a XmlElement>, Outcome)>) -> Option<Self> {
        let (mut cases, mut others) = (Vec::new(), Vec::new());
        for (condition, outcome) in ways {
            match condition {
                Some(condition) => cases.push((condition, outcome)),
                None => others.push(outcome),
            }
        }
        (!cases.is_empty()).then_some(Self::First { cases, others })
    }

    fn of_block<L>(block: &'a Block<L>) -> Option<Self> {
        Self::first(block.branches.iter().filter_map(|branch| {
            let flow = branch.foreign.as_deref().filter(|it| !is_default(Some(it)));
            Some((condition_on(flow), branch.outcome.clone()?))
        }))
    }

    fn of_loop<L>(sub: &'a SubProcess<L>) -> Option<Self> {
        let content = sub.foreign.as_deref()?;
        let marker = BPMN.find(&content.children, "standardLoopCharacteristics");
        let mut inside = marker.into_iter().flat_map(child_elements);
        let again = inside.find(|it| BPMN.names(&it.name, "loopCondition"));
        let leave = UB.find(&content.extensions, ub::EXIT_CONDITION);
        let mut ways = [(again, true), (leave, false)]
            .map(|(condition, repeats)| (condition.filter(says_something), Outcome::of(repeats)));
        if leave.is_some_and(|it| PLAIN.value(&it.attributes, "first") == Some("true")) {
            ways.reverse();
        }
        Self::first(ways)
    }
}

impl<'a> Way<'a> {
    fn of<L>(block: &'a Block<L>, when: &'a [Outcome]) -> Option<Self> {
        let mut branches = block.branches.iter();
        let taken = branches.find(|it| it.outcome.as_ref().is_some_and(Outcome::is_true))?;
        Some(Self {
            label: taken.label(),
            when,
            condition: condition_on(taken.foreign.as_deref()),
        })
    }
}
