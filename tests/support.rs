//! What the end-to-end tests share: a scratch folder in which to run the binary.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// A file of the repository, such as `data/k1045.csv`, as an absolute path.
pub(crate) fn repository(path: &str) -> String {
    format!("{}/{path}", env!("CARGO_MANIFEST_DIR"))
}

/// A file of other people's data, which may not be copied into the repository.
pub(crate) fn outside(name: &str) -> String {
    let folder =
        std::env::var("CHIPLOAD_OUTSIDE_DATA").expect("CHIPLOAD_OUTSIDE_DATA names a folder");
    format!("{folder}/{name}")
}

/// The codes of a document's diagnostics.
pub(crate) fn codes(document: &Value) -> Vec<&str> {
    let diagnostics = document["diagnostics"].as_array().unwrap();
    diagnostics
        .iter()
        .map(|diagnostic| diagnostic["code"].as_str().unwrap())
        .collect()
}

/// Asserts that one of a document's warnings holds these `words`.
#[track_caller]
pub(crate) fn assert_warns(document: &Value, words: &str) {
    assert!(
        document["warnings"].to_string().contains(words),
        "no `{words}` in {}",
        document["warnings"]
    );
}

/// Asserts that a JSON number is within a relative `tolerance` of `expected`.
#[track_caller]
pub(crate) fn assert_close(value: &Value, expected: f64, tolerance: f64) {
    let close = |value: f64| (value - expected).abs() <= tolerance * expected.abs();
    assert!(
        value.as_f64().is_some_and(close),
        "{value} is not within {tolerance} of {expected}"
    );
}

/// An empty working folder, removed afterwards.
///
/// Its methods take the arguments as one line, split at blanks; single quotes keep words together.
pub(crate) struct Sandbox(TempDir);

impl Sandbox {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> &Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    /// Copies a file of the repository here, under its own file name.
    pub(crate) fn copy(&self, path: &str) -> &Self {
        self.write(
            path.rsplit('/').next().unwrap(),
            fs::read(repository(path)).unwrap(),
        )
    }

    /// Copies the files of a folder of the repository to the same path here.
    pub(crate) fn copy_folder(&self, folder: &str) -> &Self {
        for entry in fs::read_dir(repository(folder)).unwrap() {
            let file = entry.unwrap().path();
            if file.is_file() {
                let name = file.file_name().unwrap().display();
                self.write(&format!("{folder}/{name}"), fs::read(&file).unwrap());
            }
        }
        self
    }

    #[track_caller]
    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The binary, ready to start in this folder.
    pub(crate) fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_chipload"));
        for (index, part) in line.split('\'').enumerate() {
            if index % 2 == 1 {
                command.arg(part);
            } else {
                command.args(part.split_whitespace());
            }
        }
        command.current_dir(self.0.path());
        command
    }

    /// Standard output and standard error of a run that must exit with `code`.
    #[track_caller]
    pub(crate) fn run(&self, line: &str, code: i32) -> (String, String) {
        let output = self.command(line).output().unwrap();
        let [out, errors] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(
            output.status.code(),
            Some(code),
            "chipload {line}\n{out}{errors}"
        );
        let unspelt = out.contains('‹') || errors.contains('‹');
        assert!(
            !unspelt,
            "chipload {line} names a setting that is no flag:\n{out}{errors}"
        );
        (out, errors)
    }

    /// Standard output of a run that must succeed.
    #[track_caller]
    pub(crate) fn ok(&self, line: &str) -> String {
        self.run(line, 0).0
    }

    /// The document of a run with `--json` that must succeed.
    #[track_caller]
    pub(crate) fn json(&self, line: &str) -> Value {
        let document: Value = serde_json::from_str(&self.ok(&format!("{line} --json"))).unwrap();
        assert!(document["warnings"].is_array(), "{document}");
        document
    }

    /// Asserts that a run exits with `code`, and that its error holds every one of `words`.
    #[track_caller]
    pub(crate) fn fails(&self, line: &str, code: i32, words: &[&str]) {
        let errors = self.run(line, code).1;
        for word in words {
            assert!(
                errors.contains(word),
                "chipload {line}: no `{word}` in\n{errors}"
            );
        }
    }
}

/// A shoulder cut in steel.
pub(crate) const STEEL_JOB: &str = "material = 'C45'
grade = 'carbide'
[tool]
diameter = 10
teeth = 4
[cut]
vc = 160
fz = 0.07
ap = 6
ae = 2.5
[limits]
life_min = 30
";

/// Lives of a turning tool.
pub(crate) const TURNED: &str = "vc,f (mm/rev),ap,life
150,0.1,2,90
250,0.1,2,18
150,0.3,2,40
250,0.3,2,8
200,0.2,1,30
200,0.2,3,21
300,0.15,2,8
";

/// A folder with [`STEEL_JOB`] as job.toml.
pub(crate) fn steel_job() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("job.toml", STEEL_JOB);
    sandbox
}

/// The same, with the job of CGI450 and its Colding model as cgi.json.
pub(crate) fn with_cgi_model() -> Sandbox {
    let sandbox = steel_job();
    sandbox.copy("data/cgi450.csv").copy("configs/cgi450.toml");
    sandbox.ok("fit cgi450.csv --job cgi450.toml --out cgi.json");
    sandbox
}

/// A folder with the files of `tests/inputs/as_kept`, and the job of CGI450 as job.toml.
pub(crate) fn kept_files() -> Sandbox {
    let sandbox = Sandbox::new();
    for entry in fs::read_dir(repository("tests/inputs/as_kept"))
        .unwrap()
        .flatten()
        .filter(|entry| entry.path().is_file())
    {
        sandbox.write(
            entry.file_name().to_str().unwrap(),
            fs::read(entry.path()).unwrap(),
        );
    }
    sandbox.write(
        "job.toml",
        fs::read(repository("configs/cgi450.toml")).unwrap(),
    );
    sandbox
}
