//! The results may change only together with the model's revision.

use chipload_physics::{
    Coolant, Cut, Direction, Grade, MODEL_REVISION, Material, OperatingPoint, Simulator, Tool,
};

/// A digest of the results of each revision, from 1. Never change an entry: add one, and raise
/// `MODEL_REVISION`. A change to a built-in card needs a new revision too.
const DIGESTS: [u64; MODEL_REVISION as usize] = [0xc84c_8e0d_87d1_f3a1, 0xf4e5_f744_bca1_ff18];

fn points(material: &Material) -> Vec<OperatingPoint> {
    let shoulder = material.standard_cut();
    let vc_m_min = shoulder.cut.vc_m_min;
    let mut ball = OperatingPoint::new(Tool::new(6.0, 2), Cut::new(0.5 * vc_m_min, 0.01, 0.4, 0.3));
    (
        ball.tool.corner_radius_mm,
        ball.cut.direction,
        ball.cut.coolant,
    ) = (3.0, Direction::Up, Coolant::Mist);
    let mut face = OperatingPoint::new(
        Tool::new(63.0, 5),
        Cut::new(0.2 * vc_m_min, 0.25, 2.0, 40.0),
    );
    (
        face.tool.lead_angle_deg,
        face.cut.direction,
        face.cut.coolant,
    ) = (45.0, Direction::Centred, Coolant::Flood);
    vec![shoulder, ball, face]
}

#[test]
fn results_are_those_of_this_revision() {
    let mut digest = 0_u64;
    for material in Material::all_built_in() {
        for grade in Grade::all_built_in() {
            let mut results = Vec::new();
            Simulator::new(material.clone(), grade.clone())
                .evaluate_many(&points(material), &mut results);
            for result in results.into_iter().flatten() {
                let [low_min, high_min] = result.life_interval_min;
                let loads = [
                    result.fresh.torque_mean_nm,
                    result.worn.torque_mean_nm,
                    result.worn.temperature_cutting_c,
                ];
                for value in [result.life_min, result.contact_life_min, low_min, high_min]
                    .into_iter()
                    .chain(loads)
                {
                    digest = (digest ^ value.to_bits())
                        .wrapping_mul(0x100_0000_01b3)
                        .rotate_left(5);
                }
            }
        }
    }
    assert_eq!(
        Some(&digest),
        DIGESTS.last(),
        "the results have changed: raise MODEL_REVISION, and add {digest:#x}"
    );
}
