//! The traffic equations: the visits to a station are the entries there and the visits routed to
//! it.

use qt_dist::numeric::{Absorbing, reach};

use crate::error::{self, Error};

/// The most stations. The equations are held as a full matrix, whose size is their square.
const MAX_STATIONS: usize = 5000;

/// Chances that add up to within this of 1 add up to 1.
const ROUNDING: f64 = 1e-9;

/// The mean visits to each station, from the chance of entering at each, and for each the stations
/// that follow it with their chances. The rest leave.
///
/// They solve the traffic equations, where `P(i, j)` is the chance that `j` follows `i`:
///
/// ```text
/// V_j = entries_j + Σ V_i P(i, j)
/// ```
pub fn visits(entries: &[f64], routes: &[Vec<(usize, f64)>]) -> Result<Vec<f64>, Error> {
    let size = entries.len();
    if routes.len() != size || !(1..=MAX_STATIONS).contains(&size) {
        let expected = format!("that of the entries, {size}, and from 1 to {MAX_STATIONS}");
        return Err(Error::range("the number of routes", routes.len() as f64, expected));
    }

    let mut chain = Absorbing::new(size);
    for (station, row) in chain.rates.chunks_mut(size).enumerate() {
        let here = |error: Error| error.at_station(station);
        error::non_negative("the chance of entering", entries[station]).map_err(here)?;
        chain.exits[station] = fill_row(row, &routes[station]).map_err(here)?;
    }

    let has_exit = chain.exits.iter().map(|&exit| exit > 0.0).collect();
    let leaves = reach(has_exit, |from, to| chain.rates[from * size + to] > 0.0);
    if let Some(trap) = leaves.iter().position(|leaves| !leaves) {
        let reason = "jobs are trapped for ever; make some routes from there sum to less than 1";
        return Err(Error::Unsupported(reason).at_station(trap));
    }

    let mut visits = entries.to_vec();
    chain.factor();
    chain.solve_left(&mut visits);
    Ok(visits)
}

/// Writes one station's routes into its row of `P`, and returns the chance of leaving from there.
fn fill_row(row: &mut [f64], routes: &[(usize, f64)]) -> Result<f64, Error> {
    let mut total = 0.0;
    for &(to, chance) in routes {
        if to >= row.len() {
            return Err(Error::range(
                "a route's station",
                to as f64,
                format!("below {}", row.len()),
            ));
        }
        row[to] += error::non_negative("a route's chance", chance)?;
        total += chance;
    }

    if total > 1.0 + ROUNDING {
        return Err(Error::range("the sum of the routes' chances", total, "at most 1"));
    }
    Ok(if total < 1.0 - ROUNDING { 1.0 - total } else { 0.0 })
}
