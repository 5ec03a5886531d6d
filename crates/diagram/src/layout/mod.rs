//! Computes the geometry of a process, in three passes that each visit a node at most once.
//!
//! Reading the tree gives every shape its size, and every piece the footprint it has in one row.
//! Fitting wraps the pieces that are too wide. Placing moves the shapes to where they belong and
//! draws the flows. Only the first pass is generic.

mod block;
mod builder;
mod card;
mod data;
mod frame;
mod piece;
mod sequence;
mod symbol;

use unbraid_model::{Item, Leaf, Process, SequenceId};

use crate::{Diagram, Options, Point, ShapeKind};
use block::{Block, Branch};
use builder::Builder;
use frame::Frame;
use piece::Piece;
use sequence::Sequence;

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
    finish(pieces, builder.diagram, options)
}

fn read_items<L: Leaf>(items: &[Item<L>], builder: &mut Builder<'_>, pieces: &mut Vec<Piece>) {
    pieces.reserve(items.len() + 2);
    for item in items {
        let piece = match item {
            Item::Leaf(leaf) if builder.options.events.contains(item.id()) => {
                builder.unowned(ShapeKind::End, item.id(), leaf.view().label())
            }
            Item::Leaf(leaf) => builder.leaf(leaf.view()),
            Item::Block(block) => {
                let split = builder.split(&block.kind, &block.split);
                let mut branches = Vec::with_capacity(block.branches.len());
                for (position, branch) in block.branches.iter().enumerate() {
                    let mut pieces = Vec::new();
                    read_items(&branch.items, builder, &mut pieces);
                    branches.push(Branch::new(
                        &block.split.id,
                        position,
                        branch.label(),
                        pieces,
                    ));
                }
                Block::piece(split, branches, builder.join(&block.kind, &block.join))
            }
            Item::Sub(sub) => {
                let mut frame = Frame::open(
                    builder,
                    &sub.id,
                    &sub.name,
                    &sub.actor,
                    sub.repeat_on.as_ref(),
                    &sub.start,
                );
                read_items(&sub.body, builder, &mut frame.pieces);
                frame.close(builder, &sub.end)
            }
        };
        pieces.push(piece);
    }
}

fn finish(pieces: Vec<Piece>, mut diagram: Diagram, options: &Options) -> Diagram {
    let mut root = Sequence::new(SequenceId::Root, pieces, 1);
    let left = MARGIN + root.footprint.left;
    root.fit(options.width.max(0) - left - MARGIN);
    let entry = Point::new(left, MARGIN + root.footprint.above);
    diagram.width = entry.x + root.footprint.reach() + MARGIN;
    diagram.height = entry.y + root.footprint.below + MARGIN;
    diagram.flows.reserve(diagram.shapes.len() * 5 / 4);
    root.place(entry, &mut diagram);
    diagram
}
