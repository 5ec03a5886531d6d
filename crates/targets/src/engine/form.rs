//! What a person sees and enters in a user task.

use unbraid_model::table::Value;
use unbraid_model::{DataId, DataType, DecisionId, NodeId, Outcome, Storage, Task};

use super::Catalogue;

/// The fields of one user task.
pub(crate) struct Form {
    /// Unique among all participants' forms.
    pub(super) id: String,
    pub(crate) task: NodeId,
    /// The name of the file with all of its actor's forms for Camunda 7's Tasklist.
    pub(crate) tasklist_file: String,
    pub(super) fields: Vec<Field>,
    /// What it lacks of the user's own form for another engine.
    pub(super) warning: Option<String>,
}

pub(super) struct Field {
    pub(super) variable: String,
    pub(super) label: String,
    pub(super) input: Input,
    pub(super) editable: bool,
    /// Whether its value is kept on the chain.
    pub(super) on_chain: bool,
    /// Set on the tick boxes of a decision, of which at least one must be ticked.
    pub(super) question: Option<String>,
    /// Set if it comes from the user's own form.
    pub(super) own: Option<Settings>,
}

/// What the user has set on a field. The limits are inclusive.
#[derive(Default)]
pub(super) struct Settings {
    pub(super) required: bool,
    pub(super) is_date: bool,
    pub(super) default: Option<Value>,
    pub(super) min: Option<i64>,
    pub(super) max: Option<i64>,
    pub(super) min_length: Option<i64>,
    pub(super) max_length: Option<i64>,
}

pub(super) enum Input {
    Value(DataType),
    /// Each outcome with its label.
    Choice(Vec<(Outcome, String)>),
}

impl Form {
    /// Shows what `task` reads, and asks for what it writes and for the outcome of `asked`.
    pub(super) fn of(task: &Task, asked: Option<&DecisionId>, catalogue: &Catalogue<'_>) -> Self {
        let shown = task.reads.iter().filter(|id| !task.writes.contains(id));
        let shown = shown.filter_map(|id| Field::value(id, false, catalogue));
        let entered = task.writes.iter();
        let entered = entered.filter_map(|id| Field::value(id, true, catalogue));
        let choice = asked
            .into_iter()
            .flat_map(|it| Field::deciding(task, it, catalogue));
        Self {
            id: format!("{}_{}", catalogue.names.process_key(&task.actor), task.id),
            task: task.id.clone(),
            tasklist_file: catalogue.names.tasklist_file(&task.actor),
            fields: shown.chain(entered).chain(choice).collect(),
            warning: None,
        }
    }
}

impl Field {
    /// An editable field.
    pub(super) fn new(variable: &str, label: &str, input: Input) -> Self {
        Self {
            variable: variable.to_owned(),
            label: label.to_owned(),
            input,
            editable: true,
            on_chain: false,
            question: None,
            own: None,
        }
    }

    fn value(id: &DataId, editable: bool, catalogue: &Catalogue<'_>) -> Option<Self> {
        // An implicit object is left to the user's own forms and code, which know its type.
        let object = catalogue.original(id).filter(|it| !it.implicit)?;
        let variable = catalogue.names.variable(id)?;
        Some(Self {
            editable,
            on_chain: object.storage == Storage::OnChain,
            ..Self::new(variable, object.label(), Input::Value(object.data_type))
        })
    }

    /// A tick box for each branch of an inclusive block, or else one choice.
    fn deciding(task: &Task, decision: &DecisionId, catalogue: &Catalogue<'_>) -> Vec<Self> {
        let tick = |(variable, label): (String, &str)| Self {
            question: Some(task.label().to_owned()),
            ..Self::new(&variable, label, Input::Value(DataType::Boolean))
        };
        match catalogue.ticks(decision) {
            ticks if ticks.is_empty() => vec![Self::choice(task, decision, catalogue)],
            ticks => ticks.into_iter().map(tick).collect(),
        }
    }

    fn choice(task: &Task, decision: &DecisionId, catalogue: &Catalogue<'_>) -> Self {
        let options = catalogue
            .options(decision)
            .iter()
            .cloned()
            .map(|(outcome, label)| {
                let label = match label {
                    "true" => "Yes",
                    "false" => "No",
                    named => named,
                };
                (outcome, label.to_owned())
            });
        let variable = catalogue.outcome_variable(decision);
        Self::new(variable, task.label(), Input::Choice(options.collect()))
    }
}
