//! What each node takes, who decides in it, and how the interface describes it.

use rustc_hash::FxHashSet;
use unbraid_model::table::{Test, TypedRow, TypedTable};
use unbraid_model::{ActorId, GeneratedKind, Leaf, Outcome, Payment, Repeat, Step};

use super::{Values, Vocabulary};
use crate::flow::{Node, Role};
use crate::names::{Name, Scope};
use crate::{Argument, Call, Carried, Error, StepKind};

/// A node, and what the contract does there.
pub struct Planned<'a> {
    /// Its place in the flow.
    pub node: Node<'a>,
    /// The name of its function, and the stem of its hook's.
    pub name: Name,
    /// What the interface calls its role.
    pub kind: StepKind,
    /// The position of the party who calls it, if anybody does.
    pub caller: Option<usize>,
    /// What it writes or decides, as far as the model cannot say.
    pub values: Values,
    /// Set where the model does say what it decides.
    pub decider: Option<Decider<'a>>,
    /// What it pays.
    pub transfer: Option<Transfer>,
}

/// A payment, in the contract's names.
pub enum Transfer {
    /// Into a deposit.
    In {
        /// The deposit's name.
        deposit: String,
        /// A field of the case's data.
        amount: String,
    },
    /// Out of a deposit.
    Out {
        /// The deposit's name.
        deposit: String,
        /// A position among the parties.
        receiver: usize,
    },
}

impl Transfer {
    fn of(payment: &Payment, words: &Vocabulary) -> Option<Self> {
        let deposit = words.money.as_ref()?.member(payment.deposit())?;
        Some(match payment {
            Payment::In { amount, .. } => {
                let amount = words.object(amount.as_ref()?)?.name.clone();
                Self::In { deposit, amount }
            }
            Payment::Out { to, .. } => {
                let receiver = words.party(to)?;
                Self::Out { deposit, receiver }
            }
        })
    }
}

fn payment_of<'a>(node: &Node<'a>) -> Option<&'a Payment> {
    match node.leaf()? {
        Step::Task(task) => task.payment.as_ref(),
        Step::Generated(_) => None,
    }
}

/// How the model decides for a step.
pub enum Decider<'a> {
    /// By the case's data.
    Table(TypedTable),
    /// By an earlier decision.
    Repeat(&'a Repeat),
}

/// Whether a row matches whatever the data, so that no later row is reached.
pub fn passes_all(row: &TypedRow) -> bool {
    row.tests.iter().all(|test| *test == Test::Any)
}

/// The decision of an on-chain rule task.
pub(super) fn rule_of<'a>(node: &Node<'a>) -> Option<&'a unbraid_model::Decision> {
    match node.leaf()? {
        Step::Task(task) => task.decision.as_ref(),
        Step::Generated(_) => None,
    }
}

impl<'a> Planned<'a> {
    pub(super) fn new(
        node: Node<'a>,
        name: Name,
        words: &Vocabulary<'a>,
        types: &mut Scope,
    ) -> Result<Self, Error> {
        let id = node.id;
        Self::of_consistent(node, name, words, types).ok_or_else(|| Error::Inconsistent(id.clone()))
    }

    /// Looks up all that printing will, so that printing cannot fail.
    fn of_consistent(
        node: Node<'a>,
        name: Name,
        words: &Vocabulary<'a>,
        types: &mut Scope,
    ) -> Option<Self> {
        let outcomes = node.decision().and_then(|id| words.decisions.get(id));
        let rule = rule_of(&node);
        let decider = match (
            rule.and_then(|it| it.table.as_ref()),
            rule.and_then(|it| it.repeats.as_ref()),
        ) {
            (Some(table), _) => {
                let table = table
                    .typed_by(|id| Some(words.object(id)?.object.data_type))
                    .ok()?;
                let rows = table.rows.iter().map(|row| &row.outcome);
                for outcome in rows.chain([&table.default]) {
                    outcomes?.position(outcome)?;
                }
                Some(Decider::Table(table))
            }
            (None, Some(repeat)) => {
                words.decisions.get(&repeat.decision)?;
                Some(Decider::Repeat(repeat))
            }
            (None, None) => None,
        };

        if let Role::Frame { late, .. } = node.role {
            outcomes?.position(&Outcome::done())?;
            outcomes?.position(late)?;
        }

        let mut members = Vec::new();
        let mut caller = None;
        if let Some(step) = node.leaf().map(Leaf::view) {
            let mut seen = FxHashSet::default();
            for id in step.writes().iter().filter(|id| seen.insert(*id)) {
                let stored = words.object(id)?;
                let value = match stored.is_digest() {
                    true => Carried::Hash(id.clone()),
                    false => Carried::Data(id.clone()),
                };
                let abi_type = stored.abi_type();
                members.push((argument(&stored.name, value, abi_type), abi_type.to_owned()));
            }
            if let (Some(outcomes), None) = (outcomes, &decider) {
                let type_name = outcomes.decision.type_name.clone();
                members.push((argument("outcome", Carried::Outcome, "uint8"), type_name));
            }
            if !node.is_automatic() {
                caller = Some(words.party(step.actor())?);
            }
        }
        let transfer = match payment_of(&node) {
            Some(payment) => Some(Transfer::of(payment, words)?),
            None => None,
        };
        Some(Self {
            kind: kind_of(&node)?,
            transfer,
            values: Values::new(members, &name, types),
            node,
            name,
            caller,
            decider,
        })
    }

