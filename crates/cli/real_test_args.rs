//! The flags shared by the commands that read real tests.

use std::path::Path;

use chipload::Job;
use chipload::calibration::{RealTestOptions, RealTests};
use chipload::models::TimeBasis;
use chipload::units::Dimension::{Length, Time};

use crate::cli::data_args::named;
use crate::cli::failure::Result;
use crate::cli::flags::positive;
use crate::cli::table_args::TableArgs;

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Reading the table")]
pub(crate) struct RealTestArgs {
    /// The clock that the table's lives are on
    #[arg(long, default_value_t, value_name = "CLOCK", value_parser = named(TimeBasis::ALL, TimeBasis::name))]
    time_basis: TimeBasis,

    /// For wear readings in passes: the machine time of one pass, min
    #[arg(long, value_name = "TIME", value_parser = positive(Time), conflicts_with = "pass_length")]
    pass_time: Option<f64>,

    /// For wear readings in passes: the length of one pass, mm
    #[arg(long, value_name = "LENGTH", value_parser = positive(Length))]
    pass_length: Option<f64>,

    /// For orthogonal cuts: the width of the cut in mm, if the table has none
    #[arg(long, value_name = "LENGTH", value_parser = positive(Length))]
    width: Option<f64>,

    #[command(flatten)]
    pub(crate) table: TableArgs,
}

impl RealTestArgs {
    pub(crate) fn options(&self) -> RealTestOptions {
        let mut options = RealTestOptions::default();
        (options.time_basis, options.width_mm) = (self.time_basis, self.width);
        (options.wear.pass_time_min, options.wear.pass_length_mm) =
            (self.pass_time, self.pass_length);
        options
    }

    pub(crate) fn read(&self, path: &Path, job: &Job) -> Result<RealTests> {
        Ok(RealTests::of(
            &chipload::Input::from_path(path),
            &self.table.options(),
            job,
            &self.options(),
        )?)
    }
}
