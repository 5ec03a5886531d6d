//! Nothing is dropped without a line in the report.

use unbraid_bpmn::{ns, write_global};

use crate::support::{
    assert_has, attempt, definitions, file, noted, open, original, process, task,
};

/// Has each kind of element that only links others, or that a rewrite removes.
const LINKS: &str = "
    <collaboration><participant name='Shop' processRef='p'/></collaboration>
    <dataStore id='store' name='Ledger'/><globalUserTask id='global' name='Sign'/>
    <process id='p'>
      <laneSet><lane name='Office'><childLaneSet>
        <lane name='Clerk'><flowNodeRef>A</flowNodeRef></lane>
      </childLaneSet></lane></laneSet>
      <dataObject id='d'/><dataObjectReference id='r' name='Order' dataObjectRef='d'/>
      <dataStoreReference id='s' dataStoreRef='store'/>
      <startEvent id='start'><outgoing>f1</outgoing></startEvent>
      <task id='A' name='A'><documentation>Plain</documentation>
        <ioSpecification><inputSet/><outputSet/></ioSpecification>
        <dataOutputAssociation><targetRef>r</targetRef></dataOutputAssociation>
      </task>
      <subProcess id='S' name='Empty'><startEvent id='s1'/><endEvent id='e1'/>
        <sequenceFlow sourceRef='s1' targetRef='e1'/></subProcess>
      <exclusiveGateway id='idle'/>
      <callActivity id='C' calledElement='global'/>
      <intermediateThrowEvent id='tell'><messageEventDefinition/></intermediateThrowEvent>
      <textAnnotation id='n'><text>Four eyes</text></textAnnotation>
      <association sourceRef='n' targetRef='A'/><association sourceRef='A' targetRef='s'/>
      <sequenceFlow id='f1' sourceRef='start' targetRef='A'><conditionExpression/></sequenceFlow>
      <sequenceFlow sourceRef='A' targetRef='S'/><sequenceFlow sourceRef='S' targetRef='idle'/>
      <sequenceFlow sourceRef='idle' targetRef='C'/><sequenceFlow sourceRef='C' targetRef='tell'/>
    </process>";

/// Elements that hold text or other tools' markup, and no documentation.
fn is_leaf(tag: &str) -> bool {
    let ends = ["Ref", "Expression", "Elements"];
    matches!(tag, "documentation" | "text" | "outgoing") || ends.iter().any(|it| tag.ends_with(it))
}

/// The file once for each of BPMN's elements and each way to attach “probe” to it.
fn probed(file: &str) -> Vec<String> {
    let mut all = Vec::new();
    let document = roxmltree::Document::parse(file).unwrap();
    for element in document
        .descendants()
        .filter(|it| it.tag_name().namespace() == Some(ns::BPMN))
    {
        let (tag, start) = (element.tag_name().name(), element.range().start);
        let close = start + file[start..].find('>').unwrap();
        let (head, rest) = (&file[..close], &file[close + 1..]);
        let (head, end_tag) = match head.strip_suffix('/') {
            Some(head) => (head, format!("</{tag}>")),
            None => (head, String::new()),
        };
        let probe = "xmlns:probe='urn:probe'";
        if tag != "extensionElements" {
            all.push(format!(
                "{head} {probe} probe:probe='probe'>{end_tag}{rest}"
            ));
        }
        let children = [
            "<documentation>probe</documentation>".to_owned(),
            format!("<extensionElements><probe:probe {probe}/></extensionElements>"),
        ];
        let children = children.iter().filter(|_| !is_leaf(tag));
        all.extend(children.map(|child| format!("{head}>{child}{end_tag}{rest}")));
    }
    all
}

#[test]
fn whatever_is_attached_to_any_element_is_kept_or_reported() {
    let originals = [
        "choreography-replier-gets-no-model",
        "choreography-wrong-decider",
        "data-variable-named-by-id",
        "secbpmn-annotations-dropped",
    ];
    let mut dropped = Vec::new();
    for file in originals
        .map(original)
        .into_iter()
        .chain([definitions(LINKS)])
    {
        let plain = attempt(&file).unwrap();
        for variant in probed(&file) {
            let import = attempt(&variant).unwrap();
            if !write_global(&import.model).contains("probe") && import.notes == plain.notes {
                let line = variant.lines().find(|it| it.contains("probe"));
                dropped.push(line.unwrap().to_owned());
            }
        }
    }
    assert!(dropped.is_empty(), "{dropped:#?}");
}

