//! The id of a model that is made in the page.
//!
//! An engine knows a process by its id alone, so two models with one id replace each other there.

use unbraid_model::text::to_id;
use unbraid_model::{Global, NodeId};

/// What a model is called until its user names it.
pub const UNTITLED: &str = "Untitled";

/// No vowels, so that a tag spells no word, and no characters that look alike.
const ALPHABET: &[u8] = b"23456789bcdfghjkmnpqrstvwxz";
const TAG_LENGTH: u32 = 4;

/// The name as an id, and a tag that tells it from other models of that name: `order_k7mw`.
pub fn fresh_id(name: &str, random: u32) -> NodeId {
    let base = ALPHABET.len() as u32;
    let digit = |place| char::from(ALPHABET[(random / base.pow(place) % base) as usize]);
    with_tag(name, &(0..TAG_LENGTH).map(digit).collect::<String>())
}

/// The id that a model gets with its first name. Any other model keeps its id.
pub fn first_named(model: &Global) -> Option<NodeId> {
    let stand_in = with_tag(UNTITLED, "");
    let tag = model.id.as_str().strip_prefix(stand_in.as_str())?;
    let is_ours = tag.len() == TAG_LENGTH as usize && tag.bytes().all(|it| ALPHABET.contains(&it));
    let id = with_tag(&model.name, tag);
    (is_ours && !model.name.is_empty() && !model.id_pool().contains(id.as_str())).then_some(id)
}

fn with_tag(name: &str, tag: &str) -> NodeId {
    format!("{}_{tag}", to_id(name, "process")).into()
}
