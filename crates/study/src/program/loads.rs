//! Loads, wear and limits at the samples of one tool. Loads are those of the worn tool.

use std::f64::consts::PI;

use chipload_decide::{Check, CuttingData, Life, LifeModel, Limit, LoadModel};
use chipload_io::Parameter::Rpm;
use chipload_nc::{self as nc, Move, Patch, Sample, Side, Spindle};
use chipload_physics::{Coolant, Direction, OperatingPoint, Performance, Status};
use rayon::prelude::*;

use super::peaks::{Class, Peaks, within_reach};
use crate::{Decision, Result, Setup};

/// The samples that are simulated together, which bounds the memory, and those that one thread takes.
const BATCH: usize = 1 << 15;
const CHUNK: usize = 256;
/// An edge that is overloaded before its wear limit is simulated to this share of that limit.
const EARLY_WEAR: f64 = 0.1;

/// What acts on the tool at one sample.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Load {
    pub(super) force_mean_n: f32,
    pub(super) force_peak_n: f32,
    pub(super) torque_nm: f32,
    pub(super) torque_fresh_nm: f32,
    pub(super) power_kw: f32,
    pub(super) chip_mm: f32,
    /// 1/T at the life, and at both ends of its interval.
    pub(super) wear_per_min: [f32; 3],
    /// The limit that is nearest to being broken, or is broken by the most.
    pub(super) worst: Option<Check>,
    /// The highest share of its limit that the chip has, and that anything else has which a lighter feed lowers.
    pub(super) shares: [f32; 2],
    pub(super) status: Option<Status>,
}

/// One mill in the job's material.
pub(super) struct Mill<'a> {
    pub(super) setup: &'a Setup,
    /// The tool, the hardness and the job's coolant.
    template: OperatingPoint,
    pub(super) guard: Decision,
    peaks: Peaks,
}

/// Loads that are known already, as the limits ask for them.
struct Known {
    torque_nm: f64,
    bending_n: f64,
}

impl LifeModel for Known {
    fn life(&self, _: &CuttingData) -> Option<Life> {
        Some(Life::nominal(1.0))
    }
}

impl LoadModel for Known {
    fn mean_torque_nm(&self, _: &CuttingData) -> Option<f64> {
        Some(self.torque_nm)
    }

    fn peak_force_n(&self, _: &CuttingData) -> Option<f64> {
        Some(self.bending_n)
    }
}

/// Whether the contact is the same as at the four samples before, or the four after.
fn is_steady(samples: &[&Sample], index: usize) -> bool {
    let is_near = |a: f32, b: f32| (a / b - 1.0).abs() < 0.005;
    let is_like = |other: &&Sample| {
        samples[index].patches[0]
            .zip(other.patches[0])
            .is_some_and(|(a, b)| is_near(a.ap_mm, b.ap_mm) && is_near(a.ae_mm, b.ae_mm))
    };
    [
        samples.get(index.wrapping_sub(4)..index),
        samples.get(index + 1..index + 5),
    ]
    .into_iter()
    .flatten()
    .any(|near| near.iter().all(is_like))
}

impl<'a> Mill<'a> {
    /// `deepest_mm` sets the stick-out where the job gives none.
    pub(super) fn new(setup: &'a Setup, deepest_mm: f64) -> Result<Self> {
        let mut template = setup.point(&setup.job().parameters);
        let cut = &mut template.cut;
        (cut.vc_m_min, cut.fz_mm, cut.ap_mm, cut.ae_mm) = (
            100.0,
            1e-3 * template.tool.diameter_mm,
            deepest_mm,
            0.1 * template.tool.diameter_mm,
        );
        Ok(Self {
            setup,
            template,
            guard: Decision::guarding(setup, &template)?,
            peaks: Peaks::default(),
        })
    }

    /// The program's spindle speed, or else the job's.
    pub(super) fn rpm(&self, step: &Move) -> Option<f64> {
        Some(step.rpm)
            .filter(|&rpm| rpm > 0.0)
            .or(self.setup.job().get(Rpm))
    }

