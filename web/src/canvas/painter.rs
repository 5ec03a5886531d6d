//! Keeps an element in the document for each part in or near sight, and for no other.
//!
//! This works on the DOM directly. A view for each part would cost a reactive scope each, and
//! could not spread a large change over several frames.

use std::sync::Arc;

use leptos::prelude::document;
use rustc_hash::FxHashMap;
use unbraid_diagram::{Diagram, Key, Point, Rect};
use wasm_bindgen::JsValue;
use web_sys::Element;

use super::outline::Outline;
use super::overview::overview;
use super::part::{Part, parts};

const SVG: Option<&str> = Some("http://www.w3.org/2000/svg");
/// With more parts than this near sight, their text is too small to read, and an overview is drawn.
const MOST_IN_DETAIL: usize = 700;
/// How many marked parts are drawn on top of an overview.
const MOST_ON_OVERVIEW: usize = 100;
/// How many elements one frame may create.
const NEW_PER_FRAME: usize = 160;

/// What to paint.
pub(super) struct Scene<'a> {
    pub(super) diagram: &'a Arc<Diagram>,
    pub(super) area: Rect,
    /// Further CSS classes, each with a space before it.
    pub(super) classes: &'a FxHashMap<Key, String>,
    /// The part that a screen reader is on. It exists even while out of sight.
    pub(super) cursor: Option<&'a Key>,
}

struct Painted {
    element: Element,
    /// Names the element for screen readers, and is its tooltip. A flow has none.
    title: Option<Element>,
    /// The diagram that `markup`, `origin` and `spoken` were taken from.
    edition: u32,
    markup: String,
    origin: Option<Point>,
    spoken: (String, [usize; 3]),
    classes: Option<String>,
}

pub(super) struct Painter {
    layer: Element,
    overview_layer: Element,
    /// Makes the ids of this canvas's elements differ from all others'.
    prefix: String,
    diagram: Option<(Arc<Diagram>, Outline)>,
    edition: u32,
    overview_of: Option<(u32, Rect)>,
    painted: FxHashMap<Key, Painted>,
}

impl Painter {
    pub(super) fn new(layer: Element, overview_layer: Element, prefix: String) -> Self {
        Self {
            layer,
            overview_layer,
            prefix,
            diagram: None,
            edition: 0,
            overview_of: None,
            painted: FxHashMap::default(),
        }
    }

    /// Forgets all elements, so that none glides from one model into the next.
    pub(super) fn clear(&mut self) {
        self.layer.set_inner_html("");
        self.overview_layer.set_inner_html("");
        self.painted.clear();
        self.overview_of = None;
    }

    /// Returns whether the scene is complete. If not, paint it again in the next frame.
    pub(super) fn paint(&mut self, scene: &Scene<'_>) -> Result<bool, JsValue> {
        let wanted = self.choose(scene);
        let mut before = std::mem::take(&mut self.painted);
        let kept = wanted
            .iter()
            .filter_map(|(key, _)| before.remove_entry(key));
        self.painted = kept.collect();
        before.into_values().for_each(|gone| gone.element.remove());

        if !self
            .diagram
            .as_ref()
            .is_some_and(|(it, _)| Arc::ptr_eq(it, scene.diagram))
        {
            self.diagram = Some((scene.diagram.clone(), Outline::of(scene.diagram)));
        }
        let Some((_, outline)) = &self.diagram else {
            return Ok(true);
        };
        let (mut created, mut is_complete) = (0, true);
        let mut next = self.layer.first_element_child();
        for (key, part) in wanted {
            if !self.painted.contains_key(&key) {
                if created >= NEW_PER_FRAME && scene.cursor != Some(&key) {
                    is_complete = false;
                    continue;
                }
                created += 1;
                self.painted
                    .insert(key.clone(), Painted::new(&self.prefix, &key, part)?);
            }
            let Some(painted) = self.painted.get_mut(&key) else {
                continue;
            };
            if painted.edition != self.edition {
                painted.edition = self.edition;
                painted.redraw(part, outline)?;
            }
            painted.restyle(part, scene.classes.get(&key).map_or("", String::as_str))?;
            // Moving an element would cut its glide short, so those in order stay where they are.
            if next.as_ref() == Some(&painted.element) {
                next = painted.element.next_element_sibling();
            } else {
                self.layer
                    .insert_before(&painted.element, next.as_deref())?;
            }
        }
        Ok(is_complete)
    }

