//! What the connector asks of a ledger. Each folder here answers it for one kind.

mod call;
pub(crate) mod ethereum;
mod event;
pub(crate) mod fabric;

use std::pin::Pin;
use std::rc::Rc;
use std::time::{Duration, Instant};

use unbraid_model::ActorId;
use unbraid_onchain::Interface;
use unbraid_plan::{Object, Plan};

pub(crate) use self::call::{Argument, Call, CaseKey, Submission};
pub(crate) use self::event::{Event, EventKind, Page};
use crate::Error;
use crate::config::Config;
use crate::crypto::{Bytes32, Key, Salt};
use crate::error::Attempt;
use crate::parties::Parties;
use crate::store::{CaseId, Position, Store, Turn};
use crate::value::Value;

/// An attempt that is under way. Traits with `async fn` cannot be used as `dyn`.
pub(crate) type Pending<'a, T = ()> = Pin<Box<dyn Future<Output = Attempt<T>> + 'a>>;

/// The configured contract, unless the model has nothing on the chain. No request is made yet.
pub(crate) fn contract(config: &Config, plan: &Plan) -> Result<Option<Rc<dyn Contract>>, Error> {
    let Some(interface) = &plan.interface else {
        return Ok(None);
    };
    Ok(Some(match &config.fabric {
        Some(fabric) => Rc::new(fabric::Chaincode::new(fabric, interface)?),
        None => Rc::new(ethereum::EthereumContract::new(config.chain()?, interface)?),
    }))
}

/// The state that a view reads. A ledger that never takes a block back may read a later one.
#[derive(Clone, Copy)]
pub(crate) enum At {
    Block(u64),
    Latest,
}

/// What the contract holds of a digest.
pub(crate) struct DigestRecord {
    pub(crate) hash: Bytes32,
    /// The position of its last writer among the parties.
    pub(crate) writer: usize,
}

/// The running timer of a frame or a wait.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Timer {
    pub(crate) step: u32,
    /// In seconds since 1970.
    pub(crate) due: u64,
}

/// A deployed contract, and its views.
pub(crate) trait Contract {
    fn interface(&self) -> &Interface;

    /// The id that the contract derives for a case.
    fn case_id(&self, salt: Salt, parties: &Parties) -> CaseId;

    /// Fails for good if the ledger holds anything but the contract of this model.
    fn connect(self: Rc<Self>, member: Member) -> Pending<'static, Box<dyn Ledger>>;

    fn value<'a>(&'a self, case: CaseId, object: &'a Object, at: At) -> Pending<'a, Value>;

    fn digest<'a>(&'a self, case: CaseId, object: &'a Object, at: At) -> Pending<'a, DigestRecord>;

    /// Whether `actor` has begun the tracked task that step `start` opens, and not ended it.
    fn is_open<'a>(
        &'a self,
        case: CaseKey<'a>,
        start: u32,
        actor: &'a ActorId,
        at: At,
    ) -> Pending<'a, bool>;

    fn has_ended(&self, case: CaseId, at: At) -> Pending<'_, bool>;

    /// The numbers of the steps that participants could sign now.
    fn enabled_steps(&self, case: CaseId) -> Pending<'_, Vec<u32>>;

    /// The timer of a case that is due first.
    fn next_timer(&self, case: CaseId, at: At) -> Pending<'_, Option<Timer>>;

    /// The last run of a frame that has begun, and its deadline.
    fn last_run(&self, case: CaseId, frame: u32) -> Pending<'_, (u32, u64)>;

    /// Of the newest block, in seconds since 1970.
    fn time(&self) -> Pending<'_, u64>;

    /// The numbers of the frames around a step, outermost first.
    fn frames_around(&self, step: u32) -> &[u32] {
        let step = self.interface().steps.get(step as usize);
        step.map_or(&[], |step| &step.frames)
    }
}

/// The party for whom a running connector acts.
#[derive(Clone)]
pub(crate) struct Member {
    pub(crate) actor: ActorId,
    pub(crate) key: Rc<Key>,
    pub(crate) store: Rc<Store>,
}

/// How often things are tried on a ledger.
#[derive(Clone, Copy)]
pub(crate) struct Policy {
    /// Between two looks at something that will not announce itself.
    pub(crate) poll: Duration,
    /// After which a transaction is sent again.
    pub(crate) resend: Duration,
    /// How many of a turn's transactions may fail in a block. None if failures cost nothing.
    pub(crate) most_failures: Option<u32>,
}

/// One member's connection to a contract: its events, and the member's transactions.
///
/// A transaction is stored under its turn before it is sent. It is *settled* once a confirmed block
/// has decided its fate, and only then may its turn get another.
pub(crate) trait Ledger {
    /// Tells this contract from all others, on any ledger. Peers must agree on it.
    fn identity(&self) -> String;

    fn policy(&self) -> Policy;

    /// The next confirmed blocks, if there are any. A permanent fault ends the connector.
    fn next_page(&self, after: Option<Position>) -> Pending<'_, Option<Page>>;

    /// Returns when there may be another page. Unless that `is_awaited`, there is no hurry.
    fn wait_for_blocks(&self, is_awaited: bool) -> Pending<'_>;

    /// Tries a call out, stores its transaction and sends it. Does not wait for a block.
    fn submit<'a>(&'a self, submission: Submission<'a>) -> Pending<'a>;

    /// Does the same for a case's next timer. False if the ledger holds that nothing is due.
    fn fire_timer<'a>(
        &'a self,
        turn: &'a Turn,
        case: CaseKey<'a>,
        due_since: Instant,
    ) -> Pending<'a, bool>;

    /// Sends a turn's unsettled transaction again.
    fn resend<'a>(&'a self, turn: &'a Turn) -> Pending<'a>;

    /// Settles what the blocks up to `confirmed` have decided, and returns the cases of that. Their
    /// events are stored by now.
    fn settle(&self, confirmed: u64) -> Pending<'_, Vec<CaseId>>;

    /// Sees to transactions that take too long, also if no task waits for them any more.
    fn renew_overdue(&self) -> Pending<'_> {
        Box::pin(async { Ok(()) })
    }

    /// Takes back what was granted for steps that have become void.
    fn release_unused(&self) -> Pending<'_> {
        Box::pin(async { Ok(()) })
    }
}
