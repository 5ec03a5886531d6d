//! A set of steps: one word of storage for up to 256, and an array of words beyond.

use unbraid_onchain::Plan;

use super::code::Code;

pub(crate) const BITS_PER_WORD: usize = 256;

fn words(plan: &Plan) -> usize {
    plan.steps.len().div_ceil(BITS_PER_WORD)
}

pub(super) fn stored_type(plan: &Plan) -> String {
    match words(plan) {
        1 => "uint256".to_owned(),
        words => format!("uint256[{words}]"),
    }
}

/// The type of a variable or parameter.
pub(super) fn type_name(plan: &Plan) -> String {
    match words(plan) {
        1 => stored_type(plan),
        _ => format!("{} memory", stored_type(plan)),
    }
}

pub(super) fn print(plan: &Plan, code: &mut Code) {
    let marking = type_name(plan);
    let automatic: Vec<bool> = plan.steps.iter().map(|it| it.node.is_automatic()).collect();
    let masks: Vec<String> = automatic.chunks(BITS_PER_WORD).map(hexadecimal).collect();
    code.gap();
    code.doc("dev", "The steps that need no sender.");
    code.function(
        "_automatic",
        &[],
        &format!("private pure returns ({marking})"),
        |code| match masks.as_slice() {
            [mask] => code.line(format!("return {mask};")),
            _ => {
                let words: Vec<_> = masks
                    .iter()
                    .map(|mask| format!("uint256({mask})"))
                    .collect();
                code.list("return [", &words, ",", "];");
            }
        },
    );
    let template = match words(plan) {
        1 => include_str!("templates/one_word.sol"),
        _ => include_str!("templates/many_words.sol"),
    };
    code.template(template, &[("marking", &marking)]);
    if plan.has_frames() {
        let template = match words(plan) {
            1 => include_str!("templates/one_word_range.sol"),
            _ => include_str!("templates/many_words_range.sol"),
        };
        code.template(template, &[("marking", &marking)]);
    }
}

/// The number whose lowest bit comes first in `bits`.
fn hexadecimal(bits: &[bool]) -> String {
    let digit = |four: &[bool]| {
        four.iter()
            .rev()
            .fold(0, |sum, bit| sum * 2 + u8::from(*bit))
    };
    let digits: String = bits
        .chunks(4)
        .rev()
        .map(|four| format!("{:x}", digit(four)))
        .collect();
    // solc takes a number of about 40 digits for a mistyped address.
    match digits.len() {
        39..=41 => format!("0x{digits:0>42}"),
        _ => format!("0x{digits}"),
    }
}
