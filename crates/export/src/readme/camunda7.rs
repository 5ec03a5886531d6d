//! The commands from an unzipped export to a finished case.
//!
//! All parties' READMEs have the same numbered steps, so that they can go through them together.

use unbraid_model::{Exec, Step, TaskKind};
use unbraid_solidity::HOOKS_FILE;
use unbraid_targets::paths::{self, CONFIGURATION, TRIAL_ANSWERS, TRIAL_SCRIPT};

use super::page::{Page, enumerate, plain, word};
use super::{fabric, missing_hooks, money, names, time};
use crate::Export;
use crate::configuration::{self, ENGINE_URL, NODE_URL, toml_key};
use crate::party::Party;

const START: &str = "unbraid connect start --reference first-case";

/// Plays every party, in a copy of their folders.
pub(super) fn on_one_machine(page: &mut Page, export: &Export<'_>, all: &[Party<'_>]) {
    let has_chain = export.has_solidity();
    let Some(starter) = starter(export, all) else {
        return;
    };
    let stems: Vec<String> = all.iter().map(|party| word(party.stem)).collect();
    let stems = stems.join(" ");
    let in_each = |commands: Vec<String>| {
        let body = commands.into_iter().map(|line| format!("  {line}"));
        let head = [format!("for party in {stems}; do"), "  cd $party".into()];
        (head.into_iter().chain(body)).chain(["  cd ..".into(), "done".into()])
    };
    let within =
        |party: &Party<'_>, command: &str| format!("(cd {} && {command})", word(party.stem));

    page.text("## Try it on one machine");
    page.text(format!(
        "These commands play all parties on one engine, in a copy of `{}/`. Run them in one shell, in the folder of this file.",
        paths::PARTIES
    ));
    requirements(page, export, true);

    page.step("Give each party a key");
    page.commands([format!(
        "cp -R {} first-run && cd first-run",
        paths::PARTIES
    )]);
    let mut keys = make_key("../$party.address");
    keys.extend(has_chain.then(|| fund("../$party.address")));
    page.commands(in_each(keys));

    page.step("Tell each connector of the others");
    page.commands(
        all.iter()
            .map(|it| within(it, &configure(export, it, all, "../"))),
    );

    if has_chain {
        page.step("Deploy the contract");
        explain_hooks(page, export);
        let deploy = deploy_contract(export, "../deployment.json");
        page.commands([within(starter, &format!("{WITH_KEY} {deploy}"))]);
    }

    page.step("Deploy the models, and run the connectors");
    let ports = configuration::ports(export.derived).map(|(_, port)| port.to_string());
    page.text(format!(
        "They listen on 127.0.0.1, at {}.",
        enumerate(ports)
    ));
    page.commands(in_each(run(export, "../deployment.json")));

    page.step("Start a case, and finish it");
    page.commands([within(starter, &format!("{START} > ../case.txt"))]);
    explain_answers(page, export, all, "each party's ");
    let script = word(&format!("{}/{TRIAL_SCRIPT}", starter.stem));
    page.commands([
        format!("sh {script} \"$ENGINE\" \"$(cat case.txt)\" {stems}"),
        within(starter, "unbraid connect status first-case"),
    ]);

    page.step("Stop the connectors");
    page.commands(["kill $(cat */connector.pid) && cd .."]);
    page.text("To begin again, delete `first-run/`.");
}

