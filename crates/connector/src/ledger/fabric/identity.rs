//! The member's X.509 identity, and its side of TLS. Nothing here has `Debug` or `Display`.

use std::path::Path;
use std::sync::Arc;

use base64::Engine as _;
use base64::engine::general_purpose::STANDARD as BASE64;
use prost::Message;
use sha2::{Digest, Sha256};
use tokio_rustls::rustls::pki_types::pem::PemObject;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName};
use tokio_rustls::rustls::sign::{CertifiedKey, Signer, SingleCertAndKey};
use tokio_rustls::rustls::{self, ClientConfig, RootCertStore, SignatureScheme};

use super::config::{FabricConfig, name};
use super::grpc::Server;
use super::messages::{Envelope, SerializedIdentity};
use crate::Error;
use crate::config::read_file;
use crate::error::{Attempt, Fault};
use crate::http::{MAX_PEM_BYTES, cryptography};

/// Half the order of the curve P-256.
const HALF_ORDER: [u8; 32] = [
    0x7f, 0xff, 0xff, 0xff, 0x80, 0x00, 0x00, 0x00, 0x7f, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff,
    0xde, 0x73, 0x7d, 0x56, 0xd3, 0x8b, 0xcf, 0x42, 0x79, 0xdc, 0xe5, 0x61, 0x7e, 0x31, 0x92, 0xa8,
];

pub(super) struct Identity {
    pub(super) msp: String,
    /// How Fabric's messages name it.
    pub(super) creator: Vec<u8>,
    signer: Box<dyn Signer>,
}

impl Identity {
    pub(super) fn load(config: &FabricConfig) -> Result<Self, Error> {
        let msp = name("fabric.msp", &config.msp)?;
        let pair = key_pair(
            ("fabric.identity", &config.identity),
            ("fabric.private_key", &config.private_key),
        )?;
        let schemes = [
            SignatureScheme::ECDSA_NISTP256_SHA256,
            SignatureScheme::ED25519,
        ];
        let signer = pair.key.choose_scheme(&schemes).ok_or_else(|| {
            Error::new("fabric.private_key must be a key of ECDSA on P-256, or of Ed25519")
        })?;
        // The file may hold the key as well, so it is not passed on as it is.
        let identity = SerializedIdentity {
            mspid: msp.clone(),
            id_bytes: pem(pair.end_entity_cert().map_err(Error::new)?).into_bytes(),
        };
        Ok(Self {
            msp,
            creator: identity.encode_to_vec(),
            signer,
        })
    }

    pub(super) fn sign(&self, payload: Vec<u8>) -> Attempt<Envelope> {
        // ECDSA draws a new number for each signature, and Fabric takes every second one.
        loop {
            let signature = (self.signer.sign(&payload))
                .map_err(|error| Fault::Transient(format!("cannot sign: {error}")))?;
            if self.signer.scheme() == SignatureScheme::ED25519 || !has_high_s(&signature) {
                return Ok(Envelope { payload, signature });
            }
        }
    }
}

/// Of a signature in DER: `30 length 02 length R 02 length S`.
fn has_high_s(signature: &[u8]) -> bool {
    let s = (signature.get(3)).and_then(|&length| signature.get(usize::from(length) + 6..));
    s.is_some_and(|s| (s.len(), s) > (HALF_ORDER.len(), &HALF_ORDER[..]))
}

fn pem(certificate: &CertificateDer<'_>) -> String {
    let text = BASE64.encode(certificate);
    let lines = text.as_bytes().chunks(64).map(String::from_utf8_lossy);
    let lines = lines.collect::<Vec<_>>().join("\n");
    format!("-----BEGIN CERTIFICATE-----\n{lines}\n-----END CERTIFICATE-----\n")
}

/// How to reach the configured peer, and the hash of the certificate that we show it, if any.
pub(super) fn server(config: &FabricConfig) -> Result<(Server, Vec<u8>), Error> {
    let mut roots = RootCertStore::empty();
    for authority in certificates("fabric.certificate", &config.certificate)? {
        (roots.add(authority))
            .map_err(|error| Error::new(format!("fabric.certificate is unusable: {error}")))?;
    }
    let builder = ClientConfig::builder_with_provider(Arc::new(cryptography()))
        .with_safe_default_protocol_versions()
        .map_err(Error::new)?
        .with_root_certificates(roots);
    let (mut tls, hash) = match (&config.client_certificate, &config.client_private_key) {
        (Some(certificate), Some(key)) => {
            let pair = key_pair(
                ("fabric.client_certificate", certificate),
                ("fabric.client_private_key", key),
            )?;
            let hash = Sha256::digest(pair.end_entity_cert().map_err(Error::new)?).to_vec();
            let resolver = Arc::new(SingleCertAndKey::from(pair));
            (builder.with_client_cert_resolver(resolver), hash)
        }
        _ => (builder.with_no_client_auth(), Vec::new()),
    };
    tls.alpn_protocols = vec![b"h2".to_vec()];

    let url = &config.peer.0;
    let host = url.host_str().unwrap_or_default();
    let name = (config.server_name.as_deref()).unwrap_or(host.trim_matches(['[', ']']));
    let server = Server {
        address: format!("{host}:{}", url.port_or_known_default().unwrap_or_default()),
        name: ServerName::try_from(name.to_owned())
            .map_err(|_| Error::new("fabric.peer or fabric.server_name is no name of a host"))?,
        tls: Arc::new(tls),
    };
    Ok((server, hash))
}

fn certificates(setting: &str, path: &Path) -> Result<Vec<CertificateDer<'static>>, Error> {
    let text =
        read_file(path, MAX_PEM_BYTES).map_err(|it| Error::new(format!("{setting}: {it}")))?;
    let found = CertificateDer::pem_slice_iter(&text).collect::<Result<Vec<_>, _>>();
    (found.ok().filter(|found| !found.is_empty())).ok_or_else(|| {
        Error::new(format!(
            "{setting}: {} holds no PEM certificate",
            path.display()
        ))
    })
}

/// Each is a setting and its file.
fn key_pair(certificate: (&str, &Path), key: (&str, &Path)) -> Result<CertifiedKey, Error> {
    let chain = certificates(certificate.0, certificate.1)?;
    // Without the path, which may be the key itself, pasted there by mistake.
    let unusable = |cause: &str| Error::new(format!("the file that {} names {cause}", key.0));
    let text = read_file(key.1, MAX_PEM_BYTES).map_err(|_| unusable("cannot be read"))?;
    let secret = PrivateKeyDer::from_pem_slice(&text)
        .map_err(|_| unusable("holds no PEM private key, or an encrypted one"))?;
    CertifiedKey::from_der(chain, secret, &cryptography()).map_err(|error| match error {
        rustls::Error::InconsistentKeys(_) => {
            unusable(&format!("does not hold the key of {}", certificate.0))
        }
        other => Error::new(format!(
            "cannot use {} with its key: {other}",
            certificate.0
        )),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn s_is_high_from_just_above_half_the_order() {
        let is_high = |s: &[u8]| has_high_s(&[&[0x30, 0, 2, 2, 7, 7, 2, 0], s].concat());
        let mut above = HALF_ORDER;
        above[31] += 1;
        assert!(!is_high(&HALF_ORDER) && is_high(&above));
        // DER drops leading zeros, and adds one before a high bit.
        assert!(!is_high(&[0x7f; 31]));
        assert!(is_high(&[&[0][..], &[0x80; 32]].concat()));
    }
}
