//! A material and a grade, ready to cut.

use crate::belief::NINETY_PERCENT;
use crate::card::MaterialLife;
use crate::kernel::{self, Batch};
use crate::law::LifeLaw;
use crate::quadrature::{Node, gauss_legendre};
use crate::zone::Pairing;
use crate::{
    Grade, LifeBelief, LifeConstants, Material, OperatingPoint, Performance, Status, Tool,
    ToolKind, VectorLevel,
};

const WEAR_NODES: usize = 5;
const CORNER_ELEMENTS: usize = 4;
/// The life by wear alone in the standard cut, at the speed and the hardness of a material's class.
const STANDARD_LIFE_MIN: f64 = 60.0;
/// Solid carbide tools end at about one inch.
const LARGEST_SOLID_MM: f64 = 26.0;
/// The standard deviation of ln(load) between shops, before any measurement. Two laboratories differ
/// by a quarter in the same steel. Estimated.
const LOAD_DOUBT: f64 = 0.25;

/// Computes life and loads for one work material and one tool grade.
#[derive(Clone, Debug)]
pub struct Simulator {
    material: Material,
    grade: Grade,
    pub(crate) level: VectorLevel,
    pub(crate) pairing: Pairing,
    pub(crate) law: LifeLaw,
    pub(crate) wear_nodes: Vec<Node>,
    pub(crate) edge_nodes: Vec<Node>,
    pub(crate) belief: LifeBelief,
    pub(crate) cutting_force_factor: f64,
    pub(crate) thrust_force_factor: f64,
    load_doubt: f64,
}

impl Simulator {
    /// An uncalibrated simulator.
    pub fn new(material: Material, grade: Grade) -> Self {
        Self::with_constants(material, grade, LifeConstants::built_in())
    }

    /// The same with other constants in the general law of life.
    #[doc(hidden)]
    pub fn with_constants(material: Material, grade: Grade, constants: &LifeConstants) -> Self {
        let mut law = LifeLaw::new(&material, &grade, constants);
        if let Some(life) = material.life.filter(|_| law.general.is_some()) {
            law.wear.log_coefficient += Self::log_wear_level(&material, life, constants);
        }
        Self::with_law(material, grade, law)
    }

    fn with_law(material: Material, grade: Grade, law: LifeLaw) -> Self {
        Self {
            level: VectorLevel::best(),
            pairing: law.pairing(&material, &grade),
            law,
            wear_nodes: law.wear_nodes(WEAR_NODES),
            edge_nodes: gauss_legendre(CORNER_ELEMENTS),
            belief: LifeBelief::uncalibrated(&material, law.doubt()),
            cutting_force_factor: 1.0,
            thrust_force_factor: 1.0,
            load_doubt: LOAD_DOUBT,
            material,
            grade,
        }
    }

    /// ln Cw, such that the standard cut wears the standard grade out in 60 min, at the speed and the
    /// hardness of the material's class and with its usual coolant.
    fn log_wear_level(material: &Material, life: MaterialLife, constants: &LifeConstants) -> f64 {
        let (grade, class) = (Grade::standard(), constants.of(life.class));
        let law = LifeLaw::general(material, life, &grade, constants);
        let mut point = material.standard_cut();
        point.cut.vc_m_min = class.speed_m_min * life.machinability;
        (point.cut.hardness_hv, point.cut.coolant) =
            (Some(class.hardness_hv), life.class.usual_coolant());
        libm::log(
            kernel::wear_life_min(&Self::with_law(material.clone(), grade, law), &point)
                / STANDARD_LIFE_MIN,
        )
    }

    /// The numbers of the chip zone in a continuous cut, where an edge has time to build up.
    pub(crate) fn continuous_pairing(&self) -> Pairing {
        Pairing {
            work: self.material.laws,
            ..self.pairing
        }
    }

    /// Whether the life follows the reference method's law, in which a tool only wears.
    pub fn follows_reference_law(&self) -> bool {
        self.law.general.is_none()
    }

