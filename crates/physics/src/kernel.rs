//! Life and mean loads of a batch of points, one in each lane.

use std::f64::consts::TAU;

use serde::Serialize;

use crate::edge::{Element, Profile};
use crate::engagement::{Arc, Points};
use crate::lanes::{Lanes, Register, Task};
use crate::zone::{Conditions, Temperatures, Zone};
use crate::{OperatingPoint, Simulator, Status, belief, wear};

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

struct Kernel<'a, R> {
    simulator: &'a Simulator,
    points: Points<R>,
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
    fn new(simulator: &'a Simulator, zero: Lanes<R>, points: &[OperatingPoint]) -> Self {
        let points = Points::new(zero, points);
        Self {
            simulator,
            points,
            zero,
            overloaded: zero,
            unconverged: zero,
            iterations: 0,
        }
    }

    #[inline(always)]
    fn evaluate(&mut self, slots: &[usize], results: &mut [Result<Performance, Status>]) {
        let pairing = &self.simulator.pairing;
        let top = self.points.profile.top();
        let arc = self.points.arc(&top);
        let conditions = self.points.conditions(pairing, &top, &arc);

        let typical = Temperatures::typical(self.zero, &pairing.work);
        let fresh = self.solve_top(&conditions, self.zero, typical);
        let (contact_min, guess) = self.contact_life_min(&conditions, fresh.temperatures);
        let worn = self.solve_top(&conditions, self.points.vb_max_mm, guess);

        let lever_m = self.lever_m(&top, &arc);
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

        let features = belief::features(&self.points, &top, &arc);
        let [factor, low_factor, high_factor] = self.simulator.belief.factors(&features);
        let machine_min = contact_min * TAU / arc.span_rad;
        let (contact_min, life_min) = (
            (contact_min * factor).to_array(),
            (machine_min * factor).to_array(),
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

    /// T = ∫ du/rate, by Gauss nodes in s, where u = u_max·s² is the steady wear: temperatures
    /// grow like √VB, so they are nearly linear in s. Each node starts from the line through the
    /// two before it; the line's end is returned as a start for the worn tool.
    #[inline(always)]
    fn contact_life_min(
        &mut self,
        conditions: &Conditions<R>,
        fresh: Temperatures<R>,
    ) -> (Lanes<R>, Temperatures<R>) {
        let simulator = self.simulator;
        let steady_max_mm = wear::steady_wear_mm(self.points.vb_max_mm);
        let (mut before, mut last) = ((-1.0, fresh), (0.0, fresh));
        let mut sum = self.zero;
        for node in &simulator.wear_nodes {
            let vb_mm = wear::flank_wear_mm(steady_max_mm * (node.at * node.at));
            let guess = self.extrapolate(&before, &last, node.at);
            let temperatures = self.solve_top(conditions, vb_mm, guess).temperatures;
            let rate = wear::steady_rate_mm_min(
                &simulator.pairing,
                conditions.speed_mm_s,
                temperatures.cutting_c(),
            );
            sum = sum + 2.0 * node.at * node.weight / rate;
            (before, last) = (last, (node.at, temperatures));
        }
        (sum * steady_max_mm, self.extrapolate(&before, &last, 1.0))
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
            let conditions = self.points.conditions(pairing, &element, &arc);
            let lever_m = self.lever_m(&element, &arc);
            // A lane without this element must come out as if the element had been skipped.
            let present = self.zero.if_below(element.width_mm, 1.0, 0.0);
            for (state, guess) in states.iter_mut().zip(&mut guesses) {
                let zone = Zone::solve(pairing, &conditions, state.vb_mm, *guess);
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
