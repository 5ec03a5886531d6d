//! Only tasks read and write data. So where a start, an end, a wait or a sub-process has code, a task that
//! engines pass stands beside it and reads or writes in its place.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_model::{
    ActorId, Foreign, Global, IdPool, Item, NodeId, SubProcess, Task, TaskKind, items_in, leaves_in,
};

use crate::code::{Conditions, Phases, Read, Uses, Write};
use crate::write::marks::Mark;

/// The tasks that stand in for other elements.
#[derive(Default)]
pub(crate) struct Carriers {
    pub(super) uses: FxHashMap<NodeId, Uses>,
    /// Those that the model did not have before.
    added: FxHashSet<NodeId>,
}

impl Carriers {
    /// Gives `model` every carrier that it may need. The first is always its first task.
    pub(crate) fn add_to(model: &mut Global) -> Self {
        let mut pass = Pass {
            ids: model.id_pool(),
            process: model.foreign.clone(),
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
        let after = Wish::new(&end.id, "variables", "End the case", &end.actor, last);
        pass.append(&mut model.body, after);
        let before = Wish::new(
            &start.id,
            "variables",
            "Start the case",
            &start.actor,
            first,
        );
        pass.place(&mut model.body, 0, before);
        pass.carriers
    }

    /// Takes out again those that were added and have no data.
    pub(crate) fn remove_idle(&self, items: &mut Vec<Item<Task>>) {
        let is_idle = |task: &Task| {
            self.added.contains(&task.id) && task.reads.is_empty() && task.writes.is_empty()
        };
        items.retain(|item| !item.as_leaf().is_some_and(is_idle));
        (items.iter_mut().flat_map(Item::sequences_mut)).for_each(|inner| self.remove_idle(inner));
    }
}

/// A carrier, and what it reads and writes for its element.
struct Wish {
    task: Task,
    uses: Uses,
}

impl Wish {
    fn new(element: &NodeId, role: &str, name: &str, actor: &ActorId, uses: Uses) -> Self {
        let mut task = Task::new(format!("{element}_{role}"), name, actor.clone());
        Mark::Passed.put_on(&mut task);
        Self { task, uses }
    }

    fn is_granted_by(&self, item: Option<&Item<Task>>) -> bool {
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
    /// For each variable, the items whose own code reads it.
    readers: FxHashMap<String, Vec<NodeId>>,
    carriers: Carriers,
}

impl Pass {
    fn sequence(&mut self, items: &mut Vec<Item<Task>>) {
        let mut rest = std::mem::take(items).into_iter().peekable();
        while let Some(mut item) = rest.next() {
            item.sequences_mut().for_each(|inner| self.sequence(inner));
            let [before, after] = match &mut item {
                Item::Sub(sub) => self.sub_process(sub),
                Item::Leaf(task) if task.kind == TaskKind::Wait => self.wait(task),
                Item::Leaf(_) | Item::Block(_) => {
                    items.push(item);
                    continue;
                }
            };
            self.append(items, before);
            items.push(item);
            items.extend(rest.next_if(|next| after.is_granted_by(Some(next))));
            self.append(items, after);
        }
    }

    /// Gives it the carriers inside it, and returns those for before and after it.
    fn sub_process(&mut self, sub: &mut SubProcess<Task>) -> [Wish; 2] {
        let [before, first, last, after] = self.wishes(sub);
        if last.uses != Uses::default() {
            let closing = sub.repeat_on.as_ref().and_then(|_| sub.body.pop());
            self.append(&mut sub.body, last);
            sub.body.extend(closing);
        }
        if first.uses != Uses::default() {
            self.place(&mut sub.body, 0, first);
        }
        [before, after]
    }

    fn wait(&mut self, wait: &Task) -> [Wish; 2] {
        let uses = Uses::of_task(wait, self.process.as_deref(), &FxHashMap::default());
        self.carriers.uses.insert(wait.id.clone(), Uses::default());
        [
            ("before", "Prepare", reads_of(&uses)),
            ("after", "Leave", writes_of(&uses)),
        ]
        .map(|(role, verb, uses)| {
            Wish::new(
                &wait.id,
                role,
                &format!("{verb} the wait"),
                &wait.actor,
                uses,
            )
        })
    }

    fn wishes(&self, sub: &SubProcess<Task>) -> [Wish; 4] {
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
        let wishes = [
            ("before", "Prepare", before),
            ("first", "Begin", first),
            ("last", "Finish", reads_of(&exit)),
            ("after", "Leave", after),
        ];
        wishes.map(|(role, verb, uses)| {
            let name = match sub.name.as_str() {
                "" => format!("{verb} the sub-process"),
                name => format!("{verb} “{name}”"),
            };
            Wish::new(&sub.id, role, &name, &sub.actor, uses)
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

    fn append(&mut self, items: &mut Vec<Item<Task>>, wish: Wish) {
        if wish.uses != Uses::default() {
            let at = items.len() - usize::from(wish.is_granted_by(items.last()));
            self.place(items, at, wish);
        }
    }

    /// Puts a carrier at this position, unless an earlier import has.
    fn place(&mut self, items: &mut Vec<Item<Task>>, at: usize, mut wish: Wish) {
        if !wish.is_granted_by(items.get(at)) {
            wish.task.id = self.ids.fresh(wish.task.id.as_str());
            self.carriers.added.insert(wish.task.id.clone());
            items.insert(at, Item::Leaf(wish.task));
        }
        self.carriers.uses.insert(items[at].id().clone(), wish.uses);
    }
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
    let mut readers: FxHashMap<String, Vec<NodeId>> = FxHashMap::default();
    for (id, uses) in of_tasks.chain(others) {
        for name in uses.reads.into_keys() {
            readers.entry(name).or_default().push(id.clone());
        }
    }
    readers
}
