//! Where several flows leave a node: who decides, and what the outcomes are called.

use rustc_hash::FxHashMap;
use unbraid_model::{Access, Branch, DecisionId, Gateway, Task, ub};

use super::nodes::node_content;
use super::nodes::place;
use super::{flows, inclusion};
use crate::code::{Code, Phases, Uses, condition_on, is_camunda7_namespace};
use crate::ns;
use crate::read::content::listeners;
use crate::read::context::Context;
use crate::read::drawing::{Flow, Kind, Node};
use crate::read::rewrite::Source;
use crate::read::rewrite::outcomes::{name_outcomes, outcome};
use crate::read::structure::{Choice, Fork, Gate, Guard};
use crate::read::vocabulary::{is_multi_instance, label, loop_marker, quote};
use crate::read::xml::{Element, Name, is_true};
use crate::write::markup::{UB, edit};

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
    if let Kind::Ways { owner } = node.kind {
        let race = source.drawing.nodes[owner].race.as_ref()?;
        let choice = Choice {
            decision: race.decision.clone(),
            decider: race.arbiter.clone(),
            needs_rule_task: false,
            is_fixed: true,
        };
        cx.recalled.fixed.insert(race.decision.clone());
        let way = |flow: &&Flow<'d>| Branch {
            outcome: flow.outcome.clone(),
            ..branch(cx, source, flow)
        };
        let split = Gateway::new(node.id.clone(), race.arbiter.clone());
        let ways = flows.iter().map(way).collect();
        return Some(Fork::new(place, split, Some(choice), ways).hidden());
    }
    let default = node.element.get("default").map(|it| cx.references.id(it));
    let is_default =
        |flow: &Flow| default.is_some() && flow.element.and_then(Element::id) == default;
    // Two flows may share an id, and a gateway has one default.
    let first_default = flows.iter().position(|flow| is_default(flow));
    let guards = guards(node, &flows, first_default);
    let actor = source.actors.of_node(position).clone();
    let (gate, split) = match node.kind {
        Kind::Gateway(gate) => {
            let split = Gateway {
                name: node.name.clone(),
                derived: node.element.ub(ub::DERIVED).is_some_and(is_true),
                foreign: node_content(cx, node, node.element.tag()),
                ..Gateway::new(node.id.clone(), actor)
            };
            (gate, split)
        }
        _ => {
            let split = Gateway::new(cx.fresh_id(&node.id, "split"), actor);
            (implicit_gate(cx, node, &split, &guards), split)
        }
    };
    let mut branches: Vec<Branch<Task>> =
        flows.iter().map(|flow| branch(cx, source, flow)).collect();
    if gate == Gate::Parallel {
        return Some(Fork::new(place, split, None, branches));
    }
    if let Some(default) = first_default {
        let attributes = &mut edit(&mut branches[default].foreign).attributes;
        attributes.push(UB.attribute(ub::DEFAULT, "true"));
    }
    let is_named = branches.iter().any(|branch| branch.outcome.is_some());
    let targets: Vec<&str> = flows
        .iter()
        .map(|it| source.drawing.nodes[it.target].name.as_str())
        .collect();
    let is_inclusive = gate == Gate::Inclusive && !is_either_or(&guards);
    let ways = is_inclusive.then(|| inclusion::Ways::of(cx, &branches, &targets, &guards));
    name_outcomes(cx, &mut branches, &targets, first_default == Some(0));
    report_default(cx, source, position, &split, &guards);

    let mut choice = choice(cx, source, position, adopted);
    // Without conditions, the result of the file's own rule task is the outcome.
    let has_conditions = conditions(&branches).any(|it| !it.is_prose());
    report_order(cx, source, position, &split, &branches);
    choice.is_fixed = is_named || (choice.is_fixed && !has_conditions);
    if choice.is_fixed {
        cx.recalled.fixed.insert(choice.decision.clone());
    }
    let fork = Fork::new(place, split, Some(choice), branches);
    Some(match ways {
        Some(ways) => ways.include_in(cx, fork, node),
        None => fork,
    })
}

fn guards(node: &Node<'_>, flows: &[&Flow<'_>], default: Option<usize>) -> Vec<Guard> {
    let is_chosen = node.kind == Kind::Gateway(Gate::Inclusive);
    let guard = |(at, flow): (usize, &&Flow<'_>)| match flow.condition() {
        _ if Some(at) == default => Guard::Default,
        None if !is_chosen => Guard::Always,
        _ => Guard::Own,
    };
    flows.iter().enumerate().map(guard).collect()
}

/// One way and a default exclude each other, whatever the split.
fn is_either_or(guards: &[Guard]) -> bool {
    guards.len() == 2 && guards.contains(&Guard::Default)
}

/// BPMN takes all flows out of an activity that have no condition, or one that holds.
fn implicit_gate<'d>(
    cx: &mut Context<'d>,
    node: &Node<'d>,
    split: &Gateway,
    guards: &[Guard],
) -> Gate {
    let (gate, word) = match guards.iter().all(|it| *it == Guard::Always) {
        true => (Gate::Parallel, "a parallel"),
        false if is_either_or(guards) => (Gate::Exclusive, "an exclusive"),
        false if guards.contains(&Guard::Own) => return Gate::Inclusive,
        false => (Gate::Parallel, "a parallel"),
    };
    let message = format!(
        "The flows out of {} now leave {word} gateway.",
        label(node.element)
    );
    cx.notes
        .rewritten("implicit-split", Some(&split.id), message);
    gate
}

