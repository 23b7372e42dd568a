//! What a sweep wrote, or will take, as text.

use chipload_io::Dimension::{self};
use chipload_study::{SweepEstimate, SweepSummary};

use super::page::{Page, row, significant};
use super::phrases;

/// What a sweep or a merge wrote.
pub(crate) fn describe(page: &mut Page, summary: &SweepSummary) {
    for file in &summary.files {
        page.line(format!("{}: {} points", file.display(), summary.points));
    }
    let mut statuses: Vec<_> = summary.statuses.iter().collect();
    statuses.sort_by_key(|(status, _)| *status != "ok");
    let columns = [("status", Dimension::Number), ("points", Dimension::Number)];
    page.table(
        &columns,
        statuses
            .into_iter()
            .map(|(status, &count)| row![status, count]),
    );
    if summary.resumed_points > 0 {
        page.line(format!(
            "{} of them are from the earlier run.",
            summary.resumed_points
        ));
    }
    phrases::defaults(page, &summary.defaults);
    phrases::reading(page, &summary.notes);
}

pub(crate) fn describe_estimate(page: &mut Page, estimate: &SweepEstimate) {
    let size = |bytes: u64| {
        scaled(
            bytes as f64,
            &[("kB", 1e3), ("MB", 1e6), ("GB", 1e9), ("TB", 1e12)],
        )
    };
    let time = scaled(
        estimate.estimated_seconds,
        &[("ms", 1e-3), ("s", 1.0), ("min", 60.0), ("h", 3600.0)],
    );
    page.line("Dry run: nothing was written.");
    page.list([
        ("points", estimate.points.to_string()),
        (
            "disk space",
            format!(
                "{}, and {} more while it runs",
                size(estimate.disk_bytes),
                size(estimate.checkpoint_bytes)
            ),
        ),
        (
            "estimated time",
            format!("{time} with ‹threads {}›", estimate.threads),
        ),
    ]);
}

/// `value` in the largest of the `units` that it reaches.
fn scaled(value: f64, units: &[(&str, f64)]) -> String {
    let (unit, size) = units
        .iter()
        .rfind(|(_, size)| value >= *size)
        .unwrap_or(&units[0]);
    format!("{} {unit}", significant(value / size, 2))
}

pub(crate) fn describe_submission(page: &mut Page, report: &crate::sweep::SubmissionReport) {
    use chipload_study::SubmissionState::{Complete, Queued};
    if report.shows_scripts {
        page.line(&report.array_script);
        return page.heading(&report.merge_script);
    }
    match report.state {
        Complete => return page.line(format!("{} is complete.", report.file)),
        Queued => page.line("The earlier submission is still in the queue."),
        _ => page.line(format!(
            "Submitted {} of {} shards, and their merge.",
            report.missing_shards.len(),
            report.shards
        )),
    }
    let jobs = [
        ("job array", report.array_job),
        ("merge job", report.merge_job),
    ];
    let jobs = jobs
        .into_iter()
        .filter_map(|(name, job)| Some((name, job?.to_string())));
    page.list(jobs.chain([("result", report.file.clone())]));
}
