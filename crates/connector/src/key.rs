//! The actor's private key. It has neither `Debug` nor `Display`, so it cannot reach a log.

use std::panic::catch_unwind;

use alloy_primitives::{Address, B256, FixedBytes, Signature, hex};
use k256::ecdsa::SigningKey;

use crate::Error;
use crate::config::{KeyConfig, secret};
use crate::error::{Attempt, Fault};

pub(crate) struct Key {
    secret: SigningKey,
    pub(crate) address: Address,
}

impl Key {
    pub(crate) fn load(config: &KeyConfig) -> Result<Self, Error> {
        match (&config.env, &config.keystore, &config.password_env) {
            (Some(variable), None, None) => {
                let bytes = hex::decode(secret("key.env", variable)?.trim()).unwrap_or_default();
                Self::from_bytes(&bytes).ok_or_else(|| {
                    Error::new(format!(
                        "{variable} does not hold a private key of 64 hex digits"
                    ))
                })
            }
            (None, Some(path), Some(variable)) => {
                let password = secret("key.password_env", variable)?;
                let unusable = |cause: &str| {
                    Error::new(format!(
                        "cannot open the keystore {}: {cause}",
                        path.display()
                    ))
                };
                // The library panics on fields of the wrong length.
                let bytes = match catch_unwind(|| eth_keystore::decrypt_key(path, password)) {
                    Ok(Ok(bytes)) => bytes,
                    Ok(Err(eth_keystore::KeystoreError::MacMismatch)) => {
                        return Err(unusable("the password is wrong"));
                    }
                    Ok(Err(error)) => return Err(unusable(&error.to_string())),
                    Err(_) => return Err(unusable("it is damaged")),
                };
                Self::from_bytes(&bytes).ok_or_else(|| unusable("it holds no secp256k1 key"))
            }
            _ => Err(Error::new(
                "[key] needs either env, or keystore and password_env",
            )),
        }
    }

    pub(crate) fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let secret = SigningKey::from_slice(B256::try_from(bytes).ok()?.as_slice()).ok()?;
        let address = Address::from_private_key(&secret);
        Some(Self { secret, address })
    }

    pub(crate) fn sign(&self, hash: B256) -> Attempt<Signature> {
        let signed = self.secret.sign_prehash_recoverable(hash.as_slice());
        signed
            .map(Signature::from)
            .map_err(|error| Fault::Permanent(format!("cannot sign: {error}")))
    }
}

/// Bytes from the operating system's generator.
pub(crate) fn random<const N: usize>() -> Attempt<FixedBytes<N>> {
    let mut bytes = [0; N];
    getrandom::getrandom(&mut bytes)
        .map_err(|error| Fault::Transient(format!("no random numbers: {error}")))?;
    Ok(bytes.into())
}
