//! The values themselves. The machine only knows which copies are current.

use std::collections::{BTreeMap, VecDeque};

use unbraid_model::DataId;
use unbraid_model::table::Value;

use super::Holding;
use crate::machine::{Firing, State};
use crate::system::{Holds, NetIx, Op, QueueIx, Source, System, VarIx};

/// The values that one task writes.
pub(super) type Written = Vec<(DataId, Value)>;

#[derive(Clone)]
pub(super) struct Version {
    pub(super) value: Value,
    /// The position in the history of the task that wrote it.
    pub(super) written: usize,
    /// The model in which that task ran.
    pub(super) writer: NetIx,
}

struct Message {
    /// The position of its sending in the history.
    sent: usize,
    data: Vec<(VarIx, Version)>,
}

#[derive(Default)]
pub(super) struct Ledger {
    values: BTreeMap<VarIx, Version>,
    messages: BTreeMap<QueueIx, VecDeque<Message>>,
}

/// What one step did with values.
#[derive(Default)]
pub(super) struct Moved {
    /// Each variable that it filled or sent.
    pub(super) values: Vec<(VarIx, Version)>,
    /// The position in the history of the sending of the message that it took.
    pub(super) delivered: Option<usize>,
}

impl Ledger {
    pub(super) fn get(&self, var: VarIx) -> Option<&Version> {
        self.values.get(&var)
    }

    pub(super) fn record(
        &mut self,
        system: &System<'_>,
        firing: &Firing,
        written: &Written,
        now: usize,
    ) -> Moved {
        let node = &system.nodes[firing.step.node];
        let taken = node
            .takes
            .and_then(|queue| self.messages.get_mut(&queue)?.remove(firing.taken?));
        let mut moved = Moved {
            values: Vec::new(),
            delivered: taken.as_ref().map(|message| message.sent),
        };
        let mut made = BTreeMap::new();
        for op in &node.ops {
            let (to, version) = match *op {
                Op::Renew(object) => {
                    let given = written
                        .iter()
                        .find(|(id, _)| *id == system.object(object).id);
                    let version = given.map(|(_, value)| Version {
                        value: value.clone(),
                        written: now,
                        writer: node.net,
                    });
                    made.extend(version.clone().map(|it| (object, it)));
                    let counted = version.filter(|_| !firing.is_late);
                    self.values.extend(counted.map(|it| (object, it)));
                    continue;
                }
                Op::Revert { object, record } if !firing.is_late => {
                    let recorded = record.and_then(|it| self.get(it)).cloned();
                    self.values.remove(&object);
                    self.values.extend(recorded.map(|it| (object, it)));
                    continue;
                }
                Op::Assign { to, from } => (
                    to,
                    self.source(system.object_of(to), from, &made, taken.as_ref()),
                ),
                _ => continue,
            };
            self.values.remove(&to);
            self.values.extend(version.clone().map(|it| (to, it)));
            moved.values.extend(version.map(|it| (to, it)));
        }
        let pushes = node.exits[firing.exit].pushes.iter();
        for push in pushes.filter(|push| system.queues[push.queue].is_message) {
            let packed = push
                .data
                .iter()
                .filter_map(|var| Some((*var, self.get(*var)?.clone())));
            let packed: Vec<_> = packed.collect();
            moved.values.extend(packed.iter().cloned());
            let data = packed
                .into_iter()
                .filter_map(|(var, it)| Some((system.object_of(var)?, it)));
            self.messages
                .entry(push.queue)
                .or_default()
                .push_back(Message {
                    sent: now,
                    data: data.collect(),
                });
        }
        moved
    }

    fn source(
        &self,
        object: Option<VarIx>,
        from: Source,
        made: &BTreeMap<VarIx, Version>,
        taken: Option<&Message>,
    ) -> Option<Version> {
        let version = match from {
            Source::New => made.get(&object?),
            Source::Var(var) => self.get(var),
            Source::Message => taken?
                .data
                .iter()
                .find(|it| Some(it.0) == object)
                .map(|it| &it.1),
            Source::Junk => None,
        };
        version.cloned()
    }

    /// The positions in the history of the messages that wait in void runs.
    pub(super) fn void_messages(&self, state: &State) -> impl Iterator<Item = usize> {
        self.messages.iter().flat_map(move |(queue, messages)| {
            let entries = state.queued.iter().filter(move |it| it.queue == *queue);
            let void = entries
                .zip(messages)
                .filter(|(it, _)| state.runs.is_void(&it.run));
            void.map(|(_, message)| message.sent)
        })
    }

    /// One entry an object: its value if the model has that, and its hash if that is all or is newer.
    pub(super) fn holdings(
        &self,
        system: &System<'_>,
        net: NetIx,
    ) -> impl Iterator<Item = Holding> {
        let mut best: BTreeMap<VarIx, (&Version, bool)> = BTreeMap::new();
        for (var, version) in self
            .values
            .iter()
            .filter(|(var, _)| system.vars[**var].net == net)
        {
            if let Holds::Data { object, hash } = system.vars[*var].holds {
                let rank = |(version, hash): (&Version, bool)| (version.written, !hash);
                let kept = best.entry(object).or_insert((version, hash));
                *kept = std::cmp::max_by_key(*kept, (version, hash), |it| rank(*it));
            }
        }
        best.into_iter()
            .map(move |(object, (version, hash))| Holding {
                label: system.subject(object),
                value: (!hash).then(|| version.value.to_string()),
                is_decision: false,
                outdated: self
                    .get(object)
                    .is_none_or(|latest| latest.written != version.written),
            })
    }
}
