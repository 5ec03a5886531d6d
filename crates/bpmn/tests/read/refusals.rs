//! Each refusal names its cause and its place.

use unbraid_bpmn::ns;

use crate::support::{assert_has, attempt, definitions, export, file, open, refusal};

#[test]
fn what_is_no_bpmn() {
    let whole = file("start > A > end", "");
    for (text, code, cause) in [
        (" \n", "empty", "empty"),
        ("{\"tasks\": []}", "not-xml", "begins “{"),
        ("PK\u{3}\u{4}", "not-xml", "zip"),
        ("<html/>", "not-bpmn", "web page"),
        (
            &format!("<definitions xmlns='{}'/>", ns::DMN),
            "not-bpmn",
            "DMN",
        ),
        (&definitions("<process/>"), "no-process", "no process"),
        (
            whole.trim_end_matches("</definitions>"),
            "cut-off",
            "“definitions”",
        ),
        (
            &whole.replace("</process>", "</proc>"),
            "malformed-xml",
            "“proc”",
        ),
        (
            &whole.replace("name='A'", "name='R&D'"),
            "malformed-xml",
            "“&”",
        ),
        (
            &whole.replace("name='A'", "id='B'"),
            "malformed-xml",
            "twice",
        ),
        (&whole.repeat(2), "malformed-xml", "second document"),
        (
            "<?xml version='1.0' encoding='x-own'?><é/>",
            "unknown-encoding",
            "“x-own”",
        ),
        (
            &whole.replace("urn:example:security", "urn:unbraid:bpmn:2"),
            "newer-format",
            "“2”",
        ),
        (&export(&open(&whole))["psa.bpmn"], "not-global", "“psa”"),
    ] {
        let problem = refusal(text);
        assert_eq!(problem.code, code, "{text}");
        assert_has(&problem.message, &[cause]);
    }
}

#[test]
fn a_file_cut_off_anywhere() {
    let whole = file(
        "start > A ?late> end",
        "<!-- c --><documentation><![CDATA[a]]>&amp;</documentation>",
    );
    for length in 1..whole.len() {
        let problem = refusal(&whole[..length]);
        assert_eq!(problem.code, "cut-off", "{}", &whole[..length]);
        assert!(problem.span.is_some());
    }
}

#[test]
fn an_unknown_value_of_unbraids_own() {
    let task = format!(
        "<task id='A' xmlns:ub='{}' ub:exec='somewhere'/>",
        ns::UNBRAID
    );
    let problem = refusal(file("A", &task));
    assert_has(&problem.message, &["“somewhere”"]);
    assert_has(&problem.hint.unwrap(), &["tracked"]);
}

#[test]
fn each_element_that_the_method_cannot_express() {
    for (tag, attributes, content, code) in [
        ("boundaryEvent", "attachedToRef='A'", "", "boundary-event"),
        ("eventBasedGateway", "", "", "event-based-gateway"),
        ("complexGateway", "", "", "complex-gateway"),
        (
            "intermediateThrowEvent",
            "",
            "<signalEventDefinition/>",
            "signal",
        ),
        (
            "intermediateCatchEvent",
            "",
            "<signalEventDefinition/>",
            "signal",
        ),
        (
            "intermediateThrowEvent",
            "",
            "<compensateEventDefinition/>",
            "compensation",
        ),
        ("task", "isForCompensation='true'", "", "compensation"),
        (
            "userTask",
            "",
            "<multiInstanceLoopCharacteristics/>",
            "multi-instance",
        ),
        ("adHocSubProcess", "", "<task id='C'/>", "ad-hoc"),
        ("transaction", "", "<task id='C'/>", "transaction"),
        (
            "subProcess",
            "triggeredByEvent='true'",
            "<task id='C'/>",
            "event-sub-process",
        ),
        ("implicitThrowEvent", "", "", "unsupported-element"),
    ] {
        let element = format!("<{tag} id='it' name='The culprit' {attributes}>{content}</{tag}>");
        let problem = refusal(file("start > A > it > end", &element));
        assert_eq!(
            (&*problem.code, problem.element.as_deref()),
            (code, Some("it"))
        );
        assert_has(&problem.message, &["“The culprit”"]);
        assert_eq!(problem.span.unwrap().line, 3);
        assert!(problem.hint.is_some());
    }
}

#[test]
fn all_obstacles_at_once_in_the_order_of_the_file() {
    let extra = "<subProcess id='S'><task id='B'/><endEvent id='e'><errorEventDefinition/></endEvent>
        <sequenceFlow sourceRef='B' targetRef='e'/></subProcess><boundaryEvent id='b' attachedToRef='S'/>";
    let problems = attempt(file("start1 > S > end; start2 > S", extra))
        .unwrap_err()
        .problems;
    let codes: Vec<&str> = problems.iter().map(|it| it.code.as_str()).collect();
    assert_eq!(codes, ["error-end", "boundary-event", "several-starts"]);
}

#[test]
fn each_flow_that_forms_no_blocks() {
    for (sketch, code, culprits) in [
        (
            "start1 > A > end; start2 > A",
            "several-starts",
            "start2 start1",
        ),
        ("start > A > end; B > end", "unreachable", "B"),
        ("start > A > B > A", "endless-loop", "A"),
        ("start > A > end > B", "flow-after-end", "end"),
        (
            "start > x > A > p > end; x > B > p",
            "gateway-mismatch",
            "p x",
        ),
        (
            "start > p > A > C > end; p > B > C",
            "gateway-mismatch",
            "C p",
        ),
        (
            "start > p > A > stop; p > B > end",
            "terminate-in-parallel",
            "stop",
        ),
        (
            "start > A ?b> B; A ?c> C; A ?d> D; A ?e> E; A ?f> F; A ?g> G; A ?h> H; A > I",
            "inclusive-split",
            "A",
        ),
        (
            "start > x1 > A > C > end; x1 > x2 > C; x2 > B > end",
            "unstructured",
            "C x1 x2",
        ),
        (
            "start > A > x1 > B > x2 > A; x1 > end1; x2 > end2",
            "unstructured-loop",
            "A x1 x2",
        ),
        (
            "start > x1 > A > B > x2 > A; x1 > B; x2 > end",
            "unstructured-loop",
            "A B",
        ),
        (
            "start > A > p > x > end; p > A; x > A",
            "unstructured",
            "A p x",
        ),
        ("start > A > p > A; p > end", "unstructured-loop", "A p"),
    ] {
        // Tasks have their ids as names already.
        let name = |file: String, id: &str| match id.starts_with(char::is_lowercase) {
            true => file.replace(&format!(" id='{id}'"), &format!(" id='{id}' name='{id}'")),
            false => file,
        };
        let problem = refusal(culprits.split(' ').fold(file(sketch, ""), name));
        let blamed: Vec<String> = problem.element.into_iter().chain(problem.also).collect();
        assert_eq!(
            (&*problem.code, &*blamed.join(" ")),
            (code, culprits),
            "{sketch}"
        );
        assert_has(&problem.message, &[&format!("“{}”", blamed[0])]);
        assert!(problem.hint.is_some());
    }
}

#[test]
fn flows_that_lead_astray() {
    let loose = "<sequenceFlow id='f' sourceRef='A' targetRef='gone'/>";
    assert_eq!(refusal(file("start > A", loose)).code, "dangling-flow");
    let sub = "<subProcess id='S'><task id='B'/></subProcess>";
    assert_eq!(
        refusal(file("start > S > end; start > B", sub)).code,
        "flow-crosses-border"
    );
}
