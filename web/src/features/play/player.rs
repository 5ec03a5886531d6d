//! The moves of the run, and what makes the next one. It outlasts the view.

use std::time::Duration;

use leptos::prelude::*;
use unbraid_verify::play::{Move, Offer, Scene};
use unbraid_verify::{Counterexample, Problem};

use crate::state::{View, feature_state, use_app};

/// A run stops by itself here, since a table can keep a loop going for ever.
const MOST_MOVES: usize = 20_000;
/// Of so many random moves, one is an event. More would cut every frame short.
const MOVES_PER_EVENT: usize = 8;
const GENERATED_STEP_TIME: Duration = Duration::from_millis(170);
const TASK_TIME: Duration = Duration::from_millis(650);

#[derive(Clone, PartialEq)]
struct Turn {
    made: Move,
    is_automatic: bool,
}

#[derive(Clone, Copy)]
pub(super) struct Player {
    /// Those after `position` have been stepped back over.
    turns: RwSignal<Vec<Turn>>,
    pub(super) position: RwSignal<usize>,
    /// Whether tasks and decisions are picked at random.
    pub(super) is_running: RwSignal<bool>,
    /// Whether generated steps, too, wait for the user.
    pub(super) is_manual: RwSignal<bool>,
    /// What goes wrong at the end, while the turns are a counterexample's.
    pub(super) expected_problem: RwSignal<Option<Problem>>,
}

pub(super) fn use_player() -> Player {
    feature_state(|| Player {
        turns: RwSignal::default(),
        position: RwSignal::default(),
        is_running: RwSignal::default(),
        is_manual: RwSignal::default(),
        expected_problem: RwSignal::default(),
    })
}

pub(crate) fn install() {
    let (player, document) = (use_player(), use_app().document);
    Effect::new(move || {
        document.opened.track();
        player.restart();
        player.is_manual.set(false);
    });
    Effect::new(move || {
        document.revision.track();
        use_app().edited_files.track();
        player.expected_problem.set(None);
    });
}

/// Switches to Play, at the moment at which the run goes wrong.
pub(crate) fn show_counterexample(found: &Counterexample) {
    let player = use_player();
    let turn = |made: &Move| Turn {
        made: made.clone(),
        is_automatic: false,
    };
    player.turns.set(found.moves.iter().map(turn).collect());
    player.go_to(found.moves.len());
    player.is_manual.set(true);
    player.expected_problem.set(Some(found.problem.clone()));
    use_app().view.set(View::Play);
}

fn below(count: usize) -> usize {
    (js_sys::Math::random() * count as f64) as usize
}

impl Player {
    /// Tracked.
    pub(super) fn moves(self) -> Vec<Move> {
        let turns = self.turns.read();
        turns
            .iter()
            .take(self.position.get())
            .map(|turn| turn.made.clone())
            .collect()
    }

    /// Tracked.
    pub(super) fn has_undone(self) -> bool {
        self.position.get() < self.turns.read().len()
    }

    /// Whether there is a move of the user's to take back. Tracked.
    pub(super) fn earlier(self) -> Option<usize> {
        let (turns, is_manual) = (self.turns.read(), self.is_manual.get());
        let done = turns.get(..self.position.get())?;
        done.iter()
            .rposition(|turn| is_manual || !turn.is_automatic)
    }

    pub(super) fn go_to(self, position: usize) {
        self.is_running.set(false);
        self.position.set(position);
    }

    pub(super) fn step_back(self) {
        if let Some(position) = untrack(|| self.earlier()) {
            self.go_to(position);
        }
    }

    pub(super) fn restart(self) {
        self.go_to(0);
        self.cut();
    }

    /// Forgets what was stepped back over.
    fn cut(self) {
        self.turns
            .update(|turns| turns.truncate(self.position.get_untracked()));
        self.expected_problem.set(None);
    }

    /// Keeps only the moves that are possible, after the model has changed under them.
    pub(super) fn keep(self, possible: usize) {
        self.position.set(possible);
        self.cut();
    }

    pub(super) fn make(self, made: Move, is_automatic: bool) {
        let (turn, position) = (Turn { made, is_automatic }, self.position.get_untracked());
        if self.turns.read_untracked().get(position).map(|it| &it.made) != Some(&turn.made) {
            self.cut();
            self.turns.update(|turns| turns.push(turn));
        }
        self.position.set(position + 1);
    }

    /// Fires the timer that is due first.
    pub(super) fn let_time_pass(self, scene: &Scene) {
        if let Some(timer) = &scene.next_timer {
            self.is_running.set(false);
            self.make(timer.made.clone(), false);
        }
    }

    /// Repeats the move that was taken back, or else makes one.
    pub(super) fn step_forward(self, scene: &Scene) {
        if untrack(|| self.has_undone()) {
            return self.position.update(|position| *position += 1);
        }
        if let Some(offer) = automatic(scene).or_else(|| random(scene)) {
            let mut made = offer.accept(below(offer.choices.len()));
            let samples = offer.fields.iter().filter_map(|field| {
                Some((
                    field.object.clone(),
                    field.samples.get(below(field.samples.len()))?.clone(),
                ))
            });
            made.values = samples.collect();
            self.make(made, offer.automatic);
        }
    }

    /// How long it is until the next move happens by itself, if one will. Tracked.
    pub(super) fn pause_before_next(self, scene: &Scene) -> Option<Duration> {
        if scene.offers.is_empty() || scene.history.len() >= MOST_MOVES {
            return None;
        }
        let pause = match (automatic(scene).is_some(), self.is_running.get()) {
            (true, is_running) if is_running || !self.is_manual.get() => GENERATED_STEP_TIME,
            (false, true) => TASK_TIME,
            _ => return None,
        };
        let calm = window()
            .match_media("(prefers-reduced-motion: reduce)")
            .ok()
            .flatten();
        let is_instant = pause == GENERATED_STEP_TIME && calm.is_some_and(|it| it.matches());
        Some(if is_instant { Duration::ZERO } else { pause })
    }

    /// The move that happens by itself.
    pub(super) fn advance(self, scene: &Scene) {
        match automatic(scene).filter(|_| !self.is_running.get_untracked()) {
            Some(offer) => self.make(offer.accept(0), true),
            None => self.step_forward(scene),
        }
    }
}

fn automatic(scene: &Scene) -> Option<&Offer> {
    scene.offers.iter().find(|offer| offer.automatic)
}

fn random(scene: &Scene) -> Option<&Offer> {
    let (events, steps): (Vec<&Offer>, Vec<&Offer>) =
        scene.offers.iter().partition(|offer| offer.optional);
    let fires = steps.is_empty() || (!events.is_empty() && below(MOVES_PER_EVENT) == 0);
    let offers = if fires { events } else { steps };
    offers.get(below(offers.len())).copied()
}
