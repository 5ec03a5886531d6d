//! Finds the values that are sent, and on some path are overwritten or outlive the case unread.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_model::{
    Block, BlockKind, DataId, DataObject, Generated, GeneratedKind, Global, Item, Leaf, NodeId,
    Outcome, Psa, Step, SubProcess, leaves_in,
};

use super::{StepName, Warning};
use crate::wording::{actor_name, one_line};

/// What a piece of the process does to a copy that is filled on entering it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    /// On every path a task reads it before its object is written again.
    Read,
    /// On some path its object is written first.
    Lost,
}

/// A piece of the process, seen from outside.
#[derive(Clone, Default)]
struct Piece<'a> {
    /// Other copies pass through unread on some path, and are lost on none.
    fates: BTreeMap<&'a DataId, Fate>,
    /// The receive tasks inside whose copies may still be unread at its end.
    unread: BTreeMap<&'a DataId, Vec<&'a NodeId>>,
}

struct Pass<'a> {
    objects: FxHashMap<&'a DataId, &'a DataObject>,
    copies: FxHashMap<&'a DataId, Vec<&'a DataId>>,
    in_vain: FxHashSet<&'a NodeId>,
}

pub(super) fn warnings(global: &Global, psa: &Psa) -> Vec<Warning> {
    let mut pass = Pass {
        objects: psa.data.iter().map(|it| (&it.id, it)).collect(),
        copies: FxHashMap::default(),
        in_vain: FxHashSet::default(),
    };
    for object in &psa.data {
        pass.copies
            .entry(object.original())
            .or_default()
            .push(&object.id);
    }
    let whole = pass.sequence(&psa.body);
    pass.in_vain.extend(whole.unread.into_values().flatten());

    let tasks: FxHashMap<_, _> = global.leaves().map(|it| (&it.id, it.label())).collect();
    let warning = |receive: &Generated| {
        let object = pass
            .objects
            .get(pass.objects.get(receive.writes.first()?)?.original())?;
        let when = tasks
            .get(&receive.origin.cause)
            .map(|it| format!(" after “{}”", one_line(it)));
        Some(Warning {
            subject: object.id.to_string(),
            party: receive.actor.clone(),
            step: StepName::new(&receive.id, &receive.name),
            message: format!(
                "{} is sent {}{}, and may never need that value.",
                actor_name(global, &receive.actor),
                one_line(object.label()),
                when.unwrap_or_default(),
            ),
        })
    };
    let steps = psa.leaves().filter_map(|step| match step {
        Step::Generated(step) if pass.in_vain.contains(&step.id) => warning(step),
        _ => None,
    });
    steps.collect()
}

impl<'a> Pass<'a> {
    fn sequence(&mut self, items: &'a [Item<Step>]) -> Piece<'a> {
        let mut so_far = Piece::default();
        // A frame goes with the block of its ways, which is the next one. Only its decision comes between.
        let mut frame = None;
        for item in items {
            let next = match (item, frame) {
                (Item::Sub(sub), _) if sub.frame.is_some() => {
                    frame = Some(sub);
                    continue;
                }
                (Item::Block(ways), Some(sub)) => {
                    frame = None;
                    self.frame(sub, ways)
                }
                _ => self.item(item),
            };
            self.append(&mut so_far, next);
        }
        so_far
    }

    fn frame(&mut self, sub: &'a SubProcess<Step>, ways: &'a Block<Step>) -> Piece<'a> {
        let done = self.sequence(&sub.body);
        // An interruption can come before any read, and voids what was sent in the frame.
        let mut interrupted = Piece::default();
        let lost = done.fates.iter().filter(|(_, fate)| **fate == Fate::Lost);
        interrupted.fates.extend(lost);
        let receives = leaves_in(&sub.body).filter(|step| {
            matches!(step, Step::Generated(it) if matches!(it.kind, GeneratedKind::Receive { .. }))
        });
        self.in_vain.extend(receives.map(|it| it.view().id()));
        let ways = ways.branches.iter().map(|way| {
            let is_done = way.outcome.as_ref().is_some_and(Outcome::is_done);
            let mut piece = if is_done { &done } else { &interrupted }.clone();
            let next = self.sequence(&way.items);
            self.append(&mut piece, next);
            piece
        });
        one_of(ways.collect())
    }

    fn append(&mut self, first: &mut Piece<'a>, next: Piece<'a>) {
        for (copy, fate) in next.fates {
            let waiting = first.unread.remove(copy);
            if fate == Fate::Lost {
                self.in_vain.extend(waiting.into_iter().flatten());
            }
            first.fates.entry(copy).or_insert(fate);
        }
        for (copy, receives) in next.unread {
            first.unread.entry(copy).or_default().extend(receives);
        }
    }

    fn item(&mut self, item: &'a Item<Step>) -> Piece<'a> {
        let mut piece = Piece::default();
        match item {
            Item::Leaf(Step::Task(task)) => {
                let written = task.writes.iter().filter_map(|id| self.objects.get(id));
                let copies = written
                    .filter_map(|it| self.copies.get(it.original()))
                    .flatten();
                piece.fates.extend(copies.map(|copy| (*copy, Fate::Lost)));
                piece
                    .fates
                    .extend(task.reads.iter().map(|copy| (copy, Fate::Read)));
            }
            Item::Leaf(Step::Generated(step)) => {
                if matches!(step.kind, GeneratedKind::Receive { .. }) {
                    piece
                        .unread
                        .extend(step.writes.iter().map(|copy| (copy, vec![&step.id])));
                }
            }
            Item::Sub(sub) => {
                // A reminder may never begin, so its reads do not count.
                piece = self.sequence(&sub.body);
                // Another round may come first, and so may the exit.
                for (copy, receives) in piece.unread.iter().filter(|_| sub.repeat_on.is_some()) {
                    if piece.fates.get(copy) == Some(&Fate::Lost) {
                        self.in_vain.extend(receives);
                    }
                }
            }
            Item::Block(block) => {
                let branches: Vec<_> = block
                    .branches
                    .iter()
                    .map(|it| self.sequence(&it.items))
                    .collect();
                match block.kind {
                    // Branches never share what one of them writes, so any order will do.
                    BlockKind::Parallel => branches
                        .into_iter()
                        .for_each(|it| self.append(&mut piece, it)),
                    BlockKind::Exclusive(_) => piece = one_of(branches),
                }
            }
        }
        piece
    }
}

fn one_of(branches: Vec<Piece<'_>>) -> Piece<'_> {
    let (mut piece, count) = (Piece::default(), branches.len());
    let mut readers: FxHashMap<&DataId, usize> = FxHashMap::default();
    for branch in branches {
        for (copy, fate) in branch.fates {
            let readers = readers.entry(copy).or_default();
            *readers += usize::from(fate == Fate::Read);
            if fate == Fate::Lost || *readers == count {
                piece.fates.insert(copy, fate);
            }
        }
        for (copy, receives) in branch.unread {
            piece.unread.entry(copy).or_default().extend(receives);
        }
    }
    piece
}
