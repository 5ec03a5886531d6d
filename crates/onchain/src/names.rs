//! Valid, distinct identifiers for whatever users call things.
//!
//! A function has the same name on every ledger, so Solidity's words are avoided on all of them.

use rustc_hash::{FxHashMap, FxHashSet};

/// Solidity's keywords, reserved words, units and built-in names.
const LANGUAGE: &str = "abi abstract addmod address after alias anonymous apply as assembly assert \
    at auto blobhash block blockhash bool break byte calldata case catch constant constructor \
    continue contract copyof days default define delete do ecrecover else emit enum erc7201 error \
    ether event external fallback false final finney for from function gasleft global gwei hex \
    hours if immutable implements import in indexed inline interface internal is keccak256 layout \
    leave let library macro mapping match memory minutes modifier msg mulmod mutable new now null \
    of override panic partial payable pragma private promise public pure receive reference \
    relocatable require return returns revert ripemd160 sealed seconds selfdestruct sha256 sha3 \
    sizeof static storage string struct suicide super supports switch szabo this throw transient \
    true try tx type typedef typeof unchecked unicode using var view virtual weeks wei while years";

/// Each is a type by itself, and with a size after it.
const SIZED_TYPES: [&str; 5] = ["bytes", "int", "uint", "fixed", "ufixed"];

/// The functions, parameters and variables of every contract. Adding one renames users' functions.
pub(crate) const OWN_VALUES: &str = "account actor automatic c caseid caseidof count data due \
    enabledsteps fingerprint finish first found hash hook isopen last marking next open outcome \
    paymentdue position sender start state status step steps text values word writer";

/// The types, events and errors of every contract.
pub(crate) const OWN_TYPES: &str = "actor case casedata caseexists completed decided digest \
    notenabled opened process state status unboundactor unknowncase wrongpayment wrongsender";

/// Those that a contract with deposits has as well.
pub(crate) const PAYMENT_VALUES: &str = "amount answer before credit decimals deposit done held \
    payment places receiver token tokenaddress totalowed unit value withdraw";
pub(crate) const PAYMENT_TYPES: &str = "deposit negativeamount noreceiver nothingowed paidin \
    paidout reentered shortdelivery transferfailed unusabletoken withdrawn wrongtokenpayment";

/// Those that a contract with frames or waits has as well.
pub(crate) const TIMER_VALUES: &str = "firetimer frame nexttimer run runs timer timerof";
pub(crate) const TIMER_TYPES: &str = "nothingdue timer timerstarted voidrun";

const MOST_LETTERS: usize = 48;

/// One name, in each of the spellings that generators ask for.
#[derive(Debug, Clone)]
pub struct Name {
    /// In lower case; the first begins with a letter.
    words: Vec<String>,
    /// Empty, or an underscore and what tells it from its namesakes.
    suffix: String,
}

impl Name {
    /// `orderGoods`
    pub fn camel(&self) -> String {
        let mut name = self.pascal();
        name[..1].make_ascii_lowercase();
        name
    }

    /// `OrderGoods`
    pub fn pascal(&self) -> String {
        pascal(&self.words) + &self.suffix
    }

    /// `ORDER_GOODS`. Two underscores keep a suffix from passing as a word.
    pub fn upper(&self) -> String {
        let gap = if self.suffix.is_empty() { "" } else { "_" };
        format!("{}{gap}{}", self.words.join("_"), self.suffix).to_ascii_uppercase()
    }

    /// Names with different keys differ in every spelling.
    fn key(&self) -> String {
        self.words.concat() + &self.suffix.to_ascii_lowercase()
    }
}

/// Something that needs a name.
pub struct NameRequest<'a> {
    /// What users call it.
    pub label: String,
    /// Stands in for a label that cannot be spelt, and tells namesakes apart.
    pub id: &'a str,
}

impl<'a> NameRequest<'a> {
    /// A request for a name like `label`.
    pub fn new(label: impl Into<String>, id: &'a str) -> Self {
        let label = label.into();
        Self { label, id }
    }
}

/// Names that must differ from each other.
#[derive(Default)]
pub struct Scope {
    reserved: FxHashSet<&'static str>,
    taken: FxHashSet<String>,
}

impl Scope {
    /// A scope that avoids the language's words, and the space-separated `others`.
    pub(crate) fn avoiding(others: &'static str) -> Self {
        let words = LANGUAGE.split_whitespace().chain(others.split_whitespace());
        Self {
            reserved: words.chain(SIZED_TYPES).collect(),
            taken: FxHashSet::default(),
        }
    }

    /// Avoids more space-separated words.
    pub fn reserve(&mut self, words: &'static str) {
        self.reserved.extend(words.split_whitespace());
    }

    /// A name for each request. `noun` goes before one that would not begin with a letter.
    ///
    /// All namesakes get their id as a suffix, so that reordering them never swaps their hooks.
    pub fn assign(&mut self, noun: &str, requests: &[NameRequest]) -> Vec<Name> {
        let mut names: Vec<Name> = requests
            .iter()
            .map(|request| spell(noun, request))
            .collect();
        let mut demand = FxHashMap::<String, usize>::default();
        for name in &names {
            *demand.entry(name.key()).or_default() += 1;
        }
        for (position, (name, request)) in names.iter_mut().zip(requests).enumerate() {
            let key = name.key();
            if demand[&key] > 1 || self.taken.contains(&key) {
                name.suffix = format!("_{}", pascal(&words_of(request.id)));
            } else if self.is_reserved(&key) {
                name.suffix = "_".to_owned();
            }
            while !self.taken.insert(name.key()) {
                name.suffix += &format!("_{position}");
            }
        }
        names
    }

