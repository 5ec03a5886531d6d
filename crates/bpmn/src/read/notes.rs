//! The import report.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use unbraid_model::NodeId;

use super::vocabulary::list;

/// One way in which the model differs from its file.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Note {
    /// Its section of the report.
    pub kind: NoteKind,
    /// Never changes; `docs/import.md` lists them.
    pub code: String,
    /// What happened, in the file's own labels.
    pub message: String,
    /// The id of the model's node that shows it, if there is one.
    pub element: Option<String>,
}

/// The codes of the notes where the model does not, or may not, do what its file did.
const CHANGES: &[&str] = &[
    "chosen-event",
    "chosen-ways",
    "condition-order",
    "conditions-taken-as-exclusive",
    "confirmed-wait",
    "data-mapping",
    "data-type",
    "data-value",
    "default-flow",
    "error-event",
    "end-result",
    "event-definition",
    "gateway-listener",
    "instances-in-turn",
    "interrupted-data",
    "loop-marker-runs",
    "race-as-choice",
    "several-starts",
    "shared-store",
    "unseen-variables",
    "variable-interrupted",
    "variable-race",
    "variable-reminder",
    "variable-renamed",
    "variable-source",
    "variable-type",
];

impl Note {
    /// Whether the model does not, or may not, do here what its file did.
    pub fn changes_behaviour(&self) -> bool {
        CHANGES.contains(&self.code.as_str())
    }
}

/// A section of the report.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum NoteKind {
    /// It has another form, and behaves as before.
    Rewritten,
    /// The file did not say, so the user should check.
    Assumed,
    /// The model has no place for it.
    LeftOut,
}

/// A report under way.
#[derive(Default, Clone)]
pub(super) struct Notes {
    notes: Vec<Note>,
    /// The notes that end in a list, by their sentence: the position, and the list so far.
    tallies: FxHashMap<String, (usize, Vec<String>)>,
}

impl Notes {
    pub(super) fn rewritten(&mut self, code: &str, node: Option<&NodeId>, message: String) {
        self.add(NoteKind::Rewritten, code, node, message);
    }

    pub(super) fn assumed(&mut self, code: &str, node: Option<&NodeId>, message: String) {
        self.add(NoteKind::Assumed, code, node, message);
    }

    pub(super) fn left_out(&mut self, code: &str, node: Option<&NodeId>, message: String) {
        self.add(NoteKind::LeftOut, code, node, message);
    }

    /// Adds `subject` to the one note that reads "`sentence`: a, b and c."
    pub(super) fn tally(&mut self, kind: NoteKind, code: &str, sentence: &str, subject: String) {
        if let Some((_, subjects)) = self.tallies.get_mut(sentence) {
            if subjects.last() != Some(&subject) {
                subjects.push(subject);
            }
            return;
        }
        let tally = (self.notes.len(), vec![subject]);
        self.tallies.insert(sentence.to_owned(), tally);
        self.add(kind, code, None, sentence.to_owned());
    }

    fn add(&mut self, kind: NoteKind, code: &str, node: Option<&NodeId>, message: String) {
        self.notes.push(Note {
            kind,
            code: code.to_owned(),
            message,
            element: node.map(NodeId::to_string),
        });
    }

    pub(super) fn finish(mut self) -> Vec<Note> {
        for (position, note) in self.notes.iter_mut().enumerate() {
            if let Some((at, subjects)) = self.tallies.get(&note.message)
                && *at == position
            {
                note.message = format!("{}: {}.", note.message, list(subjects));
            }
        }
        self.notes.sort_by_key(|note| note.kind);
        self.notes
    }
}
