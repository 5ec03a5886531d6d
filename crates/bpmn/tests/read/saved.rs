//! Files as tools and editors save them.

use encoding_rs::{SHIFT_JIS, WINDOWS_1251, WINDOWS_1252};
use unbraid_bpmn::{decode, ns};

use crate::support::{assert_has, attempt, definitions, file, noted, open, outline, process};

fn with_task(name: &str) -> String {
    file("start > A > end", &format!("<task id='A' name='{name}'/>"))
}

fn declaring(encoding: &str, name: &str) -> String {
    format!(
        "<?xml version='1.0' encoding='{encoding}'?>\n{}",
        with_task(name)
    )
}

fn shape(file: impl AsRef<[u8]>) -> String {
    outline(&open(file).model)
}

#[test]
fn utf_8_with_a_mark_or_padding() {
    for (before, after) in [
        ("\u{FEFF}", ""),
        ("\n  ", "\0\0"),
        ("\u{FEFF}\u{FEFF}", "\u{1A}"),
    ] {
        assert_eq!(
            shape([before, &declaring("UTF-8", "Prüfen"), after].concat()),
            "Prüfen"
        );
    }
}

#[test]
fn utf_16_in_either_order_with_or_without_a_mark() {
    for mark in ["", "\u{FEFF}"] {
        for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
            let text = [mark, &declaring("UTF-16", "検査 🙂")].concat();
            assert_eq!(
                shape(Vec::from_iter(text.encode_utf16().flat_map(bytes))),
                "検査 🙂"
            );
        }
    }
}

#[test]
fn declared_legacy_encodings() {
    for (label, encoding, name) in [
        ("ISO-8859-1", WINDOWS_1252, "Prüfen"),
        ("windows-1251", WINDOWS_1251, "Проверка"),
        ("Shift_JIS", SHIFT_JIS, "検査"),
    ] {
        assert_eq!(shape(encoding.encode(&declaring(label, name)).0), name);
    }
}

#[test]
fn a_wrong_declaration_gives_way_to_the_bytes() {
    let latin = WINDOWS_1252
        .encode(&declaring("UTF-8", "Prüfen"))
        .0
        .into_owned();
    for file in [latin, declaring("ISO-8859-1", "Prüfen").into_bytes()] {
        let import = open(file);
        assert_eq!(outline(&import.model), "Prüfen");
        noted(&import, "encoding");
    }
    assert_eq!(shape(declaring("utf-16", "Prüfen")), "Prüfen");
}

#[test]
fn line_endings_change_neither_the_model_nor_its_spans_lines() {
    let task = "<task id='A' name='A'><documentation>one\ntwo</documentation></task>";
    let unix = file("start > A > end", task);
    let expected = open(&unix);
    for ending in ["\r\n", "\r"] {
        let import = open(unix.replace('\n', ending));
        assert_eq!(import.model, expected.model);
        assert_eq!(import.spans["end"].line, expected.spans["end"].line);
    }
}

#[test]
fn a_span_is_the_start_tag_in_the_decoded_text() {
    let bytes = WINDOWS_1252
        .encode(&declaring("latin1", "Prüfen"))
        .0
        .into_owned();
    let span = open(&bytes).spans["A"];
    let text = decode(&bytes).unwrap().text;
    assert_eq!(
        &text[span.offset..][..span.length],
        "<task id='A' name='Prüfen'/>"
    );
    assert_eq!((span.line, span.column), (4, 1));
}

#[test]
fn any_prefix_on_elements_and_references() {
    let file = format!(
        "<semantic:definitions xmlns:semantic='{0}' xmlns:tns='urn:example'>
           <m:process xmlns:m='{0}' id='process'>
             <m:laneSet><m:lane name='Clerk'><m:flowNodeRef> tns:A </m:flowNodeRef></m:lane></m:laneSet>
             <m:task id='A' name='A'/><task xmlns='{0}' id='B' name='B'/>
             <m:sequenceFlow id='f' sourceRef='tns:A' targetRef='#B'/>
             <tns:task id='C' name='Not one of BPMN'/>
           </m:process>
         </semantic:definitions>",
        ns::BPMN
    );
    let model = open(file).model;
    assert_eq!(outline(&model), "A; B");
    assert_eq!(model.body[0].entry_actor().as_str(), "clerk");
}

