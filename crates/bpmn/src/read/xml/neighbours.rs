//! What stands around each of BPMN's elements, by which a message can point at one without a name.

use rustc_hash::FxHashMap;

use super::{Element, References};

/// How one element stands to another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::read) enum Neighbour {
    /// The source of a flow, or of a flow into a node.
    Before,
    /// The target of a flow, or of a flow out of a node.
    After,
    /// The innermost lane with a name that lists a node.
    Lane,
    /// The activity of a boundary event, or one that uses a data object.
    Host,
    /// What lends its name: a reference or its object, a pool or its process, or what a task calls.
    Namesake,
}

/// Elements by their keys.
pub(super) struct Neighbours(FxHashMap<(u32, Neighbour), u32>);

impl Neighbours {
    pub(super) fn new(root: Element<'_>) -> Self {
        let references = References::new(root);
        let mut all = FxHashMap::default();
        // Of several, the first with a name counts; of lanes, the last, which is the innermost.
        let mut add = |element: Option<Element>, how, other: Option<Element>| {
            let (Some(element), Some(other)) = (element, other) else {
                return;
            };
            let known = all.entry((element.key(), how)).or_insert(other.key());
            if other.is_named() && (how == Neighbour::Lane || !root.at(*known).is_named()) {
                *known = other.key();
            }
        };
        for element in root.descendants() {
            let follow = |attribute| references.follow(element, attribute);
            let (this, parent) = (Some(element), element.parent());
            match element.tag() {
                "sequenceFlow" | "messageFlow" | "association" => {
                    let (source, target) = (follow("sourceRef"), follow("targetRef"));
                    add(this, Neighbour::Before, source);
                    add(this, Neighbour::After, target);
                    if element.tag() == "sequenceFlow" {
                        add(target, Neighbour::Before, source);
                        add(source, Neighbour::After, target);
                    }
                }
                "flowNodeRef" => {
                    let lane = parent.filter(|it| it.is_named());
                    add(references.get(element.text()), Neighbour::Lane, lane);
                }
                "sourceRef" | "targetRef" => {
                    let data = references.get(element.text());
                    let object = data.and_then(|it| references.follow(it, "dataObjectRef"));
                    for data in [data, object] {
                        add(data, Neighbour::Host, parent.and_then(Element::parent));
                    }
                }
                "boundaryEvent" => add(this, Neighbour::Host, follow("attachedToRef")),
                "dataObjectReference" | "dataStoreReference" => {
                    let object = follow("dataObjectRef").or(follow("dataStoreRef"));
                    add(this, Neighbour::Namesake, object);
                    add(object, Neighbour::Namesake, this);
                }
                "participant" => {
                    add(this, Neighbour::Namesake, follow("processRef"));
                    add(follow("processRef"), Neighbour::Namesake, this);
                }
                "callActivity" => add(this, Neighbour::Namesake, follow("calledElement")),
                _ => {}
            }
        }
        Self(all)
    }
}

impl Element<'_> {
    pub(in crate::read) fn is_named(self) -> bool {
        self.get("name").is_some_and(|it| !it.trim().is_empty())
    }

    pub(in crate::read) fn neighbour(self, how: Neighbour) -> Option<Self> {
        let document = self.document;
        let all = (document.neighbours).get_or_init(|| Neighbours::new(document.root()));
        all.0.get(&(self.index, how)).map(|index| self.at(*index))
    }
}
