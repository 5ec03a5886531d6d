//! Divides a diagram among sheets of paper, so that it can be read.

use unbraid_diagram::{Diagram, Rect};

/// What A4 and Letter both leave of a sheet that lies on its side, below a heading, in CSS pixels.
pub const SHEET: (i32, i32) = (960, 660);
/// The most that one sheet shows. A task's name then has 6 points.
const MOST: (i32, i32) = (SHEET.0 * 8 / 5, SHEET.1 * 8 / 5);
/// So much of the diagram is on both sides of a cut that finds no gap.
const OVERLAP: i32 = 140;

/// The part of the diagram on each sheet, in the order of reading.
pub fn sheets(diagram: &Diagram) -> Vec<Rect> {
    let shapes = diagram.shapes.iter();
    let small = shapes.filter(|it| it.bounds.width < MOST.0 / 4 && it.bounds.height < MOST.1 / 4);
    let labels = (diagram.shapes.iter().flat_map(|it| it.labels()))
        .chain(diagram.flows.iter().flat_map(|it| &it.label));
    let solids: Vec<Rect> = (small.map(|it| it.extent()))
        .chain(labels.map(|it| it.bounds))
        .chain(diagram.data.iter().map(|it| it.extent()))
        .chain(diagram.notes.iter().map(|it| it.extent()))
        .collect();
    // Further sheets repeat the heads of lanes.
    let room = MOST.0 - diagram.lanes.first().map_or(0, |it| it.head.width);
    let columns = cut(
        diagram.width,
        room,
        solids.iter().map(|it| (it.x, it.right())),
    );
    let rows = cut(
        diagram.height,
        MOST.1,
        solids.iter().map(|it| (it.y, it.bottom())),
    );
    let row = |&(top, bottom): &(i32, i32)| {
        let sheet =
            move |&(left, right): &(i32, i32)| Rect::new(left, top, right - left, bottom - top);
        columns.iter().map(sheet)
    };
    rows.iter().flat_map(row).collect()
}

/// The one scale at which all sheets fit. Nothing is drawn larger than on the screen.
pub fn scale(sheets: &[Rect]) -> f64 {
    let fitting = |it: &Rect| {
        let along = |room: i32, length: i32| f64::from(room) / f64::from(length.max(1));
        along(SHEET.0, it.width).min(along(SHEET.1, it.height))
    };
    sheets.iter().map(fitting).fold(1.0, f64::min)
}

/// Stretches of at most `most` that cover `length`, and end between the `taken` ones if they can.
fn cut(length: i32, most: i32, taken: impl Iterator<Item = (i32, i32)>) -> Vec<(i32, i32)> {
    let mut taken: Vec<_> = taken.collect();
    taken.sort_unstable();
    let (mut gaps, mut reach) = (Vec::new(), 0);
    for (start, end) in taken {
        if start > reach {
            gaps.push((reach + start) / 2);
        }
        reach = reach.max(end);
    }
    let (mut stretches, mut start) = (Vec::new(), 0);
    while length - start > most {
        let near = gaps[..gaps.partition_point(|&gap| gap <= start + most)].last();
        let gap = near.copied().filter(|&gap| gap > start + most / 2);
        stretches.push((start, gap.unwrap_or(start + most)));
        start = gap.unwrap_or(start + most - OVERLAP);
    }
    stretches.push((start, length));
    stretches
}

#[cfg(test)]
mod tests {
    use unbraid_diagram::{Options, ShapeKind, layout};
    use unbraid_testkit::{Profile, generate, parse};

    use super::*;

    #[test]
    fn a_small_diagram_takes_one_sheet_at_its_natural_size() {
        let diagram = layout(&parse("A[p1]; B[p2]"), &Options::default());
        let sheets = sheets(&diagram);
        assert_eq!(sheets, [Rect::new(0, 0, diagram.width, diagram.height)]);
        assert_eq!(scale(&sheets), 1.0);
    }

    #[test]
    fn every_task_is_whole_and_legible_on_some_sheet() {
        let mut most = 0;
        for seed in 0..20 {
            let mut options = Options::with_width(1300);
            options.lanes = seed % 2 == 0;
            let diagram = layout(&generate(seed, &Profile::default()), &options);
            let sheets = sheets(&diagram);
            assert!(scale(&sheets) >= 0.625);
            for task in diagram
                .shapes
                .iter()
                .filter(|it| it.kind == ShapeKind::Task)
            {
                assert!(
                    sheets.iter().any(|it| it.contains(task.bounds)),
                    "{seed}: {}",
                    task.id
                );
            }
            most = most.max(sheets.len());
        }
        assert!(most > 2);
    }
}
