//! The one place that lays out source text, and makes users' text safe in it.

use unbraid_onchain::{one_line, quote};

const WIDTH: usize = 110;
const INDENT: &str = "    ";

/// Source text under construction.
#[derive(Default)]
pub(super) struct Code {
    text: String,
    depth: usize,
}

impl Code {
    pub(super) fn line(&mut self, line: impl AsRef<str>) {
        if !line.as_ref().is_empty() {
            self.text.extend(std::iter::repeat_n(INDENT, self.depth));
        }
        self.text += line.as_ref();
        self.text.push('\n');
    }

    /// One empty line, except at the top of a block.
    pub(super) fn gap(&mut self) {
        if !self.text.ends_with("\n\n") && !self.text.ends_with("{\n") {
            self.text.push('\n');
        }
    }

    /// Fixed source, with each `{{name}}` filled in.
    pub(super) fn template(&mut self, template: &str, fillings: &[(&str, &str)]) {
        let mut text = template.to_owned();
        for (name, filling) in fillings {
            text = text.replace(&format!("{{{{{name}}}}}"), filling);
        }
        self.gap();
        text.lines().for_each(|line| self.line(line));
    }

    pub(super) fn heading(&mut self, title: &str) {
        self.gap();
        self.line(format!("// ---- {title} ----"));
        self.gap();
    }

    /// One NatSpec tag. Whatever users wrote in `text` must have passed through [`quoted`].
    pub(super) fn doc(&mut self, tag: &str, text: impl AsRef<str>) {
        let mut line = format!("/// @{tag}");
        for word in text.as_ref().split(' ') {
            if !self.fits(line.chars().count() + 1 + word.chars().count()) {
                self.line(std::mem::replace(&mut line, "///".to_owned()));
            }
            line = format!("{line} {word}");
        }
        self.line(line);
    }

    pub(super) fn block(&mut self, head: impl AsRef<str>, body: impl FnOnce(&mut Self)) {
        self.line(format!("{} {{", head.as_ref()));
        self.indented(body);
        self.line("}");
    }

    pub(super) fn indented(&mut self, body: impl FnOnce(&mut Self)) {
        self.depth += 1;
        body(self);
        self.depth -= 1;
    }

    /// `before`, the items and `after` on one line, or with a line for each item if that is long.
    pub(super) fn list(&mut self, before: &str, items: &[String], separator: &str, after: &str) {
        let whole = format!("{before}{}{after}", items.join(&format!("{separator} ")));
        if items.is_empty() || self.fits(whole.len()) {
            return self.line(whole);
        }
        self.line(before.trim_end());
        self.indented(|code| {
            for (position, item) in items.iter().enumerate() {
                let is_last = position + 1 == items.len();
                code.line(format!("{item}{}", if is_last { "" } else { separator }));
            }
        });
        self.line(after.trim_start());
    }

    pub(super) fn function(
        &mut self,
        name: &str,
        parameters: &[String],
        attributes: &str,
        body: impl FnOnce(&mut Self),
    ) {
        let (before, after) = (format!("function {name}("), format!(") {attributes} {{"));
        self.list(&before, parameters, ",", &after);
        self.indented(body);
        self.line("}");
    }

    fn fits(&self, length: usize) -> bool {
        self.depth * INDENT.len() + length <= WIDTH
    }

    pub(super) fn finish(self) -> String {
        self.text
    }
}

/// Users' text as it may stand in a comment: one line, in quotes.
pub(super) fn quoted(text: &str) -> String {
    // solc reads tags and licences in comments; other tools may take the rest for their end.
    let line = one_line(text)
        .replace('@', "(at)")
        .replace("SPDX-", "SPDX ");
    quote(line.replace("*/", "* /").replace("/*", "/ *"))
}

/// A string literal with the same bytes as `text`.
pub(super) fn literal(text: &str) -> String {
    let escaped = text.bytes().map(|byte| match byte {
        b'"' | b'\\' => format!("\\{}", char::from(byte)),
        // solc looks for a licence in a file's text, wherever that stands.
        b':' if text.contains("SPDX-") => "\\x3a".to_owned(),
        b' '..=b'~' => char::from(byte).into(),
        _ => format!("\\x{byte:02x}"),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

/// One name by itself, and several in brackets.
pub(super) fn tuple(items: &[String]) -> String {
    match items {
        [one] => one.clone(),
        _ => format!("({})", items.join(", ")),
    }
}

/// A parameter. solc warns of a named one that is not used.
pub(super) fn parameter(type_name: &str, name: &str, is_used: bool) -> String {
    match is_used {
        true => format!("{type_name} {name}"),
        false => format!("{type_name} /* {name} */"),
    }
}

/// The parameters by which every internal function knows its case.
pub(super) fn case_parameters(are_used: bool) -> Vec<String> {
    vec![
        parameter("Case calldata", "c", are_used),
        parameter("bytes32", "caseId", are_used),
    ]
}
