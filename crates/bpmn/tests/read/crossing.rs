//! Variables that one party's forms and code set, and another's use.

use unbraid_bpmn::Import;
use unbraid_model::CheckedModel;
use unbraid_targets::{Target, export_warnings};

use crate::support::{assert_has, file, lanes, noted, open, original, outline};

fn sets(id: &str, variable: &str, value: &str) -> String {
    format!(
        "<serviceTask id='{id}' name='{id}' camunda:expression='${{{value}}}' camunda:resultVariable='{variable}'/>"
    )
}

fn uses(id: &str, variable: &str) -> String {
    format!("<serviceTask id='{id}' name='{id}' camunda:expression='${{log.write({variable})}}'/>")
}

fn worker(id: &str) -> String {
    format!("<serviceTask id='{id}' name='{id}' camunda:type='external' camunda:topic='t'/>")
}

fn script(id: &str, source: &str) -> String {
    format!(
        "<scriptTask id='{id}' name='{id}' scriptFormat='groovy'><script>{source}</script></scriptTask>"
    )
}

/// Tasks whose ids begin with S are the Shop's, with B the Bank's, and with C the Carrier's.
fn opened(sketch: &str, elements: &[String]) -> Import {
    let of = |initial| {
        Vec::from_iter(
            sketch
                .split([' ', ';'])
                .filter(|it| it.starts_with(initial)),
        )
        .join(" ")
    };
    let shop = format!("start {} {} {}", of('S'), of('x'), of('p'));
    let lanes = lanes(&[("Shop", &shop), ("Bank", &of('B')), ("Carrier", &of('C'))]);
    open(file(sketch, &(lanes + &elements.concat())))
}

/// `v: S > B`: each variable with the tasks that write and read it. Exports miss none.
pub(crate) fn passed(import: &Import) -> Vec<String> {
    let checked = CheckedModel::new(import.model.clone()).unwrap();
    let warnings = export_warnings(
        &unbraid_rules::transform(&checked).derived,
        Target::Camunda7,
    );
    assert!(
        warnings.iter().all(|it| it.code != "variable-not-passed"),
        "{warnings:#?}"
    );
    let account = |object: &unbraid_model::DataObject| {
        let [writers, readers] = [true, false].map(|writes| {
            let tasks = import.model.leaves();
            let tasks =
                tasks.filter(|it| if writes { &it.writes } else { &it.reads }.contains(&object.id));
            Vec::from_iter(tasks.map(|it| it.label())).join(", ")
        });
        format!(
            "{}: {writers} > {readers}",
            object.variable.as_ref().unwrap()
        )
    };
    import.model.data.iter().map(account).collect()
}

#[test]
fn a_variable_that_crosses_becomes_a_data_object() {
    let import = open(original("condition-variable-on-other-engine"));
    assert_eq!(passed(&import), ["amount: Enter order > Large?"]);
    assert_has(
        &noted(&import, "crossing-variable"),
        &["“amount”", "“Bank” now learns it"],
    );
    assert!(!import.notes.iter().any(|it| it.changes_behaviour()));
}

#[test]
fn nobody_learns_a_value_that_is_overwritten_before_they_use_it() {
    let elements = [
        sets("S", "v", "1"),
        sets("B1", "v", "2"),
        uses("B2", "v"),
        uses("C", "v"),
    ];
    assert_eq!(
        passed(&opened("start > S > B1 > B2", &elements[..3])),
        [""; 0]
    );
    assert_eq!(
        passed(&opened("start > S > B1 > B2 > C", &elements)),
        ["v: B1 > C"]
    );
}

#[test]
fn a_value_comes_round_a_loop() {
    let elements = [sets("S1", "v", "0"), uses("S2", "v"), sets("B", "v", "1")];
    let import = opened("start > S1 > S2 > B > x > S2; x > end", &elements);
    assert_eq!(passed(&import), ["v: S1, B > S2"]);
}

#[test]
fn a_script_that_may_leave_a_value_is_given_the_earlier_one() {
    let sometimes = script("B", "if (Math.random() > 0) execution.setVariable('v', 2)");
    let import = opened(
        "start > S > B > C",
        &[sets("S", "v", "1"), sometimes, uses("C", "v")],
    );
    assert_eq!(passed(&import), ["v: S, B > B, C"]);
}

#[test]
fn what_nothing_sets_comes_from_the_start_and_nobody_is_asked() {
    let import = opened("start > S > B", &[uses("B", "v")]);
    assert_eq!(passed(&import), ["v: Start the case > B"]);
    assert_eq!(outline(&import.model), "Start the case; S; B");
}

#[test]
fn a_worker_is_not_told_a_value_on_a_guess() {
    let import = opened(
        "start > S > C > B",
        &[worker("S"), worker("C"), uses("B", "v")],
    );
    assert_eq!(passed(&import), ["v: S > B"]);
    assert_has(
        &noted(&import, "variable-source"),
        &["“v”", "“C” would not reach"],
    );
}

#[test]
fn code_that_the_file_does_not_show_is_reported() {
    let import = opened("start > S > B", &[sets("S", "v", "1"), worker("B")]);
    assert_eq!(passed(&import), [""; 0]);
    assert_has(
        &noted(&import, "unseen-variables"),
        &["“B”", "“Bank”", "“v”"],
    );
    let import = opened("start > S > B", &[worker("S"), worker("B")]);
    assert_has(&noted(&import, "unseen-variables"), &["“B”"]);
}

