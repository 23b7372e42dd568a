//! The simulator's forces against each measured set.

use std::f64::consts::{PI, TAU};
use std::path::Path;

use chipload_io::{Job, Table, TableOptions};
use chipload_physics::{Cut, LifeConstants, OperatingPoint, OrthogonalCut, Simulator, Tool};
use chipload_study::{RealTestOptions, RealTests};
use itertools::Itertools;

use crate::data::{Cards, Result, outside, records};
use crate::statistics::geometric_mean;

fn simulator(material: &str) -> Simulator {
    Cards::new(material, "carbide").simulator(LifeConstants::built_in())
}

/// The baseline for a cutting force: Kienzle's law with the card's catalogue constants, in N/mm.
fn kienzle_n_mm(simulator: &Simulator, h_mm: f64) -> f64 {
    let catalogue = simulator.material().catalogue();
    catalogue
        .kc11_mpa
        .zip(catalogue.mc)
        .map_or(f64::NAN, |(kc11_mpa, mc)| kc11_mpa * h_mm.powf(1.0 - mc))
}

/// Its mean over the half turn of a slot.
fn kienzle_in_slot(simulator: &Simulator, fz_mm: f64, weight: fn(f64) -> f64) -> f64 {
    crate::statistics::mean(
        (0..90)
            .map(|step| (f64::from(step) + 0.5) * PI / 90.0)
            .map(|angle| kienzle_n_mm(simulator, fz_mm * angle.sin()) * weight(angle)),
    )
}

fn print(label: &str, ratios: impl IntoIterator<Item = f64>) {
    if let Some((low, high)) = ratios.into_iter().minmax().into_option() {
        println!("{label:52}{low:6.2} to {high:.2}");
    }
}

pub(crate) fn score() -> Result<()> {
    println!("\nOrthogonal cuts, to which the cards are fitted: mean error in %");
    orthogonal("c45_orthogonal.csv", "C45", 0.039)?;
    orthogonal("ti6al4v_orthogonal.csv", "Ti6Al4V", 0.03)?;
    orthogonal("in718_orthogonal.csv", "Inconel 718", 0.03)?;
    println!("\nOther force sets: simulated over measured");
    aluminium_slot()?;
    titanium_regression()?;
    bench_mill()?;
    worn_turning_tool()
}

fn orthogonal(file: &str, material: &str, edge_radius_mm: f64) -> Result<()> {
    let Some(path) = outside(file) else {
        return Ok(());
    };
    let job = Job::parse(
        &format!("material = '{material}'\ntool = {{ rake = 0, edge_radius = {edge_radius_mm} }}"),
        Path::new(file),
    )?;
    let report = RealTests::read(
        &Table::read(&path, &TableOptions::default())?,
        &job,
        &RealTestOptions::default(),
    )?
    .validate(None)?;
    println!(
        "{material:14}{}",
        report
            .errors
            .iter()
            .map(|error| format!("{} {:.1}", error.quantity, error.mean_error_pct))
            .join(", ")
    );
    Ok(())
}

fn aluminium_slot() -> Result<()> {
    let (simulator, mut tool) = (simulator("7075-T6"), Tool::new(25.0, 2));
    tool.helix_deg = 45.0;
    let mut ratios = Vec::new();
    for row in records("forces/aluminium_slot_means.csv")? {
        let (fz_mm, ap_mm) = (row.required("fz_mm")?, row.required("ap_mm")?);
        let cut = Cut::new(
            PI * 25.0 * row.required("n_rpm")? / 1000.0,
            fz_mm,
            ap_mm,
            25.0,
        );
        let loads = simulator.revolution(&OperatingPoint::new(tool, cut), 0.0)?;
        let normal_n = row.required("f_normal_mean_n")?;
        ratios.push([
            loads.force_y_mean_n / normal_n,
            loads.force_x_mean_n / row.required("f_feed_mean_n")?,
            loads.force_z_mean_n / row.required("f_axial_mean_n")?,
            ap_mm * kienzle_in_slot(&simulator, fz_mm, f64::sin) / normal_n,
        ]);
    }
    for (index, force) in [
        "normal force",
        "feed force",
        "axial force",
        "normal force by Kienzle",
    ]
    .iter()
    .enumerate()
    {
        print(
            &format!("Aluminium slot, {force}"),
            ratios.iter().map(|row| row[index].abs()),
        );
    }
    Ok(())
}

