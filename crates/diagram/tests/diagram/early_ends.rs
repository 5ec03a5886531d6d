//! A branch that ends the process early stops at an end event of its own.

use unbraid_diagram::{Options, layout};
use unbraid_model::{Edit, apply_all};
use unbraid_testkit::parse;

#[test]
fn its_last_flow_stops_at_an_end_that_nothing_touches() {
    let text = "R[p1 c]; xor[p1]{ A[p2 w:d] | - }; frame[p1 f implicit]{ B[p2] }; \
                xor[p1]{ done: - | late: C[p1] }; D[p2]";
    let end = |block: &str| Edit::EndBranch {
        block: block.into(),
        index: 1,
    };
    let model = apply_all(&parse(text), &[end("X"), end("B_frame_ways")]);
    let model = model.expect("both branches can end").model;
    for (width, lanes) in [(1600, false), (500, false), (1600, true)] {
        let mut options = Options::for_canvas(width);
        options.lanes = lanes;
        let joined = layout(&model, &options);
        assert!(joined.flows.iter().all(|it| it.end.is_none()));
        options.early_ends = true;
        let diagram = layout(&model, &options);
        let gaps = |it: &unbraid_diagram::Diagram| {
            let mut gaps = Vec::from_iter(it.gaps().map(|it| (it.slot.clone(), it.target.clone())));
            gaps.sort();
            gaps
        };
        assert_eq!(gaps(&diagram), gaps(&joined));
        assert_eq!(diagram.shapes.len(), joined.shapes.len());

        let ending = diagram.flows.iter().filter_map(|it| Some((it, it.end?)));
        assert_eq!(ending.clone().count(), 2);
        for (flow, end) in ending {
            let tip = flow.waypoints[flow.waypoints.len() - 1];
            assert_eq!((tip.x, tip.y), (end.x, end.centre().y));
            assert!(diagram.shapes.iter().all(|it| !it.extent().intersects(end)));
        }
        let last = diagram.shapes.iter().find(|it| it.id.as_str() == "C");
        assert!(last.is_some_and(|it| it.description().ends_with("then the process ends")));
    }
}
