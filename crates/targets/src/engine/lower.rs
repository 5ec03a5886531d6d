//! Turns the draft of a local model into one that an engine runs.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_bpmn::write::draft::{Draft, LoweredLoop, cancel_events, generated};
use unbraid_bpmn::write::markup::{PLAIN, UB, edit};
use unbraid_model::{
    ActorId, AnyStep, Foreign, IdPool, Item, Leaf, NodeId, SubProcess, Task, XmlElement, ub,
};

use super::frames::caught_errors;
use super::triggers::{id_of, set};
use super::warning::{Warnings, describe};
use super::{Catalogue, ExportWarning, Form, Platform, topic};

/// The state of lowering one local model.
pub(super) struct Lowering<'a> {
    pub(super) platform: &'a dyn Platform,
    pub(super) catalogue: &'a Catalogue<'a>,
    pub(super) ids: &'a mut IdPool,
    pub(super) loops: &'a mut BTreeMap<NodeId, LoweredLoop>,
    pub(super) throw_events: &'a mut BTreeSet<NodeId>,
    pub(super) free_splits: &'a mut BTreeSet<NodeId>,
    /// The process's foreign children, among them the messages.
    pub(super) roots: &'a mut Vec<XmlElement>,
    /// The ids of the messages that users' tasks and events wait for.
    pub(super) awaited: FxHashSet<String>,
    /// The codes of the errors that the frames around the current item catch.
    pub(super) caught: Vec<String>,
    pub(super) forms: Vec<Form>,
    pub(super) warnings: Warnings,
}

/// What lowering gives beside the changed draft.
#[derive(Default)]
pub(crate) struct Lowered {
    /// Those that need files of their own.
    pub(crate) forms: Vec<Form>,
    pub(crate) warnings: Vec<ExportWarning>,
}

/// Changes `draft` for `platform`.
pub(crate) fn lower(
    draft: &mut Draft,
    actor: &ActorId,
    catalogue: &Catalogue<'_>,
    platform: &dyn Platform,
) -> Lowered {
    catalogue.readings.add_to(draft);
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
    let own = process.foreign.clone();
    let content = edit(&mut process.foreign);
    platform.process(content);
    let mut lowering = Lowering {
        platform,
        catalogue,
        ids: &mut draft.ids,
        loops: &mut draft.lowered_loops,
        throw_events: &mut draft.throw_events,
        free_splits: &mut draft.free_splits,
        roots: &mut content.children,
        awaited: FxHashSet::default(),
        caught: Vec::new(),
        forms: Vec::new(),
        warnings: Warnings::of(actor),
    };
    let (start, end) = (&mut process.start, &mut process.end);
    lowering.report_settings(&start.id, "process", own.as_deref());
    lowering.start((&start.id, &start.name, &mut start.foreign), true);
    lowering.sequence(&mut process.body);
    lowering.end((&end.id, &end.name, &mut end.foreign));
    let lowered = Lowered {
        forms: lowering.forms,
        warnings: lowering.warnings.finish(),
    };
    let awaited = lowering.awaited;
    bind_generated(draft, awaited, catalogue, platform);
    lowered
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
    let cancels: FxHashMap<String, String> = cancel_events(&draft.process)
        .map(|it| (it.message.to_string(), catalogue.names.cancel_message(it)))
        .collect();
    awaited.extend(cancel_events(&draft.process).map(|it| it.message.to_string()));
    for root in &mut edit(&mut draft.process.foreign).children {
        let id = id_of(root);
        if let Some(name) = cancels.get(&id) {
            set(root, "name", name);
        }
        if awaited.contains(&id) {
            platform.subscribe(root);
        }
    }
}

impl Lowering<'_> {
    fn sequence(&mut self, items: &mut Vec<Item<AnyStep>>) {
        for mut item in std::mem::take(items) {
            self.events(&mut item);
            if let Item::Sub(sub) = &mut item {
                self.reminders(sub);
            }
            let outer = self.caught.len();
            self.caught.extend(caught_errors(&item));
            item.sequences_mut().for_each(|inner| self.sequence(inner));
            self.caught.truncate(outer);
            let (mut before, mut after) = (None, Vec::new());
            match &mut item {
                Item::Leaf(AnyStep::Task(task)) => after = self.task(task),
                Item::Leaf(AnyStep::Generated(step)) => before = self.argument_form(step),
                Item::Leaf(AnyStep::Communication(_)) => {}
                Item::Block(block) => {
                    let gateway = describe("gateway", &block.split.name);
                    let flows = block.branches.iter().map(|it| &it.foreign);
                    for content in flows.chain([&block.split.foreign, &block.join.foreign]) {
                        self.report_settings(&block.split.id, &gateway, content.as_deref());
                    }
                    self.block(block);
                }
                Item::Sub(sub) => self.sub_process(sub),
            }
            after.splice(..0, self.ways(&mut item));
            for mut item in before.map(leaf).into_iter().chain([item]).chain(after) {
                (names_of(&mut item).into_iter()).for_each(|name| self.platform.fit_name(name));
                items.push(item);
            }
        }
    }

    fn sub_process(&mut self, sub: &mut SubProcess<AnyStep>) {
        self.report_settings(
            &sub.id,
            &describe("sub-process", &sub.name),
            sub.foreign.as_deref(),
        );
        self.start((&sub.id, &sub.start.name, &mut sub.start.foreign), false);
        self.end((&sub.id, &sub.end.name, &mut sub.end.foreign));
        self.isolate_code(&mut sub.foreign);
        self.report_loop(sub);
        self.lower_loop(sub);
    }

    pub(super) fn isolate_code(&self, node: &mut Option<Arc<Foreign>>) {
        if node
            .as_deref()
            .is_some_and(|it| self.platform.runs_code(it))
        {
            self.platform.isolate(edit(node));
        }
    }
}

/// A task that only engines need, on behalf of `served`.
pub(super) fn helper(id: NodeId, kind: &str, served: &Task) -> Task {
    helper_for(id, kind, &served.id, &served.actor)
}

pub(super) fn helper_for(id: NodeId, kind: &str, served: &NodeId, actor: &ActorId) -> Task {
    let mut task = Task::new(id, "", actor.clone());
    edit(&mut task.foreign).attributes = vec![
        UB.attribute(ub::KIND, kind),
        UB.attribute(ub::REF, served.as_str()),
    ];
    task
}

pub(super) fn leaf(task: Task) -> Item<AnyStep> {
    Item::Leaf(AnyStep::Task(task))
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
