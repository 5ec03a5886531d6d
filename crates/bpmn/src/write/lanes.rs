//! Writes the pool and the lanes by which other modellers show the global model's actors.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use unbraid_diagram::{Diagram, Rect, Shape};
use unbraid_model::ub;

use super::document::{Document, PartIds};

/// The strip of a pool that holds its name.
const POOL_HEAD: i32 = 30;

/// The ids of the collaboration, and of its one pool.
pub(super) struct Pool {
    pub(super) collaboration: Arc<str>,
    participant: Arc<str>,
}

impl Document<'_> {
    /// Modellers edit lanes only inside a pool.
    pub(super) fn pool(&mut self) -> Pool {
        let process = &self.draft.process;
        let [collaboration, participant] =
            ["collaboration", "pool"].map(|role| self.fresh_id(&[process.id.as_str(), role]));
        self.xml.open("bpmn:collaboration");
        self.xml.attribute("id", &collaboration);
        self.xml.open("bpmn:participant");
        self.xml.attribute("id", &participant).name(&process.name);
        self.xml.attribute("processRef", process.id.as_str());
        self.xml.close().close();
        Pool {
            collaboration,
            participant,
        }
    }

    /// BPMN lets a lane list only the process's own nodes. `ub:nodes` has those of sub-processes
    /// too, and stays as it is in other tools, so the reader can tell what was moved.
    pub(super) fn lanes(&mut self, diagram: &Diagram) {
        let id = self.fresh_id(&[self.draft.process.id.as_str(), "lanes"]);
        self.xml.open("bpmn:laneSet").attribute("id", &id);
        for (lane, members) in diagram.lanes.iter().zip(members(diagram)) {
            let id = self.fresh_id(&[lane.party.id.as_str(), "lane"]);
            let nodes: Vec<&str> = members.iter().map(|it| it.id.as_str()).collect();
            self.xml.open("bpmn:lane").attribute("id", &id);
            self.xml.name(&lane.party.name);
            self.xml.own(ub::ACTOR, lane.party.id.as_str());
            self.xml.own(ub::NODES, &nodes.join(" "));
            for member in members.iter().filter(|it| it.parent.is_none()) {
                (self.xml).text_element("bpmn:flowNodeRef", member.id.as_str());
            }
            self.xml.close();
            self.part_ids.insert(lane.key(), PartIds::new(id));
        }
        self.xml.close();
    }

    pub(super) fn lane_drawings(&mut self, diagram: &Diagram, pool: &Pool) {
        let lanes = diagram.lanes.iter().map(|it| it.bounds);
        let mut whole = lanes.reduce(Rect::union).unwrap_or_default();
        (whole.x, whole.width) = (whole.x - POOL_HEAD, whole.width + POOL_HEAD);
        self.strip(&pool.participant, whole);
        for lane in &diagram.lanes {
            if let Some(ids) = self.part_ids.remove(&lane.key()) {
                self.strip(&ids.id, lane.bounds);
            }
        }
    }
}

/// The shapes of each lane. A frame, which may reach into others, counts for its actor's.
fn members(diagram: &Diagram) -> Vec<Vec<&Shape>> {
    let lanes = &diagram.lanes;
    let positions: FxHashMap<_, _> = lanes.iter().map(|it| &it.party.id).zip(0..).collect();
    let mut members = vec![Vec::new(); lanes.len()];
    for shape in &diagram.shapes {
        let owner = shape.actor.as_ref().filter(|_| shape.kind.is_frame());
        let own = owner.and_then(|it| positions.get(&it.id).copied());
        let around = lanes.partition_point(|it| it.bounds.bottom() <= shape.bounds.centre().y);
        if let Some(members) = members.get_mut(own.unwrap_or(around)) {
            members.push(shape);
        }
    }
    members
}
