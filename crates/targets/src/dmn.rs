//! One participant's decision tables as a DMN 1.3 file.

use unbraid_bpmn::ns;
use unbraid_bpmn::write::{Spacing, Xml};
use unbraid_model::table::{Test, TypedTable, Value};
use unbraid_model::{DataType, DecisionId, IdPool, Local, NodeId, Outcome, Step, Task};

use crate::Target;
use crate::engine::{self, Catalogue, HISTORY_TIME_TO_LIVE, feel_text};

const DMN_DI: &str = "https://www.omg.org/spec/DMN/20191111/DMNDI/";
const DC: &str = "http://www.omg.org/spec/DMN/20180521/DC/";
const CAMUNDA: &str = "http://camunda.org/schema/1.0/dmn";

/// The size of a decision's shape, and the distance from one to the next.
const SHAPE: (i32, i32) = (180, 80);
const PITCH: (i32, i32) = (220, 120);
const SHAPES_IN_A_ROW: i32 = 5;

struct Table<'a> {
    /// The id of the DMN decision.
    key: &'a str,
    task: &'a Task,
    decision: &'a DecisionId,
    typed: TypedTable,
}

struct Writer<'a> {
    xml: Xml,
    ids: IdPool,
    catalogue: &'a Catalogue<'a>,
    target: Target,
}

/// The tables of the rule tasks in a local model, if there are any.
pub(crate) fn write(local: &Local, catalogue: &Catalogue<'_>, target: Target) -> Option<String> {
    let steps = local.process.leaves();
    let tables: Vec<_> = steps.filter_map(|step| table(step, catalogue)).collect();
    if tables.is_empty() {
        return None;
    }
    let mut writer = Writer {
        xml: Xml::new("definitions", Spacing::Indented),
        ids: IdPool::default(),
        catalogue,
        target,
    };
    for table in &tables {
        writer.ids.reserve(table.key);
    }
    let mut namespaces = vec![("", ns::DMN), ("dmndi", DMN_DI), ("dc", DC)];
    namespaces.extend((target == Target::Camunda7).then_some(("camunda", CAMUNDA)));
    namespaces.extend(engine::platform(target).map(|_| ("modeler", ns::MODELER)));
    writer.root_attributes(local);
    tables.iter().for_each(|table| writer.decision(table));
    writer.diagram(&tables);
    Some(writer.xml.finish(namespaces))
}

fn table<'a>(step: &'a Step, catalogue: &'a Catalogue<'_>) -> Option<Table<'a>> {
    let Step::Task(task) = step else { return None };
    let decision = task.decision.as_ref()?;
    let type_of = |id: &_| catalogue.original(id).map(|object| object.data_type);
    Some(Table {
        key: catalogue.names.table(&decision.id)?,
        task,
        decision: &decision.id,
        // The checks refuse a model with a table that cannot be read.
        typed: decision.table.as_ref()?.typed_by(type_of).ok()?,
    })
}

/// A test as FEEL, unless it tests a boolean and neither value passes.
fn entry(test: &Test, data_type: DataType) -> Option<String> {
    if data_type != DataType::Boolean {
        return Some(test.to_string());
    }
    // In Camunda's FEEL engine, `false` does not pass `not(true)`.
    match [true, false].map(|value| test.holds(&Value::Boolean(value))) {
        [true, true] => Some("-".to_owned()),
        [false, false] => None,
        [passing, _] => Some(passing.to_string()),
    }
}

