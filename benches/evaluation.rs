//! The native engine against SIFDecode, gfortran and CUTEst, on the `cutest` set and on one thread.
//!
//!     MASTSIF=DIR cargo bench --features cutest --bench evaluation [-- [--cached] NAME...]
//!
//! `--cached` leaves out the minutes of compiling Fortran, and with them the ratio for decoding.

use std::env;
use std::hint::black_box;
use std::path::Path;

use cpu_time::{ProcessTime, ThreadTime};
use qnbench::timing::{self, Case};
use qnbench::{Error, Problem};

/// A batch of calls lasts this long, so that neither clock's resolution matters.
const BATCH_SECONDS: f64 = 0.01;

/// The engines take turns for this many batches each, and the fastest batch counts.
const ROUNDS: usize = 5;

/// Gives the CPU seconds of so many calls in a row.
type Timer<'a> = &'a mut dyn FnMut(usize) -> Result<f64, Error>;

fn main() -> Result<(), Error> {
    // `cargo test --benches` runs this program too, without the flag.
    if !has_flag("--bench") {
        return Ok(());
    }
    let Some(folder) = env::var_os("MASTSIF").filter(|folder| Path::new(folder).is_dir()) else {
        println!("evaluation: all skipped, because MASTSIF does not name a folder of SIF files");
        return Ok(());
    };
    let names: Vec<_> = env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let is_named = |case: &Case| names.iter().any(|name| name.eq_ignore_ascii_case(case.name()));
    let mut cases = timing::cases(folder.as_ref());
    cases.retain(|case| names.is_empty() || is_named(case));
    if cases.is_empty() {
        println!("evaluation: all skipped, because no problem is named {}", names.join(" or "));
        return Ok(());
    }

    let clock = ProcessTime::now();
    let problems = cases.iter().map(Case::decode).collect::<Result<Vec<_>, _>>()?;
    let decoding = clock.elapsed().as_secs_f64();
    println!("decoding {} problems natively: {decoding:.2} CPU s", cases.len());
    against::report(&cases, &problems, decoding)
}

fn has_flag(flag: &str) -> bool {
    env::args().any(|word| word == flag)
}

fn native_timer<'a>(
    problem: &'a dyn Problem,
    x: &'a [f64],
) -> Result<impl FnMut(usize) -> Result<f64, Error> + 'a, Error> {
    let (mut evaluator, mut g) = (problem.evaluator()?, x.to_vec());
    Ok(move |times| {
        let clock = ThreadTime::now();
        for _ in 0..times {
            black_box(evaluator.evaluate(black_box(x), &mut g)?);
        }
        Ok(clock.elapsed().as_secs_f64())
    })
}

/// The microseconds of one call, for each timer.
fn race<const N: usize>(mut timers: [Timer<'_>; N]) -> Result<[f64; N], Error> {
    let (mut batches, mut fastest) = ([1; N], [f64::INFINITY; N]);
    for (timer, times) in timers.iter_mut().zip(&mut batches) {
        // The first call fills tables and caches.
        timer(1)?;
        while timer(*times)? < BATCH_SECONDS {
            *times *= 2;
        }
    }
    for _ in 0..ROUNDS {
        for ((timer, times), fastest) in timers.iter_mut().zip(batches).zip(&mut fastest) {
            *fastest = fastest.min(1e6 * timer(times)? / times as f64);
        }
    }
    Ok(fastest)
}

#[cfg(not(feature = "cutest"))]
mod against {
    use super::*;

    pub fn report(cases: &[Case], problems: &[Box<dyn Problem>], _: f64) -> Result<(), Error> {
        println!("{:12}{:>6}{:>12}", "problem", "n", "native/us");
        for (case, problem) in cases.iter().zip(problems) {
            let x = timing::point(problem.start());
            let [native] = race([&mut native_timer(&**problem, &x)?])?;
            println!("{:12}{:6}{native:12.3}", case.name(), x.len());
        }
        println!("skipped: both ratios to CUTEst, which need --features cutest (docs/engines.md)");
        Ok(())
    }
}

#[cfg(feature = "cutest")]
mod against {
    use super::*;

    pub fn report(
        cases: &[Case],
        problems: &[Box<dyn Problem>],
        decoding: f64,
    ) -> Result<(), Error> {
        if has_flag("--cached") {
            println!("skipped: the ratio for decoding, because of --cached");
        } else {
            compile(cases, decoding)?;
        }
        println!(
            "{:12}{:>6}{:>12}{:>12}{:>9}",
            "problem", "n", "native/us", "CUTEst/us", "speed-up"
        );
        let mut gains = Vec::new();
        for (case, problem) in cases.iter().zip(problems) {
            let x = timing::point(problem.start());
            let [native, cutest] =
                race([&mut native_timer(&**problem, &x)?, &mut case.cutest_timer(&x)?])?;
            let gain = cutest / native;
            println!("{:12}{:6}{native:12.3}{cutest:12.3}{gain:9.2}", case.name(), x.len());
            gains.push((gain, case.name()));
        }
        let mean =
            (gains.iter().map(|(gain, _)| gain.ln()).sum::<f64>() / gains.len() as f64).exp();
        let slower = gains.iter().filter(|(gain, _)| *gain < 1.0).count();
        gains.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (worst, name) = gains[0];
        println!("f and g: native is {mean:.2}x as fast as CUTEst in geometric mean (target > 1)");
        println!(
            "slower on {slower} of {}; the worst is {name}, {worst:.2}x (target > 0.33)",
            gains.len()
        );
        Ok(())
    }

    fn compile(cases: &[Case], decoding: f64) -> Result<(), Error> {
        let Some(before) = cpu_seconds_of_children() else {
            println!("skipped: the ratio for decoding, which needs Linux's /proc");
            return Ok(());
        };
        cases.iter().try_for_each(Case::compile)?;
        let fortran = cpu_seconds_of_children().unwrap_or(f64::NAN) - before;
        let gain = fortran / decoding;
        println!(
            "SIFDecode and gfortran: {fortran:.1} CPU s; native is {gain:.0}x as fast (target 20)"
        );
        Ok(())
    }

    /// Fields 16 and 17 of `/proc/self/stat`, which count hundredths of a second. The name is field 2.
    fn cpu_seconds_of_children() -> Option<f64> {
        let stat = std::fs::read_to_string("/proc/self/stat").ok()?;
        let fields = stat.rsplit_once(") ")?.1.split(' ').skip(13).take(2);
        fields.map(|ticks| Some(ticks.parse::<f64>().ok()? / 100.0)).sum()
    }
}
