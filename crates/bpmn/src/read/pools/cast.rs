//! Which pools take part, and the messages between their nodes.

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_model::IdPool;

use crate::read::vocabulary::{is_flow_node, name_of};
use crate::read::xml::{Element, References};

pub(super) struct Cast<'d> {
    pub(super) root: Element<'d>,
    pub(super) references: References<'d>,
    pub(super) pools: Vec<Pool<'d>>,
    pub(super) messages: Vec<Message<'d>>,
    /// The keys of the nodes that have a message flow to or from anything else.
    pub(super) outside: FxHashSet<u32>,
}

/// A pool with content.
pub(super) struct Pool<'d> {
    pub(super) process: Element<'d>,
    pub(super) participant: Option<Element<'d>>,
    /// Never empty, and no other pool's.
    pub(super) name: String,
}

/// A message flow between two nodes.
pub(super) struct Message<'d> {
    pub(super) flow: Element<'d>,
    pub(super) source: Element<'d>,
    pub(super) target: Element<'d>,
    /// May be empty.
    pub(super) name: String,
}

pub(super) fn message_flows(root: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    root.all("collaboration")
        .flat_map(|it| it.all("messageFlow"))
}

impl<'d> Cast<'d> {
    /// Nothing unless nodes or pools with content exchange messages, in processes that run by themselves.
    pub(super) fn of(root: Element<'d>) -> Option<Self> {
        message_flows(root).next()?;
        let references = References::new(root);
        let (mut messages, mut outside) = (Vec::new(), FxHashSet::default());
        for flow in message_flows(root) {
            let is_node = |it: &Element| is_flow_node(it.tag()) && it.top().tag() == "process";
            match ["sourceRef", "targetRef"].map(|end| references.follow(flow, end).filter(is_node))
            {
                [Some(source), Some(target)] if source != target => messages.push(Message {
                    name: message_name(&references, flow, [source, target]),
                    flow,
                    source,
                    target,
                }),
                ends => outside.extend(ends.into_iter().flatten().map(Element::key)),
            }
        }
        let ends = messages.iter().flat_map(|it| [it.source, it.target]);
        let talking: FxHashSet<u32> = ends.map(|it| it.top().key()).collect();
        let pools = pools(root, &references, &talking)?;
        let with_content: FxHashSet<u32> = pools.iter().map(|it| it.process.key()).collect();
        let joins_two = |flow: Element<'d>| {
            let process = |end| {
                let end = references.follow(flow, end)?;
                let process = references.follow(end, "processRef").unwrap_or(end.top());
                Some(process.key()).filter(|it| with_content.contains(it))
            };
            matches!(["sourceRef", "targetRef"].map(process), [Some(from), Some(to)] if from != to)
        };
        let is_collaboration = !messages.is_empty() || message_flows(root).any(joins_two);
        is_collaboration.then_some(Self {
            root,
            references,
            pools,
            messages,
            outside,
        })
    }
}

/// Nothing if a process that is only called exchanges messages, since its cases are its caller's.
fn pools<'d>(
    root: Element<'d>,
    references: &References<'d>,
    talking: &FxHashSet<u32>,
) -> Option<Vec<Pool<'d>>> {
    let mut participants = FxHashMap::default();
    for pool in crate::read::pick::pools(root) {
        if let Some(process) = references.follow(pool, "processRef") {
            participants.entry(process.key()).or_insert(pool);
        }
    }
    let calls = root.descendants().filter(|it| it.tag() == "callActivity");
    let called = calls.filter_map(|it| references.follow(it, "calledElement"));
    let called: FxHashSet<u32> = called.map(Element::key).collect();
    let mut pools = Vec::new();
    let mut names = IdPool::default();
    for process in root.all("process") {
        let participant = participants.get(&process.key()).copied();
        let (talks, is_called) = (
            talking.contains(&process.key()),
            called.contains(&process.key()),
        );
        if talks && is_called && participant.is_none() {
            return None;
        }
        let is_content =
            |it: Element| is_flow_node(it.tag()) && !matches!(it.tag(), "startEvent" | "endEvent");
        if !talks && (is_called || !process.children().any(is_content)) {
            continue;
        }
        let lanes: Vec<Element> = process
            .all("laneSet")
            .flat_map(|it| it.all("lane"))
            .collect();
        let sole_lane = lanes.first().copied().filter(|_| lanes.len() == 1);
        let name = [participant, sole_lane, Some(process)]
            .into_iter()
            .flatten();
        let name = name.map(name_of).find(|it| !it.is_empty());
        let name = name.unwrap_or_else(|| format!("Pool {}", pools.len() + 1));
        let mut numbered = (2..).map(|number| format!("{name} {number}"));
        let name = match names.reserve(name.as_str()) {
            true => name.clone(),
            false => numbered.find(|it| names.reserve(it.as_str()))?,
        };
        pools.push(Pool {
            process,
            participant,
            name,
        });
    }
    Some(pools)
}

/// The flow's name or its message's; failing those, that of an end which only stands for the message.
fn message_name<'d>(
    references: &References<'d>,
    flow: Element<'d>,
    [source, target]: [Element<'d>; 2],
) -> String {
    let message = |holder: Element<'d>| {
        let definition = holder.child("messageEventDefinition").unwrap_or(holder);
        // Modellers name a new message after its id.
        let is_chosen = |it: &Element| it.get("name").is_some_and(|it| !it.starts_with("Message_"));
        references
            .follow(definition, "messageRef")
            .filter(is_chosen)
    };
    let stands_for_it = |it: &Element| {
        let is_timer = it.child("timerEventDefinition").is_some();
        it.tag().ends_with("Event") && !is_timer || matches!(it.tag(), "sendTask" | "receiveTask")
    };
    let ends = [target, source].into_iter().filter(stands_for_it);
    let messages = [flow, target, source].into_iter().filter_map(message);
    let mut names = std::iter::once(flow)
        .chain(messages)
        .chain(ends)
        .map(name_of);
    names.find(|it| !it.is_empty()).unwrap_or_default()
}
