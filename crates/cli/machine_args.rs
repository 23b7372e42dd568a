//! The flags that describe the machine.

use chipload::job::Overrides;
use chipload::units::Dimension::{Power, SpindleSpeed, TableFeed, Torque};

use crate::cli::flags::positive;

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "The machine")]
pub(crate) struct MachineArgs {
    /// router, benchtop, knee-mill, vmc or hsm; or a machine file
    #[arg(long)]
    machine: Option<String>,
    /// Top spindle speed
    #[arg(long, value_name = "RPM", value_parser = positive(SpindleSpeed))]
    rpm_max: Option<f64>,
    /// Spindle power, kW
    #[arg(long, value_name = "POWER", value_parser = positive(Power))]
    power_max: Option<f64>,
    /// Spindle torque, N·m
    #[arg(long, value_name = "TORQUE", value_parser = positive(Torque))]
    torque_max: Option<f64>,
    /// Top table feed, mm/min
    #[arg(long, value_name = "FEED", value_parser = positive(TableFeed))]
    feed_max: Option<f64>,
}

impl MachineArgs {
    pub(crate) fn set_in(&self, overrides: &mut Overrides) {
        overrides.machine.clone_from(&self.machine);
        let drives = &mut overrides.drives;
        (drives.rpm_max, drives.power_max_kw) = (self.rpm_max, self.power_max);
        (drives.torque_max_nm, drives.feed_max_mm_min) = (self.torque_max, self.feed_max);
    }
}
