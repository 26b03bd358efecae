//! A log made from numbers is the log that a file of them gives.

use qt_trace::{Log, Options};

#[test]
fn slices_give_the_requests_that_a_file_does() {
    let mut options = Options::default();
    options.time_columns = vec!["t".into()];
    let file = Log::read("t,took\n7,1\n-3,2\n7,3\n2,0\n".as_bytes(), &options).unwrap();

    let log = Log::from_slices(&[7.0, -3.0, 7.0, 2.0], &[1.0, 2.0, 3.0, 0.0]).unwrap();

    assert_eq!(log.requests(), file.requests());
    assert_eq!(log.gaps().collect::<Vec<_>>(), [5.0, 5.0, 0.0]);
    assert_eq!(log.durations().collect::<Vec<_>>(), [2.0, 0.0, 1.0, 3.0]);
    assert_eq!(log.notes(), ["the rows were put in order of arrival"]);
    assert_eq!(log.clock(), None);
}

#[test]
fn either_slice_may_be_empty() {
    let arrivals = Log::from_slices(&[5.0, 8.0], &[]).unwrap();
    assert!(arrivals.has_arrivals() && !arrivals.has_durations());
    assert_eq!(arrivals.span(), 3.0);

    let durations = Log::from_slices(&[], &[5.0, 2.0]).unwrap();
    assert!(!durations.has_arrivals() && durations.has_durations());
    assert_eq!(durations.durations().collect::<Vec<_>>(), [5.0, 2.0]);
}

#[test]
fn a_bad_number_is_refused_with_its_index_and_value() {
    let cases: [(&[f64], &[f64], &str); 8] = [
        (&[], &[], "no rows"),
        (&[1.0, 2.0], &[1.0], "2 arrivals and 1 durations"),
        (&[1.0, f64::NAN], &[], "arrivals[1] is NaN"),
        (&[f64::NEG_INFINITY, 1.0], &[], "arrivals[0] is -inf"),
        (&[1e308, -1e308], &[], "arrivals[0] is 1e308"),
        (&[], &[1.0, 1.0, -0.5], "durations[2] is -0.5"),
        (&[], &[f64::NAN], "durations[0] is NaN"),
        (&[1.0], &[f64::INFINITY], "durations[0] is inf"),
    ];
    for (arrivals, durations, expected) in cases {
        let message = Log::from_slices(arrivals, durations).unwrap_err().to_string();
        assert!(message.contains(expected), "{message}");
    }
}
