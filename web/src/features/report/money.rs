//! The table of deposits against participants.

use leptos::prelude::*;
use unbraid_verify::Report;
use unbraid_verify::report::{Deposit, Stake};

use super::knowledge::column;

/// Nothing, for a model without deposits.
pub(super) fn card(report: &Report) -> Option<AnyView> {
    report.deposits.first()?;
    let participants = report.parties.iter().filter(|it| !it.id.is_chain());
    let columns = participants.map(column).collect_view();
    let rows = report.deposits.iter().map(|it| row(report, it));
    let rows = rows.collect_view();
    let card = view! {
        <section class="report-card report-money">
            <div class="report-card-head"><h2>"Who can gain or lose money"</h2></div>
            <div class="report-scroll">
                <table class="report-table">
                    <thead><tr><th scope="col">"Deposits"</th>{columns}</tr></thead>
                    <tbody>{rows}</tbody>
                </table>
            </div>
            <p class="muted report-scope">{Report::MONEY_COVERED}</p>
        </section>
    };
    Some(card.into_any())
}

fn row(report: &Report, deposit: &Deposit) -> AnyView {
    let (name, amount) = (deposit.name.clone(), report.amount_of(deposit));
    let cells = deposit.stakes.iter().map(cell).collect_view();
    view! {
        <tr>
            <th scope="row"><span dir="auto">{name}</span><small dir="auto">{amount}</small></th>
            {cells}
        </tr>
    }
    .into_any()
}

fn cell(stake: &Stake) -> AnyView {
    let class = match (stake.can_lose, stake.can_gain) {
        (true, _) => "tag warning",
        (false, true) => "tag good",
        (false, false) if stake.pays_in.is_empty() => "report-level nothing",
        (false, false) => "tag",
    };
    let steps = stake.steps().map(|(what, step)| {
        let name = step.name.clone();
        view! { <small dir="auto">{what} " " <i>{name}</i></small> }
    });
    let (phrase, steps) = (stake.phrase(), steps.collect_view());
    view! { <td><span class=class>{phrase}</span>{steps}</td> }.into_any()
}
