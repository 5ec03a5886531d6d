//! `cargo xtask dist`

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use flate2::Compression;
use flate2::write::GzEncoder;

use crate::shell::{Run, command, say};
use crate::{page, paths};

const VERSION: &str = env!("CARGO_PKG_VERSION");
const LICENCES: [&str; 2] = ["LICENSE-APACHE", "LICENSE-MIT"];
const COMPLETIONS: [(&str, &str); 4] = [
    ("bash", "unbraid.bash"),
    ("fish", "unbraid.fish"),
    ("powershell", "_unbraid.ps1"),
    ("zsh", "_unbraid"),
];

/// Build the site's archive and the command's package
#[derive(clap::Args)]
pub(crate) struct Args {
    /// Where to put them [default: target/dist]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Pack this built page, and build none
    #[arg(long, value_name = "DIR")]
    site: Option<PathBuf>,
    /// Pack this built command, and build none
    #[arg(long, value_name = "FILE")]
    command: Option<PathBuf>,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let site = match &args.site {
        Some(site) => site.clone(),
        None => page::build().map(|()| paths::root().join("dist"))?,
    };
    let program = match &args.command {
        Some(program) => std::path::absolute(program)?,
        None => {
            say("Building the command");
            command("cargo build --locked --release --package unbraid").run()?;
            paths::program("release", "unbraid")
        }
    };
    let out = args
        .out
        .clone()
        .unwrap_or_else(|| paths::target().join("dist"));
    for archive in [site_archive(&site)?, command_archive(&program)?] {
        let path = out.join(format!("{}.tar.gz", archive.name));
        archive
            .write(&path)
            .with_context(|| format!("cannot write {}", path.display()))?;
        println!("Wrote {}", path.display());
    }
    Ok(())
}

fn site_archive(site: &Path) -> Result<Archive> {
    ensure!(
        site.join("index.html").exists(),
        "{} holds no built page",
        site.display()
    );
    let mut archive = Archive::new(format!("unbraid-site-{VERSION}"))?;
    archive.add_folder("", site)?;
    Ok(archive)
}

fn command_archive(program: &Path) -> Result<Archive> {
    let host = command("rustc --print host-tuple").read()?;
    let mut archive = Archive::new(format!("unbraid-{VERSION}-{host}"))?;
    archive.add_file(
        &format!("unbraid{}", std::env::consts::EXE_SUFFIX),
        program,
        EXECUTABLE,
    )?;
    for (shell, file) in COMPLETIONS {
        let script = Command::new(program).args(["completions", shell]).read()? + "\n";
        archive
            .files
            .push((format!("completions/{file}"), script.into(), READABLE));
    }
    for folder in ["docs/", "examples/"] {
        archive.add_folder(folder, &paths::root().join(folder))?;
    }
    Ok(archive)
}

const READABLE: u32 = 0o644;
const EXECUTABLE: u32 = 0o755;

/// Files that unpack into one folder of the archive's own name.
struct Archive {
    name: String,
    /// Path, contents and mode.
    files: Vec<(String, Vec<u8>, u32)>,
}

impl Archive {
    fn new(name: String) -> Result<Self> {
        let mut archive = Self {
            name,
            files: Vec::new(),
        };
        for licence in LICENCES {
            archive.add_file(licence, &paths::root().join(licence), READABLE)?;
        }
        Ok(archive)
    }

    fn add_file(&mut self, name: &str, path: &Path, mode: u32) -> Result<()> {
        let contents = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        self.files.push((name.to_owned(), contents, mode));
        Ok(())
    }

    fn add_folder(&mut self, prefix: &str, folder: &Path) -> Result<()> {
        for path in paths::entries(folder)? {
            let name = format!("{prefix}{}", path.file_name().unwrap_or_default().display());
            if path.is_dir() {
                self.add_folder(&format!("{name}/"), &path)?;
            } else {
                self.add_file(&name, &path, READABLE)?;
            }
        }
        Ok(())
    }

    fn write(&self, path: &Path) -> Result<()> {
        // File servers tell browsers by a file's date whether it has changed, so it must be real.
        let now = std::time::UNIX_EPOCH.elapsed()?.as_secs();
        let mut tar = tar::Builder::new(GzEncoder::new(Vec::new(), Compression::default()));
        for (name, contents, mode) in &self.files {
            let mut header = tar::Header::new_gnu();
            header.set_size(contents.len() as u64);
            header.set_mode(*mode);
            header.set_mtime(now);
            header.set_uid(0);
            header.set_gid(0);
            tar.append_data(
                &mut header,
                format!("{}/{name}", self.name),
                contents.as_slice(),
            )?;
        }
        fs::create_dir_all(path.parent().unwrap_or(path))?;
        Ok(fs::write(path, tar.into_inner()?.finish()?)?)
    }
}
