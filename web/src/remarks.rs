//! A dialog's list of remarks about the model, each with a way to its element.

use leptos::prelude::*;
use unbraid_model::Element;

use crate::state::{View, use_app};

/// A list shows this many notes, and this many characters of each. The download has all.
const MOST_NOTES: usize = 200;
const LONGEST_NOTE: usize = 2000;

/// What stands above a list.
pub(crate) struct Heading {
    pub(crate) title: &'static str,
    pub(crate) meaning: &'static str,
    /// Of the tag with the number of notes.
    pub(crate) class: &'static str,
}

/// Each note is a message, and the id of its element if it has one.
pub(crate) fn section(
    heading: &Heading,
    notes: &[(&str, Option<&str>)],
    on_close: Callback<()>,
) -> AnyView {
    let model = use_app().document.model.get_untracked();
    let ids = model.id_pool();
    let element = |id: &str| match model.data.iter().any(|it| it.id.as_str() == id) {
        true => Element::Data(id.into()),
        false => Element::Node(id.into()),
    };
    let row = |(message, id): &(&str, Option<&str>)| {
        let element = id.filter(|id| ids.contains(id)).map(element);
        view! {
            <li>
                <span>{with_code(&shortened(message))}</span>
                {element.map(|element| show_button(vec![element], on_close))}
            </li>
        }
    };
    let unlisted = notes.len().saturating_sub(MOST_NOTES);
    view! {
        <section aria-label=heading.title>
            <div class="row">
                <h3>{heading.title}</h3>
                <span class=heading.class>{notes.len()}</span>
                <span class="muted">{heading.meaning}</span>
            </div>
            <ul>
                {notes.iter().take(MOST_NOTES).map(row).collect_view()}
                {(unlisted > 0).then(|| view! { <li class="muted">{format!("The download lists {unlisted} more.")}</li> })}
            </ul>
        </section>
    }
    .into_any()
}

/// Closes the dialog, and selects the elements in the Model view.
pub(crate) fn show_button(elements: Vec<Element>, on_close: Callback<()>) -> impl IntoView {
    let show = move |_| {
        let app = use_app();
        app.view.set(View::Model);
        app.selection.set(elements.clone());
        on_close.run(());
    };
    view! { <button type="button" class="button quiet small" title="Select it in the model" on:click=show>"Show"</button> }
}

/// Messages put commands between backticks, as the terminal shows them.
fn with_code(message: &str) -> Vec<AnyView> {
    if message.matches('`').count() % 2 == 1 {
        return vec![message.to_owned().into_any()];
    }
    let piece = |(position, text): (usize, &str)| match position % 2 {
        0 => text.to_owned().into_any(),
        _ => view! { <code>{text.to_owned()}</code> }.into_any(),
    };
    message.split('`').enumerate().map(piece).collect()
}

fn shortened(message: &str) -> String {
    match message.char_indices().nth(LONGEST_NOTE) {
        Some((end, _)) => format!("{}… The download has the rest.", &message[..end]),
        None => message.to_owned(),
    }
}
