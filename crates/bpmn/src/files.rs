//! The files of one export. The command writes them to a folder, and the page zips them.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use unbraid_model::{ActorId, Derived, Stage};

use crate::write::draft::Draft;
use crate::write::{plain, projection, with_coordinates};

/// What the local models are written for.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Target {
    /// Any modeller. The processes are not executable.
    #[default]
    Bpmn,
    /// Camunda 7, Operaton and CIB seven.
    Camunda7,
    /// Camunda 8.
    Camunda8,
}

impl Target {
    /// Every target, the default first.
    pub const ALL: &'static [Self] = &[Self::Bpmn, Self::Camunda7, Self::Camunda8];

    /// The word on the command line.
    pub fn keyword(self) -> &'static str {
        match self {
            Self::Bpmn => "bpmn",
            Self::Camunda7 => "camunda7",
            Self::Camunda8 => "camunda8",
        }
    }

    /// The target that a word stands for.
    pub fn from_keyword(word: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|it| it.keyword() == word)
    }

    /// What users call it.
    pub fn label(self) -> &'static str {
        match self {
            Self::Bpmn => "Plain BPMN",
            Self::Camunda7 => "Camunda 7, Operaton, CIB seven",
            Self::Camunda8 => "Camunda 8",
        }
    }
}

/// A relative path with `/` between its parts, and the file's contents.
pub type GeneratedFile = (String, Vec<u8>);

/// The folders, below the output folder, that an export of any target writes to.
pub const GENERATED_FOLDERS: &[&str] = &["", "local"];

/// How much of a file [`is_generated`] looks at.
pub const GENERATED_HEADER_BYTES: usize = 1024;

/// All files of an export. The same input gives the same bytes in the same order.
pub fn generated_files(derived: &Derived, target: Target) -> Vec<GeneratedFile> {
    let _ = target;
    let mut files = vec![
        xml_file(
            "pia.bpmn".into(),
            with_coordinates(&Draft::new(&derived.pia, Stage::Pia)),
        ),
        xml_file(
            "psa.bpmn".into(),
            plain(Draft::new(&derived.psa, Stage::Psa)),
        ),
    ];
    for (local, stem) in derived.parts.locals.iter().zip(local_stems(derived)) {
        let draft = projection(derived, &local.process, &local.actor);
        files.push(xml_file(format!("{stem}.bpmn"), plain(draft)));
    }
    if let Some(chain) = &derived.parts.chain {
        let draft = projection(derived, chain, &ActorId::chain());
        files.push(xml_file("chain.bpmn".into(), plain(draft)));
    }
    files
}

/// The path of an actor's model among the [`generated_files`], unless the actor takes no part.
pub fn local_path(derived: &Derived, actor: &ActorId) -> Option<String> {
    let mut locals = derived.parts.locals.iter().zip(local_stems(derived));
    let (_, stem) = locals.find(|(local, _)| local.actor == *actor)?;
    Some(format!("{stem}.bpmn"))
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

fn xml_file(path: String, mut text: String) -> GeneratedFile {
    let after_declaration = text.find('\n').map_or(0, |end| end + 1);
    text.insert_str(after_declaration, &format!("<!-- {} -->\n", notice(&path)));
    (path, text.into_bytes())
}

/// `local/<actor id>` for each local model. Where some file system could not take that, or would
/// confuse two, `~` and a number follow. No id holds a `~`.
fn local_stems(derived: &Derived) -> Vec<String> {
    let mut uses: FxHashMap<String, usize> = FxHashMap::default();
    let locals = derived.parts.locals.iter();
    let stems = locals.map(|local| {
        let name = portable(local.actor.as_str());
        let count = uses.entry(name.to_uppercase().to_lowercase()).or_default();
        *count += 1;
        match *count == 1 && name == local.actor.as_str() {
            true => format!("local/{name}"),
            false => format!("local/{name}~{count}"),
        }
    });
    stems.collect()
}

fn portable(id: &str) -> String {
    /// File systems allow 255 bytes, and the longest ending has to fit too.
    const LONGEST: usize = 200;
    let is_safe = |c: char| !c.is_ascii() || c.is_ascii_alphanumeric() || "_-.".contains(c);
    let name = id[..id.floor_char_boundary(LONGEST)].replace(|c| !is_safe(c), "_");
    let before_dot = name.split('.').next().unwrap_or_default();
    match before_dot.is_empty() || is_windows_device(before_dot) {
        true => format!("_{name}"),
        false => name,
    }
}

fn is_windows_device(name: &str) -> bool {
    matches!(
        name.to_ascii_lowercase().as_bytes(),
        b"con"
            | b"prn"
            | b"aux"
            | b"nul"
            | [b'c', b'o', b'm', b'0'..=b'9']
            | [b'l', b'p', b't', b'0'..=b'9']
    )
}
