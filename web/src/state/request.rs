//! What one feature asks of another.

use std::sync::Arc;

use unbraid_bpmn::Note;
use unbraid_diagram::Diagram;
use unbraid_model::Global;
use unbraid_verify::Counterexample;
use web_sys::File;

/// Names a file that the user has chosen during this visit.
#[derive(Clone, Copy)]
pub(crate) struct FileId(pub(crate) usize);

/// Made with [`App::request`](super::App::request). The shell hands it to the feature that does it.
pub(crate) enum Request {
    /// Shows the browser's dialog for opening a file.
    ChooseFile,
    /// Imports a BPMN file.
    OpenFile(File, FileId),
    /// Opens a model beside those that the browser keeps, with the warnings of its import.
    OpenModel(Box<Global>, Vec<Note>),
    /// Notes that the open model was just read from a file, which is an original if it has more
    /// than that model.
    LinkToFile { file: FileId, is_original: bool },
    /// Writes the global model back to its file, or else downloads it.
    SaveFile,
    /// Downloads the global model.
    DownloadModel,
    /// Notes that the global model, as it is now, has been downloaded.
    NoteDownload,
    /// Downloads or prints a diagram.
    ExportPicture(Picture, Medium),
    /// Switches to Play, at the moment at which a run goes wrong.
    PlayCounterexample(Box<Counterexample>),
}

/// One of the open model's diagrams.
pub(crate) struct Picture {
    pub(crate) diagram: Arc<Diagram>,
    /// Follows the model's name in its title.
    pub(crate) name: String,
    pub(crate) file_stem: String,
}

#[derive(Clone, Copy)]
pub(crate) enum Medium {
    Svg,
    Png,
    Paper,
}
