//! Each edit, through undo and redo.

use unbraid_model::table::{DecisionTable, Row};
use unbraid_model::{
    Access, ActorId, DataType, Edit, EditError, Element, Global, History, MAX_DEPTH, Shape,
    Storage, apply,
};
use unbraid_testkit::{parse, print};

use crate::support::{body, branch, nodes, root, task, text};

const CHOICE: &str = "A[p1]; R[p1 c]; xor[p1]{ B[p2] | C[p1] }; D[p2]";
const LOOP: &str = "loop[p1]{ A[p1]; R[p2 c] }";

#[track_caller]
fn edited(model: Global, edits: &[Edit]) -> Global {
    let mut history = History::new(model.clone());
    history.apply(edits).unwrap();
    let after = history.current().clone();
    assert!(history.undo() && !history.can_undo());
    assert_eq!(**history.current(), model);
    assert!(history.redo() && !history.can_redo());
    assert_eq!(*history.current(), after);
    Global::clone(&after)
}

#[track_caller]
fn gives(model: &str, edit: Edit, expected: &str) {
    assert_eq!(text(&edited(parse(model), &[edit])), expected);
}

#[track_caller]
fn refused(model: &str, edit: Edit, expected: EditError) {
    assert_eq!(apply(&parse(model), &edit), Err(expected));
}

fn insert(at: unbraid_model::Slot, shape: Shape) -> Edit {
    Edit::Insert { at, shape }
}

fn move_to(ids: &str, to: unbraid_model::Slot) -> Edit {
    let nodes = nodes(ids);
    Edit::Move { nodes, to }
}

fn wrap(ids: &str, shape: Shape) -> Edit {
    let nodes = nodes(ids);
    Edit::Wrap { nodes, shape }
}

fn rename(element: Element, name: &str) -> Edit {
    let name = name.into();
    Edit::Rename { element, name }
}

#[test]
fn a_block_arrives_whole() {
    for (shape, expected) in [
        (Shape::Task, "task[p2]"),
        (Shape::Exclusive, "decide[p2 decision]; xor[p2]{ - | - }"),
        (Shape::Parallel, "par[p2]{ - | - }"),
        (Shape::Loop, "loop[p2]{ repeat[p2 again] }"),
        (Shape::SubProcess, "sub[p2]{ task[p2] }"),
    ] {
        gives(
            "A[p2]; B[p1]",
            insert(root(1), shape),
            &format!("A[p2]; {expected}; B[p1]"),
        );
    }
}

#[test]
fn a_new_task_takes_the_nearest_participant() {
    let add = |at| insert(at, Shape::Task);
    gives("A[p2]; B[p1]", add(root(0)), "task[p2]; A[p2]; B[p1]");
    gives(
        "A[p1]; B[p2]; par[chain]{ - | - }",
        add(branch("P", 1, 0)),
        "A[p1]; B[p2]; par[chain]{ - | task[p2] }",
    );
    gives(
        "A[chain onChain]",
        add(root(1)),
        "A[chain onChain]; task[chain onChain]",
    );
}

#[test]
fn nothing_comes_after_a_rule_task() {
    refused(
        CHOICE,
        insert(root(2), Shape::Task),
        EditError::AfterRuleTask,
    );
    refused(
        LOOP,
        insert(body("L", 2), Shape::Task),
        EditError::AfterRuleTask,
    );
    refused(LOOP, insert(root(2), Shape::Task), EditError::NoSuchFlow);
}

#[test]
fn a_rule_task_and_its_block_move_and_go_as_one() {
    for id in ["R", "X", "X_join", "R B"] {
        gives(
            CHOICE,
            move_to(id, root(4)),
            "A[p1]; D[p2]; R[p1 c]; xor[p1]{ B[p2] | C[p1] }",
        );
        gives(CHOICE, Edit::Delete { nodes: nodes(id) }, "A[p1]; D[p2]");
    }
}

#[test]
fn items_from_anywhere_move_in_the_order_of_reading() {
    gives(
        CHOICE,
        move_to("D A B", branch("X", 1, 1)),
        "R[p1 c]; xor[p1]{ - | C[p1]; A[p1]; B[p2]; D[p2] }",
    );
    refused(
        CHOICE,
        move_to("R", branch("X", 0, 0)),
        EditError::IntoItself,
    );
}

#[test]
fn the_rule_task_of_a_loop_stays_last() {
    refused(LOOP, move_to("R", root(0)), EditError::ClosesLoop);
    refused(
        LOOP,
        Edit::Delete { nodes: nodes("R") },
        EditError::ClosesLoop,
    );
    gives(LOOP, move_to("A R", root(0)), "A[p1]; loop[p1]{ R[p2 c] }");
    gives(
        LOOP,
        wrap("A R", Shape::SubProcess),
        "loop[p1]{ sub[p1]{ A[p1] }; R[p2 c] }",
    );
}

