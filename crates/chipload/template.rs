//! A commented job that fits a material, a tool and a machine.

use std::fmt::Display;
use std::path::Path;

use chipload_decide::Limit;
use chipload_io::Parameter::{self, *};
use chipload_io::{Dimension, Job, UnitSystem};
use chipload_study::{DefaultValue, RecommendRequest, Recommendation, Result, load_tool};

use crate::text::page::significant;

const TEMPLATE: &str = include_str!("template.toml");
const EXAMPLE_MATERIAL: &str = "C45";
const EXAMPLE_TOOL: [(Parameter, f64); 2] = [(Diameter, 12.0), (Teeth, 4.0)];
/// The column at which a remark beside a value starts.
const REMARKS_AT: usize = 26;

/// The text of a job with the recommended cut for `job`, whose gaps are filled with an example.
pub fn init(job: &Job, request: &RecommendRequest, units: UnitSystem) -> Result<String> {
    let mut job = job.clone();
    load_tool(&mut job)?;
    let material = job
        .material
        .get_or_insert_with(|| EXAMPLE_MATERIAL.to_owned())
        .clone();
    for (parameter, value) in EXAMPLE_TOOL {
        job.set(parameter, job.get(parameter).unwrap_or(value));
    }
    let recommendation = Recommendation::new(&job, request)?;
    let (best, writer) = (recommendation.best()?, Writer(units));
    let (cut, tool) = (best.point.cut, recommendation.tool);
    let default_word = |key| {
        best.basis
            .defaults
            .iter()
            .find_map(|default| match &default.value {
                DefaultValue::Word(word) if default.key == key => Some(word.clone()),
                _ => None,
            })
    };
    let word = |key, stated: Option<String>| {
        quoted(stated.or_else(|| default_word(key)).unwrap_or_default())
    };
    let fields = [
        (
            "units",
            if units == UnitSystem::Inch {
                "units = \"inch\"\n"
            } else {
                ""
            }
            .to_owned(),
        ),
        ("material", quoted(material)),
        ("hardness", hardness(&job)),
        ("grade", word("grade", job.grades.first().cloned())),
        (
            "calibration",
            job.calibration
                .as_deref()
                .map_or("# calibration = \"calibration.json\"".to_owned(), |path| {
                    format!("calibration = {}", quoted_path(path))
                }),
        ),
        ("tool", writer.tool(&job, tool.vb_max_mm)),
        (
            "cut",
            [
                (Vc, cut.vc_m_min),
                (Fz, cut.fz_mm),
                (Ap, cut.ap_mm),
                (Ae, cut.ae_mm),
            ]
            .map(|(parameter, value)| {
                writer.line(
                    parameter,
                    if parameter == Ae && value == tool.diameter_mm {
                        value
                    } else {
                        writer.rounded_down(value, parameter)
                    },
                )
            })
            .join("\n"),
        ),
        (
            "direction",
            word("direction", job.cut.direction.map(|word| word.to_string())),
        ),
        (
            "coolant",
            word("coolant", job.cut.coolant.map(|word| word.to_string())),
        ),
        (
            "grid",
            [
                writer.axis(Vc, cut.vc_m_min, [0.5, 1.5]),
                writer.axis(Fz, cut.fz_mm, [0.4, 1.5]),
            ]
            .join("\n"),
        ),
        (
            "life",
            best.point
                .checks
                .iter()
                .find(|check| check.limit == Limit::Life)
                .map_or(best.point.life_min.floor(), |check| check.allowed)
                .to_string(),
        ),
        ("part", writer.part(&job)),
        ("machine", writer.machine(&job)),
    ];
    // A user's own text may hold braces, so the template is filled in one pass.
    let mut pieces = TEMPLATE.split('{');
    let start = pieces.next().unwrap_or_default().to_owned();
    let filled =
        pieces
            .filter_map(|piece| piece.split_once('}'))
            .fold(start, |text, (name, rest)| {
                text + fields
                    .iter()
                    .find(|field| field.0 == name)
                    .map_or("", |field| &field.1)
                    + rest
            });
    Ok(filled.lines().map(aligned).collect())
}

fn aligned(line: &str) -> String {
    match line.rsplit_once("  # ") {
        Some((value, remark)) => format!("{value:width$} # {remark}\n", width = REMARKS_AT - 1),
        None => format!("{line}\n"),
    }
}

