//! One running worker.

use js_sys::{Array, Function, Reflect, Uint8Array};
use leptos::prelude::window;
use unbraid_worker::RELEASE;
use wasm_bindgen::prelude::*;
use web_sys::{Event, MessageEvent, Worker};

/// The addresses of all that a worker loads, its start script first.
pub(crate) fn worker_files() -> [String; 3] {
    ["worker-start.js", "worker.js", "worker_bg.wasm"].map(|file| format!("{file}?{RELEASE}"))
}

/// A worker, which is shut down when this is dropped.
pub(super) struct Thread(Worker);

impl Thread {
    /// `on_death` may be called more than once, and also after the thread was dropped.
    pub(super) fn start(
        on_reply: impl Fn(&[u8]) + 'static,
        on_death: impl Fn() + Copy + 'static,
    ) -> Result<Self, JsValue> {
        let worker = Worker::new(&worker_files()[0])?;
        let on_message =
            Closure::<dyn Fn(MessageEvent)>::new(move |event: MessageEvent| {
                match event.data().dyn_into::<Uint8Array>() {
                    Ok(reply) => on_reply(&reply.to_vec()),
                    Err(lifeline) => _ = when_released(&lifeline, on_death),
                }
            });
        let on_error = Closure::<dyn Fn(Event)>::new(move |event: Event| {
            event.prevent_default();
            on_death();
        });
        worker.set_onmessage(Some(on_message.into_js_value().unchecked_ref()));
        worker.set_onerror(Some(on_error.into_js_value().unchecked_ref()));
        Ok(Self(worker))
    }

    pub(super) fn send(&self, request: &[u8]) -> Result<(), JsValue> {
        let bytes = Uint8Array::from(request);
        self.0
            .post_message_with_transfer(&bytes, &Array::of1(&bytes.buffer()))
    }
}

impl Drop for Thread {
    fn drop(&mut self) {
        self.0.set_onmessage(None);
        self.0.terminate();
    }
}

/// Waits for a lock that the worker holds for life. `web-sys` has no stable binding for locks.
fn when_released(lock: &JsValue, then: impl FnOnce() + 'static) -> Result<JsValue, JsValue> {
    let locks = Reflect::get(&window().navigator(), &"locks".into())?;
    let request: Function = Reflect::get(&locks, &"request".into())?.dyn_into()?;
    request.call2(&locks, lock, &Closure::once_into_js(then))
}
