//! The samples along a path, as rows of a table.

use std::io::{self, Write};
use std::path::Path;

use chipload_io::{
    CsvWriter, Hdf5Writer, OutputKind, Outputs, PendingFile, Schema, Storage, StoredKind, Variable,
};
use chipload_nc::Entry;

use super::run::Run;
use super::{ProgramReport, summary};
use crate::Result;

const KIND: StoredKind = StoredKind::new("trace", 1);
const BLOCK_ROWS: usize = 1 << 14;

macro_rules! trace_point {
    ($($field:ident: $kind:ty, $unit:literal, $about:literal;)+) => {
        /// One sample along the path of a mill. Loads are those of the worn tool, and zero in the air.
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[non_exhaustive]
        pub struct TracePoint { $(#[doc = $about] pub $field: $kind,)+ }

        /// The name, the unit and the description of each column.
        const COLUMNS: &[[&str; 3]] = &[$([stringify!($field), $unit, $about]),+];

        impl TracePoint {
            fn values(&self) -> [f64; COLUMNS.len()] { [$(f64::from(self.$field)),+] }
        }
    };
}

trace_point! {
    line: u32, "", "The line of the file";
    tool: u32, "", "The number of the tool";
    x_mm: f32, "mm", "x of the tool's tip";
    y_mm: f32, "mm", "y of the tool's tip";
    z_mm: f32, "mm", "z of the tool's tip";
    ap_mm: f32, "mm", "Axial depth";
    ae_mm: f32, "mm", "Radial depth";
    force_mean_n: f32, "N", "The size of the mean force in the xy plane";
    force_peak_n: f32, "N", "The highest force in a revolution";
    torque_nm: f32, "N m", "Mean torque";
    power_kw: f32, "kW", "Mean power at the cutter";
    torque_fresh_nm: f32, "N m", "Mean torque of a new tool";
    hex_mm: f32, "mm", "The thickest chip";
    feed_mm_min: f32, "mm/min", "Table feed";
    time_min: f64, "min", "The programmed feed time up to the end of the sample";
    life_used: f64, "", "The share of this tool's life that is used by then";
    limit_share: f32, "", "The highest share of any limit";
    descends: u8, "", "1 in a ramp or a plunge, and else 0";
}

pub(super) fn points(run: &Run) -> Vec<TracePoint> {
    let starts_min: Vec<f64> = run
        .program
        .moves
        .iter()
        .scan(0.0, |sum, step| {
            Some(std::mem::replace(sum, *sum + step.time_min()))
        })
        .collect();
    let mut used = vec![0.0; run.program.tools.len()];
    let point = |stretch: super::run::Stretch| {
        let (step, sample, load) = (stretch.step, stretch.sample, stretch.load);
        let ([x_mm, y_mm, z_mm], [ap_mm, ae_mm], life_used) = (
            sample.position,
            stretch.depths_mm(),
            &mut used[usize::from(step.tool)],
        );
        *life_used += stretch.life_used();
        TracePoint {
            line: step.line,
            tool: summary::number(&run.program, step),
            x_mm,
            y_mm,
            z_mm,
            ap_mm,
            ae_mm,
            force_mean_n: load.force_mean_n,
            force_peak_n: load.force_peak_n,
            torque_nm: load.torque_nm,
            power_kw: load.power_kw,
            torque_fresh_nm: load.torque_fresh_nm,
            hex_mm: load.chip_mm,
            feed_mm_min: step.feed_mm_min as f32,
            time_min: starts_min[sample.step as usize] + step.time_min() * sample.span[1],
            life_used: *life_used,
            limit_share: load.worst.map_or(0.0, |worst| worst.excess().exp() as f32),
            descends: u8::from(matches!(sample.entry, Entry::Ramp | Entry::Plunge)),
        }
    };
    run.stretches().map(point).collect()
}

impl ProgramReport {
    /// Writes the trace as CSV, to seven figures.
    pub fn write_trace_csv(&self, output: impl Write) -> io::Result<()> {
        let mut table = CsvWriter::new(output, COLUMNS.iter().map(|column| column[0]))?;
        for point in &self.trace {
            for value in point.values() {
                let scale = 10_f64.powi(6 - value.abs().max(1e-9).log10().floor().min(6.0) as i32);
                table.number((value * scale).round() / scale);
            }
            table.end_row()?;
        }
        table.finish().map(drop)
    }

    /// Adds the trace to `outputs`: as HDF5 if `path` ends in `.h5` or `.hdf5`, and else as CSV.
    pub fn write_trace(&self, path: &Path, outputs: &mut Outputs) -> Result<()> {
        let kind = OutputKind::Plain("trace");
        let claim = outputs.claim(path, kind)?;
        if !path.extension().is_some_and(|ending| {
            ["h5", "hdf5"]
                .iter()
                .any(|known| ending.eq_ignore_ascii_case(known))
        }) {
            return Ok(outputs.write(claim, |file| self.write_trace_csv(file))?);
        }
        let rows = self.trace.len() as u64;
        let columns = COLUMNS
            .iter()
            .map(|[name, unit, about]| Variable::numbers(name, about, unit, Storage::PerRow));
        let schema = Schema::new(
            Default::default(),
            [Variable::numbers(
                "sample",
                "The number of the sample",
                "",
                Storage::Index(rows),
            )]
            .into_iter()
            .chain(columns)
            .collect(),
            0..rows,
        );
        let mut writer = Hdf5Writer::new(PendingFile::create(path)?, KIND, &schema)?;
        for block in self.trace.chunks(BLOCK_ROWS) {
            writer.append(
                &block
                    .iter()
                    .flat_map(TracePoint::values)
                    .collect::<Vec<_>>(),
            )?;
        }
        Ok(outputs.adopt(writer.finish()?, kind)?)
    }
}
