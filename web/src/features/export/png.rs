//! Turns an SVG file into a PNG file.

use leptos::prelude::document;
use wasm_bindgen::prelude::*;
use web_sys::{Blob, CanvasRenderingContext2d, HtmlCanvasElement, HtmlImageElement};

use crate::browser;

/// Sharp on dense screens and in print.
const SCALE: f64 = 2.0;
/// Below this scale, text cannot be read.
const SMALLEST_SCALE: f64 = 0.5;
/// What every current browser's canvas can hold.
const LONGEST_SIDE: f64 = 16_384.0;
const MOST_PIXELS: f64 = 16_777_216.0;

/// Calls `then` with nothing if the picture is too large.
pub(super) fn rasterise(svg: &[u8], then: impl FnOnce(Option<Vec<u8>>) + 'static) {
    let load = || -> Result<_, JsValue> {
        let image = HtmlImageElement::new()?;
        image.set_src(&browser::temporary_url(svg, "image/svg+xml")?);
        Ok(image)
    };
    let Ok(image) = load() else { return then(None) };
    browser::when_settled(image.decode(), move |decoded| {
        let Some(canvas) = decoded.ok().and_then(|_| paint(&image)) else {
            return then(None);
        };
        let encoded = Closure::once_into_js(move |file: Option<Blob>| match file {
            Some(file) => browser::read_bytes(&file, then),
            None => then(None),
        });
        _ = canvas.to_blob(encoded.unchecked_ref());
    });
}

fn paint(image: &HtmlImageElement) -> Option<HtmlCanvasElement> {
    let (width, height) = (
        f64::from(image.natural_width()),
        f64::from(image.natural_height()),
    );
    let scale = SCALE
        .min(LONGEST_SIDE / width.max(height))
        .min((MOST_PIXELS / (width * height)).sqrt());
    if scale < SMALLEST_SCALE {
        return None;
    }
    let (width, height) = ((width * scale).floor(), (height * scale).floor());
    let canvas: HtmlCanvasElement = document().create_element("canvas").ok()?.unchecked_into();
    canvas.set_width(width as u32);
    canvas.set_height(height as u32);
    let context: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.unchecked_into();
    context
        .draw_image_with_html_image_element_and_dw_and_dh(image, 0.0, 0.0, width, height)
        .ok()?;
    Some(canvas)
}
