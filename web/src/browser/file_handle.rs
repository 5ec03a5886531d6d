//! Files on the user's disk that the page may write back to. Only Chromium's browsers give them.

use js_sys::{JSON, Reflect, Uint8Array};
use leptos::prelude::window;
use wasm_bindgen::prelude::*;
use web_sys::{DataTransfer, File};

use super::dynamic::{call, get};

const OPENING: &str = r#"{"types":[{"description":"BPMN files, or all models","accept":{"application/xml":[".bpmn",".xml",".bpmn2"],"application/json":[".json"]}}]}"#;
const SAVING: &str =
    r#"{"types":[{"description":"BPMN file","accept":{"application/xml":[".bpmn"]}}]}"#;

#[derive(Clone)]
pub(crate) struct FileHandle(JsValue);

/// Why a file dialog gave no file.
pub(crate) enum NoFile {
    Cancelled,
    /// The browser has no such dialog, or does not allow it here.
    Unavailable,
}

impl FileHandle {
    pub(crate) fn can_be_picked() -> bool {
        get(&window(), "showOpenFilePicker").is_function()
    }

    pub(crate) async fn pick_to_open() -> Result<Self, NoFile> {
        let options = JSON::parse(OPENING).unwrap_or_default();
        let handles = pick("showOpenFilePicker", &options).await?;
        Ok(Self(get(&handles, "0")))
    }

    pub(crate) async fn pick_to_save(suggested_name: &str) -> Result<Self, NoFile> {
        let options = JSON::parse(SAVING).unwrap_or_default();
        _ = Reflect::set(&options, &"suggestedName".into(), &suggested_name.into());
        pick("showSaveFilePicker", &options).await.map(Self)
    }

    /// That of the first file of a drop. Call it while the event lasts.
    pub(crate) fn of_drop(data: &DataTransfer) -> impl Future<Output = Option<Self>> + use<> {
        let handle = call(&get(&get(data, "items"), "0"), "getAsFileSystemHandle", &[]);
        async { handle.await.ok().filter(JsValue::is_object).map(Self) }
    }

    /// The file as it is now.
    pub(crate) async fn file(&self) -> Option<File> {
        Some(call(&self.0, "getFile", &[]).await.ok()?.unchecked_into())
    }

    /// Whether the user lets the page write. Call it during a gesture, since the browser may ask.
    pub(crate) fn may_write(&self) -> impl Future<Output = bool> + use<> {
        let mode = JSON::parse(r#"{"mode":"readwrite"}"#).unwrap_or_default();
        let answer = call(&self.0, "requestPermission", &[&mode]);
        async { answer.await.is_ok_and(|it| it == "granted") }
    }

    /// Replaces the content whole, or leaves it as it was. Returns the file as it is then.
    pub(crate) async fn write(&self, contents: &[u8]) -> Option<File> {
        let stream = call(&self.0, "createWritable", &[]).await.ok()?;
        let contents = Uint8Array::from(contents);
        call(&stream, "write", &[&contents]).await.ok()?;
        call(&stream, "close", &[]).await.ok()?;
        self.file().await
    }
}

async fn pick(dialog: &str, options: &JsValue) -> Result<JsValue, NoFile> {
    let picked = call(&window(), dialog, &[options]).await;
    picked.map_err(|error| match get(&error, "name") == "AbortError" {
        true => NoFile::Cancelled,
        false => NoFile::Unavailable,
    })
}
