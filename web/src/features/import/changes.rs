//! Shows on the model what Unbraid added, or put into a row.

use std::fmt::Write;

use leptos::prelude::*;
use rustc_hash::FxHashSet;
use unbraid_diagram::{Key, Point, Rect};
use unbraid_model::Element;
use unbraid_worker::jobs::{Change, Link};

use super::importer;
use super::private::OpenPrivatePart;
use crate::canvas::{DiagramSignal, Marks};
use crate::state::use_app;

/// The sign of one kind of change.
pub(super) struct Sign {
    pub(super) change: Change,
    pub(super) name: &'static str,
    meaning: &'static str,
    class: &'static str,
    /// From its middle.
    path: &'static str,
}

pub(super) const SIGNS: [Sign; 2] = [
    Sign {
        change: Change::Added,
        name: "Added by Unbraid",
        meaning: "After an import, an unfilled shape with this sign is one that your diagram lacks, or a copy of one of its tasks.",
        class: "sign-added",
        path: "m0-4.5v9m-3.9-6.75l7.8 4.5m0-4.5l-7.8 4.5",
    },
    Sign {
        change: Change::InRow,
        name: "Put into a row",
        meaning: "After an import, this runs before or after work that your diagram has beside it.",
        class: "sign-row",
        path: "m-4 0h8m-3.5-3.5l3.5 3.5l-3.5 3.5",
    },
];

impl Sign {
    /// Two paths for all places, however many there are.
    pub(super) fn at(&self, places: &[Point]) -> String {
        if places.is_empty() {
            return String::new();
        }
        let (mut discs, mut glyphs) = (String::new(), String::new());
        for Point { x, y } in places {
            _ = write!(discs, "M{x} {y}m0-8a8 8 0 1 0 .01 0z");
            _ = write!(glyphs, "M{x} {y}{}", self.path);
        }
        let class = self.class;
        format!(r#"<g class="import-sign {class}"><path d="{discs}"/><path d="{glyphs}"/></g>"#)
    }

    /// At the upper left of a shape, where the editor puts nothing else.
    pub(super) fn place(&self, shape: Rect, is_round: bool) -> Point {
        let inset = if is_round { shape.width / 10 } else { -1 };
        let beside = if self.change == Change::InRow { 18 } else { 0 };
        shape.origin() + Point::new(inset + beside, inset - beside / 3)
    }

    pub(super) fn picture(&self) -> String {
        let sign = self.at(&[Point::new(9, 9)]);
        format!(r#"<svg width="18" height="18" aria-hidden="true">{sign}</svg>"#)
    }
}

/// The picture, name and meaning of each sign.
pub(crate) fn legend() -> impl Iterator<Item = (String, &'static str, &'static str)> {
    (SIGNS.into_iter()).map(|it| (it.picture(), it.name, it.meaning))
}

/// Tracked.
fn with_links<T: Default>(then: impl FnOnce(&[Link]) -> T) -> T {
    let imported = importer().current();
    imported.map(|it| then(&it.links)).unwrap_or_default()
}

/// Leaves what Unbraid added unfilled. Tracked.
pub(crate) fn marks() -> Marks {
    with_links(|links| {
        let added = links.iter().filter(|it| it.is(Change::Added));
        let key = |link: &Link| Key::Shape(link.element.id().into());
        added.map(|it| (key(it), "added-by-import")).collect()
    })
}

/// For the overlay of a canvas with the global model.
#[component]
pub(crate) fn ChangeSigns(diagram: DiagramSignal) -> impl IntoView {
    let markup = Memo::new(move |_| {
        with_links(|links| {
            let diagram = diagram.get().unwrap_or_default();
            let draw = |sign: &Sign| {
                let changed = links.iter().filter(|it| it.is(sign.change));
                let ids: FxHashSet<&str> = changed.map(|it| it.element.id()).collect();
                let shapes = diagram
                    .shapes
                    .iter()
                    .filter(|it| ids.contains(it.id.as_str()));
                let places = shapes
                    .map(|it| sign.place(it.bounds, it.kind.is_event() || it.kind.is_gateway()));
                sign.at(&Vec::from_iter(places))
            };
            SIGNS.iter().map(draw).collect::<String>()
        })
    });
    view! { <g inner_html=move || markup.get() /> }
}

/// What the import did with the element that was selected last. Tracked.
pub(super) fn remark() -> Option<String> {
    let element: Element = use_app().selection.elements.read().last()?.clone();
    with_links(|links| {
        let link = links.iter().find(|it| it.element == element)?;
        let sentences = Vec::from_iter(link.changes.iter().map(|it| it.1.as_str()));
        (!sentences.is_empty()).then(|| sentences.join(" "))
    })
}

/// For the inspector: what the import did with the selection, and the way into a private part.
#[component]
pub(crate) fn ImportRemarks() -> impl IntoView {
    view! {
        {|| remark().map(|text| view! { <p class="note">{text}</p> })}
        <OpenPrivatePart />
    }
}
