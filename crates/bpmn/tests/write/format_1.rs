//! Files of format version 1 open for ever. The sample was written by the first release: never
//! change it.

use unbraid_bpmn::{ReadOptions, read};
use unbraid_model::table::{DecisionTable, Row};
use unbraid_model::{DataType, Global, Item, TaskKind};
use unbraid_testkit::parse;

use crate::support::task_mut;

/// Uses every attribute of the version.
fn model() -> Global {
    let mut model = parse(
        "(start chain):
        Offer[p1 tracked w:price/onChain w:terms/digest w:urgent w:note];
        Rate[p2 rating r:price r:urgent];
        xor[p2]{ Accept[p2] | Refuse[p2] | - };
        loop[p2]{
            Check[p2 fit];
            xor[p2]{ - | par[p2 p1]{ Mend[p1 r:note] | sub[p2]{ Wait[p2] } } };
            Again[p2 again repeats:fit=false]
        };
        Pay[chain onChain r:price]",
    );
    model.name = "Offer & answer".into();
    model.actors[1].name = "Käufer".into();
    model.actors[1].colour = 7;
    let types = [DataType::Integer, DataType::Json, DataType::Boolean];
    for (object, data_type) in model.data.iter_mut().zip(types) {
        object.data_type = data_type;
    }
    task_mut(&mut model, "Offer").kind = TaskKind::User;
    let table = DecisionTable {
        inputs: vec!["price".into(), "urgent".into()],
        rows: vec![Row {
            tests: vec!["< 100".into(), "true".into()],
            outcome: "o1".into(),
        }],
        default: "o2".into(),
    };
    if let Some(decision) = &mut task_mut(&mut model, "Rate").decision {
        decision.table = Some(Box::new(table));
    }
    if let Item::Block(block) = &mut model.body[2] {
        block.branches[0].name = "good price".into();
    }
    model
}

#[test]
fn the_sample_opens_as_the_model_that_was_saved() {
    let import = read(include_bytes!("format_1.bpmn"), &ReadOptions::default()).unwrap();
    assert_eq!(import.model, model());
    assert!(import.notes.is_empty(), "{:?}", import.notes);
}
