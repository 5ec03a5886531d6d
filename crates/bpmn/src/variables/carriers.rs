//! Only tasks read and write data. So where an event or a sub-process has code, a task that engines
//! pass stands beside it and reads or writes in its place.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_model::{
    ActorId, Block, CatchEvent, Foreign, Global, IdPool, Item, NodeId, SubProcess, Task, TaskKind,
    Trigger, items_in, leaves_in,
};

use crate::code::{Conditions, Phases, Read, Uses, Write};
use crate::write::marks::Mark;

/// The tasks that stand in for other elements.
#[derive(Default)]
pub(crate) struct Carriers {
    pub(super) uses: FxHashMap<NodeId, Uses>,
    /// Those after a message from outside, which can set any variable.
    pub(super) open: FxHashSet<NodeId>,
    /// One for each party before a frame, to get earlier values, and one on the way of each of its
    /// events, to hand on those that the party has by then.
    pub(super) keepers: FxHashSet<NodeId>,
    /// Those that the model did not have before.
    added: FxHashSet<NodeId>,
}

impl Carriers {
    /// Gives `model` every carrier that it may need. The first is always its first task.
    pub(crate) fn add_to(model: &mut Global) -> Self {
        let mut pass = Pass {
            ids: model.id_pool(),
            process: model.foreign.clone(),
            actors: model.actors.iter().map(|it| it.id.clone()).collect(),
            readers: readers(model),
            carriers: Self::default(),
        };
        pass.sequence(&mut model.body);
        let phases = |content: &Option<Arc<Foreign>>| {
            Phases::of(content.as_deref(), model.foreign.as_deref())
        };
        let process = phases(&model.foreign);
        let mut first = process.on_start;
        first.then(phases(&model.start.foreign).whole());
        // Whatever the start reads, its own engine has been given.
        (first.reads, first.reads_unseen) = Default::default();
        let mut last = phases(&model.end.foreign).whole();
        if model.end.actor == model.start.actor {
            last.then(process.on_end);
        }
        let (start, end) = (&model.start, &model.end);
        let after = Carrier::new(&end.id, "variables", "End the case", &end.actor, last);
        pass.append(&mut model.body, after);
        let before = Carrier::new(
            &start.id,
            "variables",
            "Start the case",
            &start.actor,
            first,
        );
        pass.place(&mut model.body, 0, before);
        pass.carriers
    }

    /// Lets a carrier stay even if it gets no data, since the report asks the user to give it some.
    pub(crate) fn keep(&mut self, carrier: &NodeId) {
        self.added.remove(carrier);
    }

    /// Takes out again those that were added and have no data.
    pub(crate) fn remove_idle(&self, items: &mut Vec<Item<Task>>) {
        let is_idle = |task: &Task| {
            self.added.contains(&task.id) && task.reads.is_empty() && task.writes.is_empty()
        };
        items.retain(|item| !item.as_leaf().is_some_and(is_idle));
        for item in items {
            (item.sequences_mut()).for_each(|inner| self.remove_idle(inner));
            if let Item::Sub(sub) = item
                && !sub.may_be_implicit()
                && let Some(frame) = &mut sub.frame
            {
                frame.implicit = false;
            }
        }
    }
}

/// A carrier, and what it reads and writes for its element.
struct Carrier {
    task: Task,
    uses: Uses,
    is_open: bool,
    is_keeper: bool,
}

impl Carrier {
    fn new(element: &NodeId, role: &str, name: &str, actor: &ActorId, uses: Uses) -> Self {
        let mut task = Task::new(format!("{element}_{role}"), name, actor.clone());
        Mark::Passed.put_on(&mut task);
        Self {
            task,
            uses,
            is_open: false,
            is_keeper: false,
        }
    }

    fn after(mut self, trigger: Option<&Trigger>) -> Self {
        self.is_open = matches!(trigger, Some(Trigger::Message(_)));
        self
    }

