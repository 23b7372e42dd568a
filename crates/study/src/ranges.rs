//! The speeds and feeds that a job lets a search or a plan choose from.

use chipload_io::Job;
use chipload_io::Parameter::{self, Ap, Feed, Fz, Rpm, Vc};

use crate::Conditions;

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
        let deepest = job.search.range(Ap).map(|[_, high]| (Ap, high));
        conditions
            .parameters
            .extend(deepest.into_iter().chain(values.iter().copied()));
        conditions
    };
    let speeds = match stated(job, Vc) {
        Some((Rpm, [low, high])) => with(&[(Rpm, low)])
            .vc_m_min()
            .zip(with(&[(Rpm, high)]).vc_m_min())
            .map(Into::into),
        other => other.map(|(_, range)| range),
    };
    let feeds =
        match stated(job, Fz) {
            Some((Feed, [low, high])) => speeds
                .or(with(&[]).vc_m_min().map(|vc| [vc; 2]))
                .and_then(|[slow, fast]| {
                    let fz_mm = |vc, feed| with(&[(Vc, vc), (Feed, feed)]).feed_mm();
                    Some([fz_mm(fast, low)?, fz_mm(slow, high)?])
                }),
            other => other.map(|(_, range)| range),
        };
    [speeds, feeds]
}

/// The top of the range of feeds, if that is given in table feed.
pub(crate) fn highest_table_feed_mm_min(job: &Job) -> Option<f64> {
    stated(job, Fz)
        .filter(|(key, _)| *key == Feed)
        .map(|(_, [_, high])| high)
}
