//! A split whose ways are being gathered into a block.

use unbraid_model::{BlockKind, Branch, Gateway, NodeId, Outcome, Task, hidden, ub};

use super::forms::{self, Choice, Test, block, repeating};
use super::{Gate, Inclusion, Place, Stretch, loop_exit};
use crate::read::Problem;
use crate::read::context::Context;
use crate::read::vocabulary::{list, quote};
use crate::write::marks::Mark;

/// A split of n ways that meet one by one needs n²/2 of these.
const MOST_REPEATED_OUTCOMES: usize = 1_000_000;
/// More labels than this would not fit in a task's name.
const MOST_WAYS_NAMED: usize = 3;

/// How many ways a split with a decision takes.
enum Extent {
    One,
    Several(Inclusion),
    /// Conditional flows out of an activity. BPMN takes each whose condition holds, but where they
    /// meet as exclusive ways do, or loop, their author counts on only one holding.
    Open {
        inclusion: Option<Inclusion>,
        /// Whether it is evident that only one can hold.
        are_apart: bool,
    },
}

pub(in crate::read) struct Fork<'d> {
    pub(super) place: Place<'d>,
    split: Gateway,
    choice: Option<Choice>,
    extent: Extent,
    /// The outcome and label of each way of an exclusive split.
    outcomes: Vec<(Outcome, String)>,
    /// Each way's branch and its content, until a block takes them.
    ways: Vec<Option<(Branch<Task>, Stretch)>>,
    /// What follows the block on some of its ways only, in order.
    sequels: Vec<(Vec<usize>, Stretch)>,
    /// Whether the block already stands inside a loop.
    is_placed: bool,
    /// Whether no file shows the split, which has the id of its frame or first event until it closes.
    is_hidden: bool,
    /// Set if the import added it to take its first way whenever this test holds.
    follows: Option<Test>,
    /// Whether a later split follows its own decision, which must then be made.
    is_followed: bool,
}

impl<'d> Fork<'d> {
    pub(in crate::read) fn new(
        place: Place<'d>,
        split: Gateway,
        choice: Option<Choice>,
        branches: Vec<Branch<Task>>,
    ) -> Self {
        let outcome = |it: &Branch<Task>| Some((it.outcome.clone()?, quote(it.label())));
        Self {
            place,
            split,
            choice,
            extent: Extent::One,
            outcomes: branches.iter().filter_map(outcome).collect(),
            ways: branches
                .into_iter()
                .map(|it| Some((it, Stretch::default())))
                .collect(),
            sequels: Vec::new(),
            is_placed: false,
            is_hidden: false,
            follows: None,
            is_followed: false,
        }
    }

    /// A split that asks nobody: it takes its first way if `test` holds, and otherwise its second.
    pub(in crate::read) fn following(
        cx: &mut Context<'d>,
        place: Place<'d>,
        cause: &NodeId,
        test: Test,
    ) -> Self {
        let split = Gateway::new(cx.fresh_id(cause, "later"), test.decider.clone());
        let choice = Choice {
            decision: cx.fresh_decision("again"),
            decider: test.decider.clone(),
            needs_rule_task: true,
            is_fixed: true,
        };
        let ways = [true, false].map(|it| Branch::new(Some(Outcome::of(it)), Vec::new()));
        cx.recalled.fixed.insert(choice.decision.clone());
        Self {
            follows: Some(test),
            ..Self::new(place, split, Some(choice), ways.into())
        }
    }

    /// The same split, whose test holds only where it stands: not after an interruption, say.
    pub(in crate::read) fn anchored(mut self) -> Self {
        self.is_followed = true;
        self
    }

    pub(super) fn id(&self) -> &NodeId {
        &self.split.id
    }

    /// Whether it takes one way for certain, by a decision that a participant can repeat.
    pub(super) fn can_be_followed(&self) -> bool {
        matches!(
            self.extent,
            Extent::One
                | Extent::Open {
                    are_apart: true,
                    ..
                }
        ) && self
            .choice
            .as_ref()
            .is_some_and(|it| !it.decider.is_chain())
    }

