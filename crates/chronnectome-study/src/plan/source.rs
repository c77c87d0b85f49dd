//! A plan's text as a tree of values, with the line of every key.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use serde_json::Value;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use crate::error::Mistake;

/// Where a plan came from.
#[derive(Debug, Clone, Default)]
pub(super) struct Source {
    pub(super) file: Option<PathBuf>,
    /// By keys such as `tests.0.effect`.
    lines: HashMap<String, usize>,
}

impl Source {
    pub(super) fn read(file: &Path) -> Result<(Self, Value), Mistake> {
        let source = Self { file: Some(file.into()), ..Self::default() };
        let bytes = std::fs::read(file).map_err(|cause| match cause {
            _ if file.is_dir() => source.mistake(
                "",
                "this is a folder: give the plan's file, or write one with `chronnectome init`",
            ),
            _ => source.mistake("", format!("the plan cannot be read: {cause}")),
        })?;
        // Windows PowerShell writes UTF-16.
        let units = |rest: &[u8], unit: fn([u8; 2]) -> u16| {
            String::from_utf16_lossy(
                &rest.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>(),
            )
        };
        let text = match &bytes[..] {
            [0xff, 0xfe, rest @ ..] => units(rest, u16::from_le_bytes),
            [0xfe, 0xff, rest @ ..] => units(rest, u16::from_be_bytes),
            _ => String::from_utf8(bytes.clone()).map_err(|fault| Mistake {
                line: Some(line_at(&bytes, fault.utf8_error().valid_up_to())),
                ..source.mistake("", "this line has a character that is not in UTF-8: save the plan with the encoding UTF-8")
            })?,
        };
        Self::parse(&text, source.file)
    }

    pub(super) fn parse(text: &str, file: Option<PathBuf>) -> Result<(Self, Value), Mistake> {
        let (text, mut source) =
            (text.trim_start_matches('\u{feff}'), Self { file, ..Self::default() });
        let table = DeTable::parse(text).map_err(|fault| {
            let line = fault.span().map(|span| line_at(text.as_bytes(), span.start));
            let written = line.and_then(|line| text.lines().nth(line - 1)).unwrap_or_default();
            let message =
                format!("{}: {}", fault.message().trim_end(), advice(fault.message(), written));
            Mistake { line, ..source.mistake("", message) }
        })?;
        let span = table.span();
        let tree =
            source.convert("", Spanned::new(span, DeValue::Table(table.into_inner())), text)?;
        Ok((source, tree))
    }

    fn convert(
        &mut self,
        key: &str,
        value: Spanned<DeValue>,
        text: &str,
    ) -> Result<Value, Mistake> {
        let below = |name: &dyn std::fmt::Display| {
            if key.is_empty() { name.to_string() } else { format!("{key}.{name}") }
        };
        let no_number =
            |source: &Self| source.mistake(key, "this number is not finite, or is too large");
        Ok(match value.into_inner() {
            DeValue::String(text) => text.into_owned().into(),
            DeValue::Boolean(flag) => flag.into(),
            DeValue::Datetime(date) => date.to_string().into(),
            DeValue::Integer(number) => i64::from_str_radix(number.as_str(), number.radix())
                .map_err(|_| no_number(self))?
                .into(),
            DeValue::Float(number) => {
                let number = number.as_str().parse().ok().filter(|number: &f64| number.is_finite());
                number.ok_or_else(|| no_number(self))?.into()
            }
            DeValue::Array(items) => {
                let mut values = Vec::new();
                for (place, item) in items.into_iter().enumerate() {
                    self.lines.insert(below(&place), line_at(text.as_bytes(), item.span().start));
                    values.push(self.convert(&below(&place), item, text)?);
                }
                values.into()
            }
            DeValue::Table(table) => {
                let mut values = serde_json::Map::new();
                for (name, item) in table {
                    let key = below(name.get_ref());
                    self.lines.insert(key.clone(), line_at(text.as_bytes(), name.span().start));
                    values.insert(name.into_inner().into_owned(), self.convert(&key, item, text)?);
                }
                values.into()
            }
        })
    }

    /// A mistake at this key, or at the nearest section around it that is written.
    pub(super) fn mistake(&self, key: &str, message: impl ToString) -> Mistake {
        let mut around = std::iter::successors(Some(key), |key| Some(key.rsplit_once('.')?.0));
        let line = around.find_map(|key| self.lines.get(key)).copied();
        Mistake { file: self.file.clone(), line, key: key.into(), message: message.to_string() }
    }
}

fn line_at(text: &[u8], place: usize) -> usize {
    1 + text[..place.min(text.len())].iter().filter(|&&byte| byte == b'\n').count()
}

/// The way out of a fault of syntax, from the line as it is written.
fn advice(fault: &str, line: &str) -> &'static str {
    let value = line.split_once('=').map(|(_, value)| value.trim());
    let starts_with_digit = |text: &str| text.starts_with(|first: char| first.is_ascii_digit());
    if line.contains(['“', '”', '‘', '’']) {
        "use straight quotes, where a word processor has put curly ones"
    } else if line.contains('\\') {
        "inside double quotes a backslash starts a special character, so write paths with /"
    } else if fault.contains("duplicate") {
        "give each key and each section once, and start each test with [[tests]]"
    } else if let Some(value) = value {
        match value {
            "True" | "False" | "TRUE" | "FALSE" => "write true and false in lower case",
            _ if value.starts_with('.') || starts_with_digit(value) => {
                "write a number without a unit and with a point, as in 0.5, and a list in brackets, as in [0.01, 0.08]"
            }
            _ => {
                "put text in quotes, as in method = \"window\", and a list in brackets with commas, as in [\"age\", \"sex\"]"
            }
        }
    } else {
        "each line must be a [section], a key = value, or a comment after #"
    }
}