#[test]
fn a_reference_to_nothing_is_reported_wherever_it_stands() {
    for (extra, name) in [
        (
            "<receiveTask id='A' name='A' messageRef='gone'/>",
            "messageRef",
        ),
        ("<task id='A' name='A' default='gone'/>", "default"),
        (
            "<dataObjectReference name='A' dataObjectRef='gone'/>",
            "dataObjectRef",
        ),
        (
            "<laneSet><lane name='A'><flowNodeRef>gone</flowNodeRef></lane></laneSet>",
            "flowNodeRef",
        ),
        (
            "<userTask id='A' name='A'><performer><resourceRef>gone</resourceRef></performer></userTask>",
            "resourceRef",
        ),
    ] {
        let import = open(file("A", extra));
        assert_has(
            &noted(&import, "markup"),
            &[&format!("“{name}” to “gone”"), "“A”"],
        );
    }
    let roots = "<message id='m' name='Paid' itemRef='gone'/>";
    let import = open(definitions(&(process("p", "A", "") + roots)));
    assert_has(
        &noted(&import, "markup"),
        &["“itemRef” to “gone” in “Paid”"],
    );
}

#[test]
fn an_unknown_type_is_reported() {
    let odd = format!("xmlns:xsi='{}' xsi:type='acme:tOdd'", ns::XSI);
    for (from, to) in [
        (
            "<conditionExpression>",
            format!("<conditionExpression {odd}>"),
        ),
        ("<task id='A'", format!("<task {odd} id='A'")),
    ] {
        let import = open(file("x ?late> A; x > B", "").replace(from, &to));
        assert_has(&noted(&import, "markup"), &["xsi:type “acme:tOdd”"]);
    }
}

#[test]
fn what_stands_beside_the_flow_is_reported() {
    let beside = "<dataStore id='s' name='Archive'/><process name='Sketch'><startEvent/></process>
        <collaboration name='Trade'><messageFlow name='Gossip'/></collaboration>";
    let inside = "<association sourceRef='A' targetRef='B'/>
        <subProcess id='B' name='B'><dataObject id='d'/>
          <documentation textFormat='text/html'>Bold</documentation></subProcess>";
    let file = definitions(&(process("p", "A > B", inside) + beside));
    let import = open(file.replace("<definitions ", "<definitions expressionLanguage='groovy' "));
    assert_has(&noted(&import, "data-store"), &["“Archive”"]);
    assert_has(&noted(&import, "other-process"), &["“Sketch”"]);
    assert_has(&noted(&import, "message-flow"), &["“Gossip”"]);
    assert_has(&noted(&import, "association"), &["from “A” to “B”"]);
    let lost = [
        "“Trade”",
        "“expressionLanguage” (“groovy”)",
        "“dataObject”",
        "formatting",
    ];
    assert_has(&noted(&import, "markup"), &lost);
}

#[test]
fn security_annotations_become_documentation() {
    let import = attempt(original("secbpmn-annotations-dropped")).unwrap();
    let pairs = [
        "“NonRepudiation” on “Bill”",
        "“EnforceabilityPublic” on “Covered?”",
    ];
    assert_has(&noted(&import, "security"), &pairs);
    let texts = [
        "“NonRepudiation”.</bpmn:doc",
        "“EnforceabilityPublic”.</bpmn:doc",
    ];
    assert_has(&write_global(&import.model), &texts);
    let errors = unbraid_model::check(&import.model);
    assert!(!errors.is_empty() && errors.iter().all(|it| it.code == "data-access"));
}

#[test]
fn a_security_annotation_goes_to_all_that_it_points_at() {
    let link = |to| format!("<association sourceRef='n' targetRef='{to}'/>");
    let extra = "<dataObject id='d'/><textAnnotation id='n' sec:type='Integrity'/>".to_owned()
        + &["A", "B", "d", "A--B"].map(link).concat();
    let import = open(file("A > B", &extra));
    let text = "Security requirement: “Integrity”.";
    let tasks = ["A", "B"].map(|id| &task(&import, id).foreign);
    for content in tasks.into_iter().chain([&import.model.data[0].foreign]) {
        assert_eq!(content.as_ref().unwrap().documentation, [text]);
    }
    let own = &import.model.foreign.as_ref().unwrap().documentation;
    assert_eq!(own, &[format!("On the flow from “A” to “B”: {text}")]);
}
