//! Where things are.

use std::env;
use std::path::{Path, PathBuf};

use anyhow::Result;

/// The repository's root.
pub(crate) fn root() -> PathBuf {
    // Cargo's word at run time still holds after the checkout has moved.
    let package = env::var_os("CARGO_MANIFEST_DIR").unwrap_or(env!("CARGO_MANIFEST_DIR").into());
    above(Path::new(&package), 2).unwrap_or_default()
}

/// Cargo's target folder, however it is configured: this program is `<target>/debug/xtask`.
pub(crate) fn target() -> PathBuf {
    let program = env::current_exe().ok();
    (program.and_then(|program| above(&program, 2))).unwrap_or_else(|| root().join("target"))
}

/// A built program, where `profile` is `debug` or `release`.
pub(crate) fn program(profile: &str, name: &str) -> PathBuf {
    let file = format!("{name}{}", env::consts::EXE_SUFFIX);
    target().join(profile).join(file)
}

/// Installed tools. They are outside the checkout, so that every clone shares them.
pub(crate) fn tools() -> PathBuf {
    let configured = env::var_os("XDG_CACHE_HOME").filter(|folder| !folder.is_empty());
    let cache = (configured.map(PathBuf::from))
        .or_else(|| Some(env::home_dir()?.join(".cache")))
        .unwrap_or_else(target);
    cache.join("unbraid").join("tools")
}

/// What a folder holds, by name.
pub(crate) fn entries(folder: &Path) -> Result<Vec<PathBuf>> {
    let paths = folder.read_dir()?.map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<Result<Vec<_>>>()?;
    paths.sort();
    Ok(paths)
}

fn above(path: &Path, levels: usize) -> Option<PathBuf> {
    path.ancestors().nth(levels).map(Path::to_owned)
}
