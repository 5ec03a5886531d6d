//! Changes to the user's files that happen all together or not at all.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use crate::console;
use crate::report::Report;

/// Files to write and to remove. Nothing happens before [`Output::commit`].
#[derive(Default)]
pub(crate) struct Output {
    writes: Vec<(PathBuf, Vec<u8>)>,
    removals: Vec<PathBuf>,
    /// Those to remove if they end up empty.
    folders: BTreeSet<PathBuf>,
}

impl Output {
    /// Creates or replaces a file, and creates the folders above it.
    pub(crate) fn write(&mut self, path: impl Into<PathBuf>, contents: impl Into<Vec<u8>>) {
        self.writes.push((path.into(), contents.into()));
    }

    /// Removes a file, and the folders between it and `root` that hold nothing else.
    pub(crate) fn remove_with_empty_folders(&mut self, root: &Path, relative: &str) {
        self.removals.push(root.join(relative));
        let above = Path::new(relative).ancestors().skip(1);
        let above = above.filter(|folder| !folder.as_os_str().is_empty());
        self.folders.extend(above.map(|folder| root.join(folder)));
    }

    /// Removes the files of a folder that an earlier run wrote and this one does not. Call it
    /// after the last [`Output::write`]. Links and sub-folders are never ours.
    pub(crate) fn remove_stale(
        &mut self,
        folder: &Path,
        is_ours: impl Fn(&Path) -> bool,
    ) -> Result<(), Report> {
        if !folder.is_dir() {
            return Ok(());
        }
        let written: BTreeSet<&PathBuf> = self.writes.iter().map(|(path, _)| path).collect();
        for entry in folder.read_dir().map_err(failed("list", folder))? {
            let entry = entry.map_err(failed("list", folder))?;
            let is_file = entry.file_type().is_ok_and(|kind| kind.is_file());
            let path = entry.path();
            if is_file && !written.contains(&path) && is_ours(&path) {
                self.removals.push(path);
            }
        }
        self.removals.sort();
        Ok(())
    }

    /// A line for each file, to print once the changes are made.
    pub(crate) fn summary(&self) -> String {
        let written = self.writes.iter().map(|(path, _)| ("Wrote", path));
        let removed = self.removals.iter().map(|path| ("Removed", path));
        let line = |(verb, path): (_, &PathBuf)| format!("{verb} {}", console::path(path));
        written
            .chain(removed)
            .map(line)
            .collect::<Vec<_>>()
            .join("\n")
    }

    /// Every file that will change.
    pub(crate) fn paths(&self) -> impl Iterator<Item = &Path> {
        let written = self.writes.iter().map(|(path, _)| path);
        written.chain(&self.removals).map(PathBuf::as_path)
    }

    /// Makes all changes. After an error, everything is as it was.
    pub(crate) fn commit(self) -> Result<(), Report> {
        let mut journal = Journal::default();
        let result = self.apply(&mut journal);
        if result.is_err() {
            journal.undo();
        }
        journal.clean_up();
        for folder in self.folders.iter().rev().filter(|_| result.is_ok()) {
            let _ = fs::remove_dir(folder);
        }
        result
    }

    fn apply(&self, journal: &mut Journal) -> Result<(), Report> {
        // What is slow and likely to fail comes first, so that an interruption does no harm either.
        let mut staged = Vec::new();
        for (path, contents) in &self.writes {
            staged.extend(
                journal
                    .stage(path, contents)
                    .map_err(failed("write", path))?,
            );
        }
        // Before replacing: where file names ignore case, a stale name may be a new one too.
        for path in &self.removals {
            journal.remove(path).map_err(failed("remove", path))?;
        }
        for Staged { draft, path } in staged {
            journal
                .replace(&draft, &path)
                .map_err(failed("write", &path))?;
        }
        Ok(())
    }
}

/// The first bytes of a file, by which to tell who wrote it. Empty if it cannot be read.
pub(crate) fn head_of(path: &Path, length: usize) -> Vec<u8> {
    let mut head = Vec::new();
    let _ = File::open(path).and_then(|file| file.take(length as u64).read_to_end(&mut head));
    head
}

fn failed(verb: &str, path: &Path) -> impl FnOnce(io::Error) -> Report {
    move |error| Report::error(format!("cannot {verb} {}: {error}", console::path(path)))
}

/// New contents, waiting beside the file that they will replace.
struct Staged {
    draft: PathBuf,
    path: PathBuf,
}

