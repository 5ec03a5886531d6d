//! What the rules share during one transformation.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use unbraid_model::{
    ActorId, CopyKind, DataCopy, DataId, DataObject, Global, IdPool, NodeId, Rule, Storage,
};

use crate::amendment::Amendment;
use crate::names::{Names, sentence};
use crate::{Application, Change};

/// Who must know each exclusive block's decision, by the id of its split.
pub(crate) type Dependents = FxHashMap<NodeId, BTreeSet<ActorId>>;

pub(crate) struct Context<'a> {
    pub(crate) names: Names<'a>,
    /// Found by X1 and needed again for the projection, when the PsA no longer shows them.
    pub(crate) dependents: Dependents,
    /// The user's names for messages, by the ids of their communication tasks.
    pub(crate) message_names: FxHashMap<NodeId, String>,
    dropped: Option<Amendment>,
    ids: IdPool,
    companions: FxHashMap<(NodeId, &'static str), NodeId>,
    copies: FxHashMap<(DataId, ActorId, CopyKind), DataId>,
    /// Copies that the application being planned is the first to use.
    new_copies: Vec<Change>,
    planned: Vec<Application>,
}

impl<'a> Context<'a> {
    pub(crate) fn new(model: &'a Global, ids: IdPool, dropped: Option<Amendment>) -> Self {
        Self {
            names: Names::of(model),
            dependents: Dependents::default(),
            message_names: FxHashMap::default(),
            dropped,
            ids,
            companions: FxHashMap::default(),
            copies: FxHashMap::default(),
            new_copies: Vec::new(),
            planned: Vec::new(),
        }
    }

    pub(crate) fn follows(&self, amendment: Amendment) -> bool {
        self.dropped != Some(amendment)
    }

    /// Ids derive from their cause, so that a small edit gives a small diff.
    pub(crate) fn fresh_id(&mut self, cause: &NodeId, role: &str) -> NodeId {
        self.ids.fresh(&[cause.as_str(), role].join("_"))
    }

    /// The id of the start task of a tracked task.
    pub(crate) fn start_of(&mut self, task: &NodeId) -> NodeId {
        self.companion(task, "start")
    }

    /// The id of the end task of a tracked task. Reverse oracles wait for it before T1 adds it.
    pub(crate) fn end_of(&mut self, task: &NodeId) -> NodeId {
        self.companion(task, "end")
    }

    /// The id of the sign task of an on-chain task.
    pub(crate) fn sign_of(&mut self, task: &NodeId) -> NodeId {
        self.companion(task, "sign")
    }

    fn companion(&mut self, task: &NodeId, role: &'static str) -> NodeId {
        let key = (task.clone(), role);
        if let Some(id) = self.companions.get(&key) {
            return id.clone();
        }
        let id = self.fresh_id(task, role);
        self.companions.insert(key, id.clone());
        id
    }

    /// An actor's copy of an object. The next application declares it, if none has yet.
    pub(crate) fn copy(&mut self, object: &DataId, actor: &ActorId, kind: CopyKind) -> DataId {
        let key = (object.clone(), actor.clone(), kind);
        if let Some(id) = self.copies.get(&key) {
            return id.clone();
        }
        let id: DataId = self
            .ids
            .fresh(&format!("{object}_{}_{actor}", kind.keyword()));
        let name = format!("{} ({})", self.names.object(object), kind.keyword());
        let mut copy = DataObject::new(id.clone(), name, Storage::OffChain);
        if let (CopyKind::Local, Some(original)) = (kind, self.names.global_object(object)) {
            copy.data_type = original.data_type;
        }
        copy.copy = Some(DataCopy {
            of: object.clone(),
            kind,
            actor: actor.clone(),
        });
        self.new_copies.push(Change::Declare(copy));
        self.copies.insert(key, id.clone());
        id
    }

    pub(crate) fn plan(
        &mut self,
        rule: Rule,
        matched: &[&NodeId],
        mut changes: Vec<Change>,
        why: String,
    ) {
        changes.append(&mut self.new_copies);
        self.planned.push(Application {
            rule,
            matched: matched.iter().copied().cloned().collect(),
            changes,
            why: sentence(why),
        });
    }

    /// A family of rules is planned in one walk, and applied rule by rule.
    pub(crate) fn take_planned(&mut self) -> Vec<Application> {
        self.planned.sort_by_key(|application| application.rule);
        std::mem::take(&mut self.planned)
    }
}
