//! The copy of a private part, whose content refers to itself by ids.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::{NodeId, Task, XmlElement, XmlNode};

/// Gives `part` a new id, and each element in it one that follows from that.
pub(super) fn renew_ids(part: &mut Task, id: NodeId) {
    let old = std::mem::replace(&mut part.id, id);
    let Some(content) = part.foreign.as_mut().filter(|_| old != part.id) else {
        return;
    };
    let children = &mut Arc::make_mut(content).children;
    let mut ids = FxHashMap::from_iter([(old.to_string(), part.id.to_string())]);
    each_element(children.iter_mut(), &mut |element| {
        for it in element.attributes.iter().filter(|it| it.name.local == "id") {
            // Another tool's ids, such as those of form fields, name variables.
            if element.name.namespace.starts_with("http://www.omg.org/") {
                ids.insert(it.value.clone(), format!("{}_{}", part.id, it.value));
            }
        }
    });
    each_element(children.iter_mut(), &mut |element| {
        if !element.name.namespace.starts_with("http://www.omg.org/") {
            return;
        }
        let attributes = element
            .attributes
            .iter_mut()
            .filter(|it| holds_id(&it.name.local));
        let texts = element.children.iter_mut().filter_map(|child| match child {
            XmlNode::Text(text) if holds_id(&element.name.local) => Some(text),
            _ => None,
        });
        for value in attributes.map(|it| &mut it.value).chain(texts) {
            if let Some(new) = ids.get(value) {
                value.clone_from(new);
            }
        }
    });
}

fn holds_id(name: &str) -> bool {
    matches!(
        name,
        "id" | "default" | "bpmnElement" | "incoming" | "outgoing"
    ) || name.ends_with("Ref")
        || name.ends_with("Refs")
}

fn each_element<'a>(
    elements: impl Iterator<Item = &'a mut XmlElement>,
    visit: &mut dyn FnMut(&mut XmlElement),
) {
    let mut open = Vec::from_iter(elements);
    while let Some(element) = open.pop() {
        visit(element);
        open.extend(element.children.iter_mut().filter_map(|child| match child {
            XmlNode::Element(child) => Some(child),
            XmlNode::Text(_) => None,
        }));
    }
}
