//! Plays the pools until a play gives a chart, and looks for the chart with the fewest copies.

use std::collections::BTreeSet;

use super::budget::Budget;
use super::chart::Chart;
use super::halt::{Halt, Race};
use super::moves::Facts;
use super::net::{Kind, Net};
use super::order::Order;
use super::play::play;
use super::schedule::{Lessons, Schedule};
use super::state::Step;

pub(super) struct Solution {
    pub(super) chart: Chart,
    pub(super) facts: Facts,
    /// The picks and links whose message can come after the one that is taken.
    pub(super) overtaken: BTreeSet<(usize, usize)>,
}

impl Solution {
    /// A wait that a person must end is worse than a copy.
    fn flaws(&self, net: &Net<'_>) -> usize {
        let waits = |node: usize| {
            net.nodes[node]
                .guard()
                .is_some_and(|it| !it.awaited.is_empty())
        };
        let steps = self.facts.needs.keys();
        self.chart.copies()
            + 2 * steps
                .filter(|it| matches!(it, Step::Confirm(node) if waits(*node)))
                .count()
    }
}

pub(super) fn best<'d>(net: &Net<'d>, budget: &Budget) -> Result<Solution, Halt<'d>> {
    let mut best = in_order(net, Order::ALL[0], budget);
    for order in &Order::ALL[1..] {
        let flaws = match &best {
            Ok(solution) => solution.flaws(net),
            Err(Halt::PileUp(_) | Halt::Race(Race::Waits(_))) => usize::MAX,
            Err(_) => 0,
        };
        if flaws > 0
            && budget.is_ample()
            && let Ok(other) = in_order(net, *order, budget)
            && other.flaws(net) < flaws
        {
            best = Ok(other);
        }
    }
    best
}

fn in_order<'d>(net: &Net<'d>, order: Order, budget: &Budget) -> Result<Solution, Halt<'d>> {
    let turns = order.turns(net, budget)?;
    let mut lessons = Lessons::default();
    // What to say if a pool cannot choose its message after all.
    let mut race = None;
    loop {
        let schedule = Schedule::new(net, &turns, &lessons, budget);
        let played = play(&schedule).and_then(|play| Ok((Chart::of(&play, budget)?, play)));
        let overtaken = schedule.overtaken.take();
        let (chart, play) = match (played, race) {
            (Ok(played), _) => played,
            (Err(Halt::NoWindow(guard)), _) if lessons.windowless.insert(guard) => continue,
            (Err(Halt::Stuck { .. }), Some(race)) => return Err(Halt::Race(race)),
            (Err(halt), _) => return Err(halt),
        };
        let is_lost = |it: &&(usize, usize)| {
            !play.facts.picked.contains(it) && !is_like_another(net, &play.facts, **it)
        };
        if let Some(&(pick, _)) = overtaken.iter().find(is_lost) {
            if !lessons.choosing.insert(pick) {
                return Err(Race::Choice(pick).into());
            }
            race = Some(Race::Choice(pick));
            continue;
        }
        return match play.unreached(net) {
            Some(task) => Err(Halt::Unreached(task)),
            None => Ok(Solution {
                chart,
                facts: play.facts,
                overtaken,
            }),
        };
    }
}

/// Whether a link of a pick leads straight to where one that has been taken does.
fn is_like_another(net: &Net<'_>, facts: &Facts, (pick, link): (usize, usize)) -> bool {
    let goal = |link: usize| {
        let start = net.nodes[pick].next[link].to;
        let mut has_taken = false;
        let mut way = std::iter::successors(Some(start), |it| {
            net.nodes[*it].next.first().map(|it| it.to)
        });
        way.by_ref().take(net.nodes.len()).find(|it| {
            let node = &net.nodes[*it];
            let is_own = !node.takes.is_empty() && !std::mem::replace(&mut has_taken, true);
            let is_idle = node.is_hidden() && node.takes.is_empty() && node.sends.is_empty();
            !(is_own && node.sends.is_empty() && node.look != super::net::Look::Drawn
                || is_idle && matches!(node.kind, Kind::Pass | Kind::Exit(_)))
        })
    };
    let taken = facts.picked.range((pick, 0)..(pick + 1, 0));
    taken.into_iter().any(|it| goal(it.1) == goal(link))
}
