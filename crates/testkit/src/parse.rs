//! Reads a global model from one line of text.

use unbraid_model::{
    Actor, ActorId, Block, BlockKind, BodyEvent, Branch, CatchEvent, Currency, DataId, DataObject,
    DataType, DecisionId, Exec, Frame, Gateway, Global, IdPool, Item, NodeId, Outcome, Payment,
    Reminder, Repeat, Storage, SubProcess, Task, TaskKind, Timer, Trigger, hidden,
};

/// The model that `text` describes, valid or not. Panics if the text is mistyped.
///
/// | text | meaning |
/// | --- | --- |
/// | `(start p1, end chain): …` | optional; otherwise start and end follow the first and last item |
/// | `A[p1]; B[p2 tracked]` | a sequence of tasks, each with its actor; `-` is the empty sequence |
/// | `A[p1 r:d w:e/digest]` | reads `d` and writes `e`; a storage is given once, after a slash |
/// | `R[p1 c]` | a rule task that decides `c` |
/// | `R[p1 again repeats:c=true]` | one that repeats `c`; several outcomes are joined by `+` |
/// | `A[p1 onChain w:n in:D=n]` | pays in the deposit `D`, and makes `n` an on-chain integer |
/// | `A[chain onChain out:D>p2]` | pays it out to `p2`; with `?` after that, only if it is held |
/// | `(currency token): …` | optional; otherwise a model with payments pays in `gwei` |
/// | `xor[p1]{ … \| … }` | ids `X` and `X_join`, then `X_2`…; outcomes `true`, `false`, or `o1`, `o2`, `o3`… |
/// | `par[p1 p2]{ … \| … }` | ids `P` and `P_join`; the second actor owns the join |
/// | `loop[p1]{ … }`, `sub[p1]{ … }` | ids `L` and `S`, with `L_start` and `L_end` inside |
/// | `W[p1 timer]`, `W[p1 @PT5S]` | a wait of 14 days, or for this trigger |
/// | `E[p1 first c]; xor[p1]{ paid@message: … \| late: … }` | a first event, with the events `E_paid` and `E_late` |
/// | `frame[p1 f]{ … }; xor[p1]{ done: … \| late@PT5S: … }` | ids `F`, `F_late`, `F_ways`, `F_ways_join`; after `f`, `implicit` |
/// | `sub[p1]{ … \| remind@R/P3D: … }` | a reminder, with the id `S_remind` |
///
/// A trigger is a time, or `message`, `signal`, `condition` or `error` with an optional `=text`.
/// Without one, an event is a timer of 14 days.
pub fn parse(text: &str) -> Global {
    let text = text.trim().trim_start_matches("global").trim_start();
    let (events, body) = match text.strip_prefix('(') {
        Some(rest) => rest
            .split_once("):")
            .unwrap_or_else(|| panic!("no `):` in {text}")),
        None => ("", text),
    };
    let mut parser = Parser {
        rest: body,
        model: Global::new("process", "", Actor::new("p1", "p1", 0)),
        ids: IdPool::default(),
    };
    parser.model.body = parser.sequence();
    assert!(
        parser.rest.trim().is_empty(),
        "unexpected `{}`",
        parser.rest
    );
    let pays = parser.model.payments().next().is_some();
    parser.model.currency = pays.then_some(Currency::Gwei);
    for choice in events.split_terminator(',') {
        match choice.trim().strip_prefix("currency ") {
            Some(word) => parser.model.currency = Currency::from_keyword(word),
            None => parser.choose_event_actor(choice.trim()),
        }
    }
    parser.finish()
}

const USUAL_TIME: &str = "P14D";

/// A branch or a body, with the `outcome@trigger:` before it.
struct Section<'a> {
    label: Option<(&'a str, &'a str)>,
    items: Vec<Item<Task>>,
}

struct Parser<'a> {
    rest: &'a str,
    model: Global,
    ids: IdPool,
}

impl<'a> Parser<'a> {
    fn finish(self) -> Global {
        let mut model = self.model;
        model.derive_event_actors();
        let mut actors = vec![model.start.actor.clone(), model.end.actor.clone()];
        for item in model.items() {
            actors.extend([item.entry_actor().clone(), item.exit_actor().clone()]);
        }
        actors.retain(|actor| !actor.is_chain());
        actors.sort();
        actors.dedup();
        let declare =
            |(position, id): (usize, &ActorId)| Actor::new(id.clone(), id.as_str(), position);
        model.actors = actors.iter().enumerate().map(declare).collect();
        model
    }

