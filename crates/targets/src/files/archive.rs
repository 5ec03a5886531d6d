//! An export as one download.

use std::io::{self, Cursor, Write};

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, DateTime, System, ZipWriter};

use super::GeneratedFile;

/// A zip archive of these files, the same bytes on every platform and at any time. It fails if two
/// have one path.
pub fn zip(files: &[GeneratedFile]) -> io::Result<Vec<u8>> {
    // Compressed bytes would depend on which deflate library a build happens to link.
    let options = SimpleFileOptions::default()
        .compression_method(CompressionMethod::Stored)
        .last_modified_time(DateTime::DEFAULT)
        .system(System::Unix)
        .unix_permissions(0o644);
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, contents) in files {
        archive.start_file(path, options)?;
        archive.write_all(contents)?;
    }
    Ok(archive.finish()?.into_inner())
}
