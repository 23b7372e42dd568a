//! `chipload._native`: the commands and the vector kernel, for the Python package in `python/`.
#![cfg(feature = "python")]

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::time::Duration;

use chipload::cli::{self, Refusal};
use chipload::job::{Parameter, Setup};
use chipload::physics::Status;
use chipload::sweep::PointArrays;
use chipload::{Diagnostic, ErrorKind, Spelling};
use numpy::{IntoPyArray, PyReadonlyArray1, ToPyArray};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// How often Ctrl-C is looked for.
const POLL: Duration = Duration::from_millis(30);

/// The code, the severity and the message of each.
type Said = Vec<(&'static str, String, String)>;

pyo3::create_exception!(
    _native,
    Refused,
    pyo3::exceptions::PyException,
    "The exit code that the command line would give, and the message."
);

fn exit_code((kind, message): Refusal) -> (u8, String) {
    (cli::exit_code(kind), message)
}

fn refused(refusal: Refusal) -> PyErr {
    Refused::new_err(exit_code(refusal))
}

fn said(diagnostics: &[Diagnostic]) -> Said {
    let severity = |said: &Diagnostic| {
        serde_json::json!(said.severity())
            .as_str()
            .unwrap_or_default()
            .to_owned()
    };
    diagnostics
        .iter()
        .map(|said| {
            (
                said.code().name(),
                severity(said),
                said.message(Spelling::Keyword),
            )
        })
        .collect()
}

/// Waits for a worker's result with the GIL released. Ctrl-C sets `stop`, and ends the wait.
fn awaited<T: Send>(py: Python, mut result: Receiver<T>, stop: &AtomicBool) -> PyResult<T> {
    loop {
        let received;
        (received, result) = py.detach(move || (result.recv_timeout(POLL), result));
        match received {
            Ok(value) => return Ok(value),
            Err(RecvTimeoutError::Timeout) => py
                .check_signals()
                .inspect_err(|_| stop.store(true, Ordering::Relaxed))?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("chipload failed on this input"));
            }
        }
    }
}

/// Does `work` on a thread of its own, which is left to end by itself after Ctrl-C.
fn in_background<T: Send + 'static>(
    py: Python,
    work: impl FnOnce(Arc<AtomicBool>) -> T + Send + 'static,
) -> PyResult<T> {
    let (stop, (sender, receiver)) = (Arc::new(AtomicBool::new(false)), channel());
    let own_stop = stop.clone();
    // As much stack as the command line's main thread has.
    std::thread::Builder::new()
        .stack_size(8 << 20)
        .spawn(move || _ = sender.send(work(own_stop)))?;
    awaited(py, receiver, &stop)
}

#[pyclass(frozen)]
struct Reply(cli::Reply);

#[pymethods]
impl Reply {
    fn document(&self) -> String {
        self.0.document.to_string()
    }

    fn text(&self) -> &str {
        &self.0.text
    }

    fn diagnostics(&self) -> Said {
        said(&self.0.diagnostics)
    }

    fn saved(&self) -> Option<&[u8]> {
        self.0.saved.as_deref()
    }

    fn refusal(&self) -> Option<(u8, String)> {
        self.0.refusal.clone().map(exit_code)
    }

    fn html(&self, py: Python) -> Option<String> {
        py.detach(|| self.0.report.as_ref().map(|draw| draw().html()))
    }

    fn charts(&self, py: Python) -> Vec<(String, String)> {
        py.detach(|| {
            self.0
                .report
                .as_ref()
                .map(|draw| draw().svgs())
                .unwrap_or_default()
        })
    }
}

#[pyfunction]
fn call(py: Python, arguments: Vec<OsString>) -> PyResult<Reply> {
    in_background(py, |stop| Reply(cli::call(arguments, stop)))
}

#[pyfunction]
fn main(py: Python, arguments: Vec<OsString>, program: PathBuf) -> u8 {
    py.detach(|| cli::main(arguments, program))
}

#[pyfunction]
fn flags() -> Vec<(String, Vec<String>)> {
    cli::flags()
}

/// The name of each status, in the order of their codes.
#[pyfunction]
fn statuses() -> Vec<&'static str> {
    ["ok"]
        .into_iter()
        .chain(Status::ALL.iter().map(|status| status.name()))
        .collect()
}

#[pyfunction]
fn simulate<'py>(
    py: Python<'py>,
    arguments: Vec<OsString>,
    columns: Vec<(String, PyReadonlyArray1<'py, f64>)>,
) -> PyResult<(Bound<'py, PyDict>, Said)> {
    let setup = Setup::new(&cli::job(arguments).map_err(refused)?)
        .map_err(|error| refused(cli::refusal_of(error)))?;
    let mut named = Vec::new();
    for (name, values) in &columns {
        // A bare hardness is ambiguous.
        let parameter = Parameter::named(name).filter(|_| name != "hardness");
        let misnamed = || {
            refused((
                ErrorKind::BadInput,
                format!(
                    "{name}= cannot be an array: only numbers of the tool and the cut can, and hardness_hv="
                ),
            ))
        };
        named.push((parameter.ok_or_else(misnamed)?, values.as_slice()?));
    }
    let (stop, (sender, receiver)) = (AtomicBool::new(false), channel());
    let arrays = std::thread::scope(|scope| {
        let (setup, named, stop) = (&setup, &named, &stop);
        scope.spawn(move || {
            _ = sender.send(PointArrays::new(setup, named, stop).map_err(cli::refusal_of))
        });
        awaited(py, receiver, stop)
    })?;
    let (arrays, results) = (arrays.map_err(refused)?, PyDict::new(py));
    results.set_item("status", arrays.status.into_pyarray(py))?;
    arrays
        .results
        .into_iter()
        .try_for_each(|(name, values)| results.set_item(name, values.into_pyarray(py)))?;
    Ok((results, said(&arrays.diagnostics)))
}

/// Gives the levels of each dimension, and the arrays.
#[pyfunction]
fn sweep(
    py: Python<'_>,
    arguments: Vec<OsString>,
) -> PyResult<(Bound<'_, PyDict>, Bound<'_, PyDict>, Said)> {
    let arrays = in_background(py, |_| {
        chipload::sweep(&cli::job(arguments)?).map_err(cli::refusal_of)
    })?
    .map_err(refused)?;
    let (axes, results) = (PyDict::new(py), PyDict::new(py));
    axes.set_item("grade", &arrays.grades)?;
    arrays
        .axes
        .iter()
        .try_for_each(|(name, levels)| axes.set_item(name, levels))?;
    arrays.names().try_for_each(|name| {
        results.set_item(name, arrays.get(name).map(|values| values.to_pyarray(py)))
    })?;
    Ok((axes, results, said(&arrays.diagnostics)))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::{Refused, Reply, call, flags, main, simulate, statuses, sweep};
}
