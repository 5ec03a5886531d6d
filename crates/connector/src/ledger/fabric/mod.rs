//! The chaincode on Hyperledger Fabric, by way of a peer of the member's own organisation.

mod block;
mod client;
mod config;
mod feed;
mod grpc;
mod identity;
mod ledger;
mod messages;
mod refusal;
mod text;
mod transactions;
mod wire;

use std::rc::Rc;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use unbraid_model::ActorId;
use unbraid_onchain::Interface;
use unbraid_plan::Object;

use self::client::Client;
pub(crate) use self::config::{FabricConfig, name};
use self::ledger::FabricLedger;
use super::{At, CaseKey, Contract, DigestRecord, Ledger, Member, Pending, Timer};
use crate::Error;
use crate::crypto::{Bytes32, Salt};
use crate::error::{Attempt, Fault};
use crate::parties::Parties;
use crate::store::CaseId;
use crate::value::Value;

/// Fabric's blocks have no time, and that of a transaction is its client's choice.
const NO_TIME: u64 = 0;

/// Words in a peer's answer that no waiting will change, and the settings that are then wrong.
const MISTAKES: [(&str, &str); 3] = [
    (
        "access denied",
        "fabric.channel, fabric.msp and fabric.identity",
    ),
    ("successfully defined on channel", "fabric.chaincode"),
    ("' not found", "fabric.channel"),
];

pub(crate) struct Chaincode {
    client: Rc<Client>,
    config: FabricConfig,
    interface: Interface,
}

impl Chaincode {
    pub(crate) fn new(config: &FabricConfig, interface: &Interface) -> Result<Self, Error> {
        if interface.currency.is_some() {
            return Err(Error::new(
                "the model has payments, and Fabric has no coin; run it on Ethereum, with [chain]",
            ));
        }
        Ok(Self {
            client: Rc::new(Client::new(config)?),
            config: config.clone(),
            interface: interface.clone(),
        })
    }

    async fn view<T>(
        &self,
        function: &str,
        case: CaseId,
        more: &[String],
        at: At,
        read: impl FnOnce(&str) -> Option<T>,
    ) -> Attempt<T> {
        let call = [&[function.into(), text::hash(case)], more].concat();
        read(&self.client.evaluate(call, at).await?).ok_or_else(|| {
            Fault::Permanent(format!(
                "the chaincode gives no usable answer to {function}"
            ))
        })
    }

    /// Fails for good if the channel holds anything but the chaincode of this model.
    async fn check(&self) -> Attempt {
        let call = vec!["fingerprint".into()];
        match self.client.evaluate(call, At::Latest).await {
            Ok(found) if found == self.interface.fingerprint => Ok(()),
            Ok(_) | Err(Fault::Permanent(_)) => Err(Fault::Permanent(format!(
                "the chaincode {} was not generated from this model",
                self.client.chaincode
            ))),
            Err(Fault::Transient(cause)) => Err(
                match MISTAKES.iter().find(|(words, _)| cause.contains(words)) {
                    Some((_, settings)) => Fault::Permanent(format!("check {settings}; {cause}")),
                    None => Fault::Transient(cause),
                },
            ),
        }
    }
}

fn json<T: DeserializeOwned>(text: &str) -> Option<T> {
    serde_json::from_str(text).ok()
}

impl Contract for Chaincode {
    fn interface(&self) -> &Interface {
        &self.interface
    }

    fn case_id(&self, salt: Salt, parties: &Parties) -> CaseId {
        text::case_id(salt, parties)
    }

    fn connect(self: Rc<Self>, member: Member) -> Pending<'static, Box<dyn Ledger>> {
        Box::pin(async move {
            self.check().await?;
            Ok(Box::new(FabricLedger::new(self, member.store)) as Box<dyn Ledger>)
        })
    }

    fn value<'a>(&'a self, case: CaseId, object: &'a Object, at: At) -> Pending<'a, Value> {
        let read = |answer: &str| text::value(&object.slot.shape, answer);
        Box::pin(self.view(&object.getter, case, &[], at, read))
    }

    fn digest<'a>(&'a self, case: CaseId, object: &'a Object, at: At) -> Pending<'a, DigestRecord> {
        #[derive(Deserialize)]
        struct Answer {
            hash: Bytes32,
            actor: usize,
        }
        Box::pin(self.view(&object.getter, case, &[], at, |answer| {
            let Answer { hash, actor } = json(answer)?;
            Some(DigestRecord {
                hash,
                writer: actor,
            })
        }))
    }

    fn is_open<'a>(
        &'a self,
        case: CaseKey<'a>,
        start: u32,
        actor: &'a ActorId,
        at: At,
    ) -> Pending<'a, bool> {
        Box::pin(async move {
            let msp = case.parties.msp(actor).unwrap_or_default();
            let more = [start.to_string(), msp.into()];
            self.view("isOpen", case.id, &more, at, json).await
        })
    }

    fn has_ended(&self, case: CaseId, at: At) -> Pending<'_, bool> {
        Box::pin(self.view("status", case, &[], at, |status| Some(status == "Finished")))
    }

    fn enabled_steps(&self, case: CaseId) -> Pending<'_, Vec<u32>> {
        Box::pin(self.view("enabledSteps", case, &[], At::Latest, json))
    }

    fn next_timer(&self, case: CaseId, at: At) -> Pending<'_, Option<Timer>> {
        #[derive(Deserialize)]
        struct Answer {
            step: u32,
            due: u64,
        }
        Box::pin(self.view("nextTimer", case, &[], at, |answer| {
            let Answer { step, due } = json(answer)?;
            Some((due > 0).then_some(Timer { step, due }))
        }))
    }

    fn last_run(&self, case: CaseId, frame: u32) -> Pending<'_, (u32, u64)> {
        #[derive(Deserialize)]
        struct Answer {
            run: u32,
            due: u64,
        }
        Box::pin(async move {
            let more = [frame.to_string()];
            let Answer { run, due } = self.view("timerOf", case, &more, At::Latest, json).await?;
            Ok((run, due))
        })
    }

    fn time(&self) -> Pending<'_, u64> {
        Box::pin(async { Ok(NO_TIME) })
    }
}
