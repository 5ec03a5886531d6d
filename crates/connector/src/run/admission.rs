//! Decides what peers get: their message into the inbox, or the value of a digest.

use std::time::Duration;

use serde::de::DeserializeOwned;
use serde_json::{Value as Json, json};
use tokio::time::timeout;
use unbraid_plan::{Action, Step};

use super::Site;
use crate::ledger::At;
use crate::pacing::now;
use crate::peer::{Code, DigestRequest, Envelope, MESSAGES, Message, Received, Refusal};
use crate::store::{Arrival, Case, Digest, Turn};
use crate::value::SlotExt;

/// How long a request waits for us to read as far as its sender has.
const CATCH_UP: Duration = Duration::from_secs(2);

/// How far, in seconds, the time of a digest request may be from our clock.
const CLOCK_TOLERANCE: u64 = 300;

pub(super) async fn answer(site: &Site, received: Received) -> Result<Json, Refusal> {
    let result = match received.path {
        MESSAGES => take_message(site, &received).await.map(|()| json!({})),
        _ => hand_out(site, &received).await.map(|digest| json!(digest)),
    };
    // Strangers must not be able to fill the log.
    let is_party = site
        .parties
        .addresses()
        .any(|address| address == received.signer);
    if let Err(Refusal { code, message }) = &result
        && is_party
        && !matches!(code, Code::NotYet | Code::Replayed | Code::Void)
    {
        tracing::warn!(signer = %received.signer, "refused a request: {message}");
    }
    result
}

fn require(holds: bool, code: Code, otherwise: &str) -> Result<(), Refusal> {
    if holds {
        Ok(())
    } else {
        Err(code.because(otherwise))
    }
}

/// Makes sure that a request comes from its step's actor, and is meant for us.
fn authenticate<'a, Content: DeserializeOwned>(
    site: &'a Site,
    received: &Received,
) -> Result<(Envelope<Content>, &'a Step), Refusal> {
    let envelope = serde_json::from_slice::<Envelope<Content>>(&received.body);
    let envelope = envelope.map_err(|error| {
        Code::Malformed.because(format!(
            "the body is not as the protocol has it, at column {}",
            error.column()
        ))
    })?;
    let is_genuine = site.parties.address(&envelope.from) == Some(received.signer);
    require(
        is_genuine,
        Code::Forged,
        "the signature is not by the address that is configured for the sender",
    )?;
    let (theirs, ours) = (&envelope.scope, &site.scope);
    require(
        theirs.model == ours.model,
        Code::OtherScope,
        "the two connectors run different models",
    )?;
    require(
        theirs.contract == ours.contract,
        Code::OtherScope,
        "the two connectors use different contracts",
    )?;
    require(
        theirs.parties == ours.parties,
        Code::OtherScope,
        "the two connectors have different addresses for some actor",
    )?;
    require(
        envelope.to == site.plan.actor,
        Code::WrongStep,
        "the request is for another actor",
    )?;
    let step = site
        .plan
        .step(envelope.step.as_str())
        .filter(|step| step.actor == envelope.from);
    let step = step.ok_or_else(|| Code::WrongStep.because("the sender has no such step"))?;
    require(
        envelope.round == 1 || (envelope.round > 1 && step.in_loop),
        Code::WrongStep,
        "the step has no such round",
    )?;
    require(
        envelope.runs.len() == step.frames.len() && !envelope.runs.contains(&0),
        Code::WrongStep,
        "the step has no such runs",
    )?;
    Ok((envelope, step))
}

/// Reads the chain as far as the sender has. Returns whether we know its case by then.
async fn knows_case<Content>(site: &Site, envelope: &Envelope<Content>) -> Result<bool, Refusal> {
    if let Some(chain) = &site.chain {
        let reached = timeout(CATCH_UP, chain.reach(envelope.block)).await;
        require(
            reached.is_ok(),
            Code::NotYet,
            "it has not yet confirmed the blocks that the sender has",
        )?;
    }
    Ok(site
        .store
        .case(envelope.case)?
        .as_ref()
        .is_some_and(Case::was_opened))
}

