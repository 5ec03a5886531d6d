//! What the model's things are called inside an engine.

use std::hash::Hash;

use rustc_hash::FxHashMap;
use unbraid_bpmn::variables::{can_be_implicit, identifier, is_variable};
use unbraid_bpmn::write::draft::message_of;
use unbraid_model::{
    ActorId, CancelEvent, DataId, DecisionId, Exec, Generated, GeneratedKind, IdPool, NodeId, Psa,
    Step, Task, TaskKind,
};

/// The names in the executable models of one PsA. They are the same for every engine and in every
/// participant's model.
#[derive(Debug, Clone)]
pub struct Names {
    process: NodeId,
    process_keys: FxHashMap<ActorId, String>,
    file_stems: FxHashMap<ActorId, String>,
    variables: FxHashMap<DataId, String>,
    decisions: FxHashMap<DecisionId, String>,
    tables: FxHashMap<DecisionId, String>,
    forms: FxHashMap<NodeId, NodeId>,
    form_readings: FxHashMap<NodeId, NodeId>,
}

impl Names {
    /// Names all that the local models of `psa` use.
    pub fn new(psa: &Psa) -> Self {
        let mut ids = psa.id_pool();
        let actors = psa.actors.iter().map(|actor| &actor.id);
        let stem = |id: &ActorId| identifier(id.as_str()).to_ascii_lowercase();
        let stems = actors.clone().map(|id| (id, stem(id)));
        let file_stems = assign(&mut IdPool::default(), stems);
        let process_keys = assign(&mut ids, actors.map(|id| (id, format!("{}_{id}", psa.id))));

        let mut taken = IdPool::default();
        let variables = data_variables(psa, &mut taken);
        let decided = || psa.deciders().map(|it| it.decision);
        let table_name = |id: &DecisionId| identifier(&format!("{}_{id}", psa.id));
        Self {
            process: psa.id.clone(),
            process_keys,
            file_stems,
            variables,
            decisions: assign(&mut taken, decided().map(|id| (id, id.variable_name()))),
            tables: assign(
                &mut IdPool::default(),
                decided().map(|id| (id, table_name(id))),
            ),
            forms: before_signing(psa, "form", needs_a_person, &mut ids),
            form_readings: before_signing(psa, "read", shows_data, &mut ids),
        }
    }

    /// The id of an actor's executable process.
    pub fn process_key(&self, actor: &ActorId) -> String {
        let known = self.process_keys.get(actor).cloned();
        known.unwrap_or_else(|| format!("{}_{actor}", self.process))
    }

    /// The file with an actor's forms for Tasklist. Its model finds it by this name, so that is
    /// ASCII: an engine reads the names of uploads in its platform's encoding.
    pub(super) fn tasklist_file(&self, actor: &ActorId) -> String {
        let stem = self.file_stems.get(actor).map_or("", String::as_str);
        format!("{stem}+forms.html")
    }

    /// The process variable of a data object. Its copies have the same.
    pub fn variable(&self, object: &DataId) -> Option<&str> {
        self.variables.get(object).map(String::as_str)
    }

    /// The process variable that holds a decision's outcome, as text.
    pub fn decision(&self, decision: &DecisionId) -> Option<&str> {
        self.decisions.get(decision).map(String::as_str)
    }

    /// The id of the DMN decision that a decision's table becomes.
    pub fn table(&self, decision: &DecisionId) -> Option<&str> {
        self.tables.get(decision).map(String::as_str)
    }

    /// The name of the message of a send, of a receive, or of a reverse oracle that starts an
    /// instance.
    pub fn message(&self, step: &Generated) -> String {
        format!("{}.{}", self.process, message_of(step).unwrap_or(&step.id))
    }

    /// The name of the message that interrupts a member's frame.
    pub fn cancel_message(&self, cancel: &CancelEvent) -> String {
        format!("{}.{}", self.process, cancel.message)
    }

