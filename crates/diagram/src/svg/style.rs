//! The colours of both themes, and the style sheet that applies them.

use serde::{Deserialize, Serialize};

use super::markup::Markup;
use crate::Party;

/// A rule that uses `--ub-ink` or `--ub-tint` has a single selector, so that it can be scoped.
const RULES: &str = include_str!("notation.css");

/// The colours of an exported diagram.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Theme {
    /// Dark on white.
    #[default]
    Light,
    /// Light on near black.
    Dark,
}

/// A colour in the light and in the dark theme.
type Pair = [u32; 2];

const PAPER: Pair = [0xffffff, 0x14171d];
const TEXT: Pair = [0x171c26, 0xeef1f6];
const QUIET: Pair = [0x4a5466, 0xb3bccb];
const LINE: Pair = [0x667085, 0x8d97a8];
const CHAIN: Pair = [0x334155, 0xcbd5e1];
const REMARK: Pair = [0xfffbe6, 0x2b2a1e];

const VARIABLES: [(&str, Pair); 6] = [
    ("paper", PAPER),
    ("text", TEXT),
    ("quiet", QUIET),
    ("line", LINE),
    ("chain", CHAIN),
    ("remark", REMARK),
];

/// Each party's colour: its name, the ink of outlines and text, and the tint of fills.
const PALETTE: [(&str, Pair, Pair); Party::CHAIN_COLOUR as usize + 1] = [
    ("blue", [0x1d56c9, 0x8ab4ff], [0xe8f0fe, 0x1a2945]),
    ("orange", [0xb0480a, 0xffb277], [0xfff0e2, 0x3a2617]),
    ("green", [0x17733c, 0x76d69a], [0xe5f6ea, 0x163122]),
    ("purple", [0x7b2fc4, 0xcba6ff], [0xf3eafe, 0x2e2145]),
    ("teal", [0x08707a, 0x62d3dc], [0xdff5f6, 0x123136]),
    ("pink", [0xb81b6b, 0xff9ccb], [0xfdeaf3, 0x3d1c2e]),
    ("olive", [0x646a06, 0xcdd368], [0xf3f5d6, 0x2d2f14]),
    ("red", [0xbd2020, 0xff9b94], [0xfdeae9, 0x401d1d]),
    ("navy", [0x2b2f8a, 0xb7baf5], [0xe6e6f6, 0x24264a]),
    ("brown", [0x744a2c, 0xd8b99f], [0xf3ebe3, 0x32291f]),
    ("slate", CHAIN, [0xedf0f5, 0x262d39]),
];

/// What to call a place in the palette, such as `blue`.
pub fn colour_name(colour: u8) -> Option<&'static str> {
    PALETTE.get(usize::from(colour)).map(|(name, ..)| *name)
}

/// The colours of outlines and of fills for a place in the palette, such as `#1d56c9`.
pub fn ink_and_tint(colour: u8, theme: Theme) -> Option<[String; 2]> {
    let (_, ink, tint) = PALETTE.get(usize::from(colour))?;
    Some([theme.hex(*ink), theme.hex(*tint)])
}

/// The style sheet for a page.
///
/// It follows `data-theme="light"` or `"dark"` on the root element, and else the system's
/// preference; the class `ub-light` overrides both. The classes `ub-c0` to `ub-c10` set `--ub-ink` and `--ub-tint` to a party's
/// colours, on HTML elements too. Draw diagrams on `--ub-paper`.
pub fn style_sheet() -> String {
    let mut out = Markup::default();
    declare(&mut out, ":root,.ub-light", Theme::Light);
    declare(&mut out, ":root[data-theme=dark]", Theme::Dark);
    writeln!(out, "@media (prefers-color-scheme:dark){{");
    declare(&mut out, ":root:not([data-theme=light])", Theme::Dark);
    writeln!(out, "}}");
    for colour in 0..PALETTE.len() {
        writeln!(
            out,
            ".ub-c{colour}{{--ub-ink:var(--ub-ink{colour});--ub-tint:var(--ub-tint{colour})}}"
        );
    }
    out.finish() + RULES
}

fn declare(out: &mut Markup, selector: &str, theme: Theme) {
    write!(out, "{selector}{{");
    for (name, pair) in VARIABLES {
        write!(out, "--ub-{name}:{};", theme.hex(pair));
    }
    for (colour, (_, ink, tint)) in PALETTE.into_iter().enumerate() {
        write!(
            out,
            "--ub-ink{colour}:{};--ub-tint{colour}:{};",
            theme.hex(ink),
            theme.hex(tint)
        );
    }
    writeln!(out, "}}");
}

/// The rules with one theme's colours written out: few programs but browsers know CSS variables.
pub(super) fn resolved(theme: Theme) -> String {
    let mut rules = RULES.split_whitespace().collect::<Vec<_>>().join(" ");
    for (name, pair) in VARIABLES {
        rules = rules.replace(&format!("var(--ub-{name})"), &theme.hex(pair));
    }
    let mut out = Markup::default();
    for rule in rules.split_inclusive('}').map(str::trim) {
        if !rule.contains("var(") {
            writeln!(out, "{rule}");
            continue;
        }
        for (colour, (_, ink, tint)) in PALETTE.into_iter().enumerate() {
            let rule = rule.replace("var(--ub-ink)", &theme.hex(ink));
            writeln!(
                out,
                ".ub-c{colour} {}",
                rule.replace("var(--ub-tint)", &theme.hex(tint))
            );
        }
    }
    out.finish()
}

impl Theme {
    fn hex(self, pair: Pair) -> String {
        format!("#{:06x}", pair[self as usize])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Relative luminance, as WCAG 2 defines it.
    fn luminance(colour: u32) -> f64 {
        let linear = |shift: u32| match f64::from(colour >> shift & 0xff) / 255.0 {
            channel if channel <= 0.04045 => channel / 12.92,
            channel => ((channel + 0.055) / 1.055).powf(2.4),
        };
        0.2126 * linear(16) + 0.7152 * linear(8) + 0.0722 * linear(0)
    }

    fn assert_contrast(front: Pair, back: Pair, least: f64) {
        for (front, back) in front.into_iter().zip(back) {
            let (a, b) = (luminance(front) + 0.05, luminance(back) + 0.05);
            let ratio = a.max(b) / a.min(b);
            assert!(
                ratio >= least,
                "#{front:06x} on #{back:06x} has only {ratio:.2}"
            );
        }
    }

    /// Any party's label may lie in any other party's frame.
    #[test]
    fn text_and_lines_meet_wcag_aa_on_every_background() {
        for back in PALETTE
            .map(|(_, _, tint)| tint)
            .into_iter()
            .chain([PAPER, REMARK])
        {
            for front in PALETTE
                .map(|(_, ink, _)| ink)
                .into_iter()
                .chain([TEXT, QUIET])
            {
                assert_contrast(front, back, 4.5);
            }
            assert_contrast(LINE, back, 3.0);
        }
    }

    #[test]
    fn exported_rules_use_no_variables() {
        assert!(!resolved(Theme::Dark).contains("var("));
    }
}
