//! SIGKILL at seeded random moments, and two runs at once.

use std::process::Stdio;
use std::time::Instant;

use crate::deadline::{Running, spawn};
use crate::support::Tree;

const FILES: usize = 40;

fn content(number: usize, ending: &str) -> String {
    format!("line of file {number}{ending}").repeat(if number.is_multiple_of(20) {
        60_000
    } else {
        200
    })
}

fn dirty_tree() -> Tree {
    (0..FILES).fold(Tree::new(), |tree, number| {
        tree.with(number.to_string(), content(number, "\r\n"))
    })
}

/// How many files have the ending `new`. The others must have CRLF.
fn count_whole(tree: &Tree, new: &str) -> usize {
    let is_new = |number: &usize| {
        let bytes = tree.read(number.to_string());
        let is_new = bytes == content(*number, new).as_bytes();
        assert!(
            is_new || bytes == content(*number, "\r\n").as_bytes(),
            "file {number} is neither old nor new"
        );
        is_new
    };
    (0..FILES).filter(is_new).count()
}

fn kill(times: usize) {
    let (tree, start) = (dirty_tree(), Instant::now());
    tree.eol("-q .").exits(0);
    let (whole_run, mut random) = (start.elapsed(), fastrand::Rng::with_seed(4));

    let mut caught_at_work = 0;
    for round in 0..times {
        let tree = dirty_tree();
        let mut running = spawn(&mut tree.eol_command(["-q .", "-q --no-sync ."][round % 2]));
        let child = &mut running.child;
        // Every third time, from the first temporary file on, so that a slow machine is hit too.
        while round % 3 == 0 && tree.names().len() == FILES && child.try_wait().unwrap().is_none() {
        }
        std::thread::sleep(whole_run.mul_f64(random.f64().powi(if round % 3 == 0 {
            8
        } else {
            2
        })));
        child.kill().unwrap();
        child.wait().unwrap();

        let converted = count_whole(&tree, "\n");
        let leftovers: Vec<_> = tree
            .names()
            .into_iter()
            .filter(|name| name.parse::<usize>().is_err())
            .collect();
        caught_at_work += usize::from(!leftovers.is_empty() || (1..FILES).contains(&converted));
        let before: Vec<_> = leftovers.iter().map(|name| tree.read(name)).collect();
        let run = tree.eol("-v --no-sync --to cr .").exits(0).err();
        assert_eq!(count_whole(&tree, "\r"), FILES);
        for (name, before) in leftovers.iter().zip(before) {
            assert!(
                name.starts_with(".eol-tmp-") && run.contains(&format!("{name}: left alone")),
                "{name}"
            );
            tree.holds(name, before);
        }
    }
    println!("{caught_at_work} of {times} kills came in the middle of the work");
    assert!(caught_at_work > 0);
}

#[test]
fn every_file_is_old_or_new_after_a_kill() {
    kill(36);
}

#[test]
#[ignore = "takes minutes: .ci/soak runs it"]
fn soak_a_thousand_kills() {
    kill(1000);
}

#[test]
fn two_runs_on_one_tree_damage_nothing() {
    for _ in 0..10 {
        let tree = dirty_tree();
        let runs = [0; 2].map(|_| spawn(tree.eol_command("-q .").stderr(Stdio::piped())));
        for output in runs.map(Running::finish) {
            let errors = String::from_utf8(output.stderr).unwrap();
            assert!(
                errors.lines().all(|line| line.contains("same reason")
                    || line.contains("another program changed it")),
                "{errors}"
            );
        }
        assert_eq!(
            (count_whole(&tree, "\n"), tree.names().len()),
            (FILES, FILES)
        );
    }
}
