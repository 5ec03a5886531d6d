//! Writes a sheet as SVG, in plain BPMN notation.

use std::cmp::Reverse;
use std::fmt::{self, Write};

use quick_xml::escape::escape;
use rustc_hash::FxHashMap;
use unbraid_diagram::{Icon, Label, Point, Rect, svg};
use unbraid_model::TaskKind;

use super::sheet::{Connector, Figure, Sheet};
use super::symbols;
use crate::read::vocabulary::{is_sub_process, is_task, name_of, one_line};
use crate::read::xml::{Element, References, is_true};

const LONGEST_NAME: usize = 160;
const OUTER_LABEL_WIDTH: i32 = 100;
/// The strip of a pool or lane that holds its name.
const HEADER: i32 = 30;
const NUMBER_RADIUS: i32 = 13;

/// The ends of lines: the name of each, the point of it that lies on the end, and its path.
const ENDS: [(&str, i32, &str); 4] = [
    ("arrow", 11, "M1 2 11 6 1 10z"),
    ("open-arrow", 11, "M1 2 11 6 1 10z"),
    ("origin", 3, "M2.5 6a3.5 3.5 0 1 1 0 .01z"),
    ("slash", -4, "M3 11 9 1"),
];

/// The markup, and where each problem's number stands.
pub(super) fn paint<'d>(
    sheet: &Sheet<'d>,
    references: &References<'d>,
    culprits: &[Vec<Element<'d>>],
) -> (String, Vec<Option<Rect>>) {
    let mut classes = FxHashMap::default();
    for elements in culprits {
        for other in elements.iter().skip(1) {
            classes.entry(other.key()).or_insert("concerned");
        }
        classes.extend(elements.first().map(|it| (it.key(), "blamed")));
    }
    let mut painter = Painter {
        markup: String::new(),
        references,
    };
    for (name, x, path) in ENDS {
        write!(
            painter,
            r#"<marker id="original-{name}" refX="{x}" refY="6" markerWidth="12" markerHeight="12" markerUnits="userSpaceOnUse" orient="auto"><path d="{path}"/></marker>"#
        );
    }
    let class = |element: Element| classes.get(&element.key()).copied().unwrap_or("");
    // Files list shapes in any order, and a pool must not cover its tasks.
    let mut figures: Vec<&Figure> = sheet.figures.iter().collect();
    figures.sort_by_key(|it| Reverse(i64::from(it.bounds.width) * i64::from(it.bounds.height)));
    for figure in figures {
        painter.group(class(figure.element), |it| it.figure(figure));
    }
    for connector in &sheet.connectors {
        painter.group(class(connector.element), |it| it.connector(connector));
    }
    let marks = painter.numbers(sheet, culprits);
    (painter.markup, marks)
}

struct Painter<'a, 'd> {
    markup: String,
    references: &'a References<'d>,
}

