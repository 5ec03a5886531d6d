//! Diagnostics as text, drawn by the library that draws rustc's.

use annotate_snippets::{AnnotationKind, Element, Group, Level, Origin, Renderer, Snippet};
use unbraid_bpmn::Span;
use unbraid_model::Severity;

use super::Diagnostic;
use super::excerpts::Excerpt;
use crate::console::{self, printable};

/// The message names the elements concerned, so a few excerpts are enough.
const MOST_EXCERPTS: usize = 3;

/// The file that a diagnostic is about.
#[derive(Clone, Copy)]
pub(super) struct File<'a> {
    pub(super) name: &'a str,
    pub(super) text: &'a str,
}

/// The message, the lines that it is about, and any advice.
pub(super) fn render(diagnostic: &Diagnostic, file: Option<File<'_>>) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
    };
    let mut title = level.primary_title(printable(&diagnostic.message));
    if !diagnostic.code.is_empty() {
        title = title.id(&diagnostic.code);
    }
    let spans = diagnostic.places.iter().filter_map(|place| place.span);
    let quotes = (spans.take(MOST_EXCERPTS).enumerate())
        .filter_map(|(rank, span)| Some(quote(file?, span, rank == 0)));
    let hint = diagnostic
        .hint
        .iter()
        .map(|hint| Level::HELP.message(printable(hint)));
    let fixes =
        (diagnostic.fixes.iter()).map(|fix| Level::HELP.with_name("fix").message(printable(fix)));
    let group = Group::with_title(title)
        .elements(quotes)
        .elements(hint)
        .elements(fixes);

    let wants_colour = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let renderer = match console::is_interactive() && wants_colour {
        true => Renderer::styled(),
        false => Renderer::plain(),
    };
    renderer.render(&[group])
}

fn quote(file: File<'_>, span: Span, is_to_blame: bool) -> Element<'_> {
    let Some(Excerpt { line, underlined }) = Excerpt::cut(file.text, span) else {
        return Origin::path(file.name)
            .line(span.line)
            .char_column(span.column)
            .into();
    };
    let kind = if is_to_blame {
        AnnotationKind::Primary
    } else {
        AnnotationKind::Context
    };
    let snippet = Snippet::source(line).path(file.name).line_start(span.line);
    snippet.annotation(kind.span(underlined)).into()
}
