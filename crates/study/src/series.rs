//! A virtual test series: simulated lives and wear curves, written as real ones would be.

use std::io::Write;

use chipload_core::{Code, Diagnostic, messages};
use chipload_io::{Coolant, CsvWriter, Direction, SpeedAt, TableOptions, ToolKind};
use chipload_physics::{OperatingPoint, Simulator, Status};
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};
use serde::Serialize;

use crate::chip::equivalent_chip_thickness_mm;
use crate::cut::wear_curve;
use crate::empirical::{SOURCE_COLUMN, source_label};
use crate::{DefaultUsed, Result, Setup, Sweep};

const MOST_TESTS: u64 = 100_000;

/// A series that is too long to be one.
#[derive(Debug, thiserror::Error, miette::Diagnostic)]
#[error("this series has {tests} tests, and the limit is {MOST_TESTS}")]
#[diagnostic(help("use `chipload sweep` for large grids"))]
#[non_exhaustive]
pub struct SeriesTooLong {
    /// The number of tests asked for.
    pub tests: u64,
}

/// How to make a series.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SeriesRequest {
    /// How often each condition is tested; once if zero.
    pub repeats: u32,
    /// The standard deviation of ln(life), times 100.
    pub scatter_pct: f64,
    /// Seeds the scatter.
    pub seed: u64,
    /// How to read the job's table of conditions, if it has one.
    pub table: TableOptions,
}

/// One virtual test.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct VirtualTest {
    /// Its number, from 1.
    pub test: usize,
    /// The grade card's name.
    pub grade: String,
    /// The tool and the cut.
    #[serde(flatten)]
    pub point: OperatingPoint,
    /// Equivalent chip thickness.
    pub he_mm: Option<f64>,
    /// `ok`, or why there is no life.
    pub status: &'static str,
    /// The life in machine time, with its scatter.
    pub life_min: Option<f64>,
    /// The 90 % interval of a real life at these conditions.
    pub life_interval_min: Option<[f64; 2]>,
    #[serde(skip)]
    scatter_factor: f64,
    #[serde(skip)]
    simulator: usize,
}

/// The result of `chipload series`.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Series {
    /// The material card's name.
    pub material: String,
    /// Whether real lives have set the level of the simulated ones.
    pub calibrated: bool,
    /// The tests.
    pub tests: Vec<VirtualTest>,
    /// The defaults that were used.
    pub defaults: Vec<DefaultUsed>,
    /// What to know before trusting it.
    pub diagnostics: Vec<Diagnostic>,
    /// The messages of those diagnostics.
    pub warnings: Vec<String>,
    #[serde(skip)]
    simulators: Vec<Simulator>,
}

impl Series {
    /// Tests every point of the job's `[grid]` with each of its grades.
    pub fn new(setup: Setup, request: &SeriesRequest) -> Result<Self> {
        let (simulators, calibrated) = (setup.simulators().to_vec(), setup.is_calibrated());
        let sweep = Sweep::new(setup, &request.table)?;
        let repeats = request.repeats.max(1);
        let count = sweep.points().saturating_mul(repeats.into());
        if count > MOST_TESTS {
            return Err(SeriesTooLong { tests: count }.into());
        }
        let per_grade = sweep.points() / simulators.len() as u64;
        let mut random = Xoshiro256PlusPlus::seed_from_u64(request.seed);
        let mut tests = Vec::new();
        for row in 0..sweep.points() {
            let (point, simulator) = (sweep.point(row), (row / per_grade) as usize);
            let result = simulators[simulator].evaluate(&point);
            for _ in 0..repeats {
                let scatter_factor =
                    libm::exp(request.scatter_pct / 100.0 * standard_normal(&mut random));
                tests.push(VirtualTest {
                    test: tests.len() + 1,
                    grade: simulators[simulator].grade().name().to_owned(),
                    point,
                    he_mm: Some(equivalent_chip_thickness_mm(&point))
                        .filter(|he_mm| he_mm.is_finite()),
                    status: result.map_or_else(Status::name, |_| "ok"),
                    life_min: result.ok().map(|result| result.life_min * scatter_factor),
                    life_interval_min: result.ok().map(|result| result.life_interval_min),
                    scatter_factor,
                    simulator,
                });
            }
        }
        let mut diagnostics = sweep.diagnostics();
        let failed = tests.iter().filter(|test| test.life_min.is_none()).count();
        diagnostics.extend((failed > 0).then(|| {
            Code::NoResult.says(format!(
                "{failed} of the tests have no life: see their status"
            ))
        }));
        let material = simulators[0].material().name().to_owned();
        Ok(Self {
            material,
            calibrated,
            tests,
            defaults: sweep.defaults(),
            warnings: messages(&diagnostics),
            diagnostics,
            simulators,
        })
    }

