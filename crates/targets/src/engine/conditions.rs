//! Lets the user's own conditions make a decision, or stop a case.

use unbraid_bpmn::code::{Code, Conditions, Way, condition_on};
use unbraid_bpmn::wording::quote;
use unbraid_bpmn::write::markup::{BPMN, UB, edit, text_of};
use unbraid_model::{
    AnyStep, Block, BlockKind, Branch, DecisionId, Gateway, Item, NodeId, Outcome, Task,
    XmlElement, ub,
};

use super::lower::{Lowering, helper, leaf};
use super::routing::{CONDITION, condition, retire_condition};

/// How an engine comes to an outcome.
#[derive(Default)]
pub(super) struct Evaluation {
    /// Gateways with the user's own flows. No expression can hold a script, and these evaluate it
    /// just as the user's gateway did.
    pub(super) gateways: Vec<Item<AnyStep>>,
    /// What then gives the outcome, unless the gateways have set it.
    pub(super) expression: Option<String>,
}

/// A condition that the engine can evaluate.
pub(super) enum Test<'a> {
    Expression(String),
    Script(&'a XmlElement),
}

impl Lowering<'_> {
    /// Nothing if the decision of `task` has no conditions. An error says why they cannot make it.
    pub(super) fn evaluation(
        &mut self,
        task: &Task,
        decision: &DecisionId,
    ) -> Option<Result<Evaluation, String>> {
        match self.catalogue.conditions(decision)? {
            Conditions::First { cases, others } => Some(self.first(task, decision, cases, others)),
            Conditions::Each(ways) if ways.iter().all(|it| it.condition.is_none()) => None,
            Conditions::Each(ways) => Some(self.each(task, decision, ways)),
        }
    }

    /// The outcome that a person's ticks stand for, if the decision has tick boxes.
    pub(super) fn outcome_of_ticks(&self, decision: &DecisionId) -> Option<String> {
        let Conditions::Each(ways) = self.catalogue.conditions(decision)? else {
            return None;
        };
        let ticks: Vec<String> = self
            .catalogue
            .ticks(decision)
            .into_iter()
            .map(|it| it.0)
            .collect();
        Some(self.outcome_of_set(decision, ways, &ticks))
    }

    /// Keeps the condition on the only flow out of `task`. Returns a step to test it, if need be.
    pub(super) fn guard(&mut self, task: &mut Task) -> Option<Task> {
        let own = condition_on(task.foreign.as_deref())?.clone();
        let content = edit(&mut task.foreign);
        let test = match self.test(&own) {
            Ok(Test::Script(_)) => return None,
            Ok(Test::Expression(test)) => test,
            Err(reason) => {
                retire_condition(content);
                let message = format!(
                    "The flow out of {} is taken whether or not its condition holds: {reason}.",
                    quote(task.label())
                );
                self.warnings.add("condition-not-run", &task.id, message);
                return None;
            }
        };
        content
            .children
            .retain(|it| !BPMN.names(&it.name, CONDITION));
        let Some(assertion) = self.platform.assertion(&test) else {
            content.children.push(condition(self.platform, &test));
            return None;
        };
        let mut step = helper(
            self.ids.fresh(&format!("{}_condition", task.id)),
            ub::helper::CONDITION,
            task,
        );
        step.name = format!("Condition after “{}”", task.label());
        step.kind = self
            .platform
            .compute(edit(&mut step.foreign), &assertion, "ub_condition");
        Some(step)
    }

    fn test<'c>(&self, condition: &'c XmlElement) -> Result<Test<'c>, String> {
        let code = Code::of_condition(condition);
        match (self.platform.expression(code), code) {
            (Some(expression), _) => Ok(Test::Expression(expression)),
            (_, Code::Script { .. }) if self.platform.runs_scripts() => Ok(Test::Script(condition)),
            _ => Err(match text_of(condition) {
                "" => format!("{} cannot run a script", self.platform.name()),
                text => format!("{} cannot evaluate {}", self.platform.name(), quote(text)),
            }),
        }
    }

    fn first(
        &mut self,
        task: &Task,
        decision: &DecisionId,
        cases: &[(&XmlElement, Outcome)],
        others: &[Outcome],
    ) -> Result<Evaluation, String> {
        if others.len() > 1 {
            return Err(format!("{} of its flows have no condition", others.len()));
        }
        let tests = cases
            .iter()
            .map(|(it, outcome)| Ok((self.test(it)?, outcome)));
        let tests: Vec<(Test<'_>, &Outcome)> = tests.collect::<Result<_, String>>()?;
        let expressions = tests.iter().map(|(test, outcome)| match test {
            Test::Expression(expression) => Some((expression.clone(), *outcome)),
            Test::Script(_) => None,
        });
        let mut evaluation = Evaluation::default();
        if let Some(cases) = expressions.collect::<Option<Vec<_>>>() {
            evaluation.expression = Some(self.platform.first_of(&cases, others.first()));
            return Ok(evaluation);
        }
        let ways = tests.into_iter().map(|(test, it)| (Some(test), it));
        let ways = ways.chain(others.iter().map(|it| (None, it)));
        let ways = ways
            .map(|(test, it)| (test, self.platform.outcome(Some(it))))
            .collect();
        let variable = self.catalogue.outcome_variable(decision);
        evaluation
            .gateways
            .push(self.gateway(task, decision, variable, ways));
        Ok(evaluation)
    }

    fn each(
        &mut self,
        task: &Task,
        decision: &DecisionId,
        ways: &[Way<'_>],
    ) -> Result<Evaluation, String> {
        let always = || Ok(Test::Expression("true".to_owned()));
        let tests = ways
            .iter()
            .map(|way| way.condition.map_or_else(always, |it| self.test(it)));
        let tests: Vec<Test<'_>> = tests.collect::<Result<_, _>>()?;
        let (mut gateways, mut expressions) = (Vec::new(), Vec::new());
        for (test, (tick, _)) in tests.into_iter().zip(self.catalogue.ticks(decision)) {
            if let Test::Expression(expression) = test {
                expressions.push(expression);
                continue;
            }
            let answers = vec![(Some(test), "true".to_owned()), (None, "false".to_owned())];
            gateways.push(self.gateway(task, decision, &tick, answers));
            expressions.push(tick);
        }
        let expression = Some(self.outcome_of_set(decision, ways, &expressions));
        Ok(Evaluation {
            gateways,
            expression,
        })
    }

    /// The outcome that runs just the ways whose `tests` hold. Each test is evaluated once.
    fn outcome_of_set(&self, decision: &DecisionId, ways: &[Way<'_>], tests: &[String]) -> String {
        let outcomes = self.catalogue.options(decision).iter().map(|it| &it.0);
        self.narrow(outcomes.collect(), ways, tests)
    }

    fn narrow(&self, outcomes: Vec<&Outcome>, ways: &[Way<'_>], tests: &[String]) -> String {
        let ([way, ways @ ..], [test, tests @ ..], false) = (ways, tests, outcomes.is_empty())
        else {
            return self.platform.outcome(outcomes.first().copied());
        };
        let (with, without) = outcomes.into_iter().partition(|it| way.when.contains(it));
        let then = format!("({})", self.narrow(with, ways, tests));
        self.platform.when(test, &then) + &self.narrow(without, ways, tests)
    }

    /// A block whose first flow with a test that holds sets `variable` to its value.
    fn gateway(
        &mut self,
        task: &Task,
        decision: &DecisionId,
        variable: &str,
        ways: Vec<(Option<Test<'_>>, String)>,
    ) -> Item<AnyStep> {
        let ways = ways
            .into_iter()
            .map(|(test, value)| (test, vec![self.note(task, variable, &value)]))
            .collect();
        self.first_way(task, decision, ways)
    }

    /// A step on behalf of `task` that sets `variable`.
    fn note(&mut self, task: &Task, variable: &str, value: &str) -> Item<AnyStep> {
        let mut step = helper(
            self.ids.fresh(&format!("{}_outcome", task.id)),
            ub::helper::OUTCOME,
            task,
        );
        step.name = format!("Note {value}");
        step.kind = self
            .platform
            .compute(edit(&mut step.foreign), value, variable);
        leaf(step)
    }

    /// A block that takes the first way whose test holds, or else the one without a test.
    pub(super) fn first_way(
        &mut self,
        task: &Task,
        decision: &DecisionId,
        ways: Vec<(Option<Test<'_>>, Vec<Item<AnyStep>>)>,
    ) -> Item<AnyStep> {
        let [split, join] = ["test", "tested"].map(|role| {
            Gateway::new(
                self.ids.fresh::<NodeId>(&format!("{}_{role}", task.id)),
                task.actor.clone(),
            )
        });
        let branch = |(test, items): (Option<Test<'_>>, Vec<Item<AnyStep>>)| {
            let mut branch = Branch::new(None, items);
            let flow = edit(&mut branch.foreign);
            match test {
                Some(Test::Expression(test)) => flow.children.push(condition(self.platform, &test)),
                Some(Test::Script(own)) => {
                    let mut own = own.clone();
                    own.name = BPMN.element(CONDITION, &[]).name;
                    own.attributes
                        .retain(|it| matches!(it.name.local.as_str(), "language" | "resource"));
                    own.attributes
                        .extend(condition(self.platform, "").attributes);
                    flow.children.push(own);
                }
                None => flow.attributes.push(UB.attribute(ub::DEFAULT, "true")),
            }
            branch
        };
        let branches = ways.into_iter().map(branch).collect();
        self.free_splits.insert(split.id.clone());
        let kind = BlockKind::Exclusive(decision.clone());
        Item::Block(Block {
            kind,
            split,
            branches,
            join,
        })
    }
}
