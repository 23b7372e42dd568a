//! What each term of the law of life is worth.

use crate::evidence::Evidence;
use crate::fit::{Fit, Task};

/// Each term's constant, and the value that switches the term off.
const TERMS: [(&str, f64); 15] = [
    ("hardness_exponent", 0.0),
    ("depth_exponent", 0.0),
    ("entry_arc_rad", 0.0),
    ("insert_wear", 1.0),
    ("insert_size_exponent", 0.0),
    ("tool_hardness_exponent", 1.0),
    ("late_wear_mm", 1e3),
    ("softening_share", 10.0),
    ("sticking", 0.0),
    ("cracking", 0.0),
    ("chipping_life_min", 1e9),
    ("chip_hardness_exponent", 0.0),
    ("corner_exponent", 0.0),
    ("crowding", 0.0),
    ("exit_wear", 0.0),
];

pub(crate) fn score(evidence: &Evidence, whole: &Fit) {
    println!(
        "The rise in -2 ln(probability) without each term, all others fitted again. Above 4 is clear support."
    );
    for held in TERMS {
        let without = Task {
            evidence,
            left_out: "",
            held: Some(held),
        }
        .solve(&whole.values);
        println!("{:24}{:8.1}", held.0, without.cost - whole.cost);
    }
}
