//! Tests of the physics through its public interface.

mod belief;
mod cards;
mod identities;
mod life;
mod numerics;
mod revision;
mod support;
