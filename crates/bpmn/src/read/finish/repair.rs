//! Other tools draw data loosely. This makes of it what the checks ask for.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_model::{
    BlockKind, DataId, DataObject, DataType, Element, Exec, Finding, Global, Item, NodeId, Storage,
    Task, check, each_item, items_in,
};

use crate::read::NoteKind;
use crate::read::context::Context;
use crate::read::vocabulary::{list, quote};
use crate::write::marks::Mark;
use crate::write::markup::edit;

/// More names than this would not fit on the task that provides the inputs.
const MOST_INPUTS_NAMED: usize = 3;

pub(super) fn data(cx: &mut Context<'_>, model: &mut Global, stores: &FxHashSet<DataId>) {
    if model.data.is_empty() {
        return;
    }
    merge_namesakes(cx, model);
    let races = races(model);
    let shared: FxHashSet<_> = races.iter().filter(|it| stores.contains(&it.1)).collect();
    if !shared.is_empty() {
        let names = model
            .data
            .iter()
            .map(|it| (&it.id, quote(it.label())))
            .collect();
        release_stores(cx, &mut model.body, &shared, &names);
    }
}

/// The task and the object of each finding with this code.
fn found(model: &Global, code: &str) -> Vec<(NodeId, DataId)> {
    let pair = |finding: Finding| match (finding.elements.first()?, finding.elements.last()?) {
        (Element::Node(task), Element::Data(object)) => Some((task.clone(), object.clone())),
        _ => None,
    };
    check(model)
        .into_iter()
        .filter(|it| it.code == code)
        .filter_map(pair)
        .collect()
}

fn races(model: &Global) -> Vec<(NodeId, DataId)> {
    found(model, "race")
}

/// Modellers make a new object of each shape, so one document drawn twice is two objects.
fn merge_namesakes(cx: &mut Context<'_>, model: &mut Global) {
    let mut firsts: FxHashMap<(&str, Storage, DataType), &DataId> = FxHashMap::default();
    let mut merged: FxHashMap<DataId, DataId> = FxHashMap::default();
    for object in model.data.iter().filter(|it| !it.name.is_empty()) {
        let first = *firsts
            .entry((&object.name, object.storage, object.data_type))
            .or_insert(&object.id);
        if *first != object.id {
            merged.insert(object.id.clone(), first.clone());
        }
    }
    if merged.is_empty() {
        return;
    }
    // Parallel branches that each write a "Report" mean one report each.
    let racing: FxHashSet<DataId> = races(&renamed(model, &merged))
        .into_iter()
        .map(|it| it.1)
        .collect();
    merged.retain(|_, first| !racing.contains(first));
    *model = renamed(model, &merged);

    let (gone, kept): (Vec<DataObject>, _) = model
        .data
        .drain(..)
        .partition(|it| merged.contains_key(&it.id));
    model.data = kept;
    let positions: FxHashMap<DataId, usize> =
        model.data.iter().map(|it| it.id.clone()).zip(0..).collect();
    for mut object in gone {
        let sentence = "Data objects of the same name were taken to be one";
        cx.notes.tally(
            NoteKind::Assumed,
            "same-data",
            sentence,
            quote(&object.name),
        );
        let first = &mut model.data[positions[&merged[&object.id]]];
        if object.foreign.is_some() && object.foreign != first.foreign {
            let texts = &mut edit(&mut object.foreign).documentation;
            if !texts.is_empty() {
                edit(&mut first.foreign).documentation.append(texts);
            }
            crate::read::content::foreign::report_lost(
                &mut cx.notes,
                object.foreign.as_deref(),
                || quote(&object.name),
            );
        }
    }
}

fn renamed(model: &Global, names: &FxHashMap<DataId, DataId>) -> Global {
    let rename = |ids: &[DataId]| {
        let mut seen = FxHashSet::default();
        let ids = ids.iter().map(|id| names.get(id).unwrap_or(id));
        ids.filter(|id| seen.insert(*id)).cloned().collect()
    };
    model.filter_map(|task| {
        Some(Task {
            reads: rename(&task.reads),
            writes: rename(&task.writes),
            ..task.clone()
        })
    })
}

