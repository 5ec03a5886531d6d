//! The ids that names become, and what messages call an element without a name.

use unbraid_bpmn::Import;
use unbraid_model::Item;

use crate::support::{assert_has, attempt, export, file, lanes, noted, open, original, refusal};

fn outcomes(import: &Import) -> Vec<String> {
    let block = import.model.body.iter().find_map(|item| match item {
        Item::Block(block) => Some(block),
        _ => None,
    });
    let branches = block.unwrap().branches.iter();
    branches
        .map(|it| it.outcome.as_ref().unwrap().to_string())
        .collect()
}

fn labelled(label: &str) -> String {
    let label = label.replace('&', "&amp;").replace('<', "&lt;");
    file("start > x -L> A; x -other> B", "").replace("name='L'", &format!("name='{label}'"))
}

#[test]
fn an_outcome_says_what_its_label_compares() {
    let import = open(original("comparison-labels-lose-operator"));
    assert_eq!(outcomes(&import), ["more_than_500", "at_most_500"]);
    for (label, outcome) in [
        ("age>=18", "age_at_least_18"),
        ("≤ 5 kg", "at_most_5_kg"),
        ("< -5", "less_than_minus_5"),
        ("+5", "plus_5"),
        ("= 1.5", "is_1_point_5"),
        ("a != b", "a_is_not_b"),
        ("<> 0", "is_not_0"),
        ("${!paid && n == 2}", "not_paid_and_n_is_2"),
        ("100-500", "is_100_to_500"),
        ("€100 – €500", "is_100_to_500"),
        ("[-10..-5]", "minus_10_to_minus_5"),
        ("500+", "is_500_or_more"),
        ("A+", "a_plus"),
        ("A-", "a_minus"),
        ("-", "minus"),
        ("сумма > 5", "summa_more_than_5"),
        (
            "the total amount of all of the orders of the customer > 500",
            "all_of_the_orders_of_the_customer_more_than_500",
        ),
        // These signs compare nothing.
        ("Follow-up!", "follow_up"),
        ("ok -> go on...", "ok_go_on"),
        ("COVID-19", "covid_19"),
        ("500", "option_500"),
    ] {
        assert_eq!(outcomes(&open(labelled(label)))[0], outcome, "{label}");
    }
}

#[test]
fn a_file_of_unbraids_keeps_the_outcomes_that_it_has_had() {
    let own = "<definitions xmlns:ub='urn:unbraid:bpmn:1' ub:stage='global' ";
    let import = attempt(labelled("> 500").replace("<definitions ", own)).unwrap();
    assert_eq!(outcomes(&import)[0], "option_500");
}

#[test]
fn names_in_any_script_give_readable_files() {
    let names = [
        "Покупатель",
        "Πωλητής",
        "银行",
        "Łódź",
        "Straßenbau",
        "Ka\u{308}ufer",
        "★",
    ];
    let tasks = ["A", "B", "C", "D", "E", "F", "G"];
    let lanes = lanes(&Vec::from_iter(names.into_iter().zip(tasks)));
    let import = open(file(&tasks.join(" > "), &lanes));
    let ids = Vec::from_iter(import.model.actors.iter().map(|it| it.id.as_str()));
    assert_eq!(
        ids,
        [
            "pokupatel",
            "poletes",
            "yin_xing",
            "lodz",
            "strasenbau",
            "kaufer",
            "actor"
        ]
    );
    assert_has(&export(&import)["local/pokupatel.bpmn"], &["Покупатель"]);
    assert_eq!(outcomes(&open(labelled("Отказ")))[0], "otkaz");
}

#[test]
fn an_element_without_a_name_is_called_by_its_kind_lane_and_neighbours() {
    let extra = lanes(&[("Shop", "A C"), ("Bank", "sid-1 B")]) + "<complexGateway id='sid-1'/>";
    let problem = refusal(file("start > A > x > sid-1 > B > end; sid-1 > C", &extra));
    assert_has(
        &problem.message,
        &["The complex gateway between “A” and “B” (lane “Bank”) "],
    );
    assert_eq!(problem.element.as_deref(), Some("sid-1"));

    let problem = refusal(file(
        "start > A; sid-2 > B",
        &(lanes(&[("Shop", "A"), ("Bank", "B")])
            + "<boundaryEvent id='sid-2' attachedToRef='A' cancelActivity='false'/>"),
    ));
    assert_has(&problem.message, &["The boundary event on “A” starts"]);

    let import = open(file("start > x > A > end", ""));
    assert_has(
        &noted(&import, "idle-gateway"),
        &["the exclusive gateway before “A”"],
    );
    let import = open(file("A > B; A > B", ""));
    assert_has(
        &noted(&import, "double-flow"),
        &["the flow from “A” to “B”"],
    );
}

#[test]
fn so_is_a_task_of_the_finished_model() {
    let nodes = "<serviceTask id='sid-1' camunda:expression='${1}' camunda:resultVariable='n'/>
        <serviceTask id='B' name='B' camunda:expression='${n}'/>";
    let extra = lanes(&[("Shop", "sid-1"), ("Bank", "B")]) + nodes;
    assert_has(
        &noted(&open(file("sid-1 > B", &extra)), "crossing-variable"),
        &["set by the service task before “B” (lane “Shop”)"],
    );
}
