//! The menu items that make a picture of a diagram.

use leptos::prelude::*;

use crate::state::Medium;
use crate::widgets::{MenuItem, icons};

#[component]
pub(crate) fn PictureItems(
    #[prop(optional)] disabled: bool,
    #[prop(into)] on_press: Callback<(Medium,)>,
) -> impl IntoView {
    let items = [
        (icons::IMAGE, "SVG picture", ".svg", Medium::Svg),
        (icons::IMAGE, "PNG picture", ".png", Medium::Png),
        (icons::PRINTER, "Print…", "", Medium::Paper),
    ];
    items.map(|(icon, label, hint, medium)| {
        view! { <MenuItem icon label hint disabled on_press=move || on_press.run((medium,)) /> }
    })
}
