//! Data objects, stores and their associations, and SecBPMN2BC's marks.

use unbraid_bpmn::Import;
use unbraid_model::{DataId, Exec, Storage, check};

use crate::support::{assert_has, attempt, export, file, lanes, noted, open, outline, task};

fn writing(id: &str, target: &str) -> String {
    format!(
        "<task id='{id}' name='{id}'><dataOutputAssociation><targetRef>{target}</targetRef></dataOutputAssociation></task>"
    )
}

fn reading(id: &str, source: &str) -> String {
    format!(
        "<task id='{id}' name='{id}'><dataInputAssociation><sourceRef>{source}</sourceRef></dataInputAssociation></task>"
    )
}

/// An object that only its reference names.
fn object(id: &str, name: &str) -> String {
    format!(
        "<dataObject id='{id}_object'/><dataObjectReference id='{id}' name='{name}' dataObjectRef='{id}_object'/>"
    )
}

/// `A w:Order; B r:Order`
fn accesses(import: &Import) -> String {
    let name = |id: &DataId| {
        import
            .model
            .data
            .iter()
            .find(|it| it.id == *id)
            .unwrap()
            .label()
    };
    let tasks = import.model.leaves().map(|task| {
        let reads = task.reads.iter().map(|id| format!(" r:{}", name(id)));
        let writes = task.writes.iter().map(|id| format!(" w:{}", name(id)));
        task.name.clone() + &String::from_iter(reads.chain(writes))
    });
    Vec::from_iter(tasks).join("; ")
}

#[test]
fn associations_lead_to_a_reference_or_to_the_object_itself() {
    let extra = [
        object("d", "Order"),
        writing("A", "d"),
        reading("B", "d_object"),
    ]
    .concat();
    assert_eq!(
        accesses(&open(file("A > B", &extra))),
        "A w:Order; B r:Order"
    );
}

#[test]
fn plain_associations_count_by_their_direction() {
    let links =
        "<association sourceRef='A' targetRef='d'/><association sourceRef='d' targetRef='B'/>";
    let import = open(file("A > B", &(object("d", "Order") + links)));
    assert_eq!(accesses(&import), "A w:Order; B r:Order");
    noted(&import, "data-association");
    let on_flow = "<association sourceRef='d' targetRef='A--B'/>";
    assert_eq!(
        accesses(&open(file("A > B", &(object("d", "Order") + on_flow)))),
        "A w:Order; B r:Order"
    );
}

#[test]
fn data_that_may_be_read_unwritten_is_the_input() {
    let extra = [object("d", "Order"), writing("A", "d"), reading("B", "d")].concat();
    let import = open(file("start > x > A > B > end; x > B", &extra));
    assert_eq!(
        accesses(&import),
        "Provide Order w:Order; Decide; A w:Order; B r:Order"
    );
    assert_has(&noted(&import, "input"), &["“Order”"]);
}

#[test]
fn a_document_drawn_twice_is_one_unless_branches_each_write_theirs() {
    let twice = [
        object("d", "Order"),
        object("e", "Order"),
        writing("A", "d"),
    ]
    .concat();
    let import = open(file(
        "A > B",
        &[twice.as_str(), &reading("B", "e")].concat(),
    ));
    assert_eq!(
        (import.model.data.len(), accesses(&import).as_str()),
        (1, "A w:Order; B r:Order")
    );
    noted(&import, "same-data");
    assert_eq!(
        open(file("p > A; p > B", &(twice + &writing("B", "e"))))
            .model
            .data
            .len(),
        2
    );
}

#[test]
fn a_store_is_a_data_object_that_parallel_branches_do_without() {
    let store = "<dataStoreReference id='db' name='Ledger'/>";
    let extra = [store, &writing("A", "db"), &reading("B", "db")].concat();
    let import = open(file("A > B", &extra));
    assert_eq!(accesses(&import), "A w:Ledger; B r:Ledger");
    noted(&import, "data-store");
    let import = open(file("p > A; p > B", &extra));
    assert_eq!(accesses(&import), "A; B");
    assert_has(&noted(&import, "shared-store"), &["“Ledger”"]);
}