    fn is_needed(&self) -> bool {
        self.is_open || self.is_keeper || self.uses != Uses::default()
    }

    fn is_present_as(&self, item: Option<&Item<Task>>) -> bool {
        let task = item
            .and_then(Item::as_leaf)
            .filter(|it| Mark::Passed.is_on(it));
        task.is_some_and(|it| {
            it.actor == self.task.actor && it.id.as_str().starts_with(self.task.id.as_str())
        })
    }
}

struct Pass {
    ids: IdPool,
    process: Option<Arc<Foreign>>,
    actors: Vec<ActorId>,
    /// For each variable, the items whose own code reads it.
    readers: FxHashMap<String, Vec<NodeId>>,
    carriers: Carriers,
}

impl Pass {
    fn sequence(&mut self, items: &mut Vec<Item<Task>>) {
        let mut rest = std::mem::take(items).into_iter().peekable();
        while let Some(mut item) = rest.next() {
            item.sequences_mut().for_each(|inner| self.sequence(inner));
            let [mut before, after] = match &mut item {
                Item::Sub(sub) => self.sub_process(sub),
                Item::Leaf(task) if is_waiting(task) => self.wait(task),
                Item::Leaf(_) | Item::Block(_) => {
                    items.push(item);
                    continue;
                }
            };
            let set_up = Uses::of_events(&item, self.process.as_deref());
            before.uses.then(reads_of(&set_up));
            let carriers = match &item {
                Item::Sub(frame) if frame.frame.is_some() => self.before_frame(frame, before),
                _ => vec![before],
            };
            let mut at = items.len();
            for carrier in carriers {
                at = self.place_before(items, at, carrier);
            }
            // Nothing may come between a decision and its block.
            if item.decider().is_some() {
                if let Some(Item::Block(block)) = rest.peek_mut() {
                    self.ways(&item, after, block);
                }
                items.push(item);
                continue;
            }
            items.push(item);
            items.extend(rest.next_if(|next| after.is_present_as(Some(next))));
            self.append(items, after);
        }
    }

    /// A keeper for each party. The arbiter's is also the frame's `own` carrier.
    fn before_frame(&self, frame: &SubProcess<Task>, mut own: Carrier) -> Vec<Carrier> {
        own.uses.then(reads_of(&on_interruption(frame)));
        own.is_keeper = true;
        let mut keepers = self.keepers(&frame.id, "before", own.task.name.clone());
        keepers.retain(|it| it.task.actor != frame.actor);
        keepers.insert(0, own);
        keepers
    }

    /// Begins each way out of a frame or first event with its carriers. `after` is the item's own.
    fn ways(&mut self, item: &Item<Task>, after: Carrier, block: &mut Block<Task>) {
        let mut normal = None;
        for branch in &mut block.branches {
            let mut events = item.events().iter();
            let Some(event) = events.find(|it| Some(&it.outcome) == branch.outcome.as_ref()) else {
                normal = Some(branch);
                continue;
            };
            let mut carrier = self.after_event(event, item.entry_actor());
            let mut carriers = Vec::new();
            if let Item::Sub(frame) = item {
                let name = format!("Go on after “{}”", event.label());
                carriers = self.keepers(&event.id, "keep", name);
                carrier.uses.then(writes_of(&on_interruption(frame)));
            } else {
                carrier.uses.then(after.uses.clone());
            }
            carriers.extend(Some(carrier).filter(Carrier::is_needed));
            for (at, carrier) in carriers.into_iter().enumerate() {
                self.place(&mut branch.items, at, carrier);
            }
        }
        if let Some(branch) = normal.filter(|_| after.is_needed()) {
            self.place(&mut branch.items, 0, after);
        }
    }

    fn keepers(&self, element: &NodeId, role: &str, name: String) -> Vec<Carrier> {
        let keeper = |actor| Carrier {
            is_keeper: true,
            ..Carrier::new(element, role, &name, actor, Uses::default())
        };
        self.actors.iter().map(keeper).collect()
    }

