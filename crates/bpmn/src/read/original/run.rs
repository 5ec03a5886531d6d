//! A problem's run as moments that the page shows one after another.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Spot;
use crate::read::Problem;
use crate::read::vocabulary::{is_flow_node, is_task, label, list, name_of};
use crate::read::xml::{Element, Neighbour, References};

/// Of a longer run, the first moment stands for all but the last of these.
const MOST_MOMENTS: usize = 300;

/// One node's turn in a run. The numbers are positions among the picture's spots.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Moment {
    /// What happens, in the file's own labels.
    pub sentence: String,
    /// The node, and the flows that it takes. At the end, the nodes where the run goes wrong.
    pub passed: Vec<usize>,
    /// The flows that then hold a token, or a message that has not been taken.
    pub tokens: Vec<usize>,
}

/// `passed` are the elements of the problem's run, and `stuck` those that it blames.
pub(super) fn moments<'d>(
    root: Element<'d>,
    references: &References<'d>,
    spots: &[Spot],
    problem: &Problem,
    passed: &[Element<'d>],
    stuck: &[Element<'d>],
) -> Vec<Moment> {
    let teller = Teller::new(root, references);
    let positions: FxHashMap<&str, usize> = spots.iter().map(|it| &*it.id).zip(0..).collect();
    let placed = |elements: &[Element<'d>]| {
        let found = elements.iter().filter_map(|it| positions.get(it.id()?));
        Vec::from_iter(found.copied())
    };
    let mut turns = turns(passed);
    lead_to_events(references, &mut turns);
    let skipped = turns.len().saturating_sub(MOST_MOMENTS);
    let (mut moments, mut tokens) = (Vec::<Moment>::new(), Vec::<Element>::new());
    for (position, turn) in turns.into_iter().enumerate() {
        let (node, flows) = (turn[0], &turn[1..]);
        let taken = teller.take(&mut tokens, node);
        tokens.extend(flows);
        let mut moment = Moment {
            sentence: teller.sentence(node, &taken, flows),
            passed: placed(&turn),
            tokens: placed(&tokens),
        };
        if position <= skipped
            && let Some(mut earlier) = moments.pop()
        {
            earlier.passed.append(&mut moment.passed);
            moment.passed = earlier.passed;
            moment.sentence = format!("The first {} steps are passed.", position + 1);
        }
        moments.push(moment);
    }
    moments.push(Moment {
        sentence: teller.ending(problem, stuck),
        passed: placed(stuck),
        tokens: placed(&tokens),
    });
    moments
}

/// Each is a node, and the flows that it takes. While other pools move, a node can come up several
/// times before it is left. Only a message that it sends meanwhile makes a turn of its own.
fn turns<'d>(passed: &[Element<'d>]) -> Vec<Vec<Element<'d>>> {
    let mut turns = Vec::<Vec<Element>>::new();
    let mut idle = FxHashMap::<u32, usize>::default();
    for turn in passed.chunk_by(|_, next| !is_flow_node(next.tag())) {
        if let Some(earlier) = idle.remove(&turn[0].key()) {
            turns[earlier].clear();
        }
        if let [node] = turn {
            idle.insert(node.key(), turns.len());
        }
        turns.push(turn.to_vec());
    }
    turns.retain(|it| !it.is_empty());
    turns.dedup_by(|later, earlier| {
        let has_left = earlier.iter().any(|it| it.tag() == "sequenceFlow");
        let goes_on = later[0] == earlier[0] && !has_left;
        if goes_on {
            earlier.extend(&later[1..]);
        }
        goes_on
    });
    turns
}

/// Adds the flow from an event-based gateway to the event that comes first, where a run omits it.
fn lead_to_events<'d>(references: &References<'d>, turns: &mut [Vec<Element<'d>>]) {
    for position in 0..turns.len() {
        let [gateway] = turns[position][..] else {
            continue;
        };
        let Some(scope) = gateway
            .parent()
            .filter(|_| gateway.tag() == "eventBasedGateway")
        else {
            continue;
        };
        let leaves = |it: &Element<'d>| references.follow(*it, "sourceRef") == Some(gateway);
        let ways = Vec::from_iter(scope.all("sequenceFlow").filter(leaves));
        let taken = turns[position + 1..].iter().find_map(|turn| {
            let mut ways = ways.iter().copied();
            ways.find(|it| references.follow(*it, "targetRef") == Some(turn[0]))
        });
        turns[position].extend(taken);
    }
}

struct Teller<'a, 'd> {
    references: &'a References<'d>,
    /// The name of each process's pool, by the process's key.
    pools: FxHashMap<u32, String>,
}

impl<'a, 'd> Teller<'a, 'd> {
    fn new(root: Element<'d>, references: &'a References<'d>) -> Self {
        let pools = root
            .all("collaboration")
            .flat_map(|it| it.all("participant"));
        let named = pools.filter(|it| it.is_named());
        let pools =
            named.filter_map(|it| Some((references.follow(it, "processRef")?.key(), name_of(it))));
        Self {
            references,
            pools: pools.collect(),
        }
    }

