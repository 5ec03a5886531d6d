//! All models as one file. The sample is of a past release: add to it, and never change it.

use unbraid_bpmn::{ReadOptions, read};
use unbraid_model::Global;
use unbraid_testkit::{Profile, generate};
use unbraid_worker::jobs::{PackModels, UnpackModels, UnpackedModel};
use unbraid_worker::stored::{Header, encode};

use crate::Worker;

const VERSION_1: &str = include_str!("../samples/all-models-1.json");

fn unpack(bytes: impl Into<Vec<u8>>) -> Result<Vec<Result<UnpackedModel, String>>, String> {
    let bytes = bytes.into();
    Worker::default().ask(UnpackModels { bytes })
}

#[test]
fn version_1_still_opens() {
    let model = |file: &[u8]| read(file, &ReadOptions::default()).unwrap().model;
    let [timed, claim] = unpack(VERSION_1).unwrap().try_into().unwrap();
    let (timed, claim) = (timed.unwrap(), claim.unwrap());
    assert_eq!(timed.model, model(include_bytes!("../samples/timed.bpmn")));
    assert_eq!(claim.model, model(include_bytes!("../samples/model.bpmn")));
    assert_eq!(claim.saved, 1_767_225_600_000);
    assert_eq!(claim.import_warnings[0].element.as_deref(), Some("wait"));
}

#[test]
fn models_come_back_as_they_were_and_unreadable_ones_are_named() {
    let as_saved = |seed| {
        let file = unbraid_bpmn::write_global(&generate(seed, &Profile::small().timed()));
        read(file.as_bytes(), &ReadOptions::default())
            .unwrap()
            .model
    };
    let mut models: Vec<Global> = (0..10).map(as_saved).collect();
    models[0].body.clear();
    let text = |model| encode(&Header::new(model, 7, 1, None), model, &[]).unwrap();
    let mut stored: Vec<String> = models.iter().map(text).collect();
    stored.insert(
        1,
        stored[0].replacen(r#""version":1"#, r#""version":99"#, 1),
    );
    let packed = Worker::default().ask(PackModels { stored }).unwrap();
    assert_eq!(packed.left_out, [1]);
    let unpacked = unpack(packed.bytes).unwrap().into_iter();
    assert_eq!(Vec::from_iter(unpacked.map(|it| it.unwrap().model)), models);
}

#[test]
fn other_files_are_refused_and_a_damaged_model_spares_the_rest() {
    let refusal = |text: &str| unpack(text).unwrap_err();
    assert!(refusal(r#"{"format":"unbraid-models","version":2}"#).contains("later release"));
    assert!(refusal(r#"{"format":"other","version":1,"models":[]}"#).contains("not one that"));
    assert!(refusal(&VERSION_1[..500]).contains("cut off"));
    assert!(refusal(&"[".repeat(100_000)).contains("not one that"));
    let models = unpack(VERSION_1.replacen("<?xml", "<<", 1)).unwrap();
    assert_eq!(models[0].as_ref().unwrap_err(), "Rental");
    assert!(models[1].is_ok());
}
