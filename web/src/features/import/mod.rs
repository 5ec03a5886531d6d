//! Opening BPMN files.

use crate::state::use_app;

pub(crate) fn open_file(name: String, _bytes: Vec<u8>) {
    use_app()
        .toasts
        .error(format!("{name} was not opened: this build reads no BPMN."));
}
