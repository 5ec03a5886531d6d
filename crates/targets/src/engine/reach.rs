//! Warns of events that wait for something from another party's engine. A signal, a message or an
//! error stays in the engine in which it arises.

use unbraid_bpmn::wording::quote;
use unbraid_bpmn::write::markup::{BPMN, PLAIN, UB, child_elements};
use unbraid_model::text::list;
use unbraid_model::{
    ActorId, Exec, Foreign, Global, Item, NodeId, Task, TaskKind, Trigger, leaves_in, ub,
};

use super::ExportWarning;

/// More names than this in one sentence help nobody.
const MOST_NAMED: usize = 4;

pub(super) fn of(model: &Global) -> Vec<ExportWarning> {
    let thrown = thrown(model);
    let mut warnings = Vec::new();
    for item in model.items() {
        let actor = item.entry_actor();
        for (id, label, trigger) in catches(item) {
            let event = quote(label);
            let mut throwers = thrown.iter().filter(|it| it.0 == *trigger && it.1 != actor);
            if let Some((_, thrower)) = throwers.next() {
                let message = format!(
                    "The event {event} does not get the {} {} from {}, who has another engine.",
                    trigger.noun(),
                    quote(&trigger.words()),
                    quote(model.actor_name(thrower)),
                );
                warnings.push(ExportWarning::new("event-not-reached", id, actor, message));
            }
            if let (Trigger::Error(_), Item::Sub(frame)) = (trigger, item)
                && let Some(tasks) = others_that_can_fail(&frame.body, actor)
            {
                let message = format!(
                    "The event {event} catches no error of another party, such as one of {tasks}. \
                     That ends only its party's instance, and the others wait for ever."
                );
                warnings.push(ExportWarning::new("event-not-reached", id, actor, message));
            }
        }
    }
    warnings
}

/// The wait that an item is, or the events that it has.
fn catches(item: &Item<Task>) -> impl Iterator<Item = (&NodeId, &str, &Trigger)> {
    let wait = (item.as_leaf()).and_then(|it| Some((&it.id, it.label(), it.trigger.as_ref()?)));
    let events = item.events().iter();
    events
        .map(|it| (&it.id, it.label(), &it.trigger))
        .chain(wait)
}

fn others_that_can_fail(items: &[Item<Task>], arbiter: &ActorId) -> Option<String> {
    let runs_code = |task: &Task| match task.kind {
        TaskKind::Service | TaskKind::Script | TaskKind::Send => true,
        TaskKind::Call | TaskKind::Private => true,
        TaskKind::BusinessRule => task.foreign.is_some(),
        TaskKind::Plain | TaskKind::User | TaskKind::Manual | TaskKind::Receive => false,
        TaskKind::Wait | TaskKind::FirstEvent => false,
    };
    let tasks = leaves_in(items).filter(|it| it.actor != *arbiter && it.exec != Exec::OnChain);
    let labels = tasks.filter(|it| runs_code(it)).map(|it| quote(it.label()));
    let labels: Vec<String> = labels.take(MOST_NAMED).collect();
    (!labels.is_empty()).then(|| list(&labels))
}

/// The named signals and messages that each actor sends.
fn thrown(model: &Global) -> Vec<(Trigger, &ActorId)> {
    let inside = model.items().filter_map(|item| match item {
        Item::Leaf(task) if matches!(task.kind, TaskKind::Wait | TaskKind::Receive) => None,
        Item::Leaf(task) => Some((&task.foreign, &task.actor)),
        Item::Sub(sub) => Some((&sub.end.foreign, &sub.actor)),
        Item::Block(_) => None,
    });
    let senders = inside.chain([(&model.end.foreign, &model.end.actor)]);
    let sent = senders.flat_map(|(content, actor)| {
        let triggers = sent_by(content.as_deref(), model.foreign.as_deref());
        triggers.into_iter().map(move |it| (it, actor))
    });
    sent.collect()
}

fn sent_by(sender: Option<&Foreign>, process: Option<&Foreign>) -> Vec<Trigger> {
    let (Some(sender), Some(process)) = (sender, process) else {
        return Vec::new();
    };
    let kept = UB.find(&sender.extensions, ub::EVENT);
    let definitions = (kept.into_iter().flat_map(child_elements)).chain(&sender.children);
    let attributes = definitions
        .flat_map(|it| &it.attributes)
        .chain(&sender.attributes);
    let references = attributes.filter(|it| matches!(&*it.name.local, "messageRef" | "signalRef"));
    let triggers = references.filter_map(|reference| {
        let mut roots = process.children.iter();
        let root = roots.find(|it| PLAIN.value(&it.attributes, "id") == Some(&reference.value))?;
        let name = PLAIN
            .value(&root.attributes, "name")
            .filter(|it| !it.is_empty())?;
        Some(match BPMN.names(&root.name, "signal") {
            true => Trigger::Signal(name.to_owned()),
            false => Trigger::Message(name.to_owned()),
        })
    });
    triggers.collect()
}
