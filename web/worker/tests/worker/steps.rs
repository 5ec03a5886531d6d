use unbraid_diagram::Key;
use unbraid_model::{ActorId, Global};
use unbraid_testkit::{Profile, generate};
use unbraid_worker::Parcel;
use unbraid_worker::jobs::{Draw, DrawStep, Explain, Highlight, ListSteps, ModelId, Picture, Side};

use crate::Worker;

const WIDTH: i32 = 900;

fn models() -> impl Iterator<Item = Global> {
    (0..20).map(|seed| generate(seed, &Profile::small()))
}

fn picture(worker: &mut Worker, step: usize, side: Side) -> Picture {
    worker
        .ask(DrawStep {
            step,
            side,
            width: WIDTH,
        })
        .unwrap()
}

fn has(Parcel { diagram, .. }: &Parcel, key: &Key) -> bool {
    diagram.shapes.iter().any(|it| it.key() == *key)
        || diagram.data.iter().any(|it| it.key() == *key)
        || diagram.flows.iter().any(|it| it.key() == *key)
}

#[test]
fn the_steps_lead_through_exactly_the_models_of_the_panes() {
    for model in models() {
        let mut worker = Worker::on(&model);
        let contents = worker.ask(ListSteps).unwrap();
        let locals = model
            .actors
            .iter()
            .map(|actor| ModelId::Local(ActorId::clone(&actor.id)));
        let all = [ModelId::Global, ModelId::Pia, ModelId::Psa]
            .into_iter()
            .chain(locals)
            .chain([ModelId::Chain]);
        let panes: Vec<_> = all
            .filter_map(|model| {
                worker.ask(Draw {
                    model,
                    width: WIDTH,
                })
            })
            .collect();
        let steps = [0, contents.pia]
            .into_iter()
            .chain(contents.psa..=contents.last);
        let pictures: Vec<_> = steps
            .map(|step| picture(&mut worker, step, Side::After).0)
            .collect();
        assert_eq!(pictures, panes);
        assert_eq!(worker.ask(Explain::Step(contents.last + 1)), None);
    }
}

#[test]
fn each_rule_step_highlights_its_match_and_its_change() {
    for model in models() {
        let mut worker = Worker::on(&model);
        for step in 1..=worker.ask(ListSteps).unwrap().psa {
            let (before, matches) = picture(&mut worker, step, Side::Before);
            let (after, changes) = picture(&mut worker, step, Side::After);
            let explanation = worker.ask(Explain::Step(step)).unwrap();
            assert!(
                matches.first().is_some_and(|(key, _)| has(&before, key)),
                "{explanation:?}"
            );
            assert!(
                changes
                    .iter()
                    .any(|(key, mark)| *mark != Highlight::Matched && has(&after, key)),
                "{explanation:?}"
            );
            assert!(
                matches
                    .iter()
                    .all(|(key, mark)| *mark != Highlight::Removed || !has(&after, key))
            );
        }
    }
}

#[test]
fn every_generated_element_leads_to_the_step_that_adds_it() {
    let mut explained = 0;
    for model in models() {
        let mut worker = Worker::on(&model);
        for model in [ModelId::Pia, ModelId::Psa] {
            let diagram = worker
                .ask(Draw {
                    model,
                    width: WIDTH,
                })
                .unwrap()
                .diagram;
            for shape in diagram.shapes.iter().filter(|shape| shape.origin.is_some()) {
                let step = worker
                    .ask(Explain::Origin(shape.id.to_string()))
                    .unwrap()
                    .step;
                let (_, changes) = picture(&mut worker, step, Side::After);
                assert!(changes.contains(&(shape.key(), Highlight::Added)));
                explained += 1;
            }
            for copy in diagram
                .data
                .iter()
                .filter(|data| data.object != data.original)
            {
                assert!(
                    worker
                        .ask(Explain::Origin(copy.object.to_string()))
                        .is_some()
                );
            }
        }
    }
    assert!(explained > 100);
}
