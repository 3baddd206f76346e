//! Tests that need Debian's `chromium`, for its browser or its SwiftShader. `.ci/run` runs them.

use std::process::Command;

use serde_json::{Value, json};

use crate::common::{Finished, Folder};
use crate::{GROUND, column, number};

const HOSTILE: &str = "<img src=x onerror=alert(1)>&amp;\"'.png";

#[test]
#[ignore = "needs Chromium"]
fn the_page_works_offline_and_keeps_names_as_text() {
    let folder = Folder::new();
    let texture = texfilter::pattern::builtin("checker:64").unwrap();
    texfilter::io::save(&texture, folder.path(HOSTILE)).unwrap();
    let line =
        format!("{GROUND} --filter nearest --filter hw-aniso --filter ewa --sweep angle -o r.html");
    Finished::of(folder.command(&line).args(["--texture", HOSTILE])).expect_status(0);
    let page = std::fs::read_to_string(folder.path("r.html")).unwrap();
    assert!(!page.contains("://"));
    let driver = format!("<script>{}</script></head>", include_str!("drive_page.js"));
    std::fs::write(folder.path("driven.html"), page.replacen("</head>", &driver, 1)).unwrap();

    let mut browser = Command::new("chromium");
    browser.args([
        "--headless",
        "--no-sandbox",
        "--disable-gpu",
        "--disable-background-networking",
    ]);
    browser.arg(format!("--user-data-dir={}", folder.path("profile").display()));
    let dom = Finished::of(browser.arg("--dump-dom").arg(folder.path("driven.html"))).stdout;
    let title = dom.split_once("<title>").and_then(|(_, rest)| rest.split_once("</title>"));
    let title = percent_encoding::percent_decode_str(title.unwrap().0).decode_utf8().unwrap();
    let seen: Value = serde_json::from_str(&title).unwrap_or_else(|_| panic!("{title}"));

    assert_eq!((&seen["errors"], &seen["brokenImages"]), (&json!([]), &json!(0)));
    assert_eq!(seen["cases"][1], format!("ground, {HOSTILE}"));
    let [left, right] = [0, 1].map(|side| seen["firstPair"][side].as_str().unwrap());
    let verdict = seen["verdict"].as_str().unwrap();
    assert!(left != right && verdict.contains(left) && verdict.contains(right), "{seen}");
    assert_eq!(seen["overflows"], false);
    assert_eq!(seen["wipeShowsChoices"], json!([true, true, true]));
    assert_eq!(seen["split"], "25%");
    assert!(verdict.starts_with("No pick: under 6") && verdict.contains("vec4 color"), "{verdict}");
    assert!(
        number(&seen["frontDots"]) >= 1.0
            && seen["curvePoints"] == 4
            && number(&seen["sweepLines"]) == 6.0,
        "{seen}"
    );
}

/// What a command prints as JSON on SwiftShader.
fn on_swiftshader(line: &str) -> Value {
    let folder = Folder::new();
    let files = folder.tool("dpkg -L chromium-common");
    let manifest = files.lines().find(|file| file.ends_with("/vk_swiftshader_icd.json")).unwrap();
    let mut command = folder.command(&format!("{line} --json --device swiftshader"));
    command.env("VK_ICD_FILENAMES", manifest).env_remove("VK_DRIVER_FILES");
    serde_json::from_str(&Finished::of(&mut command).expect_status(0).stdout).unwrap()
}

#[test]
#[ignore = "needs Chromium"]
fn the_probe_finds_that_swiftshader_obeys() {
    let found = on_swiftshader("probe");
    assert_eq!([&found["honors_max_anisotropy"], &found["honors_explicit_gradients"]], [true; 2]);
    assert!((number(&found["effective_anisotropy"]) - 16.0).abs() < 1.0, "{found}");
}

/// SwiftShader's sampler takes taps along the footprint as a GPU's does, and lavapipe's does not.
#[test]
#[ignore = "needs Chromium"]
fn ewa_crisp_is_sharper_than_a_sampler_like_a_gpus_and_shimmers_less() {
    let report = on_swiftshader(
        "bench --size 80x64 --repeats 1 --texture builtin:text:160 --scene shrink --scene shear \
         --scene panel --filter hw-aniso --filter ewa-crisp",
    );
    let [sharpness, shimmer] = ["sharpness_percent", "relative_shimmer_percent"]
        .map(|field| column(&report, field).into_iter().map(number).collect::<Vec<_>>());
    for sampler in [0, 2, 4] {
        assert!(sharpness[sampler + 1] > sharpness[sampler], "{sharpness:?}");
        assert!(shimmer[sampler + 1] < 0.75 * shimmer[sampler], "{shimmer:?}");
    }
}
