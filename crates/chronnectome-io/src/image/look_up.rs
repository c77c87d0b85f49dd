//! The tables that name an atlas's labels: those of BIDS, FreeSurfer, Schaefer et al. and AAL.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::error::{Outcome, bail, in_file};
use crate::table::cell::{self, Kind};
use crate::table::{Row, Table};
use crate::{Error, bids, sidecar};

pub(super) type Names = BTreeMap<i64, String>;

/// The names of the `labels` that occur in an image, from the `given` table or one that is found,
/// and the labels that are regions even if they do not occur.
pub(super) fn names(
    image: &Path,
    given: Option<&Path>,
    labels: &BTreeSet<i32>,
) -> Outcome<(Names, BTreeSet<i32>)> {
    if let Some(given) = given {
        return Ok((in_file(given, || read(given, labels))?, BTreeSet::new()));
    }
    let beside = names_beside(image)?;
    if !beside.is_empty() {
        if let Some(label) = labels.iter().find(|&&label| !beside.contains_key(&label.into())) {
            bail!(
                "it has the label {label}, which the .tsv beside it does not list: check how that counts its index"
            );
        }
        let listed = beside.keys().map(|&label| label as i32).filter(|&label| label != 0).collect();
        return Ok((beside, listed));
    }
    // Any other file may be a table of something else, so it counts only if it has every label.
    let found = candidates(image).iter().find_map(|table| read(table, labels).ok());
    Ok((found.unwrap_or_default(), BTreeSet::new()))
}

/// The names in a BIDS table of the image's own name.
pub(super) fn names_beside(image: &Path) -> Result<Names, Error> {
    let path = sidecar::path_for(image).with_extension("tsv");
    in_file(&path, || {
        let mut names = BTreeMap::new();
        if !path.exists() {
            return Ok(names);
        }
        let table = Table::read(&path)?;
        let records = table.records([&["index"], &["name", "label"]])?;
        let Some([index, name]) = records.named else { return Ok(names) };
        for row in records.rows() {
            let row = row?;
            names.insert(
                table.marks().number(row.field(index)?, row.line, index)? as i64,
                cell::name(row.field(name)?),
            );
        }
        Ok(names)
    })
}

fn candidates(image: &Path) -> Vec<PathBuf> {
    let json = sidecar::path_for(image);
    let stem = json.file_stem().unwrap_or_default().to_string_lossy();
    // Schaefer et al. have one table for all spaces and resolutions.
    let stems = [&stem[..], stem.split("_FSLMNI").next().unwrap_or_default()];
    let endings = [".tsv", ".csv", ".txt", ".nii.txt", "_LUT.txt", "_labels.txt", "_labels.csv"];
    let beside = stems
        .into_iter()
        .flat_map(|stem| endings.map(|ending| image.with_file_name(format!("{stem}{ending}"))));
    beside.filter(|file| file.is_file()).chain(bids::inherited_tables(image)).collect()
}

/// Reads by the header if there is one, and otherwise takes the first column that has every label.
fn read(path: &Path, labels: &BTreeSet<i32>) -> Outcome<Names> {
    let table = Table::read(path)?;
    let rows = table
        .rows()
        .filter(|row| row.as_ref().map_or(true, |row| !row.is_comment && row.width() > 0));
    let mut rows: Vec<Row> = rows.collect::<Outcome<_>>()?;
    let header = if rows.first().is_some_and(|row| row.number_count() == 0 && row.width() > 1) {
        rows.remove(0).names()
    } else {
        Vec::new()
    };
    let column = |names: &[&str]| {
        names
            .iter()
            .find_map(|name| header.iter().position(|heading| cell::folded(heading) == *name))
    };
    let name_column =
        column(&["name", "roiname", "labelname", "regionname", "region", "label", "roi"])
            .filter(|&column| rows.iter().all(|row| cell::kind(row.cell(column)) == Kind::Text));
    let has_numbers =
        |&column: &usize| rows.iter().all(|row| cell::kind(row.cell(column)) == Kind::Integer);
    let named_index =
        column(&["index", "id", "no", "number", "value", "roilabel", "labelid", "roiid"]).or_else(
            || {
                ["label", "roi", "region"]
                    .iter()
                    .find_map(|name| column(&[name]).filter(has_numbers))
            },
        );
    // Later columns are colours.
    let mut index_columns = named_index.map_or(vec![0, 1, 2], |column| vec![column]);
    // A column that the header does not name is likely to number the rows.
    index_columns.sort_by_key(|&column| header.get(column).is_some_and(String::is_empty));
    if table.width() == 1
        && labels.iter().copied().eq(1..=rows.len() as i32)
        && rows.iter().all(|row| row.count(Kind::Text) == 1)
    {
        return Ok((1..).zip(&rows).map(|(label, row)| (label, cell::name(row.cell(0)))).collect());
    }
    for index in index_columns {
        let entry = |row: &Row| {
            let is_text = |&column: &usize| cell::kind(row.cell(column)) == Kind::Text;
            let name = name_column
                .or_else(|| (index + 1..row.width()).chain((0..index).rev()).find(is_text))?;
            let may_run_on = table.is_split_by_spaces() && name > index && name + 1 >= header.len();
            let later = (name + 1..row.width()).take_while(|column| may_run_on && is_text(column));
            let words: Vec<String> = [name]
                .into_iter()
                .chain(later)
                .map(|column| cell::name(row.cell(column)))
                .collect();
            Some((row.cell(index).parse().ok()?, words.join(" ")))
        };
        let names: Names = rows.iter().map(entry).collect::<Option<_>>().unwrap_or_default();
        if names.len() == rows.len()
            && labels.iter().all(|&label| names.contains_key(&label.into()))
        {
            return Ok(names);
        }
    }
    let (first, last) = (labels.first().unwrap_or(&0), labels.last().unwrap_or(&0));
    bail!(
        "it must have a row with a number and a name for each of the atlas's {} labels, from {first} to {last}",
        labels.len()
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    fn first_three(table: &str) -> Vec<String> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, table).unwrap();
        let names = in_file(file.path(), || read(file.path(), &BTreeSet::from([1, 2, 3]))).unwrap();
        [1, 2, 3].map(|label| names[&label].clone()).into()
    }

    #[test]
    fn the_row_numbers_of_pandas_are_not_labels() {
        for column in ["label", "roi", "code"] {
            let table = format!(",{column},name\n0,1,a\n1,2,b\n2,3,c\n3,4,d\n");
            assert_eq!(first_three(&table), ["a", "b", "c"], "{column}");
        }
    }

    #[test]
    fn a_name_keeps_all_its_words_and_none_of_its_colours() {
        let names = first_three("1 Left Thalamus 9 9 9\n2 Left Caudate 8 8 8\n3 Pons 7 7 7\n");
        assert_eq!(names, ["Left Thalamus", "Left Caudate", "Pons"]);
    }
}
