//! Identifiers, and the pool that hands out unused ones.

use std::borrow::Borrow;
use std::fmt;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

macro_rules! identifier {
    ($(#[$doc:meta])* $name:ident) => {
        $(#[$doc])*
        #[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[serde(transparent)]
        pub struct $name(Arc<str>);

        impl $name {
            /// The identifier as it is written in files.
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl From<&str> for $name {
            fn from(text: &str) -> Self {
                Self(text.into())
            }
        }

        impl From<String> for $name {
            fn from(text: String) -> Self {
                Self(text.into())
            }
        }

        impl From<Arc<str>> for $name {
            fn from(text: Arc<str>) -> Self {
                Self(text)
            }
        }

        impl From<$name> for Arc<str> {
            fn from(id: $name) -> Self {
                id.0
            }
        }

        impl Borrow<str> for $name {
            fn borrow(&self) -> &str {
                &self.0
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&self.0)
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)
            }
        }
    };
}

identifier! {
    /// A process, task, gateway, event, sub-process or message. A valid XML id.
    NodeId
}
identifier! {
    /// A participant, or the blockchain. A valid XML id that is also safe as a file name.
    ActorId
}
identifier! {
    /// A data object. A valid XML id, distinct from every [`NodeId`].
    DataId
}
identifier! {
    /// A decision. A word that users see, in the corner of its rule task.
    DecisionId
}
identifier! {
    /// A deposit. The name that users see, and all that ties its pay-in to its pay-out.
    DepositId
}
identifier! {
    /// One result of a decision. A word without white space.
    Outcome
}

impl ActorId {
    /// The id of the reserved actor, the blockchain.
    pub const CHAIN: &'static str = "chain";

    /// The blockchain.
    pub fn chain() -> Self {
        Self::CHAIN.into()
    }

    /// Whether this is the blockchain rather than a participant.
    pub fn is_chain(&self) -> bool {
        self.as_str() == Self::CHAIN
    }
}

impl DecisionId {
    /// What engines call its outcome, unless something else has that name too.
    pub fn variable_name(&self) -> String {
        crate::variable_names::identifier(&format!("{self}_outcome"))
    }
}

impl Outcome {
    /// `true` or `false`. A loop repeats on `true`.
    pub fn of(value: bool) -> Self {
        if value { "true" } else { "false" }.into()
    }

    /// The outcome of a frame that no event has interrupted.
    pub fn done() -> Self {
        "done".into()
    }

    /// Whether this is the outcome of a frame that no event has interrupted.
    pub fn is_done(&self) -> bool {
        self.as_str() == "done"
    }

    /// Whether this is the outcome on which a loop repeats.
    pub fn is_true(&self) -> bool {
        self.as_str() == "true"
    }
}

/// The ids in use in one document.
#[derive(Debug, Clone, Default)]
pub struct IdPool {
    taken: FxHashSet<Arc<str>>,
    /// The last suffix given to each stem, so that many requests for one stem stay linear.
    suffixes: FxHashMap<Arc<str>, usize>,
}

impl IdPool {
    /// Marks an id as used. Returns whether it was free.
    pub fn reserve(&mut self, id: impl Into<Arc<str>>) -> bool {
        self.taken.insert(id.into())
    }

    /// Whether an id is in use.
    pub fn contains(&self, id: &str) -> bool {
        self.taken.contains(id)
    }

    /// Whether any id in use ends so.
    pub fn has_ending(&self, ending: &str) -> bool {
        self.taken.iter().any(|id| id.ends_with(ending))
    }

    /// Takes `wanted` if it is free, and otherwise the first free one of `wanted_2`, `wanted_3`…
    pub fn fresh<Id: From<Arc<str>>>(&mut self, wanted: &str) -> Id {
        let stem: Arc<str> = wanted.into();
        if self.taken.insert(stem.clone()) {
            return stem.into();
        }
        let suffix = self.suffixes.entry(stem).or_insert(1);
        loop {
            *suffix += 1;
            let id: Arc<str> = format!("{wanted}_{suffix}").into();
            if self.taken.insert(id.clone()) {
                return id.into();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fresh_ids_step_over_those_in_use() {
        let mut pool = IdPool::default();
        pool.reserve("task_2");
        let ids: Vec<NodeId> = (0..3).map(|_| pool.fresh("task")).collect();
        assert_eq!(ids, ["task".into(), "task_3".into(), "task_4".into()]);
    }
}
