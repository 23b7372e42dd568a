//! Writing a job out again.

use std::fmt::Display;

use super::{Job, KIND, Parameter, Sampling};

impl Job {
    /// A job file of all that decides the results of a sweep, and nothing else: the cards, the
    /// calibration, `[tool]`, `[cut]` and `[grid]`. Every number reads back with the same bits.
    ///
    /// A tool file is left out, so merge its values first. Paths are written as they are held.
    pub fn sweep_text(&self) -> String {
        let numbers = |section: &str| -> String {
            let line = |&parameter: &Parameter| {
                let share = self
                    .parameters
                    .share(parameter)
                    .map(|share| format!("\"{share} D\""));
                Some(format!(
                    "{parameter} = {}\n",
                    share.or_else(|| Some(parameter.toml(self.get(parameter)?)))?
                ))
            };
            Parameter::ALL
                .iter()
                .filter(|parameter| parameter.section() == section)
                .filter_map(line)
                .collect()
        };
        let grades = toml::Value::from(self.grades.clone());
        let mut lines = vec![
            format!("format = {}\n", KIND.format),
            text_line("material", self.material.as_ref()),
            if self.grades.is_empty() {
                String::new()
            } else {
                format!("grades = {grades}\n")
            },
            text_line(
                "calibration",
                self.calibration.as_ref().map(|path| path.display()),
            ),
            numbers("top"),
            format!("\n[tool]\n{}", numbers("tool")),
            text_line("kind", self.tool.kind),
            text_line("shape", self.tool.shape),
            format!("\n[cut]\n{}", numbers("cut")),
            text_line("direction", self.cut.direction),
            text_line("coolant", self.cut.coolant),
            text_line("operation", self.cut.operation),
            text_line("speed_at", self.cut.speed_at),
            "\n[grid]\n".to_owned(),
        ];
        lines.extend(self.grid.axes.iter().map(|axis| format!("{axis}\n")));
        let sample = |name, points, seed| {
            format!("sampling = \"{name}\"\npoints = {points}\nseed = {seed}\n")
        };
        lines.push(match &self.grid.sampling {
            Sampling::Full => String::new(),
            Sampling::LatinHypercube { points, seed } => sample("latin-hypercube", points, seed),
            Sampling::Sobol { points, seed } => sample("sobol", points, seed),
            Sampling::Table(path) => text_line("table", Some(path.display())),
        });
        lines.concat()
    }
}

fn text_line(key: &str, value: Option<impl Display>) -> String {
    let line = |value: String| format!("{key} = {}\n", toml::Value::from(value));
    value
        .map(|value| line(value.to_string()))
        .unwrap_or_default()
}
