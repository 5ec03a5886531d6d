//! Turns the draft of a local model into one that an engine runs.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;
use unbraid_model::{ActorId, AnyStep, Foreign, IdPool, Item, Leaf, NodeId, XmlElement};

use super::{Catalogue, FormFile, Platform, topic};
use crate::write::draft::{Draft, LoweredLoop, generated};
use crate::write::markup::{BPMN, PLAIN, edit};

/// The state of lowering one local model.
pub(super) struct Lowering<'a> {
    pub(super) platform: &'a dyn Platform,
    pub(super) catalogue: &'a Catalogue<'a>,
    pub(super) ids: &'a mut IdPool,
    pub(super) loops: &'a mut BTreeMap<NodeId, LoweredLoop>,
    /// The process's foreign children, among them the messages.
    pub(super) roots: &'a mut Vec<XmlElement>,
    /// The ids of the messages that users' tasks wait for.
    pub(super) awaited: FxHashSet<String>,
    pub(super) forms: Vec<Box<dyn FormFile>>,
}

/// Changes `draft` for `platform`, and returns the forms that need files of their own.
pub(crate) fn make_executable(
    draft: &mut Draft,
    actor: &ActorId,
    catalogue: &Catalogue<'_>,
    platform: &dyn Platform,
) -> Vec<Box<dyn FormFile>> {
    let process = &mut draft.process;
    draft.executable = true;
    draft.root_attributes = platform.modeler_attributes();
    process.name = format!("{} ({})", process.label(), process.actor_name(actor));
    process.id = catalogue.names.process_key(actor).into();
    draft.ids.reserve(process.id.clone());
    for name in [
        &mut process.name,
        &mut process.start.name,
        &mut process.end.name,
    ] {
        platform.fit_name(name);
    }
    // The connector starts an instance, so that its case exists first.
    keep_definitions(&mut process.start.foreign, |_, _| false);
    keep_throwable(&mut process.end.foreign, platform);

    let content = edit(&mut process.foreign);
    platform.process(content);
    let mut lowering = Lowering {
        platform,
        catalogue,
        ids: &mut draft.ids,
        loops: &mut draft.lowered_loops,
        roots: &mut content.children,
        awaited: FxHashSet::default(),
        forms: Vec::new(),
    };
    lowering.sequence(&mut process.body);
    let Lowering { awaited, forms, .. } = lowering;
    bind_generated(draft, awaited, catalogue, platform);
    forms
}

/// Gives generated tasks their topics, and awaited messages their correlation.
fn bind_generated(
    draft: &mut Draft,
    mut awaited: FxHashSet<String>,
    catalogue: &Catalogue<'_>,
    platform: &dyn Platform,
) {
    draft.bind_generated(&|step| catalogue.names.message(step));
    let trigger = draft.process.trigger.as_ref().map(|it| it.view().id());
    let steps = draft.process.leaves().filter_map(generated);
    for step in steps.filter(|step| Some(&step.id) != trigger) {
        let Some(binding) = draft.bindings.get_mut(&step.id) else {
            continue;
        };
        match topic(&step.kind) {
            Some(topic) => _ = platform.worker(binding.kind, &mut binding.foreign, topic),
            None => {
                let message = PLAIN.value(&binding.foreign.attributes, "messageRef");
                awaited.extend(message.map(str::to_owned));
            }
        }
    }
    for root in &mut edit(&mut draft.process.foreign).children {
        let id = PLAIN.value(&root.attributes, "id");
        if id.is_some_and(|id| awaited.contains(id)) {
            platform.subscribe(root);
        }
    }
}

impl Lowering<'_> {
    fn sequence(&mut self, items: &mut Vec<Item<AnyStep>>) {
        for mut item in std::mem::take(items) {
            item.sequences_mut().for_each(|inner| self.sequence(inner));
            let (mut before, mut after) = (None, None);
            match &mut item {
                Item::Leaf(AnyStep::Task(task)) => after = self.task(task),
                Item::Leaf(AnyStep::Generated(step)) => before = self.argument_form(step),
                Item::Leaf(AnyStep::Communication(_)) => {}
                Item::Block(block) => self.block(block),
                Item::Sub(sub) => {
                    keep_definitions(&mut sub.start.foreign, |_, _| false);
                    keep_throwable(&mut sub.end.foreign, self.platform);
                    self.lower_loop(sub);
                }
            }
            let added = |task| Item::Leaf(AnyStep::Task(task));
            let run = before.map(added).into_iter().chain([item]);
            for mut item in run.chain(after.map(added)) {
                (names_of(&mut item).into_iter()).for_each(|name| self.platform.fit_name(name));
                items.push(item);
            }
        }
    }
}

fn names_of(item: &mut Item<AnyStep>) -> Vec<&mut String> {
    match item {
        Item::Leaf(AnyStep::Task(task)) => vec![&mut task.name],
        Item::Leaf(AnyStep::Generated(step)) => vec![&mut step.name],
        Item::Leaf(AnyStep::Communication(step)) => vec![&mut step.name],
        Item::Block(block) => vec![&mut block.split.name, &mut block.join.name],
        Item::Sub(sub) => vec![&mut sub.name, &mut sub.start.name, &mut sub.end.name],
    }
}

/// An end may send a message. Other results would cut short what the partners count on.
fn keep_throwable(end: &mut Option<Arc<Foreign>>, platform: &dyn Platform) {
    keep_definitions(end, |event, definition| {
        BPMN.names(&definition.name, "messageEventDefinition")
            && platform.can_throw(event, definition)
    });
}

fn keep_definitions(
    event: &mut Option<Arc<Foreign>>,
    keep: impl Fn(&Foreign, &XmlElement) -> bool,
) {
    let Some(before) = event.clone() else { return };
    edit(event).children.retain(|child| {
        let name = &child.name.local;
        let is_definition = name.ends_with("EventDefinition") || name == "eventDefinitionRef";
        !is_definition || keep(&before, child)
    });
}
