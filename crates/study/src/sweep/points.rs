//! Many points of a program's own, given as columns.

use std::sync::atomic::{AtomicBool, Ordering};

use chipload_core::Diagnostic;
use chipload_io::Parameter;
use chipload_physics::{OperatingPoint, Status};
use rayon::prelude::*;

use super::SweepError;
use super::columns::RESULTS;
use crate::{Result, Setup};

const CHUNK: usize = 1024;
/// The diagnostics are those of an even sample of this many points.
const SAMPLE: usize = 500;

/// The results at many points, with one array for each quantity.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct PointArrays {
    /// 0, or the [code](Status::code) of the reason why a point has no result.
    pub status: Vec<u8>,
    /// The results under their names in a sweep, such as `life_min`. They are NaN where `status` is not 0.
    pub results: Vec<(&'static str, Vec<f64>)>,
    /// What to know before trusting them.
    pub diagnostics: Vec<Diagnostic>,
}

impl PointArrays {
    /// Simulates the job's first grade with each row of `columns` laid over its tool and cut, on the current rayon
    /// thread pool. Once `stop` is set, the points that remain are skipped.
    pub fn new(setup: &Setup, columns: &[(Parameter, &[f64])], stop: &AtomicBool) -> Result<Self> {
        setup.require(&columns.iter().map(|column| column.0).collect::<Vec<_>>())?;
        let count = columns.first().map_or(1, |column| column.1.len());
        if columns.iter().any(|column| column.1.len() != count) {
            return Err(SweepError::UnequalColumns.into());
        }
        let point = |index: usize| {
            let mut parameters = setup.job().parameters;
            let is_valid = columns.iter().all(|&(parameter, values)| {
                parameter
                    .check(values[index])
                    .map(|value| parameters.set(parameter, value))
                    .is_ok()
            });
            let mut point = setup.point(&parameters);
            point.cut.vc_m_min = if is_valid {
                point.cut.vc_m_min
            } else {
                f64::NAN
            };
            point
        };
        let (mut status, mut results) = (
            vec![Status::InvalidInput.code(); count],
            RESULTS.map(|column| (column.0, vec![0.0; count])),
        );
        let mut parts = results.each_mut().map(|column| column.1.chunks_mut(CHUNK));
        let chunks: Vec<_> = status
            .chunks_mut(CHUNK)
            .map(|status| {
                (
                    status,
                    parts.each_mut().map(|part| part.next().unwrap_or_default()),
                )
            })
            .collect();
        chunks
            .into_par_iter()
            .enumerate()
            .filter(|_| !stop.load(Ordering::Relaxed))
            .for_each(|(chunk, (status, mut cells))| {
                let (points, mut outcomes): (Vec<OperatingPoint>, _) = (
                    (0..status.len())
                        .map(|row| point(chunk * CHUNK + row))
                        .collect(),
                    Vec::new(),
                );
                setup.simulator().evaluate_many(&points, &mut outcomes);
                for (row, (point, outcome)) in points.iter().zip(&outcomes).enumerate() {
                    status[row] = outcome.as_ref().map_or_else(|status| status.code(), |_| 0);
                    for (cells, (.., value)) in cells.iter_mut().zip(RESULTS) {
                        cells[row] = outcome
                            .as_ref()
                            .map_or(f64::NAN, |result| value(point, result));
                    }
                }
            });
        let sample: Vec<_> = (0..count)
            .step_by(count.div_ceil(SAMPLE).max(1))
            .filter(|&index| status[index] == 0)
            .map(point)
            .collect();
        let failed = status.iter().filter(|&&code| code != 0).count();
        let no_result = (failed > 0).then(|| {
            chipload_core::Code::NoResult.says(format!(
                "{failed} of {count} points have no result: `status` gives the reason for each"
            ))
        });
        let diagnostics = setup
            .first_grade_warning()
            .into_iter()
            .chain(setup.diagnostics(&sample))
            .chain(no_result)
            .collect();
        Ok(Self {
            status,
            results: results.into(),
            diagnostics,
        })
    }
}
