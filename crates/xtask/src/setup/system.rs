//! Packages of the operating system. They are installed only as root, or after asking.

use std::env;
use std::io::{self, IsTerminal};
use std::path::Path;
use std::process::Command;

use anyhow::{Result, bail, ensure};

use super::go;
use crate::shell::{Run, command, find, say, version};

/// Something that only the system's package manager provides.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Package {
    Chromium,
    Firefox,
    /// Labels in every script, so that screenshots and text widths are the same everywhere.
    Fonts,
    Git,
    /// If the system's is too old, it fetches a newer one for us alone.
    Go,
    Java,
    Maven,
    Node,
    /// Makes the certificates for the connector's tests.
    OpenSsl,
    /// The programs that the READMEs of an export use.
    Shell,
    /// GNU time, which reports a program's peak memory.
    Time,
    /// Safari's engine with its WebDriver, and a display for it.
    WebKit,
    Xmllint,
    /// Debian's compiler, for machines where rustup cannot add the WebAssembly target.
    DebianRust,
}

/// The same names as in `tests/support/chromium.js`.
const BROWSERS: [&str; 4] = [
    "chromium",
    "chromium-browser",
    "google-chrome",
    "google-chrome-stable",
];
const OLDEST_JAVA: u32 = 17;

impl Package {
    fn debian_names(self) -> &'static str {
        match self {
            Self::Chromium => "chromium",
            Self::Firefox => "firefox-esr",
            Self::Fonts => "fonts-liberation fonts-noto-core fonts-noto-cjk",
            Self::Git => "git",
            Self::Go => "golang-go",
            Self::Java => "openjdk-17-jdk-headless",
            Self::Maven => "maven",
            Self::Node => "nodejs npm",
            Self::OpenSsl => "openssl",
            Self::Shell => "curl jq unzip",
            Self::Time => "time",
            Self::WebKit => "webkit2gtk-driver xvfb",
            Self::Xmllint => "libxml2-utils",
            Self::DebianRust => "rustc-web cargo-web rust-web-src rust-web-clippy lld-22",
        }
    }

    pub(crate) fn is_present(self) -> bool {
        let has = |program| find(program).is_some();
        match self {
            Self::Chromium => {
                env::var_os("UNBRAID_CHROMIUM").is_some()
                    || BROWSERS.into_iter().any(has)
                    || Path::new("/Applications/Google Chrome.app").exists()
            }
            Self::Firefox => has("firefox-esr") || has("firefox"),
            Self::Fonts => !has("apt-get") || self.is_known_to_dpkg(),
            Self::Git => has("git"),
            Self::Go => has("go"),
            Self::Java => version("javac -version") >= Some(vec![OLDEST_JAVA]),
            Self::Maven => has("mvn"),
            Self::Node => has("node") && has("npm"),
            Self::OpenSsl => has("openssl"),
            Self::Shell => ["curl", "jq", "unzip"].into_iter().all(has),
            Self::Time => has("gtime") || command("time --version").read().is_ok(),
            Self::WebKit => has("WebKitWebDriver") && has("Xvfb"),
            Self::Xmllint => has("xmllint"),
            Self::DebianRust => self.is_known_to_dpkg(),
        }
    }

    fn is_known_to_dpkg(self) -> bool {
        let query = "dpkg-query --show --showformat=${db:Status-Status}\\n";
        let states = command(&format!("{query} {}", self.debian_names())).read();
        states.is_ok_and(|states| states.lines().all(|state| state == "installed"))
    }
}

/// Missing packages that may be installed. Asking is apart from installing, which can then go on
/// in the background.
pub(crate) struct Installation {
    names: String,
    with_sudo: bool,
    needs_go: bool,
}

impl Installation {
    /// Finds what is missing, and asks for leave to install it unless the user is root.
    pub(crate) fn agree(packages: &[Package]) -> Result<Self> {
        let mut missing = packages.to_vec();
        missing.sort();
        missing.dedup();
        missing.retain(|package| !package.is_present());
        let names: Vec<&str> = missing
            .iter()
            .map(|package| package.debian_names())
            .collect();
        let names = names.join(" ");
        ensure!(
            missing.is_empty() || find("apt-get").is_some(),
            "install these with your system's package manager, and try again: {missing:?} \
             (Debian calls them {names})"
        );
        let with_sudo = !missing.is_empty() && command("id -u").read()? != "0";
        if with_sudo {
            ask(&names)?;
            command("sudo -v").run()?;
        }
        Ok(Self {
            names,
            with_sudo,
            needs_go: packages.contains(&Package::Go),
        })
    }

    pub(crate) fn run(&self) -> Result<()> {
        self.install_packages()?;
        if self.needs_go {
            go::install()?;
        }
        Ok(())
    }

    fn install_packages(&self) -> Result<()> {
        if self.names.is_empty() {
            return Ok(());
        }
        say(format!("Installing system packages: {}", self.names));
        // One unreachable source fails the update, though the others may have all that we need.
        if let Err(error) = self.apt_get("update").read() {
            eprintln!("warning: {error:#}");
        }
        let install = format!("install --yes --no-install-recommends {}", self.names);
        self.apt_get(&install).read().map(drop)
    }

    fn apt_get(&self, arguments: &str) -> Command {
        let sudo = if self.with_sudo { "sudo" } else { "" };
        let apt_get = "env DEBIAN_FRONTEND=noninteractive apt-get -o DPkg::Lock::Timeout=600";
        command(&format!("{sudo} {apt_get} {arguments}"))
    }
}

fn ask(names: &str) -> Result<()> {
    if io::stdin().is_terminal() {
        eprint!("Install these system packages with sudo: {names}? [y/N] ");
        let mut answer = String::new();
        io::stdin().read_line(&mut answer)?;
        if matches!(answer.trim().to_lowercase().as_str(), "y" | "yes") {
            return Ok(());
        }
    }
    bail!("system packages are missing; install them with `sudo apt-get install {names}`")
}
