//! The generated models as pools: complete, readable, and in the order of time.

use std::collections::{BTreeMap, BTreeSet};

use unbraid_diagram::{
    Collaboration, Diagram, FlowRole, Options, PoolOptions, Rect, collaboration, layout,
};
use unbraid_model::{
    ActorId, CheckedModel, Derived, GeneratedKind, Global, Item, Leaf, NodeId, Step,
};
use unbraid_testkit::{Profile, examples, generate, parse, print};

use crate::clashes::first_clash;
use crate::names::{awkward_names, rename_all};

fn derive(model: Global) -> Derived {
    unbraid_rules::transform(&CheckedModel::new(model).expect("the model is valid")).derived
}

fn options(shows_data: bool, folded: impl IntoIterator<Item = ActorId>) -> PoolOptions {
    let mut options = PoolOptions::default();
    (options.shows_data, options.folded) = (shows_data, folded.into_iter().collect());
    options
}

/// The first fault of the picture, in words.
fn first_fault(derived: &Derived, options: &PoolOptions) -> Option<String> {
    let picture = collaboration(derived, options);
    let diagram = picture.clone().into_diagram();
    incomplete(derived, &picture, options)
        .or_else(|| out_of_time(derived, &picture))
        .or_else(|| shared_line(&diagram))
        .or_else(|| first_clash(&ending_at_folded_pools(diagram)))
}

/// A message flow names its task even where that is folded away.
fn ending_at_folded_pools(mut diagram: Diagram) -> Diagram {
    let drawn: BTreeSet<NodeId> = diagram.shapes.iter().map(|it| it.id.clone()).collect();
    for flow in &mut diagram.flows {
        for end in [&mut flow.source, &mut flow.target] {
            if !drawn.contains(end) {
                *end = end
                    .as_str()
                    .split_inclusive(':')
                    .next()
                    .unwrap_or_default()
                    .into();
            }
        }
    }
    diagram
}

/// An open pool has all that its model has alone, and each send, sign and reverse oracle a flow.
fn incomplete(derived: &Derived, picture: &Collaboration, options: &PoolOptions) -> Option<String> {
    let locals = derived.parts.locals.iter();
    let chain = derived.parts.chain.iter().map(|it| (ActorId::chain(), it));
    for (owner, model) in locals
        .map(|it| (it.actor.clone(), &it.process))
        .chain(chain)
    {
        let count = |it: &Diagram| (it.shapes.len(), it.flows.len(), it.data.len());
        let mut wanted = count(&layout(model, &Options::default()));
        wanted.2 *= usize::from(options.shows_data);
        if options.folded.contains(&owner) {
            wanted = (0, 0, 0);
        }
        let pool = picture.pools.iter().find(|it| it.owner == owner);
        if pool.map(|it| count(&it.content)) != Some(wanted) {
            return Some(format!("the pool of {owner} lacks something"));
        }
    }
    let steps = derived.psa.leaves().filter_map(|step| match step {
        Step::Generated(step) => matches!(
            step.kind,
            GeneratedKind::Send { .. }
                | GeneratedKind::Sign { .. }
                | GeneratedKind::ReverseOracle { .. }
        )
        .then_some(&step.id),
        Step::Task(_) => None,
    });
    let drawn = picture.messages.iter().map(|it| &it.step);
    (!steps.eq(drawn)).then(|| "a message flow is missing".to_owned())
}

/// No flow leads to the left, and tasks that follow each other in the global model do so here.
fn out_of_time(derived: &Derived, picture: &Collaboration) -> Option<String> {
    let shapes = picture.pools.iter().flat_map(|it| &it.content.shapes);
    let middles: BTreeMap<_, _> = shapes.map(|it| (&it.id, it.bounds.centre().x)).collect();
    let global = derived.global();
    for items in (global.items().flat_map(Item::sequences)).chain([&global.body[..]]) {
        let tasks = items.iter().filter_map(Item::as_leaf);
        if !tasks
            .filter_map(|it| middles.get(it.view().id()))
            .is_sorted_by(|a, b| a < b)
        {
            return Some(format!(
                "the tasks from {} on are out of order",
                items[0].id()
            ));
        }
    }
    let flows = picture.pools.iter().flat_map(|it| &it.content.flows);
    let mut lines =
        (flows.map(|it| &it.waypoints)).chain(picture.messages.iter().map(|it| &it.waypoints));
    let backwards = lines.find(|line| !line.is_sorted_by_key(|point| point.x))?;
    Some(format!("{backwards:?} leads to the left"))
}

