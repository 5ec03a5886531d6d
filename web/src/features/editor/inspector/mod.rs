//! The properties of the selection.

mod completion;
mod declarations;
mod engine;
mod field;
mod nodes;
mod notes;
mod payment;
mod text_box;
mod timed;

use leptos::prelude::*;
use unbraid_model::NodeId;

use super::choice::rows;
use super::picked::Picked;
use super::table::TableEditor;
use super::text::Text;
use crate::browser;
use field::{Field, field};

/// All that the inspector shows.
#[derive(Clone, Default, PartialEq)]
struct Form {
    title: String,
    fields: Vec<Field>,
    /// The rule task whose table to show.
    table: Option<NodeId>,
    /// Those that follow the table.
    last_fields: Vec<Field>,
}

impl Form {
    fn new(title: &str, fields: Vec<Field>) -> Self {
        Self {
            title: title.to_owned(),
            fields,
            ..Self::default()
        }
    }

    fn of(picked: &Picked) -> Self {
        if let Some(actor) = picked.actor() {
            return declarations::actor(picked, actor);
        } else if picked.elements.len() > 1 {
            return nodes::several(picked);
        }
        let mut form = match picked.object() {
            Some(object) => declarations::object(picked, object),
            None => nodes::one(picked).unwrap_or_else(|| declarations::process(&picked.model)),
        };
        let element = picked
            .only()
            .cloned()
            .unwrap_or_else(|| (&picked.model.id).into());
        let is_work = picked.task().is_some() || picked.sub_process().is_some();
        let id = picked
            .node()
            .filter(|_| is_work)
            .map(|it| Text::Id(it.clone()));
        form.last_fields.extend(id.map(Field::text));
        form.last_fields
            .push(Field::text(Text::Documentation(element.clone())));
        form.last_fields
            .extend(notes::fields(&picked.model, &element));
        form
    }
}

/// Its children stand between the title and the fields.
#[component]
pub(crate) fn Inspector(children: Children) -> impl IntoView {
    let form = Memo::new(move |_| Form::of(&Picked::now()));
    let fields = Memo::new(move |_| form.read().fields.clone());
    let last_fields = Memo::new(move |_| form.read().last_fields.clone());
    let table = Memo::new(move |_| form.read().table.clone());
    view! {
        <section class="inspector" aria-label="Inspector">
            <h2>{move || form.read().title.clone()}</h2>
            {children()}
            {rows(fields.into(), field)}
            {move || table.get().map(|task| view! { <TableEditor task /> })}
            {rows(last_fields.into(), field)}
        </section>
    }
}

pub(super) fn focus() {
    if let Ok(Some(first)) = document().query_selector(".inspector :is(textarea, button)") {
        browser::focus(&first);
    }
}
