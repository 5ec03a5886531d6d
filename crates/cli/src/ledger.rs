//! The option `--ledger`.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use unbraid_export::Ledger;

#[derive(clap::Args)]
pub(crate) struct LedgerChoice {
    /// What runs the on-chain model
    #[arg(long, default_value = Ledger::default().keyword(), value_parser = parser())]
    pub(crate) ledger: Ledger,
}

fn parser() -> impl TypedValueParser<Value = Ledger> {
    let describe = |ledger: Ledger| PossibleValue::new(ledger.keyword()).help(ledger.label());
    PossibleValuesParser::new(Ledger::ALL.map(describe))
        .try_map(|word| Ledger::from_keyword(&word).ok_or("no such ledger"))
}
