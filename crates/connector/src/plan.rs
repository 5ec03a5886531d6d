//! What each generated task of the model asks of a connector.

use std::collections::{BTreeMap, BTreeSet};

use alloy_primitives::{hex, keccak256};
use unbraid_bpmn::engine::Names;
use unbraid_model::{
    ActorId, CopyKind, DataId, DataObject, DecisionId, Derived, Generated, GeneratedKind, Item,
    Leaf, NodeId, Outcome, Step as Node, leaves_in,
};
use unbraid_solidity::{Carried, Interface};

use crate::Error;
use crate::value::{Shape, Slot};

/// The model, as one actor's connector sees it.
pub(crate) struct Plan {
    pub(crate) actor: ActorId,
    pub(crate) derived: Derived,
    /// Of the actor's local model, in its engine.
    pub(crate) process_key: String,
    /// The step whose arrival starts an instance. None for the actor of the start.
    pub(crate) trigger: Option<NodeId>,
    pub(crate) interface: Option<Interface>,
    /// Those of all actors, so that their requests can be judged.
    steps: BTreeMap<NodeId, Step>,
}

pub(crate) struct Step {
    pub(crate) id: NodeId,
    pub(crate) name: String,
    pub(crate) actor: ActorId,
    pub(crate) in_loop: bool,
    /// What the engine calls the message, if the step receives one or starts an instance.
    pub(crate) message: String,
    pub(crate) action: Action,
}

pub(crate) enum Action {
    Send {
        to: ActorId,
        receive: NodeId,
        cargo: Option<Slot>,
    },
    Receive {
        from: ActorId,
        cargo: Option<Slot>,
    },
    Sign(Signing),
    /// Waits for a completion of the contract's step.
    Await {
        number: u32,
        outcome: Option<Outcome>,
        learns: Option<Slot>,
    },
    /// Reads on-chain objects.
    Read(Vec<Object>),
    /// Fetches digests for the tracked task that the contract's step `start` opens.
    Fetch {
        start: u32,
        objects: Vec<Object>,
    },
}

pub(crate) struct Signing {
    /// Of the contract's step.
    pub(crate) number: u32,
    pub(crate) arguments: Vec<(Carried, Slot)>,
    /// What is read from the chain afterwards.
    pub(crate) reads: Vec<Object>,
    pub(crate) returns: Option<Slot>,
}

/// An object that the contract stores, and the variable of its local copy.
pub(crate) struct Object {
    pub(crate) id: DataId,
    pub(crate) getter: String,
    pub(crate) slot: Slot,
}

impl Step {
    /// The variable that counts how often the step has run. It changes in the very transaction in
    /// which the engine moves on, so no crash can make a round count twice.
    pub(crate) fn counter(&self) -> String {
        const LONGEST: usize = 200;
        match self.id.as_str().len() <= LONGEST {
            true => format!("ub_round_{}", self.id),
            false => format!("ub_round_{}", keccak256(self.id.as_str())),
        }
    }

    /// The variable for what the step hears, if it hears anything.
    pub(crate) fn heard(&self) -> Option<&Slot> {
        match &self.action {
            Action::Receive { cargo: slot, .. } | Action::Await { learns: slot, .. } => {
                slot.as_ref()
            }
            _ => None,
        }
    }
}

impl Plan {
    pub(crate) fn new(derived: Derived, actor: &ActorId) -> Result<Self, Error> {
        let Some(local) = derived
            .parts
            .locals
            .iter()
            .find(|local| local.actor == *actor)
        else {
            let known: Vec<&str> = derived
                .parts
                .locals
                .iter()
                .map(|local| local.actor.as_str())
                .collect();
            return Err(Error::new(format!(
                "{actor} takes no part in the model; those who do are {}",
                known.join(", ")
            )));
        };
        let interface = derived
            .parts
            .chain
            .as_ref()
            .map(|_| unbraid_solidity::interface(&derived.parts));
        let interface = interface.transpose().map_err(Error::new)?;
        let names = Names::new(&derived.psa);
        let planner = Planner::new(&derived, &names, interface.as_ref());
        let steps = generated(&derived)
            .filter(|step| !step.kind.is_on_chain())
            .map(|step| {
                let planned = planner.step(step).ok_or_else(|| {
                    Error::new(format!("the model is inconsistent at {}", step.id))
                })?;
                Ok((step.id.clone(), planned))
            });
        Ok(Self {
            steps: steps.collect::<Result<_, Error>>()?,
            actor: actor.clone(),
            process_key: names.process_key(actor),
            trigger: local
                .process
                .trigger
                .as_ref()
                .map(|step| step.view().id().clone()),
            interface,
            derived,
        })
    }

