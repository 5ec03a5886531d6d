//! How an imported model relates to the diagram of its file.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use unbraid_bpmn::{Import, Original, Spot, draw_elements};
use unbraid_model::{Element, Item};

use super::private::inner_ids;

/// A file's own diagram, and what became of it.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Comparison {
    /// Nothing if it is too large to draw.
    pub original: Option<Original>,
    /// One for each node and data object of the model.
    pub links: Vec<Link>,
}

/// Where an element of the model comes from.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub struct Link {
    /// In the model.
    pub element: Element,
    /// The spot that it is, unless Unbraid added it.
    pub own: Option<usize>,
    /// That spot, or the one that it was added for, and all that it has absorbed.
    pub spots: Vec<usize>,
    /// How it differs from what the user drew, each with a sentence on that.
    pub changes: Vec<(Change, String)>,
}

/// What Unbraid did with a node.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Change {
    /// The file has no such node, or has it only once.
    Added,
    /// It now runs in a row with work that the file has beside it.
    InRow,
}

impl Link {
    /// Whether Unbraid did this with it.
    pub fn is(&self, change: Change) -> bool {
        self.changes.iter().any(|it| it.0 == change)
    }
}

impl Comparison {
    pub(super) fn of(bytes: &[u8], import: &Import) -> Self {
        let (model, provenance) = (&import.model, &import.provenance);
        let sources = provenance.sources.values().flatten();
        let original = draw_elements(bytes, &Vec::from_iter(sources.map(String::as_str)));
        let spots = original.as_ref().map_or(&[][..], |it| &it.spots);
        let places = places(spots);
        let contents: FxHashMap<&str, Vec<&str>> = (model.leaves())
            .map(|task| (task.id.as_str(), inner_ids(task)))
            .collect();
        let mut rows = rows(import);

        let link = |element: Element| {
            let id = element.id();
            let sources = provenance.sources.get(id).map_or(&[][..], Vec::as_slice);
            let inner = contents.get(id).into_iter().flatten().copied();
            let all = sources.iter().map(String::as_str).chain(inner);
            let first = sources
                .first()
                .and_then(|it| places.get(it.as_str())?.first().copied());
            let is_private = contents.get(id).is_some_and(|it| !it.is_empty());
            let addition = (matches!(element, Element::Node(_)) && !is_private)
                .then(|| addition(import, id, first.map(|it| &spots[it])))
                .flatten();
            // A private part that encloses a region is none of its shapes.
            let is_own = |it: &usize| addition.is_none() && (!is_private || spots[*it].id == id);
            let own = first.filter(is_own);
            let row = rows.remove(id).into_iter().flatten();
            Link {
                own,
                spots: all
                    .filter_map(|it| places.get(it))
                    .flatten()
                    .copied()
                    .collect(),
                changes: (addition.map(|it| (Change::Added, it)).into_iter())
                    .chain(row.map(|it| (Change::InRow, it)))
                    .collect(),
                element,
            }
        };
        let nodes = model.items().flat_map(Item::node_ids);
        let nodes = nodes.chain([&model.start.id, &model.end.id]);
        let data = model.data.iter().map(|it| Element::from(&it.id));
        let links = nodes.map(Element::from).chain(data).map(link).collect();
        Self { original, links }
    }
}

/// The spots that each id of the file stands for. An object is drawn once for each reference.
fn places(spots: &[Spot]) -> FxHashMap<&str, Vec<usize>> {
    let mut places = FxHashMap::<&str, Vec<usize>>::default();
    for (position, spot) in spots.iter().enumerate() {
        for id in spot.object.iter().chain([&spot.id]) {
            places.entry(id.as_str()).or_default().push(position);
        }
    }
    places
}

/// Why a node is not one of the file's, if it is not.
fn addition(import: &Import, id: &str, source: Option<&Spot>) -> Option<String> {
    if import.provenance.added.contains(id) || !import.spans.contains_key(id) {
        return Some(match source {
            Some(source) => format!("Unbraid added this for the {}.", source.description),
            None => "Unbraid added this.".to_owned(),
        });
    }
    let source = source.filter(|it| it.id != id && import.spans.contains_key(&it.id))?;
    Some(format!(
        "Unbraid made this of the {}, which the model has in more than one place.",
        source.description
    ))
}

/// The sentences on each node that was put into a row.
fn rows(import: &Import) -> BTreeMap<&str, Vec<String>> {
    let tasks = import.model.leaves();
    let names: FxHashMap<&str, &str> = tasks.map(|it| (it.id.as_str(), &*it.name)).collect();
    let mut rows = BTreeMap::<&str, Vec<String>>::new();
    for [first, second] in &import.provenance.rows {
        let name = names.get(first.as_str()).filter(|it| !it.is_empty());
        let first = name.map_or("the step before it".to_owned(), |it| format!("“{it}”"));
        rows.entry(second.as_str()).or_default().push(format!(
            "This now waits for {first}. In your diagram they could happen side by side."
        ));
    }
    for note in import.notes.iter().filter(|it| it.code == "row") {
        if let Some(first) = &note.element {
            rows.entry(first.as_str())
                .or_default()
                .push(note.message.clone());
        }
    }
    rows
}
