//! Builds the document from quick-xml's events, within limits.

use std::borrow::Cow;

use quick_xml::errors::{Error, IllFormedError, SyntaxError};
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::attributes::Attributes;
use quick_xml::events::{BytesRef, Event};
use quick_xml::{Reader, XmlVersion};
use rustc_hash::FxHashMap;
use unbraid_model::MAX_DEPTH;
use unbraid_model::text::is_xml_id;

use super::position::Positions;
use super::{Document, Entry, Named, split_name};
use crate::ns;
use crate::read::Problem;
use crate::read::vocabulary::quote;

/// Sub-processes nested to the limit, and as much again for extensions inside them.
const MAX_ELEMENT_DEPTH: usize = 2 * MAX_DEPTH + 10;
const MAX_ATTRIBUTES: usize = 256;
/// What the markup may take in memory. Real files of the largest size need half of it; a file of
/// nothing but empty tags in a long namespace would need more than a browser gives.
const MEMORY_BUDGET: usize = 600 << 20;
/// The cost of keeping an element or attribute of another tool, beside that of its namespace.
const FOREIGN_COST: usize = 160;

/// The namespaces that every document begins with, by position.
const KNOWN: [&str; 8] = [
    "",
    ns::BPMN,
    ns::BPMN_DI,
    ns::DC,
    ns::DI,
    ns::UNBRAID,
    ns::XMLNS,
    ns::XML,
];
pub(super) const NONE: u32 = 0;
pub(super) const BPMN: u32 = 1;
pub(super) const UNBRAID: u32 = 5;
const XMLNS: u32 = 6;
const XML: u32 = 7;

/// The attributes whose values have a prefix that must stay declared when they are written again.
const QUALIFIED_VALUES: [&str; 4] = ["type", "structureRef", "implementationRef", "calledElement"];

const IN_MARKUP: &str = "inside the markup that begins here";

type Result<T = ()> = std::result::Result<T, Problem>;

pub(in crate::read) fn parse(text: &str) -> Result<Document<'_>> {
    // Editors and transfers leave marks before the markup, and padding after it.
    let is_padding = |c: char| c.is_whitespace() || matches!(c, '\0' | '\u{1A}' | '\u{FEFF}');
    let text = text.trim_end_matches(is_padding);
    let start = text.len() - text.trim_start_matches(is_padding).len();
    let mut parser = Parser::new(text);
    match text[start..].chars().next() {
        None => Err(Problem::new("empty", "The file is empty.")),
        Some('<') => parser.run(text, start).map(|()| parser.document),
        Some(_) => {
            let message = format!("The file is not XML: it begins {}.", quote(&text[start..]));
            let hint = "Export the diagram from its tool as BPMN 2.0 XML, and open that file.";
            let span = parser.positions.span(start, start);
            Err(Problem::new("not-xml", message).hint(hint).spanning(span))
        }
    }
}

struct Parser<'a> {
    document: Document<'a>,
    positions: Positions<'a>,
    /// The elements whose end tag is still to come, and the prefixes that each declares.
    open: Vec<(u32, Vec<&'a str>)>,
    /// The element whose end tag came last, unless a start tag has followed.
    closed: Option<u32>,
    bindings: FxHashMap<&'a str, Vec<u32>>,
    namespace_numbers: FxHashMap<String, u32>,
    memory: usize,
}

impl<'a> Parser<'a> {
    fn new(text: &'a str) -> Self {
        Self {
            document: Document {
                elements: Vec::new(),
                attributes: Vec::new(),
                namespaces: KNOWN.map(str::to_owned).into(),
                neighbours: Default::default(),
            },
            positions: Positions::new(text),
            open: Vec::new(),
            closed: None,
            bindings: [("xml", vec![XML])].into_iter().collect(),
            namespace_numbers: KNOWN.map(str::to_owned).into_iter().zip(0..).collect(),
            memory: 0,
        }
    }

    fn run(&mut self, text: &'a str, skipped: usize) -> Result {
        let mut reader = Reader::from_str(&text[skipped..]);
        loop {
            let start = skipped + reader.buffer_position() as usize;
            let event = reader.read_event();
            let end = skipped + reader.buffer_position() as usize;
            let span = self.positions.span(start, end);
            let place = [span.offset, span.length, span.line, span.column].map(|n| n as u32);
            // The event's own text would not outlive it.
            let inside = |length: usize| text.get(start + 1..start + 1 + length).unwrap_or("");
            let step = match event {
                Ok(Event::Start(tag)) => self.start(inside(tag.len()), place),
                Ok(Event::Empty(tag)) => self.start(inside(tag.len()), place).map(|()| self.end()),
                Ok(Event::End(_)) => {
                    self.end();
                    Ok(())
                }
                Ok(Event::Text(content)) => self.text(content.xml10_content()),
                Ok(Event::CData(content)) => self.text(content.xml10_content()),
                Ok(Event::GeneralRef(name)) => resolve(&name).and_then(|it| self.text(it)),
                Ok(Event::DocType(dtd)) if dtd.contains("<!ENTITY") => Err(entities()),
                Ok(Event::Eof) => return self.finish().map_err(|problem| problem.spanning(span)),
                Ok(_) => Ok(()),
                Err(error) => Err(of_error(&error)),
            };
            step.map_err(|problem| match text.get(start..) {
                Some(rest) if !self.open.is_empty() && !rest.contains('>') => cut_off(IN_MARKUP),
                _ => problem,
            })
            .map_err(|problem| problem.spanning(span))?;
        }
    }

