//! An XML document as a flat list, so that neither walking nor dropping it recurses.

mod draft;
mod neighbours;
mod parse;
mod position;

use std::borrow::Cow;
use std::cell::OnceCell;
use std::ops::Range;

use rustc_hash::FxHashMap;

pub(super) use self::draft::Draft;
pub(super) use self::neighbours::Neighbour;
use self::neighbours::Neighbours;
pub(super) use self::parse::parse;
use super::Span;
use crate::ns;

/// Elements in document order: those inside one follow it directly.
pub(super) struct Document<'a> {
    elements: Vec<Entry<'a>>,
    attributes: Vec<Named<'a>>,
    namespaces: Vec<String>,
    /// Found when a message first needs them.
    neighbours: OnceCell<Neighbours>,
}

struct Entry<'a> {
    qualified: &'a str,
    namespace: u32,
    parent: u32,
    /// One past the last element inside.
    end: u32,
    attributes: Range<u32>,
    /// The text before the first child.
    text: Cow<'a, str>,
    /// The text between the end tag and the next tag.
    tail: Cow<'a, str>,
    /// Offset, length, line and column of the start tag.
    span: [u32; 4],
}

#[derive(Clone)]
struct Named<'a> {
    qualified: Cow<'a, str>,
    namespace: u32,
    value: Cow<'a, str>,
}

/// A handle on an element.
#[derive(Clone, Copy)]
pub(super) struct Element<'d> {
    document: &'d Document<'d>,
    index: u32,
}

/// A name with its namespace resolved.
#[derive(Clone, Copy)]
pub(super) struct Name<'d> {
    pub(super) namespace: &'d str,
    pub(super) prefix: &'d str,
    pub(super) local: &'d str,
}

fn split_name(qualified: &str) -> (&str, &str) {
    qualified.split_once(':').unwrap_or(("", qualified))
}

impl<'d> Document<'d> {
    pub(super) fn root(&'d self) -> Element<'d> {
        Element {
            document: self,
            index: 0,
        }
    }

    /// Every namespace that is declared anywhere.
    pub(super) fn namespaces(&self) -> &[String] {
        &self.namespaces
    }

    fn name(&'d self, qualified: &'d str, namespace: u32) -> Name<'d> {
        let (prefix, local) = split_name(qualified);
        Name {
            namespace: &self.namespaces[namespace as usize],
            prefix,
            local,
        }
    }
}

impl PartialEq for Element<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.index == other.index
    }
}

impl<'d> Element<'d> {
    fn entry(self) -> &'d Entry<'d> {
        &self.document.elements[self.index as usize]
    }

    fn at(self, index: u32) -> Self {
        Self { index, ..self }
    }

    /// Tells it from all other elements, whatever its id.
    pub(super) fn key(self) -> u32 {
        self.index
    }

