//! SecBPMN2BC's marks of what is on-chain, and of what must be secure.

use unbraid_model::{Edit, Exec, Global, Storage, apply, check};

use crate::ns;
use crate::read::NoteKind;
use crate::read::context::Context;
use crate::read::vocabulary::{describe, is_task, label};
use crate::read::xml::{Element, Name};

const EXECUTION: &str = "onChainExecution";
const DATA: &str = "onChainData";
const REQUIREMENT: &str = "type";

/// Its tools use several namespaces, and some declare none.
fn names(name: Name<'_>, local: &str) -> bool {
    name.local.eq_ignore_ascii_case(local) && name.namespace != ns::UNBRAID
}

fn mark<'d>(element: Element<'d>, local: &str) -> Option<&'d str> {
    let found = element.attributes().find(|(name, _)| names(*name, local));
    found.map(|(_, value)| value)
}

fn exec_for(value: &str) -> Option<Exec> {
    match value.trim().to_ascii_lowercase().as_str() {
        "true" => Some(Exec::OnChain),
        "false" => Some(Exec::OffChain),
        _ => None,
    }
}

fn storage_for(value: &str) -> Option<Storage> {
    match value.trim().to_ascii_lowercase().as_str() {
        "none" => Some(Storage::OffChain),
        "digest" => Some(Storage::Digest),
        "unencrypted" => Some(Storage::OnChain),
        _ => None,
    }
}

/// Whether an attribute becomes a badge. Kept as well, it would soon contradict that badge.
pub(in crate::read) fn is_read(element: Element<'_>, name: Name<'_>, value: &str) -> bool {
    let tag = element.tag();
    is_task(tag) && names(name, EXECUTION) && exec_for(value).is_some()
        || tag.starts_with("data") && names(name, DATA) && storage_for(value).is_some()
        || tag == "textAnnotation" && is_requirement(name)
}

/// Other tools have a `type` too.
fn is_requirement(name: Name<'_>) -> bool {
    let is_secure = |text: &str| text.to_ascii_lowercase().starts_with("sec");
    let mut parts = name.namespace.split(['/', ':', '.']).chain([name.prefix]);
    names(name, REQUIREMENT) && parts.any(is_secure)
}

/// What a security annotation asks for, such as `NonRepudiation`.
pub(in crate::read) fn requirement(annotation: Element<'_>) -> Option<&str> {
    let found = annotation
        .attributes()
        .find(|(name, _)| is_requirement(*name));
    found
        .map(|(_, value)| value.trim())
        .filter(|it| !it.is_empty())
}

pub(in crate::read) fn is_on_chain(task: Element<'_>) -> bool {
    mark(task, EXECUTION).and_then(exec_for) == Some(Exec::OnChain)
}

pub(in crate::read) fn exec<'d>(cx: &mut Context<'d>, task: Element<'d>) -> Option<Exec> {
    let exec = exec_for(mark(task, EXECUTION)?)?;
    if exec == Exec::OnChain {
        let sentence = "Tasks with SecBPMN2BC's onChainExecution became on-chain tasks";
        cx.notes
            .tally(NoteKind::Rewritten, "badge", sentence, label(task));
    }
    Some(exec)
}

pub(in crate::read) fn storage<'d>(cx: &mut Context<'d>, data: Element<'d>) -> Option<Storage> {
    let value = mark(data, DATA)?;
    if value.trim().eq_ignore_ascii_case("encrypted") && !cx.is_own {
        let message = format!(
            "The {} is marked Encrypted, which has no counterpart. It stays off-chain; make it a \
             digest to let the chain vouch for it.",
            describe(data)
        );
        cx.notes.left_out("encrypted", None, message);
    }
    let storage = storage_for(value)?;
    let sentence = match storage {
        Storage::OffChain => return Some(storage),
        Storage::Digest => "Data that SecBPMN2BC marks Digest is kept as a digest",
        Storage::OnChain => "Data that SecBPMN2BC marks Unencrypted is kept on-chain",
    };
    cx.notes
        .tally(NoteKind::Rewritten, "badge", sentence, label(data));
    Some(storage)
}

/// Another tool's file cannot say that the chain owns a block, as its on-chain tasks may require.
pub(in crate::read) fn hand_blocks_to_chain(cx: &mut Context<'_>, model: &mut Global) {
    if model.leaves().any(|task| task.exec != Exec::OffChain)
        && check(model).iter().any(|it| it.code == "chain-control")
        && let Ok(edited) = apply(model, &Edit::HandBlocksToChain)
    {
        *model = edited.model;
        let message = "The chain coordinates the blocks that its on-chain tasks depend on.";
        cx.notes.assumed("chain-control", None, message.to_owned());
    }
}
