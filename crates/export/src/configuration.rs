//! The configuration of one actor's connector, for its engineer to fill in.

use unbraid_bpmn::write_global;
use unbraid_model::{ActorId, Currency, Derived};
use unbraid_targets::{GeneratedFile, notice, paths, xml_file};

use crate::{Export, Ledger};

pub(crate) const ENGINE_URL: &str = "http://127.0.0.1:8080/engine-rest";
pub(crate) const NODE_URL: &str = "http://127.0.0.1:8545";

/// The first actor's port. With one each, all connectors can be tried on one machine.
const FIRST_PORT: usize = 7401;

const LOGIN_SETTINGS: &str = r#"# tenant = "acme"
# To log in, one of: a user and a password, a bearer token, or OAuth 2 client credentials.
# user = "connector"
# password_env = "UNBRAID_ENGINE_PASSWORD"
# token_env = "UNBRAID_ENGINE_TOKEN"
# oauth2 = { token_url = "https://login.example/token", client_id = "connector", client_secret_env = "UNBRAID_CLIENT_SECRET" }
"#;

const CHAIN_SETTINGS: &str = r#"# `unbraid connect deploy-contract` prints these two. They are the same for all actors.
contract = ""
from_block = 0
# How many blocks, its own included, make a transaction count; or "finalized".
# A development node that mines on demand needs 1.
confirmations = 12
# The most that one step may pay the contract.
max_payment = "0 ether"
"#;

const FABRIC_SETTINGS: &str = r#"
[fabric]
# A peer of your organisation that runs the chaincode, and the authority of its TLS certificate.
peer = "https://localhost:7051"
certificate = "peer-tls-ca.pem"
# These four are the same for all actors. `neutral` is the MSP id of a neutral endorser, or empty.
channel = ""
chaincode = "{name}"
from_block = 0
neutral = ""
# Your organisation's MSP id, and the certificate and key of one of its clients.
msp = ""
identity = "identity.pem"
private_key = "identity.key"
"#;

const TOKEN_SETTINGS: &str = r#"# The ERC-20 token of all deposits. It is the same for all actors.
token = ""
# The most that one step may pay in, in the token's smallest units.
max_token_payment = 0
"#;

/// The one in a party's folder.
pub(crate) fn with_plan(export: &Export<'_>, actor: &ActorId, stem: &str) -> String {
    let source = format!("plan = {}", quoted(paths::PLAN));
    let settings = settings(export, actor, stem, &source);
    format!(
        "# Once you have changed this file, no export replaces it. Paths are relative to it.\n{settings}"
    )
}

/// The global model, and a configuration for each actor that derives its plan from that.
pub(crate) fn with_global_model(export: &Export<'_>) -> Vec<GeneratedFile> {
    let derived = export.derived;
    let global = derived.global();
    let path = |name: &str| format!("{}/{name}", paths::CONNECTOR);
    let mut files = vec![xml_file(&path(paths::GLOBAL_MODEL), write_global(&global))];
    let source = format!("model = {}", quoted(paths::GLOBAL_MODEL));
    for (local, stem) in derived.parts.locals.iter().zip(paths::stems(derived)) {
        let path = path(&format!("{stem}.toml"));
        let text = format!(
            "# {}\n# Fill in a copy of it. Paths are relative to the file.\n{}",
            notice(&path),
            settings(export, &local.actor, &stem, &source)
        );
        files.push((path, text.into_bytes()));
    }
    files
}

/// The port of each actor's connector.
pub(crate) fn ports(derived: &Derived) -> impl Iterator<Item = (&ActorId, usize)> {
    let actors = derived.parts.locals.iter().map(|local| &local.actor);
    actors.zip(FIRST_PORT..)
}

/// `source` is the line that says where the plan comes from.
fn settings(export: &Export<'_>, actor: &ActorId, stem: &str, source: &str) -> String {
    let derived = export.derived;
    let own_port = ports(derived)
        .find(|(it, _)| *it == actor)
        .map_or(FIRST_PORT, |(_, port)| port);
    let (id, database) = (quoted(actor.as_str()), quoted(&format!("{stem}.sqlite")));
    let psa = &derived.psa;
    let token = match psa.currency.is_some_and(Currency::is_token) && !psa.deposits().is_empty() {
        true => TOKEN_SETTINGS,
        false => "",
    };
    let (chain, msp) = match export.ledger {
        _ if derived.parts.chain.is_none() => (String::new(), ""),
        Ledger::Ethereum => (
            format!("\n[chain]\nnode = \"{NODE_URL}\"\n{CHAIN_SETTINGS}{token}"),
            "",
        ),
        Ledger::Fabric => {
            let name = export.chaincode().map(|it| it.name()).unwrap_or_default();
            (FABRIC_SETTINGS.replace("{name}", &name), "msp = \"\"\n")
        }
    };
    let mut text = format!(
        r#"version = 1
actor = {id}
{source}
database = {database}

[key]
# The environment variable that holds the private key. Or else:
#   keystore = "key.json"
#   password_env = "UNBRAID_KEYSTORE_PASSWORD"
env = "UNBRAID_KEY"

[engine]
url = "{ENGINE_URL}"
{LOGIN_SETTINGS}{chain}
[listen]
# Any address beyond loopback needs a certificate.
address = "127.0.0.1:{own_port}"
# certificate = "tls.pem"
# private_key = "tls.key"

# Each peer gets its address from `unbraid connect address`. A URL beyond loopback needs https.
"#
    );
    for (peer, port) in ports(derived).filter(|(it, _)| *it != actor) {
        let key = toml_key(peer);
        text +=
            &format!("\n[peers.{key}]\naddress = \"\"\n{msp}url = \"http://127.0.0.1:{port}\"\n");
    }
    text
}

/// An actor's id as one part of a setting's name.
pub(crate) fn toml_key(actor: &ActorId) -> String {
    let is_bare = |c: char| c.is_ascii_alphanumeric() || "_-".contains(c);
    match actor.as_str().chars().all(is_bare) {
        true => actor.to_string(),
        false => quoted(actor.as_str()),
    }
}

/// A TOML string.
fn quoted(text: &str) -> String {
    let escaped = text.chars().map(|c| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_control() => format!("\\u{:04X}", u32::from(c)),
        _ => c.to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
