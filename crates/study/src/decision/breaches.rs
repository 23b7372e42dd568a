//! What is said when a cut breaks a limit, or rests on a default one.

use chipload_core::number::rounded;
use chipload_core::{Code, Diagnostic};
use chipload_decide::{Check, CuttingData, Limit, Search};
use chipload_physics::OperatingPoint;

use super::Decision;

/// Values that are rounded for a machine may pass a limit by this share.
pub(crate) const ROUNDING: f64 = 0.02;
/// The default chip stays below this share of one that broke the tool. Estimated.
const BELOW_BREAKAGE: f64 = 0.75;
/// Each test takes a resolved revolution, so only those with the most metal per tooth are looked at.
const MOST_TESTS: usize = 20;

pub(crate) fn cutting_data_of(point: &OperatingPoint) -> CuttingData {
    CuttingData::new(
        point.cut.vc_m_min,
        point.cut.fz_mm,
        point.cut.ap_mm,
        point.cut.ae_mm,
    )
}

/// A danger if the tool is gone before anybody can stop the machine.
pub(crate) fn short_life(life_min: f64) -> Option<Diagnostic> {
    (life_min < 1.0).then(|| {
        Code::ShortLife.says(format!(
            "the tool lasts only about {} s: lower the speed",
            rounded(60.0 * life_min, 2)
        ))
    })
}

fn shown(value: f64, limit: Limit) -> String {
    format!(
        "{} {}",
        if value < 1000.0 {
            rounded(value, 3)
        } else {
            value.round()
        },
        limit.unit()
    )
}

impl Decision {
    /// A danger for each limit of the tool or the machine that is broken, and a warning for any other.
    pub(crate) fn breaches(&self, checks: &[Check]) -> Vec<Diagnostic> {
        let breach = |&Check {
                          limit,
                          value,
                          allowed,
                          ..
                      }: &Check| {
            let (code, advice) = match limit {
                Limit::Chip => (Code::ChipTooThick, "the edge may break, so lower the feed"),
                Limit::Stress => (
                    Code::Breakage,
                    "the tool may break, so cut less deep or hold it shorter",
                ),
                Limit::Deflection => (
                    Code::TooMuchDeflection,
                    "cut less deep, or hold the tool shorter",
                ),
                Limit::SlotDepth => (Code::SlotTooDeep, "the chips may jam, so cut less deep"),
                Limit::ChipRoom => (Code::NoChipRoom, "lower the feed, or use fewer flutes"),
Limit::Chatter => return Code::Chatter.says(format!("the cut is {} deep, and may chatter beyond {}: `chipload lobes` shows the speeds that allow more", shown(value, limit), shown(allowed, limit))),
                Limit::Life | Limit::Roughness | Limit::FeedMin => {
                    return Code::LimitBroken.says(format!("this cut breaks {}", limit.key()));
                }
                _ => (Code::MachineExceeded, "the machine cannot run this cut"),
            };
            let whose = if self.constraints.defaults.contains(&limit) {
                "the default "
            } else {
                ""
            };
            let name = limit
                .plain_name()
                .trim_start_matches("top ")
                .trim_start_matches("lowest ");
            code.says(format!(
                "the {name} is {}, and {whose}{} is {}: {advice}",
                shown(value, limit),
                limit.key(),
                shown(allowed, limit)
            ))
        };
        let is_broken = |check: &&Check| {
            check.excess()
                > if check.limit == Limit::Life {
                    0.0
                } else {
                    ROUNDING
                }
        };
        checks.iter().filter(is_broken).map(breach).collect()
    }

    /// A note for each of `limits` that the user did not set.
    pub(super) fn default_notes(&self, limits: impl IntoIterator<Item = Limit>) -> Vec<Diagnostic> {
        let note = |limit: Limit| {
            let or_none = if limit == Limit::Life {
                ""
            } else {
                ", or \"none\" to switch it off"
            };
            Code::DefaultLimit.says(format!(
                "the limit on {} is a default: give {} in [limits] another value{or_none}",
                limit.plain_name(),
                limit.key()
            ))
        };
        limits
            .into_iter()
            .filter(|limit| self.constraints.defaults.contains(limit))
            .map(note)
            .collect()
    }

