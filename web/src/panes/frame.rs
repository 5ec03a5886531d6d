//! What surrounds a pane's content.

use leptos::prelude::*;
use unbraid_worker::jobs::HELP_PREFIX;
use web_sys::KeyboardEvent;

use super::{Arrangement, Pane};
use crate::state::Viewport;
use crate::state::use_app;
use crate::widgets::{Icon, IconButton, Menu, icons};

const ZOOM_STEP: f64 = 1.25;

/// A title bar above some content. In a grid, it has buttons to maximise and to hide the pane.
#[component]
pub(crate) fn PaneFrame(
    pane: Pane,
    /// Tags and buttons for the title bar.
    #[prop(into, optional)]
    tools: ViewFn,
    /// Whether newer content is on its way.
    #[prop(into, optional)]
    busy: Signal<bool>,
    children: Children,
) -> impl IntoView {
    let model = use_app().document.model;
    let pane = StoredValue::new(pane);
    let title = Memo::new(move |_| pane.read_value().title(&model.read()));
    let arrangement = use_context::<Arrangement>();
    let on_key = move |event: KeyboardEvent| {
        if let Some(arrangement) =
            arrangement.filter(|_| event.key() == "Escape" && !event.default_prevented())
        {
            arrangement.maximised.set(None);
        }
    };
    let glossary_link = pane.read_value().glossary_anchor().map(|anchor| {
        let question = format!("What is the {}?", title.get_untracked());
        view! {
            <a class="help-link" href=format!("{HELP_PREFIX}glossary/{anchor}") title=question.clone() aria-label=question>
                <Icon icon=icons::INFO />
            </a>
        }
    });
    let arrange = arrangement.map(|arrangement| {
        let is_large = move || arrangement.maximised.get() == Some(pane.get_value());
        view! {
            <IconButton
                icon=Signal::derive(move || if is_large() { icons::RESTORE } else { icons::MAXIMISE })
                label=Signal::derive(move || if is_large() { "Restore" } else { "Maximise" }.to_owned())
                class="quiet small"
                on_press=move || arrangement.maximised.set((!is_large()).then(|| pane.get_value()))
            />
            <IconButton
                icon=icons::CLOSE
                label="Hide"
                class="quiet small"
                on_press=move || arrangement.set_on(&pane.get_value(), false)
            />
        }
    });
    view! {
        <section
            class="pane"
            role="group"
            data-pane=pane.read_value().key()
            aria-label=move || title.get()
            aria-busy=move || busy.get().to_string()
            on:keydown=on_key
        >
            <div class="pane-head">
                <Swatch pane=pane.get_value() />
                <h2 class="ellipsis" dir="auto">{title}</h2>
                <span class="pane-subtitle ellipsis" title=pane.read_value().subtitle()>{pane.read_value().subtitle()}</span>
                {glossary_link}
                {tools.run()}
                {arrange}
            </div>
            <div class="pane-body">{children()}</div>
        </section>
    }
}

/// Gives the items of a pane's Download menu. The shell provides it as a context.
#[derive(Clone, Copy)]
pub(crate) struct DownloadItems(pub(crate) fn(Pane) -> AnyView);

#[component]
pub(super) fn DownloadMenu(pane: Pane) -> impl IntoView {
    let DownloadItems(items) = use_context()?;
    Some(view! {
        <Menu label="Download" icon=icons::DOWNLOAD icon_only=true class="quiet small">
            {items(pane.clone())}
        </Menu>
    })
}

/// A dot in the colour of a pane's party, if it has one.
#[component]
pub(super) fn Swatch(pane: Pane) -> impl IntoView {
    let model = use_app().document.model;
    let colour = Memo::new(move |_| pane.colour(&model.read()));
    move || {
        colour
            .get()
            .map(|colour| view! { <span class=format!("pane-swatch ub-c{colour}") /> })
    }
}

/// Buttons for the corner of a canvas.
#[component]
pub(crate) fn ZoomControls(viewport: Viewport) -> impl IntoView {
    let percent = Memo::new(move |_| (viewport.camera.get().zoom * 100.0).round().max(1.0) as u32);
    let class = "quiet small";
    view! {
        <div class="zoom" role="group" aria-label="Zoom">
            <IconButton icon=icons::MINUS label="Zoom out" class on_press=move || viewport.zoom_by(1.0 / ZOOM_STEP) />
            <button type="button" class="button quiet small zoom-level" title="Actual size" on:click=move |_| viewport.reset_zoom()>
                {move || format!("{}%", percent.get())}
            </button>
            <IconButton icon=icons::PLUS label="Zoom in" class on_press=move || viewport.zoom_by(ZOOM_STEP) />
            <IconButton icon=icons::FIT label="Fit" class on_press=move || viewport.fit() />
        </div>
    }
}