/// A TOML string. JSON's escapes are TOML's too.
fn quoted(text: impl Display) -> String {
    serde_json::json!(text.to_string()).to_string()
}

/// The job may be saved in another folder, so a path in it is a full one.
fn quoted_path(path: &Path) -> String {
    quoted(
        std::path::absolute(path)
            .as_deref()
            .unwrap_or(path)
            .display(),
    )
}

fn hardness(job: &Job) -> String {
    let stated = job
        .get(Hardness)
        .map(|hv| format!("{hv:.0} HV"))
        .or(job.get(TensileStrength).map(|mpa| format!("{mpa:.0} MPa")));
    stated.map_or(
        "# hardness = \"30 HRC\"  # if it is not that of the card".to_owned(),
        |hardness| format!("hardness = \"{hardness}\""),
    )
}

/// Writes numbers in the units of the job.
struct Writer(UnitSystem);

impl Writer {
    /// A recommended value may lie on a limit, so it is not rounded up.
    fn rounded_down(&self, value: f64, parameter: Parameter) -> f64 {
        let (shown, _) = parameter.dimension().display(value, self.0);
        let step = 10_f64.powf(shown.log10().floor() - 2.0);
        value * (shown / step + 1e-6).floor() * step / shown
    }

    fn entry(&self, key: &str, value: f64, dimension: Dimension, about: &str) -> String {
        let (value, unit) = dimension.display(value, self.0);
        let remark = [about, unit]
            .into_iter()
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join(", ");
        format!("{key} = {}  # {remark}", significant(value, 6))
    }

    /// An entry for each value that is given.
    fn entries(&self, values: &[(&str, Option<f64>, Dimension)]) -> Vec<String> {
        values
            .iter()
            .filter_map(|&(key, value, dimension)| Some(self.entry(key, value?, dimension, "")))
            .collect()
    }

    fn line(&self, parameter: Parameter, value: f64) -> String {
        self.entry(
            parameter.key(),
            value,
            parameter.dimension(),
            parameter.description(),
        )
    }

    fn axis(&self, parameter: Parameter, value: f64, shares: [f64; 2]) -> String {
        let [from, to] = shares
            .map(|share| significant(parameter.dimension().display(share * value, self.0).0, 2));
        format!("{parameter} = {{ from = {from}, to = {to}, levels = 7, scale = \"log\" }}")
    }

    fn tool(&self, job: &Job, vb_max_mm: f64) -> String {
        let mut numbers = job.parameters;
        numbers.set(VbMax, vb_max_mm);
        let mut lines: Vec<_> = numbers
            .iter()
            .filter(|(parameter, _)| parameter.section() == "tool")
            .map(|(parameter, value)| self.line(parameter, value))
            .collect();
        lines.extend(
            job.tool
                .shape
                .map(|shape| format!("shape = {}", quoted(shape))),
        );
        lines.extend(job.tool.kind.map(|kind| format!("kind = {}", quoted(kind))));
        lines.extend(
            job.get(Stickout)
                .is_none()
                .then(|| "# stickout = \"3D\"  # length outside the holder".to_owned()),
        );
        lines.join("\n")
    }

    fn part(&self, job: &Job) -> String {
        let part = job.cut.part;
        let sizes = [
            ("part_time", part.time_min, Dimension::Time),
            ("part_length", part.length_mm, Dimension::Length),
            ("part_volume", part.volume_cm3, Dimension::Volume),
        ];
        self.entries(&sizes)
            .into_iter()
            .map(|line| line + "\n")
            .collect()
    }

    fn machine(&self, job: &Job) -> String {
        let (machine, drives) = (&job.machine, job.machine.drives);
        let named = machine
            .class
            .map(quoted)
            .or(machine.file.as_deref().map(quoted_path));
        let first = named.map_or(
            "# file = \"vmc\"  # router, benchtop, knee-mill, vmc, hsm, or a machine file"
                .to_owned(),
            |name| format!("file = {name}"),
        );
        let limits = [
            ("rpm_max", drives.rpm_max, Dimension::SpindleSpeed),
            ("power_max", drives.power_max_kw, Dimension::Power),
            ("torque_max", drives.torque_max_nm, Dimension::Torque),
            ("feed_max", drives.feed_max_mm_min, Dimension::TableFeed),
        ];
        std::iter::once(first)
            .chain(self.entries(&limits))
            .collect::<Vec<_>>()
            .join("\n")
    }
}
