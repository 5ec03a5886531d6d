//! `unbraid verify`

use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::ValueHint;
use serde::Serialize;
use unbraid_model::{ActorId, CheckedModel};
use unbraid_targets::paths;
use unbraid_verify::{
    COVERED, Counterexample, Gap, Models, Options, Problem, Verdict, gaps, verify,
};

use super::{Format, Outcome};
use crate::console::{self, printable};
use crate::input::{Input, read_limited};
use crate::progress::Progress;
use crate::report::Report;
use crate::warnings::Strictness;

const NO_VERDICT: u8 = 3;
const MILLION: u64 = 1_000_000;

/// Check that the local and on-chain models, run together, follow the flow of the global one
#[derive(clap::Args)]
#[command(after_help = "Examples:
  unbraid verify procurement.bpmn
  unbraid verify procurement.bpmn --against generated

Exit status:
  0  verified
  1  a counterexample, or a file that is refused
  3  no verdict")]
pub(crate) struct Args {
    #[command(flatten)]
    input: Input,
    /// Check DIR/local/*.bpmn and DIR/chain.bpmn, which may be edited, instead of fresh models
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    against: Option<PathBuf>,
    /// The most work to do before giving up, in millions of steps
    #[arg(long, value_name = "MILLIONS", default_value_t = Options::DEFAULT_BUDGET / MILLION)]
    budget: u64,
    /// How to report
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
}

pub(crate) fn run(args: &Args) -> Outcome {
    let (model, origin) = args.input.checked_with_origin()?;
    Strictness::default().heed_import(&origin)?;
    let models = match &args.against {
        Some(folder) => models_in(folder, &model)?,
        None => {
            let _progress = Progress::start("Applying the rules");
            Models::of(&unbraid_rules::transform(&model).derived.parts)
        }
    };
    let mut options = Options::default();
    options.budget = args.budget.saturating_mul(MILLION);
    let progress = Progress::start("Verifying");
    let verdict = verify(&model, &models, &options);
    drop(progress);

    let (name, gaps) = (args.input.name(), gaps(&model));
    match (args.format, &verdict) {
        (Format::Json, _) => console::json(&Document::of(&args.input, &verdict, &gaps))?,
        (Format::Text, Verdict::Verified(_)) => {
            let count = console::count(models.iter().count(), "model");
            console::result(format!(
                "{name}: verified: in every run, the parts ({count}) follow the flow of the whole\n{COVERED}"
            ))?;
            print_gaps(&gaps, !origin.notes.is_empty())?;
        }
        (Format::Text, _) => {}
    }
    Ok(match &verdict {
        Verdict::Verified(_) => ExitCode::SUCCESS,
        Verdict::Counterexample(found) => {
            console::message(format!(
                "{name}: counterexample: {}",
                printable(&found.problem.message)
            ));
            print_run(found);
            print_place(&found.problem, args.against.as_deref());
            ExitCode::FAILURE
        }
        Verdict::NoVerdict(why) => {
            console::message(format!("{name}: no verdict: {}", printable(&why.message)));
            print_place(why, args.against.as_deref());
            if why.code == "budget" {
                console::message(format!("help: raise --budget above {}", args.budget));
            }
            ExitCode::from(NO_VERDICT)
        }
    })
}

fn print_gaps(gaps: &[Gap], is_imported: bool) -> Result<(), Report> {
    const IMPORT: &str = "Whether the imported model does what its file did";
    let phrases = gaps.iter().map(|gap| gap.message.as_str());
    let lines: String = (phrases.chain(is_imported.then_some(IMPORT)))
        .map(|phrase| format!("\n  - {}", printable(phrase)))
        .collect();
    match lines.is_empty() {
        true => Ok(()),
        false => console::result(format!("Not covered in this model:{lines}")),
    }
}

fn print_run(found: &Counterexample) {
    for (position, line) in found.story.iter().enumerate() {
        console::message(format!("{:>5}. {}", position + 1, printable(line)));
    }
}

