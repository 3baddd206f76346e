use crate::common::{Finished, Folder};
use crate::number;

#[test]
fn the_whole_check_passes_and_leaves_no_pictures() {
    let folder = Folder::new();
    let report = folder.json("check --device llvmpipe --junit results.xml");
    assert_eq!((report["failed"].as_u64(), folder.names()), (Some(0), vec!["results.xml".into()]));
    let cases = report["cases"].as_array().unwrap();
    for filter in texfilter::Filter::ALL {
        let name = format!("{filter}/2d");
        assert!(cases.iter().any(|case| case["name"] == name), "{name} is not checked");
    }
    let xml = std::fs::read_to_string(folder.path("results.xml")).unwrap();
    assert_eq!(xml.matches("<testcase ").count(), cases.len());

    // Lavapipe has every feature, so only its one known fault may keep a case from passing.
    let skipped = cases.iter().filter(|case| case["status"] != "passed");
    let skipped: Vec<_> =
        skipped.map(|case| ["name", "status"].map(|key| case[key].as_str().unwrap())).collect();
    let honors_gradients =
        folder.json("probe --device llvmpipe")["honors_explicit_gradients"] == true;
    let known_faults = [["hw-aniso/cube", "known_fault"], ["supersample/cube", "known_fault"]];
    assert_eq!(skipped, if honors_gradients { &[] } else { &known_faults[..] });
    assert_eq!(xml.matches("<skipped ").count(), skipped.len());
}

#[test]
fn a_mismatch_gives_status_3_a_junit_failure_and_a_picture() {
    let folder = Folder::new();
    let line = "check --only formats/trilinear/u8/data --tolerance 0.01 --junit results.xml";
    let finished = Finished::of(&mut folder.command(line)).expect_status(3);
    assert!(finished.stdout.contains("FAILED") && finished.stderr.contains("texfilter-failures"));
    assert!(
        finished.stdout.trim_end().ends_with("\nFailed: 1 of 1 case went wrong, as listed above.")
    );
    let xml = std::fs::read_to_string(folder.path("results.xml")).unwrap();
    assert!(xml.contains(r#"tests="1" failures="1""#) && xml.contains("<failure message="));
    let picture = folder.path("texfilter-failures/formats-trilinear-u8-data.png");
    assert!(texfilter::io::load(picture).unwrap().width() > 100);
}

#[test]
fn a_check_that_passes_ends_by_saying_so() {
    let text = Folder::new().run("check --only filters/nearest/").stdout;
    let last = text.trim_end().lines().last();
    assert_eq!(last, Some("Passed: the device matches the CPU reference in 5 cases."));
}

#[test]
fn without_the_layer_the_error_names_the_flag_that_goes_without_it() {
    let folder = Folder::new();
    let run = |line: &str| {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_texfilter"));
        Finished::of(command.args(line.split(' ')).env("VK_LAYER_PATH", folder.root()))
    };
    run("check").expect_refusal(1, "or add --no-layer");
    run("probe --validate").expect_refusal(1, "or go without --validate");
    run("check --no-layer --only filters/nearest/2d").expect_status(0);
}

#[cfg(target_os = "linux")]
#[test]
fn a_loader_that_does_not_load_is_not_called_a_missing_driver() {
    let folder = Folder::new();
    folder.write("libvulkan.so.1", "");
    let finished = Finished::of(folder.command("probe").env("LD_LIBRARY_PATH", folder.root()));
    assert!(finished.stderr.contains("libvulkan1"), "{}", finished.stderr);
    finished.expect_refusal(1, "no Vulkan loader found");
}

#[test]
fn a_check_of_nothing_is_refused() {
    Folder::new().refuses("check --only nothing", 2, "no case");
    Folder::new().refuses("check --junit nowhere/results.xml", 1, "nowhere");
}

#[test]
fn the_probe_finds_the_quirks_of_lavapipe() {
    let folder = Folder::new();
    let found = folder.json("probe --device llvmpipe -o flower.png");
    assert!(number(&found["subtexel_bits"]) >= number(&found["advertised"]["subtexel_bits"]));
    assert!(number(&found["max_lod_error"]) < 0.6 && number(&found["blended_share"]) > 0.9);
    assert_eq!([&found["decodes_srgb_before_filtering"], &found["seamless_cube_edges"]], [true; 2]);
    // Other releases have other anisotropic samplers.
    if found["device"]["driver"].as_str().unwrap().contains("Mesa 22.") {
        assert_eq!(
            [&found["honors_max_anisotropy"], &found["honors_explicit_gradients"]],
            [false; 2]
        );
    }
    let flower = texfilter::io::load(folder.path("flower.png")).unwrap();
    assert_ne!(
        flower.texel(0, [0, 0, 0]),
        flower.texel(0, [flower.width() / 2, flower.height() / 2, 0])
    );
}
