//! Means and medians. Each is NaN if there are no values.

pub(crate) fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values
        .into_iter()
        .fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

pub(crate) fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    mean(values.into_iter().map(f64::ln)).exp()
}

pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut sorted: Vec<f64> = values.into_iter().collect();
    sorted.sort_by(f64::total_cmp);
    let middle = |index: usize| sorted.get(index / 2).copied().unwrap_or(f64::NAN);
    0.5 * (middle(sorted.len().saturating_sub(1)) + middle(sorted.len()))
}

/// The share of `facts` that are true, in per cent.
pub(crate) fn share_pct(facts: impl IntoIterator<Item = bool>) -> f64 {
    100.0 * mean(facts.into_iter().map(f64::from))
}

/// The factor by which a ratio misses 1, in either direction.
pub(crate) fn miss(ratio: f64) -> f64 {
    ratio.max(1.0 / ratio)
}