    fn choose_event_actor(&mut self, choice: &str) {
        let (event, actor) = match choice.split_once(' ') {
            Some(("start", actor)) => (&mut self.model.start, actor),
            Some(("end", actor)) => (&mut self.model.end, actor),
            _ => panic!("expected `start` or `end` and an actor, not `{choice}`"),
        };
        event.actor = actor.into();
        event.derived = false;
    }

    fn eat(&mut self, symbol: char) -> bool {
        let rest = self.rest.trim_start().strip_prefix(symbol);
        self.rest = rest.unwrap_or(self.rest);
        rest.is_some()
    }

    fn until(&mut self, symbol: char) -> &'a str {
        let Some((before, after)) = self.rest.split_once(symbol) else {
            panic!("expected `{symbol}` in `{}`", self.rest)
        };
        self.rest = after;
        before.trim()
    }

    fn sequence(&mut self) -> Vec<Item<Task>> {
        let mut items = Vec::new();
        if self.eat('-') {
            return items;
        }
        loop {
            let item = self.item(items.last_mut());
            items.push(item);
            if !self.eat(';') {
                return items;
            }
        }
    }

    fn section(&mut self) -> Section<'a> {
        let head = self.rest.split(['[', '|', '}']).next().unwrap_or("");
        let label = head.split_once(": ").map(|(label, _)| {
            self.rest = &self.rest[label.len() + 1..];
            label
                .trim()
                .split_once('@')
                .unwrap_or((label.trim(), USUAL_TIME))
        });
        Section {
            label,
            items: self.sequence(),
        }
    }

    fn sections(&mut self) -> Vec<Section<'a>> {
        assert!(self.eat('{'), "expected `{{` at `{}`", self.rest);
        let mut sections = vec![self.section()];
        while self.eat('|') {
            sections.push(self.section());
        }
        assert!(self.eat('}'), "expected `}}` at `{}`", self.rest);
        sections
    }

    fn item(&mut self, previous: Option<&mut Item<Task>>) -> Item<Task> {
        let name = self.until('[');
        let words: Vec<&str> = self.until(']').split_whitespace().collect();
        match name {
            "xor" => {
                let kind = BlockKind::Exclusive(decision_of(previous.as_deref()));
                let stem = match previous.as_deref() {
                    Some(Item::Sub(sub)) if sub.frame.is_some() => format!("{}_ways", sub.id),
                    _ => "X".to_owned(),
                };
                self.block(&stem, kind, &words, previous)
            }
            "par" => self.block("P", BlockKind::Parallel, &words, None),
            "loop" => {
                let mut sub = self.sub_process("L", words[0]);
                sub.repeat_on = Some(decision_of(sub.body.last()));
                Item::Sub(sub)
            }
            "sub" => Item::Sub(self.sub_process("S", words[0])),
            "frame" => {
                let mut sub = self.sub_process("F", words[0]);
                let implicit = words.contains(&"implicit");
                if implicit {
                    [sub.id, sub.start.id, sub.end.id] =
                        hidden::frame_ids(sub.body[0].id(), &mut self.ids);
                }
                sub.frame = Some(Box::new(Frame {
                    implicit,
                    ..Frame::new(words[1], Vec::new())
                }));
                Item::Sub(sub)
            }
            _ => Item::Leaf(self.task(name, &words)),
        }
    }

    /// Gives the frame or first event that stands `before` an event for each labelled branch.
    fn block(
        &mut self,
        stem: &str,
        kind: BlockKind,
        actors: &[&str],
        before: Option<&mut Item<Task>>,
    ) -> Item<Task> {
        let id: NodeId = self.ids.fresh(stem);
        let sections = self.sections();
        if let Some(before) = before {
            let labels = sections
                .iter()
                .filter_map(|it| it.label)
                .filter(|it| it.0 != "done");
            let event = |(outcome, text)| {
                CatchEvent::new(format!("{}_{outcome}", before.id()), outcome, trigger(text))
            };
            let events: Vec<CatchEvent> = labels.map(event).collect();
            before
                .events_mut()
                .into_iter()
                .for_each(|own| own.clone_from(&events));
        }
        let count = sections.len();
        let branch = |(position, section): (usize, Section)| {
            let named = section
                .label
                .map_or_else(|| outcome(position, count), |it| it.0.into());
            Branch::new(
                (kind != BlockKind::Parallel).then_some(named),
                section.items,
            )
        };
        Item::Block(Block {
            branches: sections.into_iter().enumerate().map(branch).collect(),
            join: Gateway::new(format!("{id}_join"), actors[actors.len() - 1]),
            split: Gateway::new(id, actors[0]),
            kind,
        })
    }

    fn sub_process(&mut self, stem: &str, actor: &str) -> SubProcess<Task> {
        let mut sub = plain_sub_process(self.ids.fresh(stem), actor.into(), Vec::new());
        for Section { label, items } in self.sections() {
            let Some((name, time)) = label else {
                sub.body.extend(items);
                continue;
            };
            let id = format!("{}_{name}", sub.id);
            sub.reminders.push(Reminder {
                name: String::new(),
                timer: Timer::typed(time),
                start: BodyEvent::new(format!("{id}_start")),
                body: items,
                end: BodyEvent::new(format!("{id}_end")),
                foreign: None,
                id: id.into(),
            });
        }
        sub
    }

    fn task(&mut self, name: &str, words: &[&str]) -> Task {
        let mut task = Task::new(name, name, words[0]);
        for word in &words[1..] {
            match (word.split_once(':'), Exec::from_keyword(word)) {
                _ if *word == "first" => task.kind = TaskKind::FirstEvent,
                _ if *word == "timer" => task = task.waiting_for(trigger(USUAL_TIME)),
                _ if word.starts_with('@') => task = task.waiting_for(trigger(&word[1..])),
                (Some(("r", object)), _) => task.reads.push(self.object(object)),
                (Some(("w", object)), _) => task.writes.push(self.object(object)),
                (Some(("in", text)), _) => task.payment = Some(self.pay_in(text)),
                (Some(("out", text)), _) => task.payment = Some(pay_out(text)),
                (Some(("repeats", repeat)), _) => {
                    let Some(decision) = &mut task.decision else {
                        panic!("{name} repeats a decision, but has none of its own")
                    };
                    decision.repeats = Some(repetition(repeat));
                }
                (Some(_), _) => panic!("unexpected `{word}`"),
                (None, Some(exec)) => task.exec = exec,
                (None, None) if task.kind == TaskKind::FirstEvent => {
                    task = task.first_of(*word, Vec::new())
                }
                (None, None) => task = task.deciding(*word),
            }
        }
        task
    }

    fn pay_in(&mut self, text: &str) -> Payment {
        let (deposit, amount) = text.split_once('=').unwrap_or((text, ""));
        let amount = (!amount.is_empty()).then(|| self.object(amount));
        let objects = self.model.data.iter_mut();
        for object in objects.filter(|it| amount.as_ref() == Some(&it.id)) {
            (object.storage, object.data_type) = (Storage::OnChain, DataType::Integer);
        }
        let deposit = deposit.into();
        Payment::In { deposit, amount }
    }

    fn object(&mut self, text: &str) -> DataId {
        let (id, storage) = text.split_once('/').unwrap_or((text, "offChain"));
        if !self
            .model
            .data
            .iter()
            .any(|object| object.id.as_str() == id)
        {
            let storage = Storage::from_keyword(storage);
            let storage = storage.unwrap_or_else(|| panic!("unknown storage in `{text}`"));
            self.model.data.push(DataObject::new(id, id, storage));
        }
        id.into()
    }
}

