//! The stalls that lock a deposit or that pay the silent party, gathered into a few sentences.

use std::collections::BTreeMap;

use unbraid_model::text::list;
use unbraid_model::{ActorId, Global, NodeId, SequenceId};

use super::elements::Elements;
use super::fix::Lock;
use super::study::Found;
use super::words::quoted;
use super::{Expiry, Stall, StallKind, StallWarning};
use crate::report::StepName;
use crate::wording::actor_name;

/// The locks come first, each with what a fix needs.
pub(super) fn of<'a>(
    global: &Global,
    elements: &Elements<'_>,
    found: &'a [Found],
) -> Vec<(StallWarning, Option<Lock<'a>>)> {
    let locks = locks(elements, found).into_iter();
    let locks = locks.map(|(lock, stalls)| (locked(global, &lock, &stalls), Some(lock)));
    let expiries = expiries(global, found).into_iter();
    let locks = locks.chain(retries(global, elements, found));
    locks.chain(expiries.map(|it| (it, None))).collect()
}

/// A deadline frees no deposit if its loop then asks the silent party again.
fn retries<'a>(
    global: &Global,
    elements: &Elements<'_>,
    found: &'a [Found],
) -> Vec<(StallWarning, Option<Lock<'a>>)> {
    let mut loops: BTreeMap<_, (Vec<&str>, Vec<&Stall>)> = BTreeMap::new();
    for Found { stall, retries, .. } in found {
        for retry in retries {
            let (deposits, stalls) = loops.entry((&retry.element, &stall.party)).or_default();
            add_new(deposits, retry.holds.iter().map(String::as_str));
            stalls.push(stall);
        }
    }
    let mut warnings = Vec::new();
    for ((element, party), (deposits, stalls)) in loops {
        let Some(run) = elements.run(element).cloned() else {
            continue;
        };
        let lock = Lock {
            party,
            run,
            deposits,
        };
        let mut warning = locked(global, &lock, &stalls);
        warning.hint = format!(
            "Each time that the deadline passes, {} goes round again, and no deadline covers that loop.",
            quoted(&elements.name(element).name)
        );
        warnings.push((warning, Some(lock)));
    }
    warnings
}

/// One deadline can cover the steps of one party that follow each other, so they make one warning.
fn locks<'a>(elements: &Elements<'_>, found: &'a [Found]) -> Vec<(Lock<'a>, Vec<&'a Stall>)> {
    let locking = found.iter().filter(|it| !it.stall.holds.is_empty());
    let mut locking: Vec<_> =
        (locking.filter_map(|it| Some((it.stops_at.as_ref()?, &it.stall)))).collect();
    locking.sort_by_key(|it| it.0.0);
    let mut locks: Vec<(Lock, Vec<&Stall>)> = Vec::new();
    let mut latest: BTreeMap<(&ActorId, bool, &SequenceId), usize> = BTreeMap::new();
    for ((_, element, is_own), stall) in locking {
        let Some(run) = elements.run(element) else {
            continue;
        };
        let position = latest.entry((&stall.party, *is_own, &run.sequence));
        let position = position.or_insert(locks.len());
        if (locks.get(*position)).is_none_or(|it| it.0.run.range.end < run.range.start) {
            *position = locks.len();
            let lock = Lock {
                party: &stall.party,
                run: run.clone(),
                deposits: Vec::new(),
            };
            locks.push((lock, Vec::new()));
        }
        let (lock, stalls) = &mut locks[*position];
        lock.run.range.end = lock.run.range.end.max(run.range.end);
        add_new(&mut lock.deposits, stall.holds.iter().map(String::as_str));
        stalls.push(stall);
    }
    locks
}

fn add_new<T: PartialEq>(to: &mut Vec<T>, more: impl IntoIterator<Item = T>) {
    for it in more {
        if !to.contains(&it) {
            to.push(it);
        }
    }
}

fn locked(global: &Global, lock: &Lock<'_>, stalls: &[&Stall]) -> StallWarning {
    let message = format!(
        "{} can lock {} in the contract for ever, {}.",
        actor_name(global, lock.party),
        names(&lock.deposits),
        means(stalls)
    );
    StallWarning {
        code: "deposit-locked".to_owned(),
        party: lock.party.clone(),
        elements: places(stalls),
        message,
        hint: "No deadline of the chain covers the step at which the case then stops.".to_owned(),
    }
}