async fn take_message(site: &Site, received: &Received) -> Result<(), Refusal> {
    let (envelope, step) = authenticate::<Message>(site, received)?;
    let (receive, cargo) = match &step.action {
        Action::Send { to, receive, cargo } if *to == site.plan.actor => (receive, cargo),
        _ => return Err(Code::WrongStep.because("the step sends no message to this actor")),
    };
    let mut runs = site.plan.closers(step).zip(&envelope.runs);
    require(
        runs.all(|(closer, &run)| run == 1 || closer.in_loop),
        Code::WrongStep,
        "the step has no such runs",
    )?;
    let value = envelope.content.value.as_ref();
    let fits = cargo.as_ref().map_or(value.is_none(), |slot| {
        value.map_or(slot.may_be_unset(), |value| slot.admits(value))
    });
    require(
        fits,
        Code::Malformed,
        "the value is not of the kind that the step sends",
    )?;
    // Without a chain, its first message is how we hear of a case.
    let is_known = knows_case(site, &envelope).await?;
    let may_be_new = site.chain.is_none() && *site.plan.starter() != site.plan.actor;
    require(
        is_known || may_be_new,
        Code::UnknownCase,
        "no such case was opened with these parties",
    )?;

    let turn = Turn {
        step: receive.clone(),
        ..envelope.turn()
    };
    require(!site.is_void(&turn)?, Code::Void, "its run was interrupted")?;
    let arrival = site.store.atomically(|| {
        if site.store.case(turn.case)?.is_none() {
            site.join(turn.case, None)?;
        }
        let arrival = site.store.receive(&turn, value)?;
        if arrival == Arrival::Stored {
            site.heed(&turn)?;
        }
        Ok(arrival)
    })?;
    site.signals.inbox.notify_one();
    match arrival {
        Arrival::Stored => Ok(()),
        Arrival::Repeated => Err(Code::Replayed.because("it has this message already")),
        Arrival::Conflicting => {
            Err(Code::Conflict.because("it has another message for this step and round"))
        }
        Arrival::Early => {
            Err(Code::NotYet.because("the message of the round before has not arrived"))
        }
    }
}

async fn hand_out(site: &Site, received: &Received) -> Result<Digest, Refusal> {
    let (envelope, step) = authenticate::<DigestRequest>(site, received)?;
    let (case, request) = (envelope.case, &envelope.content);
    let read = match &step.action {
        Action::Fetch { start, objects } => objects
            .iter()
            .find(|it| it.id == request.object)
            .map(|object| (*start, object)),
        _ => None,
    };
    let (start, object) =
        read.ok_or_else(|| Code::WrongStep.because("the step reads no such digest"))?;
    let is_fresh = request.time.abs_diff(now() / 1000) <= CLOCK_TOLERANCE;
    require(
        is_fresh,
        Code::Expired,
        "the request is old, or one of the two clocks is wrong",
    )?;
    let is_first =
        site.store
            .use_nonce(request.nonce, request.time + CLOCK_TOLERANCE, now() / 1000)?;
    require(is_first, Code::Replayed, "this request was made before")?;
    require(
        knows_case(site, &envelope).await?,
        Code::UnknownCase,
        "no such case was opened with these parties",
    )?;

    // A start counts once it is confirmed, and an end as soon as it is mined. The newest block alone
    // would not do: there, the task may be open again for its next round.
    let chain = site.chain()?;
    let (contract, confirmed) = (&chain.contract, chain.confirmed_state().await);
    let span = site.span(&envelope.turn(), start)?;
    let starts = site.store.count_completions(span, start)?;
    require(
        starts >= envelope.round,
        Code::NotOpen,
        "the task has not started in this round",
    )?;
    require(
        site.store
            .present_runs(case, contract.frames_around(start))?
            == envelope.runs,
        Code::NotOpen,
        "the run of a frame around the task has ended",
    )?;
    let key = site.case_key(case)?;
    let is_open = |at| contract.is_open(key, start, &envelope.from, at);
    require(
        starts == envelope.round && is_open(confirmed).await? && is_open(At::Latest).await?,
        Code::NotOpen,
        "the task has ended in this round",
    )?;
    let latest = contract.digest(case, object, At::Latest).await?;
    require(
        latest.hash == request.hash
            && contract.digest(case, object, confirmed).await?.hash == request.hash,
        Code::Stale,
        "the hash is not the latest on the chain",
    )?;
    // Whoever wrote a hash must answer for it: copying another's must not make us reveal its value.
    let is_ours = site.parties.actor(latest.writer) == Some(&site.plan.actor);
    let digest = site.store.digest(case, request.hash)?.filter(|_| is_ours);
    let digest = digest
        .ok_or_else(|| Code::NotHeld.because("it did not write this value, or no longer has it"))?;
    tracing::info!(%case, step = %step.id, round = envelope.round, "handed {} to {}", object.id, step.actor);
    Ok(digest)
}
