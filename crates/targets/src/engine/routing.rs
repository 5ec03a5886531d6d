//! Conditions on flows, and loops as gateways.
//!
//! Every party must take the same branch. So the user's own conditions are evaluated once, where
//! the decision is made, and every gateway follows that outcome: the decider's own too.

use unbraid_bpmn::write::draft::LoweredLoop;
use unbraid_bpmn::write::markup::{BPMN, UB, XSI, edit, text_of};
use unbraid_diagram::LoopGateways;
use unbraid_model::{
    AnyStep, Block, BlockKind, DecisionId, Foreign, Outcome, SubProcess, XmlElement, XmlNode, ub,
};

use super::Platform;
use super::lower::Lowering;

pub(super) const CONDITION: &str = "conditionExpression";

impl Lowering<'_> {
    pub(super) fn block(&mut self, block: &mut Block<AnyStep>) {
        for branch in &mut block.branches {
            retire_condition(edit(&mut branch.foreign));
        }
        match &block.kind {
            BlockKind::Exclusive(decision) => {
                for branch in &mut block.branches {
                    if let Some(outcome) = &branch.outcome {
                        self.follow_outcome(edit(&mut branch.foreign), decision, outcome);
                    }
                }
            }
            // Branches that arrive together would otherwise fail each other's completion.
            BlockKind::Parallel => self.platform.isolate(edit(&mut block.join.foreign)),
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
        flow.children.push(condition(self.platform, &test));
    }
}

/// The condition of a flow that is taken if `test` holds.
pub(super) fn condition(platform: &dyn Platform, test: &str) -> XmlElement {
    let mut condition = BPMN.element(CONDITION, &[]);
    XSI.set_default(&mut condition.attributes, "type", "bpmn:tFormalExpression");
    condition.children.push(XmlNode::Text(platform.wrap(test)));
    condition
}

/// Turns a flow's own condition into documentation, which no engine evaluates.
pub(super) fn retire_condition(flow: &mut Foreign) {
    UB.remove(&mut flow.attributes, ub::DEFAULT);
    let own = (flow.children).extract_if(.., |child| BPMN.names(&child.name, CONDITION));
    for condition in own.filter(|it| !text_of(it).is_empty()) {
        let note = format!("Condition in the global model: {}", text_of(&condition));
        flow.documentation.push(note);
    }
}
