//! LC and GD1a to GD3: an engine sees only its own copies, and these rules keep them filled.

use unbraid_model::{CopyKind, DataId, Exec, GeneratedKind, NodeId, Rule, Storage, Task};

use super::{caused_by, insert, step, tasks};
use crate::context::Context;
use crate::{Access, Change, Draft, Place};

/// LC.
pub(super) fn use_local_copies(draft: &Draft, context: &mut Context<'_>) {
    for task in tasks(draft) {
        let mut used = context.names.stored(&task.reads, Storage::OffChain);
        let written = context.names.stored(&task.writes, Storage::OffChain);
        let mut changes = redirect(task, Access::Read, &used, context);
        changes.extend(redirect(task, Access::Write, &written, context));
        if changes.is_empty() {
            continue;
        }
        used.extend(written);
        used.sort();
        used.dedup();
        let (actor, label, objects) = names(task, &used, context);
        let why = format!(
            "{label} runs on the engine of {actor}, so it uses that engine's copy of {objects}."
        );
        context.plan(Rule::Lc, &[&task.id], changes, why);
    }
}

/// GD1a.
pub(super) fn read_on_chain(draft: &Draft, context: &mut Context<'_>) {
    for (task, read) in using(
        draft,
        Exec::Tracked,
        Access::Read,
        Storage::OnChain,
        context,
    ) {
        let changes = read_at_start(task, &read, CopyKind::Local, context);
        let (actor, label, objects) = names(task, &read, context);
        let why = format!(
            "{label} reads {objects} from the chain, so signing its start gives {actor} a copy."
        );
        context.plan(Rule::Gd1a, &[&task.id], changes, why);
    }
}

/// GD1b.
pub(super) fn write_on_chain(draft: &Draft, context: &mut Context<'_>) {
    for (task, written) in using(
        draft,
        Exec::Tracked,
        Access::Write,
        Storage::OnChain,
        context,
    ) {
        let changes = write_at_end(task, &written, context);
        let (actor, label, objects) = names(task, &written, context);
        let why = format!(
            "{label} writes {objects} on the engine of {actor}, so its end carries that to the chain."
        );
        context.plan(Rule::Gd1b, &[&task.id], changes, why);
    }
}

/// GD2a.
pub(super) fn read_digests(draft: &Draft, context: &mut Context<'_>) {
    for (task, read) in using(draft, Exec::Tracked, Access::Read, Storage::Digest, context) {
        let mut changes = read_at_start(task, &read, CopyKind::Hash, context);
        let (actor, label, objects) = names(task, &read, context);
        let (id, origin) = (
            context.fresh_id(&task.id, "fetch"),
            caused_by(task, Rule::Gd2a),
        );
        let mut helper = step(
            id,
            format!("Fetch {objects}"),
            &task.actor,
            GeneratedKind::DataHelper,
            origin,
        );
        helper.reads = copies(task, &read, CopyKind::Hash, context);
        helper.writes = copies(task, &read, CopyKind::Local, context);
        changes.push(insert(Place::Before(task.id.clone()), helper));
        let why = format!(
            "the chain has only the hash of {objects}, so once {label} has started, {actor} fetches the value from its last writer."
        );
        context.plan(Rule::Gd2a, &[&task.id], changes, why);
    }
}

/// GD2b.
pub(super) fn write_digests(draft: &Draft, context: &mut Context<'_>) {
    for (task, written) in using(
        draft,
        Exec::Tracked,
        Access::Write,
        Storage::Digest,
        context,
    ) {
        let changes = write_at_end(task, &written, context);
        let (actor, label, objects) = names(task, &written, context);
        let why = format!(
            "{actor} keeps {objects} to itself, so the end of {label} stores only the hash and who wrote it."
        );
        context.plan(Rule::Gd2b, &[&task.id], changes, why);
    }
}

/// GD3.
pub(super) fn read_without_tracking(draft: &Draft, context: &mut Context<'_>) {
    for (task, read) in using(
        draft,
        Exec::OffChain,
        Access::Read,
        Storage::OnChain,
        context,
    ) {
        let mut changes = redirect(task, Access::Read, &read, context);
        let (actor, label, objects) = names(task, &read, context);
        let (id, origin) = (
            context.fresh_id(&task.id, "read"),
            caused_by(task, Rule::Gd3),
        );
        let kind = GeneratedKind::ReverseOracle { wait_for: None };
        let mut reader = step(
            id,
            format!("Read {objects} from the chain"),
            &task.actor,
            kind,
            origin,
        );
        reader.writes = copies(task, &read, CopyKind::Local, context);
        reader.reads = read;
        changes.push(insert(Place::Before(task.id.clone()), reader));
        let why = format!(
            "{label} runs off-chain and needs {objects}, so {actor} first reads that from the chain."
        );
        context.plan(Rule::Gd3, &[&task.id], changes, why);
    }
}

/// The tasks that run in one way and use objects stored in one way, each with those objects.
fn using<'a>(
    draft: &'a Draft,
    exec: Exec,
    access: Access,
    storage: Storage,
    context: &Context<'_>,
) -> Vec<(&'a Task, Vec<DataId>)> {
    let with_objects = |task: &'a Task| {
        let used = if access == Access::Read {
            &task.reads
        } else {
            &task.writes
        };
        (task, context.names.stored(used, storage))
    };
    let found = tasks(draft)
        .filter(|task| task.exec == exec)
        .map(with_objects);
    found.filter(|(_, objects)| !objects.is_empty()).collect()
}

fn names(task: &Task, objects: &[DataId], context: &Context<'_>) -> (String, String, String) {
    let names = &context.names;
    (
        names.actor(&task.actor).into(),
        names.node(&task.id),
        names.objects(objects),
    )
}

fn read_at_start(
    task: &Task,
    objects: &[DataId],
    kind: CopyKind,
    context: &mut Context<'_>,
) -> Vec<Change> {
    let start = context.start_of(&task.id);
    let mut changes = redirect(task, Access::Read, objects, context);
    changes.extend(link(&start, Access::Read, objects));
    let returned = copies(task, objects, kind, context);
    changes.extend(link(&context.sign_of(&start), Access::Write, &returned));
    changes
}

fn write_at_end(task: &Task, objects: &[DataId], context: &mut Context<'_>) -> Vec<Change> {
    let end = context.end_of(&task.id);
    let mut changes = redirect(task, Access::Write, objects, context);
    let sent = copies(task, objects, CopyKind::Local, context);
    changes.extend(link(&context.sign_of(&end), Access::Read, &sent));
    changes.extend(link(&end, Access::Write, objects));
    changes
}

fn copies(
    task: &Task,
    objects: &[DataId],
    kind: CopyKind,
    context: &mut Context<'_>,
) -> Vec<DataId> {
    objects
        .iter()
        .map(|object| context.copy(object, &task.actor, kind))
        .collect()
}

fn redirect(
    task: &Task,
    access: Access,
    objects: &[DataId],
    context: &mut Context<'_>,
) -> Vec<Change> {
    let to_copy = |object: &DataId| Change::Redirect {
        node: task.id.clone(),
        access,
        from: object.clone(),
        to: context.copy(object, &task.actor, CopyKind::Local),
    };
    objects.iter().map(to_copy).collect()
}

fn link(node: &NodeId, access: Access, objects: &[DataId]) -> impl Iterator<Item = Change> {
    objects.iter().map(move |object| Change::Link {
        node: node.clone(),
        access,
        object: object.clone(),
    })
}
