//! Durations as people say them, in English, German, French, Spanish, Italian, Portuguese and Dutch.

use super::iso::{DAYS, Duration};

/// The words for each unit of a [`Duration`]. The first two are its singular and plural in English.
const UNITS: [&str; 6] = [
    "year years yr yrs jahr jahre jahren an ans année années año años anno anni ano anos jaar",
    "month months monat monate monaten mois mes meses mese mesi mês maand maanden",
    "day days d tag tage tagen jour jours día días dia dias giorno giorni dag dagen",
    "hour hours h hr hrs stunde stunden std heure heures hora horas ora ore uur",
    "minute minutes min mins minuten minuto minutos minuti minuut",
    "second seconds s sec secs sekunde sekunden seconde secondes segundo segundos secondo secondi",
];
const WEEKS: &str =
    "week weeks w woche wochen semaine semaines semana semanas settimana settimane weken";

/// From one on.
const NUMBERS: [&str; 12] = [
    "one a an ein eine einen einem einer un une uno una um uma een",
    "two zwei deux dos due dois duas twee",
    "three drei trois tres tre três drie",
    "four vier quatre cuatro quattro quatro",
    "five fünf cinq cinco cinque vijf",
    "six sechs seis sei zes",
    "seven sieben sept siete sette sete zeven",
    "eight acht huit ocho otto oito",
    "nine neun neuf nueve nove negen",
    "ten zehn dix diez dieci dez tien",
    "eleven elf",
    "twelve zwölf",
];

/// What may stand around a duration. Any other word may change its meaning, as "before" does.
const FILLERS: &str = "after and attendre attendere après de depois después dopo e elapsed en \
    esperar et for have later na nach passed später und vergangen wachten wait waiting warte warten y";

fn has(words: &str, word: &str) -> bool {
    words.split(' ').any(|it| it == word)
}

pub(super) fn duration(text: &str) -> Option<Duration> {
    let text = text.to_lowercase();
    let text = text.trim_end_matches(['.', '!']);
    let (mut duration, mut count, mut is_said) = (Duration::default(), None, false);
    for word in text.split_whitespace().flat_map(pieces) {
        let unit = UNITS.iter().position(|it| has(it, word)).map(|it| (it, 1));
        match (count, unit.or(has(WEEKS, word).then_some((DAYS, 7)))) {
            (Some(number), Some((unit, factor))) => {
                duration.0[unit] =
                    duration.0[unit].checked_add(u32::checked_mul(number, factor)?)?;
                (count, is_said) = (None, true);
            }
            (None, _) if has(FILLERS, word) => {}
            (None, _) => count = Some(number(word)?),
            (Some(_), None) => return None,
        }
    }
    (is_said && count.is_none()).then_some(duration)
}

/// `2h30min` has four.
fn pieces(word: &str) -> impl Iterator<Item = &str> {
    let mut rest = word.trim_end_matches(',');
    std::iter::from_fn(move || {
        let is_number = rest.chars().next()?.is_ascii_digit();
        let end = rest.find(|it: char| it.is_ascii_digit() != is_number);
        let (piece, after) = rest.split_at(end.unwrap_or(rest.len()));
        rest = after;
        Some(piece)
    })
}

fn number(word: &str) -> Option<u32> {
    let named = (1..).zip(NUMBERS).find(|(_, words)| has(words, word));
    named.map(|it| it.0).or(word.parse().ok())
}

pub(super) fn words(duration: Duration) -> String {
    let counted = duration
        .0
        .into_iter()
        .zip(UNITS)
        .filter(|(count, _)| *count > 0);
    let parts = counted.map(|(count, words)| {
        format!(
            "{count} {}",
            words.split(' ').nth(usize::from(count > 1)).unwrap_or("")
        )
    });
    Some(Vec::from_iter(parts).join(" "))
        .filter(|it| !it.is_empty())
        .unwrap_or_else(|| "0 seconds".to_owned())
}
