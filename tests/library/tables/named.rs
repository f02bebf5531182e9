//! Columns that the caller or a structure names, and the note on how a table was read.

use super::{read, read_by};

const CLEAN: &str = "r z; 3/2 1/4; 2 -3";

#[test]
fn one_note_gives_the_rows_the_columns_and_the_skipped_lines() {
    for (text, given, note) in [
        (
            "# all lengths in km\nr,z\n1.5,0.25\n",
            None,
            "read 1 row on line 3, by the header on line 2: r from column 1, in units of r0; \
             z from column 2, in units of r0; skipped line 1",
        ),
        (
            "1.5,0.25\n# 7,8\n,,\n\n2,-3\n-----\n",
            None,
            "read 2 rows on lines 1 to 5, with no header: r from column 1, in units of r0; \
             z from column 2, in units of r0; skipped lines 2 to 3, 6",
        ),
        (
            "n,a,b\n1,0.5,1\n",
            Some("_,z/L,1/r"),
            "read 1 row on line 2, by --columns: r from column 3, as r0/r; \
             z from column 2, in units of L; skipped line 1",
        ),
    ] {
        assert_eq!(read_by(text, given).unwrap().1, [note]);
    }
}

#[test]
fn given_names_override_the_header() {
    for (text, given) in [
        ("# made with the units package\nr,z\n1.5,0.25\n2,-3\n", "r,z"),
        ("z,r\n1.5,0.25\nz,r\n2,-3\n", "r,z"),
        ("dim,5\na,b\n1.5,0.25\n2,-3\n", "r,z"),
        ("r [km],z/L\nkm,L\n1.5,0.25\n# z r\n2,-3\n", "r,z"),
        ("dim,5\nheight;radius\n0,25;1,5\n-3;2\n", "z,r"),
        ("# z first, then r\n1.5 0.25\n2 -3\n", "r z"),
        ("7 0.25 1.5 a\n8 -3 2 b\n", "_,z,r,name"),
        (",a,b\n0,1.5,0.25\n1,2,-3\n", ",r,z"),
        (&ecsv("{name: r, unit: km}", "{name: z}"), "r,z"),
    ] {
        assert_eq!(read_by(text, Some(given)).map(|found| found.0).as_deref(), Ok(CLEAN), "{text}");
    }
}

#[test]
fn given_names_drop_no_row() {
    for (text, given, message) in [
        ("abc,0.25\n2,-3\n", "r,z", "line 1:"),
        ("NaN,NaN\n2,-3\n", "r,z", "line 1:"),
        ("a,b\n1.5,x\n2,-3\n", "r,z", "line 2:"),
        ("2,-3\nabc,def\n", "r,z", "line 2:"),
        ("1,2,3\n", "r,z", "line 1: expected 2 cells, but found"),
        ("1,2\n", "r,z,_", "line 1: expected 3 cells, but found"),
        ("a,b\n", "r,z", "the table has no row"),
        ("1,2\n", "r", "--columns is \"r\": it must name"),
        ("1,2\n", "r,z [km]", "--columns: the unit"),
    ] {
        let found = read_by(text, Some(given));
        assert!(found.as_ref().is_err_and(|found| found.starts_with(message)), "{text}: {found:?}");
    }
}

fn ecsv(first: &str, second: &str) -> String {
    format!(
        "# %ECSV 1.0\n# ---\n# datatype:\n# - {first}\n# - {second}\n# meta: !!omap\n\
         # - {{unit: km}}\n# schema: astropy-2.0\nr z\n1.5 0.25\n2 -3\n"
    )
}

#[test]
fn the_units_of_ecsv_are_read_from_its_structure() {
    let z = "{name: z, datatype: float64, description: 'in the units of the paper'}";
    assert_eq!(read(ecsv("{name: r, unit: r0, meta: {unit: km}}", z)).as_deref(), Ok(CLEAN));
    let found = read(ecsv("{name: r}", "name: z\n#   unit: L\n#   datatype: float64"));
    assert_eq!(found.as_deref(), Ok("r z/L; 3/2 1/4; 2 -3"));
    for (first, cause) in [
        ("{name: r, unit: km, description: 'outside the horizon'}", "the unit of \"r\" is \"km\""),
        ("{name: r, description: 'a, b: c',\n#     unit: 2 r0}", "is \"2 r0\""),
        ("{name: r, unit: [r0]}", "plain text"),
        ("{name: r, unit: 'r0", "not valid YAML"),
        ("{name: n}\n# - {name: r}", "the columns \"n r z\""),
    ] {
        assert!(read(ecsv(first, z)).unwrap_err().contains(cause), "{first}");
    }
    let swapped = read(ecsv("{name: z, unit: L}", "{name: r}"));
    assert!(swapped.unwrap_err().contains("lists the columns \"z r\""));
    let nested = read(ecsv(&"- ".repeat(5_000_000), z));
    assert!(nested.unwrap_err().contains("the head of an ECSV table has at most"));
}

#[test]
fn an_index_or_a_matrix_is_not_taken_for_a_point() {
    for (text, cause) in [
        (",radius\n1,1.5\n2,2.5\n", "line 1: \""),
        ("\tradius\n1\t1.5\n", "line 1: \""),
        (" radius\n1 1.5\n", "line 1: \""),
        ("\"\",\"radius\"\n\"1\",1.5\n", "line 1: \""),
        ("\"radius\"\n\"1\" 1.5\n", "line 1: \""),
        (" r z w\n1 1.5 0.25 \n", "line 2: the spaces"),
        (" r w z\n1 1.5  0.25\n", "line 2: the spaces"),
        ("[1,0;2,1]\n", "line 1: the semicolons"),
        ("r,z\n{1,0;\n2,1;}\n", "line 2: the semicolons"),
    ] {
        let found = read(text);
        assert!(found.as_ref().is_err_and(|found| found.starts_with(cause)), "{text}: {found:?}");
    }
    assert_eq!(read("   r    z\n 1.5 0.25 \n   2   -3 \n").as_deref(), Ok(CLEAN));
}
