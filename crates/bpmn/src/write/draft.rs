//! A model made ready for one file.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use unbraid_diagram::LoopGateways;
use unbraid_model::{
    AnyStep, CancelEvent, Foreign, Generated, GeneratedKind, IdPool, Item, Leaf, NodeId, Process,
    Stage, Task, TaskKind, XmlAttribute,
};

use super::markup::{BPMN, PLAIN, edit, for_each_id};

/// A copy of a model at any stage, with what the tree leaves open about its file. Engine targets
/// work by changing it, so one writer serves them too.
pub struct Draft {
    /// The model.
    pub process: Process<AnyStep>,
    pub(crate) stage: Stage,
    /// The global model's process id, in a generated file.
    pub(crate) source: Option<NodeId>,
    /// Whether an engine is to run it.
    pub executable: bool,
    /// Further attributes of `definitions`.
    pub root_attributes: Vec<XmlAttribute>,
    /// How each generated task is written.
    pub bindings: FxHashMap<NodeId, Binding>,
    /// The loops to write with gateways instead of a marker.
    pub lowered_loops: BTreeMap<NodeId, LoweredLoop>,
    /// The tasks to write as intermediate throw events.
    pub throw_events: BTreeSet<NodeId>,
    /// The exclusive splits that follow their flows' conditions, and no decision.
    pub free_splits: BTreeSet<NodeId>,
    /// Every id in the model and its foreign content.
    pub ids: IdPool,
}

/// The element and content that a user's task has by itself, for a generated one.
pub struct Binding {
    /// Its element.
    pub kind: TaskKind,
    /// Its content.
    pub foreign: Foreign,
}

/// The gateways of a loop, and the conditions of the flows out of the second.
pub struct LoweredLoop {
    /// Their ids.
    pub gateways: LoopGateways,
    /// The content of the flow back.
    pub again: Foreign,
    /// That of the flow out.
    pub leave: Foreign,
}

impl Draft {
    /// A copy of `process`, which is at this stage.
    pub fn new<L: Leaf>(process: &Process<L>, stage: Stage) -> Self {
        Self::of(process.filter_map(|leaf| Some(leaf.view().into())), stage)
    }

    fn of(mut process: Process<AnyStep>, stage: Stage) -> Self {
        if stage != Stage::Global {
            notes_to_documentation(&mut process);
        }
        Self {
            source: (stage != Stage::Global).then(|| process.id.clone()),
            ids: ids_in(&process),
            process,
            stage,
            executable: false,
            root_attributes: Vec::new(),
            bindings: FxHashMap::default(),
            lowered_loops: BTreeMap::new(),
            throw_events: BTreeSet::new(),
            free_splits: BTreeSet::new(),
        }
    }

    /// Binds the generated tasks for no engine in particular.
    pub fn bind_for_modellers(&mut self) {
        self.bind_generated(&|step| step.name.clone());
    }

    /// Gives each generated task its element, and each message a name.
    pub fn bind_generated(&mut self, message_name: &dyn Fn(&Generated) -> String) {
        let trigger = self.process.trigger.as_ref().map(|leaf| leaf.view().id());
        let mut messages = BTreeMap::new();
        for step in self.process.leaves().filter_map(generated) {
            let is_trigger = trigger == Some(&step.id);
            let message = match message_of(step) {
                None if is_trigger => Some(self.ids.fresh(&format!("{}_message", step.id))),
                message => message.cloned(),
            };
            let mut foreign = Foreign::default();
            if let Some(id) = message {
                let reference = ("messageRef", id.as_str());
                if is_trigger {
                    let definition = BPMN.element("messageEventDefinition", &[reference]);
                    foreign.children.push(definition);
                } else {
                    let attribute = PLAIN.attribute(reference.0, reference.1);
                    foreign.attributes.push(attribute);
                }
                messages.entry(id).or_insert_with(|| message_name(step));
            }
            let kind = element_of(&step.kind);
            self.bindings
                .insert(step.id.clone(), Binding { kind, foreign });
        }
        for cancel in cancel_events(&self.process) {
            messages.insert(cancel.message.clone(), cancel.message.to_string());
        }
        for (id, name) in messages {
            let message = BPMN.element("message", &[("id", id.as_str()), ("name", &name)]);
            edit(&mut self.process.foreign).children.push(message);
        }
    }
}

