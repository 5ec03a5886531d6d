//! Writes the global model, which alone has lanes and annotations.

use unbraid_diagram::{Diagram, Options, layout};
use unbraid_model::{Global, Stage};

use super::annotations::Annotations;
use super::document::Document;
use super::draft::Draft;
use super::xml::Spacing;

/// The global model as a file, in lanes. A model with errors is written as it is.
pub fn write_global(model: &Global) -> String {
    let draft = Draft::new(model, Stage::Global);
    let annotations = Annotations::of_notes(&draft.process).with_badges(&draft.process);
    let mut options = Options::default();
    (options.lanes, options.notes) = (true, annotations.texts.clone());
    let diagram = layout(&draft.process, &options);

    let mut document = Document::global(&draft, Spacing::Indented);
    let pool = document.pool();
    document.global_process(&annotations, Some(&diagram));
    document.open_plane(&pool.collaboration);
    document.lane_drawings(&diagram, &pool);
    document.drawings(&diagram);
    document.xml.close().close();
    document.finish()
}

/// The global model without lanes, coordinates, indentation, `incoming` and `outgoing`. It reads
/// back like [`write_global`]'s file, and is for storage rather than for other modellers.
pub fn write_global_compact(model: &Global) -> String {
    let draft = Draft::new(model, Stage::Global);
    let mut document = Document::global(&draft, Spacing::Compact);
    document.global_process(&Annotations::of_notes(&draft.process), None);
    document.finish()
}

impl<'a> Document<'a> {
    fn global(draft: &'a Draft, spacing: Spacing) -> Self {
        let mut document = Self::new(draft, spacing);
        document.roots.want_all();
        document.root_attributes(Stage::Global.keyword());
        document
    }

    /// Writes the process, with the lanes of its diagram if it has one, and what stands beside it.
    fn global_process(&mut self, annotations: &Annotations, diagram: Option<&Diagram>) {
        self.open_process(true);
        if let Some(diagram) = diagram {
            self.lanes(diagram);
        }
        self.flow_elements();
        self.annotations(annotations, diagram.map_or(&[], |it| &it.notes));
        self.close_process();
        self.root_elements();
        self.named_root_elements();
    }
}
