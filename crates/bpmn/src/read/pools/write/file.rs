//! The process around the nodes and flows, and the rest of the file around that.

use rustc_hash::{FxHashMap, FxHashSet};

use super::sheet::Sheet;
use crate::read::pools::scene::Scene;
use crate::read::pools::shared_data;
use crate::read::vocabulary::{is_flow_node, list, name_of};
use crate::read::xml::{Document, Draft, Element};

/// More pools than this would not fit in the model's name.
const MOST_POOLS_NAMED: usize = 4;

/// What any pool adds to the process. All else that is not a node or a flow is only the starter's.
pub(in crate::read::pools) const SHARED: [&str; 7] = [
    "association",
    "dataObject",
    "dataObjectReference",
    "dataStoreReference",
    "documentation",
    "group",
    "textAnnotation",
];

/// The document, and the id of its process.
pub(super) fn around<'d>(
    scene: Scene<'_, 'd>,
    sheet: &mut Sheet<'_, 'd>,
    mut content: Vec<Draft<'d>>,
) -> (Document<'d>, String) {
    let cast = scene.cast;
    let first = cast.pools[scene.net.starter].process;
    let id = first
        .id()
        .map_or_else(|| sheet.fresh_id(first, "1"), str::to_owned);
    let mut process = Draft::shell(first)
        .with("id", &id)
        .with("name", title(scene));
    // The plain tasks of a process that runs are passed, and those of a sketch are for people.
    if !cast.pools.iter().all(|it| it.process.flag("isExecutable")) {
        process.remove("isExecutable");
    }
    process.children.push(lanes(sheet, first));
    for area in &scene.sketch.areas {
        let is_kept = |it: &Element| match it.tag() {
            "laneSet" | "sequenceFlow" => false,
            tag => !is_flow_node(tag) && (area.element == first || SHARED.contains(&tag)),
        };
        process
            .children
            .extend(area.element.children().filter(is_kept).map(Draft::of));
    }
    process.children.append(&mut content);
    unite_data(scene, &mut process);

    let merged: FxHashSet<u32> = cast.pools.iter().map(|it| it.process.key()).collect();
    let is_merged = |it: Element<'d>| {
        cast.references
            .follow(it, "processRef")
            .is_some_and(|it| merged.contains(&it.key()))
    };
    let is_left = |flow: Element<'d>| {
        let ends = ["sourceRef", "targetRef"].map(|end| cast.references.follow(flow, end));
        let is_inside = |it: &Element<'d>| merged.contains(&it.top().key());
        let mut inside = ends.into_iter().flatten().filter(is_inside);
        !ends.into_iter().flatten().any(is_merged)
            && inside.next().is_none_or(|it| sheet.is_used(it))
            && inside.next().is_none()
    };
    let mut root = Draft::shell(cast.root);
    for element in cast
        .root
        .children()
        .filter(|it| !merged.contains(&it.key()))
    {
        // A diagram would place the nodes in lanes that are gone.
        let mut draft = Draft::shell(element);
        let kept = element
            .children()
            .filter(|it| match (element.tag(), it.tag()) {
                ("collaboration", "participant") => !is_merged(*it),
                ("collaboration", "messageFlow") => is_left(*it),
                _ => element.name().local != "BPMNDiagram",
            });
        draft.children = kept.map(Draft::of).collect();
        root.children.push(draft);
    }
    root.children.insert(0, process);
    (root.into_document(cast.root), id)
}

fn title(scene: Scene<'_, '_>) -> String {
    let (root, pools) = (scene.cast.root, &scene.cast.pools);
    let own = pools
        .first()
        .filter(|_| pools.len() == 1)
        .map(|it| it.process);
    let named = own
        .into_iter()
        .chain(root.all("collaboration"))
        .chain([root])
        .find(|it| it.is_named());
    let mut names: Vec<String> = pools
        .iter()
        .take(MOST_POOLS_NAMED)
        .map(|it| it.name.clone())
        .collect();
    names.extend((pools.len() > MOST_POOLS_NAMED).then(|| "others".to_owned()));
    named.map_or_else(|| list(&names), name_of)
}

fn lanes<'d>(sheet: &mut Sheet<'_, 'd>, process: Element<'d>) -> Draft<'d> {
    let mut set = Draft::new("laneSet", process);
    for ((_, name), ids) in std::mem::take(&mut sheet.lanes)
        .into_iter()
        .filter(|it| !it.1.is_empty())
    {
        let mut lane = Draft::new("lane", process).with("name", name);
        for id in ids {
            let mut reference = Draft::new("flowNodeRef", process);
            reference.text = id.into();
            lane.children.push(reference);
        }
        set.children.push(lane);
    }
    set
}

/// Lets all that uses the receiver's copy of an object use the sender's.
fn unite_data<'d>(scene: Scene<'_, 'd>, process: &mut Draft<'d>) {
    let pairs = scene
        .cast
        .messages
        .iter()
        .flat_map(|it| shared_data::pairs(scene.cast, it));
    let mut originals: FxHashMap<&str, &str> = FxHashMap::default();
    let last = |originals: &FxHashMap<&'d str, &'d str>, id: &'d str| {
        std::iter::successors(Some(id), |it| originals.get(it).copied())
            .last()
            .unwrap_or(id)
    };
    for [copy, original] in pairs.filter_map(|[copy, original]| Some([copy.id()?, original.id()?]))
    {
        let [copy, original] = [copy, original].map(|it| last(&originals, it));
        if copy != original {
            originals.insert(copy, original);
        }
    }
    if originals.is_empty() {
        return;
    }
    let original = |id: &str| originals.get(id.trim()).map(|it| last(&originals, it));
    process.visit(&mut |draft| {
        (draft.children).retain(|it| {
            !it.tag().starts_with("dataObject") || it.get("id").and_then(original).is_none()
        });
        if let Some(id) = draft.get("dataObjectRef").and_then(original) {
            draft.set("dataObjectRef", id);
        }
        if let Some(id) =
            original(&draft.text).filter(|_| matches!(draft.tag(), "sourceRef" | "targetRef"))
        {
            draft.text = id.into();
        }
    });
}
