//! The names that users type for choices, and hints for a name that is mistyped.

/// The choice that `text` is most likely a slip for, if one is close.
pub(crate) fn closest<'a>(text: &str, choices: &[&'a str]) -> Option<&'a str> {
    // Case and separators do not count, so that `ewa_fast` and `EwaFast` are no distance away.
    let letters = |text: &str| text.to_lowercase().replace(['-', '_', ' '], "");
    let typed = letters(text);
    let distance = |choice: &&'a str| {
        let spelled = letters(choice);
        let edits = strsim::osa_distance(&typed, &spelled);
        let is_abbreviation = typed.len() >= 3 && spelled.starts_with(&typed);
        (edits <= spelled.len() / 3 || is_abbreviation).then_some((edits, *choice))
    };
    choices.iter().filter_map(distance).min_by_key(|(edits, _)| *edits).map(|(_, choice)| choice)
}

/// `" (did you mean 'ewa-fast'?)"`, or nothing if no choice is close to `text`.
pub(crate) fn did_you_mean(text: &str, choices: &[&str]) -> String {
    closest(text, choices).map(|it| format!(" (did you mean '{it}'?)")).unwrap_or_default()
}

/// The message for a name that is none of `choices`. `what` is the kind of thing that they name.
pub(crate) fn unknown_name(what: &str, text: &str, choices: &[&str]) -> String {
    let (hint, choices) = (did_you_mean(text, choices), choices.join(", "));
    format!("unknown {what} '{text}'{hint}; choose from {choices}")
}

/// Declares an enum whose variants have command-line names, with `ALL`, `name`,
/// `Display` and a `FromStr` whose error suggests and lists the choices.
macro_rules! named_enum {
    (
        $(#[$meta:meta])* $vis:vis enum $type:ident : $what:literal {
            $($(#[$variant_meta:meta])* $variant:ident = $name:literal),+ $(,)?
        }
    ) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        $vis enum $type { $($(#[$variant_meta])* $variant),+ }

        impl $type {
            /// Every choice.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// The name on the command line and in JSON.
            pub fn name(self) -> &'static str {
                match self { $(Self::$variant => $name),+ }
            }
        }

        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = $crate::error::Error;

            fn from_str(text: &str) -> $crate::error::Result<Self> {
                let found = Self::ALL.iter().find(|c| c.name().eq_ignore_ascii_case(text.trim()));
                found.copied().ok_or_else(|| {
                    let message = $crate::names::unknown_name($what, text, &[$($name),+]);
                    $crate::error::Error::Invalid(message)
                })
            }
        }
    };
}
pub(crate) use named_enum;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_slip_gets_the_nearest_name_and_a_strange_word_gets_none() {
        let names = ["ewa", "ewa-fast", "ewa-sharp", "trilinear", "hw-trilinear", "box"];
        let slips = [
            ("ewa_fast", "ewa-fast"),
            ("EwaFast", "ewa-fast"),
            ("eaw", "ewa"),
            ("trilienar", "trilinear"),
            ("hw-tri", "hw-trilinear"),
        ];
        for (typed, meant) in slips {
            assert_eq!(closest(typed, &names), Some(meant), "{typed}");
        }
        for typed in ["", "e", "banana", "\u{1f600}"] {
            assert_eq!(closest(typed, &names), None, "{typed}");
        }
    }
}