    /// [`assign`](Self::assign) for a single request.
    pub fn assign_one(&mut self, noun: &str, request: NameRequest) -> Name {
        self.assign(noun, &[request]).swap_remove(0)
    }

    fn is_reserved(&self, key: &str) -> bool {
        let is_size = |rest: &str| {
            rest.starts_with(|it: char| it.is_ascii_digit())
                && rest.chars().all(|it| it.is_ascii_digit() || it == 'x')
        };
        let mut types = SIZED_TYPES.iter();
        self.reserved.contains(key) || types.any(|it| key.strip_prefix(it).is_some_and(is_size))
    }
}

fn pascal(words: &[String]) -> String {
    let capitalised = |word: &String| word[..1].to_ascii_uppercase() + &word[1..];
    words.iter().map(capitalised).collect()
}

fn spell(noun: &str, request: &NameRequest) -> Name {
    let latin = Some(without_accents(&request.label))
        .filter(|it| it.chars().all(|c| c.is_ascii() || !c.is_alphabetic()));
    let mut words = latin.as_deref().map(words_of).unwrap_or_default();
    if words.is_empty() {
        words = words_of(&without_accents(request.id));
    }
    let begins_with_letter = |word: &String| word.starts_with(|it: char| it.is_ascii_alphabetic());
    if !words.first().is_some_and(begins_with_letter) {
        words.insert(0, noun.to_owned());
    }
    Name {
        words,
        suffix: String::new(),
    }
}

/// Splits at anything but letters and digits, and where a capital follows a small letter.
fn words_of(text: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let (mut previous, mut letters) = (' ', 0);
    for character in text.chars().filter(|it| !matches!(it, '\'' | '’')) {
        if character.is_ascii_alphanumeric() {
            let continues = previous.is_ascii_alphanumeric()
                && !(previous.is_ascii_lowercase() && character.is_ascii_uppercase());
            match words.last_mut() {
                Some(word) if continues => word.push(character.to_ascii_lowercase()),
                _ => words.push(character.to_ascii_lowercase().into()),
            }
            letters += 1;
        }
        if letters == MOST_LETTERS {
            break;
        }
        previous = character;
    }
    words
}

fn without_accents(text: &str) -> String {
    const PLAIN: [(&str, &str); 19] = [
        ("àáâãäåāăą", "a"),
        ("æ", "ae"),
        ("çćč", "c"),
        ("ďđð", "d"),
        ("èéêëēėęě", "e"),
        ("ğģ", "g"),
        ("ìíîïīįı", "i"),
        ("ķ", "k"),
        ("ĺļľł", "l"),
        ("ñńņň", "n"),
        ("òóôõöøōő", "o"),
        ("œ", "oe"),
        ("ŕř", "r"),
        ("śşšș", "s"),
        ("ß", "ss"),
        ("ţťț", "t"),
        ("ùúûüūůűų", "u"),
        ("ýÿ", "y"),
        ("źżž", "z"),
    ];
    let mut result = String::new();
    // A combining accent would otherwise split its word.
    for character in text
        .chars()
        .filter(|it| !matches!(it, '\u{300}'..='\u{36f}'))
    {
        let small = character.to_lowercase().next().unwrap_or(character);
        match PLAIN.iter().find(|(accented, _)| accented.contains(small)) {
            Some((_, plain)) if small == character => result += plain,
            Some((_, plain)) => result += &plain.to_ascii_uppercase(),
            None => result.push(character),
        }
    }
    result
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assigned(requests: &[(&str, &'static str)]) -> Vec<String> {
        let requests: Vec<_> = requests
            .iter()
            .map(|(it, id)| NameRequest::new(*it, id))
            .collect();
        let names = Scope::avoiding(OWN_VALUES).assign("step", &requests);
        names.iter().map(Name::camel).collect()
    }

    #[test]
    fn a_label_becomes_its_words() {
        for (label, expected) in [
            ("Check the buyer's VAT", "checkTheBuyersVat"),
            ("checkStock", "checkStock"),
            ("Größe prüfen", "grossePrufen"),
            ("Gro\u{308}ße prüfen", "grossePrufen"),
            ("2nd try", "step2ndTry"),
            ("Start Проверка", "task7"),
            ("*/ \"", "task7"),
            ("Return", "return_"),
            ("uint 8", "uint8_"),
            ("Case id", "caseId_"),
            ("Interest", "interest"),
        ] {
            assert_eq!(assigned(&[(label, "Task_7")]), [expected]);
        }
    }

    #[test]
    fn namesakes_keep_their_names_in_any_order() {
        let (a, b) = (("Approve", "T1"), ("approve!", "T2"));
        assert_eq!(assigned(&[a, b]), ["approve_T1", "approve_T2"]);
        assert_eq!(assigned(&[b, a]), ["approve_T2", "approve_T1"]);
        assert_eq!(assigned(&[("", "я"), ("", "ю")]), ["step_", "step__1"]);
    }
}
