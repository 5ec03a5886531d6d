//! What the import notes on a task for engines. The method ignores it, so it is kept with what
//! other tools attached.

use crate::markup::{UB, edit};

use crate::{Foreign, Task, ub};

/// An attribute of a task that is `true` or absent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    /// Engines pass it without waiting for anybody.
    Passed,
    /// The rule task says whether one branch of an inclusive block runs.
    Way,
    /// Its name and documentation hold expressions on purpose.
    Evaluated,
    /// The rule task says which of several starts opened the case.
    Begins,
}

impl Mark {
    /// Every mark.
    pub const ALL: [Self; 4] = [Self::Passed, Self::Way, Self::Evaluated, Self::Begins];

    /// Its name in Unbraid's namespace.
    pub fn attribute(self) -> &'static str {
        match self {
            Self::Passed => ub::PASSED,
            Self::Way => ub::WAY,
            Self::Evaluated => ub::EVALUATED,
            Self::Begins => ub::BEGINS,
        }
    }

    /// Whether a task's content has it.
    pub fn is_in(self, content: &Foreign) -> bool {
        UB.value(&content.attributes, self.attribute()) == Some("true")
    }

    /// Whether a task has it.
    pub fn is_on(self, task: &Task) -> bool {
        task.foreign.as_deref().is_some_and(|it| self.is_in(it))
    }

    /// Marks a task.
    pub fn put_on(self, task: &mut Task) {
        let attributes = &mut edit(&mut task.foreign).attributes;
        UB.set_default(attributes, self.attribute(), "true");
    }
}
