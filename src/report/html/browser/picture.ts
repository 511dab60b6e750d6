import type uPlot from 'uplot';
import type { Picture } from './data.ts';
import { bytesOf, colour, count } from './dom.ts';
import { axis, plot } from './plot.ts';

/** A pixel for each cell. Opacity goes by the square root of density, so that a lone detection still shows. */
function imageOf({ rows, columns }: Picture, densities: Uint8Array): HTMLCanvasElement {
  const canvas = Object.assign(document.createElement('canvas'), { width: columns, height: rows });
  const image = new ImageData(columns, rows);
  const rgb = Number.parseInt(colour('plot').slice(1), 16);
  densities.forEach((density, cell) => {
    image.data.set([rgb >> 16, (rgb >> 8) & 255, rgb & 255, Math.sqrt(255 * density)], 4 * cell);
  });
  canvas.getContext('2d')?.putImageData(image, 0, 0);
  return canvas;
}

export function drawPicture(picture: Picture): void {
  const { faults, patterns, rows, columns, span } = picture;
  const densities = bytesOf(picture.cells);
  const image = imageOf(picture, densities);
  const draw = ({ ctx, bbox: { left, top, width, height } }: uPlot): void => {
    ctx.imageSmoothingEnabled = columns > width;
    ctx.drawImage(image, 0, 0, patterns / span, rows, left, top, width, height);
    ctx.strokeStyle = colour('grid');
    ctx.strokeRect(left, top, width, height);
  };
  const readout = (chart: uPlot): string => {
    const { left = 0, top = 0 } = chart.cursor;
    const within = (value: number, limit: number): number =>
      Math.max(0, Math.min(limit - 1, Math.floor(value)));
    const column = within(chart.posToVal(left, 'x') / span, columns);
    const row = within((chart.posToVal(top, 'y') * rows) / faults, rows);
    const share = Math.round(densities[row * columns + column] / 2.55);
    const [first, last] = [column * span, Math.min(patterns, (column + 1) * span) - 1];
    const place = first === last ? `Pattern ${count(first)}` : `Patterns ${count(first)}–${count(last)}`;
    return `${place}: about ${share} % of the entries here are detections`;
  };
  const grid = { show: false };
  plot(
    'table',
    {
      scales: { x: { time: false, range: () => [0, patterns] }, y: { dir: -1, range: [0, faults] } },
      axes: [axis({ label: 'Pattern', size: 26, grid }), axis({ label: 'Faults', size: 42, grid })],
      series: [{}, { points: { show: false } }],
      cursor: { drag: { x: false, y: false }, points: { show: false } },
      hooks: { draw: [draw] },
    },
    [
      [0, patterns],
      [null, null],
    ],
    readout,
  );
}
