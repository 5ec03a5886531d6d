//! What each kind of external task does. Doing a turn again has no further effect.

use std::time::Duration;

use tokio::time::timeout;
use unbraid_model::{ActorId, DataId, Outcome};
use unbraid_onchain::Carried;
use unbraid_plan::{Action, Object, Signing, Slot, Step};

use super::Site;
use super::transactions::transact;
use crate::crypto::{Bytes32, keccak256, random};
use crate::error::{Attempt, Fault};
use crate::ledger::{Argument, Call, DigestRecord};
use crate::pacing::now;
use crate::peer::{DIGESTS, DigestRequest};
use crate::store::{Completion, Digest, OutgoingState, Turn};
use crate::value::{SlotExt, Value};
use crate::variable::Variables;

/// How long a send task waits for its peer's verdict, before it leaves its message to the outbox.
const VERDICT_PATIENCE: Duration = Duration::from_secs(1);

/// Returns the variables that the step sets.
pub(super) async fn perform(
    site: &Site,
    step: &Step,
    turn: &Turn,
    inputs: &Variables,
) -> Attempt<Variables> {
    match &step.action {
        Action::Send { to, cargo, .. } => send(site, turn, to, cargo.as_ref(), inputs)
            .await
            .map(|()| Variables::new()),
        Action::Sign(signing) => sign(site, turn, signing, inputs).await,
        Action::Await {
            number,
            outcome,
            learns,
        } => {
            let completion = completion(site, turn, *number, outcome.as_ref()).await?;
            Ok(learned(learns.as_ref(), completion))
        }
        Action::Read(objects) => read(site, turn, objects).await,
        Action::Fetch { objects, .. } => {
            let mut variables = Variables::new();
            for object in objects {
                variables.extend([object.slot.assign(fetch(site, turn, object).await?)]);
            }
            Ok(variables)
        }
        Action::Receive { .. } => Err(Fault::Permanent(
            "a receive task must wait for its message, and not for a worker".into(),
        )),
    }
}

async fn send(
    site: &Site,
    turn: &Turn,
    to: &ActorId,
    cargo: Option<&Slot>,
    inputs: &Variables,
) -> Attempt {
    let mut watch = site.signals.watch(turn.case);
    let state = || site.store.outgoing_state(turn);
    if state()?.is_none() {
        let value = cargo.map_or(Ok(None), |slot| slot.cargo(inputs))?;
        site.store.post(turn, to, value.as_ref(), site.block()?)?;
        site.heed(turn)?;
        site.signals
            .outbox
            .get(to)
            .inspect(|outbox| outbox.notify_one());
    }
    let verdict = async {
        while state() == Ok(Some(OutgoingState::Waiting)) {
            watch.changed().await;
        }
    };
    let _ = timeout(VERDICT_PATIENCE, verdict).await;
    // The instance stays here, so that the incident about its message has a place.
    while state()? == Some(OutgoingState::Refused) {
        watch.changed().await;
    }
    Ok(())
}

async fn completion(
    site: &Site,
    turn: &Turn,
    number: u32,
    outcome: Option<&Outcome>,
) -> Attempt<Completion> {
    let mut watch = site.signals.watch(turn.case);
    loop {
        site.require_valid(turn)?;
        let span = site.span(turn, number)?;
        match site.store.completion(span, number, outcome, turn.round)? {
            Some(completion) => return Ok(completion),
            None => watch.changed().await,
        }
    }
}

fn learned(slot: Option<&Slot>, completion: Completion) -> Variables {
    let pair = slot.zip(completion.outcome);
    pair.map(|(slot, outcome)| slot.assign(Value::Text(outcome.to_string())))
        .into_iter()
        .collect()
}

/// No task can write what the step's task reads before that has ended, so any confirmed block
/// from now on has the right values.
async fn read(site: &Site, turn: &Turn, objects: &[Object]) -> Attempt<Variables> {
    let chain = site.chain()?;
    let at = chain.confirmed_state().await;
    let mut variables = Variables::new();
    for object in objects {
        variables.extend([object
            .slot
            .assign(chain.contract.value(turn.case, object, at).await?)]);
    }
    Ok(variables)
}

async fn sign(
    site: &Site,
    turn: &Turn,
    signing: &Signing,
    inputs: &Variables,
) -> Attempt<Variables> {
    let done = || {
        let span = site.span(turn, signing.number)?;
        (site.store).completion(span, signing.number, None, turn.round)
    };
    let completion = transact(site, turn, done, || call(site, turn, signing, inputs)).await?;
    let mut variables = read(site, turn, &signing.reads).await?;
    variables.extend(learned(signing.returns.as_ref(), completion));
    Ok(variables)
}

