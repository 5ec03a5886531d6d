//! Writes a model of any stage as one line of text, for tests to compare and people to read.

use std::collections::BTreeMap;

use unbraid_model::{
    BlockKind, CatchEvent, Communication, DataId, DataObject, Exec, Generated, GeneratedKind, Item,
    Leaf, LeafRef, NodeId, Parts, Payment, Process, Sort, Step, Storage, Task, Trigger,
};

/// A model with the actor of every node. A global model comes out as [`parse`](crate::parse) reads it.
pub fn print<L: Leaf>(process: &Process<L>) -> String {
    let mut printer = Printer::new(true);
    printer.learn(process);
    let (start, end) = (&process.start.actor, &process.end.actor);
    let currency = (process.currency).map(|it| format!(", currency {}", it.keyword()));
    let (currency, body) = (currency.unwrap_or_default(), printer.process(process));
    format!("(start {start}, end {end}{currency}): {body}")
}

/// A line for each projection, in alphabetical order: `p1: T1; send to p2; sign start:T2`.
///
/// `wait` is a reverse oracle that waits, `read` one that does not, and `fetch` a data helper.
pub fn print_parts(parts: &Parts) -> String {
    let locals = parts
        .locals
        .iter()
        .map(|local| (local.actor.as_str(), &local.process));
    let models: BTreeMap<&str, &Process<Step>> = locals
        .chain(parts.chain.iter().map(|chain| ("chain", chain)))
        .collect();
    let mut printer = Printer::new(false);
    models.values().for_each(|process| printer.learn(process));
    let line = |(owner, process): (&&str, &&Process<Step>)| {
        format!("{owner}: {}", printer.process(process))
    };
    models.iter().map(line).collect::<Vec<_>>().join("\n")
}

struct Printer<'a> {
    with_actors: bool,
    generated: BTreeMap<&'a NodeId, &'a Generated>,
    objects: BTreeMap<&'a DataId, &'a DataObject>,
}

impl<'a> Printer<'a> {
    fn new(with_actors: bool) -> Self {
        Self {
            with_actors,
            generated: BTreeMap::new(),
            objects: BTreeMap::new(),
        }
    }

    fn learn<L: Leaf>(&mut self, process: &'a Process<L>) {
        self.objects
            .extend(process.data.iter().map(|object| (&object.id, object)));
        for leaf in process.leaves() {
            if let LeafRef::Generated(generated) = leaf.view() {
                self.generated.insert(&generated.id, generated);
            }
        }
    }

    fn process<L: Leaf>(&self, process: &Process<L>) -> String {
        let trigger = process.trigger.iter().map(|leaf| self.leaf(leaf.view()));
        sequence(trigger.chain(self.items(&process.body)))
    }

    fn items<L: Leaf>(&self, items: &[Item<L>]) -> Vec<String> {
        let mut events: &[CatchEvent] = &[];
        let mut texts = Vec::new();
        for item in items {
            texts.push(self.item(item, events));
            events = item.events();
        }
        texts
    }

    /// `events` are those of the item before.
    fn item<L: Leaf>(&self, item: &Item<L>, events: &[CatchEvent]) -> String {
        let frame = match item {
            Item::Sub(sub) => sub.frame.as_deref(),
            _ => None,
        };
        let word = match item {
            Item::Leaf(leaf) => return self.leaf(leaf.view()),
            Item::Block(block) if block.kind == BlockKind::Parallel => "par",
            Item::Block(_) => "xor",
            Item::Sub(sub) if sub.repeat_on.is_some() => "loop",
            Item::Sub(_) => "sub",
        };
        let (word, actors) = match (frame, item.entry_actor(), item.exit_actor()) {
            (Some(frame), arbiter, _) if self.with_actors => {
                let implicit = if frame.implicit { " implicit" } else { "" };
                ("frame", format!("[{arbiter} {}{implicit}]", frame.decision))
            }
            (Some(frame), ..) => (
                frame.cancel().map_or("arbiter", |_| "member"),
                format!("({})", frame.decision),
            ),
            _ if !self.with_actors => (word, String::new()),
            (_, split, join) if split == join => (word, format!("[{split}]")),
            (_, split, join) => (word, format!("[{split} {join}]")),
        };
        let label = |position: usize| match item {
            Item::Block(block) if self.with_actors && !events.is_empty() => {
                let outcome = block.branches[position].outcome.as_ref()?;
                let event = events.iter().find(|it| it.outcome == *outcome);
                Some(format!(
                    "{outcome}{}: ",
                    event.map(|it| trigger(&it.trigger)).unwrap_or_default()
                ))
            }
            _ => {
                let timer = item
                    .reminders()
                    .get(position.checked_sub(1)?)?
                    .timer
                    .clone();
                Some(format!("remind{}: ", trigger(&Trigger::Timer(timer))))
            }
        };
        let print = |(position, items)| {
            label(position).unwrap_or_default() + &sequence(self.items(items).into_iter())
        };
        let inside: Vec<String> = item.sequences().enumerate().map(print).collect();
        format!("{word}{actors}{{ {} }}", inside.join(" | "))
    }

