//! A decision table fits the data that its task reads, and the outcomes that follow it.

use rustc_hash::FxHashSet;

use super::Subject;
use crate::table::{DecisionTable, TableError, Test, TypedTable};
use crate::{Access, DataType, Edit, Finding, Outcome, Task};

pub(super) fn check(subject: &Subject, findings: &mut Vec<Finding>) {
    for task in subject.model.leaves() {
        let Some(decision) = &task.decision else {
            continue;
        };
        if let Some(table) = &decision.table {
            let mut pass = Pass {
                subject,
                task,
                table,
                findings,
            };
            pass.inputs();
            pass.cells();
            pass.outcomes(subject.outcomes(&decision.id));
        }
    }
}

struct Pass<'a> {
    subject: &'a Subject<'a>,
    task: &'a Task,
    table: &'a DecisionTable,
    findings: &'a mut Vec<Finding>,
}

impl Pass<'_> {
    fn sentence(&self, rest: &str) -> String {
        format!("The table of “{}” {rest}.", self.task.label())
    }

    fn error(&self, code: &str, rest: &str) -> Finding {
        Finding::error(code, &self.task.id, self.sentence(rest))
    }

    fn replace_table(&self, change: impl FnOnce(&mut DecisionTable)) -> Edit {
        let mut table = self.table.clone();
        change(&mut table);
        Edit::SetTable {
            task: self.task.id.clone(),
            table: Some(table),
        }
    }

    fn inputs(&mut self) {
        let read: FxHashSet<_> = self.task.reads.iter().collect();
        let objects = self.table.inputs.iter().filter(|id| !read.contains(id));
        for object in objects.filter_map(|id| self.subject.object(id)) {
            let name = object.label();
            let edit = Edit::SetAccess {
                task: self.task.id.clone(),
                object: object.id.clone(),
                access: Access::Read,
                granted: true,
            };
            let flaw = format!("tests “{name}”, which the task does not read");
            let finding = self.error("table-input", &flaw).also(&object.id);
            self.findings
                .push(finding.fix(format!("Read “{name}”"), edit));
        }
    }

    fn cells(&mut self) {
        let object = |id: &_| self.subject.object(id);
        let finding = match self.table.typed_by(|id| Some(object(id)?.data_type)) {
            Ok(typed) => return self.hidden_row(&typed),
            Err(TableError::UnknownInput(id)) => self.error(
                "table-input",
                &format!("tests “{id}”, which is not declared"),
            ),
            Err(TableError::ExtraTests { row }) => {
                let flaw = format!("has more tests in row {} than it has columns", row + 1);
                self.error("table-test", &flaw)
            }
            Err(TableError::Cell { row, column, error }) => {
                let id = &self.table.inputs[column];
                let name = object(id).map_or(id.as_str(), |object| object.label());
                let flaw = format!("cannot test “{name}” in row {}: {error}", row + 1);
                let finding = self.error("table-test", &flaw).also(id);
                if self.tests_numbers(column) {
                    let edit = Edit::SetDataType {
                        object: id.clone(),
                        data_type: DataType::Integer,
                    };
                    finding.fix(format!("Make “{name}” a whole number"), edit)
                } else {
                    finding
                }
            }
        };
        self.findings.push(finding);
    }

    /// A new object holds text, which is easy to overlook until a table compares it with a number.
    fn tests_numbers(&self, column: usize) -> bool {
        let mut rows = self.table.rows.iter();
        rows.all(|row| Test::parse(row.cell(column), DataType::Integer).is_ok())
    }

    fn hidden_row(&mut self, typed: &TypedTable) {
        let Some((earlier, row)) = typed.hidden_row() else {
            return;
        };
        let (first, second) = (earlier + 1, row + 1);
        let flaw = format!("never reaches row {second}, because row {first} matches first");
        let raise = self.replace_table(|table| table.rows[earlier..=row].rotate_right(1));
        let delete = self.replace_table(|table| drop(table.rows.remove(row)));
        let mut finding = Finding::warning("table-hidden-row", &self.task.id, self.sentence(&flaw))
            .hint("The first row that matches decides, so narrow rows go above wide ones.");
        if !typed.rows[row].covers(&typed.rows[earlier]) {
            finding = finding.fix(format!("Move row {second} above row {first}"), raise);
        }
        self.findings
            .push(finding.fix(format!("Delete row {second}"), delete));
    }

    fn outcomes(&mut self, expected: &[Outcome]) {
        // A rule task that nothing follows has a finding already.
        if expected.is_empty() {
            return;
        }
        let rows = self.table.rows.iter().map(|row| &row.outcome);
        let given = rows.chain([&self.table.default]);
        let known: FxHashSet<_> = expected.iter().collect();
        if let Some(unknown) = given.clone().find(|it| !known.contains(it)) {
            let flaw = format!("gives “{unknown}”, which is no outcome of its decision");
            let listed: Vec<_> = expected.iter().map(|it| format!("“{it}”")).collect();
            let hint = format!("The outcomes are {}.", listed.join(", "));
            return self
                .findings
                .push(self.error("table-outcome", &flaw).hint(hint));
        }
        let given: FxHashSet<_> = given.collect();
        if let Some(unused) = expected.iter().find(|it| !given.contains(it)) {
            let message = self.sentence(&format!("never gives “{unused}”"));
            let finding = Finding::warning("table-unused-outcome", &self.task.id, message);
            self.findings
                .push(finding.hint("Add a row for it, or make it the default."));
        }
    }
}
