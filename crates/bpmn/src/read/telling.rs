//! Tells a run in the user's names.

use super::vocabulary::{label, list};
use super::xml::{Element, Neighbour};

/// A sentence tells only the end of a longer run.
pub(super) const MOST_TOLD: usize = 12;

/// Begins the sentence that tells a run.
pub(super) const OPENING: &str = " The shortest run there";

/// A party's name, and what it does, such as `does “Ship”`.
pub(super) type Deed = (String, String);

/// A sentence, after a space.
pub(super) fn shortest_run(deeds: &[Deed]) -> String {
    let skipped = deeds.len().saturating_sub(MOST_TOLD);
    let turn = |deeds: &[Deed]| {
        let all = Vec::from_iter(deeds.iter().map(|it| it.1.clone()));
        format!("{} {}", deeds[0].0, list(&all))
    };
    let turns = deeds[skipped..].chunk_by(|a, b| a.0 == b.0);
    let turns = Vec::from_iter(turns.map(turn)).join("; ");
    match (deeds.len(), skipped) {
        (0, _) => " That happens as soon as a case begins.".to_owned(),
        (_, 0) => format!("{OPENING}: {turns}."),
        _ => format!("{OPENING} ends: {turns}."),
    }
}

/// `chooses “no” at “Paid?”`
pub(super) fn choice(split: Element<'_>, flows: &[Element<'_>]) -> String {
    let way = |flow: &Element<'_>| match flow.neighbour(Neighbour::After) {
        _ if flow.is_named() => label(*flow),
        Some(target) if target.tag() == "endEvent" && !target.is_named() => "to end".to_owned(),
        Some(target) => format!("the way to {}", label(target)),
        None => label(*flow),
    };
    let ways = list(&Vec::from_iter(flows.iter().map(way)));
    match split.is_named() {
        true => format!("chooses {ways} at {}", label(split)),
        false => format!("chooses {ways}"),
    }
}
