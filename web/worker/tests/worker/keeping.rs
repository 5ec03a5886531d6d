//! Stored models and share links. The samples are of past releases: add to them, and change none.

use unbraid_bpmn::{MAX_FILE_BYTES, ReadOptions, read};
use unbraid_model::{Edit, Global, MAX_DEPTH, apply, apply_all};
use unbraid_testkit::{Profile, generate, parse};
use unbraid_worker::identity::{UNTITLED, first_named, fresh_id};
use unbraid_worker::jobs::{PackLink, Unpack};
use unbraid_worker::stored::{Header, Unreadable, decode, encode, import_warnings};

use crate::Worker;

const STORED: &str = include_str!("../samples/stored-1.jsonl");
const LINK: &str = include_str!("../samples/link-1.txt");

/// The model in the samples.
fn sample() -> Global {
    read(
        include_bytes!("../samples/model.bpmn"),
        &ReadOptions::default(),
    )
    .unwrap()
    .model
}

fn follow(link: &str) -> Result<Global, String> {
    Worker::default().ask(Unpack::Link(link.to_owned()))
}

#[test]
fn what_version_1_stored_still_opens() {
    let (header, model) = decode(STORED).unwrap();
    assert_eq!(header.name, model.name);
    assert_eq!(model, sample());
}

#[test]
fn the_warnings_of_an_import_are_stored_with_its_model() {
    assert_eq!(import_warnings(STORED), []);
    let text = STORED.to_owned() + include_str!("../samples/import-warnings-1.jsonl");
    let ((header, model), warnings) = (decode(&text).unwrap(), import_warnings(&text));
    assert_eq!(model, sample());
    assert_eq!(warnings[0].element.as_deref(), Some("wait"));
    let again = encode(&header, &model, &warnings).unwrap();
    assert_eq!(import_warnings(&again), warnings);
}

#[test]
fn only_the_first_name_of_a_new_model_changes_its_id() {
    let named = |id: &str, name: &str| {
        let mut model = parse("A[p1]");
        (model.id, model.name) = (id.into(), name.into());
        first_named(&model).map(|id| id.to_string())
    };
    let new = fresh_id(UNTITLED, 12_345).to_string();
    assert_eq!(new, "untitled_8xm2");
    assert_ne!(fresh_id(UNTITLED, 12_346).as_str(), new);
    assert_eq!(named(&new, "Löan request").unwrap(), "loan_request_8xm2");
    assert_eq!(named(&new, "購買").unwrap(), "process_8xm2");
    assert_eq!(named(&new, UNTITLED), None);
    for kept in ["loan_request_8xm2", "process", "untitled_diagram"] {
        assert_eq!(named(kept, "Order"), None);
    }
}

#[test]
fn what_version_1_shared_still_opens() {
    assert_eq!(follow(LINK.trim()), Ok(sample()));
}

#[test]
fn what_version_2_stored_or_shared_still_opens() {
    let file = include_bytes!("../samples/timed.bpmn");
    let model = read(file, &ReadOptions::default()).unwrap().model;
    let stored = decode(include_str!("../samples/stored-2.jsonl"));
    assert_eq!(stored.unwrap().1, model);
    assert_eq!(
        follow(include_str!("../samples/link-2.txt").trim()),
        Ok(model)
    );
}

