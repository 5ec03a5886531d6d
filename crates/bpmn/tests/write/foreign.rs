//! What other tools attached reaches its owner, and only its owner.

use unbraid_bpmn::write_global;
use unbraid_model::TaskKind;
use unbraid_targets::Target;

use crate::support::{FOR_CAMUNDA_7, File, export, opened, task_mut};

#[test]
fn kinds_attributes_extensions_and_documentation_arrive_in_the_local_model() {
    let files = export(opened(FOR_CAMUNDA_7), Target::Bpmn);
    let buyer = File::new(&files["local/buyer.bpmn"]);
    let order = buyer.id("order");
    assert_eq!(order.tag(), "userTask");
    assert_eq!(order.get("camunda:assignee"), "purchasing");
    assert_eq!(order.text("documentation"), "Ask for two offers.");
    assert_eq!(order.all("property")[0].get("name"), "costCentre");
}

#[test]
fn conditions_and_messages_arrive_with_their_owner_only() {
    let files = export(opened(FOR_CAMUNDA_7), Target::Bpmn);
    let seller = File::new(&files["local/seller.bpmn"]);
    let conditions = seller.conditions("by_size");
    assert_eq!(conditions, ["${amount > 1000}", "${amount > 100}", ""]);
    let default = seller.id(seller.id("by_size").get("default"));
    assert_eq!(default.get("ub:outcome"), "small");
    assert_eq!(seller.id("paid").get("name"), "Payment arrived");
    for secret in ["Payment arrived", "1000", "insurance"] {
        assert!(!files["local/buyer.bpmn"].contains(&format!("{secret}\"")));
        assert!(!files["local/buyer.bpmn"].contains(&format!("{secret}}}")));
    }
}

#[test]
fn a_task_of_another_kind_sheds_what_the_schema_forbids_there() {
    let mut model = opened(FOR_CAMUNDA_7);
    task_mut(&mut model, "ship").kind = TaskKind::User;
    let xml = write_global(&model);
    assert_eq!(File::new(&xml).id("ship").get("calledElement"), "");
}

#[test]
fn a_prefix_of_ours_that_means_something_else_is_replaced() {
    let xml = FOR_CAMUNDA_7.replace("xmlns:camunda", "xmlns:dc");
    let xml = write_global(&opened(&xml.replace("camunda:", "dc:")));
    let assignee = File::new(&xml)
        .id("order")
        .get("camunda:assignee")
        .to_owned();
    assert_eq!(assignee, "purchasing");
}
