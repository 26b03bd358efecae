//! Shifts that cover a schedule.

use qt_model::trace::Log;
use qt_model::{Cover, Spec};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::rosters::{crews, dated, from, on_duty, plan};
use crate::common::{assert_says, over, size, solve, value};

/// The two days of the scheduling example in the README of pyworkforce 0.5.1.
const FIRST_DAY: [u64; 24] =
    [9, 11, 17, 9, 7, 12, 5, 11, 8, 9, 18, 17, 8, 12, 16, 8, 7, 12, 11, 10, 13, 19, 16, 7];
const SECOND_DAY: [u64; 24] =
    [13, 13, 12, 15, 18, 20, 13, 16, 17, 8, 13, 11, 6, 19, 11, 20, 19, 17, 10, 13, 14, 23, 16, 8];

const ROUND_THE_CLOCK: &str =
    "shift = [{ name = 'turn', length = '8h', starts = ['06:00', '14:00', '22:00'] }]";

fn cover(labels: impl Fn(usize) -> String, needs: &[u64], rest: &str) -> Cover {
    plan(labels, needs, rest).unwrap().cover.unwrap()
}

/// A shift in quarters of an hour, for the search by brute force.
struct Small {
    start: usize,
    length: usize,
    pause: usize,
    cost: u64,
    most: u64,
}

impl Small {
    const PEAK: u64 = 3;

    fn draw(random: &mut Pcg64) -> Self {
        let length = random.random_range(16..72);
        Self {
            start: random.random_range(0..96),
            length,
            pause: random.random_range(1..length - 2),
            cost: random.random_range(0..9),
            most: random.random_range(2..=Self::PEAK + 3),
        }
    }

    fn works(&self, quarter: usize) -> bool {
        let since = (quarter + 96 - self.start) % 96;
        since < self.length && since != self.pause
    }

    fn table(&self, name: usize) -> String {
        let Self { start, length, pause, cost, most } = self;
        let most = if *most <= Self::PEAK { format!("most = {most}") } else { String::new() };

        format!(
            "[[shift]]\nname = 's{name}'\nlength = '{}min'\nstarts = '{}:{:02}'\ncost = {cost}\n\
             breaks = [{{ after = '{}min', length = '15min' }}]\n{most}\n",
            15 * length,
            start / 4,
            15 * (start % 4),
            15 * pause
        )
    }
}

fn fewest(shifts: &[Small], counts: &[u64], hour: usize) -> u64 {
    let at = |quarter| {
        let working = shifts.iter().zip(counts).filter(|(shift, _)| shift.works(quarter));
        working.map(|(_, count)| count).sum()
    };
    (4 * hour..4 * hour + 4).map(at).min().unwrap()
}

fn by_brute_force(shifts: &[Small], needs: &[u64]) -> Option<u64> {
    let base = Small::PEAK + 1;
    let cost_of = |code: u64| {
        let counts: Vec<u64> =
            (0..shifts.len() as u32).map(|it| code / base.pow(it) % base).collect();
        let is_allowed = shifts.iter().zip(&counts).all(|(shift, &count)| count <= shift.most);
        let covers = || (0..24).all(|hour| fewest(shifts, &counts, hour) >= needs[hour]);

        let costs = shifts.iter().zip(&counts).map(|(shift, count)| shift.cost * count);
        (is_allowed && covers()).then(|| costs.sum())
    };
    (0..base.pow(shifts.len() as u32)).filter_map(cost_of).min()
}

#[test]
fn small_cases_cost_what_brute_force_finds() {
    let mut random = Pcg64::seed_from_u64(1);
    let mut covered = 0;

    for _ in 0..40 {
        let shifts: Vec<Small> = (0..7).map(|_| Small::draw(&mut random)).collect();
        let needs: Vec<u64> = (0..24).map(|_| random.random_range(1..=Small::PEAK)).collect();
        let model: String = shifts.iter().zip(0..).map(|(shift, name)| shift.table(name)).collect();

        let found = plan(from(0), &needs, &model);
        let Some(least) = by_brute_force(&shifts, &needs) else {
            assert_says(&[found.unwrap_err().to_string()], "cover the interval");
            continue;
        };
        let plan = found.unwrap();
        let cover = plan.cover.as_ref().unwrap();
        assert!(cover.is_optimal && cover.cost == least as f64, "{model}: {cover:?}, not {least}");

        let count = |name| cover.shifts.iter().find(|crew| crew.name == format!("s{name}"));
        let counts: Vec<u64> = (0..7).map(|name| count(name).map_or(0, |it| it.count)).collect();
        let present: Vec<usize> =
            (0..24).map(|hour| fewest(&shifts, &counts, hour) as usize).collect();
        assert_eq!(on_duty(&plan), present);
        covered += 1;
    }
    assert!((5..35).contains(&covered), "{covered}");
}

