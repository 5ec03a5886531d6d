//! How an imported file is kept beside its model: a line of JSON about it, and then its bytes.

use serde::{Deserialize, Serialize};
use unbraid_bpmn::ReadOptions;

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Header {
    version: u32,
    file_name: String,
    options: ReadOptions,
}

/// The bytes to store.
pub fn encode(file_name: &str, options: &ReadOptions, file: &[u8]) -> Option<Vec<u8>> {
    let header = Header {
        version: VERSION,
        file_name: file_name.to_owned(),
        options: options.clone(),
    };
    Some([&serde_json::to_vec(&header).ok()?, &b"\n"[..], file].concat())
}

/// The file's name, how it was read, and its bytes. Nothing if a later release stored it.
pub fn decode(stored: &[u8]) -> Option<(String, ReadOptions, &[u8])> {
    let end = stored.iter().position(|byte| *byte == b'\n')?;
    let header: Header = serde_json::from_str(str::from_utf8(&stored[..end]).ok()?).ok()?;
    (header.version <= VERSION).then(|| (header.file_name, header.options, &stored[end + 1..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Frozen.
    const VERSION_1: &str = concat!(
        r#"{"version":1,"fileName":"a\nb.bpmn","options":{"process":"p","lanes_as_actors":true,"follow":[]}}"#,
        "\n<definitions>\n</definitions>"
    );

    #[test]
    fn version_1_is_read_and_a_later_one_is_not() {
        let (name, options, file) = decode(VERSION_1.as_bytes()).unwrap();
        assert_eq!(
            (&*name, file),
            ("a\nb.bpmn", &b"<definitions>\n</definitions>"[..])
        );
        assert!(options.lanes_as_actors && options.process.is_some());
        let again = encode(&name, &options, file).unwrap();
        assert_eq!(decode(&again), Some((name, options, file)));
        assert_eq!(decode(VERSION_1.replace(":1,", ":2,").as_bytes()), None);
    }
}
