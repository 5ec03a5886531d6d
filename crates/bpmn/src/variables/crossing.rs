//! Follows one variable from where it is set to where it is used.
//!
//! Nobody is to learn a value that their own code does not use. So a read counts only if another
//! party's value can reach it, and a write only if it can reach such a read.

use std::collections::{BTreeMap, BTreeSet};

use unbraid_model::{ActorId, DataObject, Storage, Task};

use super::graph::{Graph, Origin};
use crate::code::{Read, Write};
use crate::wording::quote;

/// What one task does with one variable.
#[derive(Clone, Copy, Default)]
pub(super) struct Access {
    pub(super) read: Option<Read>,
    pub(super) write: Option<Write>,
    /// Whether a data association says so, which stays in any case.
    pub(super) is_drawn: bool,
    pub(super) is_drawn_read: bool,
    /// Whether only code that the file does not show could change the value here.
    pub(super) is_unseen_change: bool,
}

/// Where a drawn data object gets a value that is read before any task has written it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Inputs {
    /// As any variable does: when the case starts, or from a worker.
    Given,
    /// A person is asked for it.
    Asked,
}

/// By node.
pub(super) type Accesses = BTreeMap<usize, Access>;

/// The data associations that one variable needs. Most need none.
#[derive(Default)]
pub(crate) struct Crossing<'a> {
    pub(crate) variable: String,
    pub(crate) readers: Vec<&'a Task>,
    pub(crate) writers: Vec<&'a Task>,
    /// Whether it is used before anything in the file sets it.
    pub(crate) has_unseen_source: bool,
    /// Other tasks that could be that source, and whose value would not be passed on.
    pub(crate) unheard: Vec<&'a Task>,
    /// The tasks that use it side by side, where their values are not passed on.
    pub(crate) racing: Vec<&'a Task>,
    /// The tasks whose code the file does not show, and which no longer see another party's value.
    pub(crate) hidden_from: Vec<&'a Task>,
    /// The carriers that hand on their party's value after an interruption, although another party
    /// may have set a later one.
    pub(crate) interrupted: Vec<&'a Task>,
    /// The tasks of reminders whose value does not reach another party, or which miss another's.
    pub(crate) reminding: Vec<&'a Task>,
}

impl Crossing<'_> {
    /// What [`Self::interrupted`] means, if the value is that of `party`.
    pub(crate) fn after_interruption(&self, party: &str) -> String {
        format!(
            "The variable {} is set by several parties in work that an event can interrupt. After \
             an interruption it has the value that {} knows, which may not be the latest. Set it \
             again on the event's way.",
            quote(&self.variable),
            quote(party)
        )
    }

    /// What [`Self::reminding`] means for these `tasks`.
    pub(crate) fn in_reminder(&self, tasks: &str) -> String {
        format!(
            "A reminder uses the variable {}, in {tasks}. What it sets reaches no other party, and \
             it gets no other party's value of a variable that changes while its sub-process lasts.",
            quote(&self.variable)
        )
    }
}

pub(super) fn follow<'a>(
    graph: &Graph<'a>,
    name: &str,
    accesses: Accesses,
    object: Option<&DataObject>,
    inputs: Inputs,
) -> Crossing<'a> {
    let mut variable = Variable {
        graph,
        accesses,
        crossing: Crossing::default(),
    };
    variable.crossing.variable = name.to_owned();
    object.inspect(|object| variable.add_associations(object));
    variable.report_reminders_writes();
    let drawn = object.filter(|it| !it.implicit);
    let is_given =
        drawn.is_none_or(|it| inputs == Inputs::Given && it.storage == Storage::OffChain);
    if is_given {
        variable.assume_sources();
    }
    if drawn.is_none() {
        variable.allow_changes();
    }
    variable.forget_reminders_writes();
    variable.give_up_races();
    variable.keep_what_may_stay();
    variable.give_up_reminders_reads();
    if is_given {
        variable.set_again_after_interruptions();
    }
    variable.connect(is_given);
    variable.crossing
}