    /// Writes one row for each test, as `fit` and `calibrate` read them.
    pub fn write_lives(&self, output: impl Write) -> std::io::Result<()> {
        let mut table = self.table(
            output,
            &[
                "he_mm",
                "status",
                "life_min",
                "life_low_min",
                "life_high_min",
            ],
        )?;
        for test in &self.tests {
            self.conditions(&mut table, test)
                .optional(test.he_mm)
                .text(test.status)
                .optional(test.life_min);
            let [low, high] =
                [0, 1].map(|end| test.life_interval_min.map(|interval| interval[end]));
            table.optional(low).optional(high).end_row()?;
        }
        table.finish().map(drop)
    }

    /// Writes one row for each wear reading, as `wear` and `calibrate` read them.
    pub fn write_curves(&self, output: impl Write) -> std::io::Result<()> {
        let mut table = self.table(output, &["time_min", "vb_mm"])?;
        for test in &self.tests {
            for reading in wear_curve(&self.simulators[test.simulator], &test.point) {
                let time_min = reading.time_min * test.scatter_factor;
                self.conditions(&mut table, test)
                    .number(time_min)
                    .number(reading.vb_mm)
                    .end_row()?;
            }
        }
        table.finish().map(drop)
    }

    fn table<W: Write>(&self, output: W, results: &[&str]) -> std::io::Result<CsvWriter<W>> {
        let words = [
            "test",
            SOURCE_COLUMN,
            "material",
            "grade",
            "direction",
            "coolant",
            "speed_at",
        ];
        CsvWriter::new(
            output,
            words
                .into_iter()
                .chain(NUMBERS.map(|(name, _)| name))
                .chain(self.extras().map(|(name, _)| name))
                .chain(results.iter().copied()),
        )
    }

    fn conditions<'a, W: Write>(
        &self,
        table: &'a mut CsvWriter<W>,
        test: &VirtualTest,
    ) -> &'a mut CsvWriter<W> {
        let cut = test.point.cut;
        let direction = Direction::of_simulated(cut.direction).map(|word| word.to_string());
        let coolant = Coolant::of_simulated(cut.coolant).map(|word| word.to_string());
        let speed_at = SpeedAt::of_simulated(cut.speed_at).map(|word| word.to_string());
        table
            .number(test.test as f64)
            .text(source_label(self.calibrated))
            .text(&self.material)
            .text(&test.grade)
            .text(&direction.unwrap_or_default())
            .text(&coolant.unwrap_or_default())
            .text(&speed_at.unwrap_or_default());
        for (_, value) in NUMBERS {
            table.number(value(&test.point));
        }
        for (_, cell) in self.extras() {
            table.text(&cell(&test.point).unwrap_or_default());
        }
        table
    }

    /// The columns that only some jobs state.
    fn extras(&self) -> impl Iterator<Item = Extra> {
        EXTRAS.into_iter().filter(|(_, cell)| {
            self.tests
                .first()
                .is_some_and(|test| cell(&test.point).is_some())
        })
    }
}

type Extra = (&'static str, fn(&OperatingPoint) -> Option<String>);

const EXTRAS: [Extra; 3] = [
    ("tool_kind", |p| {
        Some(ToolKind::of_simulated(p.tool.kind?)?.to_string())
    }),
    ("hardness_hv", |p| Some(p.cut.hardness_hv?.to_string())),
    ("tensile_strength_mpa", |p| {
        Some(p.cut.tensile_strength_mpa?.to_string())
    }),
];

type Number = (&'static str, fn(&OperatingPoint) -> f64);

const NUMBERS: [Number; 14] = [
    ("diameter_mm", |p| p.tool.diameter_mm),
    ("teeth", |p| p.tool.teeth.into()),
    ("helix_deg", |p| p.tool.helix_deg),
    ("rake_deg", |p| p.tool.rake_deg),
    ("clearance_deg", |p| p.tool.clearance_deg),
    ("corner_radius_mm", |p| p.tool.corner_radius_mm),
    ("lead_angle_deg", |p| p.tool.lead_angle_deg),
    ("edge_radius_mm", |p| p.tool.edge_radius_mm),
    ("vb_max_mm", |p| p.tool.vb_max_mm),
    ("vc_m_min", |p| p.cut.vc_m_min),
    ("fz_mm", |p| p.cut.fz_mm),
    ("ap_mm", |p| p.cut.ap_mm),
    ("ae_mm", |p| p.cut.ae_mm),
    ("offset_mm", |p| p.cut.offset_mm),
];

/// Box and Muller: √(−2·ln u₁)·cos(2π·u₂).
fn standard_normal(random: &mut Xoshiro256PlusPlus) -> f64 {
    let [first, second]: [f64; 2] = [random.random(), random.random()];
    (-2.0 * libm::log(1.0 - first)).sqrt() * libm::cos(std::f64::consts::TAU * second)
}
