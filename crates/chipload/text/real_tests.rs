//! Real tests beside the simulator, as text.

use chipload_io::Dimension::*;
use chipload_study::{LifeEstimate, QuantityError, TestedLife};

use super::page::{Page, row};

/// More tests than this are listed only in the JSON.
const MOST_ROWS: usize = 40;

/// Each real life beside the simulated one, and beside the one predicted without it.
pub(crate) fn describe_lives(page: &mut Page, lives: &[TestedLife]) {
    if lives.is_empty() || lives.len() > MOST_ROWS {
        return;
    }
    let left_out = lives.iter().any(|life| life.leave_one_out.is_some());
    let columns = [
        ("test", Number),
        ("vc", CuttingSpeed),
        ("fz", FeedPerTooth),
        ("VB", Length),
        ("real life", Time),
        ("simulated", Time),
        ("low", Time),
        ("high", Time),
        ("error", Percent),
        ("left out", Percent),
    ];
    let rows = lives.iter().map(|life| {
        let test = if life.finished {
            life.test.clone()
        } else {
            format!("{} (unfinished)", life.test)
        };
        let (
            cut,
            LifeEstimate {
                life_min,
                life_interval_min: [low, high],
                error_pct,
                ..
            },
        ) = (life.point.cut, life.model);
        let loo_pct = life.leave_one_out.and_then(|loo| loo.error_pct);
        row![
            test,
            cut.vc_m_min,
            cut.fz_mm,
            life.point.tool.vb_max_mm,
            life.life_min,
            life_min,
            low,
            high,
            tenths(error_pct),
            tenths(loo_pct)
        ]
    });
    page.line("");
    page.table(&columns[..columns.len() - usize::from(!left_out)], rows);
}

pub(crate) fn describe_errors(page: &mut Page, errors: &[QuantityError]) {
    if errors.is_empty() {
        return;
    }
    let left_out = errors.iter().any(|error| error.loo_error_pct.is_some());
    let columns = [
        ("", Number),
        ("count", Number),
        ("mean error", Percent),
        ("bias", Percent),
        ("largest", Percent),
        ("leave-one-out", Percent),
    ];
    let rows = errors.iter().map(|error| {
        let [mean, bias, largest] = [error.mean_error_pct, error.bias_pct, error.max_error_pct]
            .map(|pct| tenths(Some(pct)));
        row![
            error.quantity,
            error.count,
            mean,
            bias,
            largest,
            tenths(error.loo_error_pct)
        ]
    });
    page.line("");
    page.table(&columns[..columns.len() - usize::from(!left_out)], rows);
}

fn tenths(percent: Option<f64>) -> Option<f64> {
    percent.map(|percent| (10.0 * percent).round() / 10.0)
}
