//! Random edits, undos and redos, against a plain list of the states passed through.

use std::sync::Arc;
use std::thread::spawn;

use fastrand::Rng;
use unbraid_bpmn::{ReadOptions, read, write_global};
use unbraid_model::table::{DecisionTable, Row};
use unbraid_model::{
    Access, Actor, ActorId, Condition, DataId, DataType, Edit, Element, Exec, Global, History,
    Item, NodeId, Outcome, Repeat, SequenceId, Setting, Shape, Slot, Storage, TaskKind, Trigger,
    apply_all, check,
};
use unbraid_testkit::{Profile, generate};

const NAMES: &[&str] = &[
    "",
    " ",
    "Ship goods",
    "chain",
    "start",
    "true",
    "<img src=x onerror=alert(1)> ]]> \"&\"",
    "طلب عرض سعر",
    "询价",
    " two\r\nlines\tand\u{0}\u{1B} more\u{2028}\u{85}x ",
];

/// The flaws that the edits are meant to rule out.
const NEVER_DRAWN: &[&str] = &[
    "duplicate-decision",
    "duplicate-id",
    "invalid-id",
    "invalid-outcome",
    "missing-rule-task",
    "rule-task-writes",
    "stray-rule-task",
    "too-few-branches",
    "unknown-actor",
    "unknown-data",
];

#[test]
fn undo_restores_exactly_and_every_state_reopens_equal() {
    let steps_of = |seed| {
        let model = match seed % 3 {
            0 => Global::new("process", "", Actor::new("participant", "Participant", 0)),
            1 => generate(seed, &Profile::small()),
            _ => generate(seed, &Profile::small().timed()),
        };
        edit_at_random(model, &mut Rng::with_seed(seed))
    };
    let halves = [0..30, 30..60].map(|seeds| spawn(move || seeds.map(steps_of).sum::<usize>()));
    let steps: usize = halves.map(|half| half.join().unwrap()).iter().sum();
    assert!(steps > 1500, "only {steps} edits changed anything");
}

/// Returns how many edits changed the model.
fn edit_at_random(model: Global, random: &mut Rng) -> usize {
    let mut history = History::new(model);
    let mut states = vec![history.current().clone()];
    let (mut position, mut steps) = (0, 0);
    for _ in 0..100 {
        match random.u8(..10) {
            0 => position -= usize::from(history.undo()),
            1 => position += usize::from(history.redo()),
            _ => {
                let model = history.current().clone();
                let edits = Dice {
                    model: &model,
                    random,
                }
                .edits();
                if history.apply(&edits).is_ok() && !Arc::ptr_eq(history.current(), &model) {
                    inspect(history.current(), &edits);
                    position += 1;
                    steps += 1;
                    states.truncate(position);
                    states.push(Arc::new(Global::clone(history.current())));
                }
            }
        }
        assert_eq!(*history.current(), states[position]);
        assert_eq!(history.can_undo(), position > 0);
        assert_eq!(history.can_redo(), position + 1 < states.len());
    }
    for state in states[..position].iter().rev() {
        assert!(history.undo());
        assert_eq!(history.current(), state);
    }
    steps
}

/// As a BPMN file, and as the JSON that the browser keeps.
fn assert_reopens_equal(model: &Global, edits: &[Edit]) {
    let file = write_global(model);
    let reopened = read(file.as_bytes(), &ReadOptions::default());
    let reopened = reopened.unwrap_or_else(|error| panic!("{error} after {edits:?} in {file}"));
    assert_eq!(reopened.model, *model, "after {edits:?} in {file}");
    let json = serde_json::to_string(model).unwrap();
    assert_eq!(serde_json::from_str::<Global>(&json).unwrap(), *model);
}

fn inspect(model: &Global, edits: &[Edit]) {
    assert_reopens_equal(model, edits);
    for finding in check(model) {
        assert!(
            !NEVER_DRAWN.contains(&finding.code.as_str()),
            "{finding} after {edits:?}"
        );
        for fix in &finding.fixes {
            let fixed = apply_all(model, &fix.edits).unwrap().model;
            assert!(
                !check(&fixed).contains(&finding),
                "“{}” left: {finding}",
                fix.label
            );
        }
    }
}

