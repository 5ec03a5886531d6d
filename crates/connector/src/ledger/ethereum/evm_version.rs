//! Whether a network's rules have every instruction of some bytecode.
//!
//! A deployment runs only the constructor. So it can succeed, and leave a contract whose steps fail.

use alloy_primitives::Bytes;

use super::node::Node;
use super::refusal::NodeError;
use crate::Error;
use crate::error::Fault;

/// A version of the EVM that has added instructions.
struct Version {
    /// As solc spells it.
    name: &'static str,
    opcodes: &'static [u8],
    /// Code that runs one of them.
    probe: &'static [u8],
}

/// The oldest that is supported.
const OLDEST: &str = "berlin";

const VERSIONS: [Version; 4] = [
    // BASEFEE
    Version {
        name: "london",
        opcodes: &[0x48],
        probe: &[0x48],
    },
    // PUSH0
    Version {
        name: "shanghai",
        opcodes: &[0x5f],
        probe: &[0x5f],
    },
    // BLOBHASH, BLOBBASEFEE, TLOAD, TSTORE, MCOPY
    Version {
        name: "cancun",
        opcodes: &[0x49, 0x4a, 0x5c, 0x5d, 0x5e],
        probe: &[0x5f, 0x5f, 0x5f, 0x5e],
    },
    // CLZ
    Version {
        name: "osaka",
        opcodes: &[0x1e],
        probe: &[0x5f, 0x1e],
    },
];

/// The instructions of the constructor and of the contract. solc ends each of the two with INVALID,
/// and what follows is data.
fn opcodes(code: &[u8]) -> Vec<u8> {
    const PUSH0: u8 = 0x5f;
    const PUSH32: u8 = 0x7f;
    const INVALID: u8 = 0xfe;
    let (mut found, mut position, mut ends) = (Vec::new(), 0, 0);
    while let Some(&opcode) = code.get(position).filter(|_| ends < 2) {
        found.push(opcode);
        ends += u8::from(opcode == INVALID);
        position += match opcode {
            PUSH0..=PUSH32 => 1 + usize::from(opcode - PUSH0),
            _ => 1,
        };
    }
    found
}

/// How many of the versions the code needs.
fn needed(code: &[u8]) -> usize {
    let used = opcodes(code);
    let is_used = |version: &Version| version.opcodes.iter().any(|it| used.contains(it));
    VERSIONS
        .iter()
        .rposition(is_used)
        .map_or(0, |last| last + 1)
}

/// Fails if the node refuses an instruction of `code`.
pub(super) async fn check(node: &Node, code: &[u8]) -> Result<(), Error> {
    let needed = &VERSIONS[..needed(code)];
    let runs = async |code: &'static [u8]| match node.run(Bytes::from_static(code)).await {
        Ok(()) => Ok(true),
        Err(NodeError::Refused { .. }) => Ok(false),
        Err(error) => Err(Fault::from(error)),
    };
    let Some(newest) = needed.last() else {
        return Ok(());
    };
    // A node that refuses even STOP tells nothing about its rules.
    if runs(newest.probe).await? || !runs(&[0]).await? {
        return Ok(());
    }
    let mut supported = OLDEST;
    for version in needed {
        if !runs(version.probe).await? {
            break;
        }
        supported = version.name;
    }
    match supported == newest.name {
        true => Ok(()),
        false => Err(Error::new(format!(
            "the bytecode has instructions of the EVM version {}, and this network has only those of \
             {supported}. Compile for that: pass the folder of sources with `--evm-version {supported}`, \
             or set evmVersion in your own build",
            newest.name
        ))),
    }
}

#[cfg(test)]
mod tests {
    use alloy_primitives::hex;

    use super::*;

    #[test]
    fn only_instructions_count_and_neither_constants_nor_metadata() {
        for (code, versions) in [
            (&hex!("605f fe 615e1e fe 5e")[..], 0),
            (&hex!("48"), 1),
            (&hex!("5f fe 00 fe 1e"), 2),
            (&hex!("5f 60fe fe 5e fe"), 3),
            (&hex!("7f"), 0),
        ] {
            assert_eq!(needed(code), versions, "{code:x?}");
        }
    }
}