/// The measured forces are those of the shear-plane model that their authors fitted.
fn titanium_regression() -> Result<()> {
    let (simulator, rows) = (
        simulator("Ti6Al4V"),
        records("forces/ti6al4v_rake_regression.csv")?,
    );
    let mut ratios = Vec::new();
    for (rake_deg, h_mm) in [0.0_f64, 5.0, 10.0, 15.0]
        .into_iter()
        .cartesian_product([0.02_f64, 0.05, 0.1])
    {
        let at_rake = rows.iter().map(|row| {
            Ok(row.required("constant")? + rake_deg * row.required("per_degree_of_rake")?)
        });
        let [
            stress_mpa,
            friction_deg,
            ratio,
            exponent,
            edge_cutting,
            edge_feed,
        ] = at_rake.collect::<Result<Vec<f64>>>()?[..]
        else {
            return Ok(());
        };
        let (rake, chip_ratio) = (rake_deg.to_radians(), ratio * h_mm.powf(exponent));
        let (shear, resultant) = (
            (chip_ratio * rake.cos()).atan2(1.0 - chip_ratio * rake.sin()),
            friction_deg.to_radians() - rake,
        );
        let size_n = stress_mpa * h_mm / (shear.sin() * (shear + resultant).cos());
        let (cutting_n, feed_n) = (
            size_n * resultant.cos() + edge_cutting,
            size_n * resultant.sin() + edge_feed,
        );
        let zone = simulator.orthogonal(&OrthogonalCut::new(30.0, h_mm, rake_deg, 0.01))?;
        ratios.push([
            zone.cutting_force_n / cutting_n,
            zone.feed_force_n / feed_n,
            kienzle_n_mm(&simulator, h_mm) / cutting_n,
        ]);
    }
    for (index, force) in ["cutting force", "feed force", "cutting force by Kienzle"]
        .iter()
        .enumerate()
    {
        print(
            &format!("Ti6Al4V at rake 0 to 15 deg, {force}"),
            ratios.iter().map(|row| row[index]),
        );
    }
    Ok(())
}

/// A slot at 1900 rpm and fz 0.03 mm. Its mean tangential force is (2/π)·Ktc·fz + Kte.
fn bench_mill() -> Result<()> {
    const FZ_MM: f64 = 0.03;
    for row in records("forces/bench_mill_coefficients.csv")? {
        let material = match row.text("material") {
            "alu" => "6061-T6",
            "lcs" => "1018",
            "ss" => "304",
            card => card,
        };
        let (simulator, diameter_mm) = (simulator(material), row.required("d_mm")?);
        let point = OperatingPoint::new(
            Tool::new(diameter_mm, 3),
            Cut::new(PI * diameter_mm * 1.9, FZ_MM, 1.5, diameter_mm),
        );
        let simulated_n_mm = simulator.evaluate(&point)?.fresh.torque_mean_nm * 2000.0
            / (diameter_mm * 1.5 * 3.0 * PI / TAU);
        let measured_n_mm =
            2.0 / PI * row.required("ktc_n_mm2")? * FZ_MM + row.required("kte_n_mm")?;
        println!(
            "{:52}{:6.2}, by Kienzle {:.2}",
            format!("Bench mill, torque in {material}"),
            simulated_n_mm / measured_n_mm,
            kienzle_in_slot(&simulator, FZ_MM, |_| 1.0) / measured_n_mm
        );
    }
    Ok(())
}

/// The chip lies on the nose radius, so it is taken as an even one along the arc in contact.
fn worn_turning_tool() -> Result<()> {
    const NOSE_MM: f64 = 0.4;
    let (simulator, mut ratios) = (simulator("H13"), Vec::new());
    for row in records("forces/h13_turning_against_wear.csv")? {
        let (feed_mm, ap_mm) = (row.required("f_mm_rev")?, row.required("ap_mm")?);
        let arc_mm = NOSE_MM * (1.0 - ap_mm.min(NOSE_MM) / NOSE_MM).acos()
            + (ap_mm - NOSE_MM).max(0.0)
            + 0.5 * feed_mm;
        let mut cut = OrthogonalCut::new(
            row.required("vc_m_min")?,
            feed_mm * ap_mm / arc_mm,
            6.0,
            0.03,
        );
        (cut.width_mm, cut.vb_mm, cut.hardness_hv) = (arc_mm, row.required("vb_mm")?, Some(200.0));
        ratios.push((
            row.text("vb_mm").to_owned(),
            simulator.orthogonal(&cut)?.cutting_force_n / row.required("fc_n")?,
        ));
    }
    for (vb_mm, ratios) in ratios
        .into_iter()
        .into_group_map()
        .into_iter()
        .sorted_by(|a, b| a.0.cmp(&b.0))
    {
        println!(
            "{:52}{:6.2}",
            format!("H13 turning, cutting force at VB {vb_mm} mm"),
            geometric_mean(ratios)
        );
    }
    Ok(())
}
