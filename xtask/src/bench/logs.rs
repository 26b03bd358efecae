//! Reading, fitting and replaying a long synthetic log.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use anyhow::{Result, ensure};
use qt_trace::{Log, Options};
use rand::{RngExt, SeedableRng};

use super::{fastest, in_child};
use crate::pages::{seconds, table};

const ROWS: usize = 10_000_000;

fn write(path: &Path) -> Result<()> {
    let (mut file, mut rng) =
        (BufWriter::new(File::create(path)?), rand_pcg::Pcg64Dxsm::seed_from_u64(1));
    let map = qt_dist::Map::new(&[[-30.1, 0.1], [0.3, -110.3]], &[[30.0, 0.0], [0.0, 110.0]])?;
    let (tokens, mut now) = (qt_dist::Law::lognormal(200.0, 1.0)?, 0.0);
    writeln!(file, "time,status,took_ms")?;
    for gap in map.into_gaps(rand_pcg::Pcg64Dxsm::seed_from_u64(2)).take(ROWS) {
        now += gap;
        let (whole, micros) = (now as u64, (now.fract() * 1e6) as u32);
        writeln!(
            file,
            "2026-03-{:02} {:02}:{:02}:{:02}.{micros:06},ok,{:.0}",
            1 + whole / 86400,
            whole / 3600 % 24,
            whole / 60 % 60,
            whole % 60,
            rng.sample(&tokens)
        )?;
    }
    Ok(file.flush()?)
}

pub fn read(path: &str) -> Result<()> {
    ensure!(
        Log::read(File::open(path)?, &Options::default())?.requests().len() == ROWS,
        "rows were lost"
    );
    Ok(())
}

pub fn measure() -> Result<String> {
    let file = tempfile::NamedTempFile::new()?;
    write(file.path())?;
    let path = file.path().to_string_lossy();
    let bare_pass = || {
        let (mut reader, mut record) = (csv::Reader::from_path(&*path)?, csv::ByteRecord::new());
        while reader.read_byte_record(&mut record)? {}
        Ok(())
    };
    let (mut bare, mut own, mut bytes) = (f64::MAX, f64::MAX, 0.0);
    for _ in 0..3 {
        let child = in_child(&["read", &path], 1)?;
        (bare, own, bytes) = (bare.min(fastest(1, bare_pass)?.0), own.min(child.0), child.1);
    }
    let mut spec = qt_model::Spec::default();
    spec.set_from("log.path", "the log", &[&path], true)?;
    spec.set("size.targets", "p_wait <= 5%")?;
    let (sized, _) = fastest(1, || Ok(spec.model()?.size()?))?;
    let row = vec![
        seconds(bare),
        seconds(own),
        format!("{:.2}", bare / own),
        format!("{:.1}", bytes / ROWS as f64),
        seconds(sized),
    ];
    Ok(table(
        &[
            "bare `csv` pass",
            "qt-trace",
            "its share of that speed",
            "peak bytes a row",
            "read, fitted and sized by replay",
        ],
        [row],
    ))
}
