//! Follows one yes-or-no fact, such as "the deposit is held", along every path of a model.
//!
//! Some tasks set the fact, and may need it to be one way beforehand. Each part of the tree is summed
//! up once, from the inside out, by what its first such tasks need and what its last ones leave. A
//! need can then fail only where two parts meet, or where a loop's body meets itself. Every
//! combination of outcomes counts as possible.
//!
//! A frame can be interrupted only where it pauses. The chain's own steps follow what went before in
//! the same transaction, so nothing comes between them, nor between the last of them and `done`.

use super::Subject;
use crate::{
    Block, BlockKind, Item, NodeId, Outcome, SequenceId, Slot, SubProcess, Task, TaskKind,
    leaves_in,
};

/// How many turns of a path a sentence names, at each of its ends.
const MOST_TURNS: usize = 4;

/// What a task does with the fact. It is false at the start.
#[derive(Clone, Copy)]
pub(super) struct Effect {
    pub(super) needs: Option<bool>,
    pub(super) leaves: bool,
}

/// A path on which the fact is not as needed.
pub(super) struct Clash<'a> {
    /// The task that set it last, if any has.
    pub(super) from: Option<&'a Task>,
    /// The task that needs it otherwise, or else the end of the process.
    pub(super) to: Option<&'a Task>,
    /// The flow that leads there.
    pub(super) before: Slot,
    /// The fact on that flow.
    pub(super) found: bool,
    way: Way<'a>,
}

/// The choices that matter on a path, in order.
type Way<'a> = Vec<Turn<'a>>;

#[derive(Clone, Copy)]
enum Turn<'a> {
    Branch(&'a Block<Task>, usize),
    Repeat(&'a SubProcess<Task>),
}

/// A task with a need, or the end, and a way to it from the entry of a part.
#[derive(Clone)]
struct First<'a> {
    task: Option<&'a Task>,
    before: Slot,
    way: Way<'a>,
}

/// A task that sets the fact, or the start, and a way from it to the exit of a part.
#[derive(Clone)]
struct Last<'a> {
    task: Option<&'a Task>,
    way: Way<'a>,
}

/// One example for each value of the fact, since the others would clash alike.
#[derive(Clone, Default)]
struct Summary<'a> {
    /// A way from entry to exit that leaves the fact alone.
    through: Option<Way<'a>>,
    /// By what they need.
    firsts: [Option<First<'a>>; 2],
    /// By what they leave.
    lasts: [Option<Last<'a>>; 2],
    /// Whether it can pause before it has touched the fact.
    pauses_untouched: bool,
    /// The tasks that may have set the fact last when it pauses, by what they leave.
    before_pause: [Option<&'a Task>; 2],
}

impl<'a> Summary<'a> {
    fn untouched() -> Self {
        Self {
            through: Some(Vec::new()),
            ..Self::default()
        }
    }

    fn of_point(task: Option<&'a Task>, before: Slot, effect: Effect) -> Self {
        let mut summary = Self::default();
        let way = Vec::new;
        if let Some(needed) = effect.needs {
            let way = way();
            summary.firsts[usize::from(needed)] = Some(First { task, before, way });
        }
        summary.lasts[usize::from(effect.leaves)] = Some(Last { task, way: way() });
        summary
    }

    /// Takes over the examples that it lacks.
    fn absorb(&mut self, firsts: [Option<First<'a>>; 2], lasts: [Option<Last<'a>>; 2]) {
        for (own, other) in self.firsts.iter_mut().zip(firsts) {
            *own = own.take().or(other);
        }
        for (own, other) in self.lasts.iter_mut().zip(lasts) {
            *own = own.take().or(other);
        }
    }

    fn pauses(&self) -> bool {
        self.pauses_untouched || self.before_pause.iter().any(Option::is_some)
    }

    /// Lets it pause at its exit.
    fn pause(&mut self) {
        self.pauses_untouched |= self.through.is_some();
        self.pause_after(self.last_tasks());
    }

    /// Lets a pause follow each of these tasks.
    fn pause_after(&mut self, tasks: [Option<&'a Task>; 2]) {
        for (own, other) in self.before_pause.iter_mut().zip(tasks) {
            *own = own.or(other);
        }
    }

    fn last_tasks(&self) -> [Option<&'a Task>; 2] {
        self.lasts.each_ref().map(|last| last.as_ref()?.task)
    }

    /// The same part, cut short in one of its pauses. Its needs are those of the whole.
    fn interrupted(&self) -> Self {
        let last = |task: Option<&'a Task>| {
            task.map(|_| Last {
                task,
                way: Vec::new(),
            })
        };
        Self {
            through: self.pauses_untouched.then(Vec::new),
            lasts: self.before_pause.map(last),
            ..Self::default()
        }
    }

    fn is_touched(&self) -> bool {
        self.lasts.iter().any(Option::is_some)
    }
}

/// Empty exactly if every need is met on every path, provided that no task undoes what another in a
/// parallel branch needs or leaves.
pub(super) fn clashes<'a>(
    subject: &Subject<'a>,
    effect: &dyn Fn(&Task) -> Option<Effect>,
    needed_at_end: Option<bool>,
) -> Vec<Clash<'a>> {
    let body = &subject.model.body;
    let mut pass = Pass {
        effect,
        clashes: Vec::new(),
    };
    let event = |index, needs| {
        let (sequence, leaves) = (SequenceId::Root, false);
        Summary::of_point(None, Slot { sequence, index }, Effect { needs, leaves })
    };
    let inside = pass.sequence(&SequenceId::Root, body);
    let so_far = pass.then(event(0, None), inside);
    pass.then(so_far, event(body.len(), needed_at_end));
    pass.clashes
}

