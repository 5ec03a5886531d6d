//! Collects shapes in the order of reading, each with its flow's entry at the origin.

use rustc_hash::FxHashMap;
use unbraid_model::{Actor, ActorId, DataObject, NodeId};

use super::data::Catalogue;
use super::piece::{Content, Footprint, Piece};
use crate::text::Font;
use crate::{Diagram, Label, Options, Party, Point, Shape, ShapeKind};

pub(super) struct Builder<'a> {
    pub(super) diagram: Diagram,
    pub(super) options: &'a Options,
    pub(super) catalogue: Catalogue<'a>,
    /// The frame that is open.
    pub(super) parent: Option<NodeId>,
    /// How many of the diagram's notes belong to pieces.
    pub(super) notes_taken: usize,
    /// The position of each early end among the shapes, and the join that it takes the place of.
    pub(super) early_ends: Vec<(usize, NodeId)>,
    parties: FxHashMap<ActorId, Party>,
}

impl<'a> Builder<'a> {
    pub(super) fn new(actors: &[Actor], data: &'a [DataObject], options: &'a Options) -> Self {
        let party = |actor: &Actor| Party {
            id: actor.id.clone(),
            name: match actor.name.trim() {
                "" => actor.id.clone().into(),
                name => name.into(),
            },
            colour: actor.colour % Actor::COLOURS,
        };
        Self {
            diagram: Diagram::default(),
            options,
            catalogue: Catalogue::new(data),
            parent: None,
            notes_taken: 0,
            early_ends: Vec::new(),
            parties: actors
                .iter()
                .map(|actor| (actor.id.clone(), party(actor)))
                .collect(),
        }
    }

    /// An actor that is not declared goes by its id, in the chain's neutral colour.
    pub(super) fn party(&self, id: &ActorId) -> Party {
        self.parties.get(id).cloned().unwrap_or_else(|| Party {
            id: id.clone(),
            name: id.clone().into(),
            colour: Party::CHAIN_COLOUR,
        })
    }

    /// A shape in the open frame, without size or text.
    pub(super) fn shape(&self, id: &NodeId, kind: ShapeKind, actor: Option<&ActorId>) -> Shape {
        Shape {
            parent: self.parent.clone(),
            actor: actor.map(|actor| self.party(actor)),
            ..Shape::new(id.clone(), kind)
        }
    }

    /// Adds a shape that was drawn from its upper left corner, together with the data references
    /// from position `data` on and their notes, which were drawn from the same point.
    pub(super) fn add(&mut self, mut shape: Shape, data: usize) -> Piece {
        self.annotate(&shape);
        let to_axis = Point::new(0, -shape.bounds.height / 2);
        shape.shift(to_axis);
        let mut extent = shape.extent();
        for reference in &mut self.diagram.data[data..] {
            reference.shift(to_axis);
            extent = extent.union(reference.extent());
        }
        let notes = self.take_notes();
        for note in &mut self.diagram.notes[notes.clone()] {
            note.shift(to_axis);
            extent = extent.union(note.extent());
        }
        let position = self.diagram.shapes.len();
        let piece = Piece {
            footprint: Footprint::new(shape.bounds.width, extent),
            first: position,
            last: position,
            items: 1,
            is_generated: shape.origin.is_some(),
            begins_row: None,
            content: Content::Shape {
                data: data..self.diagram.data.len(),
                notes,
                lower_edge: shape.bounds.bottom(),
            },
        };
        self.diagram.shapes.push(shape);
        piece
    }
}

/// The name of a party in square brackets.
pub(super) fn bracketed(party: &Option<Party>, font: Font, width: i32) -> Option<Label> {
    Label::new(&["[", &party.as_ref()?.name, "]"].concat(), font, width)
}
