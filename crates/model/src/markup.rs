//! Building and searching [`Foreign`] content.

use std::sync::Arc;

use crate::{Foreign, XmlAttribute, XmlElement, XmlName, XmlNode, ns};

/// A namespace with its customary prefix.
#[derive(Debug, Clone, Copy)]
pub struct Vocabulary {
    prefix: &'static str,
    uri: &'static str,
}

/// Attributes without a namespace.
pub const PLAIN: Vocabulary = Vocabulary::new("", "");
/// BPMN 2.0.
pub const BPMN: Vocabulary = Vocabulary::new("bpmn", ns::BPMN);
/// Camunda 7's extensions.
pub const CAMUNDA: Vocabulary = Vocabulary::new("camunda", ns::CAMUNDA);
/// Unbraid's extensions.
pub const UB: Vocabulary = Vocabulary::new("ub", ns::UNBRAID);
/// Camunda 8's extensions.
pub const ZEEBE: Vocabulary = Vocabulary::new("zeebe", ns::ZEEBE);
/// That of `xsi:type`.
pub const XSI: Vocabulary = Vocabulary::new("xsi", ns::XSI);

impl Vocabulary {
    /// Any other.
    pub const fn new(prefix: &'static str, uri: &'static str) -> Self {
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
    pub fn names(self, name: &XmlName, local: &str) -> bool {
        name.local == local && name.namespace == self.uri
    }

    /// This namespace's attribute `local`.
    pub fn attribute(self, local: &str, value: &str) -> XmlAttribute {
        XmlAttribute {
            name: self.name(local),
            value: value.to_owned(),
        }
    }

    /// An empty element with attributes that have no namespace.
    pub fn element(self, local: &str, attributes: &[(&str, &str)]) -> XmlElement {
        let attributes = attributes.iter();
        XmlElement {
            name: self.name(local),
            attributes: attributes.map(|(k, v)| PLAIN.attribute(k, v)).collect(),
            children: Vec::new(),
        }
    }

    /// The value of this namespace's attribute `local`.
    pub fn value<'a>(self, attributes: &'a [XmlAttribute], local: &str) -> Option<&'a str> {
        let found = attributes.iter().find(|a| self.names(&a.name, local));
        found.map(|attribute| attribute.value.as_str())
    }

    /// Sets this namespace's attribute `local`, unless it has a value.
    pub fn set_default(self, attributes: &mut Vec<XmlAttribute>, local: &str, value: &str) {
        if self.value(attributes, local).is_none_or(str::is_empty) {
            self.remove(attributes, local);
            attributes.push(self.attribute(local, value));
        }
    }

    /// Sets this namespace's attribute `local`, in its place if it is there.
    pub fn set(self, attributes: &mut Vec<XmlAttribute>, local: &str, value: &str) {
        match attributes.iter_mut().find(|it| self.names(&it.name, local)) {
            Some(attribute) => value.clone_into(&mut attribute.value),
            None => attributes.push(self.attribute(local, value)),
        }
    }

    /// Removes this namespace's attribute `local`.
    pub fn remove(self, attributes: &mut Vec<XmlAttribute>, local: &str) {
        attributes.retain(|attribute| !self.names(&attribute.name, local));
    }

    /// This namespace's first element `local`.
    pub fn find<'a>(self, among: &'a [XmlElement], local: &str) -> Option<&'a XmlElement> {
        among.iter().find(|e| self.names(&e.name, local))
    }
}

/// `element` with further children at its end.
pub fn with_children(
    mut element: XmlElement,
    children: impl IntoIterator<Item = XmlElement>,
) -> XmlElement {
    let children = children.into_iter().map(XmlNode::Element);
    element.children.extend(children);
    element
}

/// The content of an element, to change it.
pub fn edit(foreign: &mut Option<Arc<Foreign>>) -> &mut Foreign {
    Arc::make_mut(foreign.get_or_insert_default())
}

/// Changes the content of an element, and leaves none if it is then empty, as a file would.
pub(crate) fn change(foreign: &mut Option<Arc<Foreign>>, change: impl FnOnce(&mut Foreign)) {
    change(edit(foreign));
    foreign.take_if(|it| **it == Foreign::default());
}

/// The children of an element, without its text.
pub fn child_elements(element: &XmlElement) -> impl Iterator<Item = &XmlElement> {
    element.children.iter().filter_map(|child| match child {
        XmlNode::Element(element) => Some(element),
        XmlNode::Text(_) => None,
    })
}

/// The text that stands first in an element, trimmed.
pub fn text_of(element: &XmlElement) -> &str {
    match element.children.first() {
        Some(XmlNode::Text(text)) => text.trim(),
        _ => "",
    }
}

/// Visits the `id` of an element and of all elements in it.
pub fn for_each_id<'a>(element: &'a XmlElement, visit: &mut dyn FnMut(&'a str)) {
    if let Some(id) = PLAIN.value(&element.attributes, "id") {
        visit(id);
    }
    child_elements(element).for_each(|child| for_each_id(child, visit));
}

/// Camunda 7 also reads its extensions under the names of its ancestor and of a fork.
const CAMUNDA_7: [&str; 3] = [
    ns::CAMUNDA,
    "http://activiti.org/bpmn",
    "http://operaton.org/schema/1.0/bpmn",
];

/// The attributes that name the variable for a task's result.
pub const RESULT_VARIABLES: [&str; 2] = ["resultVariable", "resultVariableName"];

/// Whether a name is one of Camunda 7's extensions.
pub fn is_camunda7(name: &XmlName) -> bool {
    is_camunda7_namespace(&name.namespace)
}

/// Whether a namespace is one of Camunda 7's.
pub fn is_camunda7_namespace(namespace: &str) -> bool {
    CAMUNDA_7.contains(&namespace)
}

/// The value of one of Camunda 7's attributes, unless it is empty.
pub fn camunda7_value<'a>(attributes: &'a [XmlAttribute], local: &str) -> Option<&'a str> {
    let mut own = attributes.iter().filter(|it| is_camunda7(&it.name));
    let found = own.find(|it| it.name.local == local && !it.value.is_empty());
    found.map(|it| it.value.as_str())
}
