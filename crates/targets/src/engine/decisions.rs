//! Decides how each rule task comes to its outcome.

use unbraid_bpmn::code::Conditions;
use unbraid_bpmn::wording::quote;
use unbraid_bpmn::write::marks::Mark;
use unbraid_bpmn::write::markup::edit;
use unbraid_model::{AnyStep, Decision, DecisionId, Item, Outcome, Repeat, Task, TaskKind, ub};

use super::conditions::{Evaluation, Test};
use super::lower::{Lowering, helper, leaf};

impl Lowering<'_> {
    /// Returns the steps that must follow the task to work its outcome out.
    pub(super) fn rule_task(&mut self, task: &mut Task, decision: &Decision) -> Vec<Item<AnyStep>> {
        let (platform, catalogue) = (self.platform, self.catalogue);
        let variable = catalogue.outcome_variable(&decision.id);
        let evaluation = self.evaluation(task, &decision.id);
        let is_implemented = platform.is_implemented(edit(&mut task.foreign));
        // Conditions in prose only describe the results of the user's own rule.
        let goes_by_result = is_implemented
            && catalogue
                .conditions(&decision.id)
                .is_some_and(Conditions::are_prose);
        if let Some(Err(reason)) = &evaluation {
            let rule_task = quote(task.label());
            let message = match goes_by_result {
                true => format!(
                    "The result of {rule_task} decides, in place of its conditions: {reason}."
                ),
                false => format!(
                    "A person is asked at {rule_task}, in place of its conditions: {reason}."
                ),
            };
            self.warnings.add("condition-not-run", &task.id, message);
        }
        let content = edit(&mut task.foreign);
        if is_implemented {
            task.kind = platform.worker(task.kind, content, task.id.as_str());
            let result = platform
                .result_variable(content, variable)
                .filter(|it| it != variable);
            return match evaluation.filter(|_| !goes_by_result) {
                Some(Ok(evaluation)) => self.evaluate(task, variable, evaluation),
                Some(Err(_)) => self.ask_after(task, &decision.id),
                None => self.compute_after(task, variable, result.map(|it| platform.as_text(&it))),
            };
        }
        if let Some(repeat) = &decision.repeats {
            task.kind = platform.compute(content, &self.repetition(repeat), variable);
            return Vec::new();
        }
        if let Some(table) = decision
            .table
            .as_ref()
            .and(catalogue.names.table(&decision.id))
        {
            platform.consult_table(content, table, variable);
            return Vec::new();
        }
        match (evaluation, platform.is_for_people(content)) {
            (Some(Ok(mut evaluation)), false) => {
                let is_at_once = evaluation.gateways.is_empty();
                task.kind = match evaluation.expression.take_if(|_| is_at_once) {
                    Some(expression) => platform.compute(content, &expression, variable),
                    None => TaskKind::Plain,
                };
                platform.isolate(content);
                self.evaluate(task, variable, evaluation)
            }
            (Some(Ok(evaluation)), true) => {
                self.user_task(task, None);
                self.evaluate(task, variable, evaluation)
            }
            // The user's own form knows nothing of the question.
            (Some(Err(_)), true) => {
                self.user_task(task, None);
                self.ask_after(task, &decision.id)
            }
            (None, false) if self.can_be_given(task) => self.ask_unless_given(task, &decision.id),
            _ => self.ask(task, &decision.id),
        }
    }

    fn repetition(&self, repeat: &Repeat) -> String {
        let earlier = self.catalogue.outcome_variable(&repeat.decision);
        let (yes, no) = (Outcome::of(true), Outcome::of(false));
        let cases = repeat
            .when
            .iter()
            .map(|it| (self.platform.is_outcome(earlier, it), &yes));
        self.platform.first_of(&Vec::from_iter(cases), Some(&no))
    }

    fn evaluate(
        &mut self,
        task: &Task,
        variable: &str,
        evaluation: Evaluation,
    ) -> Vec<Item<AnyStep>> {
        let mut steps = evaluation.gateways;
        steps.extend(self.compute_after(task, variable, evaluation.expression));
        steps
    }

    fn compute_after(
        &mut self,
        task: &Task,
        variable: &str,
        expression: Option<String>,
    ) -> Vec<Item<AnyStep>> {
        let Some(expression) = expression else {
            return Vec::new();
        };
        let mut step = self.outcome_step(task);
        step.kind = self
            .platform
            .compute(edit(&mut step.foreign), &expression, variable);
        vec![leaf(step)]
    }

    fn ask(&mut self, task: &mut Task, decision: &DecisionId) -> Vec<Item<AnyStep>> {
        self.user_task(task, Some(decision));
        let variable = self.catalogue.outcome_variable(decision);
        self.compute_after(task, variable, self.outcome_of_ticks(decision))
    }

    fn ask_after(&mut self, task: &Task, decision: &DecisionId) -> Vec<Item<AnyStep>> {
        let mut question = self.outcome_step(task);
        let after = self.ask(&mut question, decision);
        [leaf(question)].into_iter().chain(after).collect()
    }

    /// Whether a case can be opened with the task's outcome, and its form would hold nothing else.
    fn can_be_given(&self, task: &Task) -> bool {
        Mark::Begins.is_on(task)
            && task.actor == *self.catalogue.starter
            && task.reads.is_empty()
            && task.writes.is_empty()
    }

    /// Whatever opens a case knows by which start, so a person is asked only if it does not say.
    fn ask_unless_given(&mut self, task: &mut Task, decision: &DecisionId) -> Vec<Item<AnyStep>> {
        let (platform, catalogue) = (self.platform, self.catalogue);
        let (variable, options) = (
            catalogue.outcome_variable(decision),
            catalogue.options(decision),
        );
        let answers = options
            .iter()
            .map(|(outcome, label)| format!("`{outcome}` for {}", quote(label)));
        let message = format!(
            "The triggers of the starts before {} start no case, since a case must exist before its \
             instance. Let your own scheduler or program use {}, with the variable `{variable}`: {}. \
             Without that, a person is asked.",
            quote(task.label()),
            platform.starter(),
            Vec::from_iter(answers).join(", "),
        );
        self.warnings.add("start-trigger", &task.id, message);
        let given = platform.value_or_null(variable);
        let tests = options.iter().map(|it| platform.is_outcome(&given, &it.0));
        let is_given = Test::Expression(Vec::from_iter(tests).join(" or "));
        let mut question = self.outcome_step(task);
        question.name = task.label().to_owned();
        self.user_task(&mut question, Some(decision));
        task.kind = TaskKind::Plain;
        let ways = vec![(Some(is_given), Vec::new()), (None, vec![leaf(question)])];
        vec![self.first_way(task, decision, ways)]
    }

    fn outcome_step(&mut self, task: &Task) -> Task {
        let mut step = helper(
            self.ids.fresh(&format!("{}_outcome", task.id)),
            ub::helper::OUTCOME,
            task,
        );
        step.name = format!("Outcome of “{}”", task.label());
        step
    }
}
