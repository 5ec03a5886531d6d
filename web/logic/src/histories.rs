//! The undo histories of the models that were open before.

use unbraid_model::{Global, History};

/// Each can hold thousands of states of its model.
const MOST_KEPT: usize = 8;

/// By the key under which the model is stored, the one closed last at the end.
#[derive(Default)]
pub struct Histories(Vec<(String, History)>);

impl Histories {
    /// Keeps the history of a model that is closed.
    pub fn close(&mut self, key: String, history: History) {
        self.0.retain(|(other, _)| *other != key);
        if history.can_undo() || history.can_redo() {
            self.0.push((key, history));
            self.0.drain(..self.0.len().saturating_sub(MOST_KEPT));
        }
    }

    /// The history with which a model opens. What another tab has changed meanwhile is one step.
    pub fn open(&mut self, key: Option<&str>, model: Global) -> History {
        let Some(at) = self
            .0
            .iter()
            .position(|(other, _)| Some(other.as_str()) == key)
        else {
            return History::new(model);
        };
        let (_, mut history) = self.0.remove(at);
        history.replace(model);
        history
    }
}

#[cfg(test)]
mod tests {
    use unbraid_testkit::parse;

    use super::*;

    fn edited() -> History {
        let mut history = History::new(parse("A[p1]"));
        history.replace(parse("B[p1]"));
        history
    }

    #[test]
    fn each_model_gets_its_own_history_back() {
        let mut histories = Histories::default();
        histories.close("one".into(), edited());
        assert!(!histories.open(Some("other"), parse("B[p1]")).can_undo());
        assert!(!histories.open(None, parse("B[p1]")).can_undo());

        let mut history = histories.open(Some("one"), parse("B[p1]"));
        assert!(history.undo() && !history.can_undo());
        assert_eq!(**history.current(), parse("A[p1]"));
    }

    #[test]
    fn a_model_opens_as_it_is_stored() {
        let mut histories = Histories::default();
        histories.close("one".into(), edited());
        let mut history = histories.open(Some("one"), parse("C[p1]"));
        assert_eq!(**history.current(), parse("C[p1]"));
        history.undo();
        assert_eq!(**history.current(), parse("B[p1]"));
    }

    #[test]
    fn the_oldest_is_forgotten() {
        let mut histories = Histories::default();
        for key in 0..=MOST_KEPT {
            histories.close(key.to_string(), edited());
        }
        assert!(!histories.open(Some("0"), parse("B[p1]")).can_undo());
        assert!(histories.open(Some("1"), parse("B[p1]")).can_undo());
    }
}
