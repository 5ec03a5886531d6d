//! What one feature asks of another.

use unbraid_bpmn::Note;
use unbraid_model::Global;
use unbraid_verify::Counterexample;
use web_sys::File;

/// Made with [`App::request`](super::App::request). The shell hands it to the feature that does it.
pub(crate) enum Request {
    /// Shows the browser's dialog for opening a file.
    ChooseFile,
    /// Imports a BPMN file.
    OpenFile(File),
    /// Opens a model beside those that the browser keeps, with the warnings of its import.
    OpenModel(Box<Global>, Vec<Note>),
    /// Downloads the global model.
    SaveFile,
    /// Likewise, and calls back if the download has started on the model as it still is.
    SaveFileThen(Box<dyn FnOnce()>),
    /// Switches to Play, at the moment at which a run goes wrong.
    PlayCounterexample(Box<Counterexample>),
}
