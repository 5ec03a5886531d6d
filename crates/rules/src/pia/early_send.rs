//! E1: a write of off-chain data goes at once to everyone who may come to read it.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use unbraid_model::{ActorId, AnyStep, BlockKind, DataId, Item, NodeId, Rule, Sort, Storage};

use super::tell::Tell;
use crate::context::Context;
use crate::{Draft, DraftItem, Place};

/// Each actor that may read a value, with one of its tasks that does.
type Readers<'a> = BTreeMap<&'a ActorId, &'a NodeId>;
/// A task, and an object that it writes.
type Write<'a> = (&'a NodeId, &'a DataId);

pub(super) fn plan(draft: &Draft, context: &mut Context<'_>) {
    let mut origins = Origins::default();
    origins.sequence(&draft.body);
    for step in draft.leaves() {
        let AnyStep::Task(task) = step else { continue };
        for object in context.names.stored(&task.writes, Storage::OffChain) {
            for (actor, reader) in origins
                .readers
                .get(&(&task.id, &object))
                .into_iter()
                .flatten()
            {
                let (value, reading) = (context.names.object(&object), context.names.node(reader));
                let tell = Tell {
                    rule: Rule::E1,
                    from: &task.actor,
                    to: actor,
                    sort: Sort::Data(object.clone()),
                    place: Place::After(task.id.clone()),
                    matched: &[&task.id, reader],
                };
                tell.plan(context, |writer, reader| {
                    format!("{reader} may need this {value} in {reading}, so {writer} sends it as soon as it is written.")
                });
            }
        }
    }
}

/// What a piece of the model does with data, as seen from outside.
#[derive(Default)]
struct Flow<'a> {
    /// Reads that may see a value from before the piece.
    exposed: BTreeMap<&'a DataId, Readers<'a>>,
    /// Objects written on every path through it.
    overwritten: BTreeSet<&'a DataId>,
    /// Writes that may still stand at its end.
    surviving: Vec<Write<'a>>,
}

impl<'a> Flow<'a> {
    fn expose(&mut self, reads: BTreeMap<&'a DataId, Readers<'a>>) {
        for (object, readers) in reads {
            self.exposed.entry(object).or_default().extend(readers);
        }
    }
}

/// For each write, those for whom it is a possible origin. One pass, from the end backwards.
#[derive(Default)]
struct Origins<'a> {
    readers: FxHashMap<Write<'a>, Readers<'a>>,
}

impl<'a> Origins<'a> {
    fn sequence(&mut self, items: &'a [DraftItem]) -> Flow<'a> {
        let mut rest = Flow::default();
        for item in items.iter().rev() {
            let mut flow = self.item(item);
            self.connect(&flow.surviving, &rest);
            flow.surviving
                .retain(|(_, object)| !rest.overwritten.contains(object));
            rest.surviving.append(&mut flow.surviving);
            for object in flow.overwritten {
                rest.exposed.remove(object);
                rest.overwritten.insert(object);
            }
            rest.expose(flow.exposed);
        }
        rest
    }

    fn item(&mut self, item: &'a DraftItem) -> Flow<'a> {
        match item {
            Item::Leaf(AnyStep::Task(task)) => Flow {
                exposed: task
                    .reads
                    .iter()
                    .map(|read| (read, [(&task.actor, &task.id)].into()))
                    .collect(),
                overwritten: task.writes.iter().collect(),
                surviving: task
                    .writes
                    .iter()
                    .map(|object| (&task.id, object))
                    .collect(),
            },
            Item::Leaf(_) => Flow::default(),
            Item::Sub(sub) => {
                // The checks allow no read of a frame's writes on the ways of its events.
                let mut body = self.sequence(&sub.body);
                for reminder in &sub.reminders {
                    body.expose(self.sequence(&reminder.body).exposed);
                }
                if sub.repeat_on.is_some() {
                    self.connect(&body.surviving, &body);
                }
                body
            }
            Item::Block(block) => {
                let branches = block
                    .branches
                    .iter()
                    .map(|branch| self.sequence(&branch.items));
                branches
                    .reduce(|a, b| either_or_both(a, b, &block.kind))
                    .unwrap_or_default()
            }
        }
    }

    fn connect(&mut self, writes: &[Write<'a>], following: &Flow<'a>) {
        for write in writes {
            for (actor, reader) in following.exposed.get(write.1).into_iter().flatten() {
                self.readers
                    .entry(*write)
                    .or_default()
                    .entry(actor)
                    .or_insert(reader);
            }
        }
    }
}

/// Parallel branches never share what one of them writes, so they need no connecting.
fn either_or_both<'a>(mut flow: Flow<'a>, other: Flow<'a>, kind: &BlockKind) -> Flow<'a> {
    match kind {
        BlockKind::Exclusive(_) => flow
            .overwritten
            .retain(|object| other.overwritten.contains(object)),
        BlockKind::Parallel => flow.overwritten.extend(other.overwritten),
    }
    flow.expose(other.exposed);
    flow.surviving.extend(other.surviving);
    flow
}
