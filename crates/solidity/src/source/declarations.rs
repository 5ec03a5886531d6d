//! Types, constants, storage, events and errors.

use unbraid_model::DataType;
use unbraid_onchain::Plan;

use super::code::{Code, quoted};
use super::spelling::StepSpelling;
use super::{actor_in_words, marking};

pub(super) fn print(plan: &Plan, code: &mut Code) {
    case(plan, code);
    outcomes(plan, code);
    bundles(plan, code);
    code.template(include_str!("templates/declarations.sol"), &[]);

    code.gap();
    code.line("// The numbers by which events, errors and views name the steps.");
    for (number, step) in plan.steps.iter().enumerate() {
        code.line(format!(
            "uint32 internal constant {} = {number};",
            step.constant()
        ));
    }

    code.gap();
    code.doc(
        "dev",
        "A bit for each step, set while it is enabled. START stays set in every case that was \
         opened, and END in every case that has finished.",
    );
    let stored = marking::stored_type(plan);
    code.block("struct State", |code| {
        code.line(format!("{stored} marking;"))
    });
    code.gap();
    code.line("mapping(bytes32 caseId => State) private _states;");
    if plan.words.has_data() {
        data(plan, code);
    }
}

fn case(plan: &Plan, code: &mut Code) {
    code.doc(
        "notice",
        "One run of the process. Its id is the hash of these fields, so every call brings them \
         along, and nobody can use that id with other addresses.",
    );
    code.block("struct Case", |code| {
        code.line("bytes16 salt; // tells cases of the same parties apart");
        for (actor, name) in &plan.words.parties {
            match actor.is_chain() {
                true => code.line(format!("address {};", name.camel())),
                false => code.line(format!(
                    "address {}; // {}",
                    name.camel(),
                    actor_in_words(plan, actor)
                )),
            }
        }
    });
    code.gap();
    code.doc(
        "notice",
        "The parties, in the order of their addresses in a case.",
    );
    let members: Vec<_> = plan
        .words
        .parties
        .iter()
        .map(|(_, name)| name.pascal())
        .collect();
    code.list("enum Actor { ", &members, ",", " }");
}

fn outcomes(plan: &Plan, code: &mut Code) {
    for outcomes in plan.words.decisions.values() {
        let decision = &outcomes.decision;
        let listed: Vec<_> = decision
            .outcomes
            .iter()
            .map(|it| quoted(it.as_str()))
            .collect();
        let id = quoted(decision.id.as_str());
        code.gap();
        code.doc(
            "notice",
            format!("The outcomes of {id}: {}.", listed.join(", ")),
        );
        code.list(
            &format!("enum {} {{ ", decision.type_name),
            &outcomes.members,
            ",",
            " }",
        );
    }
}

fn bundles(plan: &Plan, code: &mut Code) {
    for step in &plan.steps {
        if let Some(bundle) = &step.values.bundle {
            code.gap();
            code.doc(
                "notice",
                format!("What {} writes.", quoted(&step.node.label)),
            );
            code.block(format!("struct {bundle}"), |code| {
                for (argument, type_name) in &step.values.members {
                    code.line(format!("{type_name} {};", argument.name));
                }
            });
        }
    }
}

fn data(plan: &Plan, code: &mut Code) {
    if plan.words.objects.iter().any(|stored| stored.is_digest()) {
        code.gap();
        code.doc(
            "dev",
            "All that the chain knows of a value that stays with its last writer.",
        );
        code.block("struct Digest", |code| {
            code.line("bytes32 hash;");
            code.line("address writer;");
            code.line("Actor actor;");
        });
    }
    // Small values first, where they share storage slots.
    let mut objects: Vec<_> = plan.words.objects.iter().collect();
    objects.sort_by_key(|it| {
        it.is_digest() || matches!(it.object.data_type, DataType::String | DataType::Json)
    });
    code.gap();
    code.block("struct CaseData", |code| {
        for outcomes in plan.words.decisions.values() {
            if let Some(field) = &outcomes.field {
                let type_name = &outcomes.decision.type_name;
                code.line(format!(
                    "{type_name} {field}; // kept for the task that repeats it"
                ));
            }
        }
        for stored in objects {
            let type_name = if stored.is_digest() {
                "Digest"
            } else {
                stored.abi_type()
            };
            code.line(format!("{type_name} {};", stored.name));
        }
    });
    code.gap();
    code.line("mapping(bytes32 caseId => CaseData) private _data;");
}
