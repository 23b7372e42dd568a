//! Machine files, and the classes of machine that stand in for one.

use std::path::Path;

use super::choices::choices;
use super::error::Source;
use super::{Job, KIND, LIMIT_BYTES, Machine};
use crate::{Error, Result};

choices! {
    /// A kind of machine with ordinary figures, all of them estimated.
    MachineClass {
        /// A light gantry with a fast, weak spindle.
        Router = "router" | "cnc-router",
        /// A small mill that stands on a bench.
        Benchtop = "benchtop" | "bench" | "hobby",
        /// A toolroom mill of the Bridgeport kind.
        KneeMill = "knee-mill" | "bridgeport" | "toolroom",
        /// A vertical machining centre with a 40 taper.
        Vmc = "vmc" | "machining-centre" | "machining-center",
        /// A high-speed machining centre.
        Hsm = "hsm" | "high-speed",
    }
}

impl MachineClass {
    fn text(self) -> &'static str {
        match self {
            Self::Router => {
                "machine = { rpm_min = 6000, rpm_max = 24000, power_max = 1.5, torque_max = 0.6, feed_max = 5000, force_max = 150, efficiency = 0.85 }"
            }
            Self::Benchtop => {
                "machine = { rpm_min = 100, rpm_max = 5000, power_max = 0.75, torque_max = 4, feed_max = 1500, force_max = 500, efficiency = 0.8 }"
            }
            Self::KneeMill => {
                "machine = { rpm_min = 60, rpm_max = 4000, power_max = 2.2, torque_max = 40, feed_max = 1000, force_max = 1500, efficiency = 0.8 }"
            }
            Self::Vmc => {
                "machine = { rpm_max = 10000, power_max = 15, torque_max = 100, feed_max = 12000, force_max = 7000, efficiency = 0.85 }"
            }
            Self::Hsm => {
                "machine = { rpm_max = 30000, power_max = 20, torque_max = 20, feed_max = 30000, force_max = 2500, efficiency = 0.85 }"
            }
        }
    }
}

impl Machine {
    /// Takes the machine of this class, or else that in this file, in place of all that was said of it.
    pub fn named(name: &str) -> Self {
        let class = name.parse().ok();
        Self {
            class,
            file: class.is_none().then(|| name.into()),
            ..Self::default()
        }
    }

    /// A machine file holds the keys of `[machine]`, with or without that heading.
    fn parse(text: &str, path: &Path) -> Result<Self> {
        Source::read(text, path, |top, _| {
            let format = top.get("format", |entry| entry.count(1, u32::MAX.into()))?;
            KIND.check_format(path, format.unwrap_or(1) as u32)?;
            top.entry(&["name"])?;
            match top.entry(&["machine"])? {
                Some(entry) => entry.section(Self::read),
                None => Self::read(top),
            }
        })
    }

    fn or(self, other: Self) -> Self {
        Self {
            drives: self.drives.or(other.drives),
            efficiency: self.efficiency.or(other.efficiency),
            torque_curve: self.torque_curve.or(other.torque_curve),
            power_curve: self.power_curve.or(other.power_curve),
            file: None,
            class: None,
        }
    }
}

impl Job {
    /// `[machine]`, with the gaps filled from its file and its class.
    pub fn machine_in_use(&self) -> Result<Machine> {
        let (mut machine, mut class) = (self.machine.clone(), self.machine.class);
        if let Some(path) = &self.machine.file {
            let input = self.input(path);
            if input
                .path()
                .is_some_and(|path| path.extension().is_none() && !path.is_file())
            {
                return Err(Error::UnknownMachine { path: path.clone() });
            }
            let of_file = Machine::parse(&input.text(LIMIT_BYTES)?, path)?;
            if let Some(further) = &of_file.file {
                return Err(Error::UnknownMachine {
                    path: further.clone(),
                });
            }
            if of_file == Machine::default() {
                return Err(Error::EmptyMachine { path: path.clone() });
            }
            class = class.or(of_file.class);
            machine = machine.or(of_file);
        }
        match class {
            Some(class) => Ok(machine.or(Machine::parse(
                class.text(),
                Path::new("the class of machine"),
            )?)),
            None => Ok(machine),
        }
    }
}
