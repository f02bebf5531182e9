//! Tables that are refused, each by its line.

use super::read;

fn assert_all_fail(cases: impl IntoIterator<Item = (impl AsRef<str>, impl AsRef<str>)>) {
    let wrong = cases.into_iter().filter_map(|(text, message)| match read(text.as_ref()) {
        Err(found) if found.starts_with(message.as_ref()) => None,
        found => Some(format!("{:?}: {found:?}", text.as_ref())),
    });
    let wrong: Vec<String> = wrong.collect();
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn the_message_gives_the_line_and_the_cause() {
    assert_all_fail([
        ("r,z\n1,2\n\n1,nan\n", "line 4: z is \"nan\""),
        ("r,z\nabc,2\n1,2\n", "line 2: r is \"abc\""),
        ("r,z\n1,2\n#DIV/0!,2\n", "line 3: r is \"#DIV/0!\""),
        ("1 2\n#N/A 2\n", "line 2: r is \"#N/A\""),
        ("1.5,oops\n1,2\n", "line 1: z is \"oops\""),
        ("nan 1\n1 2\n", "line 1: r is \"nan\""),
        ("r,z\n1,\u{1b}[2J\n", "line 2: z is \"\\u{1b}[2J\""),
        ("r,z\n1,2\n3\n", "line 3: expected 2 cells"),
        ("r,z\n1,5,2,5\n", "line 2: expected 2 cells, as on line 1, but found 4; with decimal"),
        ("note,r,z\n\"a\nb\",1,2\nc,1,x\n", "line 4: z is"),
        ("1 2 3\n", "line 1: found 3 columns"),
        ("x,y\n1,2\n", "line 1: the header must name"),
        ("r,z [km]\n1,2\n", "line 1: the unit of \"z [km]\" is unknown"),
        ("r,z,z/L\n1,2,3\n", "line 1: the header names z twice"),
        ("r z\n0.5 1\n", "line 2: r is 0.5"),
        ("r0/r z\n2 1\n", "line 2: r0/r is 2"),
        ("{{1, 2},\n{3, 4},", "line 1: this list is never closed"),
        ("r z note\n1 2 \"\n3 4 \"\n", "line 2: a lone quote"),
        ("1 2\n3 4\0\0", "line 2: this is not text"),
        ("r,z\n", "the table has no row"),
        ("", "the table has no row"),
    ]);
}

#[test]
fn no_line_that_could_be_a_row_is_dropped() {
    let rows = [
        "1.5x 0.25",
        "x1.5 0.25",
        "abc 0.25",
        "1.5 abc",
        "1.5x 0.25y",
        "NaN NaN",
        "1.5",
        "Pi/2 Pi",
        "Sqrt[2] 1/4",
        "****** ******",
        "- -",
        "#N/B 2",
        "######## 2",
        "######## ########",
        "#ЗНАЧ! #ЗНАЧ!",
        "#I/T 2",
        "1.5 1.#INF",
        "1.5 50%",
        "1.5 50 %",
        "1.5 3//2",
        "(1.5) 2",
        "1.5 01/02",
        "1.5-0.25",
        "1.5 2-3",
        "1.5 1/0",
        "1.5 0.25 oops",
        "p: 1.5 0.25",
        "１ ２",
        "pts = {{1.5, 0.25},",
        "r=1.5 z=0.25",
        "1.5 1e99999",
        "1.5 ± 0.1 0.25 ± 0.1",
    ];
    for row in rows {
        for gap in [" ", ",", "\t", ";"] {
            let row =
                if row.ends_with(" %") { row.replacen(' ', gap, 1) } else { row.replace(' ', gap) };
            assert_all_fail([
                (format!("{row}\n2{gap}1\n"), "line 1:"),
                (format!("2{gap}1\n{row}\n"), "line 2:"),
                (format!("r{gap}z\n{row}\n2{gap}1\n"), "line 2:"),
                (format!("# r z\n{row}\n2{gap}1\n"), "line 2:"),
            ]);
        }
    }
    assert_all_fail([
        ("name,r,z\n#1,1.5,0.25\np,2,1\n", "line 2:"),
        ("name r z\np 2 1\n%1 1.5 0.25 # note\n", "line 3:"),
        ("name,r,z\n########,1.5,0.25\np,2,1\n", "line 2:"),
        ("p,1.5,0.25\nname,r,z\nq,2,1\n", "line 1:"),
        ("r,z\nabc,2\nr,z\n2,1\n", "line 2:"),
        ("r,z\n2,1\nTotal,1\n", "line 3:"),
        ("[[1 2]\n ...\n [3 4]]\n", "line 2:"),
        ("name,r,z\np,2,1\nq,2,1\nTotal,4,2\n", "line 4:"),
        ("r,z,w\n1,2,3\n2,3\n", "line 3:"),
        ("name\tr\tz\nrun 1\t\t2\n", "line 2:"),
        ("r;z\n1,5\n", "line 2:"),
    ]);
}

#[test]
fn no_header_is_ignored() {
    let headers = [
        "x y",
        "height radius",
        "zs rs",
        "z_i r_i",
        "r^2 z",
        "ln(r) z",
        "r z/M",
        "r 2z",
        "L/r z",
        "r r0/z",
        "2:r 1:z",
        "values of z and r",
        "r z [mm]",
        "z first, then r",
        "column 1: z",
        "1 z",
        "r: column 2, z: column 1",
        "columns: a b",
        "z in units of L",
        "units: km",
        "lengths in L",
        "axial position, then radius",
        "col1=z col2=q",
        "in units of L: r z",
        "r z in units of L",
        "r z'",
        "z/L runs from 0 to 1",
        "[r0] [L]",
    ];
    for mark in ["", "# "] {
        assert_all_fail(headers.map(|header| (format!("{mark}{header}\n2 1\n"), "line 1:")));
    }
    assert_all_fail([
        ("# log r  z\n2 1\n", "line 2: expected 3 cells, as on line 1"),
        ("# r z - L/2\n2 1\n", "line 2: expected 4 cells, as on line 1"),
        ("# columns: r z\n3 2 1\n", "line 2: expected 2 cells, as on line 1"),
        ("r,z,unit\n2,1,L\n", "line 1:"),
        ("z r A\n2 1\n", "line 2: expected 3 cells, as on line 1"),
        ("Hoehe,Abstand\n2,1\n", "line 1:"),
        ("# z: along the whole circle\n# r: outwards from it\n2 1\n", "line 2:"),
        ("# z is in units of L\nr,z\n2,1\n", "line 1:"),
        ("r,z # z as a fraction of the period\n2,1\n", "line 1:"),
        ("r,z\nkm,km\n2,1\n", "line 2:"),
        ("r,z\n# [km] [km]\n2,1\n", "line 2:"),
        ("r,z/L\nr0,r0\n2,1\n", "line 2:"),
        ("r,z\n2,1\nz,r\n2,1\n", "line 3:"),
        ("r,z/L\n2,1\nr,z\n2,1\n", "line 3:"),
        ("# r z\n2 1\n# z r\n2 1\n", "line 3:"),
        ("# r z\n# z r\n2 1\n", "line 1:"),
        ("# r and z\n1 2 3\n", "line 2:"),
    ]);
}

#[test]
fn a_mark_that_may_set_off_thousands_is_not_guessed_at() {
    assert_all_fail([
        ("r\tz\n1,000\t2\n2.5\t1.5\n", "line 2: the table mixes decimal marks"),
        ("r;z\n1.000;2\n2,5;1\n", "line 3: the table mixes decimal marks"),
        ("r\tz\n1,000\t2\n", "line 2: the mark in \"1,000\""),
        ("r,z\n\"1,000\",2\n", "line 2: the mark in"),
        ("r;z\n1.000;2\n", "line 2: the mark in"),
        ("r\tz\tw\n1.000\t2\t0,5\n", "line 2: the mark in"),
        ("r;z\n1 000;2\n", "line 2: r is"),
        ("r z\n1\u{202f}000\n", "line 2: expected 2 cells"),
        ("r,z,\n1,000,2\n", "line 2: expected 2 cells"),
    ]);
}
