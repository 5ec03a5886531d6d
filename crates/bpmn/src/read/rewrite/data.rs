//! Data objects, and which nodes read and write them.

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_model::{Access, DataId, DataObject, DataType, Storage, ub};

use crate::read::NoteKind;
use crate::read::content::data_variables::{self, Mentions};
use crate::read::content::foreign::{content, report_lost};
use crate::read::content::{badges, data_types};
use crate::read::context::Context;
use crate::read::drawing::{Drawing, Kind};
use crate::read::vocabulary::label;
use crate::read::xml::Element;
use crate::write::markup::edit;

#[derive(Default)]
pub(in crate::read) struct Data<'d> {
    pub(in crate::read) objects: Vec<DataObject>,
    /// For each object, its element and then the references to it.
    elements: Vec<Vec<Element<'d>>>,
    pub(in crate::read) approximations: data_types::Approximations,
    /// The objects that were data stores.
    pub(in crate::read) stores: FxHashSet<DataId>,
    /// By node, and by whether they are writes.
    accesses: FxHashMap<(usize, bool), Vec<DataId>>,
    granted: FxHashSet<(usize, bool, usize)>,
    /// Objects by the keys of their elements and references.
    positions: FxHashMap<u32, usize>,
    /// Who stands in for a sub-process: its first task reads, and its last one writes.
    proxies: FxHashMap<(usize, bool), Option<usize>>,
}

impl<'d> Data<'d> {
    pub(in crate::read) fn of(cx: &mut Context<'d>, drawing: &Drawing<'d>) -> Self {
        let mut data = Self::default();
        let members = || drawing.scopes.iter().flat_map(|it| it.element.children());
        for element in members().filter(|it| it.tag() == "dataObject") {
            data.object(cx, element);
        }
        for element in members().filter(|it| it.tag().ends_with("Reference")) {
            data.object(cx, element);
        }
        for (position, node) in drawing.nodes.iter().enumerate() {
            for association in node.element.children().filter(|_| !node.is_added) {
                data.data_association(cx, drawing, position, association);
            }
            if let Kind::Private { part } = node.kind {
                data.of_private_part(cx, drawing, position, part);
            }
        }
        for association in associations(cx.root).filter(|it| !drawing.is_enclosed(*it)) {
            data.plain_association(cx, drawing, association);
        }
        data.forget_reads_of_own_results(cx, drawing);
        if !cx.is_own && !data.objects.is_empty() {
            let mentions = Mentions::of(drawing.scopes[0].element);
            for (object, elements) in data.objects.iter_mut().zip(&data.elements) {
                data_variables::name(cx, object, elements[0], &mentions);
            }
            data.approximations =
                data_types::assign(cx, &mut data.objects, &data.elements, &mentions);
        }
        data
    }

    pub(in crate::read) fn accessed(&self, node: usize, access: Access) -> &[DataId] {
        let found = self.accesses.get(&(node, access == Access::Write));
        found.map_or(&[], Vec::as_slice)
    }

    /// The place in `objects` of the one that an element is or refers to.
    pub(in crate::read) fn position(&self, element: Element<'_>) -> Option<usize> {
        self.positions.get(&element.key()).copied()
    }

    /// The object that an element is or refers to, which is declared if need be.
    fn object(&mut self, cx: &mut Context<'d>, element: Element<'d>) -> Option<usize> {
        if let Some(position) = self.position(element) {
            return Some(position);
        }
        let referred = |attribute, tag| {
            cx.references
                .follow(element, attribute)
                .filter(|it| it.tag() == tag)
        };
        let is_of_process = || element.parent().and_then(Element::parent) == Some(element.top());
        let referred = match element.tag() {
            "dataObjectReference" => referred("dataObjectRef", "dataObject"),
            "dataStoreReference" => referred("dataStoreRef", "dataStore"),
            "dataObject" | "dataStore" => None,
            "dataInput" | "dataOutput" if is_of_process() => None,
            _ => return None,
        };
        let position = match referred {
            Some(referred) => {
                let position = self.object(cx, referred)?;
                self.add_reference(cx, position, element);
                position
            }
            None => self.declare(cx, element),
        };
        self.positions.insert(element.key(), position);
        Some(position)
    }

