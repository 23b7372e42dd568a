//! The least depth at which a cut chatters.

use crate::monodromy::Monodromy;
use crate::spectrum::ln_radius;
use crate::{Cutter, Mode};

/// No limit is sought beyond this.
pub const DEEPEST_MM: f64 = 500.0;
const SHALLOWEST_MM: f64 = 1e-5;
/// Below the speed at which a tooth period holds this many cycles of the main mode, the limit is that of this speed.
pub(crate) const MOST_CYCLES: f64 = 64.0;

/// How finely a limit is sought.
#[derive(Clone, Copy)]
pub(crate) struct Care {
    cycles_per_element: f64,
    /// The share by which the depth rises in a step: close to losing stability, and far from it.
    rise: [f64; 2],
    /// The share of the depth that is left in doubt.
    tolerance: f64,
    /// How often a bump in the growth is looked at more closely, as an unstable island may lie on it.
    looks: usize,
}

impl Care {
    const FINE: Self = Self {
        cycles_per_element: 0.4,
        rise: [0.04, 0.3],
        tolerance: 1e-4,
        looks: 8,
    };
    /// For curves that are then blurred by their doubt.
    pub(crate) const COARSE: Self = Self {
        cycles_per_element: 1.0,
        rise: [0.2, 0.7],
        tolerance: 0.02,
        looks: 0,
    };
}

/// A cutter on its spindle.
#[derive(Clone, Debug, PartialEq)]
pub struct System {
    /// In x, which is the feed, and in y. There is at least one.
    pub modes: [Vec<Mode>; 2],
    /// The tool and its cut.
    pub cutter: Cutter,
}

/// ln ap, and the growth there.
type Probe = (f64, f64);

impl System {
    /// The mode with the highest peak.
    pub fn main_mode(&self) -> Mode {
        let modes = self.modes.iter().flatten().copied();
        modes
            .max_by(|a, b| a.peak_m_n().total_cmp(&b.peak_m_n()))
            .unwrap_or(Mode::new(1.0, 0.5, f64::MAX))
    }

    /// n = 60·f/(z·k), where a tooth period holds k cycles of the main mode.
    pub fn rpm_at_cycles(&self, cycles: f64) -> f64 {
        60.0 * self.main_mode().frequency_hz / (f64::from(self.cutter.teeth) * cycles)
    }

    /// The first loss of stability as the depth grows, up to [`DEEPEST_MM`].
    pub fn limit_mm(&self, rpm: f64) -> f64 {
        self.limit_with(rpm, DEEPEST_MM, Care::FINE)
    }

    pub(crate) fn limit_with(&self, rpm: f64, deepest_mm: f64, care: Care) -> f64 {
        let (rpm, main) = (rpm.max(self.rpm_at_cycles(MOST_CYCLES)), self.main_mode());
        let decay =
            (main.damping * main.rad_s() * 60.0 / (rpm * f64::from(self.cutter.teeth))).min(1.0);
        // The growth in a tooth period, in units of the free decay: about −1 in the air, and 0 at the limit.
        let probe = |ln_mm: f64| {
            let map = Monodromy::new(
                &self.modes,
                &self.cutter.at_depth(ln_mm.exp()),
                rpm,
                care.cycles_per_element,
            );
            (
                ln_mm,
                ln_radius(
                    map.size(),
                    |state| map.advance(state),
                    0.25 * care.tolerance * decay,
                ) / decay,
            )
        };
        // The loop from the force to the chip and back has a gain of about a half here, so it is nearly always stable.
        let start_mm = 0.25e-3 / (main.peak_m_n() * self.cutter.at_depth(1.0).mean_n_mm());
        let (mut before, mut last) = (
            None::<Probe>,
            probe(start_mm.min(deepest_mm).max(SHALLOWEST_MM).ln()),
        );
        while last.1 >= 0.0 && last.0 > SHALLOWEST_MM.ln() {
            last = probe(last.0 - 1.0);
        }
        while last.0 < deepest_mm.ln() && last.1 < 0.0 {
            let rise = (-last.1 * care.rise[1]).clamp(care.rise[0], care.rise[1]);
            let next = probe((last.0 + rise).min(deepest_mm.ln()));
            if next.1 >= 0.0 {
                return crossing(last, next, care.tolerance, probe);
            }
            if let Some(before) = before.filter(|before| before.1 < last.1 && last.1 > next.1)
                && let Some(island) = unstable_between([before, last, next], care.looks, probe)
            {
                return crossing(before, island, care.tolerance, probe);
            }
            (before, last) = (Some(last), next);
        }
        if last.1 < 0.0 {
            deepest_mm
        } else {
            SHALLOWEST_MM
        }
    }
}

/// Climbs a bump in the growth by golden sections, and gives the first unstable depth that it meets.
fn unstable_between(
    [mut low, mut top, mut high]: [Probe; 3],
    looks: usize,
    probe: impl Fn(f64) -> Probe,
) -> Option<Probe> {
    for _ in 0..looks {
        let is_above = high.0 - top.0 > top.0 - low.0;
        let next = probe(top.0 + 0.382 * (if is_above { high.0 } else { low.0 } - top.0));
        match (next.1 > top.1, is_above) {
            _ if next.1 >= 0.0 => return Some(next),
            (true, true) => (low, top) = (top, next),
            (true, false) => (high, top) = (top, next),
            (false, true) => high = next,
            (false, false) => low = next,
        }
    }
    None
}

/// The depth at which the growth is zero. Each probe aims a little past it, so that both ends close in.
fn crossing(
    mut stable: Probe,
    mut unstable: Probe,
    tolerance: f64,
    probe: impl Fn(f64) -> Probe,
) -> f64 {
    loop {
        let (width, share) = (unstable.0 - stable.0, stable.1 / (stable.1 - unstable.1));
        if width <= 4.0 * tolerance || share.is_nan() {
            return (stable.0 + width * share.max(0.0)).exp();
        }
        let next = probe(stable.0 + width * (0.5 + 0.85 * (share - 0.5)));
        *if next.1 < 0.0 {
            &mut stable
        } else {
            &mut unstable
        } = next;
    }
}
