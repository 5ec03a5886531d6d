//! What an export wrote for the parties, so that the next one can tell its files from the user's.
//!
//! These files cannot all carry a notice: the contract must be the same bytes for every party.

use std::collections::BTreeMap;

use unbraid_targets::{GeneratedFile, paths};

use crate::Sources;

const HEADER: &str = "Unbraid's list of exported files, version 1: CRC-32, size, path.";

/// The checksum and size of each file, by its path.
#[derive(Debug, Default)]
pub struct Inventory(BTreeMap<String, String>);

impl Inventory {
    pub(crate) fn of(files: &[GeneratedFile]) -> Self {
        let entry = |(path, contents): &GeneratedFile| (path.clone(), stamp(contents));
        Self(files.iter().map(entry).collect())
    }

    pub(crate) fn to_file(&self) -> GeneratedFile {
        let lines = (self.0.iter()).map(|(path, stamp)| format!("{stamp}\t{path}\n"));
        let text = format!("{HEADER}\n{}", lines.collect::<String>());
        (paths::INVENTORY.to_owned(), text.into_bytes())
    }

    /// The list in a file, if it is one. A line about a place that no export writes to is ignored.
    pub fn read(contents: &[u8]) -> Option<Self> {
        let text = String::from_utf8_lossy(contents);
        let mut lines = text.trim_start_matches('\u{feff}').lines();
        lines.next().filter(|first| *first == HEADER)?;
        let entries = lines.filter_map(|line| line.split_once('\t'));
        let entries = entries.filter(|(_, path)| could_be_listed(path));
        let entries = entries.map(|(stamp, path)| (path.to_owned(), stamp.to_owned()));
        Some(Self(entries.collect()))
    }

    /// The path of every listed file.
    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// Whether a file is still as the export wrote it.
    pub fn has(&self, path: &str, contents: &[u8]) -> bool {
        self.0.get(path).is_some_and(|it| *it == stamp(contents))
    }
}

/// Whether users are meant to change this file of an export. Once they have, it is theirs.
pub fn is_editable(path: &str) -> bool {
    let in_party = path.strip_prefix(paths::PARTIES).and_then(|rest| {
        let (_stem, path) = rest.strip_prefix('/')?.split_once('/')?;
        Some(path)
    });
    let editable = [
        paths::README,
        paths::CONFIGURATION,
        paths::TRIAL_SCRIPT,
        paths::TRIAL_ANSWERS,
    ];
    let is_users_source = |path: &str| {
        let in_folder = path.strip_prefix("trial/").unwrap_or(path).split_once('/');
        in_folder.is_some_and(|(_folder, file)| Sources::is_users(file))
    };
    path == paths::README
        || in_party.is_some_and(|it| editable.contains(&it) || is_users_source(it))
}

fn stamp(contents: &[u8]) -> String {
    format!("{:08x} {}", crc32fast::hash(contents), contents.len())
}

fn could_be_listed(path: &str) -> bool {
    let is_plain = |part: &str| !matches!(part, "" | "." | "..") && !part.contains(['\\', ':']);
    let is_below_parties = path
        .split_once('/')
        .is_some_and(|it| it.0 == paths::PARTIES);
    path == paths::README || (is_below_parties && path.split('/').all(is_plain))
}
