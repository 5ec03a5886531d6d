//! What the page is told about a file that does not open.

use roxmltree::{Document, Node};
use unbraid_bpmn::Original;
use unbraid_diagram::Rect;
use unbraid_worker::jobs::{OpenFile, Opening, Refusal};
use unbraid_worker::{Session, answer, decode_answer, encode_request};

const OBSTACLES: &str = include_str!("../../../tests/browser/files/obstacles.bpmn");

#[track_caller]
fn refusal(file: &str) -> Refusal {
    let job = OpenFile {
        bytes: file.into(),
        process: None,
    };
    let request = encode_request(&job, None).expect("the job can be encoded");
    let reply = answer(&mut Session::default(), &request);
    let refusal = match decode_answer::<OpenFile>(&reply) {
        Ok(Opening::Refused(refusal)) => Ok(refusal),
        other => Err(other),
    };
    refusal.expect("the file is refused")
}

fn original(file: &str) -> Original {
    refusal(file).original.expect("the file is drawn")
}

fn process(content: &str) -> String {
    let namespace = unbraid_bpmn::ns::BPMN;
    format!(r#"<definitions xmlns="{namespace}"><process id="p">{content}</process></definitions>"#)
}

fn without_coordinates(file: &str) -> String {
    let (model, _) = file.split_once("<bpmndi:BPMNDiagram>").unwrap_or_default();
    format!("{model}</definitions>")
}

/// The text of each group of this class.
fn names(original: &Original, class: &str) -> Vec<String> {
    let svg = format!("<svg>{}</svg>", original.markup);
    let svg = Document::parse(&svg).expect("the markup is well-formed");
    let text = |group: Node| {
        let lines = group.descendants().filter(Node::is_text);
        Vec::from_iter(lines.filter_map(|it| it.text())).join(" ")
    };
    let groups = (svg.descendants()).filter(|it| it.attribute("class") == Some(class));
    groups.map(text).collect()
}

#[test]
fn the_obstacles_and_nothing_else_are_marked_with_or_without_coordinates() {
    for (file, is_arranged) in [
        (OBSTACLES.into(), false),
        (without_coordinates(OBSTACLES), true),
    ] {
        let original = original(&file);
        assert_eq!(original.is_arranged, is_arranged);
        assert_eq!(
            names(&original, "blamed"),
            ["Read the paper", "What is needed?", "Two weeks"]
        );
        assert_eq!(names(&original, "number"), ["1", "2", "3"]);
        assert!(names(&original, "").contains(&"Edit <img src=x> & proofread".into()));
        let is_inside = |mark: &Option<Rect>| mark.is_some_and(|it| original.bounds.contains(it));
        assert!(original.marks.iter().all(is_inside));
    }
}

#[test]
fn the_authors_layout_is_kept() {
    let marks = original(OBSTACLES).marks;
    let [task, event] = [0, 1].map(|it| marks[it].unwrap().origin());
    assert_eq!((event.x - task.x, event.y - task.y), (-2, 62));
}

#[test]
fn an_obstacle_without_a_shape_is_quoted_instead() {
    let refusal = refusal(&OBSTACLES.replace(r#"bpmnElement="late""#, ""));
    let excerpts = refusal.obstacles.iter().map(|it| it.excerpt.as_deref());
    let quoted: Vec<&str> = excerpts.flatten().collect();
    assert!(matches!(quoted[..], [only] if only.starts_with(r#"<boundaryEvent id="late""#)));
    assert_eq!(refusal.original.unwrap().marks[1], None);
}

#[test]
fn a_long_line_is_quoted_only_around_its_fault() {
    let padding = "<task name='äöü'/>".repeat(100);
    let refusal = refusal(&process(&format!("{padding}</stray>{padding}")));
    let excerpt = refusal.obstacles[0].excerpt.as_ref().unwrap();
    assert!(
        excerpt.contains("</stray>") && excerpt.chars().count() < 130,
        "{excerpt}"
    );
    assert!(refusal.original.is_none());
}

#[test]
fn wild_coordinates_are_drawn_without_overflow() {
    for wild in ["999999999", "-999999999", "NaN", "0"] {
        let file = OBSTACLES.replace(r#""120""#, &format!(r#""{wild}""#));
        let file = file.replace(r#""-25""#, &format!(r#""{wild}""#));
        assert!(original(&file).bounds.width > 0);
    }
}

#[test]
fn a_huge_refusal_is_counted_and_not_drawn() {
    let gateways = (0..5000).map(|it| format!(r#"<complexGateway id="g{it}"/>"#));
    let refusal = refusal(&process(&gateways.collect::<String>()));
    assert_eq!(refusal.obstacles.len(), 99);
    assert!(refusal.unlisted >= 5000 - 99);
    assert!(refusal.original.is_none());
}
