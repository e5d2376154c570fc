//! How a parser's end is read, and what is left of it afterwards.

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::ExitStatusExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process};

use super::{DIGITS, test_script};
use crate::support::scratch_dir;

/// Only keeps a failing test from hanging. The parsers here sleep for longer.
const PATIENCE: Duration = Duration::from_secs(60);

#[test]
fn a_crash_behind_a_shell_is_a_failure_unless_its_code_is_listed() {
    let options = ["test", "-n", "30", "--seed", "1", "--timeout", "30"];
    for signal in ["SEGV", "ABRT", "ILL", "FPE", "BUS", "TRAP", "SYS", "KILL"] {
        let bug = format!(r#"case "$t" in '') ulimit -c 0; sh -c 'kill -{signal} $$'; exit $?;; esac"#);
        let (code, out, _) = test_script(&options, &bug);
        assert!(code == 1 && out.contains(&format!("a crash by SIG{signal}")), "{out}");
    }
    let listed = [&options[..], &["--rejects", "1,139"]].concat();
    assert_eq!(test_script(&listed, r#"case "$t" in '') exit 139;; esac"#).0, 0);
    assert_eq!(test_script(&options, r#"case "$t" in '') exit 255;; esac"#).0, 0);
}

/// A run whose parser, and each process that it starts, holds a named pipe open. The pipe's end shows that all are gone.
struct Watched {
    command: Child,
    folder: PathBuf,
    events: mpsc::Receiver<()>,
}

impl Watched {
    /// Returns once the parser has run `script`'s `echo >&3`. `launcher` is a program that runs the command.
    fn start(name: &str, launcher: &str, subcommand: &[&str], script: &str) -> Watched {
        let folder = scratch_dir(name);
        fs::create_dir(folder.join("temporary")).unwrap();
        fs::write(folder.join("input"), "1").unwrap();
        assert!(
            Command::new("mkfifo")
                .arg(folder.join("pipe"))
                .status()
                .unwrap()
                .success()
        );
        let command = Command::new("sh")
            .args([
                "-c",
                r#"ulimit -c 0; exec "$@""#,
                "sh",
                launcher,
                env!("CARGO_BIN_EXE_nearmiss"),
            ])
            .args(subcommand)
            .args(DIGITS)
            .args(["--timeout", "100", "--", "sh", "-c", &format!("exec 3>pipe; {script}")])
            .current_dir(&folder)
            .env("TMPDIR", folder.join("temporary"))
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
            .unwrap();
        let events = watch_pipe(folder.join("pipe"));
        events.recv_timeout(PATIENCE).expect("the parser did not start");
        Watched {
            command,
            folder,
            events,
        }
    }

    fn send(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.command), signal).unwrap();
    }

    fn finish(self) -> std::process::Output {
        self.events
            .recv_timeout(PATIENCE)
            .expect("a process of the parser is left");
        let output = self.command.wait_with_output().unwrap();
        assert!(is_empty(&self.folder.join("temporary")));
        assert!(!self.folder.join("saved").exists());
        output
    }
}

/// Reports the first line in a pipe, and then its end.
fn watch_pipe(pipe: PathBuf) -> mpsc::Receiver<()> {
    let (sender, events) = mpsc::channel();
    std::thread::spawn(move || {
        let mut reader = BufReader::new(fs::File::open(pipe).unwrap());
        reader.read_line(&mut String::new()).unwrap();
        _ = sender.send(());
        reader.read_to_end(&mut Vec::new()).unwrap();
        _ = sender.send(());
    });
    events
}

fn is_empty(folder: &Path) -> bool {
    fs::read_dir(folder).unwrap().next().is_none()
}

#[test]
fn a_signal_ends_the_parser_removes_the_folder_and_records_nothing() {
    for signal in [Signal::INT, Signal::TERM, Signal::HUP, Signal::QUIT] {
        // Without `/proc`, output into a pipe is taken for a sign of `nohup`.
        if signal == Signal::HUP && !cfg!(target_os = "linux") {
            continue;
        }
        for subcommand in [
            &["test", "--save", "saved"][..],
            &["test", "--save", "saved", "--jobs", "3"],
            &["shrink", "input"],
        ] {
            let run = Watched::start("cli-signal", "env", subcommand, "sleep 100 & echo >&3; wait");
            run.send(signal);
            let output = run.finish();
            assert_eq!(output.status.signal(), Some(signal.as_raw()));
            assert!(output.stdout.is_empty() && output.stderr.is_empty(), "{output:?}");
        }
    }
}

#[test]
fn nohup_still_keeps_a_run_alive() {
    let script = "echo >&3; until [ -e go ]; do sleep 0.05; done";
    let run = Watched::start("cli-nohup", "nohup", &["shrink", "input"], script);
    run.send(Signal::HUP);
    fs::write(run.folder.join("go"), "").unwrap();
    assert!(run.finish().status.success());
}

#[test]
fn what_a_parser_leaves_running_is_ended() {
    let run = Watched::start("cli-leftover", "env", &["shrink", "input"], "sleep 100 & echo >&3");
    assert!(run.finish().status.success());
}
