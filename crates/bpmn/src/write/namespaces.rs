//! The prefixes of one file.

use std::collections::BTreeMap;

use unbraid_model::{IdPool, XmlName};

use crate::ns;

/// Prefixes that the writer's own markup uses, so that no other namespace may have them.
const RESERVED: [(&str, &str); 7] = [
    ("bpmn", ns::BPMN),
    ("bpmndi", ns::BPMN_DI),
    ("dc", ns::DC),
    ("di", ns::DI),
    ("ub", ns::UNBRAID),
    ("xml", ns::XML),
    ("xsi", ns::XSI),
];

/// The namespaces that the root has to declare.
#[derive(Default)]
pub(super) struct Namespaces {
    by_prefix: BTreeMap<String, String>,
    /// Prefixes made up for namespaces whose own is taken, by URI.
    substitutes: BTreeMap<String, String>,
    made_up: IdPool,
}

impl Namespaces {
    /// Declares a prefix, unless it is another namespace's. Returns whether it now means `uri`.
    pub(super) fn bind(&mut self, prefix: &str, uri: &str) -> bool {
        let reserved = RESERVED.iter().find(|(taken, _)| *taken == prefix);
        if prefix.is_empty() || reserved.is_some_and(|(_, owner)| *owner != uri) {
            return false;
        }
        if let Some(bound) = self.by_prefix.get(prefix) {
            return bound == uri;
        }
        self.by_prefix.insert(prefix.to_owned(), uri.to_owned());
        true
    }

    /// A name as it is written, with its own prefix if that is free.
    pub(super) fn qualify(&mut self, name: &XmlName) -> String {
        if name.namespace.is_empty() {
            return name.local.clone();
        }
        if self.bind(&name.prefix, &name.namespace) {
            return format!("{}:{}", name.prefix, name.local);
        }
        format!("{}:{}", self.substitute(&name.namespace), name.local)
    }

    fn substitute(&mut self, uri: &str) -> &str {
        while !self.substitutes.contains_key(uri) {
            let prefix: std::sync::Arc<str> = self.made_up.fresh("ns");
            if self.bind(&prefix, uri) {
                self.substitutes.insert(uri.to_owned(), prefix.to_string());
            }
        }
        &self.substitutes[uri]
    }

    /// Each prefix and its URI.
    pub(super) fn declarations(&self) -> impl Iterator<Item = (&str, &str)> {
        let all = self.by_prefix.iter();
        all.map(|(prefix, uri)| (prefix.as_str(), uri.as_str()))
            .filter(|(prefix, _)| *prefix != "xml")
    }
}
