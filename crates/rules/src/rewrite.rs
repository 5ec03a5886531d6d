//! Carries out planned applications: one pass over the tree for each rule, so time stays linear.

use rustc_hash::FxHashMap;
use unbraid_model::{AnyStep, DataId, Global, Item, NodeId, SequenceId, Task};

use crate::{Access, Application, Change, Draft, DraftItem, Place};

pub(crate) fn draft_of(global: &Global) -> Draft {
    let as_step = |task: &Task| Some(AnyStep::Task(task.clone()));
    if global.items().all(|item| item.events().is_empty()) {
        return global.filter_map(as_step);
    }
    let mut merging = global.clone();
    merging.add_merges();
    merging.filter_map(as_step)
}

pub(crate) fn carry_out(draft: &mut Draft, applications: &[Application]) {
    for of_one_rule in applications.chunk_by(|a, b| a.rule == b.rule) {
        let mut batch = Batch::default();
        for change in of_one_rule
            .iter()
            .flat_map(|application| &application.changes)
        {
            match change {
                Change::Declare(copy) => draft.data.push(copy.clone()),
                Change::Insert(Place::First(sequence) | Place::Last(sequence), _) => {
                    batch.by_sequence.entry(sequence).or_default().push(change);
                }
                Change::Insert(Place::Before(node) | Place::After(node), _)
                | Change::Remove(node)
                | Change::Link { node, .. }
                | Change::Redirect { node, .. } => {
                    batch.by_node.entry(node).or_default().push(change)
                }
            }
        }
        batch.rewrite(&mut draft.body, &SequenceId::Root);
    }
}

#[derive(Default)]
struct Batch<'a> {
    by_node: FxHashMap<&'a NodeId, Vec<&'a Change>>,
    by_sequence: FxHashMap<&'a SequenceId, Vec<&'a Change>>,
}

impl Batch<'_> {
    fn rewrite(&self, items: &mut Vec<DraftItem>, sequence: &SequenceId) {
        for item in items.iter_mut() {
            self.rewrite_inside(item);
        }
        let at_ends = self
            .by_sequence
            .get(sequence)
            .map_or(&[][..], Vec::as_slice);
        if at_ends.is_empty()
            && !items
                .iter()
                .any(|item| self.by_node.contains_key(item.id()))
        {
            return;
        }
        let old = std::mem::replace(items, Vec::with_capacity(items.len() + 2));
        items.extend(inserted(at_ends, |place| matches!(place, Place::First(_))));
        for mut item in old {
            let changes = self.by_node.get(item.id()).map_or(&[][..], Vec::as_slice);
            items.extend(inserted(changes, |place| matches!(place, Place::Before(_))));
            if !changes
                .iter()
                .any(|change| matches!(change, Change::Remove(_)))
            {
                changes.iter().for_each(|change| relink(&mut item, change));
                items.push(item);
            }
            items.extend(inserted(changes, |place| matches!(place, Place::After(_))));
        }
        items.extend(inserted(at_ends, |place| matches!(place, Place::Last(_))));
    }

    fn rewrite_inside(&self, item: &mut DraftItem) {
        match item {
            Item::Leaf(_) => {}
            Item::Sub(sub) => {
                self.rewrite(&mut sub.body, &SequenceId::Body(sub.id.clone()));
                for reminder in &mut sub.reminders {
                    self.rewrite(&mut reminder.body, &SequenceId::Body(reminder.id.clone()));
                }
            }
            Item::Block(block) => {
                for (position, branch) in block.branches.iter_mut().enumerate() {
                    let sequence = SequenceId::Branch(block.split.id.clone(), position);
                    self.rewrite(&mut branch.items, &sequence);
                }
            }
        }
    }
}

fn inserted(changes: &[&Change], here: fn(&Place) -> bool) -> impl Iterator<Item = DraftItem> {
    changes.iter().filter_map(move |change| match change {
        Change::Insert(place, step) if here(place) => Some(Item::Leaf((**step).clone())),
        _ => None,
    })
}

fn relink(item: &mut DraftItem, change: &Change) {
    match change {
        Change::Link { access, object, .. } => {
            if let Some(objects) = objects_of(item, *access) {
                objects.push(object.clone());
            }
        }
        Change::Redirect {
            access, from, to, ..
        } => {
            let objects = objects_of(item, *access).into_iter().flatten();
            objects
                .filter(|object| *object == from)
                .for_each(|object| *object = to.clone());
        }
        _ => {}
    }
}

fn objects_of(item: &mut DraftItem, access: Access) -> Option<&mut Vec<DataId>> {
    let (reads, writes) = match item {
        Item::Leaf(AnyStep::Task(task)) => (&mut task.reads, &mut task.writes),
        Item::Leaf(AnyStep::Generated(step)) => (&mut step.reads, &mut step.writes),
        _ => return None,
    };
    Some(match access {
        Access::Read => reads,
        Access::Write => writes,
    })
}
