//! Notes on elements.

use unbraid_model::{Edit, Element, Global, apply};
use unbraid_testkit::parse;

use crate::support::nodes;

fn noted(model: &Global, element: &Element, index: usize, text: &str) -> Global {
    let edit = Edit::SetNote {
        element: element.clone(),
        index,
        text: text.to_owned(),
    };
    apply(model, &edit).unwrap().model
}

#[test]
fn notes_are_added_changed_and_removed() {
    let (plain, task) = (parse("A[p1]"), Element::Node("A".into()));
    let two = noted(&noted(&plain, &task, 0, "one"), &task, 9, " two\nlines ");
    assert_eq!(two.notes()[&task], ["one", "two\nlines"]);
    let changed = noted(&two, &task, 0, "first");
    assert_eq!(changed.notes()[&task], ["first", "two\nlines"]);
    let none = noted(&noted(&changed, &task, 0, ""), &task, 0, " ");
    assert_eq!(none, plain);
}

#[test]
fn a_note_is_copied_and_deleted_with_its_task() {
    let model = noted(&parse("A[p1]; B[p1]"), &Element::Node("A".into()), 0, "x");
    let count = |edit| apply(&model, &edit).unwrap().model.notes().len();
    assert_eq!(count(Edit::Duplicate { nodes: nodes("A") }), 2);
    assert_eq!(count(Edit::Delete { nodes: nodes("A") }), 0);
}
