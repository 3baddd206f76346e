//! What writing does to the things around a file's bytes: links, owners, pipes, and a terminal.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::process::{Child, Command};

use texfilter::Depth;

use crate::common::{Finished, Folder};
use crate::support::*;

const WRITE: &str = "extract builtin:noise:8 -o";

fn shell(folder: &Folder, script: &str) -> Command {
    let mut shell = Command::new("bash");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_texfilter")]).current_dir(folder.root());
    shell
}

#[test]
fn a_replaced_file_keeps_all_but_its_bytes() {
    let folder = Folder::new();
    let path = folder.write("old.png", "old");
    fs::set_permissions(&path, fs::Permissions::from_mode(0o640)).unwrap();
    // Only root can give a file away, and not every file system holds attributes.
    let _ = chown(&path, Some(1234), Some(5678));
    let _ = xattr::set(&path, "user.label", b"final");
    let facts = || {
        let file = fs::metadata(&path).unwrap();
        (file.uid(), file.gid(), file.mode(), xattr::get(&path, "user.label").ok())
    };
    let before = facts();
    folder.run(&format!("{WRITE} old.png"));
    assert_eq!((folder.load("old.png").width(), facts()), (8, before));
}

#[test]
fn links_are_written_through() {
    let folder = Folder::new();
    folder.run(&format!("{WRITE} plain.png"));
    let read = |name| fs::read(folder.path(name)).unwrap();
    fs::create_dir(folder.path("sub")).unwrap();
    symlink("../later.png", folder.path("sub/second.png")).unwrap();
    symlink("sub/second.png", folder.path("first.png")).unwrap();
    folder.run(&format!("{WRITE} first.png"));
    assert!(folder.path("first.png").is_symlink() && folder.path("sub/second.png").is_symlink());
    assert_eq!(read("later.png"), read("plain.png"));

    fs::hard_link(folder.path("later.png"), folder.path("hard.png")).unwrap();
    for old_length in [10, 10_000] {
        folder.write("later.png", vec![7; old_length]);
        folder.run(&format!("{WRITE} hard.png"));
        assert_eq!(read("later.png"), read("plain.png"));
    }
    symlink("circle.png", folder.path("circle.png")).unwrap();
    folder.refuses(&format!("{WRITE} circle.png"), 1, "circle.png");
    assert!(!folder.names().iter().any(|name| name.ends_with(".part")));
}

#[test]
fn a_pipe_gets_the_same_bytes_as_a_file_and_nothing_else() {
    let folder = Folder::new();
    for (command, extension) in
        [("extract", "tif"), ("extract", "exr"), ("mip --method cpu", "dds")]
    {
        let line = |name| format!("{command} builtin:noise:8 -o {name}.{extension}");
        folder.run(&line("file"));
        symlink("/dev/stdout", folder.path(format!("pipe.{extension}"))).unwrap();
        let piped = folder.command(&line("pipe")).output().unwrap();
        assert!(piped.status.success(), "{piped:?}");
        assert_eq!(piped.stdout, fs::read(folder.path(format!("file.{extension}"))).unwrap());
    }
}

/// Starts a series whose first file is a pipe with no reader. So the command waits there for as
/// long as it takes, with the other files unfinished.
fn halted_in_a_write(folder: &Folder, launch: &str) -> Child {
    folder.tool("mkfifo 0.png");
    folder.write("1.png", "precious");
    let script = format!("{launch} \"$0\" mip builtin:noise:4 -o {{level}}.png --method cpu");
    let mut child = shell(folder, &script).stdout(std::process::Stdio::null()).spawn().unwrap();
    while folder.names().iter().filter(|name| name.ends_with(".part")).count() < 2 {
        assert!(child.try_wait().unwrap().is_none(), "it ended before it wrote");
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    child
}

fn send(folder: &Folder, signal: &str, child: &Child) {
    assert!(shell(folder, &format!("kill -{signal} {}", child.id())).status().unwrap().success());
}

#[test]
fn a_signal_leaves_the_old_files_and_no_others() {
    for (signal, status) in [("INT", 130), ("TERM", 143), ("HUP", 129)] {
        let folder = Folder::new();
        // The test itself may run under `nohup`.
        let mut child = halted_in_a_write(&folder, "exec env --default-signal");
        send(&folder, signal, &child);
        assert_eq!(child.wait().unwrap().code(), Some(status));
        assert_eq!(folder.names(), ["0.png", "1.png"]);
        assert_eq!(fs::read(folder.path("1.png")).unwrap(), b"precious");
    }
}

#[test]
fn under_nohup_a_hangup_stops_nothing() {
    let folder = Folder::new();
    let mut child = halted_in_a_write(&folder, "trap '' HUP; exec");
    // Of two signals that wait, the lower number is taken first.
    send(&folder, "HUP", &child);
    send(&folder, "INT", &child);
    assert_eq!(child.wait().unwrap().code(), Some(130));
}

#[test]
fn a_pipe_past_the_limit_is_refused_by_that_name() {
    let folder = Folder::new();
    folder.save("a.dds", &flat(4, 4, Depth::U8, [1.0; 4]));
    let script = "cat a.dds /dev/zero 2>/dev/null | \"$0\" info /dev/stdin";
    Finished::of(&mut shell(&folder, script)).expect_refusal(1, "limit of 1 GiB");
}

#[test]
fn no_name_steers_the_terminal() {
    let (folder, name) = (Folder::new(), "a\x1b[2J\u{9b}\u{202e}\x07\r\nb");
    let picture = format!("{name}.png");
    folder.save(&picture, &flat(4, 4, Depth::U8, [1.0; 4]));
    let run = |line: &str, name: &str| Finished::of(folder.command(line).arg(name));
    let printed = [
        run("info", &picture),
        run("info", name),
        run("mip builtin:noise:4 --method cpu -o", &format!("{name}.ktx2")),
        run("mip --method cpu . --out-dir", name),
        run("mip builtin:noise:4 -o a.dds --kernel", name),
    ];
    for Finished { stdout, stderr, .. } in printed {
        let text = stdout + &stderr;
        assert!(text.contains(r"a\u001b[2J\u009b\u202e\u0007\u000d\u000ab"), "{text:?}");
    }
    let unknown = run("info a", name).expect_status(2).stderr;
    assert!(!unknown.contains(['\x1b', '\u{9b}', '\u{202e}', '\x07', '\r']), "{unknown:?}");
    let json = run("extract builtin:noise:4 --json -o", &picture).stdout;
    assert!(json.is_ascii(), "{json:?}");
    assert_eq!(serde_json::from_str::<serde_json::Value>(&json).unwrap()["output"], picture);
}
