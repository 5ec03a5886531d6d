//! Turns plain data in Java's own serialisation into a variable that can travel.
//!
//! By default an engine stores the lists, maps and decimals of scripts and mappings that way. No
//! engine should deserialise what a peer sends, so the sender rewrites its own engine's as JSON.

mod stream;

use serde_json::Value as Json;

use self::stream::{Item, Object};
use crate::value::MAX_VALUE_BYTES;
use crate::variable::Variable;

const DECIMAL: &str = "java.math.BigDecimal";
const GROOVY_STRING: &str = "org.codehaus.groovy.runtime.GStringImpl";
const WRAPPERS: &[&str] = &[
    "java.lang.Boolean",
    "java.lang.Double",
    "java.lang.Integer",
    "java.lang.Long",
    "java.lang.Short",
];
const LISTS: &[&str] = &["java.util.ArrayList", "java.util.LinkedList"];
const SETS: &[&str] = &["java.util.HashSet", "java.util.LinkedHashSet"];
const MAPS: &[&str] = &[
    "java.util.HashMap",
    "java.util.LinkedHashMap",
    "java.util.TreeMap",
];

/// None if the other engine would not get an equal value.
pub(crate) fn convert(serialised: &[u8]) -> Option<Variable> {
    let item = &stream::read(serialised)?;
    let Item::Object(object) = item else {
        return None;
    };
    match &*object.class {
        GROOVY_STRING => Some(Variable::new("String", text(item)?)),
        DECIMAL => Some(Variable::object(DECIMAL, quoted(decimal(object)?))),
        _ => collection(object),
    }
}

/// The engine builds the outermost class by its name, and its elements too if they share one.
fn collection(object: &Object) -> Option<Variable> {
    let is_map = MAPS.contains(&&*object.class);
    let values = object.written.iter().skip(is_map.into());
    let mut classes = values.step_by(1 + usize::from(is_map)).map(|it| match it {
        Item::Object(element) => &*element.class,
        _ => "",
    });
    let shared = classes.next().filter(|first| {
        (*first == DECIMAL || WRAPPERS.contains(first)) && classes.all(|it| it == *first)
    });
    let class = match shared {
        Some(shared) if is_map => format!("{}<java.lang.String,{shared}>", object.class),
        Some(shared) => format!("{}<{shared}>", object.class),
        None => object.class.to_string(),
    };
    let mut writer = Writer {
        json: String::new(),
        keeps_decimals: shared == Some(DECIMAL),
    };
    writer.elements(object)?;
    Some(Variable::object(&class, writer.json))
}

/// Writes text, since a JSON value would sort the keys of a map.
struct Writer {
    json: String,
    /// Whether the engine will be told that they are decimals.
    keeps_decimals: bool,
}

impl Writer {
    fn item(&mut self, item: &Item) -> Option<()> {
        // References let a short stream stand for any amount of data.
        if self.json.len() > MAX_VALUE_BYTES {
            return None;
        }
        self.json += &match item {
            Item::Null => "null".into(),
            Item::Boolean(value) => value.to_string(),
            Item::Whole(value) => value.to_string(),
            Item::Real(value) => serde_json::Number::from_f64(*value)?.to_string(),
            Item::Object(object) => match &*object.class {
                GROOVY_STRING => quoted(text(item)?),
                DECIMAL if self.keeps_decimals => quoted(decimal(object)?),
                class if WRAPPERS.contains(&class) => {
                    return self.item(object.field("value")?);
                }
                // Inside another collection it would arrive as a list.
                class if SETS.contains(&class) => return None,
                _ => return self.elements(object),
            },
            _ => quoted(text(item)?),
        };
        Some(())
    }

    fn elements(&mut self, object: &Object) -> Option<()> {
        let class = &*object.class;
        let is_map = MAPS.contains(&class);
        let has_own_order = !matches!(object.field("comparator"), None | Some(Item::Null));
        if has_own_order || !(is_map || LISTS.contains(&class) || SETS.contains(&class)) {
            return None;
        }
        self.json.push(if is_map { '{' } else { '[' });
        for (position, element) in object.written.iter().enumerate() {
            let is_key = is_map && position % 2 == 0;
            if is_key && !matches!(element, Item::Text(_)) {
                return None;
            }
            if position > 0 {
                self.json.push(if is_map && !is_key { ':' } else { ',' });
            }
            self.item(element)?;
        }
        self.json.push(if is_map { '}' } else { ']' });
        Some(())
    }
}

/// A decimal is quoted too: the engine would round a bare number to a double.
fn quoted(text: String) -> String {
    Json::from(text).to_string()
}

