//! Where several flows leave a node: who decides, and what the outcomes are called.

use rustc_hash::FxHashMap;
use unbraid_model::text::to_id;
use unbraid_model::{Access, Branch, DecisionId, Gateway, IdPool, Outcome, Task};

use super::Source;
use super::drawing::{Flow, Kind, Node, loop_marker};
use super::foreign::content;
use super::items::node_content;
use super::scope::place;
use crate::read::context::Context;
use crate::read::structure::{Choice, Fork, Gate};
use crate::read::vocabulary::{label, quote};
use crate::read::xml::Element;
use crate::read::{NoteKind, Problem};
use crate::write::markup::{UB, edit};

const YES: [&str; 9] = ["yes", "y", "true", "ja", "oui", "si", "sì", "sí", "sim"];
const NO: [&str; 8] = ["no", "n", "false", "nein", "non", "nee", "nej", "não"];

/// The split at the exit of a node, if several flows leave it.
pub(super) fn fork<'d>(
    cx: &mut Context<'d>,
    source: &Source<'d>,
    position: usize,
    adopted: &mut FxHashMap<usize, DecisionId>,
) -> Option<Fork<'d>> {
    let node = &source.drawing.nodes[position];
    if node.outgoing.len() < 2 {
        return None;
    }
    let place = place(&source.drawing, position);
    let flows: Vec<&Flow> = node
        .outgoing
        .iter()
        .map(|it| &source.drawing.flows[*it])
        .collect();
    let default = node.element.get("default").map(|it| cx.references.id(it));
    let is_default =
        |flow: &Flow| default.is_some() && flow.element.and_then(Element::id) == default;
    // Two flows may share an id, and a gateway has one default.
    let first_default = flows.iter().position(|flow| is_default(flow));
    let defaults: Vec<bool> = (0..flows.len())
        .map(|at| Some(at) == first_default)
        .collect();
    let actor = source.actors.of_node(position).clone();
    let (gate, split) = match node.kind {
        Kind::Gateway(gate) => {
            let split = Gateway {
                name: node.name.clone(),
                foreign: node_content(cx, node, node.element.tag()),
                ..Gateway::new(node.id.clone(), actor)
            };
            (gate, split)
        }
        _ => {
            let split = Gateway::new(cx.fresh_id(&node.id, "split"), actor);
            (implicit_gate(cx, node, &split, &flows, &defaults), split)
        }
    };
    let mut branches: Vec<Branch<Task>> = flows.iter().map(|flow| branch(cx, flow)).collect();
    if gate == Gate::Parallel {
        return Some(Fork::new(place, split, None, branches));
    }
    for (branch, _) in branches.iter_mut().zip(&defaults).filter(|(_, is)| **is) {
        edit(&mut branch.foreign)
            .attributes
            .push(UB.attribute("default", "true"));
    }
    let is_fixed = branches.iter().any(|branch| branch.outcome.is_some());
    let targets: Vec<&str> = flows
        .iter()
        .map(|it| source.drawing.nodes[it.target].name.as_str())
        .collect();
    name_outcomes(&mut branches, &targets, defaults[0]);
    let choice = Choice {
        is_fixed,
        ..choice(cx, source, position, adopted)
    };
    Some(Fork::new(place, split, Some(choice), branches))
}

/// BPMN takes all flows out of an activity that have no condition, or one that holds.
fn implicit_gate<'d>(
    cx: &mut Context<'d>,
    node: &Node<'d>,
    split: &Gateway,
    flows: &[&Flow<'d>],
    defaults: &[bool],
) -> Gate {
    let has_condition = |flow: &Flow| {
        let condition = flow.element.and_then(|it| it.child("conditionExpression"));
        condition.is_some_and(|it| !it.deep_text().trim().is_empty())
    };
    let others = || flows.iter().zip(defaults).filter(|(_, is)| !**is);
    let conditional = others().filter(|(flow, _)| has_condition(flow)).count();
    let (name, id) = (label(node.element), Some(&split.id));
    if conditional == 0 && others().count() == flows.len() {
        let message = format!("The flows out of {name} now leave a parallel gateway.");
        cx.notes.rewritten("implicit-split", id, message);
        return Gate::Parallel;
    }
    if others().count() == 1 {
        let message = format!("The flows out of {name} now leave an exclusive gateway.");
        cx.notes.rewritten("implicit-split", id, message);
    } else if conditional == others().count() {
        let message = format!(
            "The conditions on the flows out of {name} were taken to exclude each other, so these \
             now leave an exclusive gateway."
        );
        cx.notes.assumed("implicit-split", id, message);
    } else {
        let message =
            format!("Some flows out of {name} are always taken, and others only sometimes.");
        let hint = "Use a parallel gateway, and an exclusive one in each branch that is optional.";
        cx.problems.push(
            Problem::new("inclusive-split", message)
                .hint(hint)
                .at(node.element),
        );
    }
    Gate::Exclusive
}

