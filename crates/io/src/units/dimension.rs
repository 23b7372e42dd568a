//! The kinds of quantity, and the units of each.

use std::collections::HashMap;
use std::fmt;
use std::sync::LazyLock;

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
pub struct Unit {
    symbol: &'static str,
    /// Other spellings, between spaces. They are compared as [`fold`] leaves them.
    spellings: &'static str,
    // Two factors, so that 10 µm is exactly the 0.01 mm that a user would have typed.
    times: f64,
    over: f64,
    zero: f64,
}

impl Unit {
    /// How the unit is printed.
    pub fn symbol(self) -> &'static str {
        self.symbol
    }

    /// A value in this unit, in the metric unit of its dimension.
    pub(crate) fn to_metric(self, value: f64) -> f64 {
        (value - self.zero) * self.times / self.over
    }

    /// A value in the metric unit of the dimension, in this unit.
    pub(crate) fn of_metric(self, value: f64) -> f64 {
        value * self.over / self.times + self.zero
    }
}

const fn unit(symbol: &'static str, spellings: &'static str, times: f64, over: f64) -> Unit {
    Unit {
        symbol,
        spellings,
        times,
        over,
        zero: 0.0,
    }
}

const INCH_MM: f64 = 25.4;
const FOOT_M: f64 = 0.3048;
const CUBIC_INCH_CM3: f64 = 16.387_064;
const POUND_FORCE_N: f64 = 4.448_221_615_260_5;
const KILOGRAM_FORCE_N: f64 = 9.806_65;
/// 550 ft·lbf/s.
const HORSEPOWER_W: f64 = 550.0 * FOOT_M * POUND_FORCE_N;

