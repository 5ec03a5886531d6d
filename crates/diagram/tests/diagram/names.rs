//! Any name fits, and none of it is lost.

use unbraid_diagram::{Options, layout};
use unbraid_model::{Global, Item, Task};
use unbraid_testkit::{Profile, generate, parse};

use crate::clashes::first_clash;
use crate::every_stage;

pub(crate) fn awkward_names() -> [String; 7] {
    [
        r#"<img src=x onerror=alert(1)> ]]> "&""#.to_owned(),
        "مراجعة طلب الشراء والموافقة عليه".to_owned(),
        "审核采购订单，然后批准付款".to_owned(),
        "Approve the order ".repeat(11) + "ok",
        "W".repeat(200),
        "one\ntwo\r\nthree\nfour\nfive\nsix".to_owned(),
        "i".to_owned(),
    ]
}

/// Gives everything that has a name the next of `names`.
pub(crate) fn rename_all(model: &mut Global, names: &mut dyn FnMut() -> String) {
    model.start.name = names();
    model.end.name = names();
    model
        .actors
        .iter_mut()
        .for_each(|actor| actor.name = names());
    model.data.iter_mut().for_each(|data| data.name = names());
    rename_items(&mut model.body, names);
}

fn rename_items(items: &mut [Item<Task>], names: &mut dyn FnMut() -> String) {
    for item in items {
        match item {
            Item::Leaf(task) => task.name = names(),
            Item::Block(block) => {
                block.split.name = names();
                block.join.name = names();
                block
                    .branches
                    .iter_mut()
                    .for_each(|branch| branch.name = names());
            }
            Item::Sub(sub) => {
                sub.name = names();
                sub.start.name = names();
                sub.end.name = names();
                for reminder in &mut sub.reminders {
                    reminder.name = names();
                    reminder.start.name = names();
                }
            }
        }
        for event in item.events_mut().into_iter().flatten() {
            event.name = names();
        }
        item.sequences_mut()
            .for_each(|items| rename_items(items, names));
    }
}

#[test]
fn awkward_names_cause_no_clash_in_any_stage() {
    let names = awkward_names();
    let profile = Profile {
        tasks: 14,
        ..Profile::default()
    };
    let profiles = [profile.clone(), profile.timed()];
    for seed in 0..70 {
        let mut model = generate(seed, &profiles[seed as usize % 2]);
        let mut next = names
            .iter()
            .cycle()
            .skip(seed as usize)
            .step_by(1 + seed as usize / 7);
        rename_all(&mut model, &mut || next.next().cloned().unwrap_or_default());
        for diagram in every_stage(model, &Options::with_width(1000)) {
            assert_eq!(first_clash(&diagram), None, "seed {seed}");
        }
    }
}

#[test]
fn every_character_of_a_name_is_shown() {
    let visible = |text: &str| text.split_whitespace().collect::<String>();
    for name in awkward_names() {
        let mut model = parse("A[p1]");
        rename_all(&mut model, &mut || name.clone());
        for shape in layout(&model, &Options::default()).shapes {
            let label = shape.label.expect("it has a name");
            assert_eq!(visible(&label.lines().collect::<String>()), visible(&name));
        }
    }
}
