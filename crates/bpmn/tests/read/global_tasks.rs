//! Calls of global tasks.

use unbraid_bpmn::write_global;
use unbraid_model::TaskKind;

use crate::support::{
    assert_has, definitions, export, noted, open, original, outline, process, refusal, task,
};

#[test]
fn a_call_has_its_global_tasks_kind_name_and_documentation() {
    let import = open(original("global-task-not-resolved"));
    assert_eq!(outline(&import.model), "Apply for loan; Approve loan");
    let kinds = ["a", "b"].map(|id| task(&import, id).kind);
    assert_eq!(kinds, [TaskKind::Plain, TaskKind::User]);
    let files = export(&import);
    assert_has(&files["local/bank.bpmn"], &["Four eyes"]);
    assert!(!files["local/shop.bpmn"].contains("Four eyes"));
    assert!(!write_global(&import.model).contains("gt2"));
    assert_has(&noted(&import, "global-task"), &["“Apply for loan”"]);
}

#[test]
fn each_call_gets_the_script_and_keeps_its_own_settings() {
    let global = "<globalScriptTask id='g' name='Add' scriptLanguage='groovy' \
                  camunda:resultVariable='sum'><script>1 + 1</script></globalScriptTask>";
    let calls = "<callActivity id='A' calledElement='tns:g'/>\
                 <callActivity id='B' name='Again' calledElement='g' camunda:resultVariable='more'/>";
    let import = open(definitions(&(process("p", "A > B", calls) + global)));
    assert_eq!(outline(&import.model), "Add; Again");
    let saved = write_global(&import.model);
    for (part, count) in [
        ("<bpmn:scriptTask ", 2),
        ("scriptFormat=\"groovy\"", 2),
        ("1 + 1", 2),
        ("\"sum\"", 1),
        ("\"more\"", 1),
    ] {
        assert_eq!(saved.matches(part).count(), count, "{part} in {saved}");
    }
    assert!(import.notes.iter().all(|it| it.code != "markup"));
}

#[test]
fn a_file_that_unbraid_saved_keeps_its_calls() {
    let file = original("global-task-not-resolved");
    let own = "xmlns:ub='urn:unbraid:bpmn:1' ub:stage='global' id=\"defs\"";
    let import = crate::support::attempt(file.replace("id=\"defs\"", own)).unwrap();
    assert_eq!(task(&import, "b").kind, TaskKind::Call);
}

#[test]
fn copies_past_the_limit_are_refused() {
    let text = "x".repeat(1 << 20);
    let global = format!("<globalTask id='g'><documentation>{text}</documentation></globalTask>");
    let ids = Vec::from_iter((0..60).map(|it| format!("A{it}")));
    let call = |id: &String| format!("<callActivity id='{id}' calledElement='g'/>");
    let calls: String = ids.iter().map(call).collect();
    let file = definitions(&(global + &process("p", &ids.join(" > "), &calls)));
    assert_eq!(refusal(file).code, "too-large");
}
