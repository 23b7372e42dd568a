//! New feeds for a program. A wrong feed breaks a tool, so the rules are narrow.
//!
//! A feed is lowered where it breaks a limit. It is raised only where nothing is in doubt, and never
//! beyond the usual chip, the tool's own highest force and torque in the program, or the cap.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use chipload_nc::{Entry, FeedChange, Program, Spindle, with_feeds};

use super::ProgramError;
use super::loads::Mill;
use super::run::{Mills, Run, Stretch};
use super::shop::Shop;
use crate::Result;
use crate::decision::{BEYOND_USUAL, ROUNDING};

/// A feed that is raised keeps every load to this share of its limit.
const RAISED_SHARE: f64 = 0.9;
/// No feed is lowered below this share, as the edge would then only rub.
const LEAST_FACTOR: f64 = 0.25;
/// Feeds change in steps of this factor, so that a steady cut has one.
const STEP: f64 = 1.07;
/// A cut that is thinner than this share of the diameter finishes a surface.
const FINISHING: f32 = 0.04;

type Changes = BTreeMap<usize, Vec<FeedChange>>;

/// The highest peak force and torque of each tool.
fn peaks(run: &Run) -> Vec<[f32; 2]> {
    let mut peaks = vec![[0.0_f32; 2]; run.program.tools.len()];
    for Stretch { step, load, .. } in run.stretches() {
        let [force_n, torque_nm] = &mut peaks[usize::from(step.tool)];
        (*force_n, *torque_nm) = (
            force_n.max(load.force_peak_n),
            torque_nm.max(load.torque_nm),
        );
    }
    peaks
}

/// What the feed at each sample may be multiplied by, if it need not be lowered. No load grows faster than the feed.
fn rises(run: &Run, shop: &Shop, mills: &Mills, most_rise: f64) -> Vec<f64> {
    let peaks = peaks(run);
    let top_feeds: Vec<_> = mills
        .iter()
        .map(|mill| {
            mill.as_ref()
                .map(|mill| mill.guard.problem().limits.feed_mm_min.unwrap_or(f64::MAX))
        })
        .collect();
    let doubt_from = run.program.moves.iter().position(|step| {
        shop.doubt_from.is_some_and(|line| step.line >= line)
            || run.machined.collisions.contains(&step.line)
    });
    let rise = |stretch: Stretch| {
        let (Stretch { step, load, sample }, place) = (stretch, usize::from(stretch.step.tool));
        let (tool, [force_n, torque_nm]) = (&shop.tools[place], peaks[place]);
        let is_sure = tool.is_sure
            && force_n > 0.0
            && doubt_from.is_none_or(|first| (sample.step as usize) < first)
            && load.status.is_none()
            && step.spindle != Spindle::Stopped
            && !step.is_compensated();
        let is_thin = stretch
            .depths_mm()
            .iter()
            .any(|&mm| mm < FINISHING * tool.diameter_mm.unwrap_or(0.0).min(25.0) as f32);
        let most = most_rise.min(top_feeds[place].unwrap_or(0.0) / step.feed_mm_min);
        match sample.entry {
            _ if !is_sure || step.is_finishing => 1.0,
            Entry::Air if step.path.to[2] >= step.path.from[2] => most,
            Entry::Side
                if !is_thin
                    && load.force_peak_n > 0.0
                    && load.worst.is_none_or(|worst| worst.holds()) =>
            {
                let by_limits = (1.0 / (BEYOND_USUAL * f64::from(load.shares[0])))
                    .min(RAISED_SHARE / f64::from(load.shares[1]));
                most.min(by_limits).min(f64::from(
                    (force_n / load.force_peak_n).min(torque_nm / load.torque_nm),
                ))
            }
            _ => 1.0,
        }
    };
    run.stretches()
        .map(|stretch| rise(stretch).max(1.0))
        .collect()
}

