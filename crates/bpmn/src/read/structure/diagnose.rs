//! Says why a net did not shrink, blaming as few gateways as it can.

use std::collections::BTreeSet;

use super::rest::Rest;
use super::{Gate, Net, Place, Vertex};
use crate::read::Problem;
use crate::read::vocabulary::list;
use crate::read::xml::Element;

/// More gateways than this in one sentence help nobody.
const MOST_NAMED: usize = 5;

pub(in crate::read) const MISMATCH: &str = "gateway-mismatch";

/// The nodes of the file whose splits and joins are left.
pub(super) fn elements<'d>(net: &Net<'d>) -> Vec<Element<'d>> {
    let rest = Rest::of(net);
    let places = rest.order.iter().filter_map(|it| rest.place(*it));
    places.map(|it| it.element).collect()
}

/// One or more.
pub(super) fn problems(net: &Net<'_>) -> Vec<Problem> {
    let rest = Rest::of(net);
    let mismatches = rest.mismatches();
    if !mismatches.is_empty() {
        return mismatches;
    }
    vec![
        rest.tangled_loop()
            .or_else(|| rest.crossing())
            .unwrap_or_else(|| rest.tangle()),
    ]
}

impl<'a, 'd> Rest<'a, 'd> {
    fn place(&self, vertex: usize) -> Option<&'a Place<'d>> {
        match &self.net.vertices[vertex] {
            Vertex::Plain => None,
            Vertex::Fork(fork) => Some(&fork.place),
            Vertex::Join(join) => Some(&join.place),
        }
    }

    fn named(&self, vertices: &BTreeSet<usize>) -> String {
        let places = vertices.iter().filter_map(|it| self.place(*it));
        let mut names: Vec<String> = places
            .take(MOST_NAMED)
            .map(|it| format!("the {}", it.description))
            .collect();
        if vertices.len() > MOST_NAMED {
            names.push(format!("{} more", vertices.len() - MOST_NAMED));
        }
        list(&names)
    }

    fn blame(&self, problem: Problem, first: &Place<'d>, others: &BTreeSet<usize>) -> Problem {
        let others = others.iter().filter_map(|it| self.place(*it));
        let others = others
            .map(|it| it.element)
            .filter(|it| *it != first.element);
        problem.at(first.element).also(others)
    }

    /// Splits with two ways to one join, which can only be of the other kind.
    fn mismatches(&self) -> Vec<Problem> {
        let mismatch = |&fork: &usize| {
            let mut seen = BTreeSet::new();
            let &join = self.successors[fork].iter().find(|it| !seen.insert(**it))?;
            let (split, end) = (&self.place(fork)?.description, self.place(join)?);
            let (message, hint) = match self.net.gate(fork)? {
                Gate::Parallel => (
                    format!(
                        "Parallel branches from the {split} meet at the {}, which does not wait \
                         for all, so what follows would run several times.",
                        end.description
                    ),
                    "Join them with a parallel gateway.",
                ),
                Gate::Inclusive => (
                    format!(
                        "Any number of ways from the {split} can be taken, but the {} does not \
                         wait for just those.",
                        end.description
                    ),
                    "Join them with an inclusive gateway.",
                ),
                Gate::Exclusive => (
                    format!(
                        "Only one way from the {split} is taken, but the {} waits for all, for ever.",
                        end.description
                    ),
                    "Join them with an exclusive gateway.",
                ),
            };
            let problem = Problem::new(MISMATCH, message).hint(hint);
            Some(self.blame(problem, end, &[fork].into()))
        };
        self.order.iter().filter_map(mismatch).collect()
    }

    /// What is wrong with the innermost loop, unless the fault lies in a block inside it.
    fn tangled_loop(&self) -> Option<Problem> {
        let &head = self.order.iter().rev().find(|it| self.is_head(**it))?;
        let inside = self.loop_of(head);
        let crossing = |neighbours: &[Vec<usize>]| -> BTreeSet<usize> {
            let crosses = |it: &usize| neighbours[*it].iter().any(|it| !inside.contains(it));
            inside.iter().copied().filter(crosses).collect()
        };
        let (entries, exits) = (crossing(&self.predecessors), crossing(&self.successors));
        let is_parallel = |it: &usize| match self.net.gate(*it) {
            Some(Gate::Inclusive) => *it != head,
            gate => gate == Some(Gate::Parallel),
        };
        let parallel: BTreeSet<usize> = exits
            .iter()
            .copied()
            .chain([head])
            .filter(is_parallel)
            .collect();
        let (flaw, culprits, hint) = if entries.len() > 1 {
            (
                "is entered at several places:",
                entries,
                "Lead all flows into the loop to its first step.",
            )
        } else if !parallel.is_empty() {
            (
                "is entered or left through",
                parallel,
                "Enter and leave a loop through exclusive gateways, and close its parallel blocks inside it.",
            )
        } else if exits.len() > 1 {
            let hint = "Lead all ways to one exclusive gateway that decides whether to repeat, and \
                        branch on the result after the loop.";
            ("is left at several places:", exits, hint)
        } else {
            return None;
        };
        let start = self.place(head)?;
        let message = format!(
            "The loop that begins at the {} {flaw} {}.",
            start.description,
            self.named(&culprits)
        );
        Some(self.blame(
            Problem::new("unstructured-loop", message).hint(hint),
            start,
            &culprits,
        ))
    }

    /// Blames all that is left, where no single fault stands out.
    fn tangle(&self) -> Problem {
        let all = self
            .order
            .iter()
            .copied()
            .filter(|it| self.place(*it).is_some());
        let all: BTreeSet<usize> = all.collect();
        let message = format!(
            "The flow is not block-structured between {}.",
            self.named(&all)
        );
        let problem = Problem::new("unstructured", message).hint(
            "Give each loop one way in and one exclusive gateway that leaves it, and let each \
             block lie wholly inside or outside another.",
        );
        match self.order.iter().find_map(|it| self.place(*it)) {
            Some(first) => self.blame(problem, first, &all),
            None => problem,
        }
    }

    /// The first join, whose ways come from splits that have other ways past it.
    fn crossing(&self) -> Option<Problem> {
        let earlier = |join: usize| -> BTreeSet<usize> {
            let all = self.predecessors[join].iter().copied();
            all.filter(|it| self.ranks[*it] < self.ranks[join])
                .collect()
        };
        let (join, splits) = self
            .order
            .iter()
            .map(|it| (*it, earlier(*it)))
            .find(|(_, it)| it.len() > 1)?;
        let (at, first) = match self.place(join) {
            Some(place) => (format!("at the {}", place.description), place),
            None => ("only at the end".to_owned(), self.place(*splits.first()?)?),
        };
        let message = format!(
            "The flow is not block-structured: ways from {} meet {at}, while others from there do not.",
            self.named(&splits)
        );
        let hint = "Let all ways from a split meet at one join of its kind before they meet others. \
                    Repeat a task in two branches if both need it.";
        Some(self.blame(
            Problem::new("unstructured", message).hint(hint),
            first,
            &splits,
        ))
    }
}
