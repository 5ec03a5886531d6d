//! Undo and redo, by keeping earlier documents.

use std::collections::VecDeque;
use std::sync::Arc;

use super::Result;
use crate::{Edit, Element, Global, apply_all};

/// A model with its past and, after an undo, its future.
#[derive(Debug, Clone)]
pub struct History {
    past: VecDeque<Arc<Global>>,
    current: Arc<Global>,
    future: Vec<Arc<Global>>,
}

/// How many items the past may hold in all: 5,000 steps of a model of 100 tasks.
const ITEMS_KEPT: usize = 500_000;
const FEWEST_STEPS_KEPT: usize = 20;

impl History {
    /// A history that begins with `model`.
    pub fn new(model: Global) -> Self {
        Self {
            past: VecDeque::new(),
            current: Arc::new(model),
            future: Vec::new(),
        }
    }

    /// The model as it is now.
    pub fn current(&self) -> &Arc<Global> {
        &self.current
    }

    /// Applies edits as one step, and returns what they created.
    pub fn apply(&mut self, edits: &[Edit]) -> Result<Vec<Element>> {
        let edited = apply_all(&self.current, edits)?;
        self.replace(edited.model);
        Ok(edited.created)
    }

    /// Puts another model in place, as one step. An equal model is no step.
    pub fn replace(&mut self, model: Global) {
        if model == *self.current {
            return;
        }
        let steps_kept = FEWEST_STEPS_KEPT.max(ITEMS_KEPT / (model.items().count() + 1));
        let previous = std::mem::replace(&mut self.current, Arc::new(model));
        self.past.push_back(previous);
        self.past
            .drain(..self.past.len().saturating_sub(steps_kept));
        self.future.clear();
    }

    /// Takes back the last step. Returns whether there was one.
    pub fn undo(&mut self) -> bool {
        let Some(earlier) = self.past.pop_back() else {
            return false;
        };
        let undone = std::mem::replace(&mut self.current, earlier);
        self.future.push(undone);
        true
    }

    /// Repeats the step last taken back. Returns whether there was one.
    pub fn redo(&mut self) -> bool {
        let Some(later) = self.future.pop() else {
            return false;
        };
        let previous = std::mem::replace(&mut self.current, later);
        self.past.push_back(previous);
        true
    }

    /// Whether there is a step to take back.
    pub fn can_undo(&self) -> bool {
        !self.past.is_empty()
    }

    /// Whether there is a step to repeat.
    pub fn can_redo(&self) -> bool {
        !self.future.is_empty()
    }
}
