//! The job file: one schema for every command, one file here for each section.

mod bounds;
mod choices;
mod cost;
mod dynamics;
mod error;
mod forecast;
mod grid;
mod life;
mod limits;
mod machine;
mod machine_file;
mod parameter;
mod parameters;
mod part;
mod program;
mod roughness;
mod search;
mod section;
mod slurm;
mod source;
#[cfg(test)]
mod tests;
mod text;

use std::path::{Path, PathBuf};

pub use bounds::{Bounds, ValueError};
pub use choices::{Coolant, Direction, Operation, Shape, SpeedAt, ToolKind};
pub use cost::Cost;
pub use dynamics::{Dynamics, Vibration};
pub use error::JobError;
pub use forecast::{Forecast, ForecastJob};
pub use grid::{Axis, Grid, Sampling};
pub use life::{LifeSection, LifeTime};
pub use limits::{DriveLimits, LifeBound, Limits};
pub use machine::Machine;
pub use machine_file::MachineClass;
pub use parameter::Parameter;
pub use parameters::Parameters;
pub use part::Part;
pub use program::{Compensation, NumberedTool, Stock};
pub use roughness::Roughness;
pub use search::Search;
pub use slurm::Slurm;

use crate::{Input, Result, StoredKind, UnitSystem, read_text};
use error::Source;
use section::{Entry, RangeDiameter, Section};

const KIND: StoredKind = StoredKind::new("job", 1);
const LIMIT_BYTES: u64 = 1 << 20;
const OWN_CALIBRATION: &str = "the job's own calibration";
/// The keys that stand above the first section.
const TOP_KEYS: &[&str] = &[
    "format",
    "material",
    "grade",
    "grades",
    "calibration",
    "hardness",
    "tensile_strength",
    "units",
];

/// A job file. Every value is optional, checked, and in the metric unit of its dimension.
///
/// ```
/// use chipload_io::{Job, Parameter};
/// let job = Job::parse("[tool]\ndiameter = \"1/2 in\"", "job.toml".as_ref())?;
/// assert_eq!(job.get(Parameter::Diameter), Some(12.7));
/// # Ok::<(), chipload_io::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Job {
    /// A card's name, or a path to [resolve](Self::resolve), as written.
    pub material: Option<String>,
    /// The same for each grade; empty if the job names none.
    pub grades: Vec<String>,
    /// The calibration file.
    pub calibration: Option<PathBuf>,
    /// The numbers of `[tool]` and `[cut]`, and the hardness.
    pub parameters: Parameters,
    /// The rest of `[tool]`.
    pub tool: ToolSection,
    /// The rest of `[cut]`.
    pub cut: CutSection,
    /// `[grid]`.
    pub grid: Grid,
    /// `[limits]`.
    pub limits: Limits,
    /// `[search]`.
    pub search: Search,
    /// `[machine]`.
    pub machine: Machine,
    /// `[life]`.
    pub life: Option<LifeSection>,
    /// `[roughness]`.
    pub roughness: Option<Roughness>,
    /// `[cost]`.
    pub cost: Option<Cost>,
    /// `[forecast]`.
    pub forecast: Option<Forecast>,
    /// `[slurm]`.
    pub slurm: Slurm,
    /// `[stock]`.
    pub stock: Option<Stock>,
    /// `[[tools]]`.
    pub tools: Vec<NumberedTool>,
    /// `[dynamics]`.
    pub dynamics: Option<Dynamics>,
    source: Source,
    written: Vec<Written>,
    attached: Vec<Input>,
    /// The diameter that shares in `[grid]` and `[search]` were taken of, if there are any.
    ranges_diameter_mm: Option<f64>,
}

/// A number of `[tool]` or `[cut]` as the file has it, and its offset in the text.
type Written = (Parameter, f64, usize);

/// What `[tool]` holds besides numbers.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ToolSection {
    /// The outline of the cutter's end.
    pub shape: Option<Shape>,
    /// A tool file or library.
    pub file: Option<PathBuf>,
    /// Which tool of that library.
    pub pick: Option<String>,
    /// Solid, or with inserts.
    pub kind: Option<ToolKind>,
    /// What the control adds under G41 and G42.
    pub compensation: Option<Compensation>,
}

