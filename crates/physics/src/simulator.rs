//! A material and a grade, ready to cut.

use crate::kernel::Batch;
use crate::quadrature::{Node, gauss_legendre};
use crate::zone::Pairing;
use crate::{Grade, LifeBelief, Material, OperatingPoint, Performance, Status, VectorLevel};

const WEAR_NODES: usize = 5;
const CORNER_ELEMENTS: usize = 4;

/// Computes life and loads for one work material and one tool grade.
#[derive(Clone, Debug)]
pub struct Simulator {
    material: Material,
    grade: Grade,
    level: VectorLevel,
    pub(crate) pairing: Pairing,
    pub(crate) wear_nodes: Vec<Node>,
    pub(crate) edge_nodes: Vec<Node>,
    pub(crate) belief: LifeBelief,
    pub(crate) cutting_force_factor: f64,
    pub(crate) thrust_force_factor: f64,
}

impl Simulator {
    /// An uncalibrated simulator.
    pub fn new(material: Material, grade: Grade) -> Self {
        Self {
            level: VectorLevel::best(),
            pairing: Pairing {
                work: material.laws,
                tool: grade.laws,
            },
            wear_nodes: gauss_legendre(WEAR_NODES),
            edge_nodes: gauss_legendre(CORNER_ELEMENTS),
            belief: LifeBelief::uncalibrated(&material.standard_cut()),
            cutting_force_factor: 1.0,
            thrust_force_factor: 1.0,
            material,
            grade,
        }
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
        self.wear_nodes = gauss_legendre(wear_nodes.clamp(1, 64));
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
