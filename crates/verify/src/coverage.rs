//! What a verdict and a report do not look at, in one model.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};
use unbraid_model::{
    BlockKind, Exec, Foreign, Global, Item, NodeId, TaskKind, XmlAttribute, XmlElement, XmlNode,
};

use crate::wording::one_line;

/// What a verdict is about, for any model.
pub const COVERED: &str = "The verdict covers the order of tasks and which value each one reads, for every outcome of every decision and for an event at any moment. It does not look at times, conditions, code, the files for an engine or the contract.";

/// How many elements a sentence names.
const MOST_NAMED: usize = 5;

/// The elements of one model that hold one kind of thing which nothing here looks at.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Gap {
    /// The kind of thing.
    pub kind: GapKind,
    /// A phrase that names the first few.
    pub message: String,
    /// All of them, in the order of reading.
    pub elements: Vec<NodeId>,
}

/// A kind of thing that nothing here looks at.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub enum GapKind {
    /// On flows and loops.
    Conditions,
    /// Whatever else another tool attached that an engine may act on.
    Code,
    /// Decision tables.
    Tables,
    /// The user's Solidity.
    Hooks,
    /// Deposits, which the checks of the global model follow.
    Payments,
    /// What waits, events and reminders wait for.
    Events,
    /// What a participant does alone, which counts as one task.
    PrivateParts,
}

impl GapKind {
    /// Whether it came with a file, so that a user may take it for part of what was verified.
    pub fn is_imported(self) -> bool {
        matches!(self, Self::Conditions | Self::Code | Self::PrivateParts)
    }

    fn words(self) -> &'static str {
        match self {
            Self::Conditions => "The conditions at",
            Self::Code => "The code, forms and engine settings of",
            Self::Tables => "Whether the rows are right in the table of",
            Self::Hooks => "What your hooks do in",
            Self::Payments => "The payments of",
            Self::Events => "The time, or what else is awaited, at",
            Self::PrivateParts => "What happens inside the private part",
        }
    }
}

/// One for each kind that the model has.
pub fn gaps(model: &Global) -> Vec<Gap> {
    let mut found = Found::default();
    found.content(&model.id, model.label(), &model.foreign);
    found.content(&model.start.id, &model.start.name, &model.start.foreign);
    // A split seldom has a name, so it goes by that of its rule task.
    let mut decider = "";
    for item in model.items() {
        match item {
            Item::Leaf(part) if part.kind == TaskKind::Private => {
                found.add(GapKind::PrivateParts, &part.id, part.label());
            }
            Item::Leaf(task) => {
                found.content(&task.id, task.label(), &task.foreign);
                if task.decision.as_ref().is_some_and(|it| it.table.is_some()) {
                    found.add(GapKind::Tables, &task.id, task.label());
                }
                if task.exec == Exec::OnChain {
                    found.add(GapKind::Hooks, &task.id, task.label());
                }
                if task.payment.is_some() {
                    found.add(GapKind::Payments, &task.id, task.label());
                }
                if task.trigger.is_some() {
                    found.add(GapKind::Events, &task.id, task.label());
                }
                decider = task.label();
            }
            Item::Block(block) => {
                let (split, join) = (&block.split, &block.join);
                let is_unnamed = match block.kind {
                    BlockKind::Exclusive(_) => split.name.trim().is_empty(),
                    BlockKind::Parallel => false,
                };
                let name = if is_unnamed { decider } else { &split.name };
                let flows = block.branches.iter().map(|branch| &branch.foreign);
                for foreign in flows.chain([&split.foreign]) {
                    found.content(&split.id, name, foreign);
                }
                found.content(&join.id, &join.name, &join.foreign);
            }
            Item::Sub(sub) => {
                for foreign in [&sub.foreign, &sub.start.foreign, &sub.end.foreign] {
                    found.content(&sub.id, sub.label(), foreign);
                }
                decider = sub.label();
            }
        }
        for event in item.events() {
            found.add(GapKind::Events, item.id(), decider);
            found.content(&event.id, event.label(), &event.foreign);
        }
        for reminder in item.reminders() {
            found.add(GapKind::Events, &reminder.id, reminder.label());
            for foreign in [
                &reminder.foreign,
                &reminder.start.foreign,
                &reminder.end.foreign,
            ] {
                found.content(&reminder.id, reminder.label(), foreign);
            }
        }
    }
    found.content(&model.end.id, &model.end.name, &model.end.foreign);
    found.0.into_iter().map(gap).collect()
}

type Named<'a> = (&'a NodeId, &'a str);

#[derive(Default)]
struct Found<'a>(BTreeMap<GapKind, Vec<Named<'a>>>);

impl<'a> Found<'a> {
    fn add(&mut self, kind: GapKind, id: &'a NodeId, name: &'a str) {
        let elements = self.0.entry(kind).or_default();
        if elements.last().is_none_or(|(last, _)| *last != id) {
            elements.push((id, name));
        }
    }

    fn content(&mut self, id: &'a NodeId, name: &'a str, foreign: &Option<Arc<Foreign>>) {
        let Some(foreign) = foreign else { return };
        let all = foreign.children.iter().chain(&foreign.extensions);
        let (conditions, others): (Vec<_>, Vec<_>) = all.partition(|it| has_condition(it));
        if !conditions.is_empty() {
            self.add(GapKind::Conditions, id, name);
        }
        if !others.is_empty() || foreign.attributes.iter().any(is_setting) {
            self.add(GapKind::Code, id, name);
        }
    }
}

fn has_condition(element: &XmlElement) -> bool {
    let is_condition = |it: &XmlElement| it.name.local.to_ascii_lowercase().contains("condition");
    let holds_one = |child: &XmlNode| matches!(child, XmlNode::Element(it) if is_condition(it));
    is_condition(element) || element.children.iter().any(holds_one)
}

/// Errs towards yes: all but Unbraid's own marks and the looks of a diagram.
fn is_setting(attribute: &XmlAttribute) -> bool {
    const HARMLESS: [&str; 5] = [
        "urn:unbraid:",
        "www.w3.org",
        "/modeler/",
        "color",
        "bpmn.io",
    ];
    let name = &attribute.name;
    !HARMLESS.iter().any(|part| name.namespace.contains(part))
        && !matches!(
            name.local.as_str(),
            "historyTimeToLive" | "gatewayDirection"
        )
}

fn gap((kind, elements): (GapKind, Vec<Named<'_>>)) -> Gap {
    let quoted = |(id, name): &Named<'_>| match one_line(name) {
        blank if blank.is_empty() => format!("“{id}”"),
        name => format!("“{name}”"),
    };
    let mut names: Vec<String> = elements.iter().take(MOST_NAMED).map(quoted).collect();
    if let more @ 1.. = elements.len().saturating_sub(MOST_NAMED) {
        names.push(format!("{more} more"));
    }
    Gap {
        kind,
        message: format!("{} {}", kind.words(), unbraid_model::text::list(&names)),
        elements: elements.into_iter().map(|(id, _)| id.clone()).collect(),
    }
}
