//! What the transforms of the formulas and of the solvers need of complex numbers.

use rustfft::num_complex::Complex64;

/// `exp(x) − 1`, which keeps its digits near 0.
#[inline]
pub fn exp_m1(x: Complex64) -> Complex64 {
    let half_sine = (x.im / 2.0).sin();
    let growth = x.re.exp_m1();
    Complex64::new(growth * x.im.cos() - 2.0 * half_sine * half_sine, (growth + 1.0) * x.im.sin())
}
