//! Seeded random global models that pass every check.

mod timed;

use std::collections::BTreeSet;

use fastrand::Rng;
use unbraid_model::{
    Actor, ActorId, Block, BlockKind, Branch, DataObject, DataType, Exec, Gateway, Global, Item,
    NodeId, Repeat, Storage, Task,
};

use crate::chain_fix::hand_blocks_to_chain;
use crate::parse::{outcome, plain_sub_process};

/// Upper bounds on a generated model. Each seed picks its own size and mix below them.
#[derive(Debug, Clone)]
pub struct Profile {
    /// Tasks, rule tasks included.
    pub tasks: usize,
    /// Participants.
    pub actors: usize,
    /// Levels of nested blocks.
    pub depth: usize,
    /// Data objects.
    pub objects: usize,
    /// Whether anything may be on the chain.
    pub chain: bool,
    /// Whether `chain` may own rule tasks, whose outcome no participant can steer.
    pub chain_decides: bool,
    /// Whether a loop may close by repeating an earlier decision.
    pub repeats: bool,
    /// Whether there may be waits, first events, frames and reminders.
    pub timed: bool,
}

impl Default for Profile {
    fn default() -> Self {
        Self {
            tasks: 30,
            actors: 6,
            depth: 4,
            objects: 6,
            chain: true,
            chain_decides: true,
            repeats: true,
            timed: false,
        }
    }
}

impl Profile {
    /// Small enough to search exhaustively, or to read in a failing test.
    pub fn small() -> Self {
        Self {
            tasks: 7,
            actors: 3,
            depth: 2,
            objects: 3,
            ..Self::default()
        }
    }

    /// The same with waits, first events, frames and reminders.
    pub fn timed(self) -> Self {
        Self {
            timed: true,
            ..self
        }
    }
}

/// A valid model within the profile's bounds. The same seed gives the same model.
pub fn generate(seed: u64, profile: &Profile) -> Global {
    let mut random = Rng::with_seed(seed);
    let chosen = Profile {
        tasks: between(&mut random, 1 + profile.tasks / 5, profile.tasks),
        actors: between(&mut random, profile.actors.min(2), profile.actors),
        objects: between(&mut random, 0, profile.objects),
        ..profile.clone()
    };
    let chain_percent = match profile.chain {
        true => [0, 8, 25, 50, 85][between(&mut random, 0, 4)],
        false => 0,
    };
    Generator::new(random, chosen, chain_percent).model(0)
}

/// A valid model with six actors and exactly this many tasks, for benchmarks.
pub fn sized(seed: u64, tasks: usize) -> Global {
    sized_with_frames(seed, tasks, 0)
}

/// The same with so many frames, evenly spread. There must be a task for each.
pub fn sized_with_frames(seed: u64, tasks: usize, frames: usize) -> Global {
    let profile = Profile {
        tasks,
        objects: tasks / 10,
        ..Profile::default()
    };
    Generator::new(Rng::with_seed(seed), profile, 35).model(frames)
}

/// Draws 32 bits, so that a seed means the same on every platform.
fn between(random: &mut Rng, low: usize, high: usize) -> usize {
    random.u32(low as u32..=high.max(low) as u32) as usize
}

/// The most tasks in one block, so that a large model is a long process and not one huge block.
const BLOCK_TASKS: usize = 24;

/// What tasks may do with data at one place, by position in the model's list of objects.
#[derive(Clone)]
struct Access {
    written: BTreeSet<usize>,
    readable: BTreeSet<usize>,
    writable: BTreeSet<usize>,
}

struct Generator {
    random: Rng,
    profile: Profile,
    chain_percent: usize,
    model: Global,
    ids_given: usize,
}

impl Generator {
    fn new(random: Rng, profile: Profile, chain_percent: usize) -> Self {
        let actor = |n: usize| Actor::new(format!("p{}", n + 1), format!("Party {}", n + 1), n);
        let mut model = Global::new("generated", "Generated", actor(0));
        model.actors = (0..profile.actors).map(actor).collect();
        Self {
            random,
            profile,
            chain_percent,
            model,
            ids_given: 0,
        }
    }

