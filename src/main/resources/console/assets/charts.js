// Draws each [data-chart] with uPlot, and redraws it when its data, its width or the colour scheme changes.

const HEIGHT = 184;
const zone = document.documentElement.dataset.zone;
const drawn = new Map();

const resizes = new ResizeObserver((entries) => {
  for (const { target } of entries) {
    drawn.get(target)?.plot.setSize({ width: target.clientWidth, height: HEIGHT });
  }
});

export function drawCharts() {
  for (const [element, { plot }] of drawn) {
    if (!element.isConnected) {
      plot.destroy();
      drawn.delete(element);
    }
  }
  for (const element of document.querySelectorAll("[data-chart]")) {
    const source = element.dataset.chart;
    const known = drawn.get(element);
    if (known?.source !== source) {
      const chart = JSON.parse(source);
      const data = [chart.times, ...chart.series.map((series) => series.values)];
      known?.plot.setData(data);
      drawn.set(element, { source, plot: known?.plot ?? new uPlot(options(chart, element), data, element) });
      resizes.observe(element);
    }
  }
}

matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => {
  drawn.forEach(({ plot }) => plot.destroy());
  drawn.clear();
  drawCharts();
});

function token(name) {
  return getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
}

function format(seconds, parts) {
  return new Date(seconds * 1000).toLocaleString("en-GB", { timeZone: zone, ...parts });
}

function options(chart, element) {
  const day = { day: "numeric", month: "short" };
  const clock = { hour: "2-digit", minute: "2-digit" };
  const axis = { stroke: token("muted"), font: `11.5px ${token("sans")}`, ticks: { show: false } };
  const compact = new Intl.NumberFormat("en", { notation: "compact" });
  const margin = (plot) => (chart.shape === "BARS" ? (plot.data[0][1] - plot.data[0][0]) / 2 : 0);
  return {
    width: element.clientWidth,
    height: HEIGHT,
    padding: [8, 14, 0, 0],
    tzDate: (seconds) => uPlot.tzDate(new Date(seconds * 1000), zone),
    cursor: { y: false, drag: { x: false }, points: { show: false } },
    legend: { markers: { width: 0, fill: (plot, i) => token(chart.series[i - 1].tone) } },
    scales: {
      x: { range: (plot, min, max) => [min - margin(plot), max + margin(plot)] },
      y: { range: (plot, min, max) => [0, Math.max(4, Math.ceil(max * 1.1))] },
    },
    axes: [
      {
        ...axis,
        size: 26,
        space: 80,
        grid: { show: false },
        values: (plot, times, i, space, step) => times.map((time) => format(time, step >= 86400 ? day : clock)),
      },
      {
        ...axis,
        size: 44,
        incrs: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9].flatMap((power) => [1, 2, 5].map((digit) => digit * 10 ** power)),
        grid: { stroke: token("line"), width: 1 },
        values: (plot, values) => values.map(compact.format),
      },
    ],
    series: [
      { label: " ", value: (plot, time) => (time === null ? "" : format(time, { ...day, ...clock })) },
      ...chart.series.map((series, i) => ({
        label: series.label,
        value: (plot, value) => value?.toLocaleString("en") ?? "",
        ...paint(chart, token(series.tone), i),
      })),
    ],
  };
}

function paint(chart, tone, index) {
  if (chart.shape === "BARS") {
    // Each later series is narrower, and stands in front of those before it.
    const paths = uPlot.paths.bars({ size: [0.72 / (index + 1), 28], radius: 0.15 });
    return { paths, fill: tone, width: 0, points: { show: false } };
  }
  const paths = chart.shape === "STEPS" ? uPlot.paths.stepped({ align: 1 }) : uPlot.paths.linear();
  return { paths, stroke: tone, fill: `${tone}18`, width: 2, points: { show: false } };
}
