//! How the global model is shown. None of it is part of the document.

use std::collections::BTreeSet;

use leptos::prelude::*;
use rustc_hash::FxHashSet;
use unbraid_diagram::Options;
use unbraid_model::{Element, Finding, NodeId};
use unbraid_page_logic::folding;

use super::{Document, Selection};
use crate::browser;

const LANES: &str = "lanes";

#[derive(Clone, Copy)]
pub(crate) struct Presentation {
    /// The browser keeps this choice.
    pub(crate) has_lanes: RwSignal<bool>,
    /// Never hides what is selected.
    pub(crate) folded: Memo<BTreeSet<NodeId>>,
    chosen: RwSignal<BTreeSet<NodeId>>,
    document: Document,
}

impl Presentation {
    pub(super) fn new(document: Document, selection: Selection) -> Self {
        let has_lanes = RwSignal::new(browser::preference(LANES).is_some_and(|it| it == "on"));
        Effect::watch(
            move || has_lanes.get(),
            |&is_on, _, _| browser::set_preference(LANES, if is_on { "on" } else { "off" }),
            false,
        );
        let chosen = RwSignal::<BTreeSet<NodeId>>::default();
        // Derived, so that a new element has its shape by the time that its name is asked for.
        let folded = Memo::new(move |_| {
            let elements = selection.elements.read();
            let selected: FxHashSet<&str> = elements.iter().map(Element::id).collect();
            let is_selected = |node: &NodeId| selected.contains(node.as_str());
            folding::revealing(&document.model.read(), &chosen.read(), is_selected)
        });
        // What has unfolded stays so, and a new finding unfolds what it is in.
        Effect::new(move |before: Option<(u32, FxHashSet<(String, Element)>)>| {
            let (opened, now) = (document.opened.get(), blamed(&document.findings.read()));
            let mut rest = folded.get();
            match before {
                Some((earlier, before)) if earlier == opened => {
                    let new: FxHashSet<_> = now.difference(&before).map(|it| it.1.id()).collect();
                    let model = document.model.read_untracked();
                    rest = folding::revealing(&model, &rest, |it| new.contains(it.as_str()));
                }
                _ => rest.clear(),
            }
            if rest != *chosen.read_untracked() {
                chosen.set(rest);
            }
            (opened, now)
        });
        Self {
            has_lanes,
            folded,
            chosen,
            document,
        }
    }

    /// Folds an item, or unfolds it.
    pub(crate) fn toggle(self, item: NodeId) {
        self.chosen.update(|chosen| {
            if !chosen.remove(&item) {
                chosen.insert(item);
            }
        });
    }

    pub(crate) fn unfold_all(self) {
        self.chosen.update(BTreeSet::clear);
    }

    /// `options`, with the lanes, folds, notes and early ends of the open model. Tracked.
    pub(crate) fn applied_to(self, mut options: Options) -> Options {
        (options.lanes, options.folded) = (self.has_lanes.get(), self.folded.get());
        options.early_ends = true;
        options.notes = self.document.model.read().notes();
        options
    }
}

/// The code of each finding, and the element that it blames.
fn blamed(findings: &[Finding]) -> FxHashSet<(String, Element)> {
    let blame = |it: &Finding| Some((it.code.clone(), it.elements.first()?.clone()));
    findings.iter().filter_map(blame).collect()
}
