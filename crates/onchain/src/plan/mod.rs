//! All that is settled before printing: names, arguments, hooks and who decides how.

mod fingerprint;
mod money;
mod steps;
mod values;

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use unbraid_model::{
    ActorId, DataId, DataObject, DataType, DecisionId, GeneratedKind, Outcome, Parts, Process,
    Step, Storage,
};

pub use money::Money;
pub use steps::{Decider, Planned, Transfer, passes_all};
pub use values::Values;

use crate::flow::{self, Node, Role};
use crate::names::{
    Name, NameRequest, OWN_TYPES, OWN_VALUES, PAYMENT_TYPES, PAYMENT_VALUES, Scope, TIMER_TYPES,
    TIMER_VALUES,
};
use crate::{Decision, Error, Hook, Interface, Object, Party, StepKind};

const MOST_ENUM_MEMBERS: usize = 256;

/// A contract, ready to print.
pub struct Plan<'a> {
    /// The on-chain model.
    pub chain: &'a Process<Step>,
    /// The names of all but the steps.
    pub words: Vocabulary<'a>,
    /// At the positions of their numbers, like the interface's steps.
    pub steps: Vec<Planned<'a>>,
    /// Still without hooks, which [`into_interface`](Self::into_interface) adds.
    pub interface: Interface,
}

/// What the contract calls the model's actors, objects and decisions.
pub struct Vocabulary<'a> {
    /// In the order in which a case binds them.
    pub parties: Vec<(ActorId, Name)>,
    /// The on-chain objects and digests.
    pub objects: Vec<Stored<'a>>,
    /// Those that a step makes, records or follows.
    pub decisions: BTreeMap<&'a DecisionId, Enum>,
    /// Set if a task pays.
    pub money: Option<Money<'a>>,
    positions: FxHashMap<&'a DataId, usize>,
}

/// An object that the contract keeps.
pub struct Stored<'a> {
    /// As the model has it.
    pub object: &'a DataObject,
    /// Its field, and the parameters that carry it.
    pub name: String,
    /// The view that returns it.
    pub getter: String,
}

/// The outcomes of a decision.
pub struct Enum {
    /// As the interface has it.
    pub decision: Decision,
    /// A name for each outcome.
    pub members: Vec<String>,
    /// The field that keeps its latest outcome, if an on-chain task repeats it.
    pub field: Option<String>,
}

impl<'a> Plan<'a> {
    /// The plan for the parts of one global model.
    pub fn new(parts: &'a Parts) -> Result<Self, Error> {
        let chain = parts.chain.as_ref().ok_or(Error::NothingOnChain)?;
        let nodes = flow::nodes(parts, chain)?;

        let (mut values, mut types) = (Scope::avoiding(OWN_VALUES), Scope::avoiding(OWN_TYPES));
        let money = Money::of(chain)?;
        if money.is_some() {
            values.reserve(PAYMENT_VALUES);
            types.reserve(PAYMENT_TYPES);
        }
        if nodes.iter().any(|node| node.time().is_some()) {
            values.reserve(TIMER_VALUES);
            types.reserve(TIMER_TYPES);
        }
        let contract = types.assign_one(
            "process",
            NameRequest::new(chain.label(), chain.id.as_str()),
        );
        let names = step_names(chain, &nodes, &mut values);
        let words = Vocabulary {
            parties: parties(parts, chain)?,
            objects: objects(chain, &mut values),
            decisions: decisions(parts, &nodes, &mut values, &mut types)?,
            money,
            positions: chain.data.iter().map(|it| &it.id).zip(0..).collect(),
        };

        let steps = nodes.into_iter().zip(names);
        let steps = steps.map(|(node, name)| Planned::new(node, name, &words, &mut types));
        let steps: Vec<Planned> = steps.collect::<Result<_, _>>()?;
        let case_type = format!("(bytes16{})", ",address".repeat(words.parties.len()));
        let described = steps.iter().zip(0..);
        let described = described.map(|(step, number)| step.describe(number, &case_type, &words));
        let deposits = words.money.iter().flat_map(|it| &it.deposits);
        let mut interface = Interface {
            version: 0,
            process: chain.id.clone(),
            contract_name: contract.pascal(),
            fingerprint: String::new(),
            parties: words.parties.iter().map(describe_party).collect(),
            opener: Some(chain.start.actor.clone()).filter(|actor| !actor.is_chain()),
            steps: described.collect(),
            objects: words.objects.iter().map(Stored::describe).collect(),
            case_type,
            currency: words.money.as_ref().map(|it| it.currency),
            deposits: deposits.map(|(id, _)| (*id).clone()).collect(),
        };
        interface.version = interface.needed_version();
        interface.fingerprint = fingerprint::of(&interface, &steps);
        Ok(Self {
            chain,
            words,
            steps,
            interface,
        })
    }

