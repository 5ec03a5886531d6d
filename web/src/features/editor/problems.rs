//! The findings of the checks, each with its fixes.

use leptos::prelude::*;
use unbraid_model::{Element, Finding};

use super::choice::{Choice, button, buttons, rows};
use super::command::Command;
use super::glyphs;
use crate::browser;
use crate::state::use_app;
use crate::widgets::{Icon, icons};

const MOST_SHOWN: usize = 40;

#[derive(Clone, Default, PartialEq)]
struct Problem {
    /// Leads to the element to blame.
    message: Choice,
    fixes: Vec<Choice>,
    is_error: bool,
    is_selected: bool,
}

impl Problem {
    fn new(finding: &Finding, is_selected: bool) -> Self {
        let show = Command::Select(finding.elements.iter().take(1).cloned().collect());
        let message = Choice::new(&finding.message, show)
            .icon(icons::ALERT)
            .tooltip("Show it");
        let fixes = finding
            .fixes
            .iter()
            .map(|fix| Choice::new(&fix.label, Command::fix(fix)));
        Self {
            message: message.detail(finding.hint.as_deref().unwrap_or_default()),
            fixes: fixes.map(|fix| fix.icon(glyphs::WRENCH)).collect(),
            is_error: finding.is_error(),
            is_selected,
        }
    }
}

/// The list follows the inspector's fields, and takes none of their room until the user pins it.
#[component]
pub(crate) fn Problems() -> impl IntoView {
    let app = use_app();
    let document = app.document;
    let problems = Memo::new(move |_| {
        shown(
            &document.findings.read(),
            app.selection.elements.read().last(),
        )
    });
    let count = Memo::new(move |_| document.findings.read().len());
    let summary = move || match count.get() {
        0 => "No problems".to_owned(),
        1 => "1 problem".to_owned(),
        count => format!("{count} problems"),
    };
    let tone = move || match (count.get(), document.has_errors.get()) {
        (0, _) => "tag good",
        (_, true) => "tag danger",
        (_, false) => "tag warning",
    };
    let is_pinned = RwSignal::new(false);
    Effect::new(move || {
        if count.get() == 0 {
            is_pinned.set(false);
        }
    });
    // Showing a problem's element fills the inspector, which would push the fixes out of sight.
    let on_click = move |event: web_sys::MouseEvent| {
        if browser::happened_in(&event, ".problem > .choice") {
            is_pinned.set(true);
        }
    };
    view! {
        <section class="problems" class:pinned=move || is_pinned.get() aria-label="Problems">
            <div class="side-head">
                <h2 class="section-title">
                    <button
                        type="button"
                        class="problems-switch"
                        title="Keep the list in sight"
                        disabled=move || count.get() == 0
                        aria-pressed=move || is_pinned.get().to_string()
                        on:click=move |_| is_pinned.update(|it| *it = !*it)
                    >
                        "Checks"
                        <Icon icon=icons::CHEVRON_DOWN />
                    </button>
                </h2>
                <span class=tone role="status">{summary}</span>
            </div>
            <div class="problem-list" on:click=on_click>
                {rows(problems.into(), problem)}
                <p class="palette-hint" hidden=move || count.get() <= MOST_SHOWN>
                    "Select a marked shape to see the problems that are not listed."
                </p>
            </div>
        </section>
    }
}

/// The first findings, and any further ones of the selected element.
fn shown(findings: &[Finding], selected: Option<&Element>) -> Vec<Problem> {
    let problems = findings
        .iter()
        .enumerate()
        .filter_map(|(position, finding)| {
            let is_selected = selected.is_some_and(|element| finding.elements.contains(element));
            (is_selected || position < MOST_SHOWN).then(|| Problem::new(finding, is_selected))
        });
    problems.take(2 * MOST_SHOWN).collect()
}

fn problem(_: usize, problem: Memo<Problem>) -> AnyView {
    view! {
        <div class="problem" class:error=move || problem.read().is_error class:current=move || problem.read().is_selected>
            {button(Memo::new(move |_| problem.read().message.clone()))}
            <div class="fixes">{buttons(Signal::derive(move || problem.read().fixes.clone()))}</div>
        </div>
    }
    .into_any()
}