#[test]
fn wrapping_takes_the_whole_run() {
    gives(
        "A[p1]; B[p2]; C[p1]; D[p1]",
        wrap("D B", Shape::Exclusive),
        "A[p1]; decide[p2 decision]; xor[p2]{ B[p2]; C[p1]; D[p1] | - }",
    );
    gives(
        "A[p1]",
        wrap("A", Shape::Loop),
        "loop[p1]{ A[p1]; repeat[p1 again] }",
    );
    refused(CHOICE, wrap("A B", Shape::Loop), EditError::NotOneSequence);
}

#[test]
fn unwrapping_keeps_all_but_the_rule_task() {
    let unwrap = |id: &str| Edit::Unwrap { node: id.into() };
    gives(CHOICE, unwrap("X_join"), "A[p1]; B[p2]; C[p1]; D[p2]");
    gives(LOOP, unwrap("L"), "A[p1]");
    refused(CHOICE, unwrap("A"), EditError::WrongKind);
}

#[test]
fn loops_and_sub_processes_turn_into_each_other() {
    let set = |id: &str, looping| Edit::SetLooping {
        node: id.into(),
        looping,
    };
    gives(LOOP, set("L", false), "sub[p1]{ A[p1] }");
    gives(
        "sub[p1]{ A[p2] }",
        set("S", true),
        "loop[p1]{ A[p2]; repeat[p2 again] }",
    );
}

#[test]
fn branches_come_go_and_change_places() {
    let block = || "X".into();
    let (from, to, index) = (2, 0, 1);
    let edits = [
        Edit::AddBranch { block: block() },
        Edit::MoveBranch {
            block: block(),
            from,
            to,
        },
    ];
    let model = edited(parse(CHOICE), &edits);
    assert_eq!(
        text(&model),
        "A[p1]; R[p1 c]; xor[p1]{ - | B[p2] | C[p1] }; D[p2]"
    );
    assert_eq!(unbraid_model::check(&model), []);
    gives(
        CHOICE,
        Edit::RemoveBranch {
            block: block(),
            index,
        },
        "A[p1]; B[p2]; D[p2]",
    );
}

fn with_table() -> Global {
    let row = |test: &str, outcome: &str| Row {
        tests: vec![test.into()],
        outcome: outcome.into(),
    };
    let table = Some(DecisionTable {
        inputs: vec!["d".into()],
        rows: vec![row("\"a\"", "o1"), row("\"b\"", "o2")],
        default: "o1".into(),
    });
    let model =
        parse("W[p1 w:d]; R[p1 c]; xor[p1]{ - | - | - }; loop[p1]{ Q[p1 e repeats:c=o1+o2] }");
    let task = "R".into();
    edited(model, &[Edit::SetTable { task, table }])
}

fn table(model: &Global) -> &DecisionTable {
    task(model, "R")
        .decision
        .as_ref()
        .unwrap()
        .table
        .as_ref()
        .unwrap()
}

#[test]
fn tables_and_repeats_follow_their_outcomes() {
    let set = |outcome: &str| Edit::SetOutcome {
        block: "X".into(),
        index: 0,
        outcome: outcome.into(),
    };
    let model = edited(with_table(), &[set(" very low ")]);
    assert!(text(&model).contains("repeats:c=very_low+o2"));
    assert_eq!(table(&model).rows[0].outcome.as_str(), "very_low");
    assert_eq!(
        apply(&model, &set("o2")),
        Err(EditError::Taken("o2".into()))
    );
    assert_eq!(apply(&model, &set(" ")), Err(EditError::Blank));

    let (block, index) = ("X".into(), 0);
    let model = edited(model, &[Edit::RemoveBranch { block, index }]);
    assert!(text(&model).contains("repeats:c=o2]"));
    assert_eq!(
        (table(&model).rows.len(), table(&model).default.as_str()),
        (1, "o3")
    );
}

#[test]
fn a_table_tests_what_its_task_reads() {
    assert_eq!(task(&with_table(), "R").reads, ["d".into()]);
    let model = edited(with_table(), &[Edit::RemoveData { object: "d".into() }]);
    assert!(text(&model).starts_with("W[p1]; R[p1 c];"));
    assert!(table(&model).inputs.is_empty() && table(&model).rows[0].tests.is_empty());
}

#[test]
fn a_renamed_decision_keeps_its_block_and_its_repeats() {
    let rename = |name: &str| Edit::RenameDecision {
        task: "R".into(),
        name: name.into(),
    };
    let model = edited(with_table(), &[rename("risk")]);
    assert!(text(&model).contains("repeats:risk="));
    let before = unbraid_model::check(&with_table());
    assert_eq!(unbraid_model::check(&model), before);
    assert_eq!(
        apply(&model, &rename("e")),
        Err(EditError::Taken("e".into()))
    );
}

#[test]
fn a_rule_task_cannot_write() {
    let edit = Edit::SetAccess {
        task: "R".into(),
        object: "d".into(),
        access: Access::Write,
        granted: true,
    };
    assert_eq!(apply(&with_table(), &edit), Err(EditError::RuleTaskWrites));
}

