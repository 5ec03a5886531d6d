//! The manual, which the build script renders from `docs/`.
//!
//! A link within it is `#help=PAGE/ANCHOR`, and a heading has its anchor in `data-anchor`.

use std::fmt::Write;

use serde::{Deserialize, Serialize};

use crate::{Job, Session};

/// How the address of a place in the manual begins.
pub const HELP_PREFIX: &str = "#help=";

struct Page {
    name: &'static str,
    title: &'static str,
    html: &'static str,
}

const PAGES: &[Page] = include!(concat!(env!("OUT_DIR"), "/manual.rs"));

/// The table of contents. Pages that it does not name follow under [`REFERENCE`].
const GROUPS: [(&str, &str); 4] = [
    ("Getting started", "tutorial glossary page shortcuts"),
    (
        "Drawing",
        "checks decisions time payments import collaborations",
    ),
    ("The result", "rules verification report"),
    (
        "Running it",
        "export engines forms contract fabric connector ethereum connector-fabric",
    ),
];
const REFERENCE: &str = "Reference";

const MOST_MATCHES: usize = 30;
/// How many words of a section are shown before and after the first match.
const EXCERPT: (usize, usize) = (8, 22);
const HEADING: &str = r#" data-anchor=""#;

/// Shows a part of the manual.
#[derive(Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum ShowManual {
    /// The page of this name.
    Page(String),
    /// The sections that have all these words.
    Search(String),
}

/// A part of the manual as HTML. It holds no text of the user's.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ManualText {
    /// Links to all pages.
    pub contents: String,
    /// The page, or the matches.
    pub body: String,
}

impl Job for ShowManual {
    type Answer = ManualText;

    fn run(self, _: &mut Session) -> ManualText {
        let (current, body) = match &self {
            Self::Page(name) => {
                let html = page(name).map_or("<p>The manual has no such page.</p>", |it| it.html);
                (name.as_str(), html.to_owned())
            }
            Self::Search(query) => ("", search(query)),
        };
        ManualText {
            contents: contents(current),
            body,
        }
    }
}

fn page(name: &str) -> Option<&'static Page> {
    PAGES.iter().find(|page| page.name == name)
}

fn groups() -> Vec<(&'static str, Vec<&'static Page>)> {
    let listed = GROUPS.map(|(title, names)| (title, names.split(' ').filter_map(page).collect()));
    let is_listed = |name| GROUPS.iter().any(|it| it.1.split(' ').any(|it| it == name));
    let rest = PAGES.iter().filter(|page| !is_listed(page.name)).collect();
    listed.into_iter().chain([(REFERENCE, rest)]).collect()
}

fn contents(current: &str) -> String {
    let mut html = String::new();
    for (group, pages) in groups() {
        _ = write!(html, r#"<p class="section-title">{group}</p>"#);
        for Page { name, title, .. } in pages {
            let mark = if *name == current {
                r#" aria-current="page""#
            } else {
                ""
            };
            _ = write!(
                html,
                r#"<a class="menu-item" href="{HELP_PREFIX}{name}/"{mark}>{title}</a>"#
            );
        }
    }
    html
}

/// A heading and what follows it, without tags. Entities stay, so both are still HTML.
struct Section {
    page: &'static Page,
    anchor: &'static str,
    heading: String,
    text: String,
}

fn sections(page: &'static Page) -> impl Iterator<Item = Section> {
    page.html.split(HEADING).skip(1).filter_map(move |html| {
        let (anchor, rest) = html.split_once('"')?;
        let (heading, text) = rest.split_once('>')?.1.split_once("</h")?;
        Some(Section {
            page,
            anchor,
            heading: without_tags(heading),
            text: without_tags(text.split_once('>')?.1),
        })
    })
}

fn without_tags(html: &str) -> String {
    let html = html.replace("</td>", " · ").replace("</th>", " · ");
    let between = html.split('>').filter_map(|it| it.split('<').next());
    between.collect()
}

/// Sections whose heading has the words come first; otherwise the order is that of the contents.
fn search(query: &str) -> String {
    let query = query.to_lowercase();
    let words: Vec<&str> = query.split_whitespace().collect();
    let has_all = |text: &str| {
        let text = text.to_lowercase();
        words.iter().all(|word| text.contains(word))
    };
    let pages = groups().into_iter().flat_map(|(_, pages)| pages);
    let (in_heading, in_text): (Vec<_>, Vec<_>) = (pages.flat_map(sections))
        .filter(|it| has_all(&format!("{} {}", it.heading, it.text)))
        .partition(|it| has_all(&it.heading));
    let mut html = match in_heading.len() + in_text.len() {
        0 => return r#"<p class="muted">Nothing in the manual has these words.</p>"#.to_owned(),
        1 => r#"<p class="muted">1 section has these words.</p>"#.to_owned(),
        count @ ..=MOST_MATCHES => {
            format!(r#"<p class="muted">{count} sections have these words.</p>"#)
        }
        count => format!(
            r#"<p class="muted">The first {MOST_MATCHES} of {count} sections with these words.</p>"#
        ),
    };
    for section in in_heading.iter().chain(&in_text).take(MOST_MATCHES) {
        let Section {
            page,
            anchor,
            heading,
            text,
        } = section;
        _ = write!(
            html,
            r#"<p class="manual-match"><a href="{HELP_PREFIX}{}/{anchor}">{heading}</a> <span class="muted">{}</span><br>{}</p>"#,
            page.name,
            page.title,
            excerpt(text, &words),
        );
    }
    html
}

fn excerpt(text: &str, wanted: &[&str]) -> String {
    let words: Vec<&str> = text.split_whitespace().collect();
    let is_wanted = |word: &str| wanted.iter().any(|it| word.to_lowercase().contains(it));
    let first = words.iter().position(|it| is_wanted(it)).unwrap_or(0);
    let start = first.saturating_sub(EXCERPT.0);
    let end = words.len().min(first + EXCERPT.1);
    let mut html = if start > 0 { "… " } else { "" }.to_owned();
    for word in &words[start..end] {
        _ = match is_wanted(word) {
            true => write!(html, "<mark>{word}</mark> "),
            false => write!(html, "{word} "),
        };
    }
    html + if end < words.len() { "…" } else { "" }
}
