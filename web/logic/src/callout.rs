//! Where a card goes that points something out.

const GAP: f64 = 14.0;

/// The top left corner of a card beside a target, which is given as left, top, right and bottom.
/// If no side has room, the card lies on the target's lower end.
pub fn place(target: [f64; 4], card: (f64, f64), window: (f64, f64)) -> (f64, f64) {
    let [left, top, right, bottom] = target;
    let (last_x, last_y) = (window.0 - card.0 - GAP, window.1 - card.1 - GAP);
    let x = ((left + right - card.0) / 2.0).min(last_x).max(GAP);
    let y = ((top + bottom - card.1) / 2.0).min(last_y).max(GAP);
    let sides = [
        (x, bottom + GAP),
        (x, top - GAP - card.1),
        (right + GAP, y),
        (left - GAP - card.0, y),
    ];
    let fits = |(x, y): &(f64, f64)| (GAP..=last_x).contains(x) && (GAP..=last_y).contains(y);
    (sides.into_iter().find(fits)).unwrap_or((x, last_y.min(bottom - GAP - card.1).max(0.0)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_card_takes_a_side_with_room_and_stays_in_the_window() {
        let place = |target| place(target, (300.0, 200.0), (1000.0, 600.0));
        assert_eq!(place([900.0, 0.0, 1000.0, 40.0]), (686.0, 54.0));
        assert_eq!(place([0.0, 560.0, 1000.0, 600.0]), (350.0, 346.0));
        assert_eq!(place([0.0, 0.0, 200.0, 600.0]), (214.0, 200.0));
        assert_eq!(place([800.0, 0.0, 1000.0, 600.0]), (486.0, 200.0));
        assert_eq!(place([0.0, 0.0, 1000.0, 600.0]), (350.0, 386.0));
    }
}