/// A string, or one of Groovy's with its placeholders filled in.
fn text(item: &Item) -> Option<String> {
    let object = match item {
        Item::Text(text) => return Some(text.to_string()),
        Item::Object(object) => object,
        _ => return None,
    };
    let (Item::Array(parts), Item::Array(values)) =
        (object.field("strings")?, object.field("values")?)
    else {
        return None;
    };
    let (mut text, mut values) = (String::new(), values.iter());
    for item in parts
        .iter()
        .flat_map(|it| [Some(it), values.next()])
        .flatten()
    {
        text += &printed(item).filter(|_| text.len() <= MAX_VALUE_BYTES)?;
    }
    Some(text)
}

/// As Java prints it, where that is simple to say.
fn printed(item: &Item) -> Option<String> {
    match item {
        Item::Null => Some("null".into()),
        Item::Text(text) => Some(text.to_string()),
        Item::Object(object) if &*object.class == DECIMAL => {
            decimal(object).filter(|it| !it.contains('E'))
        }
        Item::Object(object) if WRAPPERS.contains(&&*object.class) => {
            match object.field("value")? {
                Item::Boolean(value) => Some(value.to_string()),
                Item::Whole(value) => Some(value.to_string()),
                // Beyond this range, Java writes an exponent.
                Item::Real(value) if (1e-3..1e7).contains(&value.abs()) || *value == 0.0 => {
                    Some(format!("{value:?}"))
                }
                _ => None,
            }
        }
        _ => None,
    }
}

/// With its scale, and an exponent wherever Java would print one.
fn decimal(object: &Object) -> Option<String> {
    let whole = |item: &Item| match item {
        Item::Whole(value) => Some(*value),
        _ => None,
    };
    let Item::Object(unscaled) = object.field("intVal")? else {
        return None;
    };
    let Item::Array(magnitude) = unscaled.field("magnitude")? else {
        return None;
    };
    let bytes = magnitude.iter().map(|it| whole(it)?.try_into().ok());
    let digits = decimal_digits(bytes.collect::<Option<_>>()?)?;
    let sign = if whole(unscaled.field("signum")?)? < 0 {
        "-"
    } else {
        ""
    };
    let scale = whole(object.field("scale")?)?;
    Some(match usize::try_from(scale) {
        Ok(0) => format!("{sign}{digits}"),
        Ok(scale) if scale < digits.len() + 6 => {
            let digits = format!("{digits:0>width$}", width = scale + 1);
            let (before, after) = digits.split_at(digits.len() - scale);
            format!("{sign}{before}.{after}")
        }
        _ => format!("{sign}{digits}E{}", scale.checked_neg()?),
    })
}

/// Of a number of at most 256 bits, with its highest byte first.
fn decimal_digits(mut bytes: Vec<u8>) -> Option<String> {
    if bytes.len() > 32 {
        return None;
    }
    let mut digits = Vec::new();
    while digits.is_empty() || bytes.iter().any(|&byte| byte != 0) {
        let mut rest = 0;
        for byte in &mut bytes {
            let part = rest * 256 + u32::from(*byte);
            (*byte, rest) = ((part / 10) as u8, part % 10);
        }
        digits.push(char::from_digit(rest, 10)?);
    }
    Some(digits.into_iter().rev().collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The header, and the beginning of an `ArrayList` with its class.
    const FIRST_LIST: &[u8] = b"\xAC\xED\0\x05sr\0\x13java.util.ArrayListx\x81\xD2\x1D\x99\xC7a\x9D\x03\0\x01I\0\x04sizexp\0\0\0\0";
    const NEXT_LIST: &[u8] = b"sq\0\x7E\0\0\0\0\0\0";

    fn reference(handle: u32) -> Vec<u8> {
        [&b"q"[..], &(0x7E_0000 + handle).to_be_bytes()].concat()
    }

    /// A list of lists, each of which holds the one before it so many times.
    fn chain(length: u32, times: usize) -> Vec<u8> {
        let links =
            (0..length).map(|it| [NEXT_LIST, &reference(it + 2).repeat(times), b"x"].concat());
        [
            FIRST_LIST,
            NEXT_LIST,
            b"x",
            &links.flatten().collect::<Vec<_>>(),
            b"x",
        ]
        .concat()
    }

    #[test]
    fn shared_elements_are_written_out() {
        assert_eq!(convert(&chain(1, 2)).unwrap().value, "[[],[[],[]]]");
    }

    #[test]
    fn what_is_endless_huge_or_cut_off_is_refused() {
        let cycle = [FIRST_LIST, &reference(1), b"x"].concat();
        let deep = [FIRST_LIST, &NEXT_LIST.repeat(100_000)].concat();
        for stream in [cycle, deep, chain(30, 2), chain(50_000, 1)] {
            assert_eq!(convert(&stream), None);
        }
        let whole = chain(2, 1);
        assert!((0..whole.len()).all(|length| convert(&whole[..length]).is_none()));
    }
}
