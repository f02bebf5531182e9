//! Tables that are read.

use super::read;

const CLEAN: &str = "r z; 3/2 1/4; 2 -3";

fn assert_all_give(expected: &str, texts: &[&str]) {
    let results = texts.iter().map(|text| (text, read(text)));
    let wrong: Vec<_> = results.filter(|(_, found)| found.as_deref() != Ok(expected)).collect();
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn spreadsheets_and_editors_change_nothing() {
    assert_all_give(
        CLEAN,
        &[
            "r,z\n1.5,0.25\n2,-3\n",
            "1.5, 0.25\r\n2, -3",
            "\u{feff}Z\tR\r0.25\t1.5\r-3\t2\r\u{1a}",
            "Points of run 5;;\n\nname;z;r\n\"a; b\";0,25;1,5\n;;\nprobe#2;\u{2212}3;2\n",
            "```csv\n1.5,0.25\n2,-3\n```\n",
            "My points\nr z\n1,5 0,25\n2 -3\n",
            "*** Points of run 5 ***\n5 of 7\nr z\n1.5 0.25\n2 -3\n",
            "Run 5,\n,\nr,z\n1.5,0.25\n2,-3\n",
            "(draft) r and z, in km\nTotal,2\nr,z\n1.5,0.25\n2,-3\n",
            "\\begin{tabular}{cc}\\hline\n$r$ & $z$ \\\\ \\hline\n$1.5$ & $2.5\\times10^{-1}$ \\\\\n\\hline 2 & $-3$\n\\hline\n\\end{tabular}\n",
            "dim,5\nExported 2026-01-02 10:30,\n\nr,z\n1.5,0.25\n2,-3\n",
            "Values of z and r\nr,z\n1.5,0.25\n2,-3\n",
            "sep=,\n\"r/r0\",\"z [r0]\",\n\"1,5\",\"0,25\",\n2,-3,\n",
            "sep=;\n1,5;0,25\n2;-3\n",
            "r;z\n1,500;0,250\n2,000;-3,000\n",
            "r\tz\n1,500\t0,250\n2,000\t-3,000\n",
            ",r,z\n0,1.5,0.25\n1,2,-3\n",
            "#,r,z\n1,1.5,0.25\n2,2,-3\n",
            "run #,r,z\n\"run #1\",1.5,0.25\n\"#2\",2,-3\n",
            "name,r,z\n\"#N/A\",1.5,0.25\n(a b),2,-3\n",
            "r,z,R\n1.5,0.25,7\n2,-3,#DIV/0!\n",
            "r,z,note\n1.5,0.25,first\n2,-3\n",
            "r,z,\n1.5,0.25,\n2,-3,check this\n",
            "r\tz\n1.5\t\t0.25\n2   -3\n",
            "r,z\n1.5,0.25\n\u{feff}r,z\n2,-3\n",
            "| z | r |\n|---|---|\n| 0.25 | 1.5 |\n| -3 | 2 |\n",
            " r   z\n--- ----\n1.5 0.25\n2 -3\n--------\n",
        ],
    );
}

#[test]
fn quotes_follow_rfc_4180_and_a_stray_one_swallows_nothing() {
    assert_all_give(
        CLEAN,
        &[
            "note,r,z\n\"two\r\nlines\",1.5,0.25\n\"say \"\"a, b\"\"\",2,-3\n",
            "r,z,note\n1.5,0.25,\"first\n7,8,# no row\n\"\n2,-3,\n",
            "\"r\n[r0]\",z\n1.5,0.25\n2,-3\n",
            "note,r,z\n5\" pipe,1.5,0.25\n6\" pipe,2,-3\n",
            "r,z,note\n1.5,0.25,\"\n2,-3,\"\n",
            "# a \"quote\nr z\n1.5 0.25\n2 -3 # and its end\"\n",
        ],
    );
}

#[test]
fn comments_are_skipped() {
    assert_all_give(
        CLEAN,
        &[
            "id,r,z\n1,1.5,0.25 #one\n# 2,7,8\n3,2,-3// three\n",
            "1.5 0.25 % first\n2 -3 // second\n",
            "r,z # names\n1.5,0.25 %first, of two\n2,-3# second\n",
            "! Fortran\n(* Mathematica *)\nr z\n1.5 0.25 ! one\n2 -3 (* two *)\n",
            "##########\n# run 5\n##########\nr z\n1.5 0.25\n# 7 8\n#7 8\n%7 8\n# part 2\n2 -3\n",
            "r,z\n1.5,0.25\n#7,8\n# 7,8\n\"# a, b\",\n2,-3\n",
            "# r z\n# values of r and z for run 5\n1.5 0.25\n\n2\t-3\n",
            "# my points\n# D=5 lambda=1\n# r z\n# scan along z\n1.5 0.25\n2 -3\n",
            "# z first, then r\n# lengths in L\n# z r\nr,z\n# in km\n1.5,0.25\n# z r\n2,-3\n",
            "# in units of r0, L = 7.17\n# the waist is at z/L = 0.5\nr,z\n1.5,0.25\n2,-3\n",
        ],
    );
}

#[test]
fn a_header_may_be_a_comment_and_may_be_numbered() {
    for header in [
        "# z r",
        "#z,r",
        "% Z R",
        "// z; r",
        "#\tz\tr",
        "# z [r0]  r [r0]",
        "# z (r_0), r (r_0)",
        "# z / r₀  r / r₀",
        "# columns: z r",
        "# Columns = z, r",
        "# 1:z 2:r",
        "# 1: z  2: r",
        "# 0:z 1:r",
        "# [1]=z [2]=r",
        "# 1. z, 2. r",
        "# column 1: z, column 2: r",
        "# columns: 1:z[r0] 2:r[r0]",
        "# (z, r)",
        "## z r ##",
        "# run 5: z r",
        "(* z r *)",
        "VARIABLES = \"z\", \"r\"",
        "# z r\n# made by hand",
        "# z in r0, r in units of r0",
        "# z in r0  r in r0",
        "{\"z\", \"r\"}",
    ] {
        let texts = [" ", ","].map(|gap| format!("{header}\n0.25{gap}1.5\n-3{gap}2\n"));
        assert_all_give(CLEAN, &[&texts[usize::from(header.contains(','))]]);
        assert_all_give(CLEAN, &[&texts[1]]);
    }
}

#[test]
fn units_are_kept() {
    for header in [
        "r,z/L",
        "r, z / L",
        "r [r0],z [L]",
        "r (r0),z (in units of L)",
        "R/R0,Z/L_GL",
        "# r z/L",
        "# r  z [L]",
        "r,z_over_L",
        "r,z/L [-]",
        "$r/r_{0}$,$z/L$",
        "r,z\nr0,L",
        "r,z\n[r0],[L]",
        "r,z\n,L",
        "# r z\n# [r0] [L]",
        "# z in units of L\nr,z/L",
    ] {
        assert_all_give("r z/L; 1 1/2", &[&format!("{header}\n1,0.5\n")]);
    }
    assert_all_give("r0/r z/L; 1/3 1/2", &["z / L,r₀ / r\n0.5,1/3\n", "1/r z/L\n1/3 .5\n"]);
    assert_all_give("r/L z; 1/2 1", &["r/L z\n0.5 1\n"]);
}

#[test]
fn programs_write_numbers_and_lists_their_own_way() {
    assert_all_give(
        CLEAN,
        &[
            "1.5D+00 2.5D-01\n2.0d0 -3.Q0\n",
            "3/2,1/4\n2,-6/2\n",
            "1.5`,2.5`20.*^-1\n2.``30,-3*^0\n",
            "{1.5, 0.25}\n{2, -3}\n",
            "{{3/2, 1/4}, {2, \n -3}}",
            "{{1.5, 0.2\\\n5},\n{2, -3}};\n",
            "[[ 1.5   0.25]\n [ 2.   -3.  ]]\n",
            "array([[ 1.5 ,  0.25],\n       [ 2.  , -3.  ]])\n",
            "[\n  [\n    1.5,\n    0.25\n  ],\n  [\n    2,\n    -3\n  ]\n]\n",
            "[(1.5, 0.25), # one\n ('2', '-3')]\n",
            "# r z\n1.500000000000000000e+00,2.500000000000000000e-01\n2e0,-3E0\n",
        ],
    );
    assert_eq!(read("0.15+101 1.5-100\n1.*^6 0"), read("1.5e100 1.5e-100\n1e6 0"));
    assert_all_give("r z; 2500 0", &["2\u{202f}500;0", "2'500,0"]);
    assert_all_give("r z; 2469/2 0", &["r;z\n1.234,5;0", "r,z\n\"1,234.5\",0", "1\u{a0}234,5\t0"]);
}

#[test]
fn every_encoding_gives_the_same_points() {
    for text in ["\u{feff}r,z\n1.5,0.25\n2,-3\n", "\u{feff}Точки\r\nr\tz\r\n1.5\t0.25\r\n2\t-3"]
    {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
            assert_eq!(read(&bytes).as_deref(), Ok(CLEAN));
            assert!(read(&bytes[2..]).unwrap_err().contains("byte-order mark"));
        }
    }
    assert_eq!(read(b"H\xf6he\nr;z;\xb5\n1,5;0,25;\xe9\n2;-3\n").as_deref(), Ok(CLEAN));
    assert!(read(b"r;z\n2;\x963\n").unwrap_err().ends_with("save the table in UTF-8"));
}

#[test]
fn long_runs_of_marks_are_read() {
    for mark in [" (*", " #", " \"", "[", " (", "$ "] {
        let cell = mark.repeat(100_000).replace('"', "\"\"");
        for note in [format!("\"{cell}\""), format!("x{}", cell.replace(['#', '"'], "y"))] {
            assert_eq!(read(format!("r,z,note\n1.5,0.25,{note}\n2,-3\n")).as_deref(), Ok(CLEAN));
        }
    }
}
