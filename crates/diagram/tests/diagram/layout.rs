//! Every diagram is complete and readable.

use std::collections::BTreeSet;

use unbraid_diagram::{Diagram, FlowRole, LoopGateways, Options, ShapeKind, layout};
use unbraid_model::{Global, Item, MAX_DEPTH, NodeId};
use unbraid_testkit::{Profile, generate, parse, print, sized};

use crate::clashes::first_clash;
use crate::every_stage;

/// From a narrow pane to a file.
const WIDTHS: [i32; 3] = [420, 900, 1600];

fn with_loops_lowered(model: &Global, width: i32) -> Options {
    let mut options = Options::with_width(width);
    for item in model.items() {
        if let Item::Sub(sub) = item
            && sub.repeat_on.is_some()
        {
            let id = |suffix| NodeId::from(format!("{}_{suffix}", sub.id));
            let (merge, split) = (id("merge"), id("split"));
            let gateways = LoopGateways { merge, split };
            options.loop_gateways.insert(sub.id.clone(), gateways);
        }
    }
    options
}

#[test]
fn nothing_overlaps_or_crosses_in_any_stage_of_generated_models() {
    let profiles = [Profile::default(), Profile::default().timed()];
    for seed in 0..300 {
        let model = generate(seed, &profiles[usize::from(seed >= 120)]);
        let width = WIDTHS[seed as usize % WIDTHS.len()];
        let options = match seed % 4 {
            0 => with_loops_lowered(&model, width),
            _ => Options::with_width(width),
        };
        for diagram in every_stage(model.clone(), &options) {
            assert_eq!(first_clash(&diagram), None, "{seed}: {}", print(&model));
        }
    }
}

#[test]
fn half_drawn_models_are_readable_too() {
    for text in [
        "-",
        "sub[p1]{ - }",
        "par[p1]{ - | - | - }",
        "R[p1 c]; xor[p2]{ - | sub[p2]{ - } }",
        "A[p1 r:never_written]",
    ] {
        let diagram = layout(&parse(text), &Options::default());
        assert_eq!(first_clash(&diagram), None, "{text}");
    }
}

#[test]
fn blocks_may_nest_as_deeply_as_the_limit() {
    let text = "par[p1]{ - | ".repeat(MAX_DEPTH) + "A[p1]" + &" }".repeat(MAX_DEPTH);
    let diagram = layout(&parse(&text), &Options::default());
    assert_eq!(first_clash(&diagram), None);
}

#[test]
fn every_node_has_one_shape_and_every_gap_one_flow() {
    for seed in 0..100 {
        let model = generate(seed, &Profile::default());
        let diagram = layout(&model, &Options::with_width(900));
        let (mut nodes, mut gaps) = (2, model.body.len() + 1);
        for item in model.items() {
            nodes += match item {
                Item::Leaf(_) => 1,
                Item::Block(_) => 2,
                Item::Sub(_) => 3,
            };
            gaps += item.sequences().map(|items| items.len() + 1).sum::<usize>();
        }
        let shapes: BTreeSet<_> = diagram.shapes.iter().map(|shape| shape.key()).collect();
        assert_eq!((shapes.len(), diagram.shapes.len()), (nodes, nodes));

        let keys: BTreeSet<_> = diagram.flows.iter().map(|flow| flow.key()).collect();
        assert_eq!((keys.len(), diagram.flows.len()), (gaps, gaps));
        for flow in &diagram.flows {
            let items = model.sequence(&flow.slot.sequence).expect("it exists");
            if let Some(next) = items.get(flow.slot.index) {
                assert_eq!(next.id(), &flow.target);
            }
            if let Some(before) = flow.slot.index.checked_sub(1) {
                assert_eq!(items[before].exit_id(), &flow.source);
            }
        }
    }
}

