//! The worker's entry point. `static/worker-start.js` loads it and passes messages in.

use std::cell::RefCell;

use unbraid_worker::Session;
use wasm_bindgen::prelude::wasm_bindgen;

thread_local! {
    // Each message is a call of its own from JavaScript, and the session must outlast it.
    static SESSION: RefCell<Session> = RefCell::default();
}

fn main() {
    console_error_panic_hook::set_once();
}

/// Runs the job in a request, and returns the encoded answer.
#[wasm_bindgen]
pub fn answer(request: &[u8]) -> Vec<u8> {
    SESSION.with_borrow_mut(|session| unbraid_worker::answer(session, request))
}