/// What one party can do to one frame.
struct Cause<'a> {
    stalls: Vec<&'a Stall>,
    gains: Vec<&'a str>,
    frame: &'a StepName,
    hook: Option<&'a StepName>,
}

fn expiries(global: &Global, found: &[Found]) -> Vec<StallWarning> {
    let mut causes: Vec<Cause> = Vec::new();
    let mut positions = BTreeMap::new();
    for Found { stall, hooks, .. } in found {
        for (expiry, hook) in stall.expires.iter().zip(hooks) {
            let is_gain = expiry.gains().next().is_some();
            if !is_gain && (hook.is_none() || stall.receiver.is_none()) {
                continue;
            }
            let position = positions.entry((&stall.party, &expiry.frame.id, is_gain));
            let position = *position.or_insert(causes.len());
            if position == causes.len() {
                causes.push(Cause::new(expiry, hook.as_ref()));
            }
            causes[position].stalls.push(stall);
            add_new(&mut causes[position].gains, expiry.gains());
        }
    }
    causes.iter().filter_map(|it| it.warning(global)).collect()
}

impl<'a> Cause<'a> {
    fn new(expiry: &'a Expiry, hook: Option<&'a StepName>) -> Self {
        Self {
            stalls: Vec::new(),
            gains: Vec::new(),
            frame: &expiry.frame,
            hook,
        }
    }

    fn warning(&self, global: &Global) -> Option<StallWarning> {
        let first = self.stalls.first()?;
        let (party, frame) = (actor_name(global, &first.party), quoted(&self.frame.name));
        let receiver = first.receiver.as_ref().map(|it| actor_name(global, it));
        let (means, gains) = (means(&self.stalls), names(&self.gains));
        let hint = match &receiver {
            Some(receiver) => format!(
                "The chain cannot see who is at fault. Let {receiver} show in a tracked task that it has what it needs, before the deadline begins."
            ),
            None => format!(
                "Give the steps of {party} a deadline of their own, whose timer's way pays somebody else."
            ),
        };
        let (code, message, hint) = match self.hook.filter(|_| self.gains.is_empty()) {
            Some(hook) => (
                "expiry-hidden",
                format!(
                    "{party} can make {frame} expire {means}, and others would seem to be late. It gains by that if the hook of {} pays it.",
                    quoted(&hook.name)
                ),
                hint,
            ),
            None if first.kind == StallKind::Frame && first.element.id == self.frame.id => (
                "expiry-gain",
                format!(
                    "{party} alone says whether {frame} was cut short, and can gain {gains} by that."
                ),
                "Nobody can check a participant's clock. Make the chain the arbiter.".to_owned(),
            ),
            None => (
                "expiry-gain",
                format!("{party} can make {frame} expire {means}, and gain {gains} by that."),
                hint,
            ),
        };
        let mut elements = places(&self.stalls);
        add_new(&mut elements, [self.frame.id.clone()]);
        Some(StallWarning {
            code: code.to_owned(),
            party: first.party.clone(),
            elements,
            message,
            hint,
        })
    }
}

fn places(stalls: &[&Stall]) -> Vec<NodeId> {
    let mut places: Vec<_> = stalls.iter().map(|it| it.element.id.clone()).collect();
    places.dedup();
    places
}

fn names(names: &[&str]) -> String {
    list(&Vec::from_iter(names.iter().map(|it| quoted(it))))
}

/// "by falling silent at “Produce”", for the first of these.
fn means(stalls: &[&Stall]) -> String {
    let Some(first) = stalls.first() else {
        return String::new();
    };
    let (withheld, place) = (&first.withheld, quoted(&first.element.name));
    let means = match first.kind {
        StallKind::Task | StallKind::Frame => format!("by falling silent at {place}"),
        StallKind::Data | StallKind::Digest => format!("by withholding {withheld}"),
        StallKind::Oracle | StallKind::Message => format!("by withholding {withheld} at {place}"),
    };
    match places(stalls).len() - 1 {
        0 => means,
        1 => format!("{means} (or at one more step)"),
        more => format!("{means} (or at {more} more steps)"),
    }
}
