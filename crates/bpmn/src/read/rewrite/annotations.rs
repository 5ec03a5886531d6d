//! Text annotations become notes, and SecBPMN2BC's security annotations documentation.

use rustc_hash::{FxHashMap, FxHashSet};
use unbraid_model::ub;

use super::data::{Data, associations};
use crate::read::NoteKind;
use crate::read::content::badges;
use crate::read::content::foreign::document;
use crate::read::context::Context;
use crate::read::drawing::{Annotation, Drawing};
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
            keep(cx, drawing, data, annotation, subjects, text.trim());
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

/// Keeps an annotation's text for a note, unless it only spells out a badge.
fn keep<'d>(
    cx: &mut Context<'d>,
    drawing: &mut Drawing<'d>,
    data: &Data<'d>,
    annotation: Element<'d>,
    subjects: &[Element<'d>],
    text: &str,
) {
    let mut report = |kind, sentence| cx.notes.tally(kind, "annotation", sentence, quote(text));
    if let Some(badge) = annotation.ub(ub::BADGE) {
        let is_in_place = |it: &Element| it.id() == annotation.ub(ub::REF);
        if badge.trim() == text && subjects.iter().all(is_in_place) {
            return;
        }
        let sentence = "Badges that were reworded or attached elsewhere became notes, and change \
                        nothing about the chain";
        report(NoteKind::Assumed, sentence);
    }
    // A long text is written once, however many elements it points at.
    if subjects.len() > 1 {
        let sentence = "Annotations of several elements became a note on one of them";
        report(NoteKind::Rewritten, sentence);
    }
    let node = subjects.iter().find(|it| drawing.position(**it).is_some());
    let subject = node.or(subjects.first()).copied();
    let id = subject.and_then(|it| match drawing.position(it) {
        Some(node) => Some(drawing.nodes[node].id.to_string()),
        None => Some(data.objects[data.position(it)?].id.to_string()),
    });
    let text = text.to_owned();
    drawing.annotations.push(Annotation { text, subject, id });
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
