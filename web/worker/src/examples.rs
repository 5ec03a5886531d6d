//! The worked examples that the page offers.

use unbraid_model::Global;

use crate::stored;

/// One entry of the page's menu.
pub struct Example {
    /// Its file in `examples/`, without the extension.
    pub stem: &'static str,
    /// The name of its process.
    pub name: &'static str,
    /// What sets it apart, in a few words.
    pub shows: &'static str,
}

macro_rules! examples {
    ($($stem:literal, $name:literal, $shows:literal;)+) => {
        /// All of them. The page opens on the first.
        pub const EXAMPLES: &[Example] = &[$(Example { stem: $stem, name: $name, shows: $shows }),+];

        /// An example's BPMN file. Being apart from the list, the files stay out of the page.
        pub fn source(stem: &str) -> Option<&'static [u8]> {
            match stem {
                $($stem => Some(include_bytes!(concat!("../../../examples/", $stem, ".bpmn"))),)+
                _ => None,
            }
        }
    };
}

examples! {
    "procurement", "Procurement", "a loop, digests";
    "procurement-deadlines", "Procurement with deadlines", "a deposit, deadlines";
    "escrow", "Escrow", "money without Solidity";
    "supply-chain", "Supply chain", "all on-chain";
    "incident-escalation", "Incident escalation", "nested decisions";
    "insurance-claim", "Insurance claim", "decision tables";
    "letter-of-credit", "Letter of credit", "parallel work";
    "article-review", "Article review", "no chain";
}

/// The first example, read ahead of time so that it shows before any worker has loaded.
pub fn first() -> Option<Global> {
    stored::decode(include_str!("first-example.jsonl"))
        .ok()
        .map(|(_, model)| model)
}

/// The business logic that comes with an example. After an edit it might no longer compile.
pub(crate) fn hooks(model: &Global) -> Option<&'static str> {
    (first()? == *model).then_some(include_str!("../../../examples/procurement/Hooks.sol"))
}
