//! Data references: a row of sheets below the task that uses them, what it reads first.

use rustc_hash::FxHashMap;
use unbraid_model::{DataId, DataObject, Element, LeafRef, Storage};

use super::builder::Builder;
use super::piece::CLEARANCE;
use crate::text::{NORMAL, OUTER_LABEL_WIDTH};
use crate::{Badge, DataReference, Label, Point, Rect, Shape};

/// Other BPMN tools draw a sheet at this size, whatever its bounds.
const SHEET: Rect = Rect::new(0, 0, 36, 50);
/// The length of an upright association.
const DROP: i32 = 24;
/// A wide row hangs lower, up to this, so that its associations do not lie flat.
const MAX_DROP: i32 = 72;
/// Keeps associations off a task's round corners.
const CORNER: i32 = 12;
/// Half the distance between the two associations of an object that is read and written.
const PAIR_OFFSET: i32 = 6;

/// The process's data objects.
pub(super) struct Catalogue<'a> {
    objects: FxHashMap<&'a DataId, &'a DataObject>,
    /// The position of each object's latest reference.
    latest: FxHashMap<DataId, usize>,
}

impl<'a> Catalogue<'a> {
    pub(super) fn new(objects: &'a [DataObject]) -> Self {
        Self {
            objects: objects.iter().map(|object| (&object.id, object)).collect(),
            latest: FxHashMap::default(),
        }
    }

    /// What an object is called, if no task so far uses it.
    pub(super) fn name_if_undrawn(&self, id: &DataId) -> Option<&'a str> {
        let object = self.objects.get(id)?;
        (!self.latest.contains_key(id)).then(|| object.label())
    }
}

impl Builder<'_> {
    /// Adds the references of a leaf below its shape, and returns the position of the first.
    /// They keep to the left of the `border` that its events take.
    pub(super) fn hang_data(&mut self, leaf: LeafRef<'_>, shape: &Shape, border: i32) -> usize {
        let first = self.diagram.data.len();
        // An object's notes stand at its first reference.
        let is_new = |it: &&DataId| !self.catalogue.latest.contains_key(*it);
        let noted = leaf.reads().iter().chain(leaf.writes()).filter(is_new);
        let noted = noted.map(|it| (it, self.width_of_notes(&Element::from(it))));
        let noted: FxHashMap<&DataId, i32> = noted.filter(|(_, width)| *width > 0).collect();
        for object in leaf.reads() {
            self.reference(object, shape, first).read = Some(Vec::new());
        }
        for object in leaf.writes() {
            self.reference(object, shape, first).write = Some(Vec::new());
        }
        let row = &mut self.diagram.data[first..];
        let mut free = shape.bounds;
        free.width -= border;
        line_up(row, &noted, free, border > 0);
        associate(row, free, shape.kind.is_event());
        for position in first..self.diagram.data.len() {
            if noted.contains_key(&self.diagram.data[position].object) {
                self.annotate_data(position);
            }
        }
        first
    }

    /// The reference to an object among those from position `first` on, added if there is none.
    fn reference(&mut self, id: &DataId, shape: &Shape, first: usize) -> &mut DataReference {
        let references = &mut self.diagram.data;
        let latest = self.catalogue.latest.get(id).copied();
        if let Some(position) = latest.filter(|&position| position >= first) {
            return &mut references[position];
        }
        self.catalogue.latest.insert(id.clone(), references.len());
        let object = self.catalogue.objects.get(id);
        let name = object.map_or(id.as_str(), |object| object.label());
        references.push_mut(DataReference {
            task: shape.id.clone(),
            object: id.clone(),
            original: object.map_or(id, |object| object.original()).clone(),
            parent: shape.parent.clone(),
            bounds: SHEET,
            label: Label::new(name, NORMAL, OUTER_LABEL_WIDTH).unwrap_or_default(),
            badge: object.and_then(|object| match object.storage {
                Storage::OffChain => None,
                Storage::Digest => Some(Badge::Dashed),
                Storage::OnChain => Some(Badge::Solid),
            }),
            read: None,
            write: None,
        })
    }
}

/// `noted` has the width of the notes below an object.
fn line_up(
    row: &mut [DataReference],
    noted: &FxHashMap<&DataId, i32>,
    task: Rect,
    has_events: bool,
) {
    let cell = |reference: &DataReference| {
        let notes = noted.get(&reference.object).copied().unwrap_or(0);
        notes.max(reference.label.bounds.width).max(SHEET.width) + CLEARANCE
    };
    let width: i32 = row.iter().map(cell).sum();
    let top = task.bottom() + (DROP + (width - task.width) / 12).clamp(DROP, MAX_DROP);
    let mut left = task.centre().x - width / 2;
    if has_events {
        left = left.min(task.right() + CLEARANCE - width);
    }
    for reference in row {
        let middle = left + cell(reference) / 2;
        left += cell(reference);
        reference
            .bounds
            .shift(Point::new(middle - SHEET.width / 2, top));
        reference.label.hang_from(middle, top + SHEET.height + 4);
    }
}

/// Associations are upright if all sheets lie below the task, and fan out otherwise.
fn associate(row: &mut [DataReference], task: Rect, is_round: bool) {
    let (middle, bottom) = (task.centre().x, task.bottom());
    let half_edge = if is_round { 0 } else { task.width / 2 - CORNER };
    let distance = |reference: &DataReference| {
        let is_pair = reference.read.is_some() && reference.write.is_some();
        (reference.bounds.centre().x - middle).abs() + if is_pair { PAIR_OFFSET } else { 0 }
    };
    let half_row = row.iter().map(distance).fold(half_edge.max(1), i32::max);
    for reference in row {
        let sheet = reference.bounds;
        let ends = |offset: i32| {
            let x = sheet.centre().x + offset;
            let at_task = middle + (x - middle) * half_edge / half_row;
            (Point::new(x, sheet.y), Point::new(at_task, bottom))
        };
        let offset = if reference.read.is_some() && reference.write.is_some() {
            PAIR_OFFSET
        } else {
            0
        };
        if let Some(waypoints) = &mut reference.read {
            let (at_sheet, at_task) = ends(-offset);
            *waypoints = vec![at_sheet, at_task];
        }
        if let Some(waypoints) = &mut reference.write {
            let (at_sheet, at_task) = ends(offset);
            *waypoints = vec![at_task, at_sheet];
        }
    }
}
