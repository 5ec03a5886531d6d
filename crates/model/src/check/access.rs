//! A task uses only the data that it can reach from where it runs.

use super::Subject;
use crate::{Access, DataObject, Edit, Exec, Finding, Storage, Task};

pub(super) fn check(subject: &Subject, findings: &mut Vec<Finding>) {
    for task in subject.model.leaves() {
        if task.actor.is_chain() && task.exec != Exec::OnChain {
            let message = format!(
                "“{}” belongs to the chain, but is not on-chain.",
                task.label()
            );
            findings.push(
                Finding::error("chain-task", &task.id, message)
                    .hint("The chain has no engine: all that it does, its contract does.")
                    .fix("Make it on-chain", Edit::set_exec(task, Exec::OnChain)),
            );
        }
        for (access, id) in Access::all_of(task) {
            if let Some(object) = subject.object(id)
                && !is_allowed(task.exec, access, object.storage)
            {
                findings.push(denied(task, access, object));
            }
        }
    }
}

fn is_allowed(exec: Exec, access: Access, storage: Storage) -> bool {
    match (exec, access) {
        (Exec::Tracked, _) => true,
        (Exec::OnChain, _) => storage == Storage::OnChain,
        (Exec::OffChain, Access::Read) => storage != Storage::Digest,
        (Exec::OffChain, Access::Write) => storage == Storage::OffChain,
    }
}

fn denied(task: &Task, access: Access, object: &DataObject) -> Finding {
    let (label, name, verb) = (task.label(), object.label(), access.verb());
    let (place, storage, hint) = match (task.exec, access) {
        (Exec::OnChain, _) => (
            "on-chain",
            Storage::OnChain,
            "A contract sees only what is on the chain, and all that it writes is public.",
        ),
        (_, Access::Read) => (
            "off-chain",
            Storage::OffChain,
            "A digest's value is given only to a task that the chain knows to be running.",
        ),
        (_, Access::Write) => (
            "off-chain",
            Storage::OffChain,
            "The chain accepts a write only from a task that it knows to be running.",
        ),
    };
    let kept = match object.storage {
        Storage::OffChain => "off-chain",
        Storage::Digest => "a digest",
        Storage::OnChain => "on-chain",
    };
    let message = format!("The {place} task “{label}” {verb} “{name}”, which is {kept}.");
    let mut finding = Finding::error("data-access", &task.id, message)
        .also(&object.id)
        .hint(hint);
    // Tracking comes first because it publishes no data.
    if !task.actor.is_chain() {
        let edit = Edit::set_exec(task, Exec::Tracked);
        finding = finding.fix(format!("Make “{label}” tracked"), edit);
    }
    let label = match storage {
        Storage::OnChain => format!("Put “{name}” on-chain, for all to see"),
        _ => format!("Keep “{name}” off-chain"),
    };
    let object = object.id.clone();
    finding.fix(label, Edit::SetStorage { object, storage })
}