    pub(crate) fn step(&self, id: &str) -> Option<&Step> {
        self.steps.get(id)
    }

    pub(crate) fn own_steps(&self) -> impl Iterator<Item = &Step> {
        self.steps.values().filter(|step| step.actor == self.actor)
    }

    /// All who take part, in the contract's order.
    pub(crate) fn parties(&self) -> impl Iterator<Item = &ActorId> {
        self.derived.parts.locals.iter().map(|local| &local.actor)
    }

    pub(crate) fn name<'a>(&'a self, actor: &'a ActorId) -> &'a str {
        self.derived.psa.actor_name(actor)
    }

    /// The actor of the start, who may be the chain.
    pub(crate) fn starter(&self) -> &ActorId {
        &self.derived.psa.start.actor
    }

    /// What the opening of a case and the start of its first instance are recorded under.
    pub(crate) fn start(&self) -> &NodeId {
        &self.derived.psa.start.id
    }

    /// Whether we send this peer messages, or may have to fetch a digest from it.
    pub(crate) fn calls(&self, peer: &ActorId) -> bool {
        let writes = |object: &Object| {
            generated(&self.derived)
                .any(|step| step.actor == *peer && step.writes.contains(&object.id))
        };
        self.own_steps().any(|step| match &step.action {
            Action::Send { to, .. } => to == peer,
            Action::Fetch { objects, .. } => objects.iter().any(writes),
            _ => false,
        })
    }

    /// The variables that the actor's external tasks read.
    pub(crate) fn inputs(&self) -> Vec<String> {
        let mut names = BTreeSet::new();
        for step in self.own_steps() {
            names.extend(step.in_loop.then(|| step.counter()));
            match &step.action {
                Action::Send { cargo, .. } => {
                    names.extend(cargo.iter().map(|slot| slot.variable.clone()))
                }
                Action::Sign(signing) => names.extend(
                    signing
                        .arguments
                        .iter()
                        .map(|(_, slot)| slot.variable.clone()),
                ),
                _ => {}
            }
        }
        names.into_iter().collect()
    }

    /// Changes with what connectors tell each other, and not with names. Databases and peers
    /// depend on it, so the way it is computed must stay.
    pub(crate) fn fingerprint(&self) -> String {
        let mut text = format!("{} {}\n", self.derived.psa.id, self.starter());
        for step in generated(&self.derived) {
            text += &format!("{} {} {}", step.id, step.actor, step.kind.keyword());
            if let Some(Step {
                action: Action::Send {
                    cargo: Some(slot), ..
                },
                ..
            }) = self.steps.get(&step.id)
            {
                text += &format!(" {}", slot.shape.spelling());
            }
            text.push('\n');
        }
        hex::encode(&keccak256(text)[..8])
    }
}

fn generated(derived: &Derived) -> impl Iterator<Item = &Generated> {
    derived.psa.leaves().filter_map(|step| match step {
        Node::Generated(generated) => Some(generated),
        Node::Task(_) => None,
    })
}

struct Planner<'a> {
    names: &'a Names,
    interface: Option<&'a Interface>,
    data: BTreeMap<&'a DataId, &'a DataObject>,
    outcomes: BTreeMap<&'a DecisionId, Vec<Outcome>>,
    in_loops: BTreeSet<&'a NodeId>,
    /// The receive task of each message.
    receives: BTreeMap<&'a NodeId, &'a NodeId>,
}

