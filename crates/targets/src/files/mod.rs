//! The models of one export, as files.

mod archive;
mod locals;
pub mod paths;
mod target;

use unbraid_bpmn::write::draft::Draft;
use unbraid_bpmn::write::{plain, projection, with_coordinates, write_collaboration};
use unbraid_model::{ActorId, Derived, Local, Stage};

pub use self::archive::zip;
pub use self::locals::Locals;
pub use self::target::Target;
use crate::engine::ExportWarning;

/// A relative path with `/` between its parts, and the file's contents.
pub type GeneratedFile = (String, Vec<u8>);

/// How much of a file [`is_generated`] looks at.
pub const GENERATED_HEADER_BYTES: usize = 1024;

/// The models of an export, written. The same input gives the same bytes in the same order.
pub struct Models {
    augmentations: [GeneratedFile; 2],
    /// One for each actor who takes part.
    pub locals: Vec<Deployment>,
    chain: Option<GeneratedFile>,
}

/// What one actor deploys.
pub struct Deployment {
    /// The actor.
    pub actor: ActorId,
    /// What its files are named after.
    pub stem: String,
    /// Its model, then any tables and forms.
    pub files: Vec<GeneratedFile>,
}

impl Models {
    /// Lays out and writes them all.
    pub fn new(locals: &Locals<'_>) -> Self {
        let derived = locals.derived;
        Self {
            augmentations: [pia_file(derived), psa_file(derived)],
            locals: locals.deployments().collect(),
            chain: chain_file(derived),
        }
    }

    /// Every file.
    pub fn into_files(self) -> impl Iterator<Item = GeneratedFile> {
        let locals = self.locals.into_iter().flat_map(|it| it.files);
        (self.augmentations.into_iter().chain(locals)).chain(self.chain)
    }
}

/// The PiA's file.
pub fn pia_file(derived: &Derived) -> GeneratedFile {
    xml_file(
        paths::PIA,
        with_coordinates(&Draft::new(&derived.pia, Stage::Pia)),
    )
}

/// The PsA's file.
pub fn psa_file(derived: &Derived) -> GeneratedFile {
    xml_file(paths::PSA, plain(Draft::new(&derived.psa, Stage::Psa)))
}

/// The on-chain model's file, if anything is on the chain.
pub fn chain_file(derived: &Derived) -> Option<GeneratedFile> {
    let draft = projection(derived, derived.parts.chain.as_ref()?, &ActorId::chain());
    Some(xml_file(paths::CHAIN, plain(draft)))
}

/// The files of all [`Models`].
pub fn generated_files(derived: &Derived, target: Target) -> Vec<GeneratedFile> {
    Models::new(&Locals::new(derived, target))
        .into_files()
        .collect()
}

/// All generated models as the pools of one file. It is the same for every target.
pub fn collaboration_file(derived: &Derived) -> GeneratedFile {
    xml_file(paths::COLLABORATION, write_collaboration(derived))
}

/// Where the [`generated_files`] will not do what the global model says.
pub fn export_warnings(derived: &Derived, target: Target) -> Vec<ExportWarning> {
    Locals::new(derived, target).warnings()
}

/// Those of the [`generated_files`] that one actor deploys: its model, then any tables and forms.
pub fn local_files(derived: &Derived, actor: &ActorId, target: Target) -> Vec<GeneratedFile> {
    let own = Locals::of(derived, target, |it| it == actor);
    own.deployments().flat_map(|it| it.files).collect()
}

/// Whether an export wrote these contents to this relative path. A copy under another name is not
/// ours, and neither is a file that a modeller has saved since: modellers drop comments.
pub fn is_generated(path: &str, contents: &[u8]) -> bool {
    let head = &contents[..contents.len().min(GENERATED_HEADER_BYTES)];
    String::from_utf8_lossy(head).contains(&notice(path))
}

/// The sentence by which [`is_generated`] knows a file.
pub fn notice(path: &str) -> String {
    // An XML comment cannot hold two hyphens in a row.
    let path = path.replace("--", "-+");
    format!("Unbraid generated this file as {path}, and the next export replaces it.")
}

/// An XML document with its [`notice`].
pub fn xml_file(path: &str, mut text: String) -> GeneratedFile {
    let after_declaration = text.find('\n').map_or(0, |end| end + 1);
    text.insert_str(after_declaration, &format!("<!-- {} -->\n", notice(path)));
    (path.to_owned(), text.into_bytes())
}

/// Each local model, with the name that its actor's files begin with.
fn named_locals(derived: &Derived) -> impl Iterator<Item = (&Local, String)> {
    derived.parts.locals.iter().zip(paths::stems(derived))
}
