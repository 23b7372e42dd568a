//! Counts the kernel's divides and square roots, which set the floor on its time.

use std::cell::Cell;
use std::ops::{Add, Div, Mul, Sub};

use super::{Lanes, Register, Task};
use crate::kernel::Batch;
use crate::{Cut, Grade, Material, OperatingPoint, Simulator, Tool};

thread_local! {
    static DIVIDES: Cell<u32> = const { Cell::new(0) };
    static ROOTS: Cell<u32> = const { Cell::new(0) };
}

#[derive(Clone, Copy)]
struct Counting(f64);

macro_rules! uncounted {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Counting {
            type Output = Self;
            fn $method(self, right: Self) -> Self {
                Self(self.0.$method(right.0))
            }
        }
    )*};
}
uncounted!(Add add, Sub sub, Mul mul);

impl Div for Counting {
    type Output = Self;
    fn div(self, right: Self) -> Self {
        DIVIDES.set(DIVIDES.get().saturating_add(1));
        Self(self.0 / right.0)
    }
}

impl Register for Counting {
    const WIDTH: usize = 1;

    fn splat(self, value: f64) -> Self {
        Self(value)
    }
    fn load(self, values: &[f64]) -> Self {
        Self(values[0])
    }
    fn store(self, values: &mut [f64]) {
        self.0.store(values);
    }
    fn sqrt(self) -> Self {
        ROOTS.set(ROOTS.get() + 1);
        Self(self.0.sqrt())
    }
    fn if_below(self, limit: Self, then: Self, otherwise: Self) -> Self {
        Self(self.0.if_below(limit.0, then.0, otherwise.0))
    }
    fn all_below(self, limit: f64) -> bool {
        self.0 < limit
    }
    fn low_bits_to_exponent(self) -> Self {
        Self(self.0.low_bits_to_exponent())
    }
    fn exponent_to_low_bits(self, base: f64) -> Self {
        Self(self.0.exponent_to_low_bits(base))
    }
    fn enter<T>(self, body: impl FnOnce() -> T) -> T {
        body()
    }
}

/// benches/kernel.rs computes its bound from these counts: change both together.
#[test]
fn divides_and_roots_of_an_iteration_stay_pinned() {
    let count = |wear_nodes| {
        let simulator = Simulator::new(
            Material::built_in("12Kh18N10T").unwrap(),
            Grade::built_in("R10").unwrap(),
        );
        let point = OperatingPoint::new(Tool::new(10.0, 2), Cut::new(150.0, 0.05, 5.0, 3.0));
        let (simulator, mut iterations) = (&simulator.with_resolution(1, wear_nodes), 0);
        Batch {
            simulator,
            points: &[point],
            results: &mut Vec::new(),
            iterations: &mut iterations,
        }
        .run(Lanes(Counting(0.0)));
        [iterations as u32, DIVIDES.take(), ROOTS.take()]
    };
    let [iterations, divides, roots] = count(2);
    let ([more_iterations, more_divides, more_roots], nodes) = (count(6), 4);
    // Outside its iterations, a wear node has eight divides and one root.
    let added = more_iterations - iterations;
    assert_eq!(
        more_divides - divides,
        DIVIDES_PER_ITERATION * added + 8 * nodes
    );
    assert_eq!(more_roots - roots, ROOTS_PER_ITERATION * added + nodes);
}

const DIVIDES_PER_ITERATION: u32 = 18;
const ROOTS_PER_ITERATION: u32 = 5;
