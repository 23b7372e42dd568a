//! A sweep's inputs as files that stand alone, and the fingerprint that tells sweeps apart.

use chipload_io::{Sampling, VERSION};
use chipload_physics::MODEL_REVISION;

use super::design::Design;
use crate::Setup;

/// The name of the job among the frozen files.
pub(crate) const FROZEN_JOB: &str = "job.toml";
const POINTS: &str = "points.csv";

/// Everything that decides the results of a sweep, and nothing else. Freezing the frozen job gives
/// the same files, so a cluster's shards belong with those of the original.
#[derive(Clone, Debug)]
pub(super) struct Frozen {
    /// The job, which names the other files.
    pub(super) job: String,
    /// The cards and the calibration: the attribute that stores each, its file name and its text.
    pub(super) texts: Vec<(String, String, String)>,
    pub(super) fingerprint: String,
}

impl Frozen {
    pub(super) fn new(setup: &Setup, design: &Design) -> Self {
        Self::of_revision(MODEL_REVISION, setup, design)
    }

    fn of_revision(revision: u32, setup: &Setup, design: &Design) -> Self {
        let mut texts = Vec::new();
        let mut freeze = |attribute: &str, extension: &str, text: &str| {
            let name = format!("{attribute}.{extension}");
            texts.push((attribute.to_owned(), name.clone(), text.to_owned()));
            name
        };
        let mut job = setup.job().clone();
        job.material = Some(freeze(
            "material_card",
            "toml",
            setup.simulator().material().text(),
        ));
        let grades = setup
            .simulators()
            .iter()
            .map(|simulator| simulator.grade().text())
            .enumerate();
        job.grades = grades
            .map(|(index, card)| freeze(&format!("grade_card_{index}"), "toml", card))
            .collect();
        job.calibration = setup
            .calibration_file()
            .map(|(_, text)| freeze("calibration", "json", text).into());
        if let Sampling::Table(path) = &mut job.grid.sampling {
            *path = POINTS.into();
        }
        let job = job.sweep_text();

        let revision = format!("model revision {revision}");
        let words = [VERSION, &revision, &job]
            .into_iter()
            .chain(texts.iter().map(|(.., text)| text.as_str()));
        let listed = design.listed().flat_map(|(parameter, values)| {
            parameter
                .key()
                .bytes()
                .chain(values.iter().flat_map(|value| value.to_le_bytes()))
        });
        let fingerprint = fnv1a(words.flat_map(|text| text.bytes().chain([0])).chain(listed));
        Self {
            job,
            texts,
            fingerprint: format!("{fingerprint:016x}"),
        }
    }

    /// The name and contents of each file.
    pub(super) fn files(&self, design: &Design) -> Vec<(String, Vec<u8>)> {
        let texts = self
            .texts
            .iter()
            .map(|(_, name, text)| (name.as_str(), text))
            .chain([(FROZEN_JOB, &self.job)]);
        let mut files: Vec<_> = texts
            .map(|(name, text)| (name.to_owned(), text.clone().into_bytes()))
            .collect();
        if design.listed().next().is_some() {
            files.push((
                POINTS.to_owned(),
                design.to_csv().expect("writing to memory cannot fail"),
            ));
        }
        files
    }
}

/// The 64-bit FNV-1a hash, which unlike the standard library's is the same in every build.
fn fnv1a(bytes: impl Iterator<Item = u8>) -> u64 {
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_revision_of_the_model_is_another_sweep() {
        let job = chipload_io::Job::parse("material = 'C45'", "job.toml".as_ref()).unwrap();
        let (setup, design) = (
            Setup::new(&job).unwrap(),
            Design::new(&job, 1, &Default::default()).unwrap(),
        );
        let fingerprint = |revision| Frozen::of_revision(revision, &setup, &design).fingerprint;
        assert_eq!(
            Frozen::new(&setup, &design).fingerprint,
            fingerprint(MODEL_REVISION)
        );
        assert_ne!(fingerprint(MODEL_REVISION), fingerprint(MODEL_REVISION + 1));
    }
}
