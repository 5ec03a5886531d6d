//! Fingerprints the sources that go into the worker, and renders the manual.
//!
//! The worker's files have no hash in their names, and its messages follow the layout of Rust
//! types. The fingerprint gives each release's worker its own address, and lets a worker refuse
//! the page of another release.

mod render_manual;

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{env, fs, io};

const DOCS: &str = "../../docs";

const SOURCES: &[&str] = &[
    "src",
    "main.rs",
    "../static",
    "../../Cargo.lock",
    "../../examples",
    "../../crates/bpmn/src",
    "../../crates/chaincode/module",
    "../../crates/chaincode/src",
    "../../crates/diagram/src",
    "../../crates/export/src",
    "../../crates/model/src",
    "../../crates/onchain/src",
    "../../crates/plan/src",
    "../../crates/rules/src",
    "../../crates/solidity/src",
    "../../crates/targets/src",
    "../../crates/verify/src",
];

fn main() -> io::Result<()> {
    let mut hasher = DefaultHasher::new();
    for source in SOURCES.iter().map(Path::new).filter(|path| path.exists()) {
        println!("cargo::rerun-if-changed={}", source.display());
        hash_tree(source, &mut hasher)?;
    }
    println!("cargo::rerun-if-changed={DOCS}");
    let manual = render_manual::source(Path::new(DOCS))?;
    manual.hash(&mut hasher);
    let out = env::var_os("OUT_DIR").ok_or(io::ErrorKind::NotFound)?;
    fs::write(Path::new(&out).join("manual.rs"), manual)?;
    println!("cargo::rustc-env=UNBRAID_RELEASE={:016x}", hasher.finish());
    Ok(())
}

fn hash_tree(path: &Path, hasher: &mut DefaultHasher) -> io::Result<()> {
    if path.is_file() {
        fs::read(path)?.hash(hasher);
        return Ok(());
    }
    let mut entries = fs::read_dir(path)?
        .map(|entry| Ok(entry?.path()))
        .collect::<io::Result<Vec<_>>>()?;
    entries.sort();
    entries
        .iter()
        .try_for_each(|entry| hash_tree(entry, hasher))
}