    fn after_event(&self, event: &CatchEvent, actor: &ActorId) -> Carrier {
        let uses = writes_of(&Uses::of_event(event, self.process.as_deref()));
        let name = format!("Leave “{}”", event.label());
        Carrier::new(&event.id, "after", &name, actor, uses).after(Some(&event.trigger))
    }

    /// Gives it the carriers inside it, and returns those for before and after it.
    fn sub_process(&mut self, sub: &mut SubProcess<Task>) -> [Carrier; 2] {
        let [before, first, last, after] = self.carriers_of(sub);
        if last.uses != Uses::default() {
            let closing = sub.repeat_on.as_ref().and_then(|_| sub.body.pop());
            self.append(&mut sub.body, last);
            sub.body.extend(closing);
        }
        if first.uses != Uses::default() {
            self.place(&mut sub.body, 0, first);
        }
        for reminder in &mut sub.reminders {
            let uses = writes_of(&Uses::of_reminder(reminder, self.process.as_deref()));
            let carrier = Carrier::new(&reminder.id, "last", reminder.label(), &sub.actor, uses);
            self.append(&mut reminder.body, carrier);
        }
        [before, after]
    }

    fn wait(&mut self, wait: &Task) -> [Carrier; 2] {
        let uses = Uses::of_task(wait, self.process.as_deref(), &FxHashMap::default());
        self.carriers.uses.insert(wait.id.clone(), Uses::default());
        let [before, after] = [
            ("before", "Prepare", reads_of(&uses)),
            ("after", "Leave", writes_of(&uses)),
        ]
        .map(|(role, verb, uses)| {
            Carrier::new(
                &wait.id,
                role,
                &format!("{verb} the wait"),
                &wait.actor,
                uses,
            )
        });
        [before, after.after(wait.trigger.as_ref())]
    }

    fn carriers_of(&self, sub: &SubProcess<Task>) -> [Carrier; 4] {
        let own = Phases::of(sub.foreign.as_deref(), None);
        let [mut entry, mut exit] = [
            own.on_start,
            Phases::of(sub.end.foreign.as_deref(), self.process.as_deref()).whole(),
        ];
        entry.then(Phases::of(sub.start.foreign.as_deref(), None).whole());
        exit.then(own.on_end);
        exit.then(own.outputs);

        let (mut before, mut first) = (own.inputs, writes_of(&entry));
        before.then(reads_of(&entry).without(&own.locals));
        (own.locals.iter()).for_each(|name| first.write(name, Write::Always));
        let mut after = writes_of(&exit).without(&own.locals);
        (own.results.iter()).for_each(|name| after.write(name, Write::Always));
        // The other parties have one variable of each name, so they are given the outer value back.
        for name in self
            .read_outside(sub, &own.locals)
            .filter(|it| !own.results.contains(*it))
        {
            before.read(name, Read::Needed);
            after.write(name, Write::Always);
        }
        let carriers = [
            ("before", "Prepare", before),
            ("first", "Begin", first),
            ("last", "Finish", reads_of(&exit)),
            ("after", "Leave", after),
        ];
        carriers.map(|(role, verb, uses)| {
            Carrier::new(&sub.id, role, &title(verb, sub), &sub.actor, uses)
        })
    }