/// A store is made to be used by several at once, and a data object is not. So the parallel blocks
/// in which a store would race do without it.
fn release_stores(
    cx: &mut Context<'_>,
    items: &mut [Item<Task>],
    races: &FxHashSet<&(NodeId, DataId)>,
    names: &FxHashMap<&DataId, String>,
) {
    for item in items {
        let can_race = match item {
            Item::Block(block) => match block.kind {
                BlockKind::Exclusive(_) => false,
                BlockKind::Parallel => true,
            },
            Item::Leaf(_) | Item::Sub(_) => false,
        };
        if !can_race {
            item.sequences_mut()
                .for_each(|inner| release_stores(cx, inner, races, names));
            continue;
        }
        let tasks = items_in(std::slice::from_ref(item)).filter_map(Item::as_leaf);
        let uses = tasks.flat_map(|task| {
            let objects = task.reads.iter().chain(&task.writes);
            objects.map(|object| (task.id.clone(), object.clone()))
        });
        let stores: BTreeSet<DataId> = uses
            .filter(|it| races.contains(it))
            .map(|it| it.1)
            .collect();
        for store in &stores {
            let message = format!(
                "Parallel branches use the data store {} at once, which a data object does not \
                 allow. Their associations with it were left out.",
                names[store]
            );
            cx.notes.left_out("shared-store", Some(item.id()), message);
        }
        revoke(item, &stores);
    }
}

fn revoke(item: &mut Item<Task>, objects: &BTreeSet<DataId>) {
    if let Item::Leaf(task) = item {
        task.reads.retain(|id| !objects.contains(id));
        task.writes.retain(|id| !objects.contains(id));
    }
    item.sequences_mut()
        .flatten()
        .for_each(|inner| revoke(inner, objects));
}

/// A drawing may read an object whose writer was interrupted, and a model may not.
pub(super) fn drop_doubtful_reads(cx: &mut Context<'_>, model: &mut Global) {
    let is_frame = |it: &Item<Task>| matches!(it, Item::Sub(sub) if sub.frame.is_some());
    if model.data.is_empty() || !model.items().any(is_frame) {
        return;
    }
    let mut doubtful: FxHashMap<NodeId, BTreeSet<DataId>> = FxHashMap::default();
    for finding in check(model) {
        if let [
            Element::Node(task),
            Element::Data(object),
            Element::Node(_frame),
        ] = &finding.elements[..]
            && finding.code == "uninitialised-read"
        {
            let message = format!("{} So that association was left out.", finding.message);
            cx.notes.left_out("interrupted-data", Some(task), message);
            doubtful
                .entry(task.clone())
                .or_default()
                .insert(object.clone());
        }
    }
    each_item(&mut model.body, &mut |item| {
        if let Item::Leaf(task) = item
            && let Some(objects) = doubtful.get(&task.id)
        {
            task.reads.retain(|it| !objects.contains(it));
        }
    });
}

pub(super) fn provide_inputs(cx: &mut Context<'_>, model: &mut Global) {
    if model.data.is_empty() {
        return;
    }
    let unwritten: FxHashSet<DataId> = found(model, "uninitialised-read")
        .into_iter()
        .map(|it| it.1)
        .collect();
    let inputs: Vec<&DataObject> = model
        .data
        .iter()
        .filter(|it| unwritten.contains(&it.id))
        .collect();
    if inputs.is_empty() {
        return;
    }
    let names: Vec<String> = inputs.iter().map(|it| it.label().to_owned()).collect();
    let name =
        match inputs.iter().all(|it| !it.name.is_empty()) && inputs.len() <= MOST_INPUTS_NAMED {
            true => format!("Provide {}", list(&names)),
            false => "Provide the inputs".to_owned(),
        };
    let mut task = Task::new(
        cx.fresh_id(&model.start.id, "inputs"),
        name,
        model.start.actor.clone(),
    );
    task.writes = inputs.iter().map(|it| it.id.clone()).collect();
    if inputs.iter().any(|it| it.storage != Storage::OffChain) {
        task.exec = Exec::Tracked;
    }
    if inputs.iter().all(|it| it.implicit) {
        Mark::Passed.put_on(&mut task);
    }
    let quoted: Vec<String> = names.iter().map(|name| quote(name)).collect();
    let message = format!(
        "{} can be read before any task has written {}, so a first task, {}, provides {1} as the \
         process's input.",
        list(&quoted),
        if quoted.len() == 1 { "it" } else { "them" },
        quote(&task.name),
    );
    cx.notes.assumed("input", Some(&task.id), message);
    model.body.insert(0, Item::Leaf(task));
}
