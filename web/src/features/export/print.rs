//! Prints a diagram on its own, on as many sheets as it takes to be read.

use std::fmt::Write;

use leptos::ev::Custom;
use leptos::prelude::*;
use unbraid_diagram::{Diagram, Rect, svg};
use unbraid_page_logic::paper;
use web_sys::{Element, Event};

use crate::canvas::lane_heads;
use crate::state::use_app;

/// While an element of this class is in the page, nothing else prints.
const PRINTOUT: &str = "printout";

/// Has the browser's own Print take the canvas that was used last.
pub(crate) fn install() {
    window_event_listener(Custom::<Event>::new("beforeprint"), |_| {
        // A dialog prints as it is.
        let taken = document().query_selector(&format!("dialog[open], .{PRINTOUT}"));
        if let (Ok(None), Some((diagram, name))) = (taken, use_app().active_viewport().shown()) {
            lay_on_paper(&diagram, &name);
        }
    });
    window_event_listener(Custom::<Event>::new("afterprint"), |_| clear());
}

/// Opens the browser's dialog for a diagram that is called `name`.
pub(super) fn print(diagram: &Diagram, name: &str) {
    clear();
    lay_on_paper(diagram, name);
    _ = window().print();
}

fn clear() {
    if let Ok(Some(printout)) = document().query_selector(&format!(".{PRINTOUT}")) {
        printout.remove();
    }
}

fn lay_on_paper(diagram: &Diagram, name: &str) -> Option<()> {
    let printout = document().create_element("div").ok()?;
    printout.set_class_name(&format!("{PRINTOUT} ub-light"));
    let parts = paper::sheets(diagram);
    // A sheet that does not begin at the left has room for the heads of the lanes.
    let head = diagram.lanes.first().map_or(0, |it| it.head.width);
    let with_head = |&part: &Rect| match part.x {
        0 => part,
        x => Rect::new(x - head, part.y, part.width + head, part.height),
    };
    let parts: Vec<Rect> = parts.iter().map(with_head).collect();
    let (title, scale) = (super::picture::title(name), paper::scale(&parts));
    for (position, &part) in parts.iter().enumerate() {
        let heading = match parts.len() {
            1 => title.clone(),
            count => format!("{title} (sheet {} of {count})", position + 1),
        };
        printout
            .append_child(&sheet(diagram, part, scale, &heading)?.into())
            .ok()?;
    }
    document().body()?.append_child(&printout).ok().map(drop)
}

fn sheet(diagram: &Diagram, part: Rect, scale: f64, heading: &str) -> Option<Element> {
    let Rect {
        x,
        y,
        width,
        height,
    } = part;
    let mut markup = format!(
        r#"<h1></h1><svg class="ub-diagram" width="{}" viewBox="{x} {y} {width} {height}">{}"#,
        (f64::from(width) * scale) as i32,
        svg::parts_within(diagram, part),
    );
    if x > 0 {
        _ = write!(
            markup,
            r#"<g transform="translate({x} 0)">{}</g>"#,
            lane_heads(diagram)
        );
    }
    let sheet = document().create_element("section").ok()?;
    sheet.set_inner_html(&(markup + "</svg>"));
    sheet.first_element_child()?.set_text_content(Some(heading));
    Some(sheet)
}
