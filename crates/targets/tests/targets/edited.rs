//! What is set in the editor reaches both engines, and what the editor says of a task is so.

use unbraid_bpmn::code::{Basis, ConditionOf, Engine, Performer, rename_variable};
use unbraid_model::{Edit, Exec, Global, Setting, Task, TaskKind, apply_all};
use unbraid_targets::{Target, export_warnings};
use unbraid_testkit::parse;

use crate::support::{FOR_CAMUNDA_7, FOR_CAMUNDA_8, File, derived, export, opened};

const ENGINES: [(Engine, Target); 2] = [
    (Engine::Camunda7, Target::Camunda7),
    (Engine::Camunda8, Target::Camunda8),
];
const CHOICE: &str = "A[p2 w:price w:note]; B[p1 w:stock]; R[p1 c]; xor[p1]{ - | - }";

fn edited(model: &Global, edits: &[Edit]) -> Global {
    apply_all(model, edits).expect("the edits apply").model
}

fn set(task: &str, setting: Setting, value: &str) -> Edit {
    let (task, value) = (task.into(), value.into());
    Edit::SetSetting {
        task,
        setting,
        value,
    }
}

fn of_kind(task: &str, kind: TaskKind) -> Edit {
    let task = task.into();
    Edit::SetKind { task, kind }
}

fn task<'a>(model: &'a Global, id: &str) -> &'a Task {
    let found = model.leaves().find(|it| it.id.as_str() == id);
    found.expect("the task exists")
}

fn first_condition(model: &Global) -> ConditionOf<'_> {
    ConditionOf::task(model, task(model, "R")).remove(0)
}

fn with_condition(model: &Global, typed: &str) -> Global {
    let edits = first_condition(model).edits(typed);
    edited(model, &edits.expect("the condition is valid"))
}

/// The model of p1 for each engine, none with a warning.
fn locals(model: &Global) -> [String; 2] {
    ENGINES.map(|(_, target)| {
        let warnings = export_warnings(&derived(model.clone()), target);
        assert_eq!(
            Vec::from_iter(warnings.iter().map(|it| &it.message)),
            [""; 0]
        );
        export(model.clone(), target)["local/p1.bpmn"].clone()
    })
}

#[test]
fn settings_reach_both_engines() {
    let edits = [
        set("A", Setting::Assignee, "=clerk"),
        set("A", Setting::CandidateGroups, "sales, audit,"),
        set("A", Setting::Form, "order"),
        of_kind("B", TaskKind::Service),
        set("B", Setting::Topic, "mail"),
        of_kind("C", TaskKind::Call),
        set("C", Setting::CalledProcess, "${next}"),
        set("D", Setting::Assignee, "anna"),
        set("D", Setting::Form, "https://example.org/pay"),
    ];
    let [seven, eight] = locals(&edited(
        &parse("A[p1]; B[p1]; C[p1]; D[p1 onChain w:n/onChain]"),
        &edits,
    ));
    let (seven, eight) = (File::new(&seven), File::new(&eight));
    for (id, attribute, element, its_attribute, values) in [
        (
            "A",
            "camunda:assignee",
            "assignmentDefinition",
            "assignee",
            ["${clerk}", "=clerk"],
        ),
        (
            "A",
            "camunda:candidateGroups",
            "assignmentDefinition",
            "candidateGroups",
            ["sales,audit"; 2],
        ),
        (
            "A",
            "camunda:formRef",
            "formDefinition",
            "formId",
            ["order"; 2],
        ),
        ("B", "camunda:topic", "taskDefinition", "type", ["mail"; 2]),
        (
            "C",
            "calledElement",
            "calledElement",
            "processId",
            ["${next}", "=next"],
        ),
        (
            "D_form",
            "camunda:assignee",
            "assignmentDefinition",
            "assignee",
            ["anna"; 2],
        ),
        (
            "D_form",
            "camunda:formKey",
            "formDefinition",
            "externalReference",
            ["https://example.org/pay"; 2],
        ),
    ] {
        let found = [
            seven.id(id).get(attribute),
            eight.id(id).one(element).get(its_attribute),
        ];
        assert_eq!(found, values);
    }
}

