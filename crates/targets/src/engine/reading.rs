//! The step that fetches what an on-chain task reads, so that its form can show it.
//!
//! The task itself reads in the contract, so the rules add no such step. It exists only in
//! executable models, and has the shape of the reverse oracle that GD3 adds.

use rustc_hash::FxHashMap;
use unbraid_bpmn::write::draft::Draft;
use unbraid_model::{
    ActorId, AnyStep, CopyKind, DataCopy, DataId, DataObject, Generated, GeneratedKind, IdPool,
    Item, NodeId, Origin, Psa, Rule, Step, Storage,
};

use super::Names;
use super::names::tasks;

/// The reverse oracles that precede the forms of on-chain tasks. No PsA has them.
#[derive(Debug)]
pub struct FormReadings<'a> {
    by_sign: FxHashMap<&'a NodeId, Generated>,
    objects: FxHashMap<&'a DataId, &'a DataObject>,
}

impl<'a> FormReadings<'a> {
    /// Those of all actors.
    pub fn new(psa: &'a Psa, names: &Names) -> Self {
        let tasks: FxHashMap<_, _> = tasks(psa).map(|task| (&task.id, task)).collect();
        let objects: FxHashMap<_, _> = psa.data.iter().map(|it| (&it.id, it)).collect();
        let reading = |step: &'a Step| {
            let Step::Generated(sign) = step else {
                return None;
            };
            let id = names.form_reading(&sign.id)?.clone();
            let task = tasks.get(&sign.origin.cause)?;
            let labels = task.reads.iter().filter_map(|id| objects.get(id));
            let labels: Vec<&str> = labels.map(|object| object.label()).collect();
            let reading = Generated {
                id,
                name: format!("Read {}", labels.join(", ")),
                actor: task.actor.clone(),
                kind: GeneratedKind::ReverseOracle { wait_for: None },
                decision: None,
                reads: task.reads.clone(),
                writes: Vec::new(),
                origin: Origin {
                    rule: Rule::Gd3,
                    cause: task.id.clone(),
                    realises: None,
                },
            };
            Some((&sign.id, reading))
        };
        let by_sign = psa.leaves().filter_map(reading).collect();
        Self { by_sign, objects }
    }

    /// The one that runs before this sign task and its form. It sets the variable of each object
    /// that it reads.
    pub fn before(&self, sign: &NodeId) -> Option<&Generated> {
        self.by_sign.get(sign)
    }

    /// Adds them to a local model, with the objects that they read and the copies that they fill.
    pub(super) fn add_to(&self, draft: &mut Draft) {
        let process = &mut draft.process;
        self.insert(&mut process.body, &mut process.data, &mut draft.ids);
    }

    fn insert(&self, items: &mut Vec<Item<AnyStep>>, data: &mut Vec<DataObject>, ids: &mut IdPool) {
        for mut item in std::mem::take(items) {
            (item.sequences_mut()).for_each(|inner| self.insert(inner, data, ids));
            if let Item::Leaf(AnyStep::Generated(sign)) = &item
                && let Some(mut reading) = self.before(&sign.id).cloned()
            {
                ids.reserve(reading.id.clone());
                let objects = reading.reads.iter().filter_map(|id| self.objects.get(id));
                let copies = objects.map(|object| declare(object, &reading.actor, data, ids));
                reading.writes = copies.collect();
                items.push(Item::Leaf(AnyStep::Generated(reading)));
            }
            items.push(item);
        }
    }
}

/// Makes sure that `data` has an on-chain object and the actor's copy of it, and returns the copy.
fn declare(
    object: &DataObject,
    actor: &ActorId,
    data: &mut Vec<DataObject>,
    ids: &mut IdPool,
) -> DataId {
    if data.iter().all(|it| it.id != object.id) {
        ids.reserve(object.id.clone());
        // What other tools attached to it may be another party's.
        data.push(DataObject {
            foreign: None,
            ..object.clone()
        });
    }
    let copy = Some(DataCopy {
        of: object.id.clone(),
        kind: CopyKind::Local,
        actor: actor.clone(),
    });
    if let Some(declared) = data.iter().find(|it| it.copy == copy) {
        return declared.id.clone();
    }
    let id: DataId = ids.fresh(&format!("{}_local_{actor}", object.id));
    let name = format!("{} (local)", object.label());
    data.push(DataObject {
        data_type: object.data_type,
        copy,
        ..DataObject::new(id.clone(), name, Storage::OffChain)
    });
    id
}