    /// The parts that get an element. Draws the overview in place of the others, if need be.
    fn choose<'a>(&mut self, scene: &Scene<'a>) -> Vec<(Key, Part<'a>)> {
        if !self
            .diagram
            .as_ref()
            .is_some_and(|(it, _)| Arc::ptr_eq(it, scene.diagram))
        {
            self.edition += 1;
        }
        let is_cursor = |part: Part<'_>| scene.cursor.is_some_and(|cursor| part.is(cursor));
        let near =
            parts(scene.diagram).filter(|it| it.extent().intersects(scene.area) || is_cursor(*it));
        let mut near: Vec<_> = near.collect();

        let overview_of = (near.len() > MOST_IN_DETAIL).then_some((self.edition, scene.area));
        if overview_of != self.overview_of {
            self.overview_of = overview_of;
            let markup = overview_of.map(|_| overview(&near));
            self.overview_layer
                .set_inner_html(&markup.unwrap_or_default());
        }
        if overview_of.is_some() {
            let mut marked = 0;
            near.retain(|part| {
                let is_marked =
                    marked < MOST_ON_OVERVIEW && scene.classes.contains_key(&part.key());
                marked += usize::from(is_marked);
                is_marked || is_cursor(*part)
            });
        }
        near.into_iter().map(|part| (part.key(), part)).collect()
    }
}

impl Painted {
    fn new(prefix: &str, key: &Key, part: Part<'_>) -> Result<Self, JsValue> {
        let element = document().create_element_ns(SVG, "g")?;
        element.set_attribute("data-key", &key.to_string())?;
        let title = if let Part::Flow(_) = part {
            element.set_attribute("aria-hidden", "true")?;
            None
        } else {
            element.set_attribute("role", "treeitem")?;
            element.set_id(&format!("{prefix}{key}"));
            Some(document().create_element_ns(SVG, "title")?)
        };
        Ok(Self {
            element,
            title,
            edition: 0,
            markup: String::new(),
            origin: None,
            spoken: Default::default(),
            classes: None,
        })
    }

    fn redraw(&mut self, part: Part<'_>, outline: &Outline) -> Result<(), JsValue> {
        let (markup, origin) = (part.markup(), part.origin());
        if markup != self.markup {
            self.element.set_inner_html(&markup);
            self.markup = markup;
            if let Some(title) = &self.title {
                self.element.prepend_with_node_1(title)?;
            }
        }
        if self.origin.replace(origin) != Some(origin) {
            let style = format!("transform:translate({}px,{}px)", origin.x, origin.y);
            self.element.set_attribute("style", &style)?;
        }
        let Some(spoken) = outline.spoken(part).filter(|it| *it != self.spoken) else {
            return Ok(());
        };
        if let Some(title) = &self.title {
            title.set_text_content(Some(&spoken.0));
        }
        for (name, value) in ["aria-level", "aria-posinset", "aria-setsize"]
            .into_iter()
            .zip(spoken.1)
        {
            self.element.set_attribute(name, &value.to_string())?;
        }
        self.spoken = spoken;
        Ok(())
    }

    fn restyle(&mut self, part: Part<'_>, classes: &str) -> Result<(), JsValue> {
        if self.classes.as_deref() == Some(classes) {
            return Ok(());
        }
        self.classes = Some(classes.to_owned());
        let kind = match part {
            Part::Shape(_) => "shape",
            Part::Data(_) => "data",
            Part::Flow(_) => {
                return self
                    .element
                    .set_attribute("class", &format!("part flow{classes}"));
            }
        };
        let is_selected = classes.split(' ').any(|class| class == "selected");
        self.element
            .set_attribute("aria-selected", &is_selected.to_string())?;
        self.element
            .set_attribute("class", &format!("part {kind}{classes}"))
    }
}
