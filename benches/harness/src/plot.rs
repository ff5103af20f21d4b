//! SVG plots of time per unit against size, on logarithmic axes.

use std::ops::Range;

use anyhow::Result;
use plotters::coord::Shift;
use plotters::prelude::*;

use crate::table::abbreviated;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

const FONT: &str = "sans-serif";
const LEGEND_ROW_HEIGHT: u32 = 24;
/// Okabe and Ito's palette for colour-blind readers, less its yellow. Further lines are dashed.
const COLOURS: [RGBColor; 7] = [
    RGBColor(213, 94, 0),
    RGBColor(0, 114, 178),
    RGBColor(0, 0, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];
const MARK_COLOUR: RGBColor = RGBColor(110, 110, 110);

/// One pair of axes.
pub struct Chart {
    /// The caption above it.
    pub title: String,
    /// What a size counts, in the singular.
    pub unit: String,
    /// The first is drawn on top. None is empty.
    pub lines: Vec<Line>,
    /// Sizes to mark by an upright line, each with its label.
    pub marks: Vec<(f64, String)>,
}

/// One contestant's figures.
pub struct Line {
    /// Its entry in the legend.
    pub name: String,
    /// Sizes in rising order, each with its nanoseconds per unit.
    pub points: Vec<(f64, f64)>,
}

/// Draws `rows` of charts, each `width` by `height` pixels. The charts of a row share one scale, and the
/// legend of the first.
pub fn svg(rows: &[Vec<Chart>], (width, height): (u32, u32)) -> Result<String> {
    let legends = rows.iter().map(|row| &row[0].lines);
    let longest_name = legends.clone().flatten().map(|line| line.name.chars().count()).max();
    let legend_width = 50 + 8 * longest_name.unwrap_or(0) as u32;
    let legend_height = 70 + LEGEND_ROW_HEIGHT * legends.map(Vec::len).max().unwrap_or(0) as u32;
    let charts_width = width * rows.iter().map(Vec::len).max().unwrap_or(0) as u32;
    let size = (charts_width + legend_width, height.max(legend_height) * rows.len() as u32);

    let mut text = String::new();
    {
        let page = SVGBackend::with_string(&mut text, size).into_drawing_area();
        page.fill(&WHITE)?;
        for (area, row) in page.split_evenly((rows.len(), 1)).iter().zip(rows) {
            let (charts, legend) = area.split_horizontally(charts_width);
            for (area, chart) in charts.split_evenly((1, row.len())).iter().zip(row) {
                draw_chart(area, chart, row)?;
            }
            draw_legend(&legend, &row[0])?;
        }
        page.present()?;
    }
    Ok(text)
}

fn draw_chart(area: &Area, chart: &Chart, row: &[Chart]) -> Result<()> {
    let Chart { title, unit, lines, marks } = chart;
    let points = || row.iter().flat_map(|chart| &chart.lines).flat_map(|line| &line.points);
    let sizes = range_around(points().map(|point| point.0), 1.08);
    let times = range_around(points().map(|point| point.1), 1.3);

    let mut axes = ChartBuilder::on(area)
        .caption(title, (FONT, 19))
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(60)
        .build_cartesian_2d(
            sizes.clone().log_scale().with_key_points(size_ticks(&sizes)),
            times.clone().log_scale().with_key_points(time_ticks(&times)),
        )?;
    axes.configure_mesh()
        .bold_line_style(BLACK.mix(0.12))
        .light_line_style(TRANSPARENT)
        .label_style((FONT, 17))
        .x_desc(format!("{unit}s"))
        .y_desc(format!("ns per {unit} (lower is better)"))
        .x_label_formatter(&|&size| abbreviated(size as usize))
        .y_label_formatter(&f64::to_string)
        .draw()?;

    // Labels alternate between two heights, as marks may lie close together.
    for (index, (size, label)) in marks.iter().filter(|mark| sizes.contains(&mark.0)).enumerate() {
        let (foot, top) = ((*size, times.start), (*size, times.end));
        axes.draw_series(DashedLineSeries::new([foot, top], 4, 4, MARK_COLOUR.into()))?;
        let (font, below_top) =
            ((FONT, 15).into_font().color(&MARK_COLOUR), 2 + 16 * (index as i32 % 2));
        axes.draw_series([EmptyElement::at(top) + Text::new(label.clone(), (4, below_top), font)])?;
    }
    for (index, Line { points, .. }) in lines.iter().enumerate().rev() {
        let (style, points) = (line_style(index), points.iter().copied());
        // Dots would clutter a dense line, but a sparse one needs them.
        let dots = points.clone().filter(|_| points.len() <= 30);
        axes.draw_series(dots.map(|point| Circle::new(point, 3, style.filled().stroke_width(0))))?;
        let (dash, gap) = dashes(index);
        if gap == 0 {
            axes.draw_series(LineSeries::new(points, style))?;
        } else {
            axes.draw_series(DashedLineSeries::new(points, dash, gap, style))?;
        }
    }
    Ok(())
}

fn draw_legend(area: &Area, chart: &Chart) -> Result<()> {
    for (index, Line { name, .. }) in chart.lines.iter().enumerate() {
        let (y, (dash, gap)) = (60 + (LEGEND_ROW_HEIGHT as usize * index) as i32, dashes(index));
        for x in (0..26).step_by((dash + gap) as usize) {
            area.draw(&PathElement::new([(x, y), ((x + dash).min(26), y)], line_style(index)))?;
        }
        area.draw(&Text::new(name.as_str(), (34, y - 6), (FONT, 17)))?;
    }
    Ok(())
}

/// From the least of the `values` over `margin`, to the greatest times it.
fn range_around(values: impl Iterator<Item = f64>, margin: f64) -> Range<f64> {
    let (least, greatest) =
        values.fold((f64::MAX, 0.0), |(low, high), x| (x.min(low), x.max(high)));
    least / margin..greatest * margin
}

/// Powers of two, thinned out to about ten. A range of under three octaves also gets steps between.
fn size_ticks(sizes: &Range<f64>) -> Vec<f64> {
    let octaves = (sizes.end / sizes.start).log2();
    let steps: u32 = if octaves < 1.0 {
        8
    } else if octaves < 3.0 {
        2
    } else {
        1
    };
    let powers = (0..64).step_by((octaves / 11.0) as usize + 1).map(|log| 2f64.powi(log));
    let ticks = powers
        .flat_map(|power| (steps..2 * steps).map(move |k| power * f64::from(k) / f64::from(steps)));
    ticks.filter(|tick| tick.fract() == 0.0 && sizes.contains(tick)).collect()
}

/// Round numbers, which are denser in a narrow range.
fn time_ticks(times: &Range<f64>) -> Vec<f64> {
    let tenths: &[u32] = match times.end / times.start {
        ..4.0 => &[10, 12, 15, 20, 25, 30, 40, 50, 60, 80],
        ..10.0 => &[10, 15, 20, 30, 50, 70],
        _ => &[10, 20, 50],
    };
    // Dividing whole numbers gives the double that prints shortest.
    let ticks = (0..12)
        .flat_map(|log| tenths.iter().map(move |&k| f64::from(k) * 10f64.powi(log) / 1000.0));
    ticks.filter(|tick| times.contains(tick)).collect()
}

fn line_style(index: usize) -> ShapeStyle {
    COLOURS[index % COLOURS.len()].stroke_width(if index == 0 { 3 } else { 2 })
}

/// The pixels of a dash and of a gap.
fn dashes(index: usize) -> (i32, i32) {
    [(26, 0), (9, 5), (2, 4)][index / COLOURS.len() % 3]
}