impl Writer<'_> {
    fn root_attributes(&mut self, local: &Local) {
        let process = &local.process;
        let key = self.catalogue.names.process_key(&local.actor);
        let id: NodeId = self.ids.fresh(&format!("{key}_decisions"));
        let name = format!("{} ({})", process.label(), process.actor_name(&local.actor));
        self.xml.attribute("id", id.as_str());
        self.name(name);
        self.xml.attribute("namespace", ns::MODELS);
        self.xml.attribute("exporter", "Unbraid");
        let platform = engine::platform(self.target);
        for attribute in platform.iter().flat_map(|it| it.modeler_attributes()) {
            let name = format!("modeler:{}", attribute.name.local);
            self.xml.attribute(&name, &attribute.value);
        }
    }

    fn name(&mut self, mut name: String) {
        engine::platform(self.target).inspect(|platform| platform.fit_name(&mut name));
        self.xml.attribute("name", &name);
    }

    /// Opens an element whose id is made of its decision's and of `role`.
    fn open(&mut self, tag: &'static str, key: &str, role: &str) -> &mut Xml {
        let id: NodeId = self.ids.fresh(&format!("{key}_{role}"));
        self.xml.open(tag).attribute("id", id.as_str())
    }

    fn decision(&mut self, table: &Table<'_>) {
        let Table { key, typed, .. } = table;
        self.xml.open("decision").attribute("id", key);
        self.name(table.task.label().to_owned());
        let days = (self.target == Target::Camunda7).then_some(HISTORY_TIME_TO_LIVE);
        self.xml.optional("camunda:historyTimeToLive", days);
        self.open("decisionTable", key, "table")
            .attribute("hitPolicy", "FIRST");
        for (id, data_type) in &typed.inputs {
            let label = self.catalogue.original(id).map_or("", |it| it.label());
            let variable = self.catalogue.names.variable(id).unwrap_or_default();
            self.input(key, label, variable, *data_type);
        }
        // Engines want at least one column.
        if typed.inputs.is_empty() {
            self.input(key, "Always", "true", DataType::Boolean);
        }
        let variable = self.catalogue.outcome_variable(table.decision);
        self.open("output", key, "output")
            .attribute("label", "Outcome")
            .attribute("name", variable)
            .attribute("typeRef", "string")
            .close();
        let columns = typed.inputs.len().max(1);
        for row in &typed.rows {
            let cells = row.tests.iter().zip(&typed.inputs);
            let tests = cells.map(|(test, (_, data_type))| entry(test, *data_type));
            if let Some(tests) = tests.collect::<Option<Vec<_>>>() {
                self.rule(key, &tests, columns, &row.outcome);
            }
        }
        // Not every engine reads DMN's own default, and under FIRST a last row does the same.
        self.rule(key, &[], columns, &typed.default);
        self.xml.close().close();
    }

    fn input(&mut self, key: &str, label: &str, expression: &str, data_type: DataType) {
        let type_name = match (data_type, self.target) {
            (DataType::String | DataType::Json, _) => "string",
            (DataType::Boolean, _) => "boolean",
            (DataType::Integer, Target::Camunda7) => "long",
            (DataType::Integer, _) => "number",
        };
        let label = &label[..label.floor_char_boundary(255)];
        self.open("input", key, "input").attribute("label", label);
        self.open("inputExpression", key, "value")
            .attribute("typeRef", type_name)
            .text_element("text", expression);
        self.xml.close().close();
    }

    fn rule(&mut self, key: &str, tests: &[String], columns: usize, outcome: &Outcome) {
        self.open("rule", key, "rule");
        for column in 0..columns {
            let test = tests.get(column).map_or("-", String::as_str);
            self.open("inputEntry", key, "test")
                .text_element("text", test)
                .close();
        }
        self.open("outputEntry", key, "outcome")
            .text_element("text", &feel_text(outcome.as_str()));
        self.xml.close().close();
    }

    fn diagram(&mut self, tables: &[Table<'_>]) {
        self.xml.open("dmndi:DMNDI");
        self.open("dmndi:DMNDiagram", "decisions", "diagram");
        for (position, table) in (0..).zip(tables) {
            self.open("dmndi:DMNShape", table.key, "di")
                .attribute("dmnElementRef", table.key)
                .open("dc:Bounds")
                .number("x", 160 + PITCH.0 * (position % SHAPES_IN_A_ROW))
                .number("y", 100 + PITCH.1 * (position / SHAPES_IN_A_ROW))
                .number("width", SHAPE.0)
                .number("height", SHAPE.1);
            self.xml.close().close();
        }
        self.xml.close().close();
    }
}
