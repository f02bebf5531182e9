use blackstring::*;
fn main() {
    let a: Vec<String> = std::env::args().collect();
    let t = std::time::Instant::now();
    let mut o =
        Options::default().on_progress(move |s| eprintln!("{:.3} {s}", t.elapsed().as_secs_f64()));
    if a[3] != "0" {
        o = o.digits(a[3].parse().unwrap());
    }
    if a.len() > 4 {
        o = o.precision(a[4].parse().unwrap());
    }
    let dim = a[1].parse().unwrap();
    if a[2] == "t" {
        println!("{:?}", threshold(dim, &o).map(|t| t.l_gl.to_string()));
    } else {
        let tg = if let Some(l) = a[2].strip_prefix("l") {
            Target::lambda(l)
        } else {
            Target::beta_c(&a[2])
        }
        .unwrap();
        match solve(dim, &tg, &o) {
            Err(e) => println!("{e}"),
            Ok(s) => {
                for (q, e) in s.quantities().iter() {
                    print!("{} {e}  ", q.name())
                }
                for (n, c) in s.checks().named() {
                    print!("{n} {c} ")
                }
                println!("{}", s.precision())
            }
        }
    }
    println!("{:.3}", t.elapsed().as_secs_f64());
}
