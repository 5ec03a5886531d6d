//! What can still matter, so that states which differ only in their past count as one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{FlowIx, NodeIx, Op, Route, System, VarIx};

pub(crate) struct Liveness {
    /// For each decision variable, the flows from which a token may come to read it unchanged.
    decisions: FxHashMap<VarIx, FxHashSet<FlowIx>>,
    /// For each dormant model's entry, the flows from which a token may come to start it.
    starters: FxHashMap<FlowIx, FxHashSet<FlowIx>>,
}

/// The decision variables that one node needs on arrival, and those that it sets.
#[derive(Default)]
struct Use {
    needs: Vec<VarIx>,
    sets: Vec<VarIx>,
}

impl Liveness {
    pub(crate) fn of(system: &System<'_>) -> Self {
        let mut producers = vec![Vec::new(); system.targets.len()];
        for (at, node) in system.nodes.iter().enumerate() {
            for flow in node.exits.iter().flat_map(|exit| &exit.flows) {
                producers[*flow].push(at);
            }
        }
        let leading_to = |goals: &[NodeIx], is_barrier: &dyn Fn(NodeIx) -> bool| {
            let mut flows = FxHashSet::default();
            let mut open = goals.to_vec();
            while let Some(node) = open.pop() {
                for flow in &system.nodes[node].inputs {
                    if flows.insert(*flow) {
                        open.extend(producers[*flow].iter().filter(|it| !is_barrier(**it)));
                    }
                }
            }
            flows
        };

        let uses = uses(system);
        let mut readers = vec![Vec::new(); system.vars.len()];
        for (node, used) in uses.iter().enumerate() {
            used.needs.iter().for_each(|var| readers[*var].push(node));
        }
        let read = readers.iter().enumerate().filter(|(_, it)| !it.is_empty());
        let decisions = read.map(|(var, readers)| {
            (
                var,
                leading_to(readers, &|node| uses[node].sets.contains(&var)),
            )
        });
        let starters = system
            .nets
            .iter()
            .filter(|net| net.dormant)
            .filter_map(|net| {
                let queue = system.nodes[system.targets[net.entry]].takes?;
                Some((
                    net.entry,
                    leading_to(&system.queues[queue].writers, &|_| false),
                ))
            });
        Self {
            decisions: decisions.collect(),
            starters: starters.collect(),
        }
    }

    pub(crate) fn may_read(&self, decision: VarIx, tokens: &[FlowIx]) -> bool {
        reaches(self.decisions.get(&decision), tokens)
    }

    pub(crate) fn may_start(&self, entry: FlowIx, tokens: &[FlowIx]) -> bool {
        reaches(self.starters.get(&entry), tokens)
    }
}

fn reaches(flows: Option<&FxHashSet<FlowIx>>, tokens: &[FlowIx]) -> bool {
    flows.is_some_and(|flows| tokens.iter().any(|token| flows.contains(token)))
}

/// A sign task's use of a variable of the chain or the global model counts for the node that moves there.
fn uses(system: &System<'_>) -> Vec<Use> {
    let mut uses: Vec<Use> = system.nodes.iter().map(|_| Use::default()).collect();
    for (at, node) in system.nodes.iter().enumerate() {
        let (mut needs, mut sets) = (Vec::new(), Vec::new());
        for op in &node.ops {
            match *op {
                Op::Decide(var) | Op::Learn(var) | Op::Set(var, _) => sets.push(var),
                Op::MustAgree(vars) => {
                    needs.extend(vars.into_iter().filter(|it| !sets.contains(it)));
                }
                Op::Tell { from, to } => {
                    needs.extend(Some(from).filter(|it| !sets.contains(it)));
                    sets.push(to);
                }
                _ => {}
            }
        }
        // A step that waits to be signed has its effects, and so its needs, in its sign task.
        if node.action != super::Action::Driven {
            let passed_on = system.pushes_of(at).filter_map(|push| push.decision);
            let routing = match node.route {
                Route::By(var) => Some(var),
                _ => None,
            };
            needs.extend(passed_on.chain(routing).filter(|it| !sets.contains(it)));
        }
        let user = |var: VarIx| {
            let mut moved = node.triggers.into_iter().chain(node.performs);
            let found = moved.find(|it| system.nodes[*it].net == system.vars[var].net);
            found.unwrap_or(at)
        };
        needs
            .into_iter()
            .for_each(|var| uses[user(var)].needs.push(var));
        sets.into_iter()
            .for_each(|var| uses[user(var)].sets.push(var));
    }
    uses
}
