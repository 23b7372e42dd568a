//! Material and grade cards: TOML text in which every value has a unit and a source.

mod class;
mod error;
mod grade;
mod life;
mod material;
mod reader;

pub use class::MaterialClass;
pub use error::{CardError, CardProblem};
pub use grade::{Grade, STEEL_MODULUS_GPA};
pub(crate) use grade::{GradeLaws, GradeLife};
pub use life::LifeConstants;
pub(crate) use life::{ClassConstants, Shared};
pub use material::{Catalogue, Material};
pub(crate) use material::{MaterialLaws, MaterialLife, ReferenceWear};

/// The newest format of a card.
const FORMAT: u32 = 2;

/// What every card has.
#[derive(Clone, Debug, PartialEq)]
struct Identity {
    format: u32,
    name: String,
    aliases: Vec<String>,
    description: String,
    caution: Option<String>,
    /// Whether the card is one of the reference study, whose pairs follow the reference law.
    is_reference: bool,
    text: String,
}

impl Identity {
    /// Whether `name` is this card's name or an alias, ignoring case, spaces and hyphens.
    fn answers_to(&self, name: &str) -> bool {
        let wanted = fold(name);
        std::iter::once(&self.name)
            .chain(&self.aliases)
            .any(|known| fold(known) == wanted)
    }
}

fn fold(name: &str) -> String {
    let kept = name
        .chars()
        .filter(|c| !c.is_whitespace() && !matches!(c, '-' | '_' | '‑' | '–'));
    kept.flat_map(char::to_lowercase).collect()
}

/// Gives a card type the methods that all cards share, and its built-in files.
macro_rules! card_methods {
    ($card:ident, $folder:literal, [$($file:literal),* $(,)?]) => {
        impl $card {
            /// The cards that come with the program.
            pub fn all_built_in() -> &'static [Self] {
                static CARDS: std::sync::LazyLock<Vec<$card>> = std::sync::LazyLock::new(|| {
                    let texts = [$(include_str!(concat!("../../cards/", $folder, "/", $file, ".toml"))),*];
                    let parse = |text| $card::from_toml(text).expect("the tests parse every built-in card");
                    texts.into_iter().map(parse).collect()
                });
                &CARDS
            }

            /// The built-in card with this name or alias, ignoring case, spaces and hyphens.
            pub fn built_in(name: &str) -> Option<Self> {
                Self::all_built_in().iter().find(|card| card.answers_to(name)).cloned()
            }

            /// Whether `name` is this card's name or one of its aliases.
            pub fn answers_to(&self, name: &str) -> bool {
                self.identity.answers_to(name)
            }

            /// The format that the card was written in.
            pub fn format(&self) -> u32 {
                self.identity.format
            }

            /// The card's name.
            pub fn name(&self) -> &str {
                &self.identity.name
            }

            /// Its other names.
            pub fn aliases(&self) -> &[String] {
                &self.identity.aliases
            }

            /// One line on what the card stands for.
            pub fn description(&self) -> &str {
                &self.identity.description
            }

            /// A known fault of the card, to be said with its lives.
            pub fn caution(&self) -> Option<&str> {
                self.identity.caution.as_deref()
            }

            pub(crate) fn is_reference(&self) -> bool {
                self.identity.is_reference
            }

            /// The TOML that the card was read from.
            pub fn text(&self) -> &str {
                &self.identity.text
            }
        }
    };
}

card_methods!(
    Material,
    "materials",
    [
        "12Kh18N10T",
        "304",
        "316L",
        "303",
        "420",
        "17-4PH",
        "2205",
        "C45",
        "S235",
        "S355",
        "1018",
        "A36",
        "12L14",
        "42CrMo4",
        "4340",
        "P20",
        "H13",
        "D2",
        "52100",
        "GJL-250",
        "CGI450",
        "GJS-500",
        "Ti6Al4V",
        "Ti-grade-2",
        "Inconel-718",
        "Inconel-625",
        "CoCr",
        "6061-T6",
        "7075-T6",
        "2024",
        "5052",
        "6082",
        "A356",
        "brass",
        "copper",
        "bronze"
    ]
);
card_methods!(
    Grade,
    "grades",
    [
        "VK8",
        "VK6M",
        "R10",
        "VK6-TiN",
        "carbide",
        "coated-carbide",
        "HSS",
        "HSS-Co",
        "TiN",
        "TiCN",
        "TiAlN",
        "AlTiN",
        "AlCrN",
        "DLC"
    ]
);
