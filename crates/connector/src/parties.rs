//! Which address, and on Fabric which organisation, stands for which actor.

use std::collections::BTreeSet;

use unbraid_model::ActorId;
use unbraid_plan::Plan;

use crate::Error;
use crate::config::Config;
use crate::crypto::{Address, Bytes32, keccak256};
use crate::ledger::fabric;

/// All who take part, in the contract's order.
#[derive(Clone)]
pub(crate) struct Parties {
    members: Vec<Party>,
    /// An organisation on Fabric that only endorses.
    neutral: Option<String>,
}

#[derive(Clone)]
struct Party {
    actor: ActorId,
    address: Address,
    /// The id of its organisation on Fabric.
    msp: Option<String>,
}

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
        let on_fabric = config.fabric.as_ref().filter(|_| plan.interface.is_some());
        let members = plan.parties().map(|actor| {
            let peer = config.peers.get(actor);
            let is_own = *actor == plan.actor;
            let address = is_own.then_some(own).or(peer.and_then(|peer| peer.address));
            let missing = || {
                Error::new(format!(
                    "peers.{actor}.address is missing; {} gets it from `unbraid connect address`",
                    plan.name(actor)
                ))
            };
            let msp = on_fabric.map(|config| match peer {
                _ if is_own => fabric::name("fabric.msp", &config.msp),
                peer => fabric::name(&format!("peers.{actor}.msp"), peer.map_or("", |it| &it.msp)),
            });
            Ok(Party {
                actor: actor.clone(),
                address: address.ok_or_else(missing)?,
                msp: msp.transpose()?,
            })
        });
        let neutral = (on_fabric.filter(|config| !config.neutral.is_empty()))
            .map(|config| fabric::name("fabric.neutral", &config.neutral));
        let parties = Self {
            members: members.collect::<Result<_, Error>>()?,
            neutral: neutral.transpose()?,
        };
        // The chaincode would refuse each case, and by then the database is tied to these parties.
        if parties.msps().any(|msp| Some(msp) == parties.neutral()) {
            return Err(Error::new(
                "fabric.neutral must be an organisation that is not a party",
            ));
        }
        let endorsers: BTreeSet<_> = parties.msps().chain(parties.neutral()).collect();
        if endorsers.len() == 2 && plan.interface.iter().any(|it| it.has_timers()) {
            return Err(Error::new(
                "either of two organisations could block a timer by switching off its peer; \
                 all parties must name a third in fabric.neutral",
            ));
        }
        Ok(parties)
    }

    fn party(&self, actor: &ActorId) -> Option<&Party> {
        self.members.iter().find(|party| party.actor == *actor)
    }

    pub(crate) fn address(&self, actor: &ActorId) -> Option<Address> {
        self.party(actor).map(|party| party.address)
    }

    pub(crate) fn msp(&self, actor: &ActorId) -> Option<&str> {
        self.party(actor)?.msp.as_deref()
    }

    pub(crate) fn actor(&self, position: usize) -> Option<&ActorId> {
        self.members.get(position).map(|party| &party.actor)
    }

    pub(crate) fn addresses(&self) -> impl Iterator<Item = Address> {
        self.members.iter().map(|party| party.address)
    }

    pub(crate) fn msps(&self) -> impl Iterator<Item = &str> {
        self.members.iter().filter_map(|party| party.msp.as_deref())
    }

    pub(crate) fn neutral(&self) -> Option<&str> {
        self.neutral.as_deref()
    }

    /// Such as `buyer=0x… supplier=0x…`, with addresses in lower case. On Fabric it is such as
    /// `buyer=0x…@BuyerMSP supplier=0x…@SupplierMSP @NeutralMSP`.
    pub(crate) fn spelling(&self) -> String {
        let at = |msp: &String| format!("@{msp}");
        let members = self.members.iter().map(|party| {
            let msp = party.msp.as_ref().map(at).unwrap_or_default();
            format!("{}={:#x}{msp}", party.actor, party.address)
        });
        let words: Vec<_> = members.chain(self.neutral.as_ref().map(at)).collect();
        words.join(" ")
    }

    pub(crate) fn hash(&self) -> Bytes32 {
        keccak256(self.spelling())
    }
}
