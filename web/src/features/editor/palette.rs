//! The column of shapes, actors and data objects.

use leptos::prelude::*;
use unbraid_model::{Element, Shape};

use super::choice::{Choice, button, buttons, rows};
use super::command::Command;
use super::gestures::{Dragged, Highlight};
use super::name_box::listed_name_box;
use super::picked::Picked;
use super::state::use_editor;
use super::text::Text;
use super::{actions, glyphs, options};
use crate::state::use_app;
use crate::widgets::icons;

#[component]
pub(crate) fn Palette() -> impl IntoView {
    let (app, editor) = (use_app(), use_editor());
    let is_selected = move |element: Element| app.selection.elements.read().contains(&element);
    let select = |element: Element| Command::Select(vec![element]);
    let actors = Memo::new(move |_| {
        let model = app.document.model.get();
        let entries = model.actors.iter().map(|actor| {
            let choice = options::actor(&model, &actor.id, select((&actor.id).into()));
            choice
                .on(is_selected((&actor.id).into()))
                .carries(Dragged::Actor(actor.id.clone()))
        });
        entries.collect::<Vec<_>>()
    });
    let objects = Memo::new(move |_| {
        let model = app.document.model.get();
        let entries = model.data.iter().map(|object| {
            let choice = Choice::new(object.label(), select((&object.id).into()))
                .glyph(options::object_glyph(object));
            choice
                .on(is_selected((&object.id).into()))
                .carries(Dragged::Data(object.id.clone()))
        });
        entries.collect::<Vec<_>>()
    });
    let tools = Signal::derive(move || {
        vec![
            actions::LASSO.choice().on(editor.is_lasso_armed.get()),
            actions::FIND.choice(),
            actions::SHORTCUTS.choice(),
        ]
    });
    let adder =
        |action: &'static actions::Action| Signal::stored(vec![action.choice().icon(icons::PLUS)]);
    let takes_writer = move || {
        editor
            .dragged
            .read()
            .as_ref()
            .is_some_and(|it| matches!(it, Dragged::Writer(_)))
    };
    view! {
        <aside class="palette" aria-label="Palette">
            <section>
                {head("Shapes", tools)}
                <div class="tiles">{buttons(Memo::new(|_| tiles()).into())}</div>
            </section>
            <section class="listed" aria-label="Actors">
                {head("Actors", adder(&actions::NEW_ACTOR))}
                {rows(actors.into(), entry)}
            </section>
            <section class="listed" aria-label="Data" class:targets=takes_writer>
                {head("Data", adder(&actions::NEW_DATA))}
                {rows(objects.into(), entry)}
                <p class="palette-hint">"Drag an object onto a task to read it, or a task onto an object to write it."</p>
            </section>
        </aside>
    }
}

fn head(title: &'static str, tools: Signal<Vec<Choice>>) -> AnyView {
    view! {
        <div class="side-head">
            <h2 class="section-title">{title}</h2>
            <div class="icon-choices">{buttons(tools)}</div>
        </div>
    }
    .into_any()
}

/// A click adds after the selection, so none of them needs dragging.
fn tiles() -> Vec<Choice> {
    const ON_WORK: &str = "Drag it onto a task or a sub-process, or select steps and click.";
    let picked = Picked::now();
    let place = picked.place_to_append();
    let shapes = Shape::ALL.map(|shape| {
        let (label, icon, purpose) = glyphs::describe(shape);
        let (command, how) = match shape {
            Shape::Frame => (Command::Action(&actions::DEADLINE), ON_WORK),
            _ => (
                Command::insert(&place, shape),
                "Drag it onto a flow, or click to append it.",
            ),
        };
        let choice = Choice::new(label.trim_end_matches(" block"), command).icon(icon);
        choice
            .tooltip(&format!("{purpose}. {how}"))
            .carries(Dragged::New(shape))
    });
    let reminder = Choice::new("Reminder", Command::Action(&actions::REMINDER))
        .icon(glyphs::REMINDER)
        .tooltip(&format!(
            "Does something now and then while work lasts. {ON_WORK}"
        ));
    let data = Choice::new("Data object", Command::Action(&actions::NEW_DATA)).icon(glyphs::DATA);
    let data =
        data.tooltip("A value that tasks read and write. Drag it onto the task that writes it.");
    shapes
        .into_iter()
        .chain([
            reminder.carries(Dragged::NewReminder),
            data.carries(Dragged::NewData),
        ])
        .collect()
}

fn entry(_: usize, choice: Memo<Choice>) -> AnyView {
    let editor = use_editor();
    let element = Signal::derive(move || match &choice.read().dragged {
        Some(Dragged::Actor(id)) => Some(Element::from(id)),
        Some(Dragged::Data(id)) => Some(Element::from(id)),
        _ => None,
    });
    let object = move || match element.get()? {
        Element::Data(id) => Some(id),
        _ => None,
    };
    let is_aimed = move || {
        editor.dragged.read().is_some()
            && object().map(Highlight::Listed).as_ref() == Some(&editor.aim.read().highlight)
    };
    let rename = move |event: web_sys::MouseEvent| {
        if let Some(element) = element
            .get_untracked()
            .filter(|_| crate::browser::happened_in(&event, "button"))
        {
            Command::Rename(Text::Name(element)).run(None);
        }
    };
    view! {
        <div class="entry" class:aimed=is_aimed data-object=move || object().map(|id| id.to_string()) on:dblclick=rename>
            {button(choice)}
            {listed_name_box(element)}
        </div>
    }
    .into_any()
}
