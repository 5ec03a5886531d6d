//! Reads files in Unbraid's own format.

use std::collections::BTreeMap;
use std::sync::Arc;

use roxmltree::{Document, Node};
use serde::{Deserialize, Serialize};
use unbraid_model::table::{DecisionTable, Row};
use unbraid_model::*;

use crate::ns;

/// The largest file that is read.
pub const MAX_FILE_BYTES: usize = 50 << 20;

/// Choices about reading.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The process to take.
    pub process: Option<String>,
}

pub use results::*;
#[allow(missing_docs)]
mod results {
    use super::*;
    #[derive(Debug, Clone, Serialize, Deserialize)]
    pub struct Import {
        pub model: Global,
        pub notes: Vec<Note>,
        pub spans: BTreeMap<String, Span>,
        pub foreign: bool,
    }
    #[derive(Debug, Clone, Serialize, Deserialize)]
    pub struct Note {
        pub kind: NoteKind,
        pub code: String,
        pub message: String,
        pub element: Option<String>,
    }
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
    pub enum NoteKind {
        Rewritten,
        Assumed,
        LeftOut,
    }
    #[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
    pub struct Span {
        pub offset: usize,
        pub length: usize,
        pub line: usize,
        pub column: usize,
    }
    #[derive(Debug, Clone, Serialize, Deserialize, thiserror::Error)]
    #[error("{}", problems.first().map_or("", |problem| &problem.message))]
    pub struct ReadError {
        pub problems: Vec<Problem>,
        pub processes: Vec<ProcessChoice>,
    }
    #[derive(Debug, Clone, Default, Serialize, Deserialize)]
    pub struct Problem {
        pub code: String,
        pub message: String,
        pub hint: Option<String>,
        pub element: Option<String>,
        pub also: Vec<String>,
        pub span: Option<Span>,
    }
    #[derive(Debug, Clone, Serialize, Deserialize)]
    pub struct ProcessChoice {
        pub id: String,
        pub name: String,
        pub tasks: usize,
    }
    pub struct Decoded {
        pub text: String,
    }
}

fn refusal(message: impl ToString) -> ReadError {
    let (code, message) = ("unreadable".into(), message.to_string());
    ReadError {
        problems: vec![Problem {
            code,
            message,
            ..Problem::default()
        }],
        processes: Vec::new(),
    }
}

/// A file's text.
pub fn decode(bytes: &[u8]) -> Result<Decoded, ReadError> {
    let text = String::from_utf8(bytes.to_vec()).map_err(refusal)?;
    Ok(Decoded { text })
}

type N<'a> = Node<'a, 'a>;

fn ub<'a>(node: N<'a>, name: &str) -> Option<&'a str> {
    node.attribute((ns::UNBRAID, name))
}
fn plain<'a>(node: N<'a>, name: &str) -> &'a str {
    node.attribute(name).unwrap_or_default()
}
fn children<'a>(node: N<'a>, name: &'a str) -> impl Iterator<Item = N<'a>> {
    node.children()
        .filter(move |child| child.tag_name().name() == name)
}
fn extensions<'a>(node: N<'a>, name: &'a str) -> impl Iterator<Item = N<'a>> {
    children(node, "extensionElements").flat_map(move |all| children(all, name))
}
fn text(node: N<'_>) -> String {
    node.text().unwrap_or_default().into()
}
fn actor(node: N<'_>) -> ActorId {
    ub(node, "actor").unwrap_or_default().into()
}
fn foreign(node: N<'_>) -> Option<Arc<Foreign>> {
    let documentation: Vec<String> = children(node, "documentation").map(text).collect();
    (!documentation.is_empty()).then(|| {
        Arc::new(Foreign {
            documentation,
            ..Foreign::default()
        })
    })
}

struct Reader<'a> {
    nodes: BTreeMap<&'a str, N<'a>>,
    flows: BTreeMap<&'a str, Vec<N<'a>>>,
    entries: BTreeMap<&'a str, usize>,
}

/// The global model in a file.
pub fn read(bytes: &[u8], _options: &ReadOptions) -> Result<Import, ReadError> {
    let source = decode(bytes)?.text;
    let document = Document::parse(&source).map_err(refusal)?;
    let process = children(document.root_element(), "process")
        .next()
        .ok_or_else(|| refusal("the file has no process"))?;
    let mut reader = Reader {
        nodes: BTreeMap::new(),
        flows: BTreeMap::new(),
        entries: BTreeMap::new(),
    };
    for node in process.descendants().filter(Node::is_element) {
        reader.nodes.insert(plain(node, "id"), node);
        if node.tag_name().name() == "sequenceFlow" {
            reader
                .flows
                .entry(plain(node, "sourceRef"))
                .or_default()
                .push(node);
            *reader.entries.entry(plain(node, "targetRef")).or_default() += 1;
        }
    }
    let (start, body, end) = reader.body(process)?;
    let event = |node: N<'_>| Event {
        id: plain(node, "id").into(),
        name: plain(node, "name").into(),
        actor: actor(node),
        derived: ub(node, "derived") == Some("true"),
        foreign: foreign(node),
    };
    let actors = extensions(process, "actor")
        .enumerate()
        .map(|(position, node)| {
            Actor::new(
                plain(node, "id"),
                plain(node, "name"),
                plain(node, "colour").parse().unwrap_or(position),
            )
        });
    let data = children(process, "dataObject").map(|node| DataObject {
        data_type: ub(node, "type")
            .and_then(DataType::from_keyword)
            .unwrap_or_default(),
        foreign: foreign(node),
        ..DataObject::new(
            plain(node, "id"),
            plain(node, "name"),
            ub(node, "storage")
                .and_then(Storage::from_keyword)
                .unwrap_or_default(),
        )
    });
    let model = Process {
        id: plain(process, "id").into(),
        name: plain(process, "name").into(),
        actors: actors.collect(),
        data: data.collect(),
        start: event(start),
        trigger: None,
        body,
        end: event(end),
        foreign: foreign(process),
    };
    Ok(Import {
        model,
        notes: Vec::new(),
        spans: BTreeMap::new(),
        foreign: false,
    })
}

