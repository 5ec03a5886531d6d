//! How the loops wake each other. A signal only says that the database is worth another look.

use std::cell::RefCell;
use std::collections::BTreeMap;

use tokio::sync::{Notify, watch};
use unbraid_model::ActorId;

use crate::store::CaseId;

pub(super) struct Signals {
    /// The inbox has grown, or an instance has moved on.
    pub(super) inbox: Notify,
    pub(super) outbox: BTreeMap<ActorId, Notify>,
    /// Something has begun to wait for a case.
    pub(super) watched: Notify,
    cases: RefCell<BTreeMap<CaseId, watch::Sender<()>>>,
}

/// Hears of every change to one case from its creation on.
pub(super) struct CaseWatch<'a> {
    signals: &'a Signals,
    case: CaseId,
    receiver: watch::Receiver<()>,
}

impl Signals {
    pub(super) fn new<'a>(peers: impl Iterator<Item = &'a ActorId>) -> Self {
        Self {
            inbox: Notify::new(),
            outbox: peers.map(|peer| (peer.clone(), Notify::new())).collect(),
            watched: Notify::new(),
            cases: RefCell::default(),
        }
    }

    pub(super) fn watch(&self, case: CaseId) -> CaseWatch<'_> {
        let receiver = self.cases.borrow_mut().entry(case).or_default().subscribe();
        self.watched.notify_waiters();
        CaseWatch {
            signals: self,
            case,
            receiver,
        }
    }

    pub(super) fn is_any_case_watched(&self) -> bool {
        !self.cases.borrow().is_empty()
    }

    pub(super) fn changed(&self, case: CaseId) {
        if let Some(sender) = self.cases.borrow().get(&case) {
            sender.send_replace(());
        }
    }

    /// For a change that may concern anything that is under way in a case.
    pub(super) fn wake_all(&self, case: CaseId) {
        self.changed(case);
        self.inbox.notify_one();
        self.outbox.values().for_each(Notify::notify_one);
    }
}

impl CaseWatch<'_> {
    pub(super) async fn changed(&mut self) {
        // The sender lives as long as any watch.
        let _ = self.receiver.changed().await;
    }
}

impl Drop for CaseWatch<'_> {
    fn drop(&mut self) {
        let mut cases = self.signals.cases.borrow_mut();
        if cases
            .get(&self.case)
            .is_some_and(|sender| sender.receiver_count() == 1)
        {
            cases.remove(&self.case);
        }
    }
}