    fn leaf(&self, leaf: LeafRef<'_>) -> String {
        match leaf {
            LeafRef::Task(task) if self.with_actors => self.task(task),
            LeafRef::Task(task) => task.id.to_string(),
            LeafRef::Communication(communication) => told(communication),
            LeafRef::Generated(step) if self.with_actors => {
                format!("{}[{}]", self.step(step), step.actor)
            }
            LeafRef::Generated(step) => self.step(step),
        }
    }

    fn task(&self, task: &Task) -> String {
        let mut words = vec![task.actor.to_string()];
        if task.exec != Exec::OffChain {
            words.push(task.exec.keyword().into());
        }
        for (mark, objects) in [("r", &task.reads), ("w", &task.writes)] {
            words.extend(objects.iter().map(|id| match self.objects[id].storage {
                Storage::OffChain => format!("{mark}:{id}"),
                storage => format!("{mark}:{id}/{}", storage.keyword()),
            }));
        }
        words.extend(task.trigger.iter().map(trigger));
        words.extend(task.first_event.iter().map(|_| "first".to_owned()));
        if let Some(decision) = &task.decision {
            words.push(decision.id.to_string());
            words.extend(decision.repeats.iter().map(|repeat| {
                let when: Vec<&str> = repeat.when.iter().map(|outcome| outcome.as_str()).collect();
                format!("repeats:{}={}", repeat.decision, when.join("+"))
            }));
        }
        words.extend(task.payment.iter().map(|payment| match payment {
            Payment::In { deposit, amount } => {
                let amount = amount.as_ref().map_or("", DataId::as_str);
                format!("in:{deposit}={amount}")
            }
            Payment::Out {
                deposit,
                to,
                if_held,
            } => format!("out:{deposit}>{to}{}", if *if_held { "?" } else { "" }),
        }));
        format!("{}[{}]", task.id, words.join(" "))
    }

    fn step(&self, step: &Generated) -> String {
        let decision = step.decision.iter().map(|decision| decision.as_str());
        let objects = step
            .reads
            .iter()
            .chain(&step.writes)
            .map(|id| self.objects[id].original().as_str());
        let mut carried: Vec<&str> = decision.chain(objects).collect();
        carried.sort_unstable();
        carried.dedup();
        let carried = if carried.is_empty() {
            String::new()
        } else {
            format!("({})", carried.join(" "))
        };
        match &step.kind {
            GeneratedKind::Send { to, .. } => format!("send{carried} to {to}"),
            GeneratedKind::Receive { from, .. } => format!("receive{carried} from {from}"),
            GeneratedKind::Sign { target } => format!("sign {}", self.node(target)),
            GeneratedKind::Start { task } => format!("start:{task}"),
            GeneratedKind::End { task } => format!("end:{task}"),
            GeneratedKind::Oracle => format!("oracle{carried}:{}", step.actor),
            GeneratedKind::DataHelper => format!("fetch{carried}"),
            GeneratedKind::ReverseOracle { wait_for: None } => format!("read{carried}"),
            GeneratedKind::ReverseOracle {
                wait_for: Some(awaited),
            } => {
                let outcome = awaited
                    .outcome
                    .as_ref()
                    .map(|outcome| format!("={outcome}"));
                format!(
                    "wait{carried} for {}{}",
                    self.node(&awaited.node),
                    outcome.unwrap_or_default()
                )
            }
        }
    }

    fn node(&self, id: &NodeId) -> String {
        self.generated
            .get(id)
            .map_or_else(|| id.to_string(), |step| self.step(step))
    }
}

fn trigger(trigger: &Trigger) -> String {
    match (trigger, trigger.words()) {
        (Trigger::Timer(timer), _) => format!("@{}", timer.as_ref().map_or("", |it| it.text())),
        (_, detail) if detail.is_empty() => format!("@{}", trigger.noun()),
        (_, detail) => format!("@{}={detail}", trigger.noun()),
    }
}

fn told(communication: &Communication) -> String {
    let what = match &communication.sort {
        Sort::HandOver => String::new(),
        Sort::Notice => "(notice)".into(),
        Sort::Decision(decision) => format!("({decision})"),
        Sort::Data(object) => format!("({object})"),
    };
    format!("{}->{}{what}", communication.from, communication.to)
}

fn sequence(items: impl Iterator<Item = String>) -> String {
    let items: Vec<String> = items.collect();
    if items.is_empty() {
        "-".into()
    } else {
        items.join("; ")
    }
}
