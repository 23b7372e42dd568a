//! The keys of a job whose value is one of a few words.

use super::ValueError;
use chipload_physics as physics;

/// Declares an enum that reads and prints as words: each variant's name, then its aliases.
macro_rules! choices {
    ($(#[$about:meta])* $name:ident { $($(#[$variant_about:meta])* $variant:ident = $word:literal $(| $alias:literal)*,)+ }) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$variant_about])* $variant,)+
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                formatter.write_str(match self {
                    $(Self::$variant => $word,)+
                })
            }
        }

        impl std::str::FromStr for $name {
            type Err = $crate::ValueError;

            fn from_str(text: &str) -> Result<Self, Self::Err> {
                $crate::job::choices::choose(text, &[$((Self::$variant, &[$word $(, $alias)*])),+])
            }
        }
    };
}
pub(crate) use choices;

/// The option that `text` spells, whatever its case, spaces and hyphens.
pub(crate) fn choose<T: Copy>(
    text: &str,
    options: &[(T, &[&'static str])],
) -> Result<T, ValueError> {
    let fold = |word: &str| word.to_lowercase().replace([' ', '-', '_'], "");
    let wanted = fold(text);
    let spelt = |words: &[&str]| words.iter().any(|word| fold(word) == wanted);
    let found = options.iter().find(|(_, words)| spelt(words));
    found
        .map(|option| option.0)
        .ok_or_else(|| ValueError::UnknownChoice {
            text: crate::units::excerpt(text),
            choices: options.iter().map(|(_, words)| words[0]).collect(),
        })
}

choices! {
    /// The outline of a cutter's end.
    Shape {
        /// A sharp corner.
        Flat = "flat" | "square",
        /// A corner radius.
        BullNose = "bull-nose" | "bull" | "toroidal",
        /// A corner radius of half the diameter.
        Ball = "ball" | "ball-nose",
        /// A face mill with round inserts.
        RoundInsert = "round-insert" | "round",
        /// A face mill with straight edges at a lead angle.
        LeadAngle = "lead-angle",
    }
}

choices! {
    /// Where the cut lies on the cutter.
    Direction {
        /// The chip starts thick.
        Down = "down" | "climb",
        /// The chip starts thin.
        Up = "up" | "conventional",
        /// The cut lies evenly about the cutter's path.
        Centred = "centred" | "centered",
    }
}

choices! {
    /// How the cut is cooled.
    Coolant {
        /// Not at all.
        Dry = "dry" | "none",
        /// By oil mist.
        Mist = "mist" | "mql",
        /// By a stream of emulsion.
        Flood = "flood" | "wet" | "emulsion",
        /// By a blast of air.
        Air = "air" | "air-blast",
    }
}

choices! {
    /// The kind of machining.
    Operation {
        /// The tool turns.
        Milling = "milling",
        /// The work turns.
        Turning = "turning",
    }
}

choices! {
    /// The diameter at which the cutting speed is stated.
    SpeedAt {
        /// The cutter's nominal diameter.
        Nominal = "nominal",
        /// The largest diameter that is in the cut.
        Working = "working" | "effective",
    }
}

choices! {
    /// How a tool is built.
    ToolKind {
        /// Ground from one piece.
        Solid = "solid",
        /// A steel body with inserts.
        Insert = "insert" | "inserts" | "indexable",
    }
}

/// Converts between a job's word and the simulator's enum of the same name. The match on the job's
/// enum is exhaustive, so a new word does not compile until the simulator knows it.
macro_rules! as_simulated {
    ($($name:ident: $($variant:ident)+;)+) => {$(
        impl From<$name> for physics::$name {
            fn from(word: $name) -> Self {
                match word {
                    $($name::$variant => Self::$variant,)+
                }
            }
        }

        impl $name {
            /// The word for the simulator's value, if a job can state that.
            pub fn of_simulated(value: physics::$name) -> Option<Self> {
                [$(Self::$variant),+].into_iter().find(|&word| value == word.into())
            }
        }
    )+};
}

as_simulated! {
    Direction: Down Up Centred;
    Coolant: Dry Mist Flood Air;
    ToolKind: Solid Insert;
    SpeedAt: Nominal Working;
}
