//! What another program may hold open, change or read during a run, which strace can pause.

use std::fs::File;
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;
use std::time::Duration;

use crate::deadline::{Running, spawn};
use crate::strace::{requires_strace, traced};
use crate::support::{EOL, Run, Tree, requires_root};

/// A run that has stopped at its first `call`.
struct Paused(Running, String);

impl Paused {
    fn at(tree: &Tree, call: &str, arguments: &str) -> Paused {
        let log = Tree::new().with("trace", "");
        let path = log.path("trace");
        let inject = format!("inject={call}:signal=STOP:when=1");
        let words = [
            "strace",
            "-f",
            "-o",
            path.to_str().unwrap(),
            "-e",
            &inject,
            EOL,
        ];
        let mut running = spawn(
            tree.command(words.into_iter().chain(arguments.split(' ')))
                .stderr(Stdio::piped()),
        );
        while running.child.try_wait().unwrap().is_none() {
            let trace = String::from_utf8_lossy(&log.read("trace")).into_owned();
            if let Some(line) = trace
                .lines()
                .find(|line| line.contains("stopped by SIGSTOP"))
            {
                return Paused(running, line.split(' ').next().unwrap().to_owned());
            }
            std::thread::sleep(Duration::from_millis(1));
        }
        panic!("eol never called {call}");
    }

    fn resume(self) -> Run {
        Tree::new().sh(&format!("kill -CONT {}", self.1)).exits(0);
        Run(self.0.finish())
    }
}

#[test]
fn another_writers_work_is_left_as_it_is() {
    if !requires_strace() {
        return;
    }
    for (change, expected) in [
        ("printf more >>f", "a\r\nmore"),
        ("printf b 1<>f", "b\r\n"),
        (": >f", ""),
        (r"printf 'c\r\n' >new; touch -r f new; mv new f", "c\r\n"),
        ("chmod 600 f", "a\r\n"),
    ] {
        for arguments in ["f", "--backup f", "--write-through f"] {
            let tree = Tree::new().with("f", "a\r\n");
            tree.age("f");
            let paused = Paused::at(&tree, "fsync", arguments);
            tree.sh(change).exits(0);
            paused
                .resume()
                .exits(2)
                .says("f: another program changed it");
            assert_eq!(tree.holds("f", expected).names(), ["f"]);
        }
    }

    let tree = Tree::new().with("f", "a\r\n");
    let paused = Paused::at(&tree, "fsync", "f");
    tree.sh("rm f").exits(0);
    paused.resume().exits(2);
    assert!(tree.names().is_empty());
}

#[test]
fn an_edit_of_the_attributes_while_init_plans_is_kept() {
    if !requires_strace() {
        return;
    }
    for (name, expected) in [(".gitattributes", "# old\n# new\n"), ("other", "# new\n")] {
        let tree = Tree::new().with("f", "a\r\n").with(name, "# old\n");
        let paused = Paused::at(&tree, "getdents64", "-j1 --init");
        tree.sh("echo '# new' >>.gitattributes").exits(0);
        paused.resume().exits(2).says("another program changed it");
        tree.holds(".gitattributes", expected);
    }
}

#[test]
fn the_temporary_file_is_never_more_readable_than_the_original() {
    if requires_strace() {
        for call in ["write", "fsync"] {
            let tree = Tree::new().with("f", "secret\r\n");
            tree.sh("chmod 640 f").exits(0);
            let paused = Paused::at(&tree, call, "f");
            let mode = tree.meta(&tree.names()[0]).permissions().mode() & 0o777;
            paused.resume().exits(0);
            assert_eq!(mode, if call == "write" { 0o600 } else { 0o640 });
        }
    }
}

#[test]
fn a_file_that_is_open_for_writing_fails_and_loses_nothing() {
    for arguments in [
        "log",
        ".",
        "--backup log",
        "--write-through log",
        "-o log <log",
    ] {
        let tree = Tree::new().with("log", "a\r\n").with("other", "a\n");
        tree.sh(&format!(
            "{{ eol {arguments}; status=$?; echo later; }} >>log; exit $status"
        ))
        .exits(2)
        .says("another program has it open for writing")
        .says("that writes log")
        .says("-o FILE");
        assert_eq!(tree.holds("log", "a\r\nlater\n").names(), ["log", "other"]);
    }
    let tree = Tree::new().with("log", "a\r\n");
    tree.sh("eol --as dos2unix log 3>>log")
        .exits(1)
        .says("open for writing");
    // The output is open too, as a file from mkstemp is.
    tree.sh("eol log -o copy 3>>log 4>copy").exits(0);
    tree.holds("log", "a\r\n").holds("copy", "a\n");
    tree.sh("eol log 3<log").exits(0);
    tree.holds("log", "a\n");
}

