//! Makes the net of a sketch.

mod outlets;
mod shapes;

use rustc_hash::FxHashMap;

use super::cast::Cast;
use super::net::{Kind, Link, Look, Mail, Net, Node, Pick, Scope};
use super::reading::Reading;
use super::regions::Region;
use super::sketch::{Shape, Sketch};
use super::{looks, waits};
use crate::read::Problem;
use crate::read::xml::Element;

pub(super) fn net<'d>(
    cast: &Cast<'d>,
    sketch: &Sketch<'d>,
    regions: &[Region],
    reading: &Reading,
) -> Result<Net<'d>, Problem> {
    let mut wiring = Wiring {
        cast,
        sketch,
        reading,
        net: Net::default(),
        inlets: vec![None; sketch.shapes.len()],
        outlets: vec![0; sketch.shapes.len()],
        scopes: (0..cast.pools.len()).map(|it| (it, it)).collect(),
        leaves: FxHashMap::default(),
        pending: Vec::new(),
    };
    for _ in &cast.pools {
        wiring.scope(None);
    }
    let mut region_of = vec![None; sketch.shapes.len()];
    for (number, region) in regions.iter().enumerate() {
        region
            .shapes
            .iter()
            .for_each(|it| region_of[*it] = Some(number));
    }
    for area in &sketch.areas {
        let single = || {
            area.shapes
                .iter()
                .copied()
                .filter(|it| region_of[*it].is_none())
        };
        for shape in single() {
            wiring.outlets[shape] = wiring.outlet(shape)?;
        }
        for shape in single() {
            wiring.inlets[shape] = Some(wiring.core(shape)?);
        }
    }
    for (number, region) in regions.iter().enumerate() {
        wiring.region(number, region);
    }
    wiring.net.mail = vec![Mail::default(); cast.messages.len()];
    for area in 0..sketch.areas.len() {
        wiring.begin(area);
    }
    let mut net = wiring.finish();
    waits::resolve(&mut net);
    looks::show_relays(&mut net);
    Ok(net)
}

struct Wiring<'a, 'd> {
    cast: &'a Cast<'d>,
    sketch: &'a Sketch<'d>,
    reading: &'a Reading,
    net: Net<'d>,
    /// For each shape, the node by which it is entered, and the one by which it is left.
    inlets: Vec<Option<usize>>,
    outlets: Vec<usize>,
    /// By area: its scope; and for a sub-process, the nodes that enter and leave it.
    scopes: FxHashMap<usize, usize>,
    leaves: FxHashMap<usize, [usize; 2]>,
    /// Links to shapes, which may not have their nodes yet.
    pending: Vec<(usize, usize, Option<Element<'d>>)>,
}

impl<'d> Wiring<'_, 'd> {
    fn scope(&mut self, parent: Option<usize>) -> usize {
        self.net.scopes.push(Scope {
            parent,
            remembers: false,
        });
        self.net.scopes.len() - 1
    }

    fn add_in(&mut self, area: usize, element: Element<'d>, kind: Kind) -> usize {
        self.net.nodes.push(Node {
            element,
            pool: self.sketch.areas[area].pool,
            scope: self.scopes[&area],
            kind,
            look: Look::Hidden,
            next: Vec::new(),
            takes: Vec::new(),
            sends: Vec::new(),
            exit: None,
        });
        self.net.nodes.len() - 1
    }

    fn add(&mut self, shape: usize, kind: Kind) -> usize {
        let Shape { area, element, .. } = self.sketch.shapes[shape];
        self.add_in(area, element, kind)
    }

    fn link(&mut self, from: usize, to: usize) {
        self.net.nodes[from].next.push(Link { to, flow: None });
    }

    /// Adds a node that leads to `next`.
    fn add_before(&mut self, shape: usize, kind: Kind, next: usize) -> usize {
        let node = self.add(shape, kind);
        self.link(node, next);
        node
    }

    /// Adds the node that sends and takes the messages of a shape.
    fn add_talker(&mut self, shape: usize, kind: Kind, next: usize) -> usize {
        let (drawn, node) = (
            &self.sketch.shapes[shape],
            self.add_before(shape, kind, next),
        );
        let it = &mut self.net.nodes[node];
        (it.takes, it.sends) = (drawn.takes.clone(), drawn.sends.clone());
        if let [only] = drawn.outs[..] {
            it.exit = self.sketch.arrows[only].element;
        }
        node
    }

