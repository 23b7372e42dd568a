//! The kinds of quantity, and the units of each.

use std::collections::HashMap;
use std::fmt;
use std::sync::LazyLock;

use chipload_core::units::{self, fold};

use super::{UnitError, excerpt};

/// The units in which people read values. Stored values are always metric.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum UnitSystem {
    /// mm, m/min, kW.
    #[default]
    Metric,
    /// in, sfm, hp.
    Inch,
}

/// One unit of a [`Dimension`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit(units::Unit);

impl Unit {
    /// How the unit is printed.
    pub fn symbol(self) -> &'static str {
        self.0.symbol()
    }

    /// A value in this unit, in the metric unit of its dimension.
    pub(crate) fn to_metric(self, value: f64) -> f64 {
        self.0.to_metric(value)
    }

    /// A value in the metric unit of the dimension, in this unit.
    pub(crate) fn of_metric(self, value: f64) -> f64 {
        self.0.of_metric(value)
    }
}

/// Declares [`Dimension`]. Where `inch` is 1, the second unit of the list is the inch unit.
macro_rules! dimensions {
    ($($variant:ident, $name:literal, inch $inch:literal, $units:ident;)+) => {
        /// A kind of quantity. Inside the program each has one metric unit: see [`Dimension::unit`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Dimension {
            $(#[doc = $name] $variant,)+
        }

        impl Dimension {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),+];

            fn facts(self) -> (&'static str, usize, &'static [units::Unit]) {
                match self {
                    $(Self::$variant => ($name, $inch, units::$units),)+
                }
            }
        }
    };
}

dimensions! {
    Length, "length", inch 1, LENGTH;
    Distance, "distance", inch 1, DISTANCE;
    CuttingSpeed, "cutting speed", inch 1, CUTTING_SPEED;
    FeedPerTooth, "feed per tooth", inch 1, FEED_PER_TOOTH;
    FeedPerRevolution, "feed per revolution", inch 1, FEED_PER_REVOLUTION;
    TableFeed, "table feed", inch 1, TABLE_FEED;
    SpindleSpeed, "spindle speed", inch 0, SPINDLE_SPEED;
    Time, "time", inch 0, TIME;
    Angle, "angle", inch 0, ANGLE;
    Power, "power", inch 1, POWER;
    Torque, "torque", inch 1, TORQUE;
    Force, "force", inch 1, FORCE;
    ForcePerWidth, "force per width", inch 1, FORCE_PER_WIDTH;
    Stress, "stress", inch 1, STRESS;
    Roughness, "roughness", inch 1, ROUGHNESS;
    Volume, "volume", inch 1, VOLUME;
    RemovalRate, "removal rate", inch 1, REMOVAL_RATE;
    Temperature, "temperature", inch 1, TEMPERATURE;
    Vibration, "vibration", inch 1, VIBRATION;
    Percent, "per cent", inch 0, PERCENT;
    Number, "a plain number", inch 0, NUMBER;
    Hardness, "hardness", inch 0, HARDNESS;
    Parts, "a count of parts", inch 0, PARTS;
    Frequency, "frequency", inch 0, FREQUENCY;
}

impl Dimension {
    /// The symbol of the metric unit in which the program holds this quantity; empty for a number.
    pub fn unit(self) -> &'static str {
        self.unit_in(UnitSystem::Metric).symbol()
    }

    /// The unit in which people who use `system` read this quantity.
    pub fn unit_in(self, system: UnitSystem) -> Unit {
        let (_, inch, units) = self.facts();
        Unit(units[if system == UnitSystem::Inch { inch } else { 0 }])
    }

    /// A metric value as people who use `system` read it: the number and its unit.
    pub fn display(self, value: f64, system: UnitSystem) -> (f64, &'static str) {
        let unit = self.unit_in(system);
        (unit.of_metric(value), unit.symbol())
    }

    /// The unit of this dimension that `symbol` spells, in any letter case.
    pub(crate) fn parse_unit(self, symbol: &str) -> Result<Unit, UnitError> {
        let found = units_spelt(symbol).find(|&(dimension, _)| dimension == self);
        found
            .map(|(_, unit)| unit)
            .ok_or_else(|| UnitError::UnknownUnit {
                unit: excerpt(symbol),
                dimension: self,
            })
    }

    /// What to write in place of an unknown unit.
    pub(crate) fn advice(self) -> String {
        if self == Self::Number {
            return "leave it out".to_owned();
        }
        let mut symbols: Vec<_> = self.facts().2.iter().map(|unit| unit.symbol()).collect();
        symbols.extend((self == Self::Hardness).then_some("or a tensile strength in MPa"));
        format!("use {}", symbols.join(", "))
    }
}

impl fmt::Display for Dimension {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.facts().0)
    }
}

/// Whether `text` is a unit of any dimension.
pub(crate) fn is_unit(text: &str) -> bool {
    units_spelt(text).any(|(dimension, _)| dimension != Dimension::Number)
}

fn units_spelt(symbol: &str) -> impl Iterator<Item = (Dimension, Unit)> {
    static UNITS: LazyLock<HashMap<String, Vec<(Dimension, Unit)>>> = LazyLock::new(|| {
        let mut units: HashMap<_, Vec<_>> = HashMap::new();
        for &dimension in Dimension::ALL {
            for &unit in dimension.facts().2 {
                for spelling in unit.folded_spellings() {
                    units
                        .entry(spelling)
                        .or_default()
                        .push((dimension, Unit(unit)));
                }
            }
        }
        units
    });
    // Folding drops the slash, which is all that tells a force per width from a torque.
    let has_slash = symbol.contains('/') || symbol.contains("per");
    let found = UNITS.get(&fold(symbol)).into_iter().flatten().copied();
    found.filter(move |&(dimension, _)| !(has_slash && dimension == Dimension::Torque))
}
