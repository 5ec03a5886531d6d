//! From the derived models to each participant's plan.

use std::collections::{BTreeMap, BTreeSet};

use unbraid_model::{
    ActorId, CopyKind, DataId, DataObject, DecisionId, Derived, Generated, GeneratedKind, Leaf,
    Local, NodeId, Outcome, Step as Node, Storage,
};
use unbraid_solidity::{Carried, Interface};
use unbraid_targets::{FormReadings, Names};

use crate::frame::{Surroundings, frames_in, survey};
use crate::{Action, Object, Party, Plan, Shape, Signing, Slot, Step};

/// Why a model gives no plan.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DeriveError {
    /// The actor has no local model.
    #[error("{actor} takes no part in the model; those who do are {parties}")]
    NoPart {
        /// Who was asked for.
        actor: ActorId,
        /// The ids of those who take part.
        parties: String,
    },
    /// The on-chain model gives no contract.
    #[error(transparent)]
    Contract(#[from] unbraid_solidity::Error),
    /// The models are not what the rules make of a checked model.
    #[error("the model is inconsistent at {0}")]
    Inconsistent(NodeId),
}

type Steps = BTreeMap<NodeId, Step>;

/// The plan of each actor who takes part, in the order of the local models.
pub fn plans(derived: &Derived) -> Result<Vec<Plan>, DeriveError> {
    let parts = &derived.parts;
    let interface = (parts.chain.as_ref())
        .map(|_| unbraid_solidity::interface(parts))
        .transpose()?;
    let names = Names::new(&derived.psa);
    let steps = Planner::new(derived, &names, interface.as_ref()).steps(derived)?;
    let fingerprint = fingerprint(derived, &steps);
    let party = |local: &Local| Party {
        id: local.actor.clone(),
        name: derived.psa.actor_name(&local.actor).to_owned(),
    };
    let plan = |Local { actor, process, .. }: &Local| Plan {
        version: Plan::VERSION,
        comment: String::new(),
        process: derived.psa.id.clone(),
        fingerprint: fingerprint.clone(),
        actor: actor.clone(),
        process_key: names.process_key(actor),
        deployment: Vec::new(),
        parties: parts.locals.iter().map(party).collect(),
        start: derived.psa.start.id.clone(),
        starter: derived.psa.start.actor.clone(),
        trigger: (process.trigger.as_ref()).map(|step| step.view().id().clone()),
        calls: called_by(actor, derived, &steps),
        steps: (steps.values().filter(|step| concerns(step, actor)))
            .cloned()
            .collect(),
        frames: frames_in(&process.body, &steps, &names),
        interface: interface.clone(),
    };
    parts.locals.iter().map(plan).map(Plan::finished).collect()
}

impl Plan {
    fn finished(mut self) -> Result<Self, DeriveError> {
        // Only a reading of the chain can stand in a frame that the plan leaves out.
        let known: BTreeSet<_> = self.frames.iter().map(|it| &it.decision).collect();
        for step in &mut self.steps {
            if matches!(step.action, Action::Read(_)) {
                step.frames.retain(|frame| known.contains(frame));
            }
        }
        self.version = self.needed_version();
        match self.misplaced() {
            Some(step) => Err(DeriveError::Inconsistent(step.clone())),
            None => Ok(self),
        }
    }

    /// The one of the [`plans`] that is this actor's.
    pub fn new(derived: &Derived, actor: &ActorId) -> Result<Self, DeriveError> {
        let own = plans(derived)?.into_iter().find(|it| it.actor == *actor);
        own.ok_or_else(|| {
            let parties = derived.parts.locals.iter().map(|it| it.actor.as_str());
            DeriveError::NoPart {
                actor: actor.clone(),
                parties: parties.collect::<Vec<_>>().join(", "),
            }
        })
    }
}

/// Whether an actor's connector performs the step, or has to judge a request that names it.
fn concerns(step: &Step, actor: &ActorId) -> bool {
    match &step.action {
        _ if step.actor == *actor => true,
        Action::Send { to, .. } => to == actor,
        // Whom it asks depends on the case. What tracked tasks read is public in the contract.
        Action::Fetch { .. } => true,
        _ => false,
    }
}

fn called_by(actor: &ActorId, derived: &Derived, steps: &Steps) -> Vec<ActorId> {
    let (mut called, mut fetched) = (BTreeSet::new(), BTreeSet::new());
    for step in steps.values().filter(|step| step.actor == *actor) {
        match &step.action {
            Action::Send { to, .. } => called.extend([to]),
            Action::Fetch { objects, .. } => fetched.extend(objects.iter().map(|it| &it.id)),
            _ => {}
        }
    }
    let writers = generated(derived)
        .filter(|step| step.writes.iter().any(|id| fetched.contains(id)))
        .map(|step| &step.actor);
    called.extend(writers.filter(|writer| *writer != actor));
    called.into_iter().cloned().collect()
}

