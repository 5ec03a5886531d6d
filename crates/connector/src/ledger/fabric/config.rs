//! The table `[fabric]` of the configuration.

use std::num::NonZeroU32;
use std::path::PathBuf;
use std::time::Duration;

use serde::Deserialize;

use crate::Error;
use crate::config::Endpoint;

/// The template leaves names empty, and some commands work without them.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table [fabric]")]
pub(crate) struct FabricConfig {
    pub(super) peer: Endpoint,
    pub(super) certificate: PathBuf,
    pub(super) server_name: Option<String>,
    pub(super) client_certificate: Option<PathBuf>,
    pub(super) client_private_key: Option<PathBuf>,
    pub(super) channel: String,
    pub(super) chaincode: String,
    #[serde(default)]
    pub(super) from_block: u64,
    pub(crate) msp: String,
    pub(super) identity: PathBuf,
    pub(super) private_key: PathBuf,
    #[serde(default)]
    pub(crate) neutral: String,
    resend_seconds: Option<NonZeroU32>,
}

impl FabricConfig {
    pub(crate) fn check(&self) -> Result<(), String> {
        if !self.peer.is_tls() {
            return Err("fabric.peer must start with https://".into());
        }
        if self.client_certificate.is_some() != self.client_private_key.is_some() {
            return Err(
                "fabric.client_certificate and fabric.client_private_key go together".into(),
            );
        }
        Ok(())
    }

    pub(crate) fn paths(&mut self) -> impl Iterator<Item = &mut PathBuf> {
        let optional = [&mut self.client_certificate, &mut self.client_private_key];
        [
            &mut self.certificate,
            &mut self.identity,
            &mut self.private_key,
        ]
        .into_iter()
        .chain(optional.into_iter().flatten())
    }

    pub(super) fn resend_interval(&self) -> Duration {
        Duration::from_secs(self.resend_seconds.map_or(10, u32::from).into())
    }
}

/// The name of a channel, a chaincode or an MSP, which a setting must hold.
pub(crate) fn name(setting: &str, text: &str) -> Result<String, Error> {
    if text.is_empty() {
        Err(Error::new(format!("{setting} is missing")))
    } else if text.contains(|it: char| it.is_whitespace() || it.is_control()) {
        Err(Error::new(format!("{setting} must be one word")))
    } else {
        Ok(text.to_owned())
    }
}