    fn model(mut self, frames: usize) -> Global {
        self.model.data = (1..=self.profile.objects).map(|n| self.object(n)).collect();
        let all: BTreeSet<usize> = (0..self.profile.objects).collect();
        let mut access = Access {
            written: BTreeSet::new(),
            readable: all.clone(),
            writable: all,
        };
        let share = self.profile.tasks / frames.max(1);
        let mut body = self.sequence(self.profile.tasks - frames * share, 0, &mut access);
        for _ in 0..frames {
            let framed = share.div_ceil(2).min(BLOCK_TASKS);
            body.extend(self.sequence(share - framed, 0, &mut access));
            body.extend(self.frame(framed, 1, &mut access));
        }
        self.model.body = body;
        if self.chance(30) {
            self.model.start.actor = self.owner();
            self.model.start.derived = false;
        }
        if self.chance(30) {
            self.model.end.actor = self.owner();
            self.model.end.derived = false;
        }
        hand_blocks_to_chain(&mut self.model);
        match self.profile.timed || frames > 0 {
            true => timed::without_doubtful_reads(self.model),
            false => self.model,
        }
    }

    fn between(&mut self, low: usize, high: usize) -> usize {
        between(&mut self.random, low, high)
    }

    fn chance(&mut self, percent: usize) -> bool {
        self.between(0, 99) < percent
    }

    fn id(&mut self, stem: &str) -> NodeId {
        self.ids_given += 1;
        format!("{stem}{}", self.ids_given).into()
    }

    fn participant(&mut self) -> ActorId {
        let position = self.between(0, self.model.actors.len() - 1);
        self.model.actors[position].id.clone()
    }

    fn owner(&mut self) -> ActorId {
        match self.chance(self.chain_percent / 3) {
            true => ActorId::chain(),
            false => self.participant(),
        }
    }

    fn object(&mut self, number: usize) -> DataObject {
        let storage = match self.chain_percent {
            0 => Storage::OffChain,
            _ => Storage::ALL[self.between(0, Storage::ALL.len() - 1)],
        };
        DataObject {
            data_type: DataType::ALL[self.between(0, DataType::ALL.len() - 1)],
            ..DataObject::new(format!("d{number}"), format!("Data {number}"), storage)
        }
    }

    /// A sequence with exactly `tasks` tasks in it.
    fn sequence(&mut self, mut tasks: usize, depth: usize, access: &mut Access) -> Vec<Item<Task>> {
        let mut items = Vec::new();
        while tasks > 0 {
            if depth >= self.profile.depth || self.chance(55) {
                let waits = self.profile.timed && self.chance(10);
                items.push(Item::Leaf(if waits {
                    self.wait()
                } else {
                    self.task(access)
                }));
                tasks -= 1;
                continue;
            }
            let share = self.between(1, tasks.min(BLOCK_TASKS));
            tasks -= share;
            if self.profile.timed && self.chance(50) {
                items.extend(self.timed(share, depth + 1, access));
                continue;
            }
            match self.between(0, 9) {
                0..=3 => items.extend(self.exclusive(share, depth + 1, access)),
                4..=6 => items.push(self.parallel(share, depth + 1, access)),
                7..=8 => items.push(self.repeating(share, depth + 1, access)),
                _ => {
                    let (id, actor) = (self.id("S"), self.owner());
                    let body = self.sequence(share, depth + 1, access);
                    items.push(Item::Sub(plain_sub_process(id, actor, body)));
                }
            }
        }
        items
    }

    fn reader(&mut self, stem: &str, chain_may_own: bool, access: &Access) -> Task {
        let id = self.id(stem);
        let mut task = Task::new(id.clone(), format!("Task {id}"), self.participant());
        if self.chance(self.chain_percent) {
            task.exec = if self.chance(50) {
                Exec::Tracked
            } else {
                Exec::OnChain
            };
        }
        if task.exec == Exec::OnChain && chain_may_own && self.chance(25) {
            task.actor = ActorId::chain();
        }
        let may_read = |storage| match task.exec {
            Exec::OffChain => storage != Storage::Digest,
            Exec::Tracked => true,
            Exec::OnChain => storage == Storage::OnChain,
        };
        let candidates = access.written.intersection(&access.readable).copied();
        let read = self.some_objects(candidates, may_read);
        task.reads = read
            .iter()
            .map(|at| self.model.data[*at].id.clone())
            .collect();
        task
    }

    fn task(&mut self, access: &mut Access) -> Task {
        let mut task = self.reader("T", true, access);
        let may_write = |storage| match task.exec {
            Exec::OffChain => storage == Storage::OffChain,
            Exec::Tracked => true,
            Exec::OnChain => storage == Storage::OnChain,
        };
        let written = self.some_objects(access.writable.iter().copied(), may_write);
        task.writes = written
            .iter()
            .map(|at| self.model.data[*at].id.clone())
            .collect();
        access.written.extend(written);
        task
    }

    fn rule_task(&mut self, access: &Access) -> Task {
        let task = self.reader("R", self.profile.chain_decides, access);
        task.deciding(format!("c{}", self.ids_given))
    }

