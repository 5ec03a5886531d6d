//! Who can be the last writer of a digest when a task reads it, and so can withhold its value.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_model::{ActorId, BlockKind, DataId, Global, Item, NodeId, Outcome, Storage, Task};

/// For each task, every party that it may have to ask, and for which digests.
pub(super) type Sources<'a> = FxHashMap<&'a NodeId, BTreeMap<&'a ActorId, BTreeSet<&'a DataId>>>;

type Writers<'a> = BTreeMap<&'a DataId, BTreeSet<&'a ActorId>>;

/// What a piece of the model does with digests, as seen from outside.
#[derive(Clone, Default)]
struct Piece<'a> {
    /// Reads that may see a value from before it.
    exposed: BTreeMap<&'a DataId, BTreeSet<&'a NodeId>>,
    /// Written on every path through it.
    overwritten: BTreeSet<&'a DataId>,
    /// Whose value may stand at its end.
    last: Writers<'a>,
    /// Whose value may stand at some time.
    ever: Writers<'a>,
}

struct Pass<'a> {
    digests: FxHashSet<&'a DataId>,
    sources: Sources<'a>,
}

pub(super) fn sources(global: &Global) -> Sources<'_> {
    let digests = global.data.iter();
    let digests = digests.filter(|it| it.storage == Storage::Digest);
    let mut pass = Pass {
        digests: digests.map(|it| &it.id).collect(),
        sources: Sources::default(),
    };
    pass.sequence(&global.body);
    pass.sources
}

fn add<'a, T: Ord>(
    to: &mut BTreeMap<&'a DataId, BTreeSet<T>>,
    more: BTreeMap<&'a DataId, BTreeSet<T>>,
) {
    for (object, more) in more {
        to.entry(object).or_default().extend(more);
    }
}

impl<'a> Pass<'a> {
    fn sequence(&mut self, items: &'a [Item<Task>]) -> Piece<'a> {
        let mut so_far = Piece::default();
        let mut rest = items.iter().peekable();
        while let Some(item) = rest.next() {
            let next = match item {
                Item::Leaf(task) => self.task(task),
                Item::Block(_) => self.block(item, None),
                Item::Sub(sub) => {
                    let body = self.sequence(&sub.body);
                    if sub.repeat_on.is_some() {
                        self.connect(&body, &body);
                    }
                    match rest.next_if(|_| sub.frame.is_some()) {
                        Some(ways) => self.block(ways, Some(&body)),
                        None => body,
                    }
                }
            };
            so_far = self.then(so_far, next);
        }
        so_far
    }

    fn task(&self, task: &'a Task) -> Piece<'a> {
        let digests = |ids: &'a [DataId]| ids.iter().filter(|id| self.digests.contains(id));
        let last: Writers = (digests(&task.writes).map(|id| (id, [&task.actor].into()))).collect();
        Piece {
            exposed: (digests(&task.reads).map(|id| (id, [&task.id].into()))).collect(),
            overwritten: digests(&task.writes).collect(),
            ever: last.clone(),
            last,
        }
    }

    /// With the body of a `frame`, that and the block of its ways.
    fn block(&mut self, item: &'a Item<Task>, frame: Option<&Piece<'a>>) -> Piece<'a> {
        let Item::Block(block) = item else {
            return Piece::default();
        };
        let mut whole: Option<Piece> = None;
        for branch in &block.branches {
            let mut before = frame.cloned().unwrap_or_default();
            if !branch.outcome.as_ref().is_some_and(Outcome::is_done) {
                before.overwritten.clear();
                before.last = before.ever.clone();
            }
            let piece = self.sequence(&branch.items);
            let piece = self.then(before, piece);
            let Some(whole) = &mut whole else {
                whole = Some(piece);
                continue;
            };
            match block.kind {
                BlockKind::Exclusive(_) => {
                    (whole.overwritten).retain(|it| piece.overwritten.contains(it));
                }
                BlockKind::Parallel => whole.overwritten.extend(piece.overwritten),
            }
            add(&mut whole.exposed, piece.exposed);
            add(&mut whole.last, piece.last);
            add(&mut whole.ever, piece.ever);
        }
        whole.unwrap_or_default()
    }

    fn then(&mut self, mut earlier: Piece<'a>, mut later: Piece<'a>) -> Piece<'a> {
        self.connect(&earlier, &later);
        (later.exposed).retain(|it, _| !earlier.overwritten.contains(it));
        add(&mut earlier.exposed, later.exposed);
        for object in later.overwritten {
            earlier.last.remove(object);
            earlier.overwritten.insert(object);
        }
        add(&mut earlier.last, later.last);
        add(&mut earlier.ever, later.ever);
        earlier
    }

    fn connect(&mut self, earlier: &Piece<'a>, later: &Piece<'a>) {
        for (object, readers) in &later.exposed {
            for writer in earlier.last.get(object).into_iter().flatten() {
                for reader in readers {
                    let writers = self.sources.entry(reader).or_default();
                    writers.entry(writer).or_default().insert(object);
                }
            }
        }
    }
}
