//! Life and mean loads of a batch of points, one in each lane.

use std::f64::consts::TAU;

use serde::Serialize;

use crate::edge::{Element, Profile};
use crate::engagement::{Arc, Points};
use crate::failure::Exposure;
use crate::lanes::{Lanes, Register, Task};
use crate::zone::{Conditions, Hardening, Temperatures, Zone};
use crate::{OperatingPoint, Simulator, Status, ToolKind, belief, wear};

/// Mean loads and temperatures at one state of wear.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Loads {
    /// Mean torque over a revolution.
    pub torque_mean_nm: f64,
    /// Mean power at the cutter: torque times spindle speed.
    pub power_kw: f64,
    /// The edge's temperature at the depth ap, which governs wear.
    pub temperature_cutting_c: f64,
    /// The shear plane there.
    pub temperature_shear_c: f64,
    /// The mean over the rake contact there.
    pub temperature_rake_c: f64,
    /// The mean over the flank contact there.
    pub temperature_flank_c: f64,
}

/// What the simulator says of one operating point.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Performance {
    /// Machine time in the cut until the wear limit.
    pub life_min: f64,
    /// The part of that time in which one tooth touches the work.
    pub contact_life_min: f64,
    /// The range that should hold nine real lives in ten.
    pub life_interval_min: [f64; 2],
    /// A new tool.
    pub fresh: Loads,
    /// A tool at its wear limit.
    pub worn: Loads,
    /// The share of the edge's life that chipping takes. Flank wear takes the rest.
    pub chipping_share: f64,
}

/// What ends the life of an edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Failure {
    /// The flank wears to its limit.
    Wear,
    /// Pieces break out of the edge.
    Chipping,
}

impl Performance {
    /// The life if the edge did not chip.
    pub fn wear_life_min(&self) -> f64 {
        self.life_min / (1.0 - self.chipping_share).max(1e-12)
    }

    /// The failure that takes the larger share of the life.
    pub fn ended_by(&self) -> Failure {
        if self.chipping_share > 0.5 {
            Failure::Chipping
        } else {
            Failure::Wear
        }
    }
}

/// The life of one point by flank wear alone, without any calibration, and even in thermal overload.
pub(crate) fn wear_life_min(simulator: &Simulator, point: &OperatingPoint) -> f64 {
    let mut kernel = Kernel::new(simulator, Lanes(0.0), std::slice::from_ref(point));
    let conditions = kernel.top_conditions();
    let typical = Temperatures::typical(Lanes(0.0), &simulator.pairing.work);
    let fresh = kernel.solve_top(&conditions, Lanes(0.0), typical);
    let contact_min = kernel.contact_life_min(&conditions, &fresh).0;
    1.0 / kernel.failure_rates_per_min(contact_min)[0].0
}

pub(crate) fn usual_feed_mm(simulator: &Simulator, point: &OperatingPoint) -> Option<f64> {
    let kernel = Kernel::new(simulator, Lanes(0.0), std::slice::from_ref(point));
    let law = simulator.law.general?;
    let weakness = libm::pow(
        simulator.belief.chipping_factor().max(1.0),
        1.0 / law.shared.chipping_exponent,
    );
    Some(law.usual_feed_mm(&kernel.exposure()).0 / weakness)
}

/// Evaluates `points` into `results`, and counts the iterations of the chip zone.
pub(crate) struct Batch<'a> {
    pub(crate) simulator: &'a Simulator,
    pub(crate) points: &'a [OperatingPoint],
    pub(crate) results: &'a mut Vec<Result<Performance, Status>>,
    pub(crate) iterations: &'a mut u64,
}

impl Task for Batch<'_> {
    /// Impossible points never enter a lane, so the lanes stay full.
    #[inline(always)]
    fn run<R: Register>(self, zero: Lanes<R>) {
        let mut waiting = Vec::with_capacity(R::WIDTH);
        let mut slots = Vec::with_capacity(R::WIDTH);
        for (index, point) in self.points.iter().enumerate() {
            let checked = point.check();
            if checked.is_ok() {
                waiting.push(*point);
                slots.push(self.results.len());
            }
            self.results.push(checked.and(Err(Status::Unconverged)));
            let is_last = index + 1 == self.points.len();
            if waiting.len() == R::WIDTH || (is_last && !waiting.is_empty()) {
                let mut kernel = Kernel::new(self.simulator, zero, &waiting);
                kernel.evaluate(&slots, self.results);
                *self.iterations += kernel.iterations;
                waiting.clear();
                slots.clear();
            }
        }
    }
}

pub(crate) struct Kernel<'a, R> {
    simulator: &'a Simulator,
    points: Points<R>,
    /// The element that limits the life, and its contact arc.
    top: Element<R>,
    arc: Arc<R>,
    hardening: Hardening<R>,
    /// ln of the top element's speed in m/s.
    pub(crate) log_speed_m_s: Lanes<R>,
    /// 1 for a tool with inserts.
    inserts: Lanes<R>,
    zero: Lanes<R>,
    /// Above zero in the lanes where any zone was overloaded, or did not converge.
    overloaded: Lanes<R>,
    unconverged: Lanes<R>,
    iterations: u64,
}

