//! The unit of a frequency response.

const POUND_FORCE_N: f64 = 4.448_221_615;
const GRAVITY_M_S2: f64 = 9.806_65;

/// A displacement, a velocity or an acceleration for each unit of force.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ResponseUnit {
    /// 0 for a receptance, 1 for a mobility, and 2 for an accelerance.
    #[doc(hidden)]
    pub derivative: u8,
    /// One of it in metres, seconds and newtons.
    #[doc(hidden)]
    pub scale: f64,
}

impl ResponseUnit {
    /// The unit that `text` spells, such as `m/N`, `(m/s)/N`, `g/lbf` or `accelerance`.
    pub fn named(text: &str) -> Option<Self> {
        let text: String = text
            .to_lowercase()
            .replace(['µ', 'μ'], "u")
            .replace('²', "2")
            .chars()
            .filter(|letter| !"()[]^' ".contains(*letter))
            .collect();
        if let Some(place) = ["receptance", "mobility", "accelerance"]
            .iter()
            .position(|name| *name == text)
        {
            return Some(Self {
                derivative: place as u8,
                scale: 1.0,
            });
        }
        let forces = [
            ("/n", 1.0),
            ("/kn", 1e3),
            ("/kgf", GRAVITY_M_S2),
            ("/dan", 10.0),
            ("/lbs", POUND_FORCE_N),
            ("/lbf", POUND_FORCE_N),
            ("/lb", POUND_FORCE_N),
        ];
        let (motion, force_n) = forces
            .iter()
            .find_map(|&(symbol, newtons)| Some((text.strip_suffix(symbol)?, newtons)))
            .or(text.strip_prefix("1/n*").map(|motion| (motion, 1.0)))?;
        let (length, derivative) = [("/s2", 2), ("/s/s", 2), ("s-2", 2), ("/s", 1), ("", 0)]
            .iter()
            .find_map(|&(ending, derivative)| Some((motion.strip_suffix(ending)?, derivative)))?;
        let (metres, derivative) = match length {
            "g" | "gs" | "gn" if derivative == 0 => (GRAVITY_M_S2, 2),
            "m" => (1.0, derivative),
            "mm" => (1e-3, derivative),
            "cm" => (1e-2, derivative),
            "ft" => (0.3048, derivative),
            "mil" | "mils" => (2.54e-5, derivative),
            "um" => (1e-6, derivative),
            "in" => (0.0254, derivative),
            _ => return None,
        };
        Some(Self {
            derivative,
            scale: metres / force_n,
        })
    }

    /// The first unit among the words of a header.
    pub(super) fn within(header: &str) -> Option<Self> {
        let words =
            || header.split(|letter: char| letter.is_whitespace() || ",;\"_=:".contains(letter));
        let after_name =
            |word: &str| Self::named(word).or_else(|| Self::named(&word[word.find(['(', '['])?..]));
        // A symbol says more than a name such as "accelerance".
        words()
            .filter(|word| word.contains('/'))
            .find_map(after_name)
            .or_else(|| words().find_map(Self::named))
    }
}
