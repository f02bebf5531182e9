//! Each command, as one call of the library.

use std::io::Write;
use std::path::PathBuf;

use blackstring::{
    Comparison, Error, Evaluation, Options, Report, Reported, Result, Saved, Statement, Tabulated,
    with_table,
};

use super::arguments::{Command, Dimension, Dimensions};
use super::refusals::program;

pub enum Output {
    Report(Box<Report>),
    Bytes(Vec<u8>),
}

/// The name and the value of the option that was given. clap has made sure that there is at most one.
fn given<'a>(all: &[(&'a str, &'a Option<String>)]) -> Option<[&'a str; 2]> {
    all.iter().find_map(|(name, value)| Some([*name, value.as_deref()?]))
}

fn man_page(name: Option<&str>, out: &mut dyn Write) -> Result<()> {
    let program = program();
    let command = name.map_or(Some(&program), |name| program.find_subcommand(name));
    let command = command.ok_or_else(|| {
        Error::BadInput(format!("there is no command {:?}", name.unwrap_or_default()))
    })?;
    // Writing to memory cannot fail.
    let _ = clap_mangen::Man::new(command.clone()).render(out);
    Ok(())
}

pub fn run(command: Command, options: Options) -> Result<Output> {
    let plain = &options.clone();
    let to = |out: Option<PathBuf>| out.into_iter().fold(plain.clone(), Options::out);
    let mut bytes = Vec::new();
    let report = match command {
        Command::Threshold { dim, scheme } => {
            Tabulated::Threshold.run(&dim, &options.with("scheme", &scheme.scheme)?)
        }
        Command::Growth { dim, k, length, points, columns, out } => {
            let wave = given(&[("k", &k), ("length", &length)]);
            let data = |points| Tabulated::InitialData(wave, points, columns.as_deref());
            points.as_deref().map_or(Tabulated::Growth(wave), data).run(&dim, &to(out))
        }
        Command::Onset { dim: Some(dim), order, out } => {
            Tabulated::Onset(order).run(&dim, &to(out))
        }
        Command::Onset { dim: None, order, out } => {
            blackstring::plot_onset(order, &out.unwrap_or_default(), plain)?.report(plain)
        }
        Command::CriticalDimension => {
            Report::run(plain, &|options| Ok(Box::new(blackstring::critical_dimensions(options)?)))
        }
        Command::Solve {
            dim: Dimensions { dim },
            beta_c,
            lambda,
            axis,
            mass,
            temperature,
            entropy,
            tension,
            crossing,
            family,
            scheme,
            from,
            out,
        } => {
            let place = given(&[
                ("beta_c", &beta_c),
                ("lambda", &lambda),
                ("axis", &axis),
                ("mass", &mass),
                ("temperature", &temperature),
                ("entropy", &entropy),
                ("tension", &tension),
            ]);
            let options = to(out).with("family", &family.family)?.with("scheme", &scheme.scheme)?;
            let known = from.map(|path| Saved::load(&path, plain)).transpose()?;
            Tabulated::Solve(place.unwrap_or_default(), crossing, known.as_ref())
                .run(&dim, &options)
        }
        Command::Branch { dim: Dimension { dim }, to_lambda, to_axis, family, out, scheme } => {
            let options =
                options.out(out).with("family", &family.family)?.with("scheme", &scheme.scheme)?;
            let end = given(&[("lambda", &to_lambda), ("axis", &to_axis)]);
            Saved::branch(dim, end.unwrap_or_default(), &options)?.report(plain)
        }
        Command::Merger { dim: Dimensions { dim }, family, cross_check } => Tabulated::Merger
            .run(&dim, &options.cross_check(cross_check).with("family", &family.family)?),
        Command::Phases { dim: Dimensions { dim }, out, branch } => {
            Tabulated::Phases.run(&dim, &branch.into_iter().fold(to(out), Options::branch))
        }
        Command::Modes { file, bloch, out } => {
            let options =
                bloch.iter().try_fold(to(out), |options, list| options.with("bloch", list))?;
            let saved = Saved::load(&file, plain)?;
            Report::run(&options, &|options| Ok(Box::new(blackstring::modes(&saved, options)?)))
        }
        Command::FirstLaw { dim: Dimension { dim }, from_beta_c, to_beta_c, points, scheme } => {
            let options = options.with("scheme", &scheme.scheme)?;
            blackstring::first_law(dim, [&from_beta_c, &to_beta_c], points, &options)?.report(plain)
        }
        Command::Certify { dim, k, length, claim, require_digits, out } => {
            let mut statement = Statement::default();
            statement.claim = claim.map(|text| text.parse()).transpose()?;
            statement.required_digits = require_digits;
            Tabulated::Certify(given(&[("k", &k), ("length", &length)]), &statement)
                .run(&dim, &to(out))
        }
        Command::Verify { file, cross_check } => {
            let saved = Saved::load(&file, plain)?;
            blackstring::verify(&saved, &options.cross_check(cross_check))?.report(plain)
        }
        Command::Compare {
            table,
            dim,
            solution,
            family,
            columns,
            ignore,
            require_digits,
            branch,
        } => {
            let how = ignore.iter().fold(Comparison::default(), |how, names| how.ignore(names));
            let how = how.columns(columns.as_deref()).require_digits(require_digits);
            let how = how.family(family.map(|name| name.parse()).transpose()?).solution(solution);
            let options = branch.into_iter().fold(options, Options::branch);
            with_table(&table, |table| blackstring::compare(table, dim, &how, &options))?
                .report(plain)
        }
        Command::Eval { file, points, columns, curvature, components, mode } => {
            let (saved, mut how) = (Saved::load(&file, plain)?, Evaluation::default());
            (how.columns, how.curvature, how.components, how.mode) =
                (columns, curvature, components, mode);
            with_table(&points, |table| blackstring::eval(&saved, table, &how, plain))
        }
        Command::Horizon { file, points } => {
            let saved = Saved::load(&file, plain)?;
            Report::run(plain, &|options| {
                Ok(Box::new(blackstring::horizon(&saved, points, options)?))
            })
        }
        Command::Plot { source, other, out } => {
            let options = other.into_iter().fold(options, Options::branch);
            blackstring::plot(source, out, &options)?.report(plain)
        }
        Command::Completions { shell } => {
            clap_complete::generate(shell, &mut program(), "blackstring", &mut bytes);
            return Ok(Output::Bytes(bytes));
        }
        Command::Man { command } => {
            return man_page(command.as_deref(), &mut bytes).map(|()| Output::Bytes(bytes));
        }
    };
    Ok(Output::Report(report?.into()))
}
