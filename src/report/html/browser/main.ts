/** The page's script: it draws what the page has data for. */
import { drawBars, drawCurve } from './charts.ts';
import type { Charts, Legend } from './data.ts';
import { dataOf } from './dom.ts';
import { FaultList } from './list.ts';
import { drawPicture } from './picture.ts';

function withData<Data>(name: string, use: (data: Data) => void): void {
  const data = dataOf<Data>(name);
  if (data) use(data);
}

withData<Charts['curve']>('curve', drawCurve);
withData<Charts['table']>('table', drawPicture);
withData<Charts['histogram']>('histogram', (bars) =>
  drawBars('histogram', bars, 'Detections (each bar runs up to the next)'),
);
withData<Charts['n-detect']>('n-detect', (bars) => drawBars('n-detect', bars, 'N', '%'));
withData<Legend>('legend', (legend) => new FaultList(legend).find());