    fn finish(&self) -> Result {
        match self.open.last() {
            None if self.document.elements.is_empty() => Err(cut_off("before its first element")),
            None => Ok(()),
            Some((index, _)) => {
                let entry = &self.document.elements[*index as usize];
                let (name, line) = (quote(entry.qualified), entry.span[2]);
                Err(cut_off(&format!(
                    "inside the element {name} of line {line}"
                )))
            }
        }
    }

    fn start(&mut self, tag: &'a str, span: [u32; 4]) -> Result {
        if self.open.is_empty() && !self.document.elements.is_empty() {
            return Err(malformed("a second document follows the first"));
        }
        if self.open.len() == MAX_ELEMENT_DEPTH {
            let message =
                format!("Elements are nested deeper than the limit of {MAX_DEPTH} blocks allows.");
            return Err(Problem::new("too-deep", message));
        }
        let qualified = tag.split(char::is_whitespace).next().unwrap_or(tag);
        let index = self.document.elements.len() as u32;
        let parent = self.open.last().map_or(0, |(parent, _)| *parent);
        let mut declared = Vec::new();
        let first = self.document.attributes.len() as u32;
        let attributes = attributes_of(tag, qualified.len())?;
        for (name, value) in &attributes {
            if let Some(prefix) = declared_prefix(name) {
                let namespace = self.number(value.trim());
                self.bindings.entry(prefix).or_default().push(namespace);
                declared.push(prefix);
            }
        }
        let namespace = self.namespace_of(qualified, true)?;
        for (name, value) in attributes {
            if declared_prefix(name).is_none() {
                self.attribute(name, value, first)?;
            }
        }
        self.spend(size_of::<Entry>(), namespace)?;
        self.document.elements.push(Entry {
            qualified,
            namespace,
            parent,
            end: index + 1,
            attributes: first..self.document.attributes.len() as u32,
            text: Cow::default(),
            tail: Cow::default(),
            span,
        });
        self.open.push((index, declared));
        self.closed = None;
        Ok(())
    }

    /// Adds an attribute to those that begin at `first`.
    fn attribute(&mut self, name: &'a str, value: Cow<'a, str>, first: u32) -> Result {
        let local = split_name(name).1;
        if QUALIFIED_VALUES.contains(&local)
            && let Some((prefix, _)) = value.split_once(':')
            && (local != "type" || self.bound(prefix).is_some())
            && let Ok(bound) = self.namespace_of(&value, false)
            && bound > BPMN
            && bound != XML
        {
            let uri = self.document.namespaces[bound as usize].clone();
            self.spend(uri.len(), bound)?;
            self.document.attributes.push(Named {
                qualified: format!("xmlns:{prefix}").into(),
                namespace: XMLNS,
                value: uri.into(),
            });
        }
        let namespace = self.namespace_of(name, false)?;
        let mut earlier = self.document.attributes[first as usize..].iter();
        if earlier.any(|it| it.namespace == namespace && split_name(&it.qualified).1 == local) {
            let flaw = format!("the attribute {} occurs twice", quote(name));
            return Err(malformed(&flaw));
        }
        self.document.attributes.push(Named {
            qualified: name.into(),
            namespace,
            value,
        });
        self.spend(size_of::<Named>(), namespace)
    }

    fn end(&mut self) {
        let Some((index, declared)) = self.open.pop() else {
            return;
        };
        for prefix in declared {
            self.bindings.get_mut(prefix).and_then(Vec::pop);
        }
        self.document.elements[index as usize].end = self.document.elements.len() as u32;
        self.closed = Some(index);
    }

    fn text(&mut self, text: Cow<'a, str>) -> Result {
        let elements = &mut self.document.elements;
        let so_far = match (self.open.last(), self.closed) {
            (None, _) if text.trim().is_empty() => return Ok(()),
            (None, _) => return Err(malformed("text stands outside the document's element")),
            (_, Some(closed)) => &mut elements[closed as usize].tail,
            (Some((open, _)), None) => &mut elements[*open as usize].text,
        };
        *so_far += writable(text);
        Ok(())
    }

    fn spend(&mut self, bytes: usize, namespace: u32) -> Result {
        self.memory += bytes;
        if namespace >= XMLNS {
            self.memory += FOREIGN_COST + self.document.namespaces[namespace as usize].len();
        }
        if self.memory > MEMORY_BUDGET {
            let limit = MEMORY_BUDGET >> 20;
            let message = format!("The file's markup needs more than the limit of {limit} MiB.");
            return Err(Problem::new("too-large", message));
        }
        Ok(())
    }

