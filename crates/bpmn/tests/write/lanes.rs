//! A global file has lanes and spelled-out badges, and what another tool does to them counts.

use unbraid_bpmn::{Import, ReadOptions, read, write_global};
use unbraid_testkit::parse;

const MODEL: &str = "A[p1]; B[p1 tracked]; sub[p1]{ C[p1]; D[p2] }";

fn reopened(change: impl FnOnce(String) -> String) -> Import {
    let file = write_global(&parse(MODEL));
    let changed = change(file.clone());
    assert_ne!(changed, file);
    read(changed.as_bytes(), &ReadOptions::default()).expect("it is readable")
}

fn actor_of(import: &Import, id: &str) -> String {
    let item = import
        .model
        .item_of(&id.into())
        .expect("it is in the model");
    item.entry_actor().to_string()
}

fn report(import: &Import) -> Vec<&str> {
    import.notes.iter().map(|it| it.message.as_str()).collect()
}

/// Lists a node in a lane that follows the others.
fn listed_in_new_lane(file: String, id: &str, name: &str) -> String {
    let reference = format!("<bpmn:flowNodeRef>{id}</bpmn:flowNodeRef>");
    let lane =
        format!(r#"<bpmn:lane id="new" name="{name}">{reference}</bpmn:lane></bpmn:laneSet>"#);
    file.replace(&reference, "")
        .replace("</bpmn:laneSet>", &lane)
}

/// Gives the shape of one element the bounds of another's.
fn drawn_like(file: String, id: &str, other: &str) -> String {
    let bounds = |id: &str| {
        let shape = &file[file
            .find(&format!(r#"bpmnElement="{id}""#))
            .expect("it has a shape")..];
        shape.lines().nth(1).expect("that has bounds").to_owned()
    };
    file.replace(&bounds(id), &bounds(other))
}

#[test]
fn a_task_in_a_new_lane_gets_a_new_actor_and_takes_the_start_along() {
    let import = reopened(|file| listed_in_new_lane(file, "A", "Bank"));
    assert_eq!(actor_of(&import, "A"), "bank");
    assert_eq!(import.model.start.actor.as_str(), "bank");
    let sentence = "What was put into a lane went to that lane's actor: “A” to “Bank”.";
    assert_eq!(report(&import), [sentence]);
}

#[test]
fn a_start_in_another_lane_no_longer_follows_the_first_task() {
    let start = reopened(|file| listed_in_new_lane(file, "start", "p2"))
        .model
        .start;
    assert_eq!((start.actor.as_str(), start.derived), ("p2", false));
}

#[test]
fn inside_a_sub_process_the_coordinates_tell() {
    let import = reopened(|file| drawn_like(file, "C", "D"));
    assert_eq!(actor_of(&import, "C"), "p2");
    assert_eq!(import.notes.len(), 1);
}

#[test]
fn a_sub_process_that_still_reaches_into_its_lane_keeps_its_actor() {
    let import = reopened(|file| listed_in_new_lane(file, "S", "p2"));
    assert_eq!(import.model, parse(MODEL));
}

#[test]
fn an_actor_that_a_script_has_changed_counts_where_nothing_has_moved() {
    let import =
        reopened(|file| file.replace(r#"name="B" ub:actor="p1""#, r#"name="B" ub:actor="p2""#));
    assert_eq!(actor_of(&import, "B"), "p2");
    assert_eq!(import.notes, []);
}

#[test]
fn a_renamed_lane_renames_its_actor() {
    let import =
        reopened(|file| file.replace(r#"id="p2_lane" name="p2""#, r#"id="p2_lane" name="Bank""#));
    assert_eq!(import.model.actor_name(&"p2".into()), "Bank");
    assert_eq!(import.notes.len(), 1);
}

#[test]
fn a_badge_that_was_reworded_or_attached_elsewhere_is_kept_as_a_note_and_reported() {
    for (from, to, subject, text) in [
        (">tracked<", ">on-chain<", "B", "on-chain"),
        (
            r#"sourceRef="B" targetRef="B_badge""#,
            r#"sourceRef="A" targetRef="B_badge""#,
            "A",
            "tracked",
        ),
    ] {
        let import = reopened(|file| file.replace(from, to));
        let notes = Vec::from_iter(import.model.notes());
        assert_eq!((notes[0].0.id(), &*notes[0].1[0]), (subject, text));
        assert!(report(&import)[0].contains("change nothing about the chain"));
    }
}
