//! What the user can do next, or how the run has ended.

use leptos::prelude::*;
use unbraid_model::DataType;
use unbraid_model::table::Value;
use unbraid_verify::play::{Event, Field, Offer, Scene};

use super::player::use_player;
use super::{SceneSignal, party_tag};
use crate::browser;
use crate::state::use_app;

#[component]
pub(super) fn Next(scene: SceneSignal) -> impl IntoView {
    let player = use_player();
    let section = NodeRef::<leptos::html::Section>::new();
    let offers = move || {
        let mut offers = scene
            .get()
            .map(|scene| scene.offers.clone())
            .unwrap_or_default();
        offers.retain(|offer| !offer.automatic || player.is_manual.get());
        offers
    };
    let key = |offer: &Offer| {
        (
            offer.owner.clone(),
            offer.node.clone(),
            offer.label.clone(),
            offer.ruling.clone(),
            offer.is_void,
            cues(offer),
        )
    };
    let outcome = Memo::new(move |_| outcome(&*scene.get()?));
    let expected_problem = move || {
        let message = player
            .expected_problem
            .get()
            .filter(|_| outcome.read().is_none())?
            .message;
        Some(
            view! { <p class="note warning" dir="auto"><b>"Where this run leads: "</b>{message}</p> },
        )
    };
    // The button just pressed is gone. Whoever plays by keyboard carries on at the next offer.
    Effect::new(move || {
        scene.track();
        let Some(section) = section.get_untracked() else {
            return;
        };
        browser::after_paint(move || {
            if document().active_element().is_some_and(|it| it == *section) {
                browser::select_all(&section, ".play-offer button")
                    .iter()
                    .take(1)
                    .for_each(browser::focus);
            }
        });
    });
    view! {
        <section node_ref=section class="play-next" aria-label="Next" tabindex="-1">
            <div role="status">
                {move || outcome.get().map(|(tone, text)| view! { <p class=format!("note {tone}") dir="auto">{text}</p> })}
                {expected_problem}
            </div>
            <For each=offers key=key children=move |offer| card(offer, section) />
            <Show when=move || !use_app().edited_files.read().is_empty()>
                <p class="muted">"Your edited files are playing. The diagrams show the generated models."</p>
            </Show>
        </section>
    }
}

/// How the run has ended, if it has.
fn outcome(scene: &Scene) -> Option<(&'static str, String)> {
    if let Some(problem) = &scene.problem {
        return Some(("danger", problem.message.clone()));
    }
    let count = |wanted: fn(&Event) -> bool, noun: &str| match scene
        .history
        .iter()
        .filter(|it| wanted(it))
        .count()
    {
        1 => format!("1 {noun}"),
        count => format!("{count} {noun}s"),
    };
    scene.offers.is_empty().then(|| {
        let (signed, sent) = (
            count(Event::is_transaction, "transaction"),
            count(Event::is_message, "message"),
        );
        (
            "good",
            format!("The case has ended, after {signed} and {sent}."),
        )
    })
}

/// What each of an offer's buttons waits for. Empty for a task.
fn cues(offer: &Offer) -> Vec<String> {
    let choices = offer.choices.iter().map(|choice| &choice.cue);
    choices.chain([&offer.cue]).flatten().cloned().collect()
}

fn card(offer: Offer, section: NodeRef<leptos::html::Section>) -> impl IntoView {
    let player = use_player();
    let typed: Vec<_> = offer
        .fields
        .iter()
        .map(|it| RwSignal::new(it.samples.first().map(as_input).unwrap_or_default()))
        .collect();
    let inputs = offer
        .fields
        .iter()
        .zip(&typed)
        .map(|(field, text)| input(field, *text))
        .collect_view();
    let (party, label, ruling) = (
        party_tag(&offer.owner),
        offer.label.clone(),
        offer.ruling.clone(),
    );
    let (cues, is_optional) = (cues(&offer), offer.optional);
    let mut labels: Vec<_> = offer
        .choices
        .iter()
        .map(|choice| choice.label.clone())
        .collect();
    if labels.is_empty() {
        let verb = match offer.cue {
            Some(_) => "Fire",
            None if offer.automatic => "Take step",
            None => "Do it",
        };
        labels.push(verb.to_owned());
    }
    let class = if offer.automatic || offer.optional || offer.is_void {
        "button small"
    } else {
        "button small primary"
    };
    let void = offer.is_void.then(|| {
        view! { <p class="muted">"This work has been cut short, so the task will count for nothing."</p> }
    });
    let offer = StoredValue::new(offer);
    let values = Memo::new(move |_| {
        let offer = offer.read_value();
        let values = offer.fields.iter().zip(&typed).map(|(field, text)| {
            Some((
                field.object.clone(),
                Value::from_input(&text.read(), field.data_type)?,
            ))
        });
        values.collect::<Option<Vec<_>>>()
    });
    let accept = move |choice: usize| {
        let mut made = offer.read_value().accept(choice);
        let Some(values) = values.get_untracked() else {
            return;
        };
        made.values = values;
        section
            .get_untracked()
            .iter()
            .for_each(|it| browser::focus(it));
        player.is_running.set(false);
        player.make(made, offer.read_value().automatic);
    };
    let button = move |(choice, label): (usize, String)| {
        let cue = cues.get(choice).cloned();
        view! {
            {cue.map(|cue| view! { <span class="play-cue" dir="auto">{cue}</span> })}
            <button type="button" class=class disabled=move || values.read().is_none() on:click=move |_| accept(choice)>
                <span class="ellipsis" dir="auto">{label}</span>
            </button>
        }
    };
    let buttons = labels.into_iter().enumerate().map(button).collect_view();
    let on_key = move |event: web_sys::KeyboardEvent| {
        if event.key() == "Enter" && browser::happened_in(&event, "input") {
            accept(0);
        }
    };
    view! {
        <div class="play-offer" class:optional=is_optional role="group" aria-label=label.clone() on:keydown=on_key>
            <div class="play-offer-title">
                <h3 dir="auto">{label.clone()}</h3>
                {party}
            </div>
            {inputs}
            {ruling.map(|why| view! { <p class="muted" dir="auto">{why}</p> })}
            {void}
            <div class="play-choices">{buttons}</div>
        </div>
    }
}

fn as_input(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}

fn input(field: &Field, text: RwSignal<String>) -> impl IntoView + use<> {
    let data_type = field.data_type;
    let is_wrong = move || Value::from_input(&text.read(), data_type).is_none();
    let control = match data_type {
        DataType::Boolean => view! {
            <input
                type="checkbox"
                prop:checked=move || *text.read() == "true"
                on:change=move |event| text.set(event_target_checked(&event).to_string())
            />
        }
        .into_any(),
        _ => view! {
            <input
                class="input"
                dir="auto"
                inputmode=(data_type == DataType::Integer).then_some("numeric")
                aria-invalid=move || is_wrong().to_string()
                prop:value=move || text.get()
                on:input=move |event| text.set(event_target_value(&event))
            />
        }
        .into_any(),
    };
    view! {
        <label class="play-field">
            <span class="ellipsis" dir="auto">{field.label.clone()}</span>
            {control}
        </label>
        {move || is_wrong().then(|| view! { <p class="play-wrong" role="alert">"This must be a whole number."</p> })}
    }
}
