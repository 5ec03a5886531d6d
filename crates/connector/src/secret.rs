//! A password or token that the configuration points to. It has neither `Debug` nor `Display`.

use std::path::PathBuf;

use crate::Error;
use crate::config::{read_file, secret};

const MAX_BYTES: usize = 64 << 10;

pub(crate) enum Secret {
    Fixed(String),
    /// Read at each use, so that another program can replace it.
    File {
        setting: String,
        path: PathBuf,
    },
}

impl Secret {
    /// From the settings `{name}_env` and `{name}_file`, if one is set.
    pub(crate) fn of(
        name: &str,
        variable: &Option<String>,
        file: &Option<PathBuf>,
    ) -> Result<Option<Self>, Error> {
        let found = match (variable, file) {
            (None, None) => return Ok(None),
            (Some(variable), None) => Self::Fixed(secret(&format!("{name}_env"), variable)?),
            (None, Some(path)) => Self::File {
                setting: format!("{name}_file"),
                path: path.clone(),
            },
            _ => {
                return Err(Error::new(format!(
                    "set {name}_env or {name}_file, not both"
                )));
            }
        };
        found.read().map(|_| Some(found))
    }

    pub(crate) fn read(&self) -> Result<String, Error> {
        let (setting, path) = match self {
            Self::Fixed(secret) => return Ok(secret.clone()),
            Self::File { setting, path } => (setting, path),
        };
        // Without the path, which may be the secret itself, pasted there by mistake.
        let unusable = |cause: &str| Error::new(format!("the file that {setting} names {cause}"));
        let bytes = read_file(path, MAX_BYTES).map_err(|_| match path.exists() {
            true => unusable("cannot be read, or is larger than 64 KiB"),
            false => unusable("does not exist"),
        })?;
        let text = unbraid_bpmn::decode(&bytes).map_err(|_| unusable("is not text"))?;
        match text.text.trim_end_matches(['\r', '\n']) {
            "" => Err(unusable("is empty")),
            line => Ok(line.to_owned()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_is_read_as_editors_save_it_and_anew_each_time() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("sesame");
        let file = Some(path.clone());
        let missing = Secret::of("token", &None, &file).err().unwrap();
        assert_eq!(
            missing.to_string(),
            "the file that token_file names does not exist"
        );
        std::fs::write(&path, "first").unwrap();
        let secret = Secret::of("token", &None, &file).unwrap().unwrap();
        let utf16 = "\u{feff}ä b \r\n".encode_utf16().flat_map(u16::to_le_bytes);
        for bytes in [
            "ä b \n".into(),
            "\u{feff}ä b \r\n".into(),
            Vec::from_iter(utf16),
        ] {
            std::fs::write(&path, bytes).unwrap();
            assert_eq!(secret.read().unwrap(), "ä b ");
        }
    }
}
