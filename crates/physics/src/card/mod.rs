//! Material and grade cards: TOML text in which every value has a unit and a source.

mod error;
mod grade;
mod material;
mod reader;

pub use error::{CardError, CardProblem};
pub(crate) use grade::GradeLaws;
pub use grade::{Grade, STEEL_MODULUS_GPA};
pub(crate) use material::MaterialLaws;
pub use material::{Catalogue, Material};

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
        "C45",
        "S235",
        "S355",
        "42CrMo4",
        "4340",
        "GJL-250",
        "CGI450",
        "Ti6Al4V",
        "Inconel-718",
        "6061-T6",
        "7075-T6",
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
        "HSS"
    ]
);
