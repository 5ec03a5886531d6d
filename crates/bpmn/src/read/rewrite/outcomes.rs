//! What the ways out of an exclusive split are called.

use unbraid_model::{Branch, IdPool, Outcome, Task};

use super::comparisons::in_words;
use crate::read::NoteKind;
use crate::read::context::Context;
use crate::read::spelling::in_ascii;
use crate::read::vocabulary::quote;

const STAND_IN: &str = "option";
/// How much of a label is read, in bytes.
const LONGEST_LABEL: usize = 200;
/// A contract's names have room for this much.
const LONGEST_COMPARISON: usize = 48;

const YES: [&str; 9] = ["yes", "y", "true", "ja", "oui", "si", "sì", "sí", "sim"];
const NO: [&str; 8] = ["no", "n", "false", "nein", "non", "nee", "nej", "não"];

/// A list of outcomes is saved with spaces between them, so none may hold one.
pub(in crate::read) fn outcome(cx: &mut Context<'_>, typed: &str) -> Outcome {
    let word = typed.split_whitespace().collect::<Vec<_>>().join("_");
    if word != typed {
        let sentence = "Outcomes with spaces became one word";
        cx.notes
            .tally(NoteKind::Rewritten, "outcome", sentence, quote(&word));
    }
    word.into()
}

/// Gives each branch without an outcome one that recalls its label, or else its first node.
pub(in crate::read) fn name_outcomes(
    cx: &Context<'_>,
    branches: &mut [Branch<Task>],
    targets: &[&str],
    first_is_default: bool,
) {
    let says =
        |branch: &Branch<Task>, words: &[&str]| words.contains(&&*branch.name.to_lowercase());
    if let [first, second] = branches
        && first.outcome.is_none()
        && second.outcome.is_none()
    {
        let first_is = if says(first, &YES) || says(second, &NO) {
            Some(true)
        } else if says(first, &NO) || says(second, &YES) {
            Some(false)
        } else {
            (first.name.is_empty() && second.name.is_empty()).then_some(!first_is_default)
        };
        first.outcome = first_is.map(Outcome::of);
        second.outcome = first_is.map(|it| Outcome::of(!it));
    }
    let mut taken = IdPool::default();
    for outcome in branches.iter().filter_map(|it| it.outcome.clone()) {
        taken.reserve(outcome);
    }
    for (branch, target) in branches.iter_mut().zip(targets) {
        let name = if branch.name.is_empty() {
            *target
        } else {
            &branch.name
        };
        if branch.outcome.is_none() {
            let is_label = !branch.name.is_empty() && !cx.is_own;
            let name = &name[..name.floor_char_boundary(LONGEST_LABEL)];
            let word = match in_words(name).filter(|_| is_label) {
                Some(words) => comparison(&words),
                None => cx.short_id(name, STAND_IN),
            };
            branch.outcome = Some(taken.fresh(&word));
        }
    }
}

/// One word of these. A long comparison loses its beginning, since its end tells it from the others.
fn comparison(words: &str) -> String {
    let ascii = in_ascii(words).to_ascii_lowercase();
    let words = ascii.split(|it: char| !it.is_ascii_alphanumeric());
    let joined = Vec::from_iter(words.filter(|it| !it.is_empty())).join("_");
    let mut word = joined.as_str();
    while let (true, Some((_, rest))) = (word.len() > LONGEST_COMPARISON, word.split_once('_')) {
        word = rest;
    }
    match word.starts_with(|it: char| it.is_ascii_digit()) {
        true => format!("is_{word}"),
        false => word.to_owned(),
    }
}
