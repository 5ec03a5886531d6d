//! What a file and a model can do, each as a Petri net that owes nothing to the reader.
//!
//! An observer sees each task with its lane, each answer to a question, and the end of the case.
//! So two nets are alike only if neither asks a question that the other does not.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::ops::Range;

use roxmltree::{Document, Node};
use unbraid_model::{BlockKind, DecisionId, Global, Item, Outcome, Task};

use crate::support::is_added;

type Place = usize;
/// A place for each token, in order.
type Marking = Vec<Place>;

#[derive(Default)]
struct Step {
    takes: Vec<Place>,
    gives: Vec<Place>,
    seen_as: Option<String>,
    /// It waits until these have no token.
    awaits_empty: Range<Place>,
    empties: Range<Place>,
}

/// The steps, listed under the first place that they take from. A case begins at place 0.
pub(crate) struct Behaviour(Vec<Vec<Step>>);

impl Behaviour {
    fn place(&mut self) -> Place {
        self.0.push(Vec::new());
        self.0.len() - 1
    }

    fn step(&mut self, takes: &[Place], gives: &[Place], seen_as: Option<String>) -> &mut Step {
        self.0[takes[0]].push_mut(Step {
            takes: takes.into(),
            gives: gives.into(),
            seen_as,
            ..Step::default()
        })
    }

    fn then(&mut self, from: Place, seen_as: Option<String>) -> Place {
        let to = self.place();
        self.step(&[from], &[to], seen_as);
        to
    }

    fn fire(step: &Step, marking: &Marking) -> Option<Marking> {
        let mut next = marking.clone();
        for place in &step.takes {
            next.remove(next.binary_search(place).ok()?);
        }
        if next.iter().any(|place| step.awaits_empty.contains(place)) {
            return None;
        }
        next.retain(|place| !step.empties.contains(place));
        next.extend(&step.gives);
        next.sort_unstable();
        Some(next)
    }

    /// Takes all unseen steps. Every choice is seen, so their order does not matter.
    fn settled(&self, mut marking: Marking) -> Marking {
        loop {
            assert!(marking.len() < 100, "tokens multiply");
            let steps = marking.iter().flat_map(|place| &self.0[*place]);
            let mut unseen = steps.filter(|step| step.seen_as.is_none());
            match unseen.find_map(|step| Self::fire(step, &marking)) {
                Some(next) => marking = next,
                None => return marking,
            }
        }
    }

    fn moves(&self, markings: &BTreeSet<Marking>) -> BTreeMap<&str, BTreeSet<Marking>> {
        let mut moves: BTreeMap<&str, BTreeSet<Marking>> = BTreeMap::new();
        for marking in markings {
            for step in marking.iter().flat_map(|place| &self.0[*place]) {
                if let (Some(sight), Some(next)) = (&step.seen_as, Self::fire(step, marking)) {
                    moves.entry(sight).or_default().insert(self.settled(next));
                }
            }
        }
        moves
    }

    /// A shortest run after which the two offer different things. All runs are tried.
    pub(crate) fn difference(&self, other: &Self) -> Option<String> {
        self.compare(other, |own, others| own == others)
    }

    /// A shortest run after which `other` offers what this does not, or is stuck.
    pub(crate) fn invention(&self, other: &Self) -> Option<String> {
        self.compare(other, |own, others| {
            others.is_subset(own) && others.is_empty() == own.is_empty()
        })
    }

    fn compare(
        &self,
        other: &Self,
        agree: fn(&BTreeSet<&str>, &BTreeSet<&str>) -> bool,
    ) -> Option<String> {
        let first = [self, other].map(|net| BTreeSet::from([net.settled(vec![0])]));
        let mut visited = BTreeSet::new();
        let mut open = VecDeque::from([(first, String::new())]);
        while let Some(([own, others], run)) = open.pop_front() {
            let (mut own, others) = (self.moves(&own), other.moves(&others));
            if !agree(
                &own.keys().copied().collect(),
                &others.keys().copied().collect(),
            ) {
                return Some(format!(
                    "after{run}: {:?} or {:?}",
                    own.keys(),
                    others.keys()
                ));
            }
            for (sight, others) in others {
                let pair = [own.remove(sight).unwrap(), others];
                if visited.insert(pair.clone()) {
                    open.push_back((pair, format!("{run} {sight}")));
                }
            }
        }
        None
    }
}

fn answer(label: &str) -> Option<String> {
    Some(format!("?{label}"))
}

fn work(name: &str, lane: Option<&str>) -> Option<String> {
    Some(format!("{name}@{}", lane.unwrap_or("Participant")))
}

fn child<'a>(node: Node<'a, 'a>, tag: &str) -> Option<Node<'a, 'a>> {
    node.children().find(|it| it.has_tag_name(tag))
}

