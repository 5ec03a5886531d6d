//! The nodes of the one process, with their ids and parties.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_model::IdPool;

use crate::read::context::valid_id;
use crate::read::pools::cast::Cast;
use crate::read::pools::scene::lane;
use crate::read::vocabulary::{is_flow_node, is_task, name_of};
use crate::read::xml::{Draft, Element};

pub(super) struct Sheet<'a, 'd> {
    cast: &'a Cast<'d>,
    has_lane_actors: bool,
    /// By name, the pools that have such a lane or are so called.
    namesakes: FxHashMap<String, BTreeSet<usize>>,
    pools: FxHashMap<u32, usize>,
    /// All ids of the file, and those made since.
    ids: IdPool,
    /// The file's ids that the process has.
    used: FxHashSet<&'d str>,
    /// The ids of each party's nodes, by its pool and name.
    pub(super) lanes: BTreeMap<(usize, String), Vec<String>>,
    /// The ids of the tasks that are in a lane, with its name.
    pub(super) groups: Vec<(String, String)>,
    pub(super) added: BTreeSet<String>,
    /// The tasks that the process has more than once.
    pub(super) copied: Vec<Element<'d>>,
}

pub(super) fn id_of(draft: &Draft<'_>) -> String {
    draft.get("id").unwrap_or_default().to_owned()
}

impl<'a, 'd> Sheet<'a, 'd> {
    pub(super) fn new(cast: &'a Cast<'d>, has_lane_actors: bool) -> Self {
        let mut ids = IdPool::default();
        for id in cast.root.descendants().filter_map(Element::id) {
            ids.reserve(id);
        }
        let mut namesakes: FxHashMap<String, BTreeSet<usize>> = FxHashMap::default();
        for (number, pool) in cast.pools.iter().enumerate() {
            let lanes = pool.process.descendants().filter(|it| it.tag() == "lane");
            for name in lanes.map(name_of).chain([pool.name.clone()]) {
                namesakes.entry(name).or_default().insert(number);
            }
        }
        Self {
            cast,
            has_lane_actors,
            namesakes,
            pools: cast
                .pools
                .iter()
                .map(|it| it.process.key())
                .zip(0..)
                .collect(),
            ids,
            used: FxHashSet::default(),
            lanes: BTreeMap::new(),
            groups: Vec::new(),
            added: BTreeSet::new(),
            copied: Vec::new(),
        }
    }

    /// The pool of a node or a process, and the name of its actor.
    pub(super) fn party(&self, element: Element<'d>) -> (usize, String) {
        let pool = self.pools.get(&element.top().key()).copied().unwrap_or(0);
        let own = &self.cast.pools[pool].name;
        let name = match lane(element).filter(|_| self.has_lane_actors) {
            Some(lane) if self.namesakes.get(&lane).is_some_and(|it| it.len() > 1) => {
                format!("{own}: {lane}")
            }
            Some(lane) => lane,
            None => own.clone(),
        };
        (pool, name)
    }

    pub(super) fn fresh_id(&mut self, cause: Element<'d>, role: &str) -> String {
        let stem = valid_id(cause.id().unwrap_or(cause.tag()));
        let id: std::sync::Arc<str> = self
            .ids
            .fresh(&format!("{}_{role}", &stem[..stem.len().min(64)]));
        id.to_string()
    }

    /// A node that is added because of `cause`, for the party of `owner`.
    pub(super) fn add(
        &mut self,
        tag: &'d str,
        cause: Element<'d>,
        role: &str,
        owner: Element<'d>,
    ) -> Draft<'d> {
        let id = self.fresh_id(cause, role);
        self.added.insert(id.clone());
        self.assign(&id, owner);
        Draft::new(tag, cause).with("id", id)
    }

    pub(super) fn assign(&mut self, id: &str, owner: Element<'d>) {
        let party = self.party(owner);
        self.lanes.entry(party).or_default().push(id.to_owned());
    }

    pub(super) fn is_used(&self, element: Element<'d>) -> bool {
        element.id().is_some_and(|it| self.used.contains(it))
    }

    pub(super) fn copy(&mut self, element: Element<'d>, owner: Option<Element<'d>>) -> Draft<'d> {
        self.copy_all(&[element], owner).swap_remove(0)
    }

    /// Copies of elements that may refer to each other, under new ids where theirs are in use.
    /// They belong to their own parties, unless there is an `owner`.
    pub(super) fn copy_all(
        &mut self,
        elements: &[Element<'d>],
        owner: Option<Element<'d>>,
    ) -> Vec<Draft<'d>> {
        let mut renamed: FxHashMap<&str, String> = FxHashMap::default();
        let all = elements
            .iter()
            .flat_map(|it| std::iter::once(*it).chain(it.descendants()));
        for element in all.filter(|it| !it.tag().is_empty()) {
            let Some(id) = element.id() else {
                continue;
            };
            if !self.used.insert(id) {
                renamed.insert(id, self.fresh_id(element, "copy"));
                let is_same = self.cast.references.with_id(id) == Some(element);
                self.copied
                    .extend(Some(element).filter(|it| is_same && is_task(it.tag())));
            }
            if is_flow_node(element.tag()) {
                let id = renamed.get(id).map_or(id, String::as_str);
                self.assign(id, owner.unwrap_or(element));
                self.join_group(id, element);
            }
        }
        let mut copy = |element: &Element<'d>| {
            let mut draft = Draft::of(*element);
            draft.visit(&mut |it| adapt(it, &renamed));
            if element.id().is_none() {
                let id = self.fresh_id(*element, "1");
                self.assign(&id, owner.unwrap_or(*element));
                draft.set("id", id);
            }
            draft
        };
        elements.iter().map(&mut copy).collect()
    }

    /// Notes the lane of a task for people, unless lanes are actors.
    pub(super) fn join_group(&mut self, id: &str, task: Element<'d>) {
        let is_for_people = matches!(task.tag(), "task" | "userTask") && !self.has_lane_actors;
        let lane = lane(task).filter(|it| is_for_people && *it != self.party(task).1);
        self.groups.extend(lane.map(|it| (id.to_owned(), it)));
    }
}

fn adapt(draft: &mut Draft<'_>, renamed: &FxHashMap<&str, String>) {
    draft
        .children
        .retain(|it| !matches!(it.tag(), "incoming" | "outgoing" | "laneSet"));
    let new = |old: &str| {
        renamed
            .get(old.trim())
            .or(renamed.get(old.trim().rsplit(':').next()?))
            .cloned()
    };
    for name in [
        "id",
        "sourceRef",
        "targetRef",
        "attachedToRef",
        "default",
        "dataObjectRef",
    ] {
        if let Some(id) = draft.get(name).and_then(new) {
            draft.set(name, id);
        }
    }
    if let Some(id) = new(&draft.text).filter(|_| draft.tag().contains("Ref")) {
        draft.text = id.into();
    }
}
