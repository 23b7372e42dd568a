//! The tool and the cut of one test: a job, overridden by a row of a table.

use chipload_io::Parameter::{
    self, Ae, Ap, CornerRadius, Diameter, Feed, Fz, InsertDiameter, Offset, Rpm, Teeth, Vc,
};
use chipload_io::{CutSection, Direction, Job, Operation, Parameters, Shape, ToolKind};
use chipload_models::{Chip, Edge, MillingCut, ModelError};
use chipload_physics::OperatingPoint;

use super::DataError;
use crate::Result;
use crate::setup::PointBuilder;

/// What is known of the tool and the cut. Anything may be missing.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Conditions {
    /// The numbers of `[tool]` and `[cut]`.
    pub parameters: Parameters,
    /// The outline of the cutter's end.
    pub shape: Option<Shape>,
    /// Solid, or with inserts.
    pub kind: Option<ToolKind>,
    /// The rest of `[cut]`.
    pub cut: CutSection,
    /// The feed per revolution, where the teeth to share it are not known.
    pub feed_per_rev_mm: Option<f64>,
    /// The equivalent chip thickness, where it is stated and not to be computed.
    pub he_mm: Option<f64>,
    /// The same for feed × sin κ.
    pub hm_mm: Option<f64>,
    /// The tool's grade, as written.
    pub grade: Option<String>,
    /// The work material, as written.
    pub material: Option<String>,
}

impl Conditions {
    /// The conditions that a job states. Its grade counts only if it names just one.
    pub fn of_job(job: &Job) -> Self {
        let (mut cut, mut priced) = (job.cut.clone(), chipload_io::Part::default());
        priced.volume_cm3 = job.cost.as_ref().and_then(|cost| cost.volume_cm3);
        cut.part = cut.part.or(priced);
        Self {
            parameters: job.parameters,
            shape: job.tool.shape,
            kind: job.tool.kind,
            cut,
            grade: job
                .grades
                .first()
                .filter(|_| job.grades.len() == 1)
                .cloned(),
            material: job.material.clone(),
            ..Self::default()
        }
    }

    /// Puts the tool and the cut in place of the job's own. Its grades and material stay.
    pub(crate) fn apply_to(&self, job: &mut Job) {
        (job.parameters, job.tool.shape, job.cut) = (self.parameters, self.shape, self.cut.clone());
        job.tool.kind = self.kind;
    }

    pub(super) fn get(&self, parameter: Parameter) -> Option<f64> {
        self.parameters.get(parameter)
    }

    /// Turning, if stated, or if there is a feed per revolution and no sign of a milling cutter.
    pub(crate) fn is_turning(&self) -> bool {
        let looks_turned = self.feed_per_rev_mm.is_some()
            && self.get(Ae).is_none()
            && self.get(Diameter).is_none();
        self.cut
            .operation
            .map_or(looks_turned, |operation| operation == Operation::Turning)
    }

    /// The stated operation, or else `otherwise`. If there is a milling cutter, turning is never assumed.
    pub(crate) fn operation_or(&self, otherwise: Option<Operation>) -> Option<Operation> {
        let has_cutter = self.get(Ae).is_some() || self.get(Teeth) > Some(1.0);
        let implied = otherwise.map(|other| {
            if has_cutter {
                Operation::Milling
            } else {
                other
            }
        });
        self.cut.operation.or(implied)
    }

    pub(super) fn feed_per_revolution_mm(&self) -> Option<f64> {
        self.feed_per_rev_mm
            .or_else(|| Some(self.feed_mm()? * self.teeth()?))
    }

    pub(crate) fn is_centred(&self) -> bool {
        let has_offset = self.get(Offset).is_some_and(|offset| offset != 0.0);
        self.cut
            .direction
            .map_or(has_offset, |direction| direction == Direction::Centred)
    }

    /// The point as the simulator would see it, with NaN for whatever is missing.
    fn point(&self) -> OperatingPoint {
        PointBuilder::unchecked(self.shape, &self.cut).point(&self.parameters)
    }

    fn edge(&self) -> Edge {
        let tool = self.point().tool;
        Edge::new(tool.corner_radius_mm, tool.lead_angle_deg)
    }

    /// The cutting speed, stated or from the spindle speed.
    pub fn vc_m_min(&self) -> Option<f64> {
        Some(self.point().cut.vc_m_min).filter(|vc| vc.is_finite())
    }

    pub(crate) fn rpm(&self) -> Option<f64> {
        self.get(Rpm)
            .or(Some(self.point().rpm()).filter(|rpm| rpm.is_finite()))
    }

    fn teeth(&self) -> Option<f64> {
        if self.is_turning() {
            Some(1.0)
        } else {
            self.get(Teeth)
        }
    }

    /// The feed per tooth, or per revolution in turning.
    pub fn feed_mm(&self) -> Option<f64> {
        self.get(Fz).or_else(|| {
            Some(
                self.feed_per_rev_mm
                    .or_else(|| Some(self.get(Feed)? / self.rpm()?))?
                    / self.teeth()?,
            )
        })
    }

    pub(crate) fn table_feed_mm_min(&self) -> Option<f64> {
        self.get(Feed).or_else(|| {
            Some(
                self.feed_per_rev_mm
                    .or_else(|| Some(self.get(Fz)? * self.teeth()?))?
                    * self.rpm()?,
            )
        })
    }