/// Lowers the factors of one tool where it breaks a limit, step by step until the limit holds.
/// A move whose feed cannot change is left out, as it would only slow the moves beside it.
fn lower(run: &Run, place: usize, mill: &mut Mill, factors: &mut [f64]) {
    let worst = |shares: [f32; 2]| f64::from(shares[0].max(shares[1]));
    let (indices, samples) = run.cutting(place);
    let breaks = |(index, sample): &(usize, &chipload_nc::Sample)| {
        sample.entry == Entry::Side
            && run.program.moves[sample.step as usize].can_change_feed()
            && worst(run.loads[*index].shares) > 1.0 + 0.5 * ROUNDING
    };
    let mut open: Vec<_> = indices
        .into_iter()
        .zip(samples)
        .filter(breaks)
        .map(|(index, sample)| (index, sample, worst(run.loads[index].shares)))
        .collect();
    while !open.is_empty() {
        open.iter().for_each(|&(index, _, share)| {
            factors[index] = (factors[index].min(1.0) / share.max(STEP)).max(LEAST_FACTOR)
        });
        let samples: Vec<_> = open.iter().map(|entry| entry.1).collect();
        let loads = mill.loads(
            &run.program.moves,
            &samples,
            |index| factors[open[index].0],
            |_| (),
        );
        open.iter_mut()
            .zip(loads)
            .for_each(|(entry, load)| entry.2 = worst(load.shares) * (1.0 + ROUNDING));
        open.retain(|&(index, _, share)| share > 1.0 && factors[index] > LEAST_FACTOR);
    }
}

/// The least factor within a tool's radius along the path, so that the feed falls before the load comes.
fn looking_around(run: &Run, shop: &Shop, factors: &[f64]) -> Vec<f64> {
    let radii = |stretch: Stretch| {
        stretch.time_min() * stretch.step.feed_mm_min
            / (0.5
                * shop.tools[usize::from(stretch.step.tool)]
                    .diameter_mm
                    .unwrap_or(1.0))
    };
    let places: Vec<f64> = run
        .stretches()
        .scan(0.0, |sum, stretch| {
            *sum += radii(stretch);
            Some(*sum)
        })
        .collect();
    let (mut window, mut next) = (VecDeque::<usize>::new(), 0);
    let least = |place: &f64| {
        while places.get(next).is_some_and(|ahead| *ahead <= place + 1.0) {
            while window
                .back()
                .is_some_and(|&last| factors[last] >= factors[next])
            {
                window.pop_back();
            }
            window.push_back(next);
            next += 1;
        }
        while window
            .front()
            .is_some_and(|&first| places[first] < place - 1.0)
        {
            window.pop_front();
        }
        window.front().map_or(1.0, |&first| factors[first])
    };
    places.iter().map(least).collect()
}

/// Rounds down to a step, and then to three figures.
fn stepped(feed_mm_min: f64, factor: f64) -> f64 {
    let steps = (factor.ln() / STEP.ln() + 1e-9).floor();
    let feed = feed_mm_min * STEP.powf(steps).max(LEAST_FACTOR);
    let unit = 10_f64.powf(feed.log10().floor() - 2.0);
    if steps == 0.0 {
        feed_mm_min
    } else {
        (feed / unit).floor() * unit
    }
}

/// The feeds of each move. A part that is shorter than the tool's radius joins the next, at the lower feed.
fn changes(run: &Run, shop: &Shop, factors: &[f64]) -> Changes {
    let stretches: Vec<(Stretch, f64)> = run.stretches().zip(factors.iter().copied()).collect();
    let of_move = |stretches: &[(Stretch, f64)]| {
        let Stretch { step, sample, .. } = stretches[0].0;
        let shortest = if step.can_be_split() {
            0.5 * shop.tools[usize::from(step.tool)].diameter_mm? / step.path.length_mm()
        } else {
            1.0
        };
        let (mut parts, mut start) = (Vec::<FeedChange>::new(), 0.0);
        for (stretch, factor) in stretches {
            let next = FeedChange {
                until: stretch.sample.span[1],
                feed_mm_min: stepped(step.feed_mm_min, *factor),
            };
            match parts.last_mut() {
                Some(last)
                    if last.feed_mm_min == next.feed_mm_min
                        || (last.until - start).min(1.0 - last.until) < shortest =>
                {
                    *last = FeedChange {
                        feed_mm_min: last.feed_mm_min.min(next.feed_mm_min),
                        ..next
                    }
                }
                last => {
                    start = last.map_or(0.0, |last| last.until);
                    parts.push(next);
                }
            }
        }
        parts.dedup_by(|next, last| {
            (next.feed_mm_min == last.feed_mm_min)
                .then(|| last.until = next.until)
                .is_some()
        });
        let descends = stretches
            .iter()
            .any(|(stretch, _)| matches!(stretch.sample.entry, Entry::Ramp | Entry::Plunge));
        (step.can_change_feed()
            && !descends
            && parts
                .iter()
                .any(|part| part.feed_mm_min != step.feed_mm_min))
        .then_some((sample.step as usize, parts))
    };
    stretches
        .chunk_by(|a, b| a.0.sample.step == b.0.sample.step)
        .filter_map(of_move)
        .collect()
}

