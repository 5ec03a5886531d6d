//! The ways in which a drawing can be understood.

use super::sketch::{Shape, Sketch};
use crate::read::xml::Element;

/// How a drawing is understood where its plain meaning cannot work.
#[derive(Clone, Default, PartialEq, Eq)]
pub(super) struct Reading {
    /// A message to a start event goes on with the case, although its pool has begun in another way.
    pub(super) restarts: bool,
    /// An activity with a marker sends and takes its messages once, not in each round.
    pub(super) talks_once: bool,
    /// Of the conditional flows out of an activity, just one is taken.
    pub(super) is_exclusive: bool,
    /// The ids of the exclusive gateways that take the way whose message comes.
    pub(super) follow: Vec<String>,
}

impl Reading {
    /// The other readings that would make a difference, the mildest first.
    pub(super) fn leniencies(&self, sketch: &Sketch<'_>) -> Vec<Self> {
        let any = |is: &dyn Fn(&Shape) -> bool| sketch.shapes.iter().any(is);
        let has_condition = |it: &usize| {
            sketch.arrows[*it]
                .element
                .is_some_and(|it| it.child("conditionExpression").is_some())
        };
        let applies = [
            any(&|it| it.ins.is_empty() && !it.takes.is_empty()),
            any(&|it| it.talks() && marker(it.element).is_some()),
            any(&|it| {
                !it.tag().ends_with("Gateway")
                    && it.outs.len() > 1
                    && it.outs.iter().any(has_condition)
            }),
        ];
        let sets = [1, 2, 4, 3, 5, 6, 7].map(|set| [0, 1, 2].map(|bit| set >> bit & 1 == 1));
        let sets = sets.into_iter().filter(|set| {
            set.iter()
                .zip(applies)
                .all(|(is_set, applies)| applies || !is_set)
        });
        let reading = |[restarts, talks_once, is_exclusive]: [bool; 3]| Self {
            restarts,
            talks_once,
            is_exclusive,
            follow: self.follow.clone(),
        };
        sets.map(reading).collect()
    }
}

pub(super) fn marker(activity: Element<'_>) -> Option<Element<'_>> {
    activity
        .children()
        .find(|it| it.tag().ends_with("LoopCharacteristics"))
}
