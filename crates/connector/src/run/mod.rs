//! The running connector: a few loops on one thread, around one database.
//!
//! No loop keeps anything in memory that it could not do without, and every attempt is safe to
//! repeat. Recovering from a crash is therefore the same as starting.

mod admission;
mod chain;
mod delivery;
mod follower;
mod frames;
mod opening;
mod outbox;
mod signals;
mod steps;
mod timers;
mod transactions;
mod withdrawal;
mod worker;

use std::collections::BTreeMap;
use std::fs::File;
use std::rc::Rc;
use std::time::Duration;

use tokio::task::JoinSet;
use unbraid_model::ActorId;
use unbraid_onchain::Interface;
use unbraid_plan::Plan;

use self::chain::Chain;
use self::signals::Signals;
pub(crate) use self::timers::FIRING;
pub(crate) use self::withdrawal::WITHDRAWAL;
use crate::Error;
use crate::config::Config;
use crate::crypto::{Bytes32, Key, random};
use crate::engine::Engine;
use crate::error::{Attempt, Fault, quote};
use crate::ledger::{self, Member};
use crate::parties::Parties;
use crate::peer::{Envelope, Peer, Scope, Server};
use crate::planning::Planning;
use crate::store::{Store, Turn};

// The bindings of the database that commands without the key rely on.
pub(crate) const ADDRESS: &str = "address";
pub(crate) const PARTIES: &str = "set of parties";

/// All that the loops share.
struct Site {
    plan: Plan,
    key: Rc<Key>,
    /// Random, and secret. The salts of this run's digests derive from it.
    salt_seed: Bytes32,
    parties: Parties,
    scope: Scope,
    store: Rc<Store>,
    engine: Engine,
    chain: Option<Chain>,
    /// Those that we send requests to.
    peers: BTreeMap<ActorId, Peer>,
    signals: Signals,
}

impl Site {
    fn chain(&self) -> Attempt<&Chain> {
        self.chain
            .as_ref()
            .ok_or_else(|| Fault::Permanent("the model has no contract".into()))
    }

    fn peer(&self, actor: &ActorId) -> Attempt<&Peer> {
        self.peers
            .get(actor)
            .ok_or_else(|| Fault::Permanent(format!("peers.{actor}.url is missing")))
    }

    /// The last block that we have read, or 0.
    fn block(&self) -> Attempt<u64> {
        Ok(self.store.position()?.map_or(0, |position| position.block))
    }

    fn envelope<Content>(
        &self,
        to: &ActorId,
        turn: &Turn,
        block: u64,
        content: Content,
    ) -> Envelope<Content> {
        Envelope {
            scope: self.scope.clone(),
            from: self.plan.actor.clone(),
            to: to.clone(),
            case: turn.case,
            step: turn.step.clone(),
            runs: turn.runs.clone(),
            round: turn.round,
            block,
            content,
        }
    }

    /// Keeps, for the status of its case, why a step is tried again. Logs each cause once.
    fn obstructed(&self, turn: &Turn, cause: &str) {
        if self
            .store
            .obstacle(turn.case, turn.step.as_str())
            .ok()
            .flatten()
            .as_deref()
            != Some(cause)
        {
            tracing::warn!(case = %turn.case, step = %turn.step, "{cause}");
            // If the database fails too, the log still has it.
            let _ = self.store.set_obstacle(turn.case, &turn.step, cause);
        }
    }
}

/// Runs until a signal says to stop, or going on would be wrong.
pub(crate) async fn run(config: Config, planning: Planning) -> Result<(), Error> {
    tokio::select! {
        result = serve(config, planning) => result,
        result = stop_signal() => result.map_err(Error::new),
    }
}

async fn stop_signal() -> std::io::Result<()> {
    #[cfg(unix)]
    {
        use tokio::signal::unix::{SignalKind, signal};
        let mut terminate = signal(SignalKind::terminate())?;
        tokio::select! {
            _ = terminate.recv() => Ok(()),
            result = tokio::signal::ctrl_c() => result,
        }
    }
    #[cfg(not(unix))]
    tokio::signal::ctrl_c().await
}

