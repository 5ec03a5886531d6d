//! The forms of the process, its actors and its data objects.

use unbraid_diagram::svg::colour_name;
use unbraid_model::{Access, Actor, DataObject, Edit, Element, Global};

use super::Form;
use super::field::{Field, Look};
use super::nodes::deeds;
use crate::features::editor::choice::Choice;
use crate::features::editor::command::Command;
use crate::features::editor::glyphs::{self, Glyph};
use crate::features::editor::picked::{Picked, owned_nodes};
use crate::features::editor::popup::Popup;
use crate::features::editor::text::Text;
use crate::features::editor::{actions, options};

const MOST_LINKS: usize = 30;

pub(super) fn process(model: &Global) -> Form {
    let note = "Select a shape to set who does it, what the chain secures, and which data it uses.";
    let party = model.actors.first().map_or("party", |it| it.id.as_str());
    let deployed = format!(
        "Engines know each party's process by this id and the party's: {}_{party}.",
        model.id
    );
    Form::new(
        "Process",
        vec![
            Field::new("", Look::Buttons, Vec::new()).note(note),
            Field::text(Text::Name((&model.id).into())),
            Field::text(Text::Id(model.id.clone())).note(&deployed),
        ],
    )
}

pub(super) fn object(picked: &Picked, object: &DataObject) -> Form {
    let users = |title, access: Access| {
        let mut tasks = picked
            .model
            .leaves()
            .filter(|task| access.of(task).contains(&object.id));
        let links = tasks.by_ref().take(MOST_LINKS).map(|task| {
            let choice = Choice::new(task.label(), Command::Select(vec![(&task.id).into()]));
            choice.glyph(Glyph::of_actor(&picked.model, &task.actor))
        });
        let field = Field::new(title, Look::Links, links.collect());
        match (tasks.count(), field.clone().if_any()) {
            (_, None) => field.note("No task yet."),
            (0, _) => field,
            (more, _) => field.note(&format!("And {more} more.")),
        }
    };
    let mut fields = vec![
        Field::text(Text::Name((&object.id).into())),
        Field::new("Type", Look::Toggles, options::types(picked)),
        Field::explained("Chain badge", options::chain(picked)),
        Field::text(Text::Variable(object.id.clone()))
            .note("Its name in conditions, forms and programs."),
        users("Written by", Access::Write),
        users("Read by", Access::Read),
    ];
    fields.extend(deeds(picked, &[&actions::DELETE]));
    Form::new("Data object", fields)
}

pub(super) fn actor(picked: &Picked, actor: &Actor) -> Form {
    let colours = (0..Actor::COLOURS).map(|colour| {
        let edit = Edit::RecolourActor {
            actor: actor.id.clone(),
            colour,
        };
        let choice = Choice::new(colour_name(colour).unwrap_or_default(), edit);
        choice
            .glyph(Glyph::Colour(colour))
            .on(colour == actor.colour)
    });
    let owned = owned_nodes(&picked.model).filter(|(_, owner)| **owner == actor.id);
    let owned: Vec<_> = owned.map(|(node, _)| Element::from(node)).collect();
    let mut deeds = Vec::new();
    if !owned.is_empty() {
        deeds.push(Choice::new("Select its shapes", Command::Select(owned)).icon(glyphs::LASSO));
    }
    if let Some(delete) = actions::DELETE.offered(picked) {
        let merge = Popup::Heir {
            actor: actor.id.clone(),
            is_merge: true,
        };
        deeds.extend([
            Choice::new("Merge into…", Command::Open(merge)).icon(glyphs::MERGE),
            delete,
        ]);
    }
    let fields = vec![
        Field::text(Text::Name((&actor.id).into())),
        Field::new("Colour", Look::Swatches, colours.collect()),
        Field::new("", Look::Buttons, deeds)
            .note("Drag an actor from the list onto a shape to assign it."),
    ];
    Form::new("Actor", fields)
}
