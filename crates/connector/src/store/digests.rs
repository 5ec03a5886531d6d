//! The values behind the hashes on the chain.

use serde::{Deserialize, Serialize};

use super::{CaseId, Store, column};
use crate::crypto::Bytes32;
use crate::error::Attempt;
use crate::value::Value;

/// All that it takes to check a value against its hash. Also the answer to a digest request.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Digest {
    pub(crate) salt: Bytes32,
    pub(crate) value: Value,
}

impl Digest {
    pub(crate) fn hash(&self) -> Bytes32 {
        self.value.hash(self.salt)
    }
}

impl Store {
    pub(crate) fn add_digest(&self, case: CaseId, digest: &Digest) -> Attempt {
        let row = (
            case.to_string(),
            digest.hash().to_string(),
            digest.salt.to_string(),
            column::to_json(&digest.value),
        );
        self.execute("INSERT OR REPLACE INTO digests VALUES (?, ?, ?, ?)", row)
            .map(drop)
    }

    pub(crate) fn digest(&self, case: CaseId, hash: Bytes32) -> Attempt<Option<Digest>> {
        let sql = "SELECT salt, value FROM digests WHERE case_id = ? AND hash = ?";
        self.one(sql, (case.to_string(), hash.to_string()), |row| {
            Ok(Digest {
                salt: column::parsed(row, 0)?,
                value: column::json(row, 1)?,
            })
        })
    }

    /// Returns whether this is the first request with that nonce.
    pub(crate) fn use_nonce(&self, nonce: Bytes32, expires: u64, now: u64) -> Attempt<bool> {
        self.atomically(|| {
            self.execute("DELETE FROM answered WHERE expires < ?", [now])?;
            self.execute(
                "INSERT OR IGNORE INTO answered VALUES (?, ?)",
                (nonce.to_string(), expires),
            )
        })
    }
}
