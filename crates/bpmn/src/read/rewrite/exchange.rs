//! The messages of a choreography's tasks, and what they say about who decides.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::read::NoteKind;
use crate::read::content::foreign::report_unkept;
use crate::read::context::Context;
use crate::read::drawing::{Drawing, Kind};
use crate::read::structure::Gate;
use crate::read::vocabulary::{describe, is_task, label, quote};
use crate::read::xml::Element;

/// How far a search goes from a node, so that all searches together stay linear.
pub(in crate::read) const MOST_NODES_SEARCHED: usize = 100;
/// How much of a message's name or of a condition is searched for fields.
const LONGEST_TEXT: usize = 500;
/// How many fields of one task's messages count.
const MOST_FIELDS: usize = 32;

/// A choreography task.
pub(in crate::read) struct Exchange<'d> {
    pub(in crate::read) initiator: Option<Element<'d>>,
    /// The participants but the initiator.
    pub(in crate::read) others: Vec<Element<'d>>,
    messages: Vec<Message<'d>>,
}

pub(in crate::read) struct Message<'d> {
    flow: Element<'d>,
    pub(in crate::read) name: Option<&'d str>,
    pub(in crate::read) sender: Element<'d>,
    receiver: Element<'d>,
}

impl<'d> Exchange<'d> {
    pub(in crate::read) fn of(cx: &Context<'d>, node: Element<'d>) -> Option<Self> {
        node.child("participantRef")
            .filter(|_| is_task(node.tag()))?;
        let references = &cx.references;
        let all = |tag| node.all(tag).filter_map(|it| references.get(it.text()));
        let initiator = references.follow(node, "initiatingParticipantRef");
        let messages = all("messageFlowRef").filter_map(|flow| {
            let mut names = references
                .follow(flow, "messageRef")
                .into_iter()
                .chain([flow]);
            Some(Message {
                flow,
                name: names.find(|it| it.is_named()).and_then(|it| it.get("name")),
                sender: references.follow(flow, "sourceRef")?,
                receiver: references.follow(flow, "targetRef")?,
            })
        });
        let others = all("participantRef").filter(|it| Some(*it) != initiator);
        Some(Self {
            initiator,
            others: others.collect(),
            messages: messages.collect(),
        })
    }

    fn is_reply(&self, message: &Message<'d>) -> bool {
        self.initiator.is_some_and(|it| it != message.sender)
    }

    pub(in crate::read) fn requests(&self) -> impl Iterator<Item = &Message<'d>> {
        self.messages.iter().filter(|it| !self.is_reply(it))
    }

    pub(in crate::read) fn replies(&self) -> impl Iterator<Item = &Message<'d>> {
        self.messages.iter().filter(|it| self.is_reply(it))
    }

    /// Everybody in it.
    pub(in crate::read) fn participants(&self) -> impl Iterator<Item = Element<'d>> {
        let senders = self.messages.iter().map(|it| it.sender);
        let all = self.initiator.into_iter().chain(self.others.clone());
        all.chain(senders).filter(|it| it.tag() == "participant")
    }
}

impl Message<'_> {
    pub(in crate::read) fn account(&self) -> String {
        let what = self.name.map_or("a message".to_owned(), quote);
        format!(
            "{} sends {what} to {}.",
            label(self.sender),
            label(self.receiver)
        )
    }

    /// `free` and `rent` of `answer(bool free, rent: uint)`; or the name, if that is one word.
    fn fields(&self) -> Vec<String> {
        let name = beginning(self.name.unwrap_or(""));
        let Some((_, parameters)) = name.split_once(['(', '{']) else {
            let words: Vec<String> = words(name).collect();
            return if words.len() == 1 { words } else { Vec::new() };
        };
        let field = |parameter: &str| words(parameter.split([':', '=']).next()?).last();
        parameters.split([',', ';']).filter_map(field).collect()
    }
}

fn beginning(text: &str) -> &str {
    &text[..text.floor_char_boundary(LONGEST_TEXT)]
}

fn words(text: &str) -> impl Iterator<Item = String> {
    let words = beginning(text).split(|it: char| !it.is_alphanumeric() && it != '_');
    words.filter(|it| !it.is_empty()).map(str::to_lowercase)
}