    /// The test that holds once it has taken one of these ways, and then gone `along` them.
    pub(super) fn test(&mut self, ways: &[usize], along: &Stretch) -> Option<Test> {
        // What lies along the way may reset the earlier decision.
        if let (Some(earlier), [0], true) =
            (&self.follows, ways, along.is_idle() && !self.is_followed)
        {
            return Some(earlier.clone());
        }
        self.is_followed = true;
        let (choice, mut ways) = (self.choice.as_ref()?, ways.to_vec());
        ways.sort_unstable();
        let label = match (&self.follows, self.split.name.as_str()) {
            (Some(earlier), _) if ways == [0] => earlier.label.clone(),
            (Some(earlier), _) => format!("other than {}", earlier.label),
            (None, "") => self.labels(&ways),
            (None, name) => format!("{} at {}", self.labels(&ways), quote(name)),
        };
        Some(Test {
            decision: choice.decision.clone(),
            decider: choice.decider.clone(),
            when: ways.iter().map(|it| self.outcomes[*it].0.clone()).collect(),
            label,
        })
    }

    /// The same split, after a frame or a first event.
    pub(in crate::read) fn hidden(mut self) -> Self {
        self.is_hidden = true;
        self
    }

    /// The gateways of its block. A hidden split takes after the join.
    fn gateways(&self, cx: &mut Context<'d>, join: Option<Gateway>) -> (Gateway, Option<Gateway>) {
        if !self.is_hidden {
            return (self.split.clone(), join);
        }
        let owner = &self.split;
        let join = join.unwrap_or_else(|| {
            Gateway::new(cx.fresh_id(&owner.id, "ways_join"), owner.actor.clone())
        });
        let stated = cx
            .references
            .with_id(join.id.as_str())
            .and_then(|it| it.ub(ub::SPLIT));
        let [id] = cx.hidden_ids(&owner.id, stated, |pool| [hidden::split_id(&join.id, pool)]);
        (Gateway::new(id, join.actor.clone()), Some(join))
    }

    /// The same split, taking any of its ways.
    pub(in crate::read) fn inclusive(mut self, inclusion: Inclusion) -> Self {
        self.extent = Extent::Several(inclusion);
        self
    }

    /// The same split, inclusive unless its ways turn out to be meant as exclusive ones.
    pub(in crate::read) fn open(mut self, inclusion: Option<Inclusion>, are_apart: bool) -> Self {
        self.extent = Extent::Open {
            inclusion,
            are_apart,
        };
        self
    }

    pub(in crate::read) fn gate(&self) -> Gate {
        match (&self.choice, &self.extent) {
            (None, _) => Gate::Parallel,
            (_, Extent::Several(_)) => Gate::Inclusive,
            (_, Extent::One | Extent::Open { .. }) => Gate::Exclusive,
        }
    }

    /// Whether its ways can meet at such a join. An inclusive one waits for whatever comes.
    pub(super) fn meets_at(&mut self, cx: &mut Context<'d>, join: Gate) -> bool {
        match join {
            Gate::Inclusive => self.settle(cx, None),
            Gate::Exclusive => self.settle(cx, Some("meet again as exclusive ways do")),
            Gate::Parallel => {}
        }
        join == Gate::Inclusive || join == self.gate()
    }