/// Camunda 7 counts a flow without a condition as one whose condition holds.
fn report_default<'d>(
    cx: &mut Context<'d>,
    source: &Source<'d>,
    position: usize,
    split: &Gateway,
    guards: &[Guard],
) {
    let Some(bare) = guards.iter().position(|it| *it == Guard::Always) else {
        return;
    };
    let is_gateway = matches!(source.drawing.nodes[position].kind, Kind::Gateway(_));
    let consequence = match is_gateway {
        true if source.origin.is_camunda7 && guards[bare..].contains(&Guard::Own) => {
            "Camunda 7 always takes it, and never tests the conditions after it. It is now the default flow"
        }
        false if is_either_or(guards) => {
            "It was always taken, and is now chosen instead of the default flow"
        }
        false if source.origin.is_camunda7 && guards.contains(&Guard::Default) => {
            "Camunda 7 never takes the default flow beside it, which can now be taken"
        }
        _ => return,
    };
    let place = source.drawing.describe(position);
    let message = format!("A flow out of the {place} has no condition. {consequence}.");
    cx.notes.assumed("default-flow", Some(&split.id), message);
}

fn conditions(branches: &[Branch<Task>]) -> impl Iterator<Item = Code<'_>> {
    let all = branches
        .iter()
        .filter_map(|it| condition_on(it.foreign.as_deref()));
    all.map(Code::of_condition)
}

/// Camunda 7 evaluates conditions inside the node that they leave: with its input mappings, and
/// before its end listeners and output mappings. A rule task evaluates them afterwards.
fn report_order<'d>(
    cx: &mut Context<'d>,
    source: &Source<'d>,
    position: usize,
    split: &Gateway,
    branches: &[Branch<Task>],
) {
    let element = source.drawing.nodes[position].element;
    if !source.origin.is_camunda7 || !listeners::has_code(element) {
        return;
    }
    let own = Phases::of(Some(&listeners::code_of(cx, element)), None);
    let differs = |name: &String| {
        own.locals.contains(name)
            || own.results.contains(name)
            || own.on_end.writes.contains_key(name)
    };
    let mut read = conditions(branches).flat_map(|it| Uses::of(it).reads.into_keys());
    if let Some(name) = read.find(differs) {
        let message = format!(
            "The conditions after the {} are now evaluated when it has ended, so they see the {} \
             that its mappings and end listeners leave behind, and may take another flow.",
            source.drawing.describe(position),
            quote(&name),
        );
        cx.notes
            .assumed("condition-order", Some(&split.id), message);
    }
}

fn branch<'d>(cx: &mut Context<'d>, source: &Source<'d>, flow: &Flow<'d>) -> Branch<Task> {
    let Some(element) = flow.element else {
        return Branch {
            name: flow.name.clone(),
            ..Branch::new(None, Vec::new())
        };
    };
    let stand_in = (flow.outcome.as_ref().map(|it| it.as_str())).or(element.ub(ub::OUTCOME));
    Branch {
        outcome: element.ub(ub::OUTCOME).map(|typed| outcome(cx, typed)),
        name: match element.ub(ub::NAMED) {
            Some("false") if element.get("name") == stand_in => String::new(),
            _ => cx.name(element),
        },
        items: Vec::new(),
        foreign: flows::flow_content(cx, &source.drawing, flow),
    }
}

fn choice<'d>(
    cx: &mut Context<'d>,
    source: &Source<'d>,
    position: usize,
    adopted: &mut FxHashMap<usize, DecisionId>,
) -> Choice {
    let nodes = &source.drawing.nodes;
    let rule = rule_task(cx, source, position);
    let is_gateway = matches!(nodes[position].kind, Kind::Gateway(_));
    let stated = nodes[position]
        .element
        .ub(ub::DECISION)
        .filter(|_| is_gateway);
    let made = rule.and_then(|rule| nodes[rule].element.ub(ub::DECISION));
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
            source.drawing.describe(rule),
            source.drawing.describe(position),
        );
        let message = format!("The {task} was taken to decide at the {split}.");
        cx.notes
            .assumed("rule-task", Some(&nodes[rule].id), message);
    }
    Choice {
        decision,
        decider: source.actors.of_node(rule.unwrap_or(position)).clone(),
        needs_rule_task: rule.is_none() && stated.is_none(),
        is_fixed: !cx.is_own && rule.is_some_and(|it| is_implemented(nodes[it].element)),
    }
}

/// Whether a task says how an engine is to run it.
fn is_implemented(task: Element<'_>) -> bool {
    let is_engines =
        |it: Name<'_>| it.namespace == ns::ZEEBE || is_camunda7_namespace(it.namespace);
    task.attributes().any(|it| is_engines(it.0))
        || task.descendants().any(|it| is_engines(it.name()))
}

/// The task that stands directly before a split and can decide it.
fn rule_task(cx: &Context<'_>, source: &Source<'_>, split: usize) -> Option<usize> {
    let drawing = &source.drawing;
    let gateway = &drawing.nodes[split];
    let candidate = match (gateway.kind, &gateway.incoming[..]) {
        (Kind::Gateway(_), [only]) => {
            let flow = &drawing.flows[*only];
            let is_direct = !gateway.moves_listeners && !flows::moves_listeners(cx, drawing, flow);
            Some(flow.source).filter(|it| is_direct && drawing.nodes[*it].outgoing.len() == 1)?
        }
        _ => split,
    };
    let node = &drawing.nodes[candidate];
    // A gateway in another lane is that party's to decide.
    let owner = source.actors.stated(split).filter(|_| !cx.is_own);
    let can_decide = node.element.ub(ub::DECISION).is_some()
        || node.element.tag() == "businessRuleTask"
            && owner.is_none_or(|it| it == source.actors.of_node(candidate))
            && source.data.accessed(candidate, Access::Write).is_empty();
    (node.kind == Kind::Task
        && can_decide
        && loop_marker(node.element).is_none()
        && !is_multi_instance(node.element))
    .then_some(candidate)
}
