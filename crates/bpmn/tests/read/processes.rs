//! Which process opens: pools, and several processes.

use unbraid_bpmn::{Import, ReadError, ReadOptions, read};

use crate::support::{assert_has, attempt, definitions, noted, open, outline, process};

fn pick(file: &str, wanted: &str) -> Result<Import, ReadError> {
    let mut options = ReadOptions::default();
    options.process = Some(wanted.to_owned());
    read(file.as_bytes(), &options)
}

/// The pools Buyer, Seller and Bank, of which the last has no process.
fn collaboration(messages: &str, buying: &str, selling: &str) -> String {
    definitions(&format!(
        "<collaboration>
           <participant id='buyer' name='Buyer' processRef='buying'/>
           <participant id='seller' name='Seller' processRef='selling'/>
           <participant id='bank' name='Bank'/>{messages}
         </collaboration>{}{}",
        process("buying", buying, ""),
        process("selling", selling, ""),
    ))
}

#[test]
fn empty_processes_and_black_boxes_do_not_block() {
    let messages = "<messageFlow name='Offer' sourceRef='B' targetRef='buyer'/><messageFlow sourceRef='bank' targetRef='B'/>";
    for nothing in ["", "start"] {
        let import = open(collaboration(messages, nothing, "B > C"));
        assert_eq!(outline(&import.model), "B; C");
        assert_has(
            &noted(&import, "message-flow"),
            &["“Offer” from “B” to “Buyer”", "“Bank”"],
        );
        assert_has(&noted(&import, "other-pool"), &["“Buyer” and “Bank”"]);
    }
}

#[test]
fn of_several_processes_the_user_picks_one_by_id_or_name() {
    let file = collaboration("", "A", "B > C");
    let error = attempt(&file).unwrap_err();
    assert_eq!(error.problems[0].code, "several-processes");
    let offered: Vec<_> = error
        .processes
        .iter()
        .map(|it| (&*it.id, &*it.name, it.tasks))
        .collect();
    assert_eq!(offered, [("buying", "Buyer", 1), ("selling", "Seller", 2)]);
    for wanted in ["selling", "seller", "SELLER"] {
        let import = pick(&file, wanted).unwrap();
        assert_eq!(outline(&import.model), "B; C");
        assert_has(&noted(&import, "other-process"), &["“Buyer”"]);
    }
    let error = pick(&file, "shipping").unwrap_err();
    assert_eq!(
        (&*error.problems[0].code, error.processes.len()),
        ("unknown-process", 2)
    );
}

#[test]
fn a_process_that_another_calls_is_no_rival() {
    let caller = process(
        "main",
        "A",
        "<callActivity id='A' name='A' calledElement='called'/>",
    );
    let import = open(definitions(&(process("called", "B", "") + &caller)));
    assert_eq!(outline(&import.model), "A");
    noted(&import, "other-process");
}

#[test]
fn one_pool_cannot_be_taken_from_those_that_exchange_messages() {
    let file = collaboration(
        "<messageFlow id='m' name='Order' sourceRef='A' targetRef='B'/>",
        "A",
        "B > C",
    );
    assert_eq!(outline(&open(&file).model), "A; B; C");
    let problem = &pick(&file, "Buyer").unwrap_err().problems[0];
    assert_eq!(problem.code, "pools-exchange-messages");
    assert_has(&problem.message, &["“Order”", "“Buyer” and “Seller”"]);
}
