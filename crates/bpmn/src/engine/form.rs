//! What a person sees and enters in a user task.

use unbraid_model::{DataId, DataType, DecisionId, NodeId, Outcome, Task};

use super::Catalogue;

/// The fields of one user task.
pub(crate) struct Form {
    /// Unique among all participants' forms.
    pub(super) id: String,
    pub(super) task: NodeId,
    pub(super) fields: Vec<Field>,
}

pub(super) struct Field {
    pub(super) variable: String,
    pub(super) label: String,
    pub(super) input: Input,
    pub(super) editable: bool,
}

pub(super) enum Input {
    Value(DataType),
    /// Each outcome with its label.
    Choice(Vec<(Outcome, String)>),
}

/// A form that is deployed beside its process.
pub(crate) trait FormFile {
    /// The user task that shows it.
    fn task(&self) -> &NodeId;

    /// The file's text, with a comment at its top.
    fn text(&self, comment: &str) -> String;
}

impl Form {
    /// Shows what `task` reads, and asks for what it writes and for the outcome of `asked`.
    pub(super) fn of(task: &Task, asked: Option<&DecisionId>, catalogue: &Catalogue<'_>) -> Self {
        let shown = task.reads.iter().filter(|id| !task.writes.contains(id));
        let shown = shown.filter_map(|id| Field::value(id, false, catalogue));
        let entered = task.writes.iter();
        let entered = entered.filter_map(|id| Field::value(id, true, catalogue));
        let choice = asked.map(|decision| Field::choice(task, decision, catalogue));
        Self {
            id: format!("{}_{}", catalogue.names.process_key(&task.actor), task.id),
            task: task.id.clone(),
            fields: shown.chain(entered).chain(choice).collect(),
        }
    }
}

impl Field {
    fn value(id: &DataId, editable: bool, catalogue: &Catalogue<'_>) -> Option<Self> {
        let object = catalogue.original(id)?;
        Some(Self {
            variable: catalogue.names.variable(id)?.to_owned(),
            label: object.label().to_owned(),
            input: Input::Value(object.data_type),
            editable,
        })
    }

    fn choice(task: &Task, decision: &DecisionId, catalogue: &Catalogue<'_>) -> Self {
        let options = match catalogue.block(decision) {
            Some(block) => (block.branches.iter())
                .filter_map(|branch| Some((branch.outcome.clone()?, branch.label())))
                .collect(),
            None => vec![(Outcome::of(true), "true"), (Outcome::of(false), "false")],
        };
        let options = options.into_iter().map(|(outcome, label)| {
            let label = match label {
                "true" => "Yes",
                "false" => "No",
                named => named,
            };
            (outcome, label.to_owned())
        });
        Self {
            variable: catalogue.outcome_variable(decision).to_owned(),
            label: task.label().to_owned(),
            input: Input::Choice(options.collect()),
            editable: true,
        }
    }
}