    fn declare(&mut self, cx: &mut Context<'d>, element: Element<'d>) -> usize {
        let storage = cx.keyword(element, ub::STORAGE, Storage::ALL, Storage::keyword);
        let data_type = cx.keyword(element, ub::TYPE, DataType::ALL, DataType::keyword);
        let storage = storage
            .or_else(|| badges::storage(cx, element))
            .unwrap_or_default();
        let object = DataObject {
            data_type: data_type.unwrap_or_default(),
            variable: (element.ub(ub::VARIABLE).filter(|it| !it.is_empty())).map(str::to_owned),
            implicit: element
                .ub(ub::IMPLICIT)
                .is_some_and(crate::read::xml::is_true),
            foreign: content(cx, element, "dataObject"),
            ..DataObject::new(cx.claim_id::<DataId>(element), cx.name(element), storage)
        };
        if element.tag().starts_with("dataStore") {
            self.stores.insert(object.id.clone());
            let sentence = "Data stores became data objects, which last for one case";
            cx.notes
                .tally(NoteKind::Rewritten, "data-store", sentence, label(element));
        }
        self.objects.push(object);
        self.elements.push(vec![element]);
        self.objects.len() - 1
    }

    /// Diagrams show references, so that is where users put names and marks.
    fn add_reference(&mut self, cx: &mut Context<'d>, position: usize, reference: Element<'d>) {
        self.elements[position].push(reference);
        let object = &mut self.objects[position];
        let name = cx.name(reference);
        if object.name.is_empty() && name != object.id.as_str() {
            object.name = name;
        } else if !name.is_empty() && name != object.label() {
            let sentence = "References that name their data object otherwise lost that name";
            cx.notes
                .tally(NoteKind::LeftOut, "data-name", sentence, label(reference));
        }
        if let Some(storage) = badges::storage(cx, reference) {
            object.storage = storage;
        }
        let mut own = content(cx, reference, "dataObjectReference");
        if object.foreign.is_none() {
            object.foreign = own;
        } else if own.is_some() {
            let texts = &mut edit(&mut own).documentation;
            edit(&mut object.foreign).documentation.append(texts);
            report_lost(&mut cx.notes, own.as_deref(), || label(reference));
        }
    }

    fn data_association(
        &mut self,
        cx: &mut Context<'d>,
        drawing: &Drawing<'d>,
        node: usize,
        association: Element<'d>,
    ) {
        let (access, end) = match association.tag() {
            "dataInputAssociation" => (Access::Read, "sourceRef"),
            "dataOutputAssociation" => (Access::Write, "targetRef"),
            _ => return,
        };
        let mut is_mapping = association
            .children()
            .any(|it| matches!(it.tag(), "assignment" | "transformation"));
        is_mapping |= association.child(end).is_none();
        for end in association.all(end) {
            let element = cx.references.get(end.text());
            match element.and_then(|element| self.object(cx, element)) {
                Some(object) => self.grant(cx, drawing, node, access, object),
                None => is_mapping = true,
            }
        }
        if is_mapping {
            let sentence =
                "Data associations that map variables, or lead to no data object, were left out of";
            cx.notes.tally(
                NoteKind::LeftOut,
                "data-mapping",
                sentence,
                label(drawing.nodes[node].element),
            );
        }
    }

    /// A private part uses what its content uses of the data outside it.
    fn of_private_part(
        &mut self,
        cx: &mut Context<'d>,
        drawing: &Drawing<'d>,
        node: usize,
        part: usize,
    ) {
        for association in drawing.parts[part].elements() {
            let (access, end) = match association.tag() {
                "dataInputAssociation" => (Access::Read, "sourceRef"),
                "dataOutputAssociation" => (Access::Write, "targetRef"),
                _ => continue,
            };
            for end in association.all(end) {
                let data = cx
                    .references
                    .get(end.text())
                    .filter(|it| drawing.is_outer_data(&cx.references, *it));
                if let Some(object) = data.and_then(|it| self.object(cx, it)) {
                    self.grant(cx, drawing, node, access, object);
                }
            }
        }
    }