    /// Makes an open split inclusive, unless there is an `obstacle` to that.
    fn settle(&mut self, cx: &mut Context<'d>, obstacle: Option<&str>) {
        let Extent::Open {
            inclusion,
            are_apart,
        } = &mut self.extent
        else {
            return;
        };
        let (place, id) = (&self.place.description, Some(&self.split.id));
        let obstacle = match (inclusion.take(), obstacle) {
            (Some(inclusion), None) => return self.extent = Extent::Several(inclusion),
            (_, obstacle) => obstacle.unwrap_or("are too many for an inclusive block"),
        };
        if *are_apart {
            let message = format!("The flows out of the {place} now leave an exclusive gateway.");
            cx.notes.rewritten("implicit-split", id, message);
        } else {
            let message = format!(
                "The conditional flows out of the {place} {obstacle}, so they now leave an exclusive \
                 gateway. If several conditions hold, only the first of their flows is taken."
            );
            cx.notes
                .assumed("conditions-taken-as-exclusive", id, message);
        }
        self.extent = Extent::One;
    }

    /// Whether closing it makes a block, which needs a join.
    pub(super) fn needs_join(&self) -> bool {
        !self.is_placed
    }

    /// Records that `stretch` comes next on these ways.
    pub(super) fn extend(&mut self, cx: &mut Context<'d>, ways: &[usize], stretch: Stretch) {
        if let [only] = ways
            && let Some((_, own)) = &mut self.ways[*only]
        {
            own.append(stretch);
        } else if stretch.is_idle() {
            self.sequels.push((Vec::new(), stretch));
        } else if afford(cx, ways.len(), &self.place) {
            self.sequels.push((ways.to_vec(), stretch));
        }
    }

    /// Makes a block of some ways of a parallel or inclusive split, which then count as the first of them.
    pub(super) fn nest(
        &mut self,
        cx: &mut Context<'d>,
        ways: &mut Vec<usize>,
        join: Option<Gateway>,
    ) -> Stretch {
        ways.sort_unstable();
        let split = Gateway::new(
            cx.fresh_id(&self.split.id, "part"),
            self.split.actor.clone(),
        );
        let message = format!(
            "Some branches of the {} join before the others, and became a block of their own.",
            self.place.description
        );
        cx.notes.rewritten("shared-split", Some(&split.id), message);
        let taken = self.take(cx, ways.iter().copied());
        if let Extent::Several(inclusion) = &mut self.extent {
            inclusion.unite(ways);
        }
        ways.truncate(1);
        self.ways[ways[0]] = Some((Branch::new(None, Vec::new()), Stretch::default()));
        block(cx, BlockKind::Parallel, split, taken, join)
    }

    /// These ways, as the branches of a block.
    fn take(
        &mut self,
        cx: &mut Context<'d>,
        ways: impl Iterator<Item = usize>,
    ) -> Vec<(Branch<Task>, Stretch)> {
        let branch = |way: usize| {
            let taken = self.ways[way].take()?;
            Some(match (&self.extent, &self.choice) {
                (Extent::Several(inclusion), Some(choice)) => {
                    inclusion.branch(cx, (choice, &self.split), way, taken)
                }
                _ => taken,
            })
        };
        ways.filter_map(branch).collect()
    }

    /// The rule task, the block and the sequels, as far as they have not been placed.
    pub(super) fn close(&mut self, cx: &mut Context<'d>, join: Option<Gateway>) -> Stretch {
        let mut stretches = self.ways.iter().flatten().map(|it| &it.1);
        let stops = stretches.any(Stretch::terminates);
        self.settle(cx, stops.then_some("include one that ends the whole case"));
        let mut stretch = Stretch::default();
        let is_idle = self.follows.is_some()
            && !self.is_followed
            && self.sequels.is_empty()
            && self.ways.iter().flatten().all(|it| it.1.is_empty());
        if !std::mem::replace(&mut self.is_placed, true) && !is_idle {
            let mut kind = BlockKind::Parallel;
            if let Some(choice) = &self.choice {
                stretch = self.rule_task(cx, choice, self.question());
                match &self.extent {
                    Extent::Several(inclusion) => {
                        let message = format!(
                            "The ways from the {} became an inclusive block: one decision says \
                             which of them run, side by side.",
                            self.place.description
                        );
                        cx.notes
                            .rewritten("inclusive-block", Some(&self.split.id), message);
                        stretch.append(inclusion.outcomes(cx, choice, &self.split));
                    }
                    _ => kind = BlockKind::Exclusive(choice.decision.clone()),
                }
            }
            let ways = self.take(cx, 0..self.ways.len());
            let (split, join) = self.gateways(cx, join);
            stretch.append(block(cx, kind, split, ways, join));
        }
        for (ways, sequel) in std::mem::take(&mut self.sequels) {
            stretch.append(match self.repetition(cx, &ways, "Was it") {
                Some(task) => self.optional(cx, task, &ways, sequel),
                None => sequel,
            });
        }
        stretch
    }

