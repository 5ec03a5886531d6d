//! The user's work survives, or the report says that it did not.

use unbraid_bpmn::{NoteKind, write_global};
use unbraid_model::TaskKind;

use crate::support::{assert_has, definitions, export, file, lanes, noted, open, process, task};

#[test]
fn every_kind_of_task() {
    for kind in TaskKind::ALL
        .iter()
        .filter(|it| !matches!(it, TaskKind::FirstEvent | TaskKind::Private))
    {
        let tag = kind.keyword();
        let content = if *kind == TaskKind::Wait {
            "<timerEventDefinition/>"
        } else {
            ""
        };
        let import = open(file("A", &format!("<{tag} id='A'>{content}</{tag}>")));
        assert_eq!(task(&import, "A").kind, *kind);
    }
}

#[test]
fn content_survives_saving_and_reaches_its_owner_alone() {
    let nodes = "
        <userTask id='A' camunda:assignee='clerk_on_duty' camunda:formKey='order_form'>
          <documentation>Ask for the reference</documentation>
          <extensionElements><camunda:formData><camunda:formField id='amount_due'/></camunda:formData></extensionElements>
        </userTask>
        <serviceTask id='B'>
          <extensionElements><zeebe:taskDefinition type='book_payment'/></extensionElements>
        </serviceTask>
        <scriptTask id='C' scriptFormat='groovy'><script><![CDATA[total < limit]]></script></scriptTask>
        <receiveTask id='D' messageRef='paid'/>";
    let extra = lanes(&[("Shop", "start A x"), ("Bank", "B C D end")]) + nodes;
    let process = process(
        "process",
        "start > A > x ?is_urgent> B > C > D > end; x > end",
        &extra,
    );
    let import = open(definitions(&format!(
        "<message id='paid' name='Payment arrived'/>{process}"
    )));
    let shop = [
        "camunda:assignee=\"clerk_on_duty\"",
        "order_form",
        "Ask for the reference",
        "amount_due",
        "${is_urgent}",
    ];
    let bank = [
        "<zeebe:taskDefinition type=\"book_payment\"",
        "groovy",
        "total &lt; limit",
        "Payment arrived",
    ];

    let saved = write_global(&import.model);
    assert_has(&saved, &[&shop[..], &bank].concat());
    let files = export(&open(saved));
    for (actor, own, others) in [("shop", &shop[..], &bank[..]), ("bank", &bank, &shop)] {
        let local = &files[&format!("local/{actor}.bpmn")];
        assert_has(local, own);
        assert!(others.iter().all(|it| !local.contains(it)), "{local}");
    }
    assert!(
        import.notes.iter().all(|it| it.kind != NoteKind::LeftOut),
        "{:?}",
        import.notes
    );
}

#[test]
fn the_conditions_of_a_loop() {
    let import = open(file("start > A > x ?is_faulty> A; x ?is_sound> end", ""));
    assert_has(
        &write_global(&import.model),
        &["${is_faulty}</bpmn:loopCondition>", "${is_sound}"],
    );
}

#[test]
fn annotations_become_notes() {
    let notes = "<textAnnotation id='n'><text>Four eyes</text></textAnnotation><association sourceRef='n' targetRef='A'/>
        <textAnnotation id='m'><text>Draft</text></textAnnotation>";
    let import = open(file("A", notes));
    assert_eq!(
        task(&import, "A").foreign.as_ref().unwrap().notes,
        ["Four eyes"]
    );
    assert_eq!(import.model.foreign.unwrap().notes, ["Draft"]);
}

#[test]
fn what_has_no_place_is_reported_with_its_owner() {
    let extra = "<group id='g'/>
        <task id='A' name='A' colour='red'/>
        <exclusiveGateway id='x' name='Idle' camunda:asyncBefore='true'/>
        <sequenceFlow id='f' name='Onwards' sourceRef='B' targetRef='end2'>
          <documentation>late</documentation>
        </sequenceFlow>";
    let import = open(file("start > A > x > B; end2", extra));
    let lost = [
        "“group”",
        "“colour” has no place in the model, and was left out of: “A”",
        "“camunda” extensions: “Idle”",
        "the documentation: “Onwards”",
    ];
    assert_has(&noted(&import, "markup"), &lost);
    assert_has(&noted(&import, "flow-name"), &["“Onwards”"]);
}

#[test]
fn what_engines_write_against_the_schema_is_completed() {
    let roots = "<itemDefinition id='text' structureRef='feel:string'/><itemDefinition id='any' structureRef=''/>
        <interface id='audit' name='Audit'><operation id='log' name='Log'/></interface>";
    let process = process("process", "A", "<serviceTask id='A' operationRef='log'/>");
    let saved = write_global(&open(definitions(&[roots, &process].concat())).model);
    assert_has(
        &saved,
        &["xmlns:feel=", "<bpmn:itemDefinition id=\"any\"/>"],
    );
    assert_has(
        &saved,
        &[
            ">log_input</bpmn:inMessageRef>",
            "<bpmn:message id=\"log_input\"",
        ],
    );
}
