//! The units of each kind of quantity, for jobs, tables and cards alike. The first of a list is the
//! one that the program computes in.

/// One unit.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unit {
    symbol: &'static str,
    /// Other spellings, between spaces. They are compared as [`fold`] leaves them.
    spellings: &'static str,
    // Two factors, so that 10 µm is exactly the 0.01 mm that a user would have typed.
    times: f64,
    over: f64,
    zero: f64,
    /// For a scale that is not linear: pairs of a value on it and the metric value, in rising order.
    table: &'static [(f64, f64)],
}

impl Unit {
    /// How the unit is printed.
    pub fn symbol(self) -> &'static str {
        self.symbol
    }

    /// A value in this unit, in the metric unit of its dimension.
    pub fn to_metric(self, value: f64) -> f64 {
        if !self.table.is_empty() {
            return interpolated(self.table.iter().copied(), value);
        }
        (value - self.zero) * self.times / self.over
    }

    /// A value in the metric unit of the dimension, in this unit.
    pub fn of_metric(self, value: f64) -> f64 {
        if !self.table.is_empty() {
            return interpolated(self.table.iter().map(|&(own, metric)| (metric, own)), value);
        }
        value * self.over / self.times + self.zero
    }

    /// Every way to write it, each as [`fold`] leaves it.
    pub fn folded_spellings(self) -> impl Iterator<Item = String> {
        self.spellings
            .split_whitespace()
            .chain([self.symbol])
            .map(fold)
    }
}

const fn unit(symbol: &'static str, spellings: &'static str, times: f64, over: f64) -> Unit {
    Unit {
        symbol,
        spellings,
        times,
        over,
        zero: 0.0,
        table: &[],
    }
}

const INCH_MM: f64 = 25.4;
const FOOT_M: f64 = 0.3048;
const CUBIC_INCH_CM3: f64 = 16.387_064;
const POUND_FORCE_N: f64 = 4.448_221_615_260_5;
const KILOGRAM_FORCE_N: f64 = 9.806_65;
/// 550 ft·lbf/s.
const HORSEPOWER_W: f64 = 550.0 * FOOT_M * POUND_FORCE_N;

