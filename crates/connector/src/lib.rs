//! One participant's link between its engine, its peers and the chain.
//!
//! `plan` says what each generated task asks for, and `run` does it. `engine`, `chain` and `peer`
//! speak the three protocols, and `store` keeps what must survive a crash.

mod chain;
mod config;
mod engine;
mod error;
mod http;
mod key;
mod pacing;
mod parties;
mod peer;
mod plan;
mod run;
mod status;
mod store;
mod value;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use unbraid_bpmn::{MAX_FILE_BYTES, ReadOptions, Target};
use unbraid_model::CheckedModel;
use unbraid_solidity::Interface;

use crate::chain::Contract;
pub use crate::chain::Deployment;
use crate::config::{ChainConfig, Config, read_file};
use crate::engine::Engine;
pub use crate::error::Error;
use crate::key::Key;
use crate::parties::Parties;
use crate::plan::Plan;
use crate::status::Observer;
pub use crate::status::{CaseStatus, Progress, Wait};
use crate::store::{Case, CaseState, Store};

/// A participant's configuration and model.
///
/// Its methods block, so they must not be called from asynchronous code. They report what they do
/// through `tracing`.
pub struct Connector {
    config: Config,
    plan: Plan,
}

impl Connector {
    /// Reads a configuration file, and the global model that it names.
    pub fn load(path: &Path) -> Result<Self, Error> {
        let config = Config::load(path)?;
        let name = config.model.display();
        let unusable = || {
            Error::new(format!(
                "{name} is not a global model without errors; see `unbraid check {name}`"
            ))
        };
        let import = unbraid_bpmn::read(
            &read_file(&config.model, MAX_FILE_BYTES)?,
            &ReadOptions::default(),
        );
        let model =
            CheckedModel::new(import.map_err(|_| unusable())?.model).map_err(|_| unusable())?;
        let plan = Plan::new(unbraid_rules::transform(&model).derived, &config.actor)?;
        Ok(Self { config, plan })
    }

    /// The address of the actor's key, which its peers have to configure.
    pub fn address(&self) -> Result<String, Error> {
        Ok(Key::load(&self.config.key)?.address.to_string())
    }

    /// The key of the local model in the engine.
    pub fn process_key(&self) -> &str {
        &self.plan.process_key
    }

    /// Serves the engine and the peers until the process is interrupted or terminated.
    pub fn run(self) -> Result<(), Error> {
        block_on(run::run(self.config, self.plan))
    }

    /// Deploys the contract from a folder of its sources, compiled by `solc`, or from a file of its bytecode.
    pub fn deploy_contract(&self, path: &Path, solc: &Path) -> Result<Deployment, Error> {
        let no_chain = || Error::new(unbraid_solidity::Error::NothingOnChain);
        let (chain, interface) = chain_of(&self.config, &self.plan)?.ok_or_else(no_chain)?;
        let key = Key::load(&self.config.key)?;
        block_on(chain::deploy(
            chain,
            interface,
            &key,
            chain::bytecode(path, solc, interface)?,
        ))
    }

    /// Deploys files to the engine; if there are none, the local model and its decision tables as
    /// an export has them. Returns whether they differ from the last deployment.
    pub fn deploy_model(&self, paths: &[PathBuf]) -> Result<bool, Error> {
        let files = match paths {
            [] => unbraid_bpmn::local_files(&self.plan.derived, &self.plan.actor, Target::Camunda7),
            _ => {
                let read = |path: &PathBuf| {
                    Ok((
                        path.to_string_lossy().into_owned(),
                        read_file(path, MAX_FILE_BYTES)?,
                    ))
                };
                paths.iter().map(read).collect::<Result<_, Error>>()?
            }
        };
        let base_name = |path: &str| {
            Path::new(path)
                .file_name()
                .unwrap_or_default()
                .to_string_lossy()
                .into_owned()
        };
        let files = files
            .into_iter()
            .map(|(path, bytes)| (base_name(&path), bytes))
            .collect();
        let engine = self.engine()?;
        block_on(async {
            let is_new = engine.deploy(files).await?;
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
    pub fn start_case(&self, reference: Option<&str>, patience: Duration) -> Result<String, Error> {
        let plan = &self.plan;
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
        let (id, salt) = run::new_case(&parties)?;
        let (id, began) = (store.request_case(id, salt, reference)?, Instant::now());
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
        Engine::new(&self.config.engine, &self.plan.process_key)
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
        let contract = chain_of(&self.config, &self.plan)?
            .map(|(chain, interface)| Contract::new(chain, interface));
        Ok(Observer {
            plan: &self.plan,
            store,
            engine: self.engine()?,
            contract: contract.transpose()?,
        })
    }
}

/// None if the model has nothing on the chain.
fn chain_of<'a>(
    config: &'a Config,
    plan: &'a Plan,
) -> Result<Option<(&'a ChainConfig, &'a Interface)>, Error> {
    match (&config.chain, &plan.interface) {
        (None, Some(_)) => Err(Error::new(
            "the model has a contract, so the configuration needs [chain]",
        )),
        (chain, interface) => Ok(chain.as_ref().zip(interface.as_ref())),
    }
}

fn block_on<T>(work: impl Future<Output = Result<T, Error>>) -> Result<T, Error> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()
        .map_err(Error::new)?;
    tokio::task::LocalSet::new().block_on(&runtime, work)
}
