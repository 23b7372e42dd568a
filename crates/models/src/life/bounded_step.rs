//! A Newton step that stays within linear inequalities.

use chipload_core::algebra::dot;

use super::bounds::Inequality;
use super::small::{Cholesky, N, Vector, add_scaled};

/// Two ends for each of H, M, N0 and L.
const MOST_INEQUALITIES: usize = 8;

/// How far past a bound a solution may lie through rounding, in the scaled coefficients.
pub(super) const ON_BOUND: f64 = 1e-10;

/// The step d from `from` that minimises ½dᵀGd + gᵀd within `region`.
///
/// The program is convex and has at most eight inequalities, so sets of them are held as
/// equalities in turn until one meets the Karush-Kuhn-Tucker conditions. `active` is a bit set: the
/// set to try first on entry, and the set that held on return.
pub(super) fn bounded_step(
    hessian: &Cholesky,
    gradient: &Vector,
    from: &Vector,
    region: &[Inequality],
    active: &mut u32,
) -> Option<Vector> {
    let free_step = hessian.solve(gradient.map(|part| -part));
    let free_end = add_scaled(from, 1.0, &free_step);
    let mut pushes = [[0.0; N]; MOST_INEQUALITIES];
    for (push, inequality) in pushes.iter_mut().zip(region) {
        *push = hessian.solve(inequality.normal);
    }
    let step_holding = |set: u32| {
        let mut held = [0; N];
        let members = (0..region.len()).filter(|index| set >> index & 1 == 1);
        let size = held
            .iter_mut()
            .zip(members)
            .map(|(slot, index)| *slot = index)
            .count();
        let (mut coupling, mut shortfall) = ([[0.0; N]; N], [0.0; N]);
        for i in 0..size {
            let inequality = &region[held[i]];
            shortfall[i] = inequality.least - dot(&inequality.normal, &free_end);
            for j in 0..=i {
                coupling[i][j] = dot(&inequality.normal, &pushes[held[j]]);
            }
        }
        let multipliers = Cholesky::new(coupling, size, 1e-13)?.solve(shortfall);
        let step = (0..size).fold(free_step, |step, i| {
            add_scaled(&step, multipliers[i], &pushes[held[i]])
        });
        (multipliers.iter().all(|&multiplier| multiplier >= 0.0)
            && within(region, &add_scaled(from, 1.0, &step)))
        .then_some(step)
    };
    let sets = std::iter::once(*active)
        .chain(0..1 << region.len())
        .filter(|set| (set.count_ones() as usize) < N);
    let (set, step) = sets
        .into_iter()
        .find_map(|set| Some((set, step_holding(set)?)))?;
    *active = set;
    Some(step)
}

pub(super) fn within(region: &[Inequality], point: &Vector) -> bool {
    region
        .iter()
        .all(|inequality| dot(&inequality.normal, point) >= inequality.least - ON_BOUND)
}
