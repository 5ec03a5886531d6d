//! Writes the few SVG elements that the notation is made of.

use std::fmt::{self, Write};

use crate::text::Font;
use crate::{Label, Point, Rect};

/// SVG text in the making. All coordinates given to it are those of the diagram.
#[derive(Default)]
pub(super) struct Markup {
    text: String,
    origin: Point,
}

impl Markup {
    pub(super) fn relative_to(origin: Point) -> Self {
        Self {
            text: String::with_capacity(512),
            origin,
        }
    }

    /// Lets `write!` work without a result to handle.
    pub(super) fn write_fmt(&mut self, arguments: fmt::Arguments<'_>) {
        // Writing to a string cannot fail.
        let _ = self.text.write_fmt(arguments);
    }

    pub(super) fn finish(self) -> String {
        self.text
    }

    /// A point as it must be written.
    pub(super) fn local(&self, point: Point) -> Point {
        point - self.origin
    }

    pub(super) fn rect(&mut self, class: &str, bounds: Rect, radius: i32) {
        let (Point { x, y }, Rect { width, height, .. }) = (self.local(bounds.origin()), bounds);
        write!(
            self,
            r#"<rect class="{class}" x="{x}" y="{y}" width="{width}" height="{height}" rx="{radius}"/>"#
        );
    }

    /// A path that begins at `from` and goes on with relative commands.
    pub(super) fn path(&mut self, class: &str, from: Point, commands: impl fmt::Display) {
        let Point { x, y } = self.local(from);
        write!(self, r#"<path class="{class}" d="M{x} {y}{commands}"/>"#);
    }

    /// One of the shared definitions, with its upper left corner at a point.
    pub(super) fn picture(&mut self, class: &str, name: &str, at: Point) {
        let Point { x, y } = self.local(at);
        write!(
            self,
            r##"<use class="{class}" href="#ub-{name}" x="{x}" y="{y}"/>"##
        );
    }

    /// A label with its lines centred.
    pub(super) fn label(&mut self, class: &str, label: Option<&Label>, font: Font) {
        if let Some(label) = label {
            self.lines(class, label, font, label.bounds.centre().x);
        }
    }

    /// Each line is an element of its own, so that its writing direction affects no other.
    pub(super) fn lines(&mut self, class: &str, label: &Label, font: Font, x: i32) {
        let Point { x, mut y } = self.local(Point::new(x, label.bounds.y));
        y += font.baseline();
        for line in label.lines() {
            let (size, line) = (font.size, Escaped(line));
            write!(
                self,
                r#"<text class="{class}" x="{x}" y="{y}" font-size="{size}">{line}</text>"#
            );
            y += font.line_height;
        }
    }
}

/// Text that stays text in an element or a quoted attribute, in XML and in HTML.
pub(super) struct Escaped<'a>(pub(super) &'a str);

impl fmt::Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            // XML has no way to write most of these.
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => f.write_char(' '),
            _ => f.write_char(character),
        })
    }
}
