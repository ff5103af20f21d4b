//! SVG plots of the data files: time per unit against size, one line per library.

use std::path::{Path, PathBuf};

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;

use crate::ours::EARLIER;
use crate::table::Table;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

const PANEL_WIDTH: u32 = 520;
const LEGEND_WIDTH: u32 = 140;
const FONT: &str = "sans-serif";
/// From Okabe and Ito's palette for colour-blind readers. Ours is first.
const COLOURS: [RGBColor; 5] = [
    RGBColor(213, 94, 0),
    RGBColor(0, 114, 178),
    RGBColor(0, 0, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
];

/// One chart: each library's time at each size.
struct Panel {
    title: String,
    /// Plural.
    unit: String,
    lines: Vec<(String, Vec<(f64, f64)>)>,
}

impl Panel {
    /// The rows of the tables `names`, one after another.
    fn load(data: &Path, names: &[&str]) -> Result<Self> {
        let mut table = Table::load(data, names[names.len() - 1])?;
        for name in &names[..names.len() - 1] {
            table.rows.splice(..0, Table::load(data, name)?.rows);
        }
        let mut lines = Vec::new();
        for (column, name) in table.header.iter().enumerate().skip(1) {
            if name != EARLIER && !name.starts_with("over ") {
                let point = |row: &Vec<String>| Ok((row[0].parse()?, row[column].parse()?));
                lines.push((name.clone(), table.rows.iter().map(point).collect::<Result<_>>()?));
            }
        }
        let work =
            table.title.split(" (").next().unwrap_or_default().trim_end_matches(", one thread");
        let title = format!("{work}: {}", data.file_name().unwrap_or_default().display());
        Ok(Self { title, unit: table.header.swap_remove(0), lines })
    }
}

/// Draws `mul.svg`, `convolution.svg` and `plan.svg`, with a column for each directory of `data`.
pub fn draw_all(directory: &Path, data: &[PathBuf]) -> Result<()> {
    let convolutions: [&[&str]; 3] = [
        &["convolution-998244353"],
        &["convolution-1000000007"],
        &["convolution-18446744073709551557"],
    ];
    draw(&directory.join("mul.svg"), data, &[&["medium", "mul"]], 440)?;
    draw(&directory.join("convolution.svg"), data, &convolutions, 300)?;
    draw(&directory.join("plan.svg"), data, &[&["plan-30-bit"], &["plan-50-bit"]], 300)
}

fn draw(path: &Path, data: &[PathBuf], rows: &[&[&str]], row_height: u32) -> Result<()> {
    let charts_width = PANEL_WIDTH * data.len() as u32;
    let page = SVGBackend::new(path, (charts_width + LEGEND_WIDTH, row_height * rows.len() as u32));
    let page = page.into_drawing_area();
    page.fill(&WHITE)?;
    for (area, names) in page.split_evenly((rows.len(), 1)).iter().zip(rows) {
        let panels =
            data.iter().map(|data| Panel::load(data, names)).collect::<Result<Vec<_>>>()?;
        let (charts, legend) = area.split_horizontally(charts_width);
        for (area, panel) in charts.split_evenly((1, data.len())).iter().zip(&panels) {
            draw_chart(area, panel, &panels)?;
        }
        draw_legend(&legend, &panels[0])?;
    }
    Ok(page.present()?)
}

/// All panels of a `row` share one scale.
fn draw_chart(area: &Area, panel: &Panel, row: &[Panel]) -> Result<()> {
    let Panel { title, unit, lines } = panel;
    let times =
        || row.iter().flat_map(|panel| &panel.lines).flat_map(|line| &line.1).map(|point| point.1);
    let time_range = times().fold(f64::MAX, f64::min) / 1.3..times().fold(0.0, f64::max) * 1.3;
    let is_narrow = time_range.end < 10.0 * time_range.start;
    let steps: &[f64] = if is_narrow { &[1.0, 2.0, 3.0, 4.0, 5.0, 7.0] } else { &[1.0, 2.0, 5.0] };
    let time_ticks = (-1..5).flat_map(|log| steps.iter().map(move |step| step * 10f64.powi(log)));
    let time_ticks = time_ticks.filter(|tick| time_range.contains(tick)).collect();
    let size_range = lines[0].1[0].0..lines[0].1[lines[0].1.len() - 1].0 * 1.05;
    let size_ticks = (0..16).map(|log| 4f64.powi(log));
    let size_ticks = size_ticks.filter(|tick| size_range.contains(tick)).collect();

    let mut chart = ChartBuilder::on(area)
        .caption(title, (FONT, 19))
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(60)
        .build_cartesian_2d(
            size_range.log_scale().with_key_points(size_ticks),
            time_range.log_scale().with_key_points(time_ticks),
        )?;
    chart
        .configure_mesh()
        .bold_line_style(BLACK.mix(0.12))
        .light_line_style(TRANSPARENT)
        .label_style((FONT, 17))
        .x_desc(unit)
        .y_desc(format!("ns per {} (lower is better)", unit.trim_end_matches('s')))
        .x_label_formatter(&|&size| abbreviated(size as usize))
        .y_label_formatter(&f64::to_string)
        .draw()?;
    for (column, (_, points)) in lines.iter().enumerate().rev() {
        chart.draw_series(LineSeries::new(points.iter().copied(), line_style(column)))?;
    }
    Ok(())
}

fn draw_legend(area: &Area, panel: &Panel) -> Result<()> {
    for (column, (name, _)) in panel.lines.iter().enumerate() {
        let y = 60 + 24 * column as i32;
        area.draw(&PathElement::new([(0, y), (26, y)], line_style(column)))?;
        area.draw(&Text::new(name.as_str(), (34, y - 6), (FONT, 17)))?;
    }
    Ok(())
}

fn line_style(column: usize) -> ShapeStyle {
    COLOURS[column].stroke_width(if column == 0 { 3 } else { 2 })
}

fn abbreviated(power_of_two: usize) -> String {
    match power_of_two.ilog2() {
        20.. => format!("{}M", power_of_two >> 20),
        10.. => format!("{}K", power_of_two >> 10),
        _ => power_of_two.to_string(),
    }
}
