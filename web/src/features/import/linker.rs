//! Links the selection to the file's own diagram.

use std::sync::Arc;

use leptos::prelude::*;
use unbraid_bpmn::{Original, SpotKind};
use unbraid_diagram::Point;
use unbraid_model::Element;
use unbraid_worker::jobs::{Change, Link};
use web_sys::KeyboardEvent;

use super::Imported;
use super::changes::{self, SIGNS};
use super::original::{go_to, highlight};
use crate::browser;
use crate::state::Viewport;
use crate::state::use_app;

/// Translates between the page's selection and the spots of the original.
#[derive(Clone, Copy)]
pub(super) struct Linker {
    imported: StoredValue<Arc<Imported>>,
    original: StoredValue<Arc<Original>>,
    /// The spot that the user went to, and the selection that this made.
    visit: RwSignal<Option<(usize, Vec<Element>)>>,
    is_pointed_at: StoredValue<bool>,
}

impl Linker {
    pub(super) fn new(imported: &Arc<Imported>, original: &Arc<Original>) -> Self {
        let linker = Self {
            imported: StoredValue::new(imported.clone()),
            original: StoredValue::new(original.clone()),
            visit: RwSignal::new(None),
            is_pointed_at: StoredValue::new(false),
        };
        Effect::new(move || {
            if linker.visited().is_none() && linker.visit.read_untracked().is_some() {
                linker.visit.set(None);
            }
        });
        linker
    }

    /// Keeps the selection in sight.
    pub(super) fn follow_selection(self, viewport: Viewport) {
        Effect::new(move || {
            let lit = self.lit();
            let place = self.visited().or(lit.first().map(|it| it.0));
            if let Some(bounds) = place.map(|it| self.original.read_value().spots[it].bounds) {
                // A click must not move what is under the pointer.
                match self.is_pointed_at.get_value() && self.visited().is_some() {
                    true => viewport.reveal(bounds),
                    false => go_to(viewport, bounds),
                }
            }
        });
    }

    /// The spot that the user went to, for as long as the selection is the one it made. Tracked.
    fn visited(self) -> Option<usize> {
        let selected = use_app().selection.elements.get();
        let (spot, made) = self.visit.get()?;
        (made == selected).then_some(spot)
    }

    fn select(self, spot: Option<usize>) {
        let (app, imported) = (use_app(), self.imported.get_value());
        let model = app.document.model.get_untracked();
        let ids = model.id_pool();
        let concerns = |link: &&Link| {
            spot.is_some_and(|it| link.spots.contains(&it)) && ids.contains(link.element.id())
        };
        let (own, others): (Vec<&Link>, Vec<&Link>) =
            (imported.links.iter().filter(concerns)).partition(|it| it.own == spot);
        let mut elements = Vec::from_iter(others.iter().chain(&own).map(|it| it.element.clone()));
        app.document.ties.read_untracked().show(&mut elements);
        self.visit.set(spot.map(|it| (it, elements.clone())));
        app.selection.set(elements);
    }

    /// Takes the smallest shape at a point, or a message flow that passes it.
    pub(super) fn click(self, point: Point) {
        let original = self.original.get_value();
        let hits = (original.spots.iter().enumerate())
            .filter(|(_, it)| it.kind != SpotKind::Sequence && it.covers(point));
        let best = hits.min_by_key(|(_, it)| match it.kind {
            // It wins over an open sub-process, and over no task.
            SpotKind::Message => 250,
            _ => it.bounds.width,
        });
        self.is_pointed_at.set_value(true);
        self.select(best.map(|it| it.0));
    }

    pub(super) fn press(self, event: &KeyboardEvent) {
        if event.default_prevented() || event.alt_key() || !browser::happened_in(event, ".canvas") {
            return;
        }
        let original = self.original.get_value();
        let mut stops =
            (0..original.spots.len()).filter(|it| original.spots[*it].kind != SpotKind::Sequence);
        let from = untrack(|| self.visited().or(self.lit().first().map(|it| it.0)));
        let to = match (event.key().as_str(), from) {
            ("ArrowRight", Some(from)) => stops.find(|it| *it > from).or(Some(from)),
            ("ArrowLeft", Some(from)) => stops.rfind(|it| *it < from).or(Some(from)),
            ("Home" | "ArrowLeft" | "ArrowRight", _) => stops.next(),
            ("End", _) => stops.next_back(),
            _ => return,
        };
        event.prevent_default();
        self.is_pointed_at.set_value(false);
        self.select(to);
    }

    /// The spots of the selection, each with whether it is a selected element itself. Tracked.
    fn lit(self) -> Vec<(usize, bool)> {
        let (selected, imported) = (
            use_app().selection.elements.get(),
            self.imported.get_value(),
        );
        let mut lit = Vec::<(usize, bool)>::new();
        for element in selected.iter().rev() {
            for link in imported.links.iter().filter(|it| it.element == *element) {
                for &spot in &link.spots {
                    if lit.iter().all(|it| it.0 != spot) {
                        lit.push((spot, link.own == Some(spot)));
                    }
                }
            }
        }
        lit
    }

    /// Tracked.
    pub(super) fn highlights(self) -> String {
        let (imported, original) = (self.imported.get_value(), self.original.get_value());
        let (visited, mut out) = (self.visited(), String::new());
        let others = self.lit().into_iter().filter(|it| Some(it.0) != visited);
        for (spot, is_selected) in others.chain(visited.map(|it| (it, true))) {
            let class = if is_selected { "selected" } else { "linked" };
            highlight(&mut out, &original.spots[spot], class);
        }
        for sign in SIGNS.into_iter().filter(|it| it.change == Change::InRow) {
            let changed = imported.links.iter().filter(|it| it.is(sign.change));
            let spots = changed.filter_map(|it| Some(&original.spots[*it.spots.first()?]));
            let places = spots.map(|it| sign.place(it.bounds, it.kind == SpotKind::Round));
            out += &sign.at(&Vec::from_iter(places));
        }
        out
    }

    /// What became of the spot that the user went to, or where the selection comes from. Tracked.
    pub(super) fn caption(self) -> String {
        let (original, remark) = (self.original.get_value(), changes::remark());
        let name = |spot: usize| &original.spots[spot].description;
        let lit = self.lit();
        let sentence = match (self.visited(), lit.first()) {
            (Some(spot), None) => {
                format!("The {} has no shape of its own in the model.", name(spot))
            }
            (Some(spot), _) if original.spots[spot].kind == SpotKind::Message => {
                format!(
                    "Unbraid derives the {} between the selected steps.",
                    name(spot)
                )
            }
            (Some(spot), _) if lit.contains(&(spot, true)) => format!("Your {}.", name(spot)),
            (Some(spot), _) => {
                return format!("The {} went into the selected steps.", name(spot));
            }
            (None, Some(&(spot, true))) => format!("Your {}.", name(spot)),
            (None, _) => String::new(),
        };
        format!("{sentence} {}", remark.unwrap_or_default())
    }
}
