//! `chipload orthogonal`.

use std::path::Path;

use chipload::job::{Bounds, Parameter};
use chipload::physics::{OrthogonalCut, load_grade, load_material};
use chipload::units::Dimension::*;

use crate::cli::console::Console;
use crate::cli::failure::Result;
use crate::cli::flags::{hardness, parameter, quantity};

/// Simulate the chip zone alone, in a dry continuous cut
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  chipload orthogonal --material C45 --vc 200 --h 0.15 --rake -7 --edge-radius 20um"
)]
pub(crate) struct Args {
    /// Work material: a card's name, or the path of your own card
    #[arg(long)]
    material: String,

    /// Hardness of the work, as "38 HRC", "250 HB", "300 HV", "95 HRB" or "1100 MPa"
    #[arg(long, value_parser = hardness)]
    hardness: Option<(Parameter, f64)>,
    /// Cutting speed, m/min
    #[arg(long, value_parser = parameter(Parameter::Vc))]
    vc: f64,

    /// Uncut chip thickness, mm
    #[arg(long, value_parser = quantity(Length, Bounds::between(1e-6, 100.0)))]
    h: f64,

    /// Rake angle normal to the edge, degrees
    #[arg(long, value_parser = parameter(Parameter::Rake))]
    rake: f64,

    /// Radius of the cutting edge, mm
    #[arg(long, value_parser = parameter(Parameter::EdgeRadius))]
    edge_radius: f64,

    /// Width of cut, mm
    #[arg(long, default_value = "1", value_parser = quantity(Length, Bounds::between(1e-6, 10_000.0)))]
    width: f64,

    /// Flank wear, mm
    #[arg(long, default_value = "0", value_parser = quantity(Length, Bounds::between(0.0, 5.0)))]
    vb: f64,

    /// Tool grade: a card's name, or the path of your own card
    #[arg(long, default_value = "carbide")]
    grade: String,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let material = load_material(&args.material, Path::new(&args.material))?;
    let grade = load_grade(&args.grade, Path::new(&args.grade))?;
    let mut cut = OrthogonalCut::new(args.vc, args.h, args.rake, args.edge_radius);
    (cut.width_mm, cut.vb_mm) = (args.width, args.vb);
    cut.hardness_hv = args.hardness.map(|(parameter, value)| {
        if parameter == Parameter::Hardness {
            value
        } else {
            material.hardness_hv_of_strength(value)
        }
    });
    console.answer(&chipload::orthogonal(material, grade, cut)?, &[])
}
