//! A scratch folder to run the command in.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

pub(crate) struct Folder(TempDir);

/// How a run of the command ended.
#[derive(Debug)]
pub(crate) struct Ran {
    pub(crate) status: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Folder {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// One that holds `model.bpmn`, given in the test kit's notation.
    pub(crate) fn with_model(notation: &str) -> Self {
        let folder = Self::new();
        folder.write_model(notation);
        folder
    }

    pub(crate) fn write_model(&self, notation: &str) {
        let model = unbraid_testkit::parse(notation);
        self.write("model.bpmn", unbraid_bpmn::write_global(&model));
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Every file below a folder, hidden ones too, by relative path.
    pub(crate) fn files(&self, name: &str) -> BTreeMap<String, Vec<u8>> {
        let mut files = BTreeMap::new();
        collect(&self.path(name), "", &mut files);
        files
    }

    pub(crate) fn file_names(&self, name: &str) -> Vec<String> {
        self.files(name).into_keys().collect()
    }

    /// `unbraid` with these space-separated arguments, ready to run here.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_unbraid"));
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path());
        command
    }

    pub(crate) fn run(&self, arguments: &str) -> Ran {
        let output = self.command(arguments).output().unwrap();
        Ran {
            status: output.status.code().unwrap(),
            stdout: String::from_utf8(output.stdout).unwrap(),
            stderr: String::from_utf8(output.stderr).unwrap(),
        }
    }

    /// Runs the command, which must exit with status 0.
    #[track_caller]
    pub(crate) fn succeed(&self, arguments: &str) -> Ran {
        let ran = self.run(arguments);
        assert_eq!(ran.status, 0, "unbraid {arguments}: {}", ran.stderr);
        ran
    }

    /// Runs the command, which must exit with status 1 and change no file. Returns its reasons.
    #[track_caller]
    pub(crate) fn fail(&self, arguments: &str) -> String {
        let before = self.files("");
        let ran = self.run(arguments);
        assert_eq!(ran.status, 1, "unbraid {arguments}: {ran:?}");
        assert!(
            before == self.files(""),
            "unbraid {arguments} changed files"
        );
        ran.stderr
    }
}

fn collect(folder: &Path, prefix: &str, files: &mut BTreeMap<String, Vec<u8>>) {
    for entry in folder.read_dir().unwrap().map(Result::unwrap) {
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.path().is_dir() {
            collect(&entry.path(), &format!("{name}/"), files);
        } else {
            files.insert(name, fs::read(entry.path()).unwrap());
        }
    }
}

#[track_caller]
pub(crate) fn assert_mentions(text: &str, expected: &[&str]) {
    for part in expected {
        assert!(text.contains(part), "no `{part}` in:\n{text}");
    }
}

/// Another tool's file: these lines from line 4 on, then a flow for each `from>to`.
pub(crate) fn foreign(lines: &[&str], flows: &str) -> String {
    let flow = |flow: &str| {
        let (from, to) = flow.split_once('>').unwrap();
        format!("<sequenceFlow id=\"{from}_{to}\" sourceRef=\"{from}\" targetRef=\"{to}\"/>\n")
    };
    format!(
        "<?xml version=\"1.0\"?>\n\
         <definitions xmlns=\"http://www.omg.org/spec/BPMN/20100524/MODEL\" id=\"file\">\n\
         <process id=\"process\">\n{}\n{}</process>\n</definitions>\n",
        lines.join("\n"),
        flows.split_whitespace().map(flow).collect::<String>()
    )
}

/// Another tool's file whose split has no rule task, so that importing it changes something.
pub(crate) fn foreign_choice() -> String {
    let nodes = [
        r#"<startEvent id="s"/><endEvent id="e"/>"#,
        r#"<exclusiveGateway id="x" name="In stock?"/><exclusiveGateway id="j"/>"#,
        r#"<userTask id="a" name="Ship"/><serviceTask id="b" name="Reorder"/>"#,
    ];
    foreign(&nodes, "s>x x>a x>b a>j b>j j>e")
}