#[test]
fn names_keep_all_that_xml_can_hold() {
    let edit = rename(
        Element::Node("A".into()),
        " <b>\u{0}\u{8}&\r\n询价\u{FFFF} ",
    );
    assert_eq!(
        task(&edited(parse(CHOICE), &[edit]), "A").name,
        "<b>&\n询价"
    );
}

#[test]
fn actor_ids_are_safe_file_names() {
    let names = ["Zürich Re", "../P1", "Chain", "NUL", "3M", "买方", "卖方"];
    let edits = names.map(|name| Edit::AddActor { name: name.into() });
    let model = edited(parse("A[p1]"), &edits);
    let ids: Vec<_> = model.actors.iter().map(|actor| actor.id.as_str()).collect();
    assert_eq!(
        ids,
        [
            "p1",
            "zurich_re",
            "p1_2",
            "chain_2",
            "nul_2",
            "actor_3m",
            "actor",
            "actor_2"
        ]
    );
    assert!(model.actors.iter().map(|actor| actor.colour).eq(0..8));
}

#[test]
fn only_stand_in_ids_follow_a_new_name() {
    let edits = [
        rename(Element::Actor("participant".into()), "Buyer"),
        rename(Element::Actor("buyer".into()), "Customer"),
        rename(Element::Data("data".into()), "Unit price"),
        rename(Element::Data("unit_price".into()), "Cost"),
    ];
    let model = edited(parse("A[participant w:data]"), &edits);
    assert_eq!(
        print(&model),
        "(start buyer, end buyer): A[buyer w:unit_price]"
    );
}

#[test]
fn a_new_decision_follows_the_first_name_of_its_rule_task() {
    let insert = || Edit::Insert {
        at: root(0),
        shape: Shape::Exclusive,
    };
    let edits = [
        insert(),
        rename(Element::Node("decide".into()), "In stock?"),
        rename(Element::Node("in_stock".into()), "Available?"),
        insert(),
        rename(Element::Node("decide".into()), "In stock?"),
        insert(),
        rename(Element::Node("decide".into()), "询价"),
    ];
    let model = edited(parse("A[p1]"), &edits);
    let decisions: Vec<_> = model.leaves().filter_map(|it| it.decision_id()).collect();
    let decisions: Vec<_> = decisions.iter().map(|it| it.as_str()).collect();
    assert_eq!(decisions, ["decision", "in_stock_2", "in_stock"]);
}

#[test]
fn data_ids_step_around_node_ids() {
    let edit = Edit::AddData {
        name: "Start".into(),
        storage: Storage::Digest,
        data_type: DataType::Json,
    };
    let created = apply(&parse("A[p1]"), &edit).unwrap().created;
    assert_eq!(created, [Element::Data("start_2".into())]);
}

#[test]
fn a_removed_actor_leaves_everything_to_its_heir() {
    let remove = |heir: &str| Edit::RemoveActor {
        actor: "p1".into(),
        heir: heir.into(),
    };
    let model = edited(parse(&format!("(end p1): {LOOP}")), &[remove("p2")]);
    assert_eq!(
        print(&model),
        "(start p2, end p2): loop[p2]{ A[p2]; R[p2 c] }"
    );
    assert_eq!(model.actors.len(), 1);
    refused(LOOP, remove("p1"), EditError::NoHeir);
    refused(LOOP, remove("chain"), EditError::NoHeir);
}

#[test]
fn start_and_end_follow_their_items_unless_assigned() {
    let (nodes, actor) = (nodes("start B"), ActorId::chain());
    let model = edited(parse("A[p1]; B[p2]"), &[Edit::SetActor { nodes, actor }]);
    assert_eq!(
        print(&model),
        "(start chain, end chain): A[p1]; B[chain onChain]"
    );
    let event = "start".into();
    assert_eq!(
        edited(model, &[Edit::DeriveActor { event }])
            .start
            .actor
            .as_str(),
        "p1"
    );
}

#[test]
fn nesting_stops_at_the_limit() {
    let mut history = History::new(parse("A[p1]"));
    let wrap = [wrap("A", Shape::SubProcess)];
    (0..MAX_DEPTH).for_each(|_| drop(history.apply(&wrap).unwrap()));
    assert_eq!(history.apply(&wrap), Err(EditError::PastLimit));
}

#[test]
fn refused_and_idle_edits_leave_no_step() {
    let mut history = History::new(parse(CHOICE));
    let half = [insert(root(0), Shape::Task), insert(root(9), Shape::Task)];
    assert!(history.apply(&half).is_err());
    history.apply(&[move_to("A", root(1))]).unwrap();
    assert!(!history.can_undo());
    assert_eq!(**history.current(), parse(CHOICE));
}

#[test]
fn clearing_documentation_leaves_no_trace() {
    let document = |text: &str| Edit::SetDocumentation {
        element: Element::Node("A".into()),
        text: text.to_owned(),
    };
    let documented = edited(parse(CHOICE), &[document(" Why\r\nand how ")]);
    let foreign = task(&documented, "A").foreign.as_ref().unwrap();
    assert_eq!(foreign.documentation, ["Why\nand how"]);
    assert_eq!(edited(documented, &[document(" ")]), parse(CHOICE));
}
