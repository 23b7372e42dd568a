//! The flags that override a job's material, tool and cut.

use std::path::{Path, PathBuf};

use chipload::job::{Coolant, Direction, Overrides, Parameter, Parameters, Shape, ToolKind};
use chipload::{Input, Job};

use crate::cli::failure::Result;
use crate::cli::flags::{hardness, positive, setting};
use crate::cli::machine_args::MachineArgs;
use chipload::units::Dimension::{Length, Time, Volume};

/// The flags that choose the cards and the calibration.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Overriding the job")]
pub(crate) struct CardArgs {
    /// Work material: a card's name, or the path of your own card
    #[arg(long)]
    material: Option<String>,

    /// Hardness of the work, as "38 HRC", "250 HB", "300 HV", "95 HRB" or "1100 MPa"
    #[arg(long, value_parser = hardness)]
    hardness: Option<(Parameter, f64)>,
    /// Tool grade: a card's name, or the path of your own card
    #[arg(long)]
    grade: Option<String>,

    /// A file written by `chipload calibrate`
    #[arg(long, value_name = "FILE")]
    calibration: Option<PathBuf>,
}

impl CardArgs {
    pub(crate) fn overrides(&self) -> Overrides {
        let mut overrides = Overrides::default();
        (overrides.material, overrides.grade) = (self.material.clone(), self.grade.clone());
        overrides.parameters.extend(self.hardness);
        overrides.calibration = self.calibration.as_ref().map(Input::from_path);
        overrides
    }
}

/// The job at `path`, or an empty one.
pub(crate) fn read_job(path: Option<&Path>) -> Result<Job> {
    Ok(path.map(Job::read).transpose()?.unwrap_or_default())
}

/// Declares a flag for each number.
macro_rules! number_flags {
    ($($(#[$about:meta])* $field:ident => $parameter:ident,)+) => {
        #[derive(Clone, Debug, Default, clap::Args)]
        struct Numbers {
            $($(#[$about])* #[arg(long, value_parser = setting(Parameter::$parameter))] $field: Option<Parameters>,)+
        }

        impl Numbers {
            fn given(&self) -> impl Iterator<Item = Parameters> {
                [$(self.$field),+].into_iter().flatten()
            }
        }
    };
}

number_flags! {
    /// Cutter diameter, mm
    diameter => Diameter,
    /// Number of teeth
    #[arg(alias = "flutes")]
    teeth => Teeth,
    /// Helix angle, or an insert's axial rake, degrees
    helix => Helix,
    /// Rake angle normal to the edge, degrees
    #[arg(conflicts_with = "radial_rake")]
    rake => Rake,
    /// Radial rake angle as makers quote it, degrees, in place of --rake
    radial_rake => RadialRake,
    /// Clearance angle, degrees
    clearance => Clearance,
    /// Corner radius, mm: half the diameter for a ball end, half the insert for a round one
    corner_radius => CornerRadius,
    /// Lead angle, degrees: 90 for a square shoulder
    lead_angle => LeadAngle,
    /// Radius of the cutting edge, mm
    edge_radius => EdgeRadius,
    /// Flank wear that ends the tool's life, mm
    vb_max => VbMax,
    /// Length of the tool outside its holder, mm or as 3D
    #[arg(alias = "stick-out")]
    stickout => Stickout,
    /// Length of the cutting edges, mm or as 2D
    flute_length => FluteLength,
    /// Cutting speed, m/min
    #[arg(conflicts_with = "rpm")]
    vc => Vc,
    /// Spindle speed, in place of --vc
    rpm => Rpm,
    /// Feed per tooth, mm
    #[arg(conflicts_with = "feed")]
    fz => Fz,
    /// Table feed in mm/min, in place of --fz
    feed => Feed,
    /// Axial depth of cut, mm or as 2D
    ap => Ap,
    /// Radial depth of cut, mm or as 10%
    ae => Ae,
    /// In a centred cut, the cutter's distance from the middle, mm
    offset => Offset,
}

/// [`CardArgs`], and every value of `[tool]` and `[cut]`.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Overriding the job")]
pub(crate) struct JobArgs {
    #[command(flatten)]
    cards: CardArgs,

    /// Take the cutter from a tool library: FreeCAD, Fusion, LinuxCNC, or a vendor's table
    #[arg(long, value_name = "FILE")]
    tool: Option<PathBuf>,

    /// Which tool of that file, by place, name or number as T2; `chipload tools FILE` lists them
    #[arg(long, value_name = "TOOL")]
    pick: Option<String>,

    /// flat, bull-nose, ball, round-insert or lead-angle
    #[arg(long)]
    shape: Option<Shape>,
    /// solid or insert
    #[arg(long, value_name = "KIND")]
    tool_kind: Option<ToolKind>,

    #[command(flatten)]
    numbers: Numbers,

    /// down, up or centred
    #[arg(long)]
    direction: Option<Direction>,

    /// dry, air, mist or flood
    #[arg(long)]
    coolant: Option<Coolant>,
    /// For lives in parts: the tool's cutting time in one part, min
    #[arg(long, value_name = "TIME", value_parser = positive(Time), hide_short_help = true)]
    part_time: Option<f64>,
    /// For lives in parts: the length that the tool cuts in one part, mm
    #[arg(long, value_name = "LENGTH", value_parser = positive(Length), hide_short_help = true)]
    part_length: Option<f64>,
    /// For lives in parts: the metal that the tool removes from one part, cm³
    #[arg(long, value_name = "VOLUME", value_parser = positive(Volume), hide_short_help = true)]
    part_volume: Option<f64>,
    #[command(flatten)]
    machine: MachineArgs,
}

impl JobArgs {
    pub(crate) fn overrides(&self) -> Overrides {
        let mut overrides = self.cards.overrides();
        (overrides.tool, overrides.pick) =
            (self.tool.as_ref().map(Input::from_path), self.pick.clone());
        (overrides.shape, overrides.direction, overrides.coolant) =
            (self.shape, self.direction, self.coolant);
        self.numbers
            .given()
            .for_each(|one| overrides.parameters.overlay(&one));
        self.machine.set_in(&mut overrides);
        overrides.kind = self.tool_kind;
        let part = &mut overrides.part;
        (part.time_min, part.length_mm, part.volume_cm3) =
            (self.part_time, self.part_length, self.part_volume);
        overrides
    }

    /// The job at `path`, or an empty one, with these flags laid over it.
    pub(crate) fn job(&self, path: Option<&Path>) -> Result<Job> {
        Ok(self.overrides().over(read_job(path)?)?)
    }
}