#[test]
fn cdata_comments_entities_and_a_plain_doctype() {
    let task = "<task id='A' name='R&amp;D &#228;'>
        <documentation>a &lt; <!-- no --><![CDATA[<b> & c]]></documentation></task>";
    let import = open(format!("<!DOCTYPE definitions><?pi?>{}", file("A", task)));
    let task = crate::support::task(&import, "A");
    assert_eq!(task.name, "R&D ä");
    assert_eq!(
        task.foreign.as_ref().unwrap().documentation,
        ["a < <b> & c"]
    );
}

#[test]
fn flows_count_and_not_what_nodes_say_of_them() {
    let liar = "<task id='A' name='A'><incoming>A--B</incoming><outgoing>gone</outgoing></task>";
    assert_eq!(shape(file("start > A > B > end", liar)), "A; B");
}

#[test]
fn invalid_ids_are_replaced() {
    let import = open(file("start > 1 > a/b > a_b > end", ""));
    assert_eq!(outline(&import.model), "1; a/b; a_b");
    assert_has(&noted(&import, "id"), &["“_1”", "“a_b_2”"]);
}

#[test]
fn nodes_with_one_id_are_told_apart_by_their_flows() {
    let twins = "<task id='T' name='First'/>
        <task id='T' name='Second'><incoming>B--T</incoming><outgoing>T--end</outgoing></task>";
    assert_eq!(
        shape(file("start > T > B > T > end", twins)),
        "First; B; Second"
    );
}

#[test]
fn a_sub_process_may_use_the_ids_of_its_process() {
    let sub = format!(
        "<subProcess id='S'>{}</subProcess>",
        crate::support::flows("start > A > end", "")
    );
    let outer = process("process", "start > A > S > end", "<!-- id='S' -->");
    assert_eq!(
        shape(definitions(&outer.replace("<!-- id='S' -->", &sub))),
        "A; sub{A}"
    );
}

#[test]
fn line_breaks_and_control_characters_in_names() {
    let import = open(with_task(" Check&#10;the &#13;&#10;order&#x1;\u{B}"));
    assert_eq!(outline(&import.model), "Check the order");
    noted(&import, "line-break");
}

#[test]
fn the_layout_is_reported_as_left_out_if_there_is_one() {
    let plain = process("process", "start > A > end", "");
    assert!(
        open(definitions(&plain))
            .notes
            .iter()
            .all(|it| it.code != "layout")
    );
    noted(
        &open(definitions(&format!("{plain}<bpmndi:BPMNDiagram/>"))),
        "layout",
    );
}

#[test]
#[allow(clippy::disallowed_methods)] // The samples are files.
fn unbraids_own_files_are_not_foreign_and_need_no_report() {
    for path in [unbraid_testkit::cases(), unbraid_testkit::examples()].concat() {
        let import = attempt(std::fs::read(&path).unwrap()).unwrap();
        assert_eq!(
            (import.foreign, import.notes),
            (false, Vec::new()),
            "{path:?}"
        );
    }
}

#[test]
fn references_to_nothing_do_no_harm_outside_the_flow() {
    let extra = "<laneSet><lane name='Clerk'>
          <flowNodeRef>A</flowNodeRef><flowNodeRef>gone</flowNodeRef><flowNodeRef>A--B</flowNodeRef><childLaneSet/>
        </lane></laneSet>
        <receiveTask id='A' name='A' messageRef='gone'><dataOutputAssociation/></receiveTask>
        <dataStoreReference id='d' dataStoreRef='gone'/><association sourceRef='gone' targetRef='A'/>";
    let pools = "<collaboration/><collaboration><participant processRef='gone'/></collaboration>";
    assert_eq!(
        shape(definitions(
            &[pools, &process("process", "A > B", extra)].concat()
        )),
        "A; B"
    );
}

#[test]
fn an_event_may_refer_to_its_definition() {
    let event = "<intermediateCatchEvent id='A'><eventDefinitionRef>d</eventDefinitionRef></intermediateCatchEvent>";
    let file = |kind| {
        definitions(&format!(
            "<{kind}EventDefinition id='d'/>{}",
            process("process", "A", event)
        ))
    };
    assert_eq!(shape(file("message")), "Receive a message");
    let wait = attempt(file("signal"))
        .unwrap()
        .model
        .leaves()
        .next()
        .cloned();
    assert_eq!(wait.unwrap().trigger.unwrap().noun(), "signal");
}