#[test]
fn a_model_gets_the_earliest_version_that_holds_it() {
    for (text, version) in [
        ("A[p1]; sub[p1]{ B[p2] }", 1),
        ("W[p1 timer]", 2),
        ("frame[p1 f]{ A[p2] }; xor[p1]{ done: - | late: - }", 2),
        ("sub[p1]{ A[p2] | remind@R/P3D: B[p1] }", 2),
        ("A[p1 onChain w:n in:D=n]", 2),
    ] {
        let model = parse(text);
        let stored = encode(&Header::new(&model, 1, 2, None), &model, &[]).unwrap();
        assert!(
            stored.starts_with(&format!(r#"{{"version":{version},"#)),
            "{text}"
        );
        let link = Worker::on(&model).ask(PackLink).unwrap();
        assert!(link.starts_with(&format!("model={version}.")), "{text}");
    }
}

#[test]
fn notes_need_version_3() {
    let (_, model) = decode(include_str!("../samples/stored-3-notes.jsonl")).unwrap();
    let notes: Vec<String> = model.notes().into_values().flatten().collect();
    assert_eq!(notes, ["Four eyes", "Draft"]);
    let shared = follow(include_str!("../samples/link-3-notes.txt").trim());
    assert_eq!(shared.as_ref(), Ok(&model));
    let link = Worker::on(&model).ask(PackLink).unwrap();
    assert!(link.starts_with("model=3."));
    assert_eq!(follow(&link), Ok(model));
}

#[test]
fn following_gateways_and_early_ends_need_version_3() {
    let choice = parse("R[p1 c]; xor[p1]{ A[p2] | - }; B[p1]");
    let edits = [
        Edit::DeriveActor { event: "X".into() },
        Edit::EndBranch {
            block: "X".into(),
            index: 1,
        },
    ];
    for edit in &edits {
        let model = apply(&choice, edit).unwrap().model;
        let link = Worker::on(&model).ask(PackLink).unwrap();
        assert!(link.starts_with("model=3."));
        assert_eq!(follow(&link), Ok(model));
    }
    let model = apply_all(&choice, &edits).unwrap().model;
    let stored = decode(include_str!("../samples/stored-3-branches.jsonl"));
    assert_eq!(stored.unwrap().1, model);
}

#[test]
fn any_model_comes_back_from_storage_and_from_a_link() {
    let deep = format!(
        "{}A[p1]{}",
        "par[p1]{ - | ".repeat(MAX_DEPTH),
        " }".repeat(MAX_DEPTH)
    );
    let unusual = ["-", "A[p1 r:d]", &deep].map(parse);
    let generated = (0..30).map(|seed| match seed % 2 {
        0 => generate(seed, &Profile::small()),
        _ => generate(seed, &Profile::small().timed()),
    });
    for model in generated.chain(unusual) {
        let header = Header::new(&model, 1, 2, Some(3));
        assert_eq!(
            decode(&encode(&header, &model, &[]).unwrap()),
            Ok((header, model.clone()))
        );
        assert_eq!(
            follow(&Worker::on(&model).ask(PackLink).unwrap()),
            Ok(model)
        );
    }
}

#[test]
fn later_versions_are_refused_as_such() {
    let stored = STORED.replacen(r#""version":1"#, r#""version":4"#, 1);
    assert_eq!(decode(&stored), Err(Unreadable::Newer));
    let refusal = follow(&LINK.trim().replacen("=1.", "=4.", 1)).unwrap_err();
    assert!(refusal.contains("later release"), "{refusal}");
}

#[test]
fn what_is_cut_off_is_refused() {
    for length in (0..STORED.len() - 2)
        .step_by(97)
        .filter(|at| STORED.is_char_boundary(*at))
    {
        assert_eq!(decode(&STORED[..length]), Err(Unreadable::Damaged));
    }
    for length in (0..LINK.len() - 4).step_by(31) {
        assert!(follow(&LINK[..length]).unwrap_err().contains("cut off"));
    }
}

#[test]
fn a_link_survives_a_mail_program() {
    let (head, tail) = LINK.trim().split_at(70);
    assert_eq!(follow(&format!("{head}%20{tail}).")), Ok(sample()));
}

#[test]
fn a_link_cannot_unpack_past_the_limit_for_files() {
    use base64::Engine;
    let packed = miniz_oxide::deflate::compress_to_vec(&vec![b' '; MAX_FILE_BYTES + 1], 1);
    let payload = base64::engine::general_purpose::URL_SAFE_NO_PAD.encode(packed);
    assert!(
        follow(&format!("model=1.{payload}"))
            .unwrap_err()
            .contains("larger")
    );
}