#[test]
fn a_condition_gets_its_data_and_follows_a_renamed_variable() {
    let model = with_condition(&parse(CHOICE), "price = \"low\"");
    assert_eq!(task(&model, "R").reads, ["price".into()]);
    let (edits, left) = rename_variable(&model, &"price".into(), "netPrice");
    assert!(left.is_empty());
    let [seven, eight] = locals(&edited(&model, &edits));
    assert_eq!(
        File::new(&seven).id("R").get("camunda:expression"),
        "${(netPrice == 'low') ? 'true' : 'false'}"
    );
    assert_eq!(
        File::new(&eight).id("R").one("script").get("expression"),
        r#"=if (netPrice = "low") then "true" else "false""#
    );
    let coded = with_condition(&model, "${empty price}");
    assert_eq!(
        rename_variable(&coded, &"price".into(), "x").1,
        [task(&coded, "R")]
    );
}

#[test]
fn the_decider_s_variables_come_first_and_doubts_are_told() {
    let model = parse(&format!(
        "Q[p1 q]; xor[p1]{{ - | - }}; {CHOICE}; Z[p1 w:later]"
    ));
    let offered = first_condition(&model).variables().into_iter();
    assert_eq!(
        Vec::from_iter(offered.map(|it| it.name)),
        ["stock", "q_outcome", "price", "note"]
    );
    for (typed, expected) in [
        ("stock = \"low\"", None),
        ("stok = 1", Some("Nothing in the model sets “stok”")),
        ("stock > 1", Some("set its type to Integer")),
        ("${empty stock}", Some("Only Camunda 7")),
    ] {
        let doubt = first_condition(&with_condition(&model, typed)).doubt();
        assert_eq!(doubt.is_some(), expected.is_some(), "{typed}");
        assert!(
            doubt
                .unwrap_or_default()
                .contains(expected.unwrap_or_default())
        );
    }
}

#[test]
fn a_person_is_announced_just_where_the_export_asks_one() {
    let choice = parse(CHOICE);
    let on_chain = Edit::SetExec {
        tasks: vec!["R".into()],
        exec: Exec::OnChain,
    };
    let mut models = vec![
        opened(FOR_CAMUNDA_7),
        opened(FOR_CAMUNDA_8),
        parse("A[p1 onChain]; B[p1 onChain w:n/onChain]; C[chain onChain]"),
        with_condition(&parse("R[p1 c]; xor[p1]{ - | - | - }"), "a"),
        with_condition(&parse("loop[p1]{ R[p1 c] }"), "a"),
        edited(&with_condition(&choice, "a"), &[on_chain]),
        edited(&choice, &[set("R", Setting::Topic, "rate")]),
        edited(&choice, &[set("A", Setting::Topic, "rate")]),
    ];
    models.extend(["", "a", "${empty a}", "=a.b"].map(|it| with_condition(&choice, it)));
    let kinds = &TaskKind::ALL[..TaskKind::ALL.len() - 3];
    for kind in kinds {
        models.push(edited(
            &parse("A[p1]; B[p1 w:d]"),
            &["A", "B"].map(|it| of_kind(it, *kind)),
        ));
    }
    for (model, (engine, target)) in models
        .iter()
        .flat_map(|it| ENGINES.map(|engine| (it, engine)))
    {
        let files = export(model.clone(), target);
        for task in model.leaves() {
            let local = files.get(&format!("local/{}.bpmn", task.actor));
            let is_asked = local.is_some_and(|xml| {
                let serves = |id: &str| id == task.id.as_str();
                let file = File::new(xml);
                (file.all("userTask").iter())
                    .any(|it| serves(it.get("id")) || serves(it.get("ub:ref")))
            });
            let is_announced = match Basis::of(model, task, engine) {
                Some(basis) => basis == Basis::Person,
                None => Performer::of(model, task) == Performer::Person,
            };
            assert_eq!(is_announced, is_asked, "{engine:?} {task:#?}");
        }
    }
}
