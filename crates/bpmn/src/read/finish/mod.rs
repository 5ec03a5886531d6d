//! The last stage: puts the process around the tree, and adds what another tool's file leaves unsaid.

mod bounds;
mod notes;
mod repair;
mod rows;
mod surroundings;
mod variables;

use unbraid_model::{ActorId, BodyEvent, Event, Global, Item, NodeId, Task, ub};

use super::blocks::Body;
use super::content::data_variables::Mentions;
use super::content::{badges, payments};
use super::context::Context;
use super::pick::Candidate;
use super::rewrite::Source;
use super::structure::resets;
use crate::variables::Inputs;

pub(super) fn model<'d>(
    cx: &mut Context<'d>,
    process: Candidate<'d>,
    id: NodeId,
    source: Source<'d>,
    body: Body,
) -> Global {
    let mut items = body.stretch.into_items();
    rows::find_waiting(&mut cx.rows, &items, &mut Default::default());
    resets::provide(cx, &mut items);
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
        currency: payments::currency(cx, process.element),
        trigger: None,
        body: items,
        id,
    };
    model.drop_false_ends();
    if !cx.is_own {
        bounds::give_start_form_a_task(cx, &mut model);
        bounds::report_owner(cx, &mut model, process.element);
        repair::data(cx, &mut model, &source.data.stores);
        // Engines ignore data objects, so what they run side by side must not come to wait.
        if !source.origin.runs {
            rows::settle_races(cx, &mut model.body);
        }
        let inputs = if source.origin.runs {
            Inputs::Given
        } else {
            Inputs::Asked
        };
        variables::pass_on(cx, &mut model, &Mentions::of(process.element), inputs);
        source.data.approximations.report(cx, &model);
        repair::provide_inputs(cx, &mut model);
        if !source.origin.runs {
            repair::drop_doubtful_reads(cx, &mut model);
        }
        badges::hand_blocks_to_chain(cx, &mut model);
    }
    if source.actors.have_moved {
        model.derive_event_actors();
    }
    notes::attach(cx, &mut model, &source.drawing.annotations);
    model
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
    let written = element.and_then(|it| Some(source.actors.with_id(it.ub(ub::ACTOR)?)));
    let derived = match element {
        // Whoever moves it to another lane chooses its actor.
        Some(it) if written.is_some() && written.as_ref() == stated => {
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
