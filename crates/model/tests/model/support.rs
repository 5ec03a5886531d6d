//! Short ways to name nodes and flows, and to read results.

use unbraid_bpmn::{ReadOptions, read, write_global};
use unbraid_model::{Edit, Global, Item, NodeId, SequenceId, Slot, Task, apply_all, check};
use unbraid_testkit::print;

pub(crate) fn nodes(ids: &str) -> Vec<NodeId> {
    ids.split_whitespace().map(NodeId::from).collect()
}

pub(crate) fn root(index: usize) -> Slot {
    let sequence = SequenceId::Root;
    Slot { sequence, index }
}

pub(crate) fn branch(split: &str, position: usize, index: usize) -> Slot {
    let sequence = SequenceId::Branch(split.into(), position);
    Slot { sequence, index }
}

pub(crate) fn body(sub: &str, index: usize) -> Slot {
    let sequence = SequenceId::Body(sub.into());
    Slot { sequence, index }
}

/// The model without its start and end.
pub(crate) fn text(model: &Global) -> String {
    print(model).split_once("): ").unwrap().1.to_owned()
}

/// The code of each finding, and the element that it blames.
pub(crate) fn findings(model: &Global) -> Vec<String> {
    let findings = check(model).into_iter();
    findings
        .map(|finding| format!("{} {}", finding.code, finding.elements[0].id()))
        .collect()
}

pub(crate) fn task<'a>(model: &'a Global, id: &str) -> &'a Task {
    model.item_of(&id.into()).and_then(Item::as_leaf).unwrap()
}

/// The model after some edits. It must be the same when it is saved and opened again.
#[track_caller]
pub(crate) fn after(model: &Global, edits: &[Edit]) -> Global {
    let edited = apply_all(model, edits).unwrap().model;
    assert_eq!(opened(&write_global(&edited)), edited);
    edited
}

pub(crate) fn opened(file: &str) -> Global {
    read(file.as_bytes(), &ReadOptions::default())
        .unwrap()
        .model
}