async fn serve(config: Config, planning: Planning) -> Result<(), Error> {
    let plan = planning.plan.clone();
    let key = Rc::new(Key::load(&config.key)?);
    let parties = Parties::new(&config, &plan, key.address)?;
    let peers = peers(&config, &plan)?;
    let engine = Engine::new(&config.engine, &plan.process_key)?;
    let contract = ledger::contract(&config, &plan)?;
    let store = Rc::new(Store::open(&config.database)?);
    let _lock = lock(&store, &config).await?;
    store.bind("actor", plan.actor.as_str())?;
    planning.keep(&store)?;
    store.bind(ADDRESS, &key.address.to_string())?;
    store.bind(PARTIES, &parties.spelling())?;
    let server = Server::bind(&config.listen).await?;

    let member = Member {
        actor: plan.actor.clone(),
        key: Rc::clone(&key),
        store: Rc::clone(&store),
    };
    let chain = match contract {
        Some(contract) => Some(Chain::connect(contract, member).await?),
        None => None,
    };
    let scope = Scope {
        model: plan.fingerprint(),
        contract: chain.as_ref().map(|chain| chain.ledger.identity()),
        parties: parties.hash(),
    };
    store.bind("contract", scope.contract.as_deref().unwrap_or("none"))?;
    look_over(&engine, &plan.process_key).await;
    tracing::info!(
        "{} ({}) is listening on {}",
        plan.actor,
        key.address,
        server.address()?
    );
    let signals = Signals::new(peers.keys());
    supervise(
        Rc::new(Site {
            plan,
            key,
            salt_seed: random()?,
            parties,
            scope,
            store,
            engine,
            chain,
            peers,
            signals,
        }),
        server,
    )
    .await
}

/// Warns of what will keep cases from running. An engine that does not answer is the loops' to report.
async fn look_over(engine: &Engine, process: &str) {
    match engine.is_deployed().await {
        Ok(false) => tracing::warn!(
            "the engine has no process {process}; `unbraid connect deploy-model` deploys it"
        ),
        Ok(true) => {
            if let Ok(Some(tenant)) = engine.unnamed_tenant().await {
                tracing::warn!(
                    "the tenant {} has {process}; without engine.tenant, this connector takes the tasks of every tenant",
                    quote(&tenant)
                );
            }
        }
        Err(_) => {}
    }
}

async fn supervise(site: Rc<Site>, server: Server) -> Result<(), Error> {
    let mut loops = JoinSet::new();
    loops.spawn_local(worker::run(Rc::clone(&site)));
    loops.spawn_local(delivery::run(Rc::clone(&site)));
    loops.spawn_local(opening::run(Rc::clone(&site)));
    for peer in site.peers.keys() {
        loops.spawn_local(outbox::run(Rc::clone(&site), peer.clone()));
    }
    if site.chain.is_some() {
        loops.spawn_local(follower::run(Rc::clone(&site)));
        loops.spawn_local(transactions::tend(Rc::clone(&site)));
        loops.spawn_local(transactions::release_unused(Rc::clone(&site)));
    }
    if (site.plan.interface.iter()).any(|it| !it.deposits.is_empty()) {
        loops.spawn_local(withdrawal::run(Rc::clone(&site)));
    }
    if site.plan.interface.iter().any(Interface::has_timers) {
        loops.spawn_local(timers::run(Rc::clone(&site)));
    }
    loops.spawn_local(async move {
        server
            .serve(async move |received| admission::answer(&site, received).await)
            .await;
        Ok(())
    });
    loops
        .join_next()
        .await
        .unwrap_or(Ok(Ok(())))
        .map_err(Error::new)?
}

fn peers(config: &Config, plan: &Plan) -> Result<BTreeMap<ActorId, Peer>, Error> {
    let called = config.peers.iter().filter(|(actor, _)| plan.calls(actor));
    let peers = called.map(|(actor, peer)| {
        let url = peer
            .url
            .as_ref()
            .ok_or_else(|| Error::new(format!("peers.{actor}.url is missing")))?;
        Ok((actor.clone(), Peer::new(plan.name(actor), url, peer)?))
    });
    peers.collect()
}

/// Other commands take the lock for a moment, to see whether a connector runs.
async fn lock(store: &Store, config: &Config) -> Result<File, Error> {
    for _ in 0..20 {
        if let Some(lock) = store.try_lock()? {
            return Ok(lock);
        }
        tokio::time::sleep(Duration::from_millis(50)).await;
    }
    Err(Error::new(format!(
        "another connector is running on {}",
        config.database.display()
    )))
}
