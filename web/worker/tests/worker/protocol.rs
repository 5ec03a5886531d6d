use unbraid_diagram::{Options, layout};
use unbraid_targets::{Target, generated_files};
use unbraid_testkit::parse;
use unbraid_worker::jobs::{Draw, ExportAll, ExportModel, Ledger, ModelId, ShowContract};
use unbraid_worker::{Failure, Session, answer, decode_answer, encode_request, unpack_some};

use crate::Worker;

fn draw(model: ModelId) -> Draw {
    Draw { model, width: 800 }
}

#[test]
fn a_worker_refuses_the_page_of_another_release() {
    let mut request = encode_request(&draw(ModelId::Psa), None).unwrap();
    request[1] ^= 1;
    let reply = answer(&mut Session::default(), &request);
    assert_eq!(decode_answer::<Draw>(&reply), Err(Failure::OtherRelease));
}

#[test]
fn a_request_that_is_cut_off_gets_an_answer() {
    let request = encode_request(&draw(ModelId::Psa), None).unwrap();
    for length in 0..request.len() {
        let reply = answer(&mut Session::default(), &request[..length]);
        assert_eq!(decode_answer::<Draw>(&reply), Err(Failure::Garbled));
    }
}

#[test]
fn a_large_diagram_is_unpacked_in_stretches_and_arrives_whole() {
    let tasks: Vec<_> = (0..300).map(|at| format!("T{at}[p1 w:d]")).collect();
    let model = parse(&tasks.join("; "));
    let mut worker = Worker::on(&model);
    let request = encode_request(&draw(ModelId::Global), worker.snapshot.as_ref()).unwrap();
    let mut parcel = decode_answer::<Draw>(&answer(&mut worker.session, &request)).unwrap();
    let mut stretches = 1;
    while !unpack_some::<Draw>(&mut parcel).unwrap() {
        stretches += 1;
    }
    assert!(stretches > 3);
    assert_eq!(
        *parcel.unwrap().diagram,
        layout(&model, &Options::for_canvas(800))
    );
}

#[test]
fn answers_follow_the_model() {
    let mut worker = Worker::on(&parse("A[p1]; B[p2]"));
    assert!(worker.ask(draw(ModelId::Local("p2".into()))).is_some());
    assert_eq!(worker.ask(draw(ModelId::Chain)), None);

    worker.tell(&parse("A[p1 tracked]"), None);
    assert_eq!(worker.ask(draw(ModelId::Local("p2".into()))), None);
    assert!(worker.ask(draw(ModelId::Chain)).is_some());
}

#[test]
fn a_model_with_errors_is_drawn_from_its_fallback_but_never_exported_from_it() {
    let (good, bad) = (parse("A[p1]; B[p2]"), parse("A[p1]; B[p2 r:d]"));
    let mut worker = Worker::on(&bad);
    assert_eq!(worker.ask(draw(ModelId::Psa)), None);

    worker.tell(&bad, Some(&good));
    assert_eq!(
        worker.ask(draw(ModelId::Psa)),
        Worker::on(&good).ask(draw(ModelId::Psa))
    );
    let target = Target::Bpmn;
    assert!(
        worker
            .ask(ExportAll {
                ledger: Ledger::Ethereum,
                target,
                notes: Vec::new()
            })
            .is_err()
    );
    assert!(
        worker
            .ask(ExportModel {
                model: ModelId::Psa,
                target
            })
            .is_err()
    );
    assert!(
        worker
            .ask(ExportModel {
                model: ModelId::Global,
                target
            })
            .is_ok()
    );
}

#[test]
fn one_model_is_exported_as_it_is_among_all_files() {
    let mut worker = Worker::on(&parse("A[p1 tracked]; B[p2]"));
    let target = Target::Camunda7;
    let mut export = |model| worker.ask(ExportModel { model, target });
    let local = |actor: &str| ModelId::Local(actor.into());
    assert!(export(local("nobody")).is_err());
    let models = [
        ModelId::Pia,
        ModelId::Psa,
        local("p1"),
        local("p2"),
        ModelId::Chain,
    ];
    let singly = models.map(|model| export(model).unwrap());

    let transformed = worker.session.transformed().unwrap();
    let all = generated_files(&transformed.transformation.derived, target);
    let all = all.into_iter().filter(|(path, _)| path.ends_with(".bpmn"));
    let all: Vec<_> = all.map(|(_, contents)| contents).collect();
    assert!(singly.iter().all(|file| all.contains(file)));
    assert!(singly.windows(2).all(|pair| pair[0] != pair[1]));
}

#[test]
fn fabric_says_why_it_cannot_run_payments() {
    let model = parse("A[p1 onChain w:n in:D=n]; B[chain onChain out:D>p2]; C[p2]");
    let (mut worker, ledger) = (Worker::on(&model), Ledger::Fabric);
    let shown = worker.ask(ShowContract { ledger, file: 0 }).err();
    let (target, notes) = (Target::Camunda7, Vec::new());
    let exported = worker
        .ask(ExportAll {
            target,
            ledger,
            notes,
        })
        .err();
    assert_eq!(shown, exported);
    assert!(shown.unwrap().starts_with("The task “A” makes a payment"));
    let ledger = Ledger::Ethereum;
    assert!(worker.ask(ShowContract { ledger, file: 0 }).is_ok());
}
