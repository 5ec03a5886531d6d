//! Which files an export has, and what they are called.

use std::io::{Cursor, Read};

use unbraid_model::Actor;
use unbraid_targets::{Target, generated_files, is_generated, local_files, zip};
use unbraid_testkit::{Profile, generate, parse};

use crate::support::{AWKWARD, derived, export, opened, task_mut};

fn paths(model: &str) -> Vec<String> {
    export(parse(model), Target::Bpmn).into_keys().collect()
}

#[test]
fn only_those_who_take_part_get_a_file() {
    let mut model = parse("A[p1]");
    model.actors.push(Actor::new("idle", "Idle", 1));
    let derived = derived(model.clone());
    let files: Vec<_> = export(model, Target::Bpmn).into_keys().collect();
    assert_eq!(files, ["local/p1.bpmn", "pia.bpmn", "psa.bpmn"]);
    assert_eq!(local_files(&derived, &"idle".into(), Target::Bpmn), []);
}

#[test]
fn the_chain_gets_a_file_even_for_the_start_alone() {
    for model in ["(start chain): A[p1]", "A[p1 tracked]"] {
        assert_eq!(paths(model)[0], "chain.bpmn");
    }
}

#[test]
fn file_names_differ_in_more_than_case_and_name_no_device() {
    let long = "x".repeat(300);
    let names = paths(&format!(
        "A[Buyer]; B[buyer]; C[NUL]; D[com1.x]; E[{long}a]; F[{long}b]"
    ));
    let cut = &long[..110];
    let expected = [
        "Buyer",
        "_NUL~1",
        "_com1.x~1",
        "buyer~2",
        &format!("{cut}~1"),
        &format!("{cut}~2"),
    ];
    assert_eq!(names[..6], expected.map(|it| format!("local/{it}.bpmn")));
}

#[test]
fn an_actor_deploys_its_model_with_its_tables_and_forms() {
    let derived = derived(opened(AWKWARD));
    let files = local_files(&derived, &"a--b".into(), Target::Camunda8);
    let paths: Vec<&str> = files.iter().map(|(path, _)| path.as_str()).collect();
    let endings = [".bpmn", ".dmn", "+Case.form", "+case~2.form"];
    assert_eq!(paths, endings.map(|it| format!("local/a--b{it}")));
    let all = generated_files(&derived, Target::Camunda8);
    assert!(files.iter().all(|file| all.contains(file)));
}

#[test]
fn a_file_is_recognised_under_its_own_name_only() {
    let derived = derived(opened(AWKWARD));
    for target in Target::ALL {
        for (path, contents) in generated_files(&derived, *target) {
            assert!(is_generated(&path, &contents), "{path}");
            assert!(!is_generated(&format!("{path}.bak"), &contents), "{path}");
            assert!(!is_generated(&path, AWKWARD.as_bytes()));
            let folder = path.rsplit_once('/').map_or("", |(folder, _)| folder);
            assert!(
                unbraid_targets::paths::WITH_NOTICES.contains(&folder),
                "{path}"
            );
        }
    }
}

#[test]
fn the_same_model_gives_the_same_bytes() {
    for seed in 0..10 {
        for target in Target::ALL {
            let archive = || {
                let derived = derived(generate(seed, &Profile::default()));
                zip(&generated_files(&derived, *target)).unwrap()
            };
            assert!(archive() == archive(), "seed {seed}");
        }
    }
}

#[test]
fn the_zip_holds_the_files_and_no_time_of_day() {
    let files = generated_files(&derived(parse("A[p1]; B[購買]")), Target::Bpmn);
    let mut archive = ::zip::ZipArchive::new(Cursor::new(zip(&files).unwrap())).unwrap();
    assert_eq!(archive.len(), files.len());
    for (path, contents) in &files {
        let mut entry = archive.by_name(path).unwrap();
        assert_eq!(entry.last_modified().unwrap().year(), 1980);
        let mut unpacked = Vec::new();
        entry.read_to_end(&mut unpacked).unwrap();
        assert_eq!(&unpacked, contents);
    }
}

#[test]
fn renaming_a_task_changes_only_the_lines_that_name_it() {
    let before = parse("A[p1]; B[p2 tracked]; C[p3]");
    let mut after = before.clone();
    task_mut(&mut after, "C").name = "D".into();
    let (before, after) = (export(before, Target::Bpmn), export(after, Target::Bpmn));
    assert_eq!(before["local/p1.bpmn"], after["local/p1.bpmn"]);
    let lines = before["psa.bpmn"].lines().zip(after["psa.bpmn"].lines());
    let changed: Vec<_> = lines.filter(|(old, new)| old != new).collect();
    assert!(!changed.is_empty());
    assert!(changed.iter().all(|(_, new)| new.contains('D')));
}

#[test]
fn adding_a_task_keeps_every_id() {
    let before = export(parse("A[p1]; B[p2 tracked]; C[p3]"), Target::Bpmn);
    let after = export(parse("New[p1]; A[p1]; B[p2 tracked]; C[p3]"), Target::Bpmn);
    for (path, text) in before {
        for id in text
            .split(" id=")
            .skip(1)
            .filter_map(|it| it.split('"').nth(1))
        {
            let attribute = format!(" id=\"{id}\"");
            assert!(after[&path].contains(&attribute), "{id} in {path}");
        }
    }
}