#[test]
fn branches_that_race_for_a_data_object_run_in_a_row_unless_an_engine_runs_the_file() {
    let extra = [object("d", "Order"), reading("A", "d"), writing("B", "d")].concat();
    let import = open(file("p > A; p > B; p > C", &extra));
    assert_eq!(outline(&import.model), "par{B; A | C}");
    assert_has(&noted(&import, "row"), &["“B” and “A”"]);
    assert_eq!(import.provenance.rows, [["B", "A"]]);
    assert_eq!(outline(&open(file("p > A; p > B", &extra)).model), "B; A");

    let running =
        file("p > A; p > B", &extra).replace("id='process'", "id='process' isExecutable='true'");
    let model = attempt(running.replace("name='A'", "camunda:assignee='ann'"))
        .unwrap()
        .model;
    assert!(check(&model).iter().any(|it| it.code == "race"));
}

#[test]
fn a_mapping_of_variables_is_reported() {
    let import = open(file("A", &reading("A", "variable")));
    assert_eq!(accesses(&import), "A");
    assert_has(&noted(&import, "data-mapping"), &["“A”"]);
}

#[test]
fn a_rule_task_that_writes_data_is_followed_by_one_that_decides() {
    let rule = writing("R", "d").replace("task", "businessRuleTask");
    let import = open(file("R > x > A; x > B", &(rule + &object("d", "Score"))));
    assert_eq!(outline(&import.model), "R; ask; xor{A | B}");
}

#[test]
fn secbpmn2bc_marks_become_badges() {
    let marked = ["None", "Digest", "Unencrypted", "Encrypted"]
        .map(|it| format!("<dataObject id='{it}' name='{it}' sec:onChainData='{it}'/>"));
    let tasks =
        "<task id='A' sec:onChainExecution='true'/><task id='B' sec:onChainExecution='false'/>";
    let import = open(file("A > B", &(marked.concat() + tasks)));
    assert_eq!(
        ["A", "B"].map(|id| task(&import, id).exec),
        [Exec::OnChain, Exec::OffChain]
    );
    let storages: Vec<Storage> = import.model.data.iter().map(|it| it.storage).collect();
    assert_eq!(
        storages,
        [
            Storage::OffChain,
            Storage::Digest,
            Storage::OnChain,
            Storage::OffChain
        ]
    );
    assert_has(
        &noted(&import, "encrypted"),
        &["“Encrypted”", "no counterpart"],
    );
    assert!(export(&import).contains_key("chain.bpmn"));
}

#[test]
fn the_chain_gets_the_blocks_that_marked_tasks_depend_on() {
    let extra = lanes(&[("Buyer", "A x B"), ("Seller", "C")])
        + "<task id='B' sec:onChainExecution='true'/><task id='C' sec:onChainExecution='true'/>";
    let import = open(file("start > A > x > B > end; x > C > end", &extra));
    assert!(import.model.body[2].entry_actor().is_chain());
    noted(&import, "chain-control");
}

#[test]
fn a_mark_counts_on_a_reference_and_without_its_prefix_declared() {
    let marked = object("d", "Order").replace("name=", "undeclared:onChainData='Digest' name=");
    assert_eq!(
        open(file("A", &marked)).model.data[0].storage,
        Storage::Digest
    );
}

#[test]
fn a_second_name_for_an_object_is_reported() {
    let second = "<dataObjectReference id='e' name='Order [signed]' dataObjectRef='d_object'/>";
    let import = open(file("A", &(object("d", "Order") + second)));
    assert_has(&noted(&import, "data-name"), &["“Order [signed]”"]);
}

#[test]
fn a_sub_process_reads_with_its_first_task_and_writes_with_its_last() {
    let sub = format!(
        "<subProcess id='S'>{}</subProcess>",
        crate::support::flows("start > B > C > end", "")
    );
    let links = "<association sourceRef='d' targetRef='S' associationDirection='Both'/>";
    let import = open(file(
        "A > S",
        &[&object("d", "Order"), &writing("A", "d"), &sub, links].concat(),
    ));
    assert_eq!(accesses(&import), "A w:Order; B r:Order; C w:Order");
}

#[test]
fn a_drawing_does_not_read_what_an_interrupted_task_writes() {
    let timer =
        "<boundaryEvent id='late' attachedToRef='A'><timerEventDefinition/></boundaryEvent>";
    let tasks = [writing("A", "d"), reading("B", "d"), reading("C", "d")];
    let extra = object("d", "Order") + &tasks.concat() + timer;
    let import = open(file("start > A > B > C > end; late > C", &extra));
    assert_eq!(accesses(&import), "A w:Order; B r:Order; C");
    assert_has(&noted(&import, "interrupted-data"), &["“C”", "“Order”"]);
}
