//! The view with the file's own diagram beside the model that was made of it.

use std::sync::Arc;

use leptos::prelude::*;
use unbraid_bpmn::Original;
use unbraid_diagram::Point;
use unbraid_worker::jobs::ModelId;

use super::changes::{self, ChangeSigns, SIGNS};
use super::linker::Linker;
use super::original::OriginalDiagram;
use super::private::OpenPrivatePart;
use super::report::LanesAsActors;
use super::{Imported, Step, importer};
use crate::browser;
use crate::canvas::DiagramSignal;
use crate::panes::ModelPane;
use crate::state::{View, Viewport, use_app};
use crate::widgets::{IconButton, icons};

/// The share of the view that the original gets. The model wraps into whatever is left.
const SHARE: f64 = 0.58;
/// The model has less room below the original, so that must gain this much in size.
const WORTH_STACKING: f64 = 1.3;
/// The height of the bars above and below the diagrams, in pixels.
const BARS: f64 = 190.0;

#[component]
pub(crate) fn ComparisonView() -> impl IntoView {
    move || {
        let imported = importer().current()?;
        let original = imported.original.clone()?;
        Some(view! { <Comparison imported original /> })
    }
}

#[component]
fn Comparison(imported: Arc<Imported>, original: Arc<Original>) -> impl IntoView {
    let is_stacked = RwSignal::new(is_larger_stacked(&original));
    let (linker, viewport) = (Linker::new(&imported, &original), Viewport::new());
    linker.follow_selection(viewport);
    let highlights = Signal::derive(move || linker.highlights());
    let on_click = Callback::new(move |point: Point| linker.click(point));
    let overlay =
        Callback::new(|diagram: DiagramSignal| view! { <ChangeSigns diagram /> }.into_any());
    let is_used = |sign: &changes::Sign| imported.links.iter().any(|it| it.is(sign.change));
    let key = SIGNS.into_iter().filter(is_used).map(|sign| {
        view! { <span class="sign-key"><span inner_html=sign.picture() />{sign.name}</span> }
    });
    let key = key.collect_view();
    let file_name = imported.source.file_name.clone();
    let lanes = imported.clone();
    let label = "Your diagram. The left and right arrows go from shape to shape.";
    view! {
        <div class="view-column">
            <div class="comparison" class:stacked=is_stacked>
                <section class="pane" role="group" data-pane="original" aria-label="Your diagram" on:keydown=move |event| linker.press(&event)>
                    <div class="pane-head">
                        <h2>"Your diagram"</h2>
                        <span class="pane-subtitle ellipsis" dir="auto">{file_name}</span>
                        <IconButton
                            icon=Signal::derive(move || if is_stacked.get() { icons::DOCK_BESIDE } else { icons::DOCK_BELOW })
                            label=Signal::derive(move || if is_stacked.get() { "Show the model beside it" } else { "Show the model below it" }.to_owned())
                            class="quiet small"
                            on_press=move || is_stacked.update(|it| *it = !*it)
                        />
                    </div>
                    <OriginalDiagram original viewport label highlights on_click leaves_arrows=true />
                </section>
                <ModelPane id=ModelId::Global marks=Signal::derive(changes::marks) overlay />
            </div>
            <div class="view-bar below comparison-bar">
                <p role="status">{move || linker.caption()}</p>
                {key}
                <OpenPrivatePart />
                <LanesAsActors imported=lanes class="button small" />
                <button type="button" class="button small" on:click=move |_| importer().show(Step::Reporting(imported.clone()))>
                    "Import report"
                </button>
                <button type="button" class="button small primary" on:click=move |_| use_app().view.set(View::Model)>
                    "Edit the model"
                </button>
            </div>
        </div>
    }
}

fn is_larger_stacked(original: &Original) -> bool {
    let (width, height) = browser::window_size();
    let across = width / f64::from(original.bounds.width);
    let down = (height - BARS) / f64::from(original.bounds.height);
    across.min(down * SHARE).min(1.0) > (across * SHARE).min(down) * WORTH_STACKING
}
