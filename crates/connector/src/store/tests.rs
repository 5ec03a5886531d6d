use tempfile::TempDir;
use unbraid_model::Outcome;

use super::*;
use crate::crypto::Salt;
use crate::error::Fault;
use crate::value::Value;

const CASE: CaseId = Bytes32::repeat_byte(1);

fn path(folder: &TempDir) -> PathBuf {
    folder.path().join("test.sqlite")
}

/// A new database with one open case.
fn store() -> (TempDir, Store) {
    let folder = TempDir::new().unwrap();
    let store = Store::open(&path(&folder)).unwrap();
    store.open_case(CASE, None).unwrap();
    (folder, store)
}

/// What `script` leaves in a file, opened as a connector does.
fn restored(script: &str) -> (TempDir, Result<Store, Error>) {
    let folder = TempDir::new().unwrap();
    let connection = Connection::open(path(&folder)).unwrap();
    connection.execute_batch(script).unwrap();
    drop(connection);
    let store = Store::open(&path(&folder));
    (folder, store)
}

fn turn(round: u32) -> Turn {
    Turn {
        case: CASE,
        step: "step".into(),
        runs: Vec::new(),
        round,
    }
}

#[test]
fn a_later_schema_and_another_programs_file_are_refused() {
    let later = format!("PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = 99");
    for (script, expected) in [
        (later.as_str(), "schema version 99"),
        ("CREATE TABLE notes (text)", "another program's"),
    ] {
        let message = restored(script).1.err().unwrap().to_string();
        assert!(message.contains(expected), "{message}");
    }
}

#[test]
fn a_file_that_is_no_database_is_left_as_it_is() {
    let folder = TempDir::new().unwrap();
    std::fs::write(path(&folder), "somebody's notes").unwrap();
    assert!(Store::open(&path(&folder)).is_err());
    assert_eq!(std::fs::read(path(&folder)).unwrap(), b"somebody's notes");
}

#[cfg(unix)]
#[test]
fn only_its_owner_can_read_the_database() {
    use std::os::unix::fs::PermissionsExt;
    let (folder, _store) = store();
    for entry in folder.path().read_dir().unwrap() {
        assert_eq!(
            entry.unwrap().metadata().unwrap().permissions().mode() & 0o077,
            0
        );
    }
}

#[test]
fn messages_are_taken_once_and_handed_on_in_order() {
    let (_folder, store) = store();
    let receive = |round, number| {
        store
            .receive(&turn(round), Some(&Value::Integer(number)))
            .unwrap()
    };
    let next = || {
        store
            .incoming()
            .unwrap()
            .into_iter()
            .map(|it| (it.turn.round, it.value))
            .collect::<Vec<_>>()
    };
    assert_eq!(receive(2, 20), Arrival::Early);
    assert_eq!([receive(1, 10), receive(2, 20)], [Arrival::Stored; 2]);
    assert_eq!(next(), [(1, Some(Value::Integer(10)))]);
    store.set_told(&turn(1)).unwrap();
    assert_eq!(
        [receive(1, 10), receive(1, 11)],
        [Arrival::Repeated, Arrival::Conflicting]
    );
    assert_eq!(next(), [(2, Some(Value::Integer(20)))]);
}

#[test]
fn a_round_gets_its_own_completion() {
    let (_folder, store) = store();
    let decided = |outcome| Completion {
        step: 7,
        outcome: Some(Outcome::of(outcome)),
    };
    // The last is a page that was read twice.
    for (block, outcome) in [(1, true), (2, false), (3, true), (3, true)] {
        store
            .add_completion(CASE, (block, 0), &decided(outcome))
            .unwrap();
    }
    let of = |outcome, round| {
        store
            .completion(Span::whole(CASE), 7, outcome, round)
            .unwrap()
    };
    assert_eq!(
        [of(None, 1), of(None, 2), of(None, 4)],
        [Some(decided(true)), Some(decided(false)), None]
    );
    let yes = Outcome::of(true);
    assert_eq!(
        [of(Some(&yes), 2), of(Some(&yes), 3)],
        [Some(decided(true)), None]
    );
}

