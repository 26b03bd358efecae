//! The solver against what is known without it: formulas, and a chain that is written out in full.

mod exact {
    mod chain;
    mod formulas;
    mod properties;
}