    /// What only a private part writes is no input of it, though one of its tasks reads it.
    fn forget_reads_of_own_results(&mut self, cx: &Context<'d>, drawing: &Drawing<'d>) {
        if cx.is_own || drawing.parts.is_empty() {
            return;
        }
        let mut writers: FxHashMap<DataId, Vec<usize>> = FxHashMap::default();
        for node in 0..drawing.nodes.len() {
            for object in self.accessed(node, Access::Write) {
                writers.entry(object.clone()).or_default().push(node);
            }
        }
        let is_private = |it: &usize| matches!(drawing.nodes[*it].kind, Kind::Private { .. });
        for node in (0..drawing.nodes.len()).filter(is_private) {
            if let Some(reads) = self.accesses.get_mut(&(node, false)) {
                reads.retain(|it| writers.get(it).is_none_or(|all| *all != [node]));
            }
        }
    }

    fn plain_association(
        &mut self,
        cx: &mut Context<'d>,
        drawing: &Drawing<'d>,
        association: Element<'d>,
    ) {
        let ends = ["sourceRef", "targetRef"].map(|end| cx.references.follow(association, end));
        let [Some(source), Some(target)] = ends else {
            return;
        };
        let (data, other, access) = match source.tag().starts_with("data") {
            true => (source, target, Access::Read),
            false => (target, source, Access::Write),
        };
        let at = |end| drawing.position(cx.references.follow(other, end)?);
        let users = match (
            drawing.position(other),
            association.get("associationDirection"),
        ) {
            (Some(node), Some("Both")) => [Some((node, Access::Read)), Some((node, Access::Write))],
            (Some(node), _) => [Some((node, access)), None],
            // Data on a flow is passed along it.
            (None, _) if other.tag() == "sequenceFlow" => [
                at("sourceRef").map(|node| (node, Access::Write)),
                at("targetRef").map(|node| (node, Access::Read)),
            ],
            (None, _) => return,
        };
        for (node, access) in users.into_iter().flatten() {
            if let Some(object) = self.object(cx, data) {
                self.grant(cx, drawing, node, access, object);
                let sentence =
                    "Plain associations were taken as reads and writes, by their direction";
                let pair = format!(
                    "{} with {}",
                    label(data),
                    label(drawing.nodes[node].element)
                );
                cx.notes
                    .tally(NoteKind::Assumed, "data-association", sentence, pair);
            }
        }
    }

    fn grant(
        &mut self,
        cx: &mut Context<'d>,
        drawing: &Drawing<'d>,
        node: usize,
        access: Access,
        object: usize,
    ) {
        let is_write = access == Access::Write;
        let owner = || label(drawing.nodes[node].element);
        let Some(task) = self.task_for(drawing, node, is_write) else {
            let sentence = "Only tasks read and write, so data associations were left out of";
            return cx
                .notes
                .tally(NoteKind::LeftOut, "data-association", sentence, owner());
        };
        if task != node {
            let sentence =
                "The first task of a sub-process reads its data, and the last one writes it";
            cx.notes
                .tally(NoteKind::Assumed, "data-association", sentence, owner());
        }
        if self.granted.insert((task, is_write, object)) {
            let id = self.objects[object].id.clone();
            self.accesses.entry((task, is_write)).or_default().push(id);
        }
    }

    /// The node itself if it becomes a task; for a sub-process, the task nearest its start or end.
    fn task_for(&mut self, drawing: &Drawing<'_>, node: usize, is_write: bool) -> Option<usize> {
        let scope = match drawing.nodes[node].kind {
            Kind::Task | Kind::Event | Kind::FirstEvent | Kind::Private { .. } => {
                return Some(node);
            }
            Kind::Sub { scope } => scope,
            _ => return None,
        };
        if let Some(known) = self.proxies.get(&(node, is_write)) {
            return *known;
        }
        let inward = |node: usize| match is_write {
            true => drawing.predecessors(node).next(),
            false => drawing.successors(node).next(),
        };
        let is_outermost = |node: &usize| match is_write {
            true => drawing.nodes[*node].outgoing.is_empty(),
            false => drawing.nodes[*node].incoming.is_empty(),
        };
        let nodes = &drawing.scopes[scope].nodes;
        let path =
            std::iter::successors(nodes.iter().copied().find(is_outermost), |it| inward(*it));
        let task = path
            .take(nodes.len())
            .find_map(|it| self.task_for(drawing, it, is_write));
        *self.proxies.entry((node, is_write)).or_insert(task)
    }
}

/// Tools put associations in the process, in a sub-process or in the collaboration.
pub(in crate::read) fn associations(root: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    root.descendants().filter(|it| it.tag() == "association")
}
