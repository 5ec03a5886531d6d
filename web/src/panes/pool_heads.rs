//! The names of the pools. They stay in sight while the picture pans, and fold their pools.

use std::collections::BTreeSet;

use leptos::prelude::*;
use unbraid_diagram::{Party, Point, Rect, Shape, ShapeKind};
use unbraid_model::ActorId;

use crate::canvas::DiagramSignal;
use crate::state::Viewport;
use crate::widgets::{Icon, icons};

/// The strip to the left of the canvas, in pixels. The style sheet has the same figure.
const GUTTER: f64 = 28.0;
/// What the icon takes of a head's length, in pixels.
const ICON_ROOM: f64 = 22.0;
/// That of an open pool with a name of one line.
const BAND_WIDTH: i32 = 30;
/// The size of a name in the diagram, the least on screen while there is room, and the very least.
const NAME_SIZE: f64 = 13.0;
const USUAL_NAME_SIZE: f64 = 11.0;
const SMALLEST_NAME_SIZE: f64 = 8.0;

#[derive(Clone, PartialEq)]
struct Head {
    party: Party,
    pool: Rect,
    name: Rect,
    is_folded: bool,
}

#[component]
pub(super) fn PoolHeads(
    diagram: DiagramSignal,
    viewport: Viewport,
    folded: RwSignal<BTreeSet<ActorId>>,
) -> impl IntoView {
    let heads = Memo::new(move |_| {
        let diagram = diagram.get();
        let shapes = diagram.iter().flat_map(|it| &it.shapes);
        shapes.filter_map(Head::of).collect::<Vec<_>>()
    });
    let owners =
        move || heads.with(|all| all.iter().map(|it| it.party.id.clone()).collect::<Vec<_>>());
    let button = move |owner: ActorId| {
        let owner = StoredValue::new(owner);
        let head = Memo::new(move |_| {
            let (heads, owner) = (heads.read(), owner.read_value());
            heads.iter().find(|it| it.party.id == *owner).cloned()
        });
        let is_folded = move || head.get().is_some_and(|it| it.is_folded);
        let toggle = move |_| {
            // A camera that has been moved stays where it is when the diagram changes.
            viewport.pan_by(0.0, 0.0);
            folded.update(|folded| {
                if !folded.remove(&*owner.read_value()) {
                    folded.insert(owner.get_value());
                }
            });
        };
        let reveal = move |_| {
            let sight = untrack(|| viewport.sight());
            let pool = head.get_untracked().map(|it| it.pool);
            let beside = pool.map(|pool| Rect::new(sight.centre().x, pool.y, 1, pool.height));
            if let Some(beside) = beside.filter(|it| !it.intersects(sight)) {
                viewport.reveal(beside);
            }
        };
        let place = Memo::new(move |_| head.get().map(|it| it.place(viewport)).unwrap_or_default());
        view! {
            <button
                type="button"
                class=move || place.read().0.clone()
                style=move || place.read().1.clone()
                title=move || if is_folded() { "Unfold this pool" } else { "Fold this pool" }
                aria-expanded=move || (!is_folded()).to_string()
                on:click=toggle
                on:focus=reveal
            >
                <Icon icon=Signal::derive(move || if is_folded() { icons::PLUS } else { icons::MINUS }) />
                <span dir="auto">{move || head.get().map(|it| it.party.name.to_string())}</span>
            </button>
        }
    };
    view! { <For each=owners key=ActorId::clone children=button /> }
}

impl Head {
    fn of(shape: &Shape) -> Option<Self> {
        let name = shape.label.as_ref().filter(|_| shape.kind.is_pool())?;
        Some(Self {
            party: shape.actor.clone()?,
            pool: shape.bounds,
            name: name.bounds,
            is_folded: shape.kind == ShapeKind::FoldedPool,
        })
    }

    /// Its classes and its style. It lies on what is in sight of its pool's band, or else in the
    /// gutter. Where that is too low for both, the icon gives way to the name. Tracked.
    fn place(&self, viewport: Viewport) -> (String, String) {
        let (zoom, (_, room)) = (viewport.camera.get().zoom, viewport.size.get());
        let band_end = match self.is_folded {
            true => self.pool.x + BAND_WIDTH,
            false => 2 * self.name.centre().x - self.pool.x,
        };
        let (left, top) = viewport.to_canvas(self.pool.origin());
        let (right, bottom) = viewport.to_canvas(Point::new(band_end, self.pool.bottom()));
        let right = GUTTER + right.max(0.0);
        let left = (GUTTER + left).min(right - GUTTER).max(0.0);
        let top = (top - 0.5).round().clamp(0.0, room);
        let height = (bottom + 0.5).round().clamp(0.0, room) - top;

        let usual = (NAME_SIZE * zoom).clamp(USUAL_NAME_SIZE, NAME_SIZE);
        let length = f64::from(self.name.height) / NAME_SIZE;
        let (form, size) = if self.is_folded {
            ("level", usual)
        } else if length * usual + ICON_ROOM <= height {
            ("upright", usual)
        } else {
            let fitting = (height - 2.0) / length;
            ("upright low", fitting.clamp(SMALLEST_NAME_SIZE, usual))
        };
        let (left, width) = (left.round(), right.round() - left.round());
        (
            format!("pool-head {form} ub-c{}", self.party.colour),
            format!(
                "left:{left}px;top:{top}px;--width:{width}px;height:{height}px;font-size:{size}px"
            ),
        )
    }
}
