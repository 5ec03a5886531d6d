//! One participant's link between its engine, its peers and the chain.
//!
//! The `Plan` says what each generated task asks for, and `run` does it. `engine`, `ledger` and `peer`
//! speak the three protocols, and `store` keeps what must survive a crash.

mod config;
mod crypto;
mod deadlines;
mod engine;
mod error;
mod http;
mod java;
mod ledger;
mod pacing;
mod parties;
mod peer;
mod planning;
mod run;
mod secret;
mod start_variables;
mod status;
mod store;
mod value;
mod variable;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use crate::config::Config;
use crate::crypto::{Key, random};
pub use crate::deadlines::Deadline;
use crate::engine::Engine;
pub use crate::error::Error;
use crate::ledger::ethereum;
pub use crate::ledger::ethereum::{Compiler, Deployment};
use crate::parties::Parties;
use crate::planning::Planning;
pub use crate::start_variables::StartVariables;
use crate::status::Observer;
pub use crate::status::{CaseStatus, Progress, Wait};
use crate::store::{Case, CaseState, Store};

/// A participant's configuration and plan.
///
/// Its methods block, so they must not be called from asynchronous code. They report what they do
/// through `tracing`.
pub struct Connector {
    config: Config,
    planning: Planning,
}

impl Connector {
    /// Reads a configuration file, and the plan or the global model that it names.
    pub fn load(path: &Path) -> Result<Self, Error> {
        let config = Config::load(path)?;
        let planning = Planning::load(&config)?;
        Ok(Self { config, planning })
    }

    /// The plan that the cases of a configuration's database run by, as the text of a plan file.
    /// Until a connector has run there, it is the one that the configuration gives.
    pub fn plan_in_use(path: &Path) -> Result<String, Error> {
        let config = Config::load(path)?;
        match planning::kept(&config)? {
            Some(kept) => Ok(kept.file),
            None => Ok(Planning::load(&config)?.plan.to_json()),
        }
    }

    /// The address of the actor's key, which its peers have to configure.
    pub fn address(&self) -> Result<String, Error> {
        Ok(Key::load(&self.config.key)?.address.to_string())
    }

    /// The key of the local model in the engine.
    pub fn process_key(&self) -> &str {
        &self.planning.plan.process_key
    }

    /// Serves the engine and the peers until the process is interrupted or terminated.
    pub fn run(self) -> Result<(), Error> {
        block_on(run::run(self.config, self.planning))
    }

    /// Deploys the contract from a folder of its sources, or from a file of its bytecode.
    pub fn deploy_contract(
        &self,
        path: &Path,
        compiler: Compiler<'_>,
    ) -> Result<Deployment, Error> {
        let no_chain = || Error::new(unbraid_onchain::Error::NothingOnChain);
        let interface = self.planning.plan.interface.as_ref().ok_or_else(no_chain)?;
        if self.config.fabric.is_some() {
            return Err(Error::new(
                "on Fabric, the administrators of the peers install the chaincode; the README in its folder has the steps",
            ));
        }
        let chain = self.config.chain()?;
        let key = Key::load(&self.config.key)?;
        block_on(ethereum::deploy(
            chain,
            interface,
            &key,
            ethereum::bytecode(path, compiler, interface)?,
        ))
    }

    /// Deploys files to the engine; if there are none, the local model and its decision tables as
    /// an export has them. Returns whether they differ from the last deployment.
    pub fn deploy_model(&self, paths: &[PathBuf]) -> Result<bool, Error> {
        let files = match paths {
            [] => self.planning.resources(&self.config)?,
            _ => planning::read_resources(paths)?,
        };
        let engine = self.engine()?;
        block_on(async {
            let is_new = engine.deploy(&files).await?;
            match engine.is_deployed().await? {
                true => Ok(is_new),
                false => Err(Error::new(format!(
                    "the files were deployed, but hold no executable process {}",
                    self.process_key()
                ))),
            }
        })
    }

