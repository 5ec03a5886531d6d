//! Renders the users' pages of `docs/` as HTML, for the build script.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::path::Path;
use std::{fs, io};

use pulldown_cmark::{Event, HeadingLevel, Options, Parser, Tag, TagEnd, html};

/// Pages about working on Unbraid itself.
const FOR_DEVELOPERS: [&str; 4] = ["architecture", "benchmarks", "comparison", "development"];

/// A Rust expression: the name, title and HTML of each page.
pub(crate) fn source(docs: &Path) -> io::Result<String> {
    let mut pages = BTreeMap::new();
    for entry in fs::read_dir(docs)? {
        let path = entry?.path();
        let name = path.file_name().and_then(|it| it.to_str());
        if let Some(name) = name.and_then(|it| it.strip_suffix(".md"))
            && !FOR_DEVELOPERS.contains(&name)
        {
            pages.insert(name.to_owned(), fs::read_to_string(&path)?);
        }
    }
    let mut source = "&[".to_owned();
    for (name, markdown) in &pages {
        let title = markdown.lines().next().unwrap_or_default();
        let title = title.trim_start_matches("# ");
        let html = render(name, markdown);
        _ = write!(
            source,
            "Page {{ name: {name:?}, title: {title:?}, html: {html:?} }},"
        );
    }
    Ok(source + "]")
}

fn render(page: &str, markdown: &str) -> String {
    let mut events = Parser::new_ext(markdown, Options::ENABLE_TABLES);
    let mut anchors = BTreeMap::<String, usize>::new();
    let mut output = Vec::new();
    while let Some(event) = events.next() {
        let mut until = |end: TagEnd| -> Vec<Event<'_>> {
            let inside = events.by_ref().take_while(|it| *it != Event::End(end));
            inside.collect()
        };
        match event {
            Event::Start(Tag::Heading { level, .. }) => {
                let inside = until(TagEnd::Heading(level));
                let mut anchor = anchor_of(&inside);
                let earlier = anchors.entry(anchor.clone()).or_default();
                if *earlier > 0 {
                    _ = write!(anchor, "-{earlier}");
                }
                *earlier += 1;
                let tag = heading_tag(level);
                output.push(markup(format!(
                    r#"<{tag} data-anchor="{anchor}" tabindex="-1">"#
                )));
                output.extend(inside);
                output.push(markup(format!("</{tag}>")));
            }
            Event::Start(Tag::Link { dest_url, .. }) => {
                let inside = until(TagEnd::Link);
                let opening = link_to(page, &dest_url);
                let closing = opening.as_ref().map(|_| "</a>".to_owned());
                output.extend(opening.map(markup));
                output.extend(inside);
                output.extend(closing.map(markup));
            }
            // The pictures show the page, which the reader has open.
            Event::Start(Tag::Image { .. }) => _ = until(TagEnd::Image),
            Event::Html(text) | Event::InlineHtml(text) => output.push(Event::Text(text)),
            other => output.push(other),
        }
    }
    let mut rendered = String::new();
    html::push_html(&mut rendered, output.into_iter());
    rendered
}

fn markup(html: String) -> Event<'static> {
    Event::InlineHtml(html.into())
}

/// The page and the dialog have the first two levels.
fn heading_tag(level: HeadingLevel) -> &'static str {
    match level {
        HeadingLevel::H1 => "h3",
        HeadingLevel::H2 => "h4",
        HeadingLevel::H3 => "h5",
        HeadingLevel::H4 | HeadingLevel::H5 | HeadingLevel::H6 => "h6",
    }
}

/// The anchor that GitHub gives a heading, since links in the files are written for that.
fn anchor_of(heading: &[Event<'_>]) -> String {
    let texts = heading.iter().filter_map(|event| match event {
        Event::Text(text) | Event::Code(text) => Some(text.to_lowercase()),
        _ => None,
    });
    let mut anchor = texts.collect::<String>().replace(' ', "-");
    anchor.retain(|it| it.is_alphanumeric() || matches!(it, '-' | '_'));
    anchor
}

/// The opening tag of a link. A file that is not in the manual has none.
fn link_to(page: &str, destination: &str) -> Option<String> {
    if destination.starts_with("https://") {
        let address = destination.replace('&', "&amp;").replace('"', "%22");
        return Some(format!(
            r#"<a href="{address}" target="_blank" rel="noreferrer">"#
        ));
    }
    let (file, anchor) = destination.split_once('#').unwrap_or((destination, ""));
    let name = match file {
        "" => page,
        _ => file.strip_suffix(".md")?,
    };
    let is_in_manual = !name.contains('/') && !FOR_DEVELOPERS.contains(&name);
    is_in_manual.then(|| format!(r##"<a href="#help={name}/{anchor}">"##))
}
