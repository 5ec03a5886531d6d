//! Fetches what the contract has paid out to us. No engine knows of it, and no step waits for it.

use std::collections::BTreeSet;
use std::rc::Rc;

use tokio::task::JoinSet;

use super::Site;
use super::transactions::transact;
use crate::Error;
use crate::error::{Attempt, Fault};
use crate::ledger::Call;
use crate::pacing::{Retry, doubled};
use crate::store::{CaseId, Credit, Span, Turn};

/// What withdrawals, and what holds them up, are recorded under. It is no XML name, so no step has it.
pub(crate) const WITHDRAWAL: &str = "(withdrawal)";

pub(super) async fn run(site: Rc<Site>) -> Result<(), Error> {
    let chain = site.chain()?;
    let (mut jobs, mut busy) = (JoinSet::new(), BTreeSet::new());
    let mut retry = Retry::default();
    loop {
        // The round is read together with the credit, or a withdrawal in between would be missed.
        let turns = (site.store.cases_with_credit())
            .and_then(|cases| cases.into_iter().map(|it| next_turn(&site, it)).collect());
        let turns: Vec<Turn> = match turns {
            Ok(turns) => turns,
            Err(fault) => {
                retry.failed("looking for credit", fault).await;
                continue;
            }
        };
        for turn in turns.into_iter().filter(|turn| busy.insert(turn.case)) {
            jobs.spawn_local(persist(Rc::clone(&site), turn));
        }
        tokio::select! {
            Some(ended) = jobs.join_next() => {
                busy.remove(&ended.map_err(Error::new)?);
            }
            () = chain.credited.notified() => {}
        }
    }
}

fn next_turn(site: &Site, case: CaseId) -> Attempt<Turn> {
    Ok(Turn {
        round: site
            .store
            .count_completions(Span::whole(case), Credit::Fetched.step())?
            + 1,
        ..Turn::first(case, &WITHDRAWAL.into())
    })
}

/// There is no task to raise an incident on, so even a lasting failure is tried again.
async fn persist(site: Rc<Site>, turn: Turn) -> CaseId {
    let (mut retry, mut failures) = (Retry::default(), 0);
    while let Err(fault) = withdraw(&site, &turn).await {
        site.obstructed(&turn, &fault.to_string());
        match (fault, &site.chain) {
            (Fault::Permanent(_), Some(chain)) => {
                tokio::time::sleep(doubled(chain.policy.resend, failures)).await;
                failures += 1;
            }
            _ => retry.pause().await,
        }
    }
    tracing::info!(case = %turn.case, "fetched our credit");
    turn.case
}

async fn withdraw(site: &Site, turn: &Turn) -> Attempt {
    let store = &site.store;
    let done = || {
        store.completion(
            Span::whole(turn.case),
            Credit::Fetched.step(),
            None,
            turn.round,
        )
    };
    transact(site, turn, done, || Ok(Call::Withdraw)).await?;
    store.clear_obstacle(turn.case, &turn.step)
}
