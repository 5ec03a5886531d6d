//! What the checks say of decision tables.

use unbraid_model::table::{DecisionTable, Row};
use unbraid_model::{DataType, Edit, Global, apply, apply_all, check};
use unbraid_testkit::parse;

use crate::support::{findings, task};

/// `R` tests an integer and a text. Each row is written `test | test | outcome`.
fn with_rows(rows: &[&str]) -> Global {
    let mut model = parse("W[p1 w:price w:tier]; R[p1 c]; xor[p1]{ A[p1] | - }");
    model.data[0].data_type = DataType::Integer;
    let row = |line: &&str| {
        let mut tests: Vec<String> = line.split('|').map(|it| it.trim().to_owned()).collect();
        let outcome = tests.pop().unwrap().into();
        Row { tests, outcome }
    };
    let table = Some(DecisionTable {
        inputs: vec!["price".into(), "tier".into()],
        rows: rows.iter().map(row).collect(),
        default: "false".into(),
    });
    let task = "R".into();
    apply(&model, &Edit::SetTable { task, table })
        .unwrap()
        .model
}

fn fixed(model: &Global) -> Global {
    let edits = &check(model)[0].fixes[0].edits;
    apply_all(model, edits).unwrap().model
}

#[test]
fn a_sound_table_has_no_findings() {
    let model = with_rows(&[r#"< 100 | "gold" | true"#, "[1..500] | - | false"]);
    assert_eq!(check(&model), []);
}

#[test]
fn a_test_must_fit_the_type_of_its_column() {
    let mut model = with_rows(&["1 | - | true", r#"2 | "gold" | true"#]);
    model.data[1].data_type = DataType::Boolean;
    assert_eq!(findings(&model), ["table-test R"]);
    assert_eq!(
        check(&model)[0].message,
        "The table of “R” cannot test “tier” in row 2: expected true or false."
    );
    assert_eq!(findings(&with_rows(&["1|-|2|true"])), ["table-test R"]);
}

#[test]
fn a_text_that_is_tested_as_a_number_can_be_made_one() {
    let model = with_rows(&["1 | > 100 | true"]);
    let fixed = apply_all(&model, &check(&model)[0].fixes[0].edits).unwrap();
    assert_eq!(fixed.model.data[1].data_type, DataType::Integer);
    assert_eq!(check(&fixed.model), []);
    assert_eq!(check(&with_rows(&["1 | gold | true"]))[0].fixes, []);
}

#[test]
fn a_column_must_be_read_by_the_task() {
    let mut model = with_rows(&["1 | - | true"]);
    let unbraid_model::Item::Leaf(rule) = &mut model.body[1] else {
        panic!("R comes second");
    };
    rule.reads.pop();
    assert_eq!(findings(&model), ["table-input R"]);
    assert_eq!(check(&fixed(&model)), []);
}

#[test]
fn outcomes_are_those_of_the_block() {
    assert_eq!(findings(&with_rows(&["1|-|maybe"])), ["table-outcome R"]);
    let one_sided = with_rows(&["1 | - | false"]);
    assert_eq!(findings(&one_sided), ["table-unused-outcome R"]);
    assert!(!check(&one_sided)[0].is_error());
}

#[test]
fn a_row_is_hidden_only_if_an_earlier_one_matches_all_it_does() {
    for (first, second, is_hidden) in [
        ("< 500 | -", r#"< 100 | "gold""#, true),
        ("< 100 | -", "<= 100 | -", false),
        ("<= 99 | -", "< 100 | -", true),
        ("1, 2, 3 | -", "[1..3] | -", true),
        ("1, 3 | -", "[1..3] | -", false),
        (r#"- | not("a")"#, r#"- | "b", "c""#, true),
        (r#"- | "a", "b""#, "- | -", false),
        (r#"- | "a", "b""#, r#"- | not("a")"#, false),
    ] {
        let model = with_rows(&[&format!("{first} | true"), &format!("{second} | false")]);
        let expected = ["table-hidden-row R"];
        let expected = &expected[..usize::from(is_hidden)];
        assert_eq!(findings(&model), expected, "{first} above {second}");
    }
}

#[test]
fn the_fix_moves_the_narrow_row_up() {
    let model = fixed(&with_rows(&["< 500 | - | true", "< 100 | - | false"]));
    let decision = task(&model, "R").decision.as_ref().unwrap();
    assert_eq!(decision.table.as_ref().unwrap().rows[0].tests[0], "< 100");
    assert_eq!(check(&model), []);
}