#[test]
fn a_writer_that_comes_while_the_file_is_converted_is_seen() {
    if requires_strace() {
        let tree = Tree::new().with("f", "a\r\n");
        let paused = Paused::at(&tree, "fsync", "f");
        let _writer = File::options().append(true).open(tree.path("f")).unwrap();
        paused.resume().exits(2).says("open for writing");
    }
}

#[test]
fn a_writer_that_breaks_the_lease_does_not_kill_the_run() {
    if requires_strace() {
        let tree = Tree::new().with("f", "a\r\n");
        let run = traced(&tree, "-e inject=fcntl:signal=IO", "f").0;
        run.exits(0);
        tree.holds("f", "a\n");
    }
}

/// The exchange is held up for long enough that the writer is sure to come between the last look at
/// the original and its replacement.
#[test]
fn a_writer_that_comes_at_the_last_moment_loses_nothing() {
    if !requires_strace() {
        return;
    }
    for (flags, call, status, expected) in [
        ("", "renameat2:when=1", 2, "a\r\nlate\n"),
        ("--write-through", "ftruncate:when=1", 0, "a\nlate\n"),
    ] {
        let tree = Tree::new().with("f", "a\r\n");
        let name = call.split(':').next().unwrap();
        tree.sh(&format!(
            r#"strace -o trace -e trace={name} -e inject={call}:delay_enter=2s "$EOL" {flags} f &
            until grep -qs {name} trace; do sleep 0.01; done
            echo late >>f; wait $!"#
        ))
        .exits(status);
        assert_eq!(tree.holds("f", expected).names(), ["f", "trace"]);
    }
}

#[test]
fn a_file_system_that_cannot_exchange_names_gets_a_rename() {
    if requires_strace() {
        let tree = Tree::new().with("f", "a\r\n");
        let (run, _) = traced(&tree, "-e inject=renameat2:when=1:error=EINVAL", "f");
        run.exits(0);
        assert_eq!(tree.holds("f", "a\n").names(), ["f"]);
    }
}

#[test]
fn root_in_a_container_sees_the_writer_of_another_users_log() {
    if requires_root() {
        let tree = Tree::new().with_each("live quiet", "a\r\n");
        tree.sh(r#"chown nobody live quiet; setpriv --bounding-set=-lease "$EOL" -j1 . 3>>live"#)
            .exits(2)
            .says("live: another program has it open for writing");
        tree.holds("live", "a\r\n").holds("quiet", "a\n");
    }
}

#[test]
fn half_of_an_upload_does_not_arrive_in_an_output_directory() {
    for text in ["a\r\n", "a\n", "\0"] {
        let tree = Tree::new().with("in/half", text).with("in/whole", "a\r\n");
        for input in ["in", "in/half in/whole"] {
            tree.sh(&format!(
                "eol {input} -o out/ 3>>in/half; echo $?; ls -A out"
            ))
            .prints("2\nwhole\n")
            .says("in/half: another program is still writing it");
        }
    }
    if requires_strace() {
        let tree = Tree::new().with("in/f", "a\r\n");
        let paused = Paused::at(&tree, "write", "in -o out/");
        tree.sh("echo more >>in/f").exits(0);
        paused.resume().exits(2).says("still writing");
        tree.sh("ls -A out").prints("");
    }
}

#[test]
fn an_output_that_names_a_descriptor_is_written_through_that() {
    for (output, number) in [
        ("/dev/fd/3", 3),
        ("/proc/self/fd/7", 7),
        ("/dev/stderr", 2),
        ("link", 2),
    ] {
        let tree = Tree::new().with("in", "a\r\n").with("log", "first\n");
        tree.sh(&format!(
            "ln -s /dev/stderr link; {{ eol in -o {output} && echo last >&{number}; }} {number}>>log"
        ))
        .exits(0);
        tree.holds("log", "first\na\nlast\n");
    }
    let tree = Tree::new().with("in", "a\r\n");
    for script in ["eol in -o /dev/fd/3 3>>in", "eol in -o /dev/fd/3 3>&-"] {
        tree.sh(script).exits(2);
        tree.holds("in", "a\r\n");
    }
}