/// BPMN's own meaning of a file.
pub(crate) fn of_file(xml: &str) -> Behaviour {
    let document = Document::parse(xml).unwrap();
    let listings = document
        .descendants()
        .filter(|it| it.has_tag_name("flowNodeRef"));
    let mut file = File {
        net: Behaviour(vec![Vec::new()]),
        lanes: listings
            .filter_map(|it| Some((it.text()?, it.parent()?.attribute("name")?)))
            .collect(),
    };
    let end = file.scope(child(document.root_element(), "process").unwrap(), 0);
    file.net.then(end, Some("done".to_owned()));
    file.net
}

struct File<'a> {
    net: Behaviour,
    lanes: BTreeMap<&'a str, &'a str>,
}

impl<'a> File<'a> {
    fn scope(&mut self, scope: Node<'a, 'a>, from: Place) -> Place {
        let (running, to) = (self.net.place(), self.net.place());
        let children = scope.children().filter(|it| it.has_attribute("id"));
        let (flows, nodes): (Vec<Node>, Vec<Node>) =
            children.partition(|it| it.has_tag_name("sequenceFlow"));
        let flows: Vec<(Node, Place)> =
            flows.into_iter().map(|it| (it, self.net.place())).collect();
        let has_start = child(scope, "startEvent").is_some();
        let (mut firsts, mut terminations) = (vec![running], Vec::new());
        for node in nodes {
            let linked = |end| {
                flows
                    .iter()
                    .filter(move |(it, _)| it.attribute(end) == node.attribute("id"))
            };
            let ins: Vec<Place> = linked("targetRef").map(|(_, place)| *place).collect();
            let outs: Vec<(Node, Place)> = linked("sourceRef").copied().collect();
            let entry = self.net.place();
            if node.has_tag_name("startEvent") || !has_start && ins.is_empty() {
                firsts.push(entry);
            }
            let awaited = if node.has_tag_name("parallelGateway") {
                ins.len().max(1)
            } else {
                1
            };
            for places in ins.chunks(awaited) {
                self.net.step(places, &[entry], None);
            }
            let exit = self.repeated(node, entry);
            let is_choice = node.has_tag_name("exclusiveGateway")
                || outs
                    .iter()
                    .any(|(flow, _)| child(*flow, "conditionExpression").is_some());
            if child(node, "terminateEventDefinition").is_some() {
                terminations.push(exit);
            } else if is_choice && outs.len() > 1 {
                for (flow, place) in outs {
                    self.net.step(
                        &[exit],
                        &[place],
                        answer(flow.attribute("name").unwrap_or("")),
                    );
                }
            } else {
                let places: Vec<Place> = outs.iter().map(|(_, place)| *place).collect();
                self.net.step(&[exit], &places, None);
            }
        }
        let inside = to + 1..self.net.0.len();
        for exit in terminations {
            self.net.step(&[exit], &[], None).empties = inside.clone();
        }
        self.net.step(&[from], &firsts, None);
        self.net.step(&[running], &[to], None).awaits_empty = inside;
        to
    }

    fn repeated(&mut self, node: Node<'a, 'a>, entry: Place) -> Place {
        let Some(marker) = child(node, "standardLoopCharacteristics") else {
            return self.once(node, entry);
        };
        let (begin, test, exit) = (self.net.place(), self.net.place(), self.net.place());
        let first = if marker.attribute("testBefore") == Some("true") {
            test
        } else {
            begin
        };
        let end = self.once(node, begin);
        self.net.step(&[entry], &[first], None);
        self.net.step(&[end], &[test], None);
        self.net.step(&[test], &[begin], answer(""));
        self.net.step(&[test], &[exit], answer(""));
        exit
    }

    fn once(&mut self, node: Node<'a, 'a>, entry: Place) -> Place {
        let tag = node.tag_name().name();
        if tag == "subProcess" {
            return self.scope(node, entry);
        }
        let is_work = tag.to_lowercase().ends_with("task")
            || tag.starts_with("intermediate")
            || tag == "endEvent" && child(node, "messageEventDefinition").is_some();
        let lane = self.lanes.get(node.attribute("id").unwrap()).copied();
        let sight = work(node.attribute("name").unwrap_or(""), lane);
        self.net.then(entry, sight.filter(|_| is_work))
    }
}

/// The meaning of a model.
pub(crate) fn of_model(model: &Global) -> Behaviour {
    let mut tree = Tree {
        model,
        net: Behaviour(vec![Vec::new()]),
        memory: BTreeMap::new(),
    };
    let repeats = model
        .leaves()
        .filter_map(|it| it.decision.as_ref()?.repeats.as_ref());
    let repeated: BTreeSet<&DecisionId> = repeats.map(|it| &it.decision).collect();
    for choice in model.choices().filter(|it| repeated.contains(it.decision)) {
        let outcomes =
            BTreeSet::from_iter(choice.outcomes().into_iter().chain([Outcome::of(false)]));
        let places = outcomes
            .into_iter()
            .map(|it| (it, tree.net.place()))
            .collect();
        tree.memory.insert(choice.decision, places);
    }
    let mut end = tree.sequence(&model.body, 0);
    let mut definitions = model.end.foreign.iter().flat_map(|it| &it.children);
    if definitions.any(|it| it.name.local == "messageEventDefinition") {
        end = tree.net.then(end, work(&model.end.name, None));
    }
    tree.net.then(end, Some("done".to_owned()));
    tree.net
}