#[test]
fn with_events_each_flow_that_takes_items_is_drawn_once() {
    for seed in 0..100 {
        let model = generate(seed, &Profile::default().timed());
        let diagram = layout(&model, &Options::with_width(900));
        for slot in model.drop_targets(&[]) {
            let flows = diagram.gaps().filter(|flow| flow.slot == slot);
            assert_eq!(flows.count(), 1, "{slot:?} in {}", print(&model));
        }
        let keys: BTreeSet<_> = diagram.flows.iter().map(|flow| flow.key()).collect();
        assert_eq!(keys.len(), diagram.flows.len());
    }
}

#[test]
fn events_are_spoken_with_what_they_wait_for() {
    let model = parse(
        "frame[p1 f implicit]{ A[p2] }; xor[p1]{ done: - | late@PT36H: - }; \
         E[p1 first c]; xor[p1]{ paid@message=Paid: - | end@2030-01-31T12:00:00Z: - }; \
         sub[p1]{ B[p2] | remind@R/P3D: C[p1] }",
    );
    let diagram = layout(&model, &Options::default());
    let spoken: Vec<_> = diagram.shapes.iter().map(|it| it.description()).collect();
    for expected in [
        "36 hours, timer boundary event, arbiter p1",
        "E, event-based gateway, by p1",
        "Paid, message event, by p1",
        "2030-01-31 12:00 UTC, timer event, by p1",
        "every 3 days, non-interrupting timer start event, by p1",
    ] {
        assert!(
            spoken.iter().any(|it| it == expected),
            "{expected}: {spoken:?}"
        );
    }
    assert!(!spoken.iter().any(|it| it.contains("split")), "{spoken:?}");
}

#[test]
fn a_lowered_loop_has_a_flow_back_and_no_marker() {
    let model = parse("loop[p1]{ A[p1]; R[p1 again] }");
    let diagram = layout(&model, &with_loops_lowered(&model, 1600));
    let back = diagram
        .flows
        .iter()
        .find(|flow| flow.role == FlowRole::LoopBack);
    let back = back.expect("there is a way back");
    assert_eq!(
        (back.source.as_str(), back.target.as_str()),
        ("L_split", "L_merge")
    );
    assert_eq!(diagram.shapes[1].kind, ShapeKind::SubProcess);
}

#[test]
fn long_processes_wrap_into_rows() {
    for diagram in every_stage(sized(1, 200), &Options::with_width(1600)) {
        assert!(diagram.width <= 1600, "{} wide", diagram.width);
    }
}

#[test]
fn an_edit_moves_nothing_in_the_rows_above_it() {
    let tasks: Vec<String> = (0..30).map(|n| format!("T{n}[p1]")).collect();
    let drawn = |extra: &str| layout(&parse(&(tasks.join("; ") + extra)), &Options::default());
    assert_eq!(drawn("").shapes[..20], drawn("; Z[p2 w:d]").shapes[..20]);
}

#[test]
fn generated_steps_are_smaller_than_tasks() {
    let diagrams = every_stage(parse("A[p1]; B[p2 tracked]"), &Options::default());
    let area = |diagram: &Diagram, kind| {
        let shapes = diagram.shapes.iter().filter(|shape| shape.kind == kind);
        shapes
            .map(|shape| shape.bounds.width * shape.bounds.height)
            .max()
    };
    let psa = &diagrams[2];
    assert!(area(psa, ShapeKind::Generated).is_some());
    assert!(area(psa, ShapeKind::Generated) < area(psa, ShapeKind::Task));
}

#[test]
fn a_projection_names_no_other_party_at_its_start_or_end() {
    let model = parse("A[p1]; B[p2]");
    let actors_at_the_ends = |options: &Options| -> Vec<Option<String>> {
        let shapes = layout(&model, options).shapes.into_iter();
        shapes
            .filter(|shape| matches!(shape.kind, ShapeKind::Start | ShapeKind::End))
            .map(|shape| shape.actor.map(|actor| actor.id.to_string()))
            .collect()
    };
    assert_eq!(
        actors_at_the_ends(&Options::default()),
        [Some("p1".into()), Some("p2".into())]
    );
    assert_eq!(
        actors_at_the_ends(&Options::default().owned_by("p1".into())),
        [Some("p1".into()), None]
    );
}
