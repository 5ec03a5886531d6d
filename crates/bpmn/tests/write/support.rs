//! Exports models, and looks into the files with an XML parser that the crate does not use.

// The tests of `unbraid-targets` share this file, and each crate uses a part of it.
#![allow(dead_code)]

use std::collections::BTreeMap;

use roxmltree::{Document, Node};
use unbraid_bpmn::{ReadOptions, ns, read};
use unbraid_model::{CheckedModel, Derived, Global, Item, Task};
use unbraid_targets::{Target, generated_files};

macro_rules! fixture {
    ($name:literal) => {
        include_str!(concat!("../../../../tests/formats/models/", $name, ".bpmn"))
    };
}

pub(crate) const AWKWARD: &str = fixture!("awkward-names");
pub(crate) const FOR_CAMUNDA_7: &str = fixture!("camunda7-attributes");
pub(crate) const TRIGGERS: &str = fixture!("triggers");
pub(crate) const OWN_FORM: &str = fixture!("camunda7-form");
pub(crate) const FOR_CAMUNDA_8: &str = fixture!("camunda8-attributes");

pub(crate) fn opened(xml: &str) -> Global {
    let import = read(xml.as_bytes(), &ReadOptions::default());
    import.expect("the file can be read").model
}

pub(crate) fn derived(model: Global) -> Derived {
    unbraid_rules::transform(&CheckedModel::new(model).expect("the model is valid")).derived
}

/// The text of each file, by its path.
pub(crate) fn export(model: Global, target: Target) -> BTreeMap<String, String> {
    let files = generated_files(&derived(model), target).into_iter();
    let as_text = |bytes| String::from_utf8(bytes).expect("files are UTF-8");
    files.map(|(path, bytes)| (path, as_text(bytes))).collect()
}

/// A task of the model's outermost sequence.
pub(crate) fn task_mut<'a>(model: &'a mut Global, id: &str) -> &'a mut Task {
    let found = model.body.iter_mut().find_map(|item| match item {
        Item::Leaf(task) if task.id.as_str() == id => Some(task),
        _ => None,
    });
    found.expect("the task exists")
}

pub(crate) struct File<'a>(Document<'a>);

impl<'a> File<'a> {
    pub(crate) fn new(xml: &'a str) -> Self {
        Self(Document::parse(xml).expect("the file is well-formed"))
    }

    #[track_caller]
    pub(crate) fn id(&self, id: &str) -> Element<'_> {
        let mut elements = self.0.descendants();
        let found = elements.find(|it| it.attribute("id") == Some(id));
        Element(found.expect("the id is in the file"))
    }

    pub(crate) fn all(&self, tag: &str) -> Vec<Element<'_>> {
        Element(self.0.root()).all(tag)
    }

    /// The elements with a `ub:kind`.
    pub(crate) fn of_kind(&self, kind: &str) -> Vec<Element<'_>> {
        let elements = self.0.descendants().map(Element);
        elements.filter(|it| it.get("ub:kind") == kind).collect()
    }

    pub(crate) fn flows_from(&self, source: &str) -> Vec<Element<'_>> {
        let flows = self.all("sequenceFlow").into_iter();
        flows.filter(|it| it.get("sourceRef") == source).collect()
    }

    /// The node that follows `source`.
    pub(crate) fn after(&self, source: &str) -> Element<'_> {
        self.id(self.flows_from(source)[0].get("targetRef"))
    }

    /// The conditions of the flows out of a gateway.
    pub(crate) fn conditions(&self, gateway: &str) -> Vec<String> {
        let flows = self.flows_from(gateway).into_iter();
        flows.map(|it| it.text("conditionExpression")).collect()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Element<'a>(Node<'a, 'a>);

impl<'a> Element<'a> {
    pub(crate) fn tag(self) -> &'a str {
        self.0.tag_name().name()
    }

    /// An attribute, or nothing if it is absent.
    pub(crate) fn get(self, name: &str) -> &'a str {
        let value = match name.split_once(':') {
            Some(("ub", local)) => self.0.attribute((ns::UNBRAID, local)),
            Some(("camunda", local)) => self.0.attribute((ns::CAMUNDA, local)),
            _ => self.0.attribute(name),
        };
        value.unwrap_or_default()
    }

    pub(crate) fn all(self, tag: &str) -> Vec<Self> {
        let elements = self.0.descendants().map(Element);
        elements.filter(|it| it.tag() == tag).collect()
    }

    #[track_caller]
    pub(crate) fn one(self, tag: &str) -> Self {
        let all = self.all(tag);
        assert_eq!(all.len(), 1, "{tag} in {}", self.get("id"));
        all[0]
    }

    /// The text of all descendants with this name.
    pub(crate) fn text(self, tag: &str) -> String {
        let all = self.all(tag);
        all.iter().filter_map(|it| it.0.text()).collect()
    }
}
