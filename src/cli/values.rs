//! Parsers for the values of flags. Each refusal says what is wanted.

use std::ffi::OsStr;
use std::str::FromStr;

use clap::builder::{PossibleValue, TypedValueParser};

use crate::error::{Error, Result};
use crate::filter::Wrap;
use crate::texture::{Layout, OutputSize};

/// Comma-separated numbers, as many as one of `counts`.
pub(super) fn numbers<T: FromStr>(text: &str, counts: &[usize]) -> Result<Vec<T>> {
    let parse = |part: &str| {
        part.trim().parse().map_err(|_| {
            Error::Invalid(format!("'{part}' is not a number; separate numbers with commas"))
        })
    };
    // Nobody starts a whole number with a zero, so this is the fraction of the one before.
    let is_fraction = |part: &str| part.len() > 1 && part.starts_with('0') && is_digits(part);
    if text.split(',').skip(1).any(is_fraction) {
        return Err(decimal_comma(text));
    }
    let values: Vec<T> = text.split(',').map(parse).collect::<Result<_>>()?;
    if counts.contains(&values.len()) {
        return Ok(values);
    }
    let wanted = counts.iter().map(usize::to_string).collect::<Vec<_>>().join(" or ");
    let has_more = counts.iter().any(|&count| values.len() > count);
    let hint = if has_more { ", and write any decimals with a point" } else { "" };
    Err(Error::Invalid(format!("'{text}' has {} number(s); give {wanted}{hint}", values.len())))
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// `22.5` for `22,5`. `None` unless the text could be one number with a decimal comma.
pub(super) fn with_decimal_point(text: &str) -> Option<String> {
    let (whole, fraction) = text.trim().split_once(',')?;
    (is_digits(whole.trim_start_matches(['-', '+'])) && is_digits(fraction))
        .then(|| format!("{whole}.{fraction}"))
}

pub(super) fn decimal_comma(text: &str) -> Error {
    let remedy = with_decimal_point(text).unwrap_or_else(|| "decimals with a point".into());
    Error::Invalid(format!("'{text}' seems to have a decimal comma; write {remedy}"))
}

/// Exactly `N` comma-separated numbers.
pub(super) fn array<T: FromStr + Copy, const N: usize>(text: &str) -> Result<[T; N]> {
    numbers(text, &[N]).map(|values| std::array::from_fn(|index| values[index]))
}

/// Nine numbers by rows, or the first six of an affine matrix.
pub(super) fn matrix(text: &str) -> Result<[f64; 9]> {
    let values = numbers(text, &[9, 6])?;
    Ok(std::array::from_fn(|index| values.get(index).copied().unwrap_or(f64::from(index == 8))))
}

/// `WxH`, `Wx`, `xH` or `P%`, within the limits.
pub(super) fn output_size(text: &str) -> Result<OutputSize> {
    let refusal = || {
        Error::Invalid(format!(
            "'{text}' is not a size; write it like 1920x1080, 1920x, x1080 or 50%, with 1 to {} a side",
            crate::texture::layout::MAX_SIDE
        ))
    };
    if let Some(number) = text.trim().strip_suffix('%') {
        return match number.trim().parse::<f64>() {
            Ok(percent) if percent > 0.0 && percent.is_finite() => Ok(OutputSize::Percent(percent)),
            _ if with_decimal_point(number).is_some() => Err(decimal_comma(number)),
            _ => Err(refusal()),
        };
    }
    let (width, height) = text.split_once(['x', 'X', '×']).ok_or_else(refusal)?;
    let [width, height] = [width, height].map(|side| match side.trim() {
        "" => Ok(None),
        side => side.parse().map(Some).map_err(|_| refusal()),
    });
    let (width, height) = (width?, height?);
    Layout::d2(width.unwrap_or(1), height.unwrap_or(1))?;
    match (width, height) {
        (Some(width), Some(height)) => Ok(OutputSize::Exact([width, height])),
        (Some(width), None) => Ok(OutputSize::Width(width)),
        (None, Some(height)) => Ok(OutputSize::Height(height)),
        (None, None) => Err(refusal()),
    }
}

/// An [`output_size`] for a screen, which would otherwise be 1280x720.
pub(super) fn size(text: &str) -> Result<[u32; 2]> {
    let [width, height] = output_size(text)?.of([1280, 720]);
    Layout::d2(width, height).map(|_| [width, height])
}

/// One to three wrap modes. The last stands for the axes that follow.
pub(super) fn wrap(text: &str) -> Result<[Wrap; 3]> {
    let modes: Vec<Wrap> = text.split(',').map(str::parse).collect::<Result<_>>()?;
    if modes.len() > 3 {
        return Err(Error::Invalid(format!("'{text}' has too many modes; give U[,V[,W]]")));
    }
    Ok(std::array::from_fn(|axis| modes[axis.min(modes.len() - 1)]))
}

/// Parses through `FromStr`, and offers `choices` in help and completions.
pub(super) fn named<T>(choices: &[T]) -> impl TypedValueParser<Value = T> + use<T>
where
    T: FromStr<Err = Error> + ToString + Clone + Send + Sync + 'static,
{
    // The parser lives as long as the process, and clap wants static names.
    NamedValueParser(
        choices.iter().map(|choice| &*choice.to_string().leak()).collect(),
        T::from_str,
    )
}

#[derive(Clone)]
struct NamedValueParser<T>(Vec<&'static str>, fn(&str) -> Result<T>);

impl<T: Clone + Send + Sync + 'static> TypedValueParser for NamedValueParser<T> {
    type Value = T;

    fn parse_ref(
        &self,
        command: &clap::Command,
        arg: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<T, clap::Error> {
        self.1.parse_ref(command, arg, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        Some(Box::new(self.0.iter().copied().map(PossibleValue::new)))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    #[test]
    fn six_numbers_are_an_affine_matrix() {
        assert_eq!(matrix("-1, 0,4,0,1,2").unwrap(), [-1., 0., 4., 0., 1., 2., 0., 0., 1.]);
        assert!(matrix("1,2,3").unwrap_err().to_string().contains("give 9 or 6"));
    }

    #[test]
    fn the_last_wrap_mode_runs_on() {
        assert_eq!(wrap("repeat,clamp").unwrap(), [Wrap::Repeat, Wrap::Clamp, Wrap::Clamp]);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 2000, rng_seed: RngSeed::Fixed(7), failure_persistence: None, ..Default::default()
        })]

        #[test]
        fn any_text_gives_a_usable_value_or_names_the_fault(
            text in "([-+0-9.e]{0,12}|nan|inf|repeat|clamp|[xX×, ]|\\PC){0,18}"
        ) {
            let sized = size(&text).map(|sides| assert!(sides.iter().all(|s| (1..=16384).contains(s))));
            let mapped = matrix(&text).and_then(crate::Mapping::matrix).map(drop);
            for outcome in [sized, mapped, wrap(&text).map(drop), array::<f32, 4>(&text).map(drop)] {
                prop_assert!(outcome.err().is_none_or(|error| error.to_string().contains(' ')));
            }
        }
    }
}
