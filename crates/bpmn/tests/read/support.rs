//! Small files from a line of text, and short accounts of what reading makes of them.

use std::collections::{BTreeMap, BTreeSet};

use unbraid_bpmn::{Import, Problem, ReadError, ReadOptions, ns, read, write_global};
use unbraid_model::{BlockKind, CheckedModel, Global, Item, Task, TaskKind};
use unbraid_targets::{Target, generated_files};

/// The nodes and flows of a scope.
///
/// `start > A > x; x -yes> B; x ?no> end` has a plain flow, a named one, and one with a name and
/// a condition. A node's id says what it is, unless `extra` has an element with that id: `start…`,
/// `end…`, `stop…` (terminates), `tell…` (an end that sends a message), `x…` and `p…` (gateways),
/// or else a task of that name.
pub(crate) fn flows(sketch: &str, extra: &str) -> String {
    let (mut nodes, mut flows, mut seen) = (String::new(), Vec::new(), BTreeSet::new());
    for path in sketch.split(';') {
        let words: Vec<&str> = path.split_whitespace().collect();
        for id in words.iter().step_by(2) {
            if seen.insert(*id) && !extra.contains(&format!(" id='{id}'")) {
                nodes += &node(id);
            }
        }
        for step in words.windows(3).step_by(2) {
            let (from, arrow, to) = (step[0], step[1], step[2]);
            let name = arrow.trim_matches(['-', '?', '>']);
            let condition = match arrow.starts_with('?') {
                true => format!("<conditionExpression>${{{name}}}</conditionExpression>"),
                false => String::new(),
            };
            flows.push(format!(
                "<sequenceFlow id='{from}-{name}-{to}' name='{name}' sourceRef='{from}' \
                 targetRef='{to}'>{condition}</sequenceFlow>\n"
            ));
        }
    }
    format!("{extra}\n{nodes}{}", flows.concat())
}

fn node(id: &str) -> String {
    match id.trim_end_matches(|c: char| c.is_ascii_digit()) {
        "start" => format!("<startEvent id='{id}'/>\n"),
        "end" => format!("<endEvent id='{id}'/>\n"),
        "stop" => format!("<endEvent id='{id}'><terminateEventDefinition/></endEvent>\n"),
        "tell" => format!("<endEvent id='{id}' name='{id}'><messageEventDefinition/></endEvent>\n"),
        "x" => format!("<exclusiveGateway id='{id}'/>\n"),
        "p" => format!("<parallelGateway id='{id}'/>\n"),
        _ => format!("<task id='{id}' name='{id}'/>\n"),
    }
}

pub(crate) fn definitions(content: &str) -> String {
    format!(
        "<definitions xmlns='{}' xmlns:camunda='{}' xmlns:zeebe='{}' xmlns:bpmndi='{}' \
         xmlns:dc='{}' xmlns:sec='urn:example:security'>\n{content}</definitions>",
        ns::BPMN,
        ns::CAMUNDA,
        ns::ZEEBE,
        ns::BPMN_DI,
        ns::DC,
    )
}

pub(crate) fn process(id: &str, sketch: &str, extra: &str) -> String {
    format!("<process id='{id}'>\n{}</process>\n", flows(sketch, extra))
}

/// A file with one process, written as for [`flows`].
pub(crate) fn file(sketch: &str, extra: &str) -> String {
    definitions(&process("process", sketch, extra))
}

pub(crate) fn lane(name: &str, nodes: &str) -> String {
    let listed = nodes.split_whitespace();
    let listed: String = listed
        .map(|id| format!("<flowNodeRef>{id}</flowNodeRef>"))
        .collect();
    format!("<lane name='{name}'>{listed}</lane>")
}

pub(crate) fn lanes(all: &[(&str, &str)]) -> String {
    let all: String = all.iter().map(|(name, nodes)| lane(name, nodes)).collect();
    format!("<laneSet>{all}</laneSet>")
}

/// One of the small files from other tools in `tests/originals`.
#[allow(clippy::disallowed_methods)] // The samples are files.
pub(crate) fn original(name: &str) -> String {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/originals");
    std::fs::read_to_string(format!("{folder}/{name}.bpmn")).unwrap()
}

