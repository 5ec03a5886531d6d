//! What a README says if the on-chain model runs on Hyperledger Fabric.

use unbraid_chaincode::{HOOKS_FILE, README_FILE};
use unbraid_targets::paths::{CHAINCODE, TRIAL_CHAINCODE};

use super::missing_hooks;
use super::page::{Page, word};
use crate::Export;
use crate::configuration::toml_key;
use crate::party::Party;

/// For whoever holds the whole export.
pub(super) fn overview(page: &mut Page, export: &Export<'_>, all: &[Party<'_>]) {
    page.text("## On Hyperledger Fabric");
    page.text(format!(
        "Each party is an organisation with a peer on one channel of an existing network. All get the same `{CHAINCODE}/`, whose `{README_FILE}` has the commands that install it."
    ));
    endorsement(page, export, all);
}

fn needs_neutral(export: &Export<'_>, all: &[Party<'_>]) -> bool {
    all.len() == 2 && (export.contract()).is_some_and(|it| it.interface().has_timers())
}

fn endorsement(page: &mut Page, export: &Export<'_>, all: &[Party<'_>]) {
    page.text(match all.len() {
        _ if needs_neutral(export, all) => "Either of two parties could block the chain's timers by switching off its peer. So agree on a third organisation of the channel as neutral endorser: it runs the chaincode, and nothing else. Any two of the three then endorse a step.".to_owned(),
        0 | 1 => "The peer of the one party endorses each step.".to_owned(),
        2 => "The peers of both parties endorse each step. With a third organisation as neutral endorser, any two of the three do.".to_owned(),
        count => format!("The peers of any {} of the {count} parties endorse a step.", count / 2 + 1),
    });
}

/// The variables that [`settings`] uses.
pub(super) fn variables(page: &mut Page, export: &Export<'_>, all: &[Party<'_>]) {
    page.text("Set these too:");
    let neutral = match needs_neutral(export, all) {
        true => "The MSP id of the neutral endorser, the same for both parties",
        false => "The MSP id of a neutral endorser, the same for all parties; or nothing",
    };
    let rows = [
        [
            "`PEER`, `PEER_CA`",
            "Your peer's `https://` address, and the file with the authority of its TLS certificate",
        ],
        [
            "`CHANNEL`, `NAME`",
            "The channel and the chaincode's name, the same for all parties",
        ],
        ["`MSP`", "Your organisation's MSP id"],
        [
            "`IDENTITY`, `IDENTITY_KEY`",
            "The files with the certificate and the key of a client of that MSP",
        ],
        ["`NEUTRAL`", neutral],
    ];
    page.table(["Variable", "Is"], rows.map(|row| row.map(str::to_owned)));
}

/// The file by which a party tells the others its MSP id.
pub(super) fn msp_file(party: &Party<'_>) -> String {
    format!("{}.msp", party.stem)
}

/// More arguments for `unbraid connect set`.
pub(super) fn settings(peers: &[&Party<'_>]) -> String {
    let own = [
        r#"fabric.peer="$PEER" fabric.certificate="$PEER_CA""#,
        r#"fabric.channel="$CHANNEL" fabric.chaincode="$NAME" ${NEUTRAL:+fabric.neutral="$NEUTRAL"}"#,
        r#"fabric.msp="$MSP" fabric.identity="$IDENTITY" fabric.private_key="$IDENTITY_KEY""#,
    ];
    let of_peers = peers.iter().map(|peer| {
        let setting = word(&format!("peers.{}.msp", toml_key(peer.actor)));
        format!("{setting}=\"$(cat {})\"", word(&msp_file(peer)))
    });
    let lines = own.into_iter().map(str::to_owned).chain(of_peers);
    lines.map(|line| format!(" \\\n  {line}")).collect()
}

/// `has_trial` says whether the folder has the chaincode with blank hooks too.
pub(super) fn install(page: &mut Page, export: &Export<'_>, all: &[Party<'_>], has_trial: bool) {
    page.step("Install the chaincode");
    page.text(format!(
        "Every party follows `{CHAINCODE}/{README_FILE}`, with the same `{CHAINCODE}/{HOOKS_FILE}`."
    ));
    if export.lacks_hooks() {
        let trial = match has_trial {
            true => format!(
                " For a first case, install `{TRIAL_CHAINCODE}/` instead, whose hooks write blanks and take the first outcome."
            ),
            false => String::new(),
        };
        page.text(format!(
            "The model cannot say what the chain writes or decides in {}, so first write these hooks.{trial}",
            missing_hooks(export)
        ));
    }
    endorsement(page, export, all);
}
