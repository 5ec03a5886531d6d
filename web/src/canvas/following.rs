//! Moves the camera to whatever the user should see next.

use leptos::prelude::*;
use unbraid_diagram::{Diagram, Key, Rect};

use super::linking::Lit;
use super::{DiagramSignal, Marks, parts};
use crate::state::Viewport;
use crate::state::use_app;

/// How many marks are tried for a place in sight.
const MOST_FOLLOWED: usize = 8;

/// Keeps the diagram in view, follows some marks, and scrolls to each new selection once that is in
/// the diagram.
pub(super) fn keep_in_view(
    diagram: DiagramSignal,
    viewport: Viewport,
    editable: bool,
    followed: Signal<Marks>,
    lit: Memo<Vec<Lit>>,
    cursor: Memo<Option<Key>>,
) {
    let app = use_app();
    let selections = Memo::new(move |count: Option<&u32>| {
        app.selection.elements.track();
        app.selection.generated.track();
        count.map_or(0, |count| count + 1)
    });
    Effect::new(move |revealed: Option<Option<u32>>| {
        let (revealed, selection) = (revealed.flatten(), selections.get());
        let is_measured = viewport.size.get().0 > 0.0;
        let diagram = diagram.get().filter(|_| is_measured)?;
        viewport.follow(
            app.document.opened.get(),
            (diagram.width, diagram.height),
            editable,
        );
        let sight = untrack(|| viewport.sight());
        let marked = around(&diagram, &followed.read(), sight);
        // Marks come before a selection that is older than the canvas.
        if let Some(marked) = marked.filter(|_| revealed.is_none_or(|it| it == selection)) {
            viewport.reveal(marked);
            return Some(selection);
        }
        let (lit, cursor) = (lit.read_untracked(), cursor.get_untracked());
        if revealed == Some(selection) || app.selection.is_empty() {
            return Some(selection);
        }
        let cursor = cursor.filter(|_| viewport.has_focus());
        let best = lit.iter().min_by_key(|it| {
            (
                cursor.as_ref() != Some(&it.key),
                !it.is_latest,
                !it.is_selected,
                !it.is_same_event,
                it.is_cause,
                !sight.contains(it.extent),
            )
        });
        let Some(best) = best else {
            // It may be new, and come with the next diagram.
            return if marked.is_some() {
                Some(selection)
            } else {
                revealed
            };
        };
        viewport.reveal(best.extent);
        Some(selection)
    });
}

/// The area of the first mark, and of as many more as fit in sight with it.
fn around(diagram: &Diagram, marks: &Marks, sight: Rect) -> Option<Rect> {
    let find = |key: &Key| {
        parts(diagram)
            .find(|part| part.is(key))
            .map(|part| part.extent())
    };
    let extents = marks
        .iter()
        .take(MOST_FOLLOWED)
        .filter_map(|(key, _)| find(key));
    extents.reduce(|area, next| {
        let both = area.union(next);
        let padded = both.grown(24);
        if padded.width < sight.width && padded.height < sight.height {
            both
        } else {
            area
        }
    })
}
