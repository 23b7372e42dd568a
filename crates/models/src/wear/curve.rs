//! Flank wear against time, and the life that it shows.

use crate::error::{Result, require};

/// Readings of flank wear, in order of time. Time may be in any unit, such as minutes or passes.
#[derive(Debug, Clone, PartialEq)]
pub struct WearCurve {
    readings: Vec<(f64, f64)>,
}

/// Where a wear curve first reaches a criterion.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Crossing {
    /// The life, interpolated linearly between the readings on either side.
    pub time: f64,
    /// The time of the last reading below the criterion; zero if there is none.
    pub after: f64,
    /// The time of the first reading at or above it.
    pub by: f64,
    /// A later reading is below the criterion again.
    pub dips_back: bool,
}

impl WearCurve {
    /// A curve from (time, VB in mm) in any order. Of readings at one time, the largest counts.
    pub fn new(readings: impl IntoIterator<Item = (f64, f64)>) -> Result<Self> {
        let mut readings: Vec<(f64, f64)> = readings.into_iter().collect();
        for &(time, vb_mm) in &readings {
            require("the time of a reading", time, time >= 0.0, "zero or more")?;
            require("the flank wear", vb_mm, vb_mm >= 0.0, "zero or more")?;
        }
        readings.sort_by(|a, b| a.0.total_cmp(&b.0).then(b.1.total_cmp(&a.1)));
        readings.dedup_by_key(|reading| reading.0);
        Ok(Self { readings })
    }

    /// The readings as (time, VB in mm).
    pub fn readings(&self) -> &[(f64, f64)] {
        &self.readings
    }

    /// The first crossing of `vb_max_mm`; `None` if the test ended before it. A curve starts from a
    /// new tool: no wear at time zero.
    pub fn crossing(&self, vb_max_mm: f64) -> Option<Crossing> {
        // A reading of 300 µm meets a criterion of 0.3 mm, whatever the conversion did to its last bit.
        let reached = |reading: &(f64, f64)| reading.1 >= vb_max_mm * (1.0 - 1e-12);
        let index = self.readings.iter().position(reached)?;
        let (by, above) = self.readings[index];
        let (after, below) = index
            .checked_sub(1)
            .map_or((0.0, 0.0), |before| self.readings[before]);
        let share = ((vb_max_mm - below) / (above - below)).min(1.0);
        Some(Crossing {
            time: after + share * (by - after),
            after,
            by,
            dips_back: !self.readings[index..].iter().all(reached),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn life_is_the_first_crossing_whatever_the_order() {
        let curve = WearCurve::new([
            (30.0, 0.28),
            (10.0, 0.2),
            (20.0, 0.4),
            (40.0, 0.5),
            (10.0, 0.1),
        ])
        .unwrap();
        let crossing = curve.crossing(0.3).unwrap();
        assert!((crossing.time - 15.0).abs() < 1e-12 && crossing.dips_back);
        assert_eq!(curve.crossing(0.1).unwrap().time, 5.0);
        assert_eq!(curve.crossing(0.6), None);
    }

    #[test]
    fn negative_readings_are_refused() {
        assert!(WearCurve::new([(1.0, -0.1)]).is_err() && WearCurve::new([(-1.0, 0.1)]).is_err());
    }
}
