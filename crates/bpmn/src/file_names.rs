//! File names that every common file system takes, and tells apart.

use rustc_hash::FxHashMap;

/// File systems allow 255 bytes, and a form's name is made of two of these.
const LONGEST: usize = 110;

/// The names given out in one folder.
#[derive(Default)]
pub struct FileNames {
    uses: FxHashMap<String, usize>,
}

impl FileNames {
    /// The id itself where possible. Otherwise `~` and a number follow, and no id holds a `~`.
    pub fn for_id(&mut self, id: &str) -> String {
        let name = portable(id);
        let count = self
            .uses
            .entry(name.to_uppercase().to_lowercase())
            .or_default();
        *count += 1;
        match *count == 1 && name == id {
            true => name,
            false => format!("{name}~{count}"),
        }
    }
}

fn portable(id: &str) -> String {
    let is_safe = |c: char| !c.is_ascii() || c.is_ascii_alphanumeric() || "_-.".contains(c);
    let name = id[..id.floor_char_boundary(LONGEST)].replace(|c| !is_safe(c), "_");
    let before_dot = name.split('.').next().unwrap_or_default();
    match before_dot.is_empty() || is_windows_device(before_dot) {
        true => format!("_{name}"),
        false => name,
    }
}

/// Whether Windows keeps this name from every file.
pub(crate) fn is_windows_device(name: &str) -> bool {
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
