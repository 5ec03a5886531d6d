//! What the one process cannot say, and the model gets afterwards: the names of messages, the
//! candidate groups, and where its nodes come from.

use std::collections::{BTreeMap, BTreeSet};

use unbraid_model::{ActorId, Foreign, Item, MessageName, Task, TaskKind};

use super::scene::Scene;
use super::solve::Solution;
use super::state::Cause;
use super::write::Written;
use crate::code::is_camunda7_namespace;
use crate::read::context::valid_id;
use crate::read::{Import, NoteKind};
use crate::write::marks::Mark;
use crate::write::markup::{CAMUNDA, edit};

/// All by the ids of the model's nodes.
#[derive(Default)]
pub(in crate::read) struct Extras {
    /// The names of the messages that a node sends or takes, by the names of sender and receiver.
    names: BTreeMap<String, BTreeMap<[String; 2], Vec<String>>>,
    groups: BTreeMap<String, String>,
    /// The file's message flows and their ends that a node has absorbed.
    absorbed: BTreeMap<String, BTreeSet<String>>,
    added: BTreeSet<String>,
    rows: Vec<[String; 2]>,
}

impl Extras {
    pub(super) fn of(
        scene: Scene<'_, '_>,
        solution: &Solution,
        written: &Written<'_>,
        rows: &[[usize; 2]],
        notes: &mut crate::read::notes::Notes,
    ) -> Self {
        let Solution { chart, facts, .. } = solution;
        let mut extras = Self {
            groups: written
                .groups
                .iter()
                .map(|(id, lane)| (valid_id(id), lane.clone()))
                .collect(),
            added: written.added.clone(),
            ..Self::default()
        };
        for lane in BTreeSet::from_iter(extras.groups.values()) {
            let sentence = "Lanes became the candidate groups of their tasks, unless those name their own people";
            notes.tally(
                NoteKind::Assumed,
                "candidate-group",
                sentence,
                crate::read::vocabulary::quote(lane),
            );
        }
        let mut sent: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for (message, steps) in &facts.origins {
            steps
                .iter()
                .for_each(|it| sent.entry(*it).or_default().push(*message));
        }
        let gone: BTreeSet<u32> = written.gone.iter().map(|it| it.key()).collect();
        for (vertex, [entry, exit]) in &written.ids {
            let steps = chart.steps(*vertex);
            let pool = steps.first().map(|it| scene.net.nodes[it.node()].pool);
            let needs = steps.iter().filter_map(|it| facts.needs.get(it)).flatten();
            let taken = needs.filter_map(|it| match it {
                Cause::Mail(message) => Some((*message, entry)),
                _ => None,
            });
            let is_own = |message: &&usize| {
                scene.net.mail[**message]
                    .sources
                    .iter()
                    .any(|it| Some(scene.net.nodes[*it].pool) == pool)
            };
            let sent = steps
                .iter()
                .filter_map(|it| sent.get(it))
                .flatten()
                .filter(is_own);
            for (number, id) in taken.chain(sent.map(|it| (*it, exit))) {
                let (message, id) = (&scene.cast.messages[number], valid_id(id));
                let ends = [message.source, message.target]
                    .into_iter()
                    .filter(|it| gone.contains(&it.key()));
                let ids = ends
                    .chain([message.flow])
                    .filter_map(|it| it.id())
                    .map(str::to_owned);
                extras.absorbed.entry(id.clone()).or_default().extend(ids);
                let names = extras
                    .names
                    .entry(id)
                    .or_default()
                    .entry(written.parties[number].clone())
                    .or_default();
                if !message.name.is_empty() && !names.contains(&message.name) {
                    names.push(message.name.clone());
                }
            }
        }
        let ends = |[first, second]: &[usize; 2]| {
            Some([
                valid_id(&written.ids.get(first)?[1]),
                valid_id(&written.ids.get(second)?[0]),
            ])
        };
        extras.rows = rows.iter().filter_map(ends).collect();
        extras
    }

    pub(in crate::read) fn add_to(self, import: &mut Import) {
        let actors = import
            .model
            .actors
            .iter()
            .map(|it| (it.name.clone(), it.id.clone()))
            .collect();
        self.add_within(&mut import.model.body, &actors);
        let provenance = &mut import.provenance;
        for (id, sources) in self.absorbed {
            provenance
                .sources
                .entry(id)
                .and_modify(|it| it.extend(sources));
        }
        provenance.added.extend(
            self.added
                .into_iter()
                .filter(|it| import.spans.contains_key(it)),
        );
        provenance.rows.extend(self.rows);
    }

    fn add_within(&self, items: &mut [Item<Task>], actors: &BTreeMap<String, ActorId>) {
        for item in items {
            let name = |id: &str, foreign: &mut Option<std::sync::Arc<Foreign>>| {
                for ([from, to], names) in self.names.get(id).into_iter().flatten() {
                    if let (Some(from), Some(to), false) = (
                        actors.get(from),
                        actors.get(to),
                        names.is_empty() || from == to,
                    ) {
                        let (from, to, name) = (from.as_str(), to.as_str(), &names.join(" / "));
                        edit(foreign)
                            .extensions
                            .push(MessageName { from, to, name }.to_element());
                    }
                }
            };
            match item {
                Item::Leaf(task) => {
                    name(task.id.as_str(), &mut task.foreign);
                    self.groups
                        .get(task.id.as_str())
                        .inspect(|it| give_to_group(task, it));
                }
                Item::Block(block) => {
                    name(block.split.id.as_str(), &mut block.split.foreign);
                    name(block.join.id.as_str(), &mut block.join.foreign);
                }
                Item::Sub(sub) => name(sub.id.as_str(), &mut sub.foreign),
            }
            item.sequences_mut()
                .for_each(|inner| self.add_within(inner, actors));
        }
    }
}

fn give_to_group(task: &mut Task, lane: &str) {
    let has_people = task.foreign.as_deref().is_some_and(|own| {
        let is_set = |name: &unbraid_model::XmlName| {
            is_camunda7_namespace(&name.namespace)
                && (name.local == "assignee" || name.local.starts_with("candidate"))
        };
        own.attributes.iter().any(|it| is_set(&it.name))
            || own
                .extensions
                .iter()
                .any(|it| it.name.local == "assignmentDefinition")
            || own
                .children
                .iter()
                .any(|it| it.name.local.ends_with("erformer") || it.name.local == "potentialOwner")
    });
    if matches!(task.kind, TaskKind::Plain | TaskKind::User)
        && !has_people
        && !Mark::Passed.is_on(task)
    {
        // Engines part groups by commas, and evaluate what looks like an expression.
        let group = unbraid_model::text::to_id(&crate::read::spelling::in_ascii(lane), "lane");
        edit(&mut task.foreign)
            .attributes
            .push(CAMUNDA.attribute("candidateGroups", &group));
    }
}
