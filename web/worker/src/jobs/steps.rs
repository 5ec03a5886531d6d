//! The transformation, one step at a time.
//!
//! Step 0 is the global model. One step follows for each application in the trace, and then one for
//! each projection.

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};
use unbraid_diagram::{Diagram, Key, Options, layout};
use unbraid_model::{ActorId, Leaf, Process, Rule, Step};
use unbraid_rules::{Application, Change, describe};

use crate::{Job, Parcel, Session, Transformed};

/// Lists the steps by rule.
#[derive(Serialize, Deserialize)]
pub struct ListSteps;

/// The table of contents of a transformation.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Contents {
    /// One for each rule that applies, and one for each projection.
    pub chapters: Vec<Chapter>,
    /// The step that completes the PiA.
    pub pia: usize,
    /// The step that completes the PsA.
    pub psa: usize,
    /// The last step.
    pub last: usize,
}

/// All steps of one rule, or one projection.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Chapter {
    /// A projection has none.
    pub rule: Option<Rule>,
    /// The rule's title, or whose the projection is.
    pub title: String,
    /// Its first step.
    pub first: usize,
    /// How many steps it has.
    pub count: usize,
}

impl Job for ListSteps {
    type Answer = Option<Contents>;

    fn run(self, session: &mut Session) -> Self::Answer {
        let transformed = session.last_good()?;
        let trace = &transformed.transformation.trace;
        let rules = trace.applications().chunk_by(|a, b| a.rule == b.rule);
        let rules = rules.map(|run| {
            (
                Some(run[0].rule),
                describe(run[0].rule).title.to_owned(),
                run.len(),
            )
        });
        let parties =
            projections(&transformed).map(|(owner, _)| (None, name_of(&transformed, &owner), 1));
        let mut contents = Contents {
            pia: trace.pia_len(),
            psa: trace.applications().len(),
            ..Contents::default()
        };
        for (rule, title, count) in rules.chain(parties) {
            contents.chapters.push(Chapter {
                rule,
                title,
                first: contents.last + 1,
                count,
            });
            contents.last += count;
        }
        Some(contents)
    }
}

/// Puts one step into words.
#[derive(Serialize, Deserialize)]
pub enum Explain {
    /// The step with this number.
    Step(usize),
    /// The step that added the task or data object with this id.
    Origin(String),
}

/// One step in words.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Explanation {
    /// Its number.
    pub step: usize,
    /// The rule, if it applies one.
    pub rule: Option<Rule>,
    /// A few words.
    pub title: String,
    /// What the rule matches, and what it makes of that.
    pub pattern: Option<(String, String)>,
    /// A sentence in the model's own names.
    pub why: String,
}

impl Job for Explain {
    type Answer = Option<Explanation>;

    fn run(self, session: &mut Session) -> Self::Answer {
        let transformed = session.last_good()?;
        let step = match self {
            Self::Step(step) => step,
            Self::Origin(id) => transformed.transformation.trace.position_of(&id)? + 1,
        };
        let owned = |matches: &str, effect: &str| Some((matches.to_owned(), effect.to_owned()));
        let (rule, title, pattern, why) = match Content::of(&transformed, step)? {
            Content::Global => {
                let why = "This is the process that all parties agree on. Step forward to see the rules add who must tell whom what (the PiA), carry that by message or by chain (the PsA), and cut the result into one model for each party.";
                (None, "The global model".to_owned(), None, why.to_owned())
            }
            Content::Rule(Application { rule, why, .. }) => {
                let words = describe(*rule);
                (
                    Some(*rule),
                    words.title.to_owned(),
                    owned(words.matches, words.effect),
                    why.clone(),
                )
            }
            Content::Projection(owner, _) => {
                let name = name_of(&transformed, &owner);
                let why = if owner.is_chain() {
                    "The contract runs every on-chain step, whoever triggers it, in the blocks that it must follow.".to_owned()
                } else {
                    format!(
                        "{name} keeps its own off-chain steps and the blocks that it must follow. The rest happens elsewhere."
                    )
                };
                let pattern = owned(
                    "all messages and transactions are in place (the PsA)",
                    "the steps that one party runs become a model of their own",
                );
                (None, format!("The model for {name}"), pattern, why)
            }
        };
        Some(Explanation {
            step,
            rule,
            title,
            pattern,
            why,
        })
    }
}

/// One of the two pictures of a step.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Side {
    /// The model that the step starts from.
    Before,
    /// Its result.
    After,
}

/// What a step does with a part of a diagram.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Highlight {
    /// The rule adds it.
    Added,
    /// The rule removes it.
    Removed,
    /// The rule changes its data, or closes the gap that it spans.
    Changed,
    /// The rule looks at it.
    Matched,
}

/// Lays out one side of a step.
#[derive(Serialize, Deserialize)]
pub struct DrawStep {
    /// Its number.
    pub step: usize,
    /// Which side.
    pub side: Side,
    /// How wide rows may be.
    pub width: i32,
}

/// A diagram, with the most telling highlight first.
pub type Picture = (Parcel, Vec<(Key, Highlight)>);

impl Job for DrawStep {
    type Answer = Option<Picture>;

