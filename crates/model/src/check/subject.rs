//! The model under check, with the look-ups and names that the checks share.

use rustc_hash::FxHashMap;

use crate::tree::name_or;
use crate::{
    ActorId, Block, BlockKind, DataId, DataObject, Decider, DecisionId, Global, Item, Outcome,
    SubProcess, Task,
};

/// A model and its indexes.
pub(crate) struct Subject<'a> {
    pub(crate) model: &'a Global,
    actor_names: FxHashMap<&'a ActorId, &'a str>,
    data: FxHashMap<&'a DataId, &'a DataObject>,
    deciders: FxHashMap<&'a DecisionId, Decider<'a>>,
    outcomes: FxHashMap<&'a DecisionId, Vec<Outcome>>,
}

impl<'a> Subject<'a> {
    pub(crate) fn new(model: &'a Global) -> Self {
        let actors = model.actors.iter();
        let mut subject = Self {
            model,
            actor_names: actors.map(|it| (&it.id, it.name.as_str())).collect(),
            data: model.data.iter().map(|it| (&it.id, it)).collect(),
            deciders: FxHashMap::default(),
            outcomes: FxHashMap::default(),
        };
        model.items().for_each(|item| subject.index(item));
        subject
    }

    fn index(&mut self, item: &'a Item<Task>) {
        if let Some(decider) = item.decider() {
            self.deciders.entry(decider.decision).or_insert(decider);
        }
        if let Some(choice) = item.choice() {
            self.outcomes.insert(choice.decision, choice.outcomes());
        }
    }

    pub(crate) fn object(&self, id: &DataId) -> Option<&'a DataObject> {
        self.data.get(id).copied()
    }

    pub(crate) fn decider(&self, decision: &DecisionId) -> Option<Decider<'a>> {
        self.deciders.get(decision).copied()
    }

    /// The outcomes that the decision's block or loop tells apart.
    pub(crate) fn outcomes(&self, decision: &DecisionId) -> &[Outcome] {
        self.outcomes.get(decision).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn knows_actor(&self, id: &ActorId) -> bool {
        id.is_chain() || self.actor_names.contains_key(id)
    }

    pub(crate) fn actor_name<'s>(&'s self, id: &'s ActorId) -> &'s str {
        if id.is_chain() {
            return "the chain";
        }
        name_or(self.actor_names.get(id).unwrap_or(&""), id.as_str())
    }

    /// How a sentence names a block, without the article. Few gateways have a name of their own.
    pub(crate) fn block_name(&self, block: &Block<Task>) -> String {
        let (kind, decider) = match &block.kind {
            BlockKind::Exclusive(decision) => ("exclusive", self.decider(decision)),
            BlockKind::Parallel => ("parallel", None),
        };
        if !block.split.name.trim().is_empty() {
            return format!("{kind} block “{}”", block.split.name);
        }
        if let Some(decider) = decider {
            return format!("{kind} block after “{}”", decider.label);
        }
        let mut firsts = block.branches.iter().filter_map(|it| it.items.first());
        match firsts.find_map(Item::as_leaf) {
            Some(task) => format!("{kind} block around “{}”", task.label()),
            None => format!("{kind} block “{}”", block.split.id),
        }
    }
}

/// How a sentence names a sub-process, without the article.
pub(super) fn sub_name(sub: &SubProcess<Task>) -> String {
    let kind = match (&sub.repeat_on, &sub.frame) {
        (Some(_), _) => "loop",
        (None, Some(_)) => "frame",
        (None, None) => "sub-process",
    };
    format!("{kind} “{}”", sub.label())
}