impl<'a> Reader<'a> {
    fn target(&self, flow: N<'a>) -> Result<N<'a>, ReadError> {
        self.nodes
            .get(plain(flow, "targetRef"))
            .copied()
            .ok_or_else(|| refusal("a flow leads nowhere"))
    }

    fn exits(&self, node: N<'a>) -> &[N<'a>] {
        self.flows.get(plain(node, "id")).map_or(&[], Vec::as_slice)
    }

    fn after(&self, node: N<'a>) -> Result<N<'a>, ReadError> {
        match self.exits(node) {
            [flow] => self.target(*flow),
            _ => Err(refusal(format!(
                "{} needs one outgoing flow",
                plain(node, "id")
            ))),
        }
    }

    fn body(&self, scope: N<'a>) -> Result<(N<'a>, Vec<Item<Task>>, N<'a>), ReadError> {
        let start = children(scope, "startEvent")
            .next()
            .ok_or_else(|| refusal("there is no start event"))?;
        let (items, end) = self.sequence(self.after(start)?)?;
        Ok((start, items, end))
    }

    fn sequence(&self, mut node: N<'a>) -> Result<(Vec<Item<Task>>, N<'a>), ReadError> {
        let mut items = Vec::new();
        loop {
            let (id, tag) = (plain(node, "id"), node.tag_name().name());
            if tag == "endEvent" || self.entries.get(id) > Some(&1) {
                return Ok((items, node));
            }
            let mut last = node;
            items.push(match tag {
                "exclusiveGateway" | "parallelGateway" => {
                    let mut branches = Vec::new();
                    for &flow in self.exits(node) {
                        let (items, join) = self.sequence(self.target(flow)?)?;
                        last = join;
                        let name = if ub(flow, "named") == Some("false") {
                            ""
                        } else {
                            plain(flow, "name")
                        };
                        branches.push(Branch {
                            outcome: ub(flow, "outcome").map(Into::into),
                            name: name.into(),
                            items,
                            foreign: foreign(flow),
                        });
                    }
                    let gateway = |node: N<'_>| Gateway {
                        id: plain(node, "id").into(),
                        name: plain(node, "name").into(),
                        actor: actor(node),
                        foreign: foreign(node),
                    };
                    let kind = ub(node, "decision").map_or(BlockKind::Parallel, |decision| {
                        BlockKind::Exclusive(decision.into())
                    });
                    Item::Block(
                        Block {
                            kind,
                            split: gateway(node),
                            branches,
                            join: gateway(last),
                        }
                        .into(),
                    )
                }
                "subProcess" => {
                    let (start, body, end) = self.body(node)?;
                    let event = |node: N<'_>| BodyEvent {
                        id: plain(node, "id").into(),
                        name: plain(node, "name").into(),
                        foreign: foreign(node),
                    };
                    Item::Sub(
                        SubProcess {
                            id: id.into(),
                            name: plain(node, "name").into(),
                            actor: actor(node),
                            repeat_on: ub(node, "decision").map(Into::into),
                            start: event(start),
                            body,
                            end: event(end),
                            foreign: foreign(node),
                        }
                        .into(),
                    )
                }
                _ => Item::Leaf(self.task(node)?),
            });
            node = self.after(last)?;
        }
    }

    fn task(&self, node: N<'a>) -> Result<Task, ReadError> {
        let linked = |link: &'a str, end: &'a str| {
            let ends = children(node, link).flat_map(move |link| children(link, end));
            let references = ends.filter_map(|end| self.nodes.get(text(end).trim()));
            references
                .map(|&reference| plain(reference, "dataObjectRef").into())
                .collect()
        };
        let table = extensions(node, "table").next().map(|table| {
            Box::new(DecisionTable {
                inputs: children(table, "input")
                    .map(|input| plain(input, "data").into())
                    .collect(),
                rows: children(table, "row")
                    .map(|row| Row {
                        tests: children(row, "test").map(text).collect(),
                        outcome: plain(row, "outcome").into(),
                    })
                    .collect(),
                default: plain(table, "default").into(),
            })
        });
        let repeats = ub(node, "repeats").map(|decision| Repeat {
            decision: decision.into(),
            when: ub(node, "when")
                .unwrap_or_default()
                .split_whitespace()
                .map(Into::into)
                .collect(),
        });
        let tag = node.tag_name().name();
        Ok(Task {
            exec: ub(node, "exec")
                .and_then(Exec::from_keyword)
                .unwrap_or_default(),
            kind: TaskKind::from_keyword(tag)
                .ok_or_else(|| refusal(format!("{tag} is not supported")))?,
            reads: linked("dataInputAssociation", "sourceRef"),
            writes: linked("dataOutputAssociation", "targetRef"),
            decision: ub(node, "decision").map(|id| Decision {
                id: id.into(),
                repeats,
                table,
            }),
            foreign: foreign(node),
            ..Task::new(plain(node, "id"), plain(node, "name"), actor(node))
        })
    }
}