/// Declares [`Dimension`]. Each lists its metric unit, then its inch unit if `inch` is 1, then others.
macro_rules! dimensions {
    ($($variant:ident, $name:literal, inch $inch:literal, [$($unit:expr),+ $(,)?];)+) => {
        /// A kind of quantity. Inside the program each has one metric unit: see [`Dimension::unit`].
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum Dimension {
            $(#[doc = $name] $variant,)+
        }

        impl Dimension {
            pub(crate) const ALL: &[Self] = &[$(Self::$variant),+];

            fn facts(self) -> (&'static str, usize, &'static [Unit]) {
                match self {
                    $(Self::$variant => ($name, $inch, const { &[$($unit),+] }),)+
                }
            }
        }
    };
}

dimensions! {
    Length, "length", inch 1, [
        unit("mm", "millimetre millimetres millimeter millimeters мм", 1.0, 1.0),
        unit("in", "inch inches \" ″ ” ''", INCH_MM, 1.0),
        unit("µm", "micron microns micrometre micrometres micrometer micrometers мкм", 1.0, 1e3),
        unit("cm", "", 10.0, 1.0),
        unit("m", "", 1e3, 1.0),
        unit("thou", "mil mils", INCH_MM, 1e3),
        unit("ft", "foot feet", 304.8, 1.0),
    ];
    Distance, "distance", inch 1, [
        unit("m", "metre metres meter meters", 1.0, 1.0),
        unit("ft", "foot feet", FOOT_M, 1.0),
        unit("mm", "", 1.0, 1e3),
        unit("km", "", 1e3, 1.0),
        unit("in", "inch inches", INCH_MM, 1e3),
    ];
    CuttingSpeed, "cutting speed", inch 1, [
        unit("m/min", "mpm smm mmin-1 м/мин", 1.0, 1.0),
        unit("sfm", "ftmin fpm sfpm feetmin", FOOT_M, 1.0),
        unit("m/s", "msec ms-1 м/с", 60.0, 1.0),
    ];
    FeedPerTooth, "feed per tooth", inch 1, [
        unit("mm", "mmtooth mmz mmt mmflute mmzahn mmpt мм мм/зуб", 1.0, 1.0),
        unit("in", "inch \" ipt intooth inchtooth inz int influte", INCH_MM, 1.0),
        unit("µm", "umtooth umz umt micron microns мкм", 1.0, 1e3),
        unit("thou", "mil mils", INCH_MM, 1e3),
    ];
    FeedPerRevolution, "feed per revolution", inch 1, [
        unit("mm/rev", "mm mmr mmu mmrevolution мм мм/об", 1.0, 1.0),
        unit("in/rev", "in inch ipr inchrev", INCH_MM, 1.0),
        unit("µm/rev", "um", 1.0, 1e3),
    ];
    TableFeed, "table feed", inch 1, [
        unit("mm/min", "mmpm mmmin-1 мм/мин", 1.0, 1.0),
        unit("in/min", "ipm inchmin", INCH_MM, 1.0),
        unit("m/min", "", 1e3, 1.0),
        unit("mm/s", "mmsec", 60.0, 1.0),
    ];
    SpindleSpeed, "spindle speed", inch 0, [
        unit("rpm", "1min min-1 revmin rmin u/min об/мин", 1.0, 1.0),
        unit("rev/s", "rps 1s", 60.0, 1.0),
    ];
    Time, "time", inch 0, [
        unit("min", "mins minute minutes minuten мин", 1.0, 1.0),
        unit("s", "sec secs second seconds sek с сек", 1.0, 60.0),
        unit("h", "hr hrs hour hours std ч", 60.0, 1.0),
    ];
    Angle, "angle", inch 0, [
        unit("deg", "° degree degrees град", 1.0, 1.0),
        unit("rad", "radian radians", 180.0, std::f64::consts::PI),
    ];
    Power, "power", inch 1, [
        unit("kW", "квт", 1.0, 1.0),
        unit("hp", "horsepower", HORSEPOWER_W, 1e3),
        unit("W", "watt watts вт", 1.0, 1e3),
    ];
    Torque, "torque", inch 1, [
        unit("N·m", "нм", 1.0, 1.0),
        unit("lbf·ft", "ftlbf ftlb lbft ftlbs", POUND_FORCE_N * FOOT_M, 1.0),
        unit("lbf·in", "inlbf inlb lbin inlbs", POUND_FORCE_N * INCH_MM, 1e3),
        unit("N·cm", "", 1.0, 100.0),
        unit("N·mm", "", 1.0, 1e3),
        unit("kN·m", "", 1e3, 1.0),
    ];
    Force, "force", inch 1, [
        unit("N", "newton newtons н", 1.0, 1.0),
        unit("lbf", "lb lbs", POUND_FORCE_N, 1.0),
        unit("kN", "кн", 1e3, 1.0),
        unit("kgf", "kp кгс", KILOGRAM_FORCE_N, 1.0),
    ];
    ForcePerWidth, "force per width", inch 1, [
        unit("N/mm", "н/мм", 1.0, 1.0),
        unit("lbf/in", "lbin", POUND_FORCE_N, INCH_MM),
    ];
    Stress, "stress", inch 1, [
        unit("MPa", "nmm2 мпа", 1.0, 1.0),
        unit("ksi", "", 1e3 * POUND_FORCE_N, INCH_MM * INCH_MM),
        unit("GPa", "", 1e3, 1.0),
        unit("psi", "", POUND_FORCE_N, INCH_MM * INCH_MM),
    ];
    Roughness, "roughness", inch 1, [
        unit("µm", "micron microns мкм", 1.0, 1.0),
        unit("µin", "uinch microinch microinches", INCH_MM, 1e3),
        unit("mm", "", 1e3, 1.0),
        unit("nm", "", 1.0, 1e3),
    ];
    Volume, "volume", inch 1, [
        unit("cm³", "cc ml", 1.0, 1.0),
        unit("in³", "cuin", CUBIC_INCH_CM3, 1.0),
        unit("mm³", "", 1.0, 1e3),
        unit("dm³", "l litre liter", 1e3, 1.0),
    ];
    RemovalRate, "removal rate", inch 1, [
        unit("cm³/min", "ccmin", 1.0, 1.0),
        unit("in³/min", "cuinmin", CUBIC_INCH_CM3, 1.0),
        unit("mm³/min", "", 1.0, 1e3),
        unit("mm³/s", "", 60.0, 1e3),
    ];
    Temperature, "temperature", inch 1, [
        unit("°C", "c degc celsius ℃", 1.0, 1.0),
        Unit { zero: 32.0, ..unit("°F", "f degf fahrenheit", 5.0, 9.0) },
        Unit { zero: 273.15, ..unit("K", "kelvin", 1.0, 1.0) },
    ];
    Vibration, "vibration", inch 1, [
        unit("mm/s", "mmsec мм/с", 1.0, 1.0),
        unit("in/s", "ips", INCH_MM, 1.0),
        unit("m/s", "", 1e3, 1.0),
    ];
    Percent, "per cent", inch 0, [unit("%", "pct percent", 1.0, 1.0)];
    Number, "a plain number", inch 0, [unit("", "1", 1.0, 1.0)];
}

impl Dimension {
    /// The symbol of the metric unit in which the program holds this quantity; empty for a number.
    pub fn unit(self) -> &'static str {
        self.unit_in(UnitSystem::Metric).symbol
    }

    /// The unit in which people who use `system` read this quantity.
    pub fn unit_in(self, system: UnitSystem) -> Unit {
        let (_, inch, units) = self.facts();
        units[if system == UnitSystem::Inch { inch } else { 0 }]
    }

    /// A metric value as people who use `system` read it: the number and its unit.
    pub fn display(self, value: f64, system: UnitSystem) -> (f64, &'static str) {
        let unit = self.unit_in(system);
        (unit.of_metric(value), unit.symbol)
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
        let symbols: Vec<_> = self.facts().2.iter().map(|unit| unit.symbol).collect();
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
                for spelling in unit.spellings.split_whitespace().chain([unit.symbol]) {
                    units
                        .entry(fold(spelling))
                        .or_default()
                        .push((dimension, unit));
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

/// One spelling for `m/min`, `m_min`, `M per min` and `m min`, as headers cannot always hold a slash.
fn fold(symbol: &str) -> String {
    let lower = symbol
        .to_lowercase()
        .replace("⁻¹", "-1")
        .replace("-1", "\u{1}");
    let words = lower.split(|c: char| c.is_whitespace() || "/_·⋅*.^-()[]".contains(c));
    let letters = words.filter(|word| *word != "per").flat_map(str::chars);
    letters
        .map(|letter| match letter {
            'µ' | 'μ' => 'u',
            '²' => '2',
            '³' => '3',
            'º' | '˚' => '°',
            other => other,
        })
        .collect()
}
