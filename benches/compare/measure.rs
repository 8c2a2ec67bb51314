//! Timing, and the table of results.

use std::process::{Command, Stdio};
use std::sync::OnceLock;
use std::time::Instant;

/// The program as it is shipped.
pub const EOL: &str = concat!(env!("CARGO_TARGET_TMPDIR"), "/shipped/eol");

/// The kernel that the program is pinned to, if any.
pub static KERNEL: OnceLock<&str> = OnceLock::new();

/// Builds [`EOL`], and takes it out of its wheel.
pub fn install(pins_avx2: bool) {
    if pins_avx2 {
        assert!(
            eol::internal::Kernel::available().any(|kernel| kernel.name() == "AVX2"),
            "this machine has no AVX2"
        );
        KERNEL.get_or_init(|| "AVX2");
    }
    shell(
        r#"directory=$(dirname "$EOL"); rm -rf "$directory"
        python3 -m zipfile -e "$(.ci/build "$(uname -m)-linux")" "$directory"
        install "$directory"/*.data/scripts/eol "$EOL""#,
    );
}

/// A command as a user would start it.
pub fn command(program: &str) -> Command {
    let mut command = Command::new(program);
    // Cargo sets this, and it sends every program on a search for its libraries.
    command
        .env_remove("LD_LIBRARY_PATH")
        .envs(KERNEL.get().map(|kernel| ("EOL_KERNEL", kernel)));
    command
}

/// Runs `script`, which must succeed, with the binary as `$EOL`, and returns what it printed.
pub fn shell(script: &str) -> String {
    let output = command("bash")
        .args(["-eo", "pipefail", "-c", script])
        .env("EOL", EOL)
        .stderr(Stdio::inherit())
        .output()
        .unwrap();
    assert!(output.status.success(), "failed: {script}");
    String::from_utf8_lossy(&output.stdout).trim().to_owned()
}

/// The most memory that the program, or one that it starts, holds under `arguments`.
pub fn peak_mebibytes(arguments: &str) -> f64 {
    let kibibytes = shell(&format!(
        "/usr/bin/time -f %M $EOL -q {arguments} 2>&1 >/dev/null | tail -n 1"
    ));
    kibibytes.parse::<f64>().unwrap() / 1024.0
}

pub fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

/// The time that `script` takes, by bash's own clock, so that starting bash is no part of it.
pub fn timed(script: &str) -> f64 {
    let times = shell(&format!(
        "a=$EPOCHREALTIME; {{ {script}; }} >/dev/null; echo $a $EPOCHREALTIME"
    ));
    let (start, end) = times.split_once(' ').unwrap();
    let parse = |time: &str| time.replace(',', ".").parse::<f64>().unwrap();
    parse(end) - parse(start)
}

/// The median of each of `N` measurements, taken in turn so that a noisy spell hits all alike.
pub fn in_turn<const N: usize>(rounds: usize, mut measure: impl FnMut(usize) -> f64) -> [f64; N] {
    let mut samples = [(); N].map(|()| Vec::new());
    for _ in 0..rounds {
        samples
            .iter_mut()
            .enumerate()
            .for_each(|(index, samples)| samples.push(measure(index)));
    }
    samples.map(|mut samples| {
        samples.sort_by(f64::total_cmp);
        samples[rounds / 2]
    })
}

pub fn scripts_in_turn<const N: usize>(rounds: usize, scripts: [&str; N]) -> [f64; N] {
    in_turn(rounds, |index| timed(scripts[index]))
}

pub enum Goal {
    /// So many times as fast as the peer.
    Faster(f64),
    /// At most so many times the peer's time.
    Within(f64),
}

pub struct Row {
    pub work: String,
    pub peer: String,
    pub speedup: f64,
    /// Its line of [`Table::markdown`].
    pub line: String,
}

pub struct Table {
    pub rows: Vec<Row>,
    pub markdown: String,
}

impl Table {
    pub fn new() -> Table {
        let mut table = Table {
            rows: Vec::new(),
            markdown: String::new(),
        };
        table.line(["work", "eol", "peer", "ratio"], "goal");
        table.line(["---"; 4], "---");
        table
    }

    /// Adds a comparison of two times in seconds.
    pub fn times(&mut self, work: &str, ours: f64, peer: &str, theirs: f64, goal: Goal) {
        let show = |seconds: f64| match seconds {
            ..0.01 => format!("{:.2} ms", seconds * 1e3),
            ..1.0 => format!("{:.0} ms", seconds * 1e3),
            _ => format!("{seconds:.2} s"),
        };
        self.compare(work, peer, [ours, theirs], goal, show);
    }

    pub fn compare(
        &mut self,
        work: &str,
        peer: &str,
        [ours, theirs]: [f64; 2],
        goal: Goal,
        show: impl Fn(f64) -> String,
    ) {
        let (ratio, goal, is_met) = match goal {
            Goal::Faster(goal) => (
                format!("{:.1}× as fast", theirs / ours),
                format!("{goal}×"),
                theirs / ours >= goal,
            ),
            Goal::Within(goal) => (
                format!("{:.2}× the time", ours / theirs),
                format!("at most {goal}×"),
                ours / theirs <= goal,
            ),
        };
        self.line(
            [
                work,
                &show(ours),
                &format!("{peer} {}", show(theirs)),
                &ratio,
            ],
            &verdict(goal, is_met),
        );
        self.rows.push(Row {
            work: work.to_owned(),
            peer: peer.to_owned(),
            speedup: theirs / ours,
            line: self.markdown.lines().last().unwrap().to_owned() + "\n",
        });
    }

    pub fn memory(&mut self, work: &str, mebibytes: f64, most: f64) {
        self.line(
            [work, &format!("{mebibytes:.1} MiB"), "", ""],
            &verdict(format!("at most {most} MiB"), mebibytes <= most),
        );
    }

    /// Prints a row with its goal, and keeps it without that for the docs.
    fn line(&mut self, cells: [&str; 4], goal: &str) {
        let line = format!("| {} |", cells.join(" | "));
        println!("{line} {goal} |");
        self.markdown += &format!("{line}\n");
    }
}

fn verdict(goal: String, is_met: bool) -> String {
    if is_met {
        goal
    } else {
        format!("{goal}: **missed**")
    }
}
