//! Go's names for the parts of a plan. All that users' words go into are exported or have a fixed
//! beginning or ending, so none is a keyword.

use std::collections::BTreeMap;

use unbraid_model::{DecisionId, Outcome};
use unbraid_onchain::{NameRequest, Plan, Planned, Scope};

/// What the package `process` declares for every model.
const OWN: &str = "contract defaulthooks fingerprint hooks new tx";

/// The contract API keeps these methods for itself, or `go vet` expects others under their names.
const NO_METHODS: &str = "Contract GetAfterTransaction GetBeforeTransaction GetEvaluateTransactions \
    GetIgnoredFunctions GetInfo GetName GetTransactionContextHandler GetUnknownTransaction \
    GobDecode GobEncode ReadByte ReadRune UnreadByte UnreadRune WriteByte";

/// The package's types and constants.
pub(crate) struct Names {
    pub(crate) parties: Vec<String>,
    pub(crate) decisions: BTreeMap<DecisionId, Outcomes>,
    /// The struct of each step whose hook takes values, by the step's number.
    pub(crate) values: BTreeMap<usize, String>,
}

/// The type of a decision's outcomes, and its constants.
pub(crate) struct Outcomes {
    pub(crate) type_name: String,
    pub(crate) members: Vec<String>,
    outcomes: Vec<Outcome>,
}

impl Names {
    pub(crate) fn new(plan: &Plan) -> Self {
        let mut scope = Scope::default();
        scope.reserve(OWN);
        let mut assign = |requests: Vec<NameRequest>| -> Vec<String> {
            let names = scope.assign("x", &requests);
            names.iter().map(|name| name.pascal()).collect()
        };
        let decisions = &plan.words.decisions;
        let types = decisions
            .iter()
            .map(|(id, it)| NameRequest::new(&it.decision.type_name, id.as_str()));
        let types = assign(types.collect());

        let steps = plan.steps.iter().enumerate();
        let steps = steps.filter(|(_, step)| step.has_hook() && !step.values.is_empty());
        let (numbers, structs): (Vec<_>, Vec<_>) = steps
            .map(|(number, step)| {
                let label = format!("{} values", step.name.pascal());
                (number, NameRequest::new(label, step.node.id.as_str()))
            })
            .unzip();
        let values = numbers.into_iter().zip(assign(structs)).collect();

        let parties = plan.words.parties.iter().map(|(actor, name)| {
            NameRequest::new(format!("party {}", name.pascal()), actor.as_str())
        });
        let parties = assign(parties.collect());

        let decisions = decisions.iter().zip(types).map(|((id, it), type_name)| {
            let members = it.members.iter();
            let members = members.map(|member| NameRequest::new(format!("{id} {member}"), member));
            let outcomes = Outcomes {
                type_name,
                members: assign(members.collect()),
                outcomes: it.decision.outcomes.clone(),
            };
            ((*id).clone(), outcomes)
        });
        Self {
            parties,
            decisions: decisions.collect(),
            values,
        }
    }

    /// The outcomes of the decision that a step makes, records or follows.
    pub(crate) fn outcomes(&self, step: &Planned) -> Option<&Outcomes> {
        self.decisions.get(step.node.decision()?)
    }
}

impl Outcomes {
    /// `uint8(AcceptedTrue)`, as the engine takes it.
    pub(crate) fn number(&self, outcome: &Outcome) -> Option<String> {
        let position = self.outcomes.iter().position(|it| it == outcome)?;
        Some(format!("uint8({})", self.members[position]))
    }
}

/// `Price` for `price`.
pub(crate) fn exported(name: &str) -> String {
    let mut name = name.to_owned();
    name[..1].make_ascii_uppercase();
    name
}

/// The method that serves a function of the interface. The engine strips the two underscores.
pub fn method(function: &str) -> String {
    let name = exported(function);
    match NO_METHODS.split_whitespace().any(|it| it == name) {
        true => name + "__",
        false => name,
    }
}

pub(crate) fn hook(step: &Planned) -> String {
    format!("On{}", step.name.pascal())
}

/// The function by which the engine calls a step's hook.
pub(crate) fn hook_caller(step: &Planned) -> String {
    format!("callOn{}", step.name.pascal())
}

/// The function that decides for a step.
pub(crate) fn decider(step: &Planned) -> String {
    format!("decide{}", step.name.pascal())
}
