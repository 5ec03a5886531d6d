//! Folded blocks and sub-processes: one box in place of all that is in them.

use unbraid_model::{BlockKind, Item, Leaf, leaves_in};

use super::builder::Builder;
use super::piece::Piece;
use crate::text::{OUTER_LABEL_WIDTH, SMALL};
use crate::{Figure, Label, ShapeKind};

impl Builder<'_> {
    /// A block or a sub-process, if that is folded. The right end of the lower edge stays free for
    /// `border` pixels of events.
    pub(super) fn folded<L: Leaf>(&mut self, item: &Item<L>, border: i32) -> Option<Piece> {
        let (name, noun) = match item {
            Item::Block(block) => match block.kind {
                BlockKind::Exclusive(_) => (&block.split.name, "Exclusive block"),
                BlockKind::Parallel => (&block.split.name, "Parallel block"),
            },
            Item::Sub(sub) if sub.repeat_on.is_some() => (&sub.name, "Loop"),
            Item::Sub(sub) => (&sub.name, "Sub-process"),
            Item::Leaf(_) => return None,
        };
        let steps = || item.sequences().flat_map(leaves_in).count();
        (self.options.folded.contains(item.id()))
            .then(|| self.fold(item, [name, noun], steps(), border))
    }

    /// A first event with its ways, if that is folded.
    pub(super) fn folded_ways<L: Leaf>(&mut self, figure: &Figure<'_, L>) -> Option<Piece> {
        let (gateway, block) = (figure.item.as_leaf()?.view(), figure.ways?);
        if !self.options.folded.contains(gateway.id()) {
            return None;
        }
        let steps = block.branches.iter().flat_map(|it| leaves_in(&it.items));
        let name = Some(gateway.label()).filter(|it| *it != gateway.id().as_str());
        let names = [name.unwrap_or(""), "First event"];
        let piece = self.fold(figure.item, names, steps.count(), 0);
        Some(Piece { items: 2, ..piece })
    }

    fn fold<L: Leaf>(
        &mut self,
        item: &Item<L>,
        [name, noun]: [&str; 2],
        steps: usize,
        border: i32,
    ) -> Piece {
        let mut shape = self.shape(item.id(), ShapeKind::Folded, Some(item.entry_actor()));
        let count = format!("{steps} step{}", if steps == 1 { "" } else { "s" });
        shape.decision = Label::new(&count, SMALL, OUTER_LABEL_WIDTH);
        let name = if name.trim().is_empty() { noun } else { name };
        self.folded_box(shape, name, border)
    }
}
