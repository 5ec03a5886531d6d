//! What the page is told about a file that it opens, or that does not open.

use std::sync::Arc;

use roxmltree::{Document, Node};
use unbraid_bpmn::{Original, ReadOptions};
use unbraid_diagram::{Point, Rect};
use unbraid_model::{Global, TaskKind};
use unbraid_worker::jobs::{Change, Comparison, DrawPrivatePart, Link, OpenFile, Opening, Refusal};
use unbraid_worker::{Failure, Job, Session, Snapshot, answer, decode_answer, encode_request};

const OBSTACLES: &str = include_str!("../../../tests/browser/files/obstacles.bpmn");
const CHECKOUT: &str = include_str!("../../../tests/browser/files/checkout.bpmn");
const PRIVATE: &str = include_str!("../../../tests/browser/files/private.bpmn");
const NOW_OR_LATER: &str = include_str!("../../../tests/cases/pools/now-or-later.bpmn");

fn open(file: &str, options: ReadOptions) -> Result<Opening, Failure> {
    let bytes = file.into();
    let request = encode_request(&OpenFile { bytes, options }, None)?;
    decode_answer::<OpenFile>(&answer(&mut Session::default(), &request))
}

#[track_caller]
fn opened(file: &str, options: ReadOptions) -> (Global, Original, Vec<Link>) {
    let opened = match open(file, options) {
        Ok(Opening::Opened {
            model,
            comparison: Some(comparison),
            ..
        }) => Ok((*model, *comparison)),
        other => Err(other),
    };
    let (model, Comparison { original, links }) = opened.expect("the file opens");
    (model, original.expect("the file is drawn"), links)
}

#[track_caller]
fn refusal(file: &str) -> Refusal {
    let refusal = match open(file, ReadOptions::default()) {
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
    let stray =
        |it| format!(r#"<task id="t{it}"/><sequenceFlow sourceRef="t{it}" targetRef="gone"/>"#);
    let refusal = refusal(&process(&(0..5000).map(stray).collect::<String>()));
    assert_eq!(refusal.obstacles.len(), 99);
    assert!(refusal.unlisted >= 5000 - 99);
    assert!(refusal.original.is_none());
}

fn ids<'a>(original: &'a Original, spots: &[usize]) -> Vec<&'a str> {
    Vec::from_iter(spots.iter().map(|it| original.spots[*it].id.as_str()))
}

fn sentences(original: &Original) -> Vec<&str> {
    Vec::from_iter(original.run.iter().map(|it| it.sentence.as_str()))
}

#[test]
fn a_deadlock_is_played_with_or_without_coordinates() {
    for file in [CHECKOUT.into(), without_coordinates(CHECKOUT)] {
        let refusal = refusal(&file);
        assert!(refusal.obstacles[0].message.ends_with("from Guest."));
        let original = refusal.original.unwrap();
        let told = sentences(&original);
        assert!(
            told.contains(&"Hotel chooses “card” at “Paid how?”."),
            "{told:?}"
        );
        assert!(told.contains(&"Guest does “Pay in cash” and sends “Notes” to Hotel."));
        assert_eq!(told.len(), 8, "each node has one turn: {told:?}");
        let last = original.run.last().unwrap();
        assert_eq!(
            last.sentence,
            "Stuck: Hotel waits for ever at “Check the card”."
        );
        assert_eq!(ids(&original, &last.passed), ["by_card"]);
        let mut tokens = ids(&original, &last.tokens);
        tokens.sort_unstable();
        assert_eq!(tokens, ["cash_message", "paid_how_by_card"]);
        assert!(names(&original, "").contains(&"Hotel".into()));
    }
}

