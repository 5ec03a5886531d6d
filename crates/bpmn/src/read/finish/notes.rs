//! Puts the notes on the elements that their annotations point at.

use rustc_hash::FxHashMap;
use unbraid_model::Global;

use crate::read::NoteKind;
use crate::read::context::Context;
use crate::read::drawing::Annotation;
use crate::read::vocabulary::{describe, quote};
use crate::write::markup::edit;

/// The process takes those whose subject the model lacks, and names that in the text.
pub(super) fn attach(cx: &mut Context<'_>, model: &mut Global, annotations: &[Annotation<'_>]) {
    if annotations.is_empty() {
        return;
    }
    let mut waiting: FxHashMap<&str, Vec<String>> = FxHashMap::default();
    for annotation in annotations {
        if let Some(id) = &annotation.id {
            waiting.entry(id).or_default().push(annotation.text.clone());
        }
    }
    model.each_content(|task| Some(task), &mut |id, content| {
        if let Some(texts) = waiting.remove(id) {
            edit(content).notes.extend(texts);
        }
    });
    let is_left = |it: &&Annotation| it.id.as_deref().is_none_or(|id| waiting.contains_key(id));
    for Annotation { subject, text, .. } in annotations.iter().filter(is_left) {
        let note = subject.map_or(text.clone(), |subject| {
            let sentence = "Annotations of what can have no note became notes on the whole model";
            cx.notes
                .tally(NoteKind::Rewritten, "annotation", sentence, quote(text));
            format!("On the {}: {text}", describe(subject))
        });
        edit(&mut model.foreign).notes.push(note);
    }
}
