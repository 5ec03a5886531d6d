//! Lanes, notes and folding, alone and together.

use std::collections::BTreeSet;

use unbraid_diagram::{Diagram, Flow, Options, Rect, ShapeKind, layout};
use unbraid_model::{Element, Global, Item, MAX_DEPTH};
use unbraid_testkit::{Profile, generate, parse, print};

use crate::clashes::first_clash;

fn in_lanes() -> Options {
    let mut options = Options::default();
    options.lanes = true;
    options
}

fn models(count: u64) -> impl Iterator<Item = Global> {
    let profiles = [Profile::default(), Profile::default().timed()];
    (0..count).map(move |seed| generate(seed, &profiles[seed as usize % 2]))
}

/// Two flows that run along each other, though they neither begin nor end at the same shape.
fn confusable(diagram: &Diagram) -> Option<String> {
    let legs = |flow: &Flow| -> Vec<Rect> {
        let legs = flow.waypoints.array_windows();
        legs.map(|&[from, to]| Rect::spanning(from, to)).collect()
    };
    let touch =
        |a: Rect, b: Rect| (a.width == 0) == (b.width == 0) && a.grown(2).intersects(b.grown(2));
    let flows: Vec<_> = diagram.flows.iter().map(|it| (it, legs(it))).collect();
    flows.iter().enumerate().find_map(|(position, (one, its))| {
        let (other, _) = flows[..position].iter().find(|(other, others)| {
            (one.source != other.source && one.target != other.target)
                && its.iter().any(|a| others.iter().any(|b| touch(*a, *b)))
        })?;
        Some(format!("{} runs along {}", one.key(), other.key()))
    })
}

#[test]
fn in_lanes_nothing_overlaps_and_each_node_is_in_its_actors() {
    let deep =
        "par[p1]{ - | sub[p2]{ ".repeat(MAX_DEPTH / 2) + "A[p3]" + &" } }".repeat(MAX_DEPTH / 2);
    let half_drawn = ["-", "sub[p1]{ - }", "par[p1 p2]{ - | - | - }", &deep].map(parse);
    for model in models(120).chain(half_drawn) {
        let diagram = layout(&model, &in_lanes());
        let fault = first_clash(&diagram).or_else(|| confusable(&diagram));
        assert_eq!(fault, None, "{}", print(&model));
        for shape in diagram.shapes.iter().filter(|it| it.host.is_none()) {
            let Some(actor) = &shape.actor else { continue };
            let lane = diagram.lanes.iter().find(|it| it.party == *actor).unwrap();
            match shape.kind.is_frame() {
                true => assert!(lane.bounds.intersects(shape.bounds)),
                false => assert!(lane.bounds.contains(shape.extent()), "{}", shape.id),
            }
            assert!(lane.head.right() < shape.extent().x);
        }
    }
}

#[test]
fn lanes_have_the_same_flows_and_gaps_as_rows() {
    for model in models(60) {
        let flows = |options| -> BTreeSet<_> {
            let flows = layout(&model, &options).flows.into_iter();
            let text = |it: &Flow| it.label.as_ref().map(|it| it.text.clone());
            let all = |it: Flow| (it.key(), text(&it), it.role as u8, it.target, it.slot);
            flows.map(all).collect()
        };
        assert_eq!(flows(in_lanes()), flows(Options::default()));
    }
}

#[test]
fn the_chain_has_a_lane_only_if_it_has_a_node() {
    let lanes = |text| -> Vec<String> {
        let lanes = layout(&parse(text), &in_lanes()).lanes;
        lanes.iter().map(|it| it.party.id.to_string()).collect()
    };
    assert_eq!(lanes("A[p1 onChain]; B[p2]"), ["p1", "p2"]);
    assert_eq!(lanes("A[chain onChain]; B[p1]"), ["p1", "chain"]);
}

#[test]
fn notes_on_anything_overlap_nothing() {
    let texts = [
        "Short",
        "A note that takes more than one line to say",
        &"long ".repeat(40),
    ];
    for (number, model) in models(40).enumerate() {
        let mut options = Options::with_width(900);
        let shapes = layout(&model, &options).shapes;
        options.lanes = number % 4 >= 2;
        let nodes = shapes.iter().map(|it| &it.id).chain([&model.id]);
        let objects = model.data.iter().map(|it| Element::from(&it.id));
        for (position, element) in nodes.map(Element::from).chain(objects).enumerate() {
            let notes = texts.iter().take((position + number) % 4);
            options
                .notes
                .insert(element, notes.map(|it| it.to_string()).collect());
        }
        let diagram = layout(&model, &options);
        assert_eq!(first_clash(&diagram), None, "{}", print(&model));
        assert_eq!(
            diagram.notes.len(),
            options.notes.values().flatten().count()
        );
    }
}

#[test]
fn what_is_folded_is_one_box_between_the_same_gaps() {
    let model = parse("A[p1]; E[p1 first g]; xor[p1]{ m@message=M: B[p2] | t@P1D: C[p1] }; D[p2]");
    let mut options = Options::default();
    options.folded.insert("E".into());
    let diagram = layout(&model, &options);
    let gaps: Vec<usize> = diagram.gaps().map(|it| it.slot.index).collect();
    assert_eq!(gaps, [0, 1, 3, 4]);
    let spoken = diagram.shapes[2].description();
    assert!(spoken.ends_with(", folded, by p1, 2 steps"), "{spoken}");
}

#[test]
fn folded_models_are_readable() {
    let mut boxes = 0;
    for (number, model) in models(40).enumerate() {
        let mut options = Options::with_width(900);
        options.lanes = number % 4 >= 2;
        let ids = model.items().map(Item::id).step_by(2);
        options.folded = ids.cloned().collect();
        let diagram = layout(&model, &options);
        assert_eq!(first_clash(&diagram), None, "{}", print(&model));
        boxes += (diagram.shapes.iter())
            .filter(|it| it.kind == ShapeKind::Folded)
            .count();
    }
    assert!(boxes > 20, "{boxes}");
}
