//! Running the models together: the verdict and Play, on generated models or on edited files.

use std::rc::Rc;

use serde::{Deserialize, Serialize};
use unbraid_model::graph::{Graph, NodeKind};
use unbraid_model::{ActorId, Global, ub};
use unbraid_verify::play::{Move, Scene};
use unbraid_verify::{Models, Options, Play, Problem, Verdict, verify};

use crate::session::Transformed;
use crate::{Job, Lane, Session};

/// A file that stands in for one generated model.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct EditedFile {
    /// The file's name.
    pub name: String,
    /// Whose model it is.
    pub owner: ActorId,
    /// What it holds.
    pub graph: Graph,
}

/// Reads a local or on-chain model, and finds out whose it is.
#[derive(Serialize, Deserialize)]
pub struct ReadEdited {
    /// The file's name.
    pub name: String,
    /// Its content.
    pub bytes: Vec<u8>,
}

impl Job for ReadEdited {
    /// Or why it cannot be used, as a sentence.
    type Answer = Result<EditedFile, String>;

    fn run(self, session: &mut Session) -> Self::Answer {
        let Self { name, bytes } = self;
        let graph = unbraid_bpmn::read_graph(&bytes)
            .map_err(|error| format!("{name} cannot be read: {error}"))?;
        let owner = session
            .model()
            .and_then(|model| owner_of(&name, &graph, &model));
        match owner {
            Some(owner) => Ok(EditedFile { name, owner, graph }),
            None => Err(format!(
                "{name} is neither the local model of one participant of this process, nor its on-chain model."
            )),
        }
    }
}

/// The owner of every task that names one, or else the one that the file is named after.
fn owner_of(name: &str, graph: &Graph, model: &Global) -> Option<ActorId> {
    let tasks = graph
        .nodes
        .iter()
        .filter(|node| node.kind == NodeKind::Task);
    let mut claims = tasks.filter_map(|task| match task.attribute(ub::EXEC) {
        Some("onChain") => Some(ActorId::CHAIN),
        _ => task.attribute(ub::ACTOR),
    });
    let unanimous = claims
        .next()
        .filter(|first| claims.all(|other| other == *first));
    let stem = name.rsplit_once('.').map_or(name, |(stem, _)| stem);
    let is_known =
        |id: &&str| *id == ActorId::CHAIN || model.actors.iter().any(|it| it.id.as_str() == *id);
    unanimous
        .into_iter()
        .chain([stem])
        .find(is_known)
        .map(ActorId::from)
}

/// The generated models, with the edited files in their places.
fn models(session: &mut Session, transformed: &Transformed, edited: Vec<EditedFile>) -> Rc<Models> {
    let mut models = session.cached(|_| Models::of(&transformed.transformation.derived.parts));
    for file in edited {
        Rc::make_mut(&mut models).insert(file.owner, file.graph);
    }
    models
}

/// Verifies the open model.
#[derive(Serialize, Deserialize)]
pub struct Verify {
    /// The files to use in place of generated models.
    pub edited: Vec<EditedFile>,
}

impl Job for Verify {
    /// Nothing while the model has errors.
    type Answer = Option<Verdict>;

    const LANE: Lane = Lane::Slow;

    fn run(self, session: &mut Session) -> Self::Answer {
        let transformed = session.transformed()?;
        let models = models(session, &transformed, self.edited);
        Some(verify(&transformed.model, &models, &Options::default()))
    }
}

/// Plays moves from the start of a case, for as long as they are possible.
#[derive(Serialize, Deserialize)]
pub struct Replay {
    /// The files to use in place of generated models.
    pub edited: Vec<EditedFile>,
    /// The moves.
    pub moves: Vec<Move>,
}

impl Job for Replay {
    /// Nothing while the model has errors.
    type Answer = Option<Result<Scene, Problem>>;

    fn run(self, session: &mut Session) -> Self::Answer {
        let transformed = session.transformed()?;
        let models = models(session, &transformed, self.edited);
        let played = Play::new(&transformed.model, &models).map(|mut play| {
            _ = self.moves.iter().all(|made| play.take(made));
            play.scene()
        });
        Some(played)
    }
}
