use serde_json::{Value, json};

use super::{document, noisy_row, parse, row, with_look};

const SAMPLER: [f64; 2] = [75.0, 13.6];
const CRISP: [f64; 2] = [83.0, 5.3];

/// A row at 960x540, so that a full pass takes four times its `ms`. Its PSNR favours softness.
fn timed(filter: &str, ms: f64, look: [f64; 2], noise: f64) -> Value {
    let mut row = with_look(noisy_row(filter, ms, 120.0 - look[0], noise), look);
    (row["size"], row["stage"]) = (json!([960, 540]), "fragment".into());
    row
}

fn sampler() -> Value {
    let mut sampler = timed("hw-aniso", 0.1, SAMPLER, 0.0);
    let point = |(bias, [sharpness, shimmer]): (f64, [f64; 2])| json!({ "lod_bias": bias, "sharpness_percent": sharpness, "relative_shimmer_percent": shimmer });
    sampler["bias_curve"] =
        json!([(0.0, SAMPLER), (0.5, [59.0, 10.6]), (1.0, [41.0, 2.65])].map(point));
    sampler
}

fn usual_rows() -> Vec<Value> {
    let mut tuned = timed("hw-aniso-tuned", 0.1025, [59.0, 6.3], 0.0);
    tuned["lod_bias"] = 0.5.into();
    let others = [
        ("hw-bilinear", 0.05, [89.0, 41.0]),
        ("supersample", 0.2, [77.0, 12.9]),
        ("ewa-fast", 0.25, [63.0, 4.5]),
        ("ewa", 0.6, [64.0, 4.4]),
        ("ewa-crisp", 0.3, CRISP),
    ];
    let others = others.map(|(filter, ms, look)| timed(filter, ms, look, 0.01));
    [vec![sampler(), tuned], others.into()].concat()
}

/// Each paragraph of the verdict, then the last line of its code.
fn verdict_under(settings: Value, rows: &[Value]) -> Vec<[String; 2]> {
    let mut json = document(rows);
    (json["settings"], json["command"]) = (settings, "texfilter bench".into());
    let paragraphs = parse(&json).unwrap().verdict().unwrap().paragraphs.into_iter();
    let without_comment = |code: String| code.split_once('\n').unwrap().1.to_owned();
    paragraphs.map(|it| [it.text, it.code.map(without_comment).unwrap_or_default()]).collect()
}

fn verdict(budget_ms: f64, rows: &[Value]) -> Vec<[String; 2]> {
    verdict_under(json!({ "budget_ms": budget_ms }), rows)
}

#[test]
fn the_pick_looks_best_within_the_budget_whatever_the_psnr() {
    assert_eq!(
        verdict(1.0, &usual_rows()),
        [
            [
                "Pick ewa-crisp: it is sharper than hw-aniso (83% against 75%) and shimmers less \
                 (5.3% against 13.6%). It adds 0.800 ms to a 1920x1080 pass, within the budget of \
                 1 ms. To shimmer as little, hw-aniso needs a LOD bias of 0.8, and its sharpness \
                 is then 50%.",
                "vec4 color = tf_ewa_crisp(tex, uv, dFdx(uv), dFdy(uv));",
            ],
            [
                "For less shimmer, take ewa-fast: it is softer than ewa-crisp (63% against 83%) \
                 and shimmers less (4.5% against 5.3%). It adds 0.600 ms to a 1920x1080 pass, \
                 within the budget of 1 ms.",
                "vec4 color = tf_ewa_fast(tex, uv, dFdx(uv), dFdy(uv));",
            ],
        ]
    );
}

#[test]
fn a_tight_budget_keeps_the_sampler_and_names_what_more_would_buy() {
    let [pick, better, biased] = &verdict(0.1, &usual_rows())[..] else { panic!() };
    let reason = "Pick hw-aniso: no filter that looks better fits the budget of 0.1 ms.";
    assert!(pick[0].starts_with(reason) && pick[1] == "vec4 color = texture(tex, uv);", "{pick:?}");
    assert!(better[0].starts_with("For a better picture, take ewa-crisp"), "{better:?}");
    assert!(better[0].ends_with("0.800 ms to a 1920x1080 pass, so it needs a larger --budget-ms."));
    assert!(biased[0].starts_with("For less shimmer, take hw-aniso-tuned"), "{biased:?}");
    assert_eq!(biased[1], "vec4 color = texture(tex, uv, 0.5);");
}

