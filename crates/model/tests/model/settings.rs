//! Settings for engines, conditions and variables. The tests of the exports follow them further.

use unbraid_bpmn::write_global;
use unbraid_model::{Condition, Edit, EditError, Global, Setting, TaskKind, apply};
use unbraid_testkit::parse;

use crate::support::{after, opened, task};

fn set(setting: Setting, value: &str) -> Edit {
    let (task, value) = ("A".into(), value.into());
    Edit::SetSetting {
        task,
        setting,
        value,
    }
}

fn of_kind(kind: TaskKind) -> Edit {
    let task = "A".into();
    Edit::SetKind { task, kind }
}

/// A file whose one task has these attributes and children.
fn imported(tag: &str, attributes: &str, children: &str) -> Global {
    opened(&format!(
        r#"<definitions xmlns="http://www.omg.org/spec/BPMN/20100524/MODEL"
             xmlns:camunda="http://camunda.org/schema/1.0/bpmn"
             xmlns:operaton="http://operaton.org/schema/1.0/bpmn"
             xmlns:zeebe="http://camunda.org/schema/zeebe/1.0">
           <process id="p"><{tag} id="A" {attributes}>{children}</{tag}></process></definitions>"#
    ))
}

#[test]
fn each_setting_is_set_read_and_removed_without_a_trace() {
    for setting in Setting::ALL {
        let kind = TaskKind::ALL.iter().find(|it| setting.suits(**it)).unwrap();
        let model = after(&parse("A[p1]"), &[of_kind(*kind)]);
        for value in ["anna", "=who", "${who}"] {
            if setting == Setting::ResultVariable && value != "anna" {
                continue;
            }
            let changed = after(&model, &[set(setting, "first"), set(setting, value)]);
            assert_eq!(setting.of(task(&changed, "A")), Some(value), "{setting:?}");
            let cleared = after(&changed, &[set(setting, " ")]);
            assert_eq!(setting.of(task(&cleared, "A")), None);
            // Camunda 8's mark of a user task says nothing that its export would not.
            assert!(
                cleared == model || setting == Setting::Form,
                "{setting:?} {value}"
            );
        }
    }
}

#[test]
fn an_edit_changes_one_value_of_an_imported_task_in_its_place() {
    let zeebe = |inner: &str| format!("<extensionElements>{inner}</extensionElements>");
    for (setting, tag, attributes, children) in [
        (
            Setting::Assignee,
            "userTask",
            r#"operaton:assignee="old" camunda:priority="5""#,
            String::new(),
        ),
        (
            Setting::Topic,
            "serviceTask",
            r#"camunda:type="external" camunda:topic="old""#,
            String::new(),
        ),
        (
            Setting::CalledProcess,
            "callActivity",
            r#"calledElement="old""#,
            String::new(),
        ),
        (
            Setting::CandidateGroups,
            "userTask",
            "",
            zeebe(r#"<zeebe:assignmentDefinition candidateGroups="old" assignee="x"/>"#),
        ),
        (
            Setting::Topic,
            "serviceTask",
            "",
            zeebe(r#"<zeebe:taskDefinition type="old" retries="5"/>"#),
        ),
        (
            Setting::CalledProcess,
            "callActivity",
            "",
            zeebe(r#"<zeebe:calledElement processId="old" bindingType="latest"/>"#),
        ),
        (
            Setting::ResultVariable,
            "scriptTask",
            "",
            zeebe(r#"<zeebe:script expression="=1" resultVariable="old"/>"#),
        ),
    ] {
        let model = imported(tag, attributes, &children);
        assert_eq!(setting.of(task(&model, "A")), Some("old"));
        let file = write_global(&after(&model, &[set(setting, "new")]));
        assert_eq!(file, write_global(&model).replace(r#""old""#, r#""new""#));
    }
}

#[test]
fn an_assignee_replaces_bpmn_s_own_performer() {
    let performer = "<humanPerformer><resourceAssignmentExpression><formalExpression>old\
        </formalExpression></resourceAssignmentExpression></humanPerformer>";
    let model = imported("userTask", "", performer);
    assert_eq!(Setting::Assignee.of(task(&model, "A")), Some("old"));
    let file = write_global(&after(&model, &[set(Setting::Assignee, "new")]));
    assert!(file.contains(r#"camunda:assignee="new""#) && !file.contains("humanPerformer"));
}

#[test]
fn a_new_kind_drops_the_settings_that_it_cannot_use() {
    let edits = [set(Setting::Assignee, "anna"), set(Setting::Form, "order")];
    let model = after(&after(&parse("A[p1]"), &edits), &[of_kind(TaskKind::User)]);
    assert_eq!(Setting::Assignee.of(task(&model, "A")), Some("anna"));
    let service = after(&model, &[of_kind(TaskKind::Service)]);
    assert_eq!(task(&service, "A").foreign, None);
    assert_eq!(apply(&service, &edits[0]), Err(EditError::WrongKind));
}

#[test]
fn what_an_engine_cannot_take_is_refused_with_the_reason() {
    for (setting, value, reason) in [
        (Setting::Assignee, "anna, ben", "one assignee"),
        (Setting::Assignee, "${who", "not complete"),
        (Setting::Assignee, "a\nb", "one line"),
        (Setting::Topic, "unbraid-send", "connector"),
        (Setting::Topic, &"t".repeat(256), "255"),
        (Setting::CalledProcess, "Check credit", "no spaces"),
        (Setting::Form, "my form", "spaces"),
        (Setting::ResultVariable, "my result", "“my_result” would do"),
    ] {
        let refusal = apply(&parse("A[p1]"), &set(setting, value)).unwrap_err();
        assert!(refusal.to_string().contains(reason), "{value}: {refusal}");
    }
}

#[test]
fn each_condition_is_set_and_removed_without_a_trace() {
    let model = parse("A[p1]; R[p1 c]; xor[p1]{ - | - }; loop[p1]{ Q[p1 d] }");
    let set = |condition: &Condition, text: &str| Edit::SetCondition {
        condition: condition.clone(),
        text: text.into(),
    };
    for condition in [
        Condition::After("A".into()),
        Condition::Branch("X".into(), 1),
        Condition::Repeat("L".into()),
        Condition::Leave("L".into()),
    ] {
        let changed = after(
            &model,
            &[set(&condition, "${a}"), set(&condition, "=a < 1")],
        );
        let element = condition.element(&changed).unwrap();
        assert_eq!(unbraid_model::markup::text_of(element), "=a < 1");
        assert_eq!(after(&changed, &[set(&condition, "")]), model);
    }
    let parallel = set(&Condition::Branch("P".into(), 0), "=a");
    assert_eq!(
        apply(&parse("par[p1]{ - | - }"), &parallel),
        Err(EditError::WrongKind)
    );
}

#[test]
fn a_variable_must_be_free_and_fit_both_engines() {
    let model = parse("A[p1 w:d w:e]; R[p1 c]; xor[p1]{ - | - }");
    let call = |name: &str| Edit::SetVariable {
        object: "d".into(),
        name: name.into(),
    };
    let renamed = after(&model, &[call("orderSum")]);
    assert_eq!(renamed.data[0].variable_name(), "orderSum");
    assert_eq!(after(&renamed, &[call("")]), model);
    for taken in ["e", "c_outcome"] {
        assert_eq!(
            apply(&model, &call(taken)),
            Err(EditError::Taken(taken.into()))
        );
    }
    for invalid in ["order sum", "caseId", "ub_x", "and", "1st"] {
        assert!(matches!(
            apply(&model, &call(invalid)),
            Err(EditError::Invalid(_))
        ));
    }
}
