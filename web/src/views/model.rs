//! The view in which the global model is drawn.

use leptos::prelude::*;

use crate::features::editor::{Drawing, Inspector, Palette, Problems};
use crate::features::import;
use crate::panes::{Dock, DockState};

pub(super) fn prepare() -> ViewFn {
    let state = DockState::new();
    ViewFn::from(move || {
        view! {
            <div class="editor">
                <Palette />
                <Dock state>
                    <Drawing more_marks=import::marks signs=|diagram| view! { <import::ChangeSigns diagram /> }.into_any() />
                </Dock>
                <aside class="editor-side" aria-label="Properties and problems">
                    <Inspector>
                        <import::ImportRemarks />
                    </Inspector>
                    <Problems />
                </aside>
            </div>
        }
    })
}
