//! Chip formation: friction on the rake face sets the shear angle, and that sets the force.

use super::{Conditions, Temperatures};
use crate::card::MaterialLaws;
use crate::lanes::{Lanes, Register};

// Constants shared by all materials. All are estimates; docs/model.md gives the reasons.

/// −dβ/dω, between Merchant's ½ and Lee and Shaffer's 1.
const SHEAR_ANGLE_SLOPE: f64 = 0.75;
/// The shear angle of a chip that is only pushed up ahead of the edge.
const LEAST_SHEAR_ANGLE_RAD: f64 = 8_f64.to_radians();
/// dη/dγ: a sharper rake lowers the pressure but not the sticking friction.
const FRICTION_PER_RAKE: f64 = 0.4;
/// The rake that a vanishing chip meets on the round edge.
const PLOUGHING_RAKE_RAD: f64 = -50_f64.to_radians();
/// The height of the round edge that steers the chip, in edge radii.
const STEERING_HEIGHT: f64 = 0.3;
/// The share of the friction that survives softening.
const SOFT_FRICTION_SHARE: f64 = 0.3;
/// The homologous temperature at which a built-up edge is half gone.
const BUILT_UP_EDGE_END: f64 = 0.33;
/// A built-up edge is a body under the chip: with a chip this thin, half of its effect is left.
const BUILT_UP_EDGE_CHIP_MM: f64 = 0.05;

/// The rake angle that the chip meets, and the room that it leaves for a built-up edge.
pub(super) struct Wedge<R> {
    rake_rad: Lanes<R>,
    sin: Lanes<R>,
    cos: Lanes<R>,
    /// B·a²/(a² + (0.05 mm)²)
    built_up: Lanes<R>,
}

impl<R: Register> Wedge<R> {
    /// γₑ = γ + (γ₀ − γ)·0.3ρ/(a + 0.3ρ), which tends to the ploughing rake γ₀ in a thin chip.
    #[inline(always)]
    pub(super) fn new(work: &MaterialLaws, conditions: &Conditions<R>) -> Self {
        let round_mm = conditions.edge_radius_mm * STEERING_HEIGHT;
        let round_share = round_mm / (conditions.thickness_mm + round_mm);
        let rake_rad =
            conditions.rake_rad + (PLOUGHING_RAKE_RAD - conditions.rake_rad) * round_share;
        let (sin, cos) = rake_rad.sin_cos();
        let squared_mm2 = conditions.thickness_mm.squared();
        let built_up = squared_mm2 * work.built_up_edge
            / (squared_mm2 + BUILT_UP_EDGE_CHIP_MM * BUILT_UP_EDGE_CHIP_MM);
        Self {
            rake_rad,
            sin,
            cos,
            built_up,
        }
    }
}

/// The shear plane and the rake face.
#[derive(Clone, Copy)]
pub(crate) struct Chip<R> {
    /// β
    pub(crate) shear_angle_rad: Lanes<R>,
    /// τ
    pub(crate) shear_stress_mpa: Lanes<R>,
    /// ε = cot β + tan(β − γ)
    pub(crate) strain: Lanes<R>,
    /// Kl = cos(β − γ)/sin β
    pub(crate) compression: Lanes<R>,
    /// l₁ = 2a/sin β
    pub(crate) contact_mm: Lanes<R>,
    /// R·cos ω
    pub(crate) cutting_n_mm: Lanes<R>,
    /// R·sin ω
    pub(crate) thrust_n_mm: Lanes<R>,
    /// F₁ = R·sin η
    pub(crate) friction_n_mm: Lanes<R>,
    /// P₁ = R·cos η
    pub(crate) normal_n_mm: Lanes<R>,
    /// dη/dT₁, with which the heat balance anticipates softening.
    pub(super) friction_rad_per_c: Lanes<R>,
}

