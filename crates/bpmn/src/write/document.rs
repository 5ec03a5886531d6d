//! One BPMN file under way: its root, its process and its data objects.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use unbraid_diagram::Key;
use unbraid_model::{DataId, DataObject, Event, IdPool, ub};

use super::draft::Draft;
use super::foreign::Roots;
use super::namespaces::Namespaces;
use super::schema::Place;
use super::triggers::NamedRoots;
use super::xml::{Spacing, Xml};
use crate::ns;

/// The state of writing one file.
pub(super) struct Document<'a> {
    pub(super) draft: &'a Draft,
    pub(super) spacing: Spacing,
    pub(super) xml: Xml,
    pub(super) namespaces: Namespaces,
    pub(super) roots: Roots<'a>,
    pub(super) named_roots: NamedRoots,
    pub(super) objects: FxHashMap<&'a DataId, &'a DataObject>,
    /// The ids of the model's own elements, and of the foreign ones written so far.
    pub(super) written_ids: IdPool,
    /// The ids given to flows, data references, notes and lanes, for the coordinates.
    pub(super) part_ids: FxHashMap<Key, PartIds>,
    pub(super) ids: IdPool,
    /// Whether an id has the form of a drawing's. If none has, those need not go through the pool,
    /// of which they would be half.
    pub(super) drawings_may_clash: bool,
}

/// The id of a part that the tree has none for, and those of its associations.
pub(super) struct PartIds {
    pub(super) id: Arc<str>,
    pub(super) read: Option<Arc<str>>,
    pub(super) write: Option<Arc<str>>,
}

impl PartIds {
    pub(super) fn new(id: Arc<str>) -> Self {
        Self {
            id,
            read: None,
            write: None,
        }
    }
}

impl<'a> Document<'a> {
    /// Writes all but the coordinates.
    pub(super) fn begin(draft: &'a Draft, spacing: Spacing) -> Self {
        let mut document = Self::new(draft, spacing);
        document.root_attributes(draft.stage.keyword());
        document.process(true);
        document.root_elements();
        document.named_root_elements();
        document
    }

    /// Opens the root, and writes nothing.
    pub(super) fn new(draft: &'a Draft, spacing: Spacing) -> Self {
        let process = &draft.process;
        Self {
            draft,
            spacing,
            xml: Xml::new("bpmn:definitions", spacing),
            namespaces: Namespaces::default(),
            roots: Roots::of([process.foreign.as_deref()]),
            named_roots: NamedRoots::new(),
            objects: process.data.iter().map(|o| (&o.id, o)).collect(),
            written_ids: process.id_pool(),
            part_ids: FxHashMap::default(),
            ids: draft.ids.clone(),
            drawings_may_clash: true,
        }
    }

    /// Goes on with another of the file's processes.
    pub(super) fn turn_to(&mut self, draft: &'a Draft) {
        self.draft = draft;
        self.objects = draft.process.data.iter().map(|o| (&o.id, o)).collect();
    }

    pub(super) fn finish(mut self) -> String {
        self.private_diagrams();
        self.close()
    }

    pub(super) fn close(self) -> String {
        self.xml.finish(self.namespaces.declarations())
    }

    /// An unused id made of these words.
    pub(super) fn fresh_id(&mut self, words: &[&str]) -> Arc<str> {
        self.ids.fresh(&words.join("_"))
    }

    pub(super) fn root_attributes(&mut self, stage: &str) {
        self.namespaces.bind("bpmn", ns::BPMN);
        self.namespaces.bind("ub", ns::UNBRAID);
        let id = self.fresh_id(&["definitions"]);
        let draft = self.draft;
        self.xml
            .attribute("id", &id)
            .attribute("targetNamespace", ns::MODELS)
            .attribute("exporter", "Unbraid")
            .own(ub::STAGE, stage)
            .own_optional(ub::SOURCE, draft.source.as_ref().map(|id| id.as_str()));
        for attribute in &draft.root_attributes {
            self.foreign_attribute(attribute, true);
        }
    }

    /// Actors have ids, so only one process of a file declares them.
    pub(super) fn process(&mut self, declares_actors: bool) {
        self.open_process(declares_actors);
        self.flow_elements();
        self.close_process();
    }

    pub(super) fn open_process(&mut self, declares_actors: bool) {
        let process = &self.draft.process;
        let foreign = process.foreign.as_deref();
        let executable = self.draft.executable.to_string();
        self.xml.open("bpmn:process");
        self.xml.attribute("id", process.id.as_str());
        self.xml.name(&process.name);
        self.xml.attribute("isExecutable", &executable);
        let currency = process.currency.map(|it| it.keyword());
        self.xml.own_optional(ub::CURRENCY, currency);
        let actors = |xml: &mut Xml| {
            for actor in &process.actors {
                xml.open_own(ub::ACTOR).attribute("id", actor.id.as_str());
                xml.name(&actor.name).number("colour", actor.colour.into());
                xml.close();
            }
        };
        self.foreign_head_with("process", foreign, declares_actors.then_some(&actors));
    }

    pub(super) fn flow_elements(&mut self) {
        let process = &self.draft.process;
        for object in &process.data {
            self.data_object(object);
        }
        let first = match &process.trigger {
            Some(trigger) => self.trigger(trigger),
            None => {
                let first = self.flow_from(&process.start.id);
                self.event("bpmn:startEvent", &process.start, &[], &[&first.id]);
                first
            }
        };
        let last = self.sequence(&process.body, first, &process.end.id);
        self.event("bpmn:endEvent", &process.end, &[&last], &[]);
    }

    pub(super) fn close_process(&mut self) {
        let foreign = self.draft.process.foreign.as_deref();
        self.foreign_children("process", foreign, Place::AfterData);
        self.xml.close();
    }

    fn event(&mut self, tag: &'static str, event: &Event, incoming: &[&str], outgoing: &[&str]) {
        self.open_node(tag, &event.id, &event.name)
            .own(ub::ACTOR, event.actor.as_str())
            .own_optional(ub::DERIVED, event.derived.then_some("true"));
        self.close_node(tag, event.foreign.as_deref(), incoming, outgoing);
    }

    fn data_object(&mut self, object: &DataObject) {
        self.xml.open("bpmn:dataObject");
        self.xml
            .attribute("id", object.id.as_str())
            .name(&object.name)
            .own(ub::STORAGE, object.storage.keyword())
            .own(ub::TYPE, object.data_type.keyword())
            .own_optional(ub::IMPLICIT, object.implicit.then_some("true"))
            .own_optional(ub::VARIABLE, object.variable.as_deref());
        if let Some(copy) = &object.copy {
            self.xml
                .own(ub::OF, copy.of.as_str())
                .own(ub::COPY, copy.kind.keyword())
                .own(ub::ACTOR, copy.actor.as_str());
        }
        self.close_node("bpmn:dataObject", object.foreign.as_deref(), &[], &[]);
    }
}
