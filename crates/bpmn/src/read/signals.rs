//! The messages, signals and errors that stand beside a process.
//!
//! A trigger holds the name of one, and the writer declares it again from that. So one that has
//! nothing but its name, and that only triggers refer to, is not kept a second time.

use rustc_hash::FxHashMap;

use super::xml::{Element, References};
use crate::ns;

const REFERENCES: [&str; 3] = ["messageRef", "signalRef", "errorRef"];

/// How often each is referred to, by the key of its element.
#[derive(Default, Clone)]
pub(super) struct Signals(FxHashMap<u32, Uses>);

#[derive(Default, Clone)]
struct Uses {
    all: usize,
    /// By the plain definitions of catching events.
    plain: usize,
    /// By those that have become triggers.
    absorbed: usize,
}

impl Signals {
    pub(super) fn new<'d>(root: Element<'d>, references: &References<'d>) -> Self {
        let mut signals = Self::default();
        if !root.children().any(is_bare) {
            return signals;
        }
        for element in root.descendants() {
            let attributes = element
                .attributes()
                .filter(|it| it.0.local.ends_with("Ref"));
            let text = element.tag().ends_with("Ref").then(|| element.text());
            let targets = attributes.map(|it| it.1).chain(text);
            for target in targets.filter_map(|it| references.get(it)) {
                if is_bare(target) {
                    let event = element.parent().map(Element::tag);
                    let catches = matches!(event, Some("boundaryEvent" | "intermediateCatchEvent"));
                    let uses = signals.0.entry(target.key()).or_default();
                    uses.all += 1;
                    uses.plain += usize::from(catches && is_plain(element));
                }
            }
        }
        signals
    }

    /// Whether triggers can say all that the file says of it.
    pub(super) fn is_absorbable(&self, signal: Element<'_>) -> bool {
        (self.0.get(&signal.key())).is_some_and(|it| it.plain == it.all)
    }

    /// Records that a trigger has taken the place of a reference to it.
    pub(super) fn absorb(&mut self, signal: Element<'_>) {
        self.0.entry(signal.key()).or_default().absorbed += 1;
    }

    /// Whether nothing refers to it any more.
    pub(super) fn is_absorbed(&self, signal: Element<'_>) -> bool {
        (self.0.get(&signal.key())).is_some_and(|it| it.absorbed >= it.all)
    }
}

/// The id of the message, signal or error of an event definition.
pub(super) fn reference_of(definition: Element<'_>) -> Option<&str> {
    REFERENCES.into_iter().find_map(|it| definition.get(it))
}

/// Whether an event definition holds no more than its reference, or the text of its condition.
pub(super) fn is_plain(definition: Element<'_>) -> bool {
    let is_text = |it: Element<'_>| {
        it.tag() == "condition" && has_only(it, &[]) && it.children().next().is_none()
    };
    has_only(definition, &REFERENCES) && definition.children().all(is_text)
}

/// Whether it is a message, signal or error with no more than its name or code.
fn is_bare(element: Element<'_>) -> bool {
    let is_simple = match element.tag() {
        "message" | "signal" => has_only(element, &["name"]),
        "error" => {
            let is_named_otherwise =
                element.is_named() && element.get("name") != element.get("errorCode");
            has_only(element, &["name", "errorCode"]) && !is_named_otherwise
        }
        _ => false,
    };
    is_simple && element.children().next().is_none()
}

fn has_only(element: Element<'_>, attributes: &[&str]) -> bool {
    element.attributes().all(|(name, _)| match name.namespace {
        "" => name.local == "id" || attributes.contains(&name.local),
        namespace => [ns::XSI, ns::XMLNS].contains(&namespace),
    })
}
