//! How a front end writes the settings that a message names.

/// The settings that a message may name. Anything else between the marks is a user's own text.
const SETTINGS: &str = "archard parts rewrite trace blanks width force calibration column coolant decimal diameter done exclude factors feed flute_length fz grade he job \
    life logit longest material observed_life only out pass_length pass_time pick rake edge_radius response resume rpm \
    ae ap machine power_max rpm_max stickout strategy verbose hardness part_length part_time part_volume set shard shards sheet teeth threads to_basis tool turning unit vb_max vc";

/// How a front end writes a setting.
///
/// A message or an error of the library names a setting as `‹vb_max›`, or with a value as
/// `‹vb_max 0.3mm›`, because it cannot know who will read it.
///
/// ```
/// use chipload_core::Spelling;
///
/// let help = "give ‹vb_max›, as in ‹vb_max 0.3mm›";
/// assert_eq!(Spelling::Flag.spell(help), "give --vb-max, as in --vb-max 0.3mm");
/// assert_eq!(Spelling::Key.spell(help), "give `vb_max`, as in vb_max = \"0.3mm\"");
/// assert_eq!(Spelling::Keyword.spell(help), "give vb_max=, as in vb_max=\"0.3mm\"");
/// assert_eq!(Spelling::Flag.spell("la fraise ‹neuve›"), "la fraise ‹neuve›");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spelling {
    /// As a key of a job, or a field of a request.
    #[default]
    Key,
    /// As a flag of the command line.
    Flag,
    /// As a keyword of a function call.
    Keyword,
}

impl Spelling {
    /// `text`, with each setting that it names written in this way.
    pub fn spell(self, text: &str) -> String {
        let mut parts = text.split('‹');
        let mut spelt = parts.next().unwrap_or_default().to_owned();
        for part in parts {
            let setting = part
                .split_once('›')
                .and_then(|(inside, rest)| Some(self.setting(inside)? + rest));
            spelt += &setting.unwrap_or_else(|| format!("‹{part}"));
        }
        spelt
    }

    fn setting(self, inside: &str) -> Option<String> {
        let (name, value) = inside
            .split_once(' ')
            .map_or((inside, None), |(name, value)| (name, Some(value)));
        SETTINGS.split(' ').find(|known| *known == name)?;
        let (flag, bare) = (
            name.replace('_', "-"),
            value.map(|value| value.trim_matches('"')),
        );
        Some(match (self, value.zip(bare)) {
            (Self::Flag, None) => format!("--{flag}"),
            (Self::Flag, Some((value, _))) => format!("--{flag} {value}"),
            (Self::Key, None) => format!("`{name}`"),
            (Self::Key, Some((_, value))) => format!("{name} = \"{value}\""),
            (Self::Keyword, None) => format!("{name}="),
            (Self::Keyword, Some((_, value))) => format!("{name}=\"{value}\""),
        })
    }
}
