//! What a worker remembers between jobs.

use std::any::Any;
use std::rc::Rc;
use std::sync::Arc;

use unbraid_model::{CheckedModel, Global};
use unbraid_rules::{Transformation, transform};

use crate::Snapshot;

/// A model without errors, and all that the rules derive from it.
pub struct Transformed {
    /// The global model.
    pub model: CheckedModel,
    /// The derived models and the trace.
    pub transformation: Transformation,
}

/// The open model as the page last sent it, and what has been computed from it.
#[derive(Default)]
pub struct Session {
    snapshot: Option<Snapshot>,
    kept: Vec<Rc<dyn Any>>,
}

struct Current(Option<Rc<Transformed>>);
struct Fallback(Option<Rc<Transformed>>);

impl Session {
    /// Replaces the model, and forgets what was computed from the one before.
    pub fn update(&mut self, snapshot: Snapshot) {
        self.snapshot = Some(snapshot);
        self.kept.clear();
    }

    /// The open model, which may have errors.
    pub fn model(&self) -> Option<Arc<Global>> {
        Some(self.snapshot.as_ref()?.model.clone())
    }

    /// The open model's transformation, unless it has errors. Computed once for each revision.
    pub fn transformed(&mut self) -> Option<Rc<Transformed>> {
        self.cached(|session| Current(transformed(session.model())))
            .0
            .clone()
    }

    /// The transformation of the open model's latest state without errors.
    pub fn last_good(&mut self) -> Option<Rc<Transformed>> {
        self.transformed().or_else(|| {
            let fallback = self.snapshot.as_ref()?.fallback.clone();
            self.cached(|_| Fallback(transformed(fallback))).0.clone()
        })
    }

    /// A value that is computed once for each revision, and found again by its type.
    pub fn cached<T: 'static>(&mut self, compute: impl FnOnce(&mut Self) -> T) -> Rc<T> {
        let mut kept = self.kept.iter();
        kept.find_map(|value| value.clone().downcast().ok())
            .unwrap_or_else(|| {
                let value = Rc::new(compute(self));
                self.kept.push(value.clone());
                value
            })
    }
}

fn transformed(model: Option<Arc<Global>>) -> Option<Rc<Transformed>> {
    let model = CheckedModel::new(Arc::unwrap_or_clone(model?)).ok()?;
    let transformation = transform(&model);
    Some(Rc::new(Transformed {
        model,
        transformation,
    }))
}
