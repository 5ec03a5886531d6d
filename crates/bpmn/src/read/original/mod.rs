//! A picture of a refused file as its author drew it, with the reasons for the refusal marked.
//!
//! Such a file gives no tree, so the diagram crate cannot lay it out.

mod arranged;
mod drawn;
mod painter;
mod sheet;
mod symbols;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use unbraid_diagram::Rect;

use self::sheet::Sheet;
use super::vocabulary::definitions;
use super::xml::{Element, References, parse};
use super::{Problem, decode};

/// A larger picture would stall the page, and show nobody anything.
const MOST_PARTS: usize = 4000;

/// The diagram of a file that does not open.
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
}

/// Draws a file with its `problems` marked, unless none can be marked or the diagram is huge.
pub fn draw_original(bytes: &[u8], problems: &[Problem]) -> Option<Original> {
    if problems.iter().all(|it| it.span.is_none()) {
        return None;
    }
    let decoded = decode(bytes).ok()?;
    let document = parse(&decoded.text).ok()?;
    let root = definitions(&document).ok()?;
    let references = References::new(root);
    let culprits = culprits(root, &references, problems);
    let all: Vec<Element> = culprits.iter().flatten().copied().collect();

    let mut sheets = drawn::sheets(root, &references, &all);
    let is_arranged = sheets.is_empty();
    if is_arranged {
        sheets = arranged::sheets(root, &references, &all);
    }
    if sheets.iter().map(Sheet::parts).sum::<usize>() > MOST_PARTS {
        return None;
    }
    let sheet = Sheet::stacked(sheets);
    let (markup, marks) = painter::paint(&sheet, &references, &culprits);
    marks.iter().any(Option::is_some).then(|| Original {
        markup,
        bounds: sheet.frame(),
        marks,
        is_arranged,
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
