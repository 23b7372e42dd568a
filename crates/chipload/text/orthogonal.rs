//! An orthogonal cut as text.

use chipload_io::Dimension::*;

use super::page::Page;
use crate::OrthogonalReport;

pub(crate) fn describe(
    page: &mut Page,
    OrthogonalReport {
        material,
        grade,
        cut,
        zone,
        ..
    }: &OrthogonalReport,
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
