//! How a token leaves a shape: by its flows, or by ending.

use super::Wiring;
use crate::read::Problem;
use crate::read::pools::net::{Kind, Pick};
use crate::read::pools::sketch::Shape;
use crate::read::vocabulary::describe;
use crate::read::xml::Element;

/// Each set of them is a way of its own.
const MOST_CONDITIONAL_FLOWS: usize = 4;

impl<'d> Wiring<'_, 'd> {
    /// The node that takes the flows out of a shape.
    pub(super) fn outlet(&mut self, position: usize) -> Result<usize, Problem> {
        let shape = &self.sketch.shapes[position];
        let is_followed = || {
            self.reading
                .follow
                .iter()
                .any(|it| Some(it.as_str()) == shape.element.id())
        };
        let kind = match (shape.tag(), shape.outs.len()) {
            (_, 0) => return Ok(self.end(position)),
            (_, 1) => Kind::Pass,
            ("eventBasedGateway", _) => return Ok(self.add(position, Kind::Pass)),
            ("parallelGateway", _) => Kind::Fork,
            ("exclusiveGateway", _) if is_followed() => Kind::Pick(Pick {
                follows: true,
                ..Pick::default()
            }),
            ("exclusiveGateway", count) => Kind::Choice((0..count).map(|it| vec![it]).collect()),
            _ => self.conditional(shape)?,
        };
        let node = self.add(position, kind);
        self.follow_arrows(node, &shape.outs);
        Ok(node)
    }

    /// The split of an inclusive gateway, or of the flows out of an activity or event.
    fn conditional(&self, shape: &Shape<'d>) -> Result<Kind, Problem> {
        let default = shape
            .element
            .get("default")
            .map(|it| self.cast.references.id(it));
        let (mut plain, mut guarded, mut otherwise) = (Vec::new(), Vec::new(), Vec::new());
        let is_gateway = shape.tag() == "inclusiveGateway";
        for (link, arrow) in shape.outs.iter().enumerate() {
            let flow = self.sketch.arrows[*arrow].element;
            if default.is_some() && flow.and_then(Element::id) == default {
                otherwise.push(link);
            } else if is_gateway || flow.is_some_and(|it| it.child("conditionExpression").is_some())
            {
                guarded.push(link);
            } else {
                plain.push(link);
            }
        }
        if guarded.is_empty() {
            return Ok(Kind::Fork);
        }
        if self.reading.is_exclusive && !is_gateway {
            return Ok(Kind::Choice(
                (0..shape.outs.len()).map(|it| vec![it]).collect(),
            ));
        }
        if guarded.len() > MOST_CONDITIONAL_FLOWS {
            let message = format!(
                "The {} has more than the limit of {MOST_CONDITIONAL_FLOWS} conditional flows, with messages on their ways.",
                describe(shape.element)
            );
            let hint = "Use a parallel block, with an exclusive gateway in each branch.";
            return Err(Problem::new("inclusive-gateway", message)
                .hint(hint)
                .at(shape.element));
        }
        let way = |set: usize| {
            let chosen = guarded
                .iter()
                .enumerate()
                .filter(|(bit, _)| set >> bit & 1 == 1);
            let chosen: Vec<usize> = chosen.map(|it| *it.1).collect();
            [&plain[..], if set == 0 { &otherwise } else { &chosen }].concat()
        };
        let ways = (1..1 << guarded.len()).chain([0]).map(way);
        Ok(Kind::Choice(ways.filter(|it| !it.is_empty()).collect()))
    }

    /// Where a token ends, and perhaps all others with it.
    pub(super) fn end(&mut self, position: usize) -> usize {
        let (sketch, shape) = (self.sketch, &self.sketch.shapes[position]);
        let escape = shape.escape().filter(|_| shape.tag() == "endEvent");
        let around = std::iter::successors(Some(shape.area), |it| {
            Some(sketch.shapes[sketch.areas[*it].owner?].area)
        });
        let code = |it: &Shape<'d>| it.element.children().find_map(|it| it.get("errorRef"));
        let catcher = |area: usize| {
            let all = sketch.shapes[sketch.areas[area].owner?]
                .boundaries
                .iter()
                .copied();
            let mut all =
                all.filter(|it| escape.is_some() && sketch.shapes[*it].escape() == escape);
            let same = all
                .clone()
                .find(|it| code(&sketch.shapes[*it]) == code(shape));
            Some((area, same.or(all.next())?))
        };
        if let Some((area, event)) = around.clone().find_map(catcher) {
            let (scope, [_, leave]) = (self.scopes[&area], self.leaves[&area]);
            let stop = self.add(
                position,
                Kind::Stop {
                    scope,
                    leave: Some(leave),
                },
            );
            // The sub-process may lie in the scope of a guard, which the error leaves too.
            let after = self.net.nodes[leave].next[0].to;
            let after = self.net.nodes[after].next[0].to;
            let last = match self.net.nodes[after].kind {
                Kind::Exit(guard) => self.exit(event, guard, Some(stop)),
                _ => stop,
            };
            self.pending.push((last, event, None));
            return stop;
        }
        let stopped = match escape {
            Some("error" | "cancel") => around.last(),
            _ => Some(shape.area).filter(|_| shape.has("terminate")),
        };
        let stop = stopped.map(|area| Kind::Stop {
            scope: self.scopes[&area],
            leave: None,
        });
        self.add(position, stop.unwrap_or(Kind::End))
    }
}
