/** What the charts have in common. */
import uPlot from 'uplot';
import { byId, colour } from './dom.ts';

const HEIGHT = 230;
const compact = new Intl.NumberFormat('en-US', { notation: 'compact', maximumFractionDigits: 2 });

/** An axis of whole numbers, unless `more` says otherwise. */
export function axis(more: uPlot.Axis = {}): uPlot.Axis {
  const font = `12px ${getComputedStyle(document.body).fontFamily}`;
  return {
    font,
    labelFont: font,
    labelSize: 18,
    stroke: colour('axis'),
    grid: { stroke: colour('grid'), width: 1 },
    ticks: { show: false },
    incrs: Array.from({ length: 33 }, (_, k) => [1, 2, 5][k % 3] * 10 ** Math.floor(k / 3)),
    values: (_, splits) => splits.map((value) => (value === null ? '' : compact.format(value))),
    ...more,
  };
}

/** Draws the chart of that name, as wide as its card. `readout` gives the text for the cursor's place. */
export function plot(
  name: string,
  options: Omit<uPlot.Options, 'width' | 'height'>,
  data: uPlot.AlignedData,
  readout: (chart: uPlot, index: number) => string,
): uPlot {
  const box = byId(`${name}-chart`);
  const setCursor = (chart: uPlot): void => {
    const { idx } = chart.cursor;
    (box.nextElementSibling as Element).textContent = typeof idx === 'number' ? readout(chart, idx) : '';
  };
  const chart = new uPlot(
    {
      width: box.clientWidth,
      height: HEIGHT,
      padding: [10, 16, 0, 0],
      legend: { show: false },
      cursor: { y: false, drag: { x: false, y: false } },
      ...options,
      hooks: { ...options.hooks, setCursor: [setCursor] },
    },
    data,
    box,
  );
  const observer = new ResizeObserver(() => chart.setSize({ width: box.clientWidth, height: HEIGHT }));
  observer.observe(box);
  chart.hooks.destroy = [() => observer.disconnect()];
  return chart;
}
