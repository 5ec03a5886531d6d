//! The rows and columns. They are keyed by position, so an edit never takes the focus away.

use std::sync::Arc;

use leptos::prelude::*;
use unbraid_model::table::{Test, Value};
use unbraid_model::{DataType, Outcome};
use web_sys::{Element, Event, HtmlInputElement, KeyboardEvent};

use super::AddColumn;
use super::sheet::{ANY, Handle, Sheet};
use crate::browser;
use crate::features::editor::actions::undo_or_redo;
use crate::widgets::{Icon, IconButton, icons};

const UP: &str = "m7 14 5-5 5 5";
/// More would make every edit slow, and are better kept in the file.
const MOST_CELLS: usize = 5000;

/// Focuses the first match below `root`, once the edit at hand has been drawn.
pub(super) fn focus_soon(root: Option<Element>, selector: &'static str) {
    request_animation_frame(move || {
        if let Some(found) = root.and_then(|it| it.query_selector(selector).ok()?) {
            browser::focus(&found);
        }
    });
}

fn each(count: Memo<usize>, show: impl Fn(usize) -> AnyView + Send + Sync + 'static) -> AnyView {
    list(count, Arc::new(show))
}

/// Not generic, so that the page holds one copy of `For` for all lists here.
fn list(count: Memo<usize>, show: Arc<dyn Fn(usize) -> AnyView + Send + Sync>) -> AnyView {
    view! { <For each=move || 0..count.get() key=|at| *at children=move |at| show(at) /> }
        .into_any()
}

#[component]
pub(super) fn Grid(
    handle: Handle,
    /// Whether there is room for a line a row, and a last row in which to try values.
    #[prop(optional)]
    with_trial: bool,
) -> impl IntoView {
    let root = NodeRef::<leptos::html::Div>::new();
    let refocus = move |selector| focus_soon(root.get_untracked().map(Into::into), selector);
    let columns = Memo::new(move |_| handle.get(|sheet| Some(sheet.columns.len())));
    let all_rows = Memo::new(move |_| handle.get(|sheet| Some(sheet.table.rows.len())));
    let rows = Memo::new(move |_| all_rows.get().min(MOST_CELLS / columns.get().max(1)));
    let tried = RwSignal::new(Vec::<String>::new());
    let hit = Memo::new(move |_| handle.get(|sheet| Some(first_hit(sheet, &tried.read()))));
    let complaint = Memo::new(move |_| handle.get(first_flaw));

    let head = move |column: usize| {
        let name = move || handle.get(|sheet| Some(sheet.columns.get(column)?.0.clone()));
        let remove = move || {
            handle.change(|table| Sheet::remove_column(table, column));
            refocus("[aria-haspopup]");
        };
        view! {
            <th scope="col">
                <div class="row">
                    <span class="column-name spacer" dir="auto" title=name>{name}</span>
                    <IconButton icon=icons::CLOSE label=Signal::derive(move || format!("Remove the column {}", name())) class="quiet small" on_press=remove />
                </div>
            </th>
        }
        .into_any()
    };
    let line = move |row: usize| {
        let button = move |icon: &'static str,
                           verb: &str,
                           is_off: Signal<bool>,
                           on_press: Callback<()>| {
            view! { <IconButton icon label=verb.replace('#', &format!("row {}", row + 1)) class="quiet small" disabled=is_off on_press /> }
        };
        let swap = move |upper: usize| handle.change(|table| table.rows.swap(upper, upper + 1));
        let delete = move |()| {
            handle.change(|table| drop(table.rows.remove(row)));
            refocus(".add-row");
        };
        let is_last = Signal::derive(move || row + 1 == all_rows.get());
        view! {
            <tr class:hit=move || hit.get() == Some(row)>
                <th scope="row">{row + 1}</th>
                {each(columns, move |column| cell(handle, row, column))}
                <td class="outcome">{outcome(handle, Some(row))}</td>
                <td class="row-tools">
                    {button(UP, "Move # up", (row == 0).into(), Callback::new(move |()| swap(row - 1)))}
                    {with_trial.then(|| button(icons::CHEVRON_DOWN, "Move # down", is_last, Callback::new(move |()| swap(row))))}
                    {button(icons::TRASH, "Delete #", false.into(), Callback::new(delete))}
                </td>
            </tr>
        }
        .into_any()
    };
    let add_row = move |_| {
        let outcomes = untrack(|| handle.get(|sheet| Some(sheet.outcomes.clone())));
        handle.change(|table| Sheet::add_row(table, &outcomes));
        refocus("tbody > tr:nth-last-child(2) :is(input, select)");
    };
    view! {
        <div node_ref=root class="table-grid" class:narrow=!with_trial>
            <div class="table-scroll">
                <table style=move || format!("--columns: {}", columns.get().max(1))>
                    <thead>
                        <tr>
                            <td />
                            {each(columns, head)}
                            <th scope="col" class="outcome">"Outcome"</th>
                            <td />
                        </tr>
                    </thead>
                    <tbody>
                        {each(rows, line)}
                        <tr class:hit=move || hit.get() == Some(all_rows.get())>
                            <th scope="row" class="otherwise" colspan=move || columns.get() + 1>"Otherwise"</th>
                            <td class="outcome">{outcome(handle, None)}</td>
                            <td />
                        </tr>
                    </tbody>
                    {with_trial.then(|| trial(handle, columns, tried, hit))}
                </table>
            </div>
            <Show when=move || rows.get() < all_rows.get()>
                <p class="note">{move || format!("Only the first {} of {} rows are shown.", rows.get(), all_rows.get())}</p>
            </Show>
            <p class="note danger" role="status" hidden=move || complaint.read().is_empty()>{complaint}</p>
            <div class="row">
                <button type="button" class="button small add-row" on:click=add_row>
                    <Icon icon=icons::PLUS />
                    "Add row"
                </button>
                <AddColumn handle />
            </div>
        </div>
    }
}

