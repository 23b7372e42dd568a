//! What every command shares, and the two that need no input.

use crate::support::Sandbox;

#[test]
fn init_writes_a_job_and_keeps_an_earlier_one() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.json("init")["file"], "job.toml");
    chipload_io::Job::read(&sandbox.path("job.toml")).unwrap();
    sandbox.write("job.toml", "mine");
    sandbox.fails("init", 2, &["job.toml", "--force"]);
    assert_eq!(sandbox.read("job.toml"), "mine");
    sandbox.ok("init --force");
    assert_eq!(sandbox.read("job.toml"), sandbox.ok("init -"));
}

#[test]
fn a_failure_is_a_json_document_too() {
    let sandbox = Sandbox::new();
    let (out, errors) = sandbox
        .write("file", "")
        .run("init file/job.toml --json", 2);
    let document: serde_json::Value = serde_json::from_str(&out).unwrap();
    assert_eq!(
        document["error"],
        "cannot write file/job.toml: not a directory"
    );
    assert!(document["warnings"].is_array() && errors.contains("file/job.toml"));
}

#[test]
fn completions_know_the_flags_and_survive_a_closed_pipe() {
    let sandbox = Sandbox::new();
    assert!(sandbox.ok("completions bash").contains("--units"));
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    assert!(
        sandbox
            .command("completions zsh")
            .stdout(writer)
            .status()
            .unwrap()
            .success()
    );
}
