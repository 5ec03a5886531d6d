//! Draws a model as people do in other tools, choosing at random among forms that behave alike.

use std::collections::BTreeMap;

use fastrand::Rng;
use unbraid_model::{Block, BlockKind, Global, Item, SubProcess, Task};

use crate::support::{definitions, lane};

/// A file without any of Unbraid's attributes that behaves like `model`.
pub(crate) fn disguise(model: &Global, seed: u64) -> String {
    let mut pen = Pen {
        model,
        random: Rng::with_seed(seed),
        elements: Vec::new(),
        lanes: BTreeMap::new(),
        ids: 0,
    };
    let content = pen.scope(&model.body);
    let lanes: String = pen
        .lanes
        .iter()
        .map(|(name, nodes)| lane(name, nodes))
        .collect();
    definitions(&format!(
        "<process id='process'><laneSet>{lanes}</laneSet>\n{content}</process>"
    ))
}

/// A flow that has no target yet.
#[derive(Clone)]
struct Loose {
    source: usize,
    name: String,
    is_conditional: bool,
    /// Whether its source is a task with no other flow, and so can split by itself.
    can_split: bool,
}

impl Loose {
    fn from(source: usize) -> Self {
        Self {
            source,
            name: String::new(),
            is_conditional: false,
            can_split: false,
        }
    }
}

/// Flows of which one at most brings a token, so that any node may join them.
type Ways = Vec<Loose>;

struct Pen<'a> {
    model: &'a Global,
    random: Rng,
    /// Of the scope that is being drawn.
    elements: Vec<String>,
    lanes: BTreeMap<&'a str, String>,
    ids: usize,
}

impl<'a> Pen<'a> {
    fn one_in(&mut self, cases: u32) -> bool {
        self.random.u32(..cases) == 0
    }

    fn node(&mut self, tag: &str, name: &str, content: &str, ways: Ways) -> usize {
        self.ids += 1;
        let id = self.ids;
        self.elements.push(format!(
            "<{tag} id='n{id}' name='{name}'>{content}</{tag}>\n"
        ));
        self.connect(ways, id);
        id
    }

    fn connect(&mut self, ways: Ways, target: usize) {
        for Loose {
            source,
            name,
            is_conditional,
            ..
        } in ways
        {
            self.ids += 1;
            let condition = match is_conditional {
                true => "<conditionExpression>it holds</conditionExpression>",
                false => "",
            };
            self.elements.push(format!(
                "<sequenceFlow id='f{}' name='{name}' sourceRef='n{source}' targetRef='n{target}'>\
                 {condition}</sequenceFlow>\n",
                self.ids
            ));
        }
    }

    fn gateway(&mut self, tag: &str, ways: Ways) -> Loose {
        Loose::from(self.node(tag, "", "", ways))
    }

    fn joined(&mut self, ways: Ways) -> Loose {
        match &ways[..] {
            [only] => only.clone(),
            _ => self.gateway("exclusiveGateway", ways),
        }
    }

    fn scope(&mut self, items: &'a [Item<Task>]) -> String {
        let outer = std::mem::take(&mut self.elements);
        let mut ways = Vec::new();
        if items[0].as_leaf().is_none() || !self.one_in(4) {
            let trigger = ["", "<timerEventDefinition/>"][usize::from(self.one_in(3))];
            ways.push(Loose::from(self.node(
                "startEvent",
                "",
                trigger,
                Vec::new(),
            )));
        }
        self.finish(items, ways);
        let mut elements = std::mem::replace(&mut self.elements, outer);
        self.random.shuffle(&mut elements);
        elements.concat()
    }

    fn finish(&mut self, items: &'a [Item<Task>], ways: Ways) {
        if let [before @ .., Item::Block(last)] = items
            && self.one_in(2)
        {
            let mut ways = self.sequence(before, ways);
            // Conditional flows that never meet again are inclusive.
            ways.iter_mut()
                .for_each(|way| way.can_split &= last.kind == BlockKind::Parallel);
            for (way, branch) in self.split(last, ways).into_iter().zip(&last.branches) {
                self.finish(&branch.items, vec![way]);
            }
            return;
        }
        let ways = self.sequence(items, ways);
        if ways.iter().all(|way| way.can_split) && self.one_in(3) {
            return;
        }
        self.node("endEvent", "", "", ways);
    }

    fn sequence(&mut self, items: &'a [Item<Task>], mut ways: Ways) -> Ways {
        let mut items = items.iter().peekable();
        while let Some(item) = items.next() {
            ways = match item {
                Item::Leaf(task) => self.task(task, "", ways),
                Item::Sub(sub) => self.sub_process(sub, ways),
                Item::Block(block) if block.kind == BlockKind::Parallel => {
                    self.parallel(block, ways)
                }
                Item::Block(block) => {
                    let is_plain =
                        |it: &&Item<Task>| it.as_leaf().is_some_and(|it| it.decision.is_none());
                    let next = items.next_if(|it| is_plain(it) && self.one_in(2));
                    self.exclusive(block, next.and_then(Item::as_leaf), ways)
                }
            };
            if !self.one_in(2) {
                ways = vec![self.joined(ways)];
            }
        }
        ways
    }