#[test]
fn a_filter_that_is_softer_than_the_sampler_is_offered_and_not_picked() {
    let found = verdict(1.0, &[sampler(), timed("ewa-fast", 0.2, [63.0, 4.5], 0.01)]);
    assert!(found[0][0].starts_with("Pick hw-aniso: no filter here looks better"), "{found:?}");
    assert!(found[1][0].starts_with("For less shimmer, take ewa-fast"), "{found:?}");
}

#[test]
fn supersampling_is_not_offered_where_the_driver_blurs_it() {
    let rows = [sampler(), timed("supersample", 0.2, [63.0, 4.5], 0.01)];
    let paragraphs = |is_faulty: bool| {
        verdict_under(json!({ "budget_ms": 1, "sampler_is_ewa_loop": is_faulty }), &rows).len()
    };
    assert_eq!([false, true].map(paragraphs), [2, 1]);
}

#[test]
fn of_two_that_look_alike_the_quicker_is_picked() {
    let rows = [sampler(), timed("ewa", 0.3, [84.0, 5.2], 0.01), timed("feline", 0.2, CRISP, 0.01)];
    assert!(verdict(1.0, &rows)[0][0].starts_with("Pick feline:"));
}

#[test]
fn without_a_pick_the_verdict_says_what_to_do() {
    let first = |rows: &[Value]| verdict(1.0, rows).remove(0)[0].clone();
    let undecided = verdict(1.0, &[sampler(), timed("ewa-crisp", 0.34, CRISP, 0.2)]);
    let [near, careful] = [0, 1].map(|index| &undecided[index][0]);
    assert!(careful.contains("take hw-aniso: it scores sharpness 75%"), "{careful}");
    assert!(near.starts_with("No pick between hw-aniso and ewa-crisp"), "{near}");
    assert!(near.ends_with("Take more repeats, or move the budget with --budget-ms."), "{near}");
    let mut brief = timed("ewa-crisp", 0.2, CRISP, 0.0);
    brief["gpu_ms"]["samples"] = json!([0.2, 0.2]);
    assert!(first(&[sampler(), brief]).contains("so take more. So far ewa-crisp leads"));
    assert!(first(&[sampler()]).ends_with("Name another filter too."));
    let unscored = [row("hw-aniso", 1.0, 30.0), row("ewa", 2.0, 50.0)];
    assert!(first(&unscored).contains("Try the view panel"));
    assert!(verdict_under(json!({}), &unscored)[0][0].ends_with("Run the benchmark again."));
}

#[test]
fn a_row_in_another_stage_is_no_rival() {
    let mut rows = vec![sampler(), timed("ewa-crisp", 0.3, CRISP, 0.01)];
    rows.iter_mut().for_each(|row| row["stage"] = "compute".into());
    rows.push(timed("hw-aniso-fragment", 0.01, [95.0, 2.0], 0.0));
    let [only] = &verdict(1.0, &rows)[..] else { panic!() };
    assert!(only[0].starts_with("Pick ewa-crisp") && only[0].contains("adds 0.800 ms"), "{only:?}");
}

#[test]
fn the_call_carries_the_settings_that_were_measured_and_that_its_filter_reads() {
    let given =
        json!({ "mip_kernel": "tent", "mag_filter": "pixel", "max_lod": 3, "kernel": "lanczos" });
    let call = |filter, cap: u32| {
        let mut row = timed(filter, 0.2, CRISP, 0.01);
        (row["sigma"], row["max_aniso"]) = (0.29.into(), cap.into());
        let settings = json!({ "budget_ms": 1, "sampler": given });
        verdict_under(settings, &[sampler(), row]).remove(0)[1].clone()
    };
    let start =
        "tf_options options = tf_defaults();\noptions.sigma = 0.29;\noptions.max_lod = 3.0;";
    let end = "vec4 color = tf_feline(tex, uv, dFdx(uv), dFdy(uv), options);";
    assert_eq!(call("feline", 16), format!("{start}\n{end}"));
    assert_eq!(call("feline", 64), format!("{start}\noptions.max_aniso = 64.0;\n{end}"));
    let crisp = call("ewa-crisp", 64);
    assert!(crisp.contains("mips = tf_mips_tent;\noptions.magnify = tf_magnify_pixel;"), "{crisp}");
}
