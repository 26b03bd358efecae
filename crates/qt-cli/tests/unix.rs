//! Devices, pipes, links, signals and file names, as a Unix shell hands them over.
#![cfg(unix)]

mod common;

use std::ffi::OsStr;
use std::fs;
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::process::{Command, Output, Stdio};

use common::{QT, assert_says, command, listing, read, scratch, text, write};
use tempfile::TempDir;

const SIMULATE: &str = "simulate M/M/1 --load 0.5 --service-mean 1 --customers 1000";

/// Each flag that names an output, and how what it writes starts.
const OUTPUTS: [(&str, &str); 4] = [
    ("-o", "1 server"),
    ("--plot", "<svg"),
    ("--report", "<!doctype html>"),
    ("--events", "replication,"),
];

/// Runs a script in which `$0` is qt.
fn shell(folder: &TempDir, script: &str) -> Output {
    Command::new("sh").current_dir(folder).args(["-c", script, QT]).output().unwrap()
}

#[test]
fn a_descriptor_is_appended_to_and_never_replaced() {
    let folder = &scratch();
    symlink("/dev/stdout", folder.path().join("link")).unwrap();
    let ways = ["/dev/stdout >>", "/dev/fd/1 >>", "link >>", "/dev/stderr 2>>", "/dev/fd/3 3>>"];

    for (flag, start) in OUTPUTS {
        for way in ways {
            write(folder, "kept", "before\n");
            let output = shell(folder, &format!("\"$0\" {SIMULATE} {flag} {way} kept"));
            assert!(output.status.success(), "{flag} {way}: {output:?}");

            let kept = read(folder, "kept");
            assert!(kept.starts_with("before\n") && kept.contains(start), "{flag} {way}: {kept}");
        }
    }
    assert_eq!(listing(folder), ["kept", "link"]);
}

#[test]
fn an_input_is_not_written_through_a_descriptor() {
    let folder = &scratch();
    let model = "configs/cloud.toml";
    let before = read(folder, model);

    for script in [
        format!("\"$0\" solve {model} -o /dev/stdout >> {model}"),
        format!("\"$0\" {SIMULATE} -o /dev/fd/3 3< {model}"),
    ] {
        assert_eq!(shell(folder, &script).status.code(), Some(2), "{script}");
        assert_eq!(read(folder, model), before);
    }
}

#[test]
fn a_pipe_is_written_through() {
    let folder = &scratch();
    assert!(shell(folder, "mkfifo pipe").status.success());

    for (flag, start) in OUTPUTS {
        let script = format!("\"$0\" {SIMULATE} {flag} pipe > /dev/null & cat pipe; test -p pipe");
        let output = shell(folder, &script);
        assert!(output.status.success() && output.stdout.starts_with(start.as_bytes()), "{flag}");
    }
}

#[test]
fn a_link_stays_a_link_whether_or_not_its_file_exists() {
    let folder = &scratch();
    let link = folder.path().join("link");
    symlink("configs/real", &link).unwrap();

    for (flag, start) in OUTPUTS {
        text(folder, &format!("{SIMULATE} {flag} link"));
        assert!(link.is_symlink() && read(folder, "configs/real").starts_with(start), "{flag}");
    }

    symlink("circle", folder.path().join("circle")).unwrap();
    assert_says(folder, &format!("{SIMULATE} -o circle"), 2, "in a circle");
}

#[test]
fn a_new_file_has_the_usual_permissions_and_an_old_one_keeps_its_own() {
    let folder = &scratch();
    let path = |name: &str| folder.path().join(name);
    let mode = |name: &str| path(name).metadata().unwrap().permissions().mode() & 0o777;

    write(folder, "usual", "");
    write(folder, "old", "");
    fs::set_permissions(path("old"), fs::Permissions::from_mode(0o640)).unwrap();
    text(folder, &format!("{SIMULATE} -o new --plot old"));

    assert_eq!(mode("new"), mode("usual"));
    assert_eq!(mode("old"), 0o640);
}