impl<'a> Planner<'a> {
    fn new(derived: &'a Derived, names: &'a Names, interface: Option<&'a Interface>) -> Self {
        let (mut outcomes, mut in_loops) = (BTreeMap::new(), BTreeSet::new());
        for item in derived.psa.items() {
            match item {
                Item::Block(block) => {
                    let ways = block
                        .branches
                        .iter()
                        .filter_map(|branch| branch.outcome.clone());
                    outcomes.extend(block.decision().map(|decision| (decision, ways.collect())));
                }
                Item::Sub(sub) => {
                    if let Some(decision) = &sub.repeat_on {
                        outcomes.insert(decision, vec![Outcome::of(true), Outcome::of(false)]);
                        in_loops.extend(leaves_in(&sub.body).map(|step| step.view().id()));
                    }
                }
                Item::Leaf(_) => {}
            }
        }
        let receives = generated(derived).filter_map(|step| match &step.kind {
            GeneratedKind::Receive { message, .. } => Some((message, &step.id)),
            _ => None,
        });
        let data = derived.psa.data.iter().map(|object| (&object.id, object));
        Self {
            names,
            interface,
            data: data.collect(),
            outcomes,
            in_loops,
            receives: receives.collect(),
        }
    }

    fn step(&self, step: &Generated) -> Option<Step> {
        Some(Step {
            id: step.id.clone(),
            name: step.name.clone(),
            actor: step.actor.clone(),
            in_loop: self.in_loops.contains(&step.id),
            message: self.names.message(step),
            action: self.action(step)?,
        })
    }

    fn action(&self, step: &Generated) -> Option<Action> {
        let decided = match &step.decision {
            Some(decision) => Some(self.decision(decision)?),
            None => None,
        };
        let carried = |objects: &[DataId]| objects.first().and_then(|object| self.slot(object));
        Some(match &step.kind {
            GeneratedKind::Send { message, to } => Action::Send {
                to: to.clone(),
                receive: NodeId::clone(self.receives.get(message)?),
                cargo: decided.or_else(|| carried(&step.reads)),
            },
            GeneratedKind::Receive { from, .. } => Action::Receive {
                from: from.clone(),
                cargo: decided.or_else(|| carried(&step.writes)),
            },
            GeneratedKind::Sign { target } => Action::Sign(self.signing(step, target, decided)?),
            GeneratedKind::ReverseOracle {
                wait_for: Some(awaited),
            } => Action::Await {
                number: self.interface?.announcer(&awaited.node)?.number,
                outcome: awaited.outcome.clone(),
                learns: decided,
            },
            GeneratedKind::ReverseOracle { wait_for: None } => Action::Read(self.filled_by(step)?),
            GeneratedKind::DataHelper => Action::Fetch {
                start: self.interface?.start_of(&step.origin.cause)?.number,
                objects: self.filled_by(step)?,
            },
            GeneratedKind::Start { .. } | GeneratedKind::End { .. } | GeneratedKind::Oracle => {
                return None;
            }
        })
    }

    fn signing(&self, sign: &Generated, target: &NodeId, returns: Option<Slot>) -> Option<Signing> {
        let target = self.interface?.step(target)?;
        let arguments = target.call.as_ref()?.arguments.iter().map(|argument| {
            let slot = match &argument.value {
                Carried::Data(object) | Carried::Hash(object) => self.slot(object),
                Carried::Outcome => self.decision(&target.decision.as_ref()?.id),
            };
            Some((argument.value.clone(), slot?))
        });
        Some(Signing {
            number: target.number,
            arguments: arguments.collect::<Option<_>>()?,
            reads: self.filled_by(sign)?,
            returns,
        })
    }

    /// The objects whose local copies a step writes. Hash copies need no variable: the data
    /// helper asks the contract.
    fn filled_by(&self, step: &Generated) -> Option<Vec<Object>> {
        let copies = step
            .writes
            .iter()
            .filter_map(|id| self.data.get(id)?.copy.as_ref());
        let objects = copies
            .filter(|copy| copy.kind == CopyKind::Local)
            .map(|copy| {
                let getter = self.interface?.object(&copy.of)?.getter.clone();
                Some(Object {
                    id: copy.of.clone(),
                    getter,
                    slot: self.slot(&copy.of)?,
                })
            });
        objects.collect()
    }

    fn slot(&self, object: &DataId) -> Option<Slot> {
        let shape = Shape::Data(self.data.get(object)?.data_type);
        Some(Slot {
            variable: self.names.variable(object)?.into(),
            shape,
        })
    }

    fn decision(&self, decision: &DecisionId) -> Option<Slot> {
        let shape = Shape::Decision(self.outcomes.get(decision)?.clone());
        Some(Slot {
            variable: self.names.decision(decision)?.into(),
            shape,
        })
    }
}
