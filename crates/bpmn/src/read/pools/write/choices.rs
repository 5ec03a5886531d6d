//! The gateways of a chart, with the rule tasks that make or repeat their decisions.

use unbraid_model::text::to_id;
use unbraid_model::{IdPool, ub};

use super::sheet::id_of;
use super::{Port, Ports, Writer, recast};
use crate::read::pools::chart::Act;
use crate::read::pools::net::{Kind, Look};
use crate::read::pools::state::Step;
use crate::read::spelling::in_ascii;
use crate::read::vocabulary::{label, list, name_of};
use crate::read::xml::{Draft, Element};

impl<'d> Writer<'_, 'd> {
    pub(super) fn choice(
        &mut self,
        vertex: usize,
        at: usize,
        out: &mut Vec<Draft<'d>>,
    ) -> Ports<'d> {
        let (scene, node) = (self.scene, &self.scene.net.nodes[at]);
        let element = node.element;
        let sets: Vec<Vec<usize>> = (self.chart.vertices[vertex].ways.iter())
            .map(|way| match &node.kind {
                Kind::Choice(sets) => sets[way.number].clone(),
                _ => vec![way.number],
            })
            .collect();
        let mut gateway = match element.tag().ends_with("Gateway") {
            true => recast::to(self.sheet.copy(element, None), "exclusiveGateway"),
            false => self
                .sheet
                .add("exclusiveGateway", element, "split", element),
        };
        let question = match (node.look, &node.kind) {
            (Look::Whether, _) => Some(format!("Run {}?", label(element))),
            (Look::Again, _) => Some(format!("Repeat {}?", label(element))),
            (_, Kind::Pick(_)) if element.tag() == "process" => {
                Some("How does it begin?".to_owned())
            }
            (_, Kind::Pick(_)) if !element.is_named() => Some("Which comes first?".to_owned()),
            _ => None,
        };
        question.inspect(|it| gateway.set("name", it));
        let default = element
            .get("default")
            .map(|it| scene.cast.references.id(it));
        let is_plain = sets.iter().all(|it| it.len() == 1) && matches!(node.kind, Kind::Choice(_));
        let mut flows = Vec::new();
        for set in &sets {
            let drawn = node.next[set[0]].flow.filter(|_| is_plain);
            let flow = match drawn {
                Some(drawn) => {
                    let mut flow = self.sheet.copy(drawn, None);
                    // The model has no node for a message, so the way that begins with one is called after it.
                    let first = &scene.net.nodes[node.next[set[0]].to];
                    if !drawn.is_named() && first.look == Look::Message && first.element.is_named()
                    {
                        flow.set("name", name_of(first.element));
                    }
                    flow
                }
                None => {
                    let names: Vec<String> = set.iter().map(|it| self.way_name(at, *it)).collect();
                    Draft::new("sequenceFlow", element).with("name", list(&names))
                }
            };
            if default.is_some() && drawn.and_then(Element::id) == default {
                gateway.set("default", id_of(&flow));
            }
            flows.push(flow);
        }
        let mut entry = id_of(&gateway);
        if self.repeated.contains(&vertex) {
            let question = gateway
                .get("name")
                .filter(|it| !it.trim().is_empty())
                .unwrap_or("Decide")
                .to_owned();
            let (decision, mut taken) = (self.fresh_decision(&question), IdPool::default());
            let mut outcomes = Vec::new();
            for (flow, set) in flows.iter_mut().zip(&sets) {
                let name = self.way_name(at, set[0]);
                let outcome: std::sync::Arc<str> = taken.fresh(&to_id(&in_ascii(&name), "option"));
                *flow = flow.clone().with_ub(ub::OUTCOME, &*outcome);
                outcomes.push((outcome.to_string(), name));
            }
            gateway = gateway.with_ub(ub::DECISION, &decision);
            if !self.follows_rule_task(vertex, element) {
                let rule = self
                    .sheet
                    .add("businessRuleTask", element, "decide", element);
                let rule = Ports::of(
                    rule.with("name", question).with_ub(ub::DECISION, &decision),
                    None,
                    out,
                );
                entry = self.lead(rule, &entry, element, out);
            }
            self.decisions.insert(vertex, (decision, outcomes));
        }
        let exits = flows
            .into_iter()
            .map(|it| Port {
                source: id_of(&gateway),
                flow: Some(it),
            })
            .collect();
        out.push(gateway);
        Ports { entry, exits }
    }

    /// Whether the user's own rule task stands directly before a gateway, and so will decide it.
    fn follows_rule_task(&self, vertex: usize, gateway: Element<'d>) -> bool {
        let [before] = self.arrivals[vertex][..] else {
            return false;
        };
        let Act::Step(Step::Do(node)) = self.chart.vertices[before].act else {
            return false;
        };
        let (node, task) = (
            &self.scene.net.nodes[node],
            self.scene.net.nodes[node].element,
        );
        node.look == Look::Drawn
            && task.tag() == "businessRuleTask"
            && !task.children().any(|it| {
                it.tag() == "dataOutputAssociation" || it.tag().ends_with("Characteristics")
            })
            && self.sheet.party(task) == self.sheet.party(gateway)
    }

    /// What a link out of a choice is called.
    fn way_name(&self, at: usize, link: usize) -> String {
        let (net, node) = (self.scene.net, &self.scene.net.nodes[at]);
        if matches!(node.look, Look::Whether | Look::Again) {
            return ["yes", "no"][link].to_owned();
        }
        let mut target = node.next[link].to;
        if let Kind::Exit(_) = net.nodes[target].kind {
            target = net.nodes[target].next[0].to;
        }
        let messages = net.nodes[target]
            .takes
            .iter()
            .map(|it| self.scene.cast.messages[*it].name.clone());
        let mut names = (node.next[link]
            .flow
            .into_iter()
            .chain([net.nodes[target].element])
            .map(name_of))
        .chain(messages);
        names
            .find(|it| !it.is_empty())
            .unwrap_or_else(|| format!("Way {}", link + 1))
    }

    /// A rule task that repeats a decision of a window, and its split. Both are the decider's.
    pub(super) fn repetition(
        &mut self,
        choice: usize,
        number: usize,
        out: &mut Vec<Draft<'d>>,
    ) -> Ports<'d> {
        let element = self.scene.net.nodes[self.chart.steps(choice)[0].node()].element;
        let position = self.chart.vertices[choice]
            .ways
            .iter()
            .position(|it| it.number == number);
        let (earlier, outcomes) = self.decisions.get(&choice).cloned().unwrap_or_default();
        let (outcome, name) = position
            .and_then(|it| outcomes.get(it).cloned())
            .unwrap_or_default();
        let decision = self.fresh_decision(&format!("was {name}"));
        let rule = self
            .sheet
            .add("businessRuleTask", element, "repeat", element);
        let rule = (rule.with(
            "name",
            format!("Was it {}", crate::read::vocabulary::quote(&name)),
        ))
        .with_ub(ub::DECISION, &decision)
        .with_ub(ub::REPEATS, earlier)
        .with_ub(ub::WHEN, outcome);
        let split = self
            .sheet
            .add("exclusiveGateway", element, "split", element)
            .with_ub(ub::DECISION, decision);
        let source = id_of(&split);
        let rule = Ports::of(rule, None, out);
        let entry = self.lead(rule, &source, element, out);
        out.push(split);
        let port = |outcome, label: &str| Port {
            source: source.clone(),
            flow: Some(
                Draft::new("sequenceFlow", element)
                    .with("name", label)
                    .with_ub(ub::OUTCOME, outcome),
            ),
        };
        Ports {
            entry,
            exits: vec![port("true", &name), port("false", &format!("not {name}"))],
        }
    }
}