    /// With the spindle turning clockwise, stock on the right is milled down. The job's coolant, if it has one, holds against M8.
    pub(super) fn point(
        &self,
        step: &Move,
        feed_mm_min: f64,
        patch: &Patch,
    ) -> Option<OperatingPoint> {
        let (mut point, rpm, is_mirrored) = (
            self.template,
            self.rpm(step)?,
            step.spindle == Spindle::CounterClockwise,
        );
        let (cut, tool) = (&mut point.cut, &self.template.tool);
        (cut.vc_m_min, cut.fz_mm) = (
            PI * tool.diameter_mm * rpm / 1000.0,
            feed_mm_min / (rpm * f64::from(tool.teeth)),
        );
        (cut.ap_mm, cut.ae_mm) = (patch.ap_mm.into(), patch.ae_mm.into());
        (cut.direction, cut.offset_mm) = match patch.side {
            Side::Between(left_mm) => (
                Direction::Centred,
                f64::from(if is_mirrored { left_mm } else { -left_mm }),
            ),
            side if (side == Side::Right) != is_mirrored => (Direction::Down, 0.0),
            _ => (Direction::Up, 0.0),
        };
        cut.coolant = match step.coolant {
            _ if self.setup.job().cut.coolant.is_some() => cut.coolant,
            nc::Coolant::Flood => Coolant::Flood,
            nc::Coolant::Mist => Coolant::Mist,
            _ => Coolant::Dry,
        };
        Some(within_reach(point))
    }

    /// The loads at `samples`, which are in order, when sample number i runs at `factor(i)` times its feed.
    pub(super) fn loads(
        &mut self,
        moves: &[Move],
        samples: &[&Sample],
        factor: impl Fn(usize) -> f64 + Sync,
        mut progress: impl FnMut(usize),
    ) -> Vec<Load> {
        let mut loads = Vec::with_capacity(samples.len());
        for start in (0..samples.len()).step_by(BATCH) {
            let cuts = |index: usize| {
                let (sample, is_steady) = (samples[index], is_steady(samples, index));
                let step = &moves[sample.step as usize];
                sample.patches.map(|patch| {
                    self.point(step, step.feed_mm_min * factor(index), &patch?)
                        .map(|point| (Class::of(&point, is_steady), point))
                })
            };
            let cuts: Vec<_> = (start..samples.len().min(start + BATCH))
                .into_par_iter()
                .map(cuts)
                .collect();
            self.peaks.learn(
                self.setup.simulator(),
                cuts.iter().flatten().flatten().copied(),
            );
            loads.par_extend(
                cuts.par_chunks(CHUNK)
                    .flat_map_iter(|chunk| self.simulate(chunk)),
            );
            progress(cuts.len());
        }
        loads
    }

    fn simulate(&self, cuts: &[[Option<(Class, OperatingPoint)>; 2]]) -> Vec<Load> {
        let points: Vec<OperatingPoint> =
            cuts.iter().flatten().flatten().map(|cut| cut.1).collect();
        let mut results = Vec::new();
        self.setup.simulator().evaluate_many(&points, &mut results);
        let mut results = results.into_iter();
        cuts.iter()
            .map(|patches| {
                self.load(
                    patches
                        .iter()
                        .flatten()
                        .zip(results.by_ref())
                        .map(|(cut, result)| (cut.0, cut.1, result))
                        .collect(),
                )
            })
            .collect()
    }

