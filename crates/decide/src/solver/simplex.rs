//! The small linear programme behind each step, by the dual simplex method.

/// `value + slopes·step`
#[derive(Debug, Clone)]
pub(super) struct Plane {
    pub(super) value: f64,
    pub(super) slopes: Vec<f64>,
}

impl Plane {
    pub(super) fn at(&self, step: &[f64]) -> f64 {
        self.value
            + self
                .slopes
                .iter()
                .zip(step)
                .map(|(slope, step)| slope * step)
                .sum::<f64>()
    }

    pub(super) fn raised(&self, by: f64) -> Self {
        Self {
            value: self.value + by,
            slopes: self.slopes.clone(),
        }
    }
}

/// The step within `bounds` that minimises the highest of the `goals` and keeps every one of the
/// `walls` at or below zero. No bound is further than `scale` from zero.
pub(super) fn minimax_step(
    goals: &[Plane],
    walls: &[Plane],
    bounds: &[[f64; 2]],
    scale: f64,
) -> Option<Vec<f64>> {
    // The unknowns, none negative, are each coordinate's move up and move down, and the highest
    // goal's height above a floor that it cannot reach.
    let lowest = |goal: &Plane| {
        goal.value / scale - goal.slopes.iter().map(|slope| slope.abs()).sum::<f64>()
    };
    let floor = goals.iter().map(lowest).reduce(f64::max)?;
    let row = |plane: &Plane, height: f64| {
        let moves = plane.slopes.iter().flat_map(|&slope| [-slope, slope]);
        moves
            .chain([height, height * floor - plane.value / scale])
            .collect::<Vec<_>>()
    };
    let mut rows: Vec<_> = goals
        .iter()
        .map(|goal| row(goal, 1.0))
        .chain(walls.iter().map(|wall| row(wall, 0.0)))
        .collect();
    for (axis, [low, high]) in bounds.iter().enumerate() {
        for (sign, value) in [(1.0, -high), (-1.0, *low)] {
            let slopes = (0..bounds.len())
                .map(|i| if i == axis { sign } else { 0.0 })
                .collect();
            rows.push(row(&Plane { value, slopes }, 0.0));
        }
    }
    // A slight cost on moving keeps still the coordinates that make no difference.
    let mut costs = vec![1e-10; 2 * bounds.len()];
    costs.push(1.0);
    let solution = dual_simplex(rows, costs)?;
    Some(
        solution
            .chunks_exact(2)
            .map(|moves| scale * (moves[0] - moves[1]))
            .collect(),
    )
}

/// Minimises `costs·z` for `z ≥ 0`, keeping `row·(z, 1) ≥ 0` for every row. No cost is negative,
/// so `z = 0` is a dual feasible start.
fn dual_simplex(mut rows: Vec<Vec<f64>>, mut costs: Vec<f64>) -> Option<Vec<f64>> {
    let n = costs.len();
    // The unknowns are rows too, so that their values can be read off at the end.
    let first_unknown = rows.len();
    rows.extend((0..n).map(|i| (0..=n).map(|j| f64::from(i == j)).collect::<Vec<_>>()));
    for _ in 0..100 {
        let broken = rows.iter().min_by(|a, b| a[n].total_cmp(&b[n]))?.clone();
        if broken[n] > -1e-13 {
            return Some(rows[first_unknown..].iter().map(|row| row[n]).collect());
        }
        let price = |j: usize| costs[j] / broken[j];
        let pivot = (0..n)
            .filter(|&j| broken[j] > 1e-9)
            .min_by(|&a, &b| price(a).total_cmp(&price(b)))?;
        for row in rows.iter_mut().chain([&mut costs]) {
            let factor = row[pivot] / broken[pivot];
            row.iter_mut()
                .zip(&broken)
                .for_each(|(entry, broken)| *entry -= factor * broken);
            row[pivot] = factor;
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    fn plane(value: f64, slopes: [f64; 2]) -> Plane {
        Plane {
            value,
            slopes: slopes.to_vec(),
        }
    }

    #[test]
    fn finds_the_vertex_where_two_walls_meet() {
        let walls = [plane(-4.0, [1.0, 2.0]), plane(-7.0, [3.0, 1.0])];
        let step =
            minimax_step(&[plane(0.0, [-1.0, -1.0])], &walls, &[[-5.0, 5.0]; 2], 5.0).unwrap();
        assert!(
            (step[0] - 2.0).abs() < 1e-12 && (step[1] - 1.0).abs() < 1e-12,
            "{step:?}"
        );
    }

    #[test]
    fn balances_two_goals_and_leaves_an_idle_coordinate_alone() {
        let goals = [plane(1.0, [1.0, 0.0]), plane(0.0, [-1.0, 0.0])];
        let step = minimax_step(&goals, &[], &[[-1.0, 1.0]; 2], 1.0).unwrap();
        assert!((step[0] + 0.5).abs() < 1e-12 && step[1] == 0.0, "{step:?}");
    }

    #[test]
    fn a_wall_out_of_reach_has_no_step() {
        let walls = [plane(3.0, [1.0, 1.0])];
        assert_eq!(
            minimax_step(&[plane(0.0, [1.0, 0.0])], &walls, &[[-1.0, 1.0]; 2], 1.0),
            None
        );
    }
}