    fn follow_arrows(&mut self, node: usize, arrows: &[usize]) {
        let arrows = arrows.iter().map(|it| &self.sketch.arrows[*it]);
        self.pending
            .extend(arrows.map(|it| (node, it.to, it.element)));
    }

    /// Adds a way out of a guard's scope.
    fn exit(&mut self, shape: usize, guard: usize, from: Option<usize>) -> usize {
        let exit = self.add(shape, Kind::Exit(guard));
        self.put_under(exit, Some(guard));
        from.inspect(|from| self.link(*from, exit));
        exit
    }

    fn put_under(&mut self, node: usize, guard: Option<usize>) {
        if let Some(guard) = guard.and_then(|it| self.net.nodes[it].guard()) {
            self.net.nodes[node].scope = guard.scope;
        }
    }

    fn region(&mut self, number: usize, region: &Region) {
        let first = region.shapes[0];
        let node = self.add(first, Kind::Work);
        self.net.nodes[node].look = Look::Region(number);
        self.inlets[first] = Some(node);
        if let Some(exit) = region.exit {
            self.net.nodes[node].exit = self.sketch.arrows[exit].element;
            return self.follow_arrows(node, &[exit]);
        }
        let mut shapes = region.shapes.iter().copied();
        let end = match shapes.find(|it| self.sketch.shapes[*it].has("terminate")) {
            Some(terminating) => self.end(terminating),
            None => self.add(first, Kind::End),
        };
        self.link(node, end);
    }

    /// Says where the tokens of an area come from.
    fn begin(&mut self, number: usize) {
        let (sketch, area) = (self.sketch, &self.sketch.areas[number]);
        let those = |wanted: &dyn Fn(&Shape) -> bool| -> Vec<usize> {
            (area
                .shapes
                .iter()
                .copied()
                .filter(|it| wanted(&sketch.shapes[*it])))
            .collect()
        };
        let starts = those(&|it| it.tag() == "startEvent");
        let sources = those(&|it| it.ins.is_empty() && it.tag() != "boundaryEvent");
        let mut firsts = if starts.is_empty() {
            sources.clone()
        } else {
            starts.clone()
        };
        let is_own = |it: &usize| sketch.shapes[*it].takes.is_empty();
        if area.owner.is_none() && (self.reading.restarts || !firsts.iter().any(is_own)) {
            firsts.retain(is_own);
            for source in sources {
                for message in &sketch.shapes[source].takes {
                    self.net.mail[*message].spawn = self.inlets[source];
                }
            }
        }
        if firsts.is_empty() {
            return;
        }
        let has_trigger = |it: &usize| is_own(it) && sketch.shapes[*it].triggers.len() == 1;
        let node = if starts.len() > 1 && firsts.len() > 1 && firsts.iter().all(has_trigger) {
            let guard = self.guard(firsts[0], &firsts);
            self.net.nodes[guard].element = area.element;
            guard
        } else {
            let kind = if starts.is_empty() {
                Kind::Fork
            } else {
                Kind::Pick(Pick::default())
            };
            let node = self.add_in(number, area.element, kind);
            self.pending
                .extend(firsts.iter().map(|it| (node, *it, None)));
            node
        };
        match self.leaves.get(&number) {
            Some(&[enter, _]) => self.link(enter, node),
            None => self.net.beginnings.push(node),
        }
    }

    fn finish(mut self) -> Net<'d> {
        for (from, shape, flow) in std::mem::take(&mut self.pending) {
            let Some(mut to) = self.inlets[shape] else {
                continue;
            };
            if let Kind::Join { .. } = self.net.nodes[to].kind {
                let gate = self.add_before(shape, Kind::Gate, to);
                if let Kind::Join { gates, .. } = &mut self.net.nodes[to].kind {
                    gates.push(gate);
                }
                to = gate;
            }
            self.net.nodes[from].next.push(Link { to, flow });
        }
        let Net {
            nodes,
            mail,
            scopes,
            ..
        } = &mut self.net;
        for (position, node) in nodes.iter().enumerate() {
            node.sends
                .iter()
                .for_each(|it| mail[*it].sources.push(position));
            node.takes.iter().for_each(|it| mail[*it].target = position);
            match node.kind {
                Kind::Join {
                    is_inclusive: true, ..
                } => scopes[node.scope].remembers = true,
                Kind::Stop { scope, .. } => scopes[scope].remembers = true,
                _ => {}
            }
        }
        self.net
    }
}