    /// A real test of this tool that wore out beyond a default limit raises the limit to it. One that
    /// broke the tool lowers the default chip.
    pub(super) fn learn_limits(&mut self) {
        let Some(setup) = self.sources.setup() else {
            return;
        };
        let own = self.sources.point(&self.search().low).tool;
        let is_this_tool = |point: &OperatingPoint| {
            point.tool.teeth == own.teeth
                && (point.tool.diameter_mm / own.diameter_mm - 1.0).abs() < 0.02
        };
        let tests = |pick: fn(&crate::calibration::RealCut) -> Option<OperatingPoint>| {
            let mut cuts: Vec<_> = setup
                .calibration_cuts()
                .iter()
                .filter_map(pick)
                .filter(is_this_tool)
                .map(|point| cutting_data_of(&point))
                .collect();
            cuts.sort_by(|a, b| {
                (b.fz_mm * b.ap_mm * b.ae_mm).total_cmp(&(a.fz_mm * a.ap_mm * a.ae_mm))
            });
            cuts.iter()
                .take(MOST_TESTS)
                .filter_map(|at| self.problem().assess(at))
                .flat_map(|point| point.checks)
                .collect::<Vec<_>>()
        };
        let (survived, broke) = (tests(|cut| cut.survival()), tests(|cut| cut.breakage()));
        let shares = |checks: &[Check], limit| {
            checks
                .iter()
                .filter(|check| check.limit == limit)
                .map(|check| check.value / check.allowed)
                .collect::<Vec<_>>()
        };
        for limit in self
            .constraints
            .defaults
            .clone()
            .into_iter()
            .filter(|&limit| limit != Limit::Life)
        {
            let raised = shares(&survived, limit).into_iter().fold(1.0, f64::max);
            let lowered = shares(&broke, limit)
                .into_iter()
                .filter(|_| limit == Limit::Chip)
                .map(|share| BELOW_BREAKAGE * share)
                .fold(raised, f64::min);
            let (name, factor) = (limit.plain_name(), rounded(lowered, 2));
            if lowered < raised {
                // A chip that a test has proven needs no further distance from the limit.
                let (usual, proven) = (
                    self.constraints.usual_chip_share,
                    shares(&survived, limit).into_iter().fold(0.0, f64::max),
                );
                self.constraints.usual_chip_share = (proven.min(usual) / lowered).clamp(usual, 1.0);
                self.diagnostics.push(Code::LimitMovedByTests.says(format!("a real test broke the tool, so the limit on {name} is {factor} times its default")));
            } else if raised > 1.0 + ROUNDING {
                self.diagnostics.push(Code::LimitMovedByTests.says(format!("a real test survived beyond the default limit on {name}, which is therefore too low for this tool: {factor} times it is used")));
            }
            self.constraints.scale_default(
                limit,
                if lowered > 1.0 {
                    lowered * (1.0 + 1e-6)
                } else {
                    lowered
                },
            );
        }
    }

    /// The limits of the tool and the machine alone, for cuts like `point`.
    pub(crate) fn guarding(setup: &crate::Setup, point: &OperatingPoint) -> crate::Result<Self> {
        let mut job = setup.job().clone();
        (
            job.cost,
            job.roughness,
            job.limits.life_min,
            job.limits.ra_max_um,
        ) = (None, Some(chipload_io::Roughness::Kinematic), None, None);
        Self::held(
            job,
            setup.clone(),
            None,
            Search::held_at(cutting_data_of(point)),
        )
    }

    /// What was said while the limits were set up.
    pub(crate) fn own_diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// The cut at `point` against those limits; `None` if it has no result.
    pub(crate) fn assess(&self, point: &OperatingPoint) -> Option<chipload_decide::Assessment> {
        self.problem().assess(&cutting_data_of(point))
    }
}
