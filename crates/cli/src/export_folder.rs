//! Puts an export into a folder that may hold an earlier one, and the user's own files.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use unbraid_bpmn::MAX_FILE_BYTES;
use unbraid_export::{Inventory, is_editable};
use unbraid_targets::{GENERATED_HEADER_BYTES, GeneratedFile, is_generated, paths};

use crate::output::{Output, head_of};
use crate::report::Report;

/// The changes to make, and the user's files that stay in the place of exported ones.
pub(crate) fn changes(
    files: Vec<GeneratedFile>,
    out: &Path,
) -> Result<(Output, Vec<PathBuf>), Report> {
    let earlier = contents(&out.join(paths::INVENTORY)).and_then(|it| Inventory::read(&it));
    let is_untouched = |path: &str| {
        let found = earlier.as_ref().zip(contents(&out.join(path)));
        found.is_some_and(|(earlier, contents)| earlier.has(path, &contents))
    };
    let (mut output, mut kept) = (Output::default(), Vec::new());

    let needed: BTreeSet<&str> = files.iter().map(|(path, _)| path.as_str()).collect();
    let listed = earlier.iter().flat_map(Inventory::paths);
    for path in listed.filter(|path| !needed.contains(path) && is_untouched(path)) {
        output.remove_with_empty_folders(out, path);
    }
    if earlier.is_some() && !needed.contains(paths::INVENTORY) {
        output.remove_with_empty_folders(out, paths::INVENTORY);
    }

    for (path, new) in files {
        let file = out.join(&path);
        // A link counts even if it leads nowhere.
        let is_the_users = is_editable(&path)
            && file.symlink_metadata().is_ok()
            && !is_untouched(&path)
            && contents(&file).is_none_or(|old| old != new);
        match is_the_users {
            true => kept.push(file),
            false => output.write(file, new),
        }
    }
    for folder in paths::WITH_NOTICES {
        output.remove_stale(&out.join(folder), |file| has_notice(file, out))?;
    }
    Ok((output, kept))
}

/// None for a link, which is never ours, and for whatever else is no plain file.
fn contents(file: &Path) -> Option<Vec<u8>> {
    let is_plain = |it: &fs::Metadata| it.is_file() && it.len() <= 16 * MAX_FILE_BYTES as u64;
    file.symlink_metadata().ok().filter(is_plain)?;
    fs::read(file).ok()
}

fn has_notice(file: &Path, out: &Path) -> bool {
    let parts = file.strip_prefix(out).unwrap_or(file).iter();
    let parts: Vec<_> = parts.map(|part| part.to_string_lossy()).collect();
    is_generated(&parts.join("/"), &head_of(file, GENERATED_HEADER_BYTES))
}
