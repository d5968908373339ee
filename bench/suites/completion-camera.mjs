import { completeMatrix, toDense } from 'quasinorm';

export const title = 'a 512x512 photograph with half its pixels hidden';
export const needsData = true;

export async function run(python) {
  const image = await python.call('datasets.camera');
  const hidden = await python.call('completion.hide', { seed: 0, size: image.data.length, share: 0.5 });
  const observed = { ...image, data: image.data.map((pixel, k) => (hidden[k] ? NaN : pixel)) };
  return [0.5, 0.9].map((p) => {
    const result = completeMatrix({ observed }, { p });
    const squares = toDense(result).data.reduce(
      (sum, pixel, k) => sum + hidden[k] * (pixel - image.data[k]) ** 2,
      0,
    );
    const error = Math.sqrt(squares / (image.data.length / 2));
    const row = {
      p,
      rank: result.rank,
      'RMSE on hidden': error.toFixed(2),
      seconds: result.seconds.toFixed(1),
    };
    return p === 0.5 ? { ...row, target: '<= 15.5', met: error <= 15.5 } : row;
  });
}
