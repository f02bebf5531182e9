//! Each command, as one call of the library.

use std::io::Write;
use std::path::PathBuf;

use blackstring::{
    Comparison, Error, Evaluation, Options, Report, Reported, Result, Saved, Statement, Wave,
    with_table,
};
use clap::CommandFactory;

use super::arguments::{Arguments, Command, Dimension};

pub enum Output {
    Report(Box<Report>),
    Bytes(Vec<u8>),
}

/// The name and the value of the one option that was given. clap has made sure that there is one.
fn given<'a>(all: &[(&'a str, &'a Option<String>)]) -> [&'a str; 2] {
    all.iter().find_map(|(name, value)| Some([*name, value.as_deref()?])).unwrap_or_default()
}

fn man_page(name: Option<&str>, out: &mut dyn Write) -> Result<()> {
    let mut program = Arguments::command();
    program.build();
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
    let found: Box<dyn Reported> = match command {
        Command::Threshold { dim, scheme } => {
            Box::new(blackstring::threshold(dim, &options.with("scheme", &scheme.scheme)?)?)
        }
        Command::Growth { dim, k, length, out } => {
            let wave = k.map(Wave::Wavenumber).or(length.map(Wave::Length));
            Box::new(blackstring::growth(&dim, &wave.unwrap_or(Wave::Fastest), &to(out))?)
        }
        Command::Onset { dim: Some(dim), order, out } => {
            Box::new(blackstring::onset(&dim, order, &to(out))?)
        }
        Command::Onset { dim: None, order, out } => {
            Box::new(blackstring::plot_onset(order, &out.unwrap_or_default(), plain)?)
        }
        Command::CriticalDimension => Box::new(blackstring::critical_dimensions(plain)?),
        Command::Solve {
            dim: Dimension { dim },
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
            Box::new(Saved::solve(dim, place, crossing, known.as_ref(), &options)?)
        }
        Command::Branch { dim: Dimension { dim }, to_lambda, to_axis, family, out, scheme } => {
            let options =
                options.out(out).with("family", &family.family)?.with("scheme", &scheme.scheme)?;
            Box::new(Saved::branch(
                dim,
                given(&[("lambda", &to_lambda), ("axis", &to_axis)]),
                &options,
            )?)
        }
        Command::Merger { dim: Dimension { dim }, family, cross_check } => {
            let options = options.cross_check(cross_check).with("family", &family.family)?;
            Box::new(blackstring::merger(dim, &options)?)
        }
        Command::Phases { dim: Dimension { dim }, out, branch } => {
            Box::new(blackstring::phases(dim, &branch.into_iter().fold(to(out), Options::branch))?)
        }
        Command::Modes { file, out } => {
            Box::new(blackstring::modes(&Saved::load(&file, plain)?, &to(out))?)
        }
        Command::FirstLaw { dim: Dimension { dim }, from_beta_c, to_beta_c, points, scheme } => {
            let options = options.with("scheme", &scheme.scheme)?;
            Box::new(blackstring::first_law(dim, [&from_beta_c, &to_beta_c], points, &options)?)
        }
        Command::Certify { dim, k, claim, out } => {
            let mut statement = Statement::default();
            (statement.k, statement.claim) = (k, claim.map(|text| text.parse()).transpose()?);
            Box::new(blackstring::certify(dim, &statement, &to(out))?)
        }
        Command::Verify { file, cross_check } => Box::new(blackstring::verify(
            &Saved::load(&file, plain)?,
            &options.cross_check(cross_check),
        )?),
        Command::Compare {
            table,
            dim: Dimension { dim },
            family,
            columns,
            ignore,
            require_digits,
            branch,
        } => {
            let how = ignore.iter().fold(Comparison::default(), |how, names| how.ignore(names));
            let how = how.columns(columns.as_deref()).require_digits(require_digits);
            let how = how.family(family.map(|name| name.parse()).transpose()?);
            let options = branch.into_iter().fold(options, Options::branch);
            Box::new(with_table(&table, |table| blackstring::compare(table, dim, &how, &options))?)
        }
        Command::Eval { file, points, columns, curvature, components } => {
            let (saved, mut how) = (Saved::load(&file, plain)?, Evaluation::default());
            (how.columns, how.curvature, how.components) = (columns, curvature, components);
            let report =
                with_table(&points, |table| blackstring::eval(&saved, table, &how, plain))?;
            return Ok(Output::Report(report.into()));
        }
        Command::Horizon { file, points } => {
            Box::new(blackstring::horizon(&Saved::load(&file, plain)?, points, plain)?)
        }
        Command::Plot { source, other, out } => Box::new(blackstring::plot(
            source,
            out,
            &other.into_iter().fold(options, Options::branch),
        )?),
        Command::Completions { shell } => {
            clap_complete::generate(shell, &mut Arguments::command(), "blackstring", &mut bytes);
            return Ok(Output::Bytes(bytes));
        }
        Command::Man { command } => {
            return man_page(command.as_deref(), &mut bytes).map(|()| Output::Bytes(bytes));
        }
    };
    Ok(Output::Report(found.report(plain)?.into()))
}
