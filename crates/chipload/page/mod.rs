//! The interactive page without its transport: one JSON request in, and one JSON reply out.
//!
//! The page keeps no state here. Each request holds the job's text and the form's fields, and every answer is computed
//! from the very text that the user can save.

mod answer;
mod form;

use std::path::Path;

use chipload_io::{Input, Job, without_files};
use chipload_study::{LobesRequest, ProgramRequest};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::{Answer, Charted, Spelling};
use form::Form;

/// What went wrong, in words for the user.
struct Refusal(String);

impl<E: Into<crate::Error>> From<E> for Refusal {
    fn from(error: E) -> Self {
        let error = error.into();
        Self(
            error.message(Spelling::Key)
                + &error
                    .advice(Spelling::Key)
                    .map(|advice| format!(": {advice}"))
                    .unwrap_or_default(),
        )
    }
}

type Result<T> = std::result::Result<T, Refusal>;

#[derive(Deserialize)]
struct Request {
    form: Form,
    action: Option<Action>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Action {
    /// Show the fields in other units.
    Units(form::Units),
    /// Calibrate on a pasted table.
    Tests(String),
    /// Each character of `bytes` is one byte of the file.
    Open { name: String, bytes: String },
    /// Take the calibration or the dynamics out of the job.
    Forget(String),
    /// Show the lobes of the job's dynamics.
    Lobes,
}

/// The cards that the form offers, each with its name and its label.
pub fn choices() -> Value {
    let cards = crate::materials();
    let materials: Value = cards
        .materials
        .iter()
        .map(|card| {
            let other = card
                .aliases()
                .iter()
                .find(|alias| !alias.contains(card.name()))
                .map(|alias| format!(" ({alias})"));
            json!([
                card.name(),
                format!(
                    "{}{}: {}",
                    card.name(),
                    other.unwrap_or_default(),
                    card.description()
                )
            ])
        })
        .collect();
    json!({ "material": materials, "grade": cards.grades.iter().map(|card| json!([card.name(), format!("{}: {}", card.name(), card.description())])).collect::<Value>() })
}

/// The reply to a request. It reads no file, whatever the request names.
pub fn respond(request: &[u8]) -> Value {
    let Request { mut form, action } = match serde_json::from_slice(request) {
        Ok(request) => request,
        Err(error) => return json!({ "error": format!("the request is not understood: {error}") }),
    };
    without_files(|| {
        let mut reply = json!({});
        if let Some(action) = action {
            let mut changed = form.clone();
            match act(action, &mut changed) {
                Ok(shown) => {
                    (reply["form"], reply["shown"], form) = (json!(changed), shown, changed)
                }
                Err(Refusal(message)) => reply["refused"] = json!(message),
            }
        }
        match answer::of(&form) {
            Ok(answer) => reply["answer"] = answer,
            Err(Refusal(message)) => reply["error"] = json!(message),
        }
        reply
    })
}

/// The text, the charts and the diagnostics of a further result.
fn shown(title: &str, result: &impl Charted, form: &Form) -> Value {
    let style = form.style();
    let charts: Vec<String> = result
        .report(style)
        .svgs()
        .into_iter()
        .map(|chart| chart.1)
        .collect();
    json!({ "title": title, "text": result.text(style), "charts": charts, "diagnostics": answer::diagnostics(Answer::diagnostics(result), style) })
}

fn act(action: Action, form: &mut Form) -> Result<Value> {
    match action {
        Action::Units(units) => {
            *form = Form::of_job(&form.document()?.to_string(), Some(units), Some(form))?
        }
        Action::Forget(key) => form.edit(|job| _ = job.remove(&key))?,
        Action::Tests(text) => {
            return calibrate(&Input::from_bytes("the pasted table", text), form);
        }
        Action::Lobes => return lobes(form),
        Action::Open { name, bytes } => {
            return open(
                &Input::from_bytes(
                    &name,
                    bytes.chars().map(|byte| byte as u8).collect::<Vec<_>>(),
                ),
                form,
            );
        }
    }
    Ok(Value::Null)
}

fn calibrate(tests: &Input, form: &mut Form) -> Result<Value> {
    form.edit(|job| _ = job.remove("calibration"))?;
    let report = crate::calibrate(&answer::job(form)?, tests)?;
    form.edit(|job| job["calibration"] = toml_edit::value(report.stored(json!({}))))?;
    Ok(shown("Your tests", &report, form))
}

fn lobes(form: &Form) -> Result<Value> {
    let mut job = answer::job(form)?;
    job.search = Default::default();
    Ok(shown(
        "Chatter",
        &crate::lobes(&job, &LobesRequest::default())?,
        form,
    ))
}

/// The ending of its name tells what a file is. A tap test serves both directions, unless its name ends in x or y.
fn open(file: &Input, form: &mut Form) -> Result<Value> {
    const MOST_JOB_BYTES: u64 = 1 << 20;
    let lower =
        |part: Option<&std::ffi::OsStr>| part.unwrap_or_default().to_string_lossy().to_lowercase();
    let (stem, ending) = (
        lower(file.name().file_stem()),
        lower(file.name().extension()),
    );
    match &ending[..] {
        "toml" => *form = Form::of_job(&file.text(MOST_JOB_BYTES)?, None, None)?,
        "json" => {
            let text = file.text(MOST_JOB_BYTES)?;
            form.edit(|job| job["calibration"] = toml_edit::value(text))?;
            answer::job(form)?;
        }
        "csv" | "tsv" | "xlsx" | "xls" | "ods" => return calibrate(file, form),
        _ if ["uff", "unv", "frf"].contains(&&ending[..])
            || ending == "txt" && chipload_io::Response::of(file, 0).is_ok() =>
        {
            let named = stem
                .rsplit(['_', '-', ' ', '.'])
                .next()
                .and_then(|last| ["x", "y"].into_iter().find(|axis| *axis == last));
            let axis = named.unwrap_or("x");
            let mut job = answer::job(form)?;
            job.dynamics = Job::parse(
                &format!("dynamics.{axis} = {}", json!(file.name())),
                Path::new(""),
            )?
            .dynamics;
            job.attach(file.clone());
            let mut request = LobesRequest::default();
            request.at_rpm = vec![10_000.0];
            let report = crate::lobes(&job, &request)?;
            form.set_modes(named, &report.modes.concat())?;
            let (mut both, fit) = (lobes(form)?, shown("", &report, form));
            both["charts"] = [&both, &fit]
                .iter()
                .flat_map(|part| part["charts"].as_array())
                .flatten()
                .cloned()
                .collect();
            return Ok(both);
        }
        _ => return program(file, form),
    }
    Ok(Value::Null)
}

/// The page's speed, feed and depths are not the program's, so only its tool, material and machine are used.
fn program(file: &Input, form: &Form) -> Result<Value> {
    let job = form::parsed(&form.document()?)?;
    let mut request = ProgramRequest::default();
    request.rewrite = job.stock.is_some() && job.material.is_some();
    let report = crate::program(&job, file, &request)?;
    let mut shown = shown("NC program", &report, form);
    if let Some(new) = &report.rewritten {
        shown["download"] = json!({ "name": format!("new-{}", file.name().display()), "bytes": new.text.iter().map(|&byte| char::from(byte)).collect::<String>() });
    }
    Ok(shown)
}
