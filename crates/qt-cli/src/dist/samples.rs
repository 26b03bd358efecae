//! Random values of a law, or the arrival times of a Poisson process.

use rand::SeedableRng;
use rand_pcg::Pcg64Dxsm;

use super::SampleArgs;
use super::subject::Subject;
use crate::failure::Failure;

/// The samples and their text are held in memory, which this bounds.
pub const MOST_SAMPLES: u64 = 10_000_000;

/// The arrivals shown of a process, if no flag says how many.
const USUAL_ARRIVALS: u64 = 10;

const USUAL_SEED: u64 = 1;

/// None if no samples were asked for. A process always has some.
pub fn draw(subject: &Subject, args: &SampleArgs) -> Result<Option<Vec<f64>>, Failure> {
    if args.samples.is_some() {
        subject.check_sampling()?;
    }
    let mut rng = Pcg64Dxsm::seed_from_u64(args.seed.unwrap_or(USUAL_SEED));
    let values = std::iter::repeat_with(|| subject.sample(&mut rng));

    if subject.is_process {
        return arrival_times(values, subject, args).map(Some);
    }
    if args.until.is_some() {
        return Err(Failure::input("--until is for poisson-process; for a law, give --samples"));
    }
    Ok(args.samples.map(|count| values.take(count as usize).collect()))
}

fn arrival_times(
    gaps: impl Iterator<Item = f64>,
    subject: &Subject,
    args: &SampleArgs,
) -> Result<Vec<f64>, Failure> {
    let times = gaps.scan(0.0, |now, gap| {
        *now += gap;
        Some(*now)
    });
    let Some(until) = &args.until else {
        return Ok(times.take(args.samples.unwrap_or(USUAL_ARRIVALS) as usize).collect());
    };

    let until = subject.value("--until", until)?;
    if until / subject.moments().mean > MOST_SAMPLES as f64 {
        return Err(Failure::input(format!(
            "--until gives more than {MOST_SAMPLES} arrivals; shorten it"
        )));
    }
    Ok(times.take_while(|&time| time <= until).collect())
}
