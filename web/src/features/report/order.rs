//! The table of tasks, and how far the chain enforces their order.

use leptos::prelude::*;
use unbraid_model::NodeId;
use unbraid_verify::report::{Change, Order};

use super::badge::{self, Badges};
use super::sheet::SheetSignal;

#[component]
pub(super) fn Table(sheet: SheetSignal) -> impl IntoView {
    let badges = badge::badges();
    let ids = move || {
        let sheet = sheet.get();
        sheet
            .iter()
            .flat_map(|it| &it.report.tasks)
            .map(|it| it.id.clone())
            .collect::<Vec<_>>()
    };
    view! {
        <div class="report-scroll">
            <table class="report-table report-order">
                <thead>
                    <tr><th scope="col">"Task"</th><th scope="col">"Badge"</th><th scope="col">"Its place in the order"</th></tr>
                </thead>
                <tbody>
                    <For each=ids key=Clone::clone children=move |id| row(id, sheet, badges) />
                </tbody>
            </table>
        </div>
    }
}

fn row(id: NodeId, sheet: SheetSignal, badges: Badges) -> impl IntoView {
    let id = StoredValue::new(id);
    let shown = Memo::new(move |_| {
        let (sheet, id) = (sheet.get()?, id.read_value());
        let task = sheet.task(&id)?.clone();
        let was = sheet.changes.iter().find_map(|change| match change {
            Change::Order { task, orders } if *task == *id => Some(orders[0]),
            _ => None,
        });
        Some((sheet.report.party_name(&task.actor).to_owned(), task, was))
    });
    let name = Signal::derive(move || {
        shown
            .read()
            .as_ref()
            .map(|it| it.1.name.clone())
            .unwrap_or_default()
    });
    let order = move || {
        let (_, task, was) = shown.get()?;
        let unseen: Vec<_> = task
            .after_off_chain
            .iter()
            .map(|it| it.name.as_str())
            .collect();
        let unseen = (!unseen.is_empty())
            .then(|| view! { <small dir="auto">"the chain cannot see " <i>{unseen.join(", ")}</i></small> });
        let class = match task.order {
            Order::Enforced => "tag good",
            Order::Partly => "tag warning",
            Order::Trust => "tag",
        };
        Some(view! {
            <td class:changed=was.is_some()>
                <span class=class>{word(task.order)}</span>
                {was.map(|was| view! { <span class="report-was">"was " {word(was)}</span> })}
                {unseen}
            </td>
        })
    };
    view! {
        <tr data-task=id.read_value().to_string()>
            <th scope="row"><span dir="auto">{name}</span><small dir="auto">{move || shown.get().map(|it| it.0)}</small></th>
            <td>{badge::of_task(id.get_value().as_str(), name, badges)}</td>
            {order}
        </tr>
    }
}

pub(super) fn word(order: Order) -> &'static str {
    match order {
        Order::Enforced => "enforced",
        Order::Partly => "partly enforced",
        Order::Trust => "on trust",
    }
}
