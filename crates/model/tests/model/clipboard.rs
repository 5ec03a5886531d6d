//! Copying, pasting and duplicating.

use unbraid_model::{Edit, Global, Storage, apply, apply_all, check};
use unbraid_testkit::parse;

use crate::support::{nodes, root, text};

const SOURCE: &str = "R[p1 c]; xor[p1]{ A[p2 w:d] | - }; loop[p1]{ Q[p1 e repeats:c=true] }";

fn duplicated(ids: &str) -> Global {
    let nodes = nodes(ids);
    let model = apply(&parse(SOURCE), &Edit::Duplicate { nodes })
        .unwrap()
        .model;
    assert_eq!(check(&model), []);
    model
}

#[test]
fn a_copy_has_fresh_ids_and_decisions() {
    let copy = "R_2[p1 c_2]; xor[p1]{ A_2[p2 w:d] | - }; loop[p1]{ Q_2[p1 e_2 repeats:c_2=true] }";
    assert_eq!(text(&duplicated("X L")), format!("{SOURCE}; {copy}"));
}

#[test]
fn a_repeat_that_is_copied_alone_follows_the_original() {
    let copy = "loop[p1]{ Q_2[p1 e_2 repeats:c=true] }";
    assert_eq!(text(&duplicated("L")), format!("{SOURCE}; {copy}"));
}

#[test]
fn cutting_and_pasting_in_place_changes_nothing() {
    let model = parse(SOURCE);
    let (at, fragment) = (root(0), model.copy(&nodes("R")).unwrap());
    let edits = [
        Edit::Delete { nodes: nodes("R") },
        Edit::Paste { at, fragment },
    ];
    assert_eq!(apply_all(&model, &edits).unwrap().model, model);
}

#[test]
fn pasting_brings_what_the_model_lacks_and_nothing_else() {
    let source = parse("A[p2 tracked w:d/digest]; B[p1 w:e]; C[p3 w:f]");
    let (at, fragment) = (root(1), source.copy(&nodes("A B")).unwrap());
    let mut target = parse("d[other]");
    target.actors[0].name = "p1".into();
    let model = apply(&target, &Edit::Paste { at, fragment }).unwrap().model;
    assert_eq!(
        text(&model),
        "d[other]; A[p2 tracked w:d_2/digest]; B[other w:e]"
    );
    assert_eq!((model.actors.len(), model.data.len()), (2, 2));
    assert_eq!(model.data[0].storage, Storage::Digest);
    assert_eq!(check(&model), []);
}
