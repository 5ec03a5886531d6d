//! Hands each request to the feature that does it.

use crate::features::{export, import, library, play};
use crate::state::Request;

pub(crate) fn carry_out(request: Request) {
    match request {
        Request::ChooseFile => library::choose_file(),
        Request::OpenFile(file, id) => import::open_file(&file, id),
        Request::OpenModel(model, warnings) => library::open_new(*model, warnings),
        Request::LinkToFile { file, is_original } => library::link_to(file, is_original),
        Request::SaveFile => library::save(),
        Request::DownloadModel => export::download_model(),
        Request::NoteDownload => library::note_download(),
        Request::ExportPicture(picture, medium) => export::export_picture(picture, medium),
        Request::PlayCounterexample(found) => play::show_counterexample(&found),
    }
}
