//! Ids from first names, and ids that are typed.

use unbraid_model::{
    DataType, Edit, EditError, Element, Global, Item, NodeId, Shape, Storage, apply, apply_all,
};
use unbraid_testkit::parse;

use crate::support::{after, nodes, root};

fn insert(shape: Shape) -> Edit {
    Edit::Insert { at: root(0), shape }
}

fn name(id: &str, name: &str) -> Edit {
    let (element, name) = (Element::Node(id.into()), name.into());
    Edit::Rename { element, name }
}

fn set_id(node: &str, id: &str) -> Edit {
    let (node, id) = (node.into(), id.into());
    Edit::SetId { node, id }
}

/// The ids of all nodes, and after a bar those of the decisions.
fn ids(model: &Global) -> String {
    let nodes = model.items().flat_map(Item::node_ids).map(NodeId::as_str);
    let decisions = model.deciders().map(|it| it.decision.as_str());
    Vec::from_iter(nodes.chain(["|"]).chain(decisions)).join(" ")
}

#[test]
fn a_first_name_gives_ids_to_all_that_came_with_the_element() {
    for (shape, id, expected) in [
        (Shape::Task, "task", "in_stock |"),
        (Shape::Wait, "wait", "in_stock |"),
        (
            Shape::Exclusive,
            "decide",
            "in_stock in_stock_split in_stock_join | in_stock",
        ),
        (Shape::Parallel, "split", "in_stock in_stock_join |"),
        (
            Shape::Loop,
            "loop",
            "in_stock in_stock_start in_stock_end repeat | again",
        ),
        (
            Shape::Loop,
            "repeat",
            "loop loop_start loop_end in_stock | in_stock",
        ),
        (
            Shape::FirstEvent,
            "first",
            "in_stock in_stock_received in_stock_late in_stock_ways in_stock_ways_join | in_stock",
        ),
        (
            Shape::Frame,
            "task",
            "in_stock_frame in_stock_frame_start in_stock_frame_end in_stock_frame_late in_stock \
             in_stock_frame_ways in_stock_frame_ways_join | in_stock_deadline",
        ),
    ] {
        let drawn = after(&parse("-"), &[insert(shape)]);
        assert_eq!(ids(&after(&drawn, &[name(id, "In stock?")])), expected);
        let created = apply(&drawn, &name(id, "In stock?")).unwrap().created;
        assert_eq!(created, [Element::Node("in_stock".into())]);
    }
}

#[test]
fn an_id_is_unique_and_in_ascii() {
    for (typed, expected) in [
        ("Ship", "ship_2"),
        ("End", "end_2"),
        ("Zażółć gęślą", "zazolc_gesla"),
        ("Проверить счёт", "proverit_schet"),
        ("Έλεγχος", "elegchos"),
        ("2nd try", "task_2nd_try"),
        ("询价", "task"),
    ] {
        let model = after(
            &parse("ship[p1]"),
            &[insert(Shape::Task), name("task", typed)],
        );
        assert_eq!(ids(&model), format!("{expected} ship |"));
    }
}

#[test]
fn only_the_first_name_of_a_drawn_element_counts() {
    let later = |id| [name(id, ""), name(id, "Other")];
    let drawn = after(&parse("-"), &[insert(Shape::Task), name("task", " ")]);
    for (first, id) in [("Ship", "ship"), ("询价", "task")] {
        let named = after(&drawn, &[name("task", first)]);
        assert_eq!(ids(&after(&named, &later(id))), format!("{id} |"));
    }
    assert_eq!(
        ids(&after(&parse("task_4[p1]"), &later("task_4"))),
        "task_4 |"
    );
    let chosen = after(&drawn, &[set_id("task", "mine"), name("mine", "Ship")]);
    assert_eq!(ids(&chosen), "mine |");
}

#[test]
fn a_deadline_s_decision_is_called_after_its_work() {
    let (nodes, shape) = (nodes("Ship"), Shape::Frame);
    let model = after(&parse("Ship[p1]"), &[Edit::Wrap { nodes, shape }]);
    assert!(ids(&model).ends_with("| ship_deadline"));
}

#[test]
fn a_task_does_not_take_the_variable_of_its_namesake() {
    let add = Edit::AddData {
        name: "Order".into(),
        storage: Storage::OffChain,
        data_type: DataType::String,
    };
    let model = after(&parse("order[p1]"), &[add.clone(), add]);
    let names = model
        .data
        .iter()
        .map(|it| (it.id.as_str(), it.variable_name()));
    assert_eq!(
        Vec::from_iter(names),
        [("order_2", "order".into()), ("order_3", "order_3".into())]
    );
}

#[test]
fn a_typed_id_must_be_valid_and_free() {
    let model = parse("A[p1 w:d]; frame[p1 f implicit]{ B[p2] }; xor[p1]{ done: - | late: - }");
    let changed = after(
        &model,
        &[set_id("process", " order-1 "), set_id("B", "ship")],
    );
    assert_eq!(changed.id.as_str(), "order-1");
    assert!(changed.item_of(&"ship".into()).is_some());
    for taken in ["A", "d", "start"] {
        let refusal = apply_all(&model, &[set_id("process", taken)]);
        assert_eq!(refusal, Err(EditError::Taken(taken.into())));
    }
    for invalid in ["", "my order", "1st", "größe", &"a".repeat(101)] {
        let refusal = apply(&model, &set_id("A", invalid)).unwrap_err();
        assert!(refusal.to_string().starts_with("An id begins"), "{invalid}");
    }
}
