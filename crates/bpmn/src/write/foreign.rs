//! Writes other tools' content back where the schema wants it.

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_model::{AnyStep, Foreign, Task, XmlAttribute, XmlElement, XmlNode, ub};

use super::document::Document;
use super::markup::{UB, XSI, for_each_id, text_of};
use super::schema::{self, Place};
use crate::ns;

/// The messages, errors and the like that stand beside the process. A file gets those that it
/// refers to, so that one organisation's do not reach another.
#[derive(Default)]
pub(super) struct Roots<'a> {
    elements: Vec<&'a XmlElement>,
    /// By the id of the element or of one inside it.
    positions: FxHashMap<&'a str, usize>,
    wanted: Vec<bool>,
    /// Positions in the order in which they were first wanted.
    queue: Vec<usize>,
    /// The ids in the content of the task that is being written, which may refer to each other.
    within: FxHashSet<&'a str>,
}

impl<'a> Roots<'a> {
    /// Those of a file's processes. Of several with one id, the last counts.
    pub(super) fn of(processes: impl IntoIterator<Item = Option<&'a Foreign>>) -> Self {
        let mut roots = Self::default();
        let children = processes.into_iter().flatten().flat_map(|it| &it.children);
        for (position, element) in children.filter(|e| schema::is_root(e)).enumerate() {
            for_each_id(element, &mut |id| {
                roots.positions.insert(id, position);
            });
            roots.elements.push(element);
            roots.wanted.push(false);
        }
        roots
    }

    pub(super) fn enter(&mut self, content: Option<&'a Foreign>) {
        self.within = FxHashSet::default();
        for child in content.iter().flat_map(|it| &it.children) {
            for_each_id(child, &mut |id| _ = self.within.insert(id));
        }
    }

    pub(super) fn want_all(&mut self) {
        (0..self.elements.len()).for_each(|position| self.want(position));
    }

    fn want(&mut self, position: usize) {
        if !std::mem::replace(&mut self.wanted[position], true) {
            self.queue.push(position);
        }
    }

    /// Notes a value that may be a reference. Returns whether it is one that resolves.
    fn resolve(&mut self, value: &str) -> bool {
        let position = self.positions.get(value).copied();
        position.map(|position| self.want(position)).is_some() || self.within.contains(value)
    }
}

impl Document<'_> {
    /// Ends the attributes of `element`, and writes the children that every element begins with.
    pub(super) fn foreign_head(&mut self, element: &str, foreign: Option<&Foreign>) {
        self.foreign_head_with(element, foreign, None);
    }

    /// As `foreign_head`, with a writer of Unbraid's own extension elements.
    pub(super) fn foreign_head_with(
        &mut self,
        element: &str,
        foreign: Option<&Foreign>,
        own_extensions: Option<&dyn Fn(&mut super::Xml)>,
    ) {
        let nothing = Foreign::default();
        let content = foreign.unwrap_or(&nothing);
        for attribute in &content.attributes {
            let name = &attribute.name;
            let allowed = match name.namespace.as_str() {
                "" => schema::allows_attribute(element, &name.local),
                ns::BPMN => false,
                // Marks a default flow, which its gateway names.
                _ => !UB.names(name, ub::DEFAULT),
            };
            if allowed {
                self.foreign_attribute(attribute, true);
            }
        }
        for text in &content.documentation {
            self.xml.text_element("bpmn:documentation", text);
        }
        if own_extensions.is_some() || !content.extensions.is_empty() {
            self.xml.open("bpmn:extensionElements");
            own_extensions.inspect(|write| write(&mut self.xml));
            for extension in &content.extensions {
                self.foreign_element(extension, "");
            }
            self.xml.close();
        }
        self.foreign_children(element, foreign, Place::BeforeFlows);
    }

    /// Writes the BPMN children that belong in one place.
    pub(super) fn foreign_children(&mut self, parent: &str, foreign: Option<&Foreign>, at: Place) {
        let children = foreign.iter().flat_map(|foreign| &foreign.children);
        let mut placed: Vec<(u8, &XmlElement)> = children
            .filter(|child| child.name.namespace == ns::BPMN)
            .filter_map(|child| {
                let (place, rank) = schema::position(parent, &child.name.local)?;
                (place == at).then_some((rank, child))
            })
            .collect();
        placed.sort_by_key(|(rank, _)| *rank);
        for (_, child) in placed {
            self.foreign_element(child, "");
        }
    }

    /// Writes the diagrams that private parts have brought along.
    pub(super) fn private_diagrams(&mut self) {
        let draft = self.draft;
        for step in draft.process.leaves() {
            if let AnyStep::Task(Task {
                foreign: Some(own), ..
            }) = step
            {
                for diagram in own
                    .children
                    .iter()
                    .filter(|it| it.name.namespace == ns::BPMN_DI)
                {
                    self.foreign_element(diagram, "");
                }
            }
        }
    }

    /// Writes the root elements that were referred to, and those that they refer to.
    pub(super) fn root_elements(&mut self) {
        let mut written = 0;
        while let Some(&position) = self.roots.queue.get(written) {
            self.foreign_element(self.roots.elements[position], "");
            written += 1;
        }
    }

    pub(super) fn foreign_element(&mut self, element: &XmlElement, default_namespace: &str) {
        let name = &element.name;
        let in_bpmn = name.namespace == ns::BPMN;
        if in_bpmn && schema::is_reference(&name.local) && !self.roots.resolve(text_of(element)) {
            return;
        }
        let mut default_inside = default_namespace;
        if name.prefix.is_empty() || name.namespace.is_empty() {
            default_inside = &name.namespace;
            let declared = (default_inside != default_namespace).then_some(default_inside);
            self.xml
                .open(name.local.clone())
                .optional("xmlns", declared);
        } else {
            self.xml.open(self.namespaces.qualify(name));
        }
        for attribute in &element.attributes {
            self.foreign_attribute(attribute, in_bpmn);
        }
        if (element.children.iter()).any(|child| matches!(child, XmlNode::Text(_))) {
            self.xml.text("");
        }
        for child in &element.children {
            match child {
                XmlNode::Element(child) => self.foreign_element(child, default_inside),
                XmlNode::Text(text) => _ = self.xml.text(text),
            }
        }
        self.xml.close();
    }

    pub(super) fn foreign_attribute(&mut self, attribute: &XmlAttribute, on_bpmn_element: bool) {
        let XmlAttribute { name, value } = attribute;
        if name.namespace == ns::XMLNS {
            self.namespaces.bind(&name.local, value);
            return;
        }
        if on_bpmn_element && XSI.names(name, "type") {
            // The type's prefix was the one that its own file gave to BPMN.
            let local = value.rsplit(':').next().unwrap_or_default();
            if schema::is_type(local) {
                let name = self.namespaces.qualify(name);
                self.xml.attribute(&name, &format!("bpmn:{local}"));
            }
            return;
        }
        let is_plain_bpmn = on_bpmn_element && name.namespace.is_empty();
        let valid = match name.local.as_str() {
            // A copied task brings along the ids inside the original.
            "id" if is_plain_bpmn => self.written_ids.reserve(value.as_str()),
            local if is_plain_bpmn && schema::is_reference(local) => self.roots.resolve(value),
            local => {
                if local.ends_with("Ref") || local == "calledElement" {
                    self.roots.resolve(value);
                }
                true
            }
        };
        if valid {
            self.xml.attribute(&self.namespaces.qualify(name), value);
        }
    }
}
