//! The names that users have given to the messages which the rules derive.

use crate::{Foreign, XmlAttribute, XmlElement, XmlName, ub};

/// Names the hand-over from one actor to another, directly before or after the node that has it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct MessageName<'a> {
    /// The sender's id.
    pub from: &'a str,
    /// The receiver's id.
    pub to: &'a str,
    /// What the message is called.
    pub name: &'a str,
}

impl<'a> MessageName<'a> {
    /// Those among a node's extensions.
    pub fn all_in(foreign: &'a Foreign) -> impl Iterator<Item = Self> {
        let is_one =
            |it: &&XmlElement| it.name.namespace == ub::NAMESPACE && it.name.local == ub::MESSAGE;
        foreign
            .extensions
            .iter()
            .filter(is_one)
            .filter_map(|element| {
                let get = |name: &str| {
                    let found = element.attributes.iter().find(|it| it.name.local == name);
                    found.map(|it| it.value.trim()).filter(|it| !it.is_empty())
                };
                Some(Self {
                    from: get("from")?,
                    to: get("to")?,
                    name: get("name")?,
                })
            })
    }

    /// The extension that says it.
    pub fn to_element(self) -> XmlElement {
        let attribute = |(local, value): (&str, &str)| XmlAttribute {
            name: XmlName {
                local: local.to_owned(),
                ..XmlName::default()
            },
            value: value.to_owned(),
        };
        XmlElement {
            name: XmlName {
                namespace: ub::NAMESPACE.to_owned(),
                prefix: "ub".to_owned(),
                local: ub::MESSAGE.to_owned(),
            },
            attributes: [("from", self.from), ("to", self.to), ("name", self.name)]
                .map(attribute)
                .into(),
            children: Vec::new(),
        }
    }
}