/// Commits on Enter and on leaving, so that a test is one step of the history.
fn cell(handle: Handle, row: usize, column: usize) -> AnyView {
    let stored = Memo::new(move |_| {
        handle.get(|sheet| {
            let (name, data_type) = sheet.columns.get(column)?.clone();
            let text = sheet.table.rows.get(row)?.cell(column).trim();
            Some((
                if text == ANY { "" } else { text }.to_owned(),
                name,
                data_type,
            ))
        })
    });
    let flaw = move || stored.with(|(text, _, data_type)| Test::parse(text, *data_type).err());
    let commit = move |event: Event| {
        if let Some((_, _, data_type)) = stored.try_get_untracked() {
            let text = with_quotes(event_target_value(&event), data_type);
            handle.change(|table| Sheet::set_cell(table, row, column, &text));
            event_target::<HtmlInputElement>(&event).set_value(&stored.read_untracked().0);
        }
    };
    let on_key = move |event: KeyboardEvent| {
        let (input, before) = (
            event_target::<HtmlInputElement>(&event),
            stored.get_untracked().0,
        );
        if input.value() == before {
            undo_or_redo(&event);
        } else if event.key() == "Escape" {
            event.prevent_default();
            event.stop_propagation();
            input.set_value(&before);
        }
    };
    view! {
        <td>
            <input
                autocomplete="off"
                spellcheck="false"
                placeholder="any"
                aria-label=move || format!("Row {}, {}", row + 1, stored.read().1)
                aria-invalid=move || flaw().is_some().to_string()
                title=move || flaw().map_or_else(|| stored.get().0, |flaw| flaw.to_string())
                prop:value=move || stored.get().0
                on:change=commit
                on:keydown=on_key
            />
        </td>
    }
    .into_any()
}

/// In a column of text, plain words can only mean themselves.
fn with_quotes(text: String, data_type: DataType) -> String {
    let is_plain = |it: char| it.is_alphanumeric() || " ,-_.".contains(it);
    let words: Vec<_> = text.split(',').map(str::trim).collect();
    let are_words = words
        .iter()
        .all(|word| word.contains(char::is_alphanumeric));
    if data_type != DataType::String || !are_words || !text.chars().all(is_plain) {
        return text;
    }
    words
        .iter()
        .map(|word| format!("\"{word}\""))
        .collect::<Vec<_>>()
        .join(", ")
}