fn trigger(text: &str) -> Trigger {
    let (kind, detail) = text.split_once('=').unwrap_or((text, ""));
    match kind {
        "message" => Trigger::Message(detail.into()),
        "signal" => Trigger::Signal(detail.into()),
        "condition" => Trigger::Condition(detail.into()),
        "error" => Trigger::Error(detail.into()),
        _ => Trigger::Timer(Timer::typed(text)),
    }
}

fn pay_out(text: &str) -> Payment {
    let Some((deposit, to)) = text.split_once('>') else {
        panic!("expected `>` and a receiver in `{text}`")
    };
    Payment::Out {
        deposit: deposit.into(),
        to: to.trim_end_matches('?').into(),
        if_held: to.ends_with('?'),
    }
}

fn repetition(text: &str) -> Repeat {
    let (decision, when) = text.split_once('=').unwrap_or((text, "true"));
    Repeat {
        decision: decision.into(),
        when: when.split('+').map(Outcome::from).collect(),
    }
}

/// Falls back on a decision that nobody makes, so that tests can describe broken models.
fn decision_of(item: Option<&Item<Task>>) -> DecisionId {
    let decision = item.and_then(Item::decider).map(|it| it.decision);
    decision.cloned().unwrap_or_else(|| "undecided".into())
}

pub(crate) fn outcome(position: usize, count: usize) -> Outcome {
    match count {
        2 => Outcome::of(position == 0),
        _ => format!("o{}", position + 1).into(),
    }
}

pub(crate) fn plain_sub_process(
    id: NodeId,
    actor: ActorId,
    body: Vec<Item<Task>>,
) -> SubProcess<Task> {
    let [start, end] = ["start", "end"].map(|event| format!("{id}_{event}").into());
    SubProcess::new([id, start, end], actor, body)
}
