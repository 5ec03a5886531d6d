//! Controls that every feature shares. Plain buttons, inputs and tags are classes in `widgets.css`.

mod button;
mod dialog;
pub(crate) mod icons;
mod menu;
mod toast;

pub(crate) use button::IconButton;
pub(crate) use dialog::Dialog;
pub(crate) use icons::Icon;
pub(crate) use menu::{Menu, MenuItem};
pub(crate) use toast::{ToastStack, Toasts};