    /// An on-chain task has one. The end of a tracked task has one if there is anything to check.
    pub fn has_hook(&self) -> bool {
        self.kind == StepKind::Task || (self.kind == StepKind::End && !self.values.is_empty())
    }

    /// Whether the hook is handed the values.
    pub fn hook_takes_values(&self) -> bool {
        !self.node.is_automatic()
    }

    /// Whether the hook returns the values. An engine has acted on a tracked task's already.
    pub fn hook_gives_values(&self) -> bool {
        self.kind == StepKind::Task && !self.values.is_empty()
    }

    /// Whether only the user can say what it writes or decides.
    pub fn hook_is_required(&self) -> bool {
        self.hook_gives_values() && !self.hook_takes_values()
    }

    /// Whether it writes, decides or pays anything. Otherwise its hook is all there is to it.
    pub fn has_effects(&self) -> bool {
        !self.values.is_empty() || self.decider.is_some() || self.transfer.is_some()
    }

    /// Whether its sender pays a deposit in.
    pub fn pays_in(&self) -> bool {
        matches!(self.transfer, Some(Transfer::In { .. }))
    }

    pub(super) fn describe(&self, number: u32, case_type: &str, words: &Vocabulary) -> crate::Step {
        let leaf = self.node.leaf();
        let function = self.name.camel();
        let decision = self.node.decision().and_then(|id| words.decisions.get(id));
        let mut parameters = match self.node.frames.len() {
            0 => String::new(),
            depth => format!(",uint32[{depth}]"),
        };
        parameters += &self.values.signature();
        if self.pays_in() && words.pays_in_token() {
            parameters += ",uint256";
        }
        crate::Step {
            number,
            node: self.node.id.clone(),
            name: self.node.label.clone(),
            kind: self.kind,
            actor: leaf.map_or_else(ActorId::chain, |it| it.view().actor().clone()),
            tracked_task: leaf.and_then(|step| match step {
                Step::Generated(generated) => match &generated.kind {
                    GeneratedKind::Start { task } | GeneratedKind::End { task } => {
                        Some(task.clone())
                    }
                    _ => None,
                },
                Step::Task(_) => None,
            }),
            reads: leaf
                .map(|it| it.view().reads().to_vec())
                .unwrap_or_default(),
            decision: decision.map(|it| it.decision.clone()),
            announced_by: self.node.announcer.map(|position| position as u32),
            call: (!self.node.is_automatic()).then(|| Call {
                signature: format!("{function}({case_type}{parameters})"),
                function,
                arguments: self.values.arguments(),
                bundled: self.values.bundle.is_some(),
                payable: self.kind == StepKind::Task,
            }),
            hook: None,
            payment: payment_of(&self.node).cloned(),
            frames: self.node.frames.iter().map(|it| *it as u32).collect(),
            time: self.node.time(),
        }
    }
}

fn argument(name: &str, value: Carried, abi_type: &str) -> Argument {
    Argument {
        name: name.to_owned(),
        value,
        abi_type: abi_type.to_owned(),
    }
}

fn kind_of(node: &Node) -> Option<StepKind> {
    Some(match node.role {
        Role::Start => StepKind::ProcessStart,
        Role::Leaf(Step::Task(_)) => StepKind::Task,
        Role::Leaf(Step::Generated(generated)) => match generated.kind {
            GeneratedKind::Start { .. } => StepKind::Start,
            GeneratedKind::End { .. } => StepKind::End,
            GeneratedKind::Oracle => StepKind::Oracle,
            _ => return None,
        },
        Role::Milestone => StepKind::Milestone,
        Role::Fork => StepKind::ParallelSplit,
        Role::Join { .. } => StepKind::ParallelJoin,
        Role::Choice {
            ends_loop: true, ..
        } => StepKind::LoopEnd,
        Role::Choice { .. } => StepKind::ExclusiveSplit,
        Role::FrameStart { .. } => StepKind::FrameStart,
        Role::FrameEnd => StepKind::FrameEnd,
        Role::Frame { .. } => StepKind::Frame,
        Role::WaitStart => StepKind::WaitStart,
        Role::Wait { .. } => StepKind::Wait,
        Role::End => StepKind::ProcessEnd,
    })
}