    fn some_objects(
        &mut self,
        candidates: impl Iterator<Item = usize>,
        allowed: impl Fn(Storage) -> bool,
    ) -> BTreeSet<usize> {
        let fitting: Vec<usize> = candidates
            .filter(|at| allowed(self.model.data[*at].storage))
            .collect();
        let count = [0, 0, 1, 1, 2][self.between(0, 4)].min(fitting.len());
        (0..count)
            .map(|_| fitting[self.between(0, fitting.len() - 1)])
            .collect()
    }

    /// Deals tasks out to two or more branches, some of which may stay empty.
    fn branch_sizes(&mut self, tasks: usize) -> Vec<usize> {
        let mut sizes = vec![0; [2, 2, 2, 3, 4][self.between(0, 4)]];
        for _ in 0..tasks {
            let branch = self.between(0, sizes.len() - 1);
            sizes[branch] += 1;
        }
        sizes
    }

    fn block(&mut self, stem: &str, kind: BlockKind, branches: Vec<Branch<Task>>) -> Item<Task> {
        let split = Gateway::new(self.id(stem), self.owner());
        let join_actor = if self.chance(60) {
            split.actor.clone()
        } else {
            self.owner()
        };
        let join = Gateway::new(format!("{}_join", split.id), join_actor);
        Item::Block(Block {
            kind,
            split,
            branches,
            join,
        })
    }

    fn exclusive(&mut self, tasks: usize, depth: usize, access: &mut Access) -> [Item<Task>; 2] {
        let rule = self.rule_task(access);
        let sizes = self.branch_sizes(tasks - 1);
        let mut branches = Vec::new();
        let mut written_everywhere: Option<BTreeSet<usize>> = None;
        for (position, size) in sizes.iter().enumerate() {
            let mut inside = access.clone();
            let items = self.sequence(*size, depth, &mut inside);
            branches.push(Branch::new(Some(outcome(position, sizes.len())), items));
            written_everywhere = Some(match written_everywhere {
                Some(so_far) => &so_far & &inside.written,
                None => inside.written,
            });
        }
        access.written = written_everywhere.unwrap_or_default();
        let kind = rule
            .decision_id()
            .cloned()
            .map_or(BlockKind::Parallel, BlockKind::Exclusive);
        [Item::Leaf(rule), self.block("X", kind, branches)]
    }

    /// Each writable object goes to one branch, or becomes read-only in all, so none can race.
    fn parallel(&mut self, tasks: usize, depth: usize, access: &mut Access) -> Item<Task> {
        let sizes = self.branch_sizes(tasks);
        let mut shares = vec![BTreeSet::new(); sizes.len() + 1];
        for object in &access.writable {
            shares[self.between(0, sizes.len())].insert(*object);
        }
        let shared = &(&access.readable - &access.writable) | &shares[sizes.len()];
        let mut branches = Vec::new();
        for (size, own) in sizes.into_iter().zip(shares) {
            let mut inside = Access {
                written: access.written.clone(),
                readable: &shared | &own,
                writable: own,
            };
            branches.push(Branch::new(None, self.sequence(size, depth, &mut inside)));
            access.written = inside.written;
        }
        self.block("P", BlockKind::Parallel, branches)
    }

    fn repeating(&mut self, tasks: usize, depth: usize, access: &mut Access) -> Item<Task> {
        let (id, actor) = (self.id("L"), self.owner());
        let mut body = self.sequence(tasks - 1, depth, access);
        let mut closing = self.rule_task(access);
        if self.profile.repeats && self.chance(40) {
            repeat_a_decision(&mut closing, &body);
        }
        let repeat_on = closing.decision_id().cloned();
        body.push(Item::Leaf(closing));
        Item::Sub(unbraid_model::SubProcess {
            repeat_on,
            ..plain_sub_process(id, actor, body)
        })
    }
}

/// Lets the loop go round whenever the body's first exclusive block took its first branch.
fn repeat_a_decision(closing: &mut Task, body: &[Item<Task>]) {
    let earlier = body.windows(2).find_map(|pair| match pair {
        [rule, Item::Block(block)] => match &block.kind {
            BlockKind::Exclusive(decision) => Some((rule.decider()?, decision, &block.branches[0])),
            BlockKind::Parallel => None,
        },
        _ => None,
    });
    if let (Some((rule, earlier, branch)), Some(decision)) = (earlier, &mut closing.decision) {
        decision.repeats = Some(Repeat {
            decision: earlier.clone(),
            when: branch.outcome.iter().cloned().collect(),
        });
        closing.actor = rule.actor.clone();
        closing.reads.clear();
        if closing.exec == Exec::OnChain || rule.actor.is_chain() {
            closing.exec = rule.exec;
        }
    }
}
