//! The organisations that share a process.

use serde::{Deserialize, Serialize};

use crate::ActorId;

/// A participant. The blockchain is never declared as one.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Actor {
    /// Also names the participant's generated file.
    pub id: ActorId,
    /// What users call it.
    pub name: String,
    /// Its place in the palette, below [`Actor::COLOURS`].
    pub colour: u8,
}

impl Actor {
    /// The size of the palette.
    pub const COLOURS: u8 = 10;

    /// A participant with the default colour of the `position`-th one declared.
    pub fn new(id: impl Into<ActorId>, name: impl Into<String>, position: usize) -> Self {
        Self {
            id: id.into(),
            name: name.into(),
            colour: (position % usize::from(Self::COLOURS)) as u8,
        }
    }
}