pub const LENGTH: &[Unit] = &[
    unit(
        "mm",
        "millimetre millimetres millimeter millimeters мм",
        1.0,
        1.0,
    ),
    unit("in", "inch inches \" ″ ” ''", INCH_MM, 1.0),
    unit(
        "µm",
        "micron microns micrometre micrometres micrometer micrometers мкм",
        1.0,
        1e3,
    ),
    unit("cm", "", 10.0, 1.0),
    unit("m", "", 1e3, 1.0),
    unit("thou", "mil mils", INCH_MM, 1e3),
    unit("ft", "foot feet", 304.8, 1.0),
];
pub const DISTANCE: &[Unit] = &[
    unit("m", "metre metres meter meters", 1.0, 1.0),
    unit("ft", "foot feet", FOOT_M, 1.0),
    unit("mm", "", 1.0, 1e3),
    unit("km", "", 1e3, 1.0),
    unit("in", "inch inches", INCH_MM, 1e3),
];
pub const CUTTING_SPEED: &[Unit] = &[
    unit("m/min", "mpm smm mmin-1 м/мин", 1.0, 1.0),
    unit("sfm", "ftmin fpm sfpm feetmin", FOOT_M, 1.0),
    unit("m/s", "msec ms-1 м/с", 60.0, 1.0),
];
pub const FEED_PER_TOOTH: &[Unit] = &[
    unit(
        "mm",
        "mmtooth mmz mmt mmflute mmzahn mmpt мм мм/зуб",
        1.0,
        1.0,
    ),
    unit(
        "in",
        "inch \" ipt intooth inchtooth inz int influte",
        INCH_MM,
        1.0,
    ),
    unit("µm", "umtooth umz umt micron microns мкм", 1.0, 1e3),
    unit("thou", "mil mils", INCH_MM, 1e3),
];
pub const FEED_PER_REVOLUTION: &[Unit] = &[
    unit("mm/rev", "mm mmr mmu mmrevolution мм мм/об", 1.0, 1.0),
    unit("in/rev", "in inch ipr inchrev", INCH_MM, 1.0),
    unit("µm/rev", "um", 1.0, 1e3),
    unit("thou/rev", "thou mil mils milrev milsrev", INCH_MM, 1e3),
];
pub const TABLE_FEED: &[Unit] = &[
    unit("mm/min", "mmpm mmmin-1 мм/мин", 1.0, 1.0),
    unit("in/min", "ipm inchmin", INCH_MM, 1.0),
    unit("m/min", "", 1e3, 1.0),
    unit("mm/s", "mmsec", 60.0, 1.0),
];
pub const SPINDLE_SPEED: &[Unit] = &[
    unit("rpm", "1min min-1 revmin rmin u/min об/мин", 1.0, 1.0),
    unit("rev/s", "rps 1s", 60.0, 1.0),
];
pub const TIME: &[Unit] = &[
    unit("min", "mins minute minutes minuten мин", 1.0, 1.0),
    unit("s", "sec secs second seconds sek с сек", 1.0, 60.0),
    unit("h", "hr hrs hour hours std ч", 60.0, 1.0),
    unit("ms", "msec", 1.0, 60e3),
];
pub const ANGLE: &[Unit] = &[
    unit("deg", "° degree degrees град", 1.0, 1.0),
    unit("rad", "radian radians", 180.0, std::f64::consts::PI),
];
pub const POWER: &[Unit] = &[
    unit("kW", "квт", 1.0, 1.0),
    unit("hp", "horsepower", HORSEPOWER_W, 1e3),
    unit("W", "watt watts вт", 1.0, 1e3),
];
pub const TORQUE: &[Unit] = &[
    unit("N·m", "нм", 1.0, 1.0),
    unit(
        "lbf·ft",
        "ftlbf ftlb lbft ftlbs",
        POUND_FORCE_N * FOOT_M,
        1.0,
    ),
    unit(
        "lbf·in",
        "inlbf inlb lbin inlbs",
        POUND_FORCE_N * INCH_MM,
        1e3,
    ),
    unit("N·cm", "", 1.0, 100.0),
    unit("N·mm", "", 1.0, 1e3),
    unit("kN·m", "", 1e3, 1.0),
];
pub const FORCE: &[Unit] = &[
    unit("N", "newton newtons н", 1.0, 1.0),
    unit("lbf", "lb lbs", POUND_FORCE_N, 1.0),
    unit("kN", "кн", 1e3, 1.0),
    unit("kgf", "kp кгс", KILOGRAM_FORCE_N, 1.0),
];
pub const FORCE_PER_WIDTH: &[Unit] = &[
    unit("N/mm", "н/мм", 1.0, 1.0),
    unit("lbf/in", "lbin", POUND_FORCE_N, INCH_MM),
];
pub const STRESS: &[Unit] = &[
    unit("MPa", "nmm2 мпа", 1.0, 1.0),
    unit("ksi", "", 1e3 * POUND_FORCE_N, INCH_MM * INCH_MM),
    unit("GPa", "", 1e3, 1.0),
    unit("psi", "", POUND_FORCE_N, INCH_MM * INCH_MM),
    unit("kgf/mm²", "", KILOGRAM_FORCE_N, 1.0),
];
pub const ROUGHNESS: &[Unit] = &[
    unit("µm", "micron microns мкм", 1.0, 1.0),
    unit("µin", "uinch microinch microinches", INCH_MM, 1e3),
    unit("mm", "", 1e3, 1.0),
    unit("nm", "", 1.0, 1e3),
];
pub const VOLUME: &[Unit] = &[
    unit("cm³", "cc ml", 1.0, 1.0),
    unit("in³", "cuin", CUBIC_INCH_CM3, 1.0),
    unit("mm³", "", 1.0, 1e3),
    unit("dm³", "l litre liter", 1e3, 1.0),
];
pub const REMOVAL_RATE: &[Unit] = &[
    unit("cm³/min", "ccmin", 1.0, 1.0),
    unit("in³/min", "cuinmin", CUBIC_INCH_CM3, 1.0),
    unit("mm³/min", "", 1.0, 1e3),
    unit("mm³/s", "", 60.0, 1e3),
];
pub const TEMPERATURE: &[Unit] = &[
    unit("°C", "c degc celsius ℃", 1.0, 1.0),
    Unit {
        zero: 32.0,
        ..unit("°F", "f degf fahrenheit", 5.0, 9.0)
    },
    Unit {
        zero: 273.15,
        ..unit("K", "kelvin", 1.0, 1.0)
    },
];
pub const VIBRATION: &[Unit] = &[
    unit("mm/s", "mmsec мм/с", 1.0, 1.0),
    unit("in/s", "ips", INCH_MM, 1.0),
    unit("m/s", "", 1e3, 1.0),
];
pub const FREQUENCY: &[Unit] = &[unit("Hz", "hertz гц", 1.0, 1.0), unit("kHz", "", 1e3, 1.0)];
pub const PARTS: &[Unit] = &[unit("parts", "part pcs pieces stück stk шт", 1.0, 1.0)];

