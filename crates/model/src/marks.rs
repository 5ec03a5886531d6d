//! What the import and the editor note on an element. The method ignores it, so it is kept with
//! what other tools attached.

use std::sync::Arc;

use crate::markup::{UB, change};
use crate::{Foreign, Task, ub};

/// An attribute that is `true` or absent.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mark {
    /// Engines pass the task without waiting for anybody.
    Passed,
    /// The rule task says whether one branch of an inclusive block runs.
    Way,
    /// The task's name and documentation hold expressions on purpose.
    Evaluated,
    /// The rule task says which of several starts opened the case.
    Begins,
    /// The element was drawn in the editor, and gets its id from its first name.
    ProvisionalId,
    /// The branch ends the process early.
    Ends,
}

impl Mark {
    /// Every mark.
    pub const ALL: [Self; 6] = [
        Self::Passed,
        Self::Way,
        Self::Evaluated,
        Self::Begins,
        Self::ProvisionalId,
        Self::Ends,
    ];

    /// Its name in Unbraid's namespace.
    pub fn attribute(self) -> &'static str {
        match self {
            Self::Passed => ub::PASSED,
            Self::Way => ub::WAY,
            Self::Evaluated => ub::EVALUATED,
            Self::Begins => ub::BEGINS,
            Self::ProvisionalId => ub::PROVISIONAL_ID,
            Self::Ends => ub::ENDS,
        }
    }

    /// Whether an element's content has it.
    pub fn is_in(self, content: &Foreign) -> bool {
        UB.value(&content.attributes, self.attribute()) == Some("true")
    }

    /// Whether a task has it.
    pub fn is_on(self, task: &Task) -> bool {
        task.foreign.as_deref().is_some_and(|it| self.is_in(it))
    }

    /// Marks a task.
    pub fn put_on(self, task: &mut Task) {
        self.put_in(&mut task.foreign);
    }

    pub(crate) fn put_in(self, content: &mut Option<Arc<Foreign>>) {
        change(content, |it| {
            UB.set_default(&mut it.attributes, self.attribute(), "true");
        });
    }

    /// Returns whether it was there.
    pub(crate) fn take_from(self, content: &mut Option<Arc<Foreign>>) -> bool {
        let is_there = content.as_deref().is_some_and(|it| self.is_in(it));
        if is_there {
            change(content, |it| {
                UB.remove(&mut it.attributes, self.attribute())
            });
        }
        is_there
    }
}
