//! What a player is asked at each step, and what tables and earlier decisions settle for them.

use rustc_hash::FxHashMap;
use unbraid_model::table::{Condition, TypedTable, Value};
use unbraid_model::{
    ActorId, DataId, DataObject, DataType, Decision, DecisionId, Global, Item, Outcome,
};

use super::clock::{Timers, Triggers};
use super::{Case, Choice, Field, Offer};
use crate::machine::Step;
use crate::system::{Action, GLOBAL, Holds, NodeIx, Op, System, VarIx};
use crate::wording::one_line;

/// More samples than this are no help to a person.
const MOST_SAMPLES: usize = 12;

/// What the global model says about its decisions.
pub(super) struct Guide {
    labels: FxHashMap<(DecisionId, Outcome), String>,
    tables: FxHashMap<DecisionId, TypedTable>,
    /// For each object that a table tests, values that lead to different rows.
    telling: FxHashMap<DataId, Vec<Value>>,
    triggers: Triggers,
}

impl Guide {
    pub(super) fn of(global: &Global) -> Self {
        let mut guide = Self {
            labels: FxHashMap::default(),
            tables: FxHashMap::default(),
            telling: FxHashMap::default(),
            triggers: Triggers::of(global),
        };
        for item in global.items() {
            match item {
                Item::Leaf(task) => task
                    .decision
                    .iter()
                    .for_each(|it| guide.add_table(it, global)),
                Item::Sub(sub) => {
                    for (again, label) in [(true, "another round"), (false, "leave the loop")] {
                        guide.add_label(sub.repeat_on.as_ref(), Some(&Outcome::of(again)), label);
                    }
                }
                Item::Block(_) => {
                    if let Some(choice) = item.choice() {
                        for (outcome, label) in &choice.options {
                            guide.add_label(Some(choice.decision), Some(outcome), label);
                        }
                    }
                }
            }
        }
        guide
    }

    fn add_label(&mut self, decision: Option<&DecisionId>, outcome: Option<&Outcome>, label: &str) {
        if let (Some(decision), Some(outcome)) = (decision, outcome) {
            self.labels
                .insert((decision.clone(), outcome.clone()), one_line(label));
        }
    }

    fn add_table(&mut self, decision: &Decision, global: &Global) {
        let Some(Ok(table)) = decision.table.as_ref().map(|it| it.typed(&global.data)) else {
            return;
        };
        for row in &table.rows {
            for ((object, _), test) in table.inputs.iter().zip(&row.tests) {
                let values = self.telling.entry(object.clone()).or_default();
                for value in test.conditions().iter().flat_map(values_around) {
                    if values.len() < MOST_SAMPLES && !values.contains(&value) {
                        values.push(value);
                    }
                }
            }
        }
        self.tables.insert(decision.id.clone(), table);
    }

    /// An outcome as the model labels it.
    pub(super) fn label(&self, decision: &DecisionId, outcome: &Outcome) -> String {
        let label = self.labels.get(&(decision.clone(), outcome.clone()));
        label.cloned().unwrap_or_else(|| outcome.to_string())
    }

    /// What taking the choice at this position is called.
    pub(super) fn choice(&self, system: &System<'_>, at: NodeIx, choice: usize) -> Option<Choice> {
        let node = &system.nodes[at];
        let outcome = system.outcomes[*node.choices.get(choice)?].clone();
        let label = match decision_at(system, at) {
            Some(decision) => self.label(&decision.id, &outcome),
            None => {
                let next = node.exits.get(choice).and_then(|exit| exit.flows.first());
                next.map_or_else(
                    || outcome.to_string(),
                    |it| format!("on to {}", system.label(system.targets[*it])),
                )
            }
        };
        Some(Choice {
            outcome,
            label,
            cue: None,
        })
    }

    pub(super) fn timers<'t>(&'t self, system: &'t System<'t>, case: &'t Case) -> Timers<'t> {
        Timers {
            system,
            triggers: &self.triggers,
            state: &case.state,
            clock: &case.clock,
        }
    }

