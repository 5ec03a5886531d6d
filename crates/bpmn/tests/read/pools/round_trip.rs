//! The local models of a model, drawn as an ordinary collaboration, give that model's runs again.

use std::collections::BTreeMap;

use unbraid_model::{
    BlockKind, CheckedModel, DecisionId, Generated, GeneratedKind, Global, Item, Outcome, Process,
    Step,
};
use unbraid_testkit::{Profile, generate, print};

use super::runs::{difference, invention};
use crate::support::{attempt, definitions, outline};

/// A drawing has no decisions, so each outcome has a message of its own, and its receiver waits at an
/// event-based gateway.
#[derive(Default)]
struct Pen<'a> {
    xml: String,
    count: usize,
    /// The nodes that lead to the next one.
    tips: Vec<String>,
    /// The steps that pass on a decision whose block is yet to come.
    pending: Vec<&'a Generated>,
    /// By message, the nodes that send and take it.
    messages: BTreeMap<String, [String; 2]>,
}

impl<'a> Pen<'a> {
    fn node(&mut self, tag: &str, name: &str, content: &str) -> String {
        self.count += 1;
        let id = format!("n{}", self.count);
        self.xml += &format!("<{tag} id='{id}' name='{name}'>{content}</{tag}>\n");
        self.lead_to(&id);
        id
    }

    fn lead_to(&mut self, id: &str) {
        for tip in std::mem::replace(&mut self.tips, vec![id.to_owned()]) {
            self.count += 1;
            self.xml += &format!(
                "<sequenceFlow id='f{}' sourceRef='{tip}' targetRef='{id}'/>\n",
                self.count
            );
        }
    }

    fn message(&mut self, step: &Generated, outcome: &str) {
        let definition = "<messageEventDefinition/>";
        let (message, end, id) = match &step.kind {
            GeneratedKind::Send { message, .. } => (message, 0, self.node("sendTask", "", "")),
            GeneratedKind::Receive { message, .. } if self.tips.is_empty() => {
                (message, 1, self.node("startEvent", "", definition))
            }
            GeneratedKind::Receive { message, .. } => (
                message,
                1,
                self.node("intermediateCatchEvent", "", definition),
            ),
            other => panic!("{other:?} needs a chain"),
        };
        self.messages
            .entry(format!("{message}_{outcome}"))
            .or_default()[end] = id;
    }

    /// Draws the ways of a decision, each with what `way` adds.
    fn choice(
        &mut self,
        decision: &DecisionId,
        outcomes: &[Outcome],
        mut way: impl FnMut(&mut Self, usize),
    ) {
        let steps: Vec<&Generated> = self
            .pending
            .extract_if(.., |it| it.decision.as_ref() == Some(decision))
            .collect();
        let follows = steps
            .iter()
            .any(|it| matches!(it.kind, GeneratedKind::Receive { .. }));
        if !self.tips.is_empty() {
            self.node(
                if follows {
                    "eventBasedGateway"
                } else {
                    "exclusiveGateway"
                },
                "",
                "",
            );
        }
        let (split, mut ends) = (self.tips.clone(), Vec::new());
        for (position, outcome) in outcomes.iter().enumerate() {
            self.tips.clone_from(&split);
            steps
                .iter()
                .for_each(|it| self.message(it, outcome.as_str()));
            way(self, position);
            ends.append(&mut self.tips);
        }
        self.tips = ends;
        self.node("exclusiveGateway", "", "");
    }

    fn step(&mut self, step: &'a Step, local: &Process<Step>, global: &Global) {
        match step {
            Step::Task(task) => _ = self.node("task", &task.name, ""),
            Step::Generated(step) if step.decision.is_some() => self.pending.push(step),
            Step::Generated(step) => {
                self.tell_others(local, global);
                self.message(step, "");
            }
        }
    }

