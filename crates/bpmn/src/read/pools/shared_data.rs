//! A data object that is attached to both ends of a message is one object.

use super::cast::{Cast, Message};
use super::sketch::Shape;
use crate::read::vocabulary::name_of;
use crate::read::xml::Element;

/// The data objects that a node reads, or writes.
fn objects<'d>(cast: &Cast<'d>, node: Element<'d>, writes: bool) -> Vec<Element<'d>> {
    let (association, end) = match writes {
        true => ("dataOutputAssociation", "targetRef"),
        false => ("dataInputAssociation", "sourceRef"),
    };
    let ends = node.all(association).flat_map(|it| it.all(end));
    let ends = ends.filter_map(|it| cast.references.get(it.text()));
    ends.filter(|it| it.tag().starts_with("dataObject"))
        .collect()
}

/// What the receiver writes, each with what the sender reads in its place: the only one, or one of
/// the same name. Both are data objects or references to them.
pub(super) fn pairs<'d>(cast: &Cast<'d>, message: &Message<'d>) -> Vec<[Element<'d>; 2]> {
    let only_takes =
        message.target.tag().ends_with("Event") || message.target.tag() == "receiveTask";
    let (sent, taken) = (
        objects(cast, message.source, false),
        objects(cast, message.target, true),
    );
    let object = |it: Element<'d>| cast.references.follow(it, "dataObjectRef").unwrap_or(it);
    let name = |it: Element<'d>| name_of(if it.is_named() { it } else { object(it) });
    let is_sole = sent.len() == 1 && taken.len() == 1;
    let pair = |&copy: &Element<'d>| {
        let original = sent.iter().find(|it| is_sole || name(**it) == name(copy))?;
        only_takes.then(|| [object(copy), object(*original)])
    };
    taken.iter().filter_map(pair).collect()
}

/// Whether a node writes anything but what its messages bring.
pub(super) fn writes_its_own<'d>(cast: &Cast<'d>, shape: &Shape<'d>) -> bool {
    let written = shape.element.all("dataOutputAssociation").count();
    let brought = shape
        .takes
        .iter()
        .map(|it| pairs(cast, &cast.messages[*it]).len());
    written > brought.min().unwrap_or(0)
}