    pub(super) fn offer(&self, system: &System<'_>, case: &Case, at: NodeIx) -> Offer {
        let node = &system.nodes[at];
        let ruling = decision_at(system, at).and_then(|it| self.ruling(system, case, it));
        let cue = |choice| self.timers(system, case).cue(Step { node: at, choice });
        let choices = (0..node.choices.len()).filter_map(|choice| {
            Some(Choice {
                cue: cue(choice),
                ..self.choice(system, at, choice)?
            })
        });
        let choices = choices.filter(|it| {
            ruling
                .as_ref()
                .is_none_or(|(outcome, _)| *outcome == it.outcome)
        });
        let choices: Vec<Choice> = choices.collect();
        let fields = node.ops.iter().filter_map(|op| match op {
            Op::Renew(object) => Some(self.field(system.object(*object), case.history.len())),
            _ => None,
        });
        let fields: Vec<Field> = fields.collect();
        let is_work = match node.action {
            Action::Close => false,
            action => node.performs.is_some() || action == Action::Private,
        };
        let is_settled = fields.is_empty() && choices.len() < 2;
        Offer {
            owner: system.nets[node.net]
                .owner
                .clone()
                .unwrap_or_else(ActorId::chain),
            node: node.id.clone(),
            task: node.performs.map(|task| system.nodes[task].id.clone()),
            label: system.caption(at),
            automatic: is_settled && (!is_work || system.is_urgent(at)),
            optional: matches!(node.action, Action::Interrupt | Action::Remind),
            cue: cue(0).filter(|_| node.choices.is_empty()),
            is_void: case.state.runs.is_late(system, at),
            choices,
            ruling: ruling.map(|(_, why)| why),
            fields,
        }
    }

    fn ruling(
        &self,
        system: &System<'_>,
        case: &Case,
        decision: &Decision,
    ) -> Option<(Outcome, String)> {
        if let Some(repeat) = &decision.repeats {
            let earlier = Holds::Decision(repeat.decision.clone());
            let is_earlier =
                |var: VarIx| system.vars[var].net == GLOBAL && system.vars[var].holds == earlier;
            let (_, outcome) = case
                .state
                .outcomes
                .iter()
                .find(|(var, _)| is_earlier(*var))?;
            let outcome = &system.outcomes[*outcome];
            let why = format!(
                "Follows from {}, which was “{}”.",
                repeat.decision,
                self.label(&repeat.decision, outcome)
            );
            return Some((Outcome::of(repeat.when.contains(outcome)), why));
        }
        let table = self.tables.get(&decision.id)?;
        let values = table.inputs.iter().map(|(id, _)| {
            let object = system.global.data.iter().position(|it| it.id == *id)?;
            Some(case.ledger.get(object)?.value.clone())
        });
        let values: Vec<Value> = values.collect::<Option<_>>()?;
        let why = match table.first_hit(&values) {
            Some(row) => format!("Row {} of its table matches.", row + 1),
            None => "No row of its table matches, so the default holds.".to_owned(),
        };
        Some((table.evaluate(&values).clone(), why))
    }

    /// The made-up sample differs from move to move, so that versions can be told apart.
    fn field(&self, object: &DataObject, moves: usize) -> Field {
        let number = moves + 1;
        let mut samples = self.telling.get(&object.id).cloned().unwrap_or_default();
        let made_up = match object.data_type {
            DataType::Boolean => vec![Value::Boolean(true), Value::Boolean(false)],
            DataType::Integer => vec![Value::Integer(100 * number as i64)],
            DataType::String => vec![Value::String(format!(
                "{} {number}",
                one_line(object.label())
            ))],
            DataType::Json => vec![Value::String(format!("[{number}]"))],
        };
        samples.extend(Vec::from_iter(
            made_up.into_iter().filter(|it| !samples.contains(it)),
        ));
        Field {
            object: object.id.clone(),
            label: one_line(object.label()),
            data_type: object.data_type,
            samples,
        }
    }
}

fn decision_at<'a>(system: &System<'a>, node: NodeIx) -> Option<&'a Decision> {
    system.nodes[system.nodes[node].performs?]
        .task?
        .decision
        .as_ref()
}

fn values_around(condition: &Condition) -> Vec<Value> {
    let around = |bound: i64| [0, -1, 1].map(|step| Value::Integer(bound.saturating_add(step)));
    match condition {
        Condition::Equals(value) => vec![value.clone()],
        Condition::Compare(_, bound) => around(*bound).into(),
        Condition::Range(bounds) => bounds
            .iter()
            .flat_map(|(_, bound)| around(*bound))
            .collect(),
    }
}