    fn read_outside<'a>(
        &self,
        sub: &SubProcess<Task>,
        locals: &'a BTreeSet<String>,
    ) -> impl Iterator<Item = &'a String> {
        let inside = items_in(&sub.body).take_while(|_| !locals.is_empty());
        let inside: FxHashSet<&NodeId> = inside.map(Item::id).chain([&sub.id]).collect();
        let is_read_outside = |name: &&String| {
            (self.readers.get(*name).into_iter().flatten()).any(|it| !inside.contains(it))
        };
        Vec::from_iter(locals.iter().filter(is_read_outside)).into_iter()
    }

    fn append(&mut self, items: &mut Vec<Item<Task>>, carrier: Carrier) {
        self.place_before(items, items.len(), carrier);
    }

    /// Returns the position of the carrier, or `end` if none is needed.
    fn place_before(&mut self, items: &mut Vec<Item<Task>>, end: usize, carrier: Carrier) -> usize {
        if !carrier.is_needed() {
            return end;
        }
        let at = end - usize::from(carrier.is_present_as(items[..end].last()));
        self.place(items, at, carrier);
        at
    }

    /// Puts a carrier at this position, unless an earlier import has.
    fn place(&mut self, items: &mut Vec<Item<Task>>, at: usize, mut carrier: Carrier) {
        if !carrier.is_present_as(items.get(at)) {
            carrier.task.id = self.ids.fresh(carrier.task.id.as_str());
            self.carriers.added.insert(carrier.task.id.clone());
            items.insert(at, Item::Leaf(carrier.task));
        }
        let id = items[at].id();
        self.carriers.uses.insert(id.clone(), carrier.uses);
        self.carriers
            .open
            .extend(carrier.is_open.then(|| id.clone()));
        (self.carriers.keepers).extend(carrier.is_keeper.then(|| id.clone()));
    }
}

fn title(verb: &str, sub: &SubProcess<Task>) -> String {
    let is_implicit = sub.frame.as_ref().is_some_and(|it| it.implicit);
    match (sub.name.as_str(), &sub.body[..]) {
        (_, [Item::Leaf(task)]) if is_implicit => format!("{verb} “{}”", task.label()),
        ("", _) => format!("{verb} the sub-process"),
        (name, _) => format!("{verb} “{name}”"),
    }
}

/// Camunda 7 runs the end listeners and output mappings of a sub-process also when an event cuts it
/// short. Camunda 8 does not.
fn on_interruption(frame: &SubProcess<Task>) -> Uses {
    let own = Phases::of(frame.foreign.as_deref(), None);
    let mut uses = own.on_end;
    uses.then(own.outputs);
    uses = uses.without(&own.locals);
    (own.results.iter()).for_each(|name| uses.write(name, Write::Always));
    (uses.reads.values_mut()).for_each(|it| *it = Read::IfSet);
    (uses.writes.values_mut()).for_each(|it| *it = Write::Sometimes);
    uses
}

fn is_waiting(task: &Task) -> bool {
    matches!(task.kind, TaskKind::Wait | TaskKind::FirstEvent)
}

fn reads_of(uses: &Uses) -> Uses {
    Uses {
        reads: uses.reads.clone(),
        reads_unseen: uses.reads_unseen,
        ..Uses::default()
    }
}

fn writes_of(uses: &Uses) -> Uses {
    Uses {
        writes: uses.writes.clone(),
        writes_unseen: uses.writes_unseen,
        ..Uses::default()
    }
}

fn readers(model: &Global) -> FxHashMap<String, Vec<NodeId>> {
    let conditions = Conditions::index(model);
    let of_tasks = leaves_in(&model.body).map(|task| {
        let uses = Uses::of_task(task, model.foreign.as_deref(), &conditions);
        (&task.id, uses)
    });
    let subs = model.items().filter_map(|item| match item {
        Item::Sub(sub) => Some((&sub.id, &sub.foreign)),
        _ => None,
    });
    let others = subs.chain([
        (&model.end.id, &model.end.foreign),
        (&model.id, &model.foreign),
    ]);
    let others = others.map(|(id, content)| (id, Phases::of(content.as_deref(), None).whole()));
    let of_events =
        (model.items()).map(|it| (it.id(), Uses::of_events(it, model.foreign.as_deref())));
    let mut readers: FxHashMap<String, Vec<NodeId>> = FxHashMap::default();
    for (id, uses) in of_tasks.chain(others).chain(of_events) {
        for name in uses.reads.into_keys() {
            readers.entry(name).or_default().push(id.clone());
        }
    }
    readers
}
