//! Whatever opens behaves as its file does.

use std::collections::BTreeSet;

use fastrand::Rng;
use unbraid_model::{CheckedModel, Global, Item, Task};
use unbraid_testkit::{Profile, generate};

use crate::behaviour::{of_file, of_model};
use crate::disguise::disguise;
use crate::support::{attempt, file, open, outline};

/// The reader's model of a file, once it is seen to behave like that.
fn faithful(file: &str, model: Global) -> Global {
    let shape = outline(&model);
    assert_eq!(
        of_file(file).difference(&of_model(&model)),
        None,
        "{shape}\n{file}"
    );
    CheckedModel::new(model)
        .unwrap_or_else(|it| panic!("{it:?}\n{file}"))
        .into_inner()
}

fn label_branches(items: &mut [Item<Task>]) {
    for item in items {
        if let Item::Block(block) = item {
            for branch in &mut block.branches {
                branch.name = branch.outcome.iter().map(ToString::to_string).collect();
            }
        }
        item.sequences_mut().for_each(|inner| label_branches(inner));
    }
}

#[test]
fn a_disguised_model_comes_back_with_its_behaviour() {
    let profile = Profile {
        tasks: 14,
        actors: 3,
        depth: 3,
        objects: 0,
        chain: false,
        chain_decides: false,
        repeats: false,
        timed: false,
    };
    let mut rewrites = BTreeSet::new();
    for seed in 0..400 {
        let mut original = generate(seed, &profile);
        label_branches(&mut original.body);
        let file = disguise(&original, seed);
        let import = attempt(&file)
            .unwrap_or_else(|it| panic!("seed {seed}: {it}\n{}\n{file}", outline(&original)));
        rewrites.extend(import.notes.into_iter().map(|note| note.code));
        let difference = of_model(&original).difference(&of_model(&faithful(&file, import.model)));
        assert_eq!(
            difference,
            None,
            "seed {seed}: {}\n{file}",
            outline(&original)
        );
    }
    let expected = "event-as-task implicit-join implicit-split loop loop-marker missing-end \
        missing-start mixed-gateway rule-task several-ends shared-join shared-split typed-event";
    for code in expected.split_whitespace() {
        assert!(rewrites.contains(code), "no disguise needed {code}");
    }
}

/// A path through all nodes, with further flows at random: forwards, backwards or to an end.
fn tangle(random: &mut Rng) -> String {
    let mut pick = |count: usize| random.u32(..count as u32) as usize;
    let kinds = [
        &["x", "x", "T"][..],
        &["p", "p", "T"],
        &["x", "x", "p", "T"],
    ][pick(3)];
    let nodes: Vec<String> = (0..3 + pick(6))
        .map(|n| format!("{}{n}", kinds[pick(kinds.len())]))
        .collect();
    // With a label of its own on each flow, an answer says which question it is to.
    let path: String = nodes.iter().map(|it| format!("{it} -past{it}> ")).collect();
    let mut paths = BTreeSet::from([format!("start > First > {path}end")]);
    for n in 0..1 + pick(5) {
        let (from, to) = (&nodes[pick(nodes.len())], pick(nodes.len() + 3));
        let to = nodes
            .get(to)
            .map_or(["end", "stop", "tell"][to % 3], String::as_str);
        let work = ["", &format!("W{n} > ")][pick(2)].to_owned();
        paths.insert(format!("{from} -way{n}> {work}{to}"));
    }
    Vec::from_iter(paths).join("; ")
}

#[test]
fn a_random_graph_is_refused_with_a_place_and_a_hint_or_keeps_its_behaviour() {
    let (mut opened, mut in_rows, mut refused) = (0, 0, 0);
    for seed in 0..3000 {
        let sketch = tangle(&mut Rng::with_seed(seed));
        let file = file(&sketch, &format!("<!-- {sketch} -->"));
        match attempt(&file) {
            // Its content is the file's own, which `private.rs` compares.
            Ok(import) if import.notes.iter().any(|it| it.code == "private-part") => {
                _ = open(&file)
            }
            Ok(import) if import.notes.iter().any(|it| it.code == "row") => {
                assert_eq!(
                    of_file(&file).invention(&of_model(&import.model)),
                    None,
                    "{sketch}"
                );
                CheckedModel::new(import.model).unwrap();
                in_rows += 1;
            }
            Ok(import) => {
                faithful(&file, import.model);
                opened += 1;
            }
            Err(error) => {
                let mut problems = error.problems.iter();
                let is_clear = problems.all(|it| it.element.is_some() && it.hint.is_some());
                assert!(
                    is_clear && !error.problems.is_empty(),
                    "{sketch}: {error:?}"
                );
                refused += 1;
            }
        }
    }
    assert!(
        opened > 300 && in_rows > 20 && refused > 500,
        "{opened}, {in_rows} and {refused}"
    );
}

#[test]
fn every_graph_of_exclusive_gateways_opens_with_its_behaviour() {
    let mut rewrites = BTreeSet::new();
    for seed in 0..80 {
        let mut random = Rng::with_seed(seed);
        let mut pick = |count: usize| random.u32(..count as u32) as usize;
        let count = 2 + pick(6);
        let mut paths = vec!["start > First > x0".to_owned()];
        for n in 0..count {
            let next = if n + 1 < count {
                format!("x{}", n + 1)
            } else {
                "end".to_owned()
            };
            paths.push(format!("x{n} -no> T{n} > {next}"));
            for way in ["yes", "other"].iter().take(1 + pick(4) / 3) {
                let to = pick(count + 1);
                let to = [format!("x{to}"), format!("T{to}"), "end".to_owned()]
                    [if to == count { 2 } else { pick(2) }]
                .clone();
                let work = [String::new(), format!("W{way}{n} > ")][pick(2)].clone();
                paths.push(format!("x{n} -{way}> {work}{to}"));
            }
        }
        let sketch = paths.join("; ");
        let file = file(&sketch, &format!("<!-- {sketch} -->"));
        let import = open(&file);
        rewrites.extend(import.notes.into_iter().map(|note| note.code));
        assert!(!rewrites.contains("private-part"), "{sketch}");
        faithful(&file, import.model);
    }
    for code in ["overlap", "loop-exits", "loop-entries", "reset"] {
        assert!(rewrites.contains(code), "no graph needed {code}");
    }
}

#[test]
fn a_damaged_file_is_read_or_refused_with_a_cause() {
    let mut random = Rng::with_seed(1);
    for seed in 0..100 {
        let file = disguise(&generate(seed, &Profile::small()), seed).into_bytes();
        for _ in 0..10 {
            let mut damaged = file.clone();
            let mut at = || random.u32(..file.len() as u32) as usize;
            damaged[at()] = file[at()];
            damaged.remove(at());
            if let Err(error) = attempt(damaged) {
                assert!(
                    error
                        .problems
                        .first()
                        .is_some_and(|it| !it.message.is_empty())
                );
            }
        }
    }
}
