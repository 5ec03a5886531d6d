//! Writes a global model's notes as text annotations, and spells out in the same way what its
//! badges tell, since other modellers draw none.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_diagram::{Key, Note};
use unbraid_model::{AnyStep, Element, Exec, Item, Leaf, Process, Storage, ub};

use super::document::{Document, PartIds};

/// The texts of a file's annotations.
pub(super) struct Annotations {
    /// By what they are about. A badge comes after the notes.
    pub(super) texts: BTreeMap<Element, Vec<String>>,
    badged: FxHashSet<Element>,
}

impl Annotations {
    pub(super) fn of_notes(process: &Process<AnyStep>) -> Self {
        Self {
            texts: process.notes(),
            badged: FxHashSet::default(),
        }
    }

    pub(super) fn with_badges(mut self, process: &Process<AnyStep>) -> Self {
        let mut add = |element: Element, text: &str| {
            self.badged.insert(element.clone());
            self.texts.entry(element).or_default().push(text.to_owned());
        };
        let mut used = FxHashSet::default();
        for item in process.items() {
            if let Item::Leaf(leaf) = item {
                let leaf = leaf.view();
                used.extend(leaf.reads().iter().chain(leaf.writes()));
                match leaf.exec() {
                    Exec::OffChain => {}
                    Exec::Tracked => add(leaf.id().into(), "tracked"),
                    Exec::OnChain => add(leaf.id().into(), "on-chain"),
                }
            }
            // An event on a border lies in whichever lane that does.
            if let (Item::Sub(frame), [first, ..]) = (item, item.events()) {
                let arbiter = process.actor_name(&frame.actor);
                add((&first.id).into(), &format!("arbiter: {arbiter}"));
            }
        }
        for object in process.data.iter().filter(|it| used.contains(&it.id)) {
            match object.storage {
                Storage::OffChain => {}
                Storage::Digest => add((&object.id).into(), "digest"),
                Storage::OnChain => add((&object.id).into(), "on-chain"),
            }
        }
        self
    }
}

impl Document<'_> {
    /// An object's annotations point at the data reference that they are `drawn` beside.
    pub(super) fn annotations(&mut self, annotations: &Annotations, drawn: &[Note]) {
        let references: FxHashMap<&Element, Arc<str>> = (drawn.iter())
            .filter_map(|note| {
                let (part, _) = note.association.as_ref()?;
                Some((&note.subject, self.part_ids.get(part)?.id.clone()))
            })
            .collect();
        for (subject, texts) in &annotations.texts {
            let source = references.get(subject).map_or(subject.id(), |id| id);
            for (index, text) in texts.iter().enumerate() {
                let is_badge = index + 1 == texts.len() && annotations.badged.contains(subject);
                let id = self.fresh_id(&[subject.id(), if is_badge { "badge" } else { "note" }]);
                self.xml.open("bpmn:textAnnotation").attribute("id", &id);
                if is_badge {
                    self.xml.own(ub::BADGE, text).own(ub::REF, source);
                }
                self.xml.text_element("bpmn:text", text).close();
                let mut ids = PartIds::new(id.clone());
                if source != self.draft.process.id.as_str() {
                    let line = self.fresh_id(&[&id, "line"]);
                    self.xml.open("bpmn:association").attribute("id", &line);
                    self.xml.attribute("sourceRef", source);
                    self.xml.attribute("targetRef", &id).close();
                    ids.write = Some(line);
                }
                self.part_ids.insert(Key::Note(subject.clone(), index), ids);
            }
        }
    }
}
