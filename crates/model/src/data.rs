//! Data objects, and the copies that participants keep of them.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{ActorId, DataId, Foreign};

/// A value that tasks read and write.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct DataObject {
    /// What tasks refer to.
    pub id: DataId,
    /// What users call it.
    pub name: String,
    /// Where it is kept. Copies are always off-chain.
    pub storage: Storage,
    /// What it holds.
    pub data_type: DataType,
    /// What engines call it, if that does not follow from its id. Copies have their original's.
    #[serde(default)]
    pub variable: Option<String>,
    /// Whether it stands for a variable that the user's own forms and code set and use. Off-chain,
    /// its value then travels as the engine holds it: of any type, or unset.
    #[serde(default)]
    pub implicit: bool,
    /// Set on the copies in a PsA and its projections.
    pub copy: Option<DataCopy>,
    /// What another tool attached.
    pub foreign: Option<Arc<Foreign>>,
}

impl DataObject {
    /// A string object of the global model.
    pub fn new(id: impl Into<DataId>, name: impl Into<String>, storage: Storage) -> Self {
        Self {
            id: id.into(),
            name: name.into(),
            storage,
            data_type: DataType::default(),
            variable: None,
            implicit: false,
            copy: None,
            foreign: None,
        }
    }

    /// The name, or the id if there is none.
    pub fn label(&self) -> &str {
        crate::tree::name_or(&self.name, self.id.as_str())
    }

    /// What engines call it, unless another object has that name too.
    pub fn variable_name(&self) -> String {
        let stated = self.variable.clone();
        stated.unwrap_or_else(|| crate::variable_names::identifier(self.id.as_str()))
    }

    /// The object of the global model that this is, or is a copy of.
    pub fn original(&self) -> &DataId {
        self.copy.as_ref().map_or(&self.id, |copy| &copy.of)
    }
}

/// Whose copy of which object a data object is.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct DataCopy {
    /// The object of the global model.
    pub of: DataId,
    /// The value itself, or its hash.
    pub kind: CopyKind,
    /// Who keeps it.
    pub actor: ActorId,
}

/// Gives a fieldless enum the words that stand for its variants in files.
macro_rules! keywords {
    ($name:ident { $($variant:ident => $word:literal),+ $(,)? }) => {
        impl $name {
            /// Every variant, in order.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The word used in files.
            pub fn keyword(self) -> &'static str {
                match self {
                    $(Self::$variant => $word),+
                }
            }

            /// The variant that a word in a file stands for.
            pub fn from_keyword(word: &str) -> Option<Self> {
                Self::ALL.iter().copied().find(|variant| variant.keyword() == word)
            }
        }
    };
}
pub(crate) use keywords;

/// Where a data object is kept.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Storage {
    /// With the participants, who send it to each other.
    #[default]
    OffChain,
    /// With its last writer; the chain holds its hash.
    Digest,
    /// On the chain, in clear.
    OnChain,
}
keywords!(Storage { OffChain => "offChain", Digest => "digest", OnChain => "onChain" });

/// What a data object holds.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum DataType {
    /// Text.
    #[default]
    String,
    /// True or false.
    Boolean,
    /// A whole number.
    Integer,
    /// A JSON document.
    Json,
}
keywords!(DataType { String => "string", Boolean => "boolean", Integer => "integer", Json => "json" });

/// What a participant's copy holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum CopyKind {
    /// The value.
    Local,
    /// A digest's hash and last writer.
    Hash,
}
keywords!(CopyKind { Local => "local", Hash => "hash" });
