//! The flags that override a job's material, tool and cut.

use std::path::{Path, PathBuf};

use chipload::job::{Coolant, Direction, Overrides, Parameter, Shape};
use chipload::{Input, Job};

use crate::failure::Result;
use crate::flags::parameter;

/// The flags that choose the cards and the calibration.
#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Overriding the job")]
pub(crate) struct CardArgs {
    /// Work material: a card's name, or the path of your own card
    #[arg(long)]
    material: Option<String>,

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
            $($(#[$about])* #[arg(long, value_parser = parameter(Parameter::$parameter))] $field: Option<f64>,)+
        }

        impl Numbers {
            fn given(&self) -> impl Iterator<Item = (Parameter, f64)> {
                let all = [$((Parameter::$parameter, self.$field)),+];
                all.into_iter().filter_map(|(parameter, value)| Some((parameter, value?)))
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
    /// Axial depth of cut, mm
    ap => Ap,
    /// Radial depth of cut, mm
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

    /// Take the cutter from a FreeCAD (.fctb) or Fusion (.json, .tools) file
    #[arg(long, value_name = "FILE")]
    tool: Option<PathBuf>,

    /// Which tool of that file, by number or name; `chipload tools FILE` lists them
    #[arg(long, value_name = "TOOL")]
    pick: Option<String>,

    /// flat, bull-nose, ball, round-insert or lead-angle
    #[arg(long)]
    shape: Option<Shape>,

    #[command(flatten)]
    numbers: Numbers,

    /// down, up or centred
    #[arg(long)]
    direction: Option<Direction>,

    /// dry, mist or flood
    #[arg(long)]
    coolant: Option<Coolant>,
}

impl JobArgs {
    pub(crate) fn overrides(&self) -> Overrides {
        let mut overrides = self.cards.overrides();
        (overrides.tool, overrides.pick) =
            (self.tool.as_ref().map(Input::from_path), self.pick.clone());
        (overrides.shape, overrides.direction, overrides.coolant) =
            (self.shape, self.direction, self.coolant);
        overrides.parameters.extend(self.numbers.given());
        overrides
    }

    /// The job at `path`, or an empty one, with these flags laid over it.
    pub(crate) fn job(&self, path: Option<&Path>) -> Result<Job> {
        Ok(self.overrides().over(read_job(path)?)?)
    }
}
