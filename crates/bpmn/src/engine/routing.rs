//! Conditions on flows, and loops as gateways.
//!
//! Every party must take the same branch. So the user's own conditions are evaluated once, where
//! the decision is made, and every gateway follows that outcome: the decider's own too.

use unbraid_diagram::LoopGateways;
use unbraid_model::{AnyStep, Block, Branch, DecisionId, Foreign, Outcome, SubProcess, XmlNode};

use super::Platform;
use super::lower::Lowering;
use crate::write::draft::LoweredLoop;
use crate::write::is_default;
use crate::write::markup::{BPMN, PLAIN, UB, XSI, edit, text_of};

const CONDITION: &str = "conditionExpression";

impl Lowering<'_> {
    /// The expression by which the user's own conditions make a decision, if they all are in the
    /// engine's language.
    pub(super) fn adopt_conditions(&self, decision: &DecisionId) -> Option<String> {
        let (mut cases, mut otherwise) = (Vec::new(), None);
        for branch in &self.catalogue.block(decision)?.branches {
            let outcome = branch.outcome.as_ref()?;
            if !is_fallback(branch) {
                let condition = own_condition(branch.foreign.as_deref()?, self.platform)?;
                cases.push((condition.to_owned(), outcome));
            } else if otherwise.replace(outcome).is_some() {
                return None;
            }
        }
        Some(self.platform.first_of(&cases, otherwise))
    }

    pub(super) fn block(&mut self, block: &mut Block<AnyStep>) {
        let Some(decision) = block.decision().cloned() else {
            self.platform.parallel_join(edit(&mut block.join.foreign));
            for flow in block.branches.iter_mut() {
                retire_condition(edit(&mut flow.foreign));
            }
            return;
        };
        for branch in &mut block.branches {
            let flow = edit(&mut branch.foreign);
            retire_condition(flow);
            if let Some(outcome) = &branch.outcome {
                self.follow_outcome(flow, &decision, outcome);
            }
        }
    }

    pub(super) fn lower_loop(&mut self, sub: &SubProcess<AnyStep>) {
        let Some(decision) = &sub.repeat_on else {
            return;
        };
        let [again, leave] = [true, false].map(|repeats| {
            let mut flow = Foreign::default();
            self.follow_outcome(&mut flow, decision, &Outcome::of(repeats));
            flow
        });
        let gateways = LoopGateways {
            merge: self.ids.fresh(&format!("{}_round", sub.id)),
            split: self.ids.fresh(&format!("{}_again", sub.id)),
        };
        let lowered = LoweredLoop {
            gateways,
            again,
            leave,
        };
        self.loops.insert(sub.id.clone(), lowered);
    }

    fn follow_outcome(&self, flow: &mut Foreign, decision: &DecisionId, outcome: &Outcome) {
        let variable = self.catalogue.outcome_variable(decision);
        let test = self.platform.is_outcome(variable, outcome);
        let mut condition = BPMN.element(CONDITION, &[]);
        XSI.set_default(&mut condition.attributes, "type", "bpmn:tFormalExpression");
        let text = XmlNode::Text(self.platform.wrap(&test));
        condition.children.push(text);
        flow.children.push(condition);
    }
}

/// Whether a branch is the default or has no condition.
fn is_fallback<L>(branch: &Branch<L>) -> bool {
    let flow = branch.foreign.as_deref();
    let condition = flow.and_then(|flow| BPMN.find(&flow.children, CONDITION));
    is_default(flow) || condition.is_none_or(|it| text_of(it).is_empty())
}

fn own_condition<'a>(flow: &'a Foreign, platform: &dyn Platform) -> Option<&'a str> {
    let condition = BPMN.find(&flow.children, CONDITION)?;
    let is_script = PLAIN.value(&condition.attributes, "language").is_some();
    platform.unwrap(text_of(condition)).filter(|_| !is_script)
}

/// Turns a flow's own condition into documentation, which no engine evaluates.
fn retire_condition(flow: &mut Foreign) {
    UB.remove(&mut flow.attributes, "default");
    let own = (flow.children).extract_if(.., |child| BPMN.names(&child.name, CONDITION));
    for condition in own.filter(|it| !text_of(it).is_empty()) {
        let note = format!("Condition in the global model: {}", text_of(&condition));
        flow.documentation.push(note);
    }
}
