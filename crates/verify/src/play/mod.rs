//! One run, move by move, with real values.

mod clock;
mod deposits;
mod events;
mod ledger;
mod offers;
mod scene;

use std::collections::BTreeSet;

use unbraid_model::CheckedModel;
use unbraid_model::graph::NodeKind;

use crate::machine::{Fault, Firing, Machine, State, Step};
use crate::system::{Action, GLOBAL, Holds, NetIx, NodeIx, Obstacle, System};
use crate::{Models, Problem};
use clock::{Clock, span};
use ledger::{Ledger, Written};
use offers::Guide;
pub use scene::{
    Choice, Deposit, Event, EventKind, Field, Holding, Instance, Move, NextTimer, Offer, Progress,
    Scene,
};

/// A case that is being played. To step back, play fewer moves from the start.
pub struct Play<'a> {
    system: System<'a>,
    guide: Guide,
    case: Case,
}

impl<'a> Play<'a> {
    /// Opens a case. Fails if a model is not a whole process, or uses BPMN that cannot be run.
    pub fn new(global: &'a CheckedModel, models: &Models) -> Result<Self, Problem> {
        let system = System::compile(global, models)
            .map_err(|(Obstacle::Broken(problem) | Obstacle::Unsupported(problem))| problem)?;
        Ok(Self {
            guide: Guide::of(global),
            case: Case::open(&system),
            system,
        })
    }

    /// The steps that can be taken now, and then the events that can fire.
    pub fn offers(&self) -> Vec<Offer> {
        let timers = self.guide.timers(&self.system, &self.case);
        let nodes = self.next().filter(|node| !timers.is_spent(*node));
        let mut offers = Vec::from_iter(nodes.map(|node| self.offer(node)));
        offers.sort_by_key(|offer| offer.optional);
        offers
    }

    /// Makes a move. Returns false, and changes nothing, if it is not on offer. Any outcome that
    /// the decision has is accepted, even against its table, since verification tries them all. So
    /// is any timer, even before its time.
    pub fn take(&mut self, wanted: &Move) -> bool {
        let Some((step, written)) = self.resolve(wanted) else {
            return false;
        };
        self.case.take(&self.system, &self.guide, step, &written);
        true
    }

    /// All that there is to see.
    pub fn scene(&self) -> Scene {
        Scene {
            instances: (0..self.system.nets.len())
                .map(|net| self.instance(net))
                .collect(),
            offers: self.offers(),
            history: self.case.history.clone(),
            problem: self.case.fault.map(|fault| self.system.explain(fault)),
            elapsed: self.case.clock.elapsed(),
            next_timer: self.next_timer(),
            deposits: self.case.deposits.clone(),
        }
    }

    fn next_timer(&self) -> Option<NextTimer> {
        let first = self.guide.timers(&self.system, &self.case).first_due();
        let (step, left) = first.filter(|_| self.case.fault.is_none())?;
        let offer = self.offer(step.node);
        Some(NextTimer {
            after: span(left),
            label: match offer.choices.get(step.choice) {
                Some(choice) => format!("{}: {}", offer.label, choice.label),
                None => offer.label.clone(),
            },
            made: offer.accept(step.choice),
        })
    }

    fn next(&self) -> impl Iterator<Item = NodeIx> {
        let next = Machine::new(&self.system).next(&self.case.state);
        next.into_iter().filter(|_| self.case.fault.is_none())
    }

    fn offer(&self, node: NodeIx) -> Offer {
        self.guide.offer(&self.system, &self.case, node)
    }

    fn resolve(&self, wanted: &Move) -> Option<(Step, Written)> {
        let system = &self.system;
        let node = self.next().find(|node| {
            let node = &system.nodes[*node];
            node.id == wanted.node && system.nets[node.net].owner.as_ref() == Some(&wanted.owner)
        })?;
        let offer = self.offer(node);
        let settled = offer
            .ruling
            .as_ref()
            .and(offer.choices.first())
            .map(|it| &it.outcome);
        let outcome = wanted.outcome.as_ref().or(settled);
        let choice = match system.nodes[node].choices.as_slice() {
            [] => 0,
            choices => choices
                .iter()
                .position(|it| Some(&system.outcomes[*it]) == outcome)?,
        };
        let written = offer.fields.into_iter().filter_map(|field| {
            let given = wanted
                .values
                .iter()
                .find(|(object, _)| *object == field.object);
            let value = given
                .map(|(_, value)| value)
                .or(field.samples.first())?
                .clone();
            Some((field.object, value))
        });
        Some((Step { node, choice }, written.collect()))
    }

