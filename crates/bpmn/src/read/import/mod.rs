//! Makes a global model of one process or choreography.

mod actors;
mod annotations;
mod badges;
mod bounds;
mod choreography;
mod comparisons;
mod data;
mod data_types;
mod data_variables;
mod drawing;
mod events;
mod exchange;
mod flows;
mod foreign;
mod global_tasks;
mod inclusion;
mod items;
mod lanes;
mod listeners;
mod obstacles;
mod origin;
mod outcomes;
mod payments;
mod races;
mod repair;
mod scope;
mod splits;
mod surroundings;
mod timed;
mod triggers;
mod variables;

use unbraid_model::{ActorId, BodyEvent, Event, Global, Item, MAX_DEPTH, NodeId, Task, ub};

use self::actors::Actors;
use self::data::Data;
use self::data_variables::Mentions;
use self::drawing::{Drawing, Kind};
pub(super) use self::drawing::{loop_marker, too_many_nodes};
pub(super) use self::foreign::{document, report_lost};
pub(super) use self::obstacles::among_nodes;
use self::origin::Origin;
use self::scope::Body;
use super::Problem;
use super::context::Context;
use super::pick::Candidate;
use crate::variables::Inputs;

/// All that is known of the process before its tree is built.
struct Source<'d> {
    drawing: Drawing<'d>,
    actors: Actors,
    data: Data<'d>,
    origin: Origin,
}

impl Source<'_> {
    /// Adds a node without flows, which has the element and the actor of `other`.
    fn add_beside(&mut self, other: usize, id: NodeId, kind: Kind) -> usize {
        self.actors.add_like(other);
        self.drawing.add_beside(other, id, kind)
    }
}

/// The model, unless there are problems, which are then in the context.
pub(super) fn model<'d>(cx: &mut Context<'d>, process: Candidate<'d>) -> Option<Global> {
    let id: NodeId = cx.claim_id(process.element);
    let drawing = Drawing::of(cx, process.element)?;
    let mut source = Source {
        actors: Actors::of(cx, &drawing, process.pool),
        data: Data::of(cx, &drawing),
        origin: Origin::of(cx, process.element),
        drawing,
    };
    annotations::attach(cx, &mut source.drawing, &mut source.data);
    races::rewrite(cx, &mut source);

    let currency = payments::currency(cx, process.element);

    // Inner scopes come later in the list, so going backwards needs no recursion.
    let mut bodies: Vec<Option<Body>> = source.drawing.scopes.iter().map(|_| None).collect();
    for scope in (0..bodies.len()).rev() {
        bodies[scope] = scope::body(cx, &source, scope, &id, &mut bodies);
    }
    let body = bodies.swap_remove(0)?;
    if body.stretch.is_too_deep() {
        cx.problems.push(too_deep().at(process.element));
    }
    if !cx.problems.is_empty() {
        return None;
    }

    let items = body.stretch.into_items();
    let event = |event, node, neighbour| outer_event(&source, event, node, neighbour);
    let mut model = Global {
        name: cx.name(process.namesake()),
        start: event(
            body.start,
            body.start_node,
            items.first().map(Item::entry_actor),
        ),
        end: event(
            body.end,
            body.end_node,
            items.last().map(Item::<Task>::exit_actor),
        ),
        foreign: surroundings::of_process(cx, &source.drawing, process),
        actors: source.actors.declared,
        data: source.data.objects,
        currency,
        trigger: None,
        body: items,
        id,
    };
    if !cx.is_own {
        bounds::give_start_form_a_task(cx, &mut model);
        bounds::report_owner(cx, &mut model, process.element);
        repair::data(cx, &mut model, &source.data.stores);
        let inputs = if source.origin.runs {
            Inputs::Given
        } else {
            Inputs::Asked
        };
        variables::pass_on(cx, &mut model, &Mentions::of(process.element), inputs);
        source.data.approximations.report(cx, &model);
        repair::provide_inputs(cx, &mut model);
        badges::hand_blocks_to_chain(cx, &mut model);
    }
    Some(model)
}

fn too_deep() -> Problem {
    let message = format!("Blocks are nested more than the limit of {MAX_DEPTH} deep.");
    Problem::new("too-deep", message).hint("Move the inner ones into a process of their own.")
}

/// The process's start or end. Its actor follows the `neighbour` unless the file chose another.
fn outer_event(
    source: &Source,
    event: BodyEvent,
    node: Option<usize>,
    neighbour: Option<&ActorId>,
) -> Event {
    let element = node.map(|node| source.drawing.nodes[node].element);
    let stated = node.and_then(|node| source.actors.stated(node));
    let derived = match element {
        Some(it) if it.ub(ub::ACTOR).is_some() => {
            it.ub(ub::DERIVED).is_some_and(super::xml::is_true)
        }
        _ => stated.is_none() || neighbour.is_none() || stated == neighbour,
    };
    Event {
        id: event.id,
        name: event.name,
        actor: stated
            .or(neighbour)
            .unwrap_or(source.actors.of_node(0))
            .clone(),
        derived,
        foreign: event.foreign,
    }
}
