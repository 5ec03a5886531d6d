//! Changes that leave a file well-formed. Most changes to single bytes end in the XML parser.

use std::ops::Range;

use fastrand::Rng;

/// Gives an attribute another's value, or drops or copies an empty element. One time in three it
/// gives nothing, and leaves the turn to libFuzzer.
pub fn keeping_markup(file: &[u8], seed: u32) -> Option<Vec<u8>> {
    let mut random = Rng::with_seed(seed.into());
    let (place, text): (Range<usize>, &[u8]) = match random.u8(..6) {
        0 | 1 => {
            let mut value = || random.choice(between(file, b"=\"", b"\""));
            (value()?, &file[value()?])
        }
        2 => (random.choice(empty_elements(file))?, b""),
        3 => {
            let mut element = || random.choice(empty_elements(file));
            let at = element()?.start;
            (at..at, &file[element()?])
        }
        _ => return None,
    };
    Some([&file[..place.start], text, &file[place.end..]].concat())
}

fn empty_elements(file: &[u8]) -> Vec<Range<usize>> {
    let mut tags = between(file, b"<", b">");
    tags.retain(|tag| file[tag.clone()].ends_with(b"/>"));
    tags
}

/// Each piece from an `opening` to the next `closing`, both included.
fn between(file: &[u8], opening: &[u8], closing: &[u8]) -> Vec<Range<usize>> {
    let find = |from: usize, text: &[u8]| {
        let found = file[from..].windows(text.len()).position(|it| it == text);
        found.map(|at| from + at)
    };
    let after = |from: usize| {
        let start = find(from, opening)?;
        Some(start..find(start + opening.len(), closing)? + closing.len())
    };
    std::iter::successors(after(0), |piece| after(piece.end)).collect()
}