/// What has been done so far, so that it can be taken back.
#[derive(Default)]
struct Journal {
    created_folders: Vec<PathBuf>,
    /// Drafts and backups.
    scratch_files: Vec<PathBuf>,
    /// Each changed file, and its backup unless it is new.
    changed: Vec<(PathBuf, Option<PathBuf>)>,
}

impl Journal {
    fn stage(&mut self, path: &Path, contents: &[u8]) -> io::Result<Option<Staged>> {
        let permissions = match fs::metadata(path) {
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
            Ok(found) if found.is_dir() => return Err(ErrorKind::IsADirectory.into()),
            // A device or a pipe is written to, never replaced.
            Ok(found) if !found.is_file() => return fs::write(path, contents).map(|()| None),
            Ok(found) if found.permissions().readonly() => {
                return Err(io::Error::other("the file is read-only"));
            }
            Ok(found) => Some(found.permissions()),
        };
        // A link stays a link, and the file behind it is replaced.
        let path = if path.is_symlink() {
            path.canonicalize()?
        } else {
            path.to_owned()
        };
        self.create_folders_above(&path)?;
        let draft = self.scratch_beside(&path);
        let mut file = File::create_new(&draft)?;
        if let Some(permissions) = permissions {
            file.set_permissions(permissions)?;
        }
        file.write_all(contents)?;
        Ok(Some(Staged { draft, path }))
    }

    fn create_folders_above(&mut self, path: &Path) -> io::Result<()> {
        let is_missing = |folder: &&Path| !folder.as_os_str().is_empty() && !folder.exists();
        let missing: Vec<&Path> = path.ancestors().skip(1).take_while(is_missing).collect();
        if let Some(deepest) = missing.first() {
            self.created_folders
                .extend(missing.iter().rev().map(PathBuf::from));
            fs::create_dir_all(deepest)?;
        }
        Ok(())
    }

    /// An unused name in the same folder, so that renaming to and from it is atomic.
    fn scratch_beside(&mut self, path: &Path) -> PathBuf {
        let mut number = self.scratch_files.len();
        loop {
            let scratch = path.with_file_name(format!(".unbraid-{}-{number}", std::process::id()));
            if scratch.symlink_metadata().is_err() {
                self.scratch_files.push(scratch.clone());
                return scratch;
            }
            number += 1;
        }
    }

    fn remove(&mut self, path: &Path) -> io::Result<()> {
        let backup = self.scratch_beside(path);
        fs::rename(path, &backup)?;
        self.changed.push((path.to_owned(), Some(backup)));
        Ok(())
    }

    fn replace(&mut self, draft: &Path, path: &Path) -> io::Result<()> {
        let backup = path.exists().then(|| self.scratch_beside(path));
        if let Some(backup) = &backup {
            fs::hard_link(path, backup).or_else(|_| fs::copy(path, backup).map(drop))?;
        }
        fs::rename(draft, path)?;
        self.changed.push((path.to_owned(), backup));
        Ok(())
    }

    fn undo(&mut self) {
        while let Some((path, backup)) = self.changed.pop() {
            let Some(backup) = backup else {
                let _ = fs::remove_file(path);
                continue;
            };
            if fs::rename(&backup, &path).is_err() {
                self.scratch_files.retain(|scratch| *scratch != backup);
                let (path, backup) = (console::path(&path), console::path(&backup));
                console::message(format!("warning: the earlier {path} is now {backup}"));
            }
        }
    }

    /// Removing a folder fails unless it is empty, so those that hold output stay.
    fn clean_up(self) {
        for file in self.scratch_files {
            let _ = fs::remove_file(file);
        }
        for folder in self.created_folders.iter().rev() {
            let _ = fs::remove_dir(folder);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn undoing_restores_what_was_replaced_or_removed() {
        let folder = tempfile::tempdir().unwrap();
        let [replaced, removed, added] = ["a", "b", "new/c"].map(|name| folder.path().join(name));
        fs::write(&replaced, "old a").unwrap();
        fs::write(&removed, "old b").unwrap();
        let mut output = Output::default();
        output.write(&replaced, "new a");
        output.write(&added, "new c");
        assert!(output.remove_stale(folder.path(), |_| true).is_ok());

        let mut journal = Journal::default();
        assert!(output.apply(&mut journal).is_ok());
        assert_eq!(fs::read_to_string(&replaced).unwrap(), "new a");
        assert!(!removed.exists());
        journal.undo();
        journal.clean_up();

        assert_eq!(fs::read_to_string(&replaced).unwrap(), "old a");
        assert_eq!(fs::read_to_string(&removed).unwrap(), "old b");
        assert_eq!(folder.path().read_dir().unwrap().count(), 2);
    }
}