    /// Whether a deadline can void a step.
    pub fn has_frames(&self) -> bool {
        self.steps.iter().any(|step| step.kind == StepKind::Frame)
    }

    /// The frames and waits whose runs are counted afresh once a run of `step` has ended, with
    /// their numbers.
    pub fn timers_reset_by(&self, step: &Planned) -> Vec<(usize, &Planned<'a>)> {
        let first = match step.node.role {
            Role::Frame { start, in_loop, .. } if in_loop => start,
            _ => return Vec::new(),
        };
        let depth = step.node.frames.len();
        let inside = (first..).zip(&self.steps[first..]);
        let inside = inside.take_while(|(_, it)| it.node.frames.len() > depth);
        inside.filter(|(_, it)| it.node.time().is_some()).collect()
    }

    /// The interface with its hooks. `spell` gives the name and the header of a step's hook.
    pub fn into_interface(self, spell: impl Fn(usize, &Planned) -> (String, String)) -> Interface {
        let mut interface = self.interface;
        for (number, step) in self.steps.iter().enumerate() {
            interface.steps[number].hook = step.has_hook().then(|| {
                let (function, header) = spell(number, step);
                Hook {
                    function,
                    header,
                    required: step.hook_is_required(),
                    results: match step.hook_gives_values() {
                        true => step.values.arguments(),
                        false => Vec::new(),
                    },
                }
            });
        }
        interface
    }
}

impl<'a> Vocabulary<'a> {
    /// An actor's position among the parties.
    pub fn party(&self, actor: &ActorId) -> Option<usize> {
        self.parties.iter().position(|(id, _)| id == actor)
    }

    /// An object's position among the objects.
    pub fn position(&self, id: &DataId) -> Option<usize> {
        self.positions.get(id).copied()
    }

    /// The object with this id.
    pub fn object(&self, id: &DataId) -> Option<&Stored<'a>> {
        self.objects.get(self.position(id)?)
    }

    /// Whether deposits are paid in an ERC-20 token.
    pub fn pays_in_token(&self) -> bool {
        (self.money.as_ref()).is_some_and(|it| it.currency.is_token())
    }

    /// Whether a case has anything to store beside its marking.
    pub fn has_data(&self) -> bool {
        !self.objects.is_empty() || self.decisions.values().any(|it| it.field.is_some())
    }
}

impl Stored<'_> {
    /// Whether only its hash is kept.
    pub fn is_digest(&self) -> bool {
        self.object.storage == Storage::Digest
    }

    /// The type in which its value, or a digest's hash, is passed.
    pub fn abi_type(&self) -> &'static str {
        match self.object.data_type {
            _ if self.is_digest() => "bytes32",
            DataType::Integer => "int64",
            DataType::Boolean => "bool",
            DataType::String | DataType::Json => "string",
        }
    }

    fn describe(&self) -> Object {
        Object {
            id: self.object.id.clone(),
            storage: self.object.storage,
            data_type: self.object.data_type,
            getter: self.getter.clone(),
        }
    }
}

impl Enum {
    /// The number that stands for an outcome.
    pub fn position(&self, outcome: &Outcome) -> Option<usize> {
        self.decision.outcomes.iter().position(|it| it == outcome)
    }
}

fn describe_party((actor, name): &(ActorId, Name)) -> Party {
    Party {
        actor: actor.clone(),
        field: name.camel(),
    }
}

/// Tasks choose first, so that no gateway changes the name of a function or hook.
fn step_names(chain: &Process<Step>, nodes: &[Node], scope: &mut Scope) -> Vec<Name> {
    let mut names = Vec::new();
    for are_leaves in [true, false] {
        let group = nodes.iter().enumerate();
        let group = group.filter(|(_, node)| node.leaf().is_some() == are_leaves);
        let (positions, requests): (Vec<usize>, Vec<NameRequest>) = group
            .map(|(position, node)| (position, name_request(chain, node)))
            .unzip();
        names.extend(positions.into_iter().zip(scope.assign("step", &requests)));
    }
    names.sort_by_key(|(position, _)| *position);
    names.into_iter().map(|(_, name)| name).collect()
}

