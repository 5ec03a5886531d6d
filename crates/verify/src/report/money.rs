//! Who can gain or lose each deposit.

use serde::{Deserialize, Serialize};
use unbraid_model::{ActorId, DepositId, Global, Payment, Task};

use super::StepName;
use crate::wording::one_line;

/// A deposit, and what each participant has at stake in it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Deposit {
    /// What users call it.
    pub name: String,
    /// The names of the objects that say how much.
    pub amounts: Vec<String>,
    /// Whose tasks write those.
    pub set_by: Vec<ActorId>,
    /// One for each participant, in the order of the report's parties.
    pub stakes: Vec<Stake>,
}

/// What one participant has to do with one deposit.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Stake {
    /// Who.
    pub party: ActorId,
    /// Its tasks that pay the deposit in.
    pub pays_in: Vec<StepName>,
    /// The tasks that pay it out to this party.
    pub receives_in: Vec<StepName>,
    /// Whether it pays in, and some task pays out to another.
    pub can_lose: bool,
    /// Whether it is paid out to, and another pays in.
    pub can_gain: bool,
}

impl Stake {
    /// A few words for a table.
    pub fn phrase(&self) -> &'static str {
        match (self.can_gain, self.can_lose) {
            (true, true) => "can gain or lose it",
            (true, false) => "can gain it",
            (false, true) => "can lose it",
            (false, false) if self.pays_in.is_empty() => "nothing",
            (false, false) => "gets it back",
        }
    }

    /// Each of its tasks, after a few words on what happens there.
    pub fn steps(&self) -> impl Iterator<Item = (&'static str, &StepName)> {
        let paying = self.pays_in.iter().map(|step| ("pays at", step));
        paying.chain(self.receives_in.iter().map(|step| ("is paid at", step)))
    }
}

pub(super) fn deposits(global: &Global) -> Vec<Deposit> {
    let all = global.deposits().into_iter();
    all.map(|id| deposit(global, id)).collect()
}

fn deposit(global: &Global, id: &DepositId) -> Deposit {
    let own = global.payments().filter(|(_, it)| it.deposit() == id);
    let own: Vec<(&Task, &Payment)> = own.collect();
    let payers = || {
        own.iter()
            .filter(|(_, it)| it.is_in())
            .map(|it| (it.0, &it.0.actor))
    };
    let receivers = || {
        own.iter()
            .filter_map(|(task, it)| Some((*task, it.receiver()?)))
    };
    let stake = |party: &ActorId| {
        let name = |(task, actor): (&Task, &ActorId)| {
            (actor == party).then(|| StepName::new(&task.id, task.label()))
        };
        let pays_in: Vec<_> = payers().filter_map(name).collect();
        let receives_in: Vec<_> = receivers().filter_map(name).collect();
        Stake {
            party: party.clone(),
            can_lose: !pays_in.is_empty() && receivers().any(|(_, actor)| actor != party),
            can_gain: !receives_in.is_empty() && payers().any(|(_, actor)| actor != party),
            pays_in,
            receives_in,
        }
    };
    let objects = global.data.iter();
    let objects = objects.filter(|object| own.iter().any(|it| it.1.amount() == Some(&object.id)));
    let objects: Vec<_> = objects.collect();
    let mut set_by = Vec::new();
    for task in global.leaves() {
        if objects.iter().any(|it| task.writes.contains(&it.id)) && !set_by.contains(&task.actor) {
            set_by.push(task.actor.clone());
        }
    }
    Deposit {
        name: one_line(id.as_str()),
        amounts: objects.iter().map(|it| one_line(it.label())).collect(),
        set_by,
        stakes: global.actors.iter().map(|it| stake(&it.id)).collect(),
    }
}
