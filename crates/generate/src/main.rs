//! Writes seeded generated models to files, for the Node tests and the benchmark.

use std::path::PathBuf;
use std::{fs, io};

use clap::{Parser, ValueEnum};
use unbraid_testkit::{Profile, generate, parse, sized};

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
    /// The kind of model
    #[arg(long, value_enum, default_value = "default")]
    profile: Kind,
    /// The one model that this text describes, in the test kit's notation
    #[arg(long, conflicts_with_all = ["count", "profile", "tasks"])]
    notation: Option<String>,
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

fn main() -> io::Result<()> {
    let args = Args::parse();
    fs::create_dir_all(&args.out)?;
    for seed in args.seed..args.seed + args.count {
        let model = match (&args.notation, args.tasks) {
            (Some(notation), _) => parse(notation),
            (None, Some(tasks)) => sized(seed, tasks),
            (None, None) => generate(seed, &args.profile.profile()),
        };
        let path = args.out.join(format!("seed-{seed:04}.bpmn"));
        fs::write(path, unbraid_bpmn::write_global(&model))?;
    }
    Ok(())
}
