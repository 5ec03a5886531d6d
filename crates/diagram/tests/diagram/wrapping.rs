//! What a canvas asks of the wrapping: little width, and rows that stay under an edit.

use unbraid_diagram::{Diagram, Options, Point, Rows, layout};
use unbraid_testkit::{Profile, generate, parse, print};

use crate::clashes::first_clash;
use crate::every_stage;

fn keeping(rows_of: &Diagram, width: i32) -> Options {
    let mut options = Options::for_canvas(width);
    options.kept_rows = Rows::of(rows_of);
    options
}

fn corner(diagram: &Diagram, id: &str) -> Point {
    let shape = diagram.shapes.iter().find(|it| it.id.as_str() == id);
    shape.expect("it is drawn").bounds.origin()
}

#[test]
fn stacked_ways_are_readable_and_save_width() {
    let (mut stacked, mut beside) = (0, 0);
    for seed in 0..40 {
        let model = generate(seed, &Profile::default().timed());
        let width = [420, 900][seed as usize % 2];
        let diagrams = every_stage(model.clone(), &Options::for_canvas(width));
        for diagram in &diagrams {
            assert_eq!(first_clash(diagram), None, "{seed}: {}", print(&model));
        }
        stacked += diagrams[0].width;
        beside += layout(&model, &Options::with_width(width)).width;
    }
    assert!(stacked < beside, "{stacked} against {beside}");
}

#[test]
fn keeping_its_own_rows_changes_no_diagram() {
    for seed in 0..60 {
        let model = generate(seed, &Profile::default().timed());
        let diagram = layout(&model, &Options::for_canvas(900));
        let again = layout(&model, &keeping(&diagram, 900));
        assert!(again == diagram, "{seed}: {}", print(&model));
    }
}

#[test]
fn a_sub_process_that_grows_stays_in_its_row() {
    let before = parse("A[p1]; B[p1]; C[p1]; sub[p1]{ D[p1] }");
    let after = parse("A[p1]; B[p1]; C[p1]; sub[p1]{ D[p1]; E[p1]; F[p1] }");
    let options = Options::for_canvas(1100);
    let before = layout(&before, &options);
    assert_ne!(corner(&layout(&after, &options), "D"), corner(&before, "D"));

    let kept = layout(&after, &keeping(&before, 1100));
    assert_eq!(corner(&kept, "D"), corner(&before, "D"));
    assert_eq!(first_clash(&kept), None);
}
