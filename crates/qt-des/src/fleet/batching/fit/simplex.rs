//! The search of Nelder and Mead for a function's least value.
//!
//! It needs no slopes, and a replay has none to give: its times jump whenever a request misses a step.

/// How far beyond the others' centre the worst corner is tried, in its own distances from there.
const REFLECTION: f64 = 1.0;
const EXPANSION: f64 = 2.0;
const CONTRACTION: f64 = -0.5;

#[derive(Debug, Clone)]
pub(super) struct Point {
    pub place: Vec<f64>,
    pub value: f64,
}

/// Makes some `moves`, from a simplex of this `size` with a corner at `start`.
pub(super) fn descend(
    function: impl Fn(&[f64]) -> f64,
    start: &[f64],
    size: f64,
    moves: usize,
) -> Point {
    let point = |place: Vec<f64>| Point { value: function(&place), place };
    let dimensions = start.len();

    let mut corners = vec![point(start.to_vec())];
    for axis in 0..dimensions {
        let mut place = start.to_vec();
        place[axis] += size;
        corners.push(point(place));
    }
    sort(&mut corners);

    for _ in 0..if dimensions > 0 { moves } else { 0 } {
        match replacement(&corners, point) {
            Some(better) => corners[dimensions] = better,
            None => {
                for corner in 1..=dimensions {
                    corners[corner] =
                        point(beyond(&corners[0].place, &corners[corner].place, CONTRACTION));
                }
            }
        }
        sort(&mut corners);
    }
    corners.swap_remove(0)
}

/// A point to take the place of the worst of the sorted corners; None if the simplex must shrink.
fn replacement(corners: &[Point], point: impl Fn(Vec<f64>) -> Point) -> Option<Point> {
    let (worst, others) = corners.split_last()?;
    let mean = |axis| others.iter().map(|it| it.place[axis]).sum::<f64>() / others.len() as f64;
    let centre: Vec<f64> = (0..worst.place.len()).map(mean).collect();
    let trial = |reach| point(beyond(&centre, &worst.place, reach));

    let reflected = trial(REFLECTION);
    if reflected.value < others[0].value {
        let expanded = trial(EXPANSION);
        return Some(if expanded.value < reflected.value { expanded } else { reflected });
    }
    if reflected.value < others.last()?.value {
        return Some(reflected);
    }
    Some(trial(CONTRACTION)).filter(|contracted| contracted.value < worst.value)
}

/// On the line from `other` through `centre`.
fn beyond(centre: &[f64], other: &[f64], reach: f64) -> Vec<f64> {
    centre.iter().zip(other).map(|(centre, other)| centre + reach * (centre - other)).collect()
}

fn sort(corners: &mut [Point]) {
    corners.sort_by(|one, other| one.value.total_cmp(&other.value));
}
