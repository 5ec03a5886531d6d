//! The ways of an inclusive gateway, and conditional flows out of an activity.

use unbraid_model::{Branch, Outcome, Task};

use crate::code::plain::Plain;
use crate::code::{Code, condition_on};
use crate::read::Problem;
use crate::read::context::Context;
use crate::read::drawing::{Kind, Node};
use crate::read::rewrite::outcomes::name_outcomes;
use crate::read::structure::{Fork, Guard, Inclusion, MOST_GUARDED};
use crate::read::vocabulary::describe;

/// Comparing each condition with each other takes too long beyond this.
const MOST_COMPARED: usize = 30;

pub(super) struct Ways {
    inclusion: Option<Inclusion>,
    /// Whether each has a condition or is the default, so that they could be exclusive ones.
    are_all_guarded: bool,
    are_apart: bool,
}

impl Ways {
    /// `targets` are the names of the nodes that the ways lead to.
    pub(super) fn of(
        cx: &mut Context<'_>,
        ways: &[Branch<Task>],
        targets: &[&str],
        guards: &[Guard],
    ) -> Self {
        let named = |(at, (way, target)): (usize, (&Branch<Task>, &&str))| Branch {
            name: match (way.name.as_str(), *target) {
                ("", "") => format!("Way {}", at + 1),
                ("", name) | (name, _) => name.to_owned(),
            },
            ..Branch::new(None, Vec::new())
        };
        let mut named: Vec<Branch<Task>> =
            ways.iter().zip(targets).enumerate().map(named).collect();
        name_outcomes(cx, &mut named, targets, false);
        let described = guards
            .iter()
            .zip(named)
            .map(|(guard, way)| (*guard, way.name, way.outcome.unwrap_or(Outcome::of(true))));
        let guarded = ways.iter().zip(guards).filter(|(_, it)| **it == Guard::Own);
        Self {
            inclusion: Inclusion::of(&Vec::from_iter(described)),
            are_all_guarded: !guards.contains(&Guard::Always),
            are_apart: are_apart(guarded.map(|it| it.0)),
        }
    }

    pub(super) fn include_in<'d>(
        self,
        cx: &mut Context<'d>,
        fork: Fork<'d>,
        node: &Node<'d>,
    ) -> Fork<'d> {
        let is_gateway = matches!(node.kind, Kind::Gateway(_));
        if self.are_all_guarded && !is_gateway {
            return fork.open(self.inclusion, self.are_apart);
        }
        let Some(inclusion) = self.inclusion else {
            let message = format!(
                "The {} can take any of more than the limit of {MOST_GUARDED} ways.",
                describe(node.element)
            );
            let code = if is_gateway {
                "inclusive-gateway"
            } else {
                "inclusive-split"
            };
            let hint =
                "Use a parallel gateway, and an exclusive one in each branch that is optional.";
            cx.problems
                .push(Problem::new(code, message).hint(hint).at(node.element));
            return fork;
        };
        fork.inclusive(inclusion)
    }
}

fn are_apart<'a>(ways: impl Iterator<Item = &'a Branch<Task>>) -> bool {
    let plain =
        |way: &Branch<Task>| Plain::of(Code::of_condition(condition_on(way.foreign.as_deref())?));
    let all: Option<Vec<Plain>> = ways.take(MOST_COMPARED + 1).map(plain).collect();
    all.is_some_and(|all| {
        let mut each = all.iter().enumerate();
        all.len() <= MOST_COMPARED
            && each.all(|(at, it)| all[..at].iter().all(|other| it.excludes(other)))
    })
}
