//! Building and searching [`Foreign`] content.

use std::sync::Arc;

use unbraid_model::{Foreign, XmlAttribute, XmlElement, XmlName, XmlNode};

use crate::ns;

/// A namespace with its customary prefix.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Vocabulary {
    prefix: &'static str,
    uri: &'static str,
}

/// Attributes without a namespace.
pub(crate) const PLAIN: Vocabulary = Vocabulary::new("", "");
pub(crate) const BPMN: Vocabulary = Vocabulary::new("bpmn", ns::BPMN);
pub(crate) const CAMUNDA: Vocabulary = Vocabulary::new("camunda", ns::CAMUNDA);
pub(crate) const UB: Vocabulary = Vocabulary::new("ub", ns::UNBRAID);
pub(crate) const ZEEBE: Vocabulary = Vocabulary::new("zeebe", ns::ZEEBE);
pub(crate) const XSI: Vocabulary = Vocabulary::new("xsi", ns::XSI);

impl Vocabulary {
    pub(crate) const fn new(prefix: &'static str, uri: &'static str) -> Self {
        Self { prefix, uri }
    }

    fn name(self, local: &str) -> XmlName {
        XmlName {
            namespace: self.uri.to_owned(),
            prefix: self.prefix.to_owned(),
            local: local.to_owned(),
        }
    }

    /// Whether `name` is `local` in this namespace.
    pub(crate) fn names(self, name: &XmlName, local: &str) -> bool {
        name.local == local && name.namespace == self.uri
    }

    pub(crate) fn attribute(self, local: &str, value: &str) -> XmlAttribute {
        XmlAttribute {
            name: self.name(local),
            value: value.to_owned(),
        }
    }

    /// An empty element with attributes that have no namespace.
    pub(crate) fn element(self, local: &str, attributes: &[(&str, &str)]) -> XmlElement {
        let attributes = attributes.iter();
        XmlElement {
            name: self.name(local),
            attributes: attributes.map(|(k, v)| PLAIN.attribute(k, v)).collect(),
            children: Vec::new(),
        }
    }

    /// The value of this namespace's attribute `local`.
    pub(crate) fn value<'a>(self, attributes: &'a [XmlAttribute], local: &str) -> Option<&'a str> {
        let found = attributes.iter().find(|a| self.names(&a.name, local));
        found.map(|attribute| attribute.value.as_str())
    }

    /// Sets this namespace's attribute `local`, unless it has a value.
    pub(crate) fn set_default(self, attributes: &mut Vec<XmlAttribute>, local: &str, value: &str) {
        if self.value(attributes, local).is_none_or(str::is_empty) {
            self.remove(attributes, local);
            attributes.push(self.attribute(local, value));
        }
    }

    pub(crate) fn remove(self, attributes: &mut Vec<XmlAttribute>, local: &str) {
        attributes.retain(|attribute| !self.names(&attribute.name, local));
    }

    /// This namespace's first element `local`.
    pub(crate) fn find<'a>(self, among: &'a [XmlElement], local: &str) -> Option<&'a XmlElement> {
        among.iter().find(|e| self.names(&e.name, local))
    }
}

pub(crate) fn with_children(
    mut element: XmlElement,
    children: impl IntoIterator<Item = XmlElement>,
) -> XmlElement {
    let children = children.into_iter().map(XmlNode::Element);
    element.children.extend(children);
    element
}

/// The content of an element, to change it.
pub(crate) fn edit(foreign: &mut Option<Arc<Foreign>>) -> &mut Foreign {
    Arc::make_mut(foreign.get_or_insert_default())
}

pub(crate) fn child_elements(element: &XmlElement) -> impl Iterator<Item = &XmlElement> {
    element.children.iter().filter_map(|child| match child {
        XmlNode::Element(element) => Some(element),
        XmlNode::Text(_) => None,
    })
}

/// The text that stands first in an element, trimmed.
pub(crate) fn text_of(element: &XmlElement) -> &str {
    match element.children.first() {
        Some(XmlNode::Text(text)) => text.trim(),
        _ => "",
    }
}

/// Visits the `id` of an element and of all elements in it.
pub(crate) fn for_each_id<'a>(element: &'a XmlElement, visit: &mut dyn FnMut(&'a str)) {
    if let Some(id) = PLAIN.value(&element.attributes, "id") {
        visit(id);
    }
    child_elements(element).for_each(|child| for_each_id(child, visit));
}