    fn task(&mut self, task: &'a Task, marker: &str, ways: Ways) -> Ways {
        let (tag, content) = match self.random.u32(..5) {
            0 | 1 if task.decision.is_some() => ("businessRuleTask", marker),
            2 if marker.is_empty() => ("intermediateCatchEvent", "<messageEventDefinition/>"),
            3 => ("userTask", marker),
            _ => ("task", marker),
        };
        let id = self.node(tag, &task.name, content, ways);
        *self
            .lanes
            .entry(self.model.actor_name(&task.actor))
            .or_default() += &format!(" n{id}");
        vec![Loose {
            can_split: true,
            ..Loose::from(id)
        }]
    }

    /// The ways out of an exclusive split, or of the task before it.
    fn choice(&mut self, names: &[&str], ways: Ways) -> Vec<Loose> {
        let is_implicit = matches!(&ways[..], [only] if only.can_split) && self.one_in(3);
        let source = if is_implicit {
            ways[0].source
        } else {
            self.gateway("exclusiveGateway", ways).source
        };
        let way = |name: &&str| Loose {
            name: (*name).to_owned(),
            is_conditional: is_implicit,
            ..Loose::from(source)
        };
        names.iter().map(way).collect()
    }

    fn split(&mut self, block: &Block<Task>, ways: Ways) -> Vec<Loose> {
        if block.kind != BlockKind::Parallel {
            let names: Vec<&str> = block.branches.iter().map(|it| it.name.as_str()).collect();
            return self.choice(&names, ways);
        }
        let way = self.joined(ways);
        // Two bare flows from a task to one node would be a slip of the mouse.
        let has_work = block.branches.iter().all(|it| !it.items.is_empty());
        let way = match way.can_split && has_work && self.one_in(2) {
            true => Loose::from(way.source),
            false => self.gateway("parallelGateway", vec![way]),
        };
        vec![way; block.branches.len()]
    }

    fn branches(&mut self, block: &'a Block<Task>, ways: Ways) -> Vec<Ways> {
        let begins = self.split(block, ways).into_iter().zip(&block.branches);
        begins
            .map(|(way, branch)| self.sequence(&branch.items, vec![way]))
            .collect()
    }

    /// With `next`, the first branch runs that task by itself, and the others after they join.
    fn exclusive(
        &mut self,
        block: &'a Block<Task>,
        next: Option<&'a Task>,
        mut ways: Ways,
    ) -> Ways {
        let may_be_implicit = matches!(&ways[..], [only] if only.can_split) && self.one_in(2);
        ways.iter_mut()
            .for_each(|way| way.can_split = may_be_implicit);
        let ends = self.branches(block, ways);
        let ways = match next {
            Some(next) => [ends[0].clone(), ends[1..].concat()]
                .map(|it| self.task(next, "", it))
                .concat(),
            None => ends.concat(),
        };
        match may_be_implicit {
            true => vec![self.joined(ways)],
            false => ways,
        }
    }

    fn parallel(&mut self, block: &'a Block<Task>, ways: Ways) -> Ways {
        let mut ends = self.parallel_ends(block, ways);
        if ends.len() > 2 && self.one_in(2) {
            let early = ends.split_off(1);
            ends.push(self.gateway("parallelGateway", early));
        }
        vec![self.gateway("parallelGateway", ends)]
    }

    /// The flows to await. A parallel block at the end of a branch shares the join.
    fn parallel_ends(&mut self, block: &'a Block<Task>, ways: Ways) -> Vec<Loose> {
        let mut ends = Vec::new();
        for (way, branch) in self.split(block, ways).into_iter().zip(&block.branches) {
            if let [before @ .., Item::Block(last)] = &branch.items[..]
                && last.kind == BlockKind::Parallel
            {
                let ways = self.sequence(before, vec![way]);
                ends.extend(self.parallel_ends(last, ways));
            } else {
                let ways = self.sequence(&branch.items, vec![way]);
                ends.push(self.joined(ways));
            }
        }
        ends
    }

    fn sub_process(&mut self, sub: &'a SubProcess<Task>, ways: Ways) -> Ways {
        const MARKER: &str = "<standardLoopCharacteristics/>";
        let is_loop = sub.repeat_on.is_some();
        match (&sub.body[..], self.random.u32(..4)) {
            ([Item::Leaf(only)], 0) if is_loop => self.task(only, MARKER, ways),
            (_, 1..) if is_loop => self.back_edge(&sub.body, ways),
            _ => {
                let content = [if is_loop { MARKER } else { "" }, &self.scope(&sub.body)].concat();
                vec![Loose::from(self.node("subProcess", "", &content, ways))]
            }
        }
    }

    /// A loop may be entered anywhere, if the part that this skips is drawn before it as well.
    /// Entered at its start, it is left at the bottom; at its end, at the top; else in the middle.
    fn back_edge(&mut self, body: &'a [Item<Task>], ways: Ways) -> Ways {
        let cut = self.random.u32(..=body.len() as u32) as usize;
        let (skipped, rest) = body.split_at(if self.one_in(3) { 0 } else { cut });
        let ways = self.sequence(skipped, ways);
        let (head, mut ways) = match rest.first() {
            // The next node to be drawn joins the flows itself.
            Some(Item::Leaf(_)) | None if self.one_in(2) => (self.ids + 1, ways),
            _ => {
                let join = self.gateway("exclusiveGateway", ways);
                (join.source, vec![join])
            }
        };
        ways.iter_mut().for_each(|way| way.can_split = false);
        let ways = self.sequence(rest, ways);
        let mut ways = self.choice(&["", ""], ways);
        let back = ways.split_off(1);
        let back = self.sequence(skipped, back);
        self.connect(back, head);
        ways
    }
}
