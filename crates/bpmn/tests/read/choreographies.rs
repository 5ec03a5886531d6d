//! Who does what in a choreography.

use unbraid_bpmn::Import;
use unbraid_model::TaskKind;

use crate::support::{
    assert_has, definitions, export, flows, noted, open, original, outline, task,
};

/// A task between two of `Buyer`, `Seller` and `Bank`, with a request and perhaps a reply.
fn exchange(id: &str, from: &str, to: &str, messages: &[&str]) -> String {
    let (mut flows, mut listed) = (String::new(), String::new());
    for (name, (from, to)) in messages.iter().zip([(from, to), (to, from)]) {
        flows += &format!(
            "<messageFlow id='{id}{from}' name='{name}' sourceRef='{from}' targetRef='{to}'/>"
        );
        // The order of the two says nothing.
        listed.insert_str(0, &format!("<messageFlowRef>{id}{from}</messageFlowRef>"));
    }
    format!(
        "{flows}<choreographyTask id='{id}' name='{id}' initiatingParticipantRef='{from}'>
           <participantRef>{to}</participantRef><participantRef>{from}</participantRef>{listed}
         </choreographyTask>"
    )
}

fn choreography(sketch: &str, tasks: &[String]) -> String {
    let participants = ["Buyer", "Seller", "Bank"];
    let participants = participants.map(|it| format!("<participant id='{it}' name='{it}'/>"));
    let content = participants.concat() + &flows(sketch, &tasks.concat());
    definitions(&format!(
        "<choreography id='trade'>{content}</choreography>"
    ))
}

fn steps(import: &Import) -> Vec<String> {
    let tasks = import.model.leaves();
    tasks
        .map(|it| format!("{}: {}", it.actor, it.name))
        .collect()
}

fn decider(import: &Import) -> &str {
    let mut tasks = import.model.leaves();
    tasks
        .find(|it| it.decision.is_some())
        .unwrap()
        .actor
        .as_str()
}

#[test]
fn a_choreography_task_becomes_a_task_of_its_initiator() {
    let tasks = [
        exchange("Order", "Buyer", "Seller", &["Form"]),
        exchange("Accept", "Seller", "Buyer", &[]),
        exchange("Reject", "Seller", "Buyer", &[]),
    ];
    let import = open(choreography(
        "start > Order > x > Accept > end1; x > Reject > end2",
        &tasks,
    ));
    assert_eq!(
        steps(&import),
        [
            "buyer: Order",
            "seller: Decide",
            "seller: Accept",
            "buyer: Receive “Accept”",
            "seller: Reject",
            "buyer: Receive “Reject”",
        ]
    );
    let content = task(&import, "Order").foreign.as_ref().unwrap();
    assert_has(
        &content.documentation.concat(),
        &["“Buyer” sends “Form” to “Seller”"],
    );
}

#[test]
fn a_reply_is_a_task_of_the_replier() {
    let import = open(original("choreography-replier-gets-no-model"));
    assert_eq!(
        steps(&import),
        [
            "tenant: Ask for rent",
            "agent: Reply with “quote(uint rent)”",
            "tenant: Pay deposit",
            "agent: Receive “pay()”",
        ]
    );
    assert_has(&export(&import)["local/agent.bpmn"], &["quote(uint rent)"]);
    assert_eq!(task(&import, "c_receipt").kind, TaskKind::Manual);
}

#[test]
fn each_message_reaches_its_receiver_before_a_third_party_acts() {
    let tasks = [
        exchange("Ask", "Buyer", "Seller", &["", ""]),
        exchange("Lend", "Bank", "Buyer", &[""]),
    ];
    assert_eq!(
        steps(&open(choreography("start > Ask > Lend > end", &tasks))),
        [
            "buyer: Ask",
            "seller: Reply to “Ask”",
            "buyer: Receive the reply to “Ask”",
            "bank: Lend",
            "buyer: Receive “Lend”",
        ]
    );
}

#[test]
fn who_sends_what_a_split_tests_decides_it() {
    let import = open(original("choreography-wrong-decider"));
    assert_eq!(decider(&import), "agent");
    assert_has(&noted(&import, "decider"), &["“Agent”", "“free”"]);

    let tasks = [
        exchange(
            "Rate",
            "Buyer",
            "Bank",
            &["ask(uint sum)", "rating(good: bool)"],
        ),
        exchange(
            "Offer",
            "Seller",
            "Buyer",
            &["offer(bool cheap, uint days)"],
        ),
        exchange("Buy", "Buyer", "Seller", &[]),
        exchange("Leave", "Buyer", "Seller", &[]),
    ];
    for (way, expected) in [
        ("?good>", "bank"),
        ("-cheap>", "seller"),
        ("-sum>", "buyer"),
        ("-bool>", "buyer"),
    ] {
        let sketch = format!("start > Rate > Offer > x {way} Buy; x > Leave");
        assert_eq!(
            decider(&open(choreography(&sketch, &tasks))),
            expected,
            "{way}"
        );
    }
}

#[test]
fn where_several_act_after_a_split_the_last_sender_decides() {
    let tasks = [
        exchange("Ask", "Buyer", "Seller", &["", ""]),
        exchange("Pay", "Buyer", "Seller", &[]),
        exchange("Refuse", "Seller", "Buyer", &[]),
    ];
    let import = open(choreography("start > Ask > x > Pay; x > Refuse", &tasks));
    assert_eq!(decider(&import), "seller");
}

#[test]
fn a_choreography_has_loops_and_sub_choreographies() {
    let bid = exchange("Bid", "Seller", "Buyer", &[]).replace("name=", "loopType='Standard' name=");
    let inner = flows("start2 > Bid > end2", &bid);
    let sub = format!(
        "<subChoreography id='S' initiatingParticipantRef='Buyer'>{inner}</subChoreography>"
    );
    let file = choreography("start > S > end", &[sub]);
    assert_eq!(
        outline(&open(&file).model),
        "sub{loop{Bid; Receive “Bid”; ask}}"
    );
    let import = open(file.replace("Standard", "MultiInstanceParallel"));
    assert_eq!(
        outline(&import.model),
        "sub{loop{ask; xor{Bid; Receive “Bid” | -}; repeat}}"
    );
    assert_has(&noted(&import, "instances-in-turn"), &["“Bid”"]);
}

#[test]
fn whoever_sends_the_next_message_decides_an_event_based_gateway() {
    let import = open(original("choreography-event-gateway-refused"));
    let deciders: Vec<_> = import
        .model
        .deciders()
        .map(|it| import.model.actor_name(it.actor))
        .collect();
    assert_eq!(deciders, ["Tenant"]);
    assert!(!import.notes.iter().any(|it| it.changes_behaviour()));
}

#[test]
fn a_message_flow_of_no_task_is_reported() {
    let stray = "<messageFlow name='Gift' sourceRef='Bank' targetRef='Buyer'/>".to_owned();
    let import = open(choreography(
        "A",
        &[exchange("A", "Buyer", "Seller", &[""]), stray],
    ));
    assert_has(&noted(&import, "message-flow"), &["“Gift”"]);
}
