//! Makes a data object of each variable that one party sets and another uses.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_model::text::to_id;
use unbraid_model::{
    ActorId, DataId, DataObject, DataType, Exec, Global, Item, NodeId, Storage, Task, TaskKind,
};

use crate::code::{Conditions, Phases};
use crate::read::content::data_variables::Mentions;
use crate::read::context::Context;
use crate::read::vocabulary::{list, quote};
use crate::variables::{
    Analysis, Carriers, Crossing, Inputs, analyse, can_be_implicit, variable_of,
};
use crate::write::marks::Mark;

/// More names than this in one sentence help nobody.
const MOST_NAMED: usize = 4;

pub(super) fn pass_on(
    cx: &mut Context<'_>,
    model: &mut Global,
    mentions: &Mentions,
    inputs: Inputs,
) {
    let mut carriers = Carriers::add_to(model);
    let mut analysis = analyse(model, &carriers, inputs);
    let writing = analysis.as_ref().map(|it| rule_tasks_that_write(model, it));
    if let Some(writing) = writing.filter(|it| !it.is_empty()) {
        part_from_decisions(cx, &mut model.body, &writing);
        analysis = analyse(model, &carriers, inputs);
    }
    let mut additions = Additions::default();
    match analysis {
        Some(analysis) => {
            for crossing in &analysis.crossings {
                additions.add(cx, model, crossing, mentions);
                report_doubts(cx, model, crossing);
                (crossing.unheard.iter()).for_each(|task| carriers.keep(&task.id));
            }
            report_unseen(cx, model, &analysis);
        }
        None => {
            let message = "The process has too many variables and tasks to follow each. None was \
                           made a data object, so each party sees only those that it sets itself.";
            cx.notes
                .left_out("unseen-variables", None, message.to_owned());
        }
    }
    additions.apply(model);
    if inputs == Inputs::Given {
        // Engines ignore data objects, so nobody was asked for a value, and any may be there.
        let off_chain = model
            .data
            .iter_mut()
            .filter(|it| it.storage == Storage::OffChain);
        off_chain.for_each(|object| object.implicit = true);
    }
    carriers.remove_idle(&mut model.body);
}

/// Those among them whose conditions can make the decision without them.
fn rule_tasks_that_write(model: &Global, analysis: &Analysis<'_>) -> FxHashSet<NodeId> {
    let conditions = Conditions::index(model);
    let writers = analysis.crossings.iter().flat_map(|it| &it.writers);
    let writers = writers.filter(|it| {
        it.decision_id()
            .is_some_and(|it| conditions.contains_key(it))
    });
    writers.map(|it| it.id.clone()).collect()
}

/// A rule task writes nothing but its decision, so these hand theirs to a new one.
fn part_from_decisions(
    cx: &mut Context<'_>,
    items: &mut Vec<Item<Task>>,
    tasks: &FxHashSet<NodeId>,
) {
    for mut item in std::mem::take(items) {
        (item.sequences_mut()).for_each(|inner| part_from_decisions(cx, inner, tasks));
        let mut rule_task = None;
        if let Item::Leaf(task) = &mut item
            && let Some(decision) = task.decision.take_if(|_| tasks.contains(&task.id))
        {
            let name = format!("Decide after “{}”", task.label());
            let added = Task::new(cx.fresh_id(&task.id, "decide"), name, task.actor.clone());
            let message = format!(
                "Another party uses the result of {}, so a task of its own, {}, evaluates the conditions.",
                cx.label(task),
                quote(&added.name),
            );
            cx.notes.rewritten("rule-task", Some(&added.id), message);
            rule_task = Some(Item::Leaf(added.deciding(decision.id)));
        }
        items.extend([item].into_iter().chain(rule_task));
    }
}

#[derive(Default)]
struct Additions {
    objects: Vec<DataObject>,
    /// The drawn objects that turn out to be implicit.
    implicit: FxHashSet<DataId>,
    reads: FxHashMap<NodeId, Vec<DataId>>,
    writes: FxHashMap<NodeId, Vec<DataId>>,
}