/// Engines show a task's documentation to those who do it, and no annotation.
fn notes_to_documentation(process: &mut Process<AnyStep>) {
    fn as_task(step: &mut AnyStep) -> Option<&mut Task> {
        match step {
            AnyStep::Task(task) => Some(task),
            AnyStep::Communication(_) | AnyStep::Generated(_) => None,
        }
    }
    process.each_content(as_task, &mut |_, content| {
        if content.as_ref().is_some_and(|it| !it.notes.is_empty()) {
            let content = edit(content);
            content.documentation.append(&mut content.notes);
        }
    });
}

/// The step, if a rule made it.
pub fn generated(step: &AnyStep) -> Option<&Generated> {
    match step {
        AnyStep::Generated(generated) => Some(generated),
        _ => None,
    }
}

/// Those of a member's frames.
pub fn cancel_events(process: &Process<AnyStep>) -> impl Iterator<Item = &CancelEvent> {
    process.items().filter_map(|item| match item {
        Item::Sub(sub) => sub.frame.as_ref()?.cancel(),
        _ => None,
    })
}

/// The message of a send or a receive.
pub fn message_of(step: &Generated) -> Option<&NodeId> {
    match &step.kind {
        GeneratedKind::Send { message, .. } | GeneratedKind::Receive { message, .. } => {
            Some(message)
        }
        _ => None,
    }
}

fn element_of(kind: &GeneratedKind) -> TaskKind {
    match kind {
        GeneratedKind::Send { .. } => TaskKind::Send,
        GeneratedKind::Receive { .. } => TaskKind::Receive,
        _ if kind.is_on_chain() => TaskKind::Plain,
        _ => TaskKind::Service,
    }
}

fn ids_in(process: &Process<AnyStep>) -> IdPool {
    let mut ids = process.id_pool();
    for actor in &process.actors {
        ids.reserve(actor.id.clone());
    }
    for message in process
        .leaves()
        .filter_map(generated)
        .filter_map(message_of)
    {
        ids.reserve(message.clone());
    }
    for cancel in cancel_events(process) {
        ids.reserve(cancel.message.clone());
    }
    for foreign in foreign_content(process) {
        for element in foreign.extensions.iter().chain(&foreign.children) {
            for_each_id(element, &mut |id| _ = ids.reserve(id));
        }
    }
    ids
}

/// All that other tools attached, anywhere in a model.
pub(crate) fn foreign_content(process: &Process<AnyStep>) -> Vec<&Arc<Foreign>> {
    let mut found = vec![
        &process.foreign,
        &process.start.foreign,
        &process.end.foreign,
    ];
    found.extend(process.data.iter().map(|object| &object.foreign));
    for item in process.items() {
        found.extend(item.events().iter().map(|event| &event.foreign));
        for reminder in item.reminders() {
            found.extend([
                &reminder.foreign,
                &reminder.start.foreign,
                &reminder.end.foreign,
            ]);
        }
        match item {
            Item::Leaf(AnyStep::Task(task)) => found.push(&task.foreign),
            Item::Leaf(_) => {}
            Item::Block(block) => {
                found.extend([&block.split.foreign, &block.join.foreign]);
                found.extend(block.branches.iter().map(|branch| &branch.foreign));
            }
            Item::Sub(sub) => found.extend([&sub.foreign, &sub.start.foreign, &sub.end.foreign]),
        }
    }
    found.into_iter().flatten().collect()
}
