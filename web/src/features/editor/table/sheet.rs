//! What the editor shows of a table, and how it changes one.

use leptos::prelude::*;
use unbraid_model::table::{DecisionTable, Row};
use unbraid_model::{DataId, DataType, Edit, Global, Item, NodeId, Outcome, Task};

use crate::state::use_app;

/// A table, with the names, types and outcomes that the model gives it.
#[derive(Clone, PartialEq)]
pub(super) struct Sheet {
    pub(super) title: String,
    pub(super) table: DecisionTable,
    pub(super) columns: Vec<(String, DataType)>,
    /// Each with the label of its branch.
    pub(super) outcomes: Vec<(Outcome, String)>,
}

impl Sheet {
    fn of(model: &Global, task: &NodeId) -> Option<Self> {
        let task = task_in(model, task)?;
        let table = task.decision.as_ref()?.table.as_deref()?.clone();
        let column = |id: &DataId| match model.data.iter().find(|object| object.id == *id) {
            Some(object) => (object.label().to_owned(), object.data_type),
            None => (id.to_string(), DataType::default()),
        };
        Some(Self {
            title: task.label().to_owned(),
            columns: table.inputs.iter().map(column).collect(),
            outcomes: outcomes_of(model, task),
            table,
        })
    }

    pub(super) fn add_column(table: &mut DecisionTable, object: DataId) {
        table.inputs.push(object);
        pad_rows(table);
    }

    pub(super) fn remove_column(table: &mut DecisionTable, column: usize) {
        pad_rows(table);
        table.inputs.remove(column);
        table
            .rows
            .iter_mut()
            .for_each(|row| drop(row.tests.remove(column)));
    }

    pub(super) fn set_cell(table: &mut DecisionTable, row: usize, column: usize, text: &str) {
        pad_rows(table);
        if let Some(cell) = table
            .rows
            .get_mut(row)
            .and_then(|it| it.tests.get_mut(column))
        {
            *cell = Some(text.trim())
                .filter(|it| !it.is_empty())
                .unwrap_or(ANY)
                .to_owned();
        }
    }

    /// A new row proposes an outcome that the table does not give yet.
    pub(super) fn add_row(table: &mut DecisionTable, outcomes: &[(Outcome, String)]) {
        let others = outcomes
            .iter()
            .map(|(it, _)| it)
            .filter(|it| **it != table.default);
        let is_unused = |outcome: &&Outcome| table.rows.iter().all(|row| row.outcome != **outcome);
        let outcome = others.clone().find(is_unused).or(others.clone().next());
        table.rows.push(Row {
            tests: vec![ANY.to_owned(); table.inputs.len()],
            outcome: outcome.unwrap_or(&table.default).clone(),
        });
    }
}

pub(super) const ANY: &str = "-";

/// Gives every row exactly one test for each column.
fn pad_rows(table: &mut DecisionTable) {
    for row in &mut table.rows {
        row.tests.resize(table.inputs.len(), ANY.to_owned());
    }
}

fn task_in<'a>(model: &'a Global, task: &NodeId) -> Option<&'a Task> {
    model.item_of(task)?.as_leaf()
}

fn outcomes_of(model: &Global, task: &Task) -> Vec<(Outcome, String)> {
    let is_steered = |item: &&Item<Task>| {
        item.choice()
            .is_some_and(|it| Some(it.decision) == task.decision_id())
    };
    let Some(item) = model.items().find(is_steered) else {
        return Vec::new();
    };
    let described = |(outcome, label): (Outcome, &str)| {
        let label = match item {
            Item::Sub(_) if outcome.is_true() => "repeat",
            Item::Sub(_) => "go on",
            Item::Block(_) | Item::Leaf(_) => label,
        };
        (outcome, label.to_owned())
    };
    let options = item.choice().into_iter().flat_map(|it| it.options);
    options.map(described).collect()
}

pub(super) fn dispatch(edit: Option<Edit>) {
    let app = use_app();
    if let Err(refusal) = app.document.dispatch(edit.as_slice()) {
        app.toasts.error(refusal.to_string());
    }
}

/// One rule task's table, for the parts of the editor to share.
#[derive(Clone, Copy)]
pub(super) struct Handle {
    task: StoredValue<NodeId>,
    pub(super) sheet: Memo<Option<Sheet>>,
}

impl Handle {
    pub(super) fn new(task: NodeId) -> Self {
        let (model, task) = (use_app().document.model, StoredValue::new(task));
        let sheet = Memo::new(move |_| Sheet::of(&model.read(), &task.read_value()));
        Self { task, sheet }
    }

    /// Part of the sheet, or nothing while the table is on its way out. Tracked.
    pub(super) fn get<T: Default>(self, part: impl FnOnce(&Sheet) -> Option<T>) -> T {
        self.sheet
            .try_with(|sheet| part(sheet.as_ref()?))
            .flatten()
            .unwrap_or_default()
    }

    pub(super) fn edit(self, table: Option<DecisionTable>) -> Edit {
        let task = self.task.get_value();
        Edit::SetTable { task, table }
    }

    /// One step of the history, unless nothing changes.
    pub(super) fn change(self, change: impl FnOnce(&mut DecisionTable)) {
        let Some(Sheet { table: before, .. }) = self.sheet.try_get_untracked().flatten() else {
            return;
        };
        let mut table = before.clone();
        change(&mut table);
        if table != before {
            dispatch(Some(self.edit(Some(table))));
        }
    }

    /// A column for all that the task reads and a table can test, and one row.
    pub(super) fn first_table(self) -> Option<Edit> {
        let model = use_app().document.model.get_untracked();
        let task = task_in(&model, &self.task.read_value())?;
        let outcomes = outcomes_of(&model, task);
        let read = self.unused_objects(&model).into_iter().map(|(id, ..)| id);
        let mut table = DecisionTable {
            inputs: read.filter(|id| task.reads.contains(id)).collect(),
            rows: Vec::new(),
            default: outcomes.last()?.0.clone(),
        };
        Sheet::add_row(&mut table, &outcomes);
        Some(self.edit(Some(table)))
    }

    /// The objects that could become columns, with name and type.
    pub(super) fn unused_objects(self, model: &Global) -> Vec<(DataId, String, &'static str)> {
        let used = untrack(|| self.get(|sheet| Some(sheet.table.inputs.clone())));
        let objects = model.data.iter();
        let objects = objects.filter(|it| it.data_type != DataType::Json && !used.contains(&it.id));
        objects
            .map(|it| (it.id.clone(), it.label().to_owned(), it.data_type.keyword()))
            .collect()
    }
}
