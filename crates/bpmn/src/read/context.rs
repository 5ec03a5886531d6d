//! What all steps of an import share.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_model::text::{is_xml_id, to_id};
use unbraid_model::{DecisionId, Foreign, Global, IdPool, NodeId, Task, ub};

use super::notes::Notes;
use super::signals::Signals;
use super::spelling::in_ascii;
use super::vocabulary::{describe, label, one_line, quote};
use super::xml::{Element, References};
use super::{Import, NoteKind, Problem, ReadError, Span};
use crate::ns;
use crate::write::schema::is_root_name;

/// Decisions are shown in the corner of their task.
const LONGEST_DECISION: usize = 18;

/// What the rule tasks that were added need to know of the decisions that they repeat.
#[derive(Default, Clone)]
pub(super) struct Recalled {
    /// Those that repeat a decision which may not have been made.
    pub(super) tasks: FxHashSet<NodeId>,
    /// The decisions whose outcomes must keep their names.
    pub(super) fixed: FxHashSet<DecisionId>,
}

/// Where work that was drawn side by side now waits.
#[derive(Default, Clone)]
pub(super) struct Rows {
    /// The second task of each pair waits for the first.
    pub(super) pairs: Vec<[NodeId; 2]>,
    /// By the split of a parallel block, the last task of a branch that used to end by itself.
    pub(super) awaited: FxHashMap<NodeId, NodeId>,
}

#[derive(Clone)]
pub(super) struct Context<'d> {
    pub(super) root: Element<'d>,
    pub(super) references: References<'d>,
    pub(super) signals: Signals,
    /// Whether Unbraid wrote the file. Its errors are then the user's to fix, and stay.
    pub(super) is_own: bool,
    /// Whether the process was made of pools, so that its repetitions are the import's own.
    pub(super) is_merged: bool,
    pub(super) notes: Notes,
    pub(super) problems: Vec<Problem>,
    /// How many outcomes the rule tasks that were added repeat, all together.
    pub(super) repeated_outcomes: usize,
    pub(super) recalled: Recalled,
    pub(super) rows: Rows,
    /// The split that stands for the process's several starts, if any of them has a trigger.
    pub(super) split_of_starts: Option<NodeId>,
    /// For each problem that a private part would remove, the elements that the part must hold.
    pub(super) enclosable: Vec<Vec<Element<'d>>>,
    /// The content and the size of each global task that is called, by the key of its element.
    pub(super) global_tasks: FxHashMap<u32, (Option<Arc<Foreign>>, usize)>,
    /// The size of the global tasks that were copied into their calls, all together.
    pub(super) copied_bytes: usize,
    /// By the ids that the model's elements have been given.
    spans: BTreeMap<String, Span>,
    /// The ids in the messages, errors and the like that the model keeps beside its process. Foreign
    /// content refers to them, so a node that has one too is the one to yield.
    pub(super) root_ids: IdPool,
    /// While a private part is copied, the ids in it. Its content may refer to them.
    pub(super) inner_ids: IdPool,
    /// The elements without names, by the ids that they have been given.
    unnamed: FxHashMap<Arc<str>, Element<'d>>,
    /// The ids that the file gives to nodes which it does not show, until those claim them.
    hidden: FxHashSet<&'d str>,
    ids: IdPool,
    decisions: IdPool,
}

impl<'d> Context<'d> {
    pub(super) fn new(root: Element<'d>) -> Self {
        let (mut ids, mut decisions) = (IdPool::default(), IdPool::default());
        let mut is_own = root.ub(ub::STAGE).is_some();
        let mut hidden = FxHashSet::default();
        for element in root.descendants() {
            is_own |= element.is(ns::UNBRAID, ub::ACTOR);
            if !element.tag().is_empty() {
                element.id().map(|id| ids.reserve(id));
                element.ub(ub::DECISION).map(|id| decisions.reserve(id));
                let stated = [ub::SPLIT, ub::FRAME].map(|it| element.ub(it).unwrap_or(""));
                hidden.extend(stated.into_iter().flat_map(str::split_whitespace));
            }
        }
        let mut root_ids = IdPool::default();
        // A data store becomes a data object.
        let is_kept = |it: &Element<'_>| is_root_name(it.tag()) && it.tag() != "dataStore";
        let kept = root.children().filter(is_kept);
        for element in kept.flat_map(|it| std::iter::once(it).chain(it.descendants())) {
            if let Some(id) = element.id().filter(|_| !element.tag().is_empty()) {
                root_ids.reserve(valid_id(id));
                ids.reserve(valid_id(id));
            }
        }
        hidden.retain(|id| is_xml_id(id) && ids.reserve(*id));
        let references = References::new(root);
        Self {
            root,
            hidden,
            signals: Signals::new(root, &references),
            root_ids,
            inner_ids: IdPool::default(),
            references,
            is_own,
            is_merged: false,
            notes: Notes::default(),
            problems: Vec::new(),
            repeated_outcomes: 0,
            recalled: Recalled::default(),
            rows: Rows::default(),
            split_of_starts: None,
            enclosable: Vec::new(),
            global_tasks: FxHashMap::default(),
            copied_bytes: 0,
            spans: BTreeMap::new(),
            unnamed: FxHashMap::default(),
            ids,
            decisions,
        }
    }

    pub(super) fn finish(self, model: Option<Global>) -> Result<Import, ReadError> {
        match model {
            Some(model) if self.problems.is_empty() => Ok(Import {
                model,
                notes: self.notes.finish(),
                spans: self.spans,
                foreign: !self.is_own,
                provenance: Default::default(),
            }),
            _ => Err(self.problems.into()),
        }
    }

