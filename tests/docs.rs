//! Runs the commands of the README and the manual, and checks the output that they show.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Sandbox, repository};

fn files_in(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(repository(folder))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    entries.filter(|path| path.is_file()).collect()
}

fn pages() -> Vec<PathBuf> {
    let mut pages = files_in("docs");
    pages.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    pages.extend(["README.md", "data/README.md"].map(|page| repository(page).into()));
    pages
}

/// In a `console` block, every `$ chipload` line must succeed, in order, in a folder that holds
/// configs/ and data/. Every line shown under it must be a line of its output; `...` marks a gap.
fn check_commands(page: &Path) {
    let sandbox = Sandbox::new();
    sandbox.copy_folder("configs").copy_folder("data");
    let text = fs::read_to_string(page).unwrap();
    let mut output = String::new();
    let blocks = text
        .split("```console\n")
        .skip(1)
        .map(|rest| rest.split("```").next().unwrap());
    for line in blocks.flat_map(str::lines) {
        if let Some(command) = line.strip_prefix("$ chipload ") {
            let (command, saved_as) = command
                .split_once(" > ")
                .map_or((command, None), |(command, name)| (command, Some(name)));
            let (out, errors) = sandbox.run(&command.replace('"', "'"), 0);
            saved_as
                .into_iter()
                .for_each(|name| _ = sandbox.write(name, &out));
            output = out + &errors;
        } else if line.trim() != "..." {
            let shown = |real: &str| real.split_whitespace().eq(line.split_whitespace());
            assert!(
                line.is_empty() || output.lines().any(shown),
                "{}: no line\n{line}\nin\n{output}",
                page.display()
            );
        }
    }
}

#[test]
fn commands_run_and_print_what_is_shown() {
    std::thread::scope(|scope| {
        for page in pages() {
            scope.spawn(move || check_commands(&page));
        }
    });
}

#[test]
fn links_lead_to_files_and_headings() {
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let targets = text
            .split("](")
            .skip(1)
            .map(|rest| rest.split(')').next().unwrap());
        for target in targets.filter(|target| !target.starts_with("http")) {
            let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
            let path = if file.is_empty() {
                page.clone()
            } else {
                page.with_file_name(file)
            };
            assert!(path.exists(), "{}: {target}", page.display());
            let slug = |line: &str| {
                let title = line
                    .trim_start_matches('#')
                    .trim()
                    .to_lowercase()
                    .replace(' ', "-");
                title.replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '_', "")
            };
            let has_heading = || {
                fs::read_to_string(&path)
                    .unwrap()
                    .lines()
                    .any(|line| line.starts_with('#') && slug(line) == anchor)
            };
            assert!(
                anchor.is_empty() || has_heading(),
                "{}: {target}",
                page.display()
            );
        }
    }
}

#[test]
fn every_example_in_configs_is_run_by_a_page() {
    let manual: String = pages()
        .iter()
        .map(|page| fs::read_to_string(page).unwrap())
        .collect();
    let commands: String = manual
        .lines()
        .filter(|line| line.starts_with("$ chipload "))
        .collect();
    for file in files_in("configs") {
        let name = format!("configs/{}", file.file_name().unwrap().display());
        assert!(commands.contains(&name), "{name}");
    }
}