pub const PERCENT: &[Unit] = &[unit("%", "pct percent", 1.0, 1.0)];
pub const NUMBER: &[Unit] = &[unit("", "1", 1.0, 1.0)];
/// Vickers hardness. The conversions are those for steel, and are rough for other metals.
pub const HARDNESS: &[Unit] = &[
    unit("HV", "vickers", 1.0, 1.0),
    unit("HB", "hbw hbs bhn brinell", 1.0, 0.95),
    Unit {
        table: ROCKWELL_C,
        ..unit("HRC", "rc rockwellc", 1.0, 1.0)
    },
    Unit {
        table: ROCKWELL_B,
        ..unit("HRB", "hrbw rb rockwellb", 1.0, 1.0)
    },
];
/// From the SAE and ASTM conversion tables, second-hand. Below 20 HRC the scale is not standard.
#[rustfmt::skip]
const ROCKWELL_C: &[(f64, f64)] = &[
    (0.0, 160.0), (10.0, 196.0), (20.0, 238.0), (24.0, 260.0), (28.0, 286.0), (32.0, 318.0), (36.0, 354.0),
    (40.0, 392.0), (45.0, 446.0), (50.0, 513.0), (55.0, 595.0), (60.0, 697.0), (65.0, 832.0), (68.0, 940.0),
];
/// After the same tables. Estimated, as no copy of this scale's table was at hand.
#[rustfmt::skip]
const ROCKWELL_B: &[(f64, f64)] = &[
    (0.0, 57.0), (20.0, 67.0), (40.0, 82.0), (60.0, 107.0), (70.0, 125.0), (80.0, 150.0), (90.0, 185.0), (100.0, 240.0),
];

/// y at `x`, on straight lines between the `points` (x, y). The first and last lines go on beyond them.
fn interpolated(points: impl Iterator<Item = (f64, f64)> + Clone, x: f64) -> f64 {
    let mut y = f64::NAN;
    for ((x0, y0), (x1, y1)) in points.clone().zip(points.skip(1)) {
        y = y0 + (y1 - y0) * (x - x0) / (x1 - x0);
        if x <= x1 {
            break;
        }
    }
    y
}

pub const DENSITY: &[Unit] = &[
    unit("kg/m3", "", 1.0, 1.0),
    unit("g/cm3", "", 1e3, 1.0),
    unit("lb/in3", "", 27_679.9, 1.0),
];
pub const CONDUCTIVITY: &[Unit] = &[unit("W/(m K)", "", 1.0, 1.0)];
pub const SPECIFIC_HEAT: &[Unit] = &[
    unit("J/(kg K)", "", 1.0, 1.0),
    unit("kJ/(kg K)", "", 1e3, 1.0),
    unit("J/(g K)", "", 1e3, 1.0),
];
pub const KELVIN: &[Unit] = &[unit("K", "kelvin", 1.0, 1.0)];

/// One spelling for `m/min`, `m_min`, `M per min` and `m min`, as headers cannot always hold a slash.
pub fn fold(symbol: &str) -> String {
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
