//! Finds the variables that a piece of code reads and sets.

use std::collections::{BTreeMap, BTreeSet};

use super::Code;
use super::language::embedded;
use super::tokens::{Token, tokens};

/// The words of the languages, and what engines give to all code.
const PREDEFINED: &str = "and as assert authenticatedUserId between boolean break case catch \
    cellInput char class com connector console const continue decisionResult def default delete div \
    do double elif else empty eq every execution external externalTask false finally float for \
    function ge groovy gt if import in instance instanceof int is it item java javax le let long \
    loopCounter lt mod ne new nil not null of or org out print println puts return satisfies some \
    switch task then this throw true try typeof undefined var variableContext variableScope void \
    while";

/// What can keep a script from reaching a statement.
const BRANCHING: [&str; 12] = [
    "if", "for", "while", "switch", "try", "return", "?", "&&", "||", "{", "and", "or",
];

/// Methods of texts, collections, numbers, dates and Spin's documents. Whatever has another method
/// called on it is taken for a bean, unless the file sets a variable of its name.
const METHODS_OF_VALUES: &str = "after attr before childElement compareTo contains containsKey \
    doubleValue elements endsWith equals equalsIgnoreCase get getTime hasProp indexOf intValue \
    isEmpty jsonPath length longValue matches prop size startsWith substring toLowerCase toString \
    toUpperCase trim xPath";

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Read {
    /// It takes the value if something in the file has set one, as a form's field does.
    IfSet,
    Needed,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Write {
    /// It may leave the value as it was.
    Sometimes,
    Always,
}

/// What some code does with the variables of its case.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Uses {
    pub(crate) reads: BTreeMap<String, Read>,
    pub(crate) writes: BTreeMap<String, Write>,
    /// Whether it may read more than the file shows, as a worker or a class can.
    pub(crate) reads_unseen: bool,
    pub(crate) writes_unseen: bool,
    /// Whether it uses the business key.
    pub reads_business_key: bool,
    /// Whether it makes a list or a map of Java's.
    pub(crate) makes_collection: bool,
    /// Whether it can throw a BPMN error.
    pub throws_error: bool,
}

pub(super) fn is_predefined(word: &str) -> bool {
    PREDEFINED.split(' ').any(|it| it == word)
}

impl Uses {
    pub(crate) fn of(code: Code<'_>) -> Self {
        let mut uses = Self::default();
        match code.as_expression() {
            Code::Juel(text) => uses.scan(text, Dialect::Juel),
            Code::Feel(text) => uses.scan(text, Dialect::Feel),
            Code::Script { source: None, .. } => uses.run_unseen_code(),
            Code::Script {
                source: Some(source),
                ..
            } => uses.scan(source, Dialect::Script),
            Code::Other(text) => uses = Self::of_template(text),
        }
        uses
    }

    /// Of a text in which Camunda 7 evaluates each `${…}`.
    pub(crate) fn of_template(text: &str) -> Self {
        let mut uses = Self::default();
        (embedded(text).into_iter()).for_each(|it| uses.scan(it, Dialect::Juel));
        uses
    }

    pub(crate) fn read(&mut self, name: &str, how: Read) {
        if !name.is_empty() && self.writes.get(name) != Some(&Write::Always) {
            let known = self.reads.entry(name.to_owned()).or_insert(how);
            *known = how.max(*known);
        }
    }

    pub(crate) fn write(&mut self, name: &str, how: Write) {
        if !name.is_empty() {
            let known = self.writes.entry(name.to_owned()).or_insert(how);
            *known = how.max(*known);
        }
    }

    pub(super) fn run_unseen_code(&mut self) {
        (self.reads_unseen, self.writes_unseen) = (true, true);
    }

    /// Adds what runs afterwards.
    pub(crate) fn then(&mut self, next: Self) {
        (next.reads.iter()).for_each(|(name, how)| self.read(name, *how));
        (next.writes.iter()).for_each(|(name, how)| self.write(name, *how));
        self.reads_unseen |= next.reads_unseen;
        self.writes_unseen |= next.writes_unseen;
        self.reads_business_key |= next.reads_business_key;
        self.makes_collection |= next.makes_collection;
        self.throws_error |= next.throws_error;
    }