/// The participant who decides each exclusive split, where the messages tell.
pub(in crate::read) fn deciders<'d>(
    cx: &mut Context<'d>,
    drawing: &Drawing<'d>,
) -> Vec<(usize, Element<'d>)> {
    let nodes = drawing.nodes.iter().enumerate();
    let exchanges: FxHashMap<usize, Exchange> = (nodes.clone())
        .filter_map(|(position, node)| Some((position, Exchange::of(cx, node.element)?)))
        .collect();
    if exchanges.is_empty() {
        return Vec::new();
    }
    let senders = Senders::of(drawing, &exchanges);
    let mut deciders = Vec::new();
    for (split, node) in nodes {
        if node.kind != Kind::Gateway(Gate::Exclusive) || node.outgoing.len() < 2 {
            continue;
        }
        let earlier = nearest(split, |it| before(drawing, it), |_| true);
        let flows = node
            .outgoing
            .iter()
            .filter_map(|it| drawing.flows[*it].element);
        let conditions = flows.flat_map(|flow| {
            let condition = flow.child("conditionExpression").map(Element::text);
            flow.get("name").into_iter().chain(condition)
        });
        let found = (senders.of_field(&earlier, conditions.flat_map(words).collect()))
            .or_else(|| senders.of_field(&earlier, words(&node.name).collect()))
            .map(|(sender, field)| (sender, format!("whose message carries {}", quote(field))))
            .or_else(|| {
                let last = earlier.iter().find_map(|it| exchanges.get(it))?;
                let sender = last.replies().chain(last.requests()).next()?.sender;
                let reason = "who sent the last message before it";
                differ_after(cx, drawing, split).then(|| (sender, reason.to_owned()))
            });
        if let Some((sender, reason)) = found {
            let (split_name, decider) = (describe(node.element), label(sender));
            let message = format!("The {split_name} is decided by {decider}, {reason}.");
            cx.notes.assumed("decider", None, message);
            deciders.push((split, sender));
        }
    }
    deciders
}

/// For each node, the fields of its messages with their senders: those of the reply first.
struct Senders<'d>(FxHashMap<usize, Vec<(String, Element<'d>)>>);

impl<'d> Senders<'d> {
    fn of(drawing: &Drawing<'d>, exchanges: &FxHashMap<usize, Exchange<'d>>) -> Self {
        let fields = |position: usize| {
            let exchange = exchanges.get(&position)?;
            let messages = exchange.replies().chain(exchange.requests());
            let fields = messages.flat_map(|message| {
                (message.fields().into_iter()).map(|field| (field, message.sender))
            });
            Some((position, fields.take(MOST_FIELDS).collect()))
        };
        Self((0..drawing.nodes.len()).filter_map(fields).collect())
    }

    /// Who sends one of the `tested` fields, in the first of `nodes` that has any.
    fn of_field(&self, nodes: &[usize], tested: FxHashSet<String>) -> Option<(Element<'d>, &str)> {
        let mut fields = nodes.iter().filter_map(|it| self.0.get(it)).flatten();
        let (field, sender) = fields.find(|(field, _)| tested.contains(field))?;
        Some((*sender, field))
    }
}

/// The nodes that can run directly before one, into and out of sub-choreographies.
fn before<'a>(drawing: &'a Drawing<'_>, position: usize) -> impl Iterator<Item = usize> + 'a {
    let node = &drawing.nodes[position];
    let inner = match node.kind {
        Kind::Sub { scope } => &drawing.scopes[scope].nodes[..],
        _ => &[],
    };
    let inner = inner.iter().copied().take(MOST_NODES_SEARCHED);
    let lasts = inner.filter(|it| drawing.nodes[*it].outgoing.is_empty());
    let owner = drawing.scopes[node.scope].owner;
    let owner = owner.filter(|_| node.incoming.is_empty());
    lasts.chain(drawing.predecessors(position)).chain(owner)
}

/// The nodes around `from`, nearest first. The search goes on from those that it `passes`.
fn nearest<I: Iterator<Item = usize>>(
    from: usize,
    next: impl Fn(usize) -> I,
    passes: impl Fn(usize) -> bool,
) -> Vec<usize> {
    let (mut found, mut open) = (Vec::new(), VecDeque::from([from]));
    let mut seen = FxHashSet::from_iter([from]);
    while let Some(node) = open.pop_front() {
        for node in next(node).take(MOST_NODES_SEARCHED - found.len()) {
            if seen.insert(node) {
                found.push(node);
                open.extend(passes(node).then_some(node));
            }
        }
    }
    found
}

/// Whether the ways from a split begin with tasks of several initiators, or of none.
fn differ_after<'d>(cx: &Context<'d>, drawing: &Drawing<'d>, split: usize) -> bool {
    let initiator = |node: usize| {
        let element = drawing.nodes[node].element;
        cx.references.follow(element, "initiatingParticipantRef")
    };
    let later = nearest(
        split,
        |it| drawing.successors(it),
        |it| initiator(it).is_none(),
    );
    let mut initiators = later.into_iter().filter_map(initiator);
    let first = initiators.next();
    first.is_none() || initiators.any(|it| Some(it) != first)
}

/// Reports what the tasks' documentation does not say of a choreography's message flows.
pub(in crate::read) fn report_flows<'d>(cx: &mut Context<'d>, drawing: &Drawing<'d>) {
    let exchanges = (drawing.nodes.iter()).filter_map(|it| Exchange::of(cx, it.element));
    let sent: FxHashSet<u32> = exchanges
        .flat_map(|it| it.messages)
        .map(|it| it.flow.key())
        .collect();
    for flow in drawing.scopes[0].element.all("messageFlow") {
        if sent.contains(&flow.key()) {
            report_unkept(cx, flow);
        } else {
            let sentence = "Message flows that belong to no task, or lack an end, were left out";
            cx.notes
                .tally(NoteKind::LeftOut, "message-flow", sentence, label(flow));
        }
    }
}