/// The outcome of a row, or the default.
fn outcome(handle: Handle, row: Option<usize>) -> AnyView {
    let options = Memo::new(move |_| {
        handle.get(|sheet| {
            let chosen = row.map_or(Some(&sheet.table.default), |it| {
                Some(&sheet.table.rows.get(it)?.outcome)
            })?;
            let mut options = sheet.outcomes.clone();
            if options.iter().all(|(outcome, _)| outcome != chosen) {
                options.push((chosen.clone(), format!("{chosen} (no such outcome)")));
            }
            Some(
                options
                    .into_iter()
                    .map(|(it, label)| (it == *chosen, it.to_string(), label))
                    .collect::<Vec<_>>(),
            )
        })
    });
    let choose = move |event: Event| {
        let outcome = Outcome::from(event_target_value(&event));
        handle.change(|table| match row {
            Some(row) => table.rows[row].outcome = outcome,
            None => table.default = outcome,
        });
    };
    let option = |(is_chosen, value, label): (bool, String, String)| {
        view! { <option value=value prop:selected=is_chosen>{label}</option> }
    };
    let label = row.map_or("Default outcome".to_owned(), |row| {
        format!("Row {}, outcome", row + 1)
    });
    view! {
        <select aria-label=label on:change=choose>
            {move || options.get().into_iter().map(option).collect_view()}
        </select>
    }
    .into_any()
}

fn trial(
    handle: Handle,
    columns: Memo<usize>,
    tried: RwSignal<Vec<String>>,
    hit: Memo<Option<usize>>,
) -> AnyView {
    let value = move |column: usize| {
        let head = move || handle.get(|sheet| sheet.columns.get(column).cloned());
        let note = move |event: Event| {
            tried.update(|texts| {
                texts.resize(texts.len().max(column + 1), String::new());
                texts[column] = event_target_value(&event);
            });
        };
        let example = move || match head().1 {
            DataType::Integer => "a number",
            DataType::Boolean => "true or false",
            DataType::String | DataType::Json => "a text",
        };
        view! { <td><input autocomplete="off" aria-label=move || format!("Try {}", head().0) placeholder=example on:input=note /></td> }
            .into_any()
    };
    let result = move || {
        handle.get(|sheet| {
            let outcome = sheet
                .table
                .rows
                .get(hit.get()?)
                .map_or(&sheet.table.default, |row| &row.outcome);
            Some(
                sheet
                    .outcomes
                    .iter()
                    .find(|(it, _)| it == outcome)?
                    .1
                    .clone(),
            )
        })
    };
    view! {
        <tfoot>
            <tr>
                <th scope="row">"Try"</th>
                {each(columns, value)}
                <td colspan="2"><output aria-label="Outcome of the trial">{result}</output></td>
            </tr>
        </tfoot>
    }
    .into_any()
}

/// The position of the row that decides, where the default comes after the last.
fn first_hit(sheet: &Sheet, tried: &[String]) -> Option<usize> {
    tried.first()?;
    let type_of =
        |id: &_| Some(sheet.columns[sheet.table.inputs.iter().position(|it| it == id)?].1);
    let typed = sheet.table.typed_by(type_of).ok()?;
    let values = sheet
        .columns
        .iter()
        .enumerate()
        .map(|(column, (_, data_type))| {
            Value::from_input(tried.get(column).map_or("", String::as_str), *data_type)
        });
    let values: Vec<Value> = values.collect::<Option<_>>()?;
    Some(typed.first_hit(&values).unwrap_or(typed.rows.len()))
}

fn first_flaw(sheet: &Sheet) -> Option<String> {
    sheet.table.rows.iter().zip(1..).find_map(|(row, number)| {
        sheet
            .columns
            .iter()
            .enumerate()
            .find_map(|(column, (name, data_type))| {
                let flaw = Test::parse(row.cell(column), *data_type).err()?;
                Some(format!("Row {number}, {name}: {flaw}."))
            })
    })
}
