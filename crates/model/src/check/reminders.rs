//! A reminder concerns nobody but its actor, and changes nothing, so no rule has to allow for it.

use rustc_hash::FxHashSet;

use super::Subject;
use super::times::{Place, Timed};
use crate::{
    Access, DataId, Edit, Exec, Finding, Fix, Item, Reminder, Storage, SubProcess, Task, items_in,
    leaves_in,
};

pub(super) fn check(subject: &Subject, findings: &mut Vec<Finding>) {
    for item in subject.model.items() {
        let Item::Sub(sub) = item else { continue };
        for reminder in &sub.reminders {
            let timed = Timed {
                node: &reminder.id,
                name: format!("reminder “{}”", reminder.label()),
                timer: reminder.timer.as_ref(),
                place: Place::Reminder,
                on_chain: false,
            };
            findings.extend(timed.finding());
            match misplaced(sub, reminder) {
                Some(finding) => findings.push(finding),
                None => {
                    foreign_work(subject, sub, reminder, findings);
                    data(subject, sub, reminder, findings);
                }
            }
        }
    }
}

fn misplaced(sub: &SubProcess<Task>, reminder: &Reminder<Task>) -> Option<Finding> {
    let (flaw, hint) = if sub.actor.is_chain() {
        (
            "belongs to the chain",
            "Work that the chain sees can have a deadline, but no reminder.",
        )
    } else if sub.repeat_on.is_some() {
        (
            "is a loop",
            "Put a plain sub-process around the loop, and the reminder in that.",
        )
    } else {
        return None;
    };
    let (label, host) = (reminder.label(), sub.label());
    let message = format!("The reminder “{label}” lies in “{host}”, which {flaw}.");
    let nodes = vec![reminder.id.clone()];
    let finding = Finding::error("reminder-scope", &reminder.id, message).also(&sub.id);
    Some(
        finding
            .hint(hint)
            .fix("Delete the reminder", Edit::Delete { nodes }),
    )
}

fn foreign_work(
    subject: &Subject,
    sub: &SubProcess<Task>,
    reminder: &Reminder<Task>,
    findings: &mut Vec<Finding>,
) {
    let owner = subject.actor_name(&sub.actor);
    for item in items_in(&reminder.body) {
        let on_chain = item.as_leaf().filter(|task| task.exec != Exec::OffChain);
        if on_chain.is_none() && [item.entry_actor(), item.exit_actor()] == [&sub.actor; 2] {
            continue;
        }
        let label = item.as_leaf().map_or(item.id().as_str(), Task::label);
        let message = format!(
            "“{label}” lies in the reminder “{}”, but is not off-chain work of {owner}.",
            reminder.label()
        );
        let mut finding = Finding::error("reminder-work", item.id(), message)
            .hint("Nobody else is told of a reminder.");
        let give = Edit::SetActor {
            nodes: vec![item.id().clone(), item.exit_id().clone()],
            actor: sub.actor.clone(),
        };
        let off_chain = on_chain.map(|task| Edit::set_exec(task, Exec::OffChain));
        finding.fixes.push(Fix {
            label: format!("Let {owner} do it, off-chain"),
            edits: std::iter::once(give).chain(off_chain).collect(),
        });
        findings.push(finding);
    }
}

fn data(
    subject: &Subject,
    sub: &SubProcess<Task>,
    reminder: &Reminder<Task>,
    findings: &mut Vec<Finding>,
) {
    let changing: FxHashSet<&DataId> = leaves_in(&sub.body).flat_map(|it| &it.writes).collect();
    for task in leaves_in(&reminder.body) {
        for (access, id) in Access::all_of(task) {
            let Some(object) = subject.object(id) else {
                continue;
            };
            let flaw = match access {
                Access::Write => "but a reminder writes nothing".to_owned(),
                Access::Read if object.storage != Storage::OffChain => {
                    "but a reminder reads only off-chain data".to_owned()
                }
                Access::Read if changing.contains(id) => {
                    format!("which may change while “{}” lasts", sub.label())
                }
                Access::Read => continue,
            };
            let (label, name) = (task.label(), object.label());
            let message = format!(
                "“{label}” in the reminder “{}” {} “{name}”, {flaw}.",
                reminder.label(),
                access.verb()
            );
            let revoke = Edit::revoke(task, id, access);
            findings.push(
                Finding::error("reminder-data", &task.id, message)
                    .also(id)
                    .fix(format!("Take “{name}” away from it"), revoke),
            );
        }
    }
}