pub(crate) fn attempt(file: impl AsRef<[u8]>) -> Result<Import, ReadError> {
    read(file.as_ref(), &ReadOptions::default())
}

/// Reads a file whose model has no errors, and is the same after saving and opening.
#[track_caller]
pub(crate) fn open(file: impl AsRef<[u8]>) -> Import {
    let text = String::from_utf8_lossy(file.as_ref());
    let import = attempt(&file).unwrap_or_else(|error| panic!("{error}\n{text}"));
    if let Err(findings) = CheckedModel::new(import.model.clone()) {
        panic!("{findings:#?}\n{text}");
    }
    let saved = write_global(&import.model);
    let reopened = attempt(&saved).unwrap();
    assert_eq!(write_global(&reopened.model), saved, "{text}");
    assert_eq!(reopened.notes, [], "{text}");
    import
}

/// The only problem of a file.
#[track_caller]
pub(crate) fn refusal(file: impl AsRef<[u8]>) -> Problem {
    let mut problems = attempt(file)
        .map(|it| outline(&it.model))
        .unwrap_err()
        .problems;
    assert_eq!(problems.len(), 1, "{problems:#?}");
    problems.remove(0)
}

/// The messages of the notes with this code, of which there must be one or more.
#[track_caller]
pub(crate) fn noted(import: &Import, code: &str) -> String {
    let notes = import.notes.iter().filter(|note| note.code == code);
    let messages: Vec<&str> = notes.map(|note| note.message.as_str()).collect();
    assert!(!messages.is_empty(), "no {code} in {:#?}", import.notes);
    messages.join("\n")
}

#[track_caller]
pub(crate) fn assert_has(text: &str, parts: &[&str]) {
    for part in parts {
        assert!(text.contains(part), "no {part} in {text}");
    }
}

#[track_caller]
pub(crate) fn task<'a>(import: &'a Import, id: &str) -> &'a Task {
    import
        .model
        .leaves()
        .find(|it| it.id.as_str() == id)
        .unwrap()
}

/// Whether the import added this rule task.
pub(crate) fn is_added(task: &Task) -> bool {
    ["_decide", "_repeat", "_reset"]
        .iter()
        .any(|role| task.id.as_str().contains(role))
}

/// `A; ask; xor{B | -}; loop{C; repeat}`, where `ask` and `repeat` are added rule tasks.
pub(crate) fn outline(model: &Global) -> String {
    fn sequence(items: &[Item<Task>]) -> String {
        let items: Vec<String> = items.iter().map(item).collect();
        if items.is_empty() {
            "-".to_owned()
        } else {
            items.join("; ")
        }
    }
    fn item(item: &Item<Task>) -> String {
        let kind = match item {
            Item::Leaf(task) => {
                return match &task.decision {
                    None if task.resets.is_some() => "reset".to_owned(),
                    None if task.kind == TaskKind::Private => "private".to_owned(),
                    _ if task.first_event.is_some() => "first".to_owned(),
                    Some(decision) if decision.repeats.is_some() => "repeat".to_owned(),
                    Some(_) if is_added(task) => "ask".to_owned(),
                    _ => task.name.clone(),
                };
            }
            Item::Block(block) => match block.kind {
                BlockKind::Exclusive(_) => "xor",
                BlockKind::Parallel => "par",
            },
            Item::Sub(sub) if sub.frame.is_some() => "frame",
            Item::Sub(sub) => sub.repeat_on.as_ref().map_or("sub", |_| "loop"),
        };
        let inner: Vec<String> = item.sequences().map(sequence).collect();
        format!("{kind}{{{}}}", inner.join(" | "))
    }
    sequence(&model.body)
}

/// The generated files by their paths.
pub(crate) fn export(import: &Import) -> BTreeMap<String, String> {
    let checked = CheckedModel::new(import.model.clone()).unwrap();
    let files = generated_files(
        &unbraid_rules::transform(&checked).derived,
        Target::default(),
    );
    let as_text = |(path, bytes)| (path, String::from_utf8(bytes).unwrap());
    files.into_iter().map(as_text).collect()
}
