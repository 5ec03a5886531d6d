//! The one place that lays out Go as `gofmt` does, and makes users' text safe in it.

use unbraid_onchain::{one_line, quote};

/// Source text under construction.
#[derive(Default)]
pub(crate) struct Code {
    text: String,
    depth: usize,
}

impl Code {
    pub(crate) fn line(&mut self, line: impl AsRef<str>) {
        self.text.extend(std::iter::repeat_n('\t', self.depth));
        self.text += line.as_ref();
        self.text.push('\n');
    }

    /// Begins a declaration. Whatever users wrote in `comment` must have passed through [`quoted`].
    pub(crate) fn declare(&mut self, comment: impl AsRef<str>) {
        self.text.push('\n');
        for line in comment.as_ref().lines() {
            self.line(format!("// {line}"));
        }
    }

    pub(crate) fn heading(&mut self, title: &str) {
        self.declare(format!("---- {title} ----"));
    }

    /// Fixed source.
    pub(crate) fn verbatim(&mut self, text: &str) {
        self.text += text;
    }

    pub(crate) fn block(&mut self, head: impl AsRef<str>, body: impl FnOnce(&mut Self)) {
        self.between(format!("{} {{", head.as_ref()), "}", body);
    }

    pub(crate) fn between(
        &mut self,
        open: impl AsRef<str>,
        close: &str,
        body: impl FnOnce(&mut Self),
    ) {
        self.line(open);
        self.depth += 1;
        body(self);
        self.depth -= 1;
        self.line(close);
    }

    /// A function with one statement.
    pub(crate) fn returning(&mut self, head: impl AsRef<str>, value: impl AsRef<str>) {
        self.block(head, |code| code.line(format!("return {}", value.as_ref())));
    }

    /// Untyped or typed constants that count from 0.
    pub(crate) fn counting(&mut self, names: &[String], type_name: Option<&str>) {
        let typed = type_name.map(|it| format!(" {it}")).unwrap_or_default();
        self.between("const (", ")", |code| {
            for (position, name) in names.iter().enumerate() {
                match position {
                    0 => code.line(format!("{name}{typed} = iota")),
                    _ => code.line(name),
                }
            }
        });
    }

    /// The fields of a struct, each a name and a type, in two columns.
    pub(crate) fn fields(&mut self, fields: &[(String, String)]) {
        let width = fields.iter().map(|(name, _)| name.len()).max().unwrap_or(0);
        for (name, type_name) in fields {
            self.line(format!("{name:width$} {type_name}"));
        }
    }

    pub(crate) fn finish(self) -> String {
        self.text
    }
}

/// Users' text as it may stand in a comment: one line, in quotes.
pub(crate) fn quoted(text: &str) -> String {
    // Go refuses a byte order mark even here, and `gofmt` would turn two of either tick into a quote.
    let line = one_line(&text.replace('\u{feff}', " "));
    quote(line.replace("''", "”").replace("``", "“"))
}

/// A string literal with the same bytes as `text`, in which nothing is hidden.
pub(crate) fn literal(text: &str) -> String {
    let escaped = text.chars().map(|it| match it {
        '"' | '\\' => format!("\\{it}"),
        ' '..='~' | '“' | '”' => it.to_string(),
        '\0'..='\u{ffff}' => format!("\\u{:04x}", u32::from(it)),
        _ => format!("\\U{:08x}", u32::from(it)),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

/// `[]int{1, 2}`
pub(crate) fn slice(type_name: &str, items: impl IntoIterator<Item = impl ToString>) -> String {
    let items: Vec<_> = items.into_iter().map(|it| it.to_string()).collect();
    format!("[]{type_name}{{{}}}", items.join(", "))
}
