//! Keeps what one organisation attached to its elements out of the others' files.

use std::sync::Arc;

use rustc_hash::FxHashSet;
use unbraid_model::{
    ActorId, AnyStep, BlockKind, DecisionId, Foreign, Item, Process, Psa, XmlElement, XmlName,
};

use super::draft::foreign_content;
use super::markup::{PLAIN, edit};
use super::schema;
use crate::ns;

/// Removes the foreign content of the elements that a projection shares with their owners. Tasks
/// need no care, since each is in one projection only.
pub(crate) fn keep_only_own(process: &mut Process<AnyStep>, owner: &ActorId, whole: &Psa) {
    let deciders = whole.deciders().filter(|it| it.actor == owner);
    let owner = Owner {
        actor: owner,
        decisions: deciders.map(|it| it.decision).collect(),
    };
    owner.keep_if_own(&mut process.start.foreign, &whole.start.actor);
    owner.keep_if_own(&mut process.end.foreign, &whole.end.actor);
    owner.sift(&mut process.body);
    drop_unused_forms(process);
    if *owner.actor != whole.start.actor && process.foreign.is_some() {
        let content = edit(&mut process.foreign);
        content.attributes.retain(|it| !is_starters(&it.name));
        content.extensions.retain(|it| !is_starters(&it.name));
        content.children.retain(schema::is_root);
    }
}

/// Whether an attribute or extension of the process is the business of whoever starts it.
pub(crate) fn is_starters(name: &XmlName) -> bool {
    let is_shared = matches!(
        name.local.as_str(),
        "historyTimeToLive" | "jobPriority" | "taskPriority" | "userTaskForm" | "versionTag"
    );
    !is_shared && name.namespace != ns::XMLNS
}

struct Owner<'a> {
    actor: &'a ActorId,
    decisions: FxHashSet<&'a DecisionId>,
}

impl Owner<'_> {
    fn keep_if_own(&self, foreign: &mut Option<Arc<Foreign>>, actor: &ActorId) {
        if actor != self.actor {
            *foreign = None;
        }
    }

    fn sift(&self, items: &mut [Item<AnyStep>]) {
        for item in items {
            match item {
                Item::Leaf(_) => {}
                Item::Block(block) => {
                    // The conditions are the decider's work, whoever coordinates the split.
                    let decides = match &block.kind {
                        BlockKind::Exclusive(decision) => self.decisions.contains(decision),
                        BlockKind::Parallel => false,
                    };
                    for branch in block.branches.iter_mut().filter(|_| !decides) {
                        self.keep_if_own(&mut branch.foreign, &block.split.actor);
                    }
                    self.keep_if_own(&mut block.split.foreign, &block.split.actor);
                    self.keep_if_own(&mut block.join.foreign, &block.join.actor);
                }
                Item::Sub(sub) => {
                    for foreign in [
                        &mut sub.foreign,
                        &mut sub.start.foreign,
                        &mut sub.end.foreign,
                    ] {
                        self.keep_if_own(foreign, &sub.actor);
                    }
                }
            }
            item.sequences_mut().for_each(|items| self.sift(items));
        }
    }
}

/// Camunda 8 keeps the forms of all tasks on the process, which every projection has.
fn drop_unused_forms(process: &mut Process<AnyStep>) {
    let is_form = |e: &XmlElement| e.name.namespace == ns::ZEEBE && e.name.local == "userTaskForm";
    if !(process.foreign.iter().flat_map(|f| &f.extensions)).any(is_form) {
        return;
    }
    let used: FxHashSet<String> = foreign_content(process)
        .into_iter()
        .flat_map(|foreign| &foreign.extensions)
        .filter_map(|extension| PLAIN.value(&extension.attributes, "formKey"))
        .filter_map(|key| key.strip_prefix("camunda-forms:bpmn:"))
        .map(str::to_owned)
        .collect();
    edit(&mut process.foreign).extensions.retain(|extension| {
        let id = PLAIN.value(&extension.attributes, "id");
        !is_form(extension) || id.is_some_and(|id| used.contains(id))
    });
}
