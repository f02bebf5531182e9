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
        ("r,z\n1,2\n#DIV/0!,2\n", "line 3: \"#DIV/0!,2\" could be"),
        ("1 2\n#N/A 2\n", "line 2: \"#N/A 2\" could be a comment or a row"),
        ("1.5,oops\n1,2\n", "line 1: \"1.5,oops\" is no row, and no header"),
        ("nan 1\n1 2\n", "line 1: r is \"nan\""),
        ("r,z\n1,\u{1b}[2J\n", "line 2: z is \"\\u{1b}[2J\""),
        ("r,z\n1,2\n3\n", "line 3: expected 2 cells"),
        ("r,z\n1,5,2,5\n", "line 2: expected 2 cells, as on line 1, but found 4; with decimal"),
        ("note,r,z\n\"a\nb\",1,2\nc,1,x\n", "line 4: z is"),
        ("1 2 3\n", "line 1: expected 2 cells, but found 3; name each column with --columns"),
        ("x,y\n1,2\n", "line 1: \"x,y\" is no row"),
        ("r,z [km]\n1,2\n", "line 1: the unit of \"z [km]\" is \"[km]\", which is unknown"),
        ("r,z,z/L\n1,2,3\n", "line 1: the header must name z once"),
        ("r z\n0.5 1\n", "line 2: r is 0.5"),
        ("r0/r z\n2 1\n", "line 2: r0/r is 2"),
        ("{{1, 2},\n{3, 4},", "line 1: this list is never closed"),
        ("r,z\n1(1),2\n", "line 2: a coordinate is exact"),
        ("note,r,z\n\"open,1.5,0.25\n\"shut\",2,-3\n", "line 2:"),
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
        ("name r z\np 2 1\n%1 1.5 0.25\n", "line 3:"),
        ("name,r,z\n########,1.5,0.25\np,2,1\n", "line 2:"),
        ("r,z\nabc,2\nr,z\n2,1\n", "line 2:"),
        ("r,z\n2,1\nTotal,1\n", "line 3:"),
        ("[[1 2]\n ...\n [3 4]]\n", "line 2:"),
        ("r,z\n2,nan\nr,z,w\n2,1,0\n", "line 2:"),
        ("r,z\n2,\nr,z,w\n2,1,0\n", "line 2:"),
        ("r,z,w\n1,2,3\n2,3\n", "line 3:"),
        ("name\tr\tz\nrun 1\t\t2\n", "line 2:"),
        ("r;z\n1,5\n", "line 2:"),
    ]);
}

#[test]
fn text_above_a_table_needs_a_header_and_no_other_header_follows() {
    let texts =
        ["x y", "My points", "zs rs", "ln(r) z", "r 2z", "L/r z", "2:r 1:z", "r z'", "[r0] [L]"];
    for (text, mark) in texts.iter().flat_map(|text| [(text, ""), (text, "# ")]) {
        let refusal = read(format!("{mark}{text}\n2 1\n")).unwrap_err();
        assert!(refusal.starts_with("line 1:") && refusal.ends_with("--columns"), "{refusal}");
    }
    assert_all_fail([
        ("r z/M\n2 1\n", "line 1: the unit"),
        ("# r z [mm]\n2 1\n", "line 1: the unit"),
        ("# log r  z\n2 1\n", "line 2: expected 3 cells, as on line 1"),
        ("# columns: r z\n3 2 1\n", "line 2: expected 2 cells, as on line 1"),
        ("z r A\n2 1\n", "line 2: expected 3 cells, as on line 1"),
        ("# r z\nx y\n2 1\n", "line 2:"),
        ("r,z\nkm,km\n2,1\n", "line 2:"),
        ("r,z/L\nr0,r0\n2,1\n", "line 1: the unit"),
        ("r,z\n2,1\nz,r\n2,1\n", "line 3:"),
        ("r,z/L\n2,1\nr,z\n2,1\n", "line 3:"),
        ("# r z\n2 1\n# z r\n2 1\n", "line 3:"),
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
