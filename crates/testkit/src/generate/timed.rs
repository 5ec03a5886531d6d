//! Waits, first events, frames and reminders for generated models.

use unbraid_model::{
    ActorId, BlockKind, BodyEvent, Branch, CatchEvent, DataId, DecisionId, Edit, Exec, Frame,
    Global, Item, NodeId, Outcome, Reminder, Storage, SubProcess, Task, Timer, Trigger, apply_all,
    check, hidden, leaves_in,
};

use super::{Access, Generator};
use crate::parse::plain_sub_process;

impl Generator {
    /// One timed item, with exactly `tasks` tasks in it and on its ways.
    pub(super) fn timed(
        &mut self,
        tasks: usize,
        depth: usize,
        access: &mut Access,
    ) -> Vec<Item<Task>> {
        match self.between(0, 9) {
            0..=1 => self.first_event(tasks, depth, access),
            2 if tasks > 1 => vec![self.reminded(tasks, depth, access)],
            _ => self.frame(tasks, depth, access),
        }
    }

    pub(super) fn wait(&mut self) -> Task {
        let (id, actor) = (self.id("W"), self.owner());
        let mut wait = Task::new(id.clone(), format!("Wait {id}"), actor);
        if wait.actor.is_chain() {
            wait.exec = Exec::OnChain;
        }
        let trigger = self.trigger(&wait.actor);
        wait.waiting_for(trigger)
    }

    fn trigger(&mut self, actor: &ActorId) -> Trigger {
        match self.between(0, 9) {
            0 if !actor.is_chain() => Trigger::Message(self.id("Message").to_string()),
            1 if !actor.is_chain() => Trigger::Signal(self.id("Signal").to_string()),
            _ => Trigger::Timer(Some(Timer::Duration(format!("P{}D", self.between(1, 30))))),
        }
    }

    fn events(&mut self, owner: &NodeId, actor: &ActorId, count: usize) -> Vec<CatchEvent> {
        let event = |number| {
            let outcome = format!("late{number}");
            CatchEvent::new(format!("{owner}_{outcome}"), outcome, self.trigger(actor))
        };
        (1..=count).map(event).collect()
    }

    /// Builds something in which nothing is on the chain.
    fn off_chain<T>(&mut self, build: impl FnOnce(&mut Self) -> T) -> T {
        let usual = std::mem::take(&mut self.chain_percent);
        let built = build(self);
        self.chain_percent = usual;
        built
    }

    fn first_event(&mut self, tasks: usize, depth: usize, access: &mut Access) -> Vec<Item<Task>> {
        let (id, actor, count) = (self.id("E"), self.participant(), self.between(2, 3));
        let decision = DecisionId::from(format!("c{}", self.ids_given));
        let events = self.events(&id, &actor, count);
        let starts = events.iter().map(|it| (it.outcome.clone(), access.clone()));
        let ways = self.ways(&decision, starts.collect(), tasks - 1, depth, access);
        let gateway = Task::new(id.clone(), format!("Gateway {id}"), actor);
        vec![Item::Leaf(gateway.first_of(decision, events)), ways]
    }

    pub(super) fn frame(
        &mut self,
        tasks: usize,
        depth: usize,
        access: &mut Access,
    ) -> Vec<Item<Task>> {
        let id = self.id("F");
        let decision = DecisionId::from(format!("f{}", self.ids_given));
        let (inside, mut done) = (self.between(tasks.div_ceil(2), tasks), access.clone());
        let (arbiter, count, body) = match self.chance(self.chain_percent + self.chain_percent / 2)
        {
            true => (ActorId::chain(), 1, self.sequence(inside, depth, &mut done)),
            false => {
                let (arbiter, count) = (self.participant(), [1, 1, 2][self.between(0, 2)]);
                (
                    arbiter,
                    count,
                    self.off_chain(|it| it.sequence(inside, depth, &mut done)),
                )
            }
        };
        let events = self.events(&id, &arbiter, count);
        let interrupted = events.iter().map(|it| (it.outcome.clone(), access.clone()));
        let starts = std::iter::once((Outcome::done(), done))
            .chain(interrupted)
            .collect();
        let ways = self.ways(&decision, starts, tasks - inside, depth, access);
        let mut sub = plain_sub_process(id, arbiter, body);
        let implicit = sub.may_be_implicit() && self.chance(50);
        if implicit {
            let host = sub.body[0].id();
            [sub.id, sub.start.id, sub.end.id] = hidden::frame_ids(host, &mut Default::default());
        }
        sub.frame = Some(Box::new(Frame {
            implicit,
            ..Frame::new(decision, events)
        }));
        vec![Item::Sub(sub), ways]
    }

    fn ways(
        &mut self,
        decision: &DecisionId,
        starts: Vec<(Outcome, Access)>,
        tasks: usize,
        depth: usize,
        access: &mut Access,
    ) -> Item<Task> {
        let mut sizes = vec![0; starts.len()];
        for _ in 0..tasks {
            sizes[self.between(0, starts.len() - 1)] += 1;
        }
        let mut branches = Vec::new();
        for ((outcome, mut inside), size) in starts.into_iter().zip(sizes) {
            let items = self.sequence(size, depth, &mut inside);
            access.written = match branches.is_empty() {
                true => inside.written,
                false => &access.written & &inside.written,
            };
            branches.push(Branch::new(Some(outcome), items));
        }
        let mut ways = self.block("X", BlockKind::Exclusive(decision.clone()), branches);
        if let Item::Block(block) = &mut ways {
            block.split.actor = block.join.actor.clone();
        }
        ways
    }

    fn reminded(&mut self, tasks: usize, depth: usize, access: &mut Access) -> Item<Task> {
        let (id, actor, before) = (self.id("S"), self.participant(), access.clone());
        let body = self.off_chain(|it| it.sequence(tasks - 1, depth, access));
        let mut task = self.off_chain(|it| it.reader("T", false, &before));
        let changes = |id: &DataId| leaves_in(&body).any(|it| it.writes.contains(id));
        let objects = &self.model.data;
        let is_off_chain = |id: &DataId| {
            objects
                .iter()
                .any(|it| it.id == *id && it.storage == Storage::OffChain)
        };
        task.reads.retain(|id| is_off_chain(id) && !changes(id));
        task.actor = actor.clone();
        let reminder = Reminder {
            id: format!("{id}_reminder").into(),
            name: String::new(),
            timer: Some(Timer::Cycle("R/P3D".into())),
            start: BodyEvent::new(format!("{id}_reminder_start")),
            body: vec![Item::Leaf(task)],
            end: BodyEvent::new(format!("{id}_reminder_end")),
            foreign: None,
        };
        Item::Sub(SubProcess {
            reminders: vec![reminder],
            ..plain_sub_process(id, actor, body)
        })
    }
}

/// Takes away the reads of what an interruption leaves in doubt. A read may come before the frame,
/// in a loop around it, so this is not known when the read is made.
pub(super) fn without_doubtful_reads(model: Global) -> Global {
    let findings = check(&model).into_iter();
    let doubtful = findings.filter(|it| it.code == "uninitialised-read" && it.elements.len() == 3);
    let edits: Vec<Edit> = doubtful
        .flat_map(|it| it.fixes)
        .flat_map(|it| it.edits)
        .collect();
    apply_all(&model, &edits).map_or(model, |it| it.model)
}