impl<R: Register> Chip<R> {
    /// ω = η − γ,  R = τ·a/(sin β·cos(β + ω)),  τ = k·σB(Td)
    #[inline(always)]
    pub(super) fn new(
        work: &MaterialLaws,
        conditions: &Conditions<R>,
        wedge: &Wedge<R>,
        temperatures: &Temperatures<R>,
    ) -> Self {
        let thickness_mm = conditions.thickness_mm;
        let (seizure_rad, friction_rad_per_c) = seizure(work, wedge, temperatures.rake_c);
        let friction_rad = (seizure_rad + wedge.rake_rad * FRICTION_PER_RAKE).clamp(0.0, 1.2);
        let resultant_rad = friction_rad - wedge.rake_rad;
        let shear_angle_rad = shear_angle_rad(work, resultant_rad);
        // Keeps β + ω below 85° whatever a card says.
        let friction_rad = friction_rad.min(1.48 + wedge.rake_rad - shear_angle_rad);

        let (sin_shear, cos_shear) = shear_angle_rad.sin_cos();
        let (sin_friction, cos_friction) = friction_rad.sin_cos();
        let cos_shear_rake = cos_shear * wedge.cos + sin_shear * wedge.sin;
        let sin_shear_rake = sin_shear * wedge.cos - cos_shear * wedge.sin;
        let cos_shear_resultant = cos_shear_rake * cos_friction - sin_shear_rake * sin_friction;

        let shear_stress_mpa = work.strength_mpa(temperatures.shear_c)
            * work.shear_strength_ratio
            * conditions.hardening.shear;
        let inverse = 1.0 / (sin_shear * cos_shear_rake * cos_shear_resultant);
        let per_sin_shear = inverse * cos_shear_rake * cos_shear_resultant;
        let resultant_n_mm = shear_stress_mpa * thickness_mm * inverse * cos_shear_rake;
        let friction_n_mm = resultant_n_mm * sin_friction;
        let normal_n_mm = resultant_n_mm * cos_friction;
        Self {
            shear_angle_rad,
            shear_stress_mpa,
            strain: wedge.cos * inverse * cos_shear_resultant,
            compression: cos_shear_rake * per_sin_shear,
            contact_mm: 2.0 * thickness_mm * per_sin_shear,
            cutting_n_mm: normal_n_mm * wedge.cos + friction_n_mm * wedge.sin,
            thrust_n_mm: friction_n_mm * wedge.cos - normal_n_mm * wedge.sin,
            friction_n_mm,
            normal_n_mm,
            friction_rad_per_c,
        }
    }
}

/// β = C − 0.75·ω, bent along a hyperbola so that it never falls below β₀:
/// β = β₀ + (x + √(x² + β₀²))/2, with x = C − 0.75·ω − β₀.
#[inline(always)]
fn shear_angle_rad<R: Register>(work: &MaterialLaws, resultant_rad: Lanes<R>) -> Lanes<R> {
    const LEAST: f64 = LEAST_SHEAR_ANGLE_RAD;
    let x = (work.shear_angle_constant_rad - LEAST) - resultant_rad * SHEAR_ANGLE_SLOPE;
    (LEAST + 0.5 * (x + (x.squared() + LEAST * LEAST).sqrt())).min(1.0)
}

/// The friction angle at zero rake and its slope in T₁. With x the homologous temperature and
/// S(u) = 1/(1 + u⁸):
///
/// η = η₀ · (1 − B·share·S(x/0.33)) · (0.3 + 0.7·S(x/xₛ)) · (1 − x⁴)
///
/// The factors are a built-up edge while cool, softening of the chip's underside, and melting.
#[inline(always)]
fn seizure<R: Register>(
    work: &MaterialLaws,
    wedge: &Wedge<R>,
    rake_c: Lanes<R>,
) -> (Lanes<R>, Lanes<R>) {
    let x = work.homologous(rake_c);
    let (cool, cool_slope) = if work.built_up_edge > 0.0 {
        falling_step(x, BUILT_UP_EDGE_END)
    } else {
        (x.splat(0.0), x.splat(0.0))
    };
    let (firm, firm_slope) = falling_step(x, work.friction_softening);
    let built_up = wedge.built_up;
    let bare = 1.0 - cool * built_up;
    let strong = SOFT_FRICTION_SHARE + firm * (1.0 - SOFT_FRICTION_SHARE);
    let solid = 1.0 - x.squared().squared();
    let slope = (firm_slope * (1.0 - SOFT_FRICTION_SHARE) * bare - cool_slope * built_up * strong)
        * solid
        - 4.0 * x * x.squared() * bare * strong;
    (
        bare * strong * solid * work.friction_angle_rad,
        slope * (work.friction_angle_rad * work.homologous_per_c),
    )
}

/// S = 1/(1 + (x/middle)⁸), and dS/dx.
#[inline(always)]
fn falling_step<R: Register>(x: Lanes<R>, middle: f64) -> (Lanes<R>, Lanes<R>) {
    let u = x * (1.0 / middle);
    let seventh = u * u.squared() * u.squared().squared();
    let step = 1.0 / (1.0 + seventh * u);
    (step, seventh * step.squared() * (-8.0 / middle))
}
