//! Opening a file that the user chose.

use serde::{Deserialize, Serialize};
use unbraid_bpmn::{
    Note, Original, Problem, ProcessChoice, ReadError, ReadOptions, Remedy, Span, decode,
    draw_original, read,
};
use unbraid_model::Global;

use super::Comparison;
use crate::{Job, Session};

/// Nobody remodels more than this many places before trying again.
const MOST_OBSTACLES: usize = 99;
/// How many characters of the file are shown on either side of a fault.
const EXCERPT_REACH: usize = 60;

/// Reads a file of Unbraid's or of any other tool's.
#[derive(Serialize, Deserialize)]
pub struct OpenFile {
    /// As they were saved.
    #[serde(with = "serde_bytes")]
    pub bytes: Vec<u8>,
    /// What the user chose about it.
    pub options: ReadOptions,
}

/// What came of opening a file.
#[derive(Debug, Serialize, Deserialize)]
pub enum Opening {
    /// It opens.
    Opened {
        /// It may have errors.
        model: Box<Global>,
        /// The import report.
        notes: Vec<Note>,
        /// There is one if the file is another tool's.
        comparison: Option<Box<Comparison>>,
    },
    /// The user must pick one of these.
    Several(Vec<ProcessChoice>),
    /// It does not open.
    Refused(Refusal),
}

/// Why a file does not open.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Refusal {
    /// In the order of the file.
    pub obstacles: Vec<Obstacle>,
    /// How many more there are.
    pub unlisted: usize,
    /// The file's diagram, with the obstacles marked.
    pub original: Option<Original>,
}

/// One reason for a refusal.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
pub struct Obstacle {
    /// The cause.
    pub message: String,
    /// What to do about it.
    pub hint: Option<String>,
    /// Its line in the file.
    pub line: Option<usize>,
    /// The text around it, unless the diagram shows it.
    pub excerpt: Option<String>,
    /// What would make the file open.
    pub remedy: Option<Remedy>,
}

impl Job for OpenFile {
    type Answer = Opening;

    fn run(self, _: &mut Session) -> Opening {
        match read(&self.bytes, &self.options) {
            Ok(import) => Opening::Opened {
                comparison: (import.foreign)
                    .then(|| Box::new(Comparison::of(&self.bytes, &import))),
                model: Box::new(import.model),
                notes: import.notes,
            },
            Err(error) if !error.processes.is_empty() => Opening::Several(error.processes),
            Err(error) => Opening::Refused(explain(&self.bytes, &error)),
        }
    }
}

fn explain(bytes: &[u8], error: &ReadError) -> Refusal {
    let listed = &error.problems[..error.problems.len().min(MOST_OBSTACLES)];
    let original = draw_original(bytes, listed);
    let source = decode(bytes).ok();
    let obstacle = |(position, problem): (usize, &Problem)| {
        let is_marked = (original.as_ref()).is_some_and(|it| it.marks[position].is_some());
        let unmarked = problem.span.filter(|_| !is_marked);
        let is_played = (original.as_ref()).is_some_and(|it| !it.run.is_empty());
        Obstacle {
            message: match is_played {
                true => problem.cause().to_owned(),
                false => problem.message.clone(),
            },
            remedy: problem.remedy.clone(),
            hint: problem.hint.clone(),
            line: problem.span.map(|span| span.line),
            excerpt: unmarked.and_then(|span| excerpt(&source.as_ref()?.text, span)),
        }
    };
    Refusal {
        obstacles: listed.iter().enumerate().map(obstacle).collect(),
        unlisted: error.problems.len() - listed.len(),
        original,
    }
}

/// The part of a span's line that is near its start. A whole file may be one line.
fn excerpt(text: &str, span: Span) -> Option<String> {
    let (before, after) = text.split_at_checked(span.offset)?;
    let reach = |characters: &mut dyn Iterator<Item = char>| {
        let line = characters.take_while(|it| !matches!(it, '\n' | '\r'));
        let mut near: Vec<char> = line.take(EXCERPT_REACH + 1).collect();
        if let Some(last) = near.get_mut(EXCERPT_REACH) {
            *last = '…';
        }
        near.into_iter()
    };
    let line = (reach(&mut before.chars().rev()).rev()).chain(reach(&mut after.chars()));
    let line: String = line
        .map(|it| if it.is_control() { ' ' } else { it })
        .collect();
    Some(line.trim().to_owned()).filter(|it| !it.is_empty())
}