/// Databases and peers depend on it, so the way it is computed must stay.
fn fingerprint(derived: &Derived, steps: &Steps) -> String {
    let mut text = format!("{} {}\n", derived.psa.id, derived.psa.start.actor);
    for step in generated(derived) {
        text += &format!("{} {} {}", step.id, step.actor, step.kind.keyword());
        if let Some(Action::Send {
            cargo: Some(slot), ..
        }) = steps.get(&step.id).map(|step| &step.action)
        {
            text += &format!(" {}", slot.shape.spelling());
        }
        for frame in steps.get(&step.id).iter().flat_map(|step| &step.frames) {
            text += &format!(" in {frame}");
        }
        text.push('\n');
    }
    crate::keccak(&text)[..16].to_owned()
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
    /// The objects that travel as the engine holds them.
    untyped: BTreeSet<&'a DataId>,
    outcomes: BTreeMap<&'a DecisionId, Vec<Outcome>>,
    surroundings: BTreeMap<&'a NodeId, Surroundings>,
    /// The receive task of each message.
    receives: BTreeMap<&'a NodeId, &'a NodeId>,
}

impl<'a> Planner<'a> {
    fn new(derived: &'a Derived, names: &'a Names, interface: Option<&'a Interface>) -> Self {
        let outcomes = derived.psa.choices().map(|it| (it.decision, it.outcomes()));
        let mut surroundings = BTreeMap::new();
        survey(
            &derived.psa.body,
            &Surroundings::default(),
            &mut surroundings,
        );
        let receives = generated(derived).filter_map(|step| match &step.kind {
            GeneratedKind::Receive { message, .. } => Some((message, &step.id)),
            _ => None,
        });
        let data = derived.psa.data.iter().map(|object| (&object.id, object));
        let untyped = derived.pia.data.iter();
        let untyped = untyped.filter(|it| it.implicit && it.storage == Storage::OffChain);
        Self {
            names,
            interface,
            data: data.collect(),
            untyped: untyped.map(|it| &it.id).collect(),
            outcomes: outcomes.collect(),
            surroundings,
            receives: receives.collect(),
        }
    }

    fn steps(&self, derived: &Derived) -> Result<Steps, DeriveError> {
        let planned = |step: &Generated| match self.step(step) {
            Some(planned) => Ok((step.id.clone(), planned)),
            None => Err(DeriveError::Inconsistent(step.id.clone())),
        };
        let in_engines = generated(derived).filter(|step| !step.kind.is_on_chain());
        let mut steps = in_engines.map(planned).collect::<Result<Steps, _>>()?;
        let readings = FormReadings::new(&derived.psa, self.names);
        for sign in generated(derived) {
            if let Some(reading) = readings.before(&sign.id) {
                let step = self.form_reading(reading, sign);
                let step = step.ok_or_else(|| DeriveError::Inconsistent(sign.id.clone()))?;
                steps.insert(step.id.clone(), step);
            }
        }
        Ok(steps)
    }

    fn form_reading(&self, reading: &Generated, sign: &Generated) -> Option<Step> {
        let objects = reading.reads.iter().map(|id| self.object(id));
        let Surroundings { frames, in_loop } = self.around(&sign.id);
        Some(Step {
            in_loop,
            frames,
            action: Action::Read(objects.collect::<Option<_>>()?),
            ..self.step(reading)?
        })
    }

    fn around(&self, step: &NodeId) -> Surroundings {
        self.surroundings.get(step).cloned().unwrap_or_default()
    }

    fn step(&self, step: &Generated) -> Option<Step> {
        let Surroundings { frames, in_loop } = self.around(&step.id);
        Some(Step {
            id: step.id.clone(),
            name: step.name.clone(),
            actor: step.actor.clone(),
            in_loop,
            frames,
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
            .map(|copy| self.object(&copy.of));
        objects.collect()
    }

    fn object(&self, id: &DataId) -> Option<Object> {
        Some(Object {
            id: id.clone(),
            getter: self.interface?.object(id)?.getter.clone(),
            slot: self.slot(id)?,
        })
    }

    fn slot(&self, object: &DataId) -> Option<Slot> {
        let data = self.data.get(object)?;
        let shape = match self.untyped.contains(data.original()) {
            true => Shape::Any,
            false => Shape::Data(data.data_type),
        };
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