fn call(site: &Site, turn: &Turn, signing: &Signing, inputs: &Variables) -> Attempt<Call> {
    let steps = &site.chain()?.contract.interface().steps;
    let decision = (steps.get(signing.number as usize)).and_then(|step| step.decision.as_ref());
    let outcomes = decision.map_or(&[][..], |decision| &decision.outcomes);
    let arguments = signing
        .arguments
        .iter()
        .map(|(carried, slot)| argument(site, turn, carried, slot.read(inputs)?, outcomes));
    Ok(Call::Step {
        number: signing.number,
        arguments: arguments.collect::<Attempt<_>>()?,
    })
}

fn argument(
    site: &Site,
    turn: &Turn,
    carried: &Carried,
    value: Value,
    outcomes: &[Outcome],
) -> Attempt<Argument> {
    match carried {
        Carried::Data(object) => Ok(Argument::Data(object.clone(), value)),
        Carried::Hash(object) => {
            let salt = salt(site.salt_seed, turn, object, &value);
            let digest = Digest { salt, value };
            // Stored first: a hash on the chain whose salt is lost could never be opened.
            site.store.add_digest(turn.case, &digest)?;
            Ok(Argument::Hash(digest.hash()))
        }
        Carried::Outcome => {
            let mut numbered = (0..).zip(outcomes);
            let found = numbered.find(|(_, outcome)| value == Value::Text(outcome.to_string()));
            found
                .map(|(number, _)| Argument::Outcome(number))
                .ok_or_else(|| Fault::Permanent("the contract knows no such outcome".into()))
        }
    }
}

/// The same in each attempt at one write, so that a long outage does not fill the database.
fn salt(seed: Bytes32, turn: &Turn, object: &DataId, value: &Value) -> Bytes32 {
    value.hash(keccak256(format!("{seed}/{turn}/{object}")))
}

async fn fetch(site: &Site, turn: &Turn, object: &Object) -> Attempt<Value> {
    let chain = site.chain()?;
    let DigestRecord { hash, writer } = chain
        .contract
        .digest(turn.case, object, chain.confirmed_state().await)
        .await?;
    let id = &object.id;
    // Hashes are public. A writer who copies one of ours must not pass our value off as its own.
    let writer = site.parties.actor(writer);
    let Some(writer) = writer.filter(|writer| **writer != site.plan.actor) else {
        let own = site.store.digest(turn.case, hash)?;
        let own = own.filter(|it| it.hash() == hash && object.slot.admits(&it.value));
        return own.map(|it| it.value).ok_or_else(|| {
            Fault::Permanent(format!(
                "the database has lost the value of {id} that we wrote"
            ))
        });
    };
    let request = DigestRequest {
        object: id.clone(),
        hash,
        nonce: random()?,
        time: now() / 1000,
    };
    let envelope = site.envelope(writer, turn, site.block()?, request);
    let digest: Digest = site
        .peer(writer)?
        .ask(&site.key, DIGESTS, &envelope)
        .await?;
    let writer = site.plan.name(writer);
    if digest.hash() != hash {
        return Err(Fault::Permanent(format!(
            "the value of {id} from {writer} does not match its hash on the chain"
        )));
    }
    if !object.slot.admits(&digest.value) {
        return Err(Fault::Permanent(format!(
            "the value of {id} from {writer} is not {}",
            object.slot.expectation()
        )));
    }
    Ok(digest.value)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn only_another_attempt_at_the_same_write_gets_the_same_salt() {
        let salt_of = |seed, round, object: &str, value| {
            let turn = Turn {
                round,
                ..Turn::first(Bytes32::ZERO, &"sign".into())
            };
            let (seed, value) = (Bytes32::repeat_byte(seed), Value::Integer(value));
            salt(seed, &turn, &object.into(), &value)
        };
        let salts = BTreeSet::from([
            salt_of(1, 1, "a", 7),
            salt_of(1, 1, "a", 7),
            salt_of(2, 1, "a", 7),
            salt_of(1, 2, "a", 7),
            salt_of(1, 1, "b", 7),
            salt_of(1, 1, "a", 8),
        ]);
        assert_eq!(salts.len(), 5);
    }
}
