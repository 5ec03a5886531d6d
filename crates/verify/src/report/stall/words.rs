//! Stalls and deadlines as sentences, the same in the document and in the page.

use unbraid_model::text::list;

use super::{Deadline, Expiry, Stall, StallKind};
use crate::Report;

/// One thing that can come of a stall.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Consequence {
    /// How bad it is.
    pub weight: Weight,
    /// A word or two for that.
    pub headline: &'static str,
    /// The particulars, if there are any.
    pub details: String,
}

/// How bad a consequence is, from least to most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Weight {
    /// A deadline lets the case go on.
    Covered,
    /// Somebody waits for ever, but no money does.
    Waiting,
    /// Money is locked, or goes to the silent party.
    Money,
}

pub(super) fn quoted(name: &str) -> String {
    format!("“{name}”")
}

impl Report {
    /// What the table of stalls assumes.
    pub const STALLS_COVERED: &str = "In each row one party omits one step, and everybody does all the rest. The row names what can then happen, on any path.";

    /// What can come of a stall, the worst first.
    pub fn consequences(&self, stall: &Stall) -> Vec<Consequence> {
        let plain = |weight, headline, details| Consequence {
            weight,
            headline,
            details,
        };
        let mut all: Vec<_> = (stall.expires.iter().map(|it| self.expiry(stall, it))).collect();
        if !stall.holds.is_empty() {
            let holds = list(&Vec::from_iter(stall.holds.iter().map(|it| quoted(it))));
            let details = format!("The case stops, and the contract keeps {holds} for ever.");
            all.push(plain(Weight::Money, "locks money", details));
        } else if stall.stops {
            let details = match self.deposits.is_empty() {
                true => "",
                false => "No deposit is held then.",
            };
            all.push(plain(Weight::Waiting, "stops the case", details.to_owned()));
        }
        if let Some(receiver) = stall.receiver.as_ref().filter(|_| stall.leaves_waiting) {
            let receiver = self.party_name(receiver);
            let details = format!("The case ends while {receiver} still waits.");
            all.push(plain(Weight::Waiting, "leaves one waiting", details));
        }
        all.sort_by_key(|it| std::cmp::Reverse(it.weight));
        all
    }

    fn expiry(&self, stall: &Stall, expiry: &Expiry) -> Consequence {
        let frame = quoted(&expiry.frame.name);
        let is_claimed = stall.kind == StallKind::Frame && stall.element.id == expiry.frame.id;
        let mut sentences = vec![match is_claimed {
            true => format!("It can say that {frame} was cut short."),
            false => format!("{frame} expires."),
        }];
        for paid in expiry.pays.iter().filter(|it| !it.to.is_empty()) {
            let to: Vec<_> = paid.to.iter().map(|it| self.party_name(it)).collect();
            let (deposit, to) = (quoted(&paid.deposit), to.join(" or "));
            sentences.push(format!("{deposit} goes to {to}."));
        }
        if let Some(receiver) = stall.receiver.as_ref().filter(|_| expiry.waits_before) {
            let receiver = self.party_name(receiver);
            sentences.push(format!(
                "{receiver} waits before the frame, and goes on waiting."
            ));
        }
        let (weight, headline) = match expiry.gains().next() {
            Some(_) => (Weight::Money, "gains money"),
            None => (Weight::Covered, "a deadline passes"),
        };
        Consequence {
            weight,
            headline,
            details: sentences.join(" "),
        }
    }

    /// What a deadline's expiry rests on.
    pub fn deadline_needs(&self, deadline: &Deadline) -> String {
        let hooks = deadline.hooks.iter().map(|it| quoted(&it.name));
        match (&deadline.arbiter, &Vec::from_iter(hooks)[..]) {
            (arbiter, _) if !arbiter.is_chain() => {
                format!(
                    "It rests on the clock and the word of {}.",
                    self.party_name(arbiter)
                )
            }
            (_, []) => "Anyone can make it take effect.".to_owned(),
            (_, hooks) => format!(
                "Anyone can make it take effect, unless a hook reverts in {}.",
                hooks.join(" or ")
            ),
        }
    }
}
