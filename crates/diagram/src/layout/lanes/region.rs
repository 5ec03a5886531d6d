//! The room that a part of a model takes: some columns, and a band in each lane that it uses.

use std::collections::BTreeMap;

/// Between the bands of one branch and the next.
const BRANCH_GAP: i32 = 24;

/// A place for a shape, or for a point that a flow or a frame passes.
pub(super) struct Cell {
    pub(super) column: usize,
    pub(super) lane: usize,
    /// From the axis of its lane, until the lanes have their heights.
    pub(super) y: i32,
    /// From its middle to where flows meet it.
    pub(super) half_width: i32,
    /// How far it reaches from its middle, with labels, data and notes.
    pub(super) left: i32,
    pub(super) right: i32,
    /// Set unless it is a mere point.
    pub(super) shape: Option<Band>,
}

/// How far something reaches from an axis.
#[derive(Clone, Copy, Default)]
pub(super) struct Band {
    pub(super) above: i32,
    pub(super) below: i32,
}

/// Neighbouring lanes, from the top.
#[derive(Clone, Copy)]
pub(super) struct Span {
    pub(super) first: usize,
    pub(super) last: usize,
}

impl Span {
    fn union(self, other: Self) -> Self {
        Self {
            first: self.first.min(other.first),
            last: self.last.max(other.last),
        }
    }

    /// The lane in which a flow from `lane` gets past frames in this span of an earlier branch.
    pub(super) fn below(self, lane: usize) -> usize {
        match (self.first..self.last).contains(&lane) {
            true => self.last,
            false => lane,
        }
    }

    /// Likewise, past those of a later branch.
    pub(super) fn above(self, lane: usize) -> usize {
        match (self.first + 1..=self.last).contains(&lane) {
            true => self.first,
            false => lane,
        }
    }
}

fn union(one: Option<Span>, other: Option<Span>) -> Option<Span> {
    one.into_iter().chain(other).reduce(Span::union)
}

/// For each of some spans, the union of those before it and the union of those after it.
pub(super) fn unions_around(spans: &[Option<Span>]) -> Vec<[Option<Span>; 2]> {
    let mut around = vec![[None; 2]; spans.len()];
    for at in 1..spans.len() {
        around[at][0] = union(around[at - 1][0], spans[at - 1]);
        let back = spans.len() - 1 - at;
        around[back][1] = union(around[back + 1][1], spans[back + 1]);
    }
    around
}

#[derive(Default)]
pub(super) struct Region {
    /// Positions among all cells.
    pub(super) cells: Vec<usize>,
    pub(super) columns: usize,
    bands: BTreeMap<usize, Band>,
    /// The lanes that its frames cover, all together.
    pub(super) framed: Option<Span>,
}

impl Region {
    pub(super) fn band(&self, lane: usize) -> Band {
        self.bands.get(&lane).copied().unwrap_or_default()
    }

    /// Makes its band in a lane at least this high.
    pub(super) fn reserve(&mut self, lane: usize, least: Band) {
        let band = self.bands.entry(lane).or_default();
        (band.above, band.below) = (band.above.max(least.above), band.below.max(least.below));
    }

    /// The lanes that it uses, and those between them.
    pub(super) fn lanes(&self) -> Span {
        let lane = |it: Option<&usize>| it.copied().unwrap_or(0);
        Span {
            first: lane(self.bands.keys().next()),
            last: lane(self.bands.keys().next_back()),
        }
    }

    pub(super) fn shift_right(&mut self, columns: usize, cells: &mut [Cell]) {
        self.columns += columns;
        (self.cells.iter()).for_each(|&cell| cells[cell].column += columns);
    }

    /// Puts another region after it, on the same axes.
    pub(super) fn append(&mut self, mut other: Self, cells: &mut [Cell]) {
        other.shift_right(self.columns, cells);
        self.merge(other);
    }

    /// Puts another region below it, in each lane that both use.
    pub(super) fn stack(&mut self, mut other: Self, cells: &mut [Cell]) {
        let mut drops = BTreeMap::new();
        for (lane, band) in &mut other.bands {
            if let Some(upper) = self.bands.get(lane) {
                let drop = upper.below + BRANCH_GAP + band.above;
                (band.above, band.below) = (0, band.below + drop);
                drops.insert(*lane, drop);
            }
        }
        for &cell in &other.cells {
            cells[cell].y += drops.get(&cells[cell].lane).unwrap_or(&0);
        }
        self.merge(other);
    }

    /// Takes in another region where that is.
    pub(super) fn merge(&mut self, mut other: Self) {
        self.cells.append(&mut other.cells);
        self.columns = self.columns.max(other.columns);
        self.framed = union(self.framed, other.framed);
        for (lane, band) in other.bands {
            self.reserve(lane, band);
        }
    }
}

/// Regions that share their columns.
#[derive(Clone, Copy)]
pub(super) struct Stage {
    pub(super) start: usize,
    pub(super) end: usize,
    /// The lanes of the frames in the stages before and after it.
    pub(super) frames_around: [Option<Span>; 2],
    lanes: Span,
    framed: Option<Span>,
}

impl Stage {
    /// Whether a region can lie below it, with no flow or frame of one across a frame of the other.
    fn has_room_for(&self, lower: &Region) -> bool {
        let (upper_lanes, lower_lanes) = (self.lanes, lower.lanes());
        let are_apart =
            |upper: Span, lower: Span| upper.last <= lower.first || lower.last < upper.first;
        self.framed.is_none_or(|it| are_apart(it, lower_lanes))
            && lower.framed.is_none_or(|it| are_apart(upper_lanes, it))
    }
}

/// The stage of each of some regions that are to be stacked. A frame fills all its lanes from edge
/// to edge, so a region that would cross one begins a new stage to the right.
pub(super) fn stages<'a>(regions: impl Iterator<Item = &'a Region>) -> Vec<Stage> {
    let (mut stages, mut positions) = (Vec::<Stage>::new(), Vec::new());
    for region in regions {
        match stages.last_mut() {
            Some(stage) if stage.has_room_for(region) => {
                stage.end = stage.end.max(stage.start + region.columns);
                stage.lanes = stage.lanes.union(region.lanes());
                stage.framed = union(stage.framed, region.framed);
            }
            before => {
                let start = before.map_or(0, |it| it.end);
                stages.push(Stage {
                    start,
                    end: start + region.columns,
                    frames_around: [None; 2],
                    lanes: region.lanes(),
                    framed: region.framed,
                });
            }
        }
        positions.push(stages.len() - 1);
    }
    let around = unions_around(&stages.iter().map(|it| it.framed).collect::<Vec<_>>());
    let stage = |position: usize| Stage {
        frames_around: around[position],
        ..stages[position]
    };
    positions.into_iter().map(stage).collect()
}
