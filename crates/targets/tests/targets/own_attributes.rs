//! The user's own engine attributes win over the targets' defaults.

use unbraid_targets::Target;
use unbraid_targets::export_warnings;

use crate::support::{FOR_CAMUNDA_7, FOR_CAMUNDA_8, File, OWN_FORM, derived, export, opened};

fn local(model: &str, actor: &str, target: Target) -> String {
    export(opened(model), target)[&format!("local/{actor}.bpmn")].clone()
}

#[test]
fn camunda_7_keeps_forms_topics_and_the_time_to_live() {
    let xml = local(FOR_CAMUNDA_7, "buyer", Target::Camunda7);
    let buyer = File::new(&xml);
    assert_eq!(
        buyer.id("purchase_buyer").get("camunda:historyTimeToLive"),
        "30"
    );
    assert_eq!(
        buyer.id("order").get("camunda:formKey"),
        "embedded:app:order.html"
    );
    assert!(buyer.id("order").all("formData").is_empty());
    assert_eq!(
        buyer.id("confirm_form").get("camunda:candidateGroups"),
        "accounts"
    );

    let xml = local(FOR_CAMUNDA_7, "seller", Target::Camunda7);
    let seller = File::new(&xml);
    assert_eq!(seller.id("insure").get("camunda:topic"), "insurance");
    assert_eq!(seller.id("ship").get("calledElement"), "shipping");
    assert_eq!(seller.id("wait").get("messageRef"), "paid");
}

#[test]
fn camunda_8_keeps_forms_job_types_and_correlation_keys() {
    let files = export(opened(FOR_CAMUNDA_8), Target::Camunda8);
    assert!(!files.contains_key("local/buyer+order.form"));
    let [buyer, seller] = ["local/buyer.bpmn", "local/seller.bpmn"].map(|it| File::new(&files[it]));
    assert_eq!(
        buyer.id("order").one("formDefinition").get("formId"),
        "order-form"
    );
    assert_eq!(
        seller.id("insure").one("taskDefinition").get("type"),
        "insurance"
    );
    assert_eq!(
        seller.id("ship").one("calledElement").get("processId"),
        "shipping"
    );
    assert_eq!(
        seller.id("paid").one("subscription").get("correlationKey"),
        "=invoice"
    );
}

#[test]
fn tasks_without_an_implementation_get_one() {
    let xml = local(FOR_CAMUNDA_8, "seller", Target::Camunda7);
    let seller = File::new(&xml);
    let bare = FOR_CAMUNDA_8.replace("zeebe:taskDefinition", "zeebe:properties");
    let bare = local(
        &bare.replace("zeebe:script", "zeebe:properties"),
        "seller",
        Target::Camunda7,
    );
    for id in ["insure", "count"] {
        let file = File::new(&bare);
        let task = file.id(id);
        assert_eq!((task.tag(), task.get("camunda:topic")), ("serviceTask", id));
    }
    assert_eq!(seller.id("insure").get("camunda:topic"), "insurance");
    assert_eq!(seller.id("ship").get("calledElement"), "shipping");
    assert_eq!(seller.id("pack").tag(), "manualTask");

    let xml = local(FOR_CAMUNDA_8, "buyer", Target::Camunda7);
    let buyer = File::new(&xml);
    assert_eq!(
        buyer.id(buyer.id("arrive").get("messageRef")).get("name"),
        "arrive"
    );
    assert!(buyer.all("timerEventDefinition").is_empty());
}

#[test]
fn conditions_in_the_engines_language_make_the_decision() {
    let xml = local(FOR_CAMUNDA_7, "seller", Target::Camunda7);
    let seller = File::new(&xml);
    assert_eq!(
        seller.id("size").get("camunda:expression"),
        "${(amount > 1000) ? 'large' : (amount > 100) ? 'medium' : 'small'}"
    );
}

/// A second evaluation could give another answer than the one that the peers were told.
#[test]
fn the_deciders_gateway_follows_the_outcome_and_not_the_conditions() {
    let xml = local(FOR_CAMUNDA_7, "seller", Target::Camunda7);
    let seller = File::new(&xml);
    assert_eq!(
        seller.conditions("by_size"),
        ["large", "medium", "small"].map(|it| format!("${{size_outcome == '{it}'}}"))
    );
    assert_eq!(seller.id("by_size").get("default"), "");
}

#[test]
fn the_users_code_runs_in_a_transaction_of_its_own() {
    let is_isolated = |model: &str, actor, task| {
        let xml = local(model, actor, Target::Camunda7);
        File::new(&xml).id(task).get("camunda:asyncBefore") == "true"
    };
    for (actor, task) in [("buyer", "grade"), ("seller", "size"), ("seller", "ship")] {
        assert!(is_isolated(FOR_CAMUNDA_7, actor, task), "{task}");
    }
    for (actor, task) in [("buyer", "order"), ("seller", "insure"), ("seller", "pack")] {
        assert!(!is_isolated(FOR_CAMUNDA_7, actor, task), "{task}");
    }
    let declined = FOR_CAMUNDA_7.replace(
        "calledElement=",
        r#"camunda:asyncBefore="false" calledElement="#,
    );
    assert!(!is_isolated(&declined, "seller", "ship"));
}

#[test]
fn other_conditions_become_documentation_and_a_person_decides() {
    let model = FOR_CAMUNDA_7.replace("${amount &gt; 100}", "${limits.allow(amount)}");
    let xml = local(&model, "seller", Target::Camunda8);
    let seller = File::new(&xml);
    assert_eq!(seller.id("size").tag(), "userTask");
    assert_eq!(
        seller.conditions("by_size")[0],
        r#"=size_outcome = "large""#
    );
    let note = seller.flows_from("by_size")[0].text("documentation");
    assert!(note.ends_with("${amount > 1000}"));
    assert_eq!(seller.id("by_size").get("default"), "");
}

#[test]
fn the_result_of_the_users_own_rule_becomes_the_outcome() {
    let xml = local(FOR_CAMUNDA_7, "buyer", Target::Camunda7);
    let buyer = File::new(&xml);
    assert_eq!(buyer.id("grade").get("camunda:resultVariable"), "quality");
    let next = buyer.after("grade");
    assert_eq!(next.get("camunda:expression"), "${quality.toString()}");
    assert_eq!(next.get("camunda:resultVariable"), "grade_outcome");
}

#[test]
fn a_result_variable_may_have_any_name() {
    let model = FOR_CAMUNDA_7.replace(r#""quality""#, r#""_it's""#);
    let xml = local(&model, "buyer", Target::Camunda7);
    assert_eq!(
        File::new(&xml).after("grade").get("camunda:expression"),
        r"${execution.getVariable('_it\'s').toString()}"
    );
}

#[test]
fn a_warning_names_what_camunda_8_cannot_take_from_a_form_for_camunda_7() {
    let derived = derived(opened(OWN_FORM));
    let for_any_engine = export_warnings(&derived, Target::Camunda7);
    let mut warnings = export_warnings(&derived, Target::Camunda8);
    warnings.retain(|it| !for_any_engine.contains(it));
    let messages: Vec<&str> = warnings.iter().map(|it| it.message.as_str()).collect();
    let expected = "The form of “Book a room” was made for Camunda 7. In Camunda 8 it lacks \
        the default of “Name”; the constraint validator of “Name”; \
        the type date of “Arrival”, whose value becomes text.";
    assert_eq!(messages, [expected]);
}
