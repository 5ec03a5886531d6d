//! Prints XML whose text reads back exactly.
//!
//! A general pretty-printer would put white space into mixed content, and could not add to the
//! root the namespaces that turn up while its content is written.

use std::borrow::Cow;
use std::fmt::Write;

const OWN_PREFIX: &str = "ub:";

/// Whether a file is for people and version control, or only for storage.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spacing {
    /// An element on each line.
    Indented,
    /// No white space between elements.
    Compact,
}

/// An XML document under way.
pub struct Xml {
    out: String,
    open: Vec<OpenElement>,
    in_start_tag: bool,
    spacing: Spacing,
    after_root_name: usize,
}

struct OpenElement {
    name: Cow<'static, str>,
    /// Whether white space added inside it would become part of its text.
    verbatim: bool,
}

impl Xml {
    /// Begins a document, and leaves the start tag of its root open for attributes.
    pub fn new(root: &'static str, spacing: Spacing) -> Self {
        let mut xml = Self {
            out: r#"<?xml version="1.0" encoding="UTF-8"?>"#.to_owned(),
            open: Vec::new(),
            in_start_tag: false,
            spacing,
            after_root_name: 0,
        };
        xml.open(root);
        xml.after_root_name = xml.out.len();
        xml
    }

    /// Opens an element, and leaves its start tag open for attributes.
    pub fn open(&mut self, name: impl Into<Cow<'static, str>>) -> &mut Self {
        let name = name.into();
        let verbatim = self.open.last().is_some_and(|parent| parent.verbatim);
        self.end_start_tag();
        if !verbatim {
            self.new_line();
        }
        self.out.push('<');
        self.out.push_str(&name);
        self.open.push(OpenElement { name, verbatim });
        self.in_start_tag = true;
        self
    }

    /// An attribute of the element that has just been opened.
    pub fn attribute(&mut self, name: &str, value: &str) -> &mut Self {
        debug_assert!(self.in_start_tag, "{name} comes after content");
        push_attribute(&mut self.out, name, value);
        self
    }

    /// An attribute in Unbraid's namespace.
    pub(crate) fn own(&mut self, local: &str, value: &str) -> &mut Self {
        self.attribute(&[OWN_PREFIX, local].concat(), value)
    }

    pub(crate) fn own_optional(&mut self, local: &str, value: Option<&str>) -> &mut Self {
        match value {
            Some(value) => self.own(local, value),
            None => self,
        }
    }

    /// Opens an element in Unbraid's namespace.
    pub(crate) fn open_own(&mut self, local: &str) -> &mut Self {
        self.open([OWN_PREFIX, local].concat())
    }

    /// An attribute, if it has a value.
    pub fn optional(&mut self, name: &str, value: Option<&str>) -> &mut Self {
        match value {
            Some(value) => self.attribute(name, value),
            None => self,
        }
    }

    /// The `name` attribute, unless it is empty.
    pub fn name(&mut self, name: &str) -> &mut Self {
        self.optional("name", Some(name).filter(|name| !name.is_empty()))
    }

    /// An attribute whose value is a number.
    pub fn number(&mut self, name: &str, value: i32) -> &mut Self {
        // Writing to a string cannot fail.
        let _ = write!(self.out, " {name}=\"{value}\"");
        self
    }

    /// Adds text. From here on, nothing inside the current element is indented.
    pub(crate) fn text(&mut self, text: &str) -> &mut Self {
        self.end_start_tag();
        if let Some(element) = self.open.last_mut() {
            element.verbatim = true;
        }
        push_escaped(&mut self.out, text, false);
        self
    }

    /// An element that holds nothing but text.
    pub fn text_element(&mut self, name: &'static str, text: &str) -> &mut Self {
        self.open(name).text(text).close()
    }

    /// Closes the innermost element.
    pub fn close(&mut self) -> &mut Self {
        let Some(element) = self.open.pop() else {
            return self;
        };
        if std::mem::take(&mut self.in_start_tag) {
            self.out.push_str("/>");
            return self;
        }
        if !element.verbatim {
            self.new_line();
        }
        self.out.push_str("</");
        self.out.push_str(&element.name);
        self.out.push('>');
        self
    }

    /// Closes the root, and declares on it these namespaces, each a prefix and a URI.
    pub fn finish<'a>(
        mut self,
        namespaces: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> String {
        self.close();
        debug_assert!(self.open.is_empty(), "an element was left open");
        self.new_line();
        let mut declarations = String::new();
        for (prefix, uri) in namespaces {
            let colon = if prefix.is_empty() { "" } else { ":" };
            push_attribute(&mut declarations, &format!("xmlns{colon}{prefix}"), uri);
        }
        self.out.insert_str(self.after_root_name, &declarations);
        self.out
    }

    fn end_start_tag(&mut self) {
        if std::mem::take(&mut self.in_start_tag) {
            self.out.push('>');
        }
    }

    fn new_line(&mut self) {
        if self.spacing == Spacing::Indented {
            self.out.push('\n');
            self.open.iter().for_each(|_| self.out.push_str("  "));
        }
    }
}

fn push_attribute(out: &mut String, name: &str, value: &str) {
    out.push(' ');
    out.push_str(name);
    out.push_str("=\"");
    push_escaped(out, value, true);
    out.push('"');
}

/// Parsers turn line breaks and tabs in attributes into spaces, and `\r` anywhere into `\n`,
/// unless they are written as references.
fn push_escaped(out: &mut String, text: &str, in_attribute: bool) {
    let is_plain = |byte: u8| matches!(byte, b' '..=b'~') && !b"&<>\"".contains(&byte);
    if text.bytes().fold(true, |all, byte| all & is_plain(byte)) {
        return out.push_str(text);
    }
    let mut copied = 0;
    for (at, character) in text.char_indices() {
        let replacement = match character {
            '&' => "&amp;",
            '<' => "&lt;",
            '>' => "&gt;",
            '\r' => "&#13;",
            '"' if in_attribute => "&quot;",
            '\n' if in_attribute => "&#10;",
            '\t' if in_attribute => "&#9;",
            '\n' | '\t' => continue,
            // XML 1.0 cannot hold these, not even as references.
            '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => "\u{fffd}",
            _ => continue,
        };
        out.push_str(&text[copied..at]);
        out.push_str(replacement);
        copied = at + character.len_utf8();
    }
    out.push_str(&text[copied..]);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn body(xml: Xml) -> String {
        let text = xml.finish([]);
        text.split_once("?>").unwrap().1.to_owned()
    }

    #[test]
    fn white_space_and_markup_are_escaped_where_a_parser_would_change_them() {
        let mut xml = Xml::new("a", Spacing::Compact);
        xml.attribute("b", "\"\t\r\n<\u{1}").text("\"\t\r\n]]>&");
        assert_eq!(
            body(xml),
            "<a b=\"&quot;&#9;&#13;&#10;&lt;\u{fffd}\">\"\t&#13;\n]]&gt;&amp;</a>"
        );
    }

    #[test]
    fn mixed_content_is_not_indented() {
        let mut xml = Xml::new("a", Spacing::Indented);
        xml.open("p").text("x").open("b").open("i");
        xml.close().close().close();
        assert_eq!(body(xml), "\n<a>\n  <p>x<b><i/></b></p>\n</a>\n");
    }
}