    /// The removal rate: ae·ap·vf in milling, vc·f·ap in turning.
    pub(crate) fn mrr_cm3_min(&self) -> Option<f64> {
        let per_depth = if self.is_turning() {
            self.vc_m_min()? * self.feed_mm()?
        } else {
            self.get(Ae)? * self.table_feed_mm_min()? / 1000.0
        };
        Some(per_depth * self.get(Ap)?)
    }

    /// The chip by its geometry alone, if that is complete.
    pub(super) fn computed_chip(&self) -> Option<Result<Chip, ModelError>> {
        self.chip_at(self.feed_mm()?)
    }

    fn chip_at(&self, feed: f64) -> Option<Result<Chip, ModelError>> {
        let ap = self.get(Ap)?;
        if self.is_turning() {
            return Some(self.edge().turning_chip(feed, ap));
        }
        let mut cut = MillingCut::new(self.get(Diameter)?, self.edge(), feed, ap, self.get(Ae)?);
        (cut.centred, cut.offset_mm) = (self.is_centred(), self.get(Offset).unwrap_or(0.0));
        Some(cut.chip())
    }

    /// The known quantities of the chip. A stated thickness is used in place of a computed one.
    pub fn chip(&self) -> Result<Chip, ModelError> {
        let mut chip = self.computed_chip().transpose()?.unwrap_or_default();
        // The share of time in the cut is the same at any feed.
        chip.contact_share = chip
            .contact_share
            .or_else(|| self.chip_at(1e-6)?.ok()?.contact_share);
        chip.he_mm = self.he_mm.or(chip.he_mm);
        chip.hm_mm = self.hm_mm.or(chip.hm_mm);
        (chip.feed_mm, chip.ap_mm) = (self.feed_mm(), self.get(Ap));
        Ok(chip)
    }

    /// The error that `needed` is missing at `place`. It names the values from which it could be computed.
    pub(super) fn incomplete(&self, place: String, needed: &'static str) -> DataError {
        let has_other_feed = self.feed_per_rev_mm.or(self.get(Feed)).is_some();
        let feed = if has_other_feed && self.teeth().is_none() {
            "teeth"
        } else {
            "fz"
        };
        let milling = !self.is_turning();
        let wanting = [
            ("diameter", milling && self.get(Diameter).is_none()),
            (feed, self.feed_mm().is_none()),
            ("ap", self.get(Ap).is_none()),
            ("ae", milling && self.get(Ae).is_none()),
        ];
        let missing: Vec<_> = wanting
            .iter()
            .filter(|(_, wanting)| *wanting)
            .map(|(name, _)| *name)
            .collect();
        let may_be_turning = milling && self.feed_per_rev_mm.is_some() && self.get(Ae).is_none();
        DataError::Incomplete {
            place,
            needed,
            missing: missing.join(", ")
                + if may_be_turning {
                    " (or, for turning, give ‹turning›)"
                } else {
                    ""
                },
        }
    }

    /// How a computed chip thickness came about, for the user to check.
    pub(super) fn geometry_note(&self) -> String {
        let edge = self.edge();
        let kind = match self.is_centred() {
            _ if self.is_turning() => "turning",
            true => "centred milling",
            _ => "side milling",
        };
        format!(
            "he computed for {kind}, corner radius {} mm, lead angle {}°",
            edge.corner_radius_mm, edge.lead_angle_deg
        )
    }

    /// The same conditions with nothing left implied: the speed as vc, the feed as fz, the corner as
    /// a radius, the rake as the normal one, and turning stated.
    pub(super) fn resolved(&self) -> Self {
        let mut resolved = self.clone();
        let corner = Some(self.edge().corner_radius_mm).filter(|&radius| radius > 0.0);
        resolved.parameters.extend(
            [
                (Vc, self.vc_m_min()),
                (Fz, self.feed_mm()),
                (CornerRadius, corner),
                (
                    Parameter::Rake,
                    self.get(Parameter::RadialRake)
                        .map(|_| self.point().tool.rake_deg),
                ),
            ]
            .into_iter()
            .filter_map(|(key, value)| Some((key, value?))),
        );
        resolved.parameters.clear(InsertDiameter);
        (resolved.shape, resolved.kind, resolved.cut.part) = (None, None, Default::default());
        resolved.feed_per_rev_mm = self.feed_per_rev_mm.filter(|_| self.feed_mm().is_none());
        resolved.cut.operation = self.is_turning().then_some(Operation::Turning);
        resolved
    }

    /// What all of `tests` have in common.
    pub(crate) fn shared_by<'a>(tests: impl IntoIterator<Item = &'a Self>) -> Self {
        fn keep_if_same<T: PartialEq>(shared: &mut Option<T>, other: &Option<T>) {
            shared.take_if(|shared| Some(&*shared) != other.as_ref());
        }
        let narrow = |mut shared: Self, test: Self| {
            for &parameter in Parameter::ALL
                .iter()
                .filter(|&&parameter| shared.get(parameter) != test.get(parameter))
                .collect::<Vec<_>>()
            {
                shared.parameters.clear(parameter);
            }
            keep_if_same(&mut shared.cut.direction, &test.cut.direction);
            keep_if_same(&mut shared.cut.coolant, &test.cut.coolant);
            keep_if_same(&mut shared.cut.speed_at, &test.cut.speed_at);
            keep_if_same(&mut shared.grade, &test.grade);
            keep_if_same(&mut shared.material, &test.material);
            shared
        };
        let shared = tests
            .into_iter()
            .map(Self::resolved)
            .reduce(narrow)
            .unwrap_or_default();
        Self {
            feed_per_rev_mm: None,
            he_mm: None,
            hm_mm: None,
            ..shared
        }
    }
}