    /// The tool's own kind. If it states none, a carbide tool of more than 26 mm has inserts.
    #[inline]
    pub fn kind_of(&self, tool: &Tool) -> ToolKind {
        let has_inserts = tool.diameter_mm > LARGEST_SOLID_MM && !self.grade.is_steel();
        tool.kind.unwrap_or(if has_inserts {
            ToolKind::Insert
        } else {
            ToolKind::Solid
        })
    }

    /// The feed per tooth that loads the edge as much as tool makers usually do, for this point's tool,
    /// depths and hardness. It is lower if real tests chipped early, and `None` under the reference law.
    pub fn usual_feed_mm(&self, point: &OperatingPoint) -> Option<f64> {
        kernel::usual_feed_mm(self, point)
    }

    /// The same cards without any calibration.
    pub fn uncalibrated(&self) -> Self {
        Self {
            belief: LifeBelief::uncalibrated(&self.material, self.law.doubt()),
            cutting_force_factor: 1.0,
            thrust_force_factor: 1.0,
            load_doubt: LOAD_DOUBT,
            ..self.clone()
        }
    }

    /// Sets the standard deviation of ln(load) that measurements have left.
    pub fn with_load_doubt(mut self, standard_deviation: f64) -> Self {
        self.load_doubt = standard_deviation;
        self
    }

    /// The 90 % interval of a real force, torque or power whose simulated value is `load`.
    pub fn load_interval(&self, load: f64) -> [f64; 2] {
        [-1.0, 1.0].map(|side| load * libm::exp(side * NINETY_PERCENT * self.load_doubt))
    }

    /// The work material.
    pub fn material(&self) -> &Material {
        &self.material
    }

    /// The tool grade.
    pub fn grade(&self) -> &Grade {
        &self.grade
    }

    /// What is known of the gap between the physics' lives and real ones.
    pub fn belief(&self) -> &LifeBelief {
        &self.belief
    }

    /// Corrects lives and their intervals by `belief`.
    pub fn with_belief(mut self, belief: LifeBelief) -> Self {
        self.belief = belief;
        self
    }

    /// Scales the force along the speed (and so torque and power) and the forces across it.
    /// Temperatures and life stay as they are.
    pub fn with_force_factors(mut self, cutting: f64, thrust: f64) -> Self {
        (self.cutting_force_factor, self.thrust_force_factor) = (cutting, thrust);
        self
    }

    /// The factors of [`Self::with_force_factors`].
    pub fn force_factors(&self) -> [f64; 2] {
        [self.cutting_force_factor, self.thrust_force_factor]
    }

    /// Uses other numbers of corner elements and of Gauss nodes in wear, each from 1 to 64.
    pub fn with_resolution(mut self, corner_elements: usize, wear_nodes: usize) -> Self {
        self.edge_nodes = gauss_legendre(corner_elements.clamp(1, 64));
        self.wear_nodes = self.law.wear_nodes(wear_nodes.clamp(1, 64));
        self
    }

    /// Uses another instruction set than the widest.
    pub fn with_vector_level(mut self, level: VectorLevel) -> Self {
        self.level = level;
        self
    }

    /// Life and mean loads of one point.
    pub fn evaluate(&self, point: &OperatingPoint) -> Result<Performance, Status> {
        let mut results = Vec::with_capacity(1);
        self.run(
            VectorLevel::SCALAR,
            std::slice::from_ref(point),
            &mut results,
        );
        results[0]
    }

    /// Appends to `results` what [`Self::evaluate`] gives for each point, bit for bit, many times
    /// faster. Returns the number of chip-zone iterations run, a measure of the work done.
    pub fn evaluate_many(
        &self,
        points: &[OperatingPoint],
        results: &mut Vec<Result<Performance, Status>>,
    ) -> u64 {
        self.run(self.level, points, results)
    }

    fn run(
        &self,
        level: VectorLevel,
        points: &[OperatingPoint],
        results: &mut Vec<Result<Performance, Status>>,
    ) -> u64 {
        let mut iterations = 0;
        results.reserve(points.len());
        level.run(Batch {
            simulator: self,
            points,
            results,
            iterations: &mut iterations,
        });
        iterations
    }
}
