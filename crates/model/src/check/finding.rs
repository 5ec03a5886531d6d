//! What a check reports. The command line prints the same value that the page pins to a shape.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{ActorId, DataId, Edit, NodeId};

/// One problem of a model.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// Names the kind of problem, and never changes.
    pub code: String,
    /// Whether it stops the transformation.
    pub severity: Severity,
    /// The elements concerned, the one to blame first.
    pub elements: Vec<Element>,
    /// A sentence in the model's own names.
    pub message: String,
    /// Why it matters, or what to do about it.
    pub hint: Option<String>,
    /// Ways to mend it, the most likely first.
    pub fixes: Vec<Fix>,
}

/// How much a finding matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Severity {
    /// Worth a look.
    Warning,
    /// Stops the transformation, never editing or saving.
    Error,
}

/// Anything in a model that has an id.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Element {
    /// A task, gateway, event or sub-process, or the process itself.
    Node(NodeId),
    /// A data object.
    Data(DataId),
    /// A participant.
    Actor(ActorId),
}

/// One way to mend a finding.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fix {
    /// What it does, as an order.
    pub label: String,
    /// To be applied in order, as one step of the history.
    pub edits: Vec<Edit>,
}

impl Finding {
    /// Whether it stops the transformation.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    /// A finding that stops the work at hand.
    pub fn error(code: &str, element: impl Into<Element>, message: String) -> Self {
        Self {
            code: code.to_owned(),
            severity: Severity::Error,
            elements: vec![element.into()],
            message,
            hint: None,
            fixes: Vec::new(),
        }
    }

    /// A finding that is worth a look.
    pub fn warning(code: &str, element: impl Into<Element>, message: String) -> Self {
        Self {
            severity: Severity::Warning,
            ..Self::error(code, element, message)
        }
    }

    /// Adds an element that is also concerned.
    pub fn also(mut self, element: impl Into<Element>) -> Self {
        self.elements.push(element.into());
        self
    }

    /// Says why it matters, or what to do about it.
    pub fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    /// Adds a way to mend it.
    pub fn fix(mut self, label: impl Into<String>, edit: Edit) -> Self {
        self.fixes.push(Fix {
            label: label.into(),
            edits: vec![edit],
        });
        self
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl Element {
    /// The id as it is written in files.
    pub fn id(&self) -> &str {
        match self {
            Self::Node(id) => id.as_str(),
            Self::Data(id) => id.as_str(),
            Self::Actor(id) => id.as_str(),
        }
    }
}

impl From<&NodeId> for Element {
    fn from(id: &NodeId) -> Self {
        Self::Node(id.clone())
    }
}

impl From<&DataId> for Element {
    fn from(id: &DataId) -> Self {
        Self::Data(id.clone())
    }
}

impl From<&ActorId> for Element {
    fn from(id: &ActorId) -> Self {
        Self::Actor(id.clone())
    }
}
