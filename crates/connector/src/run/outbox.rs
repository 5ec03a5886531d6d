//! Takes the outbox to one peer, for as long as that takes.

use std::collections::BTreeMap;
use std::rc::Rc;
use std::time::{Duration, Instant};

use serde::de::IgnoredAny;
use tokio::time::timeout;
use unbraid_model::ActorId;

use super::Site;
use crate::Error;
use crate::error::{Attempt, Fault};
use crate::pacing::{Retry, pause_after};
use crate::peer::{Code, MESSAGES, Message, PeerError};
use crate::store::{Outgoing, OutgoingState, Turn};

/// How often a refused message is offered again.
const AFTER_REFUSAL: Duration = Duration::from_secs(10);

struct Outbox<'a> {
    site: &'a Site,
    peer: &'a ActorId,
    /// The messages that must wait, so that they hold up no other.
    postponed: BTreeMap<Turn, Instant>,
}

pub(super) async fn run(site: Rc<Site>, peer: ActorId) -> Result<(), Error> {
    let what = format!("sending to {peer}");
    let posted = site
        .signals
        .outbox
        .get(&peer)
        .ok_or_else(|| Error::new(format!("{peer} has no outbox")))?;
    let mut outbox = Outbox {
        site: &site,
        peer: &peer,
        postponed: BTreeMap::new(),
    };
    let mut retry = Retry::default();
    loop {
        match outbox.round().await {
            Ok(()) => {
                retry.succeeded(&what);
                let next = outbox.postponed.values().min();
                let pause = next.map_or(Duration::MAX, |time| {
                    time.saturating_duration_since(Instant::now())
                });
                let _ = timeout(pause, posted.notified()).await;
            }
            Err(fault) => retry.failed(&what, fault).await,
        }
    }
}

impl Outbox<'_> {
    /// Offers each message that is due. Fails if the peer cannot be reached at all.
    async fn round(&mut self) -> Attempt {
        let site = self.site;
        self.postponed.retain(|_, time| *time > Instant::now());
        let mut valid = Vec::new();
        // Before any is offered, since the peer may never be reached again.
        for message in site.store.outgoing(self.peer)? {
            match site.is_void(&message.turn)? {
                true => self.finish(&message).await?,
                false => valid.push(message),
            }
        }
        for message in valid {
            let turn = &message.turn;
            if self.postponed.contains_key(turn) {
                continue;
            }
            let envelope = site.envelope(
                self.peer,
                turn,
                message.block,
                Message {
                    value: message.value.clone(),
                },
            );
            match site
                .peer(self.peer)?
                .ask(&site.key, MESSAGES, &envelope)
                .await
            {
                // It has the message already and its first answer was lost, or it has no use for it.
                Ok(IgnoredAny) | Err(PeerError::Refused(Code::Replayed | Code::Void, _)) => {
                    self.finish(&message).await?
                }
                Err(PeerError::Refused(_, fault) | PeerError::Unanswered(fault)) => {
                    self.postpone(turn, &fault).await?
                }
                Err(PeerError::Unreachable(fault)) => {
                    site.obstructed(turn, &fault.to_string());
                    return Err(fault);
                }
            }
        }
        Ok(())
    }

    /// Takes a message out of the outbox.
    async fn finish(&self, message: &Outgoing) -> Attempt {
        let (site, turn) = (self.site, &message.turn);
        if message.state == OutgoingState::Refused {
            site.engine.resolve(&turn.to_string()).await?;
        }
        site.store.atomically(|| {
            site.store.clear_obstacle(turn.case, &turn.step)?;
            site.store
                .set_outgoing_state(turn, OutgoingState::Delivered)
        })?;
        site.signals.changed(turn.case);
        Ok(())
    }

    async fn postpone(&mut self, turn: &Turn, fault: &Fault) -> Attempt {
        let site = self.site;
        site.obstructed(turn, &fault.to_string());
        let Fault::Permanent(cause) = fault else {
            self.postponed
                .insert(turn.clone(), Instant::now() + pause_after(3));
            return Ok(());
        };
        site.store
            .set_outgoing_state(turn, OutgoingState::Refused)?;
        if let Some(instance) = site.store.case(turn.case)?.and_then(|case| case.instance) {
            site.engine
                .raise(&instance, turn.step.as_str(), &turn.to_string(), cause)
                .await?;
        }
        self.postponed
            .insert(turn.clone(), Instant::now() + AFTER_REFUSAL);
        Ok(())
    }
}
