//! Notes are text annotations in the global file, and documentation in generated ones.

use unbraid_bpmn::{ReadOptions, read, write_global, write_global_compact};
use unbraid_diagram::{Options, layout};
use unbraid_model::{Edit, Element, Global, Stage, apply_all};
use unbraid_testkit::{Profile, generate, parse};

/// The model with two notes on itself, on each object, and on all that is drawn.
fn with_notes(model: &Global) -> Global {
    let shapes = layout(model, &Options::default()).shapes;
    let nodes = shapes.iter().map(|it| &it.id).chain([&model.id]);
    let objects = model.data.iter().map(|it| Element::from(&it.id));
    let mut edits = Vec::new();
    for element in nodes.map(Element::from).chain(objects) {
        let texts = [format!("<{}>\n& more", element.id()), "tracked".to_owned()];
        edits.extend(texts.map(|text| Edit::SetNote {
            element: element.clone(),
            index: usize::MAX,
            text,
        }));
    }
    apply_all(model, &edits).expect("all can have notes").model
}

#[test]
fn notes_on_anything_read_back_without_a_word() {
    for seed in 0..20 {
        let model = with_notes(&generate(seed, &Profile::small().timed()));
        for file in [write_global(&model), write_global_compact(&model)] {
            let import = read(file.as_bytes(), &ReadOptions::default()).unwrap();
            assert_eq!(import.model, model, "{file}");
            assert_eq!(import.notes, []);
        }
    }
}

#[test]
fn a_generated_file_has_them_as_documentation() {
    let draft = unbraid_bpmn::write::draft::Draft::new(&with_notes(&parse("A[p1]")), Stage::Psa);
    let file = unbraid_bpmn::write::plain(draft);
    assert!(file.contains("<bpmn:documentation>&lt;A&gt;"), "{file}");
    assert!(!file.contains("textAnnotation"));
}