/// One state of wear: the top element's temperatures, and the torque of all elements so far.
struct State<R> {
    vb_mm: Lanes<R>,
    top: Temperatures<R>,
    torque_nm: Lanes<R>,
}

impl<'a, R: Register> Kernel<'a, R> {
    #[inline(always)]
    pub(crate) fn new(simulator: &'a Simulator, zero: Lanes<R>, points: &[OperatingPoint]) -> Self {
        let hardening = Hardening::of(zero, &simulator.material().card_hardness, points);
        let inserts = zero.gather(points, |point| {
            f64::from(simulator.kind_of(&point.tool) == ToolKind::Insert)
        });
        let points = Points::new(zero, points);
        let top = points.profile.top();
        Self {
            simulator,
            arc: points.arc(&top),
            log_speed_m_s: (points.spindle_rad_s * top.radius_mm * 1e-3).ln(),
            points,
            top,
            hardening,
            inserts,
            zero,
            overloaded: zero,
            unconverged: zero,
            iterations: 0,
        }
    }

    #[inline(always)]
    pub(crate) fn top_conditions(&self) -> Conditions<R> {
        self.points.conditions(
            &self.simulator.pairing,
            &self.hardening,
            &self.top,
            &self.arc,
        )
    }

    #[inline(always)]
    pub(crate) fn exposure(&self) -> Exposure<'_, R> {
        Exposure {
            points: &self.points,
            top: &self.top,
            arc: &self.arc,
            hardening: &self.hardening,
            log_speed_m_s: self.log_speed_m_s,
            inserts: self.inserts,
        }
    }

    /// The shares of the edge's life that wear and chipping take in one minute of machine time.
    /// `contact_min` is the contact time in which heat and speed alone would wear it out.
    #[inline(always)]
    pub(crate) fn failure_rates_per_min(&self, contact_min: Lanes<R>) -> [Lanes<R>; 2] {
        let wear_per_min = self.arc.span_rad / (contact_min * TAU);
        let Some(law) = &self.simulator.law.general else {
            return [wear_per_min, self.zero];
        };
        let exposure = self.exposure();
        [
            wear_per_min * law.wear_factor(&exposure),
            law.chipping_per_min(&exposure),
        ]
    }

    #[inline(always)]
    fn evaluate(&mut self, slots: &[usize], results: &mut [Result<Performance, Status>]) {
        let pairing = &self.simulator.pairing;
        let conditions = self.top_conditions();

        let typical = Temperatures::typical(self.zero, &pairing.work);
        let fresh = self.solve_top(&conditions, self.zero, typical);
        let (contact_min, worn) = self.contact_life_min(&conditions, &fresh);

        let lever_m = self.lever_m(&self.top, &self.arc);
        let mut states = [
            State {
                vb_mm: self.zero,
                top: fresh.temperatures,
                torque_nm: fresh.cutting_n_mm() * lever_m,
            },
            State {
                vb_mm: self.points.vb_max_mm,
                top: worn.temperatures,
                torque_nm: worn.cutting_n_mm() * lever_m,
            },
        ];
        self.add_lower_elements(&mut states);

        let belief = &self.simulator.belief;
        let [factor, low_factor, high_factor] = belief.factors(&belief::features(
            &self.points,
            &self.top,
            &self.arc,
            &self.hardening,
        ));
        let [wear_per_min, chipping_per_min] = self.failure_rates_per_min(contact_min);
        let chipping_per_min = chipping_per_min * belief.chipping_factor();
        let machine_min = 1.0 / (wear_per_min + chipping_per_min);
        let chipping_share = (chipping_per_min * machine_min).to_array();
        let life_min = machine_min * factor;
        let (contact_min, life_min) = (
            (life_min * self.arc.span_rad * (1.0 / TAU)).to_array(),
            life_min.to_array(),
        );
        let (low_min, high_min) = (
            (machine_min * low_factor).to_array(),
            (machine_min * high_factor).to_array(),
        );
        let (overloaded, unconverged) = (self.overloaded.to_array(), self.unconverged.to_array());
        let (fresh, worn) = (self.loads(&states[0]), self.loads(&states[1]));
        for (lane, &slot) in slots.iter().enumerate() {
            let life_interval_min = [low_min[lane], high_min[lane]];
            results[slot] = if overloaded[lane] > 0.0 {
                Err(Status::ThermalOverload)
            } else if unconverged[lane] > 0.0 {
                Err(Status::Unconverged)
            } else if !life_interval_min.iter().all(|life| life.is_normal()) {
                Err(Status::InvalidInput)
            } else {
                Ok(Performance {
                    life_min: life_min[lane],
                    contact_life_min: contact_min[lane],
                    life_interval_min,
                    fresh: fresh(lane),
                    worn: worn(lane),
                    chipping_share: chipping_share[lane],
                })
            };
        }
    }

    #[inline(always)]
    fn solve_top(
        &mut self,
        conditions: &Conditions<R>,
        vb_mm: Lanes<R>,
        guess: Temperatures<R>,
    ) -> Zone<R> {
        let zone = Zone::solve(&self.simulator.pairing, conditions, vb_mm, guess);
        self.overloaded = self.overloaded + zone.overloaded(&self.simulator.pairing);
        self.unconverged = self.unconverged + zone.unconverged;
        self.iterations += u64::from(zone.iterations);
        zone
    }

    /// T = ∫ du/rate, by quadrature in s, where u = u_max·s² is the steady wear: temperatures
    /// grow like √VB, so they are nearly linear in s. Each node starts from the line through the
    /// two before it. The last node is the worn tool, whose zone is returned.
    #[inline(always)]
    fn contact_life_min(
        &mut self,
        conditions: &Conditions<R>,
        fresh: &Zone<R>,
    ) -> (Lanes<R>, Zone<R>) {
        let simulator = self.simulator;
        let steady_max_mm = wear::steady_wear_mm(self.points.vb_max_mm);
        let (mut before, mut last) = ((-1.0, fresh.temperatures), (0.0, fresh.temperatures));
        let (mut sum, mut zone) = (self.zero, *fresh);
        for node in &simulator.wear_nodes {
            let vb_mm = if node.at < 1.0 {
                wear::flank_wear_mm(steady_max_mm * (node.at * node.at))
            } else {
                self.points.vb_max_mm
            };
            let guess = self.extrapolate(&before, &last, node.at);
            zone = self.solve_top(conditions, vb_mm, guess);
            let temperatures = zone.temperatures;
            let rate = simulator.law.wear.steady_mm_min(
                &simulator.pairing.tool,
                self.log_speed_m_s,
                temperatures.cutting_c(),
                vb_mm,
            );
            sum = sum + 2.0 * node.at * node.weight / rate;
            (before, last) = (last, (node.at, temperatures));
        }
        (sum * steady_max_mm, zone)
    }

    #[inline(always)]
    fn extrapolate(
        &self,
        before: &(f64, Temperatures<R>),
        last: &(f64, Temperatures<R>),
        at: f64,
    ) -> Temperatures<R> {
        last.1.towards(
            &before.1,
            self.zero.splat((at - last.0) / (before.0 - last.0)),
        )
    }

    /// Adds the torque of the corner and of a leaning side, downwards from the top.
    #[inline(always)]
    fn add_lower_elements(&mut self, states: &mut [State<R>; 2]) {
        let Simulator {
            pairing,
            edge_nodes,
            ..
        } = self.simulator;
        let mut guesses = [states[0].top, states[1].top];
        for index in (0..Profile::<R>::count_below_top(edge_nodes)).rev() {
            let element = self.points.profile.below_top(edge_nodes, index);
            if element.width_mm.all_below(f64::MIN_POSITIVE) {
                continue;
            }
            let arc = self.points.arc(&element);
            let conditions = self
                .points
                .conditions(pairing, &self.hardening, &element, &arc);
            let lever_m = self.lever_m(&element, &arc);
            // A lane without this element must come out as if the element had been skipped.
            let present = self.zero.if_below(element.width_mm, 1.0, 0.0);
            // More elements each take a smaller part of the error that is allowed.
            let share = element.width_mm * (0.25 * edge_nodes.len() as f64)
                / self.points.profile.length_mm();
            let (fresh_above, mut fresh_here) = (guesses[0], guesses[0]);
            for (state, guess) in states.iter_mut().zip(&mut guesses) {
                // The worn element starts as much cooler as the fresh one has turned out.
                let zone = Zone::solve_for_torque(
                    share,
                    pairing,
                    &conditions,
                    state.vb_mm,
                    guess.moved(&fresh_above, &fresh_here),
                );
                fresh_here = zone.temperatures;
                state.torque_nm = state.torque_nm + zone.cutting_n_mm() * lever_m;
                *guess = guess.towards(&zone.temperatures, present);
                self.unconverged = self.unconverged + zone.unconverged * present;
                self.iterations += u64::from(zone.iterations);
            }
        }
    }

    /// Mean torque for each N/mm on the element: z·(φ/2π)·b·Rᵢ.
    #[inline(always)]
    fn lever_m(&self, element: &Element<R>, arc: &Arc<R>) -> Lanes<R> {
        let scale = self.simulator.cutting_force_factor / (1000.0 * TAU);
        self.points.teeth * arc.span_rad * element.width_mm * element.radius_mm * scale
    }

    /// The loads of any lane.
    #[inline(always)]
    fn loads(&self, state: &State<R>) -> impl Fn(usize) -> Loads + use<R> {
        let torque_nm = state.torque_nm.to_array();
        let power_kw = (state.torque_nm * self.points.spindle_rad_s * 1e-3).to_array();
        let cutting_c = state.top.cutting_c().to_array();
        let shear_c = state.top.shear_c.to_array();
        let rake_c = state.top.rake_c.to_array();
        let flank_c = state.top.flank_c.to_array();
        move |lane| Loads {
            torque_mean_nm: torque_nm[lane],
            power_kw: power_kw[lane],
            temperature_cutting_c: cutting_c[lane],
            temperature_shear_c: shear_c[lane],
            temperature_rake_c: rake_c[lane],
            temperature_flank_c: flank_c[lane],
        }
    }
}
