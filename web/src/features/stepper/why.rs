//! Tells why the selected element exists, if a rule added it.

use leptos::prelude::*;
use unbraid_worker::jobs::{Explain, Explanation};

use crate::state::{View, query, use_app};
use crate::widgets::{Icon, icons};

#[component]
pub(crate) fn Why() -> impl IntoView {
    let app = use_app();
    let bookmark = super::bookmark();
    let selected = Memo::new(move |_| {
        app.selection
            .generated
            .read()
            .as_ref()
            .map(|it| it.id.clone())
    });
    let explained = query(move || selected.get().map(Explain::Origin));
    let answer = move |Explanation {
                           step,
                           rule,
                           title,
                           why,
                           ..
                       }| {
        let show_step = move |_| {
            bookmark.set((app.document.opened.get_untracked(), step));
            app.selection.clear();
            app.view.set(View::Rules);
        };
        view! {
            <div class="why">
                <strong>"Why is this here?"</strong>
                <p class="spacer">{why}</p>
                <button type="button" class="button small" on:click=show_step>
                    <span class="step-rule">{rule.map(|rule| rule.keyword())}</span>
                    {format!("{title}: show step {step}")}
                    <Icon icon=icons::CHEVRON_RIGHT />
                </button>
            </div>
        }
    };
    view! {
        <div class="why-place" role="status" aria-busy=move || explained.pending.get().to_string()>
            {move || explained.answer.get().and_then(|it| (*it).clone()).map(answer)}
        </div>
    }
}