/// Oracles without a decision all have one label, so their actors tell them apart.
fn name_request<'a>(chain: &Process<Step>, node: &Node<'a>) -> NameRequest<'a> {
    let label = match node.leaf() {
        Some(Step::Generated(it)) if it.kind == GeneratedKind::Oracle && it.decision.is_none() => {
            format!("report progress of {}", chain.actor_name(&it.actor))
        }
        _ => node.label.clone(),
    };
    NameRequest::new(label, node.id.as_str())
}

fn parties(parts: &Parts, chain: &Process<Step>) -> Result<Vec<(ActorId, Name)>, Error> {
    let mut actors: Vec<ActorId> = parts.locals.iter().map(|it| it.actor.clone()).collect();
    if actors.len() > MOST_ENUM_MEMBERS {
        return Err(Error::TooMany("actors".into()));
    }
    if actors.is_empty() {
        actors.push(ActorId::chain());
    }
    let requests = actors.iter().map(|actor| match actor.is_chain() {
        true => NameRequest::new("opener", actor.as_str()),
        false => NameRequest::new(chain.actor_name(actor), actor.as_str()),
    });
    let names = Scope::avoiding("salt").assign("actor", &requests.collect::<Vec<_>>());
    Ok(actors.into_iter().zip(names).collect())
}

fn objects<'a>(chain: &'a Process<Step>, scope: &mut Scope) -> Vec<Stored<'a>> {
    let requests = chain.data.iter();
    let requests = requests.map(|object| NameRequest::new(object.label(), object.id.as_str()));
    let requests: Vec<_> = requests.collect();
    // Spelt apart first, so that a getter does not depend on the names of tasks.
    let alone = Scope::default().assign("object", &requests);
    let getters = alone.iter().zip(&requests);
    let getters = getters
        .map(|(name, request)| NameRequest::new(format!("get {}", name.pascal()), request.id));
    let getters = scope.assign("get", &getters.collect::<Vec<_>>());
    let names = scope.assign("object", &requests).into_iter().zip(getters);
    let stored = |(object, (name, getter)): (&'a DataObject, (Name, Name))| Stored {
        object,
        name: name.camel(),
        getter: getter.camel(),
    };
    chain.data.iter().zip(names).map(stored).collect()
}

fn decisions<'a>(
    parts: &'a Parts,
    nodes: &[Node<'a>],
    values: &mut Scope,
    types: &mut Scope,
) -> Result<BTreeMap<&'a DecisionId, Enum>, Error> {
    let known = outcomes_of_all(parts);
    let made: BTreeMap<_, _> = nodes
        .iter()
        .filter_map(|it| Some((it.decision()?, it.id)))
        .collect();
    let requests = made
        .iter()
        .map(|(id, node)| NameRequest::new(format!("{id} outcome"), node.as_str()));
    let names = types.assign("decision", &requests.collect::<Vec<_>>());
    let mut decisions = BTreeMap::new();
    for ((id, node), name) in made.into_iter().zip(names) {
        let outcomes = known
            .get(id)
            .ok_or_else(|| Error::Inconsistent(node.clone()))?;
        if outcomes.len() > MOST_ENUM_MEMBERS {
            return Err(Error::TooMany(format!("outcomes of “{id}”")));
        }
        let requests = outcomes
            .iter()
            .map(|it| NameRequest::new(it.as_str(), it.as_str()));
        let members = Scope::default().assign("outcome", &requests.collect::<Vec<_>>());
        let outcomes = Enum {
            decision: Decision {
                id: id.clone(),
                outcomes: outcomes.clone(),
                type_name: name.pascal(),
            },
            members: members.iter().map(Name::pascal).collect(),
            field: None,
        };
        decisions.insert(id, outcomes);
    }
    for repeat in nodes
        .iter()
        .filter_map(|it| steps::rule_of(it)?.repeats.as_ref())
    {
        if let Some(first) = decisions
            .get_mut(&repeat.decision)
            .filter(|it| it.field.is_none())
        {
            let request = NameRequest::new(&first.decision.type_name, repeat.decision.as_str());
            first.field = Some(values.assign_one("decision", request).camel());
        }
    }
    Ok(decisions)
}

/// The chain may record a decision whose block only participants have.
fn outcomes_of_all(parts: &Parts) -> FxHashMap<&DecisionId, Vec<Outcome>> {
    let yes_or_no: Vec<Outcome> = [false, true].map(Outcome::of).into();
    let models = parts
        .locals
        .iter()
        .map(|it| &it.process)
        .chain(&parts.chain);
    let known = models.flat_map(Process::choices).map(|choice| {
        let mut outcomes = choice.outcomes();
        if outcomes.iter().rev().eq(&yes_or_no) {
            outcomes.reverse();
        }
        (choice.decision, outcomes)
    });
    known.collect()
}
