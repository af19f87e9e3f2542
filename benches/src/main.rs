//! Times bevy_freeform beside its peers and prints a table. Arguments choose topics; none runs all.

mod harness;

mod curves;
mod editor;
mod formats;
mod implicit;
mod patches;
mod pipeline;
mod subdivision;
mod sweeps;

use harness::Table;

type Topic = (&'static str, fn(&mut Table));

const TOPICS: &[Topic] = &[
    ("curves", curves::run),
    ("editor", editor::run),
    ("formats", formats::run),
    ("implicit", implicit::run),
    ("patches", patches::run),
    ("pipeline", pipeline::run),
    ("subdivision", subdivision::run),
    ("sweeps", sweeps::run),
];

fn main() {
    let chosen: Vec<String> = std::env::args().skip(1).collect();
    if let Some(unknown) = chosen.iter().find(|name| TOPICS.iter().all(|(topic, _)| topic != name)) {
        let known: Vec<&str> = TOPICS.iter().map(|(topic, _)| *topic).collect();
        eprintln!("There is no topic \"{unknown}\". Choose among: {}.", known.join(", "));
        std::process::exit(2);
    }
    let mut table = Table::start();
    for (topic, run) in TOPICS {
        if chosen.is_empty() || chosen.iter().any(|name| name == topic) {
            run(&mut table);
        }
    }
}