    fn optional(
        &self,
        cx: &mut Context<'d>,
        task: Task,
        ways: &[usize],
        sequel: Stretch,
    ) -> Stretch {
        let message = format!(
            "The ways from the {} join at different places. What follows {} alone now comes after \
             all have joined, and a rule task repeats the decision by itself.",
            self.place.description,
            self.labels(ways),
        );
        cx.notes.rewritten("shared-split", Some(&task.id), message);
        forms::only_if(cx, task, Branch::new(None, Vec::new()), sequel)
    }

    /// The loop that repeats `body` and the way `back`.
    pub(super) fn close_loop(
        &mut self,
        cx: &mut Context<'d>,
        mut body: Stretch,
        ways: &[usize],
        back: Stretch,
    ) -> Stretch {
        let Some(decider) = self.choice.as_ref().map(|it| it.decider.clone()) else {
            return body;
        };
        self.settle(cx, Some("include one that leads back"));
        let mut frame = forms::frame(cx, &self.split.id, decider);
        let (description, labels) = match (&self.follows, ways) {
            (Some(test), [0]) => (self.place.description.clone(), test.label.clone()),
            _ => (self.place.description.clone(), self.labels(ways)),
        };
        let mut message =
            format!("The flow back from the {description} became a loop that repeats on {labels}.");
        let id = frame.id.clone();
        let looped = if back.is_empty() && !self.is_hidden && self.is_plain_exit(ways) {
            self.dissolve(cx, &mut frame, &mut body, ways[0]);
            Stretch::of_sub(frame, body)
        } else {
            self.is_followed = true;
            message += " A closing rule task repeats that decision by itself.";
            self.extend(cx, ways, back);
            body.append(self.close(cx, None));
            afford(cx, ways.len(), &self.place);
            match self.repetition(cx, ways, "Repeat if") {
                Some(task) => forms::testing_last(frame, body, task),
                None => body,
            }
        };
        cx.notes.rewritten("loop", Some(&id), message);
        looped
    }

    /// Whether the split only chooses between this way back and one way out.
    fn is_plain_exit(&self, back: &[usize]) -> bool {
        let is_free = self.choice.as_ref().is_some_and(|it| !it.is_fixed);
        let is_true = |way: usize| self.outcomes[way].0.is_true();
        let is_false = |way: usize| self.outcomes[way].0 == Outcome::of(false);
        matches!((back, &self.ways[..]), ([way], [Some(_), Some(_)])
            if is_free && !self.is_followed || is_true(*way) && is_false(1 - *way))
    }

    /// Lets the loop's own decision do the work of the split, and keeps what was on that.
    fn dissolve(
        &mut self,
        cx: &mut Context<'d>,
        frame: &mut unbraid_model::SubProcess<Task>,
        body: &mut Stretch,
        back: usize,
    ) {
        self.is_placed = true;
        let [Some((again, _)), Some((leave, _))] =
            [back, 1 - back].map(|way| self.ways[way].take())
        else {
            return;
        };
        let Some(choice) = &self.choice else {
            return;
        };
        let question = match (self.split.name.as_str(), again.name.as_str()) {
            _ if let Some(test) = &self.follows => format!("Repeat if {}", test.label),
            ("", "") => "Repeat?".to_owned(),
            (name, "") => format!("Repeat? ({name})"),
            ("", label) => format!("Repeat? ({label})"),
            (name, label) => format!("Repeat? ({name} {label})"),
        };
        body.append(self.rule_task(cx, choice, question));
        frame.repeat_on = Some(choice.decision.clone());
        frame.name.clone_from(&self.split.name);
        frame.foreign = self.split.foreign.take();
        loop_exit::keep(cx, frame, body, [again, leave], back == 1);
    }

