//! The view in which the global model is drawn.

use leptos::prelude::*;

use crate::canvas::{Canvas, global_diagram};
use crate::panes::{Dock, DockState, ZoomControls};
use crate::state::use_app;

pub(super) fn prepare() -> ViewFn {
    let state = DockState::new();
    ViewFn::from(move || {
        let viewport = use_app().editing;
        let diagram = global_diagram(viewport);
        view! {
            <Dock state>
                <Canvas diagram viewport label="Global model" editable=true>
                    <ZoomControls viewport />
                </Canvas>
            </Dock>
        }
    })
}