#[test]
fn the_lit_flows_are_those_that_take_the_drop() {
    for seed in 0..200 {
        let model = &generate(
            seed,
            &Profile {
                timed: seed % 2 == 0,
                ..Profile::small()
            },
        );
        let random = &mut Rng::with_seed(seed);
        let nodes = Dice { model, random }.nodes();
        let targets = model.drop_targets(&nodes);
        for to in slots(model) {
            let is_lit = targets.contains(&to);
            let nodes = nodes.clone();
            let moved = apply_all(model, &[Edit::Move { nodes, to }]);
            assert_eq!(is_lit, moved.is_ok(), "{seed}");
            assert!(
                moved
                    .into_iter()
                    .all(|it| it.model.items().count() == model.items().count())
            );
        }
    }
}

fn slots(model: &Global) -> Vec<Slot> {
    let mut sequences = vec![(SequenceId::Root, model.body.len())];
    let inner = model.items().flat_map(Item::named_sequences);
    sequences.extend(inner.map(|(id, items)| (id, items.len())));
    let gaps = |(sequence, length): (SequenceId, usize)| {
        (0..=length).map(move |index| Slot {
            sequence: sequence.clone(),
            index,
        })
    };
    sequences.into_iter().flat_map(gaps).collect()
}

/// Makes up edits, which often name an element of the wrong kind or none at all.
struct Dice<'a> {
    model: &'a Global,
    random: &'a mut Rng,
}

