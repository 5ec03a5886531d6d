//! All that must survive a crash, in one SQLite file.

mod cases;
mod column;
mod completions;
mod credit;
mod digests;
mod ledger;
mod mail;
mod plan;
#[cfg(test)]
mod sample_tests;
#[cfg(test)]
mod tests;
mod turn;

use std::fs::{File, OpenOptions, TryLockError};
use std::path::{Path, PathBuf};
use std::time::Duration;

use rusqlite::{Connection, OptionalExtension, Params, Row, TransactionBehavior};

pub(crate) use self::cases::{Case, CaseState};
pub(crate) use self::completions::{Completion, Span};
pub(crate) use self::credit::Credit;
pub(crate) use self::digests::Digest;
pub(crate) use self::ledger::{Position, Stored};
pub(crate) use self::mail::{Arrival, Incoming, Outgoing, OutgoingState};
pub(crate) use self::plan::KeptPlan;
pub(crate) use self::turn::Turn;
use crate::Error;
use crate::crypto::Bytes32;
use crate::error::Attempt;

/// The n-th script leads from schema version n to n + 1. Add to this list; never change it.
const MIGRATIONS: &[&str] = &[include_str!("schema-v1.sql"), include_str!("schema-v2.sql")];

/// Tells our files from other programs' databases: "UBRD".
const APPLICATION_ID: u32 = 0x5542_5244;

pub(crate) type CaseId = Bytes32;

pub(crate) struct Store {
    connection: Connection,
    path: PathBuf,
}

/// Only its owner may read it: the database holds confidential values.
fn private_file(path: &Path) -> std::io::Result<File> {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.create(true).append(true).read(true).open(path)
}

impl Store {
    /// Creates the file if there is none, and brings an older one up to date.
    pub(crate) fn open(path: &Path) -> Result<Self, Error> {
        let connect = || -> Result<Connection, Box<dyn std::error::Error>> {
            // Closing a second handle on an open database would drop SQLite's locks.
            if !path.exists() {
                private_file(path)?;
            }
            let mut connection = Connection::open(path)?;
            connection.busy_timeout(Duration::from_secs(30))?;
            connection.set_prepared_statement_cache_capacity(64);
            migrate(&mut connection)?;
            // A salt that is lost in a power cut makes its digest unreadable for good.
            connection.execute_batch(
                "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA foreign_keys = ON",
            )?;
            Ok(connection)
        };
        let connection = connect()
            .map_err(|error| Error::new(format!("cannot open {}: {error}", path.display())))?;
        Ok(Self {
            connection,
            path: path.to_owned(),
        })
    }

    /// Takes the lock that a running connector holds, unless one does. Dropping the file frees it.
    pub(crate) fn try_lock(&self) -> Result<Option<File>, Error> {
        self.lock_with(File::try_lock)
    }

    pub(crate) fn is_served(&self) -> Result<bool, Error> {
        Ok(self.lock_with(File::try_lock_shared)?.is_none())
    }

    fn lock_with(
        &self,
        lock: fn(&File) -> Result<(), TryLockError>,
    ) -> Result<Option<File>, Error> {
        let path = self.path.with_added_extension("lock");
        let failed = |error| Error::new(format!("cannot lock {}: {error}", path.display()));
        let file = private_file(&path).map_err(failed)?;
        match lock(&file) {
            Ok(()) => Ok(Some(file)),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) => Err(failed(error)),
        }
    }

    /// Ties the database to a setting, for as long as it holds cases.
    pub(crate) fn bind(&self, name: &str, value: &str) -> Result<(), Error> {
        let bound = self.binding(name)?;
        if bound.as_deref() == Some(value) {
            return Ok(());
        }
        if let (Some(bound), true) = (bound, self.has_cases()?) {
            return Err(Error::new(format!(
                "{} holds cases of another {name}: {bound}, not {value}. Let them finish with the \
                 settings that they began with, and give the new settings a database of their own",
                self.path.display()
            )));
        }
        self.execute("DELETE FROM position", [])?;
        self.execute(
            "INSERT OR REPLACE INTO bindings VALUES (?, ?)",
            (name, value),
        )?;
        Ok(())
    }

    pub(crate) fn binding(&self, name: &str) -> Attempt<Option<String>> {
        self.one("SELECT value FROM bindings WHERE name = ?", [name], |row| {
            row.get(0)
        })
    }

    /// Does all of `work` or none.
    pub(crate) fn atomically<T>(&self, work: impl FnOnce() -> Attempt<T>) -> Attempt<T> {
        self.connection.execute_batch("BEGIN IMMEDIATE")?;
        let result = work().and_then(|done| {
            self.connection.execute_batch("COMMIT")?;
            Ok(done)
        });
        if result.is_err() {
            // After some errors SQLite has rolled back already.
            let _ = self.connection.execute_batch("ROLLBACK");
        }
        result
    }

    /// Returns whether it changed a row.
    fn execute(&self, sql: &str, params: impl Params) -> Attempt<bool> {
        Ok(self.connection.prepare_cached(sql)?.execute(params)? > 0)
    }

    fn one<T>(
        &self,
        sql: &str,
        params: impl Params,
        read: fn(&Row<'_>) -> rusqlite::Result<T>,
    ) -> Attempt<Option<T>> {
        Ok(self
            .connection
            .prepare_cached(sql)?
            .query_row(params, read)
            .optional()?)
    }

    fn all<T>(
        &self,
        sql: &str,
        params: impl Params,
        read: fn(&Row<'_>) -> rusqlite::Result<T>,
    ) -> Attempt<Vec<T>> {
        let mut statement = self.connection.prepare_cached(sql)?;
        Ok(statement
            .query_map(params, read)?
            .collect::<Result<_, _>>()?)
    }
}

fn migrate(connection: &mut Connection) -> Result<(), Box<dyn std::error::Error>> {
    let number =
        |connection: &Connection, sql| connection.query_row(sql, [], |row| row.get::<_, u32>(0));
    let newest = MIGRATIONS.len() as u32;
    let is_ours = number(connection, "PRAGMA application_id")? == APPLICATION_ID;
    if is_ours && number(connection, "PRAGMA user_version")? == newest {
        return Ok(());
    }
    let transaction = connection.transaction_with_behavior(TransactionBehavior::Immediate)?;
    let is_ours = number(&transaction, "PRAGMA application_id")? == APPLICATION_ID;
    if !is_ours && number(&transaction, "SELECT count(*) FROM sqlite_schema")? > 0 {
        return Err("it is another program's database".into());
    }
    let version = number(&transaction, "PRAGMA user_version")?;
    if version > newest {
        return Err(format!(
            "it has schema version {version}, and this Unbraid reads up to {newest}"
        )
        .into());
    }
    for script in &MIGRATIONS[version as usize..] {
        transaction.execute_batch(script)?;
    }
    transaction.pragma_update(None, "application_id", APPLICATION_ID)?;
    transaction.pragma_update(None, "user_version", newest)?;
    Ok(transaction.commit()?)
}
