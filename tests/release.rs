//! What scripts and stored files rely on. `tests/stored/release-1.json` records what release
//! df4fc53 accepted and printed. Later releases may add to it, and may take nothing away.

use std::collections::BTreeSet;
use std::fs;

use serde_json::Value;

use crate::support::{Sandbox, assert_close, repository};

fn record(part: &str) -> Vec<Value> {
    let text = fs::read_to_string(repository("tests/stored/release-1.json")).unwrap();
    let record: Value = serde_json::from_str(&text).unwrap();
    record[part].as_array().unwrap().clone()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    for folder in ["configs", "data", "tests/stored"] {
        sandbox.copy_folder(folder);
    }
    sandbox
}

fn document(sandbox: &Sandbox, run: &Value) -> Value {
    let line = format!("{} --json", text(&run["command"]));
    let exit_code = run["exit_code"].as_i64().unwrap_or(0) as i32;
    serde_json::from_str(&sandbox.run(&line, exit_code).0).unwrap()
}

/// Adds every key of `value` as `path`, and as `path:type` unless it is null.
fn collect_keys(value: &Value, path: &str, keys: &mut BTreeSet<String>) {
    let kind = match value {
        Value::Null => "null",
        Value::Bool(_) => "bool",
        Value::Number(_) => "number",
        Value::String(_) => "text",
        Value::Array(items) => {
            for item in items {
                collect_keys(item, &format!("{path}[]"), keys);
            }
            "list"
        }
        Value::Object(entries) => {
            for (key, entry) in entries {
                collect_keys(entry, &format!("{path}/{key}"), keys);
            }
            "object"
        }
    };
    keys.extend([path.to_owned(), format!("{path}:{kind}")]);
}

/// The parser stops at the first argument that it refuses, which must be the unknown one at the end.
#[test]
fn every_released_flag_and_choice_is_accepted() {
    let sandbox = Sandbox::new();
    for command in record("flags") {
        for flag in text(&command["flags"]).split(' ') {
            let line = format!("{} {flag} --no-such-flag", text(&command["command"]));
            sandbox.fails(&line, 2, &["unexpected argument '--no-such-flag'"]);
        }
    }
}

#[test]
fn every_released_json_key_keeps_its_place_and_type() {
    let sandbox = sandbox();
    for run in record("keys") {
        let mut found = BTreeSet::new();
        collect_keys(&document(&sandbox, &run), "", &mut found);
        let released = text(&run["keys"]).split(' ');
        let lost: Vec<_> = released.filter(|key| !found.contains(*key)).collect();
        assert!(lost.is_empty(), "{} lacks {lost:?}", run["command"]);
    }
}

#[test]
fn every_stored_file_gives_its_released_values() {
    let (sandbox, runs) = (sandbox(), record("values"));
    for run in &runs {
        let document = document(&sandbox, run);
        let tolerance = run["tolerance"].as_f64().unwrap();
        for (pointer, released) in run["values"].as_object().unwrap() {
            let found = document.pointer(pointer).unwrap_or(&Value::Null);
            println!("{} {pointer}", run["command"]);
            match released.as_f64() {
                Some(number) => assert_close(found, number, tolerance),
                None => assert_eq!(found, released),
            }
        }
    }
    let commands: String = runs.iter().map(|run| text(&run["command"])).collect();
    for file in fs::read_dir(repository("tests/stored")).unwrap() {
        let name = file.unwrap().file_name().into_string().unwrap();
        let is_record = name == "release-1.json" || name.ends_with(".meta");
        assert!(is_record || commands.contains(&name), "{name} is not read");
    }
}
