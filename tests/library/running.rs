//! Progress, cancelling and the memory budget.

use std::sync::{Arc, Mutex};

use blackstring::{
    BranchFolder, CancelToken, Error, HoleTarget, Options, Place, Progress, Result, Scheme,
    Solution, Stage, Strings, Target, branch, certify, first_law, merger, onset, phases, solve,
    threshold,
};

fn lambda(text: &str) -> Target {
    Target::lambda(text).unwrap()
}

type Call = fn(&Options) -> Result<()>;

fn kept() -> Solution {
    Solution::from_json(include_str!("../data/solution-v1.json")).unwrap()
}

const CALLS: &[(&str, Call)] = &[
    ("threshold", |options| threshold(7, options).map(drop)),
    ("solve", |options| solve(5, &lambda("20"), options).map(drop)),
    ("published", |options| {
        solve(6, &lambda("0.1"), &options.clone().scheme(Scheme::Published)).map(drop)
    }),
    ("start", |options| {
        solve(5, Place::from(&lambda("3")).starting_from(&kept()), options).map(drop)
    }),
    ("verify", |options| kept().verify(options).map(drop)),
    ("branch", |options| branch(6, &lambda("0.3"), options)?.try_for_each(|point| point.map(drop))),
    ("folder", |options| {
        BranchFolder::open(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/branch-v1"))?
            .verify(options)
    }),
    ("hole", |options| solve(6, &HoleTarget::axis("0.5")?, options).map(drop)),
    ("phases", |options| phases(5, options).map(drop)),
    ("mass", |options| solve(6, Place::<Strings>::named("mass", "2")?, options).map(drop)),
    ("onset", |options| onset(&7.into(), 4, options).map(drop)),
    ("merger", |options| merger(6, options).map(drop)),
    ("first_law", |options| {
        first_law(6, [&"0.8".parse().unwrap(), &"0.9".parse().unwrap()], Some(3), options).map(drop)
    }),
    ("certify", |options| certify(20, &Default::default(), &options.clone().digits(200)).map(drop)),
];

/// The outcome and the events of a call that is cancelled at event number `stop`.
fn watched(call: Call, options: Options, stop: usize) -> (Result<()>, Vec<Progress>) {
    let (events, token) = (Arc::new(Mutex::new(Vec::new())), CancelToken::new());
    let (seen, trigger) = (events.clone(), token.clone());
    let outcome = call(&options.cancel_token(token).on_event(move |event| {
        let mut seen = seen.lock().unwrap();
        seen.push(event.clone());
        if seen.len() == stop {
            trigger.cancel();
        }
    }));
    (outcome, events.lock().unwrap().clone())
}

#[test]
fn every_long_call_reports_a_rising_share_and_stops_when_it_is_cancelled() {
    for &(name, call) in CALLS {
        let options = Options::default().digits(4);
        let (outcome, events) = watched(call, options.clone(), 0);
        let shares: Vec<f64> = events.iter().map(|event| event.share).collect();
        assert!(outcome.is_ok() && shares.is_sorted(), "{name}: {outcome:?} {shares:?}");
        assert!(
            shares[0] == 0.0 && (0.3..=1.0).contains(&shares[shares.len() - 1]),
            "{name}: {shares:?}"
        );
        for stop in [1, shares.len() / 2 + 1] {
            let (outcome, events) = watched(call, options.clone(), stop);
            assert!(
                matches!(outcome, Err(Error::Cancelled)) && events.len() == stop,
                "{name} at {stop}"
            );
        }
    }
}

#[test]
fn no_grid_is_started_that_does_not_fit_and_the_digits_that_are_offered_do() {
    let target = lambda("20");
    let refusal =
        solve(5, &target, &Options::default().digits(100).max_memory(150 << 20)).unwrap_err();
    let Error::OutOfMemory { need, allowed, digits, midway: false, .. } = refusal else {
        panic!("{refusal}")
    };
    assert!(refusal.is_bad_input() && need > 1 << 30 && allowed == 150 << 20 && digits >= 5);
    let options = Options::default().digits(digits).max_memory(allowed);
    let (outcome, events) = watched(CALLS[1].1, options, 0);
    let grids = events.iter().filter_map(|event| match event.stage {
        Stage::Refining { memory, .. } => Some(memory),
        _ => None,
    });
    assert!(outcome.is_ok() && grids.max().unwrap() <= allowed, "{outcome:?}");
}

#[test]
fn the_waypoints_of_a_branch_do_not_depend_on_the_digits() {
    let [rough, fine] = [2, 12].map(|digits| -> Vec<String> {
        let points = branch(5, &lambda("3"), &Options::default().digits(digits)).unwrap();
        points.map(|point| point.unwrap().summary().target.to_string()).collect()
    });
    assert_eq!(rough, fine);
}

#[test]
fn a_budget_for_one_point_at_a_time_gives_the_same_branch() {
    let (end, options) = (lambda("0.3"), Options::default().digits(8));
    let with = |bytes| -> Result<Vec<_>> {
        branch(6, &end, &options.clone().max_memory(bytes))?
            .map(|point| Ok(point?.summary().clone()))
            .collect()
    };
    let Err(Error::OutOfMemory { need, .. }) = with(1) else { panic!("one byte was enough") };
    assert_eq!(with(need * 3 / 2).unwrap(), with(u64::MAX).unwrap());
}

#[test]
fn loading_and_evaluating_stop_when_they_are_cancelled() {
    let token = CancelToken::new();
    token.cancel();
    let options = Options::default().cancel_token(token);
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/branch-v1");
    let points = kept().read_table(&mut "1,0".as_bytes(), None, &Options::default()).unwrap();
    for outcome in [
        blackstring::Saved::load(folder.as_ref(), &options).map(drop),
        kept().read_table(&mut "1,0".as_bytes(), None, &options).map(drop),
        kept().evaluate_each(&points, &options, &mut |_, _| unreachable!()),
        kept().derivatives(&points, &options).map(drop),
    ] {
        assert!(matches!(outcome, Err(Error::Cancelled)), "{outcome:?}");
    }
}
