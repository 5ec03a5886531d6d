//! A button that opens a list of commands.

use leptos::html;
use leptos::prelude::*;
use wasm_bindgen::JsCast;
use web_sys::{Element, FocusEvent, KeyboardEvent};

use super::{Icon, icons};
use crate::browser;

/// Its children are [`MenuItem`]s, with `<hr />` between groups. They exist only while it is open.
#[component]
pub(crate) fn Menu(
    /// The button's text, or its tooltip if `icon_only`.
    #[prop(into)]
    label: Signal<String>,
    #[prop(optional)] icon: Option<&'static str>,
    #[prop(optional)] icon_only: bool,
    #[prop(default = "quiet")] class: &'static str,
    children: ChildrenFn,
) -> impl IntoView {
    let button = NodeRef::<html::Button>::new();
    let list = NodeRef::<html::Div>::new();
    let open = RwSignal::new(false);
    let close = move || {
        if let Some(button) = button.try_get_untracked().flatten() {
            browser::focus(&button);
        }
        open.try_set(false);
    };
    Effect::new(move || {
        if let Some(list) = list.get() {
            move_focus(&list, |_, _| 0);
        }
    });
    let on_key = move |event: KeyboardEvent| {
        let Some(list) = list.get_untracked() else {
            return;
        };
        event.stop_propagation();
        match event.key().as_str() {
            "ArrowDown" => move_focus(&list, |at, count| (at + 1) % count),
            "ArrowUp" => move_focus(&list, |at, count| (at + count - 1) % count),
            "Home" => move_focus(&list, |_, _| 0),
            "End" => move_focus(&list, |_, count| count - 1),
            "Escape" | "Tab" => close(),
            _ => return,
        }
        event.prevent_default();
    };
    let on_leave = move |event: FocusEvent| {
        let target = event
            .related_target()
            .and_then(|it| it.dyn_into::<web_sys::Node>().ok());
        let anchor = button
            .try_get_untracked()
            .flatten()
            .and_then(|it| it.parent_node());
        if !anchor.is_some_and(|anchor| anchor.contains(target.as_ref())) {
            open.try_set(false);
        }
    };
    let items = move || {
        let place = button.get_untracked().map(|button| place_below(&button));
        view! {
            <div
                node_ref=list
                class="menu"
                role="menu"
                tabindex="-1"
                aria-label=label.get_untracked()
                style=place
                on:keydown=on_key
                on:click=move |_| {
                    // A command that has moved the focus elsewhere keeps it there.
                    if open.try_get_untracked() == Some(true) {
                        close();
                    }
                }
            >
                {children()}
            </div>
        }
    };
    view! {
        <div class="menu-anchor" on:focusout=on_leave>
            <button
                node_ref=button
                type="button"
                class=format!("button {class}{}", if icon_only { " icon-only" } else { "" })
                title=move || label.get()
                aria-haspopup="menu"
                aria-expanded=move || open.get().to_string()
                // Safari does not focus a pressed button, so the menu would close and open again.
                on:mousedown=|event| event.prevent_default()
                on:click=move |_| if open.get_untracked() { close() } else { open.set(true) }
            >
                {icon.map(|icon| view! { <Icon icon /> })}
                <span class=if icon_only { "visually-hidden" } else { "ellipsis" }>{label}</span>
                {(!icon_only).then(|| view! { <Icon icon=icons::CHEVRON_DOWN /> })}
            </button>
            {move || open.get().then(&items)}
        </div>
    }
}

/// One command of a [`Menu`].
#[component]
pub(crate) fn MenuItem(
    #[prop(into)] label: String,
    #[prop(into)] on_press: Callback<()>,
    #[prop(default = "")] icon: &'static str,
    /// Muted text at the far end, such as a shortcut.
    #[prop(into, optional)]
    hint: String,
    #[prop(optional)] disabled: bool,
) -> impl IntoView {
    view! {
        <button
            type="button"
            class="menu-item"
            role="menuitem"
            tabindex="-1"
            disabled=disabled
            on:click=move |_| on_press.run(())
        >
            <Icon icon />
            <span class="ellipsis">{label}</span>
            <span class="menu-hint">{hint}</span>
        </button>
    }
}

/// Focuses the item that `choose` picks, given the focused one's position and their number.
fn move_focus(list: &Element, choose: fn(usize, usize) -> usize) {
    let items = browser::select_all(list, "button:enabled");
    let focused = document().active_element();
    let at = items.iter().position(|item| Some(item) == focused.as_ref());
    match items.len() {
        0 => browser::focus(list),
        count => browser::focus(&items[choose(at.unwrap_or(0), count)]),
    }
}

/// The style that hangs a menu from its button, towards the middle of the window.
fn place_below(button: &Element) -> String {
    const GAP: f64 = 4.0;
    let anchor = button.get_bounding_client_rect();
    let (width, height) = browser::window_size();
    let across = if anchor.left() < width / 2.0 {
        format!("left:{}px", anchor.left())
    } else {
        format!("right:{}px", width - anchor.right())
    };
    let (side, offset) = if anchor.bottom() < height * 0.6 {
        ("top", anchor.bottom() + GAP)
    } else {
        ("bottom", height - anchor.top() + GAP)
    };
    format!(
        "{across};{side}:{offset}px;max-height:{}px",
        height - offset - 2.0 * GAP
    )
}
