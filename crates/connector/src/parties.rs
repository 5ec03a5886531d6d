//! Which address stands for which actor.

use unbraid_model::ActorId;
use unbraid_plan::Plan;

use crate::Error;
use crate::config::Config;
use crate::crypto::{Address, Bytes32, keccak256};

/// All who take part, in the contract's order.
#[derive(Clone)]
pub(crate) struct Parties(Vec<(ActorId, Address)>);

impl Parties {
    /// `own` is the address of the actor's key.
    pub(crate) fn new(config: &Config, plan: &Plan, own: Address) -> Result<Self, Error> {
        if let Some(stranger) = config
            .peers
            .keys()
            .find(|peer| !plan.parties().any(|it| it == *peer && *it != plan.actor))
        {
            return Err(Error::new(format!(
                "peers.{stranger} is not another actor who takes part in the model"
            )));
        }
        let bound = plan.parties().map(|actor| {
            let address = if *actor == plan.actor {
                Some(own)
            } else {
                config.peers.get(actor).and_then(|peer| peer.address)
            };
            let missing = || {
                Error::new(format!(
                    "peers.{actor}.address is missing; {} gets it from `unbraid connect address`",
                    plan.name(actor)
                ))
            };
            Ok((actor.clone(), address.ok_or_else(missing)?))
        });
        bound.collect::<Result<_, _>>().map(Self)
    }

    pub(crate) fn address(&self, actor: &ActorId) -> Option<Address> {
        self.0
            .iter()
            .find(|(it, _)| it == actor)
            .map(|(_, address)| *address)
    }

    pub(crate) fn actor(&self, position: usize) -> Option<&ActorId> {
        self.0.get(position).map(|(actor, _)| actor)
    }

    pub(crate) fn addresses(&self) -> impl Iterator<Item = Address> {
        self.0.iter().map(|(_, address)| *address)
    }

    /// Such as `buyer=0x… supplier=0x…`, in lower case.
    pub(crate) fn spelling(&self) -> String {
        let pairs = self
            .0
            .iter()
            .map(|(actor, address)| format!("{actor}={address:#x}"));
        pairs.collect::<Vec<_>>().join(" ")
    }

    pub(crate) fn hash(&self) -> Bytes32 {
        keccak256(self.spelling())
    }
}
