//! Writes Markdown in which users' text stays text.

use unbraid_model::text::{list, to_markdown};

/// A README under way.
#[derive(Default)]
pub(super) struct Page {
    blocks: Vec<String>,
    steps: usize,
}

impl Page {
    /// A paragraph or heading. Users' text in it must have been through [`plain`].
    pub(super) fn text(&mut self, markdown: impl Into<String>) {
        self.blocks.push(markdown.into());
    }

    /// The heading of the next numbered step.
    pub(super) fn step(&mut self, title: &str) {
        self.steps += 1;
        self.text(format!("### {}. {title}", self.steps));
    }

    pub(super) fn list(&mut self, items: impl IntoIterator<Item = String>) {
        self.text(lines(items.into_iter().map(|item| format!("- {item}"))));
    }

    pub(super) fn table(&mut self, head: [&str; 2], rows: impl IntoIterator<Item = [String; 2]>) {
        let top = [head, ["---"; 2]].map(|row| row.map(str::to_owned));
        let rows = top.into_iter().chain(rows);
        self.text(lines(rows.map(|[one, two]| format!("| {one} | {two} |"))));
    }

    /// Commands that the reader is to run as they stand. Ids in them must have been through
    /// [`word`]. They have no comments, which an interactive zsh refuses.
    pub(super) fn commands(&mut self, commands: impl IntoIterator<Item = impl Into<String>>) {
        let commands = lines(commands.into_iter().map(Into::into));
        self.text(format!("```sh\n{commands}\n```"));
    }

    pub(super) fn finish(self) -> String {
        self.blocks.join("\n\n") + "\n"
    }
}

fn lines(lines: impl Iterator<Item = String>) -> String {
    lines.collect::<Vec<_>>().join("\n")
}

/// Users' text on one line.
pub(super) fn plain(text: &str) -> String {
    to_markdown(&text.split_whitespace().collect::<Vec<_>>().join(" "))
}

/// One word of a shell command.
pub(super) fn word(text: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "_-./+".contains(c);
    match text.chars().all(is_plain) {
        true => text.to_owned(),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}

/// "a", "a and b", "a, b and c".
pub(super) fn enumerate(items: impl IntoIterator<Item = String>) -> String {
    list(&items.into_iter().collect::<Vec<_>>())
}