/// For each move of `after`, the move of `before` that it is a part of; `None` unless both have the same path and the meant feeds.
fn origins(before: &Program, after: &Program, changes: &Changes) -> Option<Vec<usize>> {
    let (mut origins, mut rest) = (Vec::with_capacity(after.moves.len()), &after.moves[..]);
    for (index, old) in before.moves.iter().enumerate() {
        let whole = [FeedChange {
            until: 1.0,
            feed_mm_min: old.feed_mm_min,
        }];
        let meant = changes.get(&index).map_or(&whole[..], Vec::as_slice);
        let new = rest.split_off(..meant.len())?;
        let is_meant = |(new, meant): (&chipload_nc::Move, &FeedChange)| {
            let (end, is_whole) = (old.path.at(meant.until), new.path == old.path);
            (is_whole || (0..3).all(|axis| (new.path.to[axis] - end[axis]).abs() < 1e-3))
                && (new.feed_mm_min - meant.feed_mm_min).abs() < 0.02
                && (new.motion, new.rpm, new.tool) == (old.motion, old.rpm, old.tool)
        };
        new.iter().zip(meant).all(is_meant).then_some(())?;
        origins.extend(std::iter::repeat_n(index, new.len()));
    }
    rest.is_empty().then_some(origins)
}

/// The rewritten text, its run, and the count of moves that have changed. The text is read back and simulated. A move
/// that then has a higher force than its tool had before, or breaks a limit at a raised feed, loses its rise.
pub(super) fn rewrite<'a>(
    text: &[u8],
    before: &Run,
    shop: &'a Shop,
    mills: &mut Mills<'a>,
    most_rise: f64,
    progress: &mut dyn FnMut(u64, u64),
) -> Result<(Vec<u8>, Run, usize)> {
    let mut factors = rises(before, shop, mills, most_rise);
    for (place, mill) in mills.iter_mut().enumerate() {
        mill.iter_mut()
            .for_each(|mill| lower(before, place, mill, &mut factors));
    }
    let (mut changes, peaks) = (
        changes(before, shop, &looking_around(before, shop, &factors)),
        peaks(before),
    );
    // Each round takes the rise from some moves for good, so the rounds end.
    loop {
        let written = with_feeds(text, &before.program, &changes);
        let program = Program::read(&written).map_err(|_| ProgramError::NotTheSamePath)?;
        let origins =
            origins(&before.program, &program, &changes).ok_or(ProgramError::NotTheSamePath)?;
        let after = Run::new(program, shop, mills, progress)?;
        let fault = |Stretch { step, sample, load }: Stretch| {
            let index = origins[sample.step as usize];
            let (is_raised, is_split) = (
                step.feed_mm_min > before.program.moves[index].feed_mm_min + 0.02,
                changes.get(&index)?.len() > 1,
            );
            let is_heavier = load.force_peak_n > peaks[usize::from(step.tool)][0];
            (is_split && is_heavier
                || is_raised
                    && (is_heavier
                        || load.status.is_some()
                        || load.worst.is_some_and(|worst| !worst.holds())))
            .then_some(index)
        };
        let faults: BTreeSet<usize> = after.stretches().filter_map(fault).collect();
        if faults.is_empty() {
            return Ok((written, after, changes.len()));
        }
        for index in faults {
            let own_mm_min = before.program.moves[index].feed_mm_min;
            let feed_mm_min = changes
                .remove(&index)
                .into_iter()
                .flatten()
                .map(|part| part.feed_mm_min)
                .fold(own_mm_min, f64::min);
            changes.extend((feed_mm_min < own_mm_min).then(|| {
                (
                    index,
                    vec![FeedChange {
                        until: 1.0,
                        feed_mm_min,
                    }],
                )
            }));
        }
    }
}
