//! Keeps an edit from wrapping the diagram anew under the pointer.

use leptos::prelude::*;
use unbraid_diagram::{Diagram, Options, Rows, layout};
use unbraid_model::Global;
use unbraid_worker::Revision;

use crate::state::{Viewport, use_app};

/// Rows are kept from edit to edit while something is selected, and wrap anew once nothing is.
#[derive(Clone, Copy)]
pub(super) struct KeptRows {
    viewport: Viewport,
    /// The model and the width of the latest layout.
    laid_out: StoredValue<(Revision, Option<i32>)>,
    are_kept: StoredValue<bool>,
    release: Trigger,
}

impl KeptRows {
    pub(super) fn new(viewport: Viewport) -> Self {
        let (are_kept, release) = (StoredValue::new(false), Trigger::new());
        let selected = use_app().selection.elements;
        Effect::new(move || {
            if selected.read().is_empty() && are_kept.get_value() {
                release.notify();
            }
        });
        Self {
            viewport,
            laid_out: StoredValue::default(),
            are_kept,
            release,
        }
    }

    /// The rows for the layout that follows `before`. Tracked.
    pub(super) fn of(self, before: Option<&Diagram>) -> Rows {
        self.release.track();
        let app = use_app();
        let (revision, width) = (app.document.revision.get(), self.viewport.row_width.get());
        let (earlier, earlier_width) = self.laid_out.get_value();
        self.laid_out.set_value((revision, width));
        let is_edit = earlier != revision && earlier.document == revision.document;
        let are_kept = is_edit && earlier_width == width && !app.selection.is_empty();
        self.are_kept.set_value(are_kept);
        before
            .filter(|_| are_kept)
            .map(Rows::of)
            .unwrap_or_default()
    }
}

/// Gives up the kept rows if they push part of the diagram off the canvas, and other rows do not.
pub(super) fn lay_out(model: &Global, mut options: Options, width_before: i32) -> Diagram {
    let kept = layout(model, &options);
    let fits = kept.width <= options.width.max(width_before);
    if fits || options.lanes || options.kept_rows == Rows::default() {
        return kept;
    }
    options.kept_rows = Rows::default();
    let free = layout(model, &options);
    if free.width < kept.width { free } else { kept }
}
