//! A diagram as an SVG or PNG file, or on paper.

use std::sync::Arc;

use leptos::prelude::*;
use unbraid_diagram::{Diagram, Options, layout};
use unbraid_worker::jobs::{Draw, ExportPicture, ModelId};

use super::{deliver_as, file_stem, png, print};
use crate::panes::Pane;
use crate::state::{Medium, Picture, ask, use_app};

/// Rows of this width fill a sheet of paper at about three quarters of their size.
const PAPER_WIDTH: i32 = 1300;

pub(crate) fn export_picture(picture: Picture, medium: Medium) {
    const TOO_LARGE: &str = "This diagram is too large for a PNG picture. Export it as SVG.";
    let Picture {
        diagram,
        name,
        file_stem,
    } = picture;
    let job = |diagram: Arc<Diagram>| ExportPicture {
        diagram,
        title: title(&name),
    };
    match medium {
        Medium::Paper => print::print(&diagram, &name),
        Medium::Svg => {
            let deliver = deliver_as(file_stem + ".svg");
            ask(job(diagram), |svg| deliver(Ok(svg)));
        }
        Medium::Png => {
            let deliver = deliver_as(file_stem + ".png");
            ask(job(diagram), |svg| {
                png::rasterise(&svg, |png| deliver(png.ok_or(TOO_LARGE.to_owned())));
            });
        }
    }
}

/// The global model is shown as the editor has it, in lanes or folded.
pub(super) fn export_picture_of(model: ModelId, medium: Medium) {
    let (app, file_stem) = (use_app(), file_stem(&model));
    let global = app.document.model.get_untracked();
    let name = Pane::Model(model.clone()).title(&global);
    let export = move |diagram| {
        export_picture(
            Picture {
                diagram,
                name,
                file_stem,
            },
            medium,
        )
    };
    let width = match medium {
        Medium::Paper => PAPER_WIDTH,
        Medium::Svg | Medium::Png => Options::default().width,
    };
    if model == ModelId::Global {
        let options = untrack(|| app.presentation.applied_to(Options::for_canvas(width)));
        return export(Arc::new(layout(&*global, &options)));
    }
    ask(Draw { model, width }, move |drawn| match drawn {
        Some(parcel) => export(parcel.diagram),
        None => app.toasts.error("There is no such model."),
    });
}

/// The heading of the open model's diagram that is called `name`.
pub(super) fn title(name: &str) -> String {
    format!(
        "{}: {name}",
        use_app().document.model.read_untracked().label()
    )
}
