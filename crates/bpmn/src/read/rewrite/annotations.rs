//! Text annotations, and SecBPMN2BC's security annotations, become documentation.

use rustc_hash::{FxHashMap, FxHashSet};

use super::data::{Data, associations};
use crate::read::NoteKind;
use crate::read::content::badges;
use crate::read::content::foreign::document;
use crate::read::context::Context;
use crate::read::drawing::Drawing;
use crate::read::vocabulary::{describe, label, quote};
use crate::read::xml::Element;

/// Hands each annotation to what it points at, or else to the process.
pub(in crate::read) fn attach<'d>(
    cx: &mut Context<'d>,
    drawing: &mut Drawing<'d>,
    data: &mut Data<'d>,
) {
    let (annotations, subjects) = find(cx, drawing);
    for annotation in annotations {
        let subjects = subjects
            .get(&annotation.key())
            .map_or(&[][..], Vec::as_slice);
        let text = annotation.child("text").map(Element::deep_text);
        if let Some(text) = text.filter(|it| !it.trim().is_empty()) {
            let sentence = "Text annotations became documentation";
            cx.notes
                .tally(NoteKind::Rewritten, "annotation", sentence, quote(&text));
            // A long text is written once, however many elements it points at.
            let node = subjects.iter().find(|it| drawing.position(**it).is_some());
            hand(drawing, data, node.or(subjects.first()).copied(), text);
        }
        if let Some(requirement) = badges::requirement(annotation).map(quote) {
            let unattached = subjects.is_empty().then_some(None);
            for subject in subjects.iter().copied().map(Some).chain(unattached) {
                let sentence = "Security annotations became documentation, and nothing checks \
                                that the model meets them";
                let owner = subject.map_or("the process".to_owned(), label);
                let pair = format!("{requirement} on {owner}");
                cx.notes
                    .tally(NoteKind::Assumed, "security", sentence, pair);
                hand(
                    drawing,
                    data,
                    subject,
                    format!("Security requirement: {requirement}."),
                );
            }
        }
    }
}

/// The annotations that concern the process, and by their keys what each points at.
fn find<'d>(
    cx: &Context<'d>,
    drawing: &Drawing<'d>,
) -> (Vec<Element<'d>>, FxHashMap<u32, Vec<Element<'d>>>) {
    let is_annotation = |it: &Element| it.tag() == "textAnnotation";
    let mut annotations = Vec::new();
    let mut subjects: FxHashMap<u32, Vec<Element>> = FxHashMap::default();
    for association in associations(cx.root) {
        let ends = ["sourceRef", "targetRef"].map(|end| cx.references.follow(association, end));
        let (annotation, subject) = match ends {
            [Some(source), Some(target)] if is_annotation(&source) => (source, target),
            [Some(source), Some(target)] if is_annotation(&target) => (target, source),
            _ => continue,
        };
        subjects.entry(annotation.key()).or_default().push(subject);
        // Some tools keep the annotations of all pools in one process.
        annotations.extend(drawing.position(subject).map(|_| annotation));
    }
    let inside = drawing.scopes[0].element.descendants();
    let beside = cx.root.all("collaboration").flat_map(Element::children);
    annotations.extend(inside.chain(beside).filter(is_annotation));
    let mut seen = FxHashSet::default();
    annotations.retain(|it| seen.insert(it.key()) && !drawing.is_enclosed(*it));
    (annotations, subjects)
}

/// The process takes the text of a subject that has no documentation in the model.
fn hand<'d>(
    drawing: &mut Drawing<'d>,
    data: &mut Data<'d>,
    subject: Option<Element<'d>>,
    text: String,
) {
    let Some(subject) = subject else {
        return drawing.remarks.push(text);
    };
    match (drawing.position(subject), data.position(subject)) {
        (Some(node), _) => drawing.nodes[node].remarks.push(text),
        (None, Some(object)) => document(&mut data.objects[object].foreign, text),
        (None, None) => (drawing.remarks).push(format!("On the {}: {text}", describe(subject))),
    }
}
