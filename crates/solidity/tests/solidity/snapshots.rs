//! The generated sources of a few models, kept so that a change to them can be read.

// The crate does no input or output, but its snapshots are files.
#![allow(clippy::disallowed_methods)]

use std::path::Path;

use crate::contract;

const MODELS: [(&str, &str); 8] = [
    (
        "coin",
        "Pay[buyer onChain w:price in:Escrow=price]; Judge[seller onChain delivers]; \
         xor[chain]{ Release[buyer onChain out:Escrow>seller] | Refund[chain onChain out:Escrow>buyer] }",
    ),
    (
        "token",
        "(currency tokenCent): Quote[seller onChain w:price]; Pay[buyer onChain r:price in:Escrow=price]; \
         Release[chain onChain out:Escrow>seller]",
    ),
    (
        "choice",
        "Offer[seller tracked w:terms/digest w:price/onChain]; Judge[buyer onChain r:price accepted]; \
         xor[chain]{ Pay[chain onChain w:receipt/onChain]; Ship[carrier] | - }",
    ),
    (
        "loop",
        "loop[chain]{ Draft[author tracked w:text/digest]; Review[editor tracked r:text again] }",
    ),
    (
        "parallel",
        "Order[buyer onChain]; par[chain]{ Pack[seller tracked] | Insure[insurer onChain] }",
    ),
    (
        "deadline",
        "Pay[buyer onChain w:price in:Escrow=price]; frame[chain delivery]{ Ship[seller tracked] }; \
         xor[chain]{ done: Release[chain onChain out:Escrow>seller] | late: Refund[chain onChain out:Escrow>buyer] }",
    ),
    (
        "retries",
        "loop[chain]{ frame[chain round]{ frame[chain answer]{ Quote[seller onChain w:price/onChain] }; \
         xor[chain]{ done: - | late@PT36H: - }; Confirm[buyer onChain] }; xor[chain]{ done: - | late@P7D: - }; \
         Again[chain onChain again repeats:round=late] }",
    ),
    (
        "waits",
        "Sign[buyer onChain]; par[chain]{ Cool[chain onChain @PT90M] | Opening[chain onChain @2030-01-31T12:00:00Z] }; \
         Ship[seller onChain]",
    ),
];

#[test]
fn the_sources_are_as_they_were() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/solidity/snapshots");
    for (name, model) in MODELS {
        let contract = contract(model);
        for (part, text) in [("Process", contract.process), ("Hooks", contract.hooks)] {
            let path = folder.join(format!("{name}.{part}.sol"));
            if std::env::var_os("UNBRAID_UPDATE").is_some() {
                std::fs::write(&path, &text).unwrap();
            }
            let kept = std::fs::read_to_string(&path).unwrap();
            assert!(
                kept == text,
                "{name}.{part}.sol differs: set UNBRAID_UPDATE, and read the diff"
            );
        }
    }
}
