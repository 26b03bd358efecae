//! An uncertain volume: a few whole days, each with its own factor on the arrival rate.
//!
//! The factors are evenly spaced in their logarithm, and weighted by the gamma density. For a smooth
//! figure that rule is about as good as Gauss's. Unlike his, it can be as fine as a large queue's
//! sudden turn into overload asks, and every other day makes a coarser rule, which tells the error.

/// The spacing is at most this share of the factor's cv, and at most the second figure. That
/// follows the density itself to 1e-9.
const OF_SPREAD: f64 = 0.5;
const WIDEST: f64 = 0.3;

/// And at most this over the root of the load: the growth that turns a calm queue into a full one.
const OF_TURN: f64 = 0.5;

/// But no finer than this share of the cv, which makes about a hundred days.
const FINEST: f64 = 0.1;

/// A day that is this much less likely than the likeliest is left out.
const UNLIKELY: f64 = 1e-7;

/// A smaller cv moves no figure.
const CERTAIN: f64 = 1e-7;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Day {
    pub factor: f64,
    pub weight: f64,
}

/// In rising order, with weights that add up to 1. `load` is the most servers that a usual day needs.
pub(crate) fn days(cv: f64, load: f64) -> Vec<Day> {
    if cv < CERTAIN {
        return vec![Day { factor: 1.0, weight: 1.0 }];
    }

    let spacing = (OF_TURN / load.sqrt()).clamp(FINEST * cv, WIDEST.min(OF_SPREAD * cv));
    let day = |index: i32| {
        let logarithm = f64::from(index) * spacing;
        let weight = ((logarithm - logarithm.exp_m1()) / (cv * cv)).exp();
        Day { factor: logarithm.exp(), weight }
    };

    // A busy day has more customers, and each waits longer, so it counts for more than its chance.
    let counts = |day: &Day| day.weight * day.factor.max(1.0).powi(2) > UNLIKELY;
    let mut days: Vec<Day> = (1..).map(|index| day(-index)).take_while(counts).collect();
    days.reverse();
    days.extend((0..).map(day).take_while(counts));

    let total: f64 = days.iter().map(|day| day.weight).sum();
    for day in &mut days {
        day.weight /= total;
    }
    days
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_days_have_the_moments_of_the_gamma_law() {
        for cv in [0.01, 0.3, 1.0] {
            for load in [0.0, 5.0, 300.0] {
                let days = days(cv, load);
                let moment = |order| -> f64 {
                    days.iter().map(|day| day.weight * day.factor.powi(order)).sum()
                };

                assert!((moment(1) - 1.0).abs() < 1e-6, "{cv} {load}");
                assert!((moment(2) - 1.0 - cv * cv).abs() < 1e-6, "{cv} {load}");
            }
        }
    }
}
