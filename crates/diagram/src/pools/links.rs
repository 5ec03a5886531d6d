//! Which shapes message flows join, before any of them has its place.

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_model::{GeneratedKind, Item, NodeId, Psa, Step};

use super::content::{Content, Side};
use crate::{Shape, ShapeKind};

/// From the middle of a task to where its bent message flows leave it.
pub(super) const PORT_OFFSET: i32 = 24;

/// A shape, by the position of its pool and its position there.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub(super) pool: usize,
    pub(super) shape: usize,
}

impl Place {
    pub(super) fn shape_in(self, pools: &[Content]) -> &Shape {
        &pools[self.pool].diagram.shapes[self.shape]
    }
}

/// Where each node is drawn. Gateways and sub-processes are in several pools.
pub(super) struct Copies(FxHashMap<NodeId, Vec<Place>>);

impl Copies {
    pub(super) fn of(pools: &[Content]) -> Self {
        let mut copies = FxHashMap::<_, Vec<_>>::default();
        for (pool, content) in pools.iter().enumerate() {
            for (shape, drawn) in content.diagram.shapes.iter().enumerate() {
                let places = copies.entry(drawn.id.clone()).or_default();
                places.push(Place { pool, shape });
            }
        }
        Self(copies)
    }

    pub(super) fn all(&self, node: &NodeId) -> &[Place] {
        self.0.get(node).map_or(&[], Vec::as_slice)
    }
}

/// A message, a transaction, or what a participant takes from the chain.
pub(super) struct Link {
    /// The send, sign or reverse oracle that it stands for.
    pub(super) step: NodeId,
    pub(super) source_pool: usize,
    pub(super) start: Start,
    /// The flow arrives at the middle of this shape.
    pub(super) target: Place,
    /// If not, it ends at the edge of the target's pool.
    pub(super) enters_target: bool,
}

/// How a message flow begins.
#[derive(Clone, Copy)]
pub(super) enum Start {
    /// At this task, which stands right above or below the target.
    Straight(Place),
    /// At this task. It runs sideways between that task's pool and the next.
    Bent(Place),
    /// At the pool's edge, and no earlier than this shape. BPMN lets no message leave a gateway, a
    /// start or a catch event.
    Edge(Option<Place>),
}

impl Link {
    /// The sides on which it leaves and arrives.
    pub(super) fn sides(&self) -> (Side, Side) {
        match self.source_pool < self.target.pool {
            true => (Side::Bottom, Side::Top),
            false => (Side::Top, Side::Bottom),
        }
    }

    /// The shape that it enters.
    pub(super) fn entered(&self) -> Option<Place> {
        self.enters_target.then_some(self.target)
    }

    /// The task that it leaves.
    pub(super) fn source(&self) -> Option<Place> {
        match self.start {
            Start::Straight(source) | Start::Bent(source) => Some(source),
            Start::Edge(_) => None,
        }
    }
}

/// The links in the order of their steps. No shape is the target of two.
pub(super) fn find(psa: &Psa, pools: &[Content], copies: &Copies) -> Vec<Link> {
    let chain = pools.iter().position(|pool| pool.owner.is_chain());
    let steps = psa.leaves().filter_map(|step| match step {
        Step::Generated(generated) => Some(generated),
        Step::Task(_) => None,
    });
    let steps: Vec<_> = steps.collect();
    let receives = steps.iter().filter_map(|step| match &step.kind {
        GeneratedKind::Receive { message, .. } => Some((message, &step.id)),
        _ => None,
    });
    let receives: FxHashMap<&NodeId, &NodeId> = receives.collect();
    let only = |node: &NodeId| copies.all(node).first().copied();
    let on_chain = |node: &NodeId| {
        let mut places = copies.all(node).iter().copied();
        places.find(|place| Some(place.pool) == chain)
    };

    let neighbours = neighbours(psa);
    let mut targets = FxHashSet::default();
    let links = steps.iter().filter_map(|step| {
        let own = only(&step.id)?;
        let (source_pool, source, target) = match &step.kind {
            GeneratedKind::Send { message, .. } => {
                (own.pool, Some(own), only(receives.get(message)?)?)
            }
            GeneratedKind::Sign { target } => (own.pool, Some(own), on_chain(target)?),
            GeneratedKind::ReverseOracle { wait_for } => {
                let awaited = wait_for.as_ref().and_then(|it| on_chain(&it.node));
                (chain?, awaited, own)
            }
            GeneratedKind::Receive { .. }
            | GeneratedKind::Start { .. }
            | GeneratedKind::End { .. }
            | GeneratedKind::Oracle
            | GeneratedKind::DataHelper => return None,
        };
        targets.insert(target);
        let shape = |place: Place| place.shape_in(pools);
        let start = match source.filter(|&it| is_task(shape(it))) {
            None => Start::Edge(source),
            Some(task) if targets.contains(&task) => Start::Bent(task),
            Some(task) => match neighbours.contains(&(&shape(task).id, &shape(target).id)) {
                true => Start::Straight(task),
                false => Start::Bent(task),
            },
        };
        Some(Link {
            step: step.id.clone(),
            source_pool,
            start,
            target,
            enters_target: !shape(target).kind.is_gateway(),
        })
    });
    links.collect()
}

fn is_task(shape: &Shape) -> bool {
    matches!(shape.kind, ShapeKind::Task | ShapeKind::Generated)
}

/// Each item with the one that directly follows it.
fn neighbours(psa: &Psa) -> FxHashSet<(&NodeId, &NodeId)> {
    let sequences = psa.items().flat_map(Item::sequences).chain([&psa.body[..]]);
    let pairs = sequences.flat_map(|items| items.array_windows());
    pairs.map(|[one, next]| (one.id(), next.id())).collect()
}

/// Moves labels and data out of the way of the links. Bent ones come last, as they need more room.
pub(super) fn make_way(links: &[Link], pools: &mut [Content]) {
    let mut clear = |at: Place, side, spread| pools[at.pool].make_way(at.shape, side, spread);
    for link in links {
        let (leaving, arriving) = link.sides();
        if let Start::Straight(source) = link.start {
            clear(source, leaving, 0);
        }
        if link.enters_target {
            clear(link.target, arriving, 0);
        }
    }
    for link in links {
        if let Start::Bent(source) = link.start {
            clear(source, link.sides().0, PORT_OFFSET);
        }
    }
}
