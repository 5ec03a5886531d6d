//! The lanes of a diagram.

use serde::{Deserialize, Serialize};

use crate::{Key, Label, Party, Rect};

/// The strip across a diagram that holds one actor's nodes.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Lane {
    /// Whose it is.
    pub party: Party,
    /// All of it, with its head.
    pub bounds: Rect,
    /// Its left end, which holds the name.
    pub head: Rect,
    /// The name, centred on the origin. It is drawn in the middle of the head, turned upright.
    pub label: Label,
}

impl Lane {
    /// Names it from one layout to the next.
    pub fn key(&self) -> Key {
        Key::Lane(self.party.id.clone())
    }
}
