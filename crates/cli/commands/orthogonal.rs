//! `chipload orthogonal`.

use std::path::Path;

use chipload_io::Dimension::*;
use chipload_io::{Bounds, Parameter};
use chipload_physics::{ChipZone, OrthogonalCut, Simulator};
use chipload_study::{SetupError, load_grade, load_material};
use serde::Serialize;

use crate::console::Console;
use crate::failure::Result;
use crate::flags::{parameter, quantity};
use crate::page::Page;

/// Simulate the chip zone alone, in a dry continuous cut
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  chipload orthogonal --material C45 --vc 200 --h 0.15 --rake -7 --edge-radius 20um"
)]
pub(crate) struct Args {
    /// Work material: a card's name, or the path of your own card
    #[arg(long)]
    material: String,

    /// Cutting speed, m/min
    #[arg(long, value_parser = parameter(Parameter::Vc))]
    vc: f64,

    /// Uncut chip thickness, mm
    #[arg(long, value_parser = quantity(Length, Bounds::between(1e-6, 100.0)))]
    h: f64,

    /// Rake angle, degrees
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

#[derive(Serialize)]
struct Answer<'a> {
    material: &'a str,
    grade: &'a str,
    #[serde(flatten)]
    cut: OrthogonalCut,
    #[serde(flatten)]
    zone: ChipZone,
}

pub(crate) fn run(args: Args, console: &mut Console) -> Result {
    let material = load_material(&args.material, Path::new(&args.material))?;
    let simulator = Simulator::new(material, load_grade(&args.grade, Path::new(&args.grade))?);
    let mut cut = OrthogonalCut::new(args.vc, args.h, args.rake, args.edge_radius);
    (cut.width_mm, cut.vb_mm) = (args.width, args.vb);
    console.warn(simulator.orthogonal_cautions(&cut));
    let zone = simulator
        .orthogonal(&cut)
        .map_err(|status| SetupError::in_orthogonal(status, &cut))?;
    let answer = Answer {
        material: simulator.material().name(),
        grade: simulator.grade().name(),
        cut,
        zone,
    };
    console.answer(&answer, |page| describe(page, &answer))
}

fn describe(
    page: &mut Page,
    Answer {
        material,
        grade,
        cut,
        zone,
    }: &Answer,
) {
    page.line(format!(
        "{material} with {grade}, {} wide",
        page.quantity(cut.width_mm, Length)
    ));
    page.line("");
    let items = [
        ("cutting force", zone.cutting_force_n, Force),
        ("feed force", zone.feed_force_n, Force),
        ("specific force", zone.specific_force_mpa, Stress),
        ("chip thickness", zone.chip_thickness_mm, Length),
        ("shear angle", zone.shear_angle_deg, Angle),
        ("shear stress", zone.shear_stress_mpa, Stress),
        ("peak rake pressure", zone.rake_pressure_peak_mpa, Stress),
        ("shear plane", zone.temperature_shear_c, Temperature),
        ("rake, mean", zone.temperature_rake_c, Temperature),
        ("rake, peak", zone.temperature_rake_peak_c, Temperature),
        ("flank", zone.temperature_flank_c, Temperature),
        ("heat to the chip", 100.0 * zone.heat_share_chip, Percent),
        ("heat to the work", 100.0 * zone.heat_share_work, Percent),
        ("heat to the tool", 100.0 * zone.heat_share_tool, Percent),
    ];
    page.list(items.map(|(name, value, dimension)| (name, page.quantity(value, dimension))));
}