pub(super) fn of_party(page: &mut Page, export: &Export<'_>, party: &Party<'_>, all: &[Party<'_>]) {
    let has_chain = export.has_solidity();
    let starter = starter(export, all).unwrap_or(party);
    let (starts, starter_name) = (starter.actor == party.actor, plain(starter.name));
    let peers: Vec<_> = all.iter().filter(|it| it.actor != party.actor).collect();
    let send = |page: &mut Page, file: &str| {
        if !peers.is_empty() {
            page.text(format!("Send `{file}` to {}.", names(&peers)));
        }
    };
    let address = format!("{}.address", party.stem);

    page.text("## Run a first case");
    page.text("Every party's README has the same steps. Run yours in one shell, in this folder. As written, all connectors are on one machine; [the last section](#beyond-the-first-case) says what changes otherwise.");
    requirements(page, export, starts);
    let on_fabric = export.chaincode().is_some();
    if on_fabric {
        fabric::variables(page, export, all);
    }

    page.step("Make your key");
    let signed = if on_fabric { "" } else { " and transactions" };
    page.text(format!(
        "It signs your messages{signed}. Keep `key.txt` to yourself."
    ));
    page.commands(make_key(&word(&address)));
    if has_chain {
        page.text("The address needs ether for gas. On anvil, this grants it:");
        page.commands([fund(&word(&address))]);
    }
    send(page, &address);
    if on_fabric {
        let file = fabric::msp_file(party);
        page.commands([format!("echo \"$MSP\" > {}", word(&file))]);
        send(page, &file);
    }

    page.step("Configure your connector");
    if !peers.is_empty() {
        let addresses = peers.iter().map(|it| format!("{}.address", it.stem));
        let msps = peers
            .iter()
            .filter(|_| on_fabric)
            .map(|it| fabric::msp_file(it));
        let files = enumerate(addresses.chain(msps).map(|file| format!("`{file}`")));
        page.text(format!("Put {files} into this folder first."));
    }
    let mut configuring = configure(export, party, all, "");
    if on_fabric {
        configuring += &fabric::settings(&peers);
    }
    page.commands([configuring]);
    if on_fabric {
        fabric::install(page, export, all, true);
    }

    if has_chain {
        page.step("Deploy the contract");
        explain_hooks(page, export);
        if starts {
            page.text("You do this for all parties.");
            let deploy = deploy_contract(export, "deployment.json");
            page.commands([format!("{WITH_KEY} {deploy}")]);
            send(page, "deployment.json");
        } else {
            page.text(format!(
                "{starter_name} does this for all parties, and sends you `deployment.json`. Put it into this folder. Before real cases, read their `{HOOKS_FILE}`, and check that the address holds that code."
            ));
        }
    }

    page.step("Deploy your model, and run your connector");
    page.commands(run(export, "deployment.json"));

    page.step("Start a case");
    if starts {
        page.commands([format!("{START} > case.txt")]);
        send(page, "case.txt");
    } else {
        page.text(format!(
            "{starter_name} does this, and sends you `case.txt`, which holds the case's id. Put it into this folder."
        ));
    }

    page.step("Do your tasks");
    explain_answers(page, export, std::slice::from_ref(party), "");
    if party.is_optional {
        page.text("You take part in some branches only. If the others finish without you, stop the script with Ctrl-C.");
    }
    page.commands([
        format!("sh {TRIAL_SCRIPT} \"$ENGINE\" \"$(cat case.txt)\" ."),
        "unbraid connect status \"$(cat case.txt)\"".to_owned(),
    ]);

    page.step("Stop your connector");
    page.commands(["kill $(cat connector.pid)"]);
    beyond_the_first_case(page, export, party);
}

/// Who opens cases, and so is also asked to deploy the contract. Anybody may if the chain starts.
fn starter<'a, 'b>(export: &Export<'_>, all: &'a [Party<'b>]) -> Option<&'a Party<'b>> {
    let actor = &export.derived.psa.start.actor;
    all.iter().find(|it| it.actor == actor).or(all.first())
}

fn requirements(page: &mut Page, export: &Export<'_>, deploys: bool) {
    let mut needs = vec![
        "`unbraid`, `curl`, `jq` and `openssl` on your `PATH`. In Unbraid's source, `cargo install --locked --path crates/cli` installs `unbraid`. It includes the connector, which runs beside a party's engine and does the generated tasks.",
        "An engine with Camunda 7's REST API, history and the job executor. For a trial, `docker run -p 127.0.0.1:8080:8080 camunda/camunda-bpm-platform` is one.",
    ];
    let mut settings = vec![format!("ENGINE=${{ENGINE:-{ENGINE_URL}}}")];
    if export.has_solidity() {
        needs.push("One Ethereum node for all parties. For a trial, run Foundry's `anvil`; npm has it as `@foundry-rs/anvil`.");
        settings.push(format!("CHAIN_NODE=${{CHAIN_NODE:-{NODE_URL}}}"));
        if deploys {
            needs.push("The Solidity compiler, 0.8.20 or later. With npm's package `solc`, set `SOLC=solcjs`.");
            settings.push("SOLC=${SOLC:-solc}".to_owned());
        }
    }
    if export.chaincode().is_some() {
        needs.push("A peer of your organisation on a Fabric channel that all parties have joined, with its Gateway on.");
    }
    if let Some((need, setting)) = money::requirement(export) {
        needs.push(need);
        settings.push(setting);
    }
    page.text("You need:");
    page.list(needs.into_iter().map(str::to_owned));
    page.text("If yours are elsewhere, set these variables first.");
    page.commands(settings);
}

/// Gives one command the key, so that it does not stay in the shell.
const WITH_KEY: &str = "UNBRAID_KEY=$(cat key.txt)";

fn make_key(address: &str) -> Vec<String> {
    vec![
        "test -e key.txt || (umask 077 && openssl rand -hex 32 > key.txt)".to_owned(),
        format!("{WITH_KEY} unbraid connect address > {address}"),
    ]
}

fn fund(address: &str) -> String {
    format!(
        r#"jq -R '{{jsonrpc: "2.0", id: 1, method: "anvil_setBalance", params: [., "0x56bc75e2d63100000"]}}' {address} | curl -sS -w '\n' -H 'Content-Type: application/json' -d @- "$CHAIN_NODE""#
    )
}

/// `folder` is where the peers' addresses are.
fn configure(export: &Export<'_>, party: &Party<'_>, all: &[Party<'_>], folder: &str) -> String {
    let mut command = "unbraid connect set engine.url=\"$ENGINE\"".to_owned();
    if export.has_solidity() {
        command += " chain.node=\"$CHAIN_NODE\" chain.confirmations=1";
        command += &money::settings(export, party.actor);
    }
    for peer in all.iter().filter(|it| it.actor != party.actor) {
        let setting = word(&format!("peers.{}.address", toml_key(peer.actor)));
        let file = word(&format!("{folder}{}.address", peer.stem));
        command += &format!(" \\\n  {setting}=\"$(cat {file})\"");
    }
    command
}

fn explain_hooks(page: &mut Page, export: &Export<'_>) {
    if export.lacks_hooks() {
        page.text(format!(
            "The model cannot say what the chain writes or decides in {}. In `{}/`, these hooks write blanks and take the first outcome. For real cases, write them in `{contract}/{HOOKS_FILE}`, and deploy `{contract}` instead.",
            missing_hooks(export),
            paths::TRIAL_CONTRACT,
            contract = paths::CONTRACT
        ));
    }
}

fn deploy_contract(export: &Export<'_>, deployment: &str) -> String {
    let folder = match export.lacks_hooks() {
        true => paths::TRIAL_CONTRACT,
        false => paths::CONTRACT,
    };
    format!(
        "unbraid connect deploy-contract {folder} --solc \"$SOLC\" --format json > {deployment}"
    )
}

fn run(export: &Export<'_>, deployment: &str) -> Vec<String> {
    let bind = export.has_solidity().then(|| {
        format!(
            "unbraid connect set chain.contract=\"$(jq -r .contract {deployment})\" chain.from_block=\"$(jq .fromBlock {deployment})\""
        )
    });
    let rest = [
        "unbraid connect deploy-model".to_owned(),
        ": > connector.log".to_owned(),
        format!("{WITH_KEY} unbraid connect run 2>> connector.log &"),
        "echo $! > connector.pid".to_owned(),
        "while kill -0 $(cat connector.pid) && ! grep -q listening connector.log; do sleep 1; done"
            .to_owned(),
        "cat connector.log".to_owned(),
    ];
    bind.into_iter().chain(rest).collect()
}

fn explain_answers(page: &mut Page, export: &Export<'_>, parties: &[Party<'_>], whose: &str) {
    page.text(format!(
        "People now find their tasks in the engine's Tasklist, with the case's id as business key. Or let this script stand in for people and workers: it completes every task with the values in {whose}`{TRIAL_ANSWERS}`, and returns when the case has finished."
    ));
    page.text("Your own conditions and tables may need other values, or further variables. Put those into that file, even while the script runs, or start the case with `--variable NAME=VALUE`.");
    time::in_a_trial(page, export);
    let calls = export.derived.psa.leaves().filter_map(|step| match step {
        Step::Task(task) if task.kind == TaskKind::Call && task.exec != Exec::OnChain => Some(task),
        _ => None,
    });
    let calls = calls.filter(|task| parties.iter().any(|it| *it.actor == task.actor));
    let calls = enumerate(calls.map(|task| format!("“{}”", plain(task.label()))));
    if !calls.is_empty() {
        page.text(format!(
            "The engine must also have the processes that are called by {calls}. The script does not answer their tasks."
        ));
    }
}

fn beyond_the_first_case(page: &mut Page, export: &Export<'_>, party: &Party<'_>) {
    page.text("## Beyond the first case");
    page.text(format!(
        "Edit `{CONFIGURATION}`, or use `unbraid connect set`. `docs/connector.md` in Unbraid's manual has every setting."
    ));
    let mut rows = vec![
        [
            "The parties are on different machines",
            "Set `listen.address`, `listen.certificate` and `listen.private_key`, and an `https://` address as each peer's `url`.",
        ],
        [
            "The engine has tenants or wants a login",
            "See the comments under `[engine]`.",
        ],
        [
            "Your tasks use classes, forms or decisions of your own",
            "Install them in the engine. This folder has only what Unbraid generates.",
        ],
    ];
    if export.has_solidity() {
        rows.extend([
            [
                "The chain is a real one",
                "Send ether to your address, and raise `chain.confirmations` from 1. A deployed contract cannot be changed.",
            ],
            [
                "A hook asks you for a payment",
                "Raise `chain.max_payment`.",
            ],
        ]);
    }
    rows.extend(money::limit(export));
    page.table(
        ["If", "Then"],
        rows.into_iter().map(|row| row.map(str::to_owned)),
    );
    page.text(format!(
        "Run the connector as a service, and back up `{}.sqlite`. It belongs to one model, contract and set of addresses: if any of them changes, begin with a new database.",
        party.stem
    ));
}