impl Additions {
    /// What cannot be passed on is left as it is, and every export warns of it.
    fn add(
        &mut self,
        cx: &mut Context<'_>,
        model: &Global,
        crossing: &Crossing<'_>,
        mentions: &Mentions,
    ) {
        let name = &crossing.variable;
        let drawn = model.data.iter().find(|it| variable_of(it) == name);
        let tasks = || crossing.readers.iter().chain(&crossing.writers);
        let is_out_of_reach = drawn.is_some_and(|object| {
            let is_new =
                |task: &Task| !task.reads.contains(&object.id) && !task.writes.contains(&object.id);
            object.storage != Storage::OffChain
                && tasks().any(|it| is_new(it) && it.exec != Exec::Tracked)
        });
        let decides = crossing.writers.iter().any(|it| it.decision.is_some());
        if crossing.readers.is_empty() || decides || is_out_of_reach || !can_be_implicit(name) {
            return;
        }
        let id = match drawn {
            Some(object) => {
                if is_only_in_code(object, crossing, model) {
                    self.implicit.insert(object.id.clone());
                }
                object.id.clone()
            }
            None => self.declare(cx, name, mentions),
        };
        let readers: Vec<&Task> = crossing
            .readers
            .iter()
            .copied()
            .filter(|it| !it.reads.contains(&id))
            .collect();
        let writers: Vec<&Task> = crossing
            .writers
            .iter()
            .copied()
            .filter(|it| !it.writes.contains(&id))
            .collect();
        for (tasks, added) in [(&readers, &mut self.reads), (&writers, &mut self.writes)] {
            for task in tasks {
                added.entry(task.id.clone()).or_default().push(id.clone());
            }
        }
        if let Some(shown) = readers.first().or(writers.first()) {
            report_crossing(cx, model, crossing, drawn.is_some(), &shown.id);
            report_collection(cx, crossing);
        }
    }

    fn declare(&mut self, cx: &mut Context<'_>, name: &str, mentions: &Mentions) -> DataId {
        let id = DataId::from(
            cx.fresh_id(&to_id(name, "data").into(), "variable")
                .as_str(),
        );
        self.objects.push(DataObject {
            variable: Some(name.to_owned()),
            implicit: true,
            data_type: match mentions.field_type(name) {
                Some("long") => DataType::Integer,
                Some("boolean") => DataType::Boolean,
                _ => DataType::String,
            },
            ..DataObject::new(id.clone(), name, Storage::OffChain)
        });
        id
    }

    fn apply(mut self, model: &mut Global) {
        for object in &mut model.data {
            object.implicit |= self.implicit.contains(&object.id);
        }
        model.data.append(&mut self.objects);
        self.associate(&mut model.body);
    }

    fn associate(&mut self, items: &mut [Item<Task>]) {
        for item in items {
            if let Item::Leaf(task) = item {
                task.reads
                    .extend(self.reads.remove(&task.id).unwrap_or_default());
                task.writes
                    .extend(self.writes.remove(&task.id).unwrap_or_default());
            }
            item.sequences_mut().for_each(|inner| self.associate(inner));
        }
    }
}

/// Whether the user's own code gives a drawn object its values, and no generated form has it.
fn is_only_in_code(object: &DataObject, crossing: &Crossing<'_>, model: &Global) -> bool {
    let phases = |task: &Task| Phases::of(task.foreign.as_deref(), model.foreign.as_deref());
    let is_coded = |task: &&Task| phases(task).whole().writes.contains_key(&crossing.variable);
    let gets_form = |task: &&Task| {
        matches!(task.kind, TaskKind::Plain | TaskKind::User)
            && !Mark::Passed.is_on(task)
            && !phases(task).has_fields
    };
    let writers = || crossing.writers.iter();
    let is_unformed = writers().next().is_some()
        && writers().all(is_coded)
        && !crossing.readers.iter().any(gets_form);
    object.storage == Storage::OffChain
        && (is_unformed || writers().any(|it| Mark::Passed.is_on(it)))
}

fn report_crossing(
    cx: &mut Context<'_>,
    model: &Global,
    crossing: &Crossing<'_>,
    is_drawn: bool,
    shown: &NodeId,
) {
    let actors = |tasks: &[&Task]| -> BTreeSet<ActorId> {
        tasks.iter().map(|it| it.actor.clone()).collect()
    };
    let (readers, writers) = (actors(&crossing.readers), actors(&crossing.writers));
    let learners = readers
        .iter()
        .filter(|reader| writers.iter().any(|it| it != *reader));
    let learners: Vec<String> = learners.map(|it| quote(model.actor_name(it))).collect();
    let set = match crossing.has_unseen_source {
        true => "Nothing in the file sets it first, so it is taken to come from",
        false => "It is set by",
    };
    let message = format!(
        "The variable {} {}{}. {set} {}, and used by {}.",
        quote(&crossing.variable),
        if is_drawn {
            "is the data object of that name"
        } else {
            "became a data object"
        },
        match learners.len() {
            0 => String::new(),
            1 => format!(", and {} now learns it", list(&learners)),
            _ => format!(", and {} now learn it", list(&learners)),
        },
        labels(cx, &crossing.writers),
        labels(cx, &crossing.readers),
    );
    match crossing.has_unseen_source {
        true => cx.notes.assumed("crossing-variable", Some(shown), message),
        false => cx
            .notes
            .rewritten("crossing-variable", Some(shown), message),
    }
}

