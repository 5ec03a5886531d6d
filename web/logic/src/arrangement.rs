//! Which panes the user wants, and how they share a view.

/// The first line of the stored form.
const VERSION: &str = "1";
/// Participants' panes come and go with the models, so the oldest switches are forgotten.
const MOST_SWITCHES: usize = 100;
/// Panes wrap into further rows rather than get narrower than this, in pixels.
const NARROWEST: f64 = 330.0;
/// A lower view has no room for two groups of rows.
const LOWEST_FOR_GROUPS: f64 = 420.0;

/// The panes that the user has switched on or off, by their keys.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Switches(Vec<(String, bool)>);

impl Switches {
    /// Reads what [`encode`](Self::encode) wrote. Anything else gives no switches.
    pub fn decode(text: &str) -> Self {
        let mut lines = text.lines();
        if lines.next() != Some(VERSION) {
            return Self::default();
        }
        let switch = |line: &str| match line.split_at_checked(1)? {
            ("+", key) => Some((key.to_owned(), true)),
            ("-", key) => Some((key.to_owned(), false)),
            _ => None,
        };
        Self(lines.filter_map(switch).collect())
    }

    /// The version, and a line for each pane: `+` or `-`, and its key.
    pub fn encode(&self) -> String {
        let mut text = VERSION.to_owned();
        for (key, is_on) in &self.0 {
            text.extend([if *is_on { "\n+" } else { "\n-" }, key]);
        }
        text
    }

    /// Whether a pane is on, if the user has said so.
    pub fn get(&self, key: &str) -> Option<bool> {
        self.0.iter().find(|it| it.0 == key).map(|it| it.1)
    }

    /// Switches a pane on or off.
    pub fn set(&mut self, key: String, is_on: bool) {
        self.0.retain(|it| it.0 != key);
        self.0.push((key, is_on));
        self.0.drain(..self.0.len().saturating_sub(MOST_SWITCHES));
    }
}

/// How many panes share the row of the one at `position`. `are_whole` says of each whether it shows
/// the whole process. Where there is the height, those get rows of their own, above the others.
pub fn row_length(are_whole: &[bool], position: usize, (width, height): (f64, f64)) -> usize {
    let is_one_group = are_whole.len() <= 2 || height < LOWEST_FOR_GROUPS;
    let is_in_group = |it: &&bool| is_one_group || Some(*it) == are_whole.get(position);
    let count = are_whole.iter().filter(is_in_group).count().max(1);
    let at = are_whole.iter().take(position).filter(is_in_group).count();
    let mut most = ((width / NARROWEST) as usize).max(1);
    // Four panes make a square, since diagrams need width more than height.
    if are_whole.len() == 4 && count == 4 && !is_one_group {
        most = most.min(2);
    }
    let length = count.div_ceil(count.div_ceil(most));
    length.min(count - (at / length * length).min(count - 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn version_1_is_read_and_written() {
        const SAMPLE: &str = "1\n-pia\n+local/buyer";
        let switches = Switches::decode(SAMPLE);
        assert_eq!(
            ["pia", "local/buyer", "psa"].map(|key| switches.get(key)),
            [Some(false), Some(true), None]
        );
        assert_eq!(switches.encode(), SAMPLE);
    }

    #[test]
    fn other_text_gives_the_defaults() {
        for text in ["", "2\n-pia", "1\n\nébé\npia"] {
            assert_eq!(Switches::decode(text), Switches::default());
        }
    }

    #[test]
    fn the_latest_switches_count() {
        let mut switches = Switches::default();
        for key in 0..=MOST_SWITCHES {
            switches.set(key.to_string(), true);
        }
        switches.set("1".into(), false);
        assert_eq!(
            ["0", "1", "2"].map(|key| switches.get(key)),
            [None, Some(false), Some(true)]
        );
    }

    #[test]
    fn rows_are_even_and_keep_the_whole_models_apart() {
        let rows = |are_whole: &[bool], size| {
            Vec::from_iter((0..are_whole.len()).map(|at| row_length(are_whole, at, size)))
        };
        let play = [true, false, false, false, false, false];
        assert_eq!(rows(&play, (1000.0, 650.0)), [1, 3, 3, 3, 2, 2]);
        assert_eq!(rows(&play, (1000.0, 200.0)), [3; 6]);
        assert_eq!(rows(&[false; 4], (1900.0, 900.0)), [2; 4]);
        assert_eq!(rows(&play, (0.0, 0.0)), [1; 6]);
    }
}
