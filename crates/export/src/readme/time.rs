//! What a README says if the model has waits, first events, frames or reminders.
//!
//! A party is told of its own events and of the chain's, which are public. Of another party's, it
//! learns only what its model shows: that its work can be cancelled.

use unbraid_model::text::list;
use unbraid_model::{
    ActorId, CatchEvent, Item, Process, Step, SubProcess, Timer, Trigger, leaves_in,
};

use super::page::{Page, plain};
use crate::{Export, Ledger, answers};

pub(super) fn of_party(page: &mut Page, export: &Export<'_>, actor: &ActorId) {
    let Some(own) = local(export, actor) else {
        return;
    };
    let mut lines: Vec<String> = own.items().flat_map(|it| own_lines(own, it)).collect();
    lines.extend(chain_items(export).filter_map(chain_line));
    if lines.is_empty() {
        return;
    }
    page.text("## Deadlines and waits");
    page.list(lines);
    let mut notes = Vec::new();
    if triggers(own).any(|it| matches!(it, Trigger::Message(_) | Trigger::Signal(_))) {
        notes.push("No party sends those messages or signals. Your own programs give them to your engine, and correlate a message by the case's id.");
    }
    if has_chain_timers(export) {
        notes.push("A time of the chain runs whether or not you are online. When it is over, anybody may move the case on by calling `fireTimer`, which Unbraid's connector does by itself.");
        notes.push(match export.ledger {
            Ledger::Ethereum => "So keep its clock right, and ether in its account.",
            Ledger::Fabric => "So keep its clock right, and that of your chaincode.",
        });
    }
    notes.push("`docs/time.md` in Unbraid's manual has the rest.");
    page.text(notes.join(" "));
}

/// What the trial's script does about time.
pub(super) fn in_a_trial(page: &mut Page, export: &Export<'_>) {
    let psa = &export.derived.psa;
    let mut notes = Vec::new();
    if answers::has_waits(psa) {
        notes.push("The script ends each party's waits at once: it fires their timers, and sends their messages and signals. It makes no condition true.".to_owned());
    }
    if psa.items().any(|it| frame(it).is_some()) {
        notes.push(
            "It interrupts no work, but a deadline that passes during the trial does.".to_owned(),
        );
    }
    let waits = chain_items(export).filter_map(|item| match item {
        Item::Leaf(Step::Task(wait)) => {
            Some(format!("“{}”", plain(wait.label()))).filter(|_| wait.trigger.is_some())
        }
        _ => None,
    });
    let waits: Vec<String> = waits.collect();
    if !waits.is_empty() {
        notes.push(format!(
            "Nothing shortens a wait of the chain, so for a trial export the model with a few seconds for {}.",
            list(&waits)
        ));
    }
    if !notes.is_empty() {
        page.text(notes.join(" "));
    }
}

/// What a worker of the user's has to do besides the generated tasks.
pub(super) fn for_workers(page: &mut Page, export: &Export<'_>, actor: &ActorId) {
    let mut items = local(export, actor).into_iter().flat_map(Process::items);
    if items.any(|it| frame(it).is_some()) {
        page.text("Work that an event can interrupt needs more of your worker. It counts the runs of each frame, and drops what belongs to an interrupted one. When another's decision says that a frame was interrupted, it publishes the message of that frame's cancel event. `docs/engines.md` says how.");
    }
    if has_chain_timers(export) {
        page.text("Your worker also asks the contract's `nextTimer` for each open case, and calls `fireTimer` when that time has come.");
    }
}

/// Whether the chain is the arbiter of any frame.
pub(super) fn has_chain_deadlines(export: &Export<'_>) -> bool {
    chain_items(export).any(|it| frame(it).is_some())
}

fn has_chain_timers(export: &Export<'_>) -> bool {
    chain_items(export).any(|it| chain_line(it).is_some())
}

fn local<'a>(export: &Export<'a>, actor: &ActorId) -> Option<&'a Process<Step>> {
    let mut locals = export.derived.parts.locals.iter();
    Some(&locals.find(|it| it.actor == *actor)?.process)
}

