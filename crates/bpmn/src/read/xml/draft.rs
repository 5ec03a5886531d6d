//! Elements that can be changed, and a new document made of them.

use std::borrow::Cow;

use super::parse::{BPMN, NONE, UNBRAID};
use super::{Document, Element, Entry, Named, split_name};

/// An element and all that is in it. It keeps the place in the file of the one that it stands for.
#[derive(Clone)]
pub(in crate::read) struct Draft<'d> {
    qualified: &'d str,
    namespace: u32,
    attributes: Vec<Named<'d>>,
    pub(in crate::read) text: Cow<'d, str>,
    tail: &'d str,
    span: [u32; 4],
    pub(in crate::read) children: Vec<Draft<'d>>,
}

impl<'d> Draft<'d> {
    /// An empty element of BPMN, for which messages point at `cause`.
    pub(in crate::read) fn new(tag: &'d str, cause: Element<'d>) -> Self {
        Self {
            qualified: tag,
            namespace: BPMN,
            attributes: Vec::new(),
            text: Cow::default(),
            tail: "",
            span: cause.entry().span,
            children: Vec::new(),
        }
    }

    /// A copy of an element without its children.
    pub(in crate::read) fn shell(element: Element<'d>) -> Self {
        let entry = element.entry();
        let range = entry.attributes.start as usize..entry.attributes.end as usize;
        let borrowed = |it: &'d Named<'d>| Named {
            qualified: Cow::Borrowed(&it.qualified),
            namespace: it.namespace,
            value: Cow::Borrowed(&it.value),
        };
        Self {
            qualified: entry.qualified,
            namespace: entry.namespace,
            attributes: (element.document.attributes[range].iter().map(borrowed)).collect(),
            text: Cow::Borrowed(&entry.text),
            tail: &entry.tail,
            span: entry.span,
            children: Vec::new(),
        }
    }

    /// A copy of an element and all that is in it.
    pub(in crate::read) fn of(element: Element<'d>) -> Self {
        Self {
            children: element.children().map(Self::of).collect(),
            ..Self::shell(element)
        }
    }

    /// Its name if it is one of BPMN's elements, and otherwise nothing.
    pub(in crate::read) fn tag(&self) -> &'d str {
        match self.namespace {
            BPMN => split_name(self.qualified).1,
            _ => "",
        }
    }

    /// The same content in another element of BPMN.
    pub(in crate::read) fn retagged(mut self, tag: &'d str) -> Self {
        (self.qualified, self.namespace) = (tag, BPMN);
        self
    }

    pub(in crate::read) fn get(&self, name: &str) -> Option<&str> {
        let found = self.attributes.iter().find(|it| it.qualified == name);
        found.map(|it| &*it.value)
    }

    pub(in crate::read) fn remove(&mut self, name: &str) {
        self.attributes.retain(|it| it.qualified != name);
    }

    /// Sets an attribute without a namespace.
    pub(in crate::read) fn set(&mut self, name: &'d str, value: impl Into<String>) {
        self.remove(name);
        self.attributes.push(Named {
            qualified: name.into(),
            namespace: NONE,
            value: value.into().into(),
        });
    }

    pub(in crate::read) fn with(mut self, name: &'d str, value: impl Into<String>) -> Self {
        self.set(name, value);
        self
    }

    /// Sets one of Unbraid's attributes.
    pub(in crate::read) fn with_ub(mut self, local: &str, value: impl Into<String>) -> Self {
        (self.attributes)
            .retain(|it| it.namespace != UNBRAID || split_name(&it.qualified).1 != local);
        self.attributes.push(Named {
            qualified: format!("ub:{local}").into(),
            namespace: UNBRAID,
            value: value.into().into(),
        });
        self
    }

    /// Calls `change` on it and on each element of BPMN inside it.
    pub(in crate::read) fn visit(&mut self, change: &mut impl FnMut(&mut Self)) {
        if self.namespace == BPMN {
            change(self);
            self.children.iter_mut().for_each(|it| it.visit(change));
        }
    }

    /// A document with this root, and the namespaces of the one that `original` is in.
    pub(in crate::read) fn into_document(self, original: Element<'d>) -> Document<'d> {
        let mut document = Document {
            elements: Vec::new(),
            attributes: Vec::new(),
            namespaces: original.document.namespaces.clone(),
            neighbours: Default::default(),
        };
        self.append_to(&mut document, 0);
        document
    }

    fn append_to(mut self, document: &mut Document<'d>, parent: u32) {
        let index = document.elements.len();
        let first = document.attributes.len() as u32;
        document.attributes.append(&mut self.attributes);
        document.elements.push(Entry {
            qualified: self.qualified,
            namespace: self.namespace,
            parent,
            end: 0,
            attributes: first..document.attributes.len() as u32,
            text: self.text,
            tail: self.tail.into(),
            span: self.span,
        });
        for child in self.children {
            child.append_to(document, index as u32);
        }
        document.elements[index].end = document.elements.len() as u32;
    }
}
