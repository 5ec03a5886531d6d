//! The arithmetic of a scroll bar.

/// In pixels.
const SHORTEST_THUMB: f64 = 28.0;
/// So many pixels of a diagram are only its margin.
const NEGLIGIBLE: f64 = 24.0;

/// What the user drags.
pub struct Thumb {
    /// From the canvas's edge, in pixels.
    pub start: i32,
    /// In pixels.
    pub length: i32,
    /// How far it can move.
    travel: f64,
    /// How much of the diagram does not fit, and how much of that lies before the canvas.
    hidden: f64,
    scrolled: f64,
}

impl Thumb {
    /// Nothing if the diagram fits.
    pub fn of(diagram: f64, canvas: f64, scrolled: f64) -> Option<Self> {
        let hidden = diagram - canvas;
        let length = (canvas * canvas / diagram).max(SHORTEST_THUMB);
        let travel = canvas - length;
        (hidden > NEGLIGIBLE && travel > 0.0).then(|| Self {
            start: ((scrolled / hidden).clamp(0.0, 1.0) * travel) as i32,
            length: length as i32,
            travel,
            hidden,
            scrolled,
        })
    }

    /// The pan that puts it at `start`.
    pub fn pan_to(&self, start: f64) -> f64 {
        self.scrolled - (start / self.travel).clamp(0.0, 1.0) * self.hidden
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_thumb_spans_the_share_in_sight_and_drags_to_both_ends() {
        let thumb = Thumb::of(2000.0, 500.0, 750.0).unwrap();
        assert_eq!((thumb.start, thumb.length), (187, 125));
        assert_eq!([thumb.pan_to(-9.0), thumb.pan_to(999.0)], [750.0, -750.0]);
        assert!(Thumb::of(510.0, 500.0, 0.0).is_none());
    }
}