fn chain_items<'a>(export: &Export<'a>) -> impl Iterator<Item = &'a Item<Step>> + use<'a> {
    (export.derived.psa.items()).filter(|it| it.entry_actor().is_chain())
}

fn frame(item: &Item<Step>) -> Option<&SubProcess<Step>> {
    match item {
        Item::Sub(sub) if sub.frame.is_some() => Some(sub),
        _ => None,
    }
}

fn triggers(own: &Process<Step>) -> impl Iterator<Item = &Trigger> {
    own.items().flat_map(|item| {
        let wait = match item {
            Item::Leaf(Step::Task(task)) => task.trigger.as_ref(),
            _ => None,
        };
        item.events().iter().map(|it| &it.trigger).chain(wait)
    })
}

fn own_lines(own: &Process<Step>, item: &Item<Step>) -> Vec<String> {
    let mut lines = Vec::new();
    match item {
        Item::Leaf(Step::Task(task)) => {
            let label = plain(task.label());
            if let Some(trigger) = &task.trigger {
                lines.push(format!("“{label}” is over {}.", when(trigger)));
            } else if task.first_event.is_some() {
                let events = either(item.events());
                lines.push(format!(
                    "“{label}” is decided {events}, whichever comes first."
                ));
            }
        }
        Item::Sub(sub) => {
            let work = work(sub);
            let is_member = sub.frame.as_ref().is_some_and(|it| it.cancel().is_some());
            if !item.events().is_empty() {
                lines.push(format!(
                    "Your engine interrupts {work} {}.",
                    either(item.events())
                ));
            } else if is_member && !sub.actor.is_chain() {
                let arbiter = plain(own.actor_name(&sub.actor));
                lines.push(format!(
                    "{arbiter} can interrupt {work}. Your open tasks in it are then cancelled."
                ));
            }
            for reminder in &sub.reminders {
                let (label, time) = (plain(reminder.label()), time(reminder.timer.as_ref()));
                lines.push(format!(
                    "While {work} lasts, your engine begins “{label}” {time}."
                ));
            }
        }
        Item::Leaf(Step::Generated(_)) | Item::Block(_) => {}
    }
    lines
}

fn chain_line(item: &Item<Step>) -> Option<String> {
    if let Item::Leaf(Step::Task(task)) = item {
        let (label, when) = (plain(task.label()), when(task.trigger.as_ref()?));
        return Some(format!("The chain's wait “{label}” is over {when}."));
    }
    let event = item.events().first()?;
    Some(format!(
        "The chain's deadline “{}” falls {}. From that second the contract refuses the steps that it covers, and open tasks for them are cancelled.",
        plain(event.label()),
        when(&event.trigger)
    ))
}

/// A sub-process by its name, or else by the party's own first task in it.
fn work(sub: &SubProcess<Step>) -> String {
    let first = leaves_in(&sub.body).find_map(|step| match step {
        Step::Task(task) => Some(task.label()),
        Step::Generated(_) => None,
    });
    match (sub.name.trim(), first) {
        ("", Some(task)) => format!("the work around “{}”", plain(task)),
        _ => format!("“{}”", plain(sub.label())),
    }
}

fn either(events: &[CatchEvent]) -> String {
    let phrases: Vec<String> = events.iter().map(|it| when(&it.trigger)).collect();
    phrases.join(" or ")
}

fn when(trigger: &Trigger) -> String {
    match (trigger, plain(&trigger.words())) {
        (Trigger::Timer(timer), _) => time(timer.as_ref()),
        (Trigger::Error(_), code) if code.is_empty() => "on any error".to_owned(),
        (_, text) if text.is_empty() => format!("on its {}", trigger.noun()),
        (_, text) => format!("on the {} “{text}”", trigger.noun()),
    }
}

fn time(timer: Option<&Timer>) -> String {
    let Some(timer) = timer else {
        return "at a time that the model does not give".to_owned();
    };
    let words = plain(&timer.words());
    match timer {
        _ if timer.is_expression() => format!("at the time that “{words}” gives"),
        Timer::Duration(_) => format!("after {words}"),
        Timer::Date(_) => format!("at {words}"),
        Timer::Cycle(text) if *text == timer.words() => format!("by the schedule “{words}”"),
        Timer::Cycle(_) => words,
    }
}