    fn party(&self, node: Element<'d>) -> String {
        let own = || match node.tag() {
            "participant" if node.is_named() => name_of(node),
            _ if node.top().is_named() => name_of(node.top()),
            _ => "The process".to_owned(),
        };
        (self.pools.get(&node.top().key()).cloned()).unwrap_or_else(own)
    }

    /// Removes the tokens that a node's turn uses up, and returns them.
    fn take(&self, tokens: &mut Vec<Element<'d>>, node: Element<'d>) -> Vec<Element<'d>> {
        let host = self.references.follow(node, "attachedToRef");
        let mut taken = Vec::<Element>::new();
        tokens.retain(|flow| {
            let target = self.references.follow(*flow, "targetRef");
            let is_message = flow.tag() == "messageFlow";
            let arrives = target == Some(node)
                || !is_message && target.is_some() && [host, node.parent()].contains(&target);
            let wants = match node.tag() {
                "parallelGateway" => !taken.contains(flow),
                _ => taken.iter().all(|it| it.tag() != flow.tag()),
            };
            taken.extend((arrives && wants).then_some(*flow));
            !(arrives && wants)
        });
        taken
    }

    fn sentence(&self, node: Element<'d>, taken: &[Element<'d>], flows: &[Element<'d>]) -> String {
        let is_message = |it: &&Element<'d>| it.tag() == "messageFlow";
        let message = |flow: &Element<'d>, [verb, end, word]: [&str; 3]| {
            let other = self.references.follow(*flow, end);
            let named = [*flow, node]
                .into_iter()
                .find(|it| it.is_named() && (it == flow || it.tag().ends_with("Event")));
            let what = named.map_or("a message".to_owned(), label);
            let whom = other.map(|it| format!(" {word} {}", self.party(it)));
            format!("{verb} {what}{}", whom.unwrap_or_default())
        };
        let got = taken.iter().filter(is_message);
        let mut deeds = Vec::from_iter(got.map(|it| message(it, ["gets", "sourceRef", "from"])));
        let sent = flows.iter().filter(is_message);
        let sent = Vec::from_iter(sent.map(|it| message(it, ["sends", "targetRef", "to"])));
        let ways = Vec::from_iter(flows.iter().copied().filter(|it| !is_message(&it)));
        let is_told = !deeds.is_empty() || !sent.is_empty();
        // A task that has sent its request has no token left to take.
        let has_begun = is_task(node.tag())
            && taken.iter().all(|it| is_message(&it))
            && node.neighbour(Neighbour::Before).is_some();
        let own = match has_begun && sent.is_empty() && !ways.is_empty() {
            true => Some(format!("finishes {}", label(node))),
            false => self.deed(node, &ways, is_told),
        };
        match node.tag() {
            "endEvent" => deeds.extend(sent.into_iter().chain(own)),
            _ => deeds.extend(own.into_iter().chain(sent)),
        }
        format!("{} {}.", self.party(node), list(&deeds))
    }

    /// What a node does besides its messages. `is_told` says whether it has any.
    fn deed(&self, node: Element<'d>, ways: &[Element<'d>], is_told: bool) -> Option<String> {
        let at = match node.is_named() {
            true => format!(" at {}", label(node)),
            false => String::new(),
        };
        let is_split = || {
            let flows = node
                .parent()
                .into_iter()
                .flat_map(|it| it.all("sequenceFlow"));
            let mut own = flows.filter(|it| self.references.follow(*it, "sourceRef") == Some(node));
            own.nth(1).is_some()
        };
        Some(match (node.tag(), ways) {
            ("startEvent", _) => "starts".to_owned(),
            ("endEvent", _) => format!("ends{at}"),
            ("eventBasedGateway", _) => format!("waits for the first event{at}"),
            ("parallelGateway", _) if is_split() => format!("starts parallel branches{at}"),
            ("parallelGateway", _) => format!("joins its branches{at}"),
            (tag, [way]) if tag.ends_with("Gateway") && is_split() => {
                let target = self.references.follow(*way, "targetRef");
                match target.filter(|_| !way.is_named()) {
                    Some(target) => format!("chooses the way to {}{at}", label(target)),
                    None => format!("chooses {}{at}", label(*way)),
                }
            }
            (tag, _) if tag.ends_with("Gateway") && !node.is_named() => {
                "passes a gateway".to_owned()
            }
            _ if node.child("timerEventDefinition").is_some() => {
                format!("waits until {} fires", label(node))
            }
            (tag, _) if tag.ends_with("Event") && is_told => return None,
            (tag, _) if tag.ends_with("Event") || tag.ends_with("Gateway") => {
                format!("passes {}", label(node))
            }
            _ => format!("does {}", label(node)),
        })
    }

    fn ending(&self, problem: &Problem, stuck: &[Element<'d>]) -> String {
        let is_join = |it: &Element<'d>| matches!(it.tag(), "parallelGateway" | "inclusiveGateway");
        match stuck {
            [node, ..] if problem.code == "gateway-mismatch" && !is_join(node) => {
                format!(
                    "Both branches get past {}, so the rest runs twice.",
                    label(*node)
                )
            }
            _ => {
                let wait = |it: &Element<'d>| {
                    format!("{} waits for ever at {}", self.party(*it), label(*it))
                };
                format!("Stuck: {}.", list(&Vec::from_iter(stuck.iter().map(wait))))
            }
        }
    }
}
