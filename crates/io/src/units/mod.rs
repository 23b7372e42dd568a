//! Values with units: `0.5 in`, `1 1/2 in`, `300 sfm`, `2,5 mm`.

mod dimension;
mod number;

pub(crate) use dimension::is_unit;
pub use dimension::{Dimension, Unit, UnitSystem};
pub use number::DecimalMark;
pub(crate) use number::split_number;

/// Why a text is not a value of the wanted dimension.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum UnitError {
    #[error("`{text}` is not a number")]
    NotANumber { text: String },

    #[error("`{text}` is too large or divides by zero")]
    NotFinite { text: String },

    #[error("`{text}` is ambiguous: write {} or {}", swap_marks(text), text.replace([',', '.'], ""))]
    AmbiguousSeparator { text: String },

    #[error("`{unit}` is not a unit of {dimension}: {}", dimension.advice())]
    UnknownUnit { unit: String, dimension: Dimension },
    #[error(
        "a hardness of `{text}` is ambiguous: add its scale, as in \"38 HRC\", \"250 HB\", \"300 HV\", \"95 HRB\" or \"1100 MPa\""
    )]
    NoHardnessScale { text: String },
}

impl Dimension {
    /// The value of `text` in this dimension's [metric unit](Self::unit), which a bare number has.
    ///
    /// ```
    /// use chipload_io::Dimension;
    /// assert_eq!(Dimension::Length.parse("1/2 in"), Ok(12.7));
    /// assert_eq!(Dimension::Time.parse("90 s"), Ok(1.5));
    /// assert!(Dimension::Length.parse("90 s").is_err());
    /// ```
    pub fn parse(self, text: &str) -> Result<f64, UnitError> {
        self.parse_with(text, DecimalMark::Unknown)
    }

    /// As [`parse`](Self::parse), for a file whose decimal mark is known, so `1,234` has one meaning.
    pub fn parse_with(self, text: &str, mark: DecimalMark) -> Result<f64, UnitError> {
        let (number, unit) = self.split(text, mark)?;
        finite(
            unit.map_or_else(
                || self.bare(number, text),
                |unit| Ok(unit.to_metric(number)),
            )?,
            text,
        )
    }

    /// A number that was written without a unit. A hardness has no usual scale, so it is refused.
    pub(crate) fn bare(self, number: f64, text: &str) -> Result<f64, UnitError> {
        if self == Self::Hardness {
            return Err(UnitError::NoHardnessScale {
                text: excerpt(text),
            });
        }
        Ok(number)
    }

    /// Whether `text` is a number with a unit of this dimension.
    pub(crate) fn is_unit_of(self, text: &str) -> bool {
        self.split(text, DecimalMark::Point)
            .is_ok_and(|(_, unit)| unit.is_some())
    }

    /// The number in `text` as written, and its unit if it has one.
    pub(crate) fn split(
        self,
        text: &str,
        mark: DecimalMark,
    ) -> Result<(f64, Option<Unit>), UnitError> {
        if self == Self::Time
            && let Some(minutes) = chipload_core::number::clock_minutes(text)
        {
            return Ok((minutes, Some(self.unit_in(UnitSystem::Metric))));
        }
        // A hardness is often written with its scale first, as in HRC 38.
        let scale_first = text
            .trim()
            .find(|c: char| c.is_ascii_digit())
            .filter(|&at| at > 0 && self == Self::Hardness);
        if let Some((scale, number)) = scale_first.map(|at| text.trim().split_at(at))
            && let (Ok(unit), Ok((number, ""))) =
                (self.parse_unit(scale), split_number(number, mark))
        {
            return Ok((number, Some(unit)));
        }
        let (number, symbol) = split_number(text, mark)?;
        let unit = (!symbol.is_empty()).then(|| self.parse_unit(symbol));
        Ok((number, unit.transpose()?))
    }
}

/// `text` with the other decimal mark.
fn swap_marks(text: &str) -> String {
    if text.contains(',') {
        text.replace(',', ".")
    } else {
        text.replace('.', ",")
    }
}

