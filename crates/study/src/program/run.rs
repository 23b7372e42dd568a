//! One program, run through its stock and the simulator.

use chipload_nc::{Entry, Machined, Move, Program, Sample, Tooling};

use super::loads::{Load, Mill};
use super::shop::Shop;
use crate::Result;

/// The samples of a program, each with its loads.
pub(super) struct Run {
    pub(super) program: Program,
    pub(super) machined: Machined,
    pub(super) loads: Vec<Load>,
}

/// For each tool of the program, its mill, once that has cut.
pub(super) type Mills<'a> = Vec<Option<Mill<'a>>>;

/// One sample with all that belongs to it.
#[derive(Clone, Copy)]
pub(super) struct Stretch<'a> {
    pub(super) step: &'a Move,
    pub(super) sample: &'a Sample,
    pub(super) load: &'a Load,
}

impl Stretch<'_> {
    pub(super) fn time_min(&self) -> f64 {
        self.step.time_min() * (self.sample.span[1] - self.sample.span[0])
    }

    pub(super) fn is_cutting(&self) -> bool {
        self.sample.entry != Entry::Air
    }

    /// dt/T
    pub(super) fn life_used(&self) -> f64 {
        self.time_min() * f64::from(self.load.wear_per_min[0])
    }

    /// The depth of the deepest patch, and the width that removes as much at that depth as all do.
    pub(super) fn depths_mm(&self) -> [f32; 2] {
        let patches = || self.sample.patches.iter().flatten();
        let ap_mm = patches().map(|patch| patch.ap_mm).fold(0.0, f32::max);
        [
            ap_mm,
            patches().fold(0.0, |ae_mm, patch| {
                ae_mm + patch.ae_mm * patch.ap_mm / ap_mm
            }),
        ]
    }
}

impl Run {
    /// `progress` is told the steps done and the steps in all: first the moves, and then as many again for the loads.
    pub(super) fn new<'a>(
        program: Program,
        shop: &'a Shop,
        mills: &mut Mills<'a>,
        progress: &mut dyn FnMut(u64, u64),
    ) -> Result<Self> {
        let (tooling, moves): (Vec<Tooling>, _) = (
            shop.tools.iter().map(|tool| tool.tooling).collect(),
            program.moves.len() as u64,
        );
        let machined = chipload_nc::machine(&program, &tooling, &shop.blank, |done| {
            progress(done as u64, 2 * moves)
        })
        .map_err(super::ProgramError::from)?;
        let (mut run, mut done) = (
            Self {
                loads: vec![Load::default(); machined.samples.len()],
                program,
                machined,
            },
            0,
        );
        mills.resize_with(shop.tools.len(), || None);
        for (place, (tool, mill)) in shop.tools.iter().zip(mills).enumerate() {
            let (indices, samples) = run.cutting(place);
            let deepest_mm = samples
                .iter()
                .flat_map(|sample| sample.patches)
                .flatten()
                .map(|patch| patch.ap_mm)
                .reduce(f32::max);
            let Some((setup, deepest_mm)) = tool.setup.as_ref().zip(deepest_mm) else {
                continue;
            };
            let mill = match mill {
                Some(mill) => mill,
                None => mill.insert(Mill::new(setup, deepest_mm.into())?),
            };
            let mut loads = mill.loads(
                &run.program.moves,
                &samples,
                |_| 1.0,
                |count| {
                    done += count as u64;
                    progress(moves + moves * done / run.loads.len() as u64, 2 * moves);
                },
            );
            super::chatter::check(mill, &run.program.moves, &samples, &mut loads);
            indices
                .into_iter()
                .zip(loads)
                .for_each(|(index, load)| run.loads[index] = load);
        }
        Ok(run)
    }

    /// The samples at which the side of the tool in this place cuts, and their indices.
    pub(super) fn cutting(&self, tool: usize) -> (Vec<usize>, Vec<&Sample>) {
        let is_meant = |(_, sample): &(usize, &Sample)| {
            sample.patches[0].is_some()
                && usize::from(self.program.moves[sample.step as usize].tool) == tool
        };
        self.machined
            .samples
            .iter()
            .enumerate()
            .filter(is_meant)
            .unzip()
    }

    pub(super) fn stretches(&self) -> impl Iterator<Item = Stretch<'_>> + Clone {
        self.machined
            .samples
            .iter()
            .zip(&self.loads)
            .map(|(sample, load)| Stretch {
                step: &self.program.moves[sample.step as usize],
                sample,
                load,
            })
    }

    pub(super) fn of_tool(&self, tool: usize) -> impl Iterator<Item = Stretch<'_>> + Clone {
        self.stretches()
            .filter(move |stretch| usize::from(stretch.step.tool) == tool)
    }
}
