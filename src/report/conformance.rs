//! A conformance run as a summary, as JSON and as JUnit XML.

use std::fmt;
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::device::{DeviceRecord, VERSION};
use super::files::{SCHEMA, json_text, write_text};
use super::table::{Table, grouped, write_facts};
use crate::check::Outcomes;
use crate::check::outcome::{Outcome, Status};
use crate::engine::Engine;
use crate::error::{Error, Result};
use crate::io;
use crate::text::escaped;

/// What a conformance run found, with the device that it ran on. `Display` gives a summary.
#[derive(Clone, Debug, Serialize)]
pub struct Conformance {
    schema: u64,
    version: &'static str,
    device: DeviceRecord,
    passed: usize,
    failed: usize,
    unsupported: usize,
    known_faults: usize,
    #[serde(flatten)]
    outcomes: Outcomes,
}

const COLUMNS: [(&str, Status); 4] = [
    ("passed", Status::Passed),
    ("failed", Status::Failed),
    ("unsupported", Status::Unsupported),
    ("known driver fault", Status::KnownFault),
];

fn count(cases: &[&Outcome], status: Status) -> usize {
    cases.iter().filter(|case| case.verdict.status == status).count()
}

impl Conformance {
    /// A record of what was found on `engine`.
    pub fn new(engine: &Engine, outcomes: Outcomes) -> Self {
        let [passed, failed, unsupported, known_faults] =
            COLUMNS.map(|(_, status)| outcomes.count(status));
        let (schema, version, device) = (SCHEMA, VERSION, DeviceRecord::of(engine));
        Self { schema, version, device, passed, failed, unsupported, known_faults, outcomes }
    }

    /// Every case with its status, under `"schema": 1`.
    pub fn to_json(&self) -> String {
        json_text(self)
    }

    /// Writes JUnit XML, in which unsupported cases and known driver faults are skipped tests.
    pub fn save_junit(&self, path: impl AsRef<Path>) -> Result<()> {
        write_text(path.as_ref(), &self.junit())
    }

    /// Writes a PNG for each mismatch, making `folder` only if there is one, and lists them.
    /// Each shows the device's result, the reference's, and in red where they differ too much.
    pub fn save_differences(&self, folder: impl AsRef<Path>) -> Result<Vec<PathBuf>> {
        let folder = folder.as_ref();
        let failed = self.outcomes.cases.iter().filter(|c| c.verdict.status == Status::Failed);
        let mut paths = Vec::new();
        for case in failed {
            let Some(picture) = &case.verdict.difference else { continue };
            std::fs::create_dir_all(folder).map_err(|error| Error::io("create", folder, error))?;
            let name = format!("{} {}", case.suite, case.name);
            let name = name.replace(|letter: char| !letter.is_ascii_alphanumeric(), "-");
            let path = folder.join(name + ".png");
            io::save(picture, &path)?;
            paths.push(path);
        }
        Ok(paths)
    }

    /// Whether the device passed, in words.
    fn conclusion(&self) -> String {
        let Self { passed, failed, unsupported, known_faults, .. } = *self;
        let cases = |count: usize| format!("{count} case{}", if count == 1 { "" } else { "s" });
        let outcome = match (passed, failed) {
            (0, 0) => "Nothing was checked".into(),
            (_, 0) => format!("Passed: the device matches the CPU reference in {}", cases(passed)),
            _ => format!(
                "Failed: {failed} of {} went wrong, as listed above",
                cases(passed + failed)
            ),
        };
        match unsupported + known_faults {
            0 => format!("{outcome}."),
            skipped => format!("{outcome}, with {} skipped.", cases(skipped)),
        }
    }

    fn junit(&self) -> String {
        let totals = |cases: &[&Outcome]| {
            format!(
                r#"tests="{}" failures="{}" errors="0" skipped="{}" time="{:.3}""#,
                cases.len(),
                count(cases, Status::Failed),
                count(cases, Status::Unsupported) + count(cases, Status::KnownFault),
                cases.iter().map(|case| case.seconds).sum::<f64>()
            )
        };
        let all: Vec<&Outcome> = self.outcomes.cases.iter().collect();
        let mut xml = String::from("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
        xml += &format!("<testsuites name=\"texfilter check\" {}>\n", totals(&all));
        for (suite, cases) in grouped(all, |case| case.suite) {
            xml +=
                &format!("  <testsuite name=\"{suite}\" {}>\n    <properties>\n", totals(&cases));
            for (name, value) in self.device.facts(self.version) {
                xml +=
                    &format!("      <property name=\"{name}\" value=\"{}\"/>\n", xml_text(&value));
            }
            xml += "    </properties>\n";
            xml.extend(cases.into_iter().map(testcase));
            xml += "  </testsuite>\n";
        }
        xml + "</testsuites>\n"
    }
}

fn testcase(Outcome { suite, name, seconds, verdict }: &Outcome) -> String {
    let (name, detail) = (xml_text(name), xml_text(&verdict.detail));
    let body = match verdict.status {
        Status::Passed => format!("<system-out>{detail}</system-out>"),
        Status::Failed => format!(r#"<failure message="{detail}"/>"#),
        Status::Unsupported => format!(r#"<skipped message="unsupported: {detail}"/>"#),
        Status::KnownFault => format!(r#"<skipped message="known driver fault: {detail}"/>"#),
    };
    format!(
        r#"    <testcase classname="{suite}" name="{name}" time="{seconds:.3}">{body}</testcase>"#
    ) + "\n"
}

fn xml_text(text: &str) -> String {
    let entities = [("&", "&amp;"), ("<", "&lt;"), (">", "&gt;"), ("\"", "&quot;")];
    entities.iter().fold(escaped(text), |text, (plain, entity)| text.replace(plain, entity))
}

impl fmt::Display for Conformance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_facts(f, &self.device.facts(self.version))?;
        let cases = &self.outcomes.cases;
        for (heading, status) in COLUMNS[1..].iter().rev() {
            let listed = cases.iter().filter(|case| case.verdict.status == *status);
            for (detail, cases) in grouped(listed, |case| &case.verdict.detail) {
                writeln!(f, "\n{}: {}", heading.to_uppercase(), escaped(detail))?;
                cases.iter().try_for_each(|case| writeln!(f, "  {}/{}", case.suite, case.name))?;
            }
        }
        let mut suites = grouped(cases, |case| case.suite);
        suites.push(("all", cases.iter().collect()));
        let table = Table::new("Cases").text("suite", suites.iter().map(|(suite, _)| suite));
        let table = COLUMNS.iter().fold(table, |table, &(heading, status)| {
            table.figures(
                heading,
                suites.iter().map(|(_, all)| Some(count(all, status).to_string())),
            )
        });
        writeln!(f, "\n{}\n{}", table.to_terminal(), self.conclusion())
    }
}