fn branch<'d>(cx: &mut Context<'d>, flow: &Flow<'d>) -> Branch<Task> {
    let Some(flow) = flow.element else {
        return Branch::new(None, Vec::new());
    };
    Branch {
        outcome: flow.ub("outcome").map(|typed| outcome(cx, typed)),
        name: match flow.ub("named") {
            Some("false") if flow.get("name") == flow.ub("outcome") => String::new(),
            _ => cx.name(flow),
        },
        items: Vec::new(),
        foreign: content(cx, flow, "sequenceFlow"),
    }
}

/// A list of outcomes is saved with spaces between them, so none may hold one.
fn outcome(cx: &mut Context<'_>, typed: &str) -> Outcome {
    let word = typed.split_whitespace().collect::<Vec<_>>().join("_");
    if word != typed {
        let sentence = "Outcomes with spaces became one word";
        cx.notes
            .tally(NoteKind::Rewritten, "outcome", sentence, quote(&word));
    }
    word.into()
}

/// Gives each branch without an outcome one that recalls its label, or else its first node.
fn name_outcomes(branches: &mut [Branch<Task>], targets: &[&str], first_is_default: bool) {
    let says =
        |branch: &Branch<Task>, words: &[&str]| words.contains(&&*branch.name.to_lowercase());
    if let [first, second] = branches
        && first.outcome.is_none()
        && second.outcome.is_none()
    {
        let first_is = if says(first, &YES) || says(second, &NO) {
            Some(true)
        } else if says(first, &NO) || says(second, &YES) {
            Some(false)
        } else {
            (first.name.is_empty() && second.name.is_empty()).then_some(!first_is_default)
        };
        first.outcome = first_is.map(Outcome::of);
        second.outcome = first_is.map(|it| Outcome::of(!it));
    }
    let mut taken = IdPool::default();
    for outcome in branches.iter().filter_map(|it| it.outcome.clone()) {
        taken.reserve(outcome);
    }
    for (branch, target) in branches.iter_mut().zip(targets) {
        let name = if branch.name.is_empty() {
            *target
        } else {
            &branch.name
        };
        let word = to_id(&name[..name.floor_char_boundary(100)], "option");
        branch.outcome.get_or_insert_with(|| taken.fresh(&word));
    }
}

fn choice<'d>(
    cx: &mut Context<'d>,
    source: &Source<'d>,
    position: usize,
    adopted: &mut FxHashMap<usize, DecisionId>,
) -> Choice {
    let nodes = &source.drawing.nodes;
    let rule = rule_task(source, position);
    let is_gateway = matches!(nodes[position].kind, Kind::Gateway(_));
    let stated = nodes[position]
        .element
        .ub("decision")
        .filter(|_| is_gateway);
    let made = rule.and_then(|rule| nodes[rule].element.ub("decision"));
    let decision = stated.or(made).map(DecisionId::from).unwrap_or_else(|| {
        let names = [Some(position), rule]
            .into_iter()
            .flatten()
            .map(|it| &nodes[it].name);
        cx.fresh_decision(
            names
                .into_iter()
                .find(|it| !it.is_empty())
                .map_or("", |it| it),
        )
    });
    if let (Some(rule), None) = (rule, made) {
        adopted.insert(rule, decision.clone());
        let (task, split) = (
            label(nodes[rule].element),
            source.drawing.describe(position),
        );
        let message = format!("The business rule task {task} was taken to decide at the {split}.");
        cx.notes
            .assumed("rule-task", Some(&nodes[rule].id), message);
    }
    Choice {
        decision,
        decider: source.actors.of_node(rule.unwrap_or(position)).clone(),
        needs_rule_task: rule.is_none() && stated.is_none(),
        is_fixed: false,
    }
}

/// The task that stands directly before a split and can decide it.
fn rule_task(source: &Source<'_>, split: usize) -> Option<usize> {
    let drawing = &source.drawing;
    let candidate = match (
        drawing.nodes[split].kind,
        &drawing.nodes[split].incoming[..],
    ) {
        (Kind::Gateway(_), [only]) => {
            Some(drawing.flows[*only].source).filter(|it| drawing.nodes[*it].outgoing.len() == 1)?
        }
        _ => split,
    };
    let node = &drawing.nodes[candidate];
    let can_decide = node.element.ub("decision").is_some()
        || node.element.tag() == "businessRuleTask"
            && source.data.accessed(candidate, Access::Write).is_empty();
    (node.kind == Kind::Task && can_decide && loop_marker(node.element).is_none())
        .then_some(candidate)
}