    /// Passes on the decisions that this party has no block for.
    fn tell_others(&mut self, local: &Process<Step>, global: &Global) {
        for choice in global.choices() {
            let is_pending = self
                .pending
                .iter()
                .any(|it| it.decision.as_ref() == Some(choice.decision));
            if is_pending && local.choices().all(|it| it.decision != choice.decision) {
                self.choice(choice.decision, &choice.outcomes(), |_, _| {});
            }
        }
    }

    fn items(&mut self, items: &'a [Item<Step>], local: &Process<Step>, global: &Global) {
        for item in items {
            if !matches!(item, Item::Leaf(Step::Generated(_))) {
                self.tell_others(local, global);
            }
            match item {
                Item::Leaf(step) => self.step(step, local, global),
                Item::Block(block) if block.kind == BlockKind::Parallel => {
                    let split = self.node("parallelGateway", "", "");
                    let mut ends = Vec::new();
                    for branch in &block.branches {
                        self.tips = vec![split.clone()];
                        self.items(&branch.items, local, global);
                        ends.append(&mut self.tips);
                    }
                    self.tips = ends;
                    self.node("parallelGateway", "", "");
                }
                Item::Block(block) => {
                    let choice = item.choice().unwrap();
                    self.choice(choice.decision, &choice.outcomes(), |pen, at| {
                        pen.items(&block.branches[at].items, local, global)
                    });
                }
                Item::Sub(sub) => {
                    let head = self.node("exclusiveGateway", "", "");
                    self.items(&sub.body, local, global);
                    if let Some(choice) = item.choice() {
                        self.choice(choice.decision, &choice.outcomes(), |pen, at| {
                            if at == 0 {
                                pen.lead_to(&head);
                                pen.tips.clear();
                            }
                        });
                    }
                }
            }
        }
        self.tell_others(local, global);
    }
}

fn collaboration(model: &Global) -> String {
    let derived = unbraid_rules::transform(&CheckedModel::new(model.clone()).unwrap()).derived;
    let (mut pen, mut parties) = (Pen::default(), String::new());
    for local in &derived.parts.locals {
        let (actor, process) = (&local.actor, &local.process);
        parties += &format!("<participant id='{actor}_pool' name='{actor}' processRef='{actor}'/>");
        pen.xml += &format!("<process id='{actor}'>\n");
        pen.tips.clear();
        match &process.trigger {
            Some(trigger) => pen.step(trigger, process, model),
            None => _ = pen.node("startEvent", "", ""),
        }
        pen.items(&process.body, process, model);
        pen.node("endEvent", "", "");
        pen.xml += "</process>\n";
    }
    for (id, [from, to]) in &pen.messages {
        parties += &format!("<messageFlow id='{id}' sourceRef='{from}' targetRef='{to}'/>\n");
    }
    definitions(&format!(
        "<collaboration id='all'>{parties}</collaboration>{}",
        pen.xml
    ))
}

#[test]
fn the_local_models_of_a_model_have_its_runs() {
    let profile = Profile {
        tasks: 12,
        actors: 3,
        depth: 3,
        objects: 0,
        chain: false,
        chain_decides: false,
        repeats: false,
        ..Profile::small()
    };
    let (mut faults, mut in_rows) = (Vec::new(), 0);
    for seed in 0..200 {
        let model = generate(seed, &profile);
        let fault = match attempt(collaboration(&model)) {
            Ok(import) => {
                let errors = CheckedModel::new(import.model.clone())
                    .err()
                    .map(|it| format!("{it:?}"));
                let mut fault = errors.or_else(|| difference(&model, &import.model));
                if fault.is_some() && !import.provenance.rows.is_empty() {
                    in_rows += 1;
                    fault = invention(&model, &import.model);
                }
                fault.map(|it| format!("{it}\n{}", outline(&import.model)))
            }
            Err(error) => Some(error.to_string()),
        };
        faults.extend(fault.map(|it| format!("seed {seed}: {}\n{it}", print(&model))));
    }
    assert!(
        faults.is_empty(),
        "{} of them:\n{}",
        faults.len(),
        faults.join("\n\n")
    );
    assert!(in_rows <= 2, "{in_rows} had work put into a row");
}