    fn run(self, session: &mut Session) -> Self::Answer {
        let transformed = session.last_good()?;
        let replays = session.cached(|_| Replays::default());
        let after = |steps| replays.diagram(&transformed, steps, self.width);
        let (diagram, highlights) = match (Content::of(&transformed, self.step)?, self.side) {
            (Content::Global, _) => (after(0), Vec::new()),
            (Content::Rule(application), Side::Before) => {
                let removed = application.removed().map(|id| (id, Highlight::Removed));
                let matched = application
                    .matched
                    .iter()
                    .map(|id| (id, Highlight::Matched));
                let marks = removed
                    .chain(matched)
                    .map(|(id, mark)| (Key::Shape(id.clone()), mark));
                (after(self.step - 1), first_of_each(marks))
            }
            (Content::Rule(application), Side::After) => (
                after(self.step),
                changes(application, || after(self.step - 1)),
            ),
            (Content::Projection(_, part), Side::Before) => (
                after(transformed.transformation.trace.applications().len()),
                kept(part),
            ),
            (Content::Projection(owner, part), Side::After) => {
                let options = Options::for_canvas(self.width).owned_by(owner);
                (Arc::new(layout(part, &options)), kept(part))
            }
        };
        Some((diagram.into(), highlights))
    }

    fn parcel(answer: &mut Self::Answer) -> Option<&mut Parcel> {
        answer.as_mut().map(|(parcel, _)| parcel)
    }
}

/// The steps of a projection. Both of its pictures scroll to the first.
fn kept(part: &Process<Step>) -> Vec<(Key, Highlight)> {
    let mark = |step: &Step| (Key::Shape(step.view().id().clone()), Highlight::Matched);
    part.leaves().map(mark).collect()
}

fn changes(
    application: &Application,
    before: impl FnOnce() -> Arc<Diagram>,
) -> Vec<(Key, Highlight)> {
    let mut marks: Vec<_> = application
        .added()
        .map(|id| (Key::Shape(id.clone()), Highlight::Added))
        .collect();
    if let (true, Some(removed)) = (marks.is_empty(), application.removed().next()) {
        let before = before();
        let gap = before.flows.iter().find(|flow| flow.target == *removed);
        marks.extend(gap.map(|flow| (flow.key(), Highlight::Changed)));
    }
    for change in &application.changes {
        if let Change::Link { node, object, .. }
        | Change::Redirect {
            node, to: object, ..
        } = change
        {
            marks.push((Key::Shape(node.clone()), Highlight::Changed));
            marks.push((Key::Data(node.clone(), object.clone()), Highlight::Added));
        }
    }
    let matched = application
        .matched
        .iter()
        .map(|id| (Key::Shape(id.clone()), Highlight::Matched));
    let is_removed = |key: &Key| {
        application
            .removed()
            .any(|id| *key == Key::Shape(id.clone()))
    };
    first_of_each(
        marks
            .into_iter()
            .chain(matched.filter(|(key, _)| !is_removed(key))),
    )
}

fn first_of_each(marks: impl Iterator<Item = (Key, Highlight)>) -> Vec<(Key, Highlight)> {
    let mut seen = FxHashSet::default();
    marks.filter(|(key, _)| seen.insert(key.clone())).collect()
}

/// What one step is about.
enum Content<'a> {
    Global,
    Rule(&'a Application),
    Projection(ActorId, &'a Process<Step>),
}

impl<'a> Content<'a> {
    fn of(transformed: &'a Transformed, step: usize) -> Option<Self> {
        let applications = transformed.transformation.trace.applications();
        let Some(at) = step.checked_sub(1) else {
            return Some(Self::Global);
        };
        applications.get(at).map(Self::Rule).or_else(|| {
            let (owner, part) = projections(transformed).nth(at - applications.len())?;
            Some(Self::Projection(owner, part))
        })
    }
}

fn projections(transformed: &Transformed) -> impl Iterator<Item = (ActorId, &Process<Step>)> {
    let parts = &transformed.transformation.derived.parts;
    let locals = parts
        .locals
        .iter()
        .map(|local| (local.actor.clone(), &local.process));
    locals.chain(parts.chain.iter().map(|chain| (ActorId::chain(), chain)))
}

fn name_of(transformed: &Transformed, owner: &ActorId) -> String {
    if owner.is_chain() {
        "Chain"
    } else {
        transformed.model.actor_name(owner)
    }
    .to_owned()
}

/// The diagrams laid out last, by steps replayed and width. One step's result is the next one's start.
#[derive(Default)]
struct Replays(RefCell<Vec<(usize, i32, Arc<Diagram>)>>);

impl Replays {
    const KEPT: usize = 3;

    fn diagram(&self, transformed: &Transformed, steps: usize, width: i32) -> Arc<Diagram> {
        let mut kept = self.0.borrow_mut();
        if let Some((.., diagram)) = kept.iter().find(|it| (it.0, it.1) == (steps, width)) {
            return diagram.clone();
        }
        let model = transformed
            .transformation
            .trace
            .replay(&transformed.model, steps);
        let diagram = Arc::new(layout(&model, &Options::for_canvas(width)));
        kept.insert(0, (steps, width, diagram.clone()));
        kept.truncate(Self::KEPT);
        diagram
    }
}