struct Pass<'a, 'e> {
    effect: &'e dyn Fn(&Task) -> Option<Effect>,
    clashes: Vec<Clash<'a>>,
}

impl<'a> Pass<'a, '_> {
    fn sequence(&mut self, id: &SequenceId, items: &'a [Item<Task>]) -> Summary<'a> {
        let mut so_far = Summary::untouched();
        let mut rest = items.iter().enumerate().peekable();
        while let Some((index, item)) = rest.next() {
            let is_wait = item.as_leaf().is_some_and(|it| it.kind == TaskKind::Wait);
            if is_wait || !item.entry_actor().is_chain() {
                so_far.pause();
            }
            let next = match item {
                Item::Leaf(task) => {
                    let Some(effect) = (self.effect)(task) else {
                        continue;
                    };
                    let sequence = id.clone();
                    Summary::of_point(Some(task), Slot { sequence, index }, effect)
                }
                Item::Block(block) => self.block(block, None),
                Item::Sub(sub) => {
                    let body = self.sub_process(sub);
                    match rest
                        .next_if(|(_, it)| sub.frame.is_some() && matches!(it, Item::Block(_)))
                    {
                        Some((_, Item::Block(ways))) => self.block(ways, Some(body)),
                        _ => body,
                    }
                }
            };
            so_far = self.then(so_far, next);
        }
        so_far
    }

    /// With the body of a `frame`, that and the block of its ways.
    fn block(&mut self, block: &'a Block<Task>, frame: Option<Summary<'a>>) -> Summary<'a> {
        let mut whole = match block.kind {
            BlockKind::Exclusive(_) => Summary::default(),
            BlockKind::Parallel => Summary::untouched(),
        };
        for (position, branch) in block.branches.iter().enumerate() {
            let id = SequenceId::Branch(block.split.id.clone(), position);
            let mut part = self.sequence(&id, &branch.items);
            whole.through = match block.kind {
                BlockKind::Exclusive(_) => {
                    let firsts = part.firsts.iter_mut().flatten().map(|it| &mut it.way);
                    for way in firsts.chain(&mut part.through) {
                        way.insert(0, Turn::Branch(block, position));
                    }
                    if let Some(body) = &frame {
                        let mut before = match branch.outcome.as_ref().is_some_and(Outcome::is_done)
                        {
                            true => body.clone(),
                            false => body.interrupted(),
                        };
                        if !block.split.actor.is_chain() {
                            before.pause();
                        }
                        part = self.then(before, part);
                    }
                    whole.through.or(part.through)
                }
                BlockKind::Parallel => joined(whole.through, part.through),
            };
            whole.pauses_untouched |= part.pauses_untouched;
            whole.pause_after(part.before_pause);
            whole.absorb(part.firsts, part.lasts);
        }
        if !whole.is_touched() {
            whole.through = Some(Vec::new());
        }
        // One parallel branch may be through while another pauses.
        if !block.join.actor.is_chain() || (block.kind == BlockKind::Parallel && whole.pauses()) {
            whole.pause();
        }
        whole
    }

    fn sub_process(&mut self, sub: &'a SubProcess<Task>) -> Summary<'a> {
        let mut body = self.sequence(&SequenceId::Body(sub.id.clone()), &sub.body);
        if sub.repeat_on.is_some() {
            self.meet(&body.lasts, Some(Turn::Repeat(sub)), &mut body.firsts);
            if body.pauses_untouched {
                body.pause_after(body.last_tasks());
            }
        }
        body
    }

    fn then(&mut self, mut earlier: Summary<'a>, mut later: Summary<'a>) -> Summary<'a> {
        self.meet(&earlier.lasts, None, &mut later.firsts);
        if later.pauses_untouched {
            earlier.pause();
        }
        earlier.pause_after(later.before_pause);
        let firsts = later.firsts.map(|first| {
            let (mut first, through) = (first?, earlier.through.as_ref()?);
            first.way.splice(..0, through.iter().copied());
            Some(first)
        });
        let lasts = std::mem::replace(&mut earlier.lasts, later.lasts).map(|last| {
            let mut last = last?;
            last.way.extend(later.through.as_ref()?);
            Some(last)
        });
        earlier.absorb(firsts, lasts);
        earlier.through = joined(earlier.through, later.through);
        earlier
    }

    /// Removes the needs that fail, so that each is reported once.
    fn meet(
        &mut self,
        lasts: &[Option<Last<'a>>; 2],
        between: Option<Turn<'a>>,
        firsts: &mut [Option<First<'a>>; 2],
    ) {
        for found in [false, true] {
            if let Some(last) = &lasts[usize::from(found)]
                && let Some(first) = firsts[usize::from(!found)].take()
            {
                let way = last.way.iter().copied().chain(between).chain(first.way);
                self.clashes.push(Clash {
                    from: last.task,
                    to: first.task,
                    before: first.before,
                    found,
                    way: way.collect(),
                });
            }
        }
    }
}

fn joined<'a>(earlier: Option<Way<'a>>, later: Option<Way<'a>>) -> Option<Way<'a>> {
    let mut way = earlier?;
    way.extend(later?);
    Some(way)
}

impl Clash<'_> {
    /// “Pay” → “Accept?” decides “no” → the end
    pub(super) fn path(&self, subject: &Subject) -> String {
        let point = |task: Option<&Task>, otherwise: &str| {
            task.map_or(otherwise.to_owned(), |it| format!("“{}”", it.label()))
        };
        let mut turns: Vec<String> = self.way.iter().map(|it| it.words(subject)).collect();
        if turns.len() > 2 * MOST_TURNS + 1 {
            turns.splice(MOST_TURNS..turns.len() - MOST_TURNS, ["…".to_owned()]);
        }
        turns.insert(0, point(self.from, "the start"));
        turns.push(point(self.to, "the end"));
        turns.join(" → ")
    }

    /// The flow on which a step would come last on the path. Nothing follows an early end, so at the
    /// end of the process that flow may lie in a branch.
    pub(super) fn last_flow(&self, subject: &Subject) -> Slot {
        let (mut slot, mut items) = (self.before.clone(), &subject.model.body);
        while let (None, Some(item @ Item::Block(block))) = (self.to, items.last())
            && item.has_early_end()
        {
            let turn = self.way.iter().find_map(|turn| match turn {
                Turn::Branch(it, position) if it.split.id == block.split.id => Some(*position),
                Turn::Branch(..) | Turn::Repeat(_) => None,
            });
            let has_start = |items| leaves_in(items).any(|it| Some(it) == self.from);
            let position = turn.or_else(|| item.sequences().position(has_start));
            let position = position.unwrap_or_default();
            items = &block.branches[position].items;
            slot = Slot {
                sequence: SequenceId::Branch(block.split.id.clone(), position),
                index: items.len(),
            };
        }
        slot
    }

    /// The splits and loops at which the path turns.
    pub(super) fn turns(&self) -> impl Iterator<Item = &NodeId> {
        self.way.iter().map(|turn| match turn {
            Turn::Branch(block, _) => &block.split.id,
            Turn::Repeat(sub) => &sub.id,
        })
    }
}

impl Turn<'_> {
    fn words(self, subject: &Subject) -> String {
        match self {
            Self::Repeat(sub) => format!("“{}” repeats", sub.label()),
            Self::Branch(block, position) => {
                let decider = match &block.kind {
                    BlockKind::Exclusive(decision) => subject.decider(decision),
                    BlockKind::Parallel => None,
                };
                let decider = decider.map_or(block.split.id.as_str(), |it| it.label);
                let outcome = block.branches[position].label();
                format!("“{decider}” decides “{outcome}”")
            }
        }
    }
}
