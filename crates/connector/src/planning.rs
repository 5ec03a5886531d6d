//! Where the plan comes from: its file, the database, or else the model and today's rules.
//!
//! A later release may derive other steps from the same model, and would strand the cases that are
//! running. So a model is derived once; while its file stays the same, the database's plan holds.

use std::path::{Path, PathBuf};

use unbraid_bpmn::{MAX_FILE_BYTES, ReadOptions};
use unbraid_model::{CheckedModel, Derived};
use unbraid_plan::{Plan, Step};
use unbraid_targets::Target;

use crate::Error;
use crate::config::{Config, Source, read_file};
use crate::crypto::keccak256;
use crate::store::{KeptPlan, Store};

/// A file for the engine: its name without a folder, and its contents.
pub(crate) type Resource = (String, Vec<u8>);

pub(crate) struct Planning {
    pub(crate) plan: Plan,
    /// Of the model's file, if the configuration names one.
    model_hash: Option<String>,
}

impl Planning {
    pub(crate) fn load(config: &Config) -> Result<Self, Error> {
        match config.source().map_err(Error::new)? {
            Source::Plan(path) => Self::from_file(config, path),
            Source::Model(path) => Self::from_model(config, path),
        }
    }

    fn from_file(config: &Config, path: &Path) -> Result<Self, Error> {
        let plan = parse(path, &read_file(path, MAX_FILE_BYTES)?)?;
        if plan.actor != config.actor {
            return Err(Error::new(format!(
                "{} is the plan of {}, and the configuration is that of {}",
                path.display(),
                plan.actor,
                config.actor
            )));
        }
        Ok(Self {
            plan,
            model_hash: None,
        })
    }

    fn from_model(config: &Config, path: &Path) -> Result<Self, Error> {
        let bytes = read_file(path, MAX_FILE_BYTES)?;
        let model_hash = Some(keccak256(&bytes).to_string());
        let kept = kept(config)?.filter(|it| it.model_hash == model_hash);
        let kept = kept.map(|it| parse(&config.database, it.file.as_bytes()));
        let plan = match kept.transpose()?.filter(|it| it.actor == config.actor) {
            Some(plan) => plan,
            None => Plan::new(&derive(path, &bytes)?, &config.actor).map_err(Error::new)?,
        };
        Ok(Self { plan, model_hash })
    }

    /// Ties the database to the plan, and keeps that there.
    pub(crate) fn keep(&self, store: &Store) -> Result<(), Error> {
        let earlier = store.plan()?;
        if let Err(error) = store.bind("model", &self.plan.fingerprint()) {
            let remedy = match earlier {
                Some(_) => "`unbraid connect plan` prints the plan that they began with",
                None => {
                    "If the model is the same, they began under other rules, and need the release that began them"
                }
            };
            return Err(Error::new(format!("{error}. {remedy}")));
        }
        let earlier = earlier.and_then(|it| Plan::from_json(it.file.as_bytes()).ok());
        if earlier.is_some_and(|it| !serves(&self.plan, &it)) && store.has_cases()? {
            tracing::warn!(
                "the plan has other names for the process, its messages or its variables than before; \
                 instances that still use the earlier names will not get on"
            );
        }
        Ok(store.keep_plan(&KeptPlan {
            file: self.plan.to_json(),
            model_hash: self.model_hash.clone(),
        })?)
    }

    /// The local model that the plan is for, with its decision tables and forms.
    pub(crate) fn resources(&self, config: &Config) -> Result<Vec<Resource>, Error> {
        const REMEDY: &str = "pass the files to deploy, as they were exported";
        match config.source().map_err(Error::new)? {
            Source::Plan(path) if self.plan.deployment.is_empty() => Err(Error::new(format!(
                "{} names no local model; {REMEDY}",
                path.display()
            ))),
            Source::Plan(path) => {
                let beside = self
                    .plan
                    .deployment
                    .iter()
                    .map(|it| path.with_file_name(it));
                read_resources(&beside.collect::<Vec<_>>())
            }
            Source::Model(path) => {
                let derived = derive(path, &read_file(path, MAX_FILE_BYTES)?)?;
                let today = Plan::new(&derived, &config.actor).map_err(Error::new)?;
                if !serves(&self.plan, &today) {
                    return Err(Error::new(format!(
                        "this release derives another local model from {} than the one that the \
                         database's plan is for; {REMEDY}",
                        path.display()
                    )));
                }
                let files = unbraid_targets::local_files(&derived, &config.actor, Target::Camunda7);
                let named = |(path, bytes): (String, _)| (file_name(Path::new(&path)), bytes);
                Ok(files.into_iter().map(named).collect())
            }
        }
    }
}

