//! Compares the runs of two models without events, as orders of the tasks that both have.

use std::collections::{BTreeMap, BTreeSet};

use unbraid_model::{BlockKind, Global, Item, Outcome, Task};

/// What is still to do, the next last.
type Agenda<'a> = Vec<Todo<'a>>;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Todo<'a> {
    Item(&'a str),
    /// The end of a round of this loop.
    Again(&'a str),
    Branches(Vec<Agenda<'a>>),
}

/// The outcomes of the decisions that are yet to be followed, or are repeated.
type Outcomes<'a> = BTreeMap<&'a str, Outcome>;
type State<'a> = (Agenda<'a>, Outcomes<'a>);

struct Runs<'a> {
    items: BTreeMap<&'a str, &'a Item<Task>>,
    outcomes: BTreeMap<&'a str, Vec<Outcome>>,
    repeated: BTreeSet<&'a str>,
    counted: &'a BTreeSet<&'a str>,
}

fn agenda(items: &[Item<Task>]) -> Agenda<'_> {
    items
        .iter()
        .rev()
        .map(|it| Todo::Item(it.id().as_str()))
        .collect()
}

impl<'a> Runs<'a> {
    fn of(model: &'a Global, counted: &'a BTreeSet<&'a str>) -> Self {
        let repeats = model
            .leaves()
            .filter_map(|it| it.decision.as_ref()?.repeats.as_ref());
        Self {
            items: model.items().map(|it| (it.id().as_str(), it)).collect(),
            outcomes: model
                .choices()
                .map(|it| (it.decision.as_str(), it.outcomes()))
                .collect(),
            repeated: repeats.map(|it| it.decision.as_str()).collect(),
            counted,
        }
    }

    /// Each with the task that it is seen as.
    fn moves(&self, (mut rest, mut known): State<'a>) -> Vec<(Option<&'a str>, State<'a>)> {
        let mut read = |decision: &str| match self.repeated.contains(decision) {
            true => known[decision].clone(),
            false => known.remove(decision).unwrap(),
        };
        match rest.pop() {
            None => return Vec::new(),
            Some(Todo::Again(id)) => {
                let again = read(self.items[id].choice().unwrap().decision.as_str()).is_true();
                rest.extend(again.then_some(Todo::Item(id)));
            }
            Some(Todo::Branches(all)) if all.iter().all(Vec::is_empty) => {}
            Some(Todo::Branches(all)) => {
                let mut moves = Vec::new();
                for (at, branch) in all.iter().enumerate() {
                    let own = self.moves((branch.clone(), known.clone()));
                    // Unseen moves in one branch need not be tried in every order with the others'.
                    let is_unseen = !own.is_empty() && own.iter().all(|it| it.0.is_none());
                    moves.retain(|_| !is_unseen);
                    for (seen, (branch, known)) in own {
                        let mut all = all.clone();
                        all[at] = branch;
                        moves.push((seen, ([&rest[..], &[Todo::Branches(all)]].concat(), known)));
                    }
                    if is_unseen {
                        break;
                    }
                }
                return moves;
            }
            Some(Todo::Item(id)) => match self.items[id] {
                Item::Leaf(task) => return self.done(task, (rest, known)),
                Item::Block(block) => match &block.kind {
                    BlockKind::Parallel => rest.push(Todo::Branches(
                        block.branches.iter().map(|it| agenda(&it.items)).collect(),
                    )),
                    BlockKind::Exclusive(decision) => {
                        let outcome = Some(read(decision.as_str()));
                        rest.extend(agenda(
                            &block
                                .branches
                                .iter()
                                .find(|it| it.outcome == outcome)
                                .unwrap()
                                .items,
                        ));
                    }
                },
                Item::Sub(sub) => {
                    rest.extend(sub.repeat_on.as_ref().map(|_| Todo::Again(id)));
                    rest.extend(agenda(&sub.body));
                }
            },
        }
        vec![(None, (rest, known))]
    }

    fn done(&self, task: &'a Task, state: State<'a>) -> Vec<(Option<&'a str>, State<'a>)> {
        let seen = Some(task.name.as_str()).filter(|it| self.counted.contains(it));
        let Some(decision) = &task.decision else {
            return vec![(seen, state)];
        };
        let outcomes = match &decision.repeats {
            Some(it) => vec![Outcome::of(
                state
                    .1
                    .get(it.decision.as_str())
                    .is_some_and(|earlier| it.when.contains(earlier)),
            )],
            None => self.outcomes[decision.id.as_str()].clone(),
        };
        let decide = |outcome| {
            let mut state = state.clone();
            state.1.insert(decision.id.as_str(), outcome);
            (seen, state)
        };
        outcomes.into_iter().map(decide).collect()
    }

    /// The states after each task that can come next. The end of the case counts as one.
    fn next(&self, states: BTreeSet<State<'a>>) -> BTreeMap<&'a str, BTreeSet<State<'a>>> {
        let mut next: BTreeMap<&str, BTreeSet<State>> = BTreeMap::new();
        let (mut open, mut seen) = (Vec::from_iter(states.clone()), states);
        while let Some(state) = open.pop() {
            if state.0.is_empty() {
                next.entry("(end)").or_default();
            }
            for (task, after) in self.moves(state) {
                match task {
                    Some(task) => _ = next.entry(task).or_default().insert(after),
                    None => open.extend(seen.insert(after.clone()).then_some(after)),
                }
            }
        }
        next
    }
}

/// A run after which the two models offer different tasks of the first. All runs are tried.
pub(super) fn difference(original: &Global, other: &Global) -> Option<String> {
    compare(original, other, true)
}

/// A run of `other` that the original has not.
pub(super) fn invention(original: &Global, other: &Global) -> Option<String> {
    compare(original, other, false)
}

fn compare(original: &Global, other: &Global, needs_all: bool) -> Option<String> {
    let counted: BTreeSet<&str> = original.leaves().map(|it| it.name.as_str()).collect();
    let runs = [original, other].map(|it| Runs::of(it, &counted));
    let first = [original, other].map(|it| BTreeSet::from([(agenda(&it.body), Outcomes::new())]));
    let (mut open, mut seen) = (vec![(first, String::new())], BTreeSet::new());
    while let Some(([own, others], run)) = open.pop() {
        let (mut own, others) = (runs[0].next(own), runs[1].next(others));
        own.retain(|task, _| needs_all || others.contains_key(task));
        if !own.keys().eq(others.keys()) {
            return Some(format!(
                "after{run}: {:?} or {:?}",
                own.keys(),
                others.keys()
            ));
        }
        for ((task, own), others) in own.into_iter().zip(others.into_values()) {
            if seen.insert([own.clone(), others.clone()]) {
                open.push(([own, others], format!("{run} {task}")));
            }
        }
    }
    None
}

#[test]
fn near_misses_are_told_apart() {
    let model = unbraid_testkit::parse;
    let original = model("R[p1 c]; xor[p1]{ par[p1 p1]{ A[p1] | B[p1] } | - }");
    assert_eq!(
        difference(
            &original,
            &model("R[p1 c]; xor[p1]{ - | par[p1 p1]{ B[p1] | A[p1] } }")
        ),
        None
    );
    for other in [
        "R[p1 c]; xor[p1]{ A[p1]; B[p1] | - }",
        "R[p1]; par[p1 p1]{ A[p1] | B[p1] }",
        "loop[p1]{ R[p1 c]; xor[p1]{ par[p1 p1]{ A[p1] | B[p1] } | - }; S[p1 d] }",
    ] {
        assert!(difference(&original, &model(other)).is_some(), "{other}");
    }
}
