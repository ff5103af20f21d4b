//! SVG plots of time per unit against size, one line per library.

use std::path::Path;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;

use crate::report::Comparison;
use crate::suites::Suite;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

const WIDTH: u32 = 900;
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

/// Draws `mul.svg`, `convolution.svg` and `plan.svg`, each if its suite ran.
pub fn draw_all(directory: &Path, results: &[(Suite, Vec<Comparison>)]) -> Result<()> {
    let of = |wanted| -> Vec<Comparison> {
        let ran = results.iter().filter(|(suite, _)| *suite == wanted);
        let comparisons = ran.flat_map(|(_, comparisons)| comparisons);
        comparisons.filter(|comparison| comparison.rows.len() > 1).cloned().collect()
    };
    let mut products = of(Suite::Mul);
    if let (Some(large), Some(medium)) = (products.first_mut(), of(Suite::Medium).pop()) {
        large.rows.splice(..0, medium.rows);
    }
    draw(&directory.join("mul.svg"), &products, 480)?;
    draw(&directory.join("convolution.svg"), &of(Suite::Convolution), 320)?;
    draw(&directory.join("plan.svg"), &of(Suite::Plan), 320)
}

fn draw(path: &Path, panels: &[Comparison], panel_height: u32) -> Result<()> {
    if panels.is_empty() {
        return Ok(());
    }
    let page = SVGBackend::new(path, (WIDTH, panel_height * panels.len() as u32));
    let page = page.into_drawing_area();
    page.fill(&WHITE)?;
    for (area, comparison) in page.split_evenly((panels.len(), 1)).iter().zip(panels) {
        let (chart, legend) = area.split_horizontally(WIDTH - LEGEND_WIDTH);
        draw_chart(&chart, comparison)?;
        draw_legend(&legend, comparison)?;
    }
    Ok(page.present()?)
}

fn draw_chart(area: &Area, comparison: &Comparison) -> Result<()> {
    let Comparison { title, unit, rows } = comparison;
    let line =
        |column| rows.iter().map(move |row| (row.size as f64, row.nanoseconds_per_unit(column)));
    let columns = 0..rows[0].bests.len();
    let times = || columns.clone().flat_map(line).map(|(_, time)| time);
    let time_range = times().fold(f64::MAX, f64::min) / 1.3..times().fold(0.0, f64::max) * 1.3;
    let is_narrow = time_range.end < 10.0 * time_range.start;
    let steps: &[f64] = if is_narrow { &[1.0, 2.0, 3.0, 4.0, 5.0, 7.0] } else { &[1.0, 2.0, 5.0] };
    let time_ticks = (-1..5).flat_map(|log| steps.iter().map(move |step| step * 10f64.powi(log)));
    let time_ticks = time_ticks.filter(|tick| time_range.contains(tick)).collect();
    let size_range = rows[0].size as f64..rows[rows.len() - 1].size as f64 * 1.05;
    let size_ticks = (0..16).map(|log| 4f64.powi(log));
    let size_ticks = size_ticks.filter(|tick| size_range.contains(tick)).collect();

    let mut chart = ChartBuilder::on(area)
        .caption(title, (FONT, 21))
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
        .x_desc(format!("{unit}s"))
        .y_desc(format!("ns per {unit} (lower is better)"))
        .x_label_formatter(&|&size| abbreviated(size as usize))
        .y_label_formatter(&f64::to_string)
        .draw()?;
    for column in columns.rev() {
        chart.draw_series(LineSeries::new(line(column), line_style(column)))?;
    }
    Ok(())
}

fn draw_legend(area: &Area, comparison: &Comparison) -> Result<()> {
    for (column, best) in comparison.rows[0].bests.iter().enumerate() {
        let y = 60 + 24 * column as i32;
        area.draw(&PathElement::new([(0, y), (26, y)], line_style(column)))?;
        area.draw(&Text::new(best.name, (34, y - 6), (FONT, 17)))?;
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
