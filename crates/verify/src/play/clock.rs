//! The time of a run. Steps take none: it passes only up to the timer that is due first.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use unbraid_model::{Global, Item, NodeId, Timer, Trigger};

use crate::machine::{Firing, Machine, State, Step};
use crate::system::{Action, FlowIx, GLOBAL, NodeIx, Role, System};
use crate::wording::one_line;

/// What each wait, boundary event and reminder of the global model waits for.
pub(super) struct Triggers(FxHashMap<NodeId, Trigger>);

impl Triggers {
    pub(super) fn of(global: &Global) -> Self {
        let mut triggers = FxHashMap::default();
        for item in global.items() {
            let events = item.events().iter();
            triggers.extend(events.map(|it| (it.id.clone(), it.trigger.clone())));
            let reminders = item.reminders().iter();
            triggers.extend(reminders.map(|it| (it.id.clone(), Trigger::Timer(it.timer.clone()))));
            if let Item::Leaf(task) = item {
                triggers.extend(task.trigger.clone().map(|it| (task.id.clone(), it)));
            }
        }
        Self(triggers)
    }

    /// What makes a step happen, if that is no person and no other step.
    pub(super) fn of_step(&self, system: &System<'_>, step: Step) -> Option<&Trigger> {
        let node = &system.nodes[step.node];
        let original = &system.nodes[node
            .performs
            .or((node.net == GLOBAL).then_some(step.node))?];
        let Some(first) = original.task.and_then(|it| it.first_event.as_ref()) else {
            return self.0.get(&original.id);
        };
        let outcome = &system.outcomes[*node.choices.get(step.choice)?];
        let event = first.events.iter().find(|it| it.outcome == *outcome)?;
        self.0.get(&event.id)
    }
}

#[derive(Default)]
pub(super) struct Clock {
    /// In seconds since the case was opened.
    now: u64,
    /// When each flow got its latest token.
    since: BTreeMap<FlowIx, u64>,
    /// How often each reminder has fired since its sub-process began.
    turns: BTreeMap<NodeIx, u32>,
}

/// A clock, with all that it takes to read its timers.
#[derive(Clone, Copy)]
pub(super) struct Timers<'t> {
    pub(super) system: &'t System<'t>,
    pub(super) triggers: &'t Triggers,
    pub(super) state: &'t State,
    pub(super) clock: &'t Clock,
}

impl Clock {
    pub(super) fn elapsed(&self) -> Option<String> {
        span(self.now)
    }

    pub(super) fn advance(&mut self, seconds: u64) {
        self.now = self.now.saturating_add(seconds);
    }

    /// Starts the timers that a firing has reached.
    pub(super) fn note(&mut self, system: &System<'_>, firing: &Firing) {
        let node = &system.nodes[firing.step.node];
        if node.action == Action::Remind {
            for reminder in node.performs.into_iter().chain([firing.step.node]) {
                *self.turns.entry(reminder).or_default() += 1;
            }
        }
        let exits = system.exits_of(firing.step.node, firing.exit);
        for &flow in exits.flat_map(|exit| &exit.flows) {
            self.since.insert(flow, self.now);
            if node.closes().is_none() {
                self.turns.remove(&system.targets[flow]);
            }
        }
    }
}

impl Timers<'_> {
    fn rhythm(self, step: Step) -> Option<(Option<u32>, u64)> {
        self.triggers.of_step(self.system, step)?.timer()?.rhythm()
    }

    /// Whether it is a reminder that has fired as often as its time says.
    pub(super) fn is_spent(self, node: NodeIx) -> bool {
        let most = self.rhythm(Step { node, choice: 0 }).and_then(|it| it.0);
        let fired = self.clock.turns.get(&node).copied().unwrap_or(0);
        most.is_some_and(|most| fired >= most)
    }

    /// The seconds until a step's timer is due.
    fn left(self, step: Step) -> Option<u64> {
        let (_, period) = self.rhythm(step).filter(|_| !self.is_spent(step.node))?;
        let mut inputs = self.system.nodes[step.node].inputs.iter();
        let since = inputs.find(|flow| self.state.has_token(**flow));
        let since = since.and_then(|flow| self.clock.since.get(flow)).copied();
        let due = since.unwrap_or(0).saturating_add(period);
        Some(due.saturating_sub(self.clock.now))
    }

    /// The timer that is due first. In its second, a deadline of the chain goes before all inside it.
    pub(super) fn first_due(self) -> Option<(Step, u64)> {
        let (system, machine) = (self.system, Machine::new(self.system));
        let steps = machine.next(self.state).into_iter();
        let steps = steps.flat_map(|node| machine.steps_of(node));
        let timers = steps.filter_map(|step| Some((step, self.left(step)?)));
        timers.min_by_key(|(step, left)| {
            let is_off_chain = system.role(step.node) != Role::Chain;
            (*left, is_off_chain, system.around(step.node).count())
        })
    }

    /// The time that passes before a step. A timer that is fired out of turn takes none.
    pub(super) fn delay(self, step: Step) -> u64 {
        let is_first = |left: &u64| self.first_due().is_some_and(|(_, least)| least == *left);
        self.left(step).filter(is_first).unwrap_or(0)
    }

    pub(super) fn cue(self, step: Step) -> Option<String> {
        let trigger = self.triggers.of_step(self.system, step)?;
        let mut noun = trigger.noun().to_owned();
        noun[..1].make_ascii_uppercase();
        Some(
            match (self.left(step).map(span), one_line(&trigger.words())) {
                (Some(Some(left)), _) => format!("{noun}, due in {left}"),
                (Some(None), _) => format!("{noun}, due now"),
                (None, words) if words.is_empty() => noun,
                (None, words) => format!("{noun}: {words}"),
            },
        )
    }
}

/// As people say it. None for no time at all.
pub(super) fn span(seconds: u64) -> Option<String> {
    let (minutes, hours, days) = (seconds / 60, seconds / 3600, seconds / 86_400);
    let iso = format!("P{days}DT{}H{}M{}S", hours % 24, minutes % 60, seconds % 60);
    (seconds > 0).then(|| Timer::Duration(iso).words())
}
