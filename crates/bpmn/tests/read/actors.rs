//! Lanes and pools become actors.

use unbraid_bpmn::Import;

use crate::support::{assert_has, definitions, export, file, lane, lanes, noted, open, process};

const THREE_TASKS: &str = "start > A > B > C > end";

fn performers(import: &Import) -> Vec<&str> {
    let model = &import.model;
    model
        .leaves()
        .map(|it| model.actor_name(&it.actor))
        .collect()
}

fn in_pool(lanes: &str, after: &str) -> Import {
    let pool =
        "<collaboration><participant id='pool' name='Shop' processRef='process'/></collaboration>";
    open(definitions(
        &[pool, &process("process", THREE_TASKS, lanes), after].concat(),
    ))
}

#[test]
fn lanes_else_the_pool_else_one_participant() {
    let import = in_pool(&lanes(&[("Sales", "start A C end"), ("Stores", "B")]), "");
    assert_eq!(performers(&import), ["Sales", "Stores", "Sales"]);
    assert_eq!(performers(&in_pool("", "")), ["Shop"; 3]);
    let import = open(file(THREE_TASKS, ""));
    assert_eq!(performers(&import), ["Participant"; 3]);
    noted(&import, "one-actor");
}

#[test]
fn the_innermost_lane_counts() {
    let inner = [lane("Sales", "A"), lane("Stores", "B C")].concat();
    let outer = lane("Office", "A B C").replace(
        "</lane>",
        &format!("<childLaneSet>{inner}</childLaneSet></lane>"),
    );
    let import = in_pool(&format!("<laneSet>{outer}</laneSet>"), "");
    assert_eq!(performers(&import), ["Sales", "Stores", "Stores"]);
    assert_has(&noted(&import, "lane"), &["“Office”"]);
}

#[test]
fn unnamed_lanes_stay_apart_and_a_sole_one_is_its_pool() {
    let import = in_pool(
        &lanes(&[("", "A"), ("", "B"), ("", ""), ("Lane 1", "C")]),
        "",
    );
    assert_eq!(import.model.actors.len(), 3);
    assert_eq!(
        performers(&in_pool(&lanes(&[("", "A B C")]), "")),
        ["Shop"; 3]
    );
}

#[test]
fn lanes_of_one_name_are_one_actor() {
    let import = in_pool(
        &lanes(&[("Sales", "A"), ("Stores", "B"), ("Sales", "C")]),
        "",
    );
    assert_eq!(import.model.actors.len(), 2);
    assert_has(&noted(&import, "lane"), &["“Sales”"]);
}

#[test]
fn an_empty_lane_is_an_actor_without_a_file() {
    let import = in_pool(&lanes(&[("Sales", "A B C"), ("Audit", "")]), "");
    assert_eq!(import.model.actors[1].name, "Audit");
    assert_eq!(
        Vec::from_iter(export(&import).keys()),
        ["local/sales.bpmn", "pia.bpmn", "psa.bpmn"]
    );
}

#[test]
fn a_node_in_no_lane_is_placed_by_its_coordinates_or_else_given_to_the_pool() {
    let lanes = lanes(&[("Sales", "A")]).replace("<lane ", "<lane id='sales' ");
    let shape = |id, size| {
        format!(
            "<bpmndi:BPMNShape bpmnElement='{id}'><dc:Bounds x='-9' y='0' width='{size}' height='{size}'/></bpmndi:BPMNShape>"
        )
    };
    let diagram = format!(
        "<bpmndi:BPMNDiagram>{}{}</bpmndi:BPMNDiagram>",
        shape("sales", 500),
        shape("B", 80)
    );
    let import = in_pool(&lanes, &diagram);
    assert_eq!(performers(&import), ["Sales", "Sales", "Shop"]);
    assert_has(&noted(&import, "lane"), &["“B”"]);
    assert_has(&noted(&import, "no-lane"), &["“C”"]);
}

#[test]
fn the_tasks_of_a_sub_process_are_its_lanes() {
    let extra = lanes(&[("Sales", "A"), ("Stores", "S")])
        + "<subProcess id='S'><task id='B'/></subProcess>";
    assert_eq!(
        performers(&open(file("A > S", &extra))),
        ["Sales", "Stores"]
    );
}

#[test]
fn the_lane_of_a_gateway_decides() {
    let import = open(file(
        "A > x > B; x > C",
        &lanes(&[("Clerk", "A B C"), ("Head", "x")]),
    ));
    assert_eq!(performers(&import), ["Clerk", "Head", "Clerk", "Clerk"]);
}

#[test]
fn awkward_names_neither_collide_nor_leave_the_folder() {
    let names = [
        "Bank",
        "BANK",
        "../../bank",
        "a/b",
        "a\\b",
        "..",
        "CON",
        "銀行",
        "商店",
    ];
    let tasks: Vec<String> = (0..names.len()).map(|n| format!("T{n}")).collect();
    let all: Vec<(&str, &str)> = names
        .into_iter()
        .zip(tasks.iter().map(String::as_str))
        .collect();
    let import = open(file(&tasks.join(" > "), &lanes(&all)));
    assert_eq!(performers(&import), names);
    let files = export(&import);
    let locals: Vec<&str> = files
        .keys()
        .filter_map(|it| it.strip_prefix("local/")?.strip_suffix(".bpmn"))
        .collect();
    assert_eq!(locals.len(), names.len());
    let is_plain = |c: char| matches!(c, 'a'..='z' | '0'..='9' | '_');
    assert!(
        locals
            .iter()
            .all(|it| it.chars().all(is_plain) && *it != "con"),
        "{locals:?}"
    );
}

#[test]
fn a_lane_called_chain_is_a_participant() {
    let import = open(file(
        THREE_TASKS,
        &lanes(&[("Chain", "A"), ("chain", "B C")]),
    ));
    assert!(import.model.leaves().all(|it| !it.actor.is_chain()));
    assert!(!export(&import).contains_key("chain.bpmn"));
    noted(&import, "lane-called-chain");
}

#[test]
fn a_node_in_several_lanes_goes_to_the_first() {
    let import = in_pool(&lanes(&[("Sales", "A B"), ("Stores", "B C")]), "");
    assert_eq!(performers(&import), ["Sales", "Sales", "Stores"]);
    assert_has(&noted(&import, "lane"), &["“B”"]);
}