/// What `[cut]` holds besides numbers.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct CutSection {
    /// Where the cut lies on the cutter.
    pub direction: Option<Direction>,
    /// How it is cooled.
    pub coolant: Option<Coolant>,
    /// The kind of machining.
    pub operation: Option<Operation>,
    /// The diameter at which `vc` is stated.
    pub speed_at: Option<SpeedAt>,
    /// What the tool does in one part, for lives that are counted in parts.
    pub part: Part,
}

impl Job {
    /// Reads a job file.
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(&read_text(path, LIMIT_BYTES)?, path)
    }

    /// Parses the `text` of a job. `path` names it in errors, and paths in it are relative to that.
    pub fn parse(text: &str, path: &Path) -> Result<Self> {
        Source::read(text, path, Self::read_top)
    }

    fn read_top(top: &mut Section, source: &Source) -> Result<Self> {
        let format = top.get("format", |entry| entry.count(1, u32::MAX.into()))?;
        KIND.check_format(&source.path, format.unwrap_or(1) as u32)?;
        let (mut parameters, mut written) = (Parameters::default(), Vec::new());
        let mut read_numbers = |section: &mut Section, name: &str| -> Result<()> {
            let belonging = Parameter::ALL
                .iter()
                .copied()
                .filter(|parameter| parameter.section() == name);
            for (parameter, entry) in section.parameters(belonging)? {
                entry.set_in(parameter, &mut parameters)?;
                written.extend(
                    parameters
                        .get(parameter)
                        .map(|value| (parameter, value, entry.position())),
                );
            }
            Ok(())
        };
        read_numbers(top, "top")?;
        let tool = top.section("tool", |tool| {
            read_numbers(tool, "tool")?;
            ToolSection::read(tool)
        })?;
        let cut = top.section("cut", |cut| {
            read_numbers(cut, "cut")?;
            Ok(CutSection {
                direction: cut.get("direction", Entry::choice)?,
                coolant: cut.get("coolant", Entry::choice)?,
                operation: cut.get("operation", Entry::choice)?,
                speed_at: cut.get("speed_at", Entry::choice)?,
                part: Part::read(cut)?,
            })
        })?;
        let diameter = RangeDiameter {
            mm: parameters.get(Parameter::Diameter),
            is_used: false.into(),
        };
        // A job may hold the text of its calibration, and then needs no other file.
        let mut attached = Vec::new();
        let calibration = top.get("calibration", |entry| match entry.document() {
            Some(text) => {
                attached.push(Input::from_bytes(OWN_CALIBRATION, text));
                Ok(OWN_CALIBRATION.into())
            }
            None => entry.path(),
        })?;
        Ok(Self {
            material: top.get("material", Entry::text)?,
            grades: match top.entry(&["grades", "grade"])? {
                Some(grades) => grades.each(Entry::text)?,
                None => Vec::new(),
            },
            calibration,
            dynamics: top.get("dynamics", |entry| {
                entry.section(|section| Dynamics::read(section, &parameters, &cut))
            })?,
            tool,
            cut,
            parameters,
            written,
            grid: top.section("grid", |grid| Grid::read(grid, &diameter))?,
            limits: top.section("limits", Limits::read)?,
            search: top.section("search", |search| Search::read(search, &diameter))?,
            ranges_diameter_mm: diameter.mm.filter(|_| diameter.is_used.get()),
            machine: top.section("machine", Machine::read)?,
            life: top.get("life", |entry| entry.section(LifeSection::read))?,
            roughness: top.get("roughness", |entry| entry.section(Roughness::read))?,
            cost: top.get("cost", |entry| entry.section(Cost::read))?,
            forecast: top.get("forecast", |entry| entry.section(Forecast::read))?,
            slurm: top.section("slurm", Slurm::read)?,
            stock: top.get("stock", |entry| entry.section(Stock::read))?,
            tools: top
                .get("tools", |tools| {
                    tools.each(|tool| tool.section(NumberedTool::read))
                })?
                .unwrap_or_default(),
            source: source.clone(),
            attached,
        })
    }

    /// The value of a `[tool]` or `[cut]` number.
    pub fn get(&self, parameter: Parameter) -> Option<f64> {
        self.parameters.get(parameter)
    }

    /// Overrides a `[tool]` or `[cut]` number, as [`Parameters::set`] does.
    pub fn set(&mut self, parameter: Parameter, value: f64) {
        self.parameters.set(parameter, value);
    }

    /// The line that gives a `[tool]` or `[cut]` number, unless it has been overridden.
    pub fn line_of(&self, parameter: Parameter) -> Option<usize> {
        let stands =
            |written: &&Written| written.0 == parameter && Some(written.1) == self.get(parameter);
        Some(self.source.line_of(self.written.iter().find(stands)?.2))
    }

    /// The file that the job came from; empty for the default job.
    pub fn path(&self) -> &Path {
        &self.source.path
    }

    /// The units of the job's bare numbers, in which its author will want to read the answer.
    pub fn units(&self) -> UnitSystem {
        self.source.units
    }

    /// Whether `[grid]` or `[search]` holds a share of a diameter that the job no longer has.
    pub fn has_stale_ranges(&self) -> bool {
        self.ranges_diameter_mm.is_some_and(|mm| {
            self.get(Parameter::Diameter) != Some(mm)
                || self.grid.axis(Parameter::Diameter).is_some()
        })
    }

    /// The job as it was written, without later overrides.
    pub fn text(&self) -> &str {
        &self.source.text
    }

    /// A path written in the job, such as that of a card, as seen from the working folder.
    pub fn resolve(&self, path: &str) -> PathBuf {
        self.source.resolve(path)
    }

    /// Lets `input` stand in for a file. Returns the name to put wherever the job takes a path.
    pub fn attach(&mut self, input: Input) -> PathBuf {
        let name = input.name().to_owned();
        self.attached.retain(|earlier| earlier.name() != name);
        self.attached.push(input);
        name
    }

    /// What a path of the job stands for: the input [attached](Self::attach) under that name, or else the file.
    pub fn input(&self, path: &Path) -> Input {
        let is_meant =
            |input: &&Input| input.name() == path || self.source.resolve(input.name()) == path;
        self.attached
            .iter()
            .find(is_meant)
            .cloned()
            .unwrap_or_else(|| Input::from_path(path))
    }

    /// The job file and every file that it may name: what no output may overwrite.
    pub fn input_files(&self) -> Vec<PathBuf> {
        let cards = self.material.iter().chain(&self.grades);
        let mut files: Vec<PathBuf> = cards.map(|card| self.resolve(card)).collect();
        files.push(self.path().to_owned());
        files.extend(
            self.calibration
                .iter()
                .chain(&self.tool.file)
                .chain(&self.machine.file)
                .cloned(),
        );
        if let Sampling::Table(table) = &self.grid.sampling {
            files.push(table.clone());
        }
        if let Some(LifeSection::Model(model)) = &self.life {
            files.push(model.clone());
        }
        if let Some(Roughness::Table(table)) = &self.roughness {
            files.push(table.clone());
        }
        files.extend(
            self.forecast
                .iter()
                .filter_map(|forecast| forecast.log.clone()),
        );
        if let Some(Stock::File(stock)) = &self.stock {
            files.push(stock.clone());
        }
        files.extend(self.tools.iter().flat_map(NumberedTool::files));
        files.extend(self.dynamics.iter().flat_map(Dynamics::files));
        files.retain(|file| self.input(file).path().is_some());
        files
    }
}

/// `text` without what editors add unseen: a byte-order mark, their own line ends, hard spaces.
pub fn plain_text(text: &str) -> String {
    let unmarked = text
        .trim_start_matches('\u{feff}')
        .trim_end_matches('\u{1a}');
    unmarked
        .replace("\r\n", "\n")
        .replace('\r', "\n")
        .replace('\u{a0}', " ")
}