#[test]
fn a_signal_leaves_no_file_behind() {
    let folder = &scratch();
    write(folder, "old.html", "before");
    let endless = "M/M/1 --load 0.5 --service-mean 1 --method simulation --customers 1e11";
    let sweep = format!("solve {endless} --set 'sweep.simulation.customers=[10,1e11]'");

    // Each prints something once its outputs are open, and then runs on.
    let sweep = format!("{sweep} --format json --plot new.svg --report old.html");
    let single = format!("simulate {endless} -o new.txt --report old.html --events -");

    for (arguments, signal) in [(&sweep, "INT"), (&sweep, "HUP"), (&single, "TERM")] {
        let mut child = command(folder, arguments).stdout(Stdio::piped()).spawn().unwrap();
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();

        assert!(shell(folder, &format!("kill -{signal} {}", child.id())).status.success());
        std::thread::sleep(std::time::Duration::from_millis(100));

        // A test that runs in the background inherits a deafness to some signals.
        child.kill().unwrap();
        child.wait().unwrap();
        assert_eq!(listing(folder), ["old.html"], "{signal}");
        assert_eq!(read(folder, "old.html"), "before");
    }
}

#[test]
fn ctrl_c_ends_a_simulated_sweep_with_the_rows_so_far() {
    let folder = &scratch();
    let seeds = "--set 'sweep.simulation.seed={from=1,to=100000}'";
    let mut sweep = command(folder, &format!("{SIMULATE} {seeds} --format json"));
    let mut child = sweep.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();

    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    assert!(shell(folder, &format!("kill -INT {}", child.id())).status.success());
    let output = child.wait_with_output().unwrap();

    let rows = String::from_utf8(output.stdout).unwrap().lines().count();
    let said = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1), "{said}");
    assert!(said.contains(&format!("interrupted after {rows} of 100000 points")), "{said}");
}

#[test]
fn the_name_of_a_folder_makes_no_file() {
    let folder = &scratch();
    assert_says(folder, &format!("{SIMULATE} -o results/"), 2, "cannot write results/");
    assert!(listing(folder).is_empty());
}

#[test]
fn a_setting_that_is_not_utf8_points_to_the_flag_that_takes_it() {
    let setting = OsStr::from_bytes(b"log.path=caf\xe9.csv");
    let folder = &scratch();

    for arguments in ["size --set", "fit --set"] {
        let output = command(folder, arguments).arg(setting).output().unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8(output.stderr).unwrap().contains("by --log"), "{arguments}");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_name_need_not_be_utf8() {
    let folder = &scratch();
    let odd = folder.path().join(OsStr::from_bytes(b"caf\xe9"));
    fs::rename(folder.path().join("configs"), &odd).unwrap();
    fs::write(odd.join("log.toml"), "log.path = \"synthetic-requests.csv\"").unwrap();

    let cases = [
        ("solve", "cloud.toml"),
        ("solve M/M/1 --load 0.5 --service-mean 1 --plot", "plot.svg"),
        ("solve M/M/1 --load 0.5 --service-mean 1 --report", "report.html"),
        ("simulate M/M/1 --load 0.5 --service-mean 1 --customers 100 --events", "rows.csv"),
        ("dist --mean 1 -o", "dist.txt"),
        ("simulate --servers 20", "log.toml"),
        ("simulate --servers 20 --log", "synthetic-requests.csv"),
        ("fit --to '2026-03-02 09:10'", "synthetic-requests.csv"),
        ("size --target 'p_wait<=50%' --customers 1000 --forecast", "synthetic-forecast.csv"),
        ("solve M/M/1 --service-mean 1 --set 'sweep.arrivals.rate=[0.5]' --format json -o", "part"),
        ("merge", "part"),
    ];
    for (arguments, file) in cases {
        let output = command(folder, arguments).arg(odd.join(file)).output().unwrap();
        assert!(output.status.success() && odd.join(file).is_file(), "{arguments}: {output:?}");
    }
}
