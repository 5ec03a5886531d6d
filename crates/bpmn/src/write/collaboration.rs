//! Writes all generated models into one file: a pool for each, and message flows between them.

use std::sync::Arc;

use unbraid_diagram::{Collaboration, MessageEnd, MessageFlow, Pool, PoolOptions};
use unbraid_model::{Derived, GeneratedKind, IdPool, Stage, Step, ub};

use super::document::Document;
use super::draft::{Draft, cancel_events};
use super::renaming::Renaming;
use super::xml::Spacing;
use super::{foreign, projection};

/// In place of a model's stage, so that nobody takes the file for a global model.
const STAGE: &str = "collaboration";

/// The local models and the on-chain model as one collaboration, for no engine in particular.
pub fn write_collaboration(derived: &Derived) -> String {
    let mut options = PoolOptions::default();
    options.for_modellers = true;
    let mut picture = unbraid_diagram::collaboration(derived, &options);
    let (drafts, ids) = drafts(derived, &mut picture.pools);
    let Some(first) = drafts.first() else {
        unreachable!("whoever starts the process has a model");
    };
    let mut document = Document::new(first, Spacing::Indented);
    document.ids = ids;
    document.written_ids = derived.psa.id_pool();
    document.roots = foreign::Roots::of(drafts.iter().map(|it| it.process.foreign.as_deref()));
    document.root_attributes(STAGE);
    let parts = document.collaboration(derived, &picture, &drafts);
    for (position, draft) in drafts.iter().enumerate() {
        document.turn_to(draft);
        document.process(position == 0);
    }
    document.root_elements();
    document.named_root_elements();
    document.pools(&parts, &picture);
    for draft in &drafts {
        document.turn_to(draft);
        document.private_diagrams();
    }
    document.close()
}

/// A draft for each pool, and all their ids. The pools' shapes are renamed as their nodes are.
fn drafts(derived: &Derived, pools: &mut [Pool]) -> (Vec<Draft>, IdPool) {
    let locals = derived.parts.locals.iter();
    let model_of = |pool: &Pool| match locals.clone().find(|it| it.actor == pool.owner) {
        Some(local) => Some(&local.process),
        None => derived.parts.chain.as_ref(),
    };
    let drafts =
        (pools.iter()).filter_map(|it| Some(projection(derived, model_of(it)?, &it.owner)));
    let mut drafts: Vec<Draft> = drafts.collect();
    // The PsA has every id but those of cancel events.
    let mut ids = Draft::new(&derived.psa, Stage::Psa).ids;
    for cancel in drafts.iter().flat_map(|it| cancel_events(&it.process)) {
        ids.reserve(cancel.id.clone());
        ids.reserve(cancel.message.clone());
    }

    // The chain keeps its ids, since `ub:waitFor` names them.
    let mut both: Vec<_> = pools.iter_mut().zip(&mut drafts).collect();
    both.sort_by_key(|(pool, _)| !pool.owner.is_chain());
    let mut seen = IdPool::default();
    seen.reserve(derived.psa.id.clone());
    for (pool, draft) in both {
        let renaming = Renaming::apply(&mut draft.process, &pool.owner, &mut seen, &mut ids);
        (pool.content).rename(&|id| renaming.of(id), &|id| renaming.of(id));
        draft.ids = ids;
        draft.bind_for_modellers();
        ids = std::mem::take(&mut draft.ids);
    }
    (drafts, ids)
}

/// The ids of a collaboration and of what is in it, in the order of the picture.
struct Parts {
    id: Arc<str>,
    participants: Vec<Arc<str>>,
    flows: Vec<Arc<str>>,
}

impl Document<'_> {
    fn collaboration(
        &mut self,
        whole: &Derived,
        picture: &Collaboration,
        drafts: &[Draft],
    ) -> Parts {
        let id = self.fresh_id(&[whole.psa.id.as_str(), STAGE]);
        self.xml.open("bpmn:collaboration").attribute("id", &id);
        self.xml.name(&whole.psa.name);
        let participants = picture.pools.iter().zip(drafts);
        let participants = participants.map(|(pool, draft)| self.participant(pool, draft));
        let participants: Vec<_> = participants.collect();
        // Message flows come in the order of their steps.
        let mut steps = whole.psa.leaves();
        let flows = picture.messages.iter().map(|flow| {
            let kind = steps.find_map(|step| match step {
                Step::Generated(step) if step.id == flow.step => Some(&step.kind),
                _ => None,
            });
            self.message_flow(flow, kind, &participants)
        });
        let flows = flows.collect();
        self.xml.close();
        Parts {
            id,
            participants,
            flows,
        }
    }

    fn participant(&mut self, pool: &Pool, draft: &Draft) -> Arc<str> {
        let id = self.fresh_id(&[pool.owner.as_str(), "pool"]);
        self.xml
            .open("bpmn:participant")
            .attribute("id", &id)
            .name(pool.shape.actor.as_ref().map_or("", |party| &party.name))
            .attribute("processRef", draft.process.id.as_str())
            .own(ub::ACTOR, pool.owner.as_str())
            .close();
        id
    }

    /// It has no `messageRef`, since modellers would write the message's name across other shapes.
    fn message_flow(
        &mut self,
        flow: &MessageFlow,
        kind: Option<&GeneratedKind>,
        participants: &[Arc<str>],
    ) -> Arc<str> {
        let id = self.fresh_id(&[flow.step.as_str(), "flow"]);
        self.xml.open("bpmn:messageFlow").attribute("id", &id);
        for (name, MessageEnd { pool, node, .. }) in
            [("sourceRef", &flow.source), ("targetRef", &flow.target)]
        {
            // A task is in one pool only, and so has kept its id.
            let end = node
                .as_ref()
                .map_or(&*participants[*pool], |it| it.as_str());
            self.xml.attribute(name, end);
        }
        let kind = kind.map(GeneratedKind::keyword);
        self.xml.own_optional(ub::KIND, kind).close();
        id
    }

    fn pools(&mut self, parts: &Parts, picture: &Collaboration) {
        self.open_plane(&parts.id);
        for (pool, id) in picture.pools.iter().zip(&parts.participants) {
            self.strip(id, pool.shape.bounds);
            self.drawings(&pool.content);
        }
        for (flow, id) in picture.messages.iter().zip(&parts.flows) {
            self.edge(id, &flow.waypoints, None);
        }
        self.xml.close().close();
    }
}
