//! The ways on from a frame or a first event, and the events at which they begin.

use unbraid_model::{ActorId, CatchEvent, Element, Item, Leaf, NodeId, Outcome, SequenceId};

use super::block::Source;
use super::builder::Builder;
use super::symbol::{BESIDE_FLOW, EVENT_SIZE, caption, size_boundary};
use crate::{Figure, Icon, Shape, ShapeKind, notation::CANCEL_NAME};

/// From the right edge of a task or frame to its nearest event, which clears the round corner.
const CORNER: i32 = 12;
/// Between events on a border, and between one's text and the flow out of the next.
const EVENT_GAP: i32 = 8;

pub(super) struct Way<'a, L> {
    pub(super) id: SequenceId,
    pub(super) label: &'a str,
    pub(super) items: &'a [Item<L>],
    pub(super) ends_early: bool,
    begin: Begin<'a>,
}

#[derive(Clone, Copy)]
enum Begin<'a> {
    /// The work of a frame has ended.
    Done,
    /// With its position among the gateway's events.
    Catch(usize, &'a CatchEvent),
    Boundary(&'a CatchEvent),
    Cancel(&'a NodeId),
}

/// The ways from the top. That of finished work comes first, since it runs straight on.
pub(super) fn ways_of<'a, L: Leaf>(figure: &Figure<'a, L>) -> Vec<Way<'a, L>> {
    let item = figure.item;
    let frame = match item {
        Item::Sub(sub) => sub.frame.as_deref(),
        _ => None,
    };
    let begin = |outcome: Option<&Outcome>| {
        let mut events = item.events().iter().enumerate();
        match events.find(|(_, it)| Some(&it.outcome) == outcome) {
            Some((_, event)) if frame.is_some() => Begin::Boundary(event),
            Some((position, event)) => Begin::Catch(position, event),
            None => Begin::Done,
        }
    };
    if let Some(block) = figure.ways {
        let way = |(position, branch): (usize, &'a unbraid_model::Branch<L>)| Way {
            id: SequenceId::Branch(block.split.id.clone(), position),
            label: branch.label(),
            items: &branch.items,
            ends_early: branch.ends_early(),
            begin: begin(branch.outcome.as_ref()),
        };
        let mut ways: Vec<_> = block.branches.iter().enumerate().map(way).collect();
        if let Some(done) = ways.iter().position(|it| matches!(it.begin, Begin::Done)) {
            ways[..=done].rotate_right(1);
        }
        return ways;
    }
    let done = frame.map(|_| (Begin::Done, ""));
    let events = (item.events().iter()).map(|it| (begin(Some(&it.outcome)), it.outcome.as_str()));
    let cancel = frame.and_then(|it| Some((Begin::Cancel(&it.cancel()?.id), "")));
    let way = |(position, (begin, label))| Way {
        id: SequenceId::Branch(item.id().clone(), position),
        label,
        items: &[],
        ends_early: false,
        begin,
    };
    let begins = done.into_iter().chain(events).chain(cancel);
    begins.enumerate().map(way).collect()
}

/// Events that are measured before their task or frame, and added to the diagram after it.
pub(super) struct Events {
    /// How much of the lower edge they take, from the right.
    pub(super) border: i32,
    waiting: std::vec::IntoIter<Waiting>,
}

enum Waiting {
    Done,
    Catch(usize, Shape, String),
    Boundary(i32, Shape),
}

impl Builder<'_> {
    /// Lines boundary events up from the right, so that the flows to lower ways cross no others.
    pub(super) fn events<L>(&self, ways: &[Way<'_, L>], host: &NodeId, actor: &ActorId) -> Events {
        let mut inset = 0;
        let mut waiting = Vec::with_capacity(ways.len());
        for way in ways {
            let (id, kind, icon, text) = match way.begin {
                Begin::Done => {
                    waiting.push(Waiting::Done);
                    continue;
                }
                Begin::Catch(_, event) => described(event, ShapeKind::Catch),
                Begin::Boundary(event) => described(event, ShapeKind::Boundary),
                Begin::Cancel(id) => (id, ShapeKind::Cancel, Icon::Message, CANCEL_NAME.to_owned()),
            };
            let mut shape = self.shape(id, kind, Some(actor));
            shape.icon = Some(icon);
            if let Begin::Catch(position, _) = way.begin {
                waiting.push(Waiting::Catch(position, shape, text));
                continue;
            }
            shape.host = Some(host.clone());
            shape.part_of = (kind == ShapeKind::Cancel).then(|| host.clone());
            size_boundary(&mut shape, &text);
            let notes = BESIDE_FLOW + self.width_of_notes(&Element::from(id));
            inset += match inset {
                0 => CORNER + EVENT_SIZE,
                _ => EVENT_SIZE.max(shape.extent().right().max(notes) - EVENT_SIZE / 2) + EVENT_GAP,
            };
            waiting.push(Waiting::Boundary(inset, shape));
        }
        Events {
            border: if inset == 0 { 0 } else { inset + EVENT_GAP },
            waiting: waiting.into_iter(),
        }
    }
}

fn described(event: &CatchEvent, kind: ShapeKind) -> (&NodeId, ShapeKind, Icon, String) {
    let text = caption(&event.name, &event.trigger);
    (&event.id, kind, Icon::from(&event.trigger), text)
}

impl Events {
    /// Adds the event of the next way, if that has one.
    pub(super) fn next_source(&mut self, builder: &mut Builder<'_>) -> Source {
        match self.waiting.next() {
            Some(Waiting::Catch(exit, shape, text)) => {
                Source::Catch(exit, builder.symbol(shape, &text))
            }
            Some(Waiting::Boundary(inset, shape)) => {
                Source::Boundary(inset, builder.add(shape, builder.diagram.data.len()))
            }
            Some(Waiting::Done) | None => Source::Split(0),
        }
    }
}