/// The costs are those that pyworkforce 0.5.1's `MinRequiredResources` proves optimal. The first two
/// add up to the 113 of its README.
#[test]
fn days_cost_what_pyworkforce_finds() {
    let documented = "shift = [{ name = 'a', length = '8h', cost = 1, \
                      starts = ['05:00', '13:00', '21:00', '09:00'] }]";
    let with_a_break = r#"shift = [
        { name = "a", length = "9h", cost = 17, starts = { from = "00:00", to = "23:00", step = "1h" }, breaks = [{ after = "4h", length = "1h" }] },
        { name = "b", length = "4h", cost = 9, starts = { from = "08:00", to = "18:00", step = "2h" } },
    ]"#;
    let with_more = r#"shift = [
        { name = "a", length = "10h", cost = 19, starts = { from = "00:00", to = "24:00", step = "1h" }, breaks = [{ after = "3h", length = "1h" }, { after = "7h", length = "1h" }] },
        { name = "b", length = "6h", cost = 13, starts = { from = "12:00", to = "10:00", step = "2h" }, breaks = [{ after = "2h", length = "1h" }] },
    ]"#;

    for (day, costs) in [(FIRST_DAY, [50.0, 707.0, 7029.0]), (SECOND_DAY, [63.0, 850.0, 8872.0])] {
        let tenfold: Vec<u64> =
            day.iter().zip(0..).map(|(need, hour)| 10 * need + hour % 3).collect();
        let covers = [
            cover(from(0), &day, documented),
            cover(from(0), &day, with_a_break),
            cover(from(0), &tenfold, with_more),
        ];

        assert!(covers.iter().all(|cover| cover.is_optimal));
        assert_eq!(covers.map(|cover| cover.cost), costs);
    }
}

#[test]
fn a_typical_day_wraps_round_and_a_dated_one_starts_the_evening_before() {
    let mut needs = [1; 24];
    needs[3] = 2;

    let typical = cover(from(0), &needs, ROUND_THE_CLOCK);
    assert_eq!(crews(&typical), ["1 turn 06:00", "1 turn 14:00", "2 turn 22:00"]);
    assert_eq!(typical.cost, 32.0);

    let once = cover(dated, &needs, ROUND_THE_CLOCK);
    assert_eq!(crews(&once)[0], "2 turn 2026-03-01 22:00");
    assert_eq!(once.shifts[0].from, -7200.0);
    assert_eq!(once.cost, 40.0);
}

#[test]
fn shifts_of_some_weekdays_start_only_on_those() {
    let shifts = "shift = [
        { name = 'week', length = '24h', starts = '00:00', days = 'mon-fri' },
        { name = 'any', length = '24h', starts = '00:00', cost = 30 },
    ]";
    let cover = cover(dated, &[1; 7 * 24], shifts);

    assert_eq!(cover.cost, 5.0 * 24.0 + 2.0 * 30.0);
    assert_eq!(crews(&cover)[5], "1 any 2026-03-07 00:00");
    assert_says(&[plan(from(0), &[1; 24], shifts).unwrap_err().to_string()], "weekdays");
}

#[test]
fn breaks_are_staggered_and_shrinkage_comes_on_top() {
    // With three times for lunch, a third are away at once: 15 leave 10, and 70% of those are 7.
    let model = "size.shrinkage = '30%'
        [[shift]]
        name = 'day'
        length = '4h'
        starts = '09:00'
        breaks = [{ after = { from = '1h', to = '100min', step = '20min' }, length = '20min' }]";
    let plan = plan(from(9), &[7; 4], model).unwrap();

    assert_eq!(on_duty(&plan), [15, 10, 15, 15]);
    assert_eq!(plan.cover.unwrap().shifts[1].breaks, ["10:20"]);

    // The figures are the roster's: 3.25 erlangs on 10.5 servers, and then on 7.
    let occupancy = |hour: usize| plan.intervals[hour].metrics[0].value;
    assert!((occupancy(3) - 3.25 / 10.5).abs() < 0.002, "{}", occupancy(3));
    assert!((occupancy(1) - 3.25 / 7.0).abs() < 0.002, "{}", occupancy(1));
}

