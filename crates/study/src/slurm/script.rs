//! The batch scripts. Users' text enters them only quoted, or checked letter by letter.

use std::path::Path;

use chipload_io::{Bounds, Dimension, Slurm};

use super::{FROZEN, LOGS, RESULT, SlurmError, shard_name};
use crate::Shard;
use crate::sweep::FROZEN_JOB;

pub(super) struct Scripts {
    pub(super) array: String,
    pub(super) merge: String,
    /// The same work as commands to type.
    pub(super) by_hand: String,
}

impl Scripts {
    pub(super) fn new(
        program: &Path,
        folder: &Path,
        count: u32,
        missing: &[Shard],
        settings: &Slurm,
        points: u64,
    ) -> Result<Self, SlurmError> {
        const LISTED: usize = 16;
        let (program, enter) = (quote(program), format!("cd {}", quote(folder)));
        let sweep = |index: &str| {
            format!(
                "{program} sweep {FROZEN}/{FROZEN_JOB} --shard {index}/{count} --out {} --resume",
                shard_name(index)
            )
        };
        let merge = format!("{program} merge {} --out {RESULT} --force", shard_name("*"));
        let shared = directives(settings)?;
        let mut of_merge = settings.clone();
        of_merge.time = settings
            .time
            .as_deref()
            .and_then(time)
            .map(|of_shard| merge_time(of_shard, points));
        let of_merge = directives(&of_merge)?;
        let cpus = settings
            .cpus
            .map(|cpus| format!("#SBATCH --cpus-per-task={cpus}\n"))
            .unwrap_or_default();
        let all: Vec<Shard> = Shard::all(count).collect();
        let tasks = ranges(if missing.is_empty() { &all } else { missing });

        let mut by_hand = vec![enter.clone()];
        by_hand.extend(
            missing
                .iter()
                .take(LISTED)
                .map(|shard| sweep(&shard.index().to_string())),
        );
        by_hand
            .extend((missing.len() > LISTED).then(|| format!("# and so on, for shards {tasks}")));
        by_hand.push(merge.clone());
        Ok(Self {
            array: format!(
                "#!/bin/sh\n#SBATCH --job-name=chipload-sweep\n#SBATCH --array={tasks}\n\
                 #SBATCH --output={LOGS}/shard-%a.log\n{shared}{cpus}set -eu\n{enter}\n\
                 exec {} \\\n  --threads \"${{SLURM_CPUS_PER_TASK:-${{SLURM_CPUS_ON_NODE:-1}}}}\"\n",
                sweep("\"$SLURM_ARRAY_TASK_ID\"")
            ),
            merge: format!(
                "#!/bin/sh\n#SBATCH --job-name=chipload-merge\n#SBATCH --output={LOGS}/merge.log\n\
                 {of_merge}set -eu\n{enter}\nexec {merge}\n"
            ),
            by_hand: by_hand.join("\n"),
        })
    }
}

/// The options in a script's `#SBATCH` lines. They go on sbatch's command line too, because only that
/// takes precedence over a user's `SBATCH_*` variables.
pub(super) fn settings_of(script: &str) -> Vec<String> {
    let lines = script.lines().take_while(|line| line.starts_with('#'));
    lines
        .filter_map(|line| line.strip_prefix("#SBATCH "))
        .map(str::to_owned)
        .collect()
}

/// The merge has no checkpoint and reads every shard, so it gets the time that a slow disk needs, or
/// else that of a shard.
fn merge_time(of_shard: String, points: u64) -> String {
    const START_MIN: u64 = 10;
    /// About 10 MB a second.
    const POINTS_PER_MIN: u64 = 2_000_000;
    let needed_min = START_MIN + points / POINTS_PER_MIN;
    // Slurm takes zero as no limit.
    if (1..needed_min).contains(&minutes(&of_shard)) {
        needed_min.to_string()
    } else {
        of_shard
    }
}

/// A time limit in one of Slurm's forms, rounded up: M, M:S, H:M:S, D-H, D-H:M or D-H:M:S.
fn minutes(time: &str) -> u64 {
    let seconds_of: &[u64] = match (time.contains('-'), time.matches(':').count()) {
        (true, _) => &[86_400, 3600, 60, 1],
        (false, 2) => &[3600, 60, 1],
        (false, _) => &[60, 1],
    };
    let parts = time
        .split(['-', ':'])
        .zip(seconds_of)
        .map(|(count, seconds)| count.parse().unwrap_or(u64::MAX).saturating_mul(*seconds));
    parts.fold(0, u64::saturating_add).div_ceil(60)
}

