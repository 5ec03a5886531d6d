//! Prices an account's transactions, and finds a price that its node takes.

use alloy_primitives::{Address, B256, U128, U256, keccak256};

use super::config::{ChainConfig, Wei};
use super::fees::Fees;
use super::node::{BlockTag, Header, Node};
use super::refusal::Reason;
use super::transaction::{Message, Transaction, ether};
use crate::crypto::Key;
use crate::error::{Attempt, Fault};

/// The most gas that one transaction may have (EIP-7825).
const GAS_CAP: u64 = 1 << 24;

/// How often one offer is priced anew. Doubling gets from 0 to 1,000 gwei within that.
const MOST_OFFERS: u32 = 32;

pub(super) struct Payer<'a> {
    pub(super) node: &'a Node,
    pub(super) config: &'a ChainConfig,
    pub(super) chain_id: u64,
    pub(super) key: &'a Key,
}

/// An account and the market, as of one block.
pub(super) struct Snapshot {
    address: Address,
    block: Header,
    market: Fees,
    balance: U256,
    /// How many of its transactions are in blocks.
    pub(super) mined: u64,
    /// Those, and the ones that the node holds.
    sent: u64,
}

impl Payer<'_> {
    pub(super) async fn snapshot(&self) -> Attempt<Snapshot> {
        let (node, address) = (self.node, self.key.address);
        let block = node.header(BlockTag::Latest).await?;
        let at = BlockTag::Number(block.number.to());
        let (market, balance, mined, sent) = tokio::try_join!(
            node.fees(&block),
            node.balance(address, at),
            node.nonce(address, at),
            node.nonce(address, BlockTag::Pending),
        )?;
        let floor = self.config.min_fee_per_gas.0.saturating_to();
        Ok(Snapshot {
            address,
            block,
            market: market.with_bid_of_at_least(floor),
            balance,
            mined,
            sent: sent.max(mined),
        })
    }

    /// Prices a call that needs about so much gas.
    pub(super) fn price(&self, now: &Snapshot, call: Message, estimate: u64) -> Transaction {
        // A parallel branch may end first, and leave this transaction the join and what follows.
        let gas = estimate.saturating_add(estimate / 4 + 100_000);
        Transaction {
            chain_id: self.chain_id,
            nonce: now.sent,
            gas: gas.min(GAS_CAP).min(now.block.gas_limit.to()).max(estimate),
            fees: now.market.capped(self.config.max_fee_per_gas),
            call,
            priced_at: now.block.number.to(),
        }
    }

    /// Raises the fees of a transaction that waits, if that may help and can be paid.
    pub(super) fn raise(&self, now: &Snapshot, transaction: &mut Transaction) {
        let (block, cap) = (now.block.number.to(), self.config.max_fee_per_gas);
        // One that the node has lost was not outbid, and is offered again as it is.
        let was_passed_over = block > transaction.priced_at && transaction.nonce < now.sent;
        let Some(fees) = transaction.fees.raised(now.market, cap, was_passed_over) else {
            return;
        };
        let raised = Transaction {
            fees,
            priced_at: block,
            ..transaction.clone()
        };
        if raised.cost() <= now.balance {
            tracing::info!(nonce = raised.nonce, "raising the fees of a transaction");
            *transaction = raised;
        }
    }

    /// Sends a transaction, with other fees if the node asks for them. Returns its hash, also if the
    /// node has it already, or another with its nonce.
    pub(super) async fn offer(&self, transaction: &mut Transaction) -> Attempt<B256> {
        let (mut cap, mut offers) = (self.config.max_fee_per_gas, 1);
        loop {
            let signed = transaction.signed(self.key)?;
            let Err(error) = self.node.send(&signed).await else {
                return Ok(keccak256(signed));
            };
            let fees = match error.reason() {
                Some(Reason::NonceTaken) => return Ok(keccak256(signed)),
                Some(Reason::Underpriced(Some(minimum))) => {
                    transaction.fees.with_bid_of_at_least(minimum)
                }
                Some(Reason::Underpriced(None)) => transaction.fees.doubled(),
                Some(Reason::AboveFeeCap(total)) => {
                    let per_gas = total / U256::from(transaction.gas.max(1));
                    let latest = self.node.header(BlockTag::Latest).await?;
                    // The node would take it, and never mine it.
                    if per_gas.saturating_to::<U128>() < latest.base_fee() {
                        return Err(error.into());
                    }
                    cap = Some(Wei(cap.map_or(per_gas, |Wei(cap)| cap.min(per_gas))));
                    transaction.fees
                }
                _ => return Err(error.into()),
            };
            if fees.capped(cap) == transaction.fees || offers == MOST_OFFERS {
                return Err(error.into());
            }
            (transaction.fees, offers) = (fees.capped(cap), offers + 1);
        }
    }
}

impl Snapshot {
    /// Makes sure that the account can pay for a transaction, and for its `pending` ones.
    pub(super) fn afford(&self, transaction: &Transaction, pending: &[Transaction]) -> Attempt {
        let cost = transaction.cost();
        let shortfall = |with: &str| {
            let (cost, balance) = (ether(cost), ether(self.balance));
            format!(
                "the transaction needs up to {cost}, and {} has {balance}{with}",
                self.address
            )
        };
        if self.balance < cost {
            return Err(Fault::Permanent(shortfall("")));
        }
        if self.balance < (pending.iter()).fold(cost, |sum, it| sum.saturating_add(it.cost())) {
            return Err(Fault::Transient(shortfall(
                ", which its pending transactions may need",
            )));
        }
        Ok(())
    }
}