    /// Records a problem that a private part around these elements would remove.
    pub(super) fn refuse_unless_private(&mut self, problem: Problem, elements: &[Element<'d>]) {
        self.problems.push(problem);
        self.enclosable.push(elements.to_vec());
    }

    /// The id of an element in the model: its own, unless that is invalid or taken.
    pub(super) fn claim_id<Id: From<Arc<str>>>(&mut self, element: Element<'d>) -> Id {
        let is_valid = |id: &str| is_xml_id(id) && (self.is_own || id.is_ascii());
        let is_taken = |id: &str| self.spans.contains_key(id) || self.root_ids.contains(id);
        let id: Arc<str> = match element.id() {
            Some(id) if is_valid(id) && !is_taken(id) => id.into(),
            other => {
                let id: Arc<str> = self.ids.fresh(&valid_id(other.unwrap_or(element.tag())));
                let sentence =
                    "Ids that were missing, invalid, not ASCII or used twice were replaced";
                let change = format!("{} is now {}", describe(element), quote(&id));
                self.notes
                    .tally(NoteKind::Rewritten, "id", sentence, change);
                id
            }
        };
        self.spans.insert(id.to_string(), element.span());
        if !element.is_named() {
            self.unnamed.insert(id.clone(), element);
        }
        id.into()
    }

    /// What a message calls a task of the model.
    pub(super) fn label(&self, task: &Task) -> String {
        let element = self.unnamed.get(task.id.as_str());
        let element = element.filter(|_| task.name.is_empty());
        element.map_or_else(|| quote(task.label()), |it| label(*it))
    }

    /// The id of a node that the import adds because of `cause`.
    pub(super) fn fresh_id(&mut self, cause: &NodeId, role: &str) -> NodeId {
        let stem = cause.as_str();
        let stem = &stem[..stem.floor_char_boundary(64)];
        let id: NodeId = self.ids.fresh(&format!("{stem}_{role}"));
        if let Some(span) = self.spans.get(cause.as_str()).copied() {
            self.spans.insert(id.to_string(), span);
        }
        id
    }

    /// The ids of nodes that a global file does not show: those `stated`, if they are free, and
    /// otherwise those that derive from what it shows.
    pub(super) fn hidden_ids<'a, const N: usize>(
        &mut self,
        cause: &NodeId,
        stated: impl IntoIterator<Item = &'a str>,
        derive: impl FnOnce(&mut IdPool) -> [NodeId; N],
    ) -> [NodeId; N] {
        let free = stated.into_iter().filter(|id| self.hidden.remove(*id));
        let free: Vec<NodeId> = free.map(NodeId::from).collect();
        let ids: [NodeId; N] = free.try_into().unwrap_or_else(|_| derive(&mut self.ids));
        if let Some(span) = self.spans.get(cause.as_str()).copied() {
            self.spans
                .extend(ids.iter().map(|id| (id.to_string(), span)));
        }
        ids
    }

    /// An id that recalls `name`, in whatever script that is.
    pub(super) fn short_id(&self, name: &str, fallback: &str) -> String {
        match self.is_own {
            true => to_id(name, fallback),
            // The one letter that the two spell differently. Ids with it stay as they have been.
            false => to_id(&in_ascii(&name.replace(['ß', 'ẞ'], "s")), fallback),
        }
    }

    /// A short, unused decision that recalls `name`.
    pub(super) fn fresh_decision(&mut self, name: &str) -> DecisionId {
        let mut id = self.short_id(name, "decision");
        while let (true, Some(end)) = (id.len() > LONGEST_DECISION, id.rfind('_')) {
            id.truncate(end);
        }
        self.decisions.fresh(&id)
    }

    /// An element's name in the model. Other tools break lines to fit their own shapes.
    pub(super) fn name(&mut self, element: Element<'d>) -> String {
        let name = element.get("name").unwrap_or("");
        if self.is_own {
            return name.to_owned();
        }
        if name.trim().contains(['\n', '\r']) {
            let sentence = "Line breaks in names became spaces";
            self.notes
                .tally(NoteKind::Rewritten, "line-break", sentence, label(element));
        }
        one_line(name)
    }

    /// The value of one of Unbraid's attributes that takes one of a few words.
    pub(super) fn keyword<T: Copy>(
        &mut self,
        element: Element<'d>,
        attribute: &str,
        all: &[T],
        word: fn(T) -> &'static str,
    ) -> Option<T> {
        let value = element.ub(attribute)?;
        let found = all.iter().copied().find(|it| word(*it) == value);
        if found.is_none() {
            let (element_name, value) = (describe(element), quote(value));
            let message = format!("The {element_name} has the unknown ub:{attribute} {value}.");
            let words: Vec<&str> = all.iter().copied().map(word).collect();
            let hint = format!("Use one of: {}.", words.join(", "));
            self.problems.push(
                Problem::new("invalid-value", message)
                    .hint(hint)
                    .at(element),
            );
        }
        found
    }
}

/// `id` if it is a valid XML id in ASCII, and otherwise the nearest one. XML allows other letters,
/// but bpmn-js, and Camunda Modeler with it, drops an element whose id has any.
pub(super) fn valid_id(id: &str) -> String {
    let mut plain = String::with_capacity(id.len());
    for character in id.chars() {
        match character {
            '-' | '.' | '0'..='9' | 'A'..='Z' | 'a'..='z' => plain.push(character),
            '\0'..='\x7f' => plain.push('_'),
            other => plain += &format!("_u{:04x}", u32::from(other)),
        }
    }
    if is_xml_id(&plain) {
        plain
    } else {
        format!("_{plain}")
    }
}
