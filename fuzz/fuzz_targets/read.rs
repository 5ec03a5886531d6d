//! Any bytes are either refused with a reason, or give a model that survives saving and opening.

#![no_main]

mod mutate;

use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};
use serde_json::Value;
use unbraid_bpmn::{ReadError, ReadOptions, decode, draw_original, read, read_graph, write_global};
use unbraid_model::{Global, check};

fuzz_target!(|bytes: &[u8]| {
    _ = read_graph(bytes);
    let mut options = ReadOptions::default();
    options.lanes_as_actors = bytes.len() % 2 == 1;
    let mut result = read(bytes, &options);
    if let Some(last) = result.as_ref().err().and_then(|it| it.processes.last()) {
        options.process = Some(last.id.clone());
        result = read(bytes, &options);
    }
    let remedy = result
        .as_ref()
        .err()
        .and_then(|it| it.problems.first()?.remedy.clone());
    if let Some(remedy) = remedy {
        options.follow = remedy.follow;
        result = read(bytes, &options);
        let mut problems = result
            .as_ref()
            .err()
            .into_iter()
            .flat_map(|it| &it.problems);
        assert!(
            problems.all(|it| it.code != "pools-deadlock"),
            "{} does not help",
            remedy.label
        );
    }
    match result {
        Ok(import) => reopen(&import.model),
        Err(error) => explain(bytes, &error),
    }
});

fuzz_mutator!(|data: &mut [u8], size: usize, most: usize, seed: u32| {
    match mutate::keeping_markup(&data[..size], seed).filter(|it| it.len() <= most) {
        Some(mutant) => {
            data[..mutant.len()].copy_from_slice(&mutant);
            mutant.len()
        }
        None => fuzzer_mutate(data, size, most),
    }
});

fn reopen(model: &Global) {
    check(model);
    let saved = write_global(model);
    match read(saved.as_bytes(), &ReadOptions::default()) {
        Ok(import) if import.model == *model => {}
        Ok(import) => assert_eq!(meaning(&import.model), meaning(model), "saved as {saved}"),
        Err(error) => panic!("{error}\nsaved as {saved}"),
    }
}

/// The model without its namespace prefixes and the ids in foreign content. Where two of those
/// clash, no valid file could hold both.
fn meaning(model: &Global) -> Value {
    let mut model = serde_json::to_value(model).expect("a model is plain data");
    let mut open = vec![&mut model];
    while let Some(value) = open.pop() {
        match value {
            Value::Array(items) => {
                items.retain(|it| it["name"]["local"] != "id");
                open.extend(items);
            }
            Value::Object(fields) => {
                fields.remove("prefix");
                open.extend(fields.values_mut());
            }
            _ => {}
        }
    }
    model
}

fn explain(bytes: &[u8], error: &ReadError) {
    assert!(!error.problems.is_empty(), "a refusal gives no reason");
    if let Ok(decoded) = decode(bytes) {
        for span in error.problems.iter().filter_map(|it| it.span) {
            let marked = decoded.text.get(span.offset..span.offset + span.length);
            assert!(marked.is_some(), "{span:?} is no piece of the text");
        }
    }
    draw_original(bytes, &error.problems);
}