    fn question(&self) -> String {
        let names = self
            .ways
            .iter()
            .flatten()
            .map(|(branch, _)| branch.name.as_str());
        let is_named = self.ways.len() <= MOST_WAYS_NAMED && names.clone().all(|it| !it.is_empty());
        match self.split.name.as_str() {
            _ if let Some(test) = &self.follows => format!("Was it {}", test.label),
            "" if is_named => format!("Decide: {}", names.collect::<Vec<_>>().join(" or ")),
            "" => "Decide".to_owned(),
            name => name.to_owned(),
        }
    }

    /// The rule task that the split lacks, if it does.
    fn rule_task(&self, cx: &mut Context<'d>, choice: &Choice, name: String) -> Stretch {
        if !choice.needs_rule_task {
            return Stretch::default();
        }
        if let Some(test) = &self.follows {
            let id = cx.fresh_id(&self.split.id, "repeat");
            cx.recalled.tasks.insert(id.clone());
            let task =
                Task::new(id, name, choice.decider.clone()).deciding(choice.decision.clone());
            return Stretch::of_task(forms::repeat(task, &test.decision, test.when.clone()));
        }
        let mut task = Task::new(
            cx.fresh_id(&self.split.id, "decide"),
            name,
            choice.decider.clone(),
        );
        if cx.split_of_starts.as_ref() == Some(&self.split.id) {
            Mark::Begins.put_on(&mut task);
        }
        let (split, name) = (&self.place.description, quote(&task.name));
        let message = format!("The {split} was given a rule task that decides it, {name}.");
        cx.notes.rewritten("rule-task", Some(&task.id), message);
        Stretch::of_task(task.deciding(choice.decision.clone()))
    }

    /// A rule task that is true if the decision took one of these ways.
    fn repetition(&self, cx: &mut Context<'d>, ways: &[usize], opening: &str) -> Option<Task> {
        let choice = self.choice.as_ref().filter(|_| !ways.is_empty())?;
        let mut ways = ways.to_vec();
        ways.sort_unstable();
        let when = ways
            .iter()
            .map(|way| self.outcomes[*way].0.clone())
            .collect();
        let name = format!("{opening} {}", self.labels(&ways));
        let task = Task::new(
            cx.fresh_id(&self.split.id, "repeat"),
            name,
            choice.decider.clone(),
        );
        Some(repeating(cx, task, &choice.decision, when))
    }

    fn labels(&self, ways: &[usize]) -> String {
        let named = ways.iter().take(MOST_WAYS_NAMED);
        let mut labels: Vec<String> = named.map(|way| self.outcomes[*way].1.clone()).collect();
        if ways.len() > MOST_WAYS_NAMED {
            labels.push(format!("{} more", ways.len() - MOST_WAYS_NAMED));
        }
        list(&labels).replace("” and ", "” or ")
    }
}

/// Whether the limit leaves room to repeat this many more outcomes.
fn afford(cx: &mut Context<'_>, outcomes: usize, split: &Place<'_>) -> bool {
    let had_room = cx.repeated_outcomes <= MOST_REPEATED_OUTCOMES;
    cx.repeated_outcomes = cx.repeated_outcomes.saturating_add(outcomes);
    let has_room = cx.repeated_outcomes <= MOST_REPEATED_OUTCOMES;
    if had_room && !has_room {
        let message = format!(
            "The ways from the {} join at too many different places.",
            split.description
        );
        let problem = Problem::new("too-large", message).hint("Divide it into several gateways.");
        cx.problems.push(problem.at(split.element));
    }
    has_room
}
