//! Compiles the contract and puts it on the chain.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use alloy_primitives::{Bytes, U256, keccak256};
use serde::Serialize;
use serde_json::{Value as Json, json};
use unbraid_solidity::{HOOKS_FILE, Interface, PROCESS_FILE};

use super::config::ChainConfig;
use super::contract::EthereumContract;
use super::node::{BlockTag, Node};
use super::transaction::{Message, Payer};
use super::{abi, deposits};
use crate::Error;
use crate::config::read_file;
use crate::crypto::Key;

const MAX_FILE_BYTES: usize = 64 << 20;

/// How long a deployment may take to be mined.
const PATIENCE: Duration = Duration::from_secs(900);

/// Where a contract is, as every party's configuration has to say.
#[derive(Debug, Clone, Serialize)]
#[serde(rename_all = "camelCase")]
#[non_exhaustive]
pub struct Deployment {
    /// Its address.
    pub contract: String,
    /// The block that holds its creation.
    pub from_block: u64,
}

/// The creation code from a folder of sources, a file of hex digits, or an artifact of Foundry or Hardhat.
pub(crate) fn bytecode(path: &Path, solc: &Path, interface: &Interface) -> Result<Bytes, Error> {
    if path.is_dir() {
        return compile(path, solc, interface);
    }
    let bytes = read_file(path, MAX_FILE_BYTES)?;
    let artifact: Json = serde_json::from_slice(&bytes).unwrap_or_default();
    let plain = String::from_utf8_lossy(&bytes);
    let digits = artifact["bytecode"]
        .as_str()
        .or(artifact["bytecode"]["object"].as_str());
    code(digits.unwrap_or(&plain))
        .ok_or_else(|| Error::new(format!("{} holds no bytecode", path.display())))
}

fn code(digits: &str) -> Option<Bytes> {
    digits
        .trim()
        .parse()
        .ok()
        .filter(|code: &Bytes| !code.is_empty())
}

fn compile(folder: &Path, solc: &Path, interface: &Interface) -> Result<Bytes, Error> {
    let mut sources = BTreeMap::new();
    for name in [PROCESS_FILE, HOOKS_FILE] {
        let bytes = read_file(&folder.join(name), MAX_FILE_BYTES)?;
        sources.insert(name, json!({ "content": String::from_utf8_lossy(&bytes) }));
    }
    let settings = json!({
        "optimizer": { "enabled": true, "runs": 200 },
        "outputSelection": { HOOKS_FILE: { "*": ["evm.bytecode.object"] } },
    });
    let output = run_solc(
        solc,
        folder,
        &json!({ "language": "Solidity", "sources": sources, "settings": settings }),
    )?;
    let mut errors = output["errors"].as_array().into_iter().flatten();
    if let Some(error) = errors.find(|error| error["severity"] == "error") {
        let message = error["formattedMessage"].as_str().unwrap_or_default();
        return Err(Error::new(format!(
            "the contract does not compile: {}",
            message.trim()
        )));
    }
    let contracts = output["contracts"][HOOKS_FILE]
        .as_object()
        .into_iter()
        .flatten();
    let deployable = contracts
        .filter_map(|(name, it)| Some((name, code(it["evm"]["bytecode"]["object"].as_str()?)?)));
    // The file keeps its contract's name when the process is renamed.
    let (named, others): (Vec<_>, Vec<_>) =
        deployable.partition(|(name, _)| **name == interface.contract_name);
    match (named.as_slice(), others.as_slice()) {
        ([(_, code)], _) | (_, [(_, code)]) => Ok(code.clone()),
        (_, []) => Err(Error::new(format!(
            "{HOOKS_FILE} has no contract that can be deployed; write the hooks that it lacks, and remove `abstract`"
        ))),
        _ => Err(Error::new(format!(
            "{HOOKS_FILE} has several contracts; compile it yourself, and pass the bytecode"
        ))),
    }
}

fn run_solc(solc: &Path, folder: &Path, input: &Json) -> Result<Json, Error> {
    let failed = |error: &dyn std::fmt::Display| {
        Error::new(format!(
            "cannot run {}: {error}; name the Solidity compiler with --solc",
            solc.display()
        ))
    };
    let mut command = Command::new(solc);
    command.args(["--standard-json", "--base-path"]).arg(folder);
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .map_err(|error| failed(&error))?;
    // It reads all of its input before it writes.
    let written = child
        .stdin
        .take()
        .map(|mut stdin| stdin.write_all(input.to_string().as_bytes()));
    let output = child.wait_with_output().map_err(|error| failed(&error))?;
    written.transpose().map_err(|error| failed(&error))?;
    // npm's solcjs prints a notice first.
    let start = output
        .stdout
        .iter()
        .position(|&byte| byte == b'{')
        .unwrap_or(0);
    serde_json::from_slice(&output.stdout[start..]).map_err(|_| failed(&"it printed no JSON"))
}

pub(crate) async fn deploy(
    config: &ChainConfig,
    interface: &Interface,
    key: &Key,
    data: Bytes,
) -> Result<Deployment, Error> {
    let node = Node::new(config)?;
    let token = config.token_for(interface)?;
    let call = Message {
        to: None,
        value: U256::ZERO,
        data: deposits::with_token(data, token),
    };
    let gas = node
        .estimate_gas(key.address, &call, BlockTag::Latest)
        .await;
    let gas = gas.map_err(abi::explained)?;
    let payer = Payer {
        node: &node,
        chain_id: node.chain_id().await?,
        address: key.address,
        fee_cap: config.max_fee_per_gas,
    };
    let transaction = payer.prepare(call, gas).await?;
    payer.afford(&transaction, &[]).await?;
    let signed = transaction.signed(key)?;
    let (hash, began) = (keccak256(&signed), Instant::now());
    node.send(&signed).await?;
    tracing::info!("sent the transaction {hash}");
    let receipt = loop {
        match node.receipt(hash).await {
            Ok(Some(receipt)) => break receipt,
            _ if began.elapsed() > PATIENCE => {
                return Err(Error::new(format!(
                    "the transaction {hash} is not mined yet; look it up before you deploy again"
                )));
            }
            _ => tokio::time::sleep(config.poll_interval()).await,
        }
    };
    let address = receipt
        .contract_address
        .filter(|_| !receipt.status.is_zero());
    let address = address.ok_or_else(|| Error::new(format!("the transaction {hash} failed")))?;
    EthereumContract::at(address, config, interface)?
        .check()
        .await?;
    Ok(Deployment {
        contract: address.to_string(),
        from_block: receipt.block_number.to(),
    })
}
