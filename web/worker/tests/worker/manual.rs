//! The manual as Help shows it.

use std::collections::BTreeMap;

use unbraid_worker::jobs::{HELP_PREFIX, ShowManual};

use crate::Worker;

/// The page and anchor of each link into the manual.
fn links(html: &str) -> Vec<(&str, &str)> {
    let addresses = html.split(r#" href=""#).skip(1);
    let addresses = addresses.filter_map(|it| it.strip_prefix(HELP_PREFIX));
    let addresses = addresses.filter_map(|it| it.split_once('"')?.0.split_once('/'));
    addresses.collect()
}

fn pages() -> BTreeMap<String, String> {
    let show = |name: &str| Worker::default().ask(ShowManual::Page(name.to_owned()));
    let contents = show("glossary").contents;
    let names = links(&contents).into_iter();
    names
        .map(|(name, _)| (name.to_owned(), show(name).body))
        .collect()
}

fn search(query: &str) -> String {
    Worker::default()
        .ask(ShowManual::Search(query.to_owned()))
        .body
}

#[test]
fn every_link_leads_to_a_page_and_a_heading() {
    let pages = pages();
    assert!(pages.contains_key("cli") && !pages.contains_key("development"));
    let (mut count, mut dead) = (0, Vec::new());
    for (from, html) in &pages {
        for (to, anchor) in links(html) {
            let heading = format!(r#"data-anchor="{anchor}""#);
            if !(pages.get(to)).is_some_and(|it| anchor.is_empty() || it.contains(&heading)) {
                dead.push(format!("{from}.md links to {to}.md#{anchor}"));
            }
            count += 1;
        }
        let outside = html.matches(r#"<a href="https://"#).count();
        assert_eq!(
            html.matches("<a ").count(),
            links(html).len() + outside,
            "{from}"
        );
    }
    assert_eq!(dead, [""; 0]);
    assert!(count > 100, "{count}");
}

#[test]
fn a_search_finds_the_glossary_first_and_repeats_nothing_that_was_typed() {
    assert_eq!(
        links(&search("reverse ORACLE"))[0],
        ("glossary", "reverse-oracle")
    );
    assert!(search("augmentation").contains("<mark>augmentation.</mark>"));
    assert!(search("<img src=x>").contains("Nothing in the manual"));
    assert!(!search("<").contains("<mark>"));
}