/// The `#SBATCH` lines that the shards and the merge have in common.
fn directives(settings: &Slurm) -> Result<String, SlurmError> {
    type Spelling = fn(&str) -> Option<String>;
    let options: [(_, _, Spelling, _); 4] = [
        (
            "partition",
            &settings.partition,
            name,
            "letters, digits and . _ - , @",
        ),
        (
            "account",
            &settings.account,
            name,
            "letters, digits and . _ - , @",
        ),
        (
            "time",
            &settings.time,
            time,
            "minutes, 1:30:00, 2-00:00:00 or \"2 h\"",
        ),
        ("mem", &settings.memory, memory, "500M or 4G"),
    ];
    let mut lines = "#SBATCH --ntasks=1\n".to_owned();
    for (key, value, spell, example) in options {
        if let Some(value) = value {
            let refused = || SlurmError::BadSetting {
                key,
                value: value.clone(),
                example,
            };
            lines += &format!("#SBATCH --{key}={}\n", spell(value).ok_or_else(refused)?);
        }
    }
    Ok(lines)
}

fn name(text: &str) -> Option<String> {
    let allowed = |letter: char| letter.is_ascii_alphanumeric() || "._-,@".contains(letter);
    (!text.is_empty() && text.chars().all(allowed)).then(|| text.to_owned())
}

/// Slurm's form `days-hours:minutes:seconds` and its shorter forms stay as they are. Any other time becomes
/// whole minutes.
fn time(text: &str) -> Option<String> {
    let (days, clock) = text.split_once('-').unwrap_or(("0", text));
    if is_digits(days) && clock.split(':').all(is_digits) && clock.split(':').count() <= 3 {
        return Some(text.to_owned());
    }
    let minutes = Bounds::above(0.0, 1e7).parse(text, Dimension::Time).ok()?;
    Some(minutes.ceil().to_string())
}

fn memory(text: &str) -> Option<String> {
    let size = text.to_ascii_uppercase().replace(' ', "");
    let size = ["KB", "MB", "GB", "TB", "KIB", "MIB", "GIB", "TIB"]
        .iter()
        .fold(size, |size, unit| size.replace(unit, &unit[..1]));
    is_digits(size.strip_suffix(['K', 'M', 'G', 'T']).unwrap_or(&size)).then_some(size)
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// A path as one word of the shell.
fn quote(path: &Path) -> String {
    format!("'{}'", path.to_string_lossy().replace('\'', r"'\''"))
}

/// Shard numbers as `--array` takes them: `0-3,7`.
fn ranges(shards: &[Shard]) -> String {
    let runs = shards
        .chunk_by(|a, b| a.index() + 1 == b.index())
        .map(|run| match run {
            [first, .., last] => format!("{}-{}", first.index(), last.index()),
            _ => run[0].index().to_string(),
        });
    runs.collect::<Vec<_>>().join(",")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_merge_has_time_for_a_large_sweep() {
        assert_eq!(
            ["5", "1:30", "1:30:00", "1-2", "1-2:3"].map(minutes),
            [5, 2, 90, 1560, 1563]
        );
        assert_eq!(merge_time("5".into(), 1_000_000_000), "510");
        assert_eq!(merge_time("2:00:00".into(), 1000), "2:00:00");
    }

    #[test]
    fn settings_are_spelt_as_slurm_takes_them_or_refused() {
        assert_eq!(
            ["2-00:00:00", "45", "1.5 h", "90 s"].map(|text| time(text).unwrap()),
            ["2-00:00:00", "45", "90", "2"]
        );
        assert_eq!(
            ["500", "4 GiB", "2g"].map(|text| memory(text).unwrap()),
            ["500", "4G", "2G"]
        );
        for text in ["", "a\nb", "$(id)", "a b", "1;2"] {
            assert_eq!(
                [name(text), time(text), memory(text)],
                [None, None, None],
                "{text}"
            );
        }
        let shards: Vec<Shard> = Shard::all(8)
            .filter(|shard| ![3, 5].contains(&shard.index()))
            .collect();
        assert_eq!(ranges(&shards), "0-2,4,6-7");
    }
}
