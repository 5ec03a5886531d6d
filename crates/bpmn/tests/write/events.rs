//! How first events, frames and reminders appear in the files.

use unbraid_bpmn::write_global;
use unbraid_model::{Edit, NodeId, apply};
use unbraid_targets::Target;
use unbraid_testkit::parse;

use crate::support::{File, export, opened};

pub(crate) const EVERY_TRIGGER: &str = "frame[p1 f]{ A[p2]; B[p1] }; \
    xor[p1]{ done: - | late@P3D: - | failed@error=E1: - | low@condition=low: - }; \
    E[p1 first c]; xor[p1]{ paid@message=Paid: - | stop@signal=Stop: - }; \
    W[p2 @message=Paid]; sub[p1]{ C[p2] | remind@R/P3D: D[p1] }";

const DEADLINE: &str = "frame[p1 f implicit]{ A[p2] }; xor[p1]{ done: B[p1] | late: C[p1] }";

#[test]
fn the_global_file_shows_the_events_on_their_task_and_only_the_join() {
    let xml = write_global(&parse(DEADLINE));
    let file = File::new(&xml);
    assert!(file.all("subProcess").is_empty());
    assert_eq!(file.id("A_frame_late").get("attachedToRef"), "A");
    assert_eq!(file.after("A").get("id"), "B");
    assert_eq!(file.after("A_frame_late").get("id"), "C");
    assert_eq!(file.all("exclusiveGateway").len(), 1);
}

#[test]
fn in_a_generated_file_the_ways_of_a_frame_meet_before_they_part() {
    let files = export(parse(DEADLINE), Target::Bpmn);
    let arbiter = File::new(&files["local/p1.bpmn"]);
    let frame = arbiter.id("A_frame_late").get("attachedToRef");
    assert_eq!(arbiter.id(frame).tag(), "subProcess");
    let merge = arbiter.after(frame);
    assert_eq!(merge.tag(), "exclusiveGateway");
    assert_eq!(arbiter.after("A_frame_late").get("id"), merge.get("id"));
    assert_eq!(arbiter.flows_from("A_frame_ways").len(), 2);
}

#[test]
fn a_member_has_a_cancel_event_in_the_place_of_the_frame_s_own() {
    let files = export(parse(DEADLINE), Target::Bpmn);
    let member = File::new(&files["local/p2.bpmn"]);
    let cancel = member.all("process")[0].one("boundaryEvent");
    assert_eq!(cancel.get("ub:kind"), "cancel");
    assert_eq!(member.id(cancel.get("ub:ref")).get("ub:decision"), "f");
    let message = cancel.one("messageEventDefinition").get("messageRef");
    assert_eq!(member.id(message).tag(), "message");
}

#[test]
fn events_of_one_name_share_their_message() {
    let xml = write_global(&parse(EVERY_TRIGGER));
    let file = File::new(&xml);
    let message = |id| file.id(id).one("messageEventDefinition").get("messageRef");
    assert_eq!(message("E_paid"), message("W"));
    assert_eq!(file.id(message("W")).get("name"), "Paid");
}

#[test]
fn an_unnamed_timer_shows_its_time_in_other_modellers_until_it_is_named_there() {
    let xml = write_global(&parse(DEADLINE));
    assert_eq!(File::new(&xml).id("A_frame_late").get("name"), "14 days");

    let rename = Edit::Rename {
        element: (&NodeId::from("A_frame_late")).into(),
        name: "Too late".into(),
    };
    let named = apply(&parse(DEADLINE), &rename).unwrap().model;
    assert_eq!(opened(&xml.replace("14 days", "Too late")), named);
}
