import uPlot from 'uplot';
import type { Bars, Charts } from './data.ts';
import { byId, colour } from './dom.ts';
import { axis, plot } from './plot.ts';

const percentScale = (): uPlot.Scale => ({ range: [0, 100] });
const percentAxis = (): uPlot.Axis =>
  axis({ incrs: [25], values: (_, splits) => splits.map((value) => `${value} %`) });

export function drawCurve({ patterns, coverage, readouts }: Charts['curve']): void {
  const toggle = byId<HTMLInputElement>('logarithmic');
  const last = Math.max(2, patterns[patterns.length - 1]);
  const line: uPlot.Series = {
    stroke: colour('plot'),
    fill: `${colour('plot')}22`,
    width: 2,
    paths: uPlot.paths.stepped?.({ align: 1 }),
    points: { show: patterns.length === 1 },
  };
  const draw = (): uPlot => {
    const decades = Array.from({ length: Math.floor(Math.log10(last)) + 1 }, (_, k) => 10 ** k);
    const ticks = toggle.checked ? { splits: decades, filter: () => decades } : {};
    return plot(
      'curve',
      {
        scales: {
          x: { time: false, distr: toggle.checked ? 3 : 1, range: () => [1, last] },
          y: percentScale(),
        },
        axes: [axis({ label: 'Patterns', size: 26, ...ticks }), percentAxis()],
        series: [{}, { ...line }],
      },
      [patterns, coverage],
      (_, index) => readouts[index],
    );
  };
  let chart = draw();
  toggle.addEventListener('change', () => {
    chart.destroy();
    chart = draw();
  });
}

export function drawBars(name: string, { labels, values, readouts }: Bars, label: string, unit?: '%'): void {
  const widest = Math.max(...labels.map(({ length }) => length));
  const names = axis({
    label,
    size: 26,
    grid: { show: false },
    space: 7 * widest + 6,
    values: (_, splits) => splits.map((index) => labels[index] ?? ''),
  });
  plot(
    name,
    {
      scales: {
        x: { time: false, range: () => [-0.6, values.length - 0.4] },
        y: unit ? percentScale() : { range: [0, Math.max(1, ...values) * 1.05] },
      },
      axes: [names, unit ? percentAxis() : axis()],
      series: [
        {},
        {
          fill: colour('plot'),
          width: 0,
          paths: uPlot.paths.bars?.({ size: [0.72, 64] }),
          points: { show: false },
        },
      ],
    },
    [values.map((_, index) => index), values],
    (_, index) => readouts[index],
  );
}
