//! Computes the geometry of a process, in three passes that each visit a node at most once.
//!
//! Reading the tree gives every shape its size, and every piece the footprint it has in one row.
//! Fitting wraps the pieces that are too wide. Placing moves the shapes to where they belong and
//! draws the flows. Only the first pass is generic. For lanes, `lanes` does the other two.

mod block;
mod builder;
mod card;
mod data;
mod early_ends;
mod fold;
mod frame;
mod lanes;
mod notes;
mod piece;
mod sequence;
mod symbol;
mod ways;

use unbraid_model::{ActorId, Item, Leaf, NodeId, Process, Reminder, SequenceId};

use crate::{Diagram, Figure, FlowRole, Options, Point, ShapeKind, figures};
use block::{Block, Branch, Source, Stacking};
use builder::Builder;
use frame::Frame;
use piece::Piece;
use sequence::Sequence;
use ways::ways_of;

/// The free border around a diagram.
const MARGIN: i32 = 24;

/// Lays out a process of any stage. It need not pass the checks.
///
/// No two shapes or labels overlap, no flow or association crosses either, and the same input
/// gives the same diagram.
pub fn layout<L: Leaf>(process: &Process<L>, options: &Options) -> Diagram {
    let mut builder = Builder::new(&process.actors, &process.data, options);
    let mut pieces = vec![match &process.trigger {
        Some(trigger) => builder.trigger(trigger.view()),
        None => builder.event(ShapeKind::Start, &process.start),
    }];
    read_items(&process.body, &mut builder, &mut pieces);
    pieces.push(builder.event(ShapeKind::End, &process.end));
    let mut root = Sequence::new(SequenceId::Root, pieces, 1);
    let loose_notes = builder.loose_notes(&process.id);
    if options.lanes {
        let parties = process.actors.iter().map(|it| builder.party(&it.id));
        lanes::arrange(&mut root, parties.collect(), &mut builder.diagram);
    } else {
        arrange_in_rows(root, options.width, &mut builder.diagram);
    }
    builder.attach_early_ends();
    notes::append(loose_notes, &mut builder.diagram);
    builder.diagram
}

fn read_items<L: Leaf>(items: &[Item<L>], builder: &mut Builder<'_>, pieces: &mut Vec<Piece>) {
    pieces.reserve(items.len() + 2);
    for figure in figures(items) {
        let mut piece = match figure.meeting() {
            Some(meeting) => read_ways(&figure, meeting, builder),
            None => read_item(figure.shown(), 0, builder),
        };
        let kept = builder.kept_wrapping(piece.first);
        piece.begins_row = kept.map(|it| it.begins_row);
        pieces.push(piece);
    }
}

/// The right end of a task's or sub-process's lower edge stays free for `border` pixels of events.
fn read_item<L: Leaf>(item: &Item<L>, border: i32, builder: &mut Builder<'_>) -> Piece {
    if let Some(piece) = builder.folded(item, border) {
        return piece;
    }
    match item {
        Item::Leaf(leaf) if builder.options.events.contains(item.id()) => {
            builder.unowned(ShapeKind::End, item.id(), leaf.view().label())
        }
        Item::Leaf(leaf) => builder.leaf(leaf.view(), border),
        Item::Block(block) => {
            let split = builder.split(&block.kind, &block.split);
            let mut branches = Vec::with_capacity(block.branches.len());
            for (position, branch) in block.branches.iter().enumerate() {
                let id = SequenceId::Branch(block.split.id.clone(), position);
                let mut pieces = Vec::new();
                read_items(&branch.items, builder, &mut pieces);
                if branch.ends_early() {
                    pieces.extend(builder.early_end(&block.join.id));
                }
                branches.push(Branch::new(
                    id,
                    Source::Split(position),
                    branch.label(),
                    pieces,
                ));
            }
            let join = builder.join(&block.kind, &block.join);
            Block::piece(split, branches, join, FlowRole::Sequence, Stacking::Never)
        }
        Item::Sub(sub) => {
            let repeat_on = sub.repeat_on.as_ref();
            let mut frame = Frame::open(
                builder, &sub.id, &sub.name, &sub.actor, repeat_on, &sub.start,
            );
            read_items(&sub.body, builder, &mut frame.pieces);
            frame.end(builder, &sub.end);
            let reminders = sub.reminders.iter();
            let reminders = reminders.map(|it| read_reminder(it, &sub.actor, builder));
            let reminders = reminders.collect();
            frame.close(builder, reminders, border)
        }
    }
}

fn read_reminder<L: Leaf>(
    reminder: &Reminder<L>,
    actor: &ActorId,
    builder: &mut Builder<'_>,
) -> Piece {
    let Reminder {
        id,
        name,
        timer,
        start,
        ..
    } = reminder;
    let mut frame = Frame::open_reminder(builder, id, name, actor);
    frame
        .pieces
        .push(builder.reminder_start(start, timer.as_ref(), actor));
    read_items(&reminder.body, builder, &mut frame.pieces);
    frame.end(builder, &reminder.end);
    frame.close(builder, Vec::new(), 0)
}

/// A frame or first event, from where it begins to the gateway in which its ways meet.
fn read_ways<L: Leaf>(
    figure: &Figure<'_, L>,
    meeting: &NodeId,
    builder: &mut Builder<'_>,
) -> Piece {
    if let Some(piece) = builder.folded_ways(figure) {
        return piece;
    }
    let actor = figure.item.entry_actor();
    let ways = ways_of(figure);
    let mut events = builder.events(&ways, figure.shown().id(), actor);
    let head = read_item(figure.shown(), events.border, builder);
    let mut branches = Vec::with_capacity(ways.len());
    for way in ways {
        let source = events.next_source(builder);
        let mut pieces = Vec::new();
        read_items(way.items, builder, &mut pieces);
        if way.ends_early {
            pieces.extend(builder.early_end(meeting));
        }
        branches.push(Branch::new(way.id, source, way.label, pieces));
    }
    match figure.ways {
        Some(block) => {
            let join = builder.join(&block.kind, &block.join);
            let stacking = match builder.kept_wrapping(head.first) {
                Some(kept) if kept.has_ways_below => Stacking::Always,
                None if builder.options.stacks_ways => Stacking::IfCramped,
                _ => Stacking::Never,
            };
            Piece {
                items: 2,
                ..Block::piece(head, branches, join, FlowRole::Sequence, stacking)
            }
        }
        None => Block::piece(
            head,
            branches,
            builder.merge(meeting, figure.item.id(), actor),
            FlowRole::ToMerge,
            Stacking::Never,
        ),
    }
}

fn arrange_in_rows(mut root: Sequence, width: i32, diagram: &mut Diagram) {
    let left = MARGIN + root.footprint.left;
    root.fit(width.max(0) - left - MARGIN);
    let entry = Point::new(left, MARGIN + root.footprint.above);
    diagram.width = entry.x + root.footprint.reach() + MARGIN;
    diagram.height = entry.y + root.footprint.below + MARGIN;
    diagram.flows.reserve(diagram.shapes.len() * 5 / 4);
    root.place(entry, diagram);
}
