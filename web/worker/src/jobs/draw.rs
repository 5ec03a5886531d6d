//! Laying out the models for the panes.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use unbraid_diagram::{Diagram, Options, PoolOptions, collaboration, layout};
use unbraid_model::ActorId;

use crate::{Job, Parcel, Session};

/// Names the global model, or one that is derived from it.
#[derive(Debug, Clone, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum ModelId {
    /// What the user draws.
    Global,
    /// The platform-independent augmentation.
    Pia,
    /// The platform-specific augmentation.
    Psa,
    /// One participant's model.
    Local(ActorId),
    /// The on-chain model.
    Chain,
    /// The local models and the on-chain model as pools.
    Collaboration,
}

/// Lays out one model. A derived one is that of the latest state without errors.
#[derive(Serialize, Deserialize)]
pub struct Draw {
    /// Which.
    pub model: ModelId,
    /// How wide its rows may be.
    pub width: i32,
}

impl Job for Draw {
    /// Nothing if there is no such model.
    type Answer = Option<Parcel>;

    fn run(self, session: &mut Session) -> Self::Answer {
        Some(Arc::new(self.diagram(session)?).into())
    }

    fn parcel(answer: &mut Self::Answer) -> Option<&mut Parcel> {
        answer.as_mut()
    }
}

impl Draw {
    pub(super) fn diagram(&self, session: &mut Session) -> Option<Diagram> {
        let mut options = Options::for_canvas(self.width);
        if self.model == ModelId::Global {
            options.early_ends = true;
            let model = session.model()?;
            options.notes = model.notes();
            return Some(layout(&*model, &options));
        }
        let transformed = session.last_good()?;
        let derived = &transformed.transformation.derived;
        let (owner, part) = match &self.model {
            ModelId::Pia => return Some(layout(&derived.pia, &options)),
            ModelId::Local(actor) => {
                let local = derived.parts.locals.iter().find(|it| it.actor == *actor)?;
                (actor.clone(), &local.process)
            }
            ModelId::Chain => (ActorId::chain(), derived.parts.chain.as_ref()?),
            ModelId::Collaboration => {
                return Some(collaboration(derived, &PoolOptions::default()).into_diagram());
            }
            _ => return Some(layout(&derived.psa, &options)),
        };
        Some(layout(part, &options.owned_by(owner)))
    }
}