fn print_place(problem: &Problem, folder: Option<&Path>) {
    if let (Some(folder), Some(owner), Some(node)) = (folder, &problem.owner, &problem.node) {
        let file = match owner.is_chain() {
            true => folder.join(paths::CHAIN),
            false => folder.join(paths::local_model(owner.as_str())),
        };
        console::message(format!(
            "  --> {}, element {}",
            console::path(&file),
            printable(node.as_str())
        ));
    }
}

fn models_in(folder: &Path, model: &CheckedModel) -> Result<Models, Report> {
    let name = console::path(folder);
    let unreadable =
        |error: io::Error| Report::error(format!("cannot read {name}: {error}")).code("unreadable");
    let mut files = bpmn_files(&folder.join(paths::LOCAL))
        .or_else(none_if_absent)
        .map_err(unreadable)?;
    files.retain(|(owner, file)| {
        let is_known = model.actors.iter().any(|actor| actor.id == *owner);
        if !is_known {
            console::message(format!(
                "note: {} is named after no participant, and is left out",
                console::path(file)
            ));
        }
        is_known
    });
    let beside = bpmn_files(folder).map_err(unreadable)?;
    files.extend(beside.into_iter().filter(|(owner, _)| owner.is_chain()));
    if files.is_empty() {
        let report = Report::error(format!(
            "{name} has no {} and no {}",
            paths::local_model("<participant>"),
            paths::CHAIN
        ));
        return Err(report.hint("name the folder that `unbraid transform --out` wrote"));
    }
    let _progress = Progress::start("Reading");
    let mut models = Models::default();
    for (owner, file) in files {
        let graph = unbraid_bpmn::read_graph(&read_limited(&file)?);
        let refused =
            |error| Report::error(format!("cannot read {}: {error}", console::path(&file)));
        models.insert(owner, graph.map_err(refused)?);
    }
    Ok(models)
}

fn none_if_absent<T>(error: io::Error) -> io::Result<Vec<T>> {
    match error.kind() {
        ErrorKind::NotFound => Ok(Vec::new()),
        _ => Err(error),
    }
}

/// Each with the actor that it is named after, in order.
fn bpmn_files(folder: &Path) -> io::Result<Vec<(ActorId, PathBuf)>> {
    let mut files = Vec::new();
    for entry in folder.read_dir()? {
        let entry = entry?;
        let name = entry.file_name();
        if let Some(stem) = name.to_string_lossy().strip_suffix(".bpmn") {
            files.push((stem.into(), entry.path()));
        }
    }
    files.sort();
    Ok(files)
}

/// Programs rely on these fields: add to them, or raise the version.
#[derive(Serialize)]
struct Document<'a> {
    version: u32,
    file: String,
    verdict: &'static str,
    problem: Option<&'a Problem>,
    run: Vec<RunStep<'a>>,
    #[serde(rename = "notCovered")]
    not_covered: &'a [Gap],
}

#[derive(Serialize)]
struct RunStep<'a> {
    owner: &'a str,
    node: &'a str,
    outcome: Option<&'a str>,
    text: &'a str,
}

impl<'a> Document<'a> {
    fn of(input: &Input, verdict: &'a Verdict, not_covered: &'a [Gap]) -> Self {
        let (word, problem, found) = match verdict {
            Verdict::Verified(_) => ("verified", None, None),
            Verdict::Counterexample(found) => ("counterexample", Some(&found.problem), Some(found)),
            Verdict::NoVerdict(why) => ("noVerdict", Some(why), None),
        };
        let steps = found
            .into_iter()
            .flat_map(|found| found.moves.iter().zip(&found.story));
        let run = steps.map(|(made, text)| RunStep {
            owner: made.owner.as_str(),
            node: made.node.as_str(),
            outcome: made.outcome.as_ref().map(|outcome| outcome.as_str()),
            text,
        });
        Self {
            version: 1,
            file: input.path().to_string_lossy().into_owned(),
            verdict: word,
            problem,
            run: run.collect(),
            not_covered,
        }
    }
}