    /// Torque, mean force and wear add up over the patches. Their peaks come at different times, so those add as squares.
    fn load(&self, patches: Vec<(Class, OperatingPoint, Result<Performance, Status>)>) -> Load {
        let (mut load, mut mean_n, mut bending_n) = (Load::default(), [0.0; 2], 0.0_f64);
        for (class, point, result) in &patches {
            load.status = load.status.or(result.err());
            let Ok(result) = result.or_else(|_| {
                self.setup
                    .simulator()
                    .evaluate(&point.with_vb_max_mm(EARLY_WEAR * point.tool.vb_max_mm))
            }) else {
                return load;
            };
            let (forces, torque_nm) = (self.peaks.of(*class), result.worn.torque_mean_nm);
            (0..2).for_each(|axis| mean_n[axis] += forces.mean_n[axis] * torque_nm);
            bending_n = bending_n.hypot(forces.bending_n * torque_nm);
            load.force_peak_n = load.force_peak_n.hypot((forces.peak_n * torque_nm) as f32);
            load.torque_nm += torque_nm as f32;
            load.torque_fresh_nm += result.fresh.torque_mean_nm as f32;
            load.power_kw += result.worn.power_kw as f32;
            load.chip_mm = load.chip_mm.max(point.thickest_chip_mm() as f32);
            let lives_min = [
                result.life_min,
                result.life_interval_min[0],
                result.life_interval_min[1],
            ];
            (0..3).for_each(|index| load.wear_per_min[index] += (1.0 / lives_min[index]) as f32);
        }
        load.force_mean_n = mean_n[0].hypot(mean_n[1]) as f32;
        let points: Vec<_> = patches.iter().map(|patch| patch.1).collect();
        for check in self.checks(
            &points,
            &Known {
                torque_nm: load.torque_nm.into(),
                bending_n,
            },
        ) {
            if load
                .worst
                .is_none_or(|worst| check.excess() > worst.excess())
                && (check.excess() > 0.0 || follows_feed(check.limit))
            {
                load.worst = Some(check);
            }
            let share = &mut load.shares[usize::from(check.limit != Limit::Chip)];
            if follows_feed(check.limit) {
                *share = share.max((check.value / check.allowed) as f32);
            }
        }
        load
    }

    /// The limits, for one cut that is as deep as the deepest patch and removes as much as all do.
    fn checks(&self, points: &[OperatingPoint], known: &Known) -> Vec<Check> {
        let Some(main) = points
            .iter()
            .max_by(|a, b| a.cut.ap_mm.total_cmp(&b.cut.ap_mm))
        else {
            return Vec::new();
        };
        let ae_mm = points
            .iter()
            .map(|point| point.cut.ae_mm * point.cut.ap_mm / main.cut.ap_mm)
            .sum::<f64>()
            .min(main.tool.diameter_mm);
        let mut problem = self.guard.problem();
        problem.lobes = None;
        problem.life = known;
        problem.loads = Some(known);
        let mut checks = problem
            .assess(&CuttingData::new(
                main.cut.vc_m_min,
                main.cut.fz_mm,
                main.cut.ap_mm,
                ae_mm,
            ))
            .map(|point| point.checks)
            .unwrap_or_default();
        // That cut lies at the tool's side. A patch in the middle has a thicker chip.
        if let Some(chip) = checks
            .iter_mut()
            .find(|check| check.limit == Limit::Chip)
            .filter(|_| main.cut.direction == Direction::Centred)
        {
            let (mut at_side, usual_mm) = (*main, |point: &OperatingPoint| {
                self.setup.simulator().usual_feed_mm(point).unwrap_or(1.0)
            });
            (at_side.cut.direction, at_side.cut.ae_mm) = (Direction::Down, ae_mm);
            let allowed = match self.setup.job().limits.chip_max_mm {
                Some(_) => chip.allowed,
                None => {
                    main.thickest_chip_mm() * chip.allowed / chip.value
                        * (usual_mm(main) / usual_mm(&at_side)).min(1.0)
                }
            };
            *chip = Check::new(Limit::Chip, main.thickest_chip_mm(), allowed);
        }
        checks
    }
}

/// Whether a lighter feed helps to keep `limit`.
pub(super) fn follows_feed(limit: Limit) -> bool {
    !matches!(
        limit,
        Limit::RpmMin | Limit::RpmMax | Limit::FeedMin | Limit::SlotDepth
    )
}
