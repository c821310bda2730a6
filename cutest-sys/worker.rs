//! The worker program: CUTEst and one problem, in a process that may stop or crash alone.
//!
//! It starts in a folder that holds `problem.so` and `OUTSDIF.d`, with a socket to the engine as its
//! standard input. It needs no crate, so that the build script can compile it with `rustc` alone.

mod cutest;
mod routines;
mod wire;

use std::error::Error;
use std::ffi::{c_int, c_long};
use std::fs::File;
use std::io::Write;
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::net::UnixStream;
use std::os::unix::process::parent_id;
use std::process::ExitCode;
use std::thread;
use std::time::Duration;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// POSIX fixes the unit of `clock`.
const CLOCKS_PER_SECOND: f64 = 1e6;

unsafe extern "C" {
    safe fn clock() -> c_long;
    fn dup2(from: c_int, to: c_int) -> c_int;
    safe fn _exit(status: c_int) -> !;
}

fn main() -> ExitCode {
    end_with_parent();
    match take_socket().and_then(|socket| serve(&socket)) {
        Ok(()) => ExitCode::SUCCESS,
        Err(cause) => {
            eprintln!("{cause}");
            ExitCode::FAILURE
        }
    }
}

/// A worker in an endless loop would never see the socket close when the engine is killed.
fn end_with_parent() {
    let parent = parent_id();
    thread::spawn(move || {
        while parent_id() == parent {
            thread::sleep(Duration::from_secs(1));
        }
        _exit(1)
    });
}

/// Moves the socket out of the reach of a Fortran `READ`.
fn take_socket() -> Result<UnixStream> {
    let socket = std::io::stdin().as_fd().try_clone_to_owned()?;
    let nothing = File::open("/dev/null")?;
    // SAFETY: standard input stays open, and nothing has read from it.
    if unsafe { dup2(nothing.as_raw_fd(), 0) } < 0 {
        return Err(std::io::Error::last_os_error().into());
    }
    Ok(socket.into())
}

fn serve(mut socket: &UnixStream) -> Result<()> {
    routines::load(c"./problem.so")?;
    let data = cutest::Data::open(c"OUTSDIF.d")?;
    let n = data.len();
    wire::send(socket, &[&[n as f64, data.constraints.into(), data.lacks_objective.into()]])?;
    if data.constraints > 0 {
        return Ok(());
    }
    let mut problem = data.set_up()?;
    let kinds: Vec<f64> = problem.kinds.iter().map(|&kind| kind.into()).collect();
    wire::send(socket, &[&problem.start, &problem.lower, &problem.upper, &kinds])?;
    socket.write_all(&problem.names)?;

    let (mut f, mut g) = (f64::NAN, vec![0.0; n]);
    while let Ok(request) = wire::receive(socket, 1 + n) {
        let began = clock();
        for _ in 0..request[0] as usize {
            f = problem.evaluate(&request[1..], &mut g)?;
        }
        let seconds = clock().wrapping_sub(began) as f64 / CLOCKS_PER_SECOND;
        wire::send(socket, &[&[seconds, f], &g])?;
    }
    Ok(())
}