    fn bound(&self, prefix: &str) -> Option<u32> {
        self.bindings.get(prefix)?.last().copied()
    }

    fn namespace_of(&mut self, qualified: &str, takes_default: bool) -> Result<u32> {
        let (prefix, local) = split_name(qualified);
        if !is_xml_id(local) || qualified != local && (!is_xml_id(prefix) || prefix == "xmlns") {
            return Err(malformed(&format!("{} is no name", quote(qualified))));
        }
        Ok(match (prefix, self.bound(prefix)) {
            ("", bound) => bound.filter(|_| takes_default).unwrap_or(NONE),
            (_, Some(bound)) if bound != NONE => bound,
            // Some tools add attributes without declaring their prefix.
            _ => self.number(&format!("urn:undeclared:{prefix}")),
        })
    }

    fn number(&mut self, uri: &str) -> u32 {
        let uri = canonical(uri);
        if let Some(number) = self.namespace_numbers.get(uri) {
            return *number;
        }
        let number = self.document.namespaces.len() as u32;
        self.document.namespaces.push(uri.to_owned());
        self.namespace_numbers.insert(uri.to_owned(), number);
        number
    }
}

/// BPMN's namespace for the spellings of its drafts and of careless exporters.
fn canonical(uri: &str) -> &str {
    let path = uri.split_once("omg.org/spec/BPMN/").map(|(_, path)| path);
    match path.map(|path| path.trim_end_matches('/')) {
        Some("20100524/MODEL" | "20100524/MODEL-XMI" | "2.0") => ns::BPMN,
        _ => uri,
    }
}

fn declared_prefix(attribute: &str) -> Option<&str> {
    match attribute {
        "xmlns" => Some(""),
        _ => attribute.strip_prefix("xmlns:"),
    }
}

fn attributes_of(tag: &str, name_length: usize) -> Result<Vec<(&str, Cow<'_, str>)>> {
    let mut found = Vec::new();
    for attribute in Attributes::new(tag, name_length).with_checks(false) {
        if found.len() == MAX_ATTRIBUTES {
            let message = format!("An element has more than {MAX_ATTRIBUTES} attributes.");
            return Err(Problem::new("too-large", message));
        }
        let attribute = attribute.map_err(|_| {
            malformed("an attribute lacks its “=” or its quotation marks, or has one too many")
        })?;
        let value = attribute.normalized_value(XmlVersion::Implicit1_0);
        let value = value.map_err(|error| of_error(&error))?;
        found.push((attribute.key.into_inner(), writable(value)));
    }
    Ok(found)
}

/// `text` without the characters that XML forbids, which pasted labels bring along.
fn writable(text: Cow<'_, str>) -> Cow<'_, str> {
    let is_forbidden = |c: char| match c {
        '\t' | '\n' | '\r' => false,
        _ => c < ' ' || matches!(c, '\u{FFFE}' | '\u{FFFF}'),
    };
    if !text.contains(is_forbidden) {
        return text;
    }
    let spaced = text.replace(['\u{B}', '\u{C}'], " ");
    spaced.replace(is_forbidden, "").into()
}

fn resolve(reference: &BytesRef<'_>) -> Result<Cow<'static, str>> {
    match reference.resolve_char_ref() {
        Ok(Some(character)) => Ok(character.to_string().into()),
        Ok(None) => resolve_xml_entity(reference).map(Cow::from).ok_or_else(|| {
            let name = quote(&format!("&{};", &**reference));
            malformed(&format!("the entity {name} is not one of XML's"))
        }),
        Err(error) => Err(of_error(&error)),
    }
}

fn of_error(error: &Error) -> Problem {
    match error {
        Error::Syntax(SyntaxError::InvalidBangMarkup) => malformed("“<!” begins nothing known"),
        Error::Syntax(_) => cut_off(IN_MARKUP),
        Error::IllFormed(IllFormedError::MismatchedEndTag { expected, found }) => {
            let (expected, found) = (quote(expected), quote(found));
            malformed(&format!("the element {expected} is closed as {found}"))
        }
        Error::IllFormed(IllFormedError::UnclosedReference) | Error::Escape(_) => {
            malformed("an “&” begins no entity of XML's").hint("Write a plain “&” as “&amp;”.")
        }
        other => malformed(&other.to_string().chars().take(120).collect::<String>()),
    }
}

fn malformed(flaw: &str) -> Problem {
    Problem::new(
        "malformed-xml",
        format!("The file is not well-formed XML: {flaw}."),
    )
}

fn cut_off(place: &str) -> Problem {
    Problem::new("cut-off", format!("The file is cut off: it ends {place}."))
        .hint("Save, export or download it again.")
}

fn entities() -> Problem {
    Problem::new(
        "dtd-entities",
        "The file declares entities in a DTD, which BPMN never needs.",
    )
    .hint("Remove the DOCTYPE, and write the entities' text in their place.")
}
