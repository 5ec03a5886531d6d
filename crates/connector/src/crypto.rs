//! Keys, signatures and hashes. On every ledger they are Ethereum's, since the protocol between
//! connectors and the stored digests are defined so.

use std::panic::catch_unwind;

pub(crate) use alloy_primitives::{Address, B256 as Bytes32, keccak256};
use alloy_primitives::{FixedBytes, Signature, eip191_hash_message, hex};
use k256::ecdsa::SigningKey;

use crate::Error;
use crate::config::{KeyConfig, secret};
use crate::error::{Attempt, Fault};

/// What makes a case differ from the others of the same parties.
pub(crate) type Salt = FixedBytes<16>;

/// The actor's private key. It has neither `Debug` nor `Display`, so it cannot reach a log.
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
        let secret = SigningKey::from_slice(Bytes32::try_from(bytes).ok()?.as_slice()).ok()?;
        let address = Address::from_private_key(&secret);
        Some(Self { secret, address })
    }

    pub(crate) fn sign(&self, hash: Bytes32) -> Attempt<Signature> {
        let signed = self.secret.sign_prehash_recoverable(hash.as_slice());
        signed
            .map(Signature::from)
            .map_err(|error| Fault::Permanent(format!("cannot sign: {error}")))
    }

    /// By EIP-191, so that no transaction can be mistaken for it.
    pub(crate) fn sign_message(&self, message: &[u8]) -> Attempt<String> {
        Ok(self.sign(eip191_hash_message(message))?.to_string())
    }
}

/// Whose key has signed a message.
pub(crate) fn signer(signature: &str, message: &[u8]) -> Option<Address> {
    let signature: Signature = signature.parse().ok()?;
    signature.recover_address_from_msg(message).ok()
}

/// Bytes from the operating system's generator.
pub(crate) fn random<const N: usize>() -> Attempt<FixedBytes<N>> {
    let mut bytes = [0; N];
    getrandom::getrandom(&mut bytes)
        .map_err(|error| Fault::Transient(format!("no random numbers: {error}")))?;
    Ok(bytes.into())
}
