//! What other tools attach to an element. The method ignores it, and files carry it along.

use serde::{Deserialize, Serialize};

/// The parts of a BPMN element that have no meaning in the method.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Foreign {
    /// The text of each `documentation` child.
    pub documentation: Vec<String>,
    /// The text of each note. In the global model's file, those are text annotations.
    #[serde(default)]
    pub notes: Vec<String>,
    /// Attributes in other namespaces, and plain BPMN ones such as `calledElement`.
    pub attributes: Vec<XmlAttribute>,
    /// The children of `extensionElements`.
    pub extensions: Vec<XmlElement>,
    /// BPMN children such as `script`, `potentialOwner` or a flow's `conditionExpression`.
    pub children: Vec<XmlElement>,
}

/// A name with its namespace resolved.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct XmlName {
    /// The namespace's URI; empty for none.
    pub namespace: String,
    /// The prefix to prefer when writing it.
    pub prefix: String,
    /// The name within the namespace.
    pub local: String,
}

/// An attribute.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct XmlAttribute {
    /// Its name.
    pub name: XmlName,
    /// Its value, unescaped.
    pub value: String,
}

/// An element and all that is in it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct XmlElement {
    /// Its name.
    pub name: XmlName,
    /// Its attributes, without namespace declarations.
    pub attributes: Vec<XmlAttribute>,
    /// Its content.
    pub children: Vec<XmlNode>,
}

/// A piece of an element's content.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum XmlNode {
    /// A child element.
    Element(XmlElement),
    /// Text, unescaped.
    Text(String),
}