#[test]
fn a_split_and_join_that_do_not_match_are_played() {
    let played = |split: &str, join: &str| {
        let flows = ["s g", "g a", "g b", "a j", "b j", "j c"].map(|it| {
            let (from, to) = it.split_once(' ').unwrap();
            format!(r#"<sequenceFlow id="{from}{to}" sourceRef="{from}" targetRef="{to}"/>"#)
        });
        let tasks = [("a", "x"), ("b", "y"), ("c", "x")];
        let lanes = tasks.map(|(id, lane)| {
            format!(r#"<lane name="{lane}"><flowNodeRef>{id}</flowNodeRef></lane>"#)
        });
        let tasks = tasks.map(|(id, _)| format!(r#"<task id="{id}" name="{id}"/>"#));
        let original = original(&process(&format!(
            r#"<laneSet>{}</laneSet><startEvent id="s"/><{split}Gateway id="g"/><{join}Gateway id="j" name="J"/>{}{}"#,
            lanes.concat(),
            tasks.concat(),
            flows.concat()
        )));
        let nodes = Vec::from_iter(original.run.iter().map(|it| it.passed[0]));
        let last = original.run.last().unwrap();
        let tokens = ids(&original, &last.tokens).join(" ");
        [
            ids(&original, &nodes).join(" "),
            tokens,
            last.sentence.clone(),
        ]
    };
    assert_eq!(
        played("exclusive", "parallel"),
        ["s g a j", "aj", "Stuck: The process waits for ever at “J”."]
    );
    assert_eq!(
        played("parallel", "exclusive"),
        [
            "s g a b j",
            "aj bj",
            "Both branches get past “J”, so the rest runs twice."
        ]
    );
}

#[test]
fn the_fix_opens_a_model_that_is_linked_to_the_diagram() {
    let mut options = ReadOptions::default();
    options.follow = refusal(CHECKOUT).obstacles.remove(0).remedy.unwrap().follow;
    let (model, original, links) = opened(CHECKOUT, options);
    assert!(!original.is_arranged);
    let link = |id: &str| links.iter().find(|it| it.element.id() == id).unwrap();
    let card = link("card");
    assert_eq!(ids(&original, &card.spots), ["card", "card_message"]);
    assert!(card.own == Some(card.spots[0]) && card.changes.is_empty());

    let rule = model.leaves().find(|it| it.decision.is_some()).unwrap();
    let rule = link(rule.id.as_str());
    let remark = "Unbraid added this for the exclusive gateway “How to pay?”.";
    assert_eq!(rule.changes, [(Change::Added, remark.to_owned())]);
    assert_eq!((rule.own, ids(&original, &rule.spots)), (None, vec!["how"]));

    let message = &original.spots[card.spots[1]];
    assert!(message.covers(message.seat + Point::new(5, 0)));
    assert!(!message.covers(message.seat + Point::new(9, 0)));
}

#[test]
fn work_that_was_put_into_a_row_is_marked() {
    let (_, original, links) = opened(NOW_OR_LATER, ReadOptions::default());
    assert!(original.is_arranged);
    let changes = links.iter().flat_map(|it| &it.changes);
    let rows = Vec::from_iter(changes.filter(|it| it.0 == Change::InRow));
    assert!(
        !rows.is_empty()
            && rows
                .iter()
                .all(|it| it.1.starts_with("This now waits for “"))
    );
}

#[test]
fn a_private_part_is_drawn_alone_with_or_without_coordinates() {
    for file in [PRIVATE.into(), without_coordinates(PRIVATE)] {
        let (model, whole, links) = opened(&file, ReadOptions::default());
        let part = model.leaves().find(|it| it.kind == TaskKind::Private);
        let part = part.unwrap().id.clone();
        let link = links.iter().find(|it| it.element.id() == part.as_str());
        assert!(ids(&whole, &link.unwrap().spots).contains(&"research"));

        let mut session = Session::default();
        session.update(Snapshot {
            revision: Default::default(),
            model: Arc::new(model),
            fallback: None,
        });
        let inside = DrawPrivatePart(part).run(&mut session).unwrap();
        let texts = names(&inside, "");
        assert!(texts.contains(&"Ask <i>experts".into()) && !texts.contains(&"Write".into()));
        assert_eq!(inside.is_arranged, file != PRIVATE);
        assert!(DrawPrivatePart("write".into()).run(&mut session).is_none());
    }
}

#[test]
fn a_run_through_an_event_based_gateway_leaves_no_token_behind() {
    let flows = |path: &str| {
        let nodes = Vec::from_iter(path.split(' '));
        let flow = |[from, to]: &[&str; 2]| {
            format!(r#"<sequenceFlow id="{from}_{to}" sourceRef="{from}" targetRef="{to}"/>"#)
        };
        nodes.array_windows().map(flow).collect::<String>()
    };
    let file = format!(
        r#"<definitions xmlns="{}"><collaboration>
          <participant name="Shop" processRef="shop"/><participant name="Depot" processRef="depot"/>
          <messageFlow id="order" sourceRef="ask" targetRef="asked"/>
          <messageFlow id="goods" sourceRef="ship" targetRef="take"/></collaboration>
          <process id="shop"><startEvent id="s"/><task id="ask" name="Ask"/><receiveTask id="take" name="Take"/>{}</process>
          <process id="depot"><startEvent id="d"/><eventBasedGateway id="g"/><task id="ship" name="Ship"/><endEvent id="e"/>
          <intermediateCatchEvent id="asked"><messageEventDefinition/></intermediateCatchEvent>
          <intermediateCatchEvent id="late" name="1 day"><timerEventDefinition/></intermediateCatchEvent>{}{}</process>
        </definitions>"#,
        unbraid_bpmn::ns::BPMN,
        flows("s ask take"),
        flows("d g asked ship"),
        flows("g late e"),
    );
    let original = original(&file);
    let told = sentences(&original);
    assert!(
        told.contains(&"Depot waits until “1 day” fires."),
        "{told:?}"
    );
    let mut passed = original
        .run
        .iter()
        .flat_map(|it| ids(&original, &it.passed));
    assert!(passed.any(|it| it == "g_late"));
    let mut tokens = ids(&original, &original.run.last().unwrap().tokens);
    tokens.sort_unstable();
    assert_eq!(tokens, ["ask_take", "order"], "{told:?}");
}