    fn instance(&self, net: NetIx) -> Instance {
        let (system, state) = (&self.system, &self.case.state);
        let is_own = |node: &NodeIx| system.nodes[*node].net == net;
        let id = |node: NodeIx| system.nodes[node].id.clone();
        let held = state
            .tokens
            .iter()
            .filter(|flow| is_own(&system.targets[**flow]));
        let (dormant, live): (Vec<usize>, Vec<usize>) =
            held.partition(|it| system.is_dormant(**it));
        let waiting = live.iter().map(|flow| system.targets[*flow]);
        let (mut armed, waiting): (Vec<NodeIx>, Vec<NodeIx>) =
            waiting.partition(|it| system.nodes[*it].is_event());
        armed.retain(|it| !matches!(system.nodes[*it].action, Action::Cancel(_)));
        let timers = self.guide.timers(system, &self.case);
        armed.retain(|it| !timers.is_spent(*it));
        let caught = self.case.caught.iter().filter(|_| net == GLOBAL);
        let void = waiting.iter().filter(|it| state.runs.is_late(system, **it));
        let decisions = state
            .outcomes
            .iter()
            .filter(|(var, _)| system.vars[*var].net == net);
        let decisions = decisions.filter_map(|&(var, outcome)| {
            let Holds::Decision(decision) = &system.vars[var].holds else {
                return None;
            };
            Some(Holding {
                label: decision.to_string(),
                value: Some(self.guide.label(decision, &system.outcomes[outcome])),
                is_decision: true,
                outdated: false,
            })
        });
        Instance {
            owner: system.nets[net].owner.clone(),
            progress: match (dormant.is_empty(), live.is_empty()) {
                (false, _) => Progress::NotStarted,
                (true, false) => Progress::Running,
                (true, true) => Progress::Ended,
            },
            tokens: waiting.iter().copied().map(id).collect(),
            void: void.copied().map(id).collect(),
            armed: armed.into_iter().map(id).collect(),
            passed: self
                .case
                .passed
                .iter()
                .copied()
                .filter(is_own)
                .chain(caught.copied())
                .map(id)
                .collect(),
            holdings: self
                .case
                .ledger
                .holdings(system, net)
                .chain(decisions)
                .collect(),
        }
    }
}

/// The machine's state, and what people want to see besides.
#[derive(Default)]
struct Case {
    state: State,
    ledger: Ledger,
    clock: Clock,
    deposits: Vec<Deposit>,
    history: Vec<Event>,
    passed: BTreeSet<NodeIx>,
    /// The events of first events that have come. The global net has no nodes for them.
    caught: BTreeSet<NodeIx>,
    fault: Option<Fault>,
}

impl Case {
    fn open(system: &System<'_>) -> Self {
        let (mut case, mut log) = (Self::default(), Vec::new());
        let result = Machine::new(system).start(&mut case.state, &mut log);
        case.conclude(system, result, &log);
        case
    }

    fn take(&mut self, system: &System<'_>, guide: &Guide, step: Step, written: &Written) {
        let delay = guide.timers(system, self).delay(step);
        self.clock.advance(delay);
        let (before, mut log) = (self.state.clone(), Vec::new());
        let result = Machine::new(system).take(&mut self.state, step, &mut log);
        let mut event = events::describe(system, guide, step);
        event
            .details
            .extend(span(delay).map(|it| format!("{it} later")));
        let is_interruption = event.kind == EventKind::Interrupt;
        match log.first() {
            Some(firing) => {
                let moved = self
                    .ledger
                    .record(system, firing, written, self.history.len());
                if let Some(sent) = moved.delivered {
                    self.history[sent].in_flight = false;
                }
                events::complete(&mut event, system, guide, (firing, &self.state), &moved);
                let paid = deposits::pay(&mut self.deposits, system, &self.ledger, step.node);
                event.details.extend(paid);
            }
            // The step itself was the fault, so the tokens stay where it found them.
            None => self.state = before,
        }
        self.history.push(event);
        if log.first().is_some_and(|it| it.is_late) || is_interruption {
            for sent in self.ledger.void_messages(&self.state) {
                (self.history[sent].in_flight, self.history[sent].is_void) = (false, true);
            }
        }
        self.conclude(system, result, &log);
    }

    fn conclude(&mut self, system: &System<'_>, result: Result<(), Fault>, fired: &[Firing]) {
        for firing in fired {
            self.clock.note(system, firing);
            let (at, node) = (firing.step.node, &system.nodes[firing.step.node]);
            if node.kind == NodeKind::EventBased && !firing.is_late {
                let flows = node.exits[firing.exit].flows.iter();
                self.caught.extend(flows.map(|it| system.targets[*it]));
            }
            self.passed.extend(
                [
                    Some(at),
                    node.triggers,
                    node.performs.filter(|_| !firing.is_late),
                ]
                .into_iter()
                .flatten(),
            );
        }
        self.fault = result
            .and_then(|()| Machine::new(system).check_rest(&self.state))
            .err();
    }
}

/// A run as moves that [`Play`] accepts, and as sentences.
pub(crate) fn narrate(system: &System<'_>, steps: &[Step]) -> (Vec<Move>, Vec<String>) {
    let guide = Guide::of(system.global);
    let told = steps.iter().map(|step| {
        let event = events::describe(system, &guide, *step);
        let outcome = system.nodes[step.node].choices.get(step.choice);
        let made = Move {
            owner: event.actor,
            node: event.node,
            outcome: outcome.map(|it| system.outcomes[*it].clone()),
            values: Vec::new(),
        };
        (made, event.sentence)
    });
    told.unzip()
}
