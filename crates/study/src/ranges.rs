//! The speeds and feeds that a job lets a search or a plan choose from.

use chipload_core::number::rounded;
use chipload_io::Job;
use chipload_io::Parameter::{self, Ap, Feed, Fz, Rpm, Vc};

use crate::{Conditions, Result, Setup};

/// The range that `[search]` gives for `parameter` or its alternative, or else the grid, and which
/// of the two it is in.
fn stated(job: &Job, parameter: Parameter) -> Option<(Parameter, [f64; 2])> {
    let either = || [parameter].into_iter().chain(parameter.alternative());
    let searched = either().find_map(|key| Some((key, job.search.range(key)?)));
    searched.or_else(|| either().find_map(|key| Some((key, job.grid.axis(key)?.bounds()))))
}

/// The ranges of vc and of fz. One in rpm or in table feed is converted so as to hold all of it.
pub(crate) fn speed_and_feed(job: &Job) -> [Option<[f64; 2]>; 2] {
    let with = |values: &[(Parameter, f64)]| {
        let mut conditions = Conditions::of_job(job);
        conditions.parameters.extend(values.iter().copied());
        conditions
    };
    // With speed_at = "working", the diameter that turns rpm into vc grows with the depth.
    let depths = job
        .search
        .range(Ap)
        .unwrap_or([job.get(Ap).unwrap_or(f64::MAX); 2]);
    let speeds = match stated(job, Vc) {
        Some((Rpm, rpms)) => {
            let [low, high] =
                [0, 1].map(|end| with(&[(Ap, depths[end]), (Rpm, rpms[end])]).vc_m_min());
            low.zip(high).map(Into::into)
        }
        other => other.map(|(_, range)| range),
    };
    let feeds =
        match stated(job, Fz) {
            Some((Feed, [low, high])) => speeds
                .or(with(&[]).vc_m_min().map(|vc| [vc; 2]))
                .and_then(|[slow, fast]| {
                    let fz_mm = |ap, vc, feed| with(&[(Ap, ap), (Vc, vc), (Feed, feed)]).feed_mm();
                    Some([fz_mm(depths[0], fast, low)?, fz_mm(depths[1], slow, high)?])
                }),
            other => other.map(|(_, range)| range),
        };
    [speeds, feeds]
}

/// Ranges of vc and fz for a job that gives none: lives of about ten minutes to two hours, and feeds up to a little
/// above the usual one. `None` if the job lacks the tool or a depth.
pub(crate) fn around_recommendation(setup: &Setup) -> Result<Option<[[f64; 2]; 2]>> {
    let usual = crate::decision::with_starting_data(setup.without(&[Vc, Rpm, Fz, Feed]), &[])?;
    let around = |parameter, shares: [f64; 2]| {
        usual
            .job()
            .get(parameter)
            .map(|value| shares.map(|share| rounded(share * value, 3)))
    };
    Ok(around(Vc, [0.7, 1.5])
        .zip(around(Fz, [0.6, 1.25]))
        .map(Into::into))
}

/// The range of speeds or feeds, if it is given in `Rpm` or `Feed` as asked. No box in vc and fz
/// matches it, so it must be kept as a limit.
pub(crate) fn at_machine(job: &Job, parameter: Parameter) -> Option<[f64; 2]> {
    let (key, range) = stated(job, parameter.alternative()?)?;
    (key == parameter).then_some(range)
}
