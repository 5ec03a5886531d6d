//! Each refusal names its cause and its place.

use unbraid_bpmn::ns;

use crate::support::{assert_has, attempt, definitions, export, file, lanes, open, refusal};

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
fn each_obstacle_that_no_one_party_has_alone() {
    let signal = "<intermediateCatchEvent id='B'><signalEventDefinition/></intermediateCatchEvent>";
    for (tag, attributes, content, code) in [
        ("boundaryEvent", "attachedToRef='A'", "", "boundary-event"),
        ("complexGateway", "", "", "complex-gateway"),
        (
            "intermediateThrowEvent",
            "",
            "<signalEventDefinition/>",
            "signal",
        ),
        ("adHocSubProcess", "", "<task id='C'/>", "ad-hoc"),
        (
            "subProcess",
            "triggeredByEvent='true'",
            "<task id='C'/>",
            "event-sub-process",
        ),
        ("task", "isForCompensation='true'", "", "compensation"),
    ] {
        let element = format!("<{tag} id='it' name='The culprit' {attributes}>{content}</{tag}>");
        let parties = lanes(&[("Shop", "A it"), ("Bank", "B C")]);
        let problem = refusal(file(
            "start > A > it > B > end; it > end2",
            &(element + signal + &parties),
        ));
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
    let extra = "<adHocSubProcess id='S'><task id='B'/></adHocSubProcess><complexGateway id='g'/>"
        .to_owned()
        + &lanes(&[("Shop", "S g"), ("Bank", "B C")]);
    let problems = attempt(file("start > S > g > C; g > end", &extra))
        .unwrap_err()
        .problems;
    let codes: Vec<&str> = problems.iter().map(|it| it.code.as_str()).collect();
    assert_eq!(codes, ["ad-hoc", "complex-gateway"]);
}

#[test]
fn a_split_and_a_join_that_do_not_match_are_told_with_the_shortest_run() {
    let parties = lanes(&[("Shop", "start A x x2 p or"), ("Bank", "B C D")]);
    for (sketch, nodes, told) in [
        (
            "start > A > x -long> B > C > p > end; x -short> D > p",
            "start A x D p",
            "there: Shop does “A” and chooses “short”; Bank does “D”.",
        ),
        (
            "start > p > A > C > end; p > B > C",
            "start p A B C",
            "there: Shop does “A”; Bank does “B”.",
        ),
        (
            "start > or -a> A > C > end; or -b> B > C",
            "start or A B C",
            "Shop chooses “a” and “b”",
        ),
        (
            "start > x -a> A > p > end; x -b> B > x2 -c> C > p; x2 -d> D > end",
            "start x A p",
            "can wait for ever. The shortest run there: Shop chooses “a” and does “A”.",
        ),
    ] {
        let inclusive = sketch
            .contains("> or")
            .then_some("<inclusiveGateway id='or'/>");
        let text = file(sketch, &(parties.clone() + inclusive.unwrap_or("")));
        let problem = refusal(&text);
        assert_has(&problem.message, &[told]);
        let is_flow = |id: &&String| id.contains('-');
        let (flows, passed): (Vec<&String>, Vec<&String>) = problem.run.iter().partition(is_flow);
        assert_eq!(passed, Vec::from_iter(nodes.split(' ')), "{sketch}");
        assert!(flows.len() + 1 >= passed.len(), "{flows:?}");
    }
}

#[test]
fn each_flow_that_forms_no_blocks() {
    for (sketch, code, culprits) in [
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
        let file = file(sketch, &lanes(&[("Shop", "A"), ("Bank", "B p")]));
        let problem = refusal(culprits.split(' ').fold(file, name));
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
