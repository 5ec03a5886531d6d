//! A picture of a file as its author drew it, with the reasons for a refusal marked.
//!
//! A drawing need not be a tree, so the diagram crate cannot lay it out.

mod arranged;
mod drawn;
mod painter;
mod run;
mod sheet;
mod spots;
mod symbols;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use unbraid_diagram::Rect;

pub use self::run::Moment;
use self::sheet::Sheet;
pub use self::spots::{Spot, SpotKind};
use super::vocabulary::{definitions, is_flow_node};
use super::xml::{Element, References, parse};
use super::{Problem, decode};

/// A larger picture would stall the page, and show nobody anything.
const MOST_PARTS: usize = 4000;

/// A file's own diagram.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Original {
    /// The content of an `svg` element, with the file's text escaped. The page styles its classes.
    pub markup: String,
    /// Holds all of it, and begins at the origin.
    pub bounds: Rect,
    /// Where each problem is marked, if it is. The mark bears the problem's number, from 1.
    pub marks: Vec<Option<Rect>>,
    /// Whether the file lacks the coordinates, so that they had to be made up.
    pub is_arranged: bool,
    /// The nodes and data, pool by pool from left to right, and then the flows.
    pub spots: Vec<Spot>,
    /// The run of the first problem that has one. Its last moment is where it goes wrong.
    pub run: Vec<Moment>,
}

/// Draws a file with its `problems` marked, unless none can be marked or the diagram is huge.
pub fn draw_original(bytes: &[u8], problems: &[Problem]) -> Option<Original> {
    if problems.iter().all(|it| it.span.is_none()) {
        return None;
    }
    draw(bytes, problems, &[]).filter(|it| it.marks.iter().any(Option::is_some))
}

/// Draws those diagrams of a file that show the nodes among `ids`, unless they are huge.
pub fn draw_elements(bytes: &[u8], ids: &[&str]) -> Option<Original> {
    draw(bytes, &[], ids).filter(|it| !it.spots.is_empty())
}

fn draw(bytes: &[u8], problems: &[Problem], ids: &[&str]) -> Option<Original> {
    let decoded = decode(bytes).ok()?;
    let document = parse(&decoded.text).ok()?;
    let root = definitions(&document).ok()?;
    let references = References::new(root);
    let culprits = culprits(root, &references, problems);
    let played = problems.iter().zip(&culprits).find_map(|(problem, stuck)| {
        let passed = problem.run.iter().filter_map(|id| references.with_id(id));
        let mut passed = Vec::from_iter(passed);
        let last = *passed.last()?;
        // Such a run ends with the join where it goes wrong, which is reached and not passed.
        let ends_at_join = problem.code.starts_with("unstructured")
            || problem.code == "gateway-mismatch" && stuck.first() == Some(&last);
        let stuck = match ends_at_join {
            true => Vec::from_iter(passed.pop()),
            false => stuck.clone(),
        };
        Some((problem, passed, stuck))
    });

    let named = ids.iter().filter_map(|id| references.with_id(id));
    let mut shown = Vec::from_iter(named.filter(|it| is_flow_node(it.tag())));
    shown.extend(culprits.iter().flatten());
    shown.extend(played.iter().flat_map(|(_, passed, _)| passed));
    let mut sheets = drawn::sheets(root, &references, &shown);
    let is_arranged = sheets.is_empty();
    if is_arranged {
        sheets = arranged::sheets(root, &references, &shown);
    }
    if sheets.iter().map(Sheet::parts).sum::<usize>() > MOST_PARTS {
        return None;
    }
    let sheet = Sheet::stacked(sheets);
    let (markup, marks) = painter::paint(&sheet, &references, &culprits);
    let spots = spots::of(&sheet, &references);
    let run = played.map(|(problem, passed, stuck)| {
        run::moments(root, &references, &spots, problem, &passed, &stuck)
    });
    Some(Original {
        markup,
        bounds: sheet.frame(),
        marks,
        is_arranged,
        spots,
        run: run.unwrap_or_default(),
    })
}

/// The elements that each problem concerns, the one to blame first.
fn culprits<'d>(
    root: Element<'d>,
    references: &References<'d>,
    problems: &'d [Problem],
) -> Vec<Vec<Element<'d>>> {
    // By position, since an id may be missing or used twice.
    let by_offset: FxHashMap<usize, Element> = (root.descendants())
        .filter(|it| !it.tag().is_empty())
        .map(|it| (it.span().offset, it))
        .collect();
    let of_problem = |problem: &'d Problem| {
        let blamed = problem.span.and_then(|it| by_offset.get(&it.offset));
        let others = problem.also.iter().filter_map(|id| references.get(id));
        blamed.copied().into_iter().chain(others).collect()
    };
    problems.iter().map(of_problem).collect()
}