    /// Leaves out the variables that are local to where the code runs.
    pub(crate) fn without(mut self, locals: &BTreeSet<String>) -> Self {
        self.reads.retain(|name, _| !locals.contains(name));
        self.writes.retain(|name, _| !locals.contains(name));
        self
    }

    fn scan(&mut self, code: &str, dialect: Dialect) {
        use Token::{Symbol, Text, Word};
        let all = tokens(code);
        let (locals, parameters) = (dialect.locals(&all), parameters(&all));
        let branches =
            |it: &Token<'_>| matches!(it, Word(it) | Symbol(it) if BRANCHING.contains(it));
        let certainty = match all.iter().any(branches) {
            true => Write::Sometimes,
            false => Write::Always,
        };
        // An argument is evaluated before the call that it is in, so writes count last.
        let mut written = Vec::new();
        let mut filters = 0_usize;
        for (at, token) in all.iter().enumerate() {
            match (all[..at].last(), *token, &all[at + 1..]) {
                (Some(Symbol("." | "?.")), Word(method), rest) => {
                    written.extend(self.call(method, rest).map(|it| (it, certainty)));
                    written.extend(local_write(method, rest).map(|it| (it, Write::Sometimes)));
                    self.throws_error |= method == "BpmnError";
                }
                (_, Word("BpmnError"), _) => self.throws_error = true,
                (Some(Symbol("(" | ",")), Word("execution" | "task"), [Symbol(")" | ","), ..]) => {
                    self.run_unseen_code();
                }
                (before, Word(name), rest) if !locals.contains(name) && !is_predefined(name) => {
                    let how = dialect.mention(before, name, rest);
                    // In a filter, a name is most likely a field of the list's items. A parameter hides a
                    // variable only in a part of the script.
                    let is_doubtful = filters > 0 || parameters.contains(name);
                    let how = how.map(|it| if is_doubtful { Read::IfSet } else { it });
                    if dialect != Dialect::Feel && changes_in_place(rest) {
                        written.push((name, Write::Sometimes));
                    }
                    how.inspect(|how| self.read(name, *how));
                }
                (Some(Word(list)), Symbol("["), _)
                    if dialect == Dialect::Feel && !is_predefined(list) =>
                {
                    filters += 1;
                }
                (None | Some(Symbol("=" | "," | "(") | Word("return")), Symbol("["), _) => {
                    self.makes_collection |= dialect == Dialect::Script;
                }
                (_, Symbol("]"), _) => filters = filters.saturating_sub(1),
                (_, Text('`', name), _) if dialect == Dialect::Feel => {
                    self.read(name, Read::Needed)
                }
                (_, Text('"' | '`', text), _) if dialect == Dialect::Script => {
                    let names = interpolated(text).filter(|it| !locals.contains(it));
                    names.for_each(|name| self.read(name, Read::IfSet));
                }
                _ => {}
            }
        }
        (written.into_iter()).for_each(|(name, how)| self.write(name, how));
    }

    /// Notes a call of the engine's interface. Returns the variable that it sets.
    fn call<'a>(&mut self, method: &str, rest: &[Token<'a>]) -> Option<&'a str> {
        use Token::{Symbol, Text, Word};
        let is_map = matches!(method, "variables" | "getVariables");
        let entry = rest
            .strip_prefix(&[Symbol("("), Symbol(")")])
            .unwrap_or(rest);
        if let (
            true,
            [Symbol("["), Text(_, name), ..] | [Symbol("."), Word("get"), _, Text(_, name), ..],
        ) = (is_map, entry)
        {
            self.read(name, Read::Needed);
            return None;
        }
        if let (true, [Symbol("."), Word(name), after @ ..]) = (is_map, entry)
            && after.first() != Some(&Symbol("("))
        {
            self.read(name, Read::Needed);
            return None;
        }
        let name = match rest {
            [Symbol("("), Text(_, name), Symbol(")" | ","), ..] if !name.contains('$') => {
                Some(*name)
            }
            _ => None,
        };
        match (method, name) {
            ("getVariable" | "getVariableTyped" | "hasVariable", Some(name)) => {
                self.read(name, Read::Needed);
            }
            ("setVariable" | "removeVariable", Some(name)) => return Some(name),
            (
                "getVariable" | "getVariableTyped" | "hasVariable" | "getVariables" | "variables",
                _,
            ) => {
                self.reads_unseen = true;
            }
            ("setVariable" | "removeVariable" | "setVariables", _) => self.writes_unseen = true,
            (
                "businessKey" | "getBusinessKey" | "processBusinessKey" | "getProcessBusinessKey",
                _,
            ) => {
                self.reads_business_key = true;
            }
            _ => {}
        }
        None
    }
}

