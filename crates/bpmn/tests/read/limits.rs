//! Up to the limits files open, and past them they are refused, within a browser's stack.

use unbraid_bpmn::MAX_FILE_BYTES;
use unbraid_model::{MAX_DEPTH, MAX_NODES};

use crate::support::{assert_has, attempt, definitions, file, refusal};

/// Runs `test` on as much stack as WebAssembly gets, though this build's frames are larger.
fn on_a_small_stack(test: fn()) {
    let thread = std::thread::Builder::new().stack_size(1 << 20);
    thread.spawn(test).unwrap().join().unwrap();
}

fn repeated(count: usize, sketch: impl Fn(usize, usize) -> String) -> String {
    Vec::from_iter((0..count).map(|n| sketch(n, n + 1))).join(";")
}

fn nested_blocks(depth: usize) -> String {
    file(
        &repeated(depth, |n, next| format!("p{n} > T{n}; p{n} > p{next}")),
        "",
    )
}

fn nested_loops(depth: usize) -> String {
    let loops = repeated(depth, |n, next| {
        format!("T{next} > T{n}; x{n} > x{next} > T{next}")
    });
    file(
        &format!("start > T{depth}; T0 > x0; x{depth} > end; {loops}"),
        "",
    )
}

fn nested(tag: &str, depth: usize) -> String {
    [
        format!("<{tag}>").repeat(depth),
        "<task/>".to_owned(),
        format!("</{tag}>").repeat(depth),
    ]
    .concat()
}

fn nested_sub_processes(depth: usize) -> String {
    file("", &nested("subProcess", depth))
}

#[test]
fn nesting() {
    on_a_small_stack(|| {
        for shape in [nested_blocks, nested_loops, nested_sub_processes] {
            attempt(shape(MAX_DEPTH)).unwrap();
            for depth in [MAX_DEPTH + 1, 5000] {
                let problem = refusal(shape(depth));
                assert_eq!(problem.code, "too-deep");
                assert_has(&problem.message, &["100"]);
            }
        }
    });
}

#[test]
fn nested_extensions() {
    on_a_small_stack(|| {
        let with = |depth| {
            file(
                "A",
                &format!(
                    "<extensionElements>{}</extensionElements>",
                    nested("sec:a", depth)
                ),
            )
        };
        attempt(with(2 * MAX_DEPTH)).unwrap();
        assert_eq!(refusal(with(100_000)).code, "too-deep");
    });
}

#[test]
fn flow_nodes() {
    on_a_small_stack(|| {
        let flows = repeated(MAX_NODES - 1, |n, next| {
            format!("<task id='t{next}'/><sequenceFlow sourceRef='t{n}' targetRef='t{next}'/>")
        });
        let process = |content: &str| {
            definitions(&format!(
                "<process><startEvent id='t0'/>{content}</process>"
            ))
        };
        assert_eq!(
            attempt(process(&flows)).unwrap().model.body.len(),
            MAX_NODES - 1
        );
        let problem = refusal(process(&"<task/>".repeat(MAX_NODES)));
        assert_eq!(problem.code, "too-large");
        assert_has(&problem.message, &["100,000"]);
    });
}

#[test]
fn bytes() {
    let problem = refusal(vec![b' '; MAX_FILE_BYTES + 1]);
    assert_eq!(problem.code, "too-large");
    assert_has(&problem.message, &["50 M"]);
}

#[test]
fn entities_are_neither_expanded_nor_fetched() {
    for entity in ["'ha ha'", "SYSTEM 'neighbour.txt'"] {
        let file = format!(
            "<!DOCTYPE definitions [<!ENTITY e {entity}>]>{}",
            file("A", "&e;")
        );
        assert_eq!(refusal(file).code, "dtd-entities");
    }
}

#[test]
fn attributes() {
    let attributes: String = (0..257).map(|n| format!(" sec:a{n}=''")).collect();
    assert_eq!(
        refusal(file("", &format!("<task{attributes}/>"))).code,
        "too-large"
    );
}

#[test]
fn markup_that_would_multiply_in_memory() {
    let namespace = "n".repeat(100_000);
    let extensions = format!(
        "<extensionElements xmlns='{namespace}'>{}</extensionElements>",
        "<a/>".repeat(10_000)
    );
    assert_has(&refusal(file("A", &extensions)).message, &["600 MiB"]);
}

#[test]
fn ways_that_meet_one_by_one() {
    let ways = repeated(1500, |n, next| format!("x > T{n} > T{next}"));
    assert_has(
        &refusal(file(&ways, "")).message,
        &["too many different places"],
    );
}
