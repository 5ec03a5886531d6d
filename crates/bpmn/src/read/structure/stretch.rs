//! A sequence under construction.

use std::collections::LinkedList;

use unbraid_model::{
    Block, Branch, Decider, Item, MAX_DEPTH, NodeId, Reminder, SubProcess, Task, leaves_in,
};

use super::{Place, Test};
use crate::read::context::Context;
use crate::read::vocabulary::quote;
use crate::read::{NoteKind, Problem};

/// Items in a row. Joining two takes constant time, in whatever order the file lists its flows.
#[derive(Default, Clone)]
pub(in crate::read) struct Stretch {
    items: LinkedList<Item<Task>>,
    /// How deep blocks nest in it.
    depth: usize,
    /// How many of the items stand for end events that do something.
    farewells: usize,
    /// Set if a path through it stops all others: what to report if there are others.
    termination: Option<Box<Problem>>,
}

impl Stretch {
    pub(in crate::read) fn of_task(task: Task) -> Self {
        Self::of(Item::Leaf(task), 0, None)
    }

    /// The task that does the work of an end event.
    pub(in crate::read) fn of_farewell(task: Task) -> Self {
        Self {
            farewells: 1,
            ..Self::of_task(task)
        }
    }

    /// An end event that stops all other paths.
    pub(in crate::read) fn terminating(end: Place<'_>) -> Self {
        let message = format!(
            "The {} cuts short the branches that run beside it.",
            end.description
        );
        let hint =
            "Let all parallel branches reach their join, and decide after it whether to stop.";
        let problem = Problem::new("terminate-in-parallel", message).hint(hint);
        Self {
            termination: Some(Box::new(problem.at(end.element))),
            ..Self::default()
        }
    }

    /// `frame` around `body`.
    pub(in crate::read) fn of_sub(mut frame: SubProcess<Task>, body: Self) -> Self {
        frame.body = body.items.into_iter().collect();
        Self::of(Item::Sub(frame), body.depth + 1, body.termination)
    }

    /// `reminder` around `work`, which runs beside this body of a sub-process.
    pub(in crate::read) fn beside(
        &mut self,
        reminder: Reminder<Task>,
        work: Self,
    ) -> Reminder<Task> {
        self.depth = self.depth.max(work.depth);
        reminder.with_body(work.into_items())
    }

    /// `block` with these branches.
    pub(super) fn of_block(
        mut block: Block<Task>,
        ways: impl IntoIterator<Item = (Branch<Task>, Self)>,
    ) -> Self {
        let (mut depth, mut termination) = (0, None);
        for (mut branch, stretch) in ways {
            depth = depth.max(stretch.depth);
            termination = termination.or(stretch.termination);
            branch.items = stretch.items.into_iter().collect();
            block.branches.push(branch);
        }
        Self::of(Item::Block(block), depth + 1, termination)
    }

    /// An item past the limit is dropped at once, while dropping it is still shallow.
    fn of(item: Item<Task>, depth: usize, termination: Option<Box<Problem>>) -> Self {
        Self {
            items: Some(item)
                .filter(|_| depth <= MAX_DEPTH)
                .into_iter()
                .collect(),
            depth,
            farewells: 0,
            termination,
        }
    }

    /// Whether all in it comes from an end event, which may be drawn twice as well as once.
    pub(super) fn is_ending(&self) -> bool {
        self.items.len() == self.farewells && self.depth == 0
    }

    /// The same again, under new ids.
    pub(super) fn copy_of_ending(&self, cx: &mut Context<'_>) -> Self {
        let mut copy = self.clone();
        for item in &mut copy.items {
            if let Item::Leaf(task) = item {
                task.id = cx.fresh_id(&task.id, "copy");
                let sentence = "End events that several branches share now do their work in each";
                cx.notes.tally(
                    NoteKind::Rewritten,
                    "shared-end",
                    sentence,
                    quote(&task.name),
                );
            }
        }
        copy
    }

    pub(in crate::read) fn is_too_deep(&self) -> bool {
        self.depth > MAX_DEPTH
    }

    pub(super) fn is_empty(&self) -> bool {
        self.items.is_empty() && self.depth == 0 && self.termination.is_none()
    }

    /// Whether there is nothing to do in it, though it may end the process.
    pub(super) fn is_idle(&self) -> bool {
        self.items.is_empty() && self.depth == 0
    }

    pub(in crate::read) fn append(&mut self, mut next: Self) {
        self.items.append(&mut next.items);
        self.farewells += next.farewells;
        self.depth = self.depth.max(next.depth);
        self.termination = self.termination.take().or(next.termination);
    }

    pub(in crate::read) fn terminates(&self) -> bool {
        self.termination.is_some()
    }

    pub(super) fn take_termination(&mut self) -> Option<Problem> {
        self.termination.take().map(|problem| *problem)
    }

    /// As the body of a sub-process, beyond which no end event reaches.
    pub(in crate::read) fn contained(mut self) -> Self {
        self.termination = None;
        self
    }

    /// Its last item, if that makes the decision of a split and so must stand directly before it.
    pub(super) fn split_off_decider(&mut self) -> Self {
        let decides = self.items.back().is_some_and(|it| it.decider().is_some());
        match decides.then(|| self.items.pop_back()).flatten() {
            Some(item @ Item::Leaf(_)) => Self::of(item, 0, None),
            Some(item) => Self::of(item, self.depth, None),
            None => Self::default(),
        }
    }

    pub(super) fn first_id(&self) -> Option<NodeId> {
        self.items.front().map(|it| it.id().clone())
    }

    /// The ids of its tasks, in the order of the tree.
    pub(super) fn tasks(&self) -> impl Iterator<Item = &NodeId> {
        let items = self.items.iter().map(std::slice::from_ref);
        items.flat_map(leaves_in).map(|it| &it.id)
    }

    /// The name of its first task, in quotation marks.
    pub(super) fn first_label(&self) -> Option<String> {
        let mut tasks = self
            .items
            .iter()
            .flat_map(|it| leaves_in(std::slice::from_ref(it)));
        tasks
            .find(|it| !it.name.is_empty())
            .map(|it| quote(&it.name))
    }

    /// The test that holds after it if `task` has run, unless that always runs or is not in it.
    pub(in crate::read) fn test_for(&self, task: &NodeId) -> Option<Test> {
        let mut found = None;
        find(&mut self.items.iter(), task, &mut found).then_some(found)?
    }

    pub(in crate::read) fn last_mut(&mut self) -> Option<&mut Item<Task>> {
        self.items.back_mut()
    }

    pub(in crate::read) fn into_items(self) -> Vec<Item<Task>> {
        self.items.into_iter().collect()
    }
}

/// Whether `task` is among the items. The innermost exclusive branch around it gives the `test`.
fn find(
    items: &mut dyn Iterator<Item = &Item<Task>>,
    task: &NodeId,
    test: &mut Option<Test>,
) -> bool {
    let mut decider = None;
    for item in items {
        if item.id() == task {
            return true;
        }
        if let Some(way) = item
            .sequences()
            .position(|it| find(&mut it.iter(), task, test))
        {
            if let (
                Item::Block(block),
                Some(Decider {
                    decision,
                    actor,
                    label,
                    ..
                }),
                None,
            ) = (item, decider, &test)
                && let Some(outcome) = &block.branches[way].outcome
            {
                *test = Some(Test {
                    decision: decision.clone(),
                    decider: actor.clone(),
                    when: vec![outcome.clone()],
                    label: format!("{} at {}", quote(block.branches[way].label()), quote(label)),
                });
            }
            return true;
        }
        decider = item.decider();
    }
    false
}