/// The names that closures and loops bind.
fn parameters<'a>(all: &[Token<'a>]) -> BTreeSet<&'a str> {
    use Token::{Symbol, Word};
    let bound = all.windows(3).filter_map(|three| match three {
        [_, Word(name), Symbol("->" | "=>")]
        | [Symbol("(") | Word("for"), Word(name), Word("in" | "of")] => Some(*name),
        _ => None,
    });
    bound.collect()
}

/// A "local" variable is one of the whole case or sub-process, unless the task is a scope itself.
fn local_write<'a>(method: &str, rest: &[Token<'a>]) -> Option<&'a str> {
    match rest {
        [Token::Symbol("("), Token::Text(_, name), ..] if method == "setVariableLocal" => {
            Some(name)
        }
        _ => None,
    }
}

/// Whether what follows a variable's name changes its value in place, which the engine then stores.
fn changes_in_place(rest: &[Token<'_>]) -> bool {
    use Token::{Symbol, Text, Word};
    match rest {
        [
            Symbol("."),
            Word("prop"),
            Symbol("("),
            Text(..),
            Symbol(","),
            ..,
        ]
        | [Symbol("."), Word(_), Symbol("=" | "+=" | "-="), ..]
        | [Symbol("["), _, Symbol("]"), Symbol("=" | "+=" | "-="), ..]
        | [Symbol("<"), Symbol("<"), ..] => true,
        [Symbol("."), Word(method), Symbol("("), ..] => {
            matches!(
                *method,
                "add" | "addAll" | "clear" | "deleteProp" | "push" | "put" | "putAll" | "remove"
            )
        }
        _ => false,
    }
}

/// The words in the `$name` and `${…}` of a script's text.
fn interpolated(text: &str) -> impl Iterator<Item = &str> {
    let parts = text.split('$').skip(1).flat_map(|part| {
        let inside = part.strip_prefix('{').and_then(|it| it.split('}').next());
        let all = tokens(inside.unwrap_or(part)).into_iter();
        all.take(if inside.is_some() { usize::MAX } else { 1 })
    });
    parts.filter_map(|token| match token {
        Token::Word(word) | Token::Text(_, word) if !is_predefined(word) => Some(word),
        _ => None,
    })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Dialect {
    Juel,
    Feel,
    Script,
}

impl Dialect {
    /// The names that the code declares for itself.
    fn locals<'a>(self, all: &[Token<'a>]) -> BTreeSet<&'a str> {
        use Token::{Symbol, Word};
        let mut locals = BTreeSet::new();
        let mut mentioned = BTreeSet::new();
        for (at, token) in all.iter().enumerate() {
            let Word(name) = *token else { continue };
            let is_declared = match (self, all[..at].last(), &all[at + 1..]) {
                (_, Some(Symbol(".")), _) => continue,
                (Self::Juel, ..) => false,
                (Self::Feel, Some(Word("for" | "some" | "every")), _)
                | (Self::Feel, Some(Symbol("{" | ",")), [Symbol(":"), ..])
                | (Self::Script, Some(Word("def" | "var" | "let" | "const" | "function")), _) => {
                    true
                }
                // An assignment reaches no variable of the case, but `a = a + 1` reads one.
                (Self::Script, _, [Symbol("="), rest @ ..]) => {
                    !mentioned.contains(name) && !rest.iter().take(3).any(|it| *it == Word(name))
                }
                _ => false,
            };
            mentioned.insert(name);
            if is_declared {
                locals.insert(name);
            }
        }
        locals
    }

    /// Whether and how a word that is no keyword reads a variable.
    fn mention(self, before: Option<&Token<'_>>, name: &str, rest: &[Token<'_>]) -> Option<Read> {
        use Token::{Symbol, Word};
        let is_method_of_value = |it: &str| METHODS_OF_VALUES.split(' ').any(|known| known == it);
        Some(match (self, before, rest) {
            (_, _, [Symbol("("), ..])
            | (Self::Juel, _, [Symbol(":"), Word(_), Symbol("("), ..])
            | (Self::Feel | Self::Script, Some(Symbol("(" | "," | "[" | "{")), [Symbol(":"), ..]) =>
            {
                return None;
            }
            (_, _, [Symbol("."), Word(method), Symbol("("), ..]) if !is_method_of_value(method) => {
                Read::IfSet
            }
            // A class, or one word of a function's name such as `string length`.
            (Self::Script, ..) if name.starts_with(char::is_uppercase) => Read::IfSet,
            (Self::Feel, _, [Word(next), ..]) if !is_predefined(next) => Read::IfSet,
            (Self::Feel, _, [Word("and"), Word("time"), Symbol("("), ..]) => return None,
            _ => Read::Needed,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `a b? > c d?`: what is read, and what is written. A `?` marks the weaker kind.
    fn account(code: Code<'_>) -> String {
        let uses = Uses::of(code);
        let mark = |name: &String, is_weak| format!("{name}{}", if is_weak { "?" } else { "" });
        let reads = uses
            .reads
            .iter()
            .map(|(name, how)| mark(name, *how == Read::IfSet));
        let writes = uses
            .writes
            .iter()
            .map(|(name, how)| mark(name, *how == Write::Sometimes));
        let words = reads
            .chain(uses.reads_unseen.then(|| "*".into()))
            .chain([">".into()])
            .chain(writes)
            .chain(uses.writes_unseen.then(|| "*".into()));
        words.collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn expressions_name_their_variables() {
        for (text, expected) in [
            ("${amount > 500 and not empty order.note}", "amount order >"),
            ("${a ? b : 'c}'}", "a b >"),
            ("${fn:trim(größe) == now()}", "größe >"),
            (
                "${checker.passes(order) && tags.contains('x')}",
                "checker? order tags >",
            ),
            ("${execution.setVariable('n', n + 1)}", "n > n"),
            ("${checker.run(execution)}", "checker? * > *"),
            ("Dear ${name}, \\${not} #{due}", "due name >"),
            (
                "=sum(for line in lines return line.price) > `credit limit`",
                "credit limit lines >",
            ),
            ("=items[price > 1].size > a", "a items price? >"),
            ("={total: a, b: string length(c)}", "a c string? >"),
        ] {
            assert_eq!(account(Code::of_text(text)), expected, "{text}");
        }
    }

    #[test]
    fn scripts_name_their_variables() {
        for (source, expected) in [
            ("amount > 500 // limit", "amount >"),
            (
                "def x = execution.getVariable('a')\nexecution.setVariable(\"b\", x * c)",
                "a c > b",
            ),
            ("if (a) { execution.setVariable('b', 1) }", "a > b?"),
            ("total = a * 2; println \"$b ${c + total}\"", "a b? c? >"),
            ("a = a + 1", "a >"),
            ("items.each { line -> println line }", "items line? >"),
            (
                "order.prop('total', 1); items.add(2)",
                "items? order > items? order?",
            ),
            (
                "execution.setVariableLocal('a', execution.variables.b)",
                "b > a?",
            ),
            ("execution.getVariables()['a'] + sum_$1", "a sum_$1 >"),
            ("execution.setVariable('x' + n, 1)", "n > *"),
        ] {
            let (language, source) = ("groovy", Some(source));
            assert_eq!(
                account(Code::Script { language, source }),
                expected,
                "{source:?}"
            );
        }
    }
}
