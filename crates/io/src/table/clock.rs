//! Times that are written as on a clock, where the header says which parts they have.

use chipload_core::number::clock_minutes;

/// The parts of a time such as `15:48`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Clock {
    MinutesSeconds,
    HoursMinutes,
    /// All three parts, so a time of two is still ambiguous.
    Full,
}

impl Clock {
    /// The clock that a unit such as `mm:ss` names.
    pub(super) fn named(unit: &str) -> Option<Self> {
        let parts = unit
            .split(':')
            .map(|part| part.trim().trim_matches(['[', ']']).to_lowercase());
        let letter = |part: String| match part.as_str() {
            "h" | "hh" | "hr" | "std" => 'h',
            "m" | "mm" | "min" => 'm',
            "s" | "ss" | "sec" | "sek" => 's',
            _ => '?',
        };
        match parts.map(letter).collect::<String>().as_str() {
            "ms" => Some(Self::MinutesSeconds),
            "hm" => Some(Self::HoursMinutes),
            "hms" => Some(Self::Full),
            _ => None,
        }
    }

    pub(super) fn name(self) -> &'static str {
        ["mm:ss", "h:mm", "h:mm:ss"][self as usize]
    }

    /// A spreadsheet turns a typed `15:48` into `15:48:00`, so under `mm:ss` that is minutes too.
    pub(super) fn minutes(self, text: &str) -> Option<f64> {
        let two_parts = || {
            let (first, second) = text.trim().split_once(':')?;
            let (first, second) = (
                first.parse::<u32>().ok()?,
                second.replace(',', ".").parse::<f64>().ok()?,
            );
            (0.0..60.0)
                .contains(&second)
                .then_some(f64::from(first) + second / 60.0)
        };
        match (self, clock_minutes(text)) {
            (Self::MinutesSeconds, Some(minutes)) if minutes >= 60.0 && minutes.fract() == 0.0 => {
                Some(minutes / 60.0)
            }
            (Self::MinutesSeconds, None) => two_parts(),
            (Self::HoursMinutes, None) => two_parts().map(|hours| 60.0 * hours),
            (_, minutes) => minutes,
        }
    }
}

/// Whether `text` is two or three numbers between colons.
pub(super) fn is_clock(text: &str) -> bool {
    text.contains(':') && Clock::HoursMinutes.minutes(text).is_some()
}