/// So many ways to take the breaks that a search looks at a sample of them.
#[test]
fn breaks_that_may_move_are_spread_so_as_to_waste_little() {
    let model = "[[shift]]
        name = 'day'
        length = '4h'
        starts = { from = '09:00', to = '13:00', step = '1h' }
        breaks = [
            { after = { from = '0h', to = '90min', step = '30min' }, length = '30min' },
            { after = { from = '2h', to = '210min', step = '30min' }, length = '30min' },
        ]
        [[shift]]
        name = 'dear'
        length = '1h'
        starts = { from = '09:00', to = '16:00', step = '1h' }
        cost = 9";

    // The 24 hours of work take 8 shifts of 3 hours, and two crews of 4 can share out their breaks.
    assert_eq!(cover(from(9), &[3; 8], model).cost, 8.0 * 4.0);
}

/// Night shifts tie the days together, and there are too many for one stretch of the relaxation.
#[test]
fn a_long_schedule_is_covered_and_bounded() {
    let shifts = "shift = [{ name = 'turn', length = '8h', \
                  starts = { from = '00:00', to = '23:30', step = '30min' } }]";
    let cover = cover(dated, &[2; 20 * 24], shifts);

    // No hour of a shift need be wasted, and the bound may not pass that.
    assert_eq!(cover.cost, 2.0 * 20.0 * 24.0);
    assert!((0.98 * cover.cost..=cover.cost).contains(&cover.bound), "{}", cover.bound);
}

#[test]
fn an_interval_that_cannot_be_covered_is_named() {
    for (shift, words) in [
        ("length = '150min'", "interval 11:00: nobody is at work at 11:30"),
        ("length = '4h', breaks = { after = '70min', length = '5min' }", "interval 10:00"),
        ("length = '4h', most = 2", "interval 12:00: it has 2 of the 3"),
    ] {
        let model = format!("shift = [{{ name = 'a', starts = '09:00', {shift} }}]");
        assert_says(&[plan(from(9), &[1, 2, 2, 3], &model).unwrap_err().to_string()], words);
    }
}

#[test]
fn a_bad_shift_is_refused() {
    let every_minute = "{ from = '00:00', to = '23:59', step = '1min' }";
    let lunch = "{ after = '4h', length = '1h' }";

    for (key, value, words) in [
        ("length", "8", "with its unit"),
        ("length", "25h", "from 1min to 24h"),
        ("starts", "[6]", "a time of day"),
        ("starts", "[]", "at least one"),
        ("starts", "{ from = '06:00', to = '07:00', step = '0s' }", "from 1min"),
        ("starts", "{ from = '06:00', too = '07:00' }", "unknown key"),
        ("breaks", "[{ after = '470min', length = '15min' }]", "after the start of a shift of 8 h"),
        ("breaks", "[{ after = '12:00', length = '15min' }]", "from the shift's start"),
        ("breaks", &format!("[{lunch}, {lunch}]"), "overlaps"),
        ("cost", "-1", "0, or a number"),
        ("days", "someday", "weekdays"),
    ] {
        let mut spec = over(ROUND_THE_CLOCK, "arrivals.rate=1/s service.mean=1s");
        spec.set(&format!("shift.turn.{key}"), value).unwrap();
        assert_says(&[spec.model().unwrap_err().to_string()], words);
    }

    let mut spec = over(ROUND_THE_CLOCK, "arrivals.rate=1/s service.mean=1s");
    spec.set("shift.turn.starts", every_minute).unwrap();
    spec.set("shift.turn.breaks", "[{ after = ['1h', '2h'], length = '1h' }]").unwrap();
    assert_says(&[spec.model().unwrap_err().to_string()], "more than 2,000");
}

#[test]
fn shifts_with_no_schedule_are_not_passed_over_in_silence() {
    let spec = over(ROUND_THE_CLOCK, "M/M/2 arrivals.rate=1/s service.mean=1s");
    assert_says(&solve(&spec).unwrap().warnings, "the shifts play no part");
}

#[test]
fn a_logs_roster_is_replayed() {
    // For two days a request of 250 s comes every 100 s.
    let arrivals: Vec<f64> = (0..2 * 864).map(|count| 0.25 + 100.0 * f64::from(count)).collect();
    let model = format!("size = {{ window = '1h', targets = 'p_wait <= 5%' }}\n{ROUND_THE_CLOCK}");

    let mut spec = Spec::parse(&model, "").unwrap();
    spec.set_log(Log::from_slices(&arrivals, &vec![250.0; arrivals.len()]).unwrap()).unwrap();
    let answer = size(&spec).unwrap();
    let plan = answer.plan.as_ref().unwrap();

    for interval in &plan.intervals {
        assert!(interval.on_duty.unwrap() >= interval.ahead.unwrap_or(interval.servers));
    }
    let hours = plan.cover.as_ref().unwrap().cost;
    assert!((value(&answer, "utilization") - 2.5 * 24.0 / hours).abs() < 0.01);
}
