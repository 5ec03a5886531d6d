//! The choices that the pop-ups, the pad and the inspector share.

use unbraid_diagram::{Badge, Icon};
use unbraid_model::{
    Access, ActorId, DataId, DataObject, DataType, Edit, Exec, Global, NodeId, Storage, TaskKind,
};

use super::choice::Choice;
use super::command::Command;
use super::events;
use super::glyphs::{self, Glyph};
use super::picked::{Picked, actors_of, ends_early};
use super::popup::Popup;

const EXECS: [(Exec, Option<Badge>, &str, &str); 3] = [
    (
        Exec::OffChain,
        None,
        "Off-chain",
        "Private and free of fees, but nothing proves that it happened.",
    ),
    (
        Exec::Tracked,
        Some(Badge::Dashed),
        "Tracked",
        "The chain proves that it was done, and shows everyone when.",
    ),
    (
        Exec::OnChain,
        Some(Badge::Solid),
        "On-chain",
        "The contract enforces it, and all that it reads and writes is public.",
    ),
];

const STORAGES: [(Storage, Option<Badge>, &str, &str); 3] = [
    (
        Storage::OffChain,
        None,
        "Off-chain",
        "Only those who use it see it, but nothing proves what it said.",
    ),
    (
        Storage::Digest,
        Some(Badge::Dashed),
        "Digest",
        "A fingerprint on the chain proves its value, and shows who wrote it and when.",
    ),
    (
        Storage::OnChain,
        Some(Badge::Solid),
        "On-chain",
        "The contract can act on it, and anyone can read it, for ever.",
    ),
];

/// How far the chain is involved in the selected tasks or object. Empty for anything else.
pub(super) fn chain(picked: &Picked) -> Vec<Choice> {
    let choice = |label, badge, sentence, edit: Edit| {
        Choice::new(label, edit)
            .glyph(Glyph::Badge(badge))
            .detail(sentence)
    };
    if let Some(object) = picked.object() {
        let choices = STORAGES.map(|(storage, badge, label, sentence)| {
            let edit = Edit::SetStorage {
                object: object.id.clone(),
                storage,
            };
            choice(label, badge, sentence, edit).on(object.storage == storage)
        });
        return choices.into();
    }
    let tasks = picked.tasks();
    if tasks.is_empty() {
        return Vec::new();
    }
    let choices = EXECS.map(|(exec, badge, label, sentence)| {
        let edit = Edit::SetExec {
            tasks: tasks.iter().map(|task| task.id.clone()).collect(),
            exec,
        };
        choice(label, badge, sentence, edit).on(tasks.iter().all(|task| task.exec == exec))
    });
    choices.into()
}

/// A data object's badge, or a plain sheet.
pub(super) fn object_glyph(object: &DataObject) -> Glyph {
    let badge = STORAGES
        .iter()
        .find(|it| it.0 == object.storage)
        .and_then(|it| it.1);
    badge.map_or(Glyph::Icon(glyphs::DATA), |badge| Glyph::Badge(Some(badge)))
}

pub(super) fn actor_name<'a>(model: &'a Global, actor: &'a ActorId) -> &'a str {
    if actor.is_chain() {
        "Chain"
    } else {
        model.actor_name(actor)
    }
}

pub(super) fn actor(model: &Global, actor: &ActorId, command: Command) -> Choice {
    Choice::new(actor_name(model, actor), command).glyph(Glyph::of_actor(model, actor))
}

/// Lets a branch end the process, or go on again. None where it cannot end it.
pub(super) fn ending(model: &Global, split: &NodeId, index: usize) -> Option<Choice> {
    let command = Command::toggle_end(model, split.clone(), index).ok()?;
    Some(match ends_early(model, split, index) {
        true => Choice::new("Go on instead of ending", command).icon(glyphs::MERGE),
        false => Choice::new("End the process here", command)
            .icon(glyphs::END)
            .detail("This branch skips all that follows")
            .synonyms("event"),
    })
}

/// Shows whose some nodes are, and offers the other actors. None if they have no actor.
pub(super) fn owner(model: &Global, nodes: &[NodeId]) -> Option<Choice> {
    let command = Command::Open(Popup::Actor(nodes.to_vec()));
    match actors_of(model, nodes)[..] {
        [] => None,
        [only] => Some(actor(model, only, command)),
        _ => Some(Choice::new("Several", command).icon(glyphs::ACTOR)),
    }
}

pub(super) fn set_access(task: &NodeId, object: &DataId, access: Access, granted: bool) -> Edit {
    Edit::SetAccess {
        task: task.clone(),
        object: object.clone(),
        access,
        granted,
    }
}

pub(super) fn type_name(data_type: DataType) -> &'static str {
    match data_type {
        DataType::String => "Text",
        DataType::Boolean => "Boolean",
        DataType::Integer => "Integer",
        DataType::Json => "JSON",
    }
}

fn kind_name(kind: TaskKind) -> &'static str {
    match kind {
        TaskKind::Plain => "Task",
        TaskKind::User => "User task",
        TaskKind::Manual => "Manual task",
        TaskKind::Service => "Service task",
        TaskKind::Script => "Script task",
        TaskKind::Send => "Send task",
        TaskKind::Receive => "Receive task",
        TaskKind::BusinessRule => "Business rule task",
        TaskKind::Call => "Call activity",
        TaskKind::Wait => "Wait",
        TaskKind::FirstEvent => "First event",
        TaskKind::Private => "Private part",
    }
}

/// What the selected task, sub-process, event or object can be turned into. Empty for anything else.
pub(super) fn types(picked: &Picked) -> Vec<Choice> {
    if let Some(object) = picked.object() {
        let choice = |&data_type: &DataType| {
            let edit = Edit::SetDataType {
                object: object.id.clone(),
                data_type,
            };
            Choice::new(type_name(data_type), edit).on(object.data_type == data_type)
        };
        DataType::ALL.iter().map(choice).collect()
    } else if let Some(way) = picked.way() {
        events::triggers(&picked.model, &way.event.id)
    } else if let Some(sub) = picked
        .sub_process()
        .filter(|it| it.frame.is_none() && it.reminders.is_empty())
    {
        let forms = [
            ("Sub-process", glyphs::SUB_PROCESS, false),
            ("Loop", glyphs::LOOP, true),
        ];
        let choices = forms.map(|(label, icon, looping)| {
            let edit = Edit::SetLooping {
                node: sub.id.clone(),
                looping,
            };
            Choice::new(label, edit)
                .icon(icon)
                .on(sub.repeat_on.is_some() == looping)
        });
        choices.into()
    } else if let Some(task) = picked.task().filter(|task| {
        task.decision.is_none() && task.resets.is_none() && task.kind != TaskKind::Private
    }) {
        let choice = |&kind: &TaskKind| {
            let edit = Edit::SetKind {
                task: task.id.clone(),
                kind,
            };
            Choice::new(kind_name(kind), edit)
                .glyph(Glyph::Sign(Icon::Task(kind)))
                .on(task.kind == kind)
        };
        let kinds = TaskKind::ALL.iter();
        let kinds = kinds.filter(|kind| !matches!(kind, TaskKind::FirstEvent | TaskKind::Private));
        kinds.map(choice).collect()
    } else {
        Vec::new()
    }
}
