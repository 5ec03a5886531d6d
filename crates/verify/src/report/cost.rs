//! Counts steps along the cheapest and the dearest way through the PsA.

use unbraid_model::{BlockKind, Derived, GeneratedKind, Item, Step};

use super::{Cost, Span};

pub(super) fn of(derived: &Derived) -> Cost {
    let body = &derived.psa.body;
    Cost {
        transactions: count(body, |kind| matches!(kind, GeneratedKind::Sign { .. })),
        opens_on_chain: derived.parts.chain.is_some(),
        messages: count(body, |kind| matches!(kind, GeneratedKind::Send { .. })),
        fetches: count(body, |kind| matches!(kind, GeneratedKind::DataHelper)),
    }
}

fn count(items: &[Item<Step>], counts: fn(&GeneratedKind) -> bool) -> Span {
    let of_item = |item: &Item<Step>| {
        let inside = item.sequences().map(|items| count(items, counts));
        match item {
            Item::Leaf(Step::Generated(step)) if counts(&step.kind) => Span { fewest: 1, most: 1 },
            Item::Block(block) => match block.kind {
                BlockKind::Exclusive(_) => inside.reduce(either).unwrap_or_default(),
                BlockKind::Parallel => inside.fold(Span::default(), both),
            },
            _ => inside.fold(Span::default(), both),
        }
    };
    items.iter().map(of_item).fold(Span::default(), both)
}

fn both(a: Span, b: Span) -> Span {
    Span {
        fewest: a.fewest + b.fewest,
        most: a.most + b.most,
    }
}

fn either(a: Span, b: Span) -> Span {
    Span {
        fewest: a.fewest.min(b.fewest),
        most: a.most.max(b.most),
    }
}
