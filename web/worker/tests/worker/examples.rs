use unbraid_worker::examples::{EXAMPLES, first};
use unbraid_worker::jobs::Unpack;
use unbraid_worker::stored::{Header, encode};

use crate::Worker;

#[test]
fn the_page_offers_every_example_under_its_name() {
    assert_eq!(EXAMPLES.len(), unbraid_testkit::examples().len());
    for example in EXAMPLES {
        let model = Worker::default().ask(Unpack::Example(example.stem.into()));
        assert_eq!(model.unwrap().name, example.name);
    }
}

#[test]
fn the_first_example_is_read_ahead_faithfully() {
    let model = Worker::default()
        .ask(Unpack::Example(EXAMPLES[0].stem.into()))
        .unwrap();
    if std::env::var_os("UNBRAID_UPDATE").is_some() {
        let text = encode(&Header::new(&model, 0, 0, None), &model, &[]).unwrap();
        std::fs::write("src/first-example.jsonl", text + "\n").unwrap();
    }
    assert!(
        first() == Some(model),
        "the example has changed: run `UNBRAID_UPDATE=1 cargo test -p unbraid-worker`, and then the tests again"
    );
}
