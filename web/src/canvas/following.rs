//! Moves the camera to whatever the user should see next.

use std::sync::Arc;

use leptos::prelude::*;
use unbraid_diagram::{Diagram, Key, Point, Rect};
use unbraid_model::Element;
use unbraid_page_logic::anchor;
use unbraid_worker::Revision;

use super::linking::Lit;
use super::{DiagramSignal, Marks, parts};
use crate::state::Viewport;
use crate::state::use_app;

/// How many marks are tried for a place in sight.
const MOST_FOLLOWED: usize = 8;

/// What the camera last followed.
struct Shown {
    diagram: Arc<Diagram>,
    canvas: (f64, f64),
    revision: Revision,
}

/// Keeps the diagram in view, follows some marks, and scrolls to each new selection once that is in
/// the diagram. Returns whether the camera has moved to make up for the latest edit.
pub(super) fn keep_in_view(
    diagram: DiagramSignal,
    viewport: Viewport,
    editable: bool,
    followed: Signal<Marks>,
    lit: Memo<Vec<Lit>>,
    cursor: Memo<Option<Key>>,
) -> RwSignal<bool> {
    let app = use_app();
    let selections = Memo::new(move |count: Option<&u32>| {
        app.selection.elements.track();
        app.selection.generated.track();
        count.map_or(0, |count| count + 1)
    });
    let (shown, has_shifted) = (StoredValue::new(None::<Shown>), RwSignal::new(false));
    Effect::new(move |revealed: Option<Option<u32>>| {
        let (revealed, selection) = (revealed.flatten(), selections.get());
        let canvas = viewport.size.get();
        let diagram = diagram.get().filter(|_| canvas.0 > 0.0)?;
        app.document.opened.track();
        let now = Shown {
            diagram: diagram.clone(),
            canvas,
            revision: app.document.revision.get_untracked(),
        };
        let before = shown.write_value().take();
        let has_changed = before.as_ref().is_none_or(|it| {
            !Arc::ptr_eq(&it.diagram, &diagram)
                || it.canvas != canvas
                || it.revision.document != now.revision.document
        });
        if has_changed {
            has_shifted.set(untrack(|| adjust(viewport, before, &now, editable)));
        }
        shown.set_value(Some(now));
        let sight = untrack(|| viewport.sight());
        let marked = around(&diagram, &followed.read(), sight);
        // Marks come before a selection that is older than the canvas.
        if let Some(marked) = marked.filter(|_| revealed.is_none_or(|it| it == selection)) {
            viewport.reveal(marked);
            return Some(selection);
        }
        let (lit, cursor) = (lit.read_untracked(), cursor.get_untracked());
        let may_have_lost_it = has_changed && !viewport.has_looked_away();
        if (revealed == Some(selection) && !may_have_lost_it) || app.selection.is_empty() {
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
    has_shifted
}

/// Fits the camera to a new diagram or canvas. Returns whether it moved to make up for an edit.
fn adjust(viewport: Viewport, before: Option<Shown>, now: &Shown, editable: bool) -> bool {
    let (content, opened) = (
        (now.diagram.width, now.diagram.height),
        now.revision.document,
    );
    let is_edit = |it: &Shown| {
        it.canvas == now.canvas && it.revision.document == opened && it.revision != now.revision
    };
    let Some(before) = before.filter(|it| editable && is_edit(it)) else {
        viewport.follow(opened, content, editable);
        return false;
    };
    let elements = use_app().selection.elements.get();
    let selected = match elements.last() {
        Some(Element::Node(id)) => Some(id),
        _ => None,
    };
    let by = anchor::displacement(&before.diagram, &now.diagram, selected, viewport.sight());
    viewport.follow_edit(content, by);
    by != Point::default()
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