    /// What follows the process's id, if `name` has the form of a generated message's.
    pub(super) fn step_of_message<'a>(&self, name: &'a str) -> Option<&'a str> {
        name.strip_prefix(self.process.as_str())?.strip_prefix('.')
    }

    /// The user task before a sign task, if its transaction waits for a person.
    pub fn form(&self, sign: &NodeId) -> Option<&NodeId> {
        self.forms.get(sign)
    }

    /// The reverse oracle before that user task, if it has anything to show.
    pub(super) fn form_reading(&self, sign: &NodeId) -> Option<&NodeId> {
        self.form_readings.get(sign)
    }
}

pub(super) fn tasks(psa: &Psa) -> impl Iterator<Item = &Task> {
    psa.leaves().filter_map(|step| match step {
        Step::Task(task) => Some(task),
        Step::Generated(_) => None,
    })
}

/// Whether a rule task's outcome comes from neither a table nor an earlier decision.
pub(super) fn is_open_decision(task: &Task) -> bool {
    let decision = task.decision.as_ref();
    decision.is_some_and(|it| it.table.is_none() && it.repeats.is_none())
}

fn assign<'a, Key: Clone + Eq + Hash + 'a>(
    taken: &mut IdPool,
    preferred: impl Iterator<Item = (&'a Key, String)>,
) -> FxHashMap<Key, String> {
    let mut names = FxHashMap::default();
    for (key, name) in preferred {
        let fresh = || taken.fresh::<NodeId>(&name).to_string();
        names.entry(key.clone()).or_insert_with(fresh);
    }
    names
}

fn data_variables(psa: &Psa, taken: &mut IdPool) -> FxHashMap<DataId, String> {
    let stated: FxHashMap<&DataId, (&str, bool)> = (psa.data.iter())
        .filter_map(|it| Some((&it.id, (it.variable.as_deref()?, it.implicit))))
        .collect();
    let preference = |id: &DataId| match stated.get(id) {
        Some((name, true)) if can_be_implicit(name) => (0, (*name).to_owned()),
        Some((name, _)) if is_variable(name) => (0, (*name).to_owned()),
        Some((name, _)) => (2, identifier(name)),
        None => {
            let name = identifier(id.as_str());
            (if name == id.as_str() { 1 } else { 2 }, name)
        }
    };
    let originals = psa.data.iter().map(|object| object.original());
    let mut preferred: Vec<_> = originals.map(|id| (id, preference(id))).collect();
    // Users' own expressions rely on the names that can stay as they are, so those go first.
    preferred.sort_by_key(|(_, (rank, _))| *rank);
    let mut variables = assign(
        taken,
        preferred.into_iter().map(|(id, (_, name))| (id, name)),
    );
    for object in &psa.data {
        if let Some(name) = variables.get(object.original()).cloned() {
            variables.insert(object.id.clone(), name);
        }
    }
    variables
}

/// A user task waits for its user even if there is nothing to enter.
fn needs_a_person(task: &Task) -> bool {
    !task.writes.is_empty() || is_open_decision(task) || task.kind == TaskKind::User
}

fn shows_data(task: &Task) -> bool {
    needs_a_person(task) && !task.reads.is_empty()
}

/// Ids for a step before each on-chain task that wants one, by the task's sign task.
fn before_signing(
    psa: &Psa,
    suffix: &str,
    wants: fn(&Task) -> bool,
    ids: &mut IdPool,
) -> FxHashMap<NodeId, NodeId> {
    let asking: FxHashMap<&NodeId, String> = tasks(psa)
        .filter(|task| task.exec == Exec::OnChain && wants(task))
        .map(|task| (&task.id, format!("{}_{suffix}", task.id)))
        .collect();
    let forms = psa.leaves().filter_map(|step| match step {
        Step::Generated(Generated {
            id,
            kind: GeneratedKind::Sign { target },
            ..
        }) => Some((id.clone(), ids.fresh(asking.get(target)?))),
        _ => None,
    });
    forms.collect()
}