pub(crate) fn finite(value: f64, text: &str) -> Result<f64, UnitError> {
    let error = || UnitError::NotFinite {
        text: excerpt(text),
    };
    value.is_finite().then_some(value).ok_or_else(error)
}

/// A user's text as an error message quotes it: short, and on one line.
pub(crate) fn excerpt(text: &str) -> String {
    const LONGEST: usize = 80;
    let mut letters = text
        .trim()
        .chars()
        .map(|c| if c.is_control() { ' ' } else { c });
    let start: String = letters.by_ref().take(LONGEST).collect();
    if letters.next().is_some() {
        start + "..."
    } else {
        start
    }
}

#[cfg(test)]
mod tests {
    use super::Dimension::*;
    use super::*;

    /// Factors are from NIST Special Publication 811, appendix B.
    #[test]
    fn parses_values_as_people_type_them() {
        for (dimension, text, expected) in [
            (Length, "0.5 in", 12.7),
            (Length, ".5\"", 12.7),
            (Length, "1 1/2 in", 38.1),
            (Length, "1-1/2in", 38.1),
            (Length, "1½ inch", 38.1),
            (Length, "10 um", 0.01),
            (Length, "25,0 μm", 0.025),
            (Length, " 2,5 MM ", 2.5),
            (Length, "0,125", 0.125),
            (Length, "1e-3 m", 1.0),
            (CuttingSpeed, "300 sfm", 91.44),
            (CuttingSpeed, "2 m/s", 120.0),
            (FeedPerTooth, "0.002 ipt", 0.0508),
            (FeedPerTooth, "50 µm/tooth", 0.05),
            (FeedPerRevolution, "0.01 ipr", 0.254),
            (TableFeed, "1,234.5 mm/min", 1234.5),
            (TableFeed, "1.234,5", 1234.5),
            (SpindleSpeed, "12 000 rpm", 12000.0),
            (SpindleSpeed, "800 1/min", 800.0),
            (SpindleSpeed, "800 min⁻¹", 800.0),
            (Time, "1.5 h", 90.0),
            (Time, "1:02:30", 62.5),
            (Angle, "−7°", -7.0),
            (Power, "10 hp", 7.456999),
            (Torque, "10 lbf·ft", 13.55818),
            (Force, "100 lbf", 444.8222),
            (Stress, "100 ksi", 689.4757),
            (Stress, "1500 N/mm²", 1500.0),
            (Roughness, "125 uin", 3.175),
            (Volume, "1 in^3", 16.387064),
            (Temperature, "212 °F", 100.0),
            (Temperature, "293.15 K", 20.0),
            (Percent, "5 %", 5.0),
        ] {
            let value = dimension.parse(text).unwrap();
            assert!((value / expected - 1.0).abs() < 1e-6, "{text} gave {value}");
        }
    }

    #[test]
    fn refuses_what_it_would_have_to_guess() {
        for text in [
            "", "nan", "inf", "1e999", "1/0", "1,234", "1.2.3", "1 2", "3 kg", "--1", "1:30",
        ] {
            assert!(Length.parse(text).is_err(), "{text}");
            assert!(Time.parse(text).is_err(), "{text}");
        }
        assert!(FeedPerTooth.parse("0.2 mm/rev").is_err());
        let message = Length.parse("1,234").unwrap_err().to_string();
        assert_eq!(message, "`1,234` is ambiguous: write 1.234 or 1234");
        assert_eq!(Length.parse_with("1,234", DecimalMark::Comma), Ok(1.234));
        assert_eq!(Length.parse_with("1,234", DecimalMark::Point), Ok(1234.0));
    }

    #[test]
    fn what_is_displayed_reads_back() {
        for &dimension in Dimension::ALL {
            for system in [UnitSystem::Metric, UnitSystem::Inch] {
                let (value, symbol) = dimension.display(37.5, system);
                let back = dimension.parse(&format!("{value} {symbol}")).unwrap();
                assert!((back - 37.5).abs() < 1e-12, "{value} {symbol}");
            }
        }
    }
}