/// No engine should have to deserialise Java objects that come from another organisation.
fn report_collection(cx: &mut Context<'_>, crossing: &Crossing<'_>) {
    let makes_one = |task: &&&Task| {
        let uses = Phases::of(task.foreign.as_deref(), None).whole();
        uses.makes_collection && uses.writes.contains_key(&crossing.variable)
    };
    if let Some(task) = crossing.writers.iter().find(makes_one) {
        let message = format!(
            "The script of {} may set {} to a list or a map, which reaches other parties as JSON. \
             The numbers in it may change their class, so that a Long no longer equals its copy.",
            cx.label(task),
            quote(&crossing.variable),
        );
        cx.notes.assumed("variable-type", Some(&task.id), message);
    }
}

fn report_doubts(cx: &mut Context<'_>, model: &Global, crossing: &Crossing<'_>) {
    let variable = quote(&crossing.variable);
    if let Some(first) = crossing.unheard.first() {
        let message = format!(
            "The file does not say what sets the variable {variable}. A value from {} would not \
             reach the other parties. If that is its source, let the task write a data object {variable}.",
            labels(cx, &crossing.unheard),
        );
        cx.notes
            .assumed("variable-source", Some(&first.id), message);
    }
    if let Some(first) = crossing.racing.first() {
        let message = format!(
            "Parallel branches use the variable {variable} at once, in {}. What they set no longer \
             reaches another party. Give each branch a variable of its own.",
            labels(cx, &crossing.racing),
        );
        cx.notes.left_out("variable-race", Some(&first.id), message);
    }
    if let Some(first) = crossing.interrupted.first() {
        let message = crossing.after_interruption(model.actor_name(&first.actor));
        (cx.notes).left_out("variable-interrupted", Some(&first.id), message);
    }
    if let Some(first) = crossing.reminding.first() {
        let message = crossing.in_reminder(&labels(cx, &crossing.reminding));
        (cx.notes).left_out("variable-reminder", Some(&first.id), message);
    }
}

/// One note for each party with code that may rely on what the others set.
fn report_unseen(cx: &mut Context<'_>, model: &Global, analysis: &Analysis<'_>) {
    let named = analysis.crossings.iter().flat_map(|it| {
        it.hidden_from
            .iter()
            .map(move |task| (task, Some(&it.variable)))
    });
    let unnamed = analysis.after_unseen_code.iter().map(|task| (task, None));
    let mut parties: BTreeMap<&ActorId, (BTreeMap<&NodeId, &Task>, BTreeSet<String>)> =
        BTreeMap::new();
    for (task, variable) in named.chain(unnamed) {
        let (tasks, variables) = parties.entry(&task.actor).or_default();
        tasks.insert(&task.id, task);
        variables.extend(variable.map(|it| quote(it)));
    }
    for (actor, (tasks, variables)) in parties {
        let tasks: Vec<&Task> = tasks.into_values().collect();
        let examples = match variables.is_empty() {
            true => String::new(),
            false => format!(", such as {}", few(variables.into_iter().collect())),
        };
        let message = format!(
            "The file does not show which variables the code or form behind {} uses. On the engine \
             of {} it no longer sees what other parties set{examples}. Let the task read a data \
             object for each that it needs.",
            labels(cx, &tasks),
            quote(model.actor_name(actor)),
        );
        cx.notes
            .assumed("unseen-variables", tasks.first().map(|it| &it.id), message);
    }
}

fn labels(cx: &Context<'_>, tasks: &[&Task]) -> String {
    few(tasks.iter().map(|it| cx.label(it)).collect())
}

fn few(mut names: Vec<String>) -> String {
    if names.len() > MOST_NAMED {
        let more = names.drain(MOST_NAMED - 1..).count();
        names.push(format!("{more} more"));
    }
    list(&names)
}
