//! Tool-life models, wear curves and polynomial surrogates.
