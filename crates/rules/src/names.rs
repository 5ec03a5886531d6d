//! The model's own names, for generated tasks and explanations.

use std::borrow::Cow;

use rustc_hash::FxHashMap;
use unbraid_model::{
    ActorId, BlockKind, DataId, DataObject, DecisionId, Global, Item, MessageName, NodeId, Storage,
    Task,
};

/// A name is repeated in up to five generated tasks, which should stay small.
const LONGEST_QUOTE: usize = 48;

#[derive(Clone, Copy)]
enum Node<'a> {
    Named(&'a str),
    Unnamed(&'static str),
}

pub(crate) struct Names<'a> {
    actors: FxHashMap<&'a ActorId, &'a str>,
    objects: FxHashMap<&'a DataId, &'a DataObject>,
    nodes: FxHashMap<&'a NodeId, Node<'a>>,
    /// The rule task or frame that makes each decision.
    deciders: FxHashMap<&'a DecisionId, &'a NodeId>,
    /// By a node beside the message, its sender and its receiver.
    messages: FxHashMap<[&'a str; 3], &'a str>,
}

impl<'a> Names<'a> {
    pub(crate) fn of(model: &'a Global) -> Self {
        let mut nodes = FxHashMap::default();
        nodes.insert(&model.start.id, Node::Unnamed("the start"));
        nodes.insert(&model.end.id, Node::Unnamed("the end"));
        nodes.extend(model.items().flat_map(nodes_of));
        let named = model
            .actors
            .iter()
            .filter(|actor| !actor.name.trim().is_empty());
        Self {
            actors: named
                .map(|actor| (&actor.id, actor.name.as_str()))
                .collect(),
            objects: model
                .data
                .iter()
                .map(|object| (&object.id, object))
                .collect(),
            nodes,
            deciders: model.deciders().map(|it| (it.decision, it.id)).collect(),
            messages: model.items().flat_map(messages_of).collect(),
        }
    }

    pub(crate) fn actor(&self, id: &ActorId) -> Cow<'a, str> {
        match self.actors.get(id) {
            Some(name) => shortened(name),
            None if id.is_chain() => "the chain".into(),
            None => id.to_string().into(),
        }
    }

    /// A node of the global model as it stands in a sentence: `“Ship”`, or `the parallel split`.
    pub(crate) fn node(&self, id: &NodeId) -> String {
        match self.nodes.get(id) {
            Some(Node::Named(name)) => format!("“{}”", shortened(name)),
            Some(Node::Unnamed(description)) => (*description).into(),
            None => id.to_string(),
        }
    }

    /// A decision by the question that it answers: `the outcome of “In stock?”`.
    pub(crate) fn outcome(&self, decision: &DecisionId) -> String {
        match self.deciders.get(decision) {
            Some(decider) => format!("the outcome of {}", self.node(decider)),
            None => format!("the outcome of “{decision}”"),
        }
    }

    /// The user's name for the message that passes between two actors, beside one of these nodes.
    pub(crate) fn message(
        &self,
        nodes: &[&NodeId],
        from: &ActorId,
        to: &ActorId,
    ) -> Option<Cow<'a, str>> {
        let name = |node: &&NodeId| {
            self.messages
                .get(&[node.as_str(), from.as_str(), to.as_str()])
                .copied()
        };
        nodes.iter().find_map(name).map(shortened)
    }

    pub(crate) fn object(&self, id: &DataId) -> Cow<'a, str> {
        self.global_object(id)
            .map_or_else(|| id.to_string().into(), |object| shortened(object.label()))
    }

    /// `price`, `price and date`, `price, date and place`.
    pub(crate) fn objects(&self, ids: &[DataId]) -> String {
        let names: Vec<Cow<'_, str>> = ids.iter().map(|id| self.object(id)).collect();
        match names.as_slice() {
            [several @ .., last] if !several.is_empty() => {
                format!("{} and {last}", several.join(", "))
            }
            _ => names.concat(),
        }
    }

    pub(crate) fn global_object(&self, id: &DataId) -> Option<&'a DataObject> {
        self.objects.get(id).copied()
    }

    /// Those of `ids` that are objects of the global model with this storage.
    pub(crate) fn stored(&self, ids: &[DataId], storage: Storage) -> Vec<DataId> {
        let fits = |id: &&DataId| {
            self.global_object(id)
                .is_some_and(|object| object.storage == storage)
        };
        ids.iter().filter(fits).cloned().collect()
    }
}

fn messages_of(item: &Item<Task>) -> impl Iterator<Item = ([&str; 3], &str)> {
    let holders = match item {
        Item::Leaf(task) => [Some((&task.id, &task.foreign)), None],
        Item::Block(block) => [&block.split, &block.join].map(|it| Some((&it.id, &it.foreign))),
        Item::Sub(sub) => [Some((&sub.id, &sub.foreign)), None],
    };
    holders.into_iter().flatten().flat_map(|(id, foreign)| {
        let names = foreign.iter().flat_map(|it| MessageName::all_in(it));
        names.map(|it| ([id.as_str(), it.from, it.to], it.name))
    })
}

fn nodes_of(item: &Item<Task>) -> Vec<(&NodeId, Node<'_>)> {
    fn node<'a>(name: &'a str, otherwise: &'static str) -> Node<'a> {
        if name.trim().is_empty() {
            Node::Unnamed(otherwise)
        } else {
            Node::Named(name)
        }
    }
    match item {
        Item::Leaf(task) if task.first_event.is_some() => {
            vec![(&task.id, node(&task.name, "the event-based gateway"))]
        }
        Item::Leaf(task) if task.trigger.is_some() => {
            vec![(&task.id, node(&task.name, "the wait"))]
        }
        Item::Leaf(task) => vec![(&task.id, Node::Named(task.label()))],
        Item::Block(block) => {
            let (split, join) = match block.kind {
                BlockKind::Exclusive(_) => ("the exclusive split", "the exclusive join"),
                BlockKind::Parallel => ("the parallel split", "the parallel join"),
            };
            vec![
                (&block.split.id, node(&block.split.name, split)),
                (&block.join.id, node(&block.join.name, join)),
            ]
        }
        Item::Sub(sub) => {
            let [whole, start, end] = match (&sub.repeat_on, &sub.frame) {
                (Some(_), _) => ["the loop", "the start of the round", "the end of the round"],
                (None, Some(_)) => [
                    "the frame",
                    "the start of the frame",
                    "the end of the frame",
                ],
                (None, None) => [
                    "the sub-process",
                    "the start of the sub-process",
                    "the end of the sub-process",
                ],
            };
            vec![
                (
                    &sub.id,
                    node(sub.host().map_or(&sub.name, |_| sub.label()), whole),
                ),
                (&sub.start.id, Node::Unnamed(start)),
                (&sub.end.id, Node::Unnamed(end)),
            ]
        }
    }
}

/// A name on one line, cut off if it is long.
fn shortened(name: &str) -> Cow<'_, str> {
    if name.len() <= LONGEST_QUOTE && !name.contains(['\n', '\r', '\t']) {
        return name.trim().into();
    }
    let mut line = name.split_whitespace().collect::<Vec<_>>().join(" ");
    if let Some((cut, _)) = line.char_indices().nth(LONGEST_QUOTE) {
        line.truncate(line[..cut].trim_end().len());
        line.push('…');
    }
    line.into()
}

/// Sentences may begin with `the chain` or `the loop`. Users' own names keep their case.
pub(crate) fn sentence(mut text: String) -> String {
    if text.starts_with("the ") {
        text.replace_range(..1, "T");
    }
    text
}
