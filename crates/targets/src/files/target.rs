//! The choice of engine.

use serde::{Deserialize, Serialize};

/// What the local models are written for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Target {
    /// Any modeller. The processes are not executable.
    #[default]
    Bpmn,
    /// Camunda 7, Operaton and CIB seven.
    Camunda7,
    /// Camunda 8.
    Camunda8,
}

impl Target {
    /// Every target, the default first.
    pub const ALL: &'static [Self] = &[Self::Bpmn, Self::Camunda7, Self::Camunda8];

    /// The word on the command line.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Bpmn => "bpmn",
            Self::Camunda7 => "camunda7",
            Self::Camunda8 => "camunda8",
        }
    }

    /// The target that a word stands for.
    pub fn from_keyword(word: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|it| it.keyword() == word)
    }

    /// What users call it.
    pub fn label(self) -> &'static str {
        match self {
            Self::Bpmn => "Plain BPMN",
            Self::Camunda7 => "Camunda 7, Operaton, CIB seven",
            Self::Camunda8 => "Camunda 8",
        }
    }
}