impl Dice<'_> {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        self.random.choice(choices).unwrap().clone()
    }

    fn id<Id: Clone + From<&'static str>>(&mut self, known: Vec<Id>) -> Id {
        self.random
            .choice(known)
            .unwrap_or_else(|| "missing".into())
    }

    fn node(&mut self) -> NodeId {
        let model = self.model;
        let ids = model.items().flat_map(Item::node_ids);
        self.id(ids
            .chain([&model.id, &model.start.id, &model.end.id])
            .cloned()
            .collect())
    }

    fn nodes(&mut self) -> Vec<NodeId> {
        (0..self.random.usize(1..4)).map(|_| self.node()).collect()
    }

    fn block(&mut self) -> NodeId {
        let blocks = self.model.items().filter(|it| it.as_leaf().is_none());
        self.id(blocks.map(|it| it.id().clone()).collect())
    }

    fn rule_task(&mut self) -> NodeId {
        let tasks = self.model.leaves().filter(|it| it.decision.is_some());
        self.id(tasks.map(|it| it.id.clone()).collect())
    }

    fn actor(&mut self) -> ActorId {
        let declared = self.model.actors.iter().map(|it| it.id.clone());
        self.id(declared.chain([ActorId::chain()]).collect())
    }

    fn object(&mut self) -> DataId {
        self.id(self.model.data.iter().map(|it| it.id.clone()).collect())
    }

    fn slot(&mut self) -> Slot {
        self.pick(&slots(self.model))
    }

    fn name(&mut self) -> String {
        self.pick(NAMES).to_owned()
    }

    fn index(&mut self) -> usize {
        self.random.usize(..3)
    }

    fn edits(mut self) -> Vec<Edit> {
        match self.random.u8(..8) {
            0 => {
                let fixes = check(self.model).into_iter().flat_map(|it| it.fixes);
                let fix = self.random.choice(fixes.collect::<Vec<_>>());
                fix.map_or_else(Vec::new, |fix| fix.edits)
            }
            1..4 => vec![self.edit_of_items()],
            4 => vec![self.edit_of_branches_or_decisions()],
            _ => vec![self.edit_of_properties()],
        }
    }

    fn edit_of_items(&mut self) -> Edit {
        let (nodes, at, shape) = (self.nodes(), self.slot(), self.pick(&Shape::ALL));
        match (self.random.u8(..12), self.model.copy(&nodes)) {
            (0, _) => Edit::Move { nodes, to: at },
            (1, _) => Edit::Delete { nodes },
            (2, Ok(fragment)) => Edit::Paste { at, fragment },
            (3, _) => Edit::Duplicate { nodes },
            (4, _) => Edit::Wrap { nodes, shape },
            (5, _) => Edit::Unwrap { node: self.node() },
            (6, _) => Edit::SetLooping {
                node: self.block(),
                looping: self.random.bool(),
            },
            (7, _) => Edit::AddReminder { nodes },
            (8, _) => Edit::AddDeadline {
                nodes,
                time: "3 days".into(),
                refunds: Vec::new(),
            },
            _ => Edit::Insert { at, shape },
        }
    }

    fn edit_of_branches_or_decisions(&mut self) -> Edit {
        let (block, task, index, name) =
            (self.block(), self.rule_task(), self.index(), self.name());
        match self.random.u8(..12) {
            8 | 9 => Edit::EndBranch { block, index },
            10 => {
                let with = self.random.choice(self.model.resumptions(&block, index));
                let with = with.map(|it| it.id().clone());
                Edit::ResumeBranch { block, index, with }
            }
            11 => Edit::SetCondition {
                condition: self.pick(&[
                    Condition::Branch(block.clone(), index),
                    Condition::Repeat(block),
                ]),
                text: name,
            },
            0 => Edit::AddBranch { block },
            1 => Edit::RemoveBranch { block, index },
            2 => Edit::MoveBranch {
                block,
                from: index,
                to: self.index(),
            },
            3 => Edit::RenameBranch { block, index, name },
            4 => Edit::SetOutcome {
                block,
                index,
                outcome: name.into(),
            },
            5 => Edit::RenameDecision { task, name },
            6 => Edit::SetRepeat {
                task,
                repeat: self.repeat(),
            },
            _ => Edit::SetTable {
                task,
                table: Some(self.table()),
            },
        }
    }

    fn repeat(&mut self) -> Option<Repeat> {
        let decisions: Vec<_> = self
            .model
            .leaves()
            .filter_map(|it| it.decision_id())
            .collect();
        Some(Repeat {
            decision: self.random.choice(decisions)?.clone(),
            when: [true, false].map(Outcome::of)[..self.index()].to_vec(),
        })
    }

    fn table(&mut self) -> DecisionTable {
        let row = Row {
            tests: vec![self.name()],
            outcome: Outcome::of(true),
        };
        DecisionTable {
            inputs: vec![self.object()],
            rows: vec![row; self.index()],
            default: Outcome::of(false),
        }
    }

    fn edit_of_properties(&mut self) -> Edit {
        let (node, actor, object, name) = (self.node(), self.actor(), self.object(), self.name());
        let (storage, data_type) = (self.pick(Storage::ALL), self.pick(DataType::ALL));
        match self.random.u8(..26) {
            22 | 23 => Edit::SetSetting {
                task: node,
                setting: self.pick(&Setting::ALL),
                value: name,
            },
            24 => Edit::SetId { node, id: name },
            25 => Edit::SetVariable { object, name },
            0 => Edit::Rename {
                element: Element::Node(node),
                name,
            },
            1 => Edit::Rename {
                element: Element::Actor(actor),
                name,
            },
            2 => Edit::Rename {
                element: Element::Data(object),
                name,
            },
            3 => Edit::SetActor {
                nodes: self.nodes(),
                actor,
            },
            4 => Edit::DeriveActor { event: node },
            5 => Edit::SetExec {
                tasks: self.nodes(),
                exec: self.pick(Exec::ALL),
            },
            6 => Edit::SetKind {
                task: node,
                kind: self.pick(TaskKind::ALL),
            },
            7 => Edit::AddActor { name },
            8 => Edit::RecolourActor {
                actor,
                colour: self.random.u8(..),
            },
            9 => Edit::RemoveActor {
                actor,
                heir: self.actor(),
            },
            10 | 11 => Edit::AddData {
                name,
                storage,
                data_type,
            },
            12 => Edit::RemoveData { object },
            13 => Edit::SetStorage { object, storage },
            14 => Edit::SetDataType { object, data_type },
            15 => Edit::SetDocumentation {
                element: Element::Node(node),
                text: name,
            },
            16 => Edit::SetDocumentation {
                element: Element::Data(object),
                text: name,
            },
            17 => Edit::SetTime {
                node,
                text: self
                    .pick(&["", "1 month", "every day", "soon", "2030-01-31 12:00"])
                    .into(),
            },
            18 => {
                let kinds: [fn(String) -> Trigger; 4] = [
                    Trigger::Message,
                    Trigger::Signal,
                    Trigger::Condition,
                    Trigger::Error,
                ];
                Edit::SetTrigger {
                    node,
                    trigger: self.pick(&kinds)(name),
                }
            }
            _ => Edit::SetAccess {
                task: node,
                object,
                access: self.pick(&[Access::Read, Access::Write]),
                granted: self.random.u8(..4) > 0,
            },
        }
    }
}
