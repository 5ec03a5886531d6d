//! The files of one export. The command writes them to a folder, and the page zips them.

mod archive;
mod connector_template;
pub(crate) mod naming;
mod target;

use unbraid_model::{ActorId, Derived, Local, PiaStep, Stage};

pub use self::archive::zip;
use self::naming::FileNames;
pub use self::target::Target;
use crate::engine::{self, Catalogue};
use crate::write::draft::Draft;
use crate::write::{plain, projection, with_coordinates};
use crate::{dmn, write_global};

/// A relative path with `/` between its parts, and the file's contents.
pub type GeneratedFile = (String, Vec<u8>);

/// The folders, below the output folder, that an export of any target writes to.
pub const GENERATED_FOLDERS: &[&str] = &["", "local", "connector"];

/// How much of a file [`is_generated`] looks at.
pub const GENERATED_HEADER_BYTES: usize = 1024;

/// All files of an export. The same input gives the same bytes in the same order.
pub fn generated_files(derived: &Derived, target: Target) -> Vec<GeneratedFile> {
    let pia = with_coordinates(&Draft::new(&derived.pia, Stage::Pia));
    let psa = plain(Draft::new(&derived.psa, Stage::Psa));
    let mut files = vec![xml_file("pia.bpmn", pia), xml_file("psa.bpmn", psa)];
    let catalogue = Catalogue::of(&derived.psa);
    for (local, name) in named_locals(derived) {
        files.extend(deployment(derived, &catalogue, local, &name, target));
    }
    if let Some(chain) = &derived.parts.chain {
        let draft = projection(derived, chain, &ActorId::chain());
        files.push(xml_file("chain.bpmn", plain(draft)));
    }
    if target == Target::Camunda7 {
        files.extend(connector_files(derived));
    }
    files
}

/// Those of the [`generated_files`] that one actor deploys: its model, then any tables and forms.
pub fn local_files(derived: &Derived, actor: &ActorId, target: Target) -> Vec<GeneratedFile> {
    let Some((local, name)) = named_locals(derived).find(|(it, _)| it.actor == *actor) else {
        return Vec::new();
    };
    deployment(derived, &Catalogue::of(&derived.psa), local, &name, target)
}

/// The path of an actor's model among the [`generated_files`], unless the actor takes no part.
pub fn local_path(derived: &Derived, actor: &ActorId) -> Option<String> {
    let (_, name) = named_locals(derived).find(|(it, _)| it.actor == *actor)?;
    Some(format!("local/{name}.bpmn"))
}

/// Whether an export wrote these contents to this relative path. A copy under another name is not
/// ours, and neither is a file that a modeller has saved since: modellers drop comments.
pub fn is_generated(path: &str, contents: &[u8]) -> bool {
    let head = &contents[..contents.len().min(GENERATED_HEADER_BYTES)];
    String::from_utf8_lossy(head).contains(&notice(path))
}

fn notice(path: &str) -> String {
    // An XML comment cannot hold two hyphens in a row.
    let path = path.replace("--", "-+");
    format!("Unbraid generated this file as {path}, and the next export replaces it.")
}

fn xml_file(path: &str, mut text: String) -> GeneratedFile {
    let after_declaration = text.find('\n').map_or(0, |end| end + 1);
    text.insert_str(after_declaration, &format!("<!-- {} -->\n", notice(path)));
    (path.to_owned(), text.into_bytes())
}

/// Each local model, with the name that its actor's files begin with.
fn named_locals(derived: &Derived) -> impl Iterator<Item = (&Local, String)> {
    let mut names = FileNames::default();
    let locals = derived.parts.locals.iter();
    locals.map(move |local| (local, names.for_id(local.actor.as_str())))
}

fn deployment(
    derived: &Derived,
    catalogue: &Catalogue<'_>,
    local: &Local,
    name: &str,
    target: Target,
) -> Vec<GeneratedFile> {
    let mut draft = projection(derived, &local.process, &local.actor);
    let (model, forms) = match engine::platform(target) {
        Some(platform) => {
            let forms = engine::make_executable(&mut draft, &local.actor, catalogue, platform);
            (with_coordinates(&draft), forms)
        }
        None => (plain(draft), Vec::new()),
    };
    let mut files = vec![xml_file(&format!("local/{name}.bpmn"), model)];
    if let Some(tables) = dmn::write(local, catalogue, target) {
        files.push(xml_file(&format!("local/{name}.dmn"), tables));
    }
    let mut form_names = FileNames::default();
    for form in forms {
        let task = form_names.for_id(form.task().as_str());
        let path = format!("local/{name}+{task}.form");
        let text = form.text(&notice(&path));
        files.push((path, text.into_bytes()));
    }
    files
}

/// What a participant needs to run `unbraid connect`, which derives the rest from the model.
fn connector_files(derived: &Derived) -> Vec<GeneratedFile> {
    // The PiA only adds to the global model.
    let global = derived.pia.filter_map(|step| match step {
        PiaStep::Task(task) => Some(task.clone()),
        PiaStep::Communication(_) => None,
    });
    let mut files = vec![xml_file("connector/model.bpmn", write_global(&global))];
    for (local, name) in named_locals(derived) {
        let path = format!("connector/{name}.toml");
        let settings = connector_template::write(derived, &local.actor, &name);
        let text = format!("# {}\n{settings}", notice(&path));
        files.push((path, text.into_bytes()));
    }
    files
}
