//! Writes seeded generated models to files, for the Node tests and the benchmark.

use std::path::PathBuf;
use std::{fs, io};

use clap::{Parser, ValueEnum};
use serde_json::json;
use unbraid_model::table::Value;
use unbraid_testkit::{Profile, TableTrial, generate, parse, sized_with_frames, table_trial};

/// Writes global models as `seed-NNNN.bpmn`.
#[derive(Parser)]
struct Args {
    /// The folder to write to
    #[arg(long)]
    out: PathBuf,
    /// How many models, with consecutive seeds
    #[arg(long, default_value_t = 1)]
    count: u64,
    /// The first seed
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Exactly this many tasks, among six actors
    #[arg(long, conflicts_with = "profile")]
    tasks: Option<usize>,
    /// So many frames among those tasks
    #[arg(long, default_value_t = 0, requires = "tasks")]
    frames: usize,
    /// With waits, first events, frames and reminders
    #[arg(long, conflicts_with_all = ["notation", "tables", "tasks"])]
    timed: bool,
    /// The kind of model
    #[arg(long, value_enum, default_value = "default")]
    profile: Kind,
    /// The one model that this text describes, in the test kit's notation
    #[arg(long, conflicts_with_all = ["count", "profile", "tasks"])]
    notation: Option<String>,
    /// A random decision table that runs here, and its outcomes for some inputs as `seed-NNNN.json`
    #[arg(long, value_enum, conflicts_with_all = ["notation", "profile", "tasks"])]
    tables: Option<Place>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Place {
    /// In its actor's engine
    OffChain,
    /// In the contract
    OnChain,
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    /// Up to 30 tasks
    Default,
    /// Up to 7 tasks
    Small,
    /// Participants make all decisions, so a test can choose each outcome
    Steerable,
    /// Nothing is on the chain
    OffChain,
}

impl Kind {
    fn profile(self) -> Profile {
        let usual = Profile::default();
        match self {
            Self::Default => usual,
            Self::Small => Profile::small(),
            Self::Steerable => Profile {
                chain_decides: false,
                ..usual
            },
            Self::OffChain => Profile {
                chain: false,
                ..usual
            },
        }
    }
}

fn samples(trial: &TableTrial) -> serde_json::Value {
    let plain = |value: &Value| match value {
        Value::String(text) => json!(text),
        Value::Boolean(flag) => json!(flag),
        Value::Integer(number) => json!(number),
    };
    let samples = trial.samples.iter().map(|(values, outcome)| {
        let values = values.iter().map(|(id, it)| (id.as_str(), plain(it)));
        json!({ "values": values.collect::<serde_json::Value>(), "outcome": outcome })
    });
    samples.collect()
}

fn main() -> io::Result<()> {
    let args = Args::parse();
    fs::create_dir_all(&args.out)?;
    for seed in args.seed..args.seed + args.count {
        let path = args.out.join(format!("seed-{seed:04}.bpmn"));
        let model = match (&args.notation, args.tasks, args.tables) {
            (Some(notation), ..) => parse(notation),
            (_, Some(tasks), _) => sized_with_frames(seed, tasks, args.frames.min(tasks)),
            (.., Some(place)) => {
                let trial = table_trial(seed, place == Place::OnChain);
                fs::write(path.with_extension("json"), samples(&trial).to_string())?;
                trial.model
            }
            (None, None, None) => generate(
                seed,
                &Profile {
                    timed: args.timed,
                    ..args.profile.profile()
                },
            ),
        };
        fs::write(path, unbraid_bpmn::write_global(&model))?;
    }
    Ok(())
}