/// A message flow runs along no other flow, unless both leave one task.
fn shared_line(diagram: &Diagram) -> Option<String> {
    let legs = diagram.flows.iter().flat_map(|flow| {
        let legs = flow.waypoints.array_windows();
        legs.map(move |&[from, to]| (flow, Rect::spanning(from, to)))
    });
    let legs: Vec<_> = legs.collect();
    let mut messages = legs.iter().filter(|it| it.0.role == FlowRole::Message);
    messages.find_map(|&(flow, leg)| {
        let (other, _) = legs.iter().find(|(other, beside)| {
            let is_parallel = (leg.width == 0) == (beside.width == 0);
            other.origin() != flow.origin() && is_parallel && leg.grown(3).intersects(*beside)
        })?;
        Some(format!("{} runs along {}", flow.key(), other.key()))
    })
}

/// As in a file, without data, and with every other pool folded.
fn assert_readable(model: Global, name: &str) {
    let derived = derive(model);
    let owners = collaboration(&derived, &PoolOptions::default()).pools;
    let some = owners.into_iter().map(|it| it.owner).skip(name.len() % 2);
    let mut for_file = options(true, []);
    for_file.for_modellers = true;
    for options in [for_file, options(false, []), options(true, some.step_by(2))] {
        assert_eq!(first_fault(&derived, &options), None, "{name}: {options:?}");
    }
}

#[test]
#[expect(clippy::disallowed_methods, reason = "the examples are files")]
fn nothing_overlaps_or_crosses_in_the_pools_of_any_example() {
    for path in examples() {
        let bytes = std::fs::read(&path).unwrap();
        let import = unbraid_bpmn::read(&bytes, &Default::default()).unwrap();
        assert_readable(import.model, &path.file_name().unwrap().to_string_lossy());
    }
}

#[test]
fn nothing_overlaps_or_crosses_in_the_pools_of_generated_models() {
    let profiles = [Profile::default(), Profile::default().timed()];
    for seed in 0..36 {
        let model = generate(seed, &profiles[usize::from(seed >= 12)]);
        let name = format!("{seed}: {}", print(&model));
        assert_readable(model, &name);
    }
}

#[test]
fn any_name_fits_its_pool() {
    let mut names = awkward_names().into_iter().cycle();
    for seed in 0..8 {
        let mut model = generate(seed, &Profile::default().timed());
        rename_all(&mut model, &mut || names.next().unwrap());
        assert_readable(model, &seed.to_string());
    }
}

#[test]
fn a_message_runs_straight_from_its_send_to_its_receive() {
    let derived = derive(parse("A[p1]; B[p2]; C[p3]; D[p1]"));
    let messages = collaboration(&derived, &PoolOptions::default()).messages;
    let ends = messages.iter().map(|it| (it.source.pool, it.target.pool));
    assert_eq!(ends.collect::<Vec<_>>(), [(0, 1), (1, 2), (2, 0)]);
    assert!(messages.iter().all(|it| it.waypoints.len() == 2));
}

#[test]
fn a_model_ends_right_after_its_last_step() {
    let derived = derive(parse("A[p1]; B[p2]; C[p3]; D[p1]; E[p3]"));
    let pools = collaboration(&derived, &PoolOptions::default()).pools;
    let [last, end] = pools[1].content.shapes.last_chunk().unwrap();
    assert!(end.bounds.x - last.bounds.right() <= 40);
}

#[test]
fn the_chain_lies_between_those_who_use_it() {
    let derived = derive(parse("A[p2 tracked]; B[p1 tracked]"));
    let pools = collaboration(&derived, &PoolOptions::default()).pools;
    let owners: Vec<_> = pools.iter().map(|it| it.owner.as_str()).collect();
    assert_eq!(owners, ["p2", "chain", "p1"]);
}

#[test]
fn folding_a_pool_lowers_the_picture_and_moves_nothing_sideways() {
    let derived = derive(parse("A[p1 tracked]; B[p2 tracked]; C[p1]"));
    let open = collaboration(&derived, &options(true, []));
    let folded = collaboration(&derived, &options(true, [ActorId::chain()]));
    let places = |it: &Collaboration| -> Vec<i32> {
        let shapes = it.pools[2].content.shapes.iter();
        shapes.map(|shape| shape.bounds.x).collect()
    };
    assert!(folded.height < open.height);
    assert_eq!(places(&folded), places(&open));
}