#[test]
fn a_race_is_reported_and_the_model_has_no_error() {
    let elements = [sets("S", "v", "1"), sets("B", "v", "2"), uses("C", "v")];
    let import = opened("start > p1 > S > p2 > C; p1 > B > p2", &elements);
    assert_has(&noted(&import, "variable-race"), &["“v”", "“S” and “B”"]);
}

#[test]
fn a_list_that_crosses_is_reported() {
    let warns = |value: &str| {
        let set = script("S", &format!("execution.setVariable('v', {value})"));
        let import = opened("start > S > B", &[set, uses("B", "v")]);
        import
            .notes
            .iter()
            .any(|it| it.code == "variable-type" && it.changes_behaviour())
    };
    assert!(warns("[1, 2]") && !warns("2") && !warns("'ab'[0]"));
}

#[test]
fn a_worker_may_change_what_its_party_has_set() {
    let elements = [
        sets("S1", "v", "1"),
        worker("S2"),
        worker("C"),
        uses("B", "v"),
    ];
    assert_eq!(
        passed(&opened("start > S1 > S2 > C > B", &elements)),
        ["v: S1, S2 > B"]
    );
}

#[test]
fn a_document_in_a_file_for_an_engine_makes_nobody_wait() {
    let elements = [
        lanes(&[("Shop", "start S"), ("Bank", "B")]),
        "<dataObject id='d' name='Invoice'/><dataObject id='e' name='Prices'/>".into(),
        "<task id='S' name='S'><dataOutputAssociation><targetRef>d</targetRef></dataOutputAssociation></task>".into(),
        worker("B").replace("/>", "><dataInputAssociation><sourceRef>d</sourceRef><sourceRef>e</sourceRef></dataInputAssociation></serviceTask>"),
    ];
    let drawn = file("start > S > B", &elements.concat());
    let import = open(drawn.replace("<process ", "<process isExecutable='true' "));
    assert_eq!(
        passed(&import),
        ["Invoice: S > B", "Prices: Provide Prices > B"]
    );
    let derived = unbraid_rules::transform(&CheckedModel::new(import.model).unwrap()).derived;
    for (_, bytes) in unbraid_targets::local_files(&derived, &"shop".into(), Target::Camunda7) {
        assert!(!String::from_utf8(bytes).unwrap().contains("userTask"));
    }
}

#[test]
fn a_rule_task_whose_result_crosses_hands_its_decision_on() {
    let rule = sets("S", "v", "1").replace("serviceTask", "businessRuleTask");
    let import = opened("start > S > x ?v> B; x > end", &[rule, uses("B", "v")]);
    assert_eq!(outline(&import.model), "S; ask; xor{B | -}");
    assert_eq!(passed(&import), ["v: S > B"]);
}

#[test]
fn a_sub_processs_mapping_reaches_the_parties_in_it() {
    let import = open(original("subprocess-mapping-lost-c8"));
    assert_eq!(passed(&import), ["sum: Begin “Settle”, Prepare > Charge"]);
}

#[test]
fn the_outer_value_comes_back_after_a_sub_process_that_hides_it() {
    let sub = format!(
        "<subProcess id='Sub' name='Sub'><extensionElements><camunda:inputOutput>
           <camunda:inputParameter name='v'>inner</camunda:inputParameter>
         </camunda:inputOutput></extensionElements>{}</subProcess>",
        uses("B1", "v"),
    );
    let lanes = lanes(&[("Shop", "start S Sub"), ("Bank", "B1 B2")]);
    let import = open(file(
        "start > S > Sub > B2",
        &[lanes, sets("S", "v", "1"), sub, uses("B2", "v")].concat(),
    ));
    assert_eq!(passed(&import), ["v: Begin “Sub”, Leave “Sub” > B1, B2"]);
}

#[test]
fn a_drawn_object_gets_the_associations_that_its_variable_lacks() {
    let elements = [
        sets("S", "v", "1"),
        uses("B", "v"),
        "<dataObject id='d' name='v'/>".to_owned(),
    ];
    let import = opened("start > S > B", &elements);
    assert_eq!(passed(&import), ["v: S > B"]);
    assert_eq!(import.model.data[0].id.as_str(), "d");
}

#[test]
fn nobody_is_asked_for_a_drawn_object_that_a_form_or_the_start_provides() {
    let model = open(original("data-variable-named-by-id")).model;
    assert!(!outline(&model).contains("Provide"), "{}", outline(&model));
    let lanes = lanes(&[("Shop", "start S"), ("Bank", "B")]);
    let drawn = file(
        "start > S > B",
        &(lanes + &uses("B", "v") + "<dataObject id='d' name='v'/>"),
    );
    let import = open(drawn.replace("<process ", "<process isExecutable='true' "));
    assert_eq!(passed(&import), ["v: Start the case > B"]);
}

#[test]
fn the_name_of_a_message_or_signal_may_use_a_variable() {
    let roots = "<message id='m' name='paid-${v}'/><signal id='sg' name='${w}'/>";
    let elements = [
        lanes(&[("Shop", "start S1 S2"), ("Bank", "B end")]),
        sets("S1", "v", "1"),
        sets("S2", "w", "1"),
        "<receiveTask id='B' name='B' messageRef='m'/>".to_owned(),
        "<endEvent id='end'><signalEventDefinition signalRef='sg'/></endEvent>".to_owned(),
    ];
    let drawn = file("start > S1 > S2 > B > end", &elements.concat());
    let import = open(drawn.replace("<process ", &format!("{roots}<process ")));
    assert_eq!(passed(&import), ["v: S1 > B", "w: S2 > End the case"]);
}
