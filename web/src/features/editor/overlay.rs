//! What the editor draws over the diagram: the plus on each flow, drop targets and problem marks.
//!
//! It covers only the parts near sight, holds no names, and takes no pointer events.

use std::fmt::Write;

use leptos::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_diagram::{Diagram, Flow, Key, Point, Rect, ShapeKind};
use unbraid_model::{Element, Shape};
use unbraid_page_logic::folding;

use super::gestures::{Dragged, Highlight, is_work, problem_mark, takes_actor};
use super::popup::Popup;
use super::state::use_editor;
use crate::canvas::parts;
use crate::state::use_app;

/// Below this zoom a plus would be a speck, and there would be thousands.
const LEAST_ZOOM: f64 = 0.35;
/// The area drawn for grows and moves in steps of this size, so that most pans redraw nothing.
const TILE: i32 = 400;
const MOST_FAULTS: usize = 300;

/// A part that a finding concerns.
#[derive(Clone, PartialEq)]
pub(super) struct Fault {
    pub(super) key: Key,
    pub(super) class: &'static str,
    mark: Point,
}

/// Tracked. An object is marked only at the tasks that a finding names with it.
pub(super) fn faults() -> Vec<Fault> {
    let findings = use_app().document.findings.get();
    let Some(diagram) = use_editor().diagram.get().filter(|_| !findings.is_empty()) else {
        return Vec::new();
    };
    let mut classes = FxHashMap::<Key, &'static str>::default();
    // Errors come last, and so prevail.
    for is_error in [false, true] {
        let class = if is_error { "has-error" } else { "has-warning" };
        for finding in findings.iter().filter(|it| it.is_error() == is_error) {
            for element in &finding.elements {
                let Element::Node(node) = element else {
                    continue;
                };
                classes.insert(Key::Shape(node.clone()), class);
                classes.extend(finding.elements.iter().filter_map(|other| match other {
                    Element::Data(object) => Some((Key::Data(node.clone(), object.clone()), class)),
                    _ => None,
                }));
            }
        }
    }
    // A folded box bears the marks of what it hides.
    let (app, mut inherited) = (use_app(), Vec::new());
    let model = app.document.model.get();
    for (node, item) in folding::hidden(&model, &app.presentation.folded.read()) {
        inherited.extend(
            classes
                .get(&Key::Shape(node.clone()))
                .map(|&class| (item, class)),
        );
    }
    for (item, class) in inherited {
        let known = classes.entry(Key::Shape(item.clone())).or_insert(class);
        if class == "has-error" {
            *known = class;
        }
    }
    let faults = parts(&diagram).filter_map(|part| {
        let (mark, key) = (problem_mark(part)?, part.key());
        Some(Fault {
            class: classes.get(&key)?,
            key,
            mark,
        })
    });
    faults.collect()
}

#[component]
pub(super) fn Overlay(faults: Memo<Vec<Fault>>) -> impl IntoView {
    let (viewport, editor) = (use_app().editing, use_editor());
    let area = Memo::new(move |_| {
        let sight = viewport.sight();
        let tile = |at: i32, further: i32| (at.div_euclid(TILE) + further) * TILE;
        let (from, to) = (
            Point::new(tile(sight.x, 0), tile(sight.y, 0)),
            Point::new(tile(sight.right(), 1), tile(sight.bottom(), 1)),
        );
        Rect::spanning(from, to)
    });
    let is_legible = Memo::new(move |_| viewport.camera.get().zoom >= LEAST_ZOOM);
    let drawn = move |draw: fn(&mut String, &Diagram, Rect)| {
        Memo::new(move |_| {
            let mut out = String::new();
            if let Some(diagram) = editor.diagram.get().filter(|_| is_legible.get()) {
                draw(&mut out, &diagram, area.get());
            }
            out
        })
    };
    let marks = Memo::new(move |_| draw_faults(&faults.read(), area.get()));
    let aim = Memo::new(move |_| {
        editor
            .diagram
            .get()
            .map(|it| draw_aim(&it))
            .unwrap_or_default()
    });
    [drawn(draw_targets), marks, aim].map(|markup| view! { <g inner_html=move || markup.get() /> })
}

