//! Attaches the free ends of flows before the pools are played, since those may be their messages.

use rustc_hash::FxHashMap;

use super::cast::message_flows;
use crate::read::loose::{MOST_ENDS_TRIED, touched};
use crate::read::notes::Notes;
use crate::read::vocabulary::describe;
use crate::read::xml::{Document, Draft, Element, References};

/// A file with message flows, once each free end is attached to the node that it touches.
/// Nothing if there is no such end.
pub(in crate::read) fn attach<'d>(root: Element<'d>, notes: &mut Notes) -> Option<Document<'d>> {
    message_flows(root).next()?;
    let references = References::new(root);
    let flows = root
        .descendants()
        .filter(|it| matches!(it.tag(), "sequenceFlow" | "messageFlow"));
    let ends = flows.flat_map(|flow| ["sourceRef", "targetRef"].map(|end| (flow, end)));
    let mut attached = FxHashMap::default();
    for (flow, end) in ends
        .filter(|(flow, end)| references.follow(*flow, end).is_none())
        .take(MOST_ENDS_TRIED)
    {
        let node = touched(root, &references, flow, end);
        if let (Some(id), Some(node)) = (flow.id(), node) {
            attached.extend(node.id().map(|node| ((id.to_owned(), end), node)));
            let message = format!(
                "The {} had a free end. It was attached to the {}, which it touches in the diagram.",
                describe(flow),
                describe(node)
            );
            notes.assumed("attached-flow", None, message);
        }
    }
    if attached.is_empty() {
        return None;
    }
    let mut file = Draft::of(root);
    file.visit(&mut |draft| {
        for end in ["sourceRef", "targetRef"] {
            let key = (draft.get("id").unwrap_or("").trim().to_owned(), end);
            attached.get(&key).inspect(|node| draft.set(end, **node));
        }
    });
    Some(file.into_document(root))
}