/// The plan in the database, unless no connector has put one there.
pub(crate) fn kept(config: &Config) -> Result<Option<KeptPlan>, Error> {
    match config.database.exists() {
        true => Ok(Store::open(&config.database)?.plan()?),
        false => Ok(None),
    }
}

pub(crate) fn read_resources(paths: &[PathBuf]) -> Result<Vec<Resource>, Error> {
    let read = |path: &PathBuf| Ok((file_name(path), read_file(path, MAX_FILE_BYTES)?));
    paths.iter().map(read).collect()
}

fn file_name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default();
    name.to_string_lossy().into_owned()
}

fn parse(path: &Path, bytes: &[u8]) -> Result<Plan, Error> {
    Plan::from_json(bytes).map_err(|error| Error::new(format!("{}: {error}", path.display())))
}

fn derive(path: &Path, bytes: &[u8]) -> Result<Derived, Error> {
    let name = path.display();
    let unusable = || {
        Error::new(format!(
            "{name} is not a global model without errors; see `unbraid check {name}`"
        ))
    };
    let import = unbraid_bpmn::read(bytes, &ReadOptions::default()).map_err(|_| unusable())?;
    let model = CheckedModel::new(import.model).map_err(|_| unusable())?;
    Ok(unbraid_rules::transform(&model).derived)
}

/// Whether `plan` can run the local model that `other` is for. Equal fingerprints do not say so:
/// they leave out names, which the engine goes by.
fn serves(plan: &Plan, other: &Plan) -> bool {
    let is_served = |step: &Step| {
        let own = plan.step(step.id.as_str());
        own.is_some_and(|it| it.message == step.message && it.action == step.action)
    };
    let cancels = |plan: &Plan| Vec::from_iter(plan.frames().iter().map(|it| it.cancel.clone()));
    plan.process_key == other.process_key
        && cancels(plan) == cancels(other)
        && other.own_steps().all(is_served)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use tempfile::TempDir;

    use super::*;

    const MODEL: &str = include_str!("../samples/database-v1.bpmn");
    const CONFIG: &str = r#"version = 1
        actor = "p1"
        model = "model.bpmn"
        database = "p1.sqlite"
        key.env = "KEY"
        engine.url = "http://127.0.0.1""#;

    /// A database with a case that began when the rules made another plan of the model.
    fn begun_under_other_rules() -> (TempDir, Config, Store, Plan) {
        let folder = TempDir::new().unwrap();
        let path = folder.path().join("connector.toml");
        fs::write(&path, CONFIG).unwrap();
        fs::write(path.with_file_name("model.bpmn"), MODEL).unwrap();
        let config = Config::load(&path).unwrap();
        let other = CheckedModel::new(unbraid_testkit::parse("X[p1]; Y[p2]")).unwrap();
        let plan = Plan::new(&unbraid_rules::transform(&other).derived, &config.actor).unwrap();
        let earlier = Planning {
            plan,
            ..Planning::load(&config).unwrap()
        };
        let store = Store::open(&config.database).unwrap();
        earlier.keep(&store).unwrap();
        store.open_case(Default::default(), None).unwrap();
        (folder, config, store, earlier.plan)
    }

    #[test]
    fn the_kept_plan_outlives_a_change_of_the_rules() {
        let (_folder, config, store, earlier) = begun_under_other_rules();
        let planning = Planning::load(&config).unwrap();
        assert_eq!(planning.plan, earlier);
        planning.keep(&store).unwrap();
        let refusal = planning.resources(&config).unwrap_err().to_string();
        assert!(refusal.contains("derives another local model"), "{refusal}");
    }

    #[test]
    fn a_changed_model_is_derived_anew_and_does_not_replace_the_kept_plan() {
        let (folder, config, store, earlier) = begun_under_other_rules();
        fs::write(folder.path().join("model.bpmn"), format!("{MODEL}\n")).unwrap();
        let refusal = Planning::load(&config).unwrap().keep(&store).unwrap_err();
        assert!(refusal.to_string().contains("`unbraid connect plan`"));
        assert_eq!(kept(&config).unwrap().unwrap().file, earlier.to_json());
    }
}
