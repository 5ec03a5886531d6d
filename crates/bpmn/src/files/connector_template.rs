//! The configuration of one actor's connector, for its engineer to fill in.

use unbraid_model::{ActorId, Derived};

/// The first actor's port. With one each, all connectors can be tried on one machine.
const FIRST_PORT: usize = 7401;

const CHAIN: &str = r#"
[chain]
node = "http://127.0.0.1:8545"
# `unbraid connect deploy-contract` prints these two. They are the same for all actors.
contract = ""
from_block = 0
# How many blocks, its own included, make a transaction count; or "finalized".
# A development node that mines on demand needs 1.
confirmations = 12
# The most that one step may pay the contract.
max_payment = "0 ether"
"#;

pub(super) fn write(derived: &Derived, actor: &ActorId, file_stem: &str) -> String {
    let actors = derived.parts.locals.iter().map(|local| &local.actor);
    let ports = || actors.clone().zip(FIRST_PORT..);
    let own_port = ports()
        .find(|(it, _)| *it == actor)
        .map_or(FIRST_PORT, |(_, port)| port);
    let (id, database) = (
        quoted(actor.as_str()),
        quoted(&format!("{file_stem}.sqlite")),
    );
    let chain = if derived.parts.chain.is_some() {
        CHAIN
    } else {
        ""
    };
    let mut text = format!(
        r#"# Fill in a copy of it. Paths are relative to the file.
version = 1
actor = {id}
model = "model.bpmn"
database = {database}

[key]
# The environment variable that holds the private key. Or else:
#   keystore = "key.json"
#   password_env = "UNBRAID_KEYSTORE_PASSWORD"
env = "UNBRAID_KEY"

[engine]
url = "http://127.0.0.1:8080/engine-rest"
# user = "connector"
# password_env = "UNBRAID_ENGINE_PASSWORD"
{chain}
[listen]
# Any address beyond loopback needs a certificate.
address = "127.0.0.1:{own_port}"
# certificate = "tls.pem"
# private_key = "tls.key"

# Each peer gets its address from `unbraid connect address`. A URL beyond loopback needs https.
"#
    );
    for (peer, port) in ports().filter(|(it, _)| *it != actor) {
        let is_bare = peer
            .as_str()
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || "_-".contains(c));
        let key = if is_bare {
            peer.to_string()
        } else {
            quoted(peer.as_str())
        };
        text += &format!("\n[peers.{key}]\naddress = \"\"\nurl = \"http://127.0.0.1:{port}\"\n");
    }
    text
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
