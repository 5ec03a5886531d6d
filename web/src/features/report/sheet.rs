//! A report with the one before it, indexed for the rows that show them.

use std::sync::Arc;

use leptos::prelude::*;
use rustc_hash::FxHashMap;
use unbraid_model::NodeId;
use unbraid_verify::Report;
use unbraid_verify::report::{Change, Subject, SubjectKind, TaskOrder};

pub(super) type SheetSignal = RwSignal<Option<Arc<Sheet>>>;
pub(super) type SubjectKey = (SubjectKind, String);

pub(super) struct Sheet {
    pub(super) report: Arc<Report>,
    pub(super) earlier: Option<Arc<Report>>,
    pub(super) changes: Vec<Change>,
    subjects: FxHashMap<SubjectKey, usize>,
    tasks: FxHashMap<NodeId, usize>,
}

impl Sheet {
    pub(super) fn new(report: Arc<Report>, earlier: Option<Arc<Report>>) -> Self {
        Self {
            changes: earlier
                .as_ref()
                .map(|it| report.changes_since(it))
                .unwrap_or_default(),
            subjects: report
                .subjects
                .iter()
                .map(|it| (it.kind, it.id.clone()))
                .zip(0..)
                .collect(),
            tasks: report
                .tasks
                .iter()
                .map(|it| it.id.clone())
                .zip(0..)
                .collect(),
            report,
            earlier,
        }
    }

    pub(super) fn subject(&self, key: &SubjectKey) -> Option<&Subject> {
        self.report.subjects.get(*self.subjects.get(key)?)
    }

    pub(super) fn task(&self, id: &NodeId) -> Option<&TaskOrder> {
        self.report.tasks.get(*self.tasks.get(id)?)
    }
}
