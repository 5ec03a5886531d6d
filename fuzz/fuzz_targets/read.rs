//! Any bytes are either refused with a reason, or give a model that survives saving and opening.

#![no_main]

use libfuzzer_sys::fuzz_target;
use unbraid_bpmn::{ReadError, ReadOptions, decode, draw_original, read, read_graph, write_global};
use unbraid_model::{Global, check};

fuzz_target!(|bytes: &[u8]| {
    _ = read_graph(bytes);
    let mut options = ReadOptions::default();
    let mut result = read(bytes, &options);
    if let Some(last) = result.as_ref().err().and_then(|it| it.processes.last()) {
        options.process = Some(last.id.clone());
        result = read(bytes, &options);
    }
    match result {
        Ok(import) => reopen(&import.model),
        Err(error) => explain(bytes, &error),
    }
});

fn reopen(model: &Global) {
    check(model);
    let saved = write_global(model);
    match read(saved.as_bytes(), &ReadOptions::default()) {
        Ok(import) => assert_eq!(&import.model, model, "saved as {saved}"),
        Err(error) => panic!("{error}\nsaved as {saved}"),
    }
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
