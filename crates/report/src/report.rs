//! A page that opens with the answer, and needs no other file and no network.

use minijinja::{Environment, Value, context};

use crate::Chart;
use crate::draw::draw;

/// Longer tables are cut short, as nobody reads them on a page.
const MAX_TABLE_ROWS: usize = 200;

#[derive(Clone, Debug)]
enum Block {
    Heading(String),
    Text(String),
    Table {
        caption: String,
        headers: Vec<String>,
        rows: Vec<Vec<String>>,
    },
    Chart(Box<Chart>),
}

/// A report. Its answers, findings and warnings come first; the rest follows in the order added.
#[derive(Clone, Debug, Default)]
pub struct Report {
    title: String,
    subject: String,
    answers: Vec<[String; 3]>,
    findings: Vec<String>,
    warnings: Vec<String>,
    blocks: Vec<Block>,
}

impl Report {
    /// An empty page, with a line under its title that says what it is about.
    pub fn new(title: &str, subject: &str) -> Self {
        Self {
            title: title.to_owned(),
            subject: subject.to_owned(),
            ..Self::default()
        }
    }

    /// Adds a figure in large type at the top, with a remark under it.
    pub fn answer(&mut self, name: &str, value: &str, remark: &str) -> &mut Self {
        self.answers.push([name, value, remark].map(str::to_owned));
        self
    }

    /// Adds a sentence under the answers.
    pub fn finding(&mut self, text: &str) -> &mut Self {
        self.findings.push(text.to_owned());
        self
    }

    /// Adds warnings under the findings, each once.
    pub fn warnings(&mut self, warnings: &[String]) -> &mut Self {
        for warning in warnings {
            if !self.warnings.contains(warning) {
                self.warnings.push(warning.clone());
            }
        }
        self
    }

    /// Starts a section.
    pub fn heading(&mut self, text: &str) -> &mut Self {
        self.push(Block::Heading(text.to_owned()))
    }

    /// Adds a paragraph.
    pub fn text(&mut self, text: &str) -> &mut Self {
        self.push(Block::Text(text.to_owned()))
    }

    /// Adds a table, unless it has no rows.
    pub fn table<S: AsRef<str>>(
        &mut self,
        caption: &str,
        headers: &[S],
        rows: impl IntoIterator<Item = Vec<String>>,
    ) -> &mut Self {
        let headers = headers
            .iter()
            .map(|header| header.as_ref().to_owned())
            .collect();
        let rows: Vec<_> = rows.into_iter().collect();
        if rows.is_empty() {
            self
        } else {
            self.push(Block::Table {
                caption: caption.to_owned(),
                headers,
                rows,
            })
        }
    }

    /// Adds a chart. Charts stand two abreast on a wide screen.
    pub fn chart(&mut self, chart: Chart) -> &mut Self {
        self.push(Block::Chart(Box::new(chart)))
    }

    fn push(&mut self, block: Block) -> &mut Self {
        self.blocks.push(block);
        self
    }

    /// The whole page.
    pub fn html(&self) -> String {
        let context = context! {
            title => self.title.clone(),
            subject => self.subject.clone(),
            answers => self.answers.iter().map(|answer| answer.to_vec()).collect::<Vec<_>>(),
            findings => self.findings.clone(),
            warnings => self.warnings.clone(),
            blocks => self.blocks.iter().map(Block::context).collect::<Vec<_>>(),
            version => env!("CARGO_PKG_VERSION"),
            style => Value::from_safe_string(include_str!("page.css").to_owned()),
            script => Value::from_safe_string(include_str!("pointer.js").to_owned()),
        };
        // The name's ending turns on escaping.
        let rendered =
            Environment::new().render_named_str("page.html", include_str!("page.html"), context);
        rendered.expect("the built-in template is valid")
    }

    /// Each chart as SVG, with a distinct name made of lower-case letters, digits and hyphens.
    pub fn svgs(&self) -> Vec<(String, String)> {
        let mut files: Vec<(String, String)> = Vec::new();
        for block in &self.blocks {
            let Block::Chart(chart) = block else { continue };
            let title = crate::svg::shorten(&chart.title, 500.0).to_ascii_lowercase();
            let words = title
                .split(|c: char| !c.is_ascii_alphanumeric())
                .filter(|word| !word.is_empty());
            let mut name = words.collect::<Vec<_>>().join("-");
            while name.is_empty() || files.iter().any(|file| file.0 == name) {
                name += &format!("-{}", files.len() + 1);
            }
            files.push((name, chart.svg()));
        }
        files
    }
}

impl Block {
    fn context(&self) -> Value {
        match self {
            Self::Heading(text) => context! { heading => text.clone() },
            Self::Text(text) => context! { text => text.clone() },
            Self::Chart(chart) => context! {
                svg => Value::from_safe_string(draw(chart, true)),
                caption => chart.caption.clone(),
            },
            Self::Table {
                caption,
                headers,
                rows,
            } => {
                let is_figure = |cell: &String| {
                    cell.trim_start_matches(['-', '−', '+', '>', '<', ' '])
                        .chars()
                        .next()
                        .is_none_or(|c| c.is_ascii_digit())
                };
                let holds_figures = |column: usize| {
                    headers.len() > 2
                        && rows.iter().filter_map(|row| row.get(column)).all(is_figure)
                };
                context! {
                    caption => caption.clone(),
                    headers => headers.clone(),
                    figures => (0..headers.len()).map(holds_figures).collect::<Vec<_>>(),
                    rows => rows.iter().take(MAX_TABLE_ROWS).cloned().collect::<Vec<_>>(),
                    more => rows.len().saturating_sub(MAX_TABLE_ROWS),
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Axis, Series, Surface};

    #[test]
    fn text_stays_text_everywhere() {
        let text = "\"><script>alert(1)</script>";
        let surface = Surface::new(&[1.0, 2.0], &[1.0, 2.0], [1.0, 2.0, 3.0, 4.0]);
        let chart = Chart::new(text, Axis::linear(text, text), Axis::log(text, text))
            .caption(text)
            .isolines(text, &surface, &[2.5], 0)
            .read_out(text, text, &surface)
            .region(text, surface)
            .with(Series::points(text, [(1.5, 1.5)]).tagged([text.to_owned()]));
        let mut page = Report::new(text, text);
        page.answer(text, text, text)
            .finding(text)
            .warnings(&[text.to_owned()])
            .heading(text)
            .text(text);
        page.table(text, &[text], [vec![text.to_owned()]])
            .chart(chart.clone())
            .chart(chart);
        assert!(!page.html().contains("<script>alert"));
        let names: Vec<String> = page.svgs().into_iter().map(|file| file.0).collect();
        assert_eq!(names, ["script-alert-1-script", "script-alert-1-script-2"]);
    }

    #[test]
    fn no_value_breaks_a_chart() {
        let values = [
            0.0,
            -1.0,
            1.0,
            1e-320,
            f64::MAX,
            f64::MIN,
            f64::NAN,
            f64::INFINITY,
        ];
        for (a, b) in values.iter().flat_map(|&a| values.map(|b| (a, b))) {
            let svg = Chart::new("", Axis::linear("", ""), Axis::log("", ""))
                .with(Series::joined("", [(a, a), (b, b)]))
                .isolines(
                    "",
                    &Surface::new(&[a, b], &[a, b], [a, b, 1.0, 2.0]),
                    &[1.5],
                    0,
                )
                .svg();
            assert!(!svg.contains("NaN") && !svg.contains("inf"), "{a}, {b}");
        }
    }
}
