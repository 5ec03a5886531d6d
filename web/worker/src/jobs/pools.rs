//! Laying out all generated models as pools.

use std::sync::Arc;

use serde::{Deserialize, Serialize};
use unbraid_diagram::{PoolOptions, collaboration};
use unbraid_model::ActorId;

use crate::{Job, Parcel, Session};

/// Lays out the pools of the latest state without errors.
#[derive(Serialize, Deserialize)]
pub struct DrawPools {
    /// Whose pools show only their name.
    pub folded: Vec<ActorId>,
    /// Whether data objects are drawn.
    pub shows_data: bool,
}

impl Job for DrawPools {
    /// Nothing if the model has never been without errors.
    type Answer = Option<Parcel>;

    fn run(self, session: &mut Session) -> Self::Answer {
        let mut options = PoolOptions::default();
        options.folded.extend(self.folded);
        options.shows_data = self.shows_data;
        let pools = collaboration(&session.last_good()?.transformation.derived, &options);
        Some(Arc::new(pools.into_diagram()).into())
    }

    fn parcel(answer: &mut Self::Answer) -> Option<&mut Parcel> {
        answer.as_mut()
    }
}
