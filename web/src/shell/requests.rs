//! Hands each request to the feature that does it.

use crate::features::{export, import, library, play};
use crate::state::Request;

pub(crate) fn carry_out(request: Request) {
    match request {
        Request::ChooseFile => library::choose_file(),
        Request::OpenFile(file) => import::open_file(&file),
        Request::OpenModel(model, warnings) => library::open_new(*model, warnings),
        Request::SaveFile => export::save_model(),
        Request::SaveFileThen(then) => export::save_model_then(then),
        Request::PlayCounterexample(found) => play::show_counterexample(&found),
    }
}
