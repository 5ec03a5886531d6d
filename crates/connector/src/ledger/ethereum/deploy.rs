//! Compiles the contract and puts it on the chain.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use alloy_primitives::{Bytes, U256, keccak256};
use serde::Serialize;
use serde_json::{Value as Json, json};
use unbraid_onchain::Interface;
use unbraid_solidity::{HOOKS_FILE, PROCESS_FILE};

use super::config::ChainConfig;
use super::contract::EthereumContract;
use super::node::{BlockTag, Node, Receipt};
use super::payer::Payer;
use super::transaction::{Message, Transaction};
use super::{abi, deposits, evm_version};
use crate::Error;
use crate::config::read_file;
use crate::crypto::Key;
use crate::error::Fault;
use crate::ledger::At;

const MAX_FILE_BYTES: usize = 64 << 20;

/// How long a deployment may take to be mined.
const PATIENCE: Duration = Duration::from_secs(900);

/// How long the new contract may take to reach every node.
const CHECK_PATIENCE: Duration = Duration::from_secs(60);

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

/// How a folder of sources is compiled.
#[derive(Debug, Clone, Copy)]
pub struct Compiler<'a> {
    /// The program.
    pub solc: &'a Path,
    /// As solc spells it. Without one, solc takes its default.
    pub evm_version: Option<&'a str>,
}

/// The creation code from a folder of sources, a file of hex digits, or an artifact of Foundry or Hardhat.
pub(crate) fn bytecode(
    path: &Path,
    compiler: Compiler<'_>,
    interface: &Interface,
) -> Result<Bytes, Error> {
    if path.is_dir() {
        return compile(path, compiler, interface);
    }
    if compiler.evm_version.is_some() {
        return Err(Error::new(format!(
            "--evm-version needs a folder of sources, and {} is compiled already",
            path.display()
        )));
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

fn compile(folder: &Path, compiler: Compiler<'_>, interface: &Interface) -> Result<Bytes, Error> {
    let mut sources = BTreeMap::new();
    for name in [PROCESS_FILE, HOOKS_FILE] {
        let bytes = read_file(&folder.join(name), MAX_FILE_BYTES)?;
        sources.insert(name, json!({ "content": String::from_utf8_lossy(&bytes) }));
    }
    let mut settings = json!({
        "optimizer": { "enabled": true, "runs": 200 },
        "outputSelection": { HOOKS_FILE: { "*": ["evm.bytecode.object"] } },
    });
    if let Some(version) = compiler.evm_version {
        settings["evmVersion"] = version.into();
    }
    let output = run_solc(
        compiler.solc,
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
    evm_version::check(&node, &data).await?;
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
        config,
        key,
    };
    let snapshot = payer.snapshot().await?;
    let transaction = payer.price(&snapshot, call, gas);
    snapshot.afford(&transaction, &[])?;
    let receipt = mine(&payer, transaction).await?;
    let (hash, from_block) = (receipt.transaction_hash, receipt.block_number.to());
    let address = receipt
        .contract_address
        .filter(|_| !receipt.status.is_zero());
    let address = address.ok_or_else(|| Error::new(format!("the transaction {hash} failed")))?;
    let (contract, began) = (
        EthereumContract::at(address, config, interface)?,
        Instant::now(),
    );
    loop {
        match contract.check(At::Block(from_block)).await {
            // Another node than the one with the receipt may answer.
            Err(Fault::Transient(_)) if began.elapsed() < CHECK_PATIENCE => {
                tokio::time::sleep(config.poll_interval()).await;
            }
            Err(fault) => {
                return Err(Error::new(format!(
                    "{fault}; the transaction {hash} has created it"
                )));
            }
            Ok(()) => {
                return Ok(Deployment {
                    contract: address.to_string(),
                    from_block,
                });
            }
        }
    }
}

/// Sends a transaction, and raises its fees until a block has it.
async fn mine(payer: &Payer<'_>, mut transaction: Transaction) -> Result<Receipt, Error> {
    let first = payer.offer(&mut transaction).await?;
    tracing::info!("sent the transaction {first}");
    let (mut hashes, began, mut sent) = (vec![first], Instant::now(), Instant::now());
    while began.elapsed() < PATIENCE {
        for &hash in &hashes {
            if let Ok(Some(receipt)) = payer.node.receipt(hash).await {
                return Ok(receipt);
            }
        }
        if sent.elapsed() >= payer.config.resend_interval()
            && let Ok(snapshot) = payer.snapshot().await
        {
            payer.raise(&snapshot, &mut transaction);
            // The node may have taken it even if its answer is lost.
            let _ = payer.offer(&mut transaction).await;
            let hash = keccak256(transaction.signed(payer.key)?);
            if !hashes.contains(&hash) {
                tracing::info!("sent the transaction {hash} in its place");
                hashes.push(hash);
            }
            sent = Instant::now();
        }
        tokio::time::sleep(payer.config.poll_interval()).await;
    }
    Err(Error::new(format!(
        "the transaction {first} is not mined yet; look it and its replacements up before you deploy again"
    )))
}