#[test]
fn an_event_belongs_to_the_runs_between_whose_ends_it_stands() {
    const FRAMES: [u32; 2] = [1, 2];
    const STEP: u32 = 7;
    let (_folder, store) = store();
    // The outer frame cuts the second inner run short, so that one has no end of its own.
    let log = [STEP, 2, STEP, STEP, 1, 1, 2, STEP, STEP, STEP];
    for (index, step) in (0..).zip(log) {
        let completion = Completion {
            step,
            outcome: None,
        };
        (store.add_completion(CASE, (index / 3, index % 3), &completion)).unwrap();
    }
    let count = |runs: [u32; 2]| {
        let span = store.span(CASE, &FRAMES, &runs).unwrap();
        store.count_completions(span, STEP).unwrap()
    };
    assert_eq!([[1, 1], [1, 2], [3, 2]].map(count), [1, 2, 3]);
    assert_eq!(
        [[1, 3], [2, 1], [3, 1], [3, 3], [4, 1], [9, 9]].map(count),
        [0; 6]
    );
    assert_eq!(store.present_runs(CASE, &FRAMES), Ok(vec![3, 2]));
}

#[test]
fn each_run_has_rounds_of_its_own() {
    let (_folder, store) = store();
    let in_run = |run, round| Turn {
        runs: vec![1, run],
        ..turn(round)
    };
    let receive = |run, round| store.receive(&in_run(run, round), None).unwrap();
    assert_eq!(
        [receive(2, 1), receive(1, 1), receive(1, 2)],
        [Arrival::Stored; 3]
    );
    assert_eq!(
        [receive(2, 1), receive(3, 2)],
        [Arrival::Repeated, Arrival::Early]
    );
    let next: Vec<_> = store
        .incoming()
        .unwrap()
        .into_iter()
        .map(|it| it.turn)
        .collect();
    assert_eq!(next, [in_run(2, 1), in_run(1, 1)]);
}

#[test]
fn a_turn_has_one_transaction_until_that_is_settled() {
    let (_folder, store) = store();
    store.add_transaction(&turn(1), 5, &5, 0).unwrap();
    assert!(store.add_transaction(&turn(1), 6, &6, 0).is_err());
    assert!(store.add_transaction(&turn(2), 5, &5, 0).is_err());
    assert_eq!(store.settle_transactions(0..5), Ok(vec![]));
    assert_eq!(store.settle_transactions(0..6), Ok(vec![CASE]));
    assert_eq!(store.next_transaction_number(), Ok(6));
    store.add_transaction(&turn(1), 6, &6, 0).unwrap();
    assert_eq!(store.unsettled_transaction(&turn(1)), Ok(Some(6)));
}

#[test]
fn a_reference_names_one_case_and_revives_a_refused_one() {
    let (_folder, store) = store();
    let request = |byte| {
        store
            .request_case(
                Bytes32::repeat_byte(byte),
                Salt::ZERO,
                Some("order"),
                &Default::default(),
            )
            .unwrap()
    };
    let first = request(2);
    store.refuse_case(first).unwrap();
    assert_eq!(store.requested_cases(), Ok(vec![]));
    assert_eq!(request(3), first);
    assert_eq!(store.requested_cases().unwrap().len(), 1);
}

#[test]
fn a_setting_may_change_until_there_is_a_case() {
    let (_folder, store) = restored("");
    let store = store.unwrap();
    store.bind("contract", "first").unwrap();
    store.bind("contract", "second").unwrap();
    store.open_case(CASE, None).unwrap();
    store.bind("contract", "second").unwrap();
    assert!(store.bind("contract", "third").is_err());
}

#[test]
fn failed_work_leaves_nothing() {
    let (_folder, store) = store();
    let failure = Err(Fault::Transient("failed".into()));
    assert_eq!(
        store.atomically(|| store.receive(&turn(1), None).and(failure.clone())),
        failure as Attempt
    );
    assert_eq!(store.incoming(), Ok(vec![]));
}
