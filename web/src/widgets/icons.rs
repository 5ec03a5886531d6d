//! Icons, each the outline of one path on a 24 by 24 grid.

use leptos::prelude::*;

pub(crate) const ALERT: &str = "M12 4 2.5 20h19zM12 10v4.5M12 17.4v.1";
pub(crate) const BOOK: &str =
    "M12 6c-2-1.6-5-2-9-2v14c4 0 7 .4 9 2 2-1.6 5-2 9-2V4c-4 0-7 .4-9 2zv14";
pub(crate) const BRAND: &str = "M2 12h20M2 12c9 0 7-7.5 14-7.5h6M2 12c9 0 7 7.5 14 7.5h6";
pub(crate) const CHECK: &str = "m5 12.5 4.5 4.5L19 7.5";
pub(crate) const CHEVRON_DOWN: &str = "m7 10 5 5 5-5";
pub(crate) const CHEVRON_LEFT: &str = "m15 5-7 7 7 7";
pub(crate) const CHEVRON_RIGHT: &str = "m9 5 7 7-7 7";
pub(crate) const CLOCK: &str = "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zM12 7v5l3.5 2";
pub(crate) const CLOSE: &str = "M6 6l12 12M18 6 6 18";
pub(crate) const COPY: &str = "M9 9h11v11H9zM5 15H4V4h11v1";
pub(crate) const DOCK_BELOW: &str = "M3 4h18v16H3zM3 14h18";
pub(crate) const DOCK_BESIDE: &str = "M3 4h18v16H3zM14 4v16";
pub(crate) const DOWNLOAD: &str = "M12 4v11m-5-4.5 5 5 5-5M4 20h16";
pub(crate) const FILE: &str = "M6 3h8l5 5v13H6zM14 3v5h5";
pub(crate) const FIRST: &str = "M6 5v14M18 5l-7 7 7 7";
pub(crate) const FIT: &str = "M4 9V4h5M15 4h5v5M20 15v5h-5M9 20H4v-5";
pub(crate) const FOLDER: &str = "M3 5h6l2 3h10v11H3z";
pub(crate) const IMAGE: &str = "M4 4h16v16H4zM4 17l5-5 4 4 2-2 5 5M15.5 8.5v.1";
pub(crate) const INFO: &str = "M12 3a9 9 0 1 0 0 18 9 9 0 0 0 0-18zM12 11v5.5M12 7.6v.1";
pub(crate) const LAST: &str = "M18 5v14M6 5l7 7-7 7";
pub(crate) const LEGEND: &str = "M4 4h5v5H4zM13 6.5h7M6.5 14.5a2.75 2.75 0 1 0 .1 0zM13 17.3h7";
pub(crate) const LINK: &str = "M9.5 14.5l5-5M11 6.5l1.5-1.5a4.5 4.5 0 0 1 6.5 6.5L17.5 13M13 17.5 11.5 19A4.5 4.5 0 0 1 5 12.5L6.5 11";
pub(crate) const MAXIMISE: &str = "M14 4h6v6M20 4l-6.5 6.5M10 20H4v-6M4 20l6.5-6.5";
pub(crate) const MINUS: &str = "M5 12h14";
pub(crate) const MOON: &str = "M20 14.5A8.5 8.5 0 0 1 9.5 4 8.5 8.5 0 1 0 20 14.5z";
pub(crate) const PAUSE: &str = "M8 5v14M16 5v14";
pub(crate) const PENCIL: &str = "M4 20l1-4.5L16.5 4 20 7.5 8.5 19zM14 6.5l3.5 3.5";
pub(crate) const PLAY: &str = "M7 4.5v15L19.5 12z";
pub(crate) const PLUS: &str = "M12 5v14M5 12h14";
pub(crate) const PRINTER: &str = "M7 8V3h10v5M7 17H3V8h18v9h-4M7 13h10v8H7z";
pub(crate) const REDO: &str = "m15 4 5 5-5 5M20 9H9.5a5.5 5.5 0 0 0 0 11H13";
pub(crate) const RESTORE: &str = "M20 10h-6V4M14 10l6.5-6.5M4 14h6v6M10 14l-6.5 6.5";
pub(crate) const SUN: &str = "M12 8a4 4 0 1 0 0 8 4 4 0 0 0 0-8zM12 2.5v2M12 19.5v2M2.5 12h2M19.5 12h2M5.3 5.3l1.4 1.4M17.3 17.3l1.4 1.4M5.3 18.7l1.4-1.4M17.3 6.7l1.4-1.4";
pub(crate) const TRASH: &str = "M4 7h16M9 7V4h6v3M6 7l1 13h10l1-13M10 11v5M14 11v5";
pub(crate) const UNDO: &str = "M9 4 4 9l5 5M4 9h10.5a5.5 5.5 0 0 1 0 11H11";

/// An icon that screen readers skip.
#[component]
pub(crate) fn Icon(#[prop(into)] icon: Signal<&'static str>) -> impl IntoView {
    view! {
        <svg class="icon" viewBox="0 0 24 24" aria-hidden="true">
            <path d=move || icon.get() />
        </svg>
    }
}
