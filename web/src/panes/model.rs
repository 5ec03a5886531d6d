//! The pane of one model.

use leptos::prelude::*;
use unbraid_worker::Failure;
use unbraid_worker::jobs::{Draw, ModelId};

use super::frame::DownloadMenu;
use super::{Pane, PaneFrame, ZoomControls};
use crate::canvas::{Canvas, DiagramSignal, Marks};
use crate::state::use_app;
use crate::state::{Viewport, query};

#[component]
pub(crate) fn ModelPane(
    id: ModelId,
    #[prop(into, optional)] marks: Signal<Marks>,
    #[prop(optional)] follows_marks: bool,
    /// Gives SVG to put on top, in the coordinates of the diagram.
    #[prop(into, optional)]
    overlay: Option<Callback<DiagramSignal, AnyView>>,
) -> impl IntoView {
    let model = use_app().document.model;
    let viewport = Viewport::new();
    let id = StoredValue::new(id);
    let drawn = query(move || {
        Some(Draw {
            model: id.get_value(),
            width: viewport.row_width.get()?,
        })
    });
    let diagram =
        Signal::derive(move || Some(drawn.answer.get()?.as_ref().as_ref()?.diagram.clone()));
    let pane = Pane::Model(id.get_value());
    let label = Signal::derive(move || {
        let pane = Pane::Model(id.get_value());
        format!("{}: {}", pane.title(&model.read()), pane.subtitle())
    });
    let is_derived = id.get_value() != ModelId::Global;
    let has_diagram = Memo::new(move |_| diagram.read().is_some());
    let tools = move || {
        view! {
            <Show when=move || has_diagram.get()>
                {is_derived.then(OutOfDate)}
                <DownloadMenu pane=Pane::Model(id.get_value()) />
            </Show>
        }
    };
    let absence = Signal::derive(move || {
        drawn.answer.get().map(|_| match id.get_value() {
            ModelId::Local(_) => "This participant takes no part yet.",
            _ => "Nothing is on the chain, so there is no on-chain model.",
        })
    });
    let overlay = move || overlay.map(|overlay| overlay.run(diagram));
    view! {
        <PaneFrame pane tools busy=drawn.pending>
            <DerivedCanvas diagram viewport label marks follows_marks overlay absence failure=drawn.failure is_derived />
        </PaneFrame>
    }
}

/// A canvas for a diagram from a worker, which says why while there is none.
#[component]
pub(crate) fn DerivedCanvas(
    diagram: DiagramSignal,
    viewport: Viewport,
    #[prop(into)] label: Signal<String>,
    marks: Signal<Marks>,
    #[prop(optional)] follows_marks: bool,
    #[prop(into, optional)] overlay: ViewFn,
    /// Why there is no diagram, once the worker has answered.
    absence: Signal<Option<&'static str>>,
    failure: RwSignal<Option<Failure>>,
    /// Whether it falls behind while the model has errors.
    #[prop(default = true)]
    is_derived: bool,
) -> impl IntoView {
    let document = use_app().document;
    viewport.is_pane.set(true);
    let is_stale = move || is_derived && document.has_errors.get();
    let excuse = Memo::new(move |_| {
        diagram
            .read()
            .is_none()
            .then(|| match (failure.get(), absence.get()) {
                (Some(failure), _) => failure.to_string(),
                (_, Some(_)) if is_derived && document.model.read().body.is_empty() => {
                    "This appears once your model has a task.".to_owned()
                }
                (_, Some(_)) if is_stale() && document.fallback().is_none() => {
                    "The global model has errors. Fix them in the Model view to see this."
                        .to_owned()
                }
                (_, absence) => absence.unwrap_or_default().to_owned(),
            })
    });
    view! {
        <div class="derived" class:stale=is_stale class:absent=move || excuse.read().is_some()>
            <Canvas diagram viewport label marks follows_marks overlay>
                <ZoomControls viewport />
            </Canvas>
            {move || excuse.get().map(|excuse| view! { <p class="empty">{excuse}</p> })}
        </div>
    }
}

/// A tag for whatever shows the last good result while the model has errors.
#[component]
pub(crate) fn OutOfDate() -> impl IntoView {
    let has_errors = use_app().document.has_errors;
    view! {
        <Show when=move || has_errors.get()>
            <span class="tag warning" title="The global model has errors. This is the last result from before them.">
                "Out of date"
            </span>
        </Show>
    }
}