fn draw_targets(out: &mut String, diagram: &Diagram, area: Rect) {
    let editor = use_editor();
    let dragged = editor.dragged.get();
    if dragged.as_ref().is_none_or(Dragged::goes_to_flows) {
        let open = editor.open_slots.read();
        let later = diagram
            .gaps()
            .map(|flow| &flow.slot)
            .filter(|slot| slot.index > 0);
        let filled: FxHashSet<_> = later.map(|slot| &slot.sequence).collect();
        // The only flow of an empty sequence asks to be filled.
        let is_alone = |flow: &Flow| !filled.contains(&flow.slot.sequence);
        for flow in diagram
            .gaps()
            .filter(|it| area.intersects(it.extent().grown(1)) && open.contains(&it.slot))
        {
            let class = match dragged {
                Some(_) => "target",
                None if is_alone(flow) => "inviting",
                None => "idle",
            };
            draw_plus(out, flow, class);
        }
    }
    let Some(dragged) = dragged else { return };
    let shapes = diagram.shapes.iter().filter(|shape| match dragged {
        Dragged::Data(_) => shape.kind == ShapeKind::Task,
        Dragged::NewData => shape.kind == ShapeKind::Task && shape.decision.is_none(),
        Dragged::Actor(_) => takes_actor(shape),
        Dragged::New(Shape::Frame) | Dragged::NewReminder => is_work(shape),
        _ => false,
    });
    let is_writer = matches!(dragged, Dragged::Writer(_));
    let data = diagram
        .data
        .iter()
        .filter(|_| is_writer)
        .map(|it| it.bounds);
    for bounds in shapes
        .map(|it| it.bounds)
        .chain(data)
        .filter(|it| area.intersects(*it))
    {
        draw_box(out, bounds.grown(4), "drop-box");
    }
}

fn draw_aim(diagram: &Diagram) -> String {
    let editor = use_editor();
    let highlight = match (
        editor.dragged.read().is_some(),
        editor.popup.get().map(|it| it.popup),
    ) {
        (true, _) => editor.aim.read().highlight.clone(),
        (_, Some(Popup::Insert(place))) => {
            let flow = diagram.gaps().find(|flow| flow.slot == place.slot);
            flow.map(|flow| Highlight::Flow(flow.key()))
                .unwrap_or_default()
        }
        _ => editor
            .hovered_flow
            .get()
            .map(Highlight::Flow)
            .unwrap_or_default(),
    };
    let mut out = String::new();
    match highlight {
        Highlight::Flow(key) => {
            if let Some(flow) = diagram.flows.iter().find(|flow| flow.key() == key) {
                out += r#"<polyline class="aimed-flow" points=""#;
                flow.waypoints
                    .iter()
                    .for_each(|Point { x, y }| _ = write!(out, "{x},{y} "));
                out += r#""/>"#;
                draw_plus(&mut out, flow, "aimed");
            }
        }
        Highlight::Part(bounds) => draw_box(&mut out, bounds.grown(4), "drop-box aimed"),
        Highlight::Lasso(area) => draw_box(&mut out, area, "lasso"),
        Highlight::Listed(_) | Highlight::None => {}
    }
    out
}

fn draw_plus(out: &mut String, flow: &Flow, class: &str) {
    let Point { x, y } = flow.handle;
    // Clear of the arrowhead, unless it is on an upright leg.
    let is_upright = |[from, to]: &[Point; 2]| from.x == x && to.x == x;
    let x = match flow.waypoints.array_windows().any(is_upright) {
        true => x,
        false => x - 3,
    };
    _ = write!(
        out,
        r#"<g class="flow-plus {class}" data-flow="{}" transform="translate({x} {y})"><circle r="9"/><path d="M-4 0h8M0-4v8"/></g>"#,
        flow.key().to_string().replace(['"', '<', '&'], "")
    );
}

fn draw_box(
    out: &mut String,
    Rect {
        x,
        y,
        width,
        height,
    }: Rect,
    class: &str,
) {
    _ = write!(
        out,
        r#"<rect class="{class}" x="{x}" y="{y}" width="{width}" height="{height}"/>"#
    );
}

fn draw_faults(faults: &[Fault], area: Rect) -> String {
    let near = faults.iter().filter(|it| {
        matches!(it.key, Key::Shape(_)) && area.contains(Rect::spanning(it.mark, it.mark))
    });
    let mut out = String::new();
    for Fault {
        class,
        mark: Point { x, y },
        ..
    } in near.take(MOST_FAULTS)
    {
        _ = write!(
            out,
            r#"<g class="problem-mark {class}" transform="translate({x} {y})"><circle r="10"/><path d="M0-5v5.5M0 4.6v.1"/></g>"#
        );
    }
    out
}