struct Tree<'a> {
    model: &'a Global,
    net: Behaviour,
    /// For each decision that is repeated, the place that remembers each outcome.
    memory: BTreeMap<&'a DecisionId, Vec<(Outcome, Place)>>,
}

impl<'a> Tree<'a> {
    fn sequence(&mut self, items: &'a [Item<Task>], mut at: Place) -> Place {
        for (position, item) in items.iter().enumerate() {
            at = match item {
                Item::Leaf(Task {
                    resets: Some(decision),
                    ..
                }) => {
                    let to = self.net.place();
                    self.settle(&[at], vec![to], None, decision, &Outcome::of(false));
                    to
                }
                Item::Leaf(task) if is_added(task) => at,
                Item::Leaf(task) => self.net.then(
                    at,
                    work(&task.name, Some(self.model.actor_name(&task.actor))),
                ),
                Item::Block(block) => {
                    let to = self.net.place();
                    let begins: Vec<Place> =
                        block.branches.iter().map(|_| self.net.place()).collect();
                    let branches = || block.branches.iter().zip(&begins);
                    if block.kind != BlockKind::Parallel {
                        let ways = branches().map(|(it, place)| {
                            (it.outcome.clone().unwrap(), it.name.as_str(), *place)
                        });
                        self.decide(&items[position - 1], at, ways.collect());
                    } else {
                        self.net.step(&[at], &begins, None);
                    }
                    let ends: Vec<Place> = branches()
                        .map(|(it, place)| self.sequence(&it.items, *place))
                        .collect();
                    let width = match block.kind {
                        BlockKind::Exclusive(_) => 1,
                        BlockKind::Parallel => ends.len(),
                    };
                    for places in ends.chunks(width) {
                        self.net.step(places, &[to], None);
                    }
                    to
                }
                Item::Sub(sub) if sub.repeat_on.is_none() => self.sequence(&sub.body, at),
                Item::Sub(sub) => {
                    let (begin, to) = (self.net.then(at, None), self.net.place());
                    let (end, last) = (self.sequence(&sub.body, begin), sub.body.last().unwrap());
                    let way =
                        |again: bool, place| (Outcome::of(again), loop_label(last, again), place);
                    self.decide(last, end, vec![way(true, begin), way(false, to)]);
                    to
                }
            };
        }
        at
    }

    fn decide(&mut self, rule_task: &Item<Task>, at: Place, ways: Vec<(Outcome, &str, Place)>) {
        let decision = rule_task.as_leaf().unwrap().decision.as_ref().unwrap();
        if let Some(repeat) = &decision.repeats {
            for (earlier, remembered) in self.memory[&repeat.decision].clone() {
                let outcome = Outcome::of(repeat.when.contains(&earlier));
                let (.., to) = ways.iter().find(|way| way.0 == outcome).unwrap();
                self.settle(
                    &[at, remembered],
                    vec![*to, remembered],
                    None,
                    &decision.id,
                    &outcome,
                );
            }
            return;
        }
        for (outcome, label, to) in ways {
            self.settle(&[at], vec![to], answer(label), &decision.id, &outcome);
        }
    }

    /// A step that gives a decision an outcome, in place of the one that it had.
    fn settle(
        &mut self,
        takes: &[Place],
        mut gives: Vec<Place>,
        sight: Option<String>,
        decision: &DecisionId,
        outcome: &Outcome,
    ) {
        let memory = self.memory.get(decision).map_or(&[][..], Vec::as_slice);
        gives.extend(memory.iter().filter(|it| it.0 == *outcome).map(|it| it.1));
        let first = memory.first().map_or(0, |it| it.1);
        self.net.step(takes, &gives, sight).empties = first..first + memory.len();
    }
}

/// A loop has no flows of its own, so their labels are in its rule task's documentation.
fn loop_label(rule_task: &Item<Task>, again: bool) -> &str {
    let foreign = &rule_task.as_leaf().unwrap().foreign;
    let mut texts = foreign.iter().flat_map(|it| &it.documentation);
    let text = texts.find(|it| it.starts_with(&again.to_string()));
    text.and_then(|it| it.split(['“', '”']).nth(1))
        .unwrap_or("")
}

#[test]
fn the_comparison_tells_near_misses_apart() {
    let net = |sketch| of_file(&crate::support::file(sketch, ""));
    let original = net("start > x -a> p1 > A > p2 > end; p1 > B > p2; x -b> end");
    assert_eq!(
        original.difference(&net("x -a> p > A; p > B; x -b> end")),
        None
    );
    for other in [
        "start > x -b> p1 > A > p2 > end; p1 > B > p2; x -a> end",
        "start > x -a> A > B > end; x -b> end",
        "start > x -a> p1 > A > stop; p1 > B > end; x -b> end",
        "start > x -a> p1 > A > p2 > x; p1 > B > p2; x -b> end",
    ] {
        assert!(original.difference(&net(other)).is_some(), "{other}");
    }
}