    pub(super) fn name(self) -> Name<'d> {
        let entry = self.entry();
        self.document.name(entry.qualified, entry.namespace)
    }

    /// Its name if it is one of BPMN's elements, and otherwise nothing.
    pub(super) fn tag(self) -> &'d str {
        match self.entry() {
            entry if entry.namespace == parse::BPMN => split_name(entry.qualified).1,
            _ => "",
        }
    }

    pub(super) fn is(self, namespace: &str, local: &str) -> bool {
        let name = self.name();
        name.local == local && name.namespace == namespace
    }

    pub(super) fn attributes(self) -> impl Iterator<Item = (Name<'d>, &'d str)> {
        let Range { start, end } = self.entry().attributes;
        let all = self.document.attributes[start as usize..end as usize].iter();
        all.map(move |it| (self.document.name(&it.qualified, it.namespace), &*it.value))
    }

    /// The value of an attribute without a namespace.
    pub(super) fn get(self, local: &str) -> Option<&'d str> {
        let Range { start, end } = self.entry().attributes;
        let mut all = self.document.attributes[start as usize..end as usize].iter();
        all.find(|it| it.qualified == local).map(|it| &*it.value)
    }

    /// The value of one of Unbraid's attributes.
    pub(super) fn ub(self, local: &str) -> Option<&'d str> {
        let mut all = self.attributes();
        let found = all.find(|(name, _)| name.local == local && name.namespace == ns::UNBRAID);
        found.map(|(_, value)| value.trim())
    }

    /// Whether a boolean attribute is set.
    pub(super) fn flag(self, local: &str) -> bool {
        self.get(local).is_some_and(is_true)
    }

    pub(super) fn id(self) -> Option<&'d str> {
        self.get("id").map(str::trim).filter(|id| !id.is_empty())
    }

    pub(super) fn parent(self) -> Option<Self> {
        (self.index > 0).then(|| self.at(self.entry().parent))
    }

    /// The element directly below the root that this one is, or is in.
    pub(super) fn top(self) -> Self {
        let ancestors = std::iter::successors(Some(self), |element| element.parent());
        let below_root = ancestors.take_while(|element| element.index > 0);
        below_root.last().unwrap_or(self)
    }

    pub(super) fn children(self) -> impl Iterator<Item = Self> {
        let end = self.entry().end;
        let within = move |index: u32| (index < end).then(|| self.at(index));
        std::iter::successors(within(self.index + 1), move |it| within(it.entry().end))
    }

    /// The children that are this element of BPMN.
    pub(super) fn all(self, tag: &str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.tag() == tag)
    }

    pub(super) fn child(self, tag: &str) -> Option<Self> {
        self.all(tag).next()
    }

    pub(super) fn descendants(self) -> impl Iterator<Item = Self> {
        (self.index + 1..self.entry().end).map(move |index| self.at(index))
    }

    /// The text before the first child.
    pub(super) fn text(self) -> &'d str {
        &self.entry().text
    }

    /// The text between its end and the next tag.
    pub(super) fn tail(self) -> &'d str {
        &self.entry().tail
    }

    /// All text in it, without any markup.
    pub(super) fn deep_text(self) -> String {
        let mut text = self.text().to_owned();
        for child in self.children() {
            text += &child.deep_text();
            text += child.tail();
        }
        text
    }

    pub(super) fn span(self) -> Span {
        let [offset, length, line, column] = self.entry().span.map(|number| number as usize);
        Span {
            offset,
            length,
            line,
            column,
        }
    }
}

pub(super) fn is_true(value: &str) -> bool {
    let value = value.trim();
    value == "1" || value.eq_ignore_ascii_case("true")
}

/// BPMN's elements by their ids. Of several with one id, the first counts.
#[derive(Clone)]
pub(super) struct References<'d>(FxHashMap<&'d str, Element<'d>>);

impl<'d> References<'d> {
    pub(super) fn new(root: Element<'d>) -> Self {
        let mut by_id = FxHashMap::default();
        for element in root.descendants().filter(|it| !it.tag().is_empty()) {
            if let Some(id) = element.id() {
                by_id.entry(id).or_insert(element);
            }
        }
        Self(by_id)
    }

    /// The id that a reference stands for. Tools put a prefix or `#` before it.
    pub(super) fn id(&self, reference: &'d str) -> &'d str {
        let whole = reference.trim();
        match whole.split_once([':', '#']) {
            Some((_, id)) if !self.0.contains_key(whole) => id,
            _ => whole,
        }
    }

    pub(super) fn get(&self, reference: &'d str) -> Option<Element<'d>> {
        self.0.get(self.id(reference)).copied()
    }

    pub(super) fn with_id(&self, id: &str) -> Option<Element<'d>> {
        self.0.get(id).copied()
    }

    /// The element that an attribute of `element` refers to.
    pub(super) fn follow(&self, element: Element<'d>, attribute: &str) -> Option<Element<'d>> {
        self.get(element.get(attribute)?)
    }
}
