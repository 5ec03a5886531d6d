//! Each timer has a time that whoever keeps it can read: an engine, or the chain.

use crate::{Edit, Finding, NodeId, TimeFlaw, Timer};

/// A timer, and where it stands.
pub(super) struct Timed<'a> {
    /// The wait, event or reminder.
    pub(super) node: &'a NodeId,
    /// How a sentence names it, without the article.
    pub(super) name: String,
    pub(super) timer: Option<&'a Timer>,
    pub(super) place: Place,
    pub(super) on_chain: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Place {
    Wait,
    FirstEvent,
    Frame,
    Reminder,
}

const A_WEEK: &str = "P7D";
const EVERY_WEEK: &str = "R/P7D";

impl Timed<'_> {
    pub(super) fn finding(&self) -> Option<Finding> {
        let Some(timer) = self.timer else {
            return Some(self.missing());
        };
        (self.unreadable(timer))
            .or_else(|| self.on_chain.then(|| self.unfit_for_chain(timer))?)
            .or_else(|| self.doubtful(timer))
    }

    fn examples(&self) -> &'static str {
        match self.place {
            Place::Reminder => "Give a cycle such as “every 3 days”, or a duration for just once.",
            _ => "Give a duration such as “14 days”, or a date such as “2030-01-31 12:00+01:00”.",
        }
    }

    fn missing(&self) -> Finding {
        let consequence = match self.place {
            _ if self.on_chain => "there is no contract until it has one",
            Place::Wait => "a person must say when it is over",
            _ => "no engine can fire it",
        };
        let message = format!("The {} has no time, so {consequence}.", self.name);
        let finding = Finding::warning("no-time", self.node, message).hint(self.examples());
        let usual = match self.place {
            Place::Reminder => EVERY_WEEK,
            Place::Wait | Place::FirstEvent | Place::Frame => A_WEEK,
        };
        self.mended(finding, Timer::read(usual))
    }

    fn sentence(&self, timer: &Timer, flaw: &str) -> String {
        format!("The time “{}” of the {} {flaw}.", timer.words(), self.name)
    }

    fn mended(&self, finding: Finding, better: Option<Timer>) -> Finding {
        let text = better.map(|it| it.words()).unwrap_or_default();
        let label = match text.as_str() {
            "" => "Remove the time".to_owned(),
            text => format!("Make it “{text}”"),
        };
        let node = self.node.clone();
        finding.fix(label, Edit::SetTime { node, text })
    }

    fn unreadable(&self, timer: &Timer) -> Option<Finding> {
        let (flaw, better) = match (timer.flaw(), timer) {
            (Some(TimeFlaw::Negative), _) => {
                ("is negative", Timer::read(&timer.text().replace('-', "")))
            }
            (Some(TimeFlaw::Unreadable), _) => ("cannot be read", Timer::read(timer.text())),
            (_, Timer::Cycle(text)) if self.place != Place::Reminder => (
                "repeats, and only a reminder can",
                text.rsplit('/').next().and_then(Timer::read),
            ),
            _ => return None,
        };
        let finding = Finding::error("invalid-time", self.node, self.sentence(timer, flaw));
        Some(self.mended(finding.hint(self.examples()), better))
    }

    fn unfit_for_chain(&self, timer: &Timer) -> Option<Finding> {
        if timer.on_chain().is_some() {
            return None;
        }
        let in_utc = || Timer::read(&format!("{}Z", timer.text()));
        let (flaw, better) = match timer {
            _ if timer.is_expression() => ("is an expression, which only engines work out", None),
            Timer::Date(_) if timer.flaw().is_some() => (
                "has no offset from UTC, and the chain has no local time",
                in_utc(),
            ),
            Timer::Date(_) => ("lies before 1970, when the chain's clock begins", None),
            Timer::Duration(_) | Timer::Cycle(_) => (
                "counts months or years, and the chain has no calendar",
                timer.in_days(),
            ),
        };
        let finding = Finding::error("chain-time", self.node, self.sentence(timer, flaw))
            .hint("The chain counts seconds. Give it days, hours, minutes or seconds.");
        Some(self.mended(finding, better.or_else(|| Timer::read(A_WEEK))))
    }

    fn doubtful(&self, timer: &Timer) -> Option<Finding> {
        let warning = |code, flaw| Finding::warning(code, self.node, self.sentence(timer, flaw));
        let (finding, better) = match timer {
            Timer::Date(_) if self.on_chain => (
                warning("chain-date", "is a date, and the same for every case")
                    .hint("One contract serves all later cases. In those, the date has passed."),
                Timer::read(A_WEEK),
            ),
            _ if timer.flaw() == Some(TimeFlaw::Local) => (
                warning("local-time", "has no offset from UTC").hint(
                    "Camunda 7 takes it for the local time of its server, and Camunda 8 refuses it.",
                ),
                Timer::read(&format!("{}Z", timer.text())),
            ),
            _ if self.place == Place::Frame && timer.is_zero() => (
                warning("zero-deadline", "leaves no time for the work"),
                Timer::read(A_WEEK),
            ),
            _ => return None,
        };
        Some(self.mended(finding, better))
    }
}