struct Variable<'g, 'a> {
    graph: &'g Graph<'a>,
    accesses: Accesses,
    crossing: Crossing<'a>,
}

impl<'a> Variable<'_, 'a> {
    fn nodes(&self, wanted: impl Fn(&Access) -> bool) -> Vec<usize> {
        let those = self.accesses.iter().filter(|(_, access)| wanted(access));
        those.map(|(node, _)| *node).collect()
    }

    fn tasks(&self, nodes: impl IntoIterator<Item = usize>) -> Vec<&'a Task> {
        nodes
            .into_iter()
            .filter_map(|it| self.graph.task(it))
            .collect()
    }

    fn actors(&self, nodes: impl IntoIterator<Item = usize>) -> BTreeSet<&'a ActorId> {
        self.tasks(nodes).into_iter().map(|it| &it.actor).collect()
    }

    fn write_at(&self, node: usize) -> Option<Write> {
        self.accesses.get(&node)?.write
    }

    fn add_associations(&mut self, object: &DataObject) {
        for (node, step) in self.graph.steps() {
            let reads = step.task.reads.contains(&object.id).then_some(Read::Needed);
            let writes = step
                .task
                .writes
                .contains(&object.id)
                .then_some(Write::Always);
            if object.implicit {
                // Its other associations came from the code, and may no longer be right.
                if writes.is_some() && step.is_open {
                    let access = self.accesses.entry(node).or_default();
                    access.write = access.write.or(writes);
                }
            } else if reads.is_some() || writes.is_some() {
                let access = self.accesses.entry(node).or_default();
                access.read = access.read.max(reads);
                access.write = access.write.max(writes);
                (access.is_drawn, access.is_drawn_read) = (true, reads.is_some());
            }
        }
    }

    /// A value that is needed before the file sets one is given at the start, or set by a worker
    /// or a person.
    fn assume_sources(&mut self) {
        let graph = self.graph;
        let overwrites = |node| self.write_at(node) == Some(Write::Always);
        let starts = Some(Graph::START).filter(|it| !overwrites(*it));
        let unset = graph.origins(starts, overwrites);
        let mut needy = self.nodes(|it| it.read == Some(Read::Needed));
        needy.retain(|node| unset[*node] != Origin::Nobody);
        if needy.is_empty() {
            return;
        }
        let written = graph.origins(self.nodes(|it| it.write.is_some()), |_| false);
        needy.retain(|node| written[*node] == Origin::Nobody);
        self.crossing.has_unseen_source = !needy.is_empty();
        self.accesses.entry(Graph::START).or_default().write = Some(Write::Always);

        let leads = graph.leading_to(needy, |_| false);
        let open = graph
            .steps()
            .filter(|(node, it)| it.is_open && leads[*node] && *node != Graph::START);
        let (heard, mut unheard) = self.without_leaks(open.map(|it| it.0).collect());
        let all = Vec::from_iter(self.accesses.keys().chain(&heard).copied());
        let racing = BTreeSet::from_iter(graph.racing(&all, |it| heard.contains(&it)));
        let users = self.actors(self.nodes(|it| it.read.is_some()));
        for node in heard {
            match racing.contains(&node) {
                true if self.actors([node]) == users => {}
                true => unheard.push(node),
                false => self.accesses.entry(node).or_default().write = Some(Write::Sometimes),
            }
        }
        self.crossing.unheard = self.tasks(unheard);
    }

    /// A task that may or may not set a value has to be given the earlier one. Parts these tasks
    /// into those whose party would learn nothing more by that, and the rest.
    fn without_leaks(&self, tasks: Vec<usize>) -> (BTreeSet<usize>, Vec<usize>) {
        let users = self.actors(self.nodes(|it| it.read.is_some()));
        let is_user = |node: &usize| self.actors([*node]).is_subset(&users);
        let sources = tasks.iter().copied().filter(is_user).chain([Graph::START]);
        let origins = self.graph.origins(sources, |_| false);
        let learns_nothing = |node: &usize| {
            let task = self.graph.task(*node);
            is_user(node) || task.is_some_and(|it| !origins[*node].has_other_than(&it.actor))
        };
        let (heard, unheard): (Vec<usize>, _) = tasks.into_iter().partition(learns_nothing);
        (heard.into_iter().collect(), unheard)
    }

    /// A worker or class may change a value that its own party has set, so it is sent only after that.
    fn allow_changes(&mut self) {
        let graph = self.graph;
        let writes = |node| self.write_at(node).is_some();
        let origins = graph.origins(self.nodes(|it| it.write.is_some()), writes);
        let changing = graph.steps().filter(|(node, step)| {
            let is_own = origins[*node] == Origin::Only(&step.task.actor);
            is_own && step.uses.writes_unseen && step.task.decision.is_none() && !writes(*node)
        });
        let changing: BTreeSet<usize> = changing.map(|it| it.0).collect();
        let all = Vec::from_iter(self.accesses.keys().chain(&changing).copied());
        let racing =
            BTreeSet::from_iter(graph.racing(&all, |it| writes(it) || changing.contains(&it)));
        for node in changing.difference(&racing) {
            let access = self.accesses.entry(*node).or_default();
            (access.write, access.is_unseen_change) = (Some(Write::Sometimes), true);
        }
    }

    /// A data object cannot be written in one parallel branch and used in another.
    fn give_up_races(&mut self) {
        let all = self.nodes(|_| true);
        let racing = self.graph.racing(&all, |it| self.write_at(it).is_some());
        let writing = racing
            .iter()
            .copied()
            .filter(|it| self.write_at(*it).is_some());
        let (writers, readers) = (
            self.actors(writing),
            self.actors(self.nodes(|it| it.read.is_some())),
        );
        let is_drawn = |node: &usize| self.accesses.get(node).is_some_and(|it| it.is_drawn);
        if writers
            .iter()
            .any(|writer| readers.iter().any(|it| it != writer))
            && !racing.iter().all(is_drawn)
        {
            self.crossing.racing = self.tasks(racing.iter().copied());
        }
        let has_drawn = racing.iter().any(is_drawn);
        for node in racing {
            if let Some(access) = self.accesses.get_mut(&node).filter(|it| !it.is_drawn) {
                access.write = None;
                access.read = access.read.filter(|_| !has_drawn);
            }
        }
    }

    /// A task that may leave a value as it is passes on the earlier one, so it reads that.
    fn keep_what_may_stay(&mut self) {
        let overwrites = |node| self.write_at(node) == Some(Write::Always);
        let is_used = self
            .graph
            .leading_to(self.nodes(|it| it.read.is_some()), overwrites);
        for (node, access) in &mut self.accesses {
            if access.write == Some(Write::Sometimes) && is_used[*node] {
                access.read = access.read.max(Some(Read::IfSet));
            }
        }
    }

    fn report_reminders_writes(&mut self) {
        let mut writers = self.nodes(|it| it.write.is_some());
        writers.retain(|node| self.graph.reminders.iter().any(|it| it.work.contains(node)));
        let users = self.actors(self.nodes(|it| it.read.is_some()));
        writers.retain(|node| !users.is_subset(&self.actors([*node])));
        self.crossing.reminding = self.tasks(writers);
    }

    /// A reminder writes no data object.
    fn forget_reminders_writes(&mut self) {
        for reminded in &self.graph.reminders {
            let accesses = self.accesses.range_mut(reminded.work.clone());
            accesses.for_each(|(_, access)| access.write = None);
        }
    }

    /// Nor does it read one that its sub-process writes.
    fn give_up_reminders_reads(&mut self) {
        let graph = self.graph;
        if graph.reminders.is_empty() {
            return;
        }
        let writers = self.nodes(|it| it.write.is_some());
        let origins = graph.origins(writers.iter().copied(), |it| self.write_at(it).is_some());
        for reminded in &graph.reminders {
            let changing = self.actors(
                writers
                    .iter()
                    .copied()
                    .filter(|it| reminded.body.contains(it)),
            );
            if changing.is_empty() {
                continue;
            }
            for (node, access) in self.accesses.range_mut(reminded.work.clone()) {
                let (Some(task), Some(_)) = (graph.task(*node), access.read) else {
                    continue;
                };
                access.read = access.read.filter(|_| access.is_drawn_read);
                if origins[*node].has_other_than(&task.actor)
                    || changing.iter().any(|it| **it != task.actor)
                {
                    self.crossing.reminding.push(task);
                }
            }
        }
    }

    /// After an interruption, what the frame writes is not initialised. So one party sets it again
    /// to the value that it has. If no other party sets it in the frame, that is the latest, as long
    /// as the party has been given the value from before. Otherwise nobody knows the latest.
    fn set_again_after_interruptions(&mut self) {
        let graph = self.graph;
        if graph.interruptions.is_empty() {
            return;
        }
        let writers = self.nodes(|it| it.write.is_some());
        let origins = graph.origins(writers.iter().copied(), |it| self.write_at(it).is_some());
        let is_used = graph.leading_to(self.readers(&origins), |it| {
            self.write_at(it) == Some(Write::Always)
        });
        for interruption in graph
            .interruptions
            .iter()
            .filter(|it| is_used[it.way.start])
        {
            let inside = || {
                writers
                    .iter()
                    .copied()
                    .filter(|it| interruption.frame.contains(it))
            };
            let Some(last) = inside().next_back().and_then(|it| graph.task(it)) else {
                continue;
            };
            let (Some(before), Some(after)) = (
                graph.keeper_before(interruption, &last.actor),
                graph.keeper(interruption, &last.actor),
            ) else {
                continue;
            };
            let earlier = self.accesses.entry(before).or_default();
            earlier.read = earlier.read.max(Some(Read::IfSet));
            self.accesses.entry(after).or_default().write = Some(Write::Always);
            if self.actors(inside()).len() > 1 {
                self.crossing.interrupted.extend(graph.task(after));
            }
        }
    }

    fn comes_from_afar(&self, node: usize, origins: &[Origin<'_>]) -> bool {
        (self.graph.task(node)).is_some_and(|it| origins[node].has_other_than(&it.actor))
    }

    /// The nodes that must read a data object.
    fn readers(&self, origins: &[Origin<'_>]) -> Vec<usize> {
        let mut readers = self.nodes(|it| it.read.is_some());
        readers.retain(|it| self.comes_from_afar(*it, origins) || self.accesses[it].is_drawn_read);
        readers
    }

    /// If `may_be_unset`, the start writes it for the paths on which nothing else does.
    fn connect(&mut self, may_be_unset: bool) {
        let graph = self.graph;
        let writes = |node| self.write_at(node).is_some();
        let origins = graph.origins(self.nodes(|it| it.write.is_some()), writes);
        let comes_from_afar = |node| self.comes_from_afar(node, &origins);
        let readers = self.readers(&origins);
        let sets = |node| writes(node) && !self.accesses[&node].is_unseen_change;
        let leads = graph.leading_to(readers.iter().copied(), sets);
        let is_writer = |node: &usize| writes(*node) || (may_be_unset && *node == Graph::START);
        let writers = (0..graph.len()).filter(|node| leads[*node] && is_writer(node));
        let told = self.actors(readers.iter().copied());
        let blind = graph.steps().filter(|(node, step)| {
            step.uses.reads_unseen && comes_from_afar(*node) && !told.contains(&step.task.actor)
        });
        (self.crossing.hidden_from, self.crossing.writers) =
            (self.tasks(blind.map(|it| it.0)), self.tasks(writers));
        self.crossing.readers = self.tasks(readers);
    }
}
