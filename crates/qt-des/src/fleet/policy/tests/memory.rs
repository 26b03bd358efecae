use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

use crate::fleet::policy::memory::{Past, Peak, Window};

#[test]
fn a_peak_is_the_greatest_of_its_window() {
    let mut random = Pcg64Dxsm::seed_from_u64(2);
    let values: Vec<u8> = (0..500).map(|_| random.random_range(0..20)).collect();

    for looks in [1, 2, 7, 40] {
        let mut peak = Peak::over(0.1 * looks as f64);

        for (look, &value) in values.iter().enumerate() {
            let greatest = values[..=look].iter().rev().take(looks).max();
            assert_eq!(Some(&peak.with(value, 0.1 * look as f64)), greatest);
        }
    }
}

#[test]
fn a_mean_is_over_the_part_of_its_window_that_has_passed() {
    let window = Window::new(25.0, 5.0, 10.0);
    let mut sums = Past::reaching(window);

    // The quantity is 1 for 10 s, then 2, and so on.
    let means = [0.0, 10.0, 30.0, 60.0, 100.0].map(|sum| {
        sums.record(sum);
        sums.mean(window)
    });
    assert_eq!(means, [None, Some(1.0), Some(20.0 / 15.0), Some(45.0 / 25.0), Some(70.0 / 25.0)]);
}
