//! Forces, temperatures and flank wear at a milling edge.
//!
//! ```
//! use chipload_physics::{Cut, Grade, Material, OperatingPoint, Simulator, Tool};
//!
//! let steel = Material::built_in("C45").unwrap();
//! let grade = Grade::built_in("coated-carbide").unwrap();
//! let point = OperatingPoint::new(Tool::new(10.0, 4), Cut::new(180.0, 0.06, 8.0, 3.0));
//! let result = Simulator::new(steel, grade).evaluate(&point).unwrap();
//! assert!(result.worn.torque_mean_nm > result.fresh.torque_mean_nm);
//! ```
//!
//! Names at the API carry their unit. Inside the kernel everything is in mm, s, N and °C, so a
//! stress is in MPa, a conductivity in W/(m K) and a heat capacity ρc in MJ/(m³ K).

mod belief;
mod card;
mod caution;
mod edge;
mod engagement;
mod failure;
mod kernel;
mod lanes;
mod law;
mod learning;
mod orthogonal;
mod point;
mod posterior;
mod quadrature;
mod revolution;
mod simulator;
mod status;
mod stepping;
mod track;
mod wear;
mod zone;

pub use belief::{LifeBelief, Sensitivity};
pub use card::{
    CardError, CardProblem, Catalogue, Grade, LifeConstants, Material, MaterialClass,
    STEEL_MODULUS_GPA,
};
pub use caution::Caution;
pub use kernel::{Failure, Loads, Performance};
pub use lanes::VectorLevel;
pub use learning::{LifeEvidence, RelatedTests};
pub use orthogonal::{ChipZone, OrthogonalCut};
pub use point::{Coolant, Cut, Direction, OperatingPoint, SpeedAt, Tool, ToolKind};
pub use revolution::{ForceSample, Revolution};
pub use simulator::Simulator;
pub use status::Status;

/// The revision of the equations. It rises whenever the same cards and the same cut give other
/// bits, so that results of two revisions are never mixed in one sweep.
pub const MODEL_REVISION: u32 = 2;