impl<'d> Painter<'_, 'd> {
    /// Lets `write!` work without a result to handle: writing to a string cannot fail.
    fn write_fmt(&mut self, arguments: fmt::Arguments<'_>) {
        _ = self.markup.write_fmt(arguments);
    }

    fn group(&mut self, class: &str, content: impl FnOnce(&mut Self)) {
        write!(self, r#"<g class="{class}">"#);
        content(self);
        write!(self, "</g>");
    }

    fn figure(&mut self, figure: &Figure<'d>) {
        let (element, bounds) = (figure.element, figure.bounds);
        let Rect { width, height, .. } = bounds;
        match element.tag() {
            tag if is_task(tag) || is_sub_process(tag) => return self.activity(figure),
            "participant" | "lane" => return self.band(element, bounds),
            "group" => return self.rect("frame dashed", bounds, 10),
            "textAnnotation" => {
                self.path("line", bounds.origin(), &format!("M10 0H0v{height}h10"));
                let text = element.child("text").map(Element::deep_text);
                return self.text_within(&one_line(&text.unwrap_or_default()), bounds);
            }
            tag if tag.ends_with("Event") => self.event(element, bounds),
            tag if tag.ends_with("Gateway") => {
                let (x, y) = (width / 2, height / 2);
                let diamond = format!("M0-{y} {x} 0 0 {y}-{x} 0z");
                self.path("outline", bounds.centre(), &diamond);
                let class = match tag {
                    "eventBasedGateway" => "symbol",
                    _ => "symbol bold",
                };
                self.symbol(class, bounds, 50, symbols::of_gateway(tag));
            }
            tag if tag.starts_with("data") => {
                let (fold, edge) = (width.min(height) / 3, width - width.min(height) / 3);
                let page = format!("M0 0h{edge}l{fold} {fold}V{height}H0zM{edge} 0v{fold}h{fold}");
                self.path("outline", bounds.origin(), &page);
            }
            _ => self.rect("outline", bounds, 0),
        }
        let below = Point::new(bounds.centre().x, bounds.bottom() + 4);
        self.outer_text(element, figure.label, below);
    }

    fn activity(&mut self, figure: &Figure<'d>) {
        let (element, bounds) = (figure.element, figure.bounds);
        let class = match element.tag() {
            "callActivity" | "callChoreography" => "outline thick",
            _ if element.flag("triggeredByEvent") => "outline dashed",
            _ => "outline",
        };
        self.rect(class, bounds, 10);
        if element.tag() == "transaction" {
            self.rect("frame", bounds.grown(-3), 7);
        }
        let is_sub_process = is_sub_process(element.tag());
        let kind = TaskKind::from_keyword(element.tag()).filter(|_| !is_sub_process);
        if let Some(kind) = kind.filter(|it| !matches!(it, TaskKind::Plain | TaskKind::Call)) {
            let Point { x, y } = bounds.origin() + Point::new(5, 4);
            let icon = svg::icon(Icon::Task(kind));
            write!(self, r#"<g transform="translate({x} {y})">{icon}</g>"#);
        }
        let height = if is_sub_process && figure.is_open {
            24
        } else {
            bounds.height
        };
        self.text_within(&name_of(element), Rect { height, ..bounds });
        let markers = symbols::of_activity(element, is_sub_process && !figure.is_open);
        let mut x = bounds.centre().x - 9 * (markers.len() as i32 - 1);
        for marker in markers {
            self.path("symbol", Point::new(x, bounds.bottom() - 10), marker);
            x += 18;
        }
    }

    fn event(&mut self, element: Element<'d>, bounds: Rect) {
        let size = bounds.width.min(bounds.height);
        let interrupts = ["cancelActivity", "isInterrupting"].map(|it| element.get(it));
        let class = match element.tag() {
            "endEvent" => "outline thick",
            _ if interrupts.into_iter().flatten().all(is_true) => "outline",
            _ => "outline dashed",
        };
        self.circle(class, bounds.centre(), size / 2);
        if !matches!(element.tag(), "startEvent" | "endEvent") {
            self.circle(class, bounds.centre(), size / 2 - 3);
        }
        let class = match element.tag() {
            "endEvent" | "intermediateThrowEvent" => "symbol thrown",
            _ => "symbol",
        };
        let symbol = symbols::of_event(element, self.references);
        self.symbol(class, bounds, 36, symbol);
    }

    /// A pool, a lane, or a party's band on a choreography task.
    fn band(&mut self, element: Element<'d>, bounds: Rect) {
        let name = name_of(element);
        let Rect { width, height, .. } = bounds;
        if height <= HEADER {
            self.rect("outline", bounds, 0);
            return self.text_within(&name, bounds);
        }
        self.rect("frame", bounds, 0);
        if height > width {
            return self.text_within(&name, Rect::new(bounds.x, bounds.y, width, HEADER));
        }
        let Point { x, y } = Point::new(bounds.x, bounds.bottom());
        write!(self, r#"<g transform="translate({x} {y})rotate(-90)">"#);
        self.text_within(&name, Rect::new(0, 0, height, HEADER));
        write!(self, "</g>");
    }

    fn connector(&mut self, connector: &Connector<'d>) {
        let source = self.references.follow(connector.element, "sourceRef");
        let default = source.and_then(|it| self.references.follow(it, "default"));
        let class = match connector.element.tag() {
            "sequenceFlow" if default == Some(connector.element) => "line arrow default",
            "sequenceFlow" => "line arrow",
            "messageFlow" => "line message dashed",
            "association" => "line dotted",
            _ => "line arrow dotted",
        };
        write!(self, r#"<polyline class="{class}" points=""#);
        for Point { x, y } in &connector.points {
            write!(self, "{x},{y} ");
        }
        write!(self, r#""/>"#);
        let above = connector.middle() - Point::new(0, 16);
        self.outer_text(connector.element, connector.label, above);
    }

    /// Puts each problem's number on the first of its elements that is drawn.
    fn numbers(&mut self, sheet: &Sheet<'d>, culprits: &[Vec<Element<'d>>]) -> Vec<Option<Rect>> {
        let corners = sheet.figures.iter().map(|it| {
            let corner = Point::new(it.bounds.right(), it.bounds.y);
            (it.element.key(), corner + Point::new(4, -4))
        });
        let middles = (sheet.connectors.iter()).map(|it| (it.element.key(), it.middle()));
        let mut free: FxHashMap<u32, Point> = corners.chain(middles).collect();
        let mark = |(elements, number): (&Vec<Element>, usize)| {
            let key = (elements.iter().map(|it| it.key())).find(|it| free.contains_key(it))?;
            let at = free[&key];
            free.insert(key, at + Point::new(2 * NUMBER_RADIUS + 2, 0));
            self.group("number", |painter| {
                painter.circle("", at, NUMBER_RADIUS);
                write!(
                    painter,
                    r#"<text x="{}" y="{}">{number}</text>"#,
                    at.x,
                    at.y + 5
                );
            });
            Some(Rect::new(at.x, at.y, 0, 0).grown(NUMBER_RADIUS))
        };
        culprits.iter().zip(1..).map(mark).collect()
    }

    fn rect(&mut self, class: &str, bounds: Rect, radius: i32) {
        let (Point { x, y }, width, height) =
            (bounds.origin(), bounds.width.max(0), bounds.height.max(0));
        write!(
            self,
            r#"<rect class="{class}" x="{x}" y="{y}" width="{width}" height="{height}" rx="{radius}"/>"#
        );
    }

    fn circle(&mut self, class: &str, Point { x, y }: Point, radius: i32) {
        let radius = radius.max(0);
        write!(
            self,
            r#"<circle class="{class}" cx="{x}" cy="{y}" r="{radius}"/>"#
        );
    }

    fn path(&mut self, class: &str, Point { x, y }: Point, path: &str) {
        write!(
            self,
            r#"<path class="{class}" transform="translate({x} {y})" d="{path}"/>"#
        );
    }

    /// A path that is made for the middle of a shape of the `usual` size.
    fn symbol(&mut self, class: &str, shape: Rect, usual: i32, path: &str) {
        let Point { x, y } = shape.centre();
        let scale = f64::from(shape.width.min(shape.height)) / f64::from(usual);
        write!(
            self,
            r#"<path class="{class}" transform="translate({x} {y})scale({scale:.2})" d="{path}"/>"#
        );
    }

    fn text_within(&mut self, text: &str, room: Rect) {
        if let Some(label) = label(text, room.width - 10) {
            self.lines(
                &label,
                room.centre() - Point::new(0, label.bounds.height / 2),
            );
        }
    }

    /// An element's name in its own `room`, or else hanging from the `usual` point.
    fn outer_text(&mut self, element: Element<'d>, room: Option<Rect>, usual: Point) {
        let width = room.map_or(0, |it| it.width).max(OUTER_LABEL_WIDTH);
        if let Some(label) = label(&name_of(element), width) {
            self.lines(
                &label,
                room.map_or(usual, |it| Point::new(it.centre().x, it.y)),
            );
        }
    }

    fn lines(&mut self, label: &Label, Point { x, mut y }: Point) {
        let line_height = label.bounds.height / label.lines().count() as i32;
        for line in label.lines() {
            y += line_height;
            write!(
                self,
                r#"<text x="{x}" y="{}">{}</text>"#,
                y - 3,
                escape(line)
            );
        }
    }
}

fn label(text: &str, width: i32) -> Option<Label> {
    let width = width.clamp(40, 1000);
    match text.char_indices().nth(LONGEST_NAME) {
        Some((end, _)) => Label::wrapped(&format!("{}…", &text[..end]), width),
        None => Label::wrapped(text, width),
    }
}
