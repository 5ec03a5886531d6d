//! The model under check, with the look-ups and names that the checks share.

use rustc_hash::FxHashMap;

use crate::tree::name_or;
use crate::{
    ActorId, Block, BlockKind, DataId, DataObject, DecisionId, Global, Item, Outcome, SubProcess,
    Task,
};

/// A model and its indexes.
pub(crate) struct Subject<'a> {
    pub(crate) model: &'a Global,
    actor_names: FxHashMap<&'a ActorId, &'a str>,
    data: FxHashMap<&'a DataId, &'a DataObject>,
    rule_tasks: FxHashMap<&'a DecisionId, &'a Task>,
    outcomes: FxHashMap<&'a DecisionId, Vec<Outcome>>,
}

impl<'a> Subject<'a> {
    pub(crate) fn new(model: &'a Global) -> Self {
        let actors = model.actors.iter();
        let mut subject = Self {
            model,
            actor_names: actors.map(|it| (&it.id, it.name.as_str())).collect(),
            data: model.data.iter().map(|it| (&it.id, it)).collect(),
            rule_tasks: FxHashMap::default(),
            outcomes: FxHashMap::default(),
        };
        model.items().for_each(|item| subject.index(item));
        subject
    }

    fn index(&mut self, item: &'a Item<Task>) {
        if let Some(task) = item.as_leaf()
            && let Some(decision) = task.decision_id()
        {
            self.rule_tasks.entry(decision).or_insert(task);
        }
        if let Some(choice) = item.choice() {
            self.outcomes.insert(choice.decision, choice.outcomes());
        }
    }

    pub(crate) fn object(&self, id: &DataId) -> Option<&'a DataObject> {
        self.data.get(id).copied()
    }

    pub(crate) fn rule_task(&self, decision: &DecisionId) -> Option<&'a Task> {
        self.rule_tasks.get(decision).copied()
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
        let (kind, rule_task) = match &block.kind {
            BlockKind::Exclusive(decision) => ("exclusive", self.rule_task(decision)),
            BlockKind::Parallel => ("parallel", None),
        };
        if !block.split.name.trim().is_empty() {
            return format!("{kind} block “{}”", block.split.name);
        }
        if let Some(task) = rule_task {
            return format!("{kind} block after “{}”", task.label());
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
    let kind = sub.repeat_on.as_ref().map_or("sub-process", |_| "loop");
    format!("{kind} “{}”", sub.label())
}