    /// Has the running connector open a case, and returns its id once it has.
    ///
    /// Asking again with the same `reference` gives the same case. A case that is not open within
    /// `patience` is an error here, and stays requested.
    pub fn start_case(
        &self,
        reference: Option<&str>,
        variables: &StartVariables,
        patience: Duration,
    ) -> Result<String, Error> {
        let plan = &self.planning.plan;
        let starter = plan.starter();
        if !starter.is_chain() && *starter != plan.actor {
            return Err(Error::new(format!(
                "only {} starts cases of this model",
                plan.name(starter)
            )));
        }
        let not_running =
            || Error::new("the connector is not running; start it with `unbraid connect run`");
        let store = self.store().map_err(|error| {
            if self.config.database.exists() {
                error
            } else {
                not_running()
            }
        })?;
        let address = store
            .binding(run::ADDRESS)?
            .and_then(|address| address.parse().ok());
        let (Some(address), true) = (address, store.is_served()?) else {
            return Err(not_running());
        };
        let parties = Parties::new(&self.config, plan, address)?;
        if store.binding(run::PARTIES)? != Some(parties.spelling()) {
            return Err(Error::new(
                "the running connector has other addresses for its peers; restart it",
            ));
        }
        let salt = random()?;
        let id = match ledger::contract(&self.config, plan)? {
            Some(contract) => contract.case_id(salt, &parties),
            None => random()?,
        };
        let id = store.request_case(id, salt, reference, &variables.0)?;
        store.forget_refusals(Some(id))?;
        let began = Instant::now();
        loop {
            let case = store.case(id)?;
            let is_started =
                |case: &Case| case.was_opened() && (starter.is_chain() || case.instance.is_some());
            if case.as_ref().is_some_and(is_started) {
                return Ok(id.to_string());
            }
            let cause = || {
                store
                    .obstacle(id, plan.start().as_str())
                    .ok()
                    .flatten()
                    .unwrap_or_else(|| "it waits for confirmations or for the engine".into())
            };
            if case.is_some_and(|case| case.state == CaseState::Refused) {
                return Err(Error::new(format!("cannot open the case: {}", cause())));
            }
            if store.is_refused(id, plan.start().as_str())? {
                return Err(Error::new(format!(
                    "the case {id} is open, and its instance cannot start: {}",
                    cause()
                )));
            }
            if began.elapsed() >= patience {
                return Err(Error::new(format!(
                    "the case {id} has not started yet, and the connector keeps trying: {}",
                    cause()
                )));
            }
            std::thread::sleep(Duration::from_millis(100));
        }
    }

    /// Every case, the oldest first, without what it waits for.
    pub fn cases(&self) -> Result<Vec<CaseStatus>, Error> {
        let store = self.store()?;
        block_on(async { Ok(self.observer(&store)?.list().await?) })
    }

    /// The case with this reference, or with an id that begins so.
    pub fn status(&self, case: &str) -> Result<CaseStatus, Error> {
        let store = self.store()?;
        let cases = store.cases()?;
        let by_reference = cases
            .iter()
            .find(|it| it.reference.as_deref() == Some(case));
        let prefix = case.to_lowercase();
        let mut by_id = cases
            .iter()
            .filter(|it| it.id.to_string().starts_with(&prefix));
        match (by_reference, by_id.next(), by_id.next()) {
            (Some(case), ..) | (_, Some(case), None) => {
                block_on(async { Ok(self.observer(&store)?.case(case).await?) })
            }
            (_, None, _) => Err(Error::new(format!("this connector knows no case {case}"))),
            _ => Err(Error::new(format!(
                "the ids of several cases begin with {case}"
            ))),
        }
    }

    fn engine(&self) -> Result<Engine, Error> {
        Engine::new(&self.config.engine, &self.planning.plan.process_key)
    }

    /// Only `run` creates it.
    fn store(&self) -> Result<Store, Error> {
        let path = &self.config.database;
        match path.exists() {
            true => Store::open(path),
            false => Err(Error::new(format!(
                "there is no database {}; `unbraid connect run` creates it",
                path.display()
            ))),
        }
    }

    fn observer<'a>(&'a self, store: &'a Store) -> Result<Observer<'a>, Error> {
        Ok(Observer {
            plan: &self.planning.plan,
            store,
            engine: self.engine()?,
            contract: ledger::contract(&self.config, &self.planning.plan)?,
        })
    }
}

fn block_on<T>(work: impl Future<Output = Result<T, Error>>) -> Result<T, Error> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .map_err(Error::new)?;
    tokio::task::LocalSet::new().block_on(&runtime, work)
}
