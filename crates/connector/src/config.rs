//! The configuration file. Paths in it are relative to the file.

use std::collections::BTreeMap;
use std::fs;
use std::io::Read;
use std::net::{IpAddr, SocketAddr};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use reqwest::Url;
use serde::de::Error as _;
use serde::{Deserialize, Deserializer};
use unbraid_model::ActorId;

use crate::Error;
use crate::crypto::Address;
use crate::ledger::ethereum::ChainConfig;
use crate::ledger::fabric::FabricConfig;

/// The newest version of the file that this program reads.
const VERSION: u32 = 1;
const MAX_BYTES: usize = 1 << 20;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Config {
    #[serde(rename = "version")]
    _version: u32,
    pub(crate) actor: ActorId,
    plan: Option<PathBuf>,
    model: Option<PathBuf>,
    pub(crate) database: PathBuf,
    pub(crate) key: KeyConfig,
    pub(crate) engine: EngineConfig,
    chain: Option<ChainConfig>,
    pub(crate) fabric: Option<FabricConfig>,
    #[serde(default)]
    pub(crate) listen: ListenConfig,
    #[serde(default)]
    pub(crate) peers: BTreeMap<ActorId, PeerConfig>,
}

/// The file that the plan comes from.
#[derive(Clone, Copy)]
pub(crate) enum Source<'a> {
    Plan(&'a Path),
    Model(&'a Path),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table [key]")]
pub(crate) struct KeyConfig {
    pub(crate) env: Option<String>,
    pub(crate) keystore: Option<PathBuf>,
    pub(crate) password_env: Option<String>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct EngineConfig {
    pub(crate) url: Endpoint,
    pub(crate) certificate: Option<PathBuf>,
    pub(crate) tenant: Option<String>,
    longest_string: Option<NonZeroUsize>,
    pub(crate) user: Option<String>,
    pub(crate) password_env: Option<String>,
    pub(crate) password_file: Option<PathBuf>,
    pub(crate) token_env: Option<String>,
    pub(crate) token_file: Option<PathBuf>,
    pub(crate) oauth2: Option<OAuth2Config>,
}

impl EngineConfig {
    /// How many UTF-16 units the engine's column for text holds.
    pub(crate) fn longest_string(&self) -> usize {
        self.longest_string.map_or(4000, usize::from)
    }

    fn check(&self) -> Result<(), String> {
        // The REST API reads a comma as the end of one tenant and the beginning of another.
        if (self.tenant.as_ref()).is_some_and(|it| it.is_empty() || it.contains(',')) {
            return Err("engine.tenant must be the id of one tenant".into());
        }
        match &self.oauth2 {
            Some(oauth2) => oauth2.token_url.require_tls("engine.oauth2.token_url"),
            None => Ok(()),
        }
    }
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table [engine.oauth2]")]
pub(crate) struct OAuth2Config {
    pub(crate) token_url: Endpoint,
    pub(crate) certificate: Option<PathBuf>,
    pub(crate) client_id: String,
    pub(crate) client_secret_env: Option<String>,
    pub(crate) client_secret_file: Option<PathBuf>,
    #[serde(default)]
    pub(crate) client_authentication: ClientAuthentication,
    pub(crate) scope: Option<String>,
    pub(crate) audience: Option<String>,
}

/// Where a request for a token carries the client's id and secret: in a header, or in its body.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum ClientAuthentication {
    #[default]
    Basic,
    Post,
}

#[derive(Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct ListenConfig {
    pub(crate) address: SocketAddr,
    pub(crate) certificate: Option<PathBuf>,
    pub(crate) private_key: Option<PathBuf>,
    behind_tls_proxy: bool,
}

impl Default for ListenConfig {
    fn default() -> Self {
        Self {
            address: ([127, 0, 0, 1], 7401).into(),
            certificate: None,
            private_key: None,
            behind_tls_proxy: false,
        }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct PeerConfig {
    #[serde(default, deserialize_with = "address")]
    pub(crate) address: Option<Address>,
    /// Its organisation on Fabric.
    #[serde(default)]
    pub(crate) msp: String,
    pub(crate) url: Option<Endpoint>,
    pub(crate) certificate: Option<PathBuf>,
}

/// An HTTP or HTTPS address. It may hold an access token, so it has no `Display`.
#[derive(Clone, Deserialize)]
#[serde(try_from = "String")]
pub(crate) struct Endpoint(pub(crate) Url);

impl TryFrom<String> for Endpoint {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let url = Url::parse(&text).ok();
        let url = url.filter(|url| matches!(url.scheme(), "http" | "https"));
        url.map(Self)
            .ok_or("expected an address that starts with http:// or https://")
    }
}

impl Endpoint {
    /// This address with more of a path. Each segment is escaped.
    pub(crate) fn join(&self, segments: &[&str]) -> Url {
        let mut url = self.0.clone();
        if let Ok(mut path) = url.path_segments_mut() {
            path.pop_if_empty().extend(segments);
        }
        url
    }

    pub(crate) fn is_tls(&self) -> bool {
        self.0.scheme() == "https"
    }

    pub(crate) fn is_loopback(&self) -> bool {
        let host = self
            .0
            .host_str()
            .unwrap_or_default()
            .trim_matches(['[', ']']);
        host == "localhost" || host.parse().is_ok_and(|ip: IpAddr| ip.is_loopback())
    }

    fn require_tls(&self, setting: &str) -> Result<(), String> {
        match self.is_tls() || self.is_loopback() {
            true => Ok(()),
            false => Err(format!(
                "{setting} must start with https://, since it is not on loopback"
            )),
        }
    }
}

/// The template leaves addresses empty, and some commands work without them.
pub(crate) fn address<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Option<Address>, D::Error> {
    let text = String::deserialize(deserializer)?;
    if text.is_empty() {
        return Ok(None);
    }
    let parsed = text
        .parse::<Address>()
        .ok()
        .filter(|address| !address.is_zero());
    let address =
        parsed.ok_or_else(|| D::Error::custom("expected an address: 0x and 40 hex digits"))?;
    let digits = text.trim_start_matches("0x");
    let has_checksum = digits != digits.to_lowercase() && digits != digits.to_uppercase();
    if has_checksum && !address.to_checksum(None).ends_with(digits) {
        return Err(D::Error::custom(
            "the address has a typing error: its checksum is wrong",
        ));
    }
    Ok(Some(address))
}

/// A file that must not be longer than `limit`.
pub(crate) fn read_file(path: &Path, limit: usize) -> Result<Vec<u8>, Error> {
    let mut bytes = Vec::new();
    fs::File::open(path)
        .and_then(|file| file.take(limit as u64 + 1).read_to_end(&mut bytes))
        .map_err(|error| Error::new(format!("cannot read {}: {error}", path.display())))?;
    if bytes.len() > limit {
        return Err(Error::new(format!(
            "{} is larger than {limit} bytes",
            path.display()
        )));
    }
    Ok(bytes)
}

/// The value of the environment variable that a setting names.
pub(crate) fn secret(setting: &str, variable: &str) -> Result<String, Error> {
    let is_name = variable.len() < 64
        && variable
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || c == '_');
    std::env::var(variable).map_err(|_| match is_name {
        true => Error::new(format!(
            "the environment variable {variable}, which {setting} names, is not set"
        )),
        // Somebody pasted the secret itself.
        false => Error::new(format!(
            "{setting} must be the name of an environment variable"
        )),
    })
}

/// Serde repeats a text that stands where another type should, as in `key = "0x…"`.
fn without_value(message: &str) -> String {
    match message
        .strip_prefix("invalid type: string")
        .and_then(|rest| rest.rsplit_once(", expected"))
    {
        Some((_, expected)) => format!("found text, and expected{expected}"),
        None => message.to_owned(),
    }
}

impl Config {
    pub(crate) fn load(path: &Path) -> Result<Self, Error> {
        let in_file = |problem| Error::new(format!("{}: {problem}", path.display()));
        let text = String::from_utf8(read_file(path, MAX_BYTES)?);
        let text = text.map_err(|_| in_file("it is not UTF-8 text".to_owned()))?;
        let mut config = Self::parse(&text).map_err(in_file)?;
        config.resolve_paths(path.parent().unwrap_or(Path::new("")));
        Ok(config)
    }

    fn parse(text: &str) -> Result<Self, String> {
        #[derive(Deserialize)]
        struct Versioned {
            version: u32,
        }
        let text = text.trim_start_matches('\u{feff}');
        // The error's own Display would quote the line, which may hold a secret.
        let explain = |error: toml::de::Error| {
            let before = error.span().and_then(|span| text.get(..span.start));
            let line = before.unwrap_or_default().matches('\n').count() + 1;
            format!("line {line}: {}", without_value(error.message()))
        };
        let Versioned { version } = toml::from_str(text).map_err(explain)?;
        if version != VERSION {
            return Err(format!(
                "it has version {version}, and this Unbraid reads version {VERSION}"
            ));
        }
        let config: Self = toml::from_str(text).map_err(explain)?;
        config.source()?;
        config.engine.check()?;
        match (&config.chain, &config.fabric) {
            (Some(_), Some(_)) => return Err("it must have [chain] or [fabric], not both".into()),
            (_, Some(fabric)) => fabric.check()?,
            (_, None) => {}
        }
        config.require_tls()?;
        Ok(config)
    }

    pub(crate) fn source(&self) -> Result<Source<'_>, String> {
        match (&self.plan, &self.model) {
            (Some(plan), None) => Ok(Source::Plan(plan)),
            (None, Some(model)) => Ok(Source::Model(model)),
            _ => Err("it must name either a plan or a model".into()),
        }
    }

    /// For a model that has a contract.
    pub(crate) fn chain(&self) -> Result<&ChainConfig, Error> {
        let missing = || {
            Error::new("the model has a contract, so the configuration needs [chain], or [fabric]")
        };
        self.chain.as_ref().ok_or_else(missing)
    }

    fn require_tls(&self) -> Result<(), String> {
        let listen = &self.listen;
        if listen.certificate.is_some() != listen.private_key.is_some() {
            return Err("listen.certificate and listen.private_key go together".into());
        }
        let is_protected = listen.certificate.is_some() || listen.behind_tls_proxy;
        if !is_protected && !listen.address.ip().is_loopback() {
            return Err(
                "to listen beyond loopback, set listen.certificate and listen.private_key, \
                        or listen.behind_tls_proxy"
                    .into(),
            );
        }
        for (actor, peer) in &self.peers {
            if let Some(url) = &peer.url {
                url.require_tls(&format!("peers.{actor}.url"))?;
            }
        }
        Ok(())
    }

    fn resolve_paths(&mut self, folder: &Path) {
        let optional = [
            &mut self.plan,
            &mut self.model,
            &mut self.key.keystore,
            &mut self.engine.certificate,
            &mut self.engine.password_file,
            &mut self.engine.token_file,
            &mut self.listen.certificate,
            &mut self.listen.private_key,
        ];
        let oauth2 = self.engine.oauth2.iter_mut();
        let optional = optional
            .into_iter()
            .chain(oauth2.flat_map(|it| [&mut it.certificate, &mut it.client_secret_file]))
            .chain(self.chain.iter_mut().map(|chain| &mut chain.certificate))
            .chain(self.peers.values_mut().map(|peer| &mut peer.certificate));
        let fabric = self.fabric.iter_mut().flat_map(FabricConfig::paths);
        for path in optional.flatten().chain(fabric).chain([&mut self.database]) {
            *path = folder.join(&*path);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const SAMPLE: &str = include_str!("../samples/config-v1.toml");

    fn refusal(from: &str, to: &str) -> String {
        assert!(SAMPLE.contains(from));
        Config::parse(&SAMPLE.replace(from, to)).err().unwrap()
    }

    #[test]
    fn version_1_is_read_with_every_setting() {
        let mut config = Config::parse(SAMPLE).unwrap();
        config.resolve_paths(Path::new("etc"));
        assert_eq!(config.database, Path::new("etc/buyer.sqlite"));
        assert_eq!(
            config.peers["supplier"].certificate,
            Some("etc/supplier.pem".into())
        );
        assert!(config.chain().is_ok());
    }

    #[test]
    fn version_1_is_read_with_every_setting_for_fabric() {
        let sample = include_str!("../samples/config-v1-fabric.toml");
        let mut config = Config::parse(sample).unwrap();
        config.resolve_paths(Path::new("etc"));
        assert_eq!(config.peers["holder"].msp, "HolderMSP");
        let mut fabric = config.fabric.unwrap();
        assert_eq!(fabric.paths().filter(|it| it.starts_with("etc")).count(), 5);
        let both = "[chain]\nnode = \"http://localhost\"\nconfirmations = 1\n[fabric]";
        for (from, to, expected) in [
            ("https://peer", "http://peer", "must start with https://"),
            ("client_private_key", "#", "go together"),
            ("[fabric]", both, "not both"),
        ] {
            let message = Config::parse(&sample.replace(from, to)).err().unwrap();
            assert!(message.contains(expected), "{message}");
        }
    }

    #[test]
    fn a_file_saved_on_windows_is_read() {
        assert!(Config::parse(&format!("\u{feff}{}", SAMPLE.replace('\n', "\r\n"))).is_ok());
    }

    #[test]
    fn mistakes_are_named() {
        for (from, to, expected) in [
            ("version = 1", "version = 2\nnew = 1", "has version 2"),
            (
                "confirmations",
                "confirmation",
                "unknown field `confirmation`",
            ),
            ("\"finalized\"", "0", "blocks from 1"),
            ("1.5 ether", "1.5", "its unit"),
            ("1.5 ether", "-1 ether", "its unit"),
            (
                "max_payment =",
                "max_token_payment = 1.5\nmax_payment =",
                "smallest units",
            ),
            (
                "max_payment =",
                "max_token_payment = \"-1\"\nmax_payment =",
                "smallest units",
            ),
            ("0x70997970C5", "0x70997970c5", "checksum"),
            (
                "https://supplier",
                "http://supplier",
                "peers.supplier.url must start with https://",
            ),
            ("model = \"model.bpmn\"", "", "either a plan or a model"),
            (
                "actor =",
                "plan = \"p\"\nactor =",
                "either a plan or a model",
            ),
            ("user =", "tenant = \"a,b\"\nuser =", "one tenant"),
            (
                "user =",
                "oauth2 = { token_url = \"http://login.example\", client_id = \"c\" }\nuser =",
                "token_url must start with https://",
            ),
            ("https://node", "ws://node", "http:// or https://"),
            (
                "max_payment =",
                "websocket = \"https://node\"\nmax_payment =",
                "ws:// or wss://",
            ),
            ("private_key = \"buyer.key\"", "", "go together"),
            (
                "certificate = \"buyer.pem\"\nprivate_key = \"buyer.key\"",
                "",
                "beyond loopback",
            ),
        ] {
            let message = refusal(from, to);
            assert!(message.contains(expected), "{message}");
        }
    }

    #[test]
    fn a_pasted_secret_is_not_repeated() {
        let key = "ab".repeat(32);
        let message = refusal("[key]", &format!("key = \"{key}\"\n[peers.other]"));
        assert!(
            message.starts_with("line 6: found text") && !message.contains(&key),
            "{message}"
        );
        let message = refusal("[key]", &format!("[key]\nprivate = \"{key}\""));
        assert!(
            message.starts_with("line 7:") && !message.contains(&key),
            "{message}"
        );
        assert!(
            !secret("key.env", &key)
                .unwrap_err()
                .to_string()
                .contains(&key)
        );
    }
}
